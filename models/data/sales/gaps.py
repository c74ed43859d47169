"""Whether a period with no line sold nothing, was closed, or is missing from the export.

Gaps are judged as runs between lines and are never laid out one by one, so the work follows the number of lines.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaln

from ...core.declarations import Array, Mask
from .calendar import Grid
from .grouping import Places, over_ranges, runs_of, sums

# How unlikely a gap must be, somewhere in a whole history, not to be taken as zero sales.
_ONE_PERIOD, _LONG_RUN, _WEEKDAY = 0.01, 1e-5, 2e-4
# The share of its trading days that a week or month may lack, and still be whole.
_MOST_MISSING, _MOST_CLOSED = 0.1, 0.4


class Status(IntEnum):
    """What became of a slot. Only the first two are periods of a history."""

    SOLD = 0
    ZERO = 1
    CLOSED = 2
    IDLE_WEEKDAY = 3
    MISSING = 4
    UNREADABLE = 5
    SKIPPED = 6
    CUT = 7
    OUTSIDE = 8
    NOT_YET = 9
    PARTIAL = 10


class Opening(NamedTuple):
    """`status` is ZERO for each open slot. `traffic` is its lines beside a usual slot's.

    `is_usual` marks the slots on the weekdays on which the shop trades. Several stack into a row each.
    """

    status: NDArray[np.int8]
    traffic: NDArray[np.float32]
    is_usual: Mask


class Cells(NamedTuple):
    """The slots in which a group has lines, sorted by both. `amounts` count a till's sales, or else units."""

    group: Places
    slot: Places
    amounts: Array
    has_sale: Mask
    is_on_sale: Mask


@dataclass
class Timetable:
    """The periods to store, sorted by `group` and time. Each is `at` a place in the `calendar`, which lists
    numbers of periods, and the next `zeros` places there are periods that sold nothing.

    `row` is each cell's stored period, or -1 for the reason in `fate`. `tally` counts each group's slots by
    status, `idle` has a bit for each weekday that it never sells, and `since` counts the missing slots at its
    end. Where slots were added up, `parts` has the stored period, the latest cell and the length of each stretch.
    """

    group: Places
    at: Places
    zeros: Places
    calendar: Places
    row: Places
    fate: NDArray[np.int8]
    tally: Places
    idle: Places
    since: Places
    parts: tuple[Places, Places, Places] | None = None

    def period(self, rows: Places, later: Places) -> Places:
        """The number of the period that is so many places `later` than each of these stored ones."""
        return self.calendar[self.at[rows] + later]


def implausible(
    run: Places,
    lengths: Places,
    group: Places,
    amounts: Array,
    present: Array,
    traffic: Sequence[Array] | None,
) -> tuple[Mask, Array]:
    """Which runs of empty periods are too unlikely to be zeros, and the chance that one period of each is.

    `run` has each run's group. A group has `present` periods, which sold the `amounts` above 0. The chance is
    a negative binomial's, with the spread of the lower half, which offers do not widen. Where the amounts count
    a till's lines, `traffic` has how busy each run's periods were at most and on average, beside a usual one.

    One zero is implausible if its chance is below 1% anywhere in the history. A run of zeros is implausible below
    1 in 100,000, given how often the product's other periods are empty.
    """
    size = len(present)
    sellers, absent = np.bincount(group, minlength=size), sums(run, lengths, size)
    if not len(amounts):
        return np.zeros(len(run), dtype=bool), np.ones(len(run))
    ordered = amounts[np.argsort(group + amounts / (2 * amounts.max()), kind="stable")]
    starts = (sellers.cumsum() - sellers).clip(max=len(ordered) - 1)
    middle = ordered[starts + sellers // 2]
    spread = middle - ordered[starts + (0.16 * sellers).astype(int)]
    pack, share = np.ones(size), absent / (absent + present).clip(1)
    is_lumpy = np.zeros(size, dtype=bool)
    if traffic is None:
        thousandths = np.rint(ordered.clip(max=1e12) * 1000).astype(np.int64)
        pack[sellers > 0] = np.gcd.reduceat(thousandths, starts[sellers > 0]).clip(1) / 1000
        # Now and then, in lots of any size: a trade order.
        is_lumpy = (share > 0.3) & ((spread > 0.35 * middle) | (middle <= 4 * pack))
        is_lumpy &= np.bincount(run, minlength=size) >= np.maximum(0.25 * present, 5)
    mean, variance = middle / pack.clip(max=1), (spread / pack.clip(max=1)) ** 2
    shape = (mean**2 / np.maximum(variance - mean, 1e-6 * mean))[run]
    least_log, usual_log = (
        np.where(is_lumpy[run], np.log(share[run]), -shape * np.log1p(mean[run] * busy / shape))
        * (sellers[run] > 0)
        for busy in traffic or (1, 1)
    )
    unlikely = least_log < np.log(_ONE_PERIOD / (absent + present)[run])
    least = np.log(_LONG_RUN / present.clip(1))[run]
    suspects = np.flatnonzero(usual_log * lengths < least)
    for _ in range(2):  # One long run, until it is set aside, makes another look usual.
        suspects = suspects[~unlikely[suspects]]
        # The chance of so long a run, given how often the product's other periods are empty.
        empty, others = sums(run, lengths * ~unlikely, size)[run[suspects]] + 1, present[run[suspects]] + 1
        unlikely[suspects] = (
            betaln(empty, others) - betaln(empty - lengths[suspects], others) < least[suspects]
        )
    return unlikely, np.exp(usual_log)


def implausible_zeros(is_zero: Mask, units: Array, group: Places, groups: int) -> tuple[Places, Places, Mask]:
    """The first place and the length of each run of written zeros, and which runs are implausible."""
    (firsts, lengths), sold = runs_of(is_zero, group), units > 0
    present = sums(group, ~is_zero, groups)
    return firsts, lengths, implausible(group[firsts], lengths, group[sold], units[sold], present, None)[0]


def _idle_weekdays(days: Array, selling: Array) -> Mask:
    """From counts by weekday, in the last axis, those that never sell, where chance cannot explain that."""
    share = selling.sum(-1, keepdims=True) / ((days * (selling > 0)).sum(-1, keepdims=True) + 1)
    return (selling == 0) & (np.maximum(1 - share, 0.05) ** days < _WEEKDAY)


def find_opening(
    grid: Grid, slots: Places, units: Array, is_till: bool, within: Opening | None, closes: bool
) -> Opening:
    """The opening of the shop that has these lines, `within` that of the whole file.

    Unless it `closes`, every slot from the file's first to its last is open.
    """
    lines = np.bincount(slots, minlength=len(grid))
    amounts = sums(slots, units > 0 if is_till else units, len(grid))
    status = np.full(len(grid), Status.ZERO, dtype=np.int8) if within is None else within.status.copy()
    if within is None:
        status[: slots.min()] = status[slots.max() + 1 :] = Status.OUTSIDE
        status[list(grid.cut)] = Status.CUT
    is_usual = np.ones(len(grid), dtype=bool)
    if (weekday := grid.weekday) is not None:
        span = status == Status.ZERO
        days, selling = sums(weekday, span, 7), sums(weekday, amounts > 0, 7)
        idle = _idle_weekdays(days, sums(weekday, span & (amounts > 0), 7))[weekday]
        is_usual = (selling >= selling.max() / 4)[weekday]
        if closes:
            status[span & idle] = Status.IDLE_WEEKDAY
            # A shop may open on Sundays in December alone.
            shares = sums(weekday, span & (lines > 0), 7) / days.clip(1)
            if days.min() >= 8 and np.sort(shares)[-4] > 0.9:
                status[span & ~idle & (shares < 0.5)[weekday] & (lines == 0)] = Status.CLOSED
    open_ = np.flatnonzero(status == Status.ZERO)
    absent = lines[open_] == 0
    if closes and absent.any() and len(sold := amounts[amounts > 0]):
        firsts, lengths = runs_of(absent, np.zeros_like(open_))
        present = np.array([float((~absent).sum())])
        traffic = (np.ones(len(firsts)),) * 2 if is_till else None
        shut, chance = implausible(0 * firsts, lengths, np.zeros(len(sold), np.intp), sold, present, traffic)
        # Only a very quiet shop has open days on which nothing at all is sold.
        shut |= chance[0] * len(open_) < max(lengths[~shut].sum() / 3, 1)
        status[open_[absent][shut.repeat(lengths)]] = Status.CLOSED
    return Opening(status, (lines / np.median(lines[lines > 0])).astype(np.float32), is_usual)


def narrowed(opening: Opening, grid: Grid, slots: Places, filled: Mask) -> Opening:
    """The opening on the part of the calendar that has these `slots`, of those `filled` in the file."""
    chosen = np.bincount(slots, minlength=len(grid)) > 0
    places, is_usual = np.arange(len(grid)), opening.is_usual
    inside = (chosen | ~filled) & (places >= slots.min()) & (places <= slots.max())
    if grid.weekday is not None:
        seen = np.isin(grid.weekday, grid.weekday[chosen])
        inside, is_usual = inside & (seen | ~is_usual & (is_usual <= seen).all()), is_usual & seen
    return Opening(np.where(inside, opening.status, np.int8(Status.OUTSIDE)), opening.traffic, is_usual)


class Scheduler:
    """Lays each group's cells on the open slots of its shop, which is the row `scope` of the `opening`.

    Groups with the same shop and idle weekdays share a calendar. `keys` lists the open slots of all calendars.
    An event is a cell, a slot whose sales are unknown, or a mark just before a group's first slot. Each is `at`
    a place in `keys`, and is followed by a gap of some `length`.
    """

    def __init__(self, grid: Grid, opening: Opening, scope: Places, cells: Cells, gaps: str | None) -> None:
        self.grid, self.opening, self.scope, self.cells, self.gaps = grid, opening, scope, cells, gaps
        size, groups = len(grid), len(scope)
        self.first = np.full(groups, size)
        self.first[cells.group[cells.is_on_sale][::-1]] = cells.slot[cells.is_on_sale][::-1]
        if grid.bucket is not None:
            start = np.searchsorted(grid.bucket, grid.bucket[self.first.clip(max=size - 1)])
            self.first = np.where(self.first < size, start, size)
        self.fate = opening.status[scope[cells.group], cells.slot]
        self.fate[self.fate == Status.ZERO] = Status.SOLD
        self.fate[cells.slot < self.first[cells.group]] = Status.NOT_YET
        self.tally = np.zeros((groups, len(Status)), dtype=np.intp)
        for status in (Status.CLOSED, Status.IDLE_WEEKDAY, Status.CUT):
            self.tally[:, status] = self._from_first(opening.status == status)
        own, self.idle = self._weekdays()
        kinds, self.kind = np.unique(scope * 128 + own, return_inverse=True)
        self.shops = kinds // 128
        self.is_open = opening.status[self.shops] == Status.ZERO
        if grid.weekday is not None:
            self.is_open &= (kinds[:, None].astype(np.uint8) >> grid.weekday.astype(np.uint8)) & 1 == 0
        self.keys = np.flatnonzero(self.is_open)

    def _from_first(self, marked: Mask) -> Places:
        """How many marked slots of its shop each group has, from its first slot on."""
        keys, before = np.flatnonzero(marked), self.scope * len(self.grid)
        return np.searchsorted(keys, before + len(self.grid)) - np.searchsorted(keys, before + self.first)

    def _weekdays(self) -> tuple[Places, Places]:
        """Bits for the weekdays on which each group alone never sells, and for those with its shop's."""
        cells, status, weekday = self.cells, self.opening.status, self.grid.weekday
        if weekday is None or self.gaps == "zero":
            return 0 * self.scope, 0 * self.scope
        days, shut = (
            np.column_stack([self._from_first((status == x) & (weekday == day)) for day in range(7)])
            for x in (Status.ZERO, Status.IDLE_WEEKDAY)
        )
        key = cells.group * 7 + weekday[cells.slot]
        selling = sums(key, cells.has_sale & (self.fate == Status.SOLD), days.size).reshape(-1, 7)
        idle = _idle_weekdays(days.astype(float), selling) & (self.gaps is None)
        self.fate[idle.ravel()[key] & (self.fate == Status.SOLD)] = Status.IDLE_WEEKDAY
        self.tally[:, Status.IDLE_WEEKDAY] += (days * idle).sum(1)
        bits = 1 << np.arange(7)
        return idle @ bits, (idle | (shut > 0)) @ bits

    def _lay_events(self, unknown: tuple[Places, Places, NDArray[np.int8]]) -> None:
        cells, size = self.cells, len(self.grid)
        kept, started = np.flatnonzero(self.fate == Status.SOLD), np.flatnonzero(self.first < size)
        matters = self.is_open[self.kind[unknown[0]], unknown[1]] & (unknown[1] >= self.first[unknown[0]])
        group = np.r_[cells.group[kept], started, unknown[0][matters]]
        slot = np.r_[cells.slot[kept], self.first[started] - 1, unknown[1][matters]]
        marks = np.repeat([Status.SOLD, Status.NOT_YET], [len(kept), len(started)]).astype(np.int8)
        order = np.unique(group * (size + 1) + slot + 1, return_index=True)[1]
        self.group, self.status, slot = group[order], np.r_[marks, unknown[2][matters]][order], slot[order]
        self.cell = np.r_[kept, np.full(len(group) - len(kept), -1)][order]
        self.at = np.searchsorted(self.keys, self.kind[self.group] * size + slot, "right") - 1
        is_last = np.diff(self.group, append=-1) != 0
        following = np.roll(self.at, -1)
        following[is_last] = np.searchsorted(self.keys, (self.kind[self.group[is_last]] + 1) * size)
        self.length = following - self.at - 1

    def timetable(self, unknown: tuple[Places, Places, NDArray[np.int8]], is_till: bool) -> Timetable:
        """`unknown` has the group, slot and status of lines that hide what their slot sold."""
        size, groups, kept = len(self.grid), len(self.scope), self.fate == Status.SOLD
        self._lay_events(unknown)
        is_last = np.diff(self.group, append=-1) != 0
        self.gap = np.full(len(self.at), Status.SKIPPED if self.gaps == "skip" else Status.ZERO, np.int8)
        if self.gaps is None and self.length.any():
            self._judge(kept, is_till)
        for status, many in ((self.status, np.ones_like(self.length)), (self.gap, self.length)):
            np.add.at(self.tally.reshape(-1), self.group * len(Status) + status, many)
        since = np.zeros(groups, dtype=np.intp)
        since[self.group[is_last]] = (self.length * (self.gap == Status.MISSING))[is_last]
        if self.grid.bucket is not None:
            return self._in_buckets(self.grid.bucket, since)
        zeros, is_sold = self.length * (self.gap == Status.ZERO), self.status == Status.SOLD
        stored, row = _stored(self.group, self.at, zeros, is_sold)
        rows = np.full(len(self.fate), -1)
        rows[kept] = row[is_sold]
        return Timetable(*stored, self.keys % size, rows, self.fate, self.tally, self.idle, since)

    def _judge(self, kept: Mask, is_till: bool) -> None:
        groups, runs = len(self.scope), np.flatnonzero(self.length)
        group, amounts = self.cells.group[kept], self.cells.amounts[kept]
        run, lengths, traffic = self.group[runs], self.length[runs], None
        if is_till:
            busy = self.opening.traffic[self.shops][self.is_open].astype(float)
            firsts, total = self.at[runs] + 1, np.r_[0, busy.cumsum()]
            most = over_ranges(np.maximum, busy, firsts, firsts + lengths)
            traffic = most, (total[firsts + lengths] - total[firsts]) / lengths
        present = np.bincount(group, minlength=groups).astype(float)
        missing, _ = implausible(run, lengths, group[amounts > 0], amounts[amounts > 0], present, traffic)
        if not is_till:  # A file that writes its zeros has lost what it does not write.
            writes_zeros = sums(group, amounts == 0, groups) >= sums(run, lengths, groups)
            missing |= (writes_zeros & (sums(group, amounts > 0, groups) > 0))[run]
        self.gap[runs[missing]] = Status.MISSING

    def _in_buckets(self, bucket: Places, since: Places) -> Timetable:
        """Only a week or month with an event, or with an end of a gap, needs a look of its own."""
        size, many, opening = len(self.grid), int(bucket[-1]) + 1, self.opening
        of_key = self.keys // size * many + bucket[self.keys % size]
        events, runs = np.flatnonzero(self.status != Status.NOT_YET), np.flatnonzero(self.length)
        begin, end = self.at[runs] + 1, self.at[runs] + 1 + self.length[runs]
        head_end = np.minimum(end, np.searchsorted(of_key, of_key[begin], "right"))
        tail = np.searchsorted(of_key, of_key[end - 1])
        is_long = tail >= head_end
        source = np.r_[runs, runs[is_long], events]
        firsts = np.r_[begin, tail[is_long], self.at[events]]
        ends = np.r_[head_end, end[is_long], self.at[events] + 1]
        status = np.r_[self.gap[runs], self.gap[runs[is_long]], self.status[events]]
        found, part = np.unique(self.group[source] * many + of_key[firsts] % many, return_inverse=True)
        group, period = np.divmod(found, many)

        def by_bucket(marked: Mask) -> Places:
            return np.add.reduceat(marked, np.searchsorted(bucket, np.arange(many)), axis=1, dtype=np.intp)

        usual, closed, cut, outside = (
            by_bucket(opening.is_usual & (x is None or opening.status == x))[self.shops]
            for x in (None, Status.CLOSED, Status.CUT, Status.OUTSIDE)
        )
        has_days, is_short = by_bucket(self.is_open) > 0, closed > _MOST_CLOSED * usual
        # Where short weeks are common, as on a market, they are how the shop trades.
        is_rare = ((is_short & has_days).sum(1) <= np.maximum(0.15 * has_days.sum(1), 2))[:, None]
        is_short, outside = is_short & is_rare, outside * is_rare
        # A month may start after a holiday.
        is_whole = has_days & ~is_short & (cut + outside <= _MOST_MISSING * usual) & (outside <= (usual > 7))
        total = np.r_[0, opening.is_usual[self.shops][self.is_open].cumsum()]
        days, place = total[ends] - total[firsts], (self.kind[group], period)
        lacking = sums(part, days * np.isin(status, (Status.MISSING, Status.UNREADABLE)))
        hidden = sums(part, days * (status == Status.OUTSIDE)) + outside[place]
        is_used = sums(part, status <= Status.ZERO) > 0
        is_kept = is_used & is_whole[place] & (hidden <= (usual[place] > 7))
        is_kept &= lacking + hidden + cut[place] <= _MOST_MISSING * usual[place]
        self.tally[:, Status.PARTIAL] = np.bincount(group[is_used & ~is_kept], minlength=len(self.scope))
        keys = np.flatnonzero(is_whole)
        between = np.searchsorted(keys, of_key[end - 1]) - np.searchsorted(keys, of_key[begin], "right")
        zeros = sums(part[: len(runs)], between.clip(0) * (self.gap[runs] == Status.ZERO), len(found))
        at = np.searchsorted(keys, self.kind[group] * many + period, "right") - 1
        stored, row = _stored(group, at, zeros.astype(np.intp), is_kept)
        rows, is_sold = np.full(len(self.fate), -1), status == Status.SOLD
        rows[self.cell[source[is_sold]]] = row[part[is_sold]]
        self.fate[(rows < 0) & (self.fate == Status.SOLD)] = Status.PARTIAL
        latest = np.maximum.accumulate(self.cell)
        latest[self.cells.group[latest] != self.group] = -1
        counts = (status <= Status.ZERO) & is_kept[part]
        parts = row[part[counts]], latest[source[counts]], (ends - firsts)[counts]
        return Timetable(*stored, keys % many, rows, self.fate, self.tally, self.idle, since, parts)


def _stored(
    group: Places, at: Places, zeros: Places, is_kept: Mask
) -> tuple[tuple[Places, Places, Places], Places]:
    """The periods to store, and the place of each kept one. Zeros that follow no kept period store their first."""
    stays = is_kept | (zeros > 0)
    moved = ~is_kept[stays]
    return (group[stays], at[stays] + moved, zeros[stays] - moved), np.where(is_kept, stays.cumsum() - 1, -1)
