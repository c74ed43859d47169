"""`shelflab orders` on 100,000 rows, beside `shelflab batch promotion` on the same list."""

import io
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stderr
from multiprocessing import get_context
from pathlib import Path
from time import process_time

import numpy as np
import pandas as pd

from models.cli import main

from .measures import Measure, beside, peak_bytes

_ROWS = 100_000


def measure() -> Iterator[Measure]:
    with tempfile.TemporaryDirectory() as folder:
        path, out = Path(folder) / "list.csv", str(Path(folder) / "out.csv")
        _products().to_csv(path, index=False)
        runs = []
        for command in (["orders"], ["batch", "promotion"]):
            # A process of its own, so that the peak of memory is this command's.
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                runs.append(
                    pool.submit(_run, [*command, str(path), "--time-unit", "week", "-o", out]).result()
                )
    (ours, peak), (theirs, _) = runs
    yield Measure(
        f"{_ROWS:,} orders, beside `batch promotion`", beside(ours, theirs), ours / theirs, at_most=2
    )
    yield Measure(f"{_ROWS:,} orders: memory, in GB", "peak of the process", peak / 1e9, at_most=1)


def _run(arguments: list[str]) -> tuple[float, int]:
    start = process_time()
    with redirect_stderr(io.StringIO()) as said:
        if main(arguments):
            raise RuntimeError(said.getvalue())
    return process_time() - start, peak_bytes()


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
