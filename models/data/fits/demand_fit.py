"""The level, spread and shape of demand in one period."""

import math
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import Any, Unpack

import numpy as np
import pandas as pd

from ...core.estimate import Estimate
from ...core.progress import report_progress, stretch_of_progress
from ...core.values import Array
from ...core.wording import number, percent
from ..sales import SalesTable, Shape
from ..tables.cells import quoted
from ..tables.table import Table
from .allowances import about_level, in_words, note_selling_out
from .backtesting import record_backtest
from .demand_level import Demand, demands_of
from .fit import FEW_ROWS, Fit, blank_fit, few_rows, finished, too_few_rows
from .group import Group
from .history import History
from .laws import LEAST_ROWS_FOR_SHAPE, choose_law, count_law, is_low_count
from .level import Line
from .numbering import remedy
from .response import Method, series_of
from .series import Series
from .strays import stray_demand
from .uncertainty import for_draws, reach_of, run_factor, run_freedom

_FIGURES = ("mean", "sd", "distribution", "largest_gap", "recent_mean")


def fit_demand(
    table: Table | SalesTable,
    units: str | Iterable[str] | None = None,
    *,
    by: str | Iterable[str] = (),
    where: str | Iterable[str] = (),
    backtest: int | str | None = None,
    plan_for: str | date | None = None,
    **shape: Unpack[Shape],
) -> list[Fit]:
    """A fit for each group, in units a period. Zeros count as demand unless a filter leaves them out.

    `mean` is that of the whole history. Where demand drifts or has a season, or `plan_for` names a date,
    `recent_mean` is the level to plan on. `backtest` is how many last periods to test it on. "auto" tests
    only such a level, since a steady mean is the naive guess itself.

    >>> from shelflab.models.data import fit_demand, read_table, sample_history
    >>> (fit,) = fit_demand(read_table(sample_history("demand")), "Loaves sold", where="weekday=Monday")
    >>> round(fit.figures["mean"], -1)
    50.0
    """
    method = Method(backtest=backtest, plan_for=plan_for)
    history = History(table, units, by=by, where=where, **shape)
    with stretch_of_progress(0, 0.35):
        begun = [_begin(history, group) for group in history.groups()]
    long_enough = [(fit, group, series) for fit, group, series in begun if len(group) >= 2]
    days = [method.day(group) for _, group, _ in long_enough]
    with stretch_of_progress(0.35, 0.6):
        demands = demands_of([series for _, _, series in long_enough], days)
    to_test, end = [], 0.85 if method.backtest else 1
    for done, ((fit, group, series), demand) in enumerate(zip(long_enough, demands, strict=True)):
        report_progress(0.6 + (end - 0.6) * done / len(demands))
        _report(history, fit, group, series, demand, method)
        if fit.estimate and method.backtest and (method.backtest != "auto" or demand.is_moving):
            to_test.append((fit, group, series))
    with stretch_of_progress(end, 1):
        _test(to_test, method)
    return [finished(fit) for fit, _, _ in begun]


def _begin(history: History, group: Group) -> tuple[Fit, Group, Series]:
    fit = blank_fit("demand", group, _FIGURES)
    fit.points["units"] = group.units
    fit.doubts += stray_demand(fit)
    series = series_of(group, np.zeros((len(group), 0)), plain=history.plain)
    if len(group) < 2:
        fit.doubts.append(too_few_rows(len(group), 2))
    else:
        note_selling_out(fit, series)
    return fit, group, series


def _report(history: History, fit: Fit, group: Group, series: Series, demand: Demand, method: Method) -> None:
    may_count = not history.plain and (group.dates is not None or not group.units.all())
    _describe(fit, series, demand, may_count)
    line = demand.line
    if (
        fit.estimate
        and line
        and (demand.is_moving or (method.day(group) is not None and line.calendar.weekdays))
    ):
        _plan_for_now(fit, demand, line, may_count)
    fit.remarks += about_level(line, group, series, method) if line and method.plan_for else []
    fit.remarks += history.about_zeros(group)
    if series.days is None and (moved := _about_halves(demand.units)):
        if group.counter:
            fit.doubts.append(f"{moved} {remedy(group.counter)}")
        else:
            fit.remarks.append(f"{moved} If it has moved for good, fit only the recent rows.")
    may_differ = series.days is None or (line and line.calendar.weekdays and not method.plan_for)
    if group.weekdays is not None and may_differ:
        fit.remarks += _about_weekdays(demand.units, group.weekdays)


def _describe(fit: Fit, series: Series, demand: Demand, may_count: bool) -> None:
    units, rows = demand.units, len(demand.units)
    mean, sd = float(units.mean()), float(units.std(ddof=1))
    fit.figures.update(mean=mean, sd=sd)
    fit.doubts += few_rows(fit)
    if mean < 1e-15:
        fit.doubts.append("Every row has zero sales, so there is no demand to plan for.")
        return
    if sd <= 1e-12 * mean:
        fit.doubts.append("Sales never vary. They may show what was stocked, not what was wanted.")
        fit.estimate = Estimate(kind="demand", values={"mean": mean, "sd": 0.0, "distribution": "gamma"})
        return
    # How each row pulls on ln mean and ln sd. Their covariance needs no assumed distribution.
    pulls = np.array([units / mean, ((units - mean) / sd) ** 2 / 2])
    pulls -= pulls.mean(axis=1, keepdims=True)
    factors, freedom = demand.inflation, rows - 1.0
    if series.days is not None:
        runs = np.array([demand.runs, run_factor(pulls[1])])
        factors, freedom = factors * runs, min(float(run_freedom(rows, demand.runs)), freedom)
    pulls *= np.sqrt(factors)[:, None]
    covariance, reach = pulls @ pulls.T / (rows * (rows - 1)), reach_of(max(int(freedom), 1))
    # Sales that take two values alike pull evenly on the spread, which still is not certain.
    covariance[1, 1] = max(covariance[1, 1], 1 / (2 * rows * (rows - 1)))
    margins = reach * np.sqrt(covariance.diagonal())
    fit.intervals["mean"] = max(mean * float(1 - margins[0]), 0), mean * float(1 + margins[0])
    counted = count_law(mean, sd, rows) if may_count and is_low_count(series.units, mean) else None
    if rows >= LEAST_ROWS_FOR_SHAPE:
        fit.intervals["sd"] = sd * math.exp(-min(margins[1], 40)), sd * math.exp(min(margins[1], 40))
        choose_law(fit, units, mean, sd, counted or demand.law)
    fit.estimate = Estimate(
        kind="demand",
        values={"mean": mean, "sd": sd, "distribution": fit.figures["distribution"] or counted or "gamma"},
        uncertain=("mean", "sd"),
        logged=("mean", "sd"),
        covariance=for_draws(covariance, reach),
    )


def _plan_for_now(fit: Fit, demand: Demand, line: Line, may_count: bool) -> None:
    """Hand over the level now, and the spread about it, in place of the whole history's."""
    assert fit.estimate
    now, variance = math.exp(line.level), float(line.covariance[0, 0])
    margin = math.exp(min(line.reach * math.sqrt(variance), 40))
    fit.figures["recent_mean"], fit.intervals["recent_mean"] = now, (now / margin, now * margin)
    fit.allowed_for = line.calendar.parts + fit.allowed_for
    sd = now * line.spread(demand.units, now)
    law = count_law(now, sd, fit.rows_used) if may_count and is_low_count(fit.points["units"], now) else None
    if fit.estimate.uncertain:
        ((of_level,),), of_sd = for_draws(np.array([[variance]]), line.reach), fit.estimate.covariance[1][1]
        fit.estimate = replace(
            fit.estimate,
            values={"mean": now, "sd": max(sd, 1e-9 * now), "distribution": law or "gamma"},
            covariance=((of_level, of_level), (of_level, of_level + of_sd)),
        )
    if demand.is_moving:
        parts = [part for part in line.calendar.parts if part in ("season", "trend", "drift")]
        fit.doubts.append(
            f"Demand is not steady: it shows {in_words(parts)}, between {number(line.typical.min())} and "
            f"{number(line.typical.max())}. It averaged {number(fit.figures['mean'])} over the whole history, "
            f"and a plan will use the recent level of {number(now)}."
        )


def _test(begun: list[tuple[Fit, Group, Series]], method: Method) -> None:
    seen = [series.only(slice(-method.held_out(group))) for _, group, series in begun]
    long_enough = [each for each in seen if len(each.units) > 1]
    demands = iter(demands_of(long_enough, [None] * len(long_enough)))
    for (fit, group, series), before in zip(begun, seen, strict=True):
        line = next(demands).line if len(before.units) > 1 else None
        later = series.only(slice(len(before.units), None))
        record_backtest(fit, group, line.mean_at(later.causes, later.days) if line else None, method)


def _about_halves(demand: Array) -> str | None:
    if len(demand) < 2 * FEW_ROWS:
        return None
    first, second = np.array_split(demand, 2)
    chance = math.sqrt(first.var() / len(first) + second.var() / len(second))
    if abs(first.mean() - second.mean()) <= max(0.25 * demand.mean(), 4 * chance):
        return None
    return (
        f"Demand averages {number(first.mean())} in the first half of the rows and "
        f"{number(second.mean())} in the second."
    )


def _about_weekdays(demand: Array, weekdays: Any) -> list[str]:
    codes, names = pd.factorize(weekdays)
    counts = np.bincount(codes)
    if (counts >= 5).sum() < 2:
        return []
    means, mean = np.bincount(codes, demand) / counts, demand.mean()
    day = np.where(counts >= 5, means, 0).argmax()
    if means[day] - mean <= max(0.1 * mean, 3 * demand.std() / math.sqrt(counts[day])):
        return []
    sold_out = (demand[codes == day] > mean).mean()
    return [
        f"Demand depends on the weekday. On {quoted(names[day])} it averages "
        f"{number(means[day])}, and an order of the overall mean, {number(mean)}, would "
        f"sell out on {percent(sold_out)} of those days. Fit each weekday by itself."
    ]
