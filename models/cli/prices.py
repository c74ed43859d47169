"""`shelflab prices`: hold, pass on or do better, for a list of products that may compete."""

import argparse
import codecs
import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..analysis.prices import Endings
from ..core.wording import number
from .arguments import Commands, read_argument, read_pairs
from .output import write_file
from .tables import add_file, is_workbook, opened_table, tell

if TYPE_CHECKING:
    from ..data import PricePlans

_SHOWN = 10


def add_to(commands: Commands) -> None:
    description = "say what a change of prices or costs earns, and find the best prices"
    parser = commands.add_parser("prices", help=description, description=description)
    add_file(parser)
    parser.add_argument(
        "settings", nargs="*", metavar="name=value", help="for all rows, such as cost_change=8%%"
    )
    parser.add_argument("--endings", metavar="A,B", help="such as .49,.99; default: any whole cent")
    parser.add_argument(
        "--per-store", action="store_true", help="let a product's price differ between stores"
    )
    parser.add_argument(
        "--column", action="append", default=[], metavar="name=COL",
        help="take a figure from a column of another name; name= alone ignores its column",
    )  # fmt: skip
    parser.add_argument("--json", action="store_true", help="print the rows and the totals as JSON")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT", help=".csv or .xlsx; default: CSV on standard output"
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from ..data import AmbiguousError, plan_prices
    from ..data.lists.fields import field_named
    from ..data.shop.assortment import FIELDS, TEXTS
    from ..data.shop.prices import PLANS
    from ..data.tables.cells import MAX_PRODUCTS

    shared = {
        name: text if name in TEXTS else read_argument(field_named(FIELDS, name), text)
        for name, text in read_pairs(arguments.settings).items()
    }
    options = {
        "columns": {name: column or None for name, column in read_pairs(arguments.column).items()},
        "endings": None if arguments.endings is None else Endings.read(arguments.endings).given,
        "per_store": arguments.per_store,
    }
    with opened_table(arguments, MAX_PRODUCTS) as table:
        try:
            plans = plan_prices(table, shared, **options)
        except AmbiguousError:
            plans = plan_prices(replace(table, decimal=arguments.decimal), shared, **options)
    out, errors = arguments.output, plans.frame["plan_message"][~plans.is_sound]
    if out and plans.is_sound.any():
        write_file(out, plans.to_xlsx() if is_workbook(out) else plans.to_csv())
    if arguments.json:
        print(json.dumps(_as_json(plans), allow_nan=False))
    elif not out:
        sys.stdout.buffer.write(plans.to_csv().removeprefix(codecs.BOM_UTF8))
    sys.stdout.flush()
    tell([*plans.reading, *errors[:_SHOWN]])
    if not plans.is_sound.any():
        tell(["No row could be planned" + (f", so nothing was written to {out}." if out else ".")])
        return 2
    margins = ", ".join(f"{PLANS[plan].lower()} {number(x, 6)}" for plan, x in plans.totals.items())
    tell([*plans.notes, f"Margin per {plans.source.period}: {margins}."])
    return 1 if len(errors) else 0


def _as_json(plans: "PricePlans") -> dict[str, Any]:
    return {
        "rows": json.loads(plans.written.to_json(orient="records", double_precision=12, date_format="iso")),
        "totals": plans.totals,
        "plans": json.loads(plans.summary.to_json(orient="index", double_precision=12)),
        "notes": [*plans.notes, *plans.reading],
    }
