"""Joint draws of a fit's values, carried into a model's inputs and into the lift that a spend buys."""

from typing import Any

import numpy as np

from ..core.declarations import Inputs
from ..core.estimate import Estimate
from ..core.model import Model
from ..core.product import Promotion
from ..core.result import Result
from ..core.values import Array
from .changes import level_for_spend
from .fitted import as_today, draw_values, fitted_inputs, fitted_promotion

# A lift cannot fall below 1, so a draw in which promotion does no good spends the money for next to nothing.
_LEAST_LIFT = 1 + 1e-6


class FitDoubt:
    """The draws act as ratios, so the doubt stays centred on inputs that the user has since changed."""

    def __init__(self, model: Model, base: Result, estimate: Estimate, shares: Array) -> None:
        self.model, self.fitted = model, fitted_inputs(model, estimate)
        with np.errstate(all="ignore"):
            values = draw_values(estimate, shares)
        rows = [dict(zip(values, row, strict=True)) for row in np.column_stack([*values.values()]).tolist()]
        mapped = [model.mapping.fits[estimate.kind]({**estimate.values, **row}) for row in rows]
        limits = {limit.name for limit in model.limits}
        self.drawn = {
            name: np.array([each[name] for each in mapped])
            for name, x in self.fitted.items()
            if name not in limits and any(each[name] != x for each in mapped)
        }
        self.lift_ratio: Array | None = None
        self.promotion = fitted_promotion(model, estimate)
        if self.promotion and "promo_multiplier" in values and estimate.values["promo_multiplier"] > 1:
            self._doubt_lift(base, estimate, values["promo_multiplier"], *self.promotion)

    def _doubt_lift(
        self, base: Result, estimate: Estimate, most: Array, promotion: Promotion, cost: str
    ) -> None:
        """Today's spend is known, so each draw of today's lift implies another cost of promotion."""
        lift = estimate.values["promotion"]
        drawn = np.maximum(most ** (np.log(lift) / np.log(estimate.values["promo_multiplier"])), _LEAST_LIFT)
        self.lift_ratio = (drawn - 1) / (lift - 1)
        today = self.model.solve(**as_today(self.model, estimate, base.inputs))
        if spend := today.outcomes[promotion.spend]:
            plan = {**self._moved(today.inputs), **today.decisions, promotion.decision: drawn}
            self.fitted = {**self.fitted, cost: 1}
            self.drawn[cost] = spend / self.model.evaluate(**plan).outcomes[promotion.spend]

    def _moved(self, given: Inputs) -> dict[str, Any]:
        return dict(given) | {
            name: given[name] * x / self.fitted[name] if self.fitted[name] else given[name] + x
            for name, x in self.drawn.items()
        }

    def shake(self, plan: Result, given: Inputs) -> dict[str, Any]:
        """`given` in each draw. The plan keeps its spend on promotion, and its lift varies."""
        shaken = self._moved(given)
        if self.promotion and self.lift_ratio is not None:
            promotion = self.promotion[0]
            name = promotion.decision
            if spend := plan.outcomes[promotion.spend]:
                drawn = self.model.evaluate(**self._moved({**plan.inputs, **plan.decisions}))
                level = level_for_spend(self.model, drawn, np.array(spend))
                shaken[name] = np.where(drawn.ok, level, given[name])
            else:
                shaken[name] = 1 + (given[name] - 1) * self.lift_ratio
        return shaken
