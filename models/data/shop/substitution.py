"""Products that compete, as a nested logit with one nest to a category, and the prices that earn the most.

With today's price P and demand D, a product at the price p has v = D (p/P)^-e, and sells q = v (V/V0)^-δ. V is the sum
of v over its nest, V0 the sum of D, and δ the substitution. A nest's margin is M (V/V0)^-δ, where M = Σ v (net price - cost).
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...analysis.prices import Prices
from ...core.declarations import Array, Mask

_LARGEST_LOG, _HALVINGS, _TOLERANCE = 300, 60, 1e-12


@dataclass(frozen=True)
class Shelf:
    """Arrays with an element for each product. `nest` numbers the products that compete, from 0 with no gap.

    `elasticity` is with the other prices fixed, and `substitution` is the same throughout a nest.
    """

    price: Array
    cost: Array
    demand: Array
    elasticity: Array
    substitution: Array
    tax_rate: Array
    nest: Any

    def by_nest(self, values: Array) -> Array:
        return np.bincount(self.nest, values).astype(float)

    @cached_property
    def usual(self) -> Array:
        """V0 of each nest."""
        return np.maximum(self.by_nest(self.demand), 1e-300)

    @cached_property
    def delta(self) -> Array:
        """δ of each nest. It changes nothing for a product that is alone."""
        sizes = np.bincount(self.nest)
        return np.where((sizes > 1) & (self.usual > 1e-300), self.by_nest(self.substitution) / sizes, 0)

    @cached_property
    def damping(self) -> Array:
        """1 - δ × the product's share, which is its elasticity over e."""
        return np.asarray(1 - (self.delta / self.usual)[self.nest] * self.demand)

    @cached_property
    def exponent(self) -> Array:
        return self.elasticity / self.damping

    def attraction(self, prices: Array, rows: Any = slice(None)) -> Array:
        """v at these prices."""
        logs = self.exponent[rows] * np.log(self.price[rows] / prices)
        return np.asarray(self.demand[rows] * np.exp(np.clip(logs, -_LARGEST_LOG, _LARGEST_LOG)))

    def unit_margin(self, prices: Array, rows: Any = slice(None)) -> Array:
        return np.asarray(prices / (1 + self.tax_rate[rows]) - self.cost[rows])

    def crowding(self, total: Array, nests: Any = slice(None)) -> Array:
        """(V/V0)^-δ."""
        return np.asarray(np.where(total > 0, total / self.usual[nests], 1) ** -self.delta[nests])

    def units(self, prices: Array) -> Array:
        v = self.attraction(prices)
        return np.asarray(v * self.crowding(self.by_nest(v))[self.nest])

    def margins(self, prices: Array) -> Array:
        return self.units(prices) * self.unit_margin(prices)

    def opportunity_cost(self, prices: Array) -> Array:
        """λ = δ M/V for each product: the margin that an extra unit takes from its nest."""
        v = self.attraction(prices)
        mean = self.by_nest(v * self.unit_margin(prices)) / np.maximum(self.by_nest(v), 1e-300)
        return np.asarray((self.delta * mean)[self.nest])

    def ideal(self, taken: Array, rows: Any = slice(None)) -> Array:
        """The price that maximises v (net price - cost - λ) with no limits. It is infinite where e is at most 1."""
        e, cost = self.exponent[rows], (self.cost[rows] + taken) * (1 + self.tax_rate[rows])
        return np.divide(cost * e, e - 1, out=np.full(len(e), np.inf), where=e > 1)

    def of(self, rows: Any) -> "Shelf":
        """These products alone. They should be whole nests."""
        names = ("price", "cost", "demand", "elasticity", "substitution", "tax_rate")
        nest = np.unique(self.nest[rows], return_inverse=True)[1]
        return replace(self, nest=nest, **{name: getattr(self, name)[rows] for name in names})


class _Search:
    """Each product's allowed prices: today's, and those of `grid` from `low` to `high`."""

    def __init__(self, shelf: Shelf, low: Array, high: Array, grid: Prices) -> None:
        self.shelf, self.grid = shelf, grid
        self.first, self.last = grid.first_from(low), grid.last_up_to(high)
        self.has_any = self.first <= self.last
        self.bottom, self.top = (
            np.where(self.has_any, grid.price(x), shelf.price) for x in (self.first, self.last)
        )
        self.order, self.sizes = np.argsort(shelf.nest, kind="stable"), np.bincount(shelf.nest)
        self.starts = np.cumsum(self.sizes) - self.sizes

    def respond(self, taken: Array, rows: Any) -> tuple[Array, Array, Array]:
        """The allowed price that maximises v (net price - cost - λ), with its v and its margin on a unit."""
        shelf, bottom, top = self.shelf, self.bottom[rows], self.top[rows]
        below = self.grid.last_up_to(np.clip(shelf.ideal(taken, rows), bottom, top))
        # That function has one turning point at most, so the best is beside it or at an end.
        beside = np.clip(self.grid.price(np.stack([below, below + 1])), bottom, top)
        prices = np.vstack([shelf.price[rows], beside, bottom])
        v, margin = shelf.attraction(prices, rows), shelf.unit_margin(prices, rows)
        best = (v * (margin - taken)).argmax(axis=0), np.arange(len(rows))
        return prices[best], v[best], margin[best]

    def points(self, nests: Any, taken: Array) -> Array:
        """Rows of λ, V and M, with a column for each pair of a nest and a λ."""
        sizes = self.sizes[nests]
        pair = np.repeat(np.arange(len(nests)), sizes)
        rows = self.order[np.arange(len(pair)) + (self.starts[nests] - np.cumsum(sizes) + sizes)[pair]]
        _, v, margin = self.respond(taken[pair], rows)
        return np.stack([taken, np.bincount(pair, v), np.bincount(pair, v * margin)])

    def best_lambda(self) -> Array:
        """By branch and bound, for all nests at once.

        Each λ gives a corner of the upper convex hull of all (V, M), with a tangent of that slope. Between two corners
        the hull lies under their tangents. A positive margin is quasiconvex in (V, M), so it is at most what it would be
        where those tangents meet. An interval of λ is halved until that bound is no better than the best found.
        """
        shelf = self.shelf
        best, found = np.full(len(self.sizes), -np.inf), np.zeros(len(self.sizes))

        def tried(nests: Any, taken: Array) -> Array:
            points = self.points(nests, taken)
            margin = points[2] * shelf.crowding(points[1], nests)
            np.maximum.at(best, nests, margin)
            is_best = margin == best[nests]
            found[nests[is_best]] = taken[is_best]
            return points

        if not len(nests := np.flatnonzero(shelf.delta > 0)):
            return found
        least, most = (
            (shelf.delta * end.reduceat(shelf.unit_margin(end(x, shelf.price))[self.order], self.starts))[
                nests
            ]
            for end, x in ((np.minimum, self.bottom), (np.maximum, self.top))
        )
        a, b = tried(nests, least), tried(nests, most)
        for _ in range(_HALVINGS):
            width = np.maximum(b[0] - a[0], 1e-300)
            beyond = np.clip(a[2] - b[2] - a[0] * (a[1] - b[1]), 0, width * np.abs(a[1] - b[1])) / width
            bound = (b[2] + b[0] * beyond) * shelf.crowding(b[1] + beyond, nests)
            if not (is_open := bound > best[nests] + _TOLERANCE * np.abs(best[nests])).any():
                break
            nests, a, b = nests[is_open], a[:, is_open], b[:, is_open]
            middle = tried(nests, (a[0] + b[0]) / 2)
            nests, a, b = np.tile(nests, 2), np.hstack([a, middle]), np.hstack([middle, b])
        return found

    def lessen_losses(self, prices: Array) -> Array:
        """In a nest that loses money the best may lie off the hull. There the best change of one price is made, in turn."""
        shelf, every = self.shelf, np.arange(len(prices))
        for _ in range(_HALVINGS):
            v, margin = shelf.attraction(prices), shelf.unit_margin(prices)
            total, earned = (shelf.by_nest(x)[shelf.nest] for x in (v, v * margin))
            if not (is_losing := (earned < 0) & (shelf.delta[shelf.nest] > 0)).any():
                break
            near = self.grid.last_up_to(prices) + np.array([[-8], [-1], [0], [1], [8]])
            ends = np.vstack([self.bottom, self.top, self.grid.price(near)])
            tried = np.vstack([prices, shelf.price, np.clip(ends, self.bottom, self.top)])
            moved = shelf.attraction(tried)
            after = earned - v * margin + moved * shelf.unit_margin(tried)
            after = after * shelf.crowding(total - v + moved, shelf.nest)
            gain = np.where(is_losing, after.max(axis=0) - after[0], 0)
            rows = np.lexsort((-gain, shelf.nest))[self.starts]
            if not len(rows := rows[gain[rows] > _TOLERANCE * np.abs(after[0, rows])]):
                break
            prices[rows] = tried[after.argmax(axis=0), every][rows]
        return prices


def best_prices(shelf: Shelf, low: Array, high: Array, grid: Prices) -> tuple[Array, Mask]:
    """The prices that earn the most, and which of them are held back by `low` or `high`. Today's is always allowed.

    It is the global optimum of every nest that can earn a margin at all, also with endings. Let λ be the margin that
    an extra unit takes from the nest. For a given λ each product picks the allowed price that maximises
    v (net price - cost - λ), and a branch-and-bound search finds the best λ.
    """
    search = _Search(shelf, low, high, grid)
    prices = search.respond(search.best_lambda()[shelf.nest], np.arange(len(low)))[0]
    prices = search.lessen_losses(prices)
    ideal = shelf.ideal(shelf.opportunity_cost(prices))
    is_capped = ((ideal > high) & (prices >= search.top)) | ((ideal < low) & (prices <= search.bottom))
    return prices, is_capped & search.has_any & (shelf.demand > 0)


def best_chain_prices(
    shelf: Shelf, low: Array, high: Array, grid: Prices, item: Any, group: Any
) -> tuple[Array, Mask]:
    """As `best_prices`, where the rows of one `item` share a price. `group` numbers each row's category across stores.

    An item's demands are added up into one curve, which has their level and slope at today's prices. The price keeps
    to every store's limits, and is advised only if its category earns no less on the stores' own curves.
    """
    weight = np.maximum(shelf.demand, 1e-12)
    first = np.unique(item, return_index=True)[1]

    def mean(values: Array) -> Array:
        """Exactly the stores' value where they agree."""
        return np.asarray(
            values[first]
            + np.bincount(item, weight * (values - values[first][item])) / np.bincount(item, weight)
        )

    chain = Shelf(
        mean(shelf.price), mean(shelf.cost), np.bincount(item, shelf.demand).astype(float), mean(shelf.elasticity),
        mean(shelf.substitution), mean(shelf.tax_rate), np.unique(group[first], return_inverse=True)[1],
    )  # fmt: skip
    lowest, highest = low[first], high[first]
    np.maximum.at(lowest, item, low)
    np.minimum.at(highest, item, high)
    prices, is_capped = best_prices(chain, lowest, highest, grid)
    prices = np.where((prices == chain.price)[item], shelf.price, prices[item])
    gains = np.bincount(group, shelf.margins(prices) - shelf.margins(shelf.price))[group] >= 0
    return np.where(gains, prices, shelf.price), is_capped[item] & gains
