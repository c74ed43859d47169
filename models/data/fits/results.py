"""The fits of a whole sales table while they are made: an array for each figure, and notes added to many at once."""

import math
import struct
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from ...core.declarations import Array, Mask
from ...core.errors import InputError
from ...core.estimate import NORMAL_CRITICAL_VALUE, Backtest, Estimate
from ...core.progress import stretch_of_progress
from ..sales.building import sales_table
from ..sales.choices import PERIOD_DAYS
from ..sales.table import SalesTable
from ..tables.cells import quoted
from ..tables.messages import Message
from ..tables.table import Table
from .fit import Fit, Said
from .messages import FEW_ROWS, NAME_THE_PERIOD
from .seasonality import hour_of, weekday_of
from .stacks import Places, Stack, days_of, totals

Say = Callable[..., None]
"""`say(code, where, **figures)` adds a note to the products that `where` marks. A figure is one value for all, an
array with one for each, or a function of a product's position."""
TABLE_SHARE = 0.4
"""Of the progress from a file's table to its fits."""


@dataclass(frozen=True)
class Method:
    """How to fit. `backtest` is a number of periods or "auto", and `plan_for` a date."""

    shared_slope: bool = False
    borrow: bool = False
    backtest: int | str | None = None
    plan_for: str | date | None = None

    def __post_init__(self) -> None:
        periods = self.backtest
        is_count = isinstance(periods, int | np.integer) and not isinstance(periods, bool) and periods >= 0
        if not (is_count or periods in (None, "auto")):
            raise InputError(
                f"The backtest is {quoted(str(periods))}. Give a whole number of periods to hold out."
            )
        self.planned_date()

    def planned_date(self) -> date | None:
        try:
            return date.fromisoformat(str(self.plan_for)[:10]) if self.plan_for else None
        except ValueError:
            raise InputError(
                f"The date to plan for is {quoted(str(self.plan_for))}. Write it like 2025-03-14."
            ) from None

    def day(self, sales: SalesTable) -> float | None:
        """The date planned for, on the scale of the periods, which are known by their start."""
        if (planned := self.planned_date()) is None or sales.plain or not sales.is_dated:
            return None
        day = float(days_of(np.array([planned], dtype="datetime64[s]").astype(np.int64), sales.period)[0])
        return day - 3 if sales.period == "week" else day


def as_sales(table: Table | SalesTable, **choices: Any) -> SalesTable:
    given = {name: x for name, x in choices.items() if x is not None and not (isinstance(x, tuple) and not x)}
    if isinstance(table, SalesTable):
        if given:
            raise InputError(f"The sales table is already made, so give {next(iter(given))} to sales_table.")
        return table
    with stretch_of_progress(0, TABLE_SHARE):
        return sales_table(table, **given)


class Results:
    """NaN is a figure that cannot be given. Positions are those of the sales table's groups."""

    def __init__(self, sales: SalesTable, kind: str, figures: Iterable[str]) -> None:
        self.sales, self.kind, size = sales, kind, len(sales)
        self.figures: dict[str, Any] = {name: np.full(size, np.nan) for name in figures}
        self.intervals: dict[str, Array] = {}
        self.rows_used, (self.sales_mean, self.sales_sd) = np.zeros(size, dtype=np.intp), np.zeros((2, size))
        self.period_days = np.full(size, PERIOD_DAYS.get(sales.period or "", np.nan))
        self.left_out = [sales.left_out(group) for group in range(size)]
        # Most of a catalogue's remarks are never read, so their texts are written later.
        self.notes = [as_said(sales.account.about(group)) for group in range(size)]
        self.allowed_for: dict[int, list[str]] = {}
        self.backtests: dict[int, tuple[Backtest, Backtest]] = {}
        self._estimates: dict[int, dict[str, Any]] = {}

    def sayer(self, groups: Places) -> Say:
        def say(code: str, where: Mask | bool, **figures: Any) -> None:
            at = np.flatnonzero(np.broadcast_to(where, len(groups)))
            if not len(at):
                return
            if code in NAME_THE_PERIOD:
                figures["period"] = self.sales.period or "period"
            columns = [
                x[at].tolist() if isinstance(x, np.ndarray) else map(x, at) if callable(x) else [x] * len(at)
                for x in figures.values()
            ]
            names = tuple(figures)
            for group, *values in zip(groups[at].tolist(), *columns, strict=True):
                self.notes[group].append((code, names, *values))

        return say

    def give(
        self, name: str, groups: Places, where: Mask | bool, values: Array, interval: Array | None = None
    ) -> None:
        where = np.broadcast_to(where, len(groups))
        self.figures[name][groups[where]] = values[where]
        if interval is not None:
            if name not in self.intervals:
                self.intervals[name] = np.full((len(self.sales), 2), np.nan)
            self.intervals[name][groups[where]] = interval[where]

    def count_periods(self, stack: Stack) -> None:
        groups, period = stack.groups, self.sales.period
        self.rows_used[groups], self.sales_mean[groups] = stack.sizes, stack.mean(stack.units)
        self.sales_sd[groups] = stack.sd(stack.units)
        if stack.days is not None and self.sales.is_dated and period in ("hour", "day"):
            # A week passes for as many periods as are usually open in it.
            slots = weekday_of(stack.days) + (7 * hour_of(stack.days) if period == "hour" else 0)
            last = 0 if stack.spans is None else -(56 if period == "day" else 336)
            counts = totals(slots[:, last:], stack.ones[:, last:], slots.max() + 1)
            usual = (4 * counts >= counts.max(axis=1, keepdims=True)).sum(axis=1)
            is_long = stack.days[:, -1] - stack.days[:, 0] >= 12
            self.period_days[groups[is_long]] = 7 / usual[is_long]

    def warn_of_few_rows(self, groups: Places) -> None:
        nouns = np.where(self.sales.is_reshaped[groups], self.sales.period or "period", "row")
        rows = self.rows_used[groups]
        self.sayer(groups)("few_rows", rows < FEW_ROWS, rows=rows, noun=nouns)

    def allow_for(self, groups: Places, parts: Mapping[str, Mask]) -> None:
        for name, where in parts.items():
            for group in groups[where].tolist():
                self.allowed_for.setdefault(group, []).append(name)

    def estimate(
        self,
        groups: Places,
        where: Mask,
        values: Mapping[str, Array],
        uncertain: Sequence[str],
        covariance: Array,
        critical: Array,
        price_range: Array | None = None,
    ) -> None:
        """`covariance` is of the `uncertain` values: of their logarithms, but for an elasticity. It is widened so
        that normal draws have the fit's intervals. A value or a variance that is NaN or None is left out."""
        days, nominal = self.period_days[groups], PERIOD_DAYS.get(self.sales.period or "", np.nan)
        values = {**values, "period_days": np.where(np.isclose(days, nominal), np.nan, days)}
        rows = zip(*(_listed(x[where]) for x in values.values()), strict=True)
        widened = (covariance * (critical[:, None, None] / NORMAL_CRITICAL_VALUE) ** 2)[where]
        ranges = [None] * len(widened) if price_range is None else tuples(price_range[where])
        matrices = map(tuples, widened.swapaxes(0, 1))
        for group, row, prices, *matrix in zip(groups[where].tolist(), rows, ranges, *matrices, strict=True):
            known = {name: x for name, x in zip(values, row, strict=True) if x is not None}
            kept = [
                at for at, name in enumerate(uncertain) if name in known and not math.isnan(matrix[at][at])
            ]
            self._estimates[group] = {
                "values": known,
                "uncertain": (names := tuple([uncertain[at] for at in kept])),
                "logged": tuple([name for name in names if not name.endswith("elasticity")]),
                "covariance": tuple([tuple([matrix[i][j] for j in kept]) for i in kept]),
                "price_range": prices,
            }

    def fits(self, points_of: Callable[[int], dict[str, Array]]) -> list[Fit]:
        sales, fits, taxes = self.sales, [], _listed(self.sales.tax_rate)
        figures = zip(*map(_listed, self.figures.values()), strict=True)
        intervals: list[dict[str, tuple[float, float]]] = [{} for _ in range(len(sales))]
        for name, ends in self.intervals.items():
            has = np.flatnonzero(~np.isnan(ends[:, 0]))
            for group, interval in zip(has.tolist(), tuples(ends[has]), strict=True):
                intervals[group][name] = interval
        columns = (self.rows_used, self.period_days, self.sales_mean, self.sales_sd, sales.unit_cost)
        for group, (rows_used, period_days, mean, sd, cost) in enumerate(
            zip(*map(_listed, columns), strict=True)
        ):
            test, brief = self.backtests.get(group, (None, None))
            fit = Fit(
                kind=self.kind,
                labels=sales.labels[group],
                rows_used=rows_used,
                left_out=self.left_out[group],
                figures=dict(zip(self.figures, next(figures), strict=True)),
                intervals=intervals[group],
                _said=self.notes[group],
                summary=sales.summaries[group],
                is_reshaped=bool(sales.is_reshaped[group]),
                period=sales.period,
                period_days=period_days,
                sales_mean=mean,
                sales_sd=sd,
                unit_cost=cost,
                tax_rate=taxes[group],
                store=sales.labels[group].get(sales.store or ""),
                codes=sales.codes[group],
                backtest=test,
                allowed_for=self.allowed_for.get(group, []),
                _position=group,
                _points_of=points_of,
            )
            if given := self._estimates.pop(group, None):
                # The warnings and the evidence travel wherever the estimate does.
                fit.estimate = Estimate(kind=self.kind, **given, doubts=tuple(fit.doubts), backtest=brief)
            fits.append(fit)
        return fits


def as_said(notes: Iterable[Message]) -> list[Said]:
    return [(x.code, x.figures, *x.figures.values()) for x in notes]


def tuples(rows: Array) -> Iterator[tuple[Any, ...]]:
    """Each row as a tuple. A list for each on the way would keep the garbage collector busy."""
    return struct.iter_unpack(f"{rows.shape[1]}d", rows.astype(float, copy=False).tobytes())


def _listed(values: Any) -> list[Any]:
    """With None for NaN."""
    return list(np.where(values != values, np.array(None), values).tolist())
