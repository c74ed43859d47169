"""The values of one input at which the best profit meets a target."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..core.checks import check_value
from ..core.declarations import PROFIT, Array, Bounded, Inputs, Mask, Quantity
from ..core.errors import InputError
from ..core.input_mapping import overriding
from ..core.model import Model
from ..core.presentation import Line, Mark, Picture
from ..core.printing import Analysed, Printable
from ..core.problem import PRICE, usual_range
from ..core.progress import progress_in_passes, report_progress
from ..core.ranges import ANY_SIGN
from ..core.result import Result
from ..core.wording import exact
from ..supplier_terms.declaration import moves_whole
from .sensitivities import converted_facts, with_facts
from .sweeps import numeric_input, solve_one

_POINTS = 65
_SPLIT = np.arange(1, 8) / 8
_ROUNDS = 11
_ROUNDS_AT_A_TURN = 5
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Crossing:
    """Where profit meets the target. With `jumps` it steps over it, and `value` is on the side that reaches it.

    `value` is in the input's unit, and `profit` is money.

    `rising` says that profit rises with the input there.

    >>> (crossing,) = analysis.goal_seek(MODELS["promotion"], "unit_cost", 50_000, 100, 120).crossings
    >>> round(crossing.profit), crossing.rising
    (50000, False)
    """

    value: float
    profit: float
    rising: bool
    jumps: bool


@dataclass(frozen=True, repr=False)
class Goal(Printable, Analysed):
    """A search of the input `name` for the profit `target`.

    Every crossing, in order. `profit` is the curve at `values`, and NaN where no plan exists.

    `nearest` is the value at which profit comes closest to the target, and `nearest_profit` that profit.
    `held_price` is the shelf price that was kept, where the model would otherwise set it again. Where a
    model's answer is not its profit, all of these are of that `measure`, such as the gain over no offer.

    Values are in the input's unit, and profits are money.

    `crossings` are the answers. `varied` describes the input, `now` is its value before the search, and `basis` is
    the span that a profit covers.

    >>> goal = analysis.goal_seek(MODELS["promotion"], "unit_cost", 1e6, 100, 120)
    >>> goal.crossings, round(goal.nearest)
    ((), 100)
    """

    name: str
    target: float
    crossings: tuple[Crossing, ...]
    nearest: float
    nearest_profit: float
    values: Array
    profit: Array
    held_price: float | None = None
    measure: Quantity = PROFIT
    varied: Quantity = PROFIT
    basis: str = "time"
    now: float | None = None

    def _printed(self) -> Mapping[str, Any]:
        asked = {"name": self.name, "measure": self.measure.name, "target": self.target}
        found = {"crossings": [vars(each) for each in self.crossings]}
        missed = {"crossings": "none", **self._named("nearest", "nearest_profit")}
        return {
            **asked,
            **(found if self.crossings else missed),
            **self._named("held_price", "values", "profit"),
        }


def goal_seek(
    model: Model,
    name: str,
    target: float = 0,
    low: float | None = None,
    high: float | None = None,
    *,
    inputs: Inputs | None = None,
    keep_price: bool = True,
    todays_price: float | None = None,
    answers: Inputs | None = None,
) -> Goal:
    """Goal seek: the values of one input at which the re-optimised profit meets a target.

    Args:
        model: One of `MODELS`, or a model of your own.
        name: The input to move. It may be "price" also where the price follows from a decision.
        target: Money, on the basis of the profit.
        low: The start of the range, in the input's unit. By default the range is the input's usual one.
        high: The end of the range.
        inputs: Inputs and held decisions by name, each in its own unit.
        keep_price: Whether a price that follows from a decision stays as it is in the best plan.
        todays_price: Money per unit. With it and both ends, `name` may be a fact that is held as a coefficient.
        answers: A product's answers by which one input follows another, such as `leftover_share`.

    >>> goal = analysis.goal_seek(MODELS["promotion"], "unit_cost", 50_000, 100, 120)
    >>> round(goal.crossings[0].value, 1)
    105.1
    """
    goal_field(model, name)  # refuses a name that cannot be moved
    given = model.completed(inputs, [name])
    if name in converted_facts(model) and None in (todays_price, low, high):
        numeric_input(model, name)  # refuses the name
    if any(map(np.ndim, given.values())):
        solve_one(model, given)
    if low is None or high is None:
        usual = goal_range(model, name, given)
        low, high = usual[0] if low is None else low, usual[1] if high is None else high
    held_price = None
    if model.price_decision and keep_price and name != "price":
        held_price = solve_one(model, given).value("price")
        given = overriding(model, given, {"price": held_price})

    def best_plans(values: Array) -> Result:
        return model.solve(**with_facts(model, given, {name: values}, todays_price, answers))

    goal = goal_among(best_plans, model, name, target, low, high, given.get(name))
    return replace(goal, held_price=held_price)


@progress_in_passes()
def goal_among(
    plans_at: Callable[[Array], Result],
    model: Model,
    name: str,
    target: float,
    low: float,
    high: float,
    now: float | None,
) -> Goal:
    """`goal_seek` among the plans that a function gives for the values of `name`."""
    field = goal_field(model, name)
    target = check_value(Bounded("target", "Target", valid=ANY_SIGN), target)
    ends: list[float] = [check_value(field, end) for end in (low, high)]
    if not ends[0] < ends[1]:
        raise InputError(
            f"The range of `{name}` must go up, not from {exact(low)} to {exact(high)}.", (name,)
        )
    whole = moves_whole(field, now)
    values = np.linspace(ends[0], ends[1], _POINTS)
    if ends[1] > 10 * ends[0] > 0 or ends[0] == 0:
        values = np.append(values, np.geomspace(ends[0] or ends[1] * 1e-4, ends[1], _POINTS))
    values = np.unique(values.round() if whole else values)
    first, measure = plans_at(values), model.quantities[model.answer]
    if not first.ok.any():
        raise InputError(f"No value of `{name}` in this range has a plan. {first.errors[0]}", (name,))
    x, profit = _refine(
        lambda at: plans_at(at).value(measure.name), values, first.value(measure.name), target, whole
    )
    gap = _gap(profit, target)
    at = np.nanargmin(np.abs(gap))
    shown = np.isin(x, values) | (np.arange(len(x)) == at)
    return Goal(
        name, target, _crossings(x, profit, gap), x[at].item(), profit[at].item(), x[shown], profit[shown],
        measure=measure, varied=Quantity(name, field.label, field.unit), basis=first.basis, now=now,
    )  # fmt: skip


def goal_picture(goal: Goal) -> Picture:
    ends, measure = goal.values[[0, -1]], goal.measure
    lines = Line(measure.label, goal.values, goal.profit), Line("Target", ends, np.full(2, goal.target), True)
    met = [Mark("Meets the target", each.value, each.profit) for each in goal.crossings]
    now = [Mark("Now", goal.now)] if goal.now is not None and ends[0] <= goal.now <= ends[1] else []
    marks = (*now, *(met or [Mark("Nearest", goal.nearest, goal.nearest_profit)]))
    # Far-off losses would flatten the curve where it meets the target.
    above, below = np.nanmax(goal.profit) - goal.target, goal.target - np.nanmin(goal.profit)
    near = (goal.target - 2 * above, goal.target + 1.25 * above) if met and 0 < 3 * above < below else None
    title = f"The {measure.label.lower()} as {goal.varied.label.lower()} changes, and the target"
    return Picture(title, goal.varied, measure, lines, marks=marks, y_range=near)


def goal_field(model: Model, name: str) -> Bounded:
    if fact := converted_facts(model).get(name):
        return replace(fact.fact, valid=model.inputs[fact.name].valid)
    return PRICE if name == "price" and model.price_decision else numeric_input(model, name)


def goal_range(model: Model, name: str, given: Inputs) -> tuple[float, float]:
    if name in model.outcomes:
        price = model.solve(**given).value(name)
        return 0.5 * price, 2 * price
    low, high = usual_range(model, name, given)
    if name == model.mapping.cost_input and model.has_price:
        # Breaking even on a cost can lie anywhere up to the price.
        high = max(high, given["price"] if "price" in given else model.solve(**given).value("price"))
    return (round(low), round(high)) if moves_whole(model.inputs[name], given[name]) else (low, high)


def _gap(profit: Array, target: float) -> Array:
    return np.where(np.abs(profit - target) <= _ROUNDING * abs(target), 0, profit - target)


def _refine(
    solve: Callable[[Array], Array], x: Array, profit: Array, target: float, whole: bool
) -> tuple[Array, Array]:
    """Split every step that holds a crossing or the edge of a gap, or could hide two crossings."""
    for turn in range(_ROUNDS):
        gap = _gap(profit, target)
        side = np.nan_to_num(np.sign(gap), nan=2)
        split = side[1:] != side[:-1]
        if turn < _ROUNDS_AT_A_TURN:
            turns = _turns_back(np.abs(gap))
            split |= turns[1:] | turns[:-1]
        added = x[:-1][split, None] + np.diff(x)[split, None] * _SPLIT
        added = np.setdiff1d(added.round() if whole else added, x)
        if not len(added):
            break
        order = np.argsort(np.append(x, added))
        x, profit = np.append(x, added)[order], np.append(profit, solve(added))[order]
        report_progress((turn + 1) / _ROUNDS)
    return x, profit


def _turns_back(distance: Array) -> Mask:
    """Where the curve nears the target and leaves again, closely enough to have touched it unseen."""
    padded = np.r_[np.nan, distance, np.nan]
    before, after = padded[:-2], padded[2:]
    turns = (distance <= np.fmin(before, after)) & (1.5 * distance < np.fmax(before, after))
    turns[np.nanargmin(distance)] = True
    return turns


def _crossings(x: Array, profit: Array, gap: Array) -> tuple[Crossing, ...]:
    found: list[Crossing] = []
    side = np.sign(gap)
    scale = np.nanquantile(np.abs(gap), 0.5, method="lower")
    for at in np.flatnonzero(np.abs(np.diff(side)) > 0):
        rising = bool(side[at + 1] > side[at])
        on = at if side[at] == 0 else at + 1 if side[at + 1] == 0 else at + rising
        crossing = Crossing(x[on].item(), profit[on].item(), rising, bool(gap[on] > 1e-6 * scale))
        # Passing through the target exactly is one crossing, though it arrives and leaves.
        if not (
            found and side[at] == 0 and abs(crossing.value - found[-1].value) <= 1e-7 * abs(crossing.value)
        ):
            found.append(crossing)
    return tuple(found)
