"""The columns that explain sales: controls, ads that carry over, pay days, and what was left out."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...core.declarations import Array, Mask
from .regression import Regression, ar1_factor, autocorrelation, residuals_on
from .seasonality import PAY_DAY, day_of_month
from .stacks import Places, Stack, cells_of, combined, diagonals, inner, inverted

_RETENTIONS = (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
RETENTION = np.array([0, *_RETENTIONS, *_RETENTIONS])
"""For each row of `Stack.adstock`, the share of advertising's effect that is left a period later."""
_RUNS_OF_DAYS = np.concatenate(
    [(np.arange(31) - np.arange(31)[:, None]) % 31 < x for x in (*range(1, 8), 10, 15)]
)
# What chance seldom gives, as a chi-squared statistic: for the best run of days, the best retention, and one column.
_FOR_PAY_DAY, _FOR_CARRY_OVER, _FOR_COLUMN = 16, 10, 14
_LEAST_PAID_PERIODS = 12


def hardly_varies(low: Array, high: Array) -> Mask:
    """Of prices: under 1% from lowest to highest, or a cent either way on a small price."""
    return (high < 1.01 * low) | ((high < 1.025 * low) & (high - low < 0.0201))


def log_prices(prices: Array) -> Array:
    """A price that moves only by rounding stays at its last value."""
    is_steady = hardly_varies(prices.min(axis=1), prices.max(axis=1))
    return np.log(np.where(is_steady[:, None], prices[:, -1:], prices))


def control_columns(stack: Stack, values: Array) -> Array:
    """Two standardised terms for each column: itself and, where it has three values or more and none below 0, its
    logarithm. So it may act as a temperature does, or as advertising does. An unknown value is taken as the mean."""
    is_known = ~np.isnan(values)
    values = np.where(is_known, values, 0)
    mean = (stack.mean(values) / np.maximum(stack.mean(is_known * 1.0), 1e-9))[..., None]
    values = np.where(is_known, values, mean)
    low, high = values.min(axis=2, keepdims=True), values.max(axis=2, keepdims=True)
    has_log = (low >= 0) & (is_known & (values > low) & (values < high)).any(axis=2, keepdims=True)
    logs = np.log(np.where(has_log, values + (low == 0) * mean / 10, 1))
    both = np.concatenate([values, logs], axis=1) * np.tile(high - low > 1e-9 * np.abs(high), (1, 2, 1))
    both -= stack.mean(both)[..., None]
    return both / (np.sqrt(stack.mean(both**2))[..., None] + 1e-100)


def adstock(stack: Stack) -> Array:
    """ln of advertising over the most seen: as it is, then with its past carried over at each retention.

    What carries over is first the ads themselves (geometric adstock), and then their logarithm (Koyck's lag).
    """
    assert stack.ads is not None
    ads = stack.ads / stack.ads.max(axis=1, keepdims=True).clip(1e-100)
    stock = np.log(np.where(ads > 0, ads, 1))[:, None]
    if stack.days is None:
        return stock
    logs = np.log(np.where(ads > 0, ads, np.maximum(stack.mean(ads), 1e-100)[:, None] / 20))
    values, is_first = np.stack([ads, logs], axis=1), stack.weights * (stack.used.cumsum(axis=1) <= 6)
    before = (np.vecdot(values, is_first[:, None]) / is_first.sum(axis=1)[:, None])[..., None]
    kept = np.array(_RETENTIONS)
    smooth = np.moveaxis((values - before) * stack.weights[:, None], 2, 0)[..., None] * (1 - kept)
    for earlier, later in pairwise(smooth):
        later += kept * earlier
    amounts, logs = np.moveaxis(smooth + before, (0, 2), (3, 0))
    stock = np.concatenate([stock, np.log(np.maximum(amounts, 1e-100)), logs], axis=1) * (ads > 0)[:, None]
    first = np.take_along_axis(stock, stack.used.argmax(axis=1)[:, None, None], axis=2)
    return np.where(stack.used[:, None], stock, first)


def with_carry_over(stack: Stack, column: int, rows: Places) -> Stack:
    """The stack with these rows of its adstock as the regressor for advertising."""
    assert stack.adstock is not None
    regressors = stack.regressors.copy()
    regressors[:, column] = stack.adstock[np.arange(len(stack)), rows]
    held_out = stack.held_out and with_carry_over(stack.held_out, column, rows)
    return replace(stack, regressors=regressors, held_out=held_out)


def best_carry_over(fit: Regression, column: int) -> tuple[Places, Array]:
    """The row of the adstock that fits best, and the variance that this choice adds to the slope of advertising."""
    stack, weights = fit.stack, fit.weights[:, None]
    assert stack.adstock is not None
    others = np.concatenate([stack.weights[:, None], np.delete(fit.rest[:, :-1], column, axis=1)], axis=1)
    rest = residuals_on(
        others, fit.weights, np.concatenate([fit.partialled(stack.adstock), fit.rest[:, -1:]], axis=1)
    )
    stock, sales, every = rest[:, :-1], rest[:, -1:], np.arange(len(stack))
    slopes = np.vecdot(stock * weights, sales) / (
        np.vecdot(stock * weights, stock) + 1e-9 * weights.sum(axis=2)
    )
    misses = (sales - slopes[..., None] * stock) * np.sqrt(weights)
    logs = np.log(np.vecdot(misses, misses) + 1e-9 * weights.sum(axis=2))
    logs[:, 1:][slopes[:, 1:] <= 0] = np.inf
    best = logs.argmin(axis=1)
    independent = fit.spare / ar1_factor(autocorrelation(misses[every, best]))
    evidence = (logs - logs[every, best, None]) * independent[:, None]
    carries = (evidence[:, 0] > _FOR_CARRY_OVER) & (fit.spare >= 12) & stack.varies[:, column]
    chances = np.exp(-evidence / 2)
    variance = np.vecdot(chances, (slopes - slopes[every, best, None]) ** 2) / chances.sum(axis=1)
    # The true retention lies anywhere between two that were tried.
    neighbour = np.where(RETENTION[best] == _RETENTIONS[0], best + 1, best - 1)
    variance += (slopes[every, neighbour] - slopes[every, best]) ** 2 / 12
    return best * carries, variance * carries


def next_pay_days(fit: Regression) -> Mask:
    """For each product, the run of days in the month that sells clearly more than was fitted, if there is one."""
    stack, calendars, found = fit.stack, fit.calendars, np.zeros((len(fit.stack), 31), dtype=bool)
    span = calendars.end - calendars.start
    may = (span >= 100) & (span < 10 * stack.sizes) & (stack.selling >= 24) & (calendars.count(PAY_DAY) < 2)
    if stack.days is None or not may.any():
        return found
    days, runs, regressors = day_of_month(stack.days), _RUNS_OF_DAYS.T * 1.0, fit.rest[:, :-1].swapaxes(0, 1)
    cells, rows = cells_of(days, 31), [fit.scores, fit.weights, *(regressors * fit.weights)]
    score, weight, *across = (np.bincount(cells, x.ravel(), found.size).reshape(-1, 31) @ runs for x in rows)
    # A run that the regressors already tell apart has less to add.
    total = fit.weights.sum(axis=1)
    free = weight * (1 - weight / total[:, None])
    if across:
        free -= np.einsum("jpn,pjk,kpn->pn", across, inverted(fit.gram[:, :-1, :-1], stack.varies), across)
    noise = (np.vecdot(fit.scores, fit.residuals) + 1e-9 * total) / fit.spare
    gains = np.maximum(score, 0) ** 2 / np.maximum(free, 1e-6 * total[:, None])
    best = gains.argmax(axis=1)
    at = np.flatnonzero(may & (gains.max(axis=1) > _FOR_PAY_DAY * noise))
    # It must also be clear beside the run's own noise, so that one holiday's rush makes no pay day.
    score, weight = score[at, best[at]], weight[at, best[at]]
    inside = _RUNS_OF_DAYS[best[at, None], days[at]]
    misses = (fit.scores[at] - fit.weights[at] * (score / weight)[:, None]) * inside
    noise = np.maximum(np.vecdot(misses, misses) / weight, noise[at])
    is_clear = gains[at, best[at]] > _FOR_PAY_DAY * noise * ar1_factor(fit.autocorrelation[at])
    at = at[is_clear & (np.count_nonzero(stack.units[at] * inside, axis=1) >= _LEAST_PAID_PERIODS)]
    found[at] = _RUNS_OF_DAYS[best[at]]
    return found


def omitted_column(fit: Regression) -> tuple[Places, Array]:
    """The unused column that explains sales and moves the first slope most, or -1, and the slope with it."""
    stack, size = fit.stack, fit.values.shape[1]
    found, slopes = np.full(len(stack), -1), np.zeros(len(stack))
    if not (size and stack.unused.size):
        return found, slopes
    total = fit.weights.sum(axis=1)
    before = np.vecdot(fit.scores, fit.residuals) + 1e-9 * total
    error = np.sqrt(np.abs(inverted(fit.gram[:, :-1, :-1], stack.varies)[:, 0, 0]) * before / fit.spare)
    furthest = np.maximum(2 * error, 0.15 * np.abs(fit.values[:, 0]))
    known = np.pad(stack.varies, ((0, 0), (0, 2)), constant_values=True)
    for column, values in enumerate(stack.unused.swapaxes(0, 1)):
        rows = np.concatenate(
            [fit.rest[:, :-1], fit.partialled(control_columns(stack, values[:, None]))], axis=1
        )
        weighted = rows * fit.weights[:, None]
        gram = inner(weighted, rows)
        diagonals(gram)[:, size:] += 1e-6 * total[:, None]
        moves = np.vecdot(inverted(gram, known), np.vecdot(weighted, fit.residuals[:, None])[:, None])
        misses = (fit.residuals - combined(moves, rows)) * np.sqrt(fit.weights)
        after = np.vecdot(misses, misses) + 1e-9 * total
        matters = (before / after - 1) * (fit.spare - 2) > _FOR_COLUMN * ar1_factor(autocorrelation(misses))
        matters &= (
            (np.abs(moves[:, 0]) > furthest) & (fit.spare >= 10) & (stack.mean(np.isnan(values) * 1.0) < 0.1)
        )
        if matters.any():
            matters &= ~_follows_sales(fit, values)
            found[matters], furthest[matters] = column, np.abs(moves[matters, 0])
            slopes[matters] = fit.slopes[matters, 0] + moves[matters, 0]
    return found, slopes


def _follows_sales(fit: Regression, values: Array) -> Mask:
    """Whether a column is a result of sales, and no cause: takings, a profit or a tax is a sum of units and
    units × price, and a count of customers moves in proportion with the units."""
    stack, weights = fit.stack, fit.stack.weights * ~np.isnan(values) + 1e-100
    values, prices = np.nan_to_num(values), 1 if stack.price is None else np.nan_to_num(stack.price)
    amounts = np.stack([stack.weights, stack.units, stack.units * prices], axis=1)
    amounts /= stack.mean(amounts)[..., None] + 1e-100
    left, whole = (residuals_on(amounts[:, :x], weights, values[:, None])[:, 0] for x in (3, 1))
    is_sum = np.vecdot(left * weights, left) < 0.02 * np.vecdot(whole * weights, whole)
    others = np.concatenate([stack.weights[:, None], fit.rest[:, :-1]], axis=1)
    logs = np.log(np.maximum(values, 1e-3 * np.abs(values).max(axis=1, keepdims=True) + 1e-100))
    logs = residuals_on(others, fit.weights, fit.partialled(logs[:, None]))[:, 0]
    across, own = np.vecdot(logs, fit.scores), np.vecdot(logs * fit.weights, logs)
    is_close = across**2 > 0.4 * own * np.vecdot(fit.scores, fit.residuals)
    return is_sum | (is_close & (across > 0.7 * own) & (across < 1.4 * own))
