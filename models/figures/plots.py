"""The figure of each result's `plot()`: the dashboard's own, where it has one."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..analysis.break_evens import CHANGE, BreakEven, needed
from ..analysis.goals import Goal, goal_picture
from ..analysis.papers import CheckedTable
from ..analysis.plans import Alternative, Alternatives, AlternativesByRegion, PlanComparison
from ..analysis.risks import Risk, risk_picture
from ..analysis.sensitivities import Sensitivity, Tornado, TwoWay, uncertain_fields
from ..analysis.surfaces import Surface, surface_around
from ..analysis.sweeps import Sweep
from ..analysis.teaching import Attempt, Finding, finding_picture
from ..analysis.why import waterfall
from ..catalog import MODELS
from ..core.declarations import PROFIT, Array, Quantity, breakdown_line
from ..core.errors import InputError, unknown_name
from ..core.model import Model
from ..core.presentation import Bar, Line, Mark, Picture
from ..core.printing import figure_of
from ..core.result import Result
from ..core.units import PERCENT
from ..core.wording import Wording
from .pictures import bars_figure, picture_figure, tornado_figure
from .style import BLUE, ORANGE, SERIES, Figure, figure, literal
from .surfaces import surface_figure
from .sweeps import sweep_figure
from .two_ways import grid_figure, two_way_figure

_STEP = Quantity("step", "Change in the input", PERCENT)
_NEEDED = Quantity("units", "Change in units sold that keeps the margin", PERCENT)
_GAIN = breakdown_line("gain", "Gain of the best plan")


def _setting(result: Result, currency: str, time_unit: str) -> tuple[Model, Wording]:
    if not (result.problem or result.model in MODELS):
        raise InputError("A pickled result lacks its model. Solve it again to plot it.")
    return (result.problem or MODELS[result.model]), Wording(currency, time_unit, result.basis)


def _target(model: Model, of: str) -> Quantity:
    if of not in model.quantities:
        raise unknown_name(of, model.quantities, f"a figure of {model.id}")
    return model.quantities[of]


@figure_of.register
def _result(result: Result, *units: str, of: str = "profit") -> Figure:
    """One plan is a waterfall. Arrays are a curve or a map, over the inputs or decisions that run along them."""
    model, wording = _setting(result, *units)
    if not np.ndim(result.profit):
        return picture_figure(waterfall(model, result), wording)
    target, axes = _target(model, of), _axes(model, result)
    heights = np.squeeze(result.value(of))
    if len(axes) == 2:
        return grid_figure(axes[::-1], target, heights, wording, {}, flat=True)
    ((along, x),) = axes
    return picture_figure(Picture("", along, target, (Line(target.label, x, heights),)), wording)


def _axes(model: Model, result: Result) -> list[tuple[Quantity, Array]]:
    """For each dimension of the arrays, the first figure that changes along it alone."""
    shape = np.shape(result.profit)
    sides = [side for side, size in enumerate(shape) if size > 1]
    spend = [model.promotion.spend] if model.promotion else []
    found: dict[int, tuple[Quantity, Array]] = {}
    for name in (*model.inputs, "price", *spend, *model.decisions):
        if name not in model.quantities or np.shape(values := result.value(name)) != shape:
            continue
        for side in sides:
            rows = np.moveaxis(values, side, 0).reshape(shape[side], -1)
            low, high = np.fmin.reduce(rows, axis=1), np.fmax.reduce(rows, axis=1)
            if np.allclose(low, high, rtol=1e-6, atol=0, equal_nan=True) and len(set(low[low == low])) > 1:
                found.setdefault(side, (model.quantities[name], low))
    if not 1 <= len(sides) == len(found) <= 2:
        raise InputError("A figure needs one or two inputs that each change along one axis of the arrays. Use `to_frame()` for other shapes.")  # fmt: skip
    return [found[side] for side in sides]


@figure_of.register
def _surface(surface: Surface, *units: str, flat: bool = False) -> Figure:
    model, wording = _setting(surface.best, *units)
    return surface_figure(model, surface, wording, flat=flat)


@figure_of.register
def _sweep(sweep: Sweep, *units: str) -> Figure:
    model, wording = _setting(sweep.base, *units)
    return sweep_figure(model, sweep, wording)


@figure_of.register
def _two_way(grid: TwoWay, *units: str, of: str = "profit", flat: bool = False) -> Figure:
    model, wording = _setting(grid.base, *units)
    return two_way_figure(model, grid, _target(model, of).name, wording, flat=flat)


@figure_of.register
def _tornado(tornado: Tornado, *units: str) -> Figure:
    model, wording = _setting(tornado.base, *units)
    return tornado_figure(model, tornado, wording)


@figure_of.register
def _sensitivity(table: Sensitivity, *units: str, of: str = "profit") -> Figure:
    """A spider plot: a line through the steps of each input that has an effect."""
    model, wording = _setting(table.base, *units)
    target, steps = _target(model, of), np.append(table.steps, 0)
    order, fields, now = np.argsort(steps), uncertain_fields(model), table.base.value(of)
    lines = tuple(
        Line(fields[name].label, steps[order], now + np.append(moves, 0)[order], dashed=at >= len(SERIES))
        for at, (name, moves) in enumerate(zip(table.names, table.difference(of), strict=True))
        if np.nan_to_num(moves).any()
    )
    return picture_figure(Picture("", _STEP, target, lines), wording)


@figure_of.register
def _goal(goal: Goal, currency: str, time_unit: str) -> Figure:
    return picture_figure(goal_picture(goal), Wording(currency, time_unit, goal.basis))


@figure_of.register
def _break_even(needs: BreakEven, currency: str, time_unit: str) -> Figure:
    marks = (Mark("Your change", needs.change, needs.units),) if np.isfinite(needs.units) else ()
    ends = [-0.6 * needs.margin, 0.6 * needs.margin, *(mark.x for mark in marks)]
    changes = np.linspace(min(ends), max(ends), 61)
    line = Line("Break-even", changes, needed(1, 1 - needs.margin, changes)[0])
    return picture_figure(Picture("", CHANGE, _NEEDED, (line,), marks=marks), Wording(currency, time_unit))


@figure_of.register
def _risk(risk: Risk, *units: str) -> Figure:
    return picture_figure(risk_picture(risk), _setting(risk.plan, *units)[1])


@figure_of.register
def _comparison(both: PlanComparison, *units: str, flat: bool = True) -> Figure:
    if np.ndim(both.gain):
        raise InputError("A figure shows one plan beside the best, and not arrays. Use `to_frame()`.")
    model, wording = _setting(both.best, *units)
    surface = surface_around(model, both.best, include=[both.current.decisions])
    return surface_figure(model, surface, wording, flat=flat, plans={"Your plan": [both.current]})


@figure_of.register
def _attempt(attempt: Attempt, *units: str) -> Figure:
    profit = attempt.result.profit
    bars = [
        Bar("Your plan", profit, total=True),
        Bar("Shortfall", attempt.shortfall),
        Bar("Best plan", profit + attempt.shortfall, total=True),
    ]
    return bars_figure(bars, PROFIT, _setting(attempt.result, *units)[1])


@figure_of.register
def _finding(finding: Finding, *units: str) -> Figure:
    model, wording = _setting(finding.before, *units)
    return picture_figure(finding_picture(model, finding), wording)


@figure_of.register
def _alternatives(others: Alternative | Alternatives | AlternativesByRegion, *units: str) -> Figure:
    """A bar for each that has a plan."""
    label = "Over no {}" if isinstance(others, Alternatives) else "{}"
    every = others.values() if isinstance(others, dict) else others if isinstance(others, tuple) else [others]
    if not (solved := [(each, each.result) for each in every if each.result]):
        raise InputError("There is no alternative plan to show.")
    bars = [Bar(label.format(each.label), each.gain, total=True) for each, _ in solved]
    return bars_figure(bars, _GAIN, _setting(solved[0][1], *units)[1])


@figure_of.register
def _checked(checked: CheckedTable, *units: str, of: str | None = None) -> Figure:
    """One printed column, by default the last, beside what is computed for each row."""
    columns = {column.name: at for at, column in enumerate(checked.table.columns)}
    if (of := of or list(columns)[-1]) not in columns:
        raise unknown_name(of, columns, "a column of this table")
    at, labels = columns[of], [literal(each.row.label) for each in checked.rows]
    series: Mapping[str, tuple[Sequence[Any], str, str]] = {
        "Printed": ([each.row.printed[at] for each in checked.rows], ORANGE, "circle-open"),
        "Computed": ([each.computed[at] for each in checked.rows], BLUE, "x-thin-open"),
    }
    traces = [
        {"type": "scatter", "mode": "markers", "name": name, "x": x, "y": labels, "marker": {"color": colour, "symbol": symbol, "size": 11}}
        for name, (x, colour, symbol) in series.items()
    ]  # fmt: skip
    title = f"Change in {of} (%)" if checked.table.columns[at].change else of
    return figure(
        traces, xaxis={"title": {"text": title}}, yaxis={"type": "category", "autorange": "reversed"}
    )
