"""The joint fit of products that compete: a nested logit with one nest, and stockpiling.

    ln v_it = level_it − e_i·(x_it − κ·x̄_it) + β_i·promotion_it        q_it = v_it·(V_t/V0_t)^(−δ)

x is ln price and x̄ its mean over the two weeks before. V sums v over a market, which is a category in one store,
and V0 is the same at the reference prices with no promotion. Substitution δ and stockpiling κ are a category's.

It is fitted by Gauss-Newton steps. Each product's level and slopes are solved from its own sales and then
eliminated, which leaves two equations a category. So the time is linear in the number of products.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ...core.declarations import Array, Mask
from ...core.errors import InputError
from ...core.progress import report_progress
from ..sales.choices import PERIOD_DAYS
from ..sales.grouping import sums
from ..sales.table import SalesTable
from ..tables.cells import name_key, quoted, some
from .regression import Regression, critical_values, regressions
from .seasonality import choose_calendars
from .stacks import Places, Stack, combined, diagonals, inner, inverted

Category = str | Mapping[str, str]
"""A column, "all", or a category for each of some products by name."""
ALL = "all"
STOCKPILING_DAYS = 14
MOST_CATEGORY_PERIODS = 2_000_000
_BATCH_PERIODS, _MOST_STEPS, _HIGHEST = 250_000, 40, 0.95
# Weak priors, which matter only where the sales say nothing: the mean of e, and the variances of e, and of δ and κ.
_USUAL_ELASTICITY, _SLOPE_VARIANCE, _SHARED_VARIANCE = 2.0, 9.0, 0.25
_RECENT_DAYS, _CLUSTER_DAYS = 91, 28


def chosen_category(sales: SalesTable, category: Category | None) -> Category | None:
    """The one named, here or for the table, and none for "". If the columns were guessed, it is the file's own."""
    category = sales.choices.get("category") if category is None else category
    if category is None and sales.is_guessed and len(set(sales.products)) > 1:
        return sales.likely_category
    return None if category == "" else category


class Categories:
    """Who competes with whom. For each group of the sales table: its category's `names` ("" if it stands alone),
    the code of its `market`, and that of the `pool` which shares δ and κ."""

    def __init__(self, sales: SalesTable, category: Category) -> None:
        if sales.stored.starts is None or sales.plain:
            raise InputError(
                "This needs to know which rows are of the same period and which came before. "
                "Name a column of dates or of week numbers, and do not take the rows as they are."
            )
        self.sales, self.names = sales, np.array(_names(sales, category), dtype=object)
        is_alone, pools = self.names == "", pd.factorize(self.names)[0]
        stores = pd.factorize(np.array([labels.get(sales.store or "", "") for labels in sales.labels]))[0]
        markets = np.where(is_alone, -1 - np.arange(len(sales)), pools * len(sales) + stores)
        pools = np.where(is_alone, -1 - (sales.sizes * is_alone).cumsum() // _BATCH_PERIODS, pools)
        self.market, self.pool = pd.factorize(markets)[0], pd.factorize(pools)[0]
        self._sizes = np.bincount(self.pool, sales.sizes)
        if (most := self._sizes.max(initial=0)) > MOST_CATEGORY_PERIODS:
            raise InputError(
                f"The category {quoted(self.names[self.pool == self._sizes.argmax()][0])} has {most:,.0f} periods "
                f"over all of its products, and the limit is {MOST_CATEGORY_PERIODS:,}. Add the sales up to "
                "weeks, or use smaller categories."
            )

    def batches(self) -> Iterator[Places]:
        """The groups that have periods, in whole pools. Progress is reported."""
        batch = ((self._sizes.cumsum() - self._sizes) // _BATCH_PERIODS)[self.pool]
        for each in np.unique(batch[self.sales.sizes > 0]):
            report_progress(each * _BATCH_PERIODS / self._sizes.sum())
            yield np.flatnonzero((batch == each) & (self.sales.sizes > 0))


def _names(sales: SalesTable, category: Category) -> list[str]:
    if not isinstance(category, str):
        if unknown := category.keys() - {*sales.products}:
            raise InputError(f"The sales have no product called {some([*map(quoted, sorted(unknown))])}.")
        return [category.get(product, "") for product in sales.products]
    if name_key(category) == name_key(sales.columns.get("category", "")):
        return sales.attributes["category"]
    if category.casefold() == ALL:
        return [ALL] * len(sales)
    raise InputError(
        f"The sales table is already made, so give the category {quoted(category)} to sales_table."
    )


def times_of(sales: SalesTable, stack: Stack) -> tuple[Array, float]:
    """Each period's start in days, and how many days stockpiling lasts. Numbered periods count as weeks."""
    assert stack.starts is not None
    length = PERIOD_DAYS.get(sales.period or "", 7)
    days = stack.starts * length if stack.days is None else stack.days
    return np.asarray(days, dtype=float), max(STOCKPILING_DAYS, length) + 1e-3


@dataclass(frozen=True, kw_only=True)
class Markets:
    """Whole markets and their fitted demand. Arrays have a row for each product of the `stack`, as it has.

    `reference` has each product's regressors at which its mean units are its `levels`. `shared` has its δ and κ,
    with their `covariance` and `critical` value. `slope_variance` is that of its slopes if those two are known,
    and `slope_change` how the slopes move with them. `inflation` is how much larger the variance of its elasticity is
    than its own regression shows. `terms` counts the coefficients of its level.
    """

    stack: Stack
    market: Places
    pool: Places
    times: Array
    window: float
    reference: Array
    levels: Array
    slopes: Array
    shared: Array
    covariance: Array
    critical: Array
    slope_variance: Array
    slope_change: Array
    inflation: Array
    terms: Array

    @cached_property
    def cells(self) -> Places:
        """A code for each period of each market."""
        times = pd.factorize(self.times.ravel())[0].reshape(self.times.shape)
        return pd.factorize((self.market[:, None] * (times.max() + 1) + times).ravel())[0].reshape(
            times.shape
        )

    def total(self, values: Array) -> Array:
        """For each period, the sum over its market."""
        return sums(self.cells.ravel(), (values * self.stack.ones).ravel()).take(self.cells)

    @cached_property
    def firsts(self) -> Places:
        """For each period, where the two weeks before it begin, as a position in all rows end to end."""
        times = self.times - self.times.min()
        keys = (times + (times.max() + 2 * self.window) * np.arange(len(times))[:, None]).ravel()
        starts = self.stack.used.shape[1] * np.arange(1, len(times) + 1) - self.stack.sizes
        return np.maximum(keys.searchsorted(keys - self.window).reshape(times.shape), starts[:, None])

    @cached_property
    def moves(self) -> Array:
        """The regressors less their reference."""
        return (self.stack.regressors - self.reference[..., None]) * self.stack.weights[:, None]

    @cached_property
    def before(self) -> Array:
        """x̄ less its reference. With no period in the two weeks before, the price is taken to have been the same."""
        prices = self.moves[:, 0]
        running, places = np.r_[0, prices.cumsum()], np.arange(prices.size).reshape(prices.shape)
        many = places - self.firsts
        means = (running[places] - running[self.firsts]) / np.maximum(many, 1)
        return np.where(many > 0, means, prices) * self.stack.used

    def effects(self, slopes: Array, shared: Array) -> Array:
        """ln v less the level."""
        lagged = (slopes[:, 0] * shared[:, 1])[:, None] * self.before
        return (combined(slopes, self.moves) - lagged).clip(-20, 20)

    def index(self, levels: Array, effects: Array) -> tuple[Array, Array]:
        """ln V/V0, and each product's share of V."""
        whole = self.total(own := levels * np.exp(effects)) + 1e-200
        return np.log(whole / (self.total(levels) + 1e-200)), own / whole

    @cached_property
    def is_recent(self) -> Mask:
        return self.stack.used & (self.times > self.times[:, -1:] - _RECENT_DAYS)

    @cached_property
    def shares(self) -> Array:
        """Of its market's units at the reference prices, in the product's last weeks."""
        return np.vecdot(self.levels, self.is_recent) / (
            np.vecdot(self.total(self.levels), self.is_recent) + 1e-200
        )

    def rivals_mean(self, values: Array) -> Array:
        """For each product, the mean of its rivals' values by their recent units. NaN is unknown."""
        units, sums = (
            np.vecdot(self.total(x) - x, self.is_recent)
            for x in (self.levels * ~np.isnan(values)[:, None], self.levels * np.nan_to_num(values)[:, None])
        )
        return sums / np.where(units > 1e-9, units, np.nan)

    @property
    def kept(self) -> Array:
        """1 − δ·s, the part of e that shows while the other prices are fixed."""
        return 1 - self.shared[:, 0] * self.shares

    @property
    def elasticity_change(self) -> Array:
        """How that elasticity moves with δ and κ."""
        return (
            np.outer(self.slopes[:, 0] * self.shares, [1, 0]) - self.kept[:, None] * self.slope_change[:, 0]
        )

    def offsets(self) -> Array:
        """ln of what the others' prices and its own earlier ones multiplied each period's sales by.

        What is left follows the product's own price and promotion, with the elasticity e·(1 − δ·s).
        """
        effects = self.effects(self.slopes, self.shared)
        whole = effects - self.shared[:, :1] * self.index(self.levels, effects)[0]
        return whole - self.kept[:, None] * combined(self.slopes, self.moves).clip(-20, 20)

    def carried_on(self, stack: Stack, times: Array) -> "Markets":
        """These markets in the periods of `stack`, which has the same products and runs on for longer."""
        is_seen = stack.used & (times <= self.times[:, -1:])
        recent = np.vecdot(self.levels, self.is_recent) / self.is_recent.sum(axis=1)
        levels, regressors = recent[:, None] * stack.used, stack.regressors.copy()
        seen = self.stack.regressors[:, 1:]
        regressors[:, 1:] = regressors[:, 1:].clip(seen.min(axis=2)[..., None], seen.max(axis=2)[..., None])
        levels[is_seen] = self.levels[self.stack.used]
        regressors.swapaxes(1, 2)[is_seen] = self.stack.regressors.swapaxes(1, 2)[self.stack.used]
        return replace(self, stack=replace(stack, regressors=regressors), times=times, levels=levels)


def fit_markets(categories: Categories, stack: Stack, reference: Array) -> Markets:
    """Every product must have sold something."""
    (times, window), (size, width) = times_of(categories.sales, stack), reference.shape
    start = Markets(
        stack=stack,
        market=pd.factorize(categories.market[stack.groups])[0],
        pool=pd.factorize(categories.pool[stack.groups])[0],
        times=times,
        window=window,
        reference=reference,
        levels=stack.mean(stack.units)[:, None] * stack.weights,
        slopes=np.outer(np.full(size, -_USUAL_ELASTICITY), np.arange(width) == 0),
        shared=np.zeros((size, 2)),
        covariance=np.zeros((size, 2, 2)),
        critical=np.zeros(size),
        slope_variance=np.zeros((size, width, width)),
        slope_change=np.zeros((size, width, 2)),
        inflation=np.ones(size),
        terms=np.ones(size),
    )
    return _GaussNewton(start).fitted()


class _GaussNewton:
    """As in `Regression`, the misses are in logarithms, or relative where some periods sold nothing. The weights
    stay those of the separate fits, so each product's terms are factorised once."""

    def __init__(self, start: Markets) -> None:
        self.start, stack = start, start.stack
        self.has_zeros = stack.selling < stack.sizes
        self.fits = list(self._separate_fits())
        self.weights, self.terms = self._gather(lambda x: x.weights), self._gather(lambda x: x.sizes)
        self.projectors = [(x.terms * x.weights[:, None]).mT @ x.inverse for _, x in self.fits]
        self.spare = self._gather(lambda x: x.spare)
        self.log_units = np.log(np.where(stack.units > 0, stack.units, 1))
        # A slope of 1 over a regressor's whole range is large, whatever the unit of a promotion column.
        self.precision = np.maximum(np.ptp(stack.regressors, axis=2) ** 2, 1e-12)
        self.precision[:, 0] = 1 / _SLOPE_VARIANCE
        has_rival = (start.total(stack.weights) > 1).any(axis=1)
        self.is_free = np.column_stack(
            [self._pooled(np.asarray(has_rival, dtype=float)) > 0, np.ones(start.pool.max() + 1, bool)]
        )

    def _separate_fits(self) -> Iterator[tuple[Places, Regression]]:
        """The calendar is chosen beside rough measures of the two effects, so that it takes no credit for them."""
        start, stack = self.start, self.start.stack
        prices = start.levels * start.moves[:, 0]
        others = (start.total(prices) - prices) / (start.total(start.levels) + 1e-200)
        wider = np.concatenate([stack.regressors, np.stack([start.before, others], axis=1)], axis=1)
        step = min(_BATCH_PERIODS // stack.used.shape[1] + 1, 2000)
        for at in np.split(np.arange(len(stack)), range(step, len(stack), step)):
            part, has_zeros = stack.take(at), self.has_zeros[at]
            calendars = choose_calendars(replace(part, regressors=wider[at]), has_zeros)
            for which, fit in regressions(part, calendars, has_zeros):
                yield at[which], fit

    def _gather(self, of: Callable[[Regression], Array | Places]) -> Array:
        order = np.concatenate([at for at, _ in self.fits]).argsort()
        return np.asarray(np.concatenate([of(fit) for _, fit in self.fits])[order], dtype=float)

    def _pooled(self, values: Array) -> Array:
        sums = np.zeros((self.start.pool.max() + 1, *values.shape[1:]))
        np.add.at(sums, self.start.pool, values)
        return sums

    def _on_terms(self, rows: Array) -> Array:
        """The part of each row that the product's level could account for."""
        fitted = np.empty_like(rows)
        for (at, fit), projector in zip(self.fits, self.projectors, strict=True):
            fitted[at] = rows[at] @ projector @ fit.terms
        return fitted

    def fitted(self) -> Markets:
        start, stack, pool, width = self.start, self.start.stack, self.start.pool, self.precision.shape[1]
        slopes = self._gather(lambda x: x.values)
        shared = np.zeros(self.is_free.shape)
        smearing = np.ones(len(stack))
        slopes = np.where(
            (slopes**2 * self.precision < 9).all(axis=1)[:, None] & stack.varies, slopes, start.slopes
        )
        logs = self._gather(lambda x: x.target - x.residuals).clip(-100, 100) - start.effects(
            slopes, start.shared
        )
        logs = self._on_terms(logs[:, None])[:, 0]
        # The score that the unseen prices add is taken from the separate fits.
        unseen = self._gather(lambda x: combined(x.slopes - x.values, x.gram[:, :-1, :-1]))
        rows = np.empty((len(stack), width + 3, logs.shape[1]))
        for _ in range(_MOST_STEPS):
            substitution, effects = shared[pool, :1], start.effects(slopes, shared[pool])
            levels = np.exp(logs.clip(-100, 100)) * smearing[:, None] * stack.weights
            index, shares = start.index(levels, effects)
            means = (logs + effects - substitution * index).clip(-100, 100)
            ratios = stack.units * np.exp(-means)
            smearing = np.where(self.has_zeros, 1, stack.mean(ratios))
            # The derivatives of ln q by the product's own slopes, δ and κ, and then the misses.
            moves, lagged = start.moves.copy(), -slopes[:, :1] * start.before
            moves[:, 0] -= shared[pool, 1:] * start.before
            rows[:, :width], rows[:, width] = moves * (1 - substitution * shares)[:, None], -index
            rows[:, width + 1] = lagged - substitution * start.total(shares * lagged)
            rows[:, -1] = np.where(self.has_zeros[:, None], ratios - 1, self.log_units - means)
            on_terms = self._on_terms(rows)
            rest = rows - on_terms
            gram = inner(rest * self.weights[:, None], rest)
            noise = self._noise(gram[:, -1, -1])
            gram[:, :width, -1] += unseen
            gram /= noise[:, None, None]
            diagonals(gram)[:, :width] += self.precision
            gram[:, :width, -1] += self.precision * (start.slopes - slopes)
            variance = np.asarray(np.linalg.inv(gram[:, :width, :width]), dtype=float)
            own = variance @ gram[:, :width, width:]
            left = self._pooled(gram[:, width:-1, width:] - gram[:, width:-1, :width] @ own)
            information = left[..., :2] + np.eye(2) / _SHARED_VARIANCE
            step = self._bounded(information, left[..., 2] - shared / _SHARED_VARIANCE, shared)
            own_step = own[..., 2] - np.vecdot(own[..., :2], step[pool, None])
            rise = on_terms[:, -1] - combined(np.c_[own_step, step[pool]], on_terms[:, :-1])
            change = np.sqrt(
                stack.mean(self.weights * (rise + combined(own_step, moves)) ** 2) / stack.mean(self.weights)
            )
            damping = np.maximum(change, 1)[:, None]
            slopes, shared, logs = slopes + own_step / damping, shared + step, logs + rise / damping
            if np.abs(step).max() < 1e-3 and (change**2 * self.weights.sum(axis=1) < 0.05 * noise).all():
                break
        weights = self.weights / noise[:, None]
        covariance, critical = self._covariance(
            rest, weights, (substitution * shares)[:, None] * moves, variance, own[..., :2], information
        )
        markets = replace(
            start,
            levels=np.exp(logs.clip(-100, 100)) * smearing[:, None] * stack.weights,
            slopes=slopes,
            shared=shared[pool],
            covariance=covariance[pool],
            critical=critical[pool],
            slope_variance=variance,
            slope_change=-own[..., :2],
            terms=self.terms,
        )
        alone = noise * self._gather(lambda x: inverted(x.gram[:, :-1, :-1], x.stack.varies)[:, 0, 0])
        moved = markets.elasticity_change
        joint = markets.kept**2 * variance[:, 0, 0] + np.vecdot(moved, combined(moved, markets.covariance))
        markets.inflation[:] = np.where(alone > 0, joint / np.maximum(alone, 1e-100), 1).clip(1, 100)
        return markets

    def _noise(self, squares: Array) -> Array:
        """Each product's variance. One that hardly varies, such as a standing order, must not outweigh the rest, so
        it is at least that of a Poisson count, and half of its pool's."""
        stack = self.start.stack
        units, scale = stack.mean(stack.units), stack.mean(self.weights)
        noise = np.maximum((squares / scale + 0.01) / (self.spare + 1), stack.are_whole / units)
        usual = self._pooled(noise * units) / self._pooled(units)
        return np.maximum(noise, usual[self.start.pool] / 2) * scale

    def _bounded(self, information: Array, score: Array, shared: Array) -> Array:
        """Newton's step for δ and κ, kept within their range."""
        low, high = -shared, _HIGHEST * self.is_free - shared
        step = np.vecdot(inverted(information, self.is_free), score[:, None]).clip(low, high)
        for at in (0, 1, 0, 1):
            step[:, at] += (score[:, at] - np.vecdot(information[:, at], step)) / information[:, at, at]
            step = step.clip(low, high)
        return step

    def _covariance(
        self, rest: Array, weights: Array, on_others: Array, variance: Array, own: Array, information: Array
    ) -> tuple[Array, Array]:
        """Of δ and κ, and its critical value. A product's slopes move its rivals' fit by `on_others`, so their errors
        count too. The sandwich is clustered by four weeks, since a category's good weeks come together."""
        start, width = self.start, variance.shape[1]
        regressors = rest[:, width:-1] - own.mT @ rest[:, :width]
        weighted = regressors * weights[:, None]
        rivals = np.stack([start.total(x) - x for x in weighted.swapaxes(0, 1)], axis=1)
        across = rivals @ on_others.mT
        pulls = (regressors + across @ variance @ rest[:, :width]) * (weights * rest[:, -1])[:, None]
        blocks = ((start.times - start.times.min()) // max(_CLUSTER_DAYS, start.window)).astype(np.intp)
        shape = len(information), blocks.max() + 1
        cells = (start.pool[:, None] * shape[1] + blocks).ravel()
        *sums, periods = (
            np.bincount(cells, x.ravel(), shape[0] * shape[1]).reshape(shape)
            for x in (*pulls.swapaxes(0, 1), start.stack.weights)
        )
        clusters, both = np.count_nonzero(periods, axis=1), self.is_free[:, None] & self.is_free[..., None]
        bread = np.linalg.pinv((information + self._pooled(across @ own)) * both) @ np.stack(sums, axis=1)
        covariance = bread @ bread.mT * (clusters / np.maximum(clusters - 1, 1))[:, None, None]
        diagonals(covariance)[:] = np.maximum(
            diagonals(covariance), diagonals(inverted(information, self.is_free))
        )
        return covariance, critical_values(np.maximum(clusters - 1.0, 3))


def offer_shares(
    elasticity: Array, share: Array, substitution: Array, stockpiling: Array
) -> tuple[Array, Array]:
    """The shares of its extra units that a cut of 20% for two weeks takes from the others, and from the two weeks
    after it. `elasticity` is the one with the other prices fixed."""
    cut = -np.log(0.8) * np.maximum(elasticity, 1e-3) / (1 - substitution * share)
    effects = np.minimum(cut, 20) * (np.c_[[1, 1, 0, 0]] - np.c_[[0, 0.5, 1, 0.5]] * stockpiling)
    crowding = (1 + share * np.expm1(effects)) ** -substitution
    own = share * (np.exp(effects) * crowding - 1)
    extra = own[:2].sum(axis=0) + 1e-200
    later = (-own[2:].sum(axis=0) / extra).clip(0, 1)
    return ((1 - share) * (1 - crowding).sum(axis=0) / extra).clip(0, 1 - later), later
