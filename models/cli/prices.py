"""`shelflab prices`: hold, pass on or do better, for a list of products that may compete."""

import argparse

from ..analysis.prices import Endings
from ..core.wording import number
from .arguments import Commands
from .shop import add_shared, as_rows, chosen_columns, read_shared, second_table, settled, write
from .tables import add_file, opened_table, tell


def add_to(commands: Commands) -> None:
    description = "say what a change of prices or costs earns, and find the best prices"
    parser = commands.add_parser("prices", help=description, description=description)
    add_file(parser)
    add_shared(parser, "cost_change=8%%", "--costs", "--column")
    parser.add_argument("--endings", metavar="A,B", help="such as .49,.99; default: any whole cent")
    parser.add_argument(
        "--per-store", action="store_true", help="let a product's price differ between stores"
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from ..data import plan_prices
    from ..data.shop.assortment import FIELDS
    from ..data.shop.prices import PLANS
    from ..data.tables.cells import MAX_PRODUCTS

    shared = read_shared(FIELDS, arguments.settings)
    endings = None if arguments.endings is None else Endings.read(arguments.endings).given
    options = {"columns": chosen_columns(arguments), "endings": endings, "per_store": arguments.per_store}
    with opened_table(arguments, MAX_PRODUCTS) as table, second_table(arguments, arguments.costs) as costs:
        plans = settled(arguments, lambda a, b: plan_prices(a, shared, costs=b, **options), table, costs)
    notes = [*plans.source.notes, *plans.notes]
    tell(notes)
    status = write(
        arguments,
        plans,
        lambda: {
            "rows": as_rows(plans.source.written(plans.frame)),
            "totals": plans.totals,
            "plans": as_rows(plans.summary, "index"),
            "notes": notes,
        },
    )
    if status < 2:
        margins = ", ".join(f"{PLANS[plan].lower()} {number(x, 6)}" for plan, x in plans.totals.items())
        tell([f"Margin per {plans.source.period}: {margins}."])
    return status
