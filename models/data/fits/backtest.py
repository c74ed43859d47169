"""The test of a fit on the last periods of its history, which it is not shown."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...core.declarations import Array, Mask
from ...core.estimate import Backtest
from ..sales.table import SalesTable
from .messages import FEW_ROWS
from .response import Response
from .results import Method, Results, tuples
from .stacks import Places, Stack, combined

_HELD_OUT = {"hour": 168, "day": 28, "month": 6, "quarter": 4}
_USUALLY_HELD_OUT, _LEAST_HELD_OUT = 13, 3
_MOST_CARRIED = 28
# In standard deviations. Chance gives a sound fit so large a loss less than once in 40 tests.
_CLEAR_LOSS = 2


@dataclass(frozen=True)
class Forecast:
    """For the periods held out, ln of the mean is `base` + slopes·`regressors`, so that the slopes can still be shrunk.

    `stock` is what a sold-out period had, and `linear` and `quadratic` give the variance as in `Level`.
    """

    groups: Places
    base: Array
    regressors: Array
    actual: Array
    stock: Array
    naive: Array
    linear: Array
    quadratic: Array


def held_out(sizes: Places, period: str | None, method: Method) -> Places:
    if method.backtest != "auto":
        return np.full(len(sizes), min(int(method.backtest or 0), 10**9))
    return np.clip(sizes // 4, _LEAST_HELD_OUT, _HELD_OUT.get(period or "", _USUALLY_HELD_OUT))


def periods_apart(sales: SalesTable, method: Method) -> int:
    """How many last periods must not be merged: those held out, and as many for the naive guess."""
    asked = 0 if isinstance(method.backtest, str) else min(method.backtest or 0, sales.sizes.max(initial=0))
    return 2 * max(int(asked), _HELD_OUT.get(sales.period or "", _USUALLY_HELD_OUT))


def can_hold_out(sizes: Places, periods: Places, method: Method) -> Mask:
    return sizes - periods >= (FEW_ROWS if method.backtest == "auto" else 2)


def earlier_stacks(stack: Stack, period: str | None, method: Method) -> Iterator[Stack]:
    """The products that sold something before their last periods, a stack for each number of those."""
    periods, stack = held_out(stack.sizes, period, method), replace(stack, unused=stack.unused[:, :0])
    if stack.offsets is not None:
        stack = replace(stack, offsets=stack.offsets[:, 1:], inflation=np.ones(len(stack)))
    is_long = can_hold_out(stack.sizes, periods, method)
    for many in np.unique(periods[is_long]).tolist():
        earlier = stack.take(is_long & (periods == many)).holding_out(many)
        if earlier.selling.any():
            yield earlier.take(earlier.selling > 0)


def forecast(sales: Stack, response: Response) -> Forecast:
    """`sales` are the earlier periods as they were sold."""
    level, later = response.curves.level, sales.held_out
    assert later is not None
    regressors, seen, periods = later.regressors.copy(), sales.regressors[:, 1:], later.used.shape[1]
    # Only the first regressor may go beyond what was seen: exp(β·promotion) soon becomes absurd.
    regressors[:, 1:] = regressors[:, 1:].clip(
        seen.min(axis=2, keepdims=True), seen.max(axis=2, keepdims=True)
    )
    return Forecast(
        sales.groups,
        level.value[:, None] + response.means.ahead + later.offset,
        regressors - level.centre[..., None],
        later.units.copy(),
        np.where(False if later.sold_out is None else later.sold_out, later.units, np.inf),
        sales.units[:, -periods:].sum(axis=1) / np.minimum(sales.sizes, periods),
        level.linear,
        level.quadratic,
    )


def record_backtests(results: Results, forecast: Forecast, slopes: Array) -> None:
    """Give the fits their test, and a warning if they lost to the naive guess by more than chance explains."""
    say, actual, periods = results.sayer(forecast.groups), forecast.actual, forecast.actual.shape[1]
    means = np.exp(np.minimum(forecast.base + combined(slopes, forecast.regressors), 41))
    # No guess can sell more than there was.
    predicted, naive = np.minimum(means, forecast.stock), np.minimum(forecast.naive[:, None], forecast.stock)
    sold, expected = actual.sum(axis=1), predicted.sum(axis=1)
    variances = forecast.linear[:, None] * predicted + forecast.quadratic[:, None] * predicted**2
    # Customers who each buy variance/mean units stay away for so long less than once in 100 times.
    has_stopped = (sold == 0) & (expected**2 > 4.6 * variances.sum(axis=1))
    say("stopped_selling", has_stopped, periods=periods, expected=expected)
    say("nothing_to_test", (sold == 0) & ~has_stopped, periods=periods)
    error, naive_error = (
        np.abs(x - actual).sum(axis=1) / np.where(sold, sold, 1) for x in (predicted, naive)
    )
    lost = (sold > 0) & (error > naive_error + 1e-9)
    is_clear = _is_clear_loss(predicted, naive, actual, variances)
    say("lost_backtest", lost & is_clear, error=error, naive_error=naive_error)
    say("lost_by_chance", lost & ~is_clear)
    is_dated, tested = results.sales.is_dated, sold > 0
    scores = np.column_stack([forecast.naive, error, naive_error])
    arrays = (tuples(x[tested]) for x in (scores, predicted, actual, _brief(predicted), _brief(actual)))
    for group, row, *units in zip(forecast.groups[tested].tolist(), *arrays, strict=True):
        test = dict(zip(("naive", "error", "naive_error"), row, strict=True), periods=periods, dated=is_dated)
        whole = Backtest(predicted=units[0], actual=units[1], **test)
        brief = Backtest(predicted=units[2], actual=units[1] if units[3] == units[1] else units[3], **test)
        results.backtests[group] = whole, brief


def _is_clear_loss(predicted: Array, naive: Array, actual: Array, variances: Array) -> Mask:
    """Diebold and Mariano's test on squared errors, with the noise that the fit itself expects.

    Absolute errors would not do: they reward the lower guess wherever most periods sell nothing.
    """
    gaps = predicted - naive
    loss = np.vecdot(gaps, predicted + naive - 2 * actual)
    return loss > _CLEAR_LOSS * 2 * np.sqrt(np.vecdot(gaps**2, variances))


def _brief(units: Array) -> Array:
    """Few enough digits for a link."""
    units = units[:, -_MOST_CARRIED:]
    return np.where(units >= 100, units.round(), units.round(2))
