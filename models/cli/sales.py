"""`shelflab sales`: an export as one sales table. `fit` reads its files the same way."""

import argparse
import json
import sys
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from ..core.errors import InputError
from .arguments import Commands
from .output import progress_bar, write_file
from .tables import add_file, is_workbook, opened_table, tell

if TYPE_CHECKING:
    from ..data import SalesTable

_COLUMNS = (
    "units", "count", "across", "price", "revenue", "promo", "ads", "sold_out", "cost", "by", "store", "where",
    "returns", "control", "date", "category",
)  # fmt: skip
_OTHERS = ("keep", "period", "gaps", "day_ends", "plain")
_MOST_EXCEL_ROWS = 1_048_575


def add_to(commands: Commands) -> None:
    description = "turn exports into one table of sales by product and period, and account for every line"
    parser = commands.add_parser("sales", help=description, description=description)
    add_export(parser, ("price", "promo", "ads"))
    parser.add_argument("--json", action="store_true", help="print the account, and not the table")
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help="write the table, as .csv or .xlsx")
    parser.set_defaults(run=run)


def add_export(parser: argparse.ArgumentParser, roles: tuple[str, ...]) -> None:
    add_file(parser, several=True)
    add_columns(parser, roles)


def add_columns(parser: argparse.ArgumentParser, roles: tuple[str, ...]) -> None:
    """All that can be said about an export. `roles` are those of price, promo and ads to offer."""
    columns = parser.add_argument_group(
        "columns", "Without --units, --count or --across, the rest are guessed."
    )
    units = columns.add_mutually_exclusive_group()
    units.add_argument(
        "--units",
        action="append",
        metavar="COL",
        help="the column of units sold; repeat it where each product has a column",
    )
    units.add_argument("--count", action="store_true", help="each line is one unit")
    units.add_argument("--across", metavar="FIRST:LAST", help="the columns that each hold a period's units")
    found = 'default: found by name, "" for none'
    if "price" in roles:
        prices = columns.add_mutually_exclusive_group()
        prices.add_argument("--price", metavar="COL", help=f"selling prices, each for one unit; {found}")
        prices.add_argument("--revenue", metavar="COL", help="takings: the price is takings over units")
    if "promo" in roles:
        columns.add_argument("--promo", metavar="COL", help="a column of yes and no, or of promotion levels")
        columns.add_argument(
            "--category", metavar="COL", help='products with the same value compete; or all, or "" for none'
        )
    if "ads" in roles:
        columns.add_argument("--ads", metavar="COL", help=f"ads, or their cost; {found}")
    columns.add_argument("--cost", metavar="COL", help=f"unit costs; {found}")
    columns.add_argument("--sold-out", metavar="COL", help="a column that marks the periods that sold out")
    columns.add_argument("--store", metavar="COL", help="like --by, for the column of stores")
    for flag, value, text in (
        ("--by", "COL", "a group for each value of COL, or for each weekday"),
        ("--control", "COL", 'another cause of sales, such as a holiday; "" to look for none'),
        ("--where", "COL=VALUE", "use only these rows; also !=, <, <=, > and >="),
        ("--returns", "COL=VALUE", "subtract these lines"),
        ("--keep", "COL[=VALUE]", "count these lines as sales, and ask nothing about the column"),
        ("--date", "COL", "dates or numbers of periods, if they are not found; a year and a week make two"),
    ):
        columns.add_argument(flag, action="append", metavar=value, help=f"{text}; may be repeated")
    periods = parser.add_argument_group("from the export to periods")
    periods.add_argument(
        "--period",
        choices=("hour", "day", "week", "month"),
        help="add the rows up to this; default: the file's own",
    )
    periods.add_argument(
        "--gaps",
        choices=("zero", "skip"),
        help="every period with no row; default: zero, unless it was closed or is missing",
    )
    periods.add_argument(
        "--day-ends", metavar="HH:MM", help="when the trading day ends; default: in the night's quiet spell"
    )
    periods.add_argument(
        "--plain", action="store_true", help="take the rows as they are, and allow for no season or trend"
    )


def is_guessed(arguments: argparse.Namespace) -> bool:
    return not (arguments.units or arguments.count or arguments.across)


def read_sales(arguments: argparse.Namespace) -> tuple["SalesTable", list[str]]:
    """The table, and the notes on how its files were read. With no column named, a question stops it."""
    from ..data import sales_table
    from ..data.tables.cells import MAX_HISTORY_ROWS

    given = {name: getattr(arguments, name, None) for name in (*_COLUMNS, *_OTHERS)}
    given |= {name: "" for name in ("by", "control") if given[name] == [""]}
    with ExitStack() as files:
        tables = [
            files.enter_context(
                opened_table(argparse.Namespace(**vars(arguments) | {"file": file}), MAX_HISTORY_ROWS)
            )
            for file in arguments.file
        ]
        if sum(map(len, tables)) > MAX_HISTORY_ROWS:
            raise InputError(f"The files have more than {MAX_HISTORY_ROWS:,} rows together, the limit.")
        sales = sales_table(tables, **{name: x for name, x in given.items() if x not in (None, False)})
    notes = list(dict.fromkeys(note for table in tables for note in table.notes))
    if sales.account.questions and not any(given[name] for name in _COLUMNS):
        tell([*notes, *account_in_words(sales)])
        raise InputError("\n".join(f"{x.text} {x.flags}" for x in sales.account.questions))
    return sales, notes


def account_in_words(sales: "SalesTable") -> list[str]:
    from ..data.sales.account import shares_in_words
    from ..data.tables.cells import quoted, some

    account = sales.account
    lines = [sales.sentence]
    lines += [
        f"  {role.capitalize() + ':':<24}{some([quoted(x) for x in columns], 40 if role == 'not used' else 8)}"
        for role, columns in account.columns_by_role().items()
    ]
    for column, kinds in account.kinds_by_column().items():
        fates = dict.fromkeys(kind.counted for kind in kinds)
        parts = [f"{fate}: {shares_in_words([x for x in kinds if x.counted == fate])}" for fate in fates]
        lines.append(f"  Lines by {quoted(column)}, {'; '.join(parts)}")
    balance = account.balance(as_text=True)
    lines.append("".join(f"{name:>16}" for name in balance.columns))
    return lines + ["".join(f"{x:>16}" for x in row) + f"  {entry}" for entry, row in balance.iterrows()]


def run(arguments: argparse.Namespace) -> int:
    from ..data import to_csv, to_xlsx

    with progress_bar():
        sales, notes = read_sales(arguments)
    account, out = sales.account, arguments.output
    tell([*notes, *account_in_words(sales)])
    tell(f"Check: {x.text} {x.flags}" for x in account.questions)
    tell(f"Check: {warning}" for warning in sales.warnings())
    tell(f"Note: {remark}" for remark in account.remarks)
    if not account.table.lines:
        raise InputError("No line can be used, so there is no table.")
    if out or not arguments.json:
        frame = sales.frame()
        if len(frame) < sales.sizes.sum():
            tell(["Note: The table is long, so it has no row for a period with no line."])
        if out and is_workbook(out) and len(frame) > _MOST_EXCEL_ROWS:
            raise InputError(
                f"The table has {len(frame):,} rows, more than a workbook holds. Write it as .csv."
            )
        if out:
            write_file(out, (to_xlsx if is_workbook(out) else to_csv)(frame))
        else:
            sys.stdout.buffer.write(to_csv(frame))
    if arguments.json:
        print(json.dumps(account.to_dict(), indent=2, ensure_ascii=False))
    return 1 if account.unreadable else 0
