"""How sales answer price and promotion: ln units = α − e·ln price + β·promotion + γ·ln ads + the calendar."""

import math
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Unpack

import numpy as np

from ...core.errors import InputError
from ...core.progress import stretch_of_progress
from ...core.values import Array
from ...core.wording import count, number
from ..sales import SalesTable, Shape
from ..tables.cells import quoted
from ..tables.table import Table
from .allowances import about_level, note_allowances, note_selling_out
from .backtesting import respond_and_test
from .causes import ad_columns, companion, hardly_varies, lack_of_rows, move_together, varying, without_zeros
from .fit import Fit, blank_fit, few_rows, finished
from .group import Group
from .history import History
from .last_price import about_last_price
from .numbering import about_numbering
from .pooling import split_prices
from .price_estimate import describe_demand
from .response import Method, Response, series_of
from .series import Series
from .strays import stray_prices

_TODAY_CHOICES = ("last", "mean", "weighted")
_LEAST_PRICE_CHANGES = 3
_FIGURES = (
    "elasticity", "elasticity_se", "promo_multiplier", "promo_coefficient", "price", "demand",
    "min_price", "max_price", "last_price", "mean_price", "weighted_price", "r_squared",
    "plain_elasticity", "own_elasticity", "ad_elasticity", "ads",
)  # fmt: skip


def fit_price(
    table: Table | SalesTable,
    units: str | Iterable[str] | None = None,
    price: str | None = None,
    promo: str | None = None,
    *,
    by: str | Iterable[str] = (),
    where: str | Iterable[str] = (),
    today: str | float = "last",
    shared_slope: bool = False,
    ads: str | None = None,
    borrow: bool = False,
    backtest: int | str | None = None,
    plan_for: str | date | None = None,
    **shape: Unpack[Shape],
) -> list[Fit]:
    """A fit for each group. `today` is a price, or "last", "mean" or "weighted" (by units sold).

    With `shared_slope` the groups have one elasticity and promotion effect, and a level each. With `borrow`
    each keeps its own, pulled toward the others'. `ads` names a column to fit together with the price: in a
    dated file it is looked for, unless it is "". `backtest` is how many last periods to test on, or "auto".
    Demand is in units a period, at the level now or on the date `plan_for`.

    >>> from shelflab.models.data import fit_price, read_table, sample_history
    >>> sales = read_table(sample_history("price"))
    >>> fit = fit_price(sales, "Units sold", "Price", "Promotion", by="Product", backtest=13)[0]
    >>> round(fit.figures["elasticity"], 1), fit.backtest.lost
    (2.8, False)
    """
    if not (today in _TODAY_CHOICES if isinstance(today, str) else 0 < today < math.inf):
        raise InputError(f"Today's price is {quoted(today)}. Give a price, or last, mean or weighted.")
    if isinstance(table, SalesTable):
        price, ads = table.columns.get("price"), table.columns.get("ads", "")
    if not (price or shape.get("revenue")):
        raise InputError("Name the column of prices, or that of takings.")
    method = Method(shared_slope, borrow, backtest, plan_for)
    passed_over: list[str] = []
    if ads is None and isinstance(table, Table):
        ads, passed_over = companion(table, "ads", (units, price, promo, by), shape)
    history = History(table, units, price=price, promo=promo, ads=ads or None, by=by, where=where, **shape)
    with stretch_of_progress(0, 0.3):
        begun = [_begin(history, group, today) for group in history.groups()]
    shared_doubts = _few_changes([group for _, group, _ in begun]) if shared_slope else None
    for (fit, group, series), answer in zip(begun, respond_and_test(begun, _obstacle, method), strict=True):
        if isinstance(answer, Response):
            _describe(fit, group, series, answer, method)
            fit.doubts += _few_changes([group]) if shared_doubts is None else shared_doubts
            fit.remarks += passed_over
            if fit.figures["ads"] is not None:
                fit.remarks.append(
                    f"Advertising, from {quoted(history.sales.columns['ads'])}, is fitted together with the price. "
                    f"Demand is at the usual {number(fit.figures['ads'])} each {group.period or 'period'}."
                )
        else:
            fit.doubts.append(answer)
    return [finished(fit) for fit, _, _ in begun]


def _begin(history: History, group: Group, today: str | float) -> tuple[Fit, Group, Series]:
    group, doubts = without_zeros(group, history.units_name) if history.plain else (group, [])
    assert group.price is not None
    fit = blank_fit("price", group, _FIGURES)
    fit.doubts += doubts
    fit.points.update(price=group.price, units=group.units)
    causes = np.log(group.price)[:, None]
    if group.promo is not None:
        fit.points["promo"] = group.promo
        causes = np.column_stack([causes, group.promo])
    if group.ads is not None:
        advertising = ad_columns(group.ads)
        if len(group) and move_together(varying([np.column_stack([causes, advertising])])):
            advertising = 0 * advertising
            fit.remarks.append(
                "Advertising only changes with the price or promotion, so it counts as part of them."
            )
        causes = np.column_stack([causes, advertising])
    series = series_of(group, causes, plain=history.plain)
    if len(group):
        _note_prices(fit, group.price, group.units, today)
        fit.remarks += about_last_price(group) if today == "last" else []
        note_selling_out(fit, series)
    return fit, group, series


def _note_prices(fit: Fit, prices: Array, units: Array, today: str | float) -> None:
    fit.doubts += stray_prices(fit)
    fit.remarks += split_prices(prices)
    low, high, mean = float(prices.min()), float(prices.max()), float(prices.sum()) / len(prices)
    weighted = float(prices @ units / sold) if (sold := units.sum()) else mean
    fit.figures.update(
        min_price=low,
        max_price=high,
        last_price=float(prices[-1]),
        mean_price=min(max(mean, low), high),
        weighted_price=min(max(weighted, low), high),
    )
    fit.figures["price"] = fit.figures[f"{today}_price"] if isinstance(today, str) else float(today)
    if not low * 0.995 <= fit.figures["price"] <= high * 1.005:
        fit.doubts.append(
            f"Today's price of {number(fit.figures['price'])} lies outside those observed, "
            f"{number(low)} to {number(high)}, so demand at it is a guess."
        )


def _few_changes(together: Sequence[Group]) -> list[str]:
    every = [group.price for group in together if group.price is not None and len(group)]
    changes = sum(
        int(np.count_nonzero(np.abs(prices / np.sort(prices)[len(prices) // 2] - 1) > 0.005))
        for prices in every
    )
    if changes >= _LEAST_PRICE_CHANGES:
        return []
    return [f"The elasticity rests on only {count(max(changes, 1), 'row')} with an unusual price."]


def _obstacle(together: Sequence[Series]) -> str | None:
    causes = varying([each.causes for each in together])
    if reason := lack_of_rows(together, causes):
        return reason
    if all(hardly_varies(np.exp(each.causes[:, 0][each.units.nonzero()])) for each in together):
        if all(hardly_varies(np.exp(each.causes[:, 0])) for each in together):
            return (
                "The price never varies, or only by rounding, so these rows cannot show what a price "
                "change does. Use a longer history, or try another price for a while."
            )
        return "Only one of the prices ever sold anything, so these rows cannot measure what a price change does."
    if move_together(causes):
        return (
            "Price and promotion always change together, so their effects cannot be told apart. "
            "Fit without the promotion column to see the two as one."
        )
    return None


def _describe(fit: Fit, group: Group, series: Series, response: Response, method: Method) -> None:
    causes = ["price"] + ["promotion"] * (group.promo is not None) + ["advertising"] * 2
    if group.promo is not None and not response.line.slopes.known[1]:
        fit.remarks.append("The promotion column never varies, so its lift cannot be told.")
    note_allowances(fit, series, response, causes, -1, method)
    fit.doubts += about_numbering(group, series, response.line, -1)
    fit.doubts += _doubts(fit.figures["elasticity"], *fit.intervals["elasticity"])
    fit.doubts += few_rows(fit)
    if not fit.doubts and fit.intervals["elasticity"][0] < 1:
        fit.remarks.append("The elasticity may be below 1, where a higher price always pays.")
    fit.remarks += about_level(response.line, group, series, method)
    describe_demand(fit, group, series, response)


def _doubts(elasticity: float, low: float, high: float) -> list[str]:
    if elasticity < -1e-9:
        return [
            "Sales rise with price in these rows, so there is no best price to find. Something "
            "else, such as a season, probably moved both."
        ]
    doubts = []
    if elasticity < 1:
        doubts.append(
            f"The elasticity of {number(round(elasticity, 4))} is below 1: a higher price would "
            "always pay, which cannot hold far beyond the prices observed."
        )
    if low <= 0:
        doubts.append(
            f"The elasticity could be anything from {number(low)} to {number(high)}, so these rows "
            "do not show that price matters at all."
        )
    return doubts
