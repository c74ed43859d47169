"""What the terms add to a profit: cases, bulk discounts, the safety stock and reorder point, and the write-off.

Stock that outlasts its shelf life is written off. The oldest stock sells first, and a delivery comes when the
stock falls to the safety stock or expires. An order that would last for T, behind a safety stock that takes s
to sell, outlasts the shelf life L if T + s > L. Then
n = ⌈s/T⌉ earlier deliveries are on hand as the next one comes, and the time between deliveries settles at

    T′ = min(L/n, (n·T + L − s)/(n + 1)),

which is L where there is no safety stock. The part of the order that lasts for T′ earns what an order of that
size would. The rest is paid for, held until it expires, and never sold.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from ..core.declarations import Array, Mask, Score, Values
from ..core.distributions import stock_level
from ..core.model import Model
from ..core.numerics import expm1_ratio, is_off_step, step_multiple
from .declaration import DISCOUNT_EARNED, EXPIRED, EXPIRED_LINE, ORDER, Terms

TOLERANCE = 1e-9
"""How near, in ratio, counts as meeting a term. Rounding must not put a best plan beyond one."""

_MOST_STEPS = 60


def term(v: Values, name: str) -> Array:
    """A term's value, which is 0 in a model that does not take it."""
    return getattr(v, name) if hasattr(v, name) else np.zeros_like(v.pack_size)


def full_cost(v: Values) -> Array:
    """The unit cost before any bulk discount, for goods that are not part of this order."""
    return getattr(v, "undiscounted", v.unit_cost)


def rounded_up(order: Array, step: Array) -> Array:
    """The next multiple of `step`, which at 0 allows any order."""
    return _on_step(order, step, np.ceil(order / step - TOLERANCE))


def rounded_down(order: Array, step: Array) -> Array:
    return _on_step(order, step, np.floor(order / step + TOLERANCE))


def _on_step(order: Array, step: Array, count: Array) -> Array:
    """A step too small to count is none."""
    return np.where(np.abs(count) < 1e15, step_multiple(count, step), order)


def in_steps(order: Array, step: Array) -> Mask:
    return ~is_off_step(order, step)


def below_minimum(v: Values, order: Array) -> Mask:
    """Ordering nothing at all breaks no minimum."""
    return (order > 0) & (order < term(v, "min_order") * (1 - TOLERANCE))


def least_order(v: Values) -> Array:
    """The smallest order above 0 that the supplier ships, or 0 if there is no smallest."""
    return np.maximum(rounded_up(term(v, "min_order"), v.pack_size), v.pack_size)


def order_to_place(lacking: Array, min_order: Array, pack_size: Array) -> Array:
    """What is `lacking`, raised to the minimum and to whole cases, or 0 if nothing is."""
    with np.errstate(all="ignore"):
        return np.where(lacking <= TOLERANCE, 0, rounded_up(np.maximum(lacking, min_order), pack_size))


def discount_earned(terms: Terms, v: Values, order: Array) -> Array:
    """The deepest discount that the order reaches."""
    earned = np.zeros_like(order)
    for quantity, discount in terms.tiers:
        size = getattr(v, quantity)
        if np.count_nonzero(size):
            reached = (size > 0) & (order >= size * (1 - TOLERANCE))
            earned = np.maximum(earned, getattr(v, discount) * reached)
    return earned


def safety_stock(v: Values) -> Array:
    """z·σ·√(lead time), in units, where z is the normal quantile of `service_level` and σ is `demand_sd`."""
    spread = term(v, "demand_sd")
    if not np.count_nonzero(spread):
        return spread
    return scipy.special.ndtri(v.service_level) * spread * np.sqrt(v.lead_time)


def used_in(time: Array, cycle: Array, demand: Array, decay_rate: Array | float) -> Array:
    """What sells or spoils in the `time` before a delivery, which may span several cycles."""

    def stock_lasting(span: Array) -> Array:
        return demand * span * expm1_ratio(decay_rate * span)

    cycles = np.floor(time / cycle)
    return cycles * stock_lasting(cycle) + stock_lasting(time - cycles * cycle)


def where_it_takes(time: Array, taken: Callable[[Array], Array], start: Array) -> Array:
    """The x at which `taken(x)`, which rises with x, equals `time`. NaN where there is none.

    A secant search on logarithms. Each element stops by its own test, so none depends on the others.
    """
    x = np.log(start)
    gap = np.log(taken(start) / time)
    slope = np.ones_like(gap)
    for _ in range(_MOST_STEPS):
        going = np.abs(gap) > 1e-12
        if not going.any():
            break
        step = np.where(going, np.minimum(np.maximum(-gap / slope, -30), 30), 0)
        x, before = x + step, gap
        gap = np.where(going, np.log(taken(np.exp(x)) / time), gap)
        slope = np.fmax((gap - before) / step, 1e-3)
    return np.where(np.abs(gap) < TOLERANCE, np.exp(x), np.nan)


def span(model: Model, scored: Values) -> Array | float:
    """The time that the profit covers. `scored` holds the outcomes too."""
    return 1.0 if model.basis(vars(scored)) == "time" else scored.cycle_length


def sales_rate(model: Model, scored: Values) -> Array:
    return scored.units_sold / span(model, scored)


def longest_wait(model: Model, scored: Values) -> Array:
    """How long the last unit of a delivery would wait, behind the safety stock, if nothing expired."""
    return scored.cycle_length + safety_stock(scored) / sales_rate(model, scored)


def outlasts(model: Model, scored: Values) -> Mask:
    life = term(scored, "shelf_life")
    if not np.count_nonzero(life):
        return life > 0
    return (life > 0) & (longest_wait(model, scored) > life * (1 + TOLERANCE))


def written_off(model: Model, terms: Terms, v: Values, score: Score) -> Score:
    """`score`, which is that of goods that keep, with what expires written off."""
    none = np.zeros_like(v.shelf_life)
    whole = Score({**score.breakdown, EXPIRED_LINE.name: none}, {**score.outcomes, EXPIRED.name: none})
    if not np.count_nonzero(v.shelf_life):
        return whole
    scored = v.replace(**score.outcomes)
    stale = outlasts(model, scored)
    if not stale.any():
        return whole
    merged = Score(*({name: x + none for name, x in figures.items()} for figures in whole))
    for figures, changed in zip(
        merged, _expiring(model, terms, v.take(stale), scored.take(stale)), strict=True
    ):
        for name, x in changed.items():
            figures[name][stale] = x
    return merged


def _expiring(model: Model, terms: Terms, v: Values, scored: Values) -> Score:
    life, lasts = v.shelf_life, scored.cycle_length
    cover = safety_stock(v) / sales_rate(model, scored)
    earlier = np.ceil(cover / lasts)
    cycle = np.minimum(life / earlier, (earlier * lasts + life - cover) / (earlier + 1))

    def part(share: Array) -> Score:
        return model.score(terms.part_of_order(v, share))

    used = where_it_takes(cycle, lambda share: part(share).outcomes["cycle_length"], cycle / lasts)
    breakdown, outcomes = map(dict, part(used))
    # Rounding must not hide that the order outlasts its shelf life.
    unused = np.maximum(1 / used - 1, 1e-15)
    expired = unused * sum(outcomes[name] for name in model.presentation.flows)
    holding = terms.carrying(scored.replace(decay_rate=0)) * life * expm1_ratio(-term(v, "decay_rate") * life)
    breakdown[EXPIRED_LINE.name] = loss = unused * breakdown["purchases"] - holding * expired
    outcomes[EXPIRED.name] = expired
    per_time = loss / span(model, v.replace(**outcomes))
    for name, basis in terms.profits.items():
        outcomes[name] = outcomes[name] + per_time * (1 if basis == "time" else cycle)
    if "spoiled_share" in outcomes:
        outcomes["spoiled_share"] = 1 - used * (1 - outcomes["spoiled_share"])
    return Score(breakdown, {name: x for name, x in outcomes.items() if name not in terms.of_whole_order})


@dataclass(frozen=True)
class Scorer:
    """`bare` is the model as it is written, which knows nothing of the terms' costs."""

    bare: Model
    terms: Terms

    def __call__(self, v: Values) -> Score:
        if not self.terms.tiers:
            return self.as_costed(v, write_off=True)
        earned = discount_earned(self.terms, v, v.order_quantity)
        breakdown, outcomes = self.as_costed(self.discounted(v, earned), write_off=True)
        return Score(breakdown, {**outcomes, DISCOUNT_EARNED.name: earned})

    def discounted(self, v: Values, share: Array) -> Values:
        if not np.count_nonzero(share):
            return v
        cost = getattr(v, self.bare.mapping.cost_input)
        return v.replace(**{self.bare.mapping.cost_input: cost * (1 - share)}, undiscounted=cost)

    def as_costed(self, v: Values, *, write_off: bool = False) -> Score:
        """The score where `v` holds the cost after any discount. A search bars what it would have to write off."""
        score = self.bare.score(v)
        if write_off and "shelf_life" in self.terms.names:
            score = written_off(self.bare, self.terms, v, score)
        breakdown, outcomes = map(dict, score)
        order = v.order_quantity if ORDER in self.bare.decisions else outcomes[ORDER]
        packed = np.count_nonzero(v.pack_size)
        if self.terms.surplus:
            outcomes[ORDER] = rounded_up(order, v.pack_size) if packed else order
            outcomes["surplus"] = surplus = np.where(in_steps(order, v.pack_size), 0, outcomes[ORDER] - order)
            breakdown["purchases"] = (
                breakdown["purchases"] - getattr(v, self.bare.mapping.cost_input) * surplus
            )
            order = outcomes[ORDER]
        outcomes["cases"] = (
            np.where(v.pack_size > 0, order / v.pack_size, 0).round(9) if packed else v.pack_size
        )
        if "lead_time" in self.terms.names:
            self._add_lead_time(v, breakdown, outcomes, is_reported=write_off)
        return Score(breakdown, outcomes)

    def _add_lead_time(
        self, v: Values, breakdown: dict[str, Array], outcomes: dict[str, Array], *, is_reported: bool
    ) -> None:
        """Costs follow the smooth safety stock. The reorder point is counted, which a search need not wait for."""
        if not np.count_nonzero(v.lead_time):
            breakdown["safety"] = outcomes["safety_stock"] = outcomes["reorder_point"] = v.lead_time
            return
        scored, safety = v.replace(**outcomes), safety_stock(v)
        cycle, rate, held = scored.cycle_length, sales_rate(self.bare, scored), safety
        if np.count_nonzero(expired := outcomes.get(EXPIRED.name, 0)):
            # The rest of the safety stock expires, and is charged with what is written off.
            held = np.where(
                expired > 0, np.minimum(safety, rate * np.maximum(v.shelf_life - cycle, 0)), safety
            )
        cost = self.terms.carrying(scored) * held
        breakdown["safety"] = -cost * span(self.bare, scored)
        for name, basis in self.terms.profits.items():
            outcomes[name] = outcomes[name] - cost * (1 if basis == "time" else cycle)
        used = used_in(v.lead_time, cycle, rate, getattr(v, "decay_rate", 0))
        point = used + safety
        if is_reported and np.count_nonzero(v.demand_sd):
            demand, variance = rate * v.lead_time, v.demand_sd**2 * v.lead_time * rate / v.demand_rate
            spoiled = np.where(used > demand * (1 + TOLERANCE), used - demand, 0)
            point = np.where(v.demand_sd > 0, stock_level(demand, variance, v.service_level) + spoiled, point)
        outcomes.update(safety_stock=safety, reorder_point=point)
