"""`shelflab orders`: what to order today, net of the stock on hand and on order."""

import argparse
import codecs
import math
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..core.errors import InputError
from ..core.wording import TIME_UNITS, count
from .arguments import Commands, read_argument, read_pairs, split_settings
from .output import progress_bar, write_file
from .sales import account_in_words, add_columns, read_sales
from .tables import add_file, is_workbook, opened_table, tell

if TYPE_CHECKING:
    from ..data import Orders

_SHOWN = 10


def add_to(commands: Commands) -> None:
    description = "say what to order today, in whole cases and by supplier"
    parser = commands.add_parser("orders", help=description, description=description)
    add_file(parser)
    parser.add_argument(
        "settings", nargs="*", metavar="name=value", help='for all rows, such as "lead_time (days)=2"'
    )
    parser.add_argument(
        "--sales", action="extend", nargs="+", default=[], metavar="FILE",
        help="the sales to forecast from; the flags for reading a file and for its columns are then about these",
    )  # fmt: skip
    parser.add_argument(
        "--column", action="append", default=[], metavar="name=COL",
        help="take a figure from a column of another name; name= alone ignores its column",
    )  # fmt: skip
    parser.add_argument(
        "--on", metavar="COL[=COL]", help="the product's column in both files, if it is not found"
    )
    parser.add_argument(
        "--time-unit", choices=TIME_UNITS, help="of figures that name none; default: that of the sales"
    )
    parser.add_argument(
        "--plan-for", metavar="DATE", help="the day of the order; default: the first after the sales"
    )
    parser.add_argument(
        "--backtest", type=int, metavar="N", help="replay the last N periods; default: 13 or 26 weeks"
    )
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT", help=".csv or .xlsx; default: CSV on standard output"
    )
    add_columns(parser, ("price", "promo"))
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from ..data import AmbiguousError, plan_orders
    from ..data.lists.fields import field_named
    from ..data.shop.stock_list import FIELDS
    from ..data.tables.cells import MAX_PRODUCTS

    files, words = split_settings(arguments.sales)
    settings = read_pairs(arguments.settings + words)
    shared = {name: read_argument(field_named(FIELDS, name), text) for name, text in settings.items()}
    ours, _, theirs = (arguments.on or "").partition("=")
    options = {name: getattr(arguments, name) for name in ("time_unit", "plan_for", "backtest")}
    options["columns"] = {name: column or None for name, column in read_pairs(arguments.column).items()}
    options["on"], out = (ours, theirs or ours) if ours else None, arguments.output
    flags = vars(arguments) | dict.fromkeys(("sheet", "decimal", "date_order", "encoding") if files else ())
    with opened_table(argparse.Namespace(**flags), MAX_PRODUCTS) as table, progress_bar():
        if files:
            options["sales"], notes = read_sales(argparse.Namespace(**vars(arguments) | {"file": files}))
            tell([*notes, *account_in_words(options["sales"])])
        try:
            try:
                orders = plan_orders(table, shared, **options)
            except AmbiguousError:
                orders = plan_orders(replace(table, decimal=arguments.decimal), shared, **options)
        except InputError as error:
            if "time_unit" in error.names:
                raise InputError(f"{error} Add --time-unit.") from None
            raise
    failed = orders.frame["plan_status"] == "error"
    if not out:
        sys.stdout.buffer.write(orders.to_csv().removeprefix(codecs.BOM_UTF8))
        sys.stdout.flush()
    elif not failed.all():
        write_file(out, orders.to_xlsx() if is_workbook(out) else orders.to_csv())
    tell(_summary(orders))
    if out and failed.all():
        tell([f"No row could be planned, so nothing was written to {out}."])
    return 2 if failed.all() else 1 if failed.any() else 0


def _summary(orders: "Orders") -> Iterator[str]:
    status = orders.frame["plan_status"]
    errors = orders.frame["plan_message"][status == "error"]
    yield from (*orders.notes, *errors[:_SHOWN])
    yield f"Rows: {(status == 'ok').sum():,} ok, {(status == 'check').sum():,} to check, {len(errors):,} refused."
    for name, total in orders.suppliers.head(5 * _SHOWN).iterrows():
        value = "" if math.isnan(total["Value"]) else f", for {total['Value']:,.2f}"
        order = f"{count(int(total['Cases']), 'case')} of {count(int(total['Products']), 'product')}"
        yield f"Order {order}{f' from {name}' if name else ''}{value}."
    if orders.replay:
        yield orders.replay.sentence
