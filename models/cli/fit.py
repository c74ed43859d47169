"""`shelflab fit`: estimates from sales history."""

import argparse
import json
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from ..core.errors import InputError
from ..core.wording import number, percent
from ..product.scenario import CURRENT_PRICE
from .arguments import Commands, plain_number
from .progress_bar import progress_bar
from .saving import write_file
from .tables import add_file, is_workbook, opened_table, tell

if TYPE_CHECKING:
    from ..data import Fit, Table

_PASSED = (
    "units", "count", "across", "price", "revenue", "promo", "ads", "sold_out", "cost", "by", "where", "date",
    "period", "gaps", "plain", "today", "shared_slope", "borrow", "backtest", "plan_for",
)  # fmt: skip
_SHARES = ("r_squared", "largest_gap")


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("fit", help="estimate a model's inputs from sales history")
    kinds = parser.add_subparsers(title="fits", dest="kind", metavar="FIT", required=True)
    price = _add_kind(kinds, "price", "how sales answer price and promotion")
    _add_prices(price, required=True)
    price.add_argument("--promo", metavar="COL", help="a column of yes and no, or of promotion levels")
    price.add_argument(
        "--today",
        type=_today,
        default="last",
        metavar="PRICE",
        help="today's price: a number, or last (the default), mean or weighted (by units sold)",
    )
    price.add_argument(
        "--shared-slope", action="store_true", help="with --by: one elasticity, and a level for each group"
    )
    price.add_argument(
        "--ads", metavar="COL", help='ads to fit with the price; default: found by name, "" for none'
    )
    _add_kind(kinds, "demand", "the mean, spread and distribution of demand")
    ads = _add_kind(kinds, "ads", "how sales answer advertising")
    ads.add_argument("--ads", required=True, metavar="COL", help="the column of ads, or of their cost")
    _add_prices(ads, required=False)
    for each in (price, ads):
        each.add_argument(
            "--borrow", action="store_true", help="with --by: pull each group's estimates toward the others'"
        )


def _add_prices(parser: argparse.ArgumentParser, required: bool) -> None:
    prices = parser.add_mutually_exclusive_group(required=required)
    prices.add_argument("--price", metavar="COL", help="the column of selling prices, each for one unit")
    prices.add_argument("--revenue", metavar="COL", help="the column of takings: price is takings over units")


def _add_kind(kinds: Commands, kind: str, description: str) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = kinds.add_parser(kind, help=description, description=description)
    add_file(parser)
    units = parser.add_mutually_exclusive_group(required=True)
    units.add_argument(
        "--units",
        action="append",
        metavar="COL",
        help="the column of units sold; repeat it where each product has a column",
    )
    units.add_argument("--count", action="store_true", help="each line is one unit")
    units.add_argument("--across", metavar="FIRST:LAST", help="the columns that each hold a period's units")
    parser.add_argument(
        "--by",
        action="append",
        default=[],
        metavar="COL",
        help="a fit for each value of COL, or for each weekday; may be repeated",
    )
    parser.add_argument(
        "--where",
        action="append",
        default=[],
        metavar="COL=VALUE",
        help="use only these rows; also !=, <, <=, > and >=; may be repeated",
    )
    parser.add_argument("--sold-out", metavar="COL", help="a column that marks the periods that sold out")
    parser.add_argument(
        "--cost", metavar="COL", help='the column of unit costs, for -o; default: found by name, "" for none'
    )
    parser.add_argument(
        "--backtest", type=int, metavar="N", help="fit all but the last N periods, and predict those"
    )
    parser.add_argument(
        "--plan-for", metavar="DATE", help="give demand at this date, as 2025-03-04; default: now"
    )
    parser.add_argument("--json", action="store_true", help="print a list with an object for each group")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT", help="write a product list, as .csv or .xlsx"
    )
    periods = parser.add_argument_group("from the export to periods")
    periods.add_argument(
        "--date",
        action="append",
        metavar="COL",
        help="the column of dates or of period numbers, if it is not found; repeat it for a year and a week",
    )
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
        "--plain", action="store_true", help="take the rows as they are, and allow for no season or trend"
    )
    parser.set_defaults(run=run)
    return parser


def _today(text: str) -> str | float:
    try:
        return float(plain_number(text, CURRENT_PRICE))
    except InputError as error:
        raise argparse.ArgumentTypeError(error) from None
    except ValueError:
        return text


def run(arguments: argparse.Namespace) -> int:
    from ..data import as_product_list, to_csv, to_xlsx
    from ..data.fits.fit import CAVEATS
    from ..data.tables.limits import MAX_HISTORY_ROWS

    with progress_bar(), opened_table(arguments, MAX_HISTORY_ROWS) as table:
        fits = _fit(table, arguments)
    if arguments.output and not any(fit.rows_used for fit in fits):
        raise InputError(
            f"No row can be used, so {arguments.output} was not written. {' '.join(fits[0].notes)}"
        )
    if arguments.output:
        write = to_xlsx if is_workbook(arguments.output) else to_csv
        write_file(arguments.output, write(as_product_list(fits)))
    if arguments.json:
        print(json.dumps([fit.to_dict() for fit in fits], indent=2, ensure_ascii=False))
    else:
        print("\n\n".join(map(_as_text, fits)))
    tell(table.notes)
    if arguments.kind == "price" and arguments.today == "last":
        tell(["Today's price is taken to be the last one. If it is not, give it with --today."])
    tell([CAVEATS[arguments.kind]])
    return 0


def _fit(table: "Table", arguments: argparse.Namespace) -> list["Fit"]:
    from ..data import fit_ads, fit_demand, fit_price

    fit: Callable[..., list[Fit]] = {"price": fit_price, "demand": fit_demand, "ads": fit_ads}[arguments.kind]
    return fit(table, **{name: value for name, value in vars(arguments).items() if name in _PASSED})


def _as_text(fit: "Fit") -> str:
    from ..data.fits.fit import LABELS

    used = f"{fit.extent} used"
    lines = [used if fit.group is None else f"{fit.group or '(empty)'}: {used}"]
    lines.append(f"  {fit.summary}")
    for name, label in LABELS.items():
        if (value := fit.figures.get(name)) is not None:
            shown = (
                value if isinstance(value, str) else percent(value) if name in _SHARES else number(value, 5)
            )
            if name in fit.intervals:
                low, high = fit.intervals[name]
                shown += f" (95% interval {number(low)} to {number(high)})"
            lines.append(f"  {label:<32}{shown}")
    lines += [f"  {fit.evidence}"] if fit.evidence else []
    lines += [f"  Check: {doubt}" for doubt in fit.doubts]
    return "\n".join(lines + [f"  Note: {note}" for note in fit.remarks + fit.omissions])
