"""The best markup and order.

Profit is smooth on each of two stretches of Q: while the discount deepens, and after it has ended. Each is
searched on its own, in x = ln(Q/C), which spreads out the far end of a deep discount, and y = ln α. A grid
in x finds the hills of a stretch, and Newton's method climbs every one.

For a given Q, marginal cost rises with the price, because slower stock spoils more. So profit has one peak
in the markup, just above the classic n/(n − 1) times the cost of a unit. Past a valley it can rise again
towards selling nothing, but only as a loss. Where no plan makes money, the highest markup is searched too.

Newton's method climbs for all rows at once, each within its own box.
A step that loses height is taken back and retried shorter. Each row stops by its own test, so its answer
does not depend on the other rows.

Under a supplier's terms, the best order is chosen from all those at which profit peaks.
They are the tops of the hills, and the peaks along the edge where an order just sells within the shelf life.
"""

import numpy as np

from ...core.declarations import Array, Values
from ...core.engine import LIMIT_TOLERANCE
from ...core.optimisation import first_best, local_peaks, spaced
from ...core.problem import Plan
from ...supplier_terms.scoring import TOLERANCE, safety_stock
from ..sales_tax import net
from .equations import (
    EXACT,
    average_stock,
    dearest_markup,
    demand_at,
    largest_order,
    lowest_cost,
    score,
    unit_cost,
)

_GRID = np.linspace(0, 1, 12)[:, None]
_ROUGH = 0.8


def search(v: Values, held: Plan) -> Plan:
    least, most = held.get("markup", np.ones_like(v.list_cost)), held.get("markup", v.max_markup)
    orders = held.get("order_quantity", 0 * most), held.get("order_quantity", v.max_order)
    if "order_quantity" in held and np.count_nonzero(v.shelf_life):
        most = np.maximum(np.fmin(most, dearest_markup(v, v.order_quantity)), least)
    markup, order, profit = best = _best(v, least, most, *orders)
    losing = ~(profit > 0)
    if losing.any():
        again = losing & (least < most)
        if again.any():
            dearest = _best(v.take(again), *(x[again] for x in (most, most, *orders)))
            best[:, again] = np.where(profit[again] >= dearest[2], best[:, again], dearest)
        # The smallest loss may then lie where demand is too small for a float to hold.
        best[:, losing & (demand_at(v, most * v.list_cost) < 1e-250)] = np.nan
    return {"markup": markup, "order_quantity": order}


def search_at_price(v: Values, held: Plan) -> Plan:
    """The limits on the markup become limits on the unit cost, and so on the order."""
    least, most = held.get("markup", np.ones_like(v.price)), held.get("markup", v.max_markup)
    price = net(v, v.price)
    if "order_quantity" in held:
        order = held["order_quantity"]
    else:
        order = _best(v, price, price, *range_at_price(v, least, most), priced=True)[1]
    markup = price / unit_cost(v, order)
    allowed = (markup >= least * (1 - 2 * LIMIT_TOLERANCE)) & (markup <= most * (1 + 2 * LIMIT_TOLERANCE))
    return {
        "markup": np.where(allowed, np.clip(markup, least, most), np.nan),
        "order_quantity": np.where(allowed, order, np.nan),
    }


def range_at_price(v: Values, least: Array, most: Array) -> tuple[Array, Array]:
    """The smallest and the largest order at which the price is a markup from `least` to `most`."""
    dearest, cheapest = net(v, v.price) / least, net(v, v.price) / most
    smallest = np.where(dearest < v.list_cost, order_at_cost(v, dearest), 0)
    largest = np.where(cheapest > lowest_cost(v) * (1 + LIMIT_TOLERANCE), order_at_cost(v, cheapest), np.inf)
    largest = np.minimum(largest, v.max_order)
    return np.minimum(smallest, largest), largest


def order_at_cost(v: Values, cost: Array) -> Array:
    """The smallest order that brings the unit cost as near to `cost` as it can come."""
    return np.fmax((v.list_cost - np.maximum(cost, lowest_cost(v))) / v.discount_slope, 0)


def _best(
    v: Values, least: Array, most: Array, smallest: Array, largest: Array, priced: bool = False
) -> Array:
    """The markup, order and profit of each row's best plan."""
    found = hilltops(v, least, most, smallest, largest, priced)
    best = found[:, *first_best(found[2])]
    best[:2, ~np.isfinite(best[2])] = np.nan
    return best


def hilltops(
    v: Values, least: Array, most: Array, smallest: Array, largest: Array, priced: bool = False
) -> Array:
    """Tables of the markup, order and profit at each row's peaks. With `priced`, a price stands for the markup."""
    count, floor = len(least), lowest_cost(v)
    corner = np.minimum(np.maximum(order_at_cost(v, floor), smallest), largest)
    ends = np.concatenate([smallest, corner]), np.concatenate([corner, largest])
    used = np.concatenate([corner > smallest, largest > 0]).nonzero()[0]
    rows, sloping = used % count, used < count
    s = v.take(rows).replace(priced=priced, least=least[rows], most=most[rows])
    s.smallest, s.largest = ends[0][used], ends[1][used]
    first_cost, last_cost = unit_cost(s, s.smallest), unit_cost(s, s.largest)
    s.top_cost, s.discount_slope = np.where(sloping, s.list_cost, last_cost), s.discount_slope * sloping
    s.x_low, s.x_high = np.log(s.smallest / first_cost), np.log(s.largest / last_cost)
    s.y_low, s.y_high = np.log(s.least), np.log(s.most)
    s.capital_rate = s.capital_rate * (s.objective == "residual_income")
    s.scale = 1 / np.maximum(s.price_elasticity, 1)
    s.safety_rate = (s.decay_rate + s.holding_rate) * safety_stock(s)
    s.classic = 1 / (1 - s.scale)

    at, stretch, x, y = _hills(s)
    s = s.take(stretch)
    x, y, profit = _climb(s, x, y)
    markup = np.where(y >= s.y_high, s.most, np.maximum(np.exp(y), s.least))
    order = np.where(x >= s.x_high, s.largest, np.where(x <= s.x_low, s.smallest, _order_and_cost(s, x)[0]))
    found = np.full((3, count, 2 * len(_GRID)), np.nan)
    found[:, rows[stretch], at + len(_GRID) * ~sloping[stretch]] = markup, order, profit
    return found


def _order_and_cost(s: Values, x: Array) -> tuple[Array, Array]:
    ratio = np.exp(x)
    cost = s.top_cost / (1 + s.discount_slope * ratio)
    return ratio * cost, cost


def _profit(s: Values, x: Array, y: Array, step: float = EXACT) -> Array:
    order, cost = _order_and_cost(s, x)
    price = np.exp(y) if s.priced else np.exp(y) * cost
    demand, receipt = demand_at(s, price), s.yield_mean * order
    landed = cost + s.order_cost / receipt
    carrying = (s.decay_rate * landed + s.holding_rate * cost) * average_stock(s, order, demand, step)
    return (price - landed) * demand - carrying - s.capital_rate / 2 * cost * receipt - s.safety_rate * cost


def _classic_markup(s: Values, receipt: Array, cost: Array) -> Array:
    """The best markup if nothing spoiled. Spoilage only raises it."""
    wanted = s.classic * (1 + s.order_cost / (receipt * cost))
    return np.maximum(np.minimum(wanted, s.most), s.least)


def _likely_x(s: Values) -> Array:
    """Roughly where the first hill is: the classic lot, widened for spoilage and for erratic deliveries."""
    wear = s.decay_rate + s.holding_rate
    carrying = s.top_cost * (wear * (1 + s.yield_variance_scaled / s.yield_mean**2) + s.capital_rate)
    erratic = s.yield_variance_fixed * (wear > 0)
    spoiling = np.fmax(s.decay_rate * s.order_cost / (8 * carrying), 0)
    receipt = s.yield_mean * s.largest
    if not s.priced:
        # At a fixed markup a discount cuts the price too, which hurts where demand is inelastic.
        hurt = s.discount_slope * s.most * demand_at(s, s.most * s.top_cost) * (s.price_elasticity < 1)
        carrying += 2 * hurt / s.yield_mean
    for _ in range(2):
        markup = _classic_markup(s, receipt, s.top_cost)
        demand = demand_at(s, markup if s.priced else markup * s.top_cost)
        receipt = np.sqrt(2 * s.order_cost * demand / carrying + erratic) + spoiling
    return np.log(receipt / (s.yield_mean * s.top_cost))


def _hills(s: Values) -> tuple[np.ndarray, np.ndarray, Array, Array]:
    """The place on the grid, the stretch, and the x and y of every local peak."""
    likely = np.fmin(np.fmin(_likely_x(s), s.x_high), np.log(s.scale / s.discount_slope))
    low = np.maximum(likely - 2, s.x_low)
    high = np.where(s.discount_slope > 0, s.x_high, np.minimum(low + 5, s.x_high))
    x = high - (high - low) * _GRID[::-1]
    order, cost = _order_and_cost(s, x)
    y = np.log(_classic_markup(s, s.yield_mean * order, cost))
    heights = np.fmax(_profit(s, x, y, _ROUGH), -np.inf)
    rising = (heights[1:] > heights[:-1]) & (high > low)
    peak = np.ones(x.shape, dtype=bool)
    peak[1:] = rising
    peak[:-1] &= ~rising
    at, stretch = peak.nonzero()
    return at, stretch, x[peak], y[peak]


_MOST_STEPS = 60
_SETTLED = 2e-3
_ACROSS = np.array([0.0, -1, 1, 0, 0, 1])[:, None]
_ALONG = np.array([0.0, 0, 0, -1, 1, 1])[:, None]


def _climb(v: Values, x: Array, y: Array) -> Array:
    """The x, y and height of the peak above each start.

    `v` holds the box (`x_low`, `x_high`, `y_low`, `y_high`) and `scale`, a distance over which the
    surface bends. The surface must be smooth a little beyond the box.
    """
    peaks = np.empty((3, len(x)))
    live, reach = np.arange(len(x)), np.ones_like(x)
    base = None
    # Where y cannot move, as at a given price, the points beside it need no evaluation of their own.
    count, same = (6, slice(None)) if (v.y_low < v.y_high).any() else (3, [0, 1, 2, 0, 0, 2])
    for _ in range(_MOST_STEPS):
        probe = 3e-4 * v.scale
        heights = _profit(v, x + probe * _ACROSS[:count], y + probe * _ALONG[:count])
        tried = np.concatenate([[x, y], heights[same]])
        if base is None:
            base = tried
        else:
            gained = tried[2] >= base[2]
            moved = np.maximum(np.abs(x - base[0]), np.abs(y - base[1]))
            reach = np.where(gained, np.maximum(reach, 2 * moved), moved / 4)
            base = np.where(gained, tried, base)
        x, y, height = _step(v, base, probe, reach)
        # So short a step lands on the peak to the square of its length, and needs no check.
        going = (
            np.maximum(np.abs(x - base[0]), np.abs(y - base[1])) > _SETTLED * v.scale * (reach >= 1) + 1e-9
        )
        peaks[:, live] = np.where(going | ~np.isfinite(height), base[:3], [x, y, height])
        if not going.any():
            break
        if not going.all():
            live, x, y, reach, base = live[going], x[going], y[going], reach[going], base[:, going]
            v = v.take(going)
    return peaks


def _step(v: Values, base: Array, probe: Array, reach: Array) -> tuple[Array, Array, Array]:
    """The top of the local quadratic within reach: x first, with y following it where y is free."""
    x, y, centre, left, right, below, above, corner = base
    slope_x, slope_y = (right - left) / 2, (above - below) / 2
    bend_x, bend_y = 2 * centre - left - right, 2 * centre - below - above
    twist = corner - right - above + centre
    aim = y + probe * slope_y / bend_y
    follow = np.where((bend_y > 0) & (aim > v.y_low) & (aim < v.y_high), twist / bend_y, 0)
    to_x = _moved(x, probe * (slope_x + follow * slope_y), bend_x - follow * twist, reach, v.x_low, v.x_high)
    dx = (to_x - x) / probe
    to_y = _moved(y, probe * (slope_y + twist * dx), bend_y, reach, v.y_low, v.y_high)
    dy = (to_y - y) / probe
    return (
        to_x,
        to_y,
        centre + dx * (slope_x - bend_x * dx / 2 + twist * dy) + dy * (slope_y - bend_y * dy / 2),
    )


def _moved(x: Array, slope: Array, bend: Array, reach: Array, low: Array, high: Array) -> Array:
    step = slope / np.maximum(bend, np.abs(slope) / reach)
    return np.minimum(np.maximum(np.where(np.isfinite(step), x + step, x), low), high)


_PEAK_GRID = 32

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
    grid = spaced(np.log(low), np.log(high), _PEAK_GRID, *np.log([*bends, order_at_cost(v, floor)]))
    rows, log_order, _ = local_peaks(_profit_on_edge, v, grid)
    return rows, np.minimum(np.exp(log_order), high[rows])


def _profit_on_edge(v: Values, log_order: Array) -> Array:
    order = np.exp(log_order)
    dearest = np.fmin(dearest_markup(v, order), v.most)
    breakdown, outcomes = score(v.replace(order_quantity=order, markup=np.maximum(dearest, v.least)))
    safety_cost = (v.holding_rate + v.decay_rate) * outcomes["unit_cost"] * safety_stock(v)
    return np.where(dearest >= v.least * (1 - TOLERANCE / 10), sum(breakdown.values(), -safety_cost), np.nan)
