"""When each row happened: from dates, from columns for the year and the week, or from a count of periods."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...core.declarations import Array
from ...core.errors import InputError
from ..tables.cells import AmbiguousError, as_text, name_key, quoted
from ..tables.dates import read_date, read_time
from ..tables.table import Table
from .columns import (
    calendar_columns,
    clock_column,
    head,
    holds_dates,
    holds_days_without_year,
    holds_numbers,
    is_named_like,
    mostly,
    unit_named,
)

_LEAST_COLUMNS = 6
DAY = 86_400


@dataclass(frozen=True)
class Timeline:
    """`ticks` are seconds since 1970 if `is_dated`, and otherwise numbers of periods. NaN is unknown.

    Rows of one tick are added up only if `is_binding`: a count of weeks that nobody named just orders
    them. `clock` is the second of the day, if a column of its own gives it. `date_order` is one that was
    chosen because it alone spaces the dates evenly.
    """

    ticks: Array
    columns: tuple[str, ...] = ()
    is_dated: bool = False
    is_binding: bool = False
    unit: str | None = None
    clock: Array | None = None
    clock_column: str | None = None
    date_order: str | None = None
    ambiguity: AmbiguousError | None = None

    @property
    def stamps(self) -> Array:
        """The ticks with their time of day."""
        return self.ticks if self.clock is None else self.ticks + np.nan_to_num(self.clock)


def date_column(table: Table) -> str | None:
    """The column that dates the sales: not that of shipping, nor one that many lines lack."""
    dated = [c for c in table.columns if not is_named_like(c, "group") and holds_dates(table, c)]

    def is_one_date(column: str) -> bool:
        return len(set(head(table, column))) == 1 and len(table.codes(column)[1]) == 1

    if len(dated) == 1 and calendar_columns(c for c in table.columns if c not in dated):
        return None if is_one_date(dated[0]) else dated[0]
    coarse = {"week": 1, "month": 2, "quarter": 3, "year": 4}

    def rank(column: str) -> tuple[bool, bool, int, float]:
        length, gaps = coarse.get(unit_named(column) or "", 0), float((head(table, column) == "").mean())
        return is_one_date(column), is_named_like(column, "other date"), length, round(gaps, 2)

    return min(dated, default=None, key=rank)


def unread_dates(table: Table, columns: list[str]) -> str | None:
    """The first of these columns that looks like dates. It is for a file in which none could be read."""
    shaped = re.compile(
        r"(?<![\d.])(\d\d?([-/.])\d\d?\2\d{4}|\d{4}([-/.])\d\d?\3\d\d?)(?![\d.])|^\d\d?[/月]\d\d?日?( |$)"
    )
    for column in columns:
        if not is_named_like(column, "group") and not holds_numbers(table, column):
            has_digits = mostly(table, column, lambda x: re.search(r"\d", as_text(x)))
            if (
                (has_digits and re.search(r"\bdat(e|um)\b", name_key(column)))
                or holds_days_without_year(table, column)
                or mostly(table, column, lambda x: shaped.search(as_text(x)))
            ):
                return column
    return None


def find_timeline(table: Table, named: list[str], found: str | None = None) -> Timeline:
    """From the `named` columns, or else from the `found` column of dates, or from the parts of a date."""
    if len(named) > 1 and not (dated := [column for column in named if holds_dates(table, column)]):
        parts = calendar_columns(named)
        if line := _from_parts(table, parts):
            return line
        raise InputError(
            "Several columns make a date only as a year with a week or a month, or as a month with a day."
        )
    named = dated if len(named) > 1 else named
    column = named[0] if named else found
    if column and (not named or holds_dates(table, column, is_named=True)):
        return _from_dates(table, column)
    parts = calendar_columns(table.columns)
    line = _from_parts(table, parts)
    if line and (not named or named[0] in line.columns[line.is_dated :]):
        return line
    if named and not holds_numbers(table, named[0]) and not _is_numbered(table, named[0]):
        raise InputError(
            f"{quoted(named[0])} holds neither dates nor numbers of periods: it starts with "
            f"{quoted(table.cells[named[0]].iloc[0])}. A date needs its year, as in 2025-03-04."
        )
    finest = (parts[unit] for unit in ("day", "week", "period", "month", "quarter", "year") if unit in parts)
    for counter in named or finest:
        if named or holds_numbers(table, counter) or _is_numbered(table, counter):
            return _from_counter(table, counter, is_binding=bool(named))
    return Timeline(np.arange(len(table), dtype=float))


def seconds(dates: pd.Series) -> Array:
    stamps = dates.to_numpy().astype("datetime64[s]")
    return np.where(np.isnat(stamps), np.nan, stamps.astype(np.int64))


def _from_dates(table: Table, column: str) -> Timeline:
    line = Timeline(np.arange(len(table), dtype=float), (column,))
    try:
        ticks = seconds(table.dates(column, with_time=True))
    except AmbiguousError as error:
        even = {}
        for order in ("day-first", "month-first"):
            ticks = seconds(replace(table, date_order=order).dates(column, with_time=True))
            steps = np.diff(np.unique(ticks[~np.isnan(ticks)] // DAY))
            if len(steps) >= 3 and steps.max() <= 4 * np.median(steps) and not np.isnan(ticks).any():
                even[order] = ticks
        if len(even) != 1:
            return replace(line, ambiguity=error)
        ((chosen, ticks),) = even.items()
        line = replace(line, date_order=chosen)
    has_times = len(pd.unique(np.nan_to_num(ticks[:5000]).astype(np.int64) % DAY)) > 2
    if not has_times and (clock := clock_column(table)) and clock != column:
        line = replace(line, clock=_clock(table, clock), clock_column=clock)
    return replace(line, ticks=ticks, is_dated=True, is_binding=True)


def _clock(table: Table, column: str) -> Array:
    codes, cells = table.codes(column)
    hours = (3600 * int(x) if re.fullmatch(r"\d\d?", x) else read_time(x) for x in map(as_text, cells))
    return np.array(list(hours), dtype=float)[codes]


def _is_numbered(table: Table, column: str) -> bool:
    """Whether the cells are like "Wk 12"."""
    return all(re.fullmatch(r"[^\W\d]{1,8}[ .]?\d{1,4}|", as_text(c)) for c in table.codes(column)[1][:200])


def whole_numbers(table: Table, column: str) -> Array:
    """A column of numbers, of names of months, or of labels such as "Wk 12"."""
    codes, cells = table.codes(column)
    values = np.full(len(cells), np.nan)
    for i, text in enumerate(map(as_text, cells)):
        if match := re.fullmatch(r"\D{0,9}(\d{1,9})(\.0+)?", text):
            values[i] = int(match[1])
        elif text.rstrip(".").isalpha() and (date := read_date(f"{text} 2000")[0]):
            values[i] = date.month
    return values[codes]


def _from_parts(table: Table, parts: dict[str, str]) -> Timeline | None:
    if "year" not in parts:
        return _without_year(table, parts)
    values = {unit: whole_numbers(table, column) for unit, column in parts.items()}
    top = {unit: np.nanmax(x, initial=-1) for unit, x in values.items()}
    year = np.where(values["year"] < 69, values["year"] + 2000, values["year"])
    year = np.where((year >= 1800) & (year <= 2200), year, np.nan)
    has_month = 0 < top.get("month", 0) <= 12
    if has_month and 7 < top.get("day", 0) <= 31:
        units, ticks = ["month", "day"], _days(year, values["month"], values["day"])
    elif (5 if has_month else 0) < top.get("week", 0) <= 53:
        units, ticks = ["week"], _mondays(year, values["week"])
    elif top.get("week", 0) > 53 or top.get("day", 0) > 31:
        return None  # A running count, which needs no year.
    elif has_month:
        units, ticks = ["month"], _days(year, values["month"], 1)
    elif 0 < top.get("quarter", 0) <= 4:
        units, ticks = ["quarter"], _days(year, 3 * values["quarter"] - 2, 1)
    else:
        return None
    if np.isnan(ticks).mean() > 0.5:
        return None
    columns = tuple(parts[unit] for unit in ["year", *units])
    return Timeline(ticks, columns, is_dated=True, is_binding=True, unit=units[-1])


def _without_year(table: Table, parts: dict[str, str]) -> Timeline | None:
    """A month and a day number the days. The weekday stays unknown, and the rows' order shows a new year."""
    if "month" not in parts or "day" not in parts:
        return None
    month, day = (whole_numbers(table, parts[unit]) for unit in ("month", "day"))
    if not 0 < np.nanmax(month, initial=0) <= 12 or not 7 < np.nanmax(day, initial=0) <= 31:
        return None
    length = 365 + bool(((month == 2) & (day == 29)).any())
    ticks = _days(np.full(len(day), 1972 if length == 366 else 1970), month, day) / DAY
    ticks -= 729 if length == 366 else -1
    steps = np.nan_to_num(np.diff(ticks))
    turns = (steps < -300).astype(int) - (steps > 300)
    is_sorted = (np.abs(steps[turns == 0]) < 60).all()
    ticks += length * np.r_[0, turns.cumsum()] * is_sorted
    return Timeline(ticks, (parts["month"], parts["day"]), is_binding=True, unit="day")


def _days(year: Array, month: Array | int, day: Array | int) -> Array:
    parts = pd.DataFrame({"year": year, "month": month, "day": day})
    return seconds(pd.to_datetime(parts, errors="coerce"))


def _mondays(year: Array, week: Array) -> Array:
    fourth = _days(year, 1, 4) / DAY
    days = fourth - (fourth + 3) % 7 + 7 * (np.where(week <= 53, week, np.nan) - 1)
    known = ~np.isnan(days)
    _, first, places = np.unique((100 * year + week)[known], return_index=True, return_inverse=True)
    # A shop's own 53rd week, in a year that ISO gives 52, must not fall on the next year's first.
    steps = 7 * np.arange(len(first))
    days[known] = (np.maximum.accumulate(days[known][first] - steps) + steps)[places]
    return days * DAY


def _from_counter(table: Table, column: str, is_binding: bool) -> Timeline:
    ticks, unit = whole_numbers(table, column), unit_named(column)
    if np.isnan(ticks).all():
        if not is_binding:
            return Timeline(np.arange(len(table), dtype=float))
        raise InputError(f"{quoted(column)} holds neither dates nor whole numbers of periods.")
    year, part = np.divmod(ticks, 100)
    if 1900 <= np.nanmin(year) <= np.nanmax(year) <= 2200 and np.nanmax(part) <= 53:  # As in 202503.
        unit = "week" if np.nanmax(part) > 12 or unit == "week" else "month"
        ticks = _mondays(year, part) if unit == "week" else _days(year, part, 1)
        return Timeline(ticks, (column,), is_dated=True, is_binding=True, unit=unit)
    steps, top = np.diff(ticks), np.nanmax(ticks)
    if is_binding and 52 <= top <= 53 and ticks[0] > ticks[-1] and (steps > 0).sum() > 4 * (steps < 0).sum():
        ticks = np.where(ticks < ticks[0], ticks + top, ticks)  # The year turns within the file.
    if not is_binding and (np.isnan(ticks).any() or top <= 53):
        # Weeks start again each year, so rows that run one way are left in their order.
        rises, falls = (steps > 0).sum(), (steps < 0).sum()
        if np.isnan(ticks).any() or min(rises, falls) <= 0.2 * (rises + falls):
            turns = np.r_[0, np.cumsum(steps != 0)].astype(float)
            ticks = -turns if falls > rises else turns
    return Timeline(ticks, (column,), is_binding=is_binding, unit=unit)


def lacks_numbers(table: Table, line: Timeline, series: np.ndarray, units: Array) -> bool:
    """Whether slow sellers skip many of the numbered periods, as they do where zeros are not written."""
    is_counter = not (line.is_binding or line.ambiguity) and line.unit in ("day", "week", "period")
    if not is_counter or len(series) != len(table) or not (units > 0).all() or np.median(units) > 5:
        return False
    spans = pd.Series(whole_numbers(table, line.columns[0])).groupby(series).agg(["min", "max", "count"])
    return bool(spans["count"].sum() < 0.9 * (spans["max"] - spans["min"] + 1).sum())


def columns_across(table: Table, span: str) -> tuple[list[str], list[str]]:
    """The columns of periods within "FIRST:LAST", and the totals and others that stand among them."""
    keys = set(map(name_key, table.columns))
    splits = [(span[: colon.start()], span[colon.end() :]) for colon in re.finditer(":", span)]
    if not splits:
        raise InputError(f"Write the columns of periods as FIRST:LAST, not {quoted(span)}.")
    ends = next((split for split in splits if keys >= set(map(name_key, split))), splits[0])
    first, last = sorted(table.columns.index(table.find(end.strip())) for end in ends)
    within = table.columns[first : last + 1]
    pattern, most = Counter(map(_pattern, within)).most_common(1)[0]
    is_patterned = pattern is not None and most > len(within) / 2
    kept = [c for c in within if (_pattern(c) == pattern if is_patterned else not is_named_like(c, "sum"))]
    if not kept:
        raise InputError(f"The columns {quoted(span)} hold only totals. Name those of single periods.")
    return kept, [column for column in within if column not in kept]


def guess_across(table: Table) -> str | None:
    """The span of columns that are named like periods, if there are several."""
    runs: dict[str | None, list[str]] = {}
    for column in table.columns:
        runs.setdefault(_pattern(column), []).append(column)
    for pattern, columns in runs.items():
        is_time = pattern in ("date", "month name") or unit_named(pattern or "")
        is_bare = pattern == "" and columns[0] != table.columns[0]  # A file with no header is numbered too.
        if (is_time or is_bare) and len(columns) >= _LEAST_COLUMNS:
            return f"{columns[0]}:{columns[-1]}"
    return None


def timeline_across(table: Table, columns: list[str]) -> Timeline:
    """A tick for each column: its date, or else its place."""
    patterns = set(map(_pattern, columns))
    if patterns == {"date"}:
        names = Table(pd.DataFrame({"the header": columns}, dtype=object), date_order=table.date_order)
        line = find_timeline(names, ["the header"])
        if line.is_dated and len(set(line.ticks)) == len(columns):
            return line
    ticks, unit = np.arange(len(columns), dtype=float), None
    if patterns == {"month name"}:
        unit = "month"
    elif len(patterns) == 1 and (stem := patterns.pop()) not in (None, "date"):
        unit = unit_named(stem or "")
        numbers = np.array([float(re.findall(r"\d+", column)[0]) for column in columns])
        if sorted(numbers - numbers.min()) == list(ticks) and (np.diff(numbers) != 1).sum() != 1:
            ticks = numbers  # Newest first, or sorted as text. One break is the turn of a year.
    return Timeline(ticks, is_binding=True, unit=unit)


def _pattern(column: str) -> str | None:
    """What the names of a run of periods share: "wk" for "Wk 12"."""
    name = re.sub(r" \(\d+\)$", "", column)
    if is_named_like(name, "sum"):
        return None
    if any(read_date(name)):
        return "date"
    if name.rstrip(".").isalpha() and any(read_date(f"{name} 2000")):
        return "month name"
    match = re.fullmatch(r"(\D*)\d{1,6}(\D*)", name)
    return name_key(f"{match[1]} {match[2]}") if match else None
