"""A column's dates and times, and whether the day or the month comes first. No one cell decides for many."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from .cells import as_text
from .dates import YEARS, DateOrder, after_hour, before_minutes, read_date, respelled, seconds_of, unstamped
from .grid import encoded

Votes = Counter[DateOrder]
_DaysAndTimes = tuple[NDArray[np.intp], list[tuple[dt.date | None, dt.date | None]], NDArray[np.int64]]
_OTHER: dict[DateOrder, DateOrder] = {"day-first": "month-first", "month-first": "day-first"}
_CLEAR_LEAD = 3
_DAY = 86_400


class DateColumn:
    """The cells of a column. Each of their distinct days is `read` in both orders."""

    def __init__(self, cells: NDArray[np.object_] | pa.ChunkedArray) -> None:
        texts = cells if isinstance(cells, pa.ChunkedArray) else _as_texts(map(as_text, cells))
        for mend in (unstamped, respelled):  # A sample decides, as there may be a million cells.
            sample = [texts[at].as_py() for at in range(0, len(texts), len(texts) // 60 + 1)]
            if any(mend(text) != text for text in sample):
                texts = _as_texts(map(mend, texts.to_pylist()))
        codes, readings, seconds = _iso_days_and_times(texts) or _days_and_times(texts)
        self.day_of_cell, self._seconds = codes.astype(np.int32), seconds.astype(np.int32)
        day, month = np.array(readings, dtype="datetime64[s]").reshape(-1, 2).T
        self.read: dict[DateOrder, NDArray[np.datetime64]] = {"day-first": day, "month-first": month}
        self.is_ambiguous = (day != month) & ~np.isnat(day) & ~np.isnat(month)
        self._shows = {x: ~np.isnat(self.read[x]) & np.isnat(self.read[_OTHER[x]]) for x in _OTHER}
        self.votes = +Votes({order: int(shown.sum()) for order, shown in self._shows.items()})
        self.holds_dates = 2 * (~np.isnat(self._any_order("day-first"))).sum() > len(day)

    def values(self, order: DateOrder | None, with_time: bool) -> NDArray[np.datetime64]:
        """Each cell's date. Where the order matters, a date in the other one is NaT."""
        dates = (
            self.read[order] if order and self.is_ambiguous.any() else self._any_order(order or "day-first")
        )
        return dates[self.day_of_cell] + (self._seconds * with_time).astype("timedelta64[s]")

    def order(self, elsewhere: Callable[[], Votes]) -> DateOrder | None:
        """The order, if the evidence settles it."""
        votes = self.votes if self.votes.total() > _CLEAR_LEAD else self.votes + elsewhere()
        order = next((x for x in votes if votes[x] >= _CLEAR_LEAD * votes[_OTHER[x]]), None)
        if order and votes[order] < min(_CLEAR_LEAD, self.is_ambiguous.sum()):
            # So few dates could be slips. They are believed unless the rest make more sense the other way.
            ours, theirs = self._disorder(order), self._disorder(_OTHER[order])
            if ours[0] > theirs[0] or ours[1] > 2 * theirs[1]:
                return None
        return order

    def _any_order(self, first: DateOrder) -> NDArray[np.datetime64]:
        return np.where(np.isnat(self.read[first]), self.read[_OTHER[first]], self.read[first])

    def _disorder(self, order: DateOrder) -> tuple[int, float]:
        """How often the dates turn back, and how many times the longest gap is the shortest."""
        dates = self.read[order][~np.isnat(self.read[order]) & ~self._shows[order]].astype(np.int64)
        all_dates = self._any_order(order)
        steps = np.diff(all_dates[~np.isnat(all_dates)].astype(np.int64))
        gaps = np.diff(np.unique(dates))
        return min((steps < 0).sum(), (steps > 0).sum()), gaps.max() / gaps.min() if len(gaps) else 1


def _as_texts(texts: Iterable[str]) -> pa.ChunkedArray:
    return pa.chunked_array([pa.array(list(texts), pa.string())])


def _iso_days_and_times(texts: pa.ChunkedArray) -> _DaysAndTimes | None:
    """As `_days_and_times`, and several times quicker, if every text is like 2025-03-14 09:30:00."""
    try:
        texts[:100].cast(pa.timestamp("s"))  # Arrow words an error for every text that fails.
        stamps = texts.cast(pa.timestamp("s")).to_numpy().view(np.int64)
    except pa.ArrowInvalid:
        return None
    codes, distinct = pd.factorize(days := stamps // _DAY)
    dates = [
        x if isinstance(x, dt.date) and x.year in YEARS else None
        for x in distinct.astype("datetime64[D]").tolist()
    ]
    return codes, list(zip(dates, dates, strict=True)), stamps - days * _DAY


def _days_and_times(texts: pa.ChunkedArray) -> _DaysAndTimes:
    """The position of each text's date among the distinct ones, their readings, and its seconds since midnight.

    A million times of sale may all differ, but few differ in what stands before or after the first colon.
    """
    ended = pc.binary_join_element_wise(texts, "", ":")
    halves = pc.split_pattern(ended, ":", max_splits=1)
    (head_codes, heads), (tail_codes, tails) = (encoded(pc.list_element(halves, i)) for i in (0, 1))
    split = [before_minutes(head) for head in heads]
    hours = np.array([hour for _, hour in split], dtype=np.int64)[head_codes]
    minutes = np.array([after_hour(tail) or (-1, -1) for tail in tails], dtype=np.int64).reshape(-1, 2)
    past, half = minutes[tail_codes].T
    has_time = (hours >= 0) & (past >= 0)
    # A text without a time is its own date.
    dates = np.array([day for day, _ in split], dtype=object)
    kinds, days = pd.factorize(np.concatenate([dates, texts.filter(pa.array(~has_time)).to_numpy()]))
    own = kinds[head_codes]
    own[~has_time] = kinds[len(heads) :]
    codes, seen = pd.factorize(own)
    # A spreadsheet's count of days has the time as its fraction.
    fractions = np.array([float(x) % 1 if re.fullmatch(r"\d{5}\.\d+", x) else 0 for x in heads])[head_codes]
    seconds = np.where(has_time, seconds_of(hours, past, half), np.round(fractions * _DAY))
    readings = list(map(read_date, _with_short_years(days[seen].tolist())))
    return codes, readings, np.minimum(seconds, _DAY - 1).astype(np.int64)


def _with_short_years(days: list[str]) -> list[str]:
    """A cell such as "Mrz 23" could be a day, but is a month among others that follow on from it."""
    months = {
        day: f"{match[1]}-{match[2]}" for day in days if (match := re.fullmatch(r"(\D{3,12}) (\d\d)", day))
    }
    counts = sorted({12 * date.year + date.month for text in months.values() if (date := read_date(text)[0])})
    follow_on = len(counts) > 2 and counts[-1] - counts[0] < 1.5 * len(counts)
    return [months.get(day, day) for day in days] if follow_on else days
