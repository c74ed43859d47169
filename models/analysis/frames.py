"""The columns of each result's `to_frame()`."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..core.printing import Columns, columns_of
from ..core.result import Result
from .break_evens import BreakEven
from .goals import Goal
from .papers import CheckedTable
from .plans import Alternative, Alternatives, AlternativesByRegion, PlanComparison
from .risks import Risk
from .sensitivities import Sensitivity, Tornado, TwoWay
from .surfaces import Surface
from .sweeps import Sweep
from .teaching import Attempt, Finding


def _plan(result: Result) -> dict[str, Any]:
    return {**result.decisions, "profit": result.profit, **result.outcomes}


def _plans(result: Result) -> dict[str, Any]:
    return {**_plan(result), "error": result.errors}


def _stacked(rows: Iterable[Mapping[str, Any]]) -> Columns:
    rows = list(rows)
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: [row.get(name, np.nan) for row in rows] for name in names}


@columns_of.register
def _result(result: Result) -> Columns:
    lines = {f"breakdown_{name}": x for name, x in result.breakdown.items()}
    return {**result.inputs, **_plan(result), **lines, "error": result.errors}


@columns_of.register
def _surface(surface: Surface) -> Columns:
    return {
        **dict(zip(surface.axes, np.meshgrid(*surface.axes.values()), strict=True)),
        "profit": surface.profit,
    }


@columns_of.register
def _sweep(sweep: Sweep) -> Columns:
    found = sweep.replanned
    return {
        sweep.name: sweep.values,
        **_plan(found),
        "profit_decisions_fixed": sweep.kept,
        "error": found.errors,
    }


@columns_of.register
def _two_way(grid: TwoWay) -> Columns:
    return {**dict(zip(grid.axes, np.meshgrid(*grid.axes.values()), strict=True)), **_plans(grid.results)}


@columns_of.register
def _sensitivity(table: Sensitivity) -> Columns:
    steps = {"input": np.array(table.names)[:, None], "step": table.steps, "value": table.values}
    return {**steps, **_plan(table.results), "profit_change": table.change(), "error": table.results.errors}


@columns_of.register
def _tornado(tornado: Tornado) -> Columns:
    (low, high), (at_low, at_high), of = tornado.values.T, tornado.ends.T, tornado.of
    ends = {f"{of}_at_low": at_low, f"{of}_at_high": at_high}
    return {"input": tornado.names, "low": low, "high": high, **ends, "swing": tornado.swings}


@columns_of.register
def _goal(goal: Goal) -> Columns:
    return {goal.name: goal.values, goal.measure.name: goal.profit}


@columns_of.register
def _break_even(needs: BreakEven) -> Columns:
    return {name: getattr(needs, name) for name in ("change", "units", "elasticity", "verdict")}


@columns_of.register
def _risk(risk: Risk) -> Columns:
    draws = {name: getattr(risk, name) for name in ("profit", "gain", "current_profit")}
    return {name: x for name, x in draws.items() if x is not None}


@columns_of.register
def _comparison(both: PlanComparison) -> Columns:
    best = _plan(both.best)
    return {"plan": np.array(["current", "best"]).reshape(2, *[1] * np.ndim(both.gain))} | {
        name: np.stack(np.broadcast_arrays(x, best[name], both.gain)[:2])
        for name, x in _plan(both.current).items()
    }


@columns_of.register
def _attempt(attempt: Attempt) -> Columns:
    marks = {name: getattr(attempt, name) for name in ("shortfall", "share", "solved", "points")}
    return {**_plan(attempt.result), **marks}


@columns_of.register
def _finding(finding: Finding) -> Columns:
    moves, plans = finding.step.moves, {"before": finding.before, "after": finding.after}
    return _stacked({"plan": name, moves: plan.inputs[moves], **_plan(plan)} for name, plan in plans.items())


@columns_of.register
def _alternative(other: Alternative) -> Columns:
    plan = _plan(other.result) if other.result else {}
    return {"label": other.label, "gain": other.gain, **plan, "error": other.error}


@columns_of.register
def _alternatives(others: Alternatives) -> Columns:
    return _stacked(map(_alternative, others))


@columns_of.register
def _by_region(others: AlternativesByRegion) -> Columns:
    return _stacked({"region": number, **_alternative(each)} for number, each in others.items())


@columns_of.register
def _checked(checked: CheckedTable) -> Columns:
    rows = []
    for each in checked.rows:
        cells: dict[str, Any] = {"row": each.row.label}
        for column, printed, found in zip(each.columns, each.row.printed, each.computed, strict=True):
            cells[f"{column.heading}_printed"] = np.nan if printed is None else printed
            cells[f"{column.heading}_computed"] = found
        cells |= {"printed_plan_profit": each.printed_plan_profit, "best_profit": each.best_profit}
        rows.append({**cells, **each.workings, "verdict": each.verdict, "reason": each.reason})
    return _stacked(rows)
