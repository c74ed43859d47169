"""Reading and writing a table, for the commands that work on one."""

import argparse
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ..core.errors import InputError

if TYPE_CHECKING:
    from ..data import Table

_FLAGS = {
    "decimal": "--decimal point or --decimal comma",
    "date_order": "--date-order day-first or --date-order month-first",
}


def add_file(parser: argparse.ArgumentParser, several: bool = False) -> None:
    parser.add_argument(
        "file",
        type=Path,
        nargs="+" if several else None,
        metavar="FILE",
        help="CSV, a workbook or Parquet, also as .zip or .gz",
    )
    group = parser.add_argument_group("reading the file")
    group.add_argument("--sheet", metavar="NAME", help="default: the first that holds a table")
    group.add_argument(
        "--decimal", choices=("point", "comma"), help="the decimal mark, if 1,234 leaves it open"
    )
    group.add_argument(
        "--date-order", choices=("day-first", "month-first"), help="if 03/04/2025 leaves it open"
    )
    group.add_argument(
        "--encoding", metavar="NAME", help="of a text file whose names come out wrong, as cp1250"
    )


@contextmanager
def opened_table(arguments: argparse.Namespace, max_rows: int) -> Iterator["Table"]:
    """The table. A question about how to read it, whenever it comes up, names the flag that settles it."""
    from ..data import AmbiguousError, read_table

    out = arguments.output
    if out and out.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"The name of the output, {out}, must end in .csv or .xlsx.")
    table = read_table(
        arguments.file,
        sheet=arguments.sheet,
        decimal=arguments.decimal,
        date_order=arguments.date_order,
        max_rows=max_rows,
        encoding=arguments.encoding,
    )
    if out and out.exists() and out.samefile(arguments.file):
        _check_in_place(arguments, table)
    try:
        yield table
    except AmbiguousError as error:
        raise InputError(f"{error} Add {_FLAGS[error.option]}.") from None
    except InputError:
        tell(table.notes)  # The wrong sheet or header row may be the cause.
        raise


def _check_in_place(arguments: argparse.Namespace, table: "Table") -> None:
    """Only plans may replace the plans that they were made from, and only if nothing else is lost."""
    from ..data.tables.workbook import users_additions

    out = arguments.output
    if "plan_status" not in table.columns:
        raise InputError(f"Writing to {out} would replace your own file. Choose another name.")
    if "model" not in arguments or "kind" in arguments:
        raise InputError(f"Writing to {out} would replace the plans in it. Choose another name.")
    lost = ["titles and totals"] * table.skips_rows + (users_additions(table.source) if table.source else [])
    if lost:
        raise InputError(f"Writing to {out} would lose its {', and its '.join(lost)}. Choose another name.")


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"


def tell(messages: Iterable[str]) -> None:
    for message in messages:
        print(message, file=sys.stderr)
