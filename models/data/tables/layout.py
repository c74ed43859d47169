"""Where the table lies among a sheet's rows: its named columns, without the rows that are not data."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.errors import InputError
from .cells import Row, as_text, quoted, row_list
from .grid import Cells, Grid, as_frame
from .header import filled, find_header, is_row_of_units
from .limits import check_shape
from .numbers import is_dash, is_number
from .pivots import fill_labels
from .totals import find_totals

_TOP_ROWS, _SAMPLE_ROWS = 50, 10_000


class Layout(NamedTuple):
    cells: pd.DataFrame
    notes: list[str]
    overflowing: list[int]
    skips_rows: bool


def lay_out(grid: Grid, max_rows: int) -> Layout:
    notes, top = list(grid.notes), grid.top(_TOP_ROWS)
    number, has_header = (1, True) if grid.starts_with_header else find_header(top)
    at = list(top).index(number)
    if not has_header:
        above = " What stands above it was skipped." if at else ""
        notes.append(
            f"No header was found, so the columns are called 1, 2 and so on. Row {number} is data.{above}"
        )
    elif at:
        notes.append(f"The header is in row {number}. What stands above it was skipped.")
    header = top[number] if has_header else ()
    is_data = np.arange(len(grid)) >= at + has_header
    beneath, suspects = (
        slice(at + has_header, None),
        is_data if grid.may_be_total is None else grid.may_be_total,
    )
    for content, rows in _not_data(grid.cells[beneath], header, suspects[beneath]).items():
        if rows:
            places = np.array(rows) + at + has_header
            notes.append(f"Skipped as {content}: {row_list(grid.row_numbers[places].tolist())}.")
            is_data[places] = False
    if not is_data.any():
        raise InputError("The table has a header but no rows beneath it.")
    body = grid.cells[beneath] if is_data[beneath].all() else grid.cells[is_data]
    numbers = grid.row_numbers[is_data]
    check_shape(len(body), body.shape[1], max_rows, spare_rows=0)
    columns = _named_columns(header, body, grid.column_numbers, notes)
    if levels := fill_labels(body):
        outer = ", ".join(quoted(name) for name, j in columns.items() if j < levels)
        notes.append(f"As in a pivot table, an empty cell of {outer} takes the label above it.")
    cells = as_frame(body)
    if len(columns) < body.shape[1]:
        cells = cells.iloc[:, list(columns.values())]
    cells.index, cells.columns = pd.Index(numbers), pd.Index(list(columns), dtype=object)
    if dashed := [quoted(name) for name, j in columns.items() if _has_dashes(body[:_SAMPLE_ROWS, j])]:
        notes.append(f"A dash among the figures of {', '.join(dashed[:5])} stands for 0, as in accounts.")
    overflowing = _overflowing(grid, at, header)[is_data]
    return Layout(cells, notes, numbers[overflowing].tolist(), len(body) + has_header < len(grid))


def _not_data(body: Cells, header: Row, may_be_total: np.ndarray) -> dict[str, list[int]]:
    if not len(body):
        return {}
    is_repeat = np.full(len(body), bool(header))
    columns = as_frame(body)
    for j, name in enumerate(header):
        if is_repeat.any():
            is_repeat &= (columns.iloc[:, j] == name).to_numpy(bool)
    has_units = header and is_row_of_units(tuple(body[0]), list(map(tuple, body[1:20, :])))
    return {
        "units": [0] if has_units else [],
        "the header again": np.flatnonzero(is_repeat).tolist(),
        "totals": find_totals(body, may_be_total),
    }


def _has_dashes(column: np.ndarray) -> bool:
    distinct = pd.unique(column)[:2000]
    return any(map(is_dash, distinct)) and 2 * sum(map(is_number, distinct)) >= len(filled(tuple(distinct)))


def _overflowing(grid: Grid, at: int, header: Row) -> np.ndarray:
    """The rows of a text file whose cells may have slid into the wrong columns."""
    if grid.lengths is None:
        return np.zeros(len(grid), dtype=bool)
    width = grid.lengths[at] if header else np.bincount(grid.lengths).argmax()
    named = max((j + 1 for j, cell in enumerate(header) if cell != ""), default=width)
    is_long: np.ndarray = grid.lengths > width
    is_long[is_long] = (grid.cells[is_long, named:] != "").any(axis=1)
    return is_long


def _named_columns(header: Row, body: Cells, column_numbers: list[int], notes: list[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for j, number in enumerate(column_numbers):
        given = " ".join(as_text(header[j]).split()) if header else ""
        if not given and not (body[:, j] != "").any():
            continue
        name = first = given or (f"Column {number}" if header else str(number))
        copy = 1
        while name in columns:
            copy += 1
            name = f"{first} ({copy})"
        if copy > 1:
            notes.append(f"Column {number} is also called {quoted(first)}. Here it is {quoted(name)}.")
        columns[name] = j
    return columns
