"""A model's own profit function, with what the terms add to it."""

from dataclasses import dataclass

import numpy as np

from ..counts import stock_level
from ..declarations import Score
from ..model import Model
from ..values import Array, Values
from .amounts import TOLERANCE, discount_earned, in_steps, rounded_up, safety_stock, used_in
from .declaration import ORDER, Terms
from .expiry import sales_rate, span, written_off
from .inputs import DISCOUNT_EARNED, EXPIRED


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
