"""A buyer's sums: what a given deal earns, the least funding that makes it pay, and whether it did."""

import math
from typing import Any

import numpy as np

from ...core.declarations import Inputs
from ...core.distributions import split
from ...core.engine import Problem
from ...core.problem import values_of
from ...core.result import Result
from ...supplier_terms.search import complete_plan
from .equations import mean_demand, order_for, takings

_MOST_ROUNDS = 40


def pays(result: Result) -> bool:
    return result.outcomes["gain"] > 0 and result.decisions["order_quantity"] > 0


def order_to_run(plan: Result) -> Any:
    """The mean demand, in whole cases and at least the minimum."""
    v = values_of(plan)
    with np.errstate(all="ignore"):
        return order_for(v, mean_demand(v, v.discount)).reshape(np.shape(plan.profit))


def solve_deal(model: Problem, inputs: Inputs, held: Inputs) -> Result:
    """The best plan around `held`. A deal on the table is a fact, so limits give way and broken terms are noted."""
    if "discount" in held:
        inputs = {**inputs, "min_discount": 0, "discount_step": 0}
        inputs["max_discount"] = max(inputs["max_discount"], (1 + 9 * held["discount"]) / 10)
    return complete_plan(model, {**inputs, **held})


def least_funding(model: Problem, inputs: Inputs, held: Inputs) -> float:
    """The funding for a unit at which the best plan around `held` earns as much as no offer.

    Each plan breaks even at a funding of its own, and the plan that is best there at a lower one still. This
    is Dinkelbach's method for the least of a ratio, which takes a few rounds.
    """
    plan, least = solve_deal(model, inputs, held), math.inf
    for _ in range(_MOST_ROUNDS):
        # Below this, the gain would come from not selling the product at all.
        v = values_of(plan)
        no_margin = (v.supplier_funding + v.unit_cost - takings(v, v.discount)).item()
        lower = max(plan.outcomes["break_even_funding"], no_margin)
        if lower >= least * (1 - 1e-7):
            break
        least = lower
        plan = solve_deal(model, {**inputs, "supplier_funding": least}, held)
    return least


def funding_to_name(model: Problem, inputs: Inputs, held: Inputs) -> float:
    """The least funding, rounded up so that it still pays: to cents, or finer for a price below 0.10."""
    scale = 10 ** max(2, 1 - math.floor(math.log10(inputs["price"])))
    return math.ceil(least_funding(model, inputs, held) * scale - 1e-6) / scale


def worth_of_a_sale(plan: Result) -> float:
    """What the gain rises by for each unit that is sold and not left over."""
    v = values_of(plan)
    return (takings(v, v.discount) - v.salvage_value).item()


def gain_at(plan: Result, sold: float) -> float:
    """The gain over no offer, if exactly this many units sell."""
    return plan.outcomes["gain"] + worth_of_a_sale(plan) * (sold - plan.outcomes["units_sold"])


def sales_to_break_even(plan: Result) -> float | None:
    """How many of the units ordered must sell, or None where all of them would not be enough."""
    if worth_of_a_sale(plan) <= 0 or gain_at(plan, plan.decisions["order_quantity"]) < 0:
        return None
    return max(plan.outcomes["units_sold"] - plan.outcomes["gain"] / worth_of_a_sale(plan), 0)


def chance_of_paying(plan: Result) -> float:
    needed = sales_to_break_even(plan)
    if needed is None:
        return 0.0
    v = values_of(plan)
    with np.errstate(all="ignore"):
        return float(split("gamma", needed / mean_demand(v, v.discount), v.demand_spread)[0].item())
