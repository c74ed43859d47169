"""Repricing a category, beside a model's solve and SciPy's SLSQP, and how a long list grows."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from models import MODELS
from models.core.declarations import Array
from models.data import PricePlans, plan_prices, read_table
from models.data.shop.substitution import Shelf

from .lists import run_command
from .measures import Measure, alone, compare, duration, timer

_CATEGORY, _ROWS = 200, 100_000


def measure() -> Iterator[Measure]:
    plans = plan_prices(read_table(_products(_CATEGORY)))
    shelf, ours = plans.shelf, timer(lambda: PricePlans(plans.source, {}).totals)
    yield compare(
        f"Repricing {_CATEGORY} products / `display` solve", ours, timer(MODELS["display"].solve), at_most=2
    )
    yield compare("SLSQP / repricing", timer(_slsqp, shelf), ours, at_least=10)
    cents = np.clip((100 * _slsqp(shelf)).round(), np.ceil(90 * shelf.price), np.floor(110 * shelf.price))
    ratio = plans.totals["best"] / shelf.margins(cents / 100).sum()
    yield Measure("Our margin / SLSQP's", "both in whole cents", ratio, at_least=1)
    with tempfile.TemporaryDirectory() as folder:
        long, short = Path(folder, "long.csv"), Path(folder, "short.csv")
        _products(_ROWS).to_csv(long, index=False)
        _products(_ROWS // 10).to_csv(short, index=False)
        timers = (timer(run_command, path, "prices") for path in (long, short))
        yield compare(f"{_ROWS:,} prices / their tenth", *timers, at_most=12)
        took, peak = alone(run_command, long, "prices")
        yield Measure(f"{_ROWS:,} rows, GB", duration(took), peak / 1e9, at_most=1, case="prices")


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
