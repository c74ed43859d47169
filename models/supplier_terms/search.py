"""The best plan that meets the terms, and what each term costs.

At one unit cost, the best multiple of a case lies next to a local peak of profit, or is the least order
allowed. So each bulk discount is a problem of its own, with a few candidates, however many cases the limits
allow. Each candidate is solved with its order held. The same problems without the shelf life, and the same
candidates unrounded, show what would be earned without each term.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ..core.declarations import Array, Inputs, Mask, Values
from ..core.engine import Problem
from ..core.errors import InputError
from ..core.optimisation import maximise, spaced
from ..core.problem import Plan, Search, values_of
from ..core.result import Result, keeping_errors
from .declaration import ORDER, Peaks, Terms
from .scoring import (
    TOLERANCE,
    Scorer,
    below_minimum,
    discount_earned,
    in_steps,
    least_order,
    outlasts,
    rounded_down,
    rounded_up,
    safety_stock,
    sales_rate,
    term,
    where_it_takes,
)

# No input can have these names, since they hold a space.
WITHOUT = {name: f"without {name}" for name in ("pack_size", "min_order", "shelf_life", "any")}
AT_TIER = tuple(f"at tier {tier}" for tier in range(4))
FINDINGS = (*WITHOUT.values(), *AT_TIER)
"""What a search returns beside the plan: the best profit without a term, and at each unit cost."""


@dataclass(frozen=True)
class SearchWithin:
    """A model's `search`, kept within the terms. With `at_price`, it sells at `v.price`."""

    scorer: Scorer
    search: Search
    peaks: Peaks | None = None
    at_price: bool = False

    def __call__(self, v: Values, held: Plan) -> Plan:
        terms = self.scorer.terms
        names = [*terms.lifted, *(quantity for quantity, _ in terms.tiers)]
        on = [x for name in names if np.count_nonzero(x := getattr(v, name))]
        if not on:
            return self.search(v, held)
        bound = np.max(on, axis=0) > 0
        within = self._best if ORDER in self.scorer.bare.decisions else self._in_cases
        if bound.all():
            return within(v, held)
        found: dict[str, Array] = {}
        for rows, search in ((bound, within), (~bound, self.search)):
            for name, x in search(v.take(rows), _taken(held, rows)).items():
                found.setdefault(name, np.full(len(rows), np.nan))[rows] = x
        return found

    def _best(self, v: Values, held: Plan) -> Plan:
        count = len(v.pack_size)
        row, tier, keeps, start, problems = self._problems(v)
        problem, order = self._candidates(problems, _taken(held, row), start)
        row, tier, keeps, each = row[problem], tier[problem], keeps[problem], problems.take(problem)
        plans, profit = self._solved(each, {**_taken(held, row), ORDER: order})
        packed, enough = in_steps(order, each.pack_size), ~below_minimum(each, order)
        # An order that reaches a deeper discount earns that one, whatever its problem assumed.
        true = discount_earned(self.scorer.terms, each, order) <= each.assumed
        allowed, free = packed & enough & ~keeps, keeps == (term(v, "shelf_life")[row] > 0)
        kinds = {
            WITHOUT["pack_size"]: enough & ~keeps,
            WITHOUT["min_order"]: packed & ~keeps,
            WITHOUT["shelf_life"]: packed & enough & free,
            WITHOUT["any"]: free,
        }
        kinds = {name: among & true for name, among in kinds.items()}
        kinds |= {name: allowed & (tier == at) for at, name in enumerate(AT_TIER)}
        found = {name: _highest(count, row[among], profit[among]) for name, among in kinds.items()}
        return found | _winners(count, row, np.where(allowed & true, profit, np.nan), order, plans)

    def _problems(self, v: Values) -> tuple[np.ndarray, np.ndarray, Mask, Array, Values]:
        """Each one's row, its tier, whether the goods keep for ever in it, its least order, and its inputs."""
        terms, life = self.scorer.terms, term(v, "shelf_life")
        starts = np.array([0 * life, *(getattr(v, quantity) for quantity, _ in terms.tiers)])
        shares = np.array([0 * life, *(getattr(v, discount) for _, discount in terms.tiers)])
        real = (starts > 0) & (shares > 0)
        real[0] = True
        keeps, tier, row = np.array([real, real & (life > 0)]).nonzero()
        problems = self.scorer.discounted(v.take(row), shares[tier, row]).replace(assumed=shares[tier, row])
        if keeps.any():
            problems.shelf_life = life[row] * (1 - keeps)
        return row, tier, keeps > 0, starts[tier, row], problems

    def _candidates(self, problems: Values, held: Plan, start: Array) -> tuple[np.ndarray, Array]:
        """Problem numbers and an order for each, without repeats."""
        every = np.arange(len(start))
        if ORDER in held:
            at, orders = every, held[ORDER]
        else:
            at, peaks = (self.peaks or self._one_peak)(problems, held)
            # Where the price follows the cost, a discount lowers it too, and it may pay to stop short of one.
            for quantity, _ in self.scorer.terms.tiers if self.scorer.bare.price_decision else ():
                offered = getattr(problems, quantity).nonzero()[0]
                just_short = getattr(problems, quantity)[offered] * (1 - 1e-7)
                at, peaks = np.r_[at, offered], np.r_[peaks, just_short]
            at = np.concatenate([at, every, every, every])
            # The last brings in no order at all, and a single case.
            peaks = np.concatenate([peaks, start, term(problems, "min_order"), 0 * start])
            pack = problems.pack_size[at]
            lowered, raised = rounded_down(peaks, pack), np.maximum(rounded_up(peaks, pack), pack)
            between = np.where(in_steps(peaks, pack), lowered, peaks)
            # An order below a minimum is worth trying only beside a peak.
            lowered[-3 * len(every) :] = np.nan
            at, orders = np.tile(at, 3), np.concatenate([between, lowered, raised])
            if self.scorer.terms.whole(problems):
                orders = np.ceil(orders)
        valid = self.scorer.bare.decisions[ORDER].valid.holds(orders) & (
            orders >= start[at] * (1 - TOLERANCE)
        )
        distinct = np.unique(at[valid] + 1j * orders[valid])
        return distinct.real.astype(int), distinct.imag + 0.0

    def _one_peak(self, v: Values, held: Plan) -> tuple[np.ndarray, Array]:
        """For a model that lists no peaks: its own best order, or the largest that keeps if that is less."""
        plan = {**self.search(v, held), **held}
        order = plan[ORDER]
        if np.count_nonzero(term(v, "shelf_life")):
            order = np.fmin(order, largest_that_keeps(self.scorer, v.replace(**plan)))
        return np.arange(len(order)), order

    def _solved(self, v: Values, held: Plan) -> tuple[Plan, Array]:
        """The best plans with these decisions held, and their profits: NaN where one is not allowed."""
        model, v = self.scorer.bare, v.replace(**held)
        if not len(v.pack_size):
            return dict.fromkeys(model.decisions, v.pack_size), v.pack_size
        free = self.at_price or len(held) < len(model.decisions)
        plans = {**held, **(self.search(v, held) if free else {})}
        return plans, self._profit(v.replace(**plans))

    def _profit(self, v: Values) -> Array:
        model = self.scorer.bare
        breakdown, outcomes = self.scorer.as_costed(v)
        scored = v.replace(**outcomes)
        profit, barred = sum(breakdown.values(), 0 * v.pack_size), outlasts(model, scored)
        for limit in model.limits:
            barred |= getattr(scored, limit.measure) > getattr(v, limit.name) * (1 + TOLERANCE)
        return np.where(barred | ~np.isfinite(profit), np.nan, profit)

    def _in_cases(self, v: Values, held: Plan) -> Plan:
        """Where the order is an outcome, the model's own search keeps to whole cases."""
        loose = v.replace(pack_size=0 * v.pack_size)
        free = loose.replace(**self.search(loose, held))
        real = np.isfinite(sum(getattr(free, name) for name in self.scorer.bare.decisions))
        profit = np.nan + v.pack_size
        if real.any():
            profit[real] = self._profit(free.take(real))
        return {**self.search(v, held), WITHOUT["pack_size"]: profit}


def largest_that_keeps(scorer: Scorer, v: Values) -> Array:
    """The order that just sells within the shelf life, with the other decisions as in `v`. NaN if none does."""

    def scored(order: Array) -> Values:
        planned = v.replace(order_quantity=order, shelf_life=0 * order)
        return planned.replace(**scorer.bare.score(planned).outcomes)

    rate = sales_rate(scorer.bare, scored(v.order_quantity))
    room = v.shelf_life - safety_stock(v) / rate
    return where_it_takes(room, lambda order: scored(order).cycle_length, rate * room)


def largest_term(terms: Terms, v: Values) -> Array:
    """The largest order that any term speaks of."""
    starts = (getattr(v, quantity) for quantity, _ in terms.tiers)
    sizes = [start * (discount_earned(terms, v, start) > 0) for start in starts]
    return rounded_up(np.max([v.pack_size, term(v, "min_order"), *sizes], axis=0), v.pack_size)


def _taken(plan: Plan, rows: np.ndarray) -> Plan:
    return {name: x[rows] for name, x in plan.items()}


def _highest(count: int, row: np.ndarray, profit: Array) -> Array:
    highest = np.full(count, np.nan)
    np.fmax.at(highest, row, profit)
    return highest


def _winners(count: int, row: np.ndarray, profit: Array, rank: np.ndarray, plans: Plan) -> dict[str, Array]:
    """Each row's most profitable plan, or NaN. Of equal plans, the lowest in `rank` wins."""
    highest = _highest(count, row, profit)[row]
    tied = (profit >= highest - 1e-13 * np.abs(highest)).nonzero()[0]
    tied = tied[np.lexsort((rank[tied], row[tied]))]
    rows, first = np.unique(row[tied], return_index=True)
    table = np.full((len(plans), count), np.nan)
    table[:, rows] = [x[tied[first]] for x in plans.values()]
    return dict(zip(plans, table, strict=True))


_GRID = 17


def complete_plan(model: Problem, given: Inputs) -> Result:
    """Like `solve`, except that the supplier's terms give way to what is held, where `solve` would refuse it.

    The result then notes each term that it breaks, and stock that outlasts its shelf life is written off.
    """
    terms = model.terms
    if not (isinstance(terms, Terms) and terms.any_on(given)):
        return model.solve(**given)
    try:
        within = model.solve(**given)
    except InputError:
        within = None
    if within and np.all(within.ok):
        return within
    loose = model.solve(**{**given, **terms.lifted})
    inputs = {name: given.get(name, default) for name, default in model.defaults.items()}
    plan = dict(loose.decisions)
    if np.count_nonzero(given.get("shelf_life", 0)):
        with np.errstate(all="ignore"):
            plan = _with_least_waste(model, terms, given, model.evaluate(**inputs, **plan))
    if within:
        plan = {name: np.where(within.ok, within.decisions[name], x) for name, x in plan.items()}
    return keeping_errors(model.evaluate(**inputs, **plan), loose)


def _with_least_waste(model: Problem, terms: Terms, given: Inputs, loose: Result) -> dict[str, Any]:
    """`loose` was planned as if the goods kept for ever. It may pay to order less, and to sell faster."""
    shape = np.shape(loose.profit)

    def shaped(x: Array) -> Any:
        return x.reshape(shape) if shape else x.item()

    v, plan = values_of(loose), dict(loose.decisions)
    if ORDER not in given:
        # No order keeps, so the least that the supplier ships wastes the least.
        least = np.where((v.shelf_life > 0) & (least_order(v) > 0), least_order(v), v.order_quantity)
        for limit in model.limits:
            least = np.minimum(least, getattr(v, limit.name)) if limit.measure == ORDER else least
        plan = dict(model.solve(**{**given, **terms.lifted, ORDER: shaped(least)}).decisions)
        v = values_of(replace(loose, decisions=plan))
    rows = np.flatnonzero((v.shelf_life > 0) & np.isfinite(v.order_quantity))
    for name, fastest in terms.fastest(v).items():
        if name in given or (name == model.price_decision and "price" in given) or not len(rows):
            continue
        level = getattr(v, name).copy()
        ends = np.sort(np.log([level[rows], fastest[rows]]), axis=0)
        grid = spaced(ends[0], ends[1], _GRID)
        level[rows] = np.exp(maximise(partial(_profit, model, name), v.take(rows), grid)[0])
        plan[name] = shaped(level)
    return plan


def _profit(model: Problem, name: str, v: Values, log_level: Array) -> Array:
    unset = {
        x: np.where(np.isnan(column), np.array(None), column)
        for x, column in vars(v).items()
        if model.defaults.get(x, 0) is None
    }
    return model.evaluate(**vars(v) | unset | {name: np.exp(log_level)}).profit
