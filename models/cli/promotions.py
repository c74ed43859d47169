"""`shelflab promotions`: which past offers paid."""

import argparse

from .arguments import Commands, split_settings
from .fit import add_method, method_of
from .output import progress_bar
from .sales import account_in_words, add_export, is_guessed, read_sales
from .shop import add_shared, opened_list, read_shared, settled, write
from .tables import tell


def add_to(commands: Commands) -> None:
    description = "find each past offer, and its gain after cannibalisation and the dip that follows"
    parser = commands.add_parser("promotions", help=description, description=description)
    add_export(parser, ("price", "promo", "ads"))
    add_shared(parser, "tax_rate=20%%, margin=35%%, supplier_funding or offer_cost", "--costs", "--json")
    add_method(parser, "price")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from ..data import past_promotions
    from ..data.fits.fit import CAVEATS
    from ..data.shop.promotions import SETTINGS

    arguments.file, words = split_settings(list(map(str, arguments.file)))
    shared = read_shared(SETTINGS, words + arguments.settings)
    with opened_list(arguments, arguments.costs, is_second=True) as costs, progress_bar():
        sales, notes = read_sales(arguments)
        tell(account_in_words(sales) if is_guessed(arguments) else ())
        options = method_of(arguments)
        found = settled(arguments, lambda x: past_promotions(sales, shared, costs=x, **options), costs)
    write(arguments, found, found.to_list)
    tell([*notes, *(f"{x.text} {x.flags}" for x in sales.account.questions), *sales.warnings()])
    tell([found.headline(), *found.notes, CAVEATS["price"]])
    return 0
