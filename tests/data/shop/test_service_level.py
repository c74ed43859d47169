"""A target of 95% gives at least 92%. yaz.csv is checked when SHELFLAB_REAL_DATA names its folder."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from models.core.distributions import stock_level
from models.data import plan_orders, read_table, sales_table
from models.data.shop.forecast import History, forecast

FOLDER = os.environ.get("SHELFLAB_REAL_DATA")
PRODUCTS = 60


def replayed(sales, span, **options):
    stock = read_table(pd.DataFrame({"Item": sales.names, "on_hand": 0}))
    return plan_orders(stock, {"lead_time": span - 1, "review_period": 1}, sales=sales, **options).replay


def drawn(kind, days, size, products):
    """Each product's sales in `size` periods of so many `days`."""
    random = np.random.default_rng(7)
    weeks, ones = np.arange(size) * days / 7, np.ones((products, size))
    busy = np.array([0.8, 0.8, 0.9, 1, 1.2, 1.6, 0.7])[np.arange(size) % 7] if days == 1 else 1
    mean, shape = {
        "steady": (30 * ones * busy, 20),
        "slow": (0.3 * ones, 20),
        "lumpy": (ones, 0.125),
        "wandering": (
            40 * busy * np.exp(random.normal(0, 0.07 * (days / 7) ** 0.5, ones.shape).cumsum(axis=1)),
            50,
        ),
        "growing": (20 * ones * busy * np.exp(0.015 * weeks), 50),
        "seasonal": (
            40 * busy * np.exp(0.5 * np.sin(2 * np.pi * (weeks / 52 + random.random((products, 1))))),
            50,
        ),
    }[kind]
    return random.poisson(random.gamma(shape, mean / shape))


def simulated(kind, days):
    """Ten months of days, or two and a half years of weeks."""
    size = 300 if days == 1 else 130
    dates = pd.date_range("2022-01-03", periods=size, freq=f"{days}D").strftime("%Y-%m-%d")
    frame = pd.DataFrame(
        {"Date": np.tile(dates, PRODUCTS), "Item": np.repeat([f"P{i}" for i in range(PRODUCTS)], size)}
    )
    frame["Qty"] = drawn(kind, days, size, PRODUCTS).ravel()
    return sales_table(read_table(frame), units="Qty", by="Item")


# Where nothing moves, the plain mean and variance of 182 days are all but the best, so the two tie to within 1%.
@pytest.mark.parametrize(
    ("kind", "most_cost"),
    [("steady", 1), ("slow", 1.01), ("lumpy", 1.01), ("wandering", 0.8), ("growing", 0.8), ("seasonal", 0.8)],
)
@pytest.mark.parametrize(("days", "span"), [pytest.param(1, 5, marks=pytest.mark.thorough), (7, 2)])
def test_in_simulation(kind, most_cost, days, span):
    replay = replayed(simulated(kind, days), span)
    assert replay.service >= 0.92
    assert replay.cost <= most_cost * replay.plain_cost


@pytest.mark.parametrize(
    ("kind", "days", "size", "span"),
    [(kind, 1, 28, 9) for kind in ("steady", "slow", "lumpy", "wandering", "growing", "seasonal")]
    + [("slow", 7, 4, 2), ("growing", 7, 30, 2), ("lumpy", 7, 30, 2)],
)
def test_with_a_short_history(kind, days, size, span):
    units = drawn(kind, days, size + span, 3000).astype(float)
    past = units[:, :size]
    found = forecast(History(past, past >= 0, 0 * past[:, None], "day" if days == 1 else "week"), span, span)
    mean = found.means.sum(axis=1)
    assert (stock_level(mean, mean * found.dispersion, 0.95) >= units[:, size:].sum(axis=1)).mean() >= 0.92


def first_days(units, size, earlier):
    """The forecast from a product's first `size` days, in a file that starts `earlier` days before them."""
    past = np.pad(units[:, :size].astype(float), [(0, 0), (earlier, 0)])
    known = np.broadcast_to(np.arange(earlier + size) >= earlier, past.shape)
    span = units.shape[1] - size
    found = forecast(History(past, known, 0 * past[:, None], "day"), span, span)
    mean = found.means.sum(axis=1)
    return mean, stock_level(mean, mean * found.dispersion, 0.95)


@pytest.mark.parametrize("earlier", [0, 100])
@pytest.mark.parametrize("size", range(3, 14))
@pytest.mark.parametrize(("mean", "shape"), [(0.5, 1e6), (15, 1e6), (200, 1e6), (15, 5)])
def test_a_new_product_gets_its_service_from_its_first_days(mean, shape, size, earlier):
    random = np.random.default_rng(7)
    units = random.poisson(random.gamma(shape, mean / shape, (3000, size + 9)))
    assert (first_days(units, size, earlier)[1] >= units[:, size:].sum(axis=1)).mean() >= 0.92


@pytest.mark.parametrize("earlier", [0, 100])
def test_a_first_saturday_is_not_taken_for_growth(earlier):
    week = np.array([14, 15, 16, 18, 24, 33])
    (mean,), (level,) = first_days(np.r_[week, np.zeros(7)][None], 6, earlier)
    assert mean == pytest.approx(7 * week.mean(), rel=0.01)
    # Student's prediction limit for the sum of the next seven days.
    limit = 7 * week.mean() + stats.t.ppf(0.95, 5) * week.std(ddof=1) * np.sqrt(7 * (1 + 7 / 6))
    assert level == pytest.approx(limit, rel=0.1)


@pytest.mark.skipif(not FOLDER, reason="SHELFLAB_REAL_DATA is not set")
@pytest.mark.parametrize("span", [1, 3, 7, 14])
def test_at_a_restaurant(span):
    table = read_table(Path(FOLDER) / "yaz.csv")
    replay = replayed(sales_table(table, units=table.columns[3:]), span, backtest=365)
    assert replay.service >= 0.92
    assert replay.cost <= replay.plain_cost
