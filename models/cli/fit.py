"""`shelflab fit`: estimates from sales history."""

import argparse
import json
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..core.errors import InputError
from ..core.progress import stretch_of_progress
from ..core.wording import number, percent
from ..product.scenario import CURRENT_PRICE
from .arguments import Commands, plain_number
from .output import progress_bar, write_file
from .sales import account_in_words, add_export, is_guessed, read_sales
from .tables import is_workbook, tell

if TYPE_CHECKING:
    from ..data import Fit, SalesTable

_METHOD = ("today", "shared_slope", "borrow", "backtest", "plan_for")
_SHARES = ("r_squared", "largest_gap")


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("fit", help="estimate a model's inputs from sales history")
    kinds = parser.add_subparsers(title="fits", dest="kind", metavar="FIT", required=True)
    _add_kind(kinds, "price", "how sales respond to price and promotion", ("price", "promo", "ads"))
    _add_kind(kinds, "demand", "the mean, standard deviation and distribution of demand", ("price",))
    _add_kind(kinds, "ads", "how sales respond to advertising", ("price", "ads"))


def add_method(parser: argparse.ArgumentParser, kind: str) -> None:
    """The flags that say how to make this kind of fit."""
    parser.add_argument(
        "--backtest", type=int, metavar="N", help="fit all but the last N periods, and predict those"
    )
    parser.add_argument(
        "--plan-for", metavar="DATE", help="give demand at this date, as 2025-03-04; default: now"
    )
    if kind == "price":
        parser.add_argument(
            "--shared-slope",
            action="store_true",
            help="with --by: one elasticity, and a level for each group",
        )
    if kind != "demand":
        parser.add_argument(
            "--today",
            type=_today,
            default="regular",
            metavar="PRICE",
            help="today's price: a number, or regular (the default), last, mean or weighted (by units sold)",
        )
        parser.add_argument(
            "--borrow",
            action="store_true",
            help="with --by: shrink each group's estimates toward the others'",
        )


def method_of(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name, value in vars(arguments).items() if name in _METHOD}


def _add_kind(kinds: Commands, kind: str, description: str, roles: tuple[str, ...]) -> None:
    parser = kinds.add_parser(kind, help=description, description=description)
    add_export(parser, roles)
    add_method(parser, kind)
    parser.add_argument("--json", action="store_true", help="print a list with an object for each group")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT", help="write a product list, as .csv or .xlsx"
    )
    parser.set_defaults(run=run)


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

    with progress_bar():
        with stretch_of_progress(0, 0.4):
            sales, notes = read_sales(arguments)
        if is_guessed(arguments):
            tell(account_in_words(sales))
        with stretch_of_progress(0.4, 1):
            fits = _fit(sales, arguments)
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
    tell([*notes, *(f"{x.text} {x.flags}" for x in sales.account.questions)])
    if arguments.kind == "price" and arguments.today == "regular":
        tell(["Today's price is taken to be the regular one. If it is not, give it with --today."])
    omitted = {x.figures["column"] for fit in fits for x in fit.warnings if x.code == "omitted_column"}
    advice = "To allow for “{}”, name it with --control. If it is no cause of sales, name it with --keep."
    tell([advice.format(column) for column in sorted(omitted)])
    tell([CAVEATS[arguments.kind]])
    return 0


def _fit(sales: "SalesTable", arguments: argparse.Namespace) -> list["Fit"]:
    from ..data import fit_ads, fit_demand, fit_price

    if arguments.kind != "demand" and arguments.kind not in sales.columns:
        flags = {"price": "prices with --price, or that of takings with --revenue", "ads": "ads with --ads"}
        raise InputError(f"Name the column of {flags[arguments.kind]}. None was found.")
    fit: Callable[..., list[Fit]] = {"price": fit_price, "demand": fit_demand, "ads": fit_ads}[arguments.kind]
    return fit(sales, **method_of(arguments))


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
