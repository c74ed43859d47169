"""Till exports: from a file of lines to a fit for every product."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from models.cli.output import progress_bar
from models.data import Fit, fit_demand, fit_price, read_table

from .files import with_pandas
from .measures import Measure, alone, compare, duration, timer

_FITS: dict[str, Callable[..., list[Fit]]] = {
    "demand": fit_demand,
    "tested price fits": partial(fit_price, price="Price", borrow=True, backtest="auto"),
}
# Lines, products, months and stores, and the most memory in MB.
_LARGE = {
    "30,000 lines": ((30_000, 10_000, 120, 1), 500),
    "300,000 lines": ((300_000, 9000, 60, 1), 800),
    "3 million lines": ((3_000_000, 2000, 12, 10), 1500),
}


def measure() -> Iterator[Measure]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "till.csv"
        till_lines(1_000_000, 4000).to_csv(path, index=False)
        for kind in _FITS:
            what = "Fitting a million lines / pandas"
            yield compare(what, timer(_fit, path, kind), timer(with_pandas, path), at_most=10, case=kind)
        for name, (shape, most) in _LARGE.items():
            till_lines(*shape).to_csv(path, index=False)
            for kind in _FITS:
                took, peak = alone(_fit, path, kind)
                yield Measure(f"Fitting {name}, MB", duration(took), peak / 1e6, at_most=most, case=kind)
        # With few sales of each product, the number of empty days must hardly matter.
        short = Path(folder) / "short.csv"
        till_lines(30_000, 10_000, 120).to_csv(path, index=False)
        till_lines(30_000, 10_000, 12).to_csv(short, index=False)
        for kind in _FITS:
            what = "Fitting ten sparse years / one"
            yield compare(what, timer(_fit, path, kind), timer(_fit, short, kind), at_most=3, case=kind)


def till_lines(count: int, products: int, months: int = 12, stores: int = 1) -> pd.DataFrame:
    """Sales timed to the second, with a few returns. Prices change monthly, and demand answers."""
    random = np.random.default_rng(0)
    usual, change = (
        random.uniform(1, 20, (products, 1)),
        random.choice([0.8, 0.9, 1, 1.1], (products, months)),
    )
    weights = (random.lognormal(0, 1, (products, 1)) * change**-2).ravel()
    item, month = np.divmod(random.choice(len(weights), count, p=weights / weights.sum()), months)
    offsets = (30 * month + random.integers(0, 30, count)) * 86_400 + random.integers(
        8 * 3600, 20 * 3600, count
    )
    lines = {
        "When": np.datetime64("2024-01-01") + offsets.astype("timedelta64[s]"),
        "Item": np.array([f"Item {i}" for i in range(products)])[item],
        "Qty": random.choice([1, 2, 3, -1], count, p=[0.7, 0.2, 0.09, 0.01]),
        "Price": (usual * change).round(2)[item, month],
    }
    if stores > 1:
        lines["Store"] = np.array([f"Store {i}" for i in range(stores)])[random.integers(0, stores, count)]
    return pd.DataFrame(lines).sort_values("When")


def _fit(path: Path, kind: str) -> None:
    with progress_bar():
        table = read_table(path)
        fits = _FITS[kind](table, "Qty", by=[name for name in ("Store", "Item") if name in table.columns])
    if sum(fit.estimate is not None for fit in fits) < len(fits) / 20:
        raise RuntimeError("Hardly a product was fitted.")
