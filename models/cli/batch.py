"""`shelflab batch`: the best plan for every product in a list."""

import argparse
import codecs
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..core.errors import InputError
from ..core.model import Model
from ..core.wording import TIME_UNITS, exact, number
from .arguments import Commands, add_model, add_settings, find_model, read_argument, read_pairs
from .output import progress_bar, write_file
from .tables import add_file, is_workbook, opened_table, tell

if TYPE_CHECKING:
    from ..data import ProductPlans, Table

_ERRORS_SHOWN = 10


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("batch", help="plan every product in a list")
    add_model(parser)
    add_file(parser)
    add_settings(parser)
    parser.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="name=COL",
        help="take an input from a column of another name; name= alone ignores its column",
    )
    parser.add_argument(
        "--costs", type=Path, metavar="FILE", help="a second file with each product's costs and terms"
    )
    parser.add_argument(
        "--on",
        metavar="COL[=COL]",
        help="the column that names the product in both files, if it is not found",
    )
    parser.add_argument(
        "--budget",
        metavar="X",
        help="the most that all rows may spend on promotion, over the span of the profit",
    )
    parser.add_argument("--slots", metavar="N", help="the most offers that may run")
    parser.add_argument("--endings", metavar="A,B", help="what a new price must end in, such as 0.49,0.99")
    parser.add_argument("--currency", metavar="SIGN", help="for messages and the workbook's headings")
    parser.add_argument("--time-unit", choices=TIME_UNITS, help="the one that demand and costs are given in")
    parser.add_argument(
        "--ignore-saved", action="store_true", help="leave out the settings that a workbook of plans holds"
    )
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT", help=".csv or .xlsx; default: CSV on standard output"
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from ..data import plan_products
    from ..data.lists.columns import list_field
    from ..data.lists.settings import BUDGET, SLOTS, read_endings
    from ..data.tables.cells import MAX_PRODUCTS

    model, out = find_model(arguments.model), arguments.output
    shared = {
        k: read_argument(list_field(model, k), text) for k, text in read_pairs(arguments.settings).items()
    }
    options = {
        "columns": {name: column or None for name, column in read_pairs(arguments.column).items()},
        "budget": None if arguments.budget is None else read_argument(BUDGET, arguments.budget),
        "slots": None if arguments.slots is None else read_argument(SLOTS, arguments.slots),
        "endings": read_endings(arguments.endings or ""),
        "currency": arguments.currency,
        "time_unit": arguments.time_unit,
        "ignore_saved": arguments.ignore_saved,
    }
    with opened_table(arguments, MAX_PRODUCTS) as table, progress_bar():
        try:
            plans = plan_products(model, _with_costs(model, table, arguments), shared, **options)
        except InputError as error:
            if "time_unit" in error.names:
                raise InputError(f"{error} Add --time-unit.") from None
            raise
    failed = plans.frame["plan_status"] == "error"
    if not out:
        sys.stdout.buffer.write(plans.to_csv().removeprefix(codecs.BOM_UTF8))
        sys.stdout.flush()
    elif not failed.all():
        write_file(out, plans.to_xlsx() if is_workbook(out) else plans.to_csv())
    tell(_summary(plans))
    if out and failed.all():
        tell([f"No row could be planned, so nothing was written to {out}."])
    return 2 if failed.all() else 1 if failed.any() else 0


def _with_costs(model: Model, table: "Table", arguments: argparse.Namespace) -> "Table":
    from ..data import AmbiguousError, join_costs, read_table
    from ..data.tables.cells import MAX_PRODUCTS

    file, out = arguments.costs, arguments.output
    if file is None:
        if arguments.on:
            raise InputError("--on says how to join a cost list. Name that with --costs.")
        return table
    if out and out.exists() and file.exists() and out.samefile(file):
        raise InputError(f"Writing to {out} would replace your cost list. Choose another name.")
    ours, _, theirs = (arguments.on or "").partition("=")
    on = (ours, theirs or ours) if ours else None
    try:
        costs = read_table(file, max_rows=MAX_PRODUCTS)
        try:
            return join_costs(model, table, costs, on)
        except AmbiguousError:
            # The flags are about the list first, so they settle only what the cost list leaves open.
            settled = replace(costs, decimal=arguments.decimal, date_order=arguments.date_order)
            return join_costs(model, table, settled, on)
    except AmbiguousError as error:
        raise AmbiguousError(f"With the cost list: {error}", error.option) from None
    except InputError as error:
        raise InputError(f"With the cost list: {error}", error.names) from None


def _summary(plans: "ProductPlans") -> Iterator[str]:
    from ..data.lists.summary import budget_sentences, span_of

    yield from plans.notes
    for heading, values in (
        ("Given for all rows", plans.shared),
        ("Neutral, as no column gives them", plans.neutral),
    ):
        settings = [
            f"{k}={x if isinstance(x, str) else exact(x)}" for k, x in values.items() if x is not None
        ]
        if settings:
            yield f"{heading}: {', '.join(settings)}."
    status = plans.frame["plan_status"]
    errors = plans.frame["plan_message"][status == "error"]
    yield from errors[:_ERRORS_SHOWN]
    yield f"Rows: {(status == 'ok').sum():,} ok, {(status == 'check').sum():,} to check, {len(errors):,} refused."
    for basis, totals in plans.totals.items():
        span = span_of(plans, basis)
        others = "the current plans" if "plan_current_profit" in plans.frame else "doing nothing"
        gain = f", {number(abs(totals.gain))} {'less' if totals.gain < 0 else 'more'} than {others}"
        yield f"The rows that are ok earn {number(totals.profit)} {span}{gain if totals.compared else ''}."
        if (before := plans.earlier.get(basis)) is not None:
            yield f"At the earlier costs, the current plans earned {number(before)} {span}."
        if spend := plans.spend.get(basis):
            yield f"They spend {number(spend)} {span} on promotion."
    if too_close := plans.too_close.sum():
        yield f"For {too_close:,} of them, the new price is too close to call."
    if plans.settings.endings and plans.totals:
        cost = plans.frame["plan_ending_cost"][status == "ok"].sum()
        yield f"The price endings cost {number(cost)} of the profit."
    yield from budget_sentences(plans)
