"""What a change of price needs in order to pay, and what a fit says of that."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np

from ..core.checks import check_value
from ..core.declarations import Bounded
from ..core.errors import InputError
from ..core.estimate import Estimate, elasticity_interval
from ..core.printing import Analysed
from ..core.ranges import Range
from ..core.units import PERCENT

CHANGE = Bounded("change", "Price change", PERCENT, valid=Range(-1, open_low=True))
_TAX_RATE = Bounded("tax_rate", "Sales tax", valid=Range(0, 1, open_high=True))


class PriceVerdict(StrEnum):
    """What can be said of a change of price. It is `NONE` with no change, or no fit to judge it by.

    >>> from shelflab.models.product import PriceVerdict
    >>> PriceVerdict.TOO_CLOSE == "too close to call"
    True
    """

    NONE = ""
    PAYS = "pays"
    DOES_NOT_PAY = "does not pay"
    TOO_CLOSE = "too close to call"
    DOUBTFUL = "too doubtful to tell"
    UNSEEN = "beyond the prices seen"
    NO_MARGIN = "leaves no margin"


@dataclass(frozen=True)
class Evidence:
    """What a fit knows, for one product or for arrays of them. NaN is "not known".

    `interval` is that of the elasticity, `seen` the prices observed, and `doubtful` whether it has warnings.
    """

    interval: tuple[Any, Any] = (np.nan, np.nan)
    seen: tuple[Any, Any] = (np.nan, np.nan)
    doubtful: Any = False

    @classmethod
    def of(cls, estimate: Estimate | None) -> "Evidence":
        if estimate is None:
            return cls()
        interval, seen = elasticity_interval(estimate), estimate.price_range
        return cls(interval or cls.interval, seen or cls.seen, bool(estimate.doubts))

    def never_saw(self, price: Any) -> Any:
        return (price < self.seen[0] * (1 - 1e-9)) | (price > self.seen[1] * (1 + 1e-9))


@dataclass(frozen=True)
class BreakEven(Analysed):
    """What a change of price needs in order to pay, before stock and promotion costs.

    `units` is the change in units sold, as a share, that keeps the margin: 0.34 is 34% more. A cut pays
    above `elasticity`, and a rise below it. Both are infinite when the new price leaves no margin.
    `interval` is the 95% interval of a fitted elasticity, and `verdict` what the fit says, if there is one.
    `margin` is today's, as a share of the price less tax.

    `change` is that of the price, as a share.

    >>> round(analysis.break_even(5, 3, -0.1).elasticity, 2)
    2.73
    """

    change: float
    units: float
    elasticity: float
    interval: tuple[float, float] | None
    verdict: str | None
    margin: float = np.nan


def break_even(
    price: float, unit_cost: float, change: float, *, estimate: Estimate | None = None, tax_rate: float = 0
) -> BreakEven:
    """Break-even analysis of a change of price, before stock and promotion costs.

    With the margin m as a share of the price less tax, units must change by −change/(m + change). The break-even
    elasticity is ln(1 + change/m)/ln(1 + change).

    Args:
        price: Today's price with tax, in money per unit.
        unit_cost: Money per unit.
        change: A share of the price: −0.1 is a cut of 10%.
        estimate: A fit of sales, whose interval for the elasticity gives the verdict.
        tax_rate: The tax in the price, as a share: 0.2 is 20%.

    >>> round(analysis.break_even(5, 3, -0.1).units, 2)
    0.33
    """
    change = check_value(CHANGE, change)
    price = check_value(Bounded("price", "Price"), price) / (1 + check_value(_TAX_RATE, tax_rate))
    unit_cost = check_value(Bounded("unit_cost", "Unit cost"), unit_cost)
    if price <= unit_cost:
        raise InputError(
            "The `price`, less any sales tax, must be above the `unit_cost`, or there is no margin to keep.",
            ("price",),
        )
    units, elasticity = map(float, needed(price, unit_cost, change))
    interval = elasticity_interval(estimate) if estimate else None
    verdict = judge_change(
        price, unit_cost, change, Evidence.of(estimate), price * (1 + tax_rate) * (1 + change)
    )
    return BreakEven(
        change, units, elasticity, interval, (interval and verdict.item()) or None, 1 - unit_cost / price
    )


def needed(price: Any, unit_cost: Any, change: Any) -> tuple[Any, Any]:
    """The change in units and the elasticity that keep the margin. They are NaN where there is none to keep."""
    with np.errstate(all="ignore"):
        leverage = np.where(price > unit_cost, np.divide(price, price - unit_cost), np.nan)
        left = 1 + change * leverage
        elasticity = np.where(np.abs(change) > 1e-9, np.log(left) / np.log1p(change), leverage)
        return np.where(left <= 0, np.inf, 1 / left - 1), np.where(left <= 0, np.inf, elasticity)


def judge_change(price: Any, cost: Any, change: Any, evidence: Evidence, shelf_price: Any) -> Any:
    """The verdict on moving the net `price` by the share `change`, before stock costs, for each element.

    `shelf_price` is the new price as customers see it, and as a sales history has it.
    """
    elasticity, (low, high) = needed(price, cost, change)[1], evidence.interval
    cases = {
        PriceVerdict.NO_MARGIN: (change < 0) & (price * (1 + change) <= cost),
        PriceVerdict.NONE: np.equal(change, 0) | np.isnan(elasticity + low),
        PriceVerdict.TOO_CLOSE: (low <= elasticity) & (elasticity <= high),
        PriceVerdict.UNSEEN: evidence.never_saw(shelf_price),
        PriceVerdict.DOUBTFUL: evidence.doubtful,
        PriceVerdict.PAYS: (low > elasticity) == (change < 0),
    }
    return np.select(
        np.broadcast_arrays(*cases.values()), list(map(str, cases)), PriceVerdict.DOES_NOT_PAY.value
    )
