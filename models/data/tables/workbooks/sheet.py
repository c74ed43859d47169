"""What every kind of workbook shares: scattered cells, number formats, merged cells and hidden rows."""

import datetime as dt
import re
from array import array
from collections.abc import Callable
from functools import lru_cache
from typing import Protocol

import numpy as np

from ....core.errors import InputError
from ..cells import Cell, PerCent, check_shape
from ..grid import Grid
from ..messages import message

# What stands for a formula that has no result. It is no number, so nothing is computed from it.
UNCALCULATED = "#NOT CALCULATED: open and save the file in a spreadsheet"
_LAST_ROW = 1_048_576


class Sheet:
    """Collects the filled cells alone, so that a far cell costs no more than a near one. Counts from 1."""

    def __init__(self, max_rows: int) -> None:
        self.max_rows = max_rows
        self.hidden_rows: list[int] = []
        self.merged: list[tuple[int, int, int]] = []  # The first row, the last row and the column.
        self._rows = array("q")
        self._columns: dict[int, tuple[array[int], list[Cell]]] = {}

    def add_row(self, number: int, cells: dict[int, Cell], is_hidden: bool) -> None:
        """`cells` are the filled ones, by column."""
        if not cells:
            return
        if number > _LAST_ROW:
            raise InputError("The sheet has more rows than a workbook can hold. Save it as CSV.")
        for column, cell in cells.items():
            if column not in self._columns:
                self._columns[column] = array("q"), []
            rows, values = self._columns[column]
            rows.append(number)
            values.append(cell)
        self._rows.append(number)
        if is_hidden:
            self.hidden_rows.append(number)
        check_shape(len(self._rows), len(self._columns), self.max_rows)

    def grid(self) -> Grid:
        numbers, columns = np.unique(self._rows), sorted(self._columns)
        cells = np.full((len(numbers), len(columns)), "", dtype=object)
        for j, column in enumerate(columns):
            rows, values = self._columns[column]
            cells[np.searchsorted(numbers, rows), j] = np.array(values, dtype=object)
        grid = Grid(cells, numbers, columns)
        self._spread_labels(grid)
        if self.hidden_rows:
            grid.notes.append(message("hidden_rows", rows=self.hidden_rows))
        if pending := numbers[(cells == UNCALCULATED).any(axis=1)].tolist():
            grid.notes.append(message("uncalculated", rows=pending))
        return grid

    def _spread_labels(self, grid: Grid) -> None:
        """A label that spans rows belongs to each. A figure may be their sum, so it stays in the first."""
        places = {column: j for j, column in enumerate(grid.column_numbers)}
        spanning = {(first, column) for first, last, column in self.merged if last > first}
        for first, last, column in self.merged:
            top, end = np.searchsorted(grid.row_numbers, [first, last + 1])
            if column not in places or top == end or grid.row_numbers[top] != first:
                continue
            j = places[column]
            label = grid.cells[top, j]
            # A number at the left of the table, such as a shop's, is a label too.
            leads = j + 1 < len(places) and all((first, left) in spanning for left in grid.column_numbers[:j])
            if leads or not isinstance(label, int | float):
                grid.cells[top:end, j] = label


class Book(Protocol):
    """`sheets` says of each name, in order, whether it is visible."""

    sheets: dict[str, bool]

    def read(self, name: str, sheet: Sheet) -> None: ...


@lru_cache(maxsize=256)
def shown_as(number_format: str, counts_from_1904: bool) -> Callable[[float], Cell]:
    """What a stored number means under one of Excel's formats: a date, a per cent, a code or itself."""
    from openpyxl.styles.numbers import is_date_format, is_timedelta_format
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    def as_date(value: float) -> Cell:
        epoch = MAC_EPOCH if counts_from_1904 else WINDOWS_EPOCH
        try:
            date: dt.datetime = from_excel(value, epoch, is_timedelta_format(number_format))
        except (OverflowError, ValueError):
            return "#VALUE!"
        return date

    if is_date_format(number_format):
        return as_date
    # A per cent sign that is quoted or escaped is only a label: 5 is shown as 5%, and means it.
    if "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^]]*\]', "", number_format):
        return PerCent
    if re.search(r'\\%|" ?%"', number_format):
        return lambda value: PerCent(value / 100)
    if re.fullmatch("00+", number_format):  # A code, shown as 00123.
        return lambda value: f"{int(value):0{len(number_format)}}" if value.is_integer() else value
    return plain_number


def plain_number(value: float) -> Cell:
    return int(value) if value.is_integer() and abs(value) < 1e16 else value
