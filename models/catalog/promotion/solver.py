"""The best order and promotion.

Written in the cycle length t, with m = Pₛ − c, g = c·α + h and E(x) = (eˣ − 1 − x)/x², the profit per
time is

    r·ρ·(m − g·t·E(α·t)) − K/t − spend per time.

For a given t that is a concave quadratic in ρ, so the best ρ is known, and one search over ln t is
left. It can have two peaks: short cycles with little promotion, and long ones with much. A shelf life
caps t, and with safety stock it sets a least ρ for each t.
"""

import numpy as np

from ...core.declarations import Array, Values
from ...core.numerics import expm1_ratio, expm1_rest
from ...core.optimisation import local_peaks, maximise, spaced
from ...core.problem import Plan
from ...supplier_terms.scoring import safety_stock, where_it_takes
from ..sales_tax import net
from .equations import base_demand, cycle_length, doubling_cost

_GRID = 56
_HELD_GRID = 14  # With ρ held, the profit is concave in t, so there are no peaks to tell apart.


def search(v: Values, held: Plan) -> Plan:
    terms = _terms(v, held)
    if "order_quantity" in held:
        return {"promotion": _best_promotion(terms)}
    if "promotion" in held and terms.per_cycle:
        return {"order_quantity": _best_lot_of_one_cycle(terms)}
    return _plan_of(terms, maximise(_profit_of, terms, _cycle_grid(terms))[0])


def peaks(v: Values, held: Plan) -> tuple[np.ndarray, Array]:
    """Rows, and the orders at which their profit peaks within the shelf life."""
    terms = _terms(v, held)
    if "promotion" in held and terms.per_cycle:
        largest = terms.least * _unpromoted_lot(terms, _longest_cycle(terms, terms.least))
        return np.arange(len(largest)), np.minimum(_best_lot_of_one_cycle(terms), np.fmin(largest, np.inf))
    rows, log_cycle, _ = local_peaks(_profit_of, terms, _cycle_grid(terms))
    return rows, _plan_of(terms.take(rows), log_cycle)["order_quantity"]


def _terms(v: Values, held: Plan) -> Values:
    carrying, safety = v.unit_cost * v.decay_rate + v.holding_cost, safety_stock(v)
    return Values(
        demand=base_demand(v),
        margin=net(v, v.price) - v.unit_cost,
        carrying=carrying,
        doubling=doubling_cost(v),
        decay_rate=v.decay_rate,
        order_cost=v.order_cost,
        lot=held.get("order_quantity", v.max_order),
        least=held.get("promotion", np.ones_like(v.price)),
        most=held.get("promotion", v.max_promotion),
        grid=_HELD_GRID if "promotion" in held else _GRID,
        paid_once=v.promotion_charged == "per_cycle",
        per_cycle=v.objective == "per_cycle",
        safety=safety,
        safety_cost=carrying * safety,
        expires=bool(np.count_nonzero(v.shelf_life)),
        life=np.where(v.shelf_life > 0, v.shelf_life, np.inf),
    )


def _longest_cycle(terms: Values, promotion: Array) -> Array:
    """The shelf life, less the time that the safety stock takes to sell."""
    return terms.life - terms.safety / (terms.demand * promotion)


def _promotion_to_sell_lot(terms: Values) -> Array:
    """The least promotion that sells the whole `lot` within the shelf life."""

    def wait(slowness: Array) -> Array:
        return cycle_length(terms.lot, 1 / slowness, terms.decay_rate) + terms.safety * slowness

    slowness = where_it_takes(terms.life, wait, terms.life / (terms.lot + terms.safety))
    needed = 1 / (slowness * terms.demand)
    # Promotion can be so costly that even a rounding error's worth of it would spoil the plan.
    return np.where(needed > terms.least * (1 + 1e-12), needed, terms.least)


def _net_margin(terms: Values, cycle: Array) -> Array:
    """What a unit sold earns after purchase, holding and spoilage."""
    return terms.margin - terms.carrying * cycle * expm1_rest(terms.decay_rate * cycle)


def _profit(terms: Values, cycle: Array, net_margin: Array, promotion: Array) -> Array:
    spend = terms.doubling * (promotion - 1) ** 2
    per_time = terms.demand * promotion * net_margin - terms.order_cost / cycle
    per_time -= spend / cycle if terms.paid_once else spend
    return (per_time - terms.safety_cost) * cycle if terms.per_cycle else per_time


def _unpromoted_lot(terms: Values, cycle: Array) -> Array:
    return terms.demand * cycle * expm1_ratio(terms.decay_rate * cycle)


def _promotion_for(terms: Values, cycle: Array, net_margin: Array) -> Array:
    gain = terms.demand * net_margin * (cycle if terms.paid_once else 1)
    wanted = 1 + np.where(gain > 0, gain / (2 * terms.doubling), 0)
    if terms.expires:
        wanted = np.fmax(wanted, terms.safety / (terms.demand * np.maximum(terms.life - cycle, 0)))
    most = np.minimum(terms.most, terms.lot / _unpromoted_lot(terms, cycle))
    return np.maximum(np.minimum(wanted, most), terms.least)


def _profit_of(terms: Values, log_cycle: Array) -> Array:
    cycle = np.exp(log_cycle)
    net_margin = _net_margin(terms, cycle)
    return _profit(terms, cycle, net_margin, _promotion_for(terms, cycle, net_margin))


def _cycle_grid(terms: Values) -> Array:
    corner = cycle_length(terms.lot, terms.demand * terms.most, terms.decay_rate)
    shortest, longest = _cycle_range(terms, corner)
    if not terms.expires:
        return spaced(np.log(shortest), np.log(longest), terms.grid, np.log(corner))
    # Beyond `unforced`, only more promotion sells the stock in time.
    unforced = _longest_cycle(terms, terms.least)
    fullest = cycle_length(terms.lot, terms.demand * _promotion_to_sell_lot(terms), terms.decay_rate)
    last = np.minimum(fullest, _longest_cycle(terms, terms.most))
    longest = np.where(unforced < longest, last, longest)
    shortest = np.minimum(shortest, np.maximum(unforced, 1e-6 * longest))
    return spaced(np.log(shortest), np.log(longest), terms.grid, np.log(corner), np.log(unforced))


def _plan_of(terms: Values, log_cycle: Array) -> Plan:
    cycle = np.exp(log_cycle)
    promotion = _promotion_for(terms, cycle, _net_margin(terms, cycle))
    promotion = _snapped(promotion, terms.most)
    lot = _snapped(promotion * _unpromoted_lot(terms, cycle), terms.lot)
    return {"order_quantity": lot, "promotion": promotion}


def _snapped(x: Array, limit: Array) -> Array:
    return np.where(x > limit * (1 - 1e-12), limit, x)


def _cycle_range(terms: Values, corner: Array) -> tuple[Array, Array]:
    """Cycle lengths below which profit must be rising, and above which it must be falling."""
    break_even = terms.margin / terms.carrying
    classic = np.sqrt(terms.order_cost / (terms.demand * terms.carrying))
    spared = np.maximum(1 - terms.safety_cost / (terms.demand * terms.margin), 1e-6)
    rising = spared * break_even / 4 if terms.per_cycle else classic / np.sqrt(terms.most)
    shortest = np.fmin(np.fmin(rising, 1 / terms.decay_rate), corner)
    # A held promotion that is paid once acts as a dearer order.
    fixed = 1 + terms.doubling * (terms.least - 1) ** 2 / terms.order_cost
    falling = np.fmax(2 * break_even, classic * np.sqrt(2 * fixed))
    largest = cycle_length(terms.lot, terms.demand * terms.least, terms.decay_rate)
    return shortest, np.maximum(np.minimum(falling, largest), shortest)


def _best_lot_of_one_cycle(terms: Values) -> Array:
    """Buy until the last unit's margin equals the cost of carrying it. With no margin, no lot is best."""
    demand = terms.demand * terms.least
    spend = 0 if terms.paid_once else terms.doubling * (terms.least - 1) ** 2
    earning = demand * terms.margin - spend - terms.safety_cost
    return np.where(earning > 0, np.minimum(earning / terms.carrying, terms.lot), np.nan)


def _best_promotion(terms: Values) -> Array:
    def profit(terms: Values, lift: Array) -> Array:
        cycle = cycle_length(terms.lot, terms.demand * (terms.least + lift), terms.decay_rate)
        return _profit(terms, cycle, _net_margin(terms, cycle), terms.least + lift)

    if terms.expires:
        terms = terms.replace(least=np.minimum(_promotion_to_sell_lot(terms), terms.most))
    room = terms.most - terms.least
    least_step = np.log(1e-6 / np.maximum(room, 1))
    grid = room[:, None] * np.exp(spaced(least_step, np.zeros_like(room), _GRID))
    grid[:, 0] = 0
    return _snapped(terms.least + maximise(profit, terms, grid)[0], terms.most)
