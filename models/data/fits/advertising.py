"""How sales respond to advertising: ln units = α + γ·ln ads − e·ln price + controls."""

import math
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import Unpack

import numpy as np

from ...core.declarations import Mask
from ...core.errors import InputError
from ..sales.choices import Shape
from ..sales.table import SalesTable
from ..tables.table import Table
from .elasticity import ElasticityFit
from .fit import Fit
from .price import check_today, prices_seen
from .regression import Slopes, log_interval
from .regressors import log_prices
from .response import Curves
from .results import Method, Results, Say, as_sales
from .stacks import Stack


def fit_ads(
    table: Table | SalesTable,
    units: str | Iterable[str] | None = None,
    ads: str | None = None,
    *,
    by: str | Iterable[str] = (),
    where: str | Iterable[str] = (),
    price: str | None = None,
    today: str | float = "regular",
    borrow: bool = False,
    backtest: int | str | None = None,
    plan_for: str | date | None = None,
    **shape: Unpack[Shape],
) -> list[Fit]:
    """The advertising elasticity γ of each group, by the regression ln units = α + γ·ln ads − e·ln price + controls.

    The method is that of `fit_price`. Demand is in units per period, at the mean ads and today's price.

    Args:
        table: An export as it was read, or its sales table.
        units: The column of units sold, or several columns.
        ads: The column of advertisements or of money spent on them. The elasticity is the same.
        by: The columns that split the rows into groups, such as the product's.
        where: Conditions that a row must meet, such as "Store=North".
        price: A column of prices to fit too. In a dated file it is looked for, unless it is "".
        today: Today's price in money per unit, or "regular", "last", "mean" or "weighted" (by units sold).
        borrow: Whether to shrink each group's slopes toward the others' (empirical Bayes).
        backtest: How many last periods to test on, or "auto".
        plan_for: The date whose level of demand is wanted. By default it is now.
        shape: How lines become periods: `date`, `period`, `store` and the rest of `Shape`.

    >>> from shelflab.models.data import fit_ads, read_table, sample_history
    >>> (fit,) = fit_ads(read_table(sample_history("ads")), "Units sold", "Ads")
    >>> round(fit.figures["elasticity"], 2)
    0.24
    """
    check_today(today)
    method = Method(borrow=borrow, backtest=backtest, plan_for=plan_for)
    sales = as_sales(table, units=units, ads=ads, price=price, by=by, where=where, **shape)
    if sales.stored.ads is None:
        raise InputError("Name the column of ads.")
    return _AdsFit(sales, method, today).fits()


class _AdsFit(ElasticityFit):
    kind, sign, unmeasured, collinear = "ads", 1, "steady_ads", "ads_with_price"
    figures = (
        "elasticity", "elasticity_se", "r_squared", "plain_elasticity", "own_elasticity",
        "ads", "demand", "price", "price_elasticity",
    )  # fmt: skip

    def __init__(self, sales: SalesTable, method: Method, today: str | float) -> None:
        super().__init__(sales, method, "price")
        self.today, self.names = today, ["advertising"] + ["price"] * self.has_other
        self.most_ads, self.price_range = np.ones(len(sales)), np.ones((len(sales), 2))

    def with_regressors(self, stack: Stack, say: Say) -> Stack:
        assert stack.adstock is not None
        prices = [log_prices(stack.price)] if self.has_other and stack.price is not None else []
        return replace(stack, regressors=np.stack([stack.adstock[:, 0], *prices], axis=1))

    def is_measurable(self, stack: Stack) -> Mask:
        logs, sold = stack.regressors[:, 0], stack.units > 0
        span = logs.max(axis=1, where=sold, initial=-np.inf) - logs.min(axis=1, where=sold, initial=np.inf)
        return span >= math.log(1.01)

    def describe_sales(self, results: Results, stack: Stack) -> None:
        assert stack.ads is not None
        results.give("ads", stack.groups, True, stack.mean(stack.ads))
        self.most_ads[stack.groups] = stack.ads.max(axis=1)
        if self.has_other:
            seen = prices_seen(self.sales, stack, self.today)
            results.give("price", stack.groups, True, seen["price"])
            self.price_range[stack.groups] = np.column_stack([seen["min_price"], seen["max_price"]])

    def check_elasticity(self, say: Say, slopes: Slopes, where: Mask, is_own: Mask) -> Mask:
        elasticity, (low, high) = slopes.values[:, 0], slopes.interval(0).T
        rises = where & (elasticity > 1e-9)
        say("no_rise_with_ads", where & ~rises, elasticity=elasticity, own=is_own)
        say("ads_always_pay", rises & (elasticity >= 1), elasticity=elasticity, own=is_own)
        say("no_clear_effect", rises & (low <= 0), low=low, high=high, regressor="advertising", own=is_own)
        return where & (~rises | (elasticity >= 1) | (low <= 0))

    def hand_over(self, results: Results, curves: Curves) -> None:
        groups, slopes, say = curves.groups, curves.slopes, results.sayer(curves.groups)
        ads = results.figures["ads"][groups]
        most = self.most_ads[groups]
        price = results.figures["price"][groups]
        today = np.log(np.column_stack([ads / most, price])[:, : len(self.names)])
        unit = np.eye(len(self.names))
        elasticity, demand = slopes.values[:, 0], curves.level.mean_at(today, slopes.values)
        values = {"elasticity": elasticity, "demand": demand, "ads": ads, "most_ads": most, "price": price}
        moves = {"elasticity": unit[0]}
        if self.has_other:
            known, interval, moves["price_elasticity"] = slopes.known[:, 1], slopes.interval(1, -1), -unit[1]
            results.give("price_elasticity", groups, known, -slopes.values[:, 1], interval)
            say("with_price", known)
            say("no_price_effect", known & (interval[:, 0] <= 0))
            values["price_elasticity"] = np.where(interval[:, 0] > 0, -slopes.values[:, 1], np.nan)
        covariance = curves.covariance_at(today, moves.values())
        is_sane = (demand > 1e-30) & (demand < 1e30) & (np.abs(elasticity * np.log(ads)) <= 100)
        results.give(
            "demand", groups, is_sane, demand, log_interval(demand, covariance[:, 0, 0], slopes.critical)
        )
        say("absurd_ads", ~is_sane)
        has_plan, seen = is_sane & (elasticity > 1e-9), self.price_range[groups] if self.has_other else None
        results.estimate(groups, has_plan, values, ["demand", *moves], covariance, slopes.critical, seen)
