"""The plans that each product could have at different spends, and the multiple-choice knapsack that picks one each.

Solving as if promotion cost 1/t times as much gives each product the plan at which one more unit of money
earns 1/t − 1, with its order and price at their best for that. Where profit is concave in spend, one t for
all is the answer. Elsewhere no t reaches some spends, and holding the promotion's level fills them in.

The knapsack uses Lagrangian relaxation.
Charging `rate` for each unit of money lets every product choose by itself. The least rate at which the
choices fit gives a good answer, and a bound on the best one. Integer programming closes the gap between
the two, and sees only the options that lose less than that gap.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...core.declarations import Array, Values
from ...core.model import Model

ROUNDING = 1e-12
_MOST_NODES = 2000


class Choice(NamedTuple):
    """The column that each product takes, and what one more unit of money would earn."""

    taken: Any
    rate: float


@dataclass(frozen=True)
class Knapsack:
    """A row a product and a column an option, with NaN for none. At most `slots` may leave column 0."""

    spend: Array
    profit: Array
    slots: int | None = None

    def totals(self, taken: Any) -> tuple[float, float]:
        """The spend and the profit."""
        at = np.arange(len(taken)), taken
        return float(self.spend[at].sum()), float(self.profit[at].sum())

    def fits(self, taken: Any, budget: float) -> bool:
        return self.totals(taken)[0] <= budget * (1 + ROUNDING)

    def at_rate(self, rate: float) -> Any:
        worth = self._worth(rate)
        return self.within_slots(worth.argmax(axis=1), worth)

    def within_slots(self, taken: Any, worth: Array) -> Any:
        """`taken`, for only those products that it does the most for."""
        if self.slots is None:
            return taken
        lead = worth[np.arange(len(taken)), taken] - worth[:, 0]
        kept = taken.copy()
        kept[np.argsort(-lead, kind="stable")[self.slots :]] = 0
        return kept

    def cheapest(self) -> Any:
        least = np.nanmin(self.spend, axis=1, keepdims=True)
        worth = np.where(self.spend == least, self.profit, -np.inf)
        return self.within_slots(worth.argmax(axis=1), worth)

    def choose(self, budget: float, tolerance: float) -> Choice:
        """The best choice, or one within `tolerance` of its profit. The cheapest choice must fit."""
        if self.fits(free := self.at_rate(0), budget):
            return Choice(free, 0.0)
        too_low, rate, taken = self._least_rate(budget)
        bound = self._bound(rate, budget)
        if self.slots is None:
            taken = self._topped_up(taken, self.at_rate(too_low), budget)
        gap = bound - self.totals(taken)[1]
        if gap > tolerance:
            taken = self._exact(taken, rate, gap, budget, tolerance)
        return Choice(taken, rate)

    def shortfall(self, choice: Choice, budget: float) -> float:
        """How much more any mix of the options could earn, even one that took part of an option."""
        return self._bound(choice.rate, budget) - self.totals(choice.taken)[1]

    def with_one_change(self, taken: Any, budget: float) -> Any:
        """`taken`, after the one change of option that gains most and still fits."""
        at = np.arange(len(taken)), taken
        affordable = self.spend - self.spend[at][:, None] <= max(budget - self.totals(taken)[0], 0)
        gain = np.where(affordable, self.profit - self.profit[at][:, None], -np.inf)
        row, column = np.unravel_index(gain.argmax(), gain.shape)
        return np.where((at[0] == row) & (gain[row, column] > 0), column, taken)

    def _worth(self, rate: float) -> Array:
        return np.where(np.isnan(self.profit), -np.inf, self.profit - rate * self.spend)

    def _bound(self, rate: float, budget: float) -> float:
        spend, profit = self.totals(self.at_rate(rate))
        return profit + rate * (budget - spend) if rate else profit

    def _least_rate(self, budget: float) -> tuple[float, float, Any]:
        """A rate just too low, the least at which the choices fit, and those choices."""
        low, high, taken = 1e-12, 1e12, self.cheapest()
        for _ in range(42):
            middle = (low * high) ** 0.5
            if self.fits(tried := self.at_rate(middle), budget):
                high, taken = middle, tried
            else:
                low = middle
        return low, high, taken

    def _topped_up(self, taken: Any, dearer: Any, budget: float) -> Any:
        """Products that are alike all change at one rate. Let as many of them change as fit."""
        each = np.arange(len(taken))
        extra = np.cumsum(self.spend[each, dearer] - self.spend[each, taken])
        return np.where(extra <= budget - self.totals(taken)[0], dearer, taken)

    def _exact(self, taken: Any, rate: float, gap: float, budget: float, tolerance: float) -> Any:
        from scipy.optimize import LinearConstraint, milp
        from scipy.sparse import csr_matrix

        worth, each = self._worth(rate), np.arange(len(taken))
        if self.slots is not None and self.slots < len(taken):
            worth[:, 1:] -= np.sort(worth.max(axis=1) - worth[:, 0])[-self.slots - 1]
        is_open = worth.max(axis=1, keepdims=True) - worth <= gap
        is_open[each, taken] = False
        rows, columns = is_open.nonzero()
        if not len(rows):
            return taken
        # A variable for each change from `taken`, on a scale that suits the solver's own tolerances.
        extra = self.spend[rows, columns] - self.spend[rows, taken[rows]]
        gain = (self.profit[rows, columns] - self.profit[rows, taken[rows]]) / gap
        room, scale = budget - self.totals(taken)[0], np.abs(extra).max() / 1e4 or 1.0
        one_change = csr_matrix((np.ones(len(rows)), (rows, np.arange(len(rows)))))
        limits = [LinearConstraint(one_change, ub=1)]
        if self.slots is not None:
            entering = (columns > 0).astype(float) - (taken[rows] > 0)
            limits.append(LinearConstraint(entering, ub=self.slots - np.count_nonzero(taken)))
        options = {"mip_rel_gap": tolerance / gap, "node_limit": _MOST_NODES, "presolve": False}
        for margin in (0, 0.05):  # The solver may overspend by its rounding.
            money = LinearConstraint(extra / scale, ub=room / scale - margin)
            found = milp(-gain, constraints=[*limits, money], integrality=1, bounds=(0, 1), options=options).x
            if found is None:
                break
            better = taken.copy()
            better[rows[found > 0.5]] = columns[found > 0.5]
            if self.fits(better, budget) and self.totals(better)[1] >= self.totals(taken)[1]:
                return better
        return taken


Plans = dict[str, Array]
Solver = Callable[[Any, Mapping[str, Array]], Plans]
"""From rows of the list, and inputs or decisions to change in them, to the columns of their best plans."""

ON_BASIS = "spend on the basis of the profit"
FREE, FLOOR = 0, 1
_WEIGHT = "weight of money"
# How far under a target each aim at it is.
_MARGINS = (1e-9, 1e-3, 1e-2, 1e-1)


class SpendOptions:
    """`tried` has, by name, a row for each product and a column for each option. NaN is no option.

    `inputs` are those of the products in `rows`. The ones that are `fixed` hold a level of their own.
    """

    def __init__(
        self, model: Model, solve: Solver, rows: Any, free: Plans, inputs: Values, fixed: Any
    ) -> None:
        assert model.promotion and model.promotion.rate
        self.model, self.promotion, self.rate = model, model.promotion, model.promotion.rate
        self.solve, self.rows, self.inputs, self.fixed = solve, rows, inputs, fixed
        self.level = model.decisions[self.promotion.decision]
        self.names = list(
            {"profit", "revenue", ON_BASIS, "price", self.promotion.spend, *model.decisions} & set(free)
        )
        self.tried = {name: free[name][:, None] for name in self.names} | {_WEIGHT: np.ones((len(rows), 1))}
        self.spenders = np.flatnonzero((free[ON_BASIS] > 0) & ~fixed)
        self.add(self.spenders, np.ones((1, 1)), np.full((1, 1), self.level.valid.low))

    @property
    def knapsack(self) -> Knapsack:
        return Knapsack(self.tried[ON_BASIS], self.tried["profit"])

    @property
    def floor(self) -> Any:
        """Each product's option with the least promotion."""
        return np.where(np.isnan(self.tried[ON_BASIS][:, FLOOR]), FREE, FLOOR)

    def taking(self, taken: Any) -> Plans:
        return {name: x[np.arange(len(taken)), taken] for name, x in self.tried.items()}

    def add(self, who: Any, weights: Array, levels: Array | None = None) -> Any:
        """Solve `who` at each column of the weights t, with any `levels` held. Returns the new columns."""
        shape = np.broadcast_shapes((len(who), 1), weights.shape, () if levels is None else levels.shape)
        products, t = np.repeat(who, shape[1]), np.broadcast_to(weights, shape).ravel()
        if levels is None:
            found = self._solved(products, t, {})
        else:
            found = self._with_levels(products, t, np.broadcast_to(levels, shape).ravel())
        for name, known in self.tried.items():
            new = np.full((len(self.rows), shape[1]), np.nan)
            new[who] = found[name].reshape(shape)
            self.tried[name] = np.c_[known, new]
        return np.arange(-shape[1], 0) + self.tried[ON_BASIS].shape[1]

    def _solved(self, products: Any, t: Array, held: Plans) -> Plans:
        found = self.solve(
            self.rows[products], {self.rate: getattr(self.inputs, self.rate)[products] / t, **held}
        )
        found["profit"] = found["profit"] + found[ON_BASIS] * (1 - t)
        return found | {name: found[name] * t for name in (ON_BASIS, self.promotion.spend)} | {_WEIGHT: t}

    def _with_levels(self, products: Any, t: Array, levels: Array) -> Plans:
        """Whole levels are few, so many were tried before. Those plans are copied."""
        weights, known = self.tried[_WEIGHT][products], self.tried[self.level.name][products]
        same = (weights == t[:, None]) & (known == levels[:, None])
        found = {name: x[products, same.argmax(axis=1)] for name, x in self.tried.items()}
        if (new := ~same.any(axis=1)).any():
            solved = self._solved(products[new], t[new], {self.level.name: levels[new]})
            for name, x in found.items():
                x[new] = solved[name]
        return found

    def add_weights(self, weights: Array) -> Array:
        """The whole list's spend at each weight."""
        columns, spend = self.add(self.spenders, weights[None, :]), self.tried[ON_BASIS]
        return np.where(np.isnan(spend[:, columns]), spend[:, [FREE]], spend[:, columns]).sum(axis=0)

    def add_spends(self, targets: Array) -> None:
        """Plans that spend as near to `targets` as can be without passing them. NaN asks for none."""
        free = self.taking(np.full(len(self.rows), FREE))
        who = self.spenders[targets[self.spenders] < free[ON_BASIS][self.spenders]]
        spends = self.tried[ON_BASIS]
        nearest = np.where(spends > 0, np.abs(spends - targets[:, None]), np.inf).argmin(axis=1)
        plan = {name: x[who] for name, x in self.taking(nearest).items()}
        ceiling = free[self.level.name]
        for margin in _MARGINS:
            if not len(who):
                return
            # What a level costs depends a little on the rest of the plan, so each aim corrects the last.
            charged = targets[who] * (1 - margin) * plan[self.promotion.spend] / plan[ON_BASIS]
            v = self.inputs.take(who).replace(**plan)
            with np.errstate(all="ignore"):
                levels = np.clip(self.promotion.level_for(v, charged), self.level.valid.low, ceiling[who])
            levels = np.where(
                (plan[ON_BASIS] > targets[who]) & self.level.whole, np.fmin(levels, ceiling[who] - 1), levels
            )
            (column,) = self.add(who, np.ones((1, 1)), np.fmax(levels, self.level.valid.low)[:, None])
            found = {name: x[who, column] for name, x in self.tried.items()}
            is_over = found[ON_BASIS] > targets[who]
            is_short = (
                (found[ON_BASIS] < 0.98 * targets[who]) & (found[ON_BASIS] > 0) & (not self.level.whole)
            )
            ceiling = ceiling.copy()
            ceiling[who[is_over]] = levels[is_over]
            again = is_short | (is_over & (levels > self.level.valid.low))
            who, plan = who[again], {name: x[again] for name, x in found.items()}

    def add_levels(self, who: Any, weight: float, count: int) -> None:
        """Evenly spaced levels, from none to each product's own best."""
        low, best = self.level.valid.low, self.tried[self.level.name][who][:, [FREE]]
        levels = self._whole(low + (best - low) * np.linspace(0, 1, count + 1)[1:])
        for t in (1.0, weight):
            self.add(who, np.full((1, 1), t), levels)

    def add_neighbours(self, who: Any, taken: Any, step: float) -> None:
        """The plans a `step` away from those taken, as a share of the range of levels and of weights."""
        plan, low = self.taking(taken), self.level.valid.low
        best = self.tried[self.level.name][who][:, [FREE]]
        across, along = np.array([[-1, -1, -1, 0, 0, 1, 1, 1], [-1, 0, 1, -1, 1, -1, 0, 1]])
        stride = np.fmax((best - low) * step, self.level.whole)
        levels = self._whole(np.clip(plan[self.level.name][who, None] + stride * across, low, best))
        self.add(who, np.clip(plan[_WEIGHT][who, None] + 2 * step * along, 1e-3, 1), levels)

    def _whole(self, levels: Array) -> Array:
        return levels.round() if self.level.whole else levels
