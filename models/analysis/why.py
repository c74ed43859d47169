"""Why a decision is where it is: a worked solution, the two sides of its trade-off, and their picture."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..core.declarations import PROFIT, Quantity
from ..core.model import Model
from ..core.presentation import Band, Bar, Formula, Line, Mark, Picture, Working, bar_chart
from ..core.result import Result
from ..core.units import PERCENT, UNITS_ON_BASIS
from ..core.wording import Wording, number
from .margins import Axis, Change, Condition, Margin

GAIN, COST = "Marginal gain", "Marginal cost"

_CONCLUSIONS: Mapping[Condition, str] = {
    "balanced": "Marginal gain equals marginal cost, so no small change of {name} pays.",
    "peak": "The step up to {value} gains at least what it costs, and the next step does not. So {name} stops there.",
    "highest": "The step up to {value} gains at least what it costs, and {name} cannot be higher{because}.",
    "lowest": "The step up from {value} gains no more than it costs, and {name} cannot be lower{because}.",
    "fixed": "{name} cannot change{because}.",
    "rise pays": "Marginal gain is above marginal cost, so a higher {name} earns more.",
    "fall pays": "Marginal cost is above marginal gain, so a lower {name} earns more.",
    "no effect": "A small change of {name} does not change the profit.",
}


@dataclass(frozen=True)
class Explanation:
    """`table` has a column for each change, by heading. Each maps the lines, `GAIN` and `COST` to amounts."""

    formulas: tuple[Formula, ...]
    remark: str
    table: Mapping[str, Mapping[str, float]]
    conclusion: str
    pictures: tuple[Picture, ...]


def open_decisions(model: Model, plan: Result, best: Result, held: Collection[str] = ()) -> list[Axis]:
    """The decisions that can move and that matter, with the one that has a worked solution first."""
    axes = sorted(
        (Axis(model, plan, name, best, held) for name in model.decisions), key=lambda x: not x.worked
    )
    return [axis for axis in axes if axis.margin().condition not in ("fixed", "no effect")] or axes[:1]


def explain(axis: Axis, wording: Wording, at: float | None = None) -> Explanation:
    """The explanation at the axis's plan, or with its decision moved to `at`. The curves stay the same."""
    here = axis if at is None else axis.moved_to(at)
    margin, working = here.margin(), Working()
    if axis.worked:
        with np.errstate(all="ignore"):
            working = axis.worked.working(here.plan, axis.scored(axis.values), wording)
    pictures = (*working.pictures, *([_crossing(axis, here.value, wording)] if working.crossing else []))
    if not working.crossing:
        pictures = tuple(_with_limits(axis, each) for each in pictures)
    conclusion = _conclusion(here, margin, wording)
    if at is not None:
        gain = here.plan.profit - axis.plan.profit
        than = f"{wording.amount(abs(gain), PROFIT.unit)} {'more' if gain > 0 else 'less'} than the plan"
        conclusion = f"At {written(axis, at, wording)} you earn {than}. {conclusion}"
    return Explanation(working.formulas, working.remark, _table(here, margin, wording), conclusion, pictures)


def written(axis: Axis, value: float, wording: Wording) -> str:
    """A value of the decision, with the digits that tell it from its neighbours."""
    digits = int(np.clip(np.floor(np.log10(max(abs(value) / axis.unit, 1))) + 2, 4, 9))
    if axis.decision.unit == PERCENT:
        return f"{number(100 * value, digits - 1)}%"
    return wording.bare(value, axis.decision.unit, digits)


def _rise(axis: Axis, wording: Wording) -> str:
    if axis.decision.unit == PERCENT:
        return f"{number(100 * axis.unit)} percentage point{'' if axis.unit == 0.01 else 's'}"
    return wording.amount(axis.unit, axis.decision.unit).removesuffix("×")


def _table(axis: Axis, margin: Margin, wording: Wording) -> dict[str, dict[str, float]]:
    def heading(change: Change) -> str:
        if margin.smooth:
            return f"For a rise of {_rise(axis, wording)}"
        return f"From {written(axis, change.start, wording)} to {written(axis, change.end, wording)}"

    felt = dict.fromkeys(
        label
        for change in margin.changes
        for label, x in change.lines.items()
        if abs(x) > 1e-4 * (change.gain + change.cost)
    )
    columns = {}
    for change in margin.changes:
        lines, gain, cost = {label: change.lines[label] for label in felt}, change.gain, change.cost
        if margin.condition == "balanced":  # What is left is the solver's tolerance, which must not show.
            lines, cost = {label: x if x > 0 else x * gain / cost for label, x in lines.items()}, gain
        columns[heading(change)] = {**lines, GAIN: float(gain), COST: float(cost)}
    return columns


def _conclusion(axis: Axis, margin: Margin, wording: Wording) -> str:
    text = _CONCLUSIONS[margin.condition].format(
        name=f"`{axis.name}`",
        value=written(axis, axis.value, wording),
        because=f", because of `{margin.limit}`" if margin.limit else "",
    )
    return axis.model.in_words(text)


def _crossing(axis: Axis, at: float, wording: Wording) -> Picture:
    curves = axis.curves()
    middle = (curves.start + curves.end) / 2
    sides = np.array([curves.gain, curves.cost])
    # Far from the plan one side can explode, which would flatten the crossing.
    near = sides[:, np.argsort(np.abs(middle - axis.value))[: max(len(middle) // 5, 3)]]
    sides[sides > 4 * (np.fmax.reduce(near, axis=None, initial=0) or np.inf)] = np.nan
    picture = Picture(
        f"Gain and cost of a rise of {_rise(axis, wording)}",
        axis.decision,
        Quantity("change", "Gain or cost", PROFIT.unit),
        (Line(GAIN, middle, sides[0]), Line(COST, middle, sides[1], dashed=True)),
        marks=(Mark(written(axis, at, wording), at),),
    )
    return _with_limits(axis, picture)


def _with_limits(axis: Axis, picture: Picture) -> Picture:
    """With a band over each end of the range that a limit rules out."""
    allowed = np.flatnonzero([limit is None for limit in axis.limits(axis.values)])
    if not len(allowed):
        return picture
    x = axis.scored(axis.values).value(picture.x.name)
    low, high = picture.lines[0].x[[0, -1]]
    ends = ((low, x[allowed[0]], allowed[0] > 0), (x[allowed[-1]], high, allowed[-1] < len(x) - 1))
    spans = [(a, b) for a, b, is_barred in ends if is_barred]
    wide = 0.35 * (high - low)
    bands = (Band("Not allowed" if b - a > wide else "Limit", "x", a, b) for a, b in spans if a < b)
    # A mark's label would run into that of a band which starts just after it.
    crowded = [a - 0.15 * (high - low) for a, _ in spans if a > low]
    marks = (replace(mark, label="") if crowded and mark.x > crowded[0] else mark for mark in picture.marks)
    return replace(picture, bands=tuple(bands), marks=tuple(marks))


def waterfall(model: Model, plan: Result) -> Picture:
    lines = (Bar(model.breakdown[name].label, amount) for name, amount in plan.breakdown.items() if amount)
    return bar_chart("From revenue to profit", PROFIT, (*lines, Bar(PROFIT.label, plan.profit, total=True)))


def flows(model: Model, plan: Result) -> Picture:
    names = (name for name in model.presentation.flows if name not in model.idle(plan.inputs))
    bars = (Bar(model.outcomes[name].label, plan.outcomes[name], total=True) for name in names)
    return bar_chart("Where the units go", Quantity("units", "Quantity", UNITS_ON_BASIS), bars)
