"""How the best plan changes with a per cent change in each input, one at a time."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from ..core.analysed import Analysed
from ..core.declarations import Input, Inputs
from ..core.errors import InputError, joined, listed, unknown_name
from ..core.model import Model
from ..core.printing import Printable
from ..core.result import Result
from ..core.terms.inputs import moves_whole
from ..core.values import Array
from ..core.wording import percent
from .given_facts import doubt_fields, doubted_value, fact_names, with_facts
from .sweeps import solve_one

UNCHANGED = 1e-6
"""A smaller change, in ratio, is the solver's rounding."""
_IS_ZERO = " is 0, and any per cent of 0 is 0. Give it a value to see its effect."


@dataclass(frozen=True, repr=False)
class Sensitivity(Printable, Analysed):
    """`values` and `results` have a row for each input in `names` and a column for each of `steps`.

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
        """How far the profit, or a decision or an outcome, moves from that of `base`."""
        return difference(self.base.value(of), self.results.value(of))

    def change(self, of: str = "profit") -> Array:
        """`difference` as a share of the size of the base's value, and NaN where that is 0."""
        return self.difference(of) / (abs(self.base.value(of)) or np.nan)


@dataclass(frozen=True, repr=False)
class Tornado(Printable, Analysed):
    """`ends` holds `of` with each input in `names` at −`step` and +`step`, the widest swing first.

    `values` are the inputs there. A swing spans both ends and the base, since a peak may lie between.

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
        return {
            "of": self.of,
            "step": self.step,
            "base": self.base,
            "swings": swings,
            "remarks": self.remarks,
        }


def sensitivity(
    model: Model,
    steps: Sequence[float] = (-0.2, -0.1, 0.1, 0.2),
    *,
    inputs: Inputs | None = None,
    todays_price: float | None = None,
) -> Sensitivity:
    """Solve again with each numeric input changed by each of `steps`, which are shares of its value.

    With `todays_price`, a fact moves in place of the coefficient that holds it, as in `risk`.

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
    moved = [doubt_fields(model)[facts.get(each.name, each.name)] for each in moved]
    now = {each.name: doubted_value(model, each.name, given, todays_price) for each in moved}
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
    rows = [with_facts(model, given, {x: row}, todays_price) for x, row in zip(names, values, strict=True)]
    columns = (name for name in given if any(np.ndim(row[name]) for row in rows))
    grid = {name: np.array([np.broadcast_to(row[name], len(steps)) for row in rows]) for name in columns}
    results = model.solve(**{**given, **grid})
    remarks += _refusals(names, steps, results)
    return Sensitivity(base, names, tuple(map(float, steps)), values, results, tuple(remarks))


def tornado(model: Model, step: float = 0.1, *, of: str = "profit", inputs: Inputs | None = None) -> Tornado:
    """Rank the inputs by how far `of` moves when each falls and rises by the share `step`.

    >>> analysis.tornado(MODELS["promotion"]).names[:2]
    ('price', 'unit_cost')
    """
    targets = ("profit", *model.decisions, *model.outcomes)
    if of not in targets:
        raise unknown_name(of, targets, f"the profit, a decision or an outcome of {model.id}")
    if not (is_share(step) and step > 0):
        raise InputError(f"`step` is {step}, but must be a share above 0, such as 0.1.", ("step",))
    return tornado_from(sensitivity(model, (-step, step), inputs=inputs), of)


def tornado_from(found: Sensitivity, of: str) -> Tornado:
    """`tornado`, for a caller that has solved at the two steps already."""
    moves = found.difference(of)
    swings = np.fmax.reduce(moves, axis=1, initial=0) - np.fmin.reduce(moves, axis=1, initial=0)
    order = np.argsort(-swings, kind="stable")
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


def in_fewer_lines(remarks: Sequence[str]) -> list[str]:
    """With one remark for all the inputs that are 0."""
    zeros = [each.removesuffix(_IS_ZERO) for each in remarks if each.endswith(_IS_ZERO)]
    if len(zeros) < 2:
        return list(remarks)
    together = f"{joined(zeros)} are 0, and any per cent of 0 is 0. Give one a value to see its effect."
    return [*(each for each in remarks if not each.endswith(_IS_ZERO)), together]


def _why_left_out(field: Input, given: Inputs) -> str:
    if not field.used(given):
        return f"`{field.name}` is not in use with these inputs."
    if given[field.name] is None:
        return f"`{field.name}` is not set."
    if given[field.name] == 0:
        return f"`{field.name}`{_IS_ZERO}"
    return ""


def _refusals(names: tuple[str, ...], steps: Sequence[float], results: Result) -> Iterator[str]:
    for row, column in np.argwhere(~results.ok):
        step = percent(steps[column], signed=True)
        yield f"No plan with `{names[row]}` at {step}: {results.errors[row, column]}"
