"""`shelflab prices`: hold, pass on or do better, for a list of products that may compete."""

import argparse

from ..core.wording import number
from .arguments import Commands
from .shop import add_shared, as_rows, chosen_columns, opened_list, read_shared, settled, write
from .tables import add_file, tell


def add_to(commands: Commands) -> None:
    description = "say what a change of prices or costs earns, and find the best prices"
    parser = commands.add_parser("prices", help=description, description=description)
    add_file(parser)
    add_shared(parser, "cost_change=8%%", "--costs", "--column", "--endings", "--json")
    parser.add_argument(
        "--per-store", action="store_true", help="let a product's price differ between stores"
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from ..data import plan_prices
    from ..data.lists.settings import read_endings
    from ..data.shop.assortment import PRICE_LIST
    from ..data.shop.prices import PLANS

    shared = read_shared(PRICE_LIST, arguments.settings)
    endings = read_endings(arguments.endings) or None
    options = {"columns": chosen_columns(arguments), "endings": endings, "per_store": arguments.per_store}
    with (
        opened_list(arguments, arguments.file) as table,
        opened_list(arguments, arguments.costs, is_second=True) as costs,
    ):
        plans = settled(arguments, lambda a, b: plan_prices(a, shared, costs=b, **options), table, costs)
    notes = [*plans.source.notes, *plans.notes]
    tell(notes)
    status = write(
        arguments,
        plans,
        lambda: {
            "rows": as_rows(plans.written),
            "totals": plans.totals,
            "plans": as_rows(plans.summary, "index"),
            "notes": notes,
        },
    )
    if status < 2:
        margins = ", ".join(f"{PLANS[plan].lower()} {number(x, 6)}" for plan, x in plans.totals.items())
        tell([f"Margin per {plans.source.period}: {margins}."])
    return status
