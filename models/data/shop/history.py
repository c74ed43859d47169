"""The sales table as a history for each row of a list, on one calendar, and a replay of its last weeks."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...core.declarations import Array, Mask
from ...core.distributions import stock_level
from ...core.progress import report_progress
from ...core.wording import count, percent
from ..fits.demand import imputed
from ..fits.stacks import Places, days_of, stack_of
from ..sales.choices import PERIOD_DAYS
from ..sales.table import SalesTable
from ..tables.cells import AmbiguousError
from .forecast import History, forecast

_CELLS_AT_ONCE = 30_000
_MOST_REPLAYED, _MOST_ORIGINS, _FEWEST_KNOWN = 60, 46, 8
_PLAIN = {"day": 182, "month": 6}


def period_of(sales: SalesTable) -> str:
    """Hours are added up into days."""
    if sales.account.open_dates:
        raise AmbiguousError(sales.account.open_dates, "date_order")
    return "day" if sales.period == "hour" else sales.period or "period"


@dataclass(frozen=True, eq=False)
class Histories:
    """`rows` has the list's row for each group of `sales`, or -1. Groups with one row are added up, as the stores
    of a chain are. `prices` has each row's price today, or NaN for the regular one."""

    sales: SalesTable
    rows: Places
    prices: Array

    @cached_property
    def period(self) -> str:
        return period_of(self.sales)

    @cached_property
    def _days(self) -> tuple[float, float] | None:
        """Where the first and the last period start, unless the rows are taken as they come."""
        sales, starts = self.sales, self.sales.stored.starts
        if starts is None or not len(starts) or sales.plain or sales.counter or not sales.period:
            return None
        ends = np.array([starts.min(), starts.max()])
        days = days_of(ends, sales.period) if sales.is_dated else ends * PERIOD_DAYS[sales.period]
        return tuple(np.floor(days) if self.period == "day" else days)

    @cached_property
    def size(self) -> int:
        """The periods that are used: three years of days, or 400 longer ones."""
        days = self._days
        size = round((days[1] - days[0]) / PERIOD_DAYS[self.period]) + 1 if days else self.sales.sizes.max()
        return int(min(size, 1100 if days and self.period == "day" else 400))

    @property
    def next_day(self) -> date | None:
        """The first day after the sales."""
        if not (self._days and self.sales.is_dated):
            return None
        day = date(1970, 1, 1) + timedelta(round(self._days[1] + PERIOD_DAYS[self.period]))
        return (day + timedelta(14)).replace(day=1) if PERIOD_DAYS[self.period] > 7 else day

    def open_day(self, day: date) -> date:
        """The first date from `day` on whose weekday anything ever sold. Two weeks of days can show a closed one."""
        starts = self.sales.stored.starts
        if starts is None or self.period != "day" or self.size < 14:
            return day
        weekdays = np.floor(days_of(np.unique(starts), str(self.sales.period)))
        return day + timedelta(int(((weekdays - (day - date(1970, 1, 1)).days) % 7).min()))

    def batches(self, rows: Places, spans: Places) -> Iterator[tuple[Places, int, History]]:
        """Those of `rows` that have one of the `spans`, a few at a time, with that span and their history."""
        done, step = 0, _CELLS_AT_ONCE // self.size + 1
        for span in np.unique(spans[rows]).tolist():
            alike = rows[spans[rows] == span]
            for start in range(0, len(alike), step):
                report_progress(done / len(rows))
                yield (some := alike[start : start + step]), span, self._of(some)
                done += len(some)

    def _of(self, rows: Places) -> History:
        """`rows` must be in order."""
        groups = np.flatnonzero(np.isin(self.rows, rows))
        stack, shape = stack_of(self.sales, groups), (len(rows), self.size)
        stack = imputed(stack)[0]
        back = np.broadcast_to(np.arange(stack.used.shape[1])[::-1], stack.used.shape)
        if self._days and stack.days is not None:
            days = np.floor(stack.days) if self.period == "day" else stack.days
            back = np.rint((self._days[1] - days) / PERIOD_DAYS[self.period]).astype(np.intp)
        used = stack.used & (back >= 0) & (back < self.size)
        cells = (rows.searchsorted(self.rows[groups])[:, None] + 1) * self.size - 1 - back

        def total(values: Array, where: Mask) -> Array:
            return np.bincount(cells[where], values[where], shape[0] * shape[1]).reshape(shape).astype(float)

        regressors = [np.zeros_like(stack.units)]
        if stack.price is not None:
            price = np.where(stack.price > 0, stack.price, np.nan)
            today = self.prices[self.rows[groups]]
            today = np.where(np.isnan(today), self.sales.regular_price[groups], today)
            # Nothing is known about prices beyond those that were charged.
            today = today.clip(np.fmin.reduce(price, axis=1), np.fmax.reduce(price, axis=1))
            regressors[0] = np.log(price / today[:, None]).round(6)
        for values in (*([] if stack.promo is None else [stack.promo]), *stack.controls.swapaxes(0, 1)):
            values = np.nan_to_num(values)
            regressors.append(
                (values - stack.median(values)[:, None]) / (np.ptp(values, axis=1)[:, None] + 1e-12)
            )
        seen = total(stack.weights, used)
        means = [total(x, used & np.isfinite(x)) / np.maximum(seen, 1) for x in regressors]
        period = self.period if self._days else "period"
        return History(total(stack.units, used).clip(0), seen > 0, np.stack(means, axis=1), period)


class Replay(NamedTuple):
    """How the rule would have done on `orders` past dates of `products`, over the last `periods` of the history.

    `asked` and `service` are shares of those dates on which the stock met all demand up to the next delivery.
    `cost` is the mean pinball loss, in units. The `plain_` figures are those of the mean and variance of the 26 weeks before.
    """

    products: int
    orders: int
    periods: int
    period: str
    asked: float
    service: float
    plain_service: float
    cost: float
    plain_cost: float

    @property
    def falls_short(self) -> bool:
        return self.orders >= 30 and self.service < self.asked - 0.03

    @property
    def sentence(self) -> str:
        text = (
            f"In a replay of the last {count(self.periods, self.period)} for {count(self.products, 'product')}, "
            f"the stock was enough for {percent(self.service)} of {count(self.orders, 'order')}, where "
            f"{percent(self.asked)} was asked for. A plain average of past sales gave {percent(self.plain_service)}."
        )
        return text + " To be safe, ask for a higher service level." * self.falls_short


def replay(
    histories: Histories, rows: Places, spans: Places, service_levels: Array, periods: int | None = None
) -> Replay | None:
    """Order on each of the last `periods`, from the sales before it alone. None if the history is too short.

    There are up to 46 dates, in the last 13 weeks of days or 26 longer periods. Each knows the prices that were then
    charged, and only the imputation of periods that sold out uses the whole file. A long list is replayed on an even
    sample of 60 rows.
    """
    rows = rows[np.unique(np.linspace(0, len(rows) - 1, min(len(rows), _MOST_REPLAYED)).astype(np.intp))]
    size, is_daily = histories.size, histories.period == "day"
    periods = min(periods or min(91 if is_daily else 26, size // 2), size - _FEWEST_KNOWN)
    step = max(-(-periods // _MOST_ORIGINS), 1)
    step += is_daily and step % 7 == 0  # Every weekday must have its turn.
    trials = []
    for some, span, history in histories.batches(rows, spans):
        is_open = np.ones_like(history.known)
        for day in range(7 if history.period == "day" else 0):
            is_open[:, day::7] = history.known[:, day::7].any(axis=1, keepdims=True)
        for start in range(size - span, size - periods - 1, -step):
            ahead = slice(start, start + span)
            # What a missing period would have sold is not known.
            fair = (history.known == is_open)[:, ahead].all(axis=1) & is_open[:, ahead].any(axis=1)
            if not (fair := fair & (history.known[:, :start].sum(axis=1) >= _FEWEST_KNOWN)).any():
                continue
            before, after, asked = (
                history.take(fair, slice(start)),
                history.take(fair, ahead),
                service_levels[some[fair]],
            )
            found = forecast(before, span, span, regressors=after.regressors)
            mean = found.means.sum(axis=1)
            levels = stock_level(mean, mean * found.dispersion, asked), _plain_level(before, after, asked)
            trials.append(np.array([some[fair], asked, *(x - after.units.sum(axis=1) for x in levels)]))
    if not trials:
        return None
    every = np.concatenate(trials, axis=1)
    asked, spare = every[1], every[2:]
    services, costs = (spare >= 0).mean(axis=1), np.maximum((1 - asked) * spare, -asked * spare).mean(axis=1)
    sizes = len(np.unique(every[0])), len(asked), periods
    return Replay(*sizes, histories.period, float(asked.mean()), *services.tolist(), *costs.tolist())


def _plain_level(before: History, after: History, service_levels: Array) -> Array:
    recent = before.take(slice(None), slice(-_PLAIN.get(before.period, 26), None))
    many, periods = np.maximum(recent.known.sum(axis=1), 2), after.known.sum(axis=1)
    mean = recent.units.sum(axis=1) / many
    variance = ((recent.units - mean[:, None]) ** 2 * recent.known).sum(axis=1) / (many - 1)
    return stock_level(mean * periods, variance * periods, service_levels)
