"""Products are fitted a stack at a time. None may be changed by the company that it keeps."""

from functools import partial

import numpy as np
import pandas as pd
import pytest

from models.core.progress import progress
from models.data import fit_demand, fit_price, read_table, sales_table
from models.data.fits import stacks

_FITS = {
    "demand": lambda table, **more: fit_demand(table, "Units", by="Item", backtest=10, **more),
    "price": lambda table, **more: fit_price(
        table, "Units", "Price", "Promo", by="Item", backtest=10, **more
    ),
}


def shop(periods, step):
    """Slow and quick sellers, with and without a season, a trend, a best weekday, promotions and selling out."""
    random, days, rows = np.random.default_rng(3), np.arange(periods) * step, []
    for item in range(20):
        fourier_terms = np.sin(2 * np.pi * days / 365.25)
        price = (
            5 * np.exp(random.choice([0, -0.2, 0.1], periods) + 0.1 * fourier_terms * (item % 3 == 0))
        ).round(2)
        promo = (random.random(periods) < 0.2) * (item % 4 > 0)
        calendar = (
            0.5 * fourier_terms * (item % 2)
            + days / 900 * (item % 4 == 1)
            + (days % 7 == 2) * (item % 3 == 1)
        )
        units = random.poisson(np.exp(random.uniform(-2, 5) + calendar + 0.4 * promo) * (price / 5) ** -2)
        stock = np.quantile(units, 0.8) // 1 + 1 if item == 3 else np.inf
        sales = {"Units": np.minimum(units, stock), "Price": price, "Promo": 1 * promo, "Out": units >= stock}
        frame = pd.DataFrame({"Date": np.datetime64("2023-01-02") + days, "Item": f"No {item}", **sales})
        rows.append(frame[9 * (item % 6 == 5) :])
    return read_table(pd.concat(rows))


@pytest.mark.parametrize(("periods", "step"), [(130, 7), (380, 1)])
@pytest.mark.parametrize(
    ("kind", "more"),
    [("demand", {}), ("price", {}), ("price", {"borrow": True}), ("price", {"shared_slope": True})],
)
@pytest.mark.thorough
def test_a_product_is_fitted_in_a_stack_as_it_is_alone(monkeypatch, periods, step, kind, more):
    table = shop(periods, step)
    together = _FITS[kind](table, sold_out="Out", **more)
    monkeypatch.setattr(stacks, "_MOST_PRODUCTS", 1)
    alone = _FITS[kind](table, sold_out="Out", **more)
    assert len({tuple(fit.allowed_for) for fit in together}) >= 4
    for ours, theirs in zip(together, alone, strict=True):
        assert (ours.group, ours.notes, ours.allowed_for) == (theirs.group, theirs.notes, theirs.allowed_for)
        assert ours.figures == {
            name: pytest.approx(x, rel=1e-7) if isinstance(x, float) else x
            for name, x in theirs.figures.items()
        }
        assert ours.intervals == {name: pytest.approx(x, rel=1e-7) for name, x in theirs.intervals.items()}
        assert ours.evidence == theirs.evidence


@pytest.mark.parametrize("kind", _FITS)
def test_progress_runs_forward_through_every_stage(monkeypatch, kind):
    monkeypatch.setattr(stacks, "_MOST_PRODUCTS", 4)
    table, shares = shop(130, 7), []
    with progress(shares.append):
        _FITS[kind](table)
    assert np.diff(shares).min() > -1e-12
    assert np.diff([0, *shares, 1]).max() < 0.25


def rare_sales():
    """Six years of a shop that closes on Sundays, in which most products sold a few times."""
    random, days = np.random.default_rng(4), np.flatnonzero(np.arange(2200) % 7 != 6)
    rows = [pd.DataFrame({"Day": days, "Item": "Bread", "Units": 20, "Price": 2.0})]
    for item in range(40):
        sold = np.sort(random.choice(days, item % 11 + 1, replace=False))
        prices, units = random.choice([4, 5, 6], 8)[sold // 300], random.choice([1, 1, 2], len(sold))
        rows.append(pd.DataFrame({"Day": sold, "Item": f"No {item}", "Units": units, "Price": prices}))
    lines = pd.concat(rows)
    lines.insert(0, "Date", np.datetime64("2018-01-01") + lines.pop("Day").to_numpy())
    return sales_table(read_table(lines), units="Units", price="Price", by="Item")


@pytest.mark.parametrize("fit", [fit_demand, partial(fit_price, borrow=True)])
def test_empty_periods_are_merged_and_the_fit_stays_the_same(monkeypatch, fit):
    sales = rare_sales()
    groups = np.flatnonzero(sales.sizes > 500)[1:]
    assert stacks.stack_of(sales, groups, apart=56).used.sum() < sales.sizes[groups].sum() / 8
    merged = fit(sales, backtest=20)
    monkeypatch.setattr(stacks, "_LEAST_TO_MERGE", 10**6)
    whole = fit(sales, backtest=20)
    assert sum(each.estimate is not None for each in whole) >= 8
    for ours, theirs in zip(merged, whole, strict=True):
        assert (ours.rows_used, ours.period_days) == (theirs.rows_used, theirs.period_days)
        assert ours.points["units"].tolist() == theirs.points["units"].tolist()
        assert (ours.backtest and ours.backtest.actual) == (theirs.backtest and theirs.backtest.actual)
        for name in ("mean", "sd", "distribution", "largest_gap", "mean_price"):
            assert ours.figures.get(name) == pytest.approx(theirs.figures.get(name))
        for name, ends in theirs.intervals.items():
            scale = np.log if name == "demand" else np.asarray
            width = np.ptp(scale(ends))
            assert scale(ours.figures[name]) == pytest.approx(scale(theirs.figures[name]), abs=width / 20)
            assert np.ptp(scale(ours.intervals[name])) == pytest.approx(width, rel=0.25)
