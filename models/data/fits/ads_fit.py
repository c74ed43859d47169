"""How sales answer advertising: ln units = α + γ·ln ads − e·ln price + the calendar."""

import math
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Unpack

import numpy as np

from ...core.errors import InputError
from ...core.estimate import Estimate
from ...core.progress import stretch_of_progress
from ...core.wording import number
from ..sales import SalesTable, Shape
from ..tables.cells import quoted
from ..tables.table import Table
from .allowances import about_level, note_allowances, note_selling_out
from .backtesting import respond_and_test
from .causes import (
    companion,
    hardly_varies,
    lack_of_rows,
    move_together,
    varying,
    without_zeros,
)
from .fit import NO_LOGARITHM, Fit, blank_fit, few_rows, finished
from .group import Group
from .history import History
from .level import Line
from .numbering import about_numbering
from .response import Method, Response, series_of
from .series import Series
from .uncertainty import for_draws

_FIGURES = (
    "elasticity", "elasticity_se", "r_squared", "plain_elasticity", "own_elasticity",
    "ads", "demand", "price", "price_elasticity",
)  # fmt: skip


def fit_ads(
    table: Table | SalesTable,
    units: str | Iterable[str] | None = None,
    ads: str | None = None,
    *,
    by: str | Iterable[str] = (),
    where: str | Iterable[str] = (),
    price: str | None = None,
    borrow: bool = False,
    backtest: int | str | None = None,
    plan_for: str | date | None = None,
    **shape: Unpack[Shape],
) -> list[Fit]:
    """A fit for each group. `ads` may count advertisements or money: the elasticity is the same.

    `price` names a column to fit together with the ads: in a dated file it is looked for, unless it is "".
    Demand is in units a period, at the mean ads and the last price. The rest is as in `fit_price`.

    >>> from shelflab.models.data import fit_ads, read_table, sample_history
    >>> (fit,) = fit_ads(read_table(sample_history("ads")), "Units sold", "Ads")
    >>> round(fit.figures["elasticity"], 2)
    0.24
    """
    if isinstance(table, SalesTable):
        price, ads = table.columns.get("price", ""), table.columns.get("ads")
    if not ads:
        raise InputError("Name the column of ads.")
    method = Method(borrow=borrow, backtest=backtest, plan_for=plan_for)
    passed_over: list[str] = []
    if price is None and isinstance(table, Table) and not shape.get("revenue"):
        price, passed_over = companion(table, "price", (units, ads, by), shape)
    history = History(table, units, ads=ads, price=price or None, by=by, where=where, **shape)
    with stretch_of_progress(0, 0.3):
        begun = [_begin(history, group, history.sales.columns["ads"]) for group in history.groups()]
    for (fit, group, series), answer in zip(begun, respond_and_test(begun, _obstacle, method), strict=True):
        if isinstance(answer, Response):
            note_allowances(fit, series, answer, ["advertising", "price"], 1, method)
            fit.doubts += about_numbering(group, series, answer.line, 1)
            fit.remarks += about_level(answer.line, group, series, method) + passed_over
            _describe(fit, group, answer.line)
        else:
            fit.doubts.append(answer)
    return [finished(fit) for fit, _, _ in begun]


def _begin(history: History, group: Group, ads: str) -> tuple[Fit, Group, Series]:
    group, doubts = without_zeros(group, history.units_name) if history.plain else (group, [])
    assert group.ads is not None
    group = group.without(group.ads < 1e-15, f"{quoted(ads)} is zero, {NO_LOGARITHM}")
    assert group.ads is not None
    fit = blank_fit("ads", group, _FIGURES)
    fit.doubts += doubts
    fit.points.update(ads=group.ads, units=group.units)
    causes = np.log(group.ads)[:, None]
    if group.price is not None:
        is_steady = not len(group) or hardly_varies(group.price)
        causes = np.column_stack([causes, np.log(group.price) * (not is_steady)])
    series = series_of(group, causes, plain=history.plain)
    if len(group):
        fit.figures.update(
            ads=float(group.ads.mean()), price=None if group.price is None else float(group.price[-1])
        )
        note_selling_out(fit, series)
    return fit, group, series


def _obstacle(together: Sequence[Series]) -> str | None:
    causes = varying([each.causes for each in together])
    if reason := lack_of_rows(together, causes):
        return reason
    if all(np.ptp(each.causes[each.units > 0, 0]) < math.log(1.01) for each in together):
        return "Advertising never varies in the rows with sales, so they cannot show what it does."
    if move_together(causes):
        return "Advertising and price always change together, so their effects cannot be told apart."
    return None


def _describe(fit: Fit, group: Group, line: Line) -> None:
    assert group.ads is not None
    figures, slopes, unit = fit.figures, line.slopes, np.eye(len(line.covariance))
    today = np.log([figures["ads"], figures["price"] or 1])[: len(slopes.values)]
    elasticity, (low, high) = figures["elasticity"], fit.intervals["elasticity"]
    values = {"elasticity": elasticity, "demand": float(line.mean_at(today)), "ads": figures["ads"]}
    values["most_ads"] = float(group.ads.max())
    moves = {"elasticity": unit[1], "demand": np.concatenate([[1], today - line.centre])}
    if group.price is not None:
        values["price"] = figures["price"]
    if slopes.known[1:].any():
        figures["price_elasticity"] = float(-slopes.values[1])
        fit.intervals["price_elasticity"] = line.interval(-slopes.values[1], slopes.errors[1])
        fit.remarks.append(
            "The price is fitted together with the advertising, and demand is at the last price."
        )
        if fit.intervals["price_elasticity"][0] > 0:
            values["price_elasticity"], moves["price_elasticity"] = figures["price_elasticity"], -unit[2]
        else:
            fit.remarks.append(
                "These rows do not show that a higher price sells less, so a plan keeps the price."
            )
    matrix = np.array(list(moves.values()))
    covariance = matrix @ line.covariance @ matrix.T
    margin = math.exp(min(line.reach * math.sqrt(max(covariance[1, 1], 0)), 40))
    figures["demand"] = values["demand"]
    fit.intervals["demand"] = values["demand"] / margin, values["demand"] * margin
    fit.curves["Fitted"] = line.along_first(today, group.ads.min(), group.ads.max())
    fit.doubts += few_rows(fit)
    if elasticity <= 1e-9:
        fit.doubts.append("Sales do not rise with advertising here, so there is nothing to plan on.")
        return
    if not 1e-30 < values["demand"] < 1e30 or abs(elasticity * math.log(values["ads"])) > 100:
        fit.doubts.append("Sales answer advertising beyond all reason here, so something else moved them.")
        return
    if elasticity >= 1:
        fit.doubts.append(
            "Sales rise at least in step with advertising, so more would always pay. More likely "
            "the budget followed the sales."
        )
    if low <= 0:
        fit.doubts.append(
            f"The elasticity could be anything from {number(low)} to {number(high)}, so these rows "
            "do not show that advertising matters at all."
        )
    fit.estimate = Estimate(
        kind="ads",
        values=values,
        uncertain=tuple(moves),
        logged=("demand",),
        covariance=for_draws(covariance, line.reach),
        price_range=None if group.price is None else (float(group.price.min()), float(group.price.max())),
    )
