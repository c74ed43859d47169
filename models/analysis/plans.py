"""Plans beside the best one: the user's own, one at another price and spend, and one without each lever."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.checks import Batch
from ..core.declarations import Array, Bounded, Inputs, Values
from ..core.errors import InputError
from ..core.input_mapping import Promotion, overriding
from ..core.model import Model
from ..core.numerics import plain
from ..core.optimisation import maximise, spaced
from ..core.printing import Analysed, Printable
from ..core.problem import values_of
from ..core.progress import progress_in_passes, report_progress
from ..core.ranges import NO_LIMIT
from ..core.result import Result, keeping_errors
from ..supplier_terms.search import complete_plan
from .sweeps import solve_one


@dataclass(frozen=True, repr=False)
class PlanComparison(Printable, Analysed):
    """A user's plan beside the best.

    `current` is the user's plan, completed by the solver where it left a decision open.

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
        return self._named("gain", "best", "current", "allowed")


def compare_plan(model: Model, plan: Inputs, *, inputs: Inputs | None = None) -> PlanComparison:
    """What the user's own plan earns beside the best plan.

    Args:
        model: One of `MODELS`, or a model of your own.
        plan: Decisions by name, and a "price" if the user sells at another than that in `inputs`.
        inputs: Inputs and held decisions by name, each in its own unit.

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
    merged = _with_plan(model, plan, given)
    if _decided(model, merged).keys() >= model.decisions.keys():
        return model.evaluate(**merged)
    solved = complete_plan(model, plan_arguments(model, plan, given))
    return keeping_errors(model.evaluate(**{x: merged[x] for x in model.inputs}, **solved.decisions), solved)


def carried_over(model: Model, plan: Result, inputs: Inputs) -> dict[str, Any]:
    """The plan's decisions at other `inputs`.

    A price that was not marked down is still not, and a markdown is never above the new price. Any decision follows
    its `last_step` in the same way, if it is there or that moves past it.
    """
    decisions = dict(plan.decisions)
    for name, decision in model.decisions.items():
        if end := "price" if decision.unit.style == "money" and model.price_is_input else decision.last_step:
            x, old, new = decisions[name], plan.inputs[end], inputs[end]
            decisions[name] = plain(np.where((x - old) * (x - new) <= 0, new, x))
    return decisions


def _decided(model: Model, values: Inputs) -> Inputs:
    """A price decides the decision that sets it too, at a value that is not known yet."""
    return {**dict.fromkeys(model.price_names, NO_LIMIT), **values} if "price" in values else values


def _with_plan(model: Model, plan: Inputs, given: Inputs) -> dict[str, Any]:
    model.check_names(plan)
    if inputs_given := [name for name in plan if name not in (*model.decisions, "price")]:
        raise InputError(f"`{inputs_given[0]}` is an input, not a decision of a plan.", inputs_given)
    return overriding(model, {**model.defaults, **given}, plan)


def plan_arguments(model: Model, plan: Inputs, given: Inputs) -> dict[str, Any]:
    """The arguments of `solve` that hold the user's decisions. Their plan is a fact, so limits give way to it."""
    merged, facts = _with_plan(model, plan, given), _decided(model, plan)
    merged |= {x.name: _raised(merged[x.name], facts[x.measure]) for x in model.limits if x.measure in facts}
    return merged | {each.floor: 0 for name, each in model.decisions.items() if each.floor and name in plan}


def _raised(limit: Any, value: Any) -> Any:
    try:
        return np.fmax(limit, np.nan_to_num(np.asarray(value, dtype=float), posinf=0))
    except (TypeError, ValueError):  # Solving names the bad value.
        return limit


_POINTS = 65


@progress_in_passes()
def price_and_promotion(
    model: Model, price: ArrayLike, spend: ArrayLike | None = None, *, inputs: Inputs | None = None
) -> Result:
    """The result of a price and a spend on promotion, with the stock re-optimised.

    The two broadcast, so a row and a column make a grid. Whole ads are bought as near to the spend as they come.

    Args:
        model: One of `MODELS`, or a model of your own.
        price: Money per unit.
        spend: Money, on the basis of the profit. Without it, promotion is re-optimised too, unless it is held.
        inputs: Inputs and held decisions by name, each in its own unit.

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
    return keeping_errors(model.solve_at_price(price, **given, **{promotion.decision: level}), start)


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
        self.v = values_of(plans, self.shape)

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


@dataclass(frozen=True, repr=False)
class Alternative(Printable, Analysed):
    """The best plan under a restriction, and the `gain` of the unrestricted best plan over it.

    Where the restriction leaves no plan, `result` is None, `gain` is NaN and `error` says why.

    The gain is money, on the basis of the profit.

    `label` names the restriction.

    >>> without = analysis.lever_worth(MODELS["promotion"])[0]
    >>> without.label, round(without.result.profit)
    ('promotion', 27806)
    """

    label: str
    result: Result | None
    gain: float = float("nan")
    error: str = ""


class Alternatives(tuple[Alternative, ...], Analysed):
    """A tuple with `to_frame()` and `plot()`."""


class AlternativesByRegion(dict[int, Alternative], Analysed):
    """A dictionary with `to_frame()` and `plot()`."""


def lever_worth(model: Model, *, inputs: Inputs | None = None) -> Alternatives:
    """For each lever, such as promotion, the best plan without it. Everything else is re-optimised.

    Gains are money, on the basis of the profit.

    Args:
        model: One of `MODELS`, or a model of your own.
        inputs: Inputs and held decisions by name, each in its own unit.

    >>> [(each.label, round(each.gain)) for each in analysis.lever_worth(MODELS["promotion"])]
    [('promotion', 60297)]
    """
    given = model.completed(inputs)
    best = solve_one(model, given)
    found = []
    for lever in model.mapping.levers:
        try:
            found.append(_against(best, lever.label, model.solve(**{**given, **lever.without(given)})))
        except InputError as error:
            found.append(Alternative(lever.label, None, error=str(error)))
    return Alternatives(found)


def best_by_region(model: Model, *, inputs: Inputs | None = None) -> AlternativesByRegion:
    """The best plan of each kind that the model names, such as its stock patterns, by number.

    Each `gain` is the money that the best plan of all earns over it.

    Args:
        model: One of `MODELS`, or a model of your own.
        inputs: Inputs and held decisions by name, each in its own unit.

    >>> kinds = analysis.best_by_region(MODELS["display"])
    >>> [number for number, kind in kinds.items() if kind.gain < 0.01]
    [9]
    """
    given = model.completed(inputs)
    best = solve_one(model, given)
    found = AlternativesByRegion()
    if model.regions is None:
        return found
    # With nothing left to search, every region would hand back the held plan.
    fixed = all(name in given for name in model.decisions)
    for done, (region, label) in enumerate(model.regions.labels.items()):
        report_progress(done / len(model.regions.labels))
        found[region] = Alternative(label, None, error="No allowed plan is of this kind.")
        if region == best.outcomes[model.regions.outcome]:
            found[region] = Alternative(label, best, 0.0)
        elif not fixed:
            with suppress(InputError):
                found[region] = _against(best, label, model.solve_in_region(region, **given))
    return found


def _against(best: Result, label: str, other: Result) -> Alternative:
    return Alternative(label, other, gain_over(best, other))
