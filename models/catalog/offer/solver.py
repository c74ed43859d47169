"""The best discount and order. At any discount the order is a newsvendor's, which leaves a search in one variable."""

import numpy as np

from ...core.declarations import Array, Values
from ...core.distributions import quantile
from ...core.numerics import ceil_to_step, floor_to_step
from ...core.optimisation import Objective, first_best, maximise, spaced
from ...core.problem import Plan
from ..price_cuts import expected_sales
from ..sales_tax import net
from .equations import mean_demand, takings, trading

_GRID = 9
_NEAR_STEPS = np.arange(-60, 61)


def search(v: Values, held: Plan) -> Plan:
    if "discount" in held:
        return {"order_quantity": best_order(v, v.discount)}
    if "order_quantity" in held:
        return {"discount": best_discount(_value_of_held_order, v, discount_that_sells(v, v.order_quantity))}
    # Beyond this cut every sale loses, and the profit is flat.
    no_margin = (takings(v, 0 * v.price) - v.unit_cost) / net(v, v.price)
    discount = best_discount(_value_of_best_order, v, up_to=no_margin)
    return {"discount": discount, "order_quantity": best_order(v, discount)}


def peaks(v: Values, held: Plan) -> tuple[np.ndarray, Array]:
    """Rows, and the orders at which their profit peaks. Where cuts come in steps, each step has a peak."""
    best = {**search(v, held), **held}
    rows, orders = np.arange(len(v.price)), best["order_quantity"]
    stepped = np.flatnonzero(v.discount_step > 0)
    if "discount" in held or not len(stepped):
        return rows, orders
    each = v.take(stepped[:, None])
    cuts = best["discount"][stepped, None] + each.discount_step * _NEAR_STEPS
    allowed = (cuts > each.min_discount - 1e-9) & (cuts < each.max_discount + 1e-9)
    at = stepped[allowed.nonzero()[0]]
    return np.r_[rows, at], np.r_[orders, best_order(v.take(at), cuts[allowed])]


def best_order(v: Values, discount: Array) -> Array:
    too_few = np.maximum(takings(v, discount) - v.unit_cost, 0)
    ratio = np.minimum(too_few / (too_few + (v.unit_cost - v.salvage_value)), 1 - 2e-16)
    return np.where(too_few > 0, mean_demand(v, discount) * quantile("gamma", ratio, v.demand_spread), 0)


def plan_value(v: Values, discount: Array, order: Array) -> Array:
    """The profit, less the part that no plan changes."""
    return trading(v, discount, order, expected_sales(mean_demand(v, discount), order, v.demand_spread)[0])


def _value_of_best_order(v: Values, discount: Array) -> Array:
    return plan_value(v, discount, best_order(v, discount))


def _value_of_held_order(v: Values, discount: Array) -> Array:
    return plan_value(v, discount, v.order_quantity)


def discount_that_sells(v: Values, order: Array) -> Array:
    """Where mean demand equals `order`: a corner of the profit, if demand is certain."""
    return 1 - (mean_demand(v, 0 * order) / order) ** (1 / v.price_elasticity)


def best_discount(objective: Objective, v: Values, *corners: Array, up_to: Array | float = 1) -> Array:
    """The allowed discount at which `objective` is highest, given that no peak lies beyond `up_to`."""
    step = v.discount_step
    low, high = ceil_to_step(v.min_discount, step), floor_to_step(v.max_discount, step)
    high = np.maximum(np.minimum(ceil_to_step(np.maximum(up_to, low), step), high), low)
    # Even steps in the logarithm of the price are even steps in that of demand.
    grid = -np.expm1(-spaced(-np.log1p(-low), -np.log1p(-high), _GRID))
    grid[:, 0], grid[:, -1] = low, high
    grid = np.sort(np.fmin(np.fmax(np.column_stack([grid, *corners]), low[:, None]), high[:, None]), axis=1)
    best = maximise(objective, v, grid)[0]
    stepped = np.flatnonzero(step > 0)
    if len(stepped):
        columns, peak = v.take(stepped[:, None]), best[stepped, None]
        near = floor_to_step(np.hstack([peak, grid[stepped]]), columns.discount_step)
        steps = np.sort(np.hstack([near, ceil_to_step(peak, columns.discount_step)]), axis=1)
        steps = np.clip(steps, low[stepped, None], high[stepped, None])
        best[stepped] = steps[first_best(objective(columns, steps))]
    return best


def bounds(v: Values) -> dict[str, tuple[Array | float, Array | float]]:
    most = mean_demand(v, v.max_discount) * (1.5 + 4 * v.demand_spread)
    return {
        "discount": (v.min_discount, v.max_discount),
        "order_quantity": (0, np.maximum(most, 2 * getattr(v, "order_quantity", 0))),
    }
