"""The user's own plan beside the best one."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..core.analysed import Analysed
from ..core.completing import complete_plan
from ..core.declarations import NO_LIMIT, Inputs
from ..core.errors import InputError
from ..core.model import Model
from ..core.printing import Printable
from ..core.result import Result
from ..core.values import Values
from .sweeps import solve_one


@dataclass(frozen=True, repr=False)
class PlanComparison(Printable, Analysed):
    """`current` is the user's plan, completed by the solver where it left a decision open.

    `allowed` is false when it breaks a limit, or differs from a held decision or from the input `price`.
    Only then can it beat `best`.

    Gains are money, on the basis of the profit.

    >>> mine = analysis.compare_plan(MODELS["promotion"], {"order_quantity": 500})
    >>> mine.allowed, round(sum(mine.differences.values()))
    (True, 43140)
    """

    current: Result
    best: Result
    allowed: bool

    @property
    def gain(self) -> float:
        """What the best plan earns over the user's. A difference that is only rounding is 0."""
        return gain_over(self.best, self.current)

    @property
    def differences(self) -> Mapping[str, float]:
        """What each line of the breakdown adds to the gain."""
        return {name: x - self.current.breakdown[name] for name, x in self.best.breakdown.items()}

    def _printed(self) -> Mapping[str, Any]:
        names = ("gain", "best", "current", "allowed")
        return {name: getattr(self, name) for name in names}


def compare_plan(model: Model, plan: Inputs, *, inputs: Inputs | None = None) -> PlanComparison:
    """What the user's own `plan` earns beside the best plan with the decisions held in `inputs`.

    `plan` has decisions by name, and a "price" if the user sells at another than that in `inputs`.

    >>> round(analysis.compare_plan(MODELS["promotion"], {"order_quantity": 500}).gain)
    43140
    """
    given = dict(inputs or {})
    best, current = solve_one(model, given), one_plan(model, plan, given)
    keeps_held = all(np.isclose(current.value(x), given[x], 1e-12, 0) for x in model.holdable if x in given)
    allowed = bool(current.allowed) and keeps_held and current.inputs == best.inputs
    if allowed and current.profit > best.profit:
        # The solver stops within a tolerance, and the user may have typed the last digits.
        best = model.solve(**current.inputs, **current.decisions)
    return PlanComparison(current, best, allowed)


def gain_over(best: Result, other: Result) -> Any:
    """How much more `best` earns, with the solver's rounding taken for nothing."""
    gain = best.profit - other.profit
    rounding = np.maximum(1e-9 * np.abs(best.profit), 1e-10 * turnover(best))
    gain = np.where(np.abs(gain) <= rounding, 0.0, gain)
    return gain if gain.ndim else gain.item()


def turnover(result: Result) -> Any:
    """Revenue and costs together: a scale for money that does not vanish where the profit does."""
    return sum(abs(amount) for amount in result.breakdown.values())


def stake(result: Result) -> Any:
    """What a difference in profit is large or small beside: the profit, unless its margin is very thin."""
    return np.maximum(np.abs(result.profit), 0.02 * turnover(result))


def one_plan(model: Model, plan: Inputs, given: Inputs) -> Result:
    if several := [name for name, x in plan.items() if np.ndim(x)]:
        raise InputError(f"`{several[0]}` must be one value here, not an array.", several)
    return own_plan(model, plan, given)


def own_plan(model: Model, plan: Inputs, given: Inputs) -> Result:
    """What the user's decisions and price earn. What they left open is as held, or else the best beside theirs."""
    merged, setter = _with_plan(model, plan, given), model.price_decision
    if {*merged, *([setter] if "price" in merged else [])} >= set(model.decisions):
        return model.evaluate(**merged)
    solved = complete_plan(model, plan_arguments(model, plan, given))
    scored = model.evaluate(**{name: merged[name] for name in model.inputs}, **solved.decisions)
    if np.all(solved.ok):
        return scored
    return replace(scored, errors=np.where(solved.ok, scored.errors, solved.errors))


def _with_plan(model: Model, plan: Inputs, given: Inputs) -> dict[str, Any]:
    model.check_names(plan)
    if strangers := [name for name in plan if name not in (*model.decisions, "price")]:
        raise InputError(f"`{strangers[0]}` is an input, not a decision of a plan.", strangers)
    merged, setter = {**model.defaults, **given, **plan}, model.price_decision
    if setter in plan:
        merged.pop("price", None)
    elif setter and "price" in plan:
        merged.pop(setter, None)
    return merged


def plan_arguments(model: Model, plan: Inputs, given: Inputs) -> dict[str, Any]:
    """The arguments of `solve` that hold the user's decisions. Their plan is a fact, so limits give way to it."""
    merged, setter = _with_plan(model, plan, given), model.price_decision
    facts = {setter: NO_LIMIT, **plan} if setter and "price" in plan else plan
    merged |= {x.name: _raised(merged[x.name], facts[x.measure]) for x in model.limits if x.measure in facts}
    return merged | {each.floor: 0 for name, each in model.decisions.items() if each.floor and name in plan}


def flat_values(plans: Result, shape: tuple[int, ...]) -> Values:
    """The inputs and decisions of `plans`, broadcast to `shape`, as a model's own functions take them."""
    return Values(
        **{
            name: x if isinstance(x, str) else np.broadcast_to(np.array(x, dtype=float), shape).ravel()
            for name, x in {**plans.inputs, **plans.decisions}.items()
        }
    )


def _raised(limit: Any, value: Any) -> Any:
    try:
        return np.fmax(limit, np.nan_to_num(np.asarray(value, dtype=float), posinf=0))
    except (TypeError, ValueError):  # Solving names the bad value.
        return limit
