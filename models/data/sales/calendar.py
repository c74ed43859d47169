"""The file's own periods, side by side: its hours, trading days, weeks or months."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...core.declarations import Array, Mask
from ...core.errors import InputError
from .choices import PERIOD_DAYS
from .grouping import Places, sums
from .timeline import DAY, Timeline

_HOUR = 3600
_MOST_SLOTS = 500_000
# A period is compared with the year beside it, and with the spread of the nearest half year, in weeks.
_YEAR, _NEAREST, _FEWEST, _FAR_BELOW = 53, 26, 8, 4


@dataclass(frozen=True)
class Grid:
    """`slot` is each line's period, or -1. `starts` has a tick for every slot, filled or not.

    `unit` is a slot's length. If a longer `period` is asked for, `bucket` numbers it for each slot,
    and the slots reach to both ends of it. `cut` has any slot that the export's ends cut short.
    Lines with times of day are single sales if `is_timed`, and totals for even times if `is_hourly`.
    """

    slot: Places
    starts: NDArray[np.int64]
    unit: str | None
    period: str | None
    is_dated: bool
    is_timed: bool = False
    is_hourly: bool = False
    cut: tuple[int, ...] = ()
    bucket: Places | None = None

    def __len__(self) -> int:
        return len(self.starts)

    @cached_property
    def weekday(self) -> Places | None:
        """Monday is 0."""
        return (self.starts // DAY + 3) % 7 if self.is_dated and self.unit == "day" else None


def trading_days(line: Timeline, day_ends: str | None) -> tuple[Timeline, str | None]:
    """The timeline with the hours after midnight on the evening's date, and when that day ends."""
    ticks = line.ticks
    if line.is_dated and line.clock is not None:
        ticks = ticks // DAY * DAY + np.nan_to_num(line.clock)
    stamps = ticks[~np.isnan(ticks)].astype(np.int64)
    clock = stamps - stamps // DAY * DAY
    if not line.is_dated or not clock.any():
        if day_ends:
            raise InputError("The file has no times of day, so the end of the day cannot be set.")
        return line, None
    if day_ends:
        hour, minute = map(int, day_ends.split(":"))
        end = (_HOUR * hour + 60 * minute) % DAY
    else:
        end = _quiet_spell(stamps, clock)
    if not end:
        return line, None
    moved = replace(line, ticks=ticks - end, clock=None if line.clock is None else (ticks - end) % DAY)
    return moved, f"{end // _HOUR:02}:{end % _HOUR // 60:02}"


def _quiet_spell(stamps: NDArray[np.int64], clock: NDArray[np.int64]) -> int:
    """The second at which the longest spell without trade is under way, if trade runs through midnight."""
    hours = np.bincount(clock[clock > 0] // _HOUR, minlength=24)
    busy = np.flatnonzero(hours > 0.001 * hours.sum())
    if len(busy) < 3 or busy[0] > 1 or busy[-1] < 22 or (lull := np.diff(busy)).max() < 5:
        return 0
    end = int(busy[lull.argmax()] + 2) * _HOUR
    # Some tills already write the evening's date on the lines after midnight.
    days = np.diff(stamps // DAY)
    order = 1 if (days > 0).sum() >= (days < 0).sum() else -1
    into_night = np.diff((clock < end).astype(int)) == order
    return 0 if (days[into_night] == 0).sum() > 0.8 * into_night.sum() else end


def lay_grid(line: Timeline, series: Places, units: Array, period: str | None) -> Grid:
    """`series` numbers the product or store of each line."""
    known = ~np.isnan(line.ticks)
    ticks, series = line.ticks[known].astype(np.int64), series[known]
    is_timed, is_even, cut = False, False, []
    if not line.is_dated:
        unit, slots, starts = line.unit, ticks - ticks.min(), _span(ticks.min(), ticks.max(), 1)
    else:
        days = ticks // DAY
        clock = (
            ticks - days * DAY if line.clock is None else np.nan_to_num(line.clock[known]).astype(np.int64)
        )
        stamps = days * DAY + clock
        has_times = any(len(pd.unique(x)) > 8 for x in (clock[:1000], clock))
        has_times = has_times or len(pd.unique(stamps)) > 1.2 * len(pd.unique(days))
        is_even = has_times and _is_even(stamps, series)
        is_timed = has_times and not is_even
        wants_hours = period == "hour" or (period is None and line.clock is None)
        if is_even and wants_hours and not (stamps % _HOUR).any():
            unit, slots = "hour", (stamps - stamps.min()) // _HOUR
            starts = _span(stamps.min(), stamps.max(), _HOUR)
        elif not has_times and (longer := _longer_than_days(days, series, line.unit)):
            unit, slots, starts = longer
        else:
            unit, slots, starts = "day", days - days.min(), _span(days.min(), days.max(), 1) * DAY
            if has_times:
                weights = np.nan_to_num(units[known]).clip(0, 1e15) if is_even else np.ones(len(slots))
                cut = _cut_days(slots, clock, weights, is_even)
    bucket, before = None, 0
    if period and period != unit:
        starts, bucket, before = _buckets(starts, unit, period, line.is_dated)
    slot = np.full(len(known), -1)
    slot[known] = slots + before
    cuts = tuple(day + before for day in cut)
    return Grid(slot, starts, unit, period or unit, line.is_dated, is_timed, is_even, cuts, bucket)


def _span(first: int, last: int, step: int) -> NDArray[np.int64]:
    if (last - first) // step > _MOST_SLOTS:
        raise InputError(f"The rows span more than {_MOST_SLOTS:,} periods. Check the column of dates.")
    return np.arange(first, last + 1, step)


def _steps(ticks: NDArray[np.int64], series: Places) -> NDArray[np.int64]:
    """The time from each line to the next of its series."""
    span = int(np.ptp(ticks)) + 1
    keys = np.sort(series * span + ticks - ticks.min())
    return np.diff(keys)[np.diff(keys // span) == 0]


def _is_even(stamps: NDArray[np.int64], series: Places) -> bool:
    """Whether the rows are totals for each hour or part of one, and not single sales."""
    if any((x % 900).any() for x in (stamps[:1000], stamps)):
        return False
    steps = _steps(stamps, series)
    return len(steps) > 0 and (steps == 0).mean() < 0.02 and bool((steps <= _HOUR).mean() > 0.6)


def _longer_than_days(
    days: NDArray[np.int64], series: Places, unit: str | None
) -> tuple[str | None, Places, NDArray[np.int64]] | None:
    """The unit, slots and starts of dates that are a week or more apart."""
    distinct, places = np.unique(days, return_inverse=True)
    steps = np.diff(distinct)
    if not len(steps):
        return (unit, places, distinct * DAY) if unit else None
    likely = [np.quantile(steps, 0.3, method="lower"), 7, PERIOD_DAYS["month"]]
    for step in [PERIOD_DAYS[unit]] if unit else likely:
        counts = np.maximum(np.rint(steps / step), 1).astype(np.intp)
        # Months differ in length, and so do a retailer's months of four and five weeks.
        is_even = (np.abs(steps - counts * step) <= (7 if step >= 28 else step / 6)).mean() >= 0.9
        if unit or (step >= 6 and is_even and (counts == 1).mean() >= 0.3):
            slots = np.r_[0, counts.cumsum()]
            length = np.ptp(distinct) / slots[-1]
            name = next((n for n, d in PERIOD_DAYS.items() if abs(length - d) <= 0.07 * d), unit)
            starts = np.interp(np.arange(slots[-1] + 1), slots, distinct).round().astype(np.int64)
            return name, slots[places], starts * DAY
    own = _steps(days, series)
    own = own[own > 0]
    # Stores' weeks may start on different days.
    if len(own) >= 8 and (own % 7 == 0).mean() > 0.95 and np.median(own) == 7:
        return "week", (days - days.min()) // 7, _span(days.min(), days.max(), 7) * DAY
    return None


def _cut_days(slots: Places, clock: NDArray[np.int64], weights: Array, is_even: bool) -> list[int]:
    """The first or last day, if the export leaves out hours in which much is usually sold."""
    days, cut = np.count_nonzero(np.bincount(slots)), []
    for day, times in ((0, -clock), (int(slots.max()), clock)):
        beyond: Mask = times > times[slots == day].max()
        share = weights[beyond].sum() / max(weights.sum(), 1e-300)
        is_unusual = np.count_nonzero(np.bincount(slots[beyond])) >= 0.9 * (days - 1)
        is_much = share > 0.02 if is_even else share > 1 / 3 and beyond.sum() > 8 * days
        if days >= 3 and is_unusual and is_much:
            cut.append(day)
    return cut


def without_unfinished_ends(grid: Grid, units: Array, prices: Array | None) -> Grid:
    """With no times of day, only its sales show that the export cuts its first or last period short.

    The whole file must sell a tenth less then than in any period nearby, and four standard deviations less than
    usual, at prices that are no higher.
    """
    if grid.is_timed or grid.is_hourly:
        return grid
    known = grid.slot >= 0
    totals = sums(grid.slot[known], np.nan_to_num(units[known]).clip(0, 1e15), len(grid))
    slots, dearness, cut = np.flatnonzero(totals), np.zeros(len(grid)), []
    if len(slots) < _FEWEST + 2:
        return grid
    if prices is not None:
        priced = grid.slot[known := known & (prices > 0)]
        dearness = sums(priced, np.log(prices[known]), len(grid)) / sums(priced, priced >= 0, len(grid)).clip(
            1
        )
    for end, *others in (slots[:-1][: _YEAR + 1], slots[:0:-1][: _YEAR + 1]):
        logs = np.log(totals[others[:_NEAREST]])
        spread = max(logs.std(ddof=1), np.exp(-logs.mean() / 2))
        is_low = totals[end] < min(0.9 * totals[others].min(), np.exp(logs.mean() - _FAR_BELOW * spread))
        if is_low and dearness[end] <= dearness[others].max() + 0.005:
            cut.append(int(end))
    return replace(grid, cut=tuple(cut))


def _buckets(
    starts: NDArray[np.int64], unit: str | None, period: str, is_dated: bool
) -> tuple[NDArray[np.int64], Places, int]:
    """The slots widened to whole periods, the period of each, and how many were put in front."""
    if unit == "day" and period == "week" and not is_dated:
        places = np.arange(-(-len(starts) // 7) * 7)
        return starts[0] + places, places // 7, 0
    if not is_dated:
        raise InputError(f"The file has no dates, so its rows cannot be added up into {period}s.")
    if unit != "day" or period == "hour":
        raise InputError(
            f"The file's periods are {unit or 'several day'}s, which cannot be turned into whole {period}s. "
            "Leave the period as it is."
        )
    first, last = starts[0] // DAY, starts[-1] // DAY
    days = np.arange(first - 31, last + 32)
    if period == "week":
        numbers = (days + 3) // 7
    else:
        numbers = days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
    kept = (numbers >= numbers[31]) & (numbers <= numbers[-32])
    return days[kept] * DAY, numbers[kept] - numbers[31], int(first - days[kept][0])
