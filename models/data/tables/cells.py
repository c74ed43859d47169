"""What a cell holds, how it is named and quoted, and how large a file may be."""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Literal

from ...core.errors import InputError

# A text file holds only text. A workbook also holds numbers and dates.
Cell = str | int | float | dt.date | dt.time | dt.timedelta
Row = tuple[Cell, ...]
# Rows with something in them, by the number that a spreadsheet shows beside each.
Rows = dict[int, Row]

# A spreadsheet runs a cell that starts with one of these.
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠")
PADDING = " \t\r\n\x00\xa0\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"


class AmbiguousError(InputError):
    r"""The file can be read in two ways. `option` is the argument of `read_table` that says which.

    >>> from shelflab.models.data import AmbiguousError, read_table
    >>> try:
    ...     read_table(b"Day,Sold\n03/04/2025,7").dates("Day")
    ... except AmbiguousError as error:
    ...     print(error.option)
    date_order
    """

    def __init__(self, message: str, option: Literal["decimal", "date_order"]) -> None:
        super().__init__(message)
        self.option = option


class PerCent(float):
    """A share that a workbook shows as a per cent."""


class Figure(float):
    """A number that was typed as text. A workbook stores its value, and a CSV file its `text`."""

    text: str

    def __str__(self) -> str:
        return self.text


def tidy(text: str) -> str:
    """Text without padding, and with accents in one form."""
    text = text.strip(PADDING)
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def as_text(cell: Cell) -> str:
    if isinstance(cell, dt.datetime) and cell.time() == dt.time():
        return cell.date().isoformat()
    return f"{100 * cell:.15g}%" if isinstance(cell, PerCent) else str(cell)


def name_key(name: str) -> str:
    """What two spellings of a name share: `Unit cost`, `UNIT_COST` and `unit-cost` are one."""
    return re.sub(r"[\s_\-.:]+", " ", unicodedata.normalize("NFKC", name).casefold()).strip()


def quoted(cell: Cell) -> str:
    """A cell or a name as a message shows it: on one line, and never very long."""
    text = " ".join("".join(c if c.isprintable() else " " for c in as_text(cell)[:200]).split())
    return f"“{text[:57]}…”" if len(text) > 60 else f"“{text}”"


def some(items: Sequence[object], most: int = 5) -> str:
    """The first few items, and how many more there are."""
    shown = ", ".join(str(item) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def row_list(numbers: Sequence[int]) -> str:
    return f"{'row' if len(numbers) == 1 else 'rows'} {some(numbers)}"


MEGABYTE = 1024 * 1024
MAX_UNPACKED_BYTES = 300 * MEGABYTE
MAX_HISTORY_ROWS = 10_000_000
MAX_PRODUCTS = 100_000
MAX_GROUPS = 100_000
MAX_COLUMNS = 1_000
# For an upload, a workbook and a product list. Only a caller that allows more rows gets the long limits.
MAX_UPLOAD_ROWS, MAX_FILE_BYTES, MAX_CELLS = 1_000_000, 100 * MEGABYTE, 25_000_000
_MAX_LONG_FILE_BYTES, _MAX_LONG_CELLS = 1000 * MEGABYTE, 150_000_000
# Titles, the header and totals do not count against a limit on rows.
SPARE_ROWS = 100
# Real sheets unpack to 5 to 30 times their size.
_MAX_PACKING_RATIO = 150


def most_bytes(max_rows: int) -> int:
    return _MAX_LONG_FILE_BYTES if max_rows > MAX_UPLOAD_ROWS else MAX_FILE_BYTES


def most_cells(max_rows: int) -> int:
    return _MAX_LONG_CELLS if max_rows > MAX_UPLOAD_ROWS else MAX_CELLS


def check_file_size(size: int, limit: int) -> None:
    if size > limit:
        raise InputError(
            f"The file is {size / MEGABYTE:,.1f} MB, and the limit is "
            f"{limit // MEGABYTE:,} MB. Remove the columns you do not need, or split it."
        )


def check_shape(rows: int, columns: int, max_rows: int, spare_rows: int = SPARE_ROWS) -> None:
    if rows > max_rows + spare_rows:
        raise InputError(f"The table has more than {max_rows:,} rows, the limit. Split it.")
    if columns > MAX_COLUMNS:
        raise InputError(f"The table has more than {MAX_COLUMNS:,} columns, the limit.")
    if rows * columns > (limit := most_cells(max_rows)):
        raise InputError(
            f"The table has more than {limit:,} cells, the limit. Remove the columns you do not need."
        )


def check_unpacked_size(size: int, packed_size: int) -> None:
    limit = min(MAX_UNPACKED_BYTES, max(20 * MEGABYTE, _MAX_PACKING_RATIO * packed_size))
    if size > limit:
        raise InputError(
            f"The file unpacks to {size / MEGABYTE:,.0f} MB, and the limit for a file of its "
            f"size is {limit / MEGABYTE:,.0f} MB. Save the table you need as CSV."
        )


@contextmanager
def unless_damaged(kind: str) -> Iterator[None]:
    """A damaged file can make its reader raise nearly anything."""
    try:
        yield
    except (InputError, MemoryError, ImportError):
        raise
    except Exception as error:
        raise InputError(f"This file is damaged, or is no {kind}. Save it again as .xlsx or CSV.") from error
