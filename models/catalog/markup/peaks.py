"""Every order at which profit peaks, from which the best that meets a supplier's terms is chosen.

They are the tops of the hills, and the peaks along the edge where an order just sells within the shelf life.
"""

import numpy as np

from ...core.maximise import local_peaks, spaced
from ...core.problem import Plan
from ...core.terms.amounts import TOLERANCE, safety_stock
from ...core.values import Array, Values
from ..sales_tax import net
from .equations import lowest_cost, score
from .freshness import dearest_markup, largest_order
from .solver import hilltops, order_at_cost, range_at_price

_GRID = 32

Orders = tuple[np.ndarray, Array]


def orders(v: Values, held: Plan) -> Orders:
    least, most = _markups(v, held)
    _, tops, profits = hilltops(v, least, most, 0 * most, v.max_order)
    found = [_listed(np.arange(len(most)), tops)]
    losing = (~(profits > 0).any(axis=1) & (least < most)).nonzero()[0]
    if len(losing):
        dearest, largest = most[losing], v.max_order[losing]
        found.append(_listed(losing, hilltops(v.take(losing), dearest, dearest, 0 * dearest, largest)[1]))
    expiring = v.shelf_life.nonzero()[0]
    if len(expiring):
        first_top = np.fmin.reduce(tops, axis=1)
        at, edge = _along_the_edge(v.replace(least=least, most=most, first_top=first_top).take(expiring))
        found.append((expiring[at], edge))
    return np.concatenate([rows for rows, _ in found]), np.concatenate([order for _, order in found])


def orders_at_price(v: Values, held: Plan) -> Orders:
    smallest, largest = range_at_price(v, *_markups(v, held))
    price = net(v, v.price)
    if np.count_nonzero(v.shelf_life):
        largest = np.maximum(np.fmin(largest, largest_order(v, price)), smallest)
    return _listed(np.arange(len(largest)), hilltops(v, price, price, smallest, largest, priced=True)[1])


def _markups(v: Values, held: Plan) -> tuple[Array, Array]:
    return held.get("markup", np.ones_like(v.list_cost)), held.get("markup", v.max_markup)


def _listed(rows: np.ndarray, table: Array) -> Orders:
    at = np.isfinite(table).nonzero()
    return rows[at[0]], table[at]


def _along_the_edge(v: Values) -> Orders:
    # The edge bends where it meets a limit on the markup, and where the discount ends.
    floor = lowest_cost(v)
    prices = np.array([v.least * floor, v.most * v.list_cost, v.least * v.list_cost, v.most * floor])
    high, slack, *bends = largest_order(v, prices)
    high = np.fmin(high, v.max_order)
    low = np.minimum(np.fmax(slack, 1e-4 * np.fmin(v.first_top, high)), high)
    grid = spaced(np.log(low), np.log(high), _GRID, *np.log([*bends, order_at_cost(v, floor)]))
    rows, log_order, _ = local_peaks(_profit_on_edge, v, grid)
    return rows, np.minimum(np.exp(log_order), high[rows])


def _profit_on_edge(v: Values, log_order: Array) -> Array:
    order = np.exp(log_order)
    dearest = np.fmin(dearest_markup(v, order), v.most)
    breakdown, outcomes = score(v.replace(order_quantity=order, markup=np.maximum(dearest, v.least)))
    safety_cost = (v.holding_rate + v.decay_rate) * outcomes["unit_cost"] * safety_stock(v)
    return np.where(dearest >= v.least * (1 - TOLERANCE / 10), sum(breakdown.values(), -safety_cost), np.nan)
