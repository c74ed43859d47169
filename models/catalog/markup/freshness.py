"""A shelf life as a bound on the plan: a larger order must sell faster, and so at a lower price."""

import numpy as np

from ...core.problem import Plan
from ...core.terms.amounts import safety_stock, where_it_takes
from ...core.values import Array, Values
from ..sales_tax import net
from .equations import average_stock, demand_at, unit_cost


def fastest(v: Values) -> Plan:
    """The markup that sells the most, or the one that a given price implies."""
    return {"markup": net(v, v.price) / v.list_cost if hasattr(v, "price") else np.ones_like(v.list_cost)}


def dearest_markup(v: Values, order: Array) -> Array:
    """The markup at which the order just sells within the shelf life. NaN where there is no shelf life."""
    safety = safety_stock(v)
    slowness = where_it_takes(
        v.shelf_life,
        lambda slowness: _cycle(v, order, 1 / slowness) + safety * slowness,
        v.shelf_life / (v.yield_mean * order + safety),
    )
    price = net(v, v.reference_price) * (slowness * v.demand_rate) ** (1 / v.price_elasticity)
    return price / unit_cost(v, order)


def largest_order(v: Values, price: Array) -> Array:
    """The order that just sells within the shelf life at this price. NaN where none does."""
    demand = demand_at(v, price)
    room = v.shelf_life - safety_stock(v) / demand
    return where_it_takes(room, lambda order: _cycle(v, order, demand), room * demand / v.yield_mean)


def _cycle(v: Values, order: Array, demand: Array) -> Array:
    return v.yield_mean * order / (demand + v.decay_rate * average_stock(v, order, demand))


def part_of_order(v: Values, share: Array) -> Values:
    """The same order, at the same unit cost and with the same capital in it, of which only `share` is used."""
    return v.replace(
        yield_mean=share * v.yield_mean,
        yield_variance_scaled=share**2 * v.yield_variance_scaled,
        yield_variance_fixed=share**2 * v.yield_variance_fixed,
        capital_rate=v.capital_rate / share,
    )
