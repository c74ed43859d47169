"""Diagnostics of a fit: the outlier test, and checks for selling out, autocorrelation and collinearity.

Each adds its notes to all the products of a stack at once. An outlier is reported, and stays in the fit.
"""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...core.declarations import Array, Mask
from .censoring import can_impute
from .messages import FEW_ROWS
from .response import Curves, Response
from .results import Method, Results, Say
from .seasonality import COLLINEAR_WITH, FOURIER, WITH_SEASON, WITH_TREND, YEAR, Calendars
from .stacks import Places, Stack, totals

# A lost decimal point makes a factor of 10 or 100. An offer rarely moves a price by a factor of 4.
_SALES_FACTOR, _PRICE_FACTOR, _LEAST_FOR_OUTLIERS = 8, 4, 8
_SELDOM_EMPTY, _LEAST_LOT = 10, 10


def check_prices(say: Say, stack: Stack) -> None:
    """For a slip of the keyboard, and for two clusters too far apart for one product."""
    assert stack.price is not None
    if not (wide := stack.price.max(axis=1) >= 1.6 * stack.price.min(axis=1)).any():
        return
    _check_outliers(say, stack, np.log(stack.price), _PRICE_FACTOR, "price")
    ordered = np.sort(np.where(stack.used, stack.price, np.nan)[wide], axis=1)
    sizes = stack.used[wide].sum(axis=1)[:, None]
    ranks = np.arange(1, ordered.shape[1])
    steps = ordered[:, 1:] / ordered[:, :-1]
    fifth = np.maximum(sizes // 5, 2)
    gap = steps.max(axis=1, where=(ranks >= fifth) & (ranks <= sizes - fifth), initial=1)
    # Two fixed prices may be one product and its half-price offer. Two clouds of prices are not.
    wide[np.flatnonzero(wide)] = (gap >= 2.2) | ((gap >= 1.6) & ((steps > 1).sum(axis=1) >= 6))
    say("price_clusters", wide)


def check_large_sales(say: Say, stack: Stack) -> None:
    """With no regressors only large sales count as outliers: a day with next to none is a real day."""
    units, usual = stack.units, stack.ranked(stack.units, (0.9 * (stack.sizes - 1)).astype(np.intp))
    can_tell = (usual > 0) & (stack.sizes >= _LEAST_FOR_OUTLIERS)
    far = units > np.where(can_tell, _SALES_FACTOR * usual, np.inf)[:, None]
    if far.any():
        far &= (units.std(axis=1, where=stack.used & ~far) < stack.sd(units) / 2)[:, None]
        _say_outliers(say, stack, far, "figure for sales")


def _check_outliers(say: Say, stack: Stack, logs: Array, factor: float, what: str) -> None:
    """For rows that lie far out, if they make up a third of the variance or a tenth of the mean."""
    span = np.ptp(np.where(stack.used, logs, logs[:, -1:]), axis=1)
    if not (wide := (span > math.log(factor)) & (stack.sizes >= _LEAST_FOR_OUTLIERS)).any():
        return
    some, outliers = stack.take(wide), np.zeros_like(stack.used)
    gaps = (logs[wide] - some.median(logs[wide])[:, None]) * some.ones
    # Nine median gaps are six standard deviations of normal noise.
    far = np.abs(gaps) > np.maximum(math.log(factor), 9 * some.median(np.abs(gaps)))[:, None]
    sizes = np.exp(np.minimum(gaps, 300)) * some.weights
    matters = (some.mean(gaps**2 * far) > some.mean(gaps**2) / 3) | (
        np.vecdot(sizes, far) > sizes.sum(axis=1) / 10
    )
    outliers[wide] = far & (matters & (some.mean(far) <= 0.15))[:, None]
    _say_outliers(say, stack, outliers, what)


def _say_outliers(say: Say, stack: Stack, far: Mask, what: str) -> None:
    say(
        "outlier",
        far.any(axis=1),
        what=what,
        rows=lambda at: [x for x in stack.rows[at, far[at]].tolist() if x],
    )


def check_selling_out(say: Say, stack: Stack) -> None:
    """Note the periods marked as sold out or, with no such column, ties that suggest some."""
    if stack.sold_out is None:
        _check_ties(say, stack)
        return
    marked, imputed = (stack.sold_out & stack.used).sum(axis=1), can_impute(stack)
    is_most = marked > 0.75 * stack.sizes
    say("always_sold_out", ~imputed & (marked > 0), marked=marked, periods=stack.sizes)
    say("mostly_sold_out", imputed & is_most, marked=marked, periods=stack.sizes)
    say("sold_out", imputed & ~is_most, marked=marked, periods=stack.sizes)


def _check_ties(say: Say, stack: Stack) -> None:
    """Stock comes in round lots, so selling out piles periods on a few of the larger figures."""
    if not len(which := np.flatnonzero(2 * stack.selling >= stack.sizes)):
        return
    ordered = np.sort(np.where(stack.used[which], stack.units[which], -1), axis=1)
    # From here on, each distinct figure of each product is one element.
    owner, first = np.nonzero(np.diff(ordered, axis=1, prepend=-1))
    is_largest, length, sizes = np.diff(owner, append=-1) != 0, ordered.shape[1], stack.sizes[which]
    ends = np.where(is_largest, length, np.append(first[1:], 0))
    values, times = ordered[owner, first], ends - first
    rank = np.arange(len(owner)) - owner.searchsorted(owner)
    # Compared with the three figures below, or with the one above if that is more usual.
    usual = np.maximum(
        np.convolve(times, [0, 1, 1, 1])[: len(times)] / 3, np.append(times[1:], 0) * ~is_largest
    )
    piled = (times > 1.5 * usual + 3.5 * np.sqrt(usual)) & (length - ends < sizes[owner] / 2) & (rank >= 3)
    piled &= is_largest | (values >= _LEAST_LOT)
    share, found = np.zeros(len(stack)), np.zeros(len(stack), dtype=bool)
    share[which] = np.bincount(owner, times * piled) / sizes
    found[which] = share[which] >= np.where(piled[is_largest], 0.08, 0.2)
    say(
        "piled_sales", found, share=share, units=lambda at: values[piled & (which[owner] == at)][-3:].tolist()
    )


def check_residuals(say: Say, stack: Stack, response: Response) -> None:
    """For outliers, for empty periods that should have sold well and, without dates, for autocorrelation."""
    units, fitted, has_zeros = stack.units, response.means.fitted, (stack.selling < stack.sizes)[:, None]
    # Where some periods sell nothing, low sales are no slip, and nor is one more unit than expected.
    least = np.where(units > 0, units, np.inf).min(axis=1, keepdims=True)
    logs = np.log(np.where(stack.used, (units + least * has_zeros) / (fitted + least * has_zeros), 1))
    _check_outliers(
        say, stack, np.maximum(logs, np.where(has_zeros, 0, -np.inf)), _SALES_FACTOR, "figure for sales"
    )
    empty = np.count_nonzero((units == 0) & (fitted > _SELDOM_EMPTY * np.minimum(least, 1)), axis=1)
    say("many_empty_periods", 6 * empty > stack.sizes, periods=empty)
    say("empty_periods", (empty > 0) & (6 * empty <= stack.sizes), periods=empty)
    if stack.days is None and stack.spans is None:
        misses = stack.centred(np.where(has_zeros, units - fitted, logs))
        now = misses[:, 1:] * stack.used[:, :-1]
        in_runs = np.vecdot(now, misses[:, :-1]) > 0.5 * np.vecdot(now, now)
        say("autocorrelated", in_runs & (stack.sizes > 20) & (response.curves.slopes.r_squared <= 1 - 1e-9))


def check_collinearity(say: Say, curves: Curves, names: Sequence[str]) -> None:
    """`names` has a word for each regressor."""
    calendars, slopes, parts = curves.calendars, curves.slopes, curves.calendars.collinear.copy()
    is_wide = slopes.critical * slopes.errors[:, 0] > 0.75 * np.abs(slopes.values[:, 0])
    nearly = is_wide & (curves.own_share < 0.25) & calendars.moves & ~parts.any(axis=1)
    parts[nearly, 0] = np.where(calendars.count(FOURIER), WITH_SEASON, WITH_TREND)[nearly]
    for name in dict.fromkeys(names):
        part = parts[:, [each == name for each in names]].max(axis=1)
        say("collinear", part > 0, regressor=name, part=np.array(COLLINEAR_WITH)[part])


def note_calendar(results: Results, groups: Places, calendars: Calendars, method: Method) -> None:
    """Which days sell more, and which time the demand to plan on belongs to."""
    say, sales, planned = results.sayer(groups), results.sales, method.planned_date()
    for days in calendars.pay_days.swapaxes(0, 1):
        first, last = ((days & ~np.roll(days, x, axis=1)).argmax(axis=1) + 1 for x in (1, -1))
        say("pay_days", days.any(axis=1) & (sales.period != "week"), first=first, last=last)
    if sales.plain or not sales.is_dated:
        say("no_dates_to_plan", bool(planned), date=str(planned))
        return
    in_months = sales.period in ("month", "quarter", "year")
    ends = np.floor(calendars.end * 12 / YEAR + 0.5 if in_months else calendars.end).astype(np.int64)
    last = ends.astype("datetime64[M]" if in_months else "datetime64[D]").astype("datetime64[D]").astype(str)
    if not planned:
        say("level_now", calendars.moves, last=last)
        return
    say("planned_date", True, date=str(planned), last=last)
    is_short = calendars.end - calendars.start < 0.95 * YEAR
    say("too_short_for_season", ~calendars.parts["season"] & is_short)


def check_halves(say: Say, stack: Stack, counter: str | None) -> None:
    """Without dates, only the order of the rows can show that demand has moved."""
    is_later = stack.weights.cumsum(axis=1) > (stack.sizes[:, None] + 1) // 2
    sizes, sums, squares = (totals(is_later * 1, x, 2) for x in (stack.weights, stack.units, stack.units**2))
    means = sums / np.maximum(sizes, 1)
    chance = np.sqrt(np.maximum((squares - sums * means) / np.maximum(sizes, 1) ** 2, 0).sum(axis=1))
    moved = np.ptp(means, axis=1) > np.maximum(0.25 * stack.mean(stack.units), 4 * chance)
    code = "halves_differ_by_number" if counter else "halves_differ"
    say(code, moved & (stack.sizes >= 2 * FEW_ROWS), first=means[:, 0], second=means[:, 1], column=counter)


def check_weekdays(say: Say, stack: Stack) -> None:
    assert stack.weekdays is not None
    flat, names = pd.factorize(stack.weekdays.ravel())
    if len(names) > 31:
        return
    codes, every, mean = flat.reshape(stack.used.shape), np.arange(len(stack)), stack.mean(stack.units)
    counts, sums, above = (
        totals(codes, x, len(names)) for x in (stack.weights, stack.units, stack.units > mean[:, None])
    )
    means = np.where(counts >= 5, sums / np.maximum(counts, 1), 0)
    day = means.argmax(axis=1)
    own, days = means[every, day], np.maximum(counts[every, day], 1)
    differs = own - mean > np.maximum(0.1 * mean, 3 * stack.sd(stack.units) / np.sqrt(days))
    differs &= (counts >= 5).sum(axis=1) >= 2
    say("weekdays_differ", differs, day=names[day], own=own, mean=mean, share=above[every, day] / days)
