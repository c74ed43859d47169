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
from .sweeps import solve_one

_ROUNDING = 1e-9


@dataclass(frozen=True)
class PlanComparison:
    """`mine` is the user's plan, completed by the solver where it left a decision open.

    `allowed` is false when it breaks a limit or differs from a held decision. Only then can it beat `best`.
    """

    mine: Result
    best: Result
    allowed: bool

    @property
    def gain(self) -> float:
        """What the best plan earns over the user's. A difference that is only rounding is 0."""
        gain = self.best.profit - self.mine.profit
        return gain if abs(gain) > _ROUNDING * abs(self.best.profit) else 0.0

    @property
    def differences(self) -> Mapping[str, float]:
        """What each line of the breakdown adds to the gain."""
        return {name: x - self.mine.breakdown[name] for name, x in self.best.breakdown.items()}


def compare_plan(model: Model, plan: Inputs, *, inputs: Inputs | None = None) -> PlanComparison:
    """What `plan`, the user's decisions by name, earns beside the best plan with the decisions held in `inputs`."""
    given = dict(inputs or {})
    return compare_with(model, solve_one(model, given), plan, given)


def compare_with(model: Model, best: Result, plan: Inputs, given: Inputs) -> PlanComparison:
    """`compare_plan`, for a caller that has the best plan already."""
    mine = own_plan(model, plan, given)
    keeps_held = all(mine.decisions[name] == given[name] for name in model.decisions if name in given)
    allowed = bool(mine.allowed) and keeps_held
    if allowed and mine.profit > best.profit:
        # The solver stops within a tolerance, and the user may have typed the last digits.
        best = model.solve(**{**given, **mine.decisions})
    return PlanComparison(mine, best, allowed)


def own_plan(model: Model, plan: Inputs, given: Inputs) -> Result:
    """What the user's decisions earn. Any that they left open is as held, or else the best beside theirs."""
    model.check_names(plan)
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


def _above(value: object, limit: object) -> bool:
    return isinstance(value, Real) and isinstance(limit, Real) and float(limit) < float(value) < math.inf
