"""The user's own plan beside the best one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real

import numpy as np

from ..core.declarations import Inputs
from ..core.errors import InputError
from ..core.model import Model
from ..core.result import Result
from ..core.values import Values
from .sweeps import solve_one

_ROUNDING = 1e-9


@dataclass(frozen=True)
class PlanComparison:
    """`current` is the user's plan, completed by the solver where it left a decision open.

    `allowed` is false when it breaks a limit, or differs from a held decision or from the input `price`.
    Only then can it beat `best`.
    """

    current: Result
    best: Result
    allowed: bool

    @property
    def gain(self) -> float:
        """What the best plan earns over the user's. A difference that is only rounding is 0."""
        gain = self.best.profit - self.current.profit
        return gain if abs(gain) > _ROUNDING * abs(self.best.profit) else 0.0

    @property
    def differences(self) -> Mapping[str, float]:
        """What each line of the breakdown adds to the gain."""
        return {name: x - self.current.breakdown[name] for name, x in self.best.breakdown.items()}


def compare_plan(model: Model, plan: Inputs, *, inputs: Inputs | None = None) -> PlanComparison:
    """What the user's own `plan` earns beside the best plan with the decisions held in `inputs`.

    `plan` has decisions by name, and a "price" if the user sells at another than that in `inputs`.
    """
    given = dict(inputs or {})
    return compare_with(model, solve_one(model, given), own_plan(model, plan, given), given)


def compare_with(model: Model, best: Result, current: Result, given: Inputs) -> PlanComparison:
    """`compare_plan`, for a caller that has both plans already."""
    keeps_held = all(current.decisions[name] == given[name] for name in model.decisions if name in given)
    allowed = bool(current.allowed) and keeps_held and current.inputs.get("price") == best.inputs.get("price")
    if allowed and current.profit > best.profit:
        # The solver stops within a tolerance, and the user may have typed the last digits.
        best = model.solve(**{**given, **current.decisions})
    return PlanComparison(current, best, allowed)


def own_plan(model: Model, plan: Inputs, given: Inputs) -> Result:
    """What the user's decisions earn. Any that they left open is as held, or else the best beside theirs."""
    model.check_names(plan)
    if "price" in plan and "price" in model.inputs:
        given, plan = (
            {**given, "price": plan["price"]},
            {name: x for name, x in plan.items() if name != "price"},
        )
    if strangers := [name for name in plan if name not in model.decisions]:
        raise InputError(f"`{strangers[0]}` is an input, not a decision of a plan.", strangers)
    merged = {**given, **plan}
    if all(name in merged for name in model.decisions) and not any(map(np.ndim, merged.values())):
        return model.evaluate(**merged)
    # Today's plan is a fact, so a limit that it breaks is noted and not refused.
    broken = {
        limit.name: plan[limit.measure]
        for limit in model.limits
        if limit.measure in plan and _above(plan[limit.measure], {**model.defaults, **given}[limit.name])
    }
    return model.evaluate(**{**given, **solve_one(model, merged | broken).decisions})


def flat_values(plans: Result, shape: tuple[int, ...]) -> Values:
    """The inputs and decisions of `plans`, broadcast to `shape`, as a model's own functions take them."""
    return Values(
        **{
            name: x if isinstance(x, str) else np.broadcast_to(np.array(x, dtype=float), shape).ravel()
            for name, x in {**plans.inputs, **plans.decisions}.items()
        }
    )


def _above(value: object, limit: object) -> bool:
    return isinstance(value, Real) and isinstance(limit, Real) and float(limit) < float(value) < math.inf
