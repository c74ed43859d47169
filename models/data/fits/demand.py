"""The level, spread and shape of demand in one period."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from ...core.declarations import Array, Mask
from ...core.distributions import COUNT_DISTRIBUTIONS
from ...core.progress import stretch_of_progress
from ..sales.choices import Shape
from ..sales.table import SalesTable
from ..tables.table import Table
from .backtest import earlier_stacks, forecast, held_out, periods_apart, record_backtests
from .censoring import can_impute, impute_demand, with_demand
from .diagnostics import check_halves, check_large_sales, check_selling_out, check_weekdays, note_calendar
from .distributions import (
    choose_distribution,
    count_distributions,
    count_gaps,
    distribution_name,
    is_low_count,
)
from .fit import Fit
from .regression import critical_values, hac_degrees_of_freedom, hac_factor, log_interval
from .regressors import control_columns
from .response import Options, Response, calendars_of, respond
from .results import TABLE_SHARE, Method, Results, as_said, as_sales
from .stacks import Stack, batches, inner, stack_of

_FIGURES = ("mean", "sd", "distribution", "largest_gap", "recent_mean", "price")
_LEAST_ROWS_FOR_SHAPE = 8
_MATERIAL = 0.1
"""A level that swings by less than this share of the mean, and ends nearer to it, counts as steady."""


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
    """The mean, standard deviation and distribution of each group's demand, in units per period.

    Zeros count as demand unless a filter leaves them out, and periods that sold out are censored. `mean` is that of
    the whole history. Where demand drifts or has a season, or with controls, or if `plan_for` names a date,
    `recent_mean` is the level to plan on. `price` is the regular price, if the file shows one.

    Args:
        table: An export as it was read, or its sales table.
        units: The column of units sold, or several columns.
        by: The columns that split the rows into groups, such as the product's.
        where: Conditions that a row must meet, such as "Store=North".
        backtest: How many last periods to test on. "auto" tests only a level that moves, since a steady mean is the
            naive guess itself.
        plan_for: The date whose level of demand is wanted. By default it is now.
        shape: How lines become periods: `date`, `period`, `store` and the rest of `Shape`.

    >>> from shelflab.models.data import fit_demand, read_table, sample_history
    >>> (fit,) = fit_demand(read_table(sample_history("demand")), "Loaves sold", where="weekday=Monday")
    >>> round(fit.figures["mean"], -1)
    50.0
    """
    method = Method(backtest=backtest, plan_for=plan_for)
    sales = as_sales(table, units=units, by=by, where=where, **shape)
    results, apart = Results(sales, "demand", _FIGURES), periods_apart(sales, method)
    results.figures.update(distribution=np.full(len(sales), None), price=sales.regular_price)
    with stretch_of_progress(TABLE_SHARE, 0.97):
        for groups in batches(sales, apart):
            stack = stack_of(sales, groups, ["price", "is_priced", "promo", "starts"], apart)
            stack = replace(
                stack, controls=control_columns(stack, stack.controls), unused=stack.unused[:, :0]
            )
            results.count_periods(stack)
            check_large_sales(results.sayer(groups), stack)
            if stack := stack.take(stack.sizes >= 2):
                _fit(results, stack, method)
    results.sayer(np.arange(len(sales)))(
        "too_few_rows", results.rows_used < 2, rows=results.rows_used, least=2
    )
    return results.fits(partial(_points, sales))


def _points(sales: SalesTable, group: int) -> dict[str, Array]:
    periods = sales.filled(np.array([group]))
    return {"row": periods.row_numbers.astype(float), "units": periods.units}


def _fit(results: Results, sold: Stack, method: Method) -> None:
    sales, say, is_empty = results.sales, results.sayer(sold.groups), sold.mean(sold.units) < 1e-15
    check_selling_out(say, sold)
    results.warn_of_few_rows(sold.groups)
    say("no_demand", is_empty)
    for name in ("mean", "sd"):
        results.give(name, sold.groups, is_empty, np.zeros(len(sold)))
    if not (sold := sold.take(~is_empty)):
        return
    options = Options(method.day(sales), has_zeros=True, is_cautious=True, pay_days=sales.is_dated)
    say, (stack, distributions, inflation) = results.sayer(sold.groups), imputed(sold)
    response = respond(stack, options)
    is_moving = _describe(results, sold, stack, response, distributions, inflation, options.day)
    calendars = response.curves.calendars
    results.allow_for(sold.groups, {"selling out": can_impute(sold)})
    if method.plan_for:
        note_calendar(results, stack.groups, calendars, method)
    for group in stack.groups.tolist():
        results.notes[group] += as_said(sales.about_zeros(group))
    if stack.days is None:
        check_halves(say, stack, sales.counter)
    may_differ = (calendars.parts["weekday"] & (not method.plan_for)) | (stack.days is None)
    if stack.weekdays is not None and may_differ.any():
        check_weekdays(results.sayer(stack.groups[may_differ]), stack.take(may_differ))
    if method.backtest and (tested := sold.take(is_moving | (method.backtest != "auto"))):
        untested, periods = np.ones(len(tested), dtype=bool), held_out(tested.sizes, sales.period, method)
        for earlier in earlier_stacks(tested, sales.period, method):
            before = respond(imputed(earlier)[0], replace(options, day=None))
            record_backtests(results, forecast(earlier, before), before.curves.slopes.values)
            untested &= ~np.isin(tested.groups, earlier.groups)
        results.sayer(tested.groups)("too_short_to_test", untested, periods=periods)


def imputed(stack: Stack) -> tuple[Stack, NDArray[Any], Array]:
    """The stack with demand in place of sales where it sold out, any distribution that this showed, and how many
    times less sure the mean and the spread are for it."""
    known, inflation = np.full(len(stack), None), np.ones((len(stack), 2))
    if not (which := can_impute(stack)).any():
        return stack, known, inflation
    some = stack.take(which)
    calendars = calendars_of(some, np.ones(len(some), dtype=bool), is_cautious=True)
    is_low = is_low_count(some, some.mean(some.units))
    distributions = [["negative_binomial"] if low else ["gamma", "normal", "lognormal"] for low in is_low]
    demand, chosen, inflation[which] = impute_demand(some, calendars, distributions)
    known[which] = np.where(
        calendars.active.any(axis=1) | is_low, np.array(None), np.array(chosen, dtype=object)
    )
    return with_demand(stack, which, demand, inflation[which, 0]), known, inflation


def _describe(
    results: Results,
    sold: Stack,
    stack: Stack,
    response: Response,
    distributions: NDArray[Any],
    inflation: Array,
    day: float | None,
) -> Mask:
    """Give the figures and the estimates, and return whether a season or a drift is both clear and large."""
    sales, groups, say, rows = results.sales, stack.groups, results.sayer(stack.groups), stack.sizes
    level, calendars, typical = response.curves.level, response.curves.calendars, response.means.typical
    mean, sd, now = stack.mean(stack.units), stack.sd(stack.units, 1), np.exp(np.minimum(level.value, 100))
    swing = np.maximum(stack.sd(typical) if day is None else 0, np.abs(now - mean))
    is_moving, varies = calendars.moves & (swing > _MATERIAL * mean), sd > 1e-12 * mean
    say("steady_sales", ~varies)
    covariance, critical = _covariance(stack, response, is_moving, inflation)
    margins, has_shape = critical * np.sqrt(covariance[:, 0, 0]), varies & (rows >= _LEAST_ROWS_FOR_SHAPE)
    interval = np.maximum(mean[:, None] * (1 + np.outer(margins, [-1, 1])), 0)
    results.give("mean", groups, True, mean, np.where(varies[:, None], interval, np.nan))
    interval = log_interval(sd, covariance[:, 1, 1], critical)
    results.give("sd", groups, True, sd, np.where(has_shape[:, None], interval, np.nan))
    may_count = (sales.is_dated | (sold.selling < rows)) & (not sales.plain) & varies
    counted = count_distributions(may_count & is_low_count(sold, mean), mean, sd, rows)
    distributions = _choose_distributions(
        results, stack, has_shape, np.where(counted.astype(bool), counted, distributions)
    )

    # Where the level moves, a plan takes the level now and the spread about it, in place of the whole history's.
    has_cycles = calendars.parts["weekday"] | calendars.parts["pay day"]
    is_recent = is_moving | (has_cycles & (day is not None)) | bool(sales.controls)
    own_critical = response.curves.slopes.critical
    results.give("recent_mean", groups, is_recent, now, log_interval(now, level.variance, own_critical))
    parts = calendars.parts | {sales.other_columns[key]: is_recent for key in sales.controls}
    results.allow_for(groups, {name: has & is_recent for name, has in parts.items()})
    say(
        "moving_demand",
        is_moving,
        parts=lambda at: [name for name in ("season", "trend", "drift") if parts[name][at]],
        low=lambda at: float(typical[at, stack.used[at]].min()),
        high=typical.max(axis=1),
        mean=mean,
        now=now,
    )
    is_recent &= varies
    spread = np.maximum(level.spread(now), 1e-9) * now
    distributions = np.where(
        is_recent, count_distributions(may_count & is_low_count(sold, now), now, spread, rows), distributions
    )
    recent = (level.variance * (own_critical / critical) ** 2)[:, None, None] + covariance * [[0, 0], [0, 1]]
    covariance = np.where(
        varies[:, None, None], np.where(is_recent[:, None, None], recent, covariance), np.nan
    )
    values = {"mean": np.where(is_recent, now, mean), "sd": np.where(is_recent, spread, sd * varies)}
    values |= {
        "distribution": np.where(distributions.astype(bool), distributions, "gamma"),
        "price": sales.regular_price[groups],
    }
    results.estimate(groups, np.ones(len(groups), dtype=bool), values, ("mean", "sd"), covariance, critical)
    return is_moving


def _covariance(stack: Stack, response: Response, is_moving: Mask, inflation: Array) -> tuple[Array, Array]:
    """Of ln mean and ln sd, from how each period pulls on them, which needs no assumed distribution. With it
    comes the critical value."""
    units, rows, mean = stack.units, stack.sizes, stack.mean(stack.units)[:, None]
    sd = np.maximum(stack.sd(units, 1)[:, None], 1e-12 * mean)
    influence = stack.centred(np.stack([units / mean, ((units - mean) / sd) ** 2 / 2], axis=1))
    degrees_of_freedom = rows.astype(float) - 1
    if stack.days is not None:
        # Weekdays come round in turn, and make the mean no less sure. A season or drift too faint to plan on does.
        fitted, typical = response.means.fitted, np.maximum(response.means.typical, 1e-200)
        misses = stack.centred(units - np.where(is_moving[:, None], fitted, fitted / typical * mean))
        factors = hac_factor(np.stack([misses, influence[:, 1]], axis=1), stack)
        inflation = inflation * factors
        degrees_of_freedom = np.minimum(hac_degrees_of_freedom(rows, factors[:, 0]), degrees_of_freedom)
    influence = stack.for_squares(influence) * np.sqrt(inflation)[..., None]
    covariance = inner(influence, influence)
    # Sales that take two values alike pull evenly on the spread, which still is not certain.
    covariance[:, 1, 1] = np.maximum(covariance[:, 1, 1], 0.5)
    return covariance / (rows * (rows - 1))[:, None, None], critical_values(degrees_of_freedom)


def _choose_distributions(results: Results, stack: Stack, where: Mask, known: NDArray[Any]) -> NDArray[Any]:
    """Give each product its distribution, unless that is `known`, with its largest gap from the data."""
    say, (mean, sd) = results.sayer(stack.groups), (results.figures[x][stack.groups] for x in ("mean", "sd"))
    distributions, gaps = known.copy(), np.zeros(len(stack))
    if (is_counted := where & np.isin(known, list(COUNT_DISTRIBUTIONS))).any():
        gaps[is_counted] = count_gaps(
            stack.take(is_counted), mean[is_counted], sd[is_counted], known[is_counted]
        )
    for at in np.flatnonzero(where & ~is_counted):
        distributions[at], gaps[at] = choose_distribution(
            stack.units[at].repeat(stack.weights[at].astype(int)), mean[at], sd[at], known[at]
        )
    results.give("distribution", stack.groups, where, distributions)
    results.give("largest_gap", stack.groups, where, gaps)
    is_far = gaps > np.maximum(0.08, 1.1 / np.sqrt(stack.sizes))
    say(
        "poor_distribution", is_far & known.astype(bool), best=lambda at: distribution_name(distributions[at])
    )
    say("no_close_distribution", is_far & ~known.astype(bool))
    return distributions
