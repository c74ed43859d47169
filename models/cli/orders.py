"""`shelflab orders`: what to order today, net of the stock on hand and on order."""

import argparse

from .arguments import Commands, split_settings
from .output import progress_bar
from .sales import account_in_words, add_columns, read_sales
from .shop import add_shared, as_rows, chosen_columns, joined_on, opened_list, read_shared, settled, write
from .tables import add_file, tell


def add_to(commands: Commands) -> None:
    description = "say what to order today, in whole cases and by supplier"
    parser = commands.add_parser("orders", help=description, description=description)
    add_file(parser)
    add_shared(parser, '"lead_time (days)=2"', "--column", "--on", "--time-unit", "--json")
    parser.add_argument(
        "--sales", action="extend", nargs="+", default=[], metavar="FILE",
        help="the sales to forecast from; the flags for reading a file and for its columns are then about these",
    )  # fmt: skip
    parser.add_argument("--plan-for", metavar="DATE", help="the day of the order; default: the next open day")
    parser.add_argument(
        "--backtest", type=int, metavar="N", help="replay the last N periods; default: 13 or 26 weeks"
    )
    add_columns(parser, ("price", "promo"))
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from ..data import plan_orders
    from ..data.shop.stock_list import STOCK_LIST

    files, words = split_settings(arguments.sales)
    shared = read_shared(STOCK_LIST, arguments.settings + words)
    options = {name: getattr(arguments, name) for name in ("time_unit", "plan_for", "backtest")}
    options |= {"columns": chosen_columns(arguments), "on": joined_on(arguments)}
    with opened_list(arguments, arguments.file, is_second=bool(files)) as table, progress_bar():
        if files:
            options["sales"], notes = read_sales(argparse.Namespace(**vars(arguments) | {"file": files}))
            tell([*notes, *account_in_words(options["sales"])])
        orders = settled(arguments, lambda x: plan_orders(x, shared, **options), table)
    tell(orders.notes)
    status = write(
        arguments,
        orders,
        lambda: {
            "rows": as_rows(orders.written),
            "suppliers": as_rows(orders.suppliers.reset_index().rename(columns=str.lower)),
            "replay": orders.replay and orders.replay._asdict(),
            "notes": orders.notes,
        },
    )
    tell([orders.headline(), *([orders.replay.sentence] if orders.replay else [])])
    return status
