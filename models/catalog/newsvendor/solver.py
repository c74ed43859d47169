"""The best order and effort.

At any effort the best order is the same multiple of expected demand, set by the critical ratio. Profit
is then linear in the lift, so the best effort is an end of its range, the vertex, or a root of the lift.
With the order held it is not linear, and a search over effort takes the place of that list.

Nor is it linear where demand is counted. The best order then rises with the mean, so it lies between those
for the least and the most demand that effort can bring. Whole orders are searched there, each at its best effort.
"""

import numpy as np

from ...core.declarations import Array, Values
from ...core.distributions import quantile
from ...core.optimisation import first_best, maximise, whole_peaks
from ...core.problem import Plan
from ..sales_tax import net
from .equations import (
    counted,
    demand_at,
    excess,
    expected_sales,
    lift,
    market,
    money_lines,
    spread,
    unit_stakes,
)

_TAIL = np.array([1e-10, 1e-6, 1e-4, 0.003, 0.03, 0.12, 0.3])
_SHARES = np.concatenate([_TAIL, [0.5], 1 - _TAIL])
_FRACTIONS = np.concatenate([[0], np.geomspace(1e-14, 0.1, 40), np.linspace(0.2, 1, 9)])


def search(v: Values, held: Plan) -> Plan:
    if "order_quantity" in held:
        return {"effort": _effort_for_order(v)}
    if counted(v):
        return _counted_plan(v, held)
    mean = market(v)
    order = mean * _best_cover(v)
    effort = held["effort"] if "effort" in held else _best_effort(v, _trade(v, order, 0 * mean, mean))
    return {"order_quantity": order * lift(v, effort), "effort": effort}


def peaks(v: Values, held: Plan) -> tuple[np.ndarray, Array]:
    """Rows, and the orders at which their profit may peak."""
    mean = market(v)
    if "effort" in held:
        orders = search(v, held)["order_quantity"][:, None]
    elif counted(v):
        orders = _counted_peaks(v)[0]
    else:
        order = mean * _best_cover(v)
        orders = (order * lift(v, _peak_efforts(v, _trade(v, order, 0 * mean, mean)))).T
        orders = np.where(orders > 0, orders, np.nan)  # no order at all is always tried
    return np.indices(orders.shape)[0].ravel(), orders.ravel()


def bounds(v: Values) -> dict[str, tuple[Array | float, Array]]:
    """Orders up to well beyond the demand that any effort can bring."""
    most = _lift_range(v)[1]
    most = np.where(most > 0, most, 1)
    if counted(v):
        largest = np.ceil(1.25 * demand_at(v, np.maximum(unit_stakes(v)[2], 0.98), market(v) * most)) + 2
    else:
        largest = 1.25 * np.maximum(_best_cover(v), 1 + 2 * spread(v)) * market(v) * most
    return {"order_quantity": (0, largest), "effort": (0, v.max_effort)}


def _lift_range(v: Values) -> tuple[Array, Array]:
    turn = _within_limit(v, -v.response_linear / (2 * v.response_quadratic))
    lifts = np.array([lift(v, turn), lift(v, v.max_effort), v.response_base])
    return lifts.min(axis=0), lifts.max(axis=0)


def _best_count(v: Values, multiple: Array) -> Array:
    return demand_at(v, unit_stakes(v)[2], market(v) * multiple)


def _counted_plan(v: Values, held: Plan) -> Plan:
    if "effort" in held:
        return {"order_quantity": _best_count(v, lift(v, v.effort))}
    orders, profits = _counted_peaks(v)
    order = orders[first_best(profits)]
    return {"order_quantity": order, "effort": _effort_for_order(v.replace(order_quantity=order))}


def _counted_peaks(v: Values) -> tuple[Array, Array]:
    def profit(rows: np.ndarray, order: Array) -> Array:
        each = v.take(rows).replace(order_quantity=order)
        effort = _effort_for_order(each)
        return _trade(each, order, effort, market(each) * lift(each, effort))

    return whole_peaks(profit, *_best_count(v, np.array(_lift_range(v))))


def _best_cover(v: Values) -> Array:
    """The best order for each unit of expected demand."""
    ratio = unit_stakes(v)[2]
    return np.where(ratio > 0, np.maximum(quantile(v.distribution, ratio, spread(v)), 0), 0)


def _trade(v: Values, order: Array, effort: Array, demand: Array) -> Array:
    sales = expected_sales(v, order, demand)[0]
    return sum(money_lines(v, order, effort, demand, sales).values(), 0 * demand)


def _within_limit(v: Values, effort: Array) -> Array:
    return np.fmin(np.fmax(effort, 0), v.max_effort)


def _efforts_giving(v: Values, wanted: Array | float) -> tuple[Array, Array]:
    """Both roots of lift = `wanted`, in the form that stays exact as the curve straightens."""
    a, b, c = v.response_quadratic, v.response_linear, v.response_base - wanted
    half = -(b + np.copysign(np.sqrt(b * b - 4 * a * c), b)) / 2
    return half / a, c / half


def _vertex(v: Values, worth: Array) -> Array:
    """Where more effort just pays for itself, if each unit of lift earns `worth`."""
    return (v.effort_cost / worth - v.response_linear) / (2 * v.response_quadratic)


def _likely_efforts(v: Values, worth: Array) -> Array:
    efforts = np.array([0 * worth, v.max_effort, _vertex(v, worth), *_efforts_giving(v, 0)])
    return np.sort(_within_limit(v, efforts), axis=0)


def _best_effort(v: Values, worth: Array) -> Array:
    efforts = _likely_efforts(v, worth)
    return efforts.T[first_best((worth * lift(v, efforts) - v.effort_cost * efforts).T)]


def _peak_efforts(v: Values, worth: Array) -> Array:
    """The likely efforts, with NaN for those that the next one up or down beats."""
    efforts = _likely_efforts(v, worth)
    profits = worth * lift(v, efforts) - v.effort_cost * efforts
    below = np.maximum((efforts < efforts[:, None]).sum(axis=1) - 1, 0)
    above = np.minimum((efforts <= efforts[:, None]).sum(axis=1), len(efforts) - 1)
    beside = np.maximum(np.take_along_axis(profits, below, 0), np.take_along_axis(profits, above, 0))
    return np.where(profits >= beside, efforts, np.nan)


def _effort_for_order(v: Values) -> Array:
    """Profit bends where demand meets the order, so the grid holds the efforts that bring it there."""

    def profit(v: Values, effort: Array) -> Array:
        return _trade(v, v.order_quantity, effort, v.mean * lift(v, effort))

    if not v.max_effort.any():
        return 0 * v.max_effort
    v = v.replace(mean=market(v))
    each = v.take(np.s_[:, None])
    if counted(v):  # a gamma of the same spread places the grid well enough
        order = each.order_quantity + 1
        meeting = order / (each.mean * quantile("gamma", _SHARES, np.sqrt(1 / order + excess(each))))
    else:
        meeting = each.order_quantity / (each.mean * quantile(v.distribution, _SHARES, spread(each)))
    efforts = [
        each.max_effort * _FRACTIONS,
        -each.response_linear / (2 * each.response_quadratic),
        _vertex(each, (net(each, each.price) - each.salvage_value) * each.mean),
        *_efforts_giving(each, 0),
        *_efforts_giving(each, meeting),
    ]
    return maximise(profit, v, np.sort(_within_limit(each, np.concatenate(efforts, axis=1)), axis=1))[0]
