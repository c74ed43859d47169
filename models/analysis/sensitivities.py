"""Sensitivity analysis: the tornado and the table of steps, one input at a time, and the grid of two inputs."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.declarations import Array, Input, Inputs
from ..core.errors import InputError, listed, unknown_name
from ..core.input_mapping import Conversion, with_changes
from ..core.model import Model
from ..core.printing import Analysed, Printable
from ..core.problem import usual_range
from ..core.result import Result
from ..core.wording import percent
from ..supplier_terms.declaration import moves_whole
from .surfaces import MOST_POINTS
from .sweeps import numeric_input, solve_one


def converted_facts(model: Model) -> dict[str, Conversion]:
    return {each.fact.name: each for each in model.mapping.conversions if each.to_input}


def fact_names(model: Model) -> dict[str, str]:
    """The name of each such fact, by that of its coefficient."""
    return {each.name: name for name, each in converted_facts(model).items()}


def uncertain_fields(model: Model) -> dict[str, Input]:
    """All that can be moved, or given a range."""
    numeric = {name: each for name, each in model.inputs.items() if not each.choices}
    return numeric | {name: each.fact for name, each in converted_facts(model).items()}


def uncertain_value(model: Model, name: str, inputs: Inputs, todays_price: float | None) -> Any:
    """The value of an input, or of a fact at today's price."""
    fact = converted_facts(model).get(name)
    if fact and fact.to_fact:
        return fact.to_fact(inputs[fact.name], {**inputs, "price": todays_price})
    return inputs[name]


def with_facts(
    model: Model, inputs: Inputs, changes: Inputs, todays_price: float | None, answers: Inputs | None
) -> dict[str, Any]:
    """`inputs` with `changes` to inputs and facts. With no `todays_price`, each input moves alone."""
    facts = converted_facts(model)
    moved = with_changes(
        model, inputs, {name: x for name, x in changes.items() if name not in facts}, answers
    )
    # Another response to price turns demand about today's price, and leaves today's sales alone.
    turned = todays_price is not None and model.pricing and set(model.pricing.inputs) & set(changes)
    for name, fact in facts.items():
        if fact.to_input and (name in changes or (turned and fact.name not in changes)):
            x = changes[name] if name in changes else uncertain_value(model, name, inputs, todays_price)
            moved[fact.name] = fact.to_input(x, {**moved, "price": todays_price})
    return moved


UNCHANGED = 1e-6
"""A smaller change, in ratio, is the solver's rounding."""


@dataclass(frozen=True, repr=False)
class Sensitivity(Printable, Analysed):
    """The best plan as each input in turn moves away from its value in `base`.

    `values` and `results` have a row for each input in `names` and a column for each of `steps`.

    A step that makes no sense is NaN in `results`. `remarks` name each such step, and each input
    that was left out or rounded.

    Values are in each input's unit, and steps are shares: 0.1 is 10% more.

    >>> table = analysis.sensitivity(MODELS["promotion"], [-0.1, 0.1])
    >>> table.change()[table.names.index("unit_cost")].round(2).tolist()
    [1.51, -0.7]
    """

    base: Result
    names: tuple[str, ...]
    steps: tuple[float, ...]
    values: Array
    results: Result
    remarks: tuple[str, ...]

    def difference(self, of: str = "profit") -> Array:
        """How far the profit, or a decision or an outcome, moves from that of `base`.

        `of` is its name, and the result is in its unit.

        >>> table = analysis.sensitivity(MODELS["promotion"], [0.1])
        >>> table.difference("promotion")[table.names.index("max_order")].tolist()
        [0.0]
        """
        return difference(self.base.value(of), self.results.value(of))

    def change(self, of: str = "profit") -> Array:
        """The `difference` in `of` as a share of the size of its value in `base`, and NaN where that is 0.

        >>> table = analysis.sensitivity(MODELS["promotion"], [0.1])
        >>> table.change("profit")[table.names.index("unit_cost")].round(2).tolist()
        [-0.7]
        """
        return self.difference(of) / (abs(self.base.value(of)) or np.nan)


@dataclass(frozen=True, repr=False)
class Tornado(Printable, Analysed):
    """The inputs, ranked by the `swings` that they cause around the best plan, `base`.

    `ends` holds `of` with each input in `names` at −`step` and +`step`, the widest swing first.

    `values` are the inputs there. A swing spans both ends and the base, since a peak may lie between.
    `remarks` name each input that was left out or rounded, and each end that makes no sense.

    Ends and swings are in the unit of `of`.

    >>> ranked = analysis.tornado(MODELS["promotion"])
    >>> ranked.ends[ranked.names.index("unit_cost")].round().tolist()
    [221456.0, 26618.0]
    """

    of: str
    step: float
    base: Result
    names: tuple[str, ...]
    values: Array
    ends: Array
    swings: Array
    remarks: tuple[str, ...]

    def _printed(self) -> Mapping[str, Any]:
        swings = dict(zip(self.names, self.swings, strict=True))
        return {**self._named("of", "step", "base"), "swings": swings, "remarks": self.remarks}


def sensitivity(
    model: Model,
    steps: Sequence[float] = (-0.2, -0.1, 0.1, 0.2),
    *,
    inputs: Inputs | None = None,
    todays_price: float | None = None,
    answers: Inputs | None = None,
) -> Sensitivity:
    """One-at-a-time sensitivity analysis: solve again with each numeric input changed by each step.

    Args:
        model: One of `MODELS`, or a model of your own.
        steps: Shares of the input's value: 0.1 is 10% more.
        inputs: Inputs and held decisions by name, each in its own unit.
        todays_price: Money per unit. With it, a fact moves in place of the coefficient that holds it.
        answers: A product's answers by which one input follows another, such as `leftover_share`.

    >>> table = analysis.sensitivity(MODELS["promotion"], [0.1])
    >>> table.difference()[table.names.index("unit_cost")].round().tolist()
    [-61485.0]
    """
    if np.ndim(steps) != 1 or not len(steps) or not all(map(is_share, steps)):
        raise InputError("`steps` must be a list of finite shares, such as −0.1 and 0.1.", ("steps",))
    given = model.completed(inputs)
    base = solve_one(model, given)
    idle = model.idle(given)
    numeric = [each for each in model.inputs.values() if not each.choices and each.name not in idle]
    left_out = {each.name: reason for each in numeric if (reason := _why_left_out(each, given))}
    moved = [each for each in numeric if each.name not in left_out]
    if not moved:
        raise InputError("Every input is 0 or unused, so no per cent changes any of them.")
    facts = {} if todays_price is None else fact_names(model)
    moved = [uncertain_fields(model)[facts.get(each.name, each.name)] for each in moved]
    now = {each.name: uncertain_value(model, each.name, given, todays_price) for each in moved}
    names = tuple(now)
    values = np.outer(list(now.values()), np.add(1, steps))
    remarks = list(left_out.values())
    if off := [name for name in model.inputs if name in idle]:
        remarks.append(f"These of the supplier's terms are off: {listed(off)}.")
    for row, each in zip(values, moved, strict=True):
        if now[each.name] < 0:
            remarks.append(f"`{each.name}` is below 0, so a step of plus takes it further below.")
        whole = moves_whole(each, now[each.name])
        if whole and not np.allclose(row, row.round()):
            remarks.append(f"`{each.name}` is rounded to a whole number at each step.")
        row[:] = row.round() if whole else [float(f"{x:.15g}") for x in row]
    rows = [
        with_facts(model, given, {x: row}, todays_price, answers)
        for x, row in zip(names, values, strict=True)
    ]
    columns = (name for name in given if any(np.ndim(row[name]) for row in rows))
    grid = {name: np.array([np.broadcast_to(row[name], len(steps)) for row in rows]) for name in columns}
    results = model.solve(**{**given, **grid})
    remarks += refusals(names, steps, results)
    return Sensitivity(base, names, tuple(map(float, steps)), values, results, tuple(remarks))


def tornado(model: Model, step: float = 0.1, *, of: str = "profit", inputs: Inputs | None = None) -> Tornado:
    """The figures of a tornado chart: the inputs, ranked by how far a figure moves when each falls and rises.

    Args:
        model: One of `MODELS`, or a model of your own.
        step: A share of each input's value: 0.1 is 10%.
        of: "profit", a decision or an outcome.
        inputs: Inputs and held decisions by name, each in its own unit.

    >>> analysis.tornado(MODELS["promotion"]).names[:2]
    ('price', 'unit_cost')
    """
    targets = ("profit", *model.decisions, *model.outcomes)
    if of not in targets:
        raise unknown_name(of, targets, f"the profit, a decision or an outcome of {model.id}")
    if not (is_share(step) and step > 0):
        raise InputError(f"`step` is {step}, but must be a share above 0, such as 0.1.", ("step",))
    return tornado_from(sensitivity(model, (-step, step), inputs=inputs), of)


def tornado_from(found: Sensitivity, of: str, without: Collection[str] = ()) -> Tornado:
    """`tornado`, for a caller that has solved at the two steps already, and may leave inputs out."""
    moves = found.difference(of)
    swings = np.fmax.reduce(moves, axis=1, initial=0) - np.fmin.reduce(moves, axis=1, initial=0)
    order = [at for at in np.argsort(-swings, kind="stable") if found.names[at] not in without]
    return Tornado(
        of=of,
        step=found.steps[1],
        base=found.base,
        names=tuple(found.names[at] for at in order),
        values=found.values[order],
        ends=found.results.value(of)[order],
        swings=swings[order],
        remarks=found.remarks,
    )


def difference(before: float, after: Array | float) -> Array:
    """`after` less `before`, with rounding taken for no change."""
    moved = np.subtract(after, before)
    return np.where(np.abs(moved) <= UNCHANGED * abs(before), 0.0, moved)


def is_share(value: object) -> bool:
    return isinstance(value, Real) and math.isfinite(value)


def _why_left_out(field: Input, given: Inputs) -> str:
    if not field.used(given):
        return f"`{field.name}` is not in use with these inputs."
    if given[field.name] is None:
        return f"`{field.name}` is not set."
    if given[field.name] == 0:
        return f"`{field.name}` is 0, and any per cent of 0 is 0. Give it a value to see its effect."
    return ""


def refusals(names: tuple[str, ...], steps: Sequence[float], results: Result) -> Iterator[str]:
    """Why each step that has no plan has none."""
    for row, column in np.argwhere(~results.ok):
        step = percent(steps[column], signed=True)
        yield f"No plan with `{names[row]}` at {step}: {results.errors[row, column]}"


@dataclass(frozen=True, repr=False)
class TwoWay(Printable, Analysed):
    """The best plan over a grid of two inputs, around the best plan `base`.

    `results` has a column for each value of the first input in `axes`, and a row for each of the second.

    `remarks` say where a range was changed, and why any cell is empty.

    Each axis is in its input's unit.

    >>> values = {"decay_rate": [0, 0.05], "unit_cost": [90, 100, 110]}
    >>> analysis.two_way(MODELS["promotion"], "decay_rate", "unit_cost", values=values).results.profit.shape
    (3, 2)
    """

    axes: Mapping[str, Array]
    base: Result
    results: Result
    remarks: tuple[str, ...]


def two_way(
    model: Model,
    first: str,
    second: str,
    *,
    values: Mapping[str, ArrayLike] | None = None,
    reach: float = 0.2,
    points: int = 15,
    inputs: Inputs | None = None,
    answers: Inputs | None = None,
) -> TwoWay:
    """Two-way sensitivity analysis: solve at every pair of two inputs' values.

    Args:
        model: One of `MODELS`, or a model of your own.
        first: The input along the columns.
        second: The input along the rows.
        values: The values of either input by name, in its unit.
        reach: For an input with no `values`, how far to go to each side, as a share of its value.
        points: For an input with no `values`, how many to take.
        inputs: Inputs and held decisions by name, each in its own unit.
        answers: A product's answers by which one input follows another, such as `leftover_share`.

    >>> grid = analysis.two_way(MODELS["promotion"], "price", "unit_cost", reach=0.1, points=3)
    >>> grid.axes["unit_cost"].round().tolist()
    [90.0, 100.0, 110.0]
    """
    given, values = model.completed(inputs, (first, second)), values or {}
    if first == second or not set(values) <= {first, second}:
        raise InputError("Name two different inputs, and give `values` only for those.", (first, second))
    if not (isinstance(points, int | np.integer) and 2 <= points <= MOST_POINTS):
        raise InputError(
            f"`points` is {points}, but must be a whole number from 2 to {MOST_POINTS}.", ("points",)
        )
    if not (is_share(reach) and reach > 0):
        raise InputError(f"`reach` is {reach}, but must be a share above 0, such as 0.2.", ("reach",))
    base = solve_one(model, given)
    axes, remarks = {}, []
    for name in (first, second):
        numeric_input(model, name)
        if name in values:
            axes[name] = np.ravel(values[name])
        else:
            axes[name], remark = _around(model, name, given, reach, points)
            remarks += [remark] if remark else []
    results = model.solve(
        **with_changes(model, given, {first: axes[first], second: axes[second][:, None]}, answers)
    )
    if len(errors := results.errors[~results.ok]):
        remarks.append(
            f"{len(errors):,} of {results.ok.size:,} cells have no plan. In the first: {errors[0]}"
        )
    return TwoWay(axes, base, results, tuple(remarks))


def _around(model: Model, name: str, given: Inputs, reach: float, points: int) -> tuple[Array, str]:
    field, value, remark = model.inputs[name], given[name], ""
    if value:
        low, high = value - reach * abs(value), value + reach * abs(value)
    else:
        low, high = usual_range(model, name, given)
        remark = f"`{name}` is {'not set' if value is None else 0}, so it runs over its usual range instead."
    if not (field.valid.holds(low) and field.valid.holds(high)):
        remark = f"The range of `{name}` is cut short, since it must be {field.valid}."
    # An open end is not valid itself, so stop a little inside it.
    inside = 0.5 * (min(high, field.valid.high) - max(low, field.valid.low)) / points
    low = low if field.valid.holds(low) else field.valid.low + inside * field.valid.open_low
    high = high if field.valid.holds(high) else field.valid.high - inside * field.valid.open_high
    if not moves_whole(field, value):
        return np.linspace(low, high, points), remark
    # Even steps, since Plotly is slow to draw an uneven surface.
    low, high = np.floor(low), np.ceil(high)
    spread = np.arange(low, high + 1, np.ceil((high - low) / (points - 1)))
    return spread[field.valid.holds(spread)], remark
