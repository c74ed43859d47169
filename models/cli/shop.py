"""What `batch`, `prices`, `promotions` and `orders` share: their flags, values for all rows, a second file, and output."""

import argparse
import codecs
import json
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from ..core.errors import InputError
from ..core.wording import TIME_UNITS
from .arguments import read_argument, read_pairs
from .output import write_file
from .tables import is_workbook, opened_table, tell

if TYPE_CHECKING:
    from ..data import Promotions, Table
    from ..data.lists.columns import ListKind
    from ..data.lists.reading import ListResult

T = TypeVar("T")
_MOST_ERRORS = 10
_FLAGS: dict[str, dict[str, Any]] = {
    "--column": {
        "action": "append", "default": [], "metavar": "name=COL",
        "help": "take a figure from a column of another name; name= alone ignores its column",
    },
    "--costs": {"type": Path, "metavar": "FILE", "help": "a second file with each product's costs and terms"},
    "--on": {"metavar": "COL[=COL]", "help": "the column that names the product in both files, if it is not found"},
    "--endings": {"metavar": "A,B", "default": "", "help": "what a new price must end in, such as 0.49,0.99"},
    "--time-unit": {"choices": TIME_UNITS, "help": "that of the figures that name none"},
    "--json": {"action": "store_true", "help": "print JSON, and not CSV"},
}  # fmt: skip


def add_shared(parser: argparse.ArgumentParser, example: str, *flags: str) -> None:
    parser.add_argument("settings", nargs="*", metavar="name=value", help=f"for all rows, such as {example}")
    for flag in flags:
        parser.add_argument(flag, **_FLAGS[flag])
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT", help=".csv or .xlsx; default: CSV on standard output"
    )


def read_shared(kind: "ListKind", words: list[str]) -> dict[str, Any]:
    return {name: _read_as_cell(kind, name, text) for name, text in read_pairs(words).items()}


def _read_as_cell(kind: "ListKind", heading: str, text: str) -> Any:
    from ..data.lists.reading import as_share

    if heading in kind.texts:
        return text
    share = as_share(kind, heading, text)
    return read_argument(kind.named(heading), text) if isinstance(share, str) else share


def chosen_columns(arguments: argparse.Namespace) -> dict[str, str | None]:
    return {name: column or None for name, column in read_pairs(arguments.column).items()}


def joined_on(arguments: argparse.Namespace) -> tuple[str, str] | None:
    ours, _, theirs = (arguments.on or "").partition("=")
    return (ours, theirs or ours) if ours else None


@contextmanager
def opened_list(
    arguments: argparse.Namespace, file: Path | None, *, is_second: bool = False
) -> Iterator[Any]:
    """The list in `file`, or None. The flags for reading are not about one that `is_second`."""
    from ..data.tables.cells import MAX_PRODUCTS

    if file is None:
        yield None
        return
    if is_second and (out := arguments.output) and out.exists() and file.exists() and out.samefile(file):
        raise InputError(f"Writing to {out} would replace your own file. Choose another name.")
    flags = dict.fromkeys(("sheet", "decimal", "date_order", "encoding") * is_second)
    with ExitStack() as stack:
        try:
            own = argparse.Namespace(**vars(arguments) | flags | {"file": file})
            table = stack.enter_context(opened_table(own, MAX_PRODUCTS))
        except InputError as error:
            raise InputError(f"With {file}: {error}") if is_second else error from None
        yield table


def settled(arguments: argparse.Namespace, work: Callable[..., T], *tables: "Table | None") -> T:
    """The result of `work` on the tables. `--decimal` and `--date-order` settle what any of them leaves open."""
    from ..data import AmbiguousError

    try:
        try:
            return work(*tables)
        except AmbiguousError:
            flags = {"decimal": arguments.decimal, "date_order": arguments.date_order}
            return work(*(x if x is None else replace(x, **flags) for x in tables))
    except InputError as error:
        if "time_unit" in error.names:
            raise InputError(f"{error} Add --time-unit.") from None
        raise


def as_rows(frame: Any, orient: str = "records") -> Any:
    return json.loads(frame.to_json(orient=orient, double_precision=12, date_format="iso"))


def write(
    arguments: argparse.Namespace, result: "ListResult | Promotions", as_json: Callable[[], Any] | None = None
) -> int:
    """Write the result and name its bad rows. Returns the exit status: 1 if some rows are bad, and 2 if all are."""
    frame, out = result.frame, arguments.output
    errors = frame["plan_message"][frame["plan_status"] == "error"] if "plan_status" in frame else []
    status = 0 if not len(errors) else 1 if len(errors) < len(frame) else 2
    if out and status < 2:
        write_file(out, result.to_xlsx() if is_workbook(out) else result.to_csv())
    if as_json and arguments.json:
        print(json.dumps(as_json(), allow_nan=False, ensure_ascii=False))
    elif not out:
        sys.stdout.buffer.write(result.to_csv().removeprefix(codecs.BOM_UTF8))
    sys.stdout.flush()
    tell(errors[:_MOST_ERRORS])
    if status == 2:
        tell(["No row could be planned" + (f", so nothing was written to {out}." if out else ".")])
    return status
