"""How sales respond to price and promotion: ln units = α − e·ln price + β·promotion + γ·ln ads + controls."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from typing import Unpack

import numpy as np

from ...core.declarations import Array, Mask
from ...core.errors import InputError
from ...core.progress import stretch_of_progress
from ..sales.choices import Shape
from ..sales.table import SalesTable
from ..tables.cells import quoted
from ..tables.table import Table
from .backtest import can_hold_out, held_out
from .categories import Categories, Category, Markets, chosen_category, fit_markets, offer_shares, times_of
from .diagnostics import check_prices
from .distributions import LOW_COUNT, count_distributions
from .elasticity import ElasticityFit
from .fit import Fit
from .messages import WARNINGS
from .regression import Slopes, are_collinear, log_interval
from .regressors import hardly_varies, log_prices
from .response import Curves
from .results import TABLE_SHARE, Method, Results, Say, as_sales
from .stacks import Places, Stack, combined, diagonals, inner

_TODAY_CHOICES = ("regular", "last", "mean", "weighted")
_LEAST_PRICE_CHANGES, _WIDEST_SUBSTITUTION = 3, 0.6


def fit_price(
    table: Table | SalesTable,
    units: str | Iterable[str] | None = None,
    price: str | None = None,
    promo: str | None = None,
    *,
    by: str | Iterable[str] = (),
    where: str | Iterable[str] = (),
    today: str | float = "regular",
    prices: Mapping[str | None, float] | None = None,
    shared_slope: bool = False,
    ads: str | None = None,
    borrow: bool = False,
    backtest: int | str | None = None,
    plan_for: str | date | None = None,
    category: Category | None = None,
    **shape: Unpack[Shape],
) -> list[Fit]:
    """The price elasticity e of each group, by the regression ln units = α − e·ln price + β·promotion + controls.

    It is least squares, or the Poisson pseudo-likelihood where some periods sold nothing. Schwarz's criterion
    chooses the season and trend, and the intervals use Newey and West's errors. Demand is in units per period.

    Args:
        table: An export as it was read, or its sales table.
        units: The column of units sold, or several columns.
        price: The column of prices, in money per unit.
        promo: The column that marks promotions.
        by: The columns that split the rows into groups, such as the product's.
        where: Conditions that a row must meet, such as "Store=North".
        today: Today's price in money per unit, or "regular", "last", "mean" or "weighted" (by units sold).
        prices: Today's price for some groups, by their names.
        shared_slope: Whether the groups have one elasticity and promotion effect, and a level each.
        ads: A column of advertising to fit too. In a dated file it is looked for, unless it is "".
        borrow: Whether to shrink each group's slopes toward the others' (empirical Bayes).
        backtest: How many last periods to test on, or "auto".
        plan_for: The date whose level of demand is wanted. By default it is now.
        category: Which products compete: a column, "all", or a category for each of some products by name. They are
            fitted jointly (nested logit), and have `substitution`, `stockpiling` and `lasting_elasticity` too.
            If the columns are guessed, it is the file's own category, unless it is "".
        shape: How lines become periods: `date`, `period`, `store` and the rest of `Shape`.

    >>> from shelflab.models.data import fit_price, read_table, sample_history
    >>> sales = read_table(sample_history("price"))
    >>> fit = fit_price(sales, "Units sold", "Price", "Promotion", by="Product", backtest=13)[0]
    >>> round(fit.figures["elasticity"], 1), fit.backtest.lost
    (2.8, False)
    """
    method = Method(shared_slope, borrow, backtest, plan_for)
    column = category if isinstance(category, str) and isinstance(table, Table) else None
    sales = as_sales(
        table, units=units, price=price, promo=promo, ads=ads, by=by, where=where, category=column, **shape
    )
    if (category := chosen_category(sales, category)) is None:
        return _PriceFit(sales, method, today, prices or {}).fits()
    return JointFit(sales, category, method, today, prices or {}).fits()


def check_today(today: str | float) -> None:
    if not (today in _TODAY_CHOICES if isinstance(today, str) else 0 < today < math.inf):
        raise InputError(
            f"Today's price is {quoted(today)}. Give a price, or regular, last, mean or weighted."
        )


def prices_seen(sales: SalesTable, stack: Stack, today: str | float) -> dict[str, Array]:
    """Each product's figures about its prices. `price` is today's."""
    assert stack.price is not None
    low = stack.price.min(axis=1)
    high = stack.price.max(axis=1)
    last = stack.price[:, -1]
    sold = stack.units.sum(axis=1)
    mean, regular = stack.mean(stack.price), sales.regular_price[stack.groups]
    weighted = np.where(sold > 0, np.vecdot(stack.price, stack.units) / np.where(sold, sold, 1), mean)
    figures = {
        "regular_price": np.where(np.isnan(regular), last, regular),
        "last_price": last,
        "mean_price": mean.clip(low, high),
        "weighted_price": weighted.clip(low, high),
    }
    price = figures[f"{today}_price"] if isinstance(today, str) else np.full(len(stack), float(today))
    if today == "regular":  # It was paid, even if a few reduced lines kept every period's mean below it.
        low, high = np.minimum(low, price), np.maximum(high, price)
    return {**figures, "price": price.copy(), "min_price": low, "max_price": high}


class _PriceFit(ElasticityFit):
    kind, sign, unmeasured, collinear = "price", -1, "one_price_sold", "price_with_promotion"
    figures: tuple[str, ...] = (
        "elasticity", "elasticity_se", "promo_multiplier", "promo_coefficient", "price", "demand",
        "min_price", "max_price", "regular_price", "last_price", "mean_price", "weighted_price", "r_squared",
        "plain_elasticity", "own_elasticity", "ad_elasticity", "ads",
    )  # fmt: skip

    def __init__(
        self, sales: SalesTable, method: Method, today: str | float, prices: Mapping[str | None, float]
    ) -> None:
        for each in (today, *prices.values()):
            check_today(each)
        if sales.stored.price is None:
            raise InputError("Name the column of prices, or that of takings.")
        super().__init__(sales, method, "ads")
        self.today = today
        self.typed = np.array([prices.get(name, np.nan) for name in sales.names], dtype=float)
        self.names = (
            ["price"]
            + ["promotion"] * (sales.stored.promo is not None)
            + ["advertising"] * 2 * self.has_other
        )
        # What `hand_over` needs to know of each group's periods.
        self.changes, self.most_ads, self.usual_ads = np.zeros((3, len(sales)))
        self.least_promo, self.mean_promo, self.most_promo = np.zeros((3, len(sales)))
        self.has_zeros, self.may_count = np.zeros((2, len(sales)), dtype=bool)

    def with_regressors(self, stack: Stack, say: Say) -> Stack:
        assert stack.price is not None
        columns = [log_prices(stack.price)] + ([] if stack.promo is None else [stack.promo])
        if stack.ads is None or stack.adstock is None:
            return replace(stack, regressors=np.stack(columns, axis=1))
        # The periods with no ads have a level of their own.
        regressors = np.stack([*columns, stack.adstock[:, 0], stack.ads <= 0], axis=1)
        centred = replace(stack, regressors=regressors).centred_regressors
        is_tied = are_collinear(inner(centred, centred)) & centred[:, -2:].any(axis=(1, 2))
        say("ads_with_offers", is_tied)
        regressors[is_tied, -2:] = stack.adstock[is_tied] = 0
        return replace(stack, regressors=regressors)

    def is_measurable(self, stack: Stack) -> Mask:
        """A price that never changed leaves the level of demand to be fitted."""
        assert stack.price is not None
        low = (stack.price + 1e300 * (stack.units == 0)).min(axis=1)
        high = (stack.price * (stack.units > 0)).max(axis=1)
        return ~stack.varies[:, 0] | ~hardly_varies(low, high)

    def describe_sales(self, results: Results, stack: Stack) -> None:
        assert stack.price is not None
        say = results.sayer(stack.groups)
        groups = stack.groups
        seen = prices_seen(self.sales, stack, self.today)
        check_prices(say, stack)
        is_typed = ~np.isnan(self.typed[groups])
        seen["price"][is_typed] = self.typed[groups[is_typed]]
        for name, values in seen.items():
            results.give(name, groups, True, values)
        price, low, high, last, regular = (
            seen[f"{x}price"] for x in ("", "min_", "max_", "last_", "regular_")
        )
        say("price_outside", (price < 0.995 * low) | (price > 1.005 * high), price=price, low=low, high=high)
        if code := {"regular": "regular_price", "last": "last_price_is_offer"}.get(str(self.today)):
            say(code, ~is_typed & (last < 0.98 * regular), last=last, regular=regular)
        usual = stack.ranked(stack.price, stack.sizes // 2)[:, None]
        self.changes[groups] = np.vecdot(np.abs(stack.price - usual) > 0.005 * usual, stack.weights)
        self.has_zeros[groups] = stack.selling < stack.sizes
        self.may_count[groups] = (self.has_zeros[groups] | (stack.days is not None)) & stack.are_whole
        if stack.promo is not None:
            self.least_promo[groups] = stack.promo.min(axis=1)
            self.most_promo[groups] = stack.promo.max(axis=1)
            self.mean_promo[groups] = stack.mean(stack.promo)
        if stack.ads is not None:
            # The usual ads are the mean of the periods with any, or none if most periods have none.
            share = stack.mean(stack.ads > 0)
            self.usual_ads[groups] = stack.mean(stack.ads) / np.maximum(share, 0.5) * (share >= 0.5)
            self.most_ads[groups] = stack.ads.max(axis=1)

    def check_elasticity(self, say: Say, slopes: Slopes, where: Mask, is_own: Mask) -> Mask:
        elasticity, (low, high) = -slopes.values[:, 0], slopes.interval(0, -1).T
        falls = where & (elasticity >= -1e-9)
        say("rises_with_price", where & ~falls, elasticity=elasticity, own=is_own)
        say("inelastic", falls & (elasticity < 1), elasticity=elasticity.round(4), own=is_own)
        say("no_clear_effect", falls & (low <= 1e-9), low=low, high=high, regressor="price", own=is_own)
        return where & ((elasticity < 1) | (low <= 1e-9))

    def hand_over(self, results: Results, curves: Curves) -> None:
        groups, slopes, say = curves.groups, curves.slopes, results.sayer(curves.groups)
        price = results.figures["price"][groups]
        is_measured = slopes.known[:, 0]
        unit = np.eye(len(self.names))
        say("steady_price", ~is_measured)
        changes = (
            np.full(len(groups), self.changes.sum()) if self.method.shared_slope else self.changes[groups]
        )
        say(
            "few_price_changes",
            is_measured & (changes < _LEAST_PRICE_CHANGES),
            rows=np.maximum(changes, 1).astype(int),
        )
        is_trusted = np.array(
            [not any(said[0] in WARNINGS for said in results.notes[group]) for group in groups.tolist()]
        )
        say("may_be_inelastic", is_measured & is_trusted & (slopes.interval(0, -1)[:, 0] < 1))

        today, moves, lift = np.zeros_like(slopes.values), {"elasticity": -unit[0]}, None
        today[:, 0] = np.log(price)
        if "promotion" in self.names:
            moves["promo_multiplier"] = np.outer(self.most_promo[groups], unit[1])
            lift = np.exp(np.minimum(slopes.values[:, 1] * self.most_promo[groups], 600))
        if self.has_other:
            ads, moves["ad_elasticity"] = self.usual_ads[groups], unit[-2]
            today[:, -2] = np.log(np.where(ads > 0, ads / self.most_ads[groups].clip(1e-100), 1))
            today[:, -1] = ads <= 0
        demand = curves.level.mean_at(today, slopes.values)
        covariance = curves.covariance_at(today, moves.values())
        is_told = np.ones(len(groups), dtype=bool)
        for figure, at in ((demand, 0), (lift, 2)):
            if figure is not None:
                is_told &= (figure > 1e-30) & (figure < 1e30) & (covariance[:, at, at] < 400)
        say("demand_too_far", ~is_told)
        demand = np.where(is_told, demand, 1)
        results.give(
            "demand", groups, is_told, demand, log_interval(demand, covariance[:, 0, 0], slopes.critical)
        )
        values = {"price": price, "demand": demand, "elasticity": 0.0 - slopes.values[:, 0]}
        if lift is not None:
            values |= self._promotion(results, curves, np.where(is_told, lift, np.nan), covariance[:, 2, 2])
        if self.has_other:
            values |= self._advertising(results, curves)
        # One period's spread over its mean, and its distribution if the units are few enough to count.
        is_counted = self.may_count[groups] & (demand < LOW_COUNT)
        spread = np.where(
            is_counted | self.has_zeros[groups], curves.level.spread(demand), curves.level.variation
        )
        distributions = count_distributions(is_counted, demand, spread * demand, results.rows_used[groups])
        values |= {"spread": spread, "distribution": distributions}
        diagonals(covariance)[~is_measured, 1] = np.nan
        seen = np.column_stack([results.figures[name][groups] for name in ("min_price", "max_price")])
        seen[~is_measured] = price[~is_measured, None]
        has_plan = is_told & ((values["elasticity"] > 0) | ~is_measured)
        self._add_to_estimates(results, curves, values, covariance)
        results.estimate(groups, has_plan, values, ["demand", *moves], covariance, slopes.critical, seen)

    def _add_to_estimates(
        self, results: Results, curves: Curves, values: dict[str, Array], covariance: Array
    ) -> None:
        """`covariance` begins with that of ln demand and the elasticity."""

    def _promotion(self, results: Results, curves: Curves, lift: Array, variance: Array) -> dict[str, Array]:
        groups, slopes, say = curves.groups, curves.slopes, results.sayer(curves.groups)
        say("steady_promotion", ~slopes.known[:, 1])
        results.give("promo_coefficient", groups, slopes.known[:, 1], slopes.values[:, 1])
        lift = np.where(slopes.known[:, 1], lift, np.nan)
        interval, least = log_interval(lift, variance, slopes.critical), self.least_promo[groups]
        results.give("promo_multiplier", groups, True, lift, interval)
        say("always_promoted", ~np.isnan(lift) & (least >= self.most_promo[groups] - least))
        say("no_lift", lift <= 1)
        say("lift_by_chance", (lift > 1) & (interval[:, 0] < 1), regressor="promotion")
        usual = np.exp(np.minimum(slopes.values[:, 1] * self.mean_promo[groups], 600))
        return {
            "promo_multiplier": np.maximum(lift, 1),
            "promotion": np.where(lift > 1, usual, np.maximum(lift, 1)),
        }

    def _advertising(self, results: Results, curves: Curves) -> dict[str, Array]:
        groups, slopes, say = curves.groups, curves.slopes, results.sayer(curves.groups)
        ads, slope, interval = self.usual_ads[groups], slopes.values[:, -2], slopes.interval(-2)
        is_fitted = np.asarray(slopes.known[:, -2:].any(axis=1))
        is_told = slopes.known[:, -2] & (ads > 0) & (np.abs(slope * np.log(np.where(ads > 0, ads, 1))) < 100)
        results.give("ads", groups, is_fitted, ads)
        results.give("ad_elasticity", groups, is_told, slope, interval)
        say("lift_by_chance", is_told & (interval[:, 0] <= 0), regressor="advertising")
        say("with_ads", is_fitted, column=self.sales.columns["ads"], ads=ads)
        values = {"ads": ads, "most_ads": self.most_ads[groups], "ad_elasticity": np.maximum(slope, 0)}
        return {name: np.where(is_told, x, np.nan) for name, x in values.items()}


class JointFit(_PriceFit):
    """The `markets` are fitted first. They tell what other prices did to each period's sales, and the rest is a
    price fit like any other, with its level, warnings and backtest."""

    figures = (*_PriceFit.figures, "category", "substitution", "stockpiling", "lasting_elasticity")
    progress = 0.7

    def __init__(
        self,
        sales: SalesTable,
        category: Category,
        method: Method,
        today: str | float,
        prices: Mapping[str | None, float],
    ) -> None:
        super().__init__(sales, method, today, prices)
        self.apart = None
        self.categories = Categories(sales, category)
        self.markets: list[Markets] = []
        self._offsets: dict[int, Array] = {}
        self._inflation = np.ones(len(sales))
        with stretch_of_progress(TABLE_SHARE, self.progress):
            for groups in self.categories.batches():
                if (stack := super()._stack(groups)) and (stack := stack.take(stack.selling > 0)):
                    self._fit_markets(replace(stack, unused=stack.unused[:, :0]))

    def _fit_markets(self, stack: Stack) -> None:
        markets = self._markets(stack, self.typed[stack.groups], self.today)
        self.markets.append(markets)
        self._inflation[stack.groups] = markets.inflation
        offsets = np.stack([markets.offsets(), np.zeros_like(stack.units)], axis=1)
        periods = held_out(stack.sizes, self.sales.period, self.method)
        is_earlier = np.arange(stack.used.shape[1])[::-1] >= periods[:, None]
        is_tested = can_hold_out(stack.sizes, periods, self.method) & (stack.units * is_earlier).any(axis=1)
        if self.method.backtest and is_tested.any():
            tested = stack.take(is_tested)
            earlier = self._markets(tested.only(is_earlier[is_tested]), np.array(np.nan), "mean")
            offsets[is_tested, 1] = earlier.carried_on(tested, times_of(self.sales, tested)[0]).offsets()
        for group, rows, size in zip(stack.groups.tolist(), offsets, stack.sizes.tolist(), strict=True):
            self._offsets[group] = rows[:, -size:]

    def _markets(self, stack: Stack, typed: Array, today: str | float) -> Markets:
        """The reference is today's price with no promotion, and the mean advertising."""
        reference = stack.mean(stack.regressors)
        price = np.where(np.isnan(typed), prices_seen(self.sales, stack, today)["price"], typed)
        reference[:, 0] = np.where(stack.varies[:, 0], np.log(price), reference[:, 0])
        if "promotion" in self.names:
            reference[:, 1] *= ~stack.varies[:, 1]
        return fit_markets(self.categories, self._imputed(stack), reference)

    def _stack(self, groups: Places, results: Results | None = None) -> Stack:
        stack = super()._stack(groups, results)
        offsets = np.zeros((len(stack), 2, stack.used.shape[1]))
        for rows, group in zip(offsets, stack.groups.tolist(), strict=True):
            if (known := self._offsets.get(group)) is not None:
                rows[:, -known.shape[1] :] = known
        return replace(stack, offsets=offsets, inflation=self._inflation[stack.groups])

    def fits(self) -> list[Fit]:
        fits = super().fits()
        for fit, name in zip(fits, self.categories.names, strict=True):
            fit.figures["category"] = name or None
        return fits

    def _add_to_estimates(
        self, results: Results, curves: Curves, values: dict[str, Array], covariance: Array
    ) -> None:
        """The estimate's elasticity becomes the lasting one, which is what a change of regular price does."""
        parts = [self._side_effects(results, markets) for markets in self.markets]
        places = np.zeros(len(self.sales), dtype=np.intp)
        every = np.concatenate([markets.stack.groups for markets in self.markets])
        places[every] = np.arange(len(every))
        groups, elasticity, say = curves.groups, values["elasticity"], results.sayer(curves.groups)
        share, margin, variance, across = np.concatenate(parts, axis=1)[:, places[groups]]
        substitution, stockpiling = (results.figures[x][groups] for x in ("substitution", "stockpiling"))
        is_measured, lasts = curves.slopes.known[:, 0], 1 - stockpiling
        covariance[:, 1] *= lasts[:, None]
        covariance[:, :, 1] *= lasts[:, None]
        covariance[:, 1, 1] += np.maximum(elasticity**2 * variance - 2 * elasticity * lasts * across, 0)
        lasting, error = elasticity * lasts, np.sqrt(covariance[:, 1, 1]) * curves.slopes.critical
        results.give(
            "lasting_elasticity", groups, is_measured, lasting, lasting[:, None] + np.outer(error, [-1, 1])
        )
        switched, stockpiled = offer_shares(elasticity, share, substitution, stockpiling)
        say("stands_alone", share > 1 - 1e-9)
        low, high = results.intervals["substitution"][groups].T
        say("unclear_substitution", is_measured & (high - low > _WIDEST_SUBSTITUTION), low=low, high=high)
        values |= {"elasticity": lasting, "stockpiling": stockpiling, "other_margin": np.maximum(margin, 0)}
        values |= {"switch_share": switched, "stockpile_share": stockpiled}

    def _side_effects(self, results: Results, markets: Markets) -> Array:
        """Give δ and κ. Return each product's share, its rivals' mean margin, and the variance of κ and its
        covariance with the elasticity."""
        groups = markets.stack.groups
        errors = np.sqrt(diagonals(markets.covariance)) * markets.critical[:, None]
        for at, name in enumerate(("substitution", "stockpiling")):
            interval = markets.shared[:, at, None] + np.outer(errors[:, at], [-1, 1])
            results.give(name, groups, True, markets.shared[:, at], interval.clip(0, 1))
        net_price = results.figures["price"] / (1 + np.nan_to_num(self.sales.tax_rate))
        margin = markets.rivals_mean((net_price - self.sales.unit_cost)[groups])
        across = combined(markets.elasticity_change, markets.covariance)[:, 1]
        return np.array([markets.shares, margin, markets.covariance[:, 1, 1], across])
