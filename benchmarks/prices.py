"""Repricing a category, beside a model's solve and SciPy's SLSQP, and how a long list grows."""

import io
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stderr
from multiprocessing import get_context
from pathlib import Path
from time import process_time

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from models import MODELS
from models.cli import main
from models.core.declarations import Array
from models.data import PricePlans, plan_prices, read_table
from models.data.shop.substitution import Shelf

from .measures import Measure, beside, peak_bytes

_CATEGORY, _ROWS = 200, 100_000


def measure() -> Iterator[Measure]:
    plans = plan_prices(read_table(_products(_CATEGORY)))
    shelf, display = plans.shelf, MODELS["display"]
    ours = _least(lambda: PricePlans(plans.source, {}).totals, 15)
    solve, general = _least(lambda: display.solve(**display.defaults), 15), _least(lambda: _slsqp(shelf), 2)
    yield Measure(
        f"Repricing {_CATEGORY} products, beside a `display` solve",
        beside(ours, solve),
        ours / solve,
        at_most=2,
    )
    yield Measure(
        "SLSQP with exact gradients, beside repricing", beside(general, ours), general / ours, at_least=10
    )
    cents = np.clip((100 * _slsqp(shelf)).round(), np.ceil(90 * shelf.price), np.floor(110 * shelf.price))
    ratio = plans.totals["best"] / shelf.margins(cents / 100).sum()
    yield Measure("The best margin, over that of SLSQP", "both in whole cents", ratio, at_least=1)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:  # so that the peak of memory is the command's
        _, (short, _), (long, peak) = pool.map(_run, (_CATEGORY, _ROWS // 10, _ROWS))
    yield Measure(
        f"`prices` on {_ROWS:,} rows, beside a tenth of them", beside(long, short), long / short, at_most=12
    )
    yield Measure(f"{_ROWS:,} prices: memory, in GB", "peak of the process", peak / 1e9, at_most=1)


def _least(work: Callable[[], object], times: int) -> float:
    spent = []
    for _ in range(times):
        start = process_time()
        work()
        spent.append(process_time() - start)
    return min(spent)


def _slsqp(shelf: Shelf) -> Array:
    """In each price's ratio to today's, and with the margin scaled to about 1 a product."""
    scale = shelf.margins(shelf.price).mean()

    def loss(ratio: Array) -> tuple[float, Array]:
        p = ratio * shelf.price
        slope = shelf.units(p) * (p - shelf.exponent * (shelf.unit_margin(p) - shelf.opportunity_cost(p)))
        return -shelf.margins(p).sum() / scale, -slope / ratio / scale

    start = np.ones(len(shelf.price))
    return np.asarray(
        minimize(loss, start, jac=True, method="SLSQP", bounds=[(0.9, 1.1)] * len(start)).x * shelf.price
    )


def _run(rows: int) -> tuple[float, int]:
    with tempfile.TemporaryDirectory() as folder, redirect_stderr(io.StringIO()) as said:
        _products(rows).to_csv(path := Path(folder) / "list.csv", index=False)
        start = process_time()
        if main(["prices", str(path), "-o", str(path.with_name("out.csv"))]):
            raise RuntimeError(said.getvalue())
        return process_time() - start, peak_bytes()


def _products(rows: int) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    price = rng.uniform(1, 9, rows).round(2)
    return pd.DataFrame({"Product": [f"Item {i}" for i in range(rows)]}).assign(
        price=price,
        unit_cost=(price * rng.uniform(0.35, 0.65, rows)).round(2),
        demand_rate=rng.lognormal(3, 1, rows).round(2),
        price_elasticity=rng.uniform(2, 5, rows).round(2),
        category=[f"Category {i // _CATEGORY}" for i in range(rows)],
        substitution=0.5,
        cost_change=0.08,
    )
