"""The shelf price, the regular price, other causes, and the periods that are not stored."""

import numpy as np
import pandas as pd
import pytest
from scipy.ndimage import grey_closing

from tests.data.fits.made_up import panel, till
from tests.trials import trials

from .reading import built, by_group


def weekly(prices):
    return built(panel({"A": 50}, len(prices), "7D").assign(Price=prices))


@pytest.mark.parametrize("seed", trials(range(10), quick=3))
def test_the_regular_price_is_a_closing_over_seven_weeks(seed):
    random = np.random.default_rng(seed)
    prices = random.choice([3, 3.3, 3.6], 6).repeat(20)
    for start in random.integers(8, 105, 12):
        prices[start : start + random.integers(1, 4)] *= random.choice([0.7, 0.8])
    assert weekly(prices).stored.regular_price == pytest.approx(grey_closing(prices, 7))


@pytest.mark.parametrize(
    ("end", "regular"),
    [
        ([2.4], 3),
        ([2.4] * 4, 3),
        ([2.4] * 5, 2.4),
        ([2.95], 2.95),
        ([3.3], 3.3),
        ([3.3, 3.3, 2.4], 3.3),
        ([2.4, 3], 3),
    ],
)
def test_a_cut_that_is_still_open_is_an_offer_for_four_weeks(end, regular):
    assert weekly([3] * 30 + end).regular_price.tolist() == [regular]


def test_a_price_that_moves_every_week_is_not_regular_at_its_highest():
    prices = [2.5, 2.9, 2.3, 2.6, 2.45, 2.75, 2.55] * 4
    assert weekly([*prices, 2.49]).regular_price.tolist() == [2.49]
    assert weekly([*prices, 1.99]).regular_price.tolist() == [2.55]


def test_a_few_reduced_lines_do_not_move_the_shelf_price():
    lines = till({"Bread": 30}, days=30)
    prices = np.where(lines["When"].dt.hour == 16, 1, 2.5)
    bread = by_group(built(lines[["When", "Item", "Qty"]].assign(Price=prices)))["Bread"]
    assert set(bread.shelf_price) == set(bread.regular_price) == {2.5}
    assert bread.price.mean() < 2.4


def test_a_cause_of_the_day_is_known_where_a_product_sold_nothing():
    lines = till({"Bread": 9, "Jam": 0.3})
    lines = lines.assign(Rain=lines["Day"].dt.day % 4, Tax=0.2 * lines["Qty"]).drop(columns="Day")
    sales = built(lines, control="Rain")
    jam = by_group(sales)["Jam"]
    assert (list(jam.others), sales.controls) == (["Rain"], ["Rain"])
    assert jam.others["Rain"].tolist() == (pd.DatetimeIndex(jam.dates).day % 4).tolist()


@pytest.mark.parametrize("period", [None, "week"])
def test_what_is_stored_follows_the_lines(period):
    random = np.random.default_rng(0)
    days = np.datetime64("2015-01-05") + random.integers(0, 3650, 6000)
    lines = pd.DataFrame({"Date": days, "Item": random.integers(0, 2000, 6000), "Qty": 1})
    sales = built(lines, units="Qty", by="Item", period=period, gaps="zero")
    assert len(sales.stored.units) <= 2 * len(lines) < sales.sizes.sum() / 50
    some = sales.filled([7, 3])
    assert np.diff(some.bounds).tolist() == sales.sizes[[7, 3]].tolist()
    assert set(np.diff(some.starts[: some.bounds[1]])) == {86_400 * (7 if period else 1)}
