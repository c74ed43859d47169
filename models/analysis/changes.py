"""A change of price and of promotion spend: what it earns."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..core.checks import Batch
from ..core.declarations import Bounded, Inputs
from ..core.errors import InputError
from ..core.maximise import maximise, spaced
from ..core.model import Model
from ..core.product import Promotion
from ..core.progress import progress_in_passes
from ..core.result import Result
from ..core.values import Array, Values
from .plans import flat_values

_POINTS = 65


@progress_in_passes()
def price_and_promotion(
    model: Model, price: ArrayLike, spend: ArrayLike | None = None, *, inputs: Inputs | None = None
) -> Result:
    """The result of selling at `price` and spending `spend` on promotion, with the stock replanned.

    The two broadcast, so a row and a column make a grid. Whole ads are bought as near to `spend` as they
    come. Without `spend`, promotion is replanned too, unless it is held.

    The price is money a unit, and the spend is money on the basis of the profit.

    >>> analysis.price_and_promotion(MODELS["promotion"], [120, 125], 0).profit.round().tolist()
    [21806.0, 27806.0]
    """
    given, promotion = dict(inputs or {}), model.promotion
    given.pop("price", None)
    if spend is None:
        return model.solve_at_price(price, **given)
    if promotion is None:
        raise InputError(f"The {model.id} model has no promotion to spend on.", ("spend",))
    spends = Batch({"spend": Bounded("spend", "Spend")}, {"spend": spend})
    if not spends.ok.all():
        raise InputError(spends.errors[~spends.ok][0], ("spend",))
    amounts = spends.values.spend.reshape(spends.shape)
    given.pop(promotion.decision, None)
    start = model.solve_at_price(price, **given)
    cells = _Cells(model, promotion, start, amounts)
    for name, decision in model.decisions.items():
        if name not in (*given, promotion.decision) and not decision.whole and cells.level_follows(name):
            given[name] = cells.settle(name).reshape(cells.shape)
    level = cells.level(cells.v, cells.spend).reshape(cells.shape)
    if not level.ndim and not np.isfinite(level):
        raise InputError("Promotion has no cost here, so a spend cannot set it.", (promotion.decision,))
    result = model.solve_at_price(price, **given, **{promotion.decision: level})
    if np.all(start.ok):
        return result
    # An element that has no plan at its price keeps that reason, not that its level is missing.
    return replace(result, errors=np.where(start.ok, result.errors, start.errors))


def level_for_spend(model: Model, result: Result, spend: Array) -> Array:
    """The promotion that `spend` buys beside the other decisions of `result`."""
    assert model.promotion
    cells = _Cells(model, model.promotion, result, spend)
    return cells.level(cells.v, cells.spend).reshape(cells.shape)


class _Cells:
    """Plans and spends, broadcast together and flattened."""

    def __init__(self, model: Model, promotion: Promotion, plans: Result, spend: Array) -> None:
        self.model, self.promotion = model, promotion
        self.shape = np.broadcast_shapes(np.shape(plans.profit), spend.shape)
        self.spend = np.broadcast_to(spend, self.shape).ravel()
        self.unset = {name: None for name, x in plans.inputs.items() if x is None}
        self.v = flat_values(plans, self.shape)

    def level(self, v: Values, spend: Array) -> Array:
        with np.errstate(all="ignore"):
            return self.promotion.level_for(v, spend)

    def level_follows(self, name: str) -> bool:
        """Whether this decision changes what a spend buys, as a markdown does by adding to the sales promoted."""
        moved = self.v.replace(**{name: 0.99 * getattr(self.v, name)})
        return not np.array_equal(
            self.level(self.v, self.spend), self.level(moved, self.spend), equal_nan=True
        )

    def settle(self, name: str) -> Array:
        """Move a decision to its best value. The solver cannot: it would keep the level, and not the spend."""

        def profit(cells: Values, points: Array) -> Array:
            rows = np.broadcast_to(cells.row, points.shape).ravel()
            v = self.v.take(rows).replace(**{name: points.ravel()})
            level = {self.promotion.decision: self.level(v, self.spend[rows])}
            scored = self.model.evaluate(**vars(v) | self.unset | level)
            return np.where(scored.allowed, scored.profit, np.nan).reshape(points.shape)

        rows = np.arange(len(self.spend))
        with np.errstate(all="ignore"):
            low, high = (np.nan_to_num(end + 0.0 * rows) for end in self.model.bounds(self.v)[name])
            best, _ = maximise(profit, Values(row=rows), spaced(low, high, _POINTS))
        self.v = self.v.replace(**{name: best})
        return best
