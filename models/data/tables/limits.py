"""How large a file may be. Each limit is checked before the work that it guards."""

from collections.abc import Iterator
from contextlib import contextmanager

from ...core.errors import InputError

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
