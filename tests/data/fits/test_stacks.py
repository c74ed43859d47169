"""Products are fitted a stack at a time. None may be changed by the company that it keeps."""

import numpy as np
import pandas as pd
import pytest

from models.core.progress import progress
from models.data import fit_demand, fit_price, read_table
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
