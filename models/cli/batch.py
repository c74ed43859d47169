"""`shelflab batch`: the best plan for every product in a list."""

import argparse
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..core.errors import InputError
from ..core.wording import exact
from .arguments import Commands, add_model, find_model, read_argument
from .output import progress_bar
from .shop import add_shared, chosen_columns, joined_on, opened_list, read_shared, settled, write
from .tables import add_file, tell

if TYPE_CHECKING:
    from ..data import ProductPlans, Table


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("batch", help="plan every product in a list")
    add_model(parser)
    add_file(parser)
    add_shared(parser, "order_cost=50", "--column", "--costs", "--on", "--endings", "--time-unit")
    parser.add_argument(
        "--budget",
        metavar="X",
        help="the most that all rows may spend on promotion, over the span of the profit",
    )
    parser.add_argument("--slots", metavar="N", help="the most offers that may run")
    parser.add_argument("--currency", metavar="SIGN", help="for messages and the workbook's headings")
    parser.add_argument(
        "--ignore-saved", action="store_true", help="leave out the settings that a workbook of plans holds"
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from ..data import join_costs, plan_products
    from ..data.lists.columns import list_kind
    from ..data.lists.settings import BUDGET, SLOTS, read_endings

    model = find_model(arguments.model)
    if arguments.on and not arguments.costs:
        raise InputError("--on says how to join a cost list. Name that with --costs.")
    shared = read_shared(list_kind(model), arguments.settings)
    options = {name: getattr(arguments, name) for name in ("currency", "time_unit", "ignore_saved")}
    options |= {"columns": chosen_columns(arguments), "endings": read_endings(arguments.endings)}
    for limit in (BUDGET, SLOTS):
        if (text := getattr(arguments, limit.name)) is not None:
            options[limit.name] = read_argument(limit, text)

    def plan(table: "Table", costs: "Table | None") -> "ProductPlans":
        whole = table if costs is None else join_costs(model, table, costs, joined_on(arguments))
        return plan_products(model, whole, shared, **options)

    with (
        opened_list(arguments, arguments.file) as table,
        opened_list(arguments, arguments.costs, is_second=True) as costs,
        progress_bar(),
    ):
        plans = settled(arguments, plan, table, costs)
    status = write(arguments, plans)
    tell(_summary(plans))
    return status


def _summary(plans: "ProductPlans") -> Iterator[str]:
    from ..data.lists.summary import budget_sentences, cards, statuses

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
    yield "Rows: {:,} ok, {:,} to check, {:,} refused.".format(*statuses(plans))
    yield from (f"{label}: {figure}, {detail}." for label, figure, detail in cards(plans))
    yield from budget_sentences(plans)
