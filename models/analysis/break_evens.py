"""What a change of price needs in order to pay, and what a fit says of that."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ..core.checks import check_value
from ..core.declarations import Bounded, Range
from ..core.errors import InputError
from ..core.estimate import Estimate
from .fitted import elasticity_interval

_CHANGE = Bounded("change", "Price change", valid=Range(-1, open_low=True))
_TAX_RATE = Bounded("tax_rate", "Sales tax", valid=Range(0, 1, open_high=True))


@dataclass(frozen=True)
class BreakEven:
    """What a change of price needs in order to pay, before stock and promotion costs.

    `units` is the change in units sold, as a share, that keeps the margin: 0.34 is 34% more. A cut pays
    above `elasticity`, and a rise below it. Both are infinite when the new price leaves no margin.
    `interval` is the 95% interval of a fitted elasticity, and `doubtful` says that the fit has doubts.

    >>> round(analysis.break_even(5, 3, -0.1).elasticity, 2)
    2.73
    """

    change: float
    units: float
    elasticity: float
    interval: tuple[float, float] | None
    doubtful: bool = False

    @property
    def verdict(self) -> Literal["pays", "does not pay", "too close to call", "too doubtful to tell"] | None:
        """What the fit says of the change, if there is a fit."""
        if self.interval is None:
            return None
        return fit_says(self.change, self.elasticity, *self.interval, self.doubtful).item()


def break_even(
    price: float, unit_cost: float, change: float, *, estimate: Estimate | None = None, tax_rate: float = 0
) -> BreakEven:
    """For moving `price` by the share `change`: −0.1 is a cut of 10%. The price includes `tax_rate`.

    >>> round(analysis.break_even(5, 3, -0.1).units, 2)
    0.33
    """
    change = check_value(_CHANGE, change)
    price = check_value(Bounded("price", "Price"), price) / (1 + check_value(_TAX_RATE, tax_rate))
    unit_cost = check_value(Bounded("unit_cost", "Unit cost"), unit_cost)
    if price <= unit_cost:
        raise InputError(
            "The `price`, less any sales tax, must be above the `unit_cost`, or there is no margin to keep.",
            ("price",),
        )
    units, elasticity = map(float, needed(price, unit_cost, change))
    doubtful = bool(estimate and estimate.doubts)
    return BreakEven(change, units, elasticity, elasticity_interval(estimate), doubtful)


def needed(price: Any, unit_cost: Any, change: Any) -> tuple[Any, Any]:
    """The change in units and the elasticity that keep the margin. They are NaN where there is none to keep."""
    with np.errstate(all="ignore"):
        leverage = np.where(price > unit_cost, np.divide(price, price - unit_cost), np.nan)
        left = 1 + change * leverage
        elasticity = np.where(np.abs(change) > 1e-9, np.log(left) / np.log1p(change), leverage)
        return np.where(left <= 0, np.inf, 1 / left - 1), np.where(left <= 0, np.inf, elasticity)


def fit_says(change: Any, elasticity: Any, low: Any, high: Any, doubtful: Any) -> Any:
    """`BreakEven.verdict` for each element, with the fitted elasticity between `low` and `high`."""
    cases = np.broadcast_arrays(
        (low <= elasticity) & (elasticity <= high), doubtful, (low > elasticity) == (change < 0)
    )
    return np.select(list(cases), ["too close to call", "too doubtful to tell", "pays"], "does not pay")
