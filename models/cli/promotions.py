"""`shelflab promotions`: which past offers paid."""

import argparse
import codecs
import json
import sys
from pathlib import Path

from .arguments import Commands, read_argument, read_pairs, split_settings
from .fit import add_method, method_of
from .output import progress_bar, write_file
from .sales import account_in_words, add_export, category_of, is_guessed, read_sales
from .tables import is_workbook, tell


def add_to(commands: Commands) -> None:
    description = "find each past offer, and its gain after cannibalisation and the dip that follows"
    parser = commands.add_parser("promotions", help=description, description=description)
    add_export(parser, ("price", "promo", "ads"))
    parser.add_argument(
        "settings", nargs="*", metavar="name=value",
        help="tax_rate, supplier_funding, offer_cost, and margin or unit_cost where the sales have no cost",
    )  # fmt: skip
    add_method(parser, "price")
    parser.add_argument("--json", action="store_true", help="print a list with an object for each offer")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT", help=".csv or .xlsx; default: CSV on standard output"
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from ..data import past_promotions, to_csv
    from ..data.fits.fit import CAVEATS
    from ..data.lists.fields import field_named
    from ..data.shop.promotions import SETTINGS

    arguments.file, words = split_settings(list(map(str, arguments.file)))
    settings = read_pairs(words + arguments.settings)
    shared = {name: read_argument(field_named(SETTINGS, name), text) for name, text in settings.items()}
    with progress_bar():
        sales, notes = read_sales(arguments)
        tell(account_in_words(sales) if is_guessed(arguments) else ())
        found = past_promotions(sales, shared, category=category_of(arguments, sales), **method_of(arguments))
    if out := arguments.output:
        write_file(out, found.to_xlsx() if is_workbook(out) else to_csv(found.frame))
    if arguments.json:
        print(json.dumps(found.to_list(), indent=2, ensure_ascii=False))
    elif not out:
        sys.stdout.buffer.write(to_csv(found.frame).removeprefix(codecs.BOM_UTF8))
        sys.stdout.flush()
    tell([*notes, *(f"{x.text} {x.flags}" for x in sales.account.questions), *sales.warnings()])
    tell([found.headline(), *found.notes, CAVEATS["price"]])
    return 0
