"""Promotions: the joint fit and past offers on made-up categories, beside the truth and beside separate fits."""

from collections.abc import Iterable, Iterator
from statistics import fmean
from typing import Any

import numpy as np

from models.core.wording import percent
from models.data import Fit, SalesTable, fit_price, past_promotions, sales_table
from tests.data.fits.competing import COLUMNS, Category, offer_scores, table_of

from .measures import Measure, compare, timer

_SHOPS: dict[str, list[dict[str, int]]] = {
    "one category of 6": [{}],
    "128 categories of 6, 100,000 rows": [{}] * 128,
    "one category of 768, 100,000 rows": [{"products": 768}],
    "45 categories of slow sellers by day, 100,000 rows": [{"days": 1, "periods": 371, "size": 5}] * 45,
}
_OFFERS: dict[str, tuple[str, dict[str, Any]]] = {
    "found": ("offers that were found", {"at_least": 0.95}),
    "invented": ("offers that were invented", {"at_most": 0.05}),
    "sign": ("right sign, in the larger half", {"at_least": 0.95}),
    "error": ("error, over that of ignoring side effects", {"at_most": 0.4}),
    "held": ("intervals that hold the truth", {"at_least": 0.85}),
}


def _sales(made: Iterable[Category]) -> SalesTable:
    return sales_table(table_of(*(each.frame() for each in made)), **COLUMNS, category="Shelf")


def _backtest_error(fit: Fit) -> float:
    assert fit.backtest
    return fit.backtest.error


def measure() -> Iterator[Measure]:
    for name, shapes in _SHOPS.items():
        sales = _sales(Category(seed=at, name=f"C{at}", **shape) for at, shape in enumerate(shapes))
        timers = (timer(fit_price, sales, category=x) for x in ("Shelf", ""))
        yield compare("Joint fit / separate fits", *timers, at_most=3, case=name)
    large, small = (
        timer(past_promotions, sales, category="Shelf")
        for sales in (_sales(Category(seed=at, name=f"C{at}") for at in range(many)) for many in (128, 32))
    )
    yield compare("Past offers / their quarter", large, small, at_most=5)
    for truth in ((0, 0), (0.5, 0.2), (0.8, 0.4)):
        sales = _sales(Category(*truth, seed=at, name=f"C{at}") for at in range(40))
        fits = [fit_price(sales, category=x, backtest=13) for x in ("Shelf", "")]
        for name, value in zip(("substitution", "stockpiling"), truth, strict=True):
            errors = np.abs([fit.figures[name] - value for fit in fits[0]])
            detail = f"{percent((errors <= 0.05).mean())} of 40 categories within 0.05"
            yield Measure(
                "Joint fit's mean error", detail, errors.mean(), at_most=0.05, case=f"{name} of {value}"
            )
        joint, separate = (fmean(map(_backtest_error, each)) for each in fits)
        detail = f"{percent(joint, digits=3)} beside {percent(separate, digits=3)}"
        yield Measure(
            "Its backtest error / separate fits'",
            detail,
            round(joint / separate, 2),
            at_most=1,
            case=str(truth),
        )
    for name, value in offer_scores(range(40)).items():
        yield Measure(_OFFERS[name][0], "40 categories of 6 products, 130 weeks", value, **_OFFERS[name][1])
