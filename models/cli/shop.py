"""What `prices`, `promotions` and `orders` share: their flags, values for all rows, and output."""

import argparse
import codecs
import json
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from ..core.declarations import Bounded
from .arguments import read_argument, read_pairs
from .output import write_file
from .tables import is_workbook, opened_table, tell

if TYPE_CHECKING:
    from ..data import Orders, PricePlans, Promotions, Table

T = TypeVar("T")
_MOST_ERRORS = 10
_FLAGS: dict[str, dict[str, Any]] = {
    "--costs": {"type": Path, "metavar": "FILE", "help": "a second file with each product's cost"},
    "--column": {
        "action": "append", "default": [], "metavar": "name=COL",
        "help": "take a figure from a column of another name; name= alone ignores its column",
    },
}  # fmt: skip


def add_shared(parser: argparse.ArgumentParser, example: str, *flags: str) -> None:
    parser.add_argument("settings", nargs="*", metavar="name=value", help=f"for all rows, such as {example}")
    for flag in flags:
        parser.add_argument(flag, **_FLAGS[flag])
    parser.add_argument("--json", action="store_true", help="print JSON, and not CSV")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT", help=".csv or .xlsx; default: CSV on standard output"
    )


def read_shared(fields: Mapping[str, Bounded], words: list[str]) -> dict[str, Any]:
    from ..data.lists.fields import field_named

    return {
        name: text
        if name in ("category", "store", "supplier")
        else read_argument(field_named(fields, name), text)
        for name, text in read_pairs(words).items()
    }


def chosen_columns(arguments: argparse.Namespace) -> dict[str, str | None]:
    return {name: column or None for name, column in read_pairs(arguments.column).items()}


@contextmanager
def second_table(arguments: argparse.Namespace, file: Path | None) -> Iterator["Table | None"]:
    """A list beside the file that the flags for reading are about."""
    from ..data.tables.cells import MAX_PRODUCTS

    flags = dict.fromkeys(("sheet", "decimal", "date_order", "encoding"))
    if file is None:
        yield None
        return
    with opened_table(argparse.Namespace(**vars(arguments) | flags | {"file": file}), MAX_PRODUCTS) as table:
        yield table


def settled(arguments: argparse.Namespace, work: Callable[..., T], *tables: "Table | None") -> T:
    """The result of `work` on the tables. `--decimal` settles what any of them leaves open."""
    from ..data import AmbiguousError

    try:
        return work(*tables)
    except AmbiguousError:
        return work(*(x if x is None else replace(x, decimal=arguments.decimal) for x in tables))


def as_rows(frame: Any, orient: str = "records") -> Any:
    return json.loads(frame.to_json(orient=orient, double_precision=12, date_format="iso"))


def write(
    arguments: argparse.Namespace, result: "Orders | PricePlans | Promotions", as_json: Callable[[], Any]
) -> int:
    """Write the result and name its bad rows. Returns the exit status: 1 if some rows are bad, and 2 if all are."""
    frame, out = result.frame, arguments.output
    errors = frame["plan_message"][frame["plan_status"] == "error"] if "plan_status" in frame else []
    status = 0 if not len(errors) else 1 if len(errors) < len(frame) else 2
    if out and status < 2:
        write_file(out, result.to_xlsx() if is_workbook(out) else result.to_csv())
    if arguments.json:
        print(json.dumps(as_json(), allow_nan=False, ensure_ascii=False))
    elif not out:
        sys.stdout.buffer.write(result.to_csv().removeprefix(codecs.BOM_UTF8))
    sys.stdout.flush()
    tell(errors[:_MOST_ERRORS])
    if status == 2:
        tell(["No row could be planned" + (f", so nothing was written to {out}." if out else ".")])
    return status
