"""`shelflab orders` on 100,000 rows, beside `shelflab batch promotion` on the same list."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from .lists import run_command
from .measures import Measure, alone, compare, duration, timer

_ROWS = 100_000


def measure() -> Iterator[Measure]:
    with tempfile.TemporaryDirectory() as folder:
        _products().to_csv(path := Path(folder) / "list.csv", index=False)
        ours, theirs = (
            (path, *command, "--time-unit=week") for command in (["orders"], ["batch", "promotion"])
        )
        what = f"{_ROWS:,} orders / `batch promotion`"
        yield compare(what, timer(run_command, *ours), timer(run_command, *theirs), at_most=2)
        took, peak = alone(run_command, *ours)
        yield Measure(f"{_ROWS:,} rows, GB", duration(took), peak / 1e9, at_most=1, case="orders")


def _products() -> pd.DataFrame:
    rng = np.random.default_rng(0)
    demand, cost = rng.lognormal(3, 1.2, _ROWS).round(2) + 0.5, rng.uniform(1, 9, _ROWS).round(2)
    columns = {
        "Product": [f"Item {i}" for i in range(_ROWS)],
        "Supplier": rng.choice(list("ABCDEFGH"), _ROWS),
    }
    return pd.DataFrame(columns).assign(
        price=2 * cost,
        unit_cost=cost,
        order_cost=2,
        holding_cost=0.02,
        demand_rate=demand,
        demand_sd=(np.sqrt(demand) * rng.uniform(0.7, 3, _ROWS)).round(2),
        on_hand=rng.poisson(demand * rng.uniform(0, 5, _ROWS)),
        lead_time=rng.integers(1, 3, _ROWS),
        review_period=1,
        pack_size=rng.choice([1, 6, 12], _ROWS),
    )
