"""The rows of a sales history that each fit uses, and why the others were left out."""

import difflib
import operator
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..core.errors import InputError
from ..core.progress import report_progress
from ..core.values import Array, Mask
from .cells import AmbiguousError, name_key, quoted, some, tidy
from .dates import WEEKDAYS, read_date
from .guessing import date_column
from .limits import MAX_GROUPS
from .numbers import read_number
from .table import OVERFLOW, Table

WEEKDAY = "weekday"
_ORDERINGS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_CODE = re.compile(r"(0\d+|\d{15,})$")
_YES = {"yes", "y", "true", "x", "on", "promo", "ja", "wahr", "oui", "vrai", "si", "sí", "да", "✓"}
_NO = {"no", "n", "false", "off", "none", "nein", "falsch", "non", "faux", "нет"}


@dataclass(frozen=True)
class Group:
    """The rows of one fit, as positions in the table. `labels` are its values by column."""

    labels: dict[str, str]
    rows: NDArray[np.intp]
    left_out: dict[str, list[int]] = field(default_factory=dict)


class History:
    """A table, with the conditions that its rows must meet and the columns that split them."""

    def __init__(self, table: Table, by: str | Iterable[str], where: str | Iterable[str]) -> None:
        by, where = ([x] if isinstance(x, str) else list(x) for x in (by, where))
        conditions = [_split(table, condition) for condition in where]
        if any(name_key(name) == WEEKDAY for name in by + [name for name, _, _ in conditions]):
            table = with_weekdays(table)
        self.table = table
        self.by = list(dict.fromkeys(table.find(name) for name in by))
        self.used = set(self.by)
        self._faults = {OVERFLOW: table.cells.index.isin(table.overflowing)}
        self._kept = _meeting(table, conditions)
        self._filter = f"outside the filter {some([quoted(each) for each in where])}"

    def measure(self, name: str, *, zero: str | None = None) -> Array:
        """A column of amounts. Rows without one are left out, as are zeros if `zero` says why."""
        column = self._claim(name)
        values: Array = self.table.numbers(column).to_numpy()
        self._require(column, values, "a number")
        self._faults[f"{quoted(column)} is negative"] = values < 0
        self._faults[f"{quoted(column)} is too large to be real"] = values > 1e15
        if zero:
            self._faults[f"{quoted(column)} is zero, {zero}"] = values < 1e-15
        return values

    def level(self, name: str) -> Array:
        """A column of amounts or of yes and no. Where only yes is ever marked, empty means no."""
        column = self._claim(name)
        words = self.table.text(column).str.casefold()
        values = self.table.numbers(column).mask(words.isin(_YES), 1).mask(words.isin(_NO), 0)
        if (values.dropna() == 1).all():
            values = values.mask(words.isin(["", "-"]), 0)
        levels: Array = values.mask(values.abs() > 1e15).to_numpy()
        self._require(column, levels, "a number, yes or no")
        return levels

    def groups(self) -> Iterator[Group]:
        """Each group with a row that meets the filter, in the order of the file."""
        numbers = self.table.cells.index.to_numpy()
        parts = self._split_rows()
        for done, (labels, rows) in enumerate(parts):
            report_progress(done / len(parts))
            left_out = {}
            for reason, faulty in {self._filter: ~self._kept, **self._faults}.items():
                if faulty[rows].any():
                    left_out[reason] = numbers[rows[faulty[rows]]].tolist()
                    rows = rows[~faulty[rows]]
            yield Group(labels, rows, left_out)

    def _split_rows(self) -> list[tuple[dict[str, str], NDArray[np.intp]]]:
        if not self.by:
            return [({}, np.arange(len(self.table)))]
        labels = pd.DataFrame({column: self.table.text(column) for column in self.by})
        parts = [rows for rows in labels.groupby(self.by).indices.values() if self._kept[rows].any()]
        if len(parts) > MAX_GROUPS:
            raise InputError(
                f"Splitting by {some([quoted(column) for column in self.by])} makes {len(parts):,} "
                f"groups, and the limit is {MAX_GROUPS:,}. Filter the rows, or use another column."
            )
        parts.sort(key=lambda rows: rows[0])
        return [(labels.iloc[rows[0]].to_dict(), rows) for rows in parts]

    def _claim(self, name: str) -> str:
        column = self.table.find(name)
        if column in self.used:
            raise InputError(f"The column {quoted(column)} is chosen twice. Give each its own.")
        self.used.add(column)
        return column

    def _require(self, column: str, values: Array, wanted: str) -> None:
        cells = self.table.cells[column]
        if np.isnan(values).all():
            raise InputError(
                f"No cell of {quoted(column)} is {wanted}: row {cells.index[0]} has "
                f"{quoted(cells.iloc[0])}. Choose another column, or remove words from its cells."
            )
        self._faults[f"{quoted(column)} is empty"] = (cells == "").to_numpy() & np.isnan(values)
        self._faults[f"{quoted(column)} is not {wanted}"] = np.isnan(values)


def can_split_by_weekday(table: Table) -> bool:
    """Whether `with_weekdays` would add a column."""
    return WEEKDAY not in map(name_key, table.columns) and date_column(table) is not None


def with_weekdays(table: Table) -> Table:
    """The table with a column of weekdays, if it has dates and no such column of its own."""
    dates = date_column(table)
    if dates is None or not can_split_by_weekday(table):
        return table
    names = table.dates(dates).dt.day_of_week.map(dict(enumerate(WEEKDAYS))).astype(object).fillna("")
    return replace(table, cells=table.cells.assign(**{WEEKDAY: names}))


def _split(table: Table, condition: str) -> tuple[str, str, str]:
    splits = [
        (condition[: sign.start()].strip(), sign[0], " ".join(tidy(condition[sign.end() :]).split()))
        for sign in re.finditer("!=|[<>]=?|=", condition)
    ]
    if not splits:
        raise InputError(f"Write the filter {quoted(condition)} as COLUMN=VALUE.")
    # A column's name may itself hold one of the signs.
    return next((split for split in splits if split[0] in table.columns), splits[0])


def _meeting(table: Table, conditions: list[tuple[str, str, str]]) -> Mask:
    """All conditions must hold, except that several values for one column are alternatives."""
    kept = np.ones(len(table), dtype=bool)
    alternatives: dict[str, Mask] = {}
    for name, sign, value in conditions:
        column = table.find(name)
        if sign == "=":
            alternatives[column] = _equal(table, column, value) | alternatives.get(column, False)
        elif sign == "!=":
            kept &= ~_equal(table, column, value)
        else:
            kept &= _ORDERINGS[sign](*_comparable(table, column, value)).to_numpy()
    for matching in alternatives.values():
        kept &= matching
    if not kept.any():
        raise InputError("No row meets all of the filters.")
    return kept


def _equal(table: Table, column: str, value: str) -> Mask:
    text = table.text(column)
    matching = text == value
    if not matching.any():
        matching = text.str.casefold() == value.casefold()
    try:
        # 0 is also 0.00, but the code 00123 is not 123, and long codes do not survive as floats.
        if not _CODE.match(value):
            matching |= operator.eq(*_comparable(table, column, value)) & ~text.str.match(_CODE)
    except AmbiguousError:
        if not matching.any():
            raise
    except InputError:
        pass  # The value is plain text.
    if not matching.any():
        known = list(text.unique()[:5000])
        near = difflib.get_close_matches(value, known) or known
        shown = some([quoted(each) for each in near], 7)
        raise InputError(f"No row has {quoted(value)} in {quoted(column)}. It has {shown}.")
    found: Mask = matching.to_numpy()
    return found


def _comparable(table: Table, column: str, value: str) -> tuple[pd.Series, Any]:
    """A column and a filter's value, both as numbers or both as dates."""
    reading, (day_first, month_first) = read_number(value), read_date(value)
    if np.isfinite(reading.value()) and not (reading.is_ambiguous and "," in value):
        return table.numbers(column), reading.value()
    if day_first != month_first and day_first and month_first:
        raise InputError(f"Write the filter's date {quoted(value)} year first, as 2025-03-04.")
    if date := day_first or month_first:
        return table.dates(column), pd.Timestamp(date)
    raise InputError(f"To compare {quoted(column)}, give a plain number or a date, not {quoted(value)}.")
