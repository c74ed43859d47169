"""The offers in a sales history, and what each earned beside a baseline: the joint fit without that one offer."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...core.declarations import Array, Mask
from ..fits.categories import Markets
from ..fits.level import noise_of
from ..fits.regression import ar1_factor, autocorrelation
from ..fits.stacks import Places
from ..sales.table import SalesTable

LEAST_CUT = 0.05
_LEAST_PROMOTION = 0.1  # Of a product's highest, so that a few marked lines make no offer.


class Offers:
    """The offers of some markets. None of this depends on the costs, until `gains`.

    An offer reaches over its own periods and the two weeks after. `owner` is the offer and `at` the position,
    in the stack's rows end to end, of every period that any offer reaches. `during` marks an offer's own.
    """

    def __init__(self, sales: SalesTable, markets: Markets, promo: int | None) -> None:
        """`promo` is the promotion's place among the regressors."""
        self.markets, stack = markets, markets.stack
        self.units, self.price, self.shelf, self.regular, self.cost = _as_sold(sales, markets)
        self.is_promoted = np.zeros_like(stack.used)
        if promo is not None:
            levels = stack.regressors[:, promo]
            self.is_promoted = (levels > _LEAST_PROMOTION * levels.max(axis=1)[:, None]) & stack.varies[
                :, [promo]
            ]
        # Half a cent allows for a cut of 5% that was rounded.
        is_cut = self.shelf <= self.regular * (1 - LEAST_CUT) + np.minimum(0.005, self.regular / 200) + 1e-9
        self.is_on = is_on = stack.used & (is_cut | self.is_promoted)
        goes_on = (
            is_on & np.roll(is_on, 1, axis=1) & (np.diff(markets.times, prepend=-np.inf) < 2 * markets.window)
        )
        self.first = np.flatnonzero(is_on & ~goes_on)
        self.ends = ends = np.flatnonzero(is_on & ~np.roll(goes_on, -1, axis=1)) + 1
        self.product, firsts = self.first // is_on.shape[1], markets.firsts.ravel()
        reach = firsts.searchsorted(ends) - self.first
        self.owner = np.arange(len(ends)).repeat(reach)
        step = np.arange(len(self.owner)) - (reach.cumsum() - reach)[self.owner]
        self.at = at = self.first[self.owner] + step
        self.during = at < ends[self.owner]

        # What the offer did to each regressor, and to the mean price of the two weeks before.
        self.moves, rows = np.zeros((len(at), markets.slopes.shape[1])), self.product[self.owner]
        self.moves[:, 0] = (
            self._reached(stack.regressors[:, 0] - np.log(self.regular)) * stack.varies[rows, 0]
        )
        if promo is not None:
            self.moves[:, promo] = self._reached(markets.moves[:, promo])
        self.moves *= self.during[:, None]
        sums, here, many = np.r_[0, self.moves[:, 0].cumsum()], np.arange(len(at)), at - firsts[at]
        lately = (sums[here] - sums[here - np.minimum(many, step)]) / np.maximum(many, 1)
        self.before = np.where(many > 0, lately, self.moves[:, 0])

        effects = markets.effects(markets.slopes, markets.shared)
        index, shares = markets.index(markets.levels, effects)
        self.fitted = markets.levels * np.exp(effects - markets.shared[:, :1] * index)
        undone, share = np.exp(-self._effect(markets.slopes, markets.shared)), self._reached(shares)
        whole = 1 - share + share * undone
        self.share, self.relief = share * undone / whole, whole ** -markets.shared[rows, 0]
        self.baseline = self._reached(self.fitted) * undone * self.relief

    def _reached(self, values: Array | Mask) -> Array:
        return np.asarray(values.ravel()[self.at], dtype=float)

    def _sum(self, values: Array, where: Mask | bool = True) -> Array:
        """For each offer."""
        return np.bincount(self.owner, np.where(where, values, 0), len(self.first)).astype(float)

    def _effect(self, slopes: Array, shared: Array) -> Array:
        """The offer's on ln v."""
        rows = self.product[self.owner]
        lagged = slopes[rows, 0] * shared[rows, 1] * self.before
        return np.asarray((np.vecdot(slopes[rows], self.moves) - lagged).clip(-20, 20))

    @cached_property
    def baselines(self) -> Array:
        """Each period's expected units without the offer that it belongs to or follows."""
        units = self.fitted.copy()
        for which in (~self.during, self.during):
            np.put(units, self.at[which], self.baseline[which])
        return np.asarray(units)

    def gains(self, costs: Array, tax_rates: Array, given: Mapping[str, float]) -> dict[str, Any]:
        """Columns with a row for each offer. `costs` has each product's, or NaN, for where the sales have none.

        The interval allows for the errors of the slopes, δ, κ and the level, and for luck in the offer's own periods.
        """
        markets, during, groups = self.markets, self.during, self.markets.stack.groups
        costs, kept = costs[groups], 1 / (1 + tax_rates[groups, None])
        usual_cost = _carried(np.where(self.is_on, np.nan, self.cost))
        usual_cost = np.where(np.isnan(usual_cost), costs[:, None], usual_cost)
        cost = np.where(np.isnan(self.cost), usual_cost, self.cost) - given["supplier_funding"] * self.is_on
        margins = self.price * kept - cost
        # A rival with no cost is taken to earn the same share of its price as the others.
        takings, earned = self.fitted * self.price, self.fitted * margins
        rate = markets.total(np.nan_to_num(earned)) / (markets.total(takings * ~np.isnan(earned)) + 1e-200)
        earned = np.where(np.isnan(earned), takings * rate, earned)
        rivals = self._reached(markets.total(earned) - earned) * self.relief
        sold, margin, usual = map(self._reached, (self.units, margins, self.regular * kept - usual_cost))

        def side_effects(slopes: Array, shared: Array) -> Array:
            effect = self._effect(slopes, shared)
            crowding = (1 + self.share * np.expm1(effect)) ** -shared[self.product[self.owner], 0]
            later = self.baseline * margin * (1 - np.exp(effect) * crowding)
            return np.array([self._sum(rivals * (1 - crowding)), self._sum(later, ~during)])

        units, expected = self._sum(sold, during), self._sum(self.baseline * usual, during)
        own_gain = self._sum(sold * margin, during) - expected - given["offer_cost"]
        lost = np.where(np.isnan(own_gain), np.nan, side_effects(markets.slopes, markets.shared))
        gain, periods = own_gain - lost.sum(axis=0), self.ends - self.first
        variance = self._noise(margin, usual)
        variance += sum((side_effects(*other) - lost).sum(axis=0) ** 2 for other in self._errors())
        error = markets.critical[self.product] * np.sqrt(variance)
        funding = self._sum(self._reached(usual_cost - cost) * (sold + 1e-9), during) / (
            units + 1e-9 * periods
        )
        assert markets.stack.starts is not None
        return {
            "place": markets.stack.groups[self.product],
            "start": markets.stack.starts.ravel()[self.first],
            "periods": periods,
            "discount": np.maximum(
                self._sum(self._reached(1 - self.shelf / self.regular), during) / periods, 0
            ),
            "promoted": self._sum(self._reached(self.is_promoted), during) > 0,
            "units": units,
            "baseline_units": self._sum(self.baseline, during),
            "own_gain": own_gain,
            "cannibalisation": lost[0],
            "dip": lost[1],
            "gain": gain,
            "gain_low": gain - error,
            "gain_high": gain + error,
            "funding": np.where(funding >= 0.005, funding, np.nan),
            "break_even_funding": np.maximum(
                np.maximum(funding, 0) - gain / np.where(units > 0, units, np.nan), 0
            ),
            "unfinished": markets.times[self.product, -1] - markets.times.ravel()[self.ends - 1]
            < markets.window - 1.5,
        }

    def _errors(self) -> Iterator[tuple[Array, Array]]:
        """The slopes, δ and κ, one standard error away in each of their independent directions."""
        markets = self.markets
        for move in _axes(markets.slope_variance):
            yield markets.slopes + move, markets.shared
        for move in _axes(markets.covariance):
            yield markets.slopes + np.vecdot(markets.slope_change, move[:, None]), markets.shared + move

    def _noise(self, margin: Array, usual: Array) -> Array:
        """The variance of the gain from the fitted level, and from luck. A good week lifts the offer's margin and
        would have lifted the baseline's, so the larger of the two counts."""
        markets, stack, rows = self.markets, self.markets.stack, self.product[self.owner]
        linear, quadratic, _ = noise_of(stack, self.fitted + 1e-100)
        spare = np.maximum(stack.sizes - markets.terms - stack.varies.sum(axis=1), 1) / stack.sizes
        runs = ar1_factor(autocorrelation(np.sqrt(stack.units) - np.sqrt(self.fitted)))[self.product]
        periods, without = self.ends - self.first, (stack.sizes - self.is_on.sum(axis=1))[self.product]
        baseline, offer = (
            self._sum((linear[rows] * units + quadratic[rows] * units**2) * each**2, self.during)
            for units, each in ((self.baseline, usual), (self._reached(self.fitted), margin))
        )
        luck = np.maximum(baseline, offer) * (1 + (runs - 1) * (1 - 1 / periods))
        level = baseline * periods * runs * markets.terms[self.product] / np.maximum(without, 0.1)
        return np.asarray((luck + level) / spare[self.product])


def _axes(covariance: Array) -> Array:
    sizes, axes = np.linalg.eigh(covariance)
    return np.moveaxis(axes * np.sqrt(sizes.clip(0))[:, None], 2, 0)


def _carried(values: Array) -> Array:
    """Each row with its gaps filled from before, or else from after."""
    return np.asarray(pd.DataFrame(values.T).ffill().bfill().to_numpy().T)


def _as_sold(sales: SalesTable, markets: Markets) -> list[Array]:
    """Units, the price paid, the shelf price, the regular price and the cost, in the periods that were fitted."""
    stack, periods = markets.stack, sales.filled(markets.stack.groups, {"weekdays"})
    assert periods.starts is not None and stack.starts is not None and stack.price is not None
    span = np.ptp(periods.starts) + 1
    at: Places = (periods.owner * span + periods.starts).searchsorted(
        np.c_[: len(stack)] * span + stack.starts
    )
    shelf, regular, cost = (
        np.full(at.shape, np.nan) if x is None else np.where(x[at] > 0, x[at], np.nan)
        for x in (periods.shelf_price, periods.regular_price, periods.cost)
    )
    prices = [np.where(np.isnan(x), stack.price, x) for x in (shelf, regular)]
    return [periods.units[at] * stack.used, stack.price, *prices, cost]
