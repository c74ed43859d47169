"""A change of price and of promotion spend: what it earns, and what it needs in order to pay."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..core.abilities import Promotion
from ..core.checks import Batch, check_value
from ..core.declarations import Decision, Inputs, Range
from ..core.errors import InputError
from ..core.estimate import Estimate
from ..core.model import Model, values_of
from ..core.progress import report_progress
from ..core.result import Result
from ..core.values import Array
from .fitted import elasticity_interval

_MOST_ROUNDS = 30
_CHANGE = Decision("change", "Price change", valid=Range(-1, open_low=True))


def price_and_promotion(
    model: Model, price: ArrayLike, spend: ArrayLike | None = None, *, inputs: Inputs | None = None
) -> Result:
    """The result of selling at `price` and spending `spend` on promotion, with the stock replanned.

    The two broadcast, so a row and a column make a grid. Whole ads are bought as near to `spend` as they
    come. Without `spend`, promotion is replanned too, unless it is held.
    """
    given, promotion = dict(inputs or {}), model.promotion
    given.pop("price", None)
    if spend is None:
        return model.solve_at_price(price, **given)
    if promotion is None:
        raise InputError(f"The {model.id} model has no promotion to spend on.", ("spend",))
    spends = Batch({"spend": Decision("spend", "Spend")}, {"spend": spend})
    if not spends.ok.all():
        raise InputError(spends.errors[~spends.ok][0], ("spend",))
    amounts = spends.values.spend.reshape(spends.shape)
    given.pop(promotion.decision, None)
    result = model.solve_at_price(price, **given)
    # What a spend buys can depend on the other decisions, and they on it, so take turns.
    level = None
    for turn in range(_MOST_ROUNDS):
        last, level = level, level_for_spend(promotion, result, amounts)
        if last is not None:
            if np.all(np.isnan(level) | np.isclose(level, last, rtol=1e-8, atol=0)):
                break
            level = np.where(np.isnan(level), last, level)
            report_progress(turn / _MOST_ROUNDS)
        if not level.ndim and not np.isfinite(level):
            raise InputError("Promotion has no cost here, so a spend cannot set it.", (promotion.decision,))
        result = _solve_held(model, price, given | {promotion.decision: level}, result)
    return result


def level_for_spend(promotion: Promotion, result: Result, spend: Array) -> Array:
    shape = np.broadcast_shapes(np.shape(result.profit), spend.shape)
    rows = np.broadcast_to(np.arange(np.size(result.profit)).reshape(np.shape(result.profit)), shape).ravel()
    v = values_of(result)
    v = v.replace(**{name: x[rows % len(x)] for name, x in vars(v).items() if not isinstance(x, str)})
    with np.errstate(all="ignore"):
        return promotion.level_for(v, np.broadcast_to(spend, shape).ravel()).reshape(shape)


def _solve_held(model: Model, price: ArrayLike, given: Inputs, last: Result) -> Result:
    result = model.solve_at_price(price, **given)
    if np.all(last.ok):
        return result
    # An element that has no plan at its price keeps that reason, not that its level is missing.
    return replace(result, errors=np.where(last.ok, result.errors, last.errors))


@dataclass(frozen=True)
class BreakEven:
    """What a change of price needs in order to pay, before stock and promotion costs.

    `units` is the change in units sold, as a share, that keeps the margin: 0.34 is 34% more. A cut pays
    above `elasticity`, and a rise below it. Both are infinite when the new price leaves no margin.
    `interval` is the 95% interval of a fitted elasticity.
    """

    change: float
    units: float
    elasticity: float
    interval: tuple[float, float] | None

    @property
    def verdict(self) -> Literal["pays", "does not pay", "too close to call"] | None:
        """What the fit says of the change, if there is a fit."""
        if self.interval is None:
            return None
        low, high = self.interval
        if low <= self.elasticity <= high:
            return "too close to call"
        return "pays" if (low > self.elasticity) == (self.change < 0) else "does not pay"


def break_even(
    price: float, unit_cost: float, change: float, *, estimate: Estimate | None = None
) -> BreakEven:
    """For moving `price` by the share `change`: −0.1 is a cut of 10%."""
    change = check_value(_CHANGE, change)
    price, unit_cost = (
        check_value(Decision("price", ""), price),
        check_value(Decision("unit_cost", ""), unit_cost),
    )
    if price <= unit_cost:
        raise InputError(
            "The `price` must be above the `unit_cost`, or there is no margin to keep.", ("price",)
        )
    left = 1 + change * price / (price - unit_cost)
    if left <= 0:
        units = elasticity = math.inf
    else:
        units = 1 / left - 1
        elasticity = (
            math.log(left) / math.log1p(change) if abs(change) > 1e-9 else price / (price - unit_cost)
        )
    return BreakEven(change, units, elasticity, elasticity_interval(estimate))
