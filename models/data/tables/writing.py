"""Tables as files for a spreadsheet, in which text is never run as a formula."""

import codecs
import csv
import datetime as dt
import io
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .cells import FORMULA_STARTS, Cell, Figure, PerCent, as_text

_SIGNED_NUMBER = re.compile(r"[-+] ?[$€£]?[\d.,]*\d([eE][-+]?\d+)? ?[%$€£]?|-")
_STYLES = {
    "header": {"bold": True},
    "text": {"quote_prefix": True},  # It then stays text when the cell is edited.
    "note": {"text_wrap": True},
    "code": {"num_format": "0"},
    "per cent": {"num_format": "0.0##%"},
    "date": {"num_format": "yyyy-mm-dd"},
    "time": {"num_format": "yyyy-mm-dd hh:mm:ss"},
}
# From here on a spreadsheet shows a whole number as 1.2E+11, unless it is told not to.
_LONG_CODE = 10**11
_ROWS_AT_ONCE = 5000


def to_csv(frame: pd.DataFrame) -> bytes:
    r"""Plain UTF-8 CSV. Text that looks like a formula gets an apostrophe.

    Text beyond ASCII brings a byte-order mark, without which Excel garbles it.

    Args:
        frame: The table. Its index is not written.

    >>> from shelflab.models.data import read_table, to_csv
    >>> to_csv(read_table(b"Item;Price\n=Tea;1,5").cells_to_write(["Price"])).decode().splitlines()
    ['Item,Price', "'=Tea,1.5"]
    """
    out = io.StringIO()
    rows = _rows(frame, _csv_text)
    header = next(rows)
    # Excel takes a file that starts with ID for the SYLK format.
    starts_with_id = bool(header) and str(header[0]).startswith("ID")
    csv.writer(out, quoting=csv.QUOTE_ALL if starts_with_id else csv.QUOTE_MINIMAL).writerow(header)
    csv.writer(out).writerows(rows)
    data = out.getvalue().encode("utf-8", "replace")
    return data if data.isascii() else codecs.BOM_UTF8 + data


def to_xlsx(
    frame: pd.DataFrame, side_sheets: Mapping[str, pd.DataFrame] | None = None, opens_on: str | None = None
) -> bytes:
    r"""A workbook, in which text is stored as text, exactly.

    Args:
        frame: The first sheet. Its index is not written.
        side_sheets: Further sheets by name. `Table.side_sheet` reads one back.
        opens_on: The sheet that a spreadsheet shows first.

    >>> from shelflab.models.data import read_table, to_xlsx
    >>> cells = read_table(b"Code,Price\n007,3").cells
    >>> read_table(to_xlsx(cells)).text("Code").tolist()
    ['007']
    """
    from xlsxwriter import Workbook

    out = io.BytesIO()
    # Without `in_memory`, the user's data would pass through a temporary file.
    with Workbook(out, {"in_memory": True, "remove_timezone": True}) as book:
        styles = {name: book.add_format(style) for name, style in _STYLES.items()}
        for name, each in ((None, frame), *(side_sheets or {}).items()):
            _fill(book.add_worksheet(name), each, styles)
        if opens_on:
            book.get_worksheet_by_name(opens_on).activate()
    return out.getvalue()


def _fill(sheet: Any, frame: pd.DataFrame, styles: dict[str, Any]) -> None:
    sheet.set_row(0, None, styles["header"])
    sheet.freeze_panes(1, 0)
    for column, name in enumerate(frame.columns):
        if name == "Note":
            sheet.set_column(column, column, 90, styles["note"])
        else:
            sheet.set_column(column, column, min(max(len(str(name)), 16), 40) + 2)
    for number, row in enumerate(_rows(frame, plain_cell)):
        for column, cell in enumerate(row):
            if cell != "":
                _write(sheet, (number, column), cell, styles)


def _rows(frame: pd.DataFrame, convert: Callable[[Any], Cell]) -> Iterator[Sequence[Cell]]:
    yield [convert(str(name)) for name in frame.columns]
    for start in range(0, len(frame), _ROWS_AT_ONCE):
        part = frame.iloc[start : start + _ROWS_AT_ONCE]
        yield from zip(*(_cells(column, convert) for _, column in part.items()), strict=True)


def _cells(column: pd.Series, convert: Callable[[Any], Cell]) -> Iterable[Cell]:
    if column.dtype == float:
        return [x if math.isfinite(x) else "" for x in column.tolist()]
    return map(convert, column.tolist())


def plain_cell(value: Any) -> Cell:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else ""
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    return value if isinstance(value, str | int | dt.date | dt.time) else str(value)


def _csv_text(value: Any) -> str:
    cell = str(value) if isinstance(value, str | Figure) else plain_cell(value)
    if not isinstance(cell, str):
        return as_text(cell)
    would_run = cell.lstrip(" \n").startswith(FORMULA_STARTS) and not _SIGNED_NUMBER.fullmatch(cell)
    return f"'{cell}" if would_run else cell


def _write(sheet: Any, place: tuple[int, int], cell: Cell, styles: dict[str, Any]) -> None:
    if isinstance(cell, str):
        style = styles["text"] if cell.startswith(FORMULA_STARTS) else None
        if cell.startswith("<r>") and cell.endswith("</r>"):
            # XlsxWriter takes such a string for its own markup, unless it comes in pieces.
            sheet.write_rich_string(*place, cell[:1], cell[1:2], cell[2:])
        else:
            sheet.write_string(*place, cell, style)
    elif isinstance(cell, PerCent):
        sheet.write_number(*place, cell, styles["per cent"])
    elif isinstance(cell, Figure):
        is_code = cell.is_integer() and abs(cell) >= _LONG_CODE
        style = styles["per cent"] if "%" in cell.text else styles["code"] if is_code else None
        sheet.write_number(*place, float(cell), style)
    elif isinstance(cell, int | float):
        is_code = isinstance(cell, int) and abs(cell) >= _LONG_CODE
        sheet.write(*place, cell, styles["code"] if is_code else None)
    elif isinstance(cell, dt.date) and cell.year >= 1900:  # A workbook has no earlier dates.
        sheet.write_datetime(*place, cell, styles["time" if ":" in as_text(cell) else "date"])
    else:
        sheet.write_string(*place, as_text(cell))
