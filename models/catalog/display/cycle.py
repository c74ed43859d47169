"""One cycle of a plan: the stock's fall in stages, the stock-out, and the quadrature for their integrals.

In each stage, demand is linear in the stock:

    dq/dt = −u − (κ + α·β·t^(β−1))·q

With Λ(t) = κ·t + α·t^β counted from the stage's start, a fall from q₀ to q₁ takes the time d at which

    q₁·(exp Λ − 1) + u·∫exp Λ = q₀ − q₁.

Halley's method solves the logarithm of this for ln d, in which it is nearly straight. Times are kept
as logarithms because with a small β much of the stock can spoil in less time than a float can hold.

The integrals of exp Λ use Gauss rules on panels of [0, 1].
t^β has a corner at 0 unless β is whole, so the first panel crowds its nodes there. It rises like a
wall at the far end when β is large, so each factor of 4 in β adds one shorter panel at that end.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.declarations import Array, Values
from ...core.numerics import expm1_rest, gauss_rule, log1p_ratio
from ..sales_tax import net

# Nodes in the first panel, nodes in each later one, and panels added to what the shape needs.
Effort = tuple[int, int, int]
ROUGH: Effort = (5, 4, 0)
QUICK: Effort = (10, 8, 0)
EXACT: Effort = (24, 12, 2)


class Rule(NamedTuple):
    nodes: Array  # a column
    weights: Array
    running: Array  # row i holds the weights of the integral from 0 to node i


def steepness(shape: Array) -> NDArray[np.intp]:
    """How many panels a Weibull shape needs after the first."""
    return np.ceil(np.log2(np.maximum(shape, 2.0) / 2) / 2).astype(np.intp)


@cache
def rule(steep: int, effort: Effort) -> Rule:
    first, later, extra = effort
    edges = [1 - 2 * 0.25**i for i in range(1, steep + extra + 1)] + [1.0]
    z, weights, running = gauss_rule(first)
    slope = edges[0] * z**2 * (9 - 8 * z)
    nodes, weights, running = edges[0] * z**3 * (3 - 2 * z), weights * slope, running * slope
    z, panel_weights, panel_running = gauss_rule(later)
    for start, width in zip(edges, np.diff(edges), strict=False):
        running = np.block(
            [
                [running, np.zeros((nodes.size, later))],
                [np.tile(weights, (later, 1)), width * panel_running],
            ]
        )
        nodes = np.append(nodes, start + width * z)
        weights = np.append(weights, width * panel_weights)
    return Rule(nodes[:, None], weights, running)


MAX_STEPS = 40


class Stage(NamedTuple):
    log_start: Array  # −inf at the start of the cycle
    top: Array  # q₀
    bottom: Array  # q₁
    demand: Array  # u
    pull: Array  # κ
    log_scale: Array  # ln α
    shape: Array  # β


class Trial(NamedTuple):
    step: Array  # what to add to ln d
    unrest: Array  # that step, against the scale on which things change. Its cube is about the error left.
    outflow: Array  # the speed of the stock's fall at the end, times d
    growth: Array  # exp Λ at the nodes


def fall(stage: Stage, steep: int, effort: Effort) -> tuple[Array, Array]:
    """The logarithm of the stage's length, and the integral of its stock.

    Each element stops on its own account, so that its answer does not depend on its neighbours.
    """
    gauss, longest = rule(steep, effort), _longest(stage)
    if effort == ROUGH:
        log_length, settled = longest.copy(), 0.3
    else:
        log_length, settled = np.fmin(longest + _try(stage, longest, rule(steep, ROUGH)).step, longest), 2e-4
    step, unrest, outflow, growth = _try(stage, log_length, gauss)
    late = (unrest > settled).nonzero()[0]
    for _ in range(MAX_STEPS):
        if not late.size:
            break
        log_length[late] = np.minimum(log_length[late] + step[late], longest[late])
        again = _try(Stage(*(column[late] for column in stage)), log_length[late], gauss)
        step[late], outflow[late], growth[:, late] = again.step, again.outflow, again.growth
        late = late[again.unrest > settled]
    step[late] = np.nan

    length = np.exp(log_length)
    stock = (stage.top - stage.demand * length * (gauss.running @ growth)) / growth
    # The last step is too short to need the rule: the stock falls in a straight line over it.
    rest = step * (1 + step / 2)
    return log_length + step, length * (gauss.weights @ stock + rest * (stage.bottom + outflow * rest / 2))


def _longest(stage: Stage) -> Array:
    """An upper bound on ln d: the time that sales alone would take, or decay alone if that is less."""
    log_start, top, bottom, demand, pull, log_scale, shape = stage
    slowest = (top - bottom) / (demand + pull * bottom)
    by_sales = slowest * log1p_ratio(pull * slowest)
    longest = np.log(by_sales)
    heavy = (log_scale + shape * np.log(np.exp(log_start) + by_sales) > 0).nonzero()[0]
    if heavy.size:
        longest[heavy] = np.fmin(longest[heavy], _by_decay(Stage(*(column[heavy] for column in stage))))
    return longest


def _by_decay(stage: Stage) -> Array:
    log_start, top, bottom, demand, _, log_scale, shape = stage
    log_worn = log_scale + shape * log_start

    def log_time_to_wear(amount: Array | float) -> Array:
        log_amount = np.log(amount)
        log_end = (np.logaddexp(log_worn, log_amount) - log_scale) / shape
        return log_end + np.log(-np.expm1(-np.logaddexp(0, log_amount - log_worn) / shape))

    # Decay alone never empties the shelf, but sales finish the little that this much leaves.
    fatal = 2 + 2 * np.log1p(np.maximum(shape, 1) * top / demand / np.exp(log_time_to_wear(1.0)))
    return log_time_to_wear(np.minimum(np.log1p((top - bottom) / bottom), fatal))


def _try(stage: Stage, log_length: Array, gauss: Rule) -> Trial:
    log_start, top, bottom, demand, pull, log_scale, shape = stage
    length, lead = np.exp(log_length), log_length - log_start
    overlap = np.log1p(np.exp(-np.abs(lead)))
    log_end = np.maximum(log_start, log_length) + overlap
    share = np.exp(log_length - log_end)
    worn = np.exp(log_scale + shape * log_end)
    wear = -worn * np.expm1(-shape * (np.maximum(lead, 0) + overlap))
    pulled = pull * length

    growth = (gauss.nodes - 1) * share  # in place from here, since most of a solve's time goes on these lines
    growth += 1
    np.log(growth, out=growth)
    growth *= shape
    np.exp(growth, out=growth)
    growth *= worn
    growth += gauss.nodes * pulled + (wear - worn)
    np.exp(growth, out=growth)

    gain, sales = np.expm1(wear + pulled), demand * length
    used = bottom * gain + sales * (gauss.weights @ growth)
    hazard = shape * worn * share
    rate = pulled + hazard
    outflow = bottom * rate + sales
    slope = (gain + 1) * outflow / used
    bend = 1 - slope + rate + bottom * (shape - 1) * hazard * share / outflow
    newton = np.log((top - bottom) / used) / slope
    step = newton / np.minimum(np.maximum(1 + newton * bend / 2, 0.5), 2)
    return Trial(step, np.abs(step) * (1 + np.abs(bend) + rate), outflow, growth)


ROUNDING = 1e-11
# Below this shape t^β is 1 to eight digits, and the logarithms of times outgrow a float's precision.
_FLATTEST = 1e-9


class Shop(NamedTuple):
    """The inputs that the equations use, in a form from which rows can be picked at little cost."""

    price: Array  # net of sales tax
    unit_cost: Array
    order_cost: Array
    holding_cost: Array
    backlog_cost: Array
    ad_cost: Array  # for each ad of a cycle
    running_ad_cost: Array  # for each ad of a time unit. One of the two is 0
    ad_elasticity: Array
    bare_demand: Array  # a − b·p
    display_response: Array
    display_min: Array
    display_max: Array
    log_decay_scale: Array
    decay_shape: Array
    impatience: Array
    truck_capacity: Array
    truck_cost: Array
    part_load_rate: Array
    max_stockout_time: Array
    pack_size: Array
    least_demand: Array  # D(0) at one ad
    deepest_backlog: Array  # at one ad, after the longest stock-out that is allowed
    full_truck_rate: Array  # the least that a unit's freight can be

    @classmethod
    def of(cls, v: Values) -> "Shop":
        bare = v.base_demand - v.price_response * v.price
        least = bare + v.display_response * v.display_min
        derived = v.replace(
            price=net(v, v.price),
            ad_cost=v.ad_cost * (v.ads_counted == "per_cycle"),
            running_ad_cost=v.ad_cost * (v.ads_counted == "per_time"),
            bare_demand=bare,
            log_decay_scale=np.log(v.decay_scale),
            decay_shape=np.where(v.decay_scale > 0, np.maximum(v.decay_shape, _FLATTEST), 1.0),
            least_demand=least,
            deepest_backlog=least * v.max_stockout_time * log1p_ratio(v.impatience * v.max_stockout_time),
            full_truck_rate=np.minimum(v.truck_cost / v.truck_capacity, v.part_load_rate),
        )
        return cls(*(getattr(derived, name) for name in cls._fields))

    def pick(self, rows: Any) -> "Shop":
        return Shop(*np.array(self).take(rows, axis=1))

    def demand(self, stock: Array | float) -> Array:
        """D(q) at one ad."""
        shown = np.minimum(np.maximum(stock, self.display_min), self.display_max)
        return self.bare_demand + self.display_response * shown


class Cycle(NamedTuple):
    passes: Array  # the times at which the stock has fallen to S₁, S₀ and 0, or has stopped above them
    length: Array
    wait: Array  # the length of the stock-out
    sold: Array  # backlogged units included
    stock_area: Array
    backlog_area: Array


def run(shop: Shop, ads: Array, start: Array, reorder: Array, effort: Effort = EXACT) -> Cycle:
    lift = ads**shop.ad_elasticity
    passes, sold, stock_area = _sell_stock(shop, lift, start, np.maximum(reorder, 0), effort)
    backlog = np.maximum(-reorder, 0)
    patient_wait = backlog / (lift * shop.least_demand)
    excess = expm1_rest(shop.impatience * patient_wait)
    wait = patient_wait * (1 + shop.impatience * patient_wait * excess)
    return Cycle(passes, passes[2] + wait, wait, sold + backlog, stock_area, backlog * patient_wait * excess)


def cash(shop: Shop, cycle: Cycle, ads: Array, lot: Array, freight: Array) -> dict[str, Array]:
    """Revenue and each cost of one cycle, signed."""
    return {
        "revenue": shop.price * cycle.sold,
        "purchases": -shop.unit_cost * lot,
        "ordering": -shop.order_cost,
        "freight": -freight,
        "holding": -shop.holding_cost * cycle.stock_area,
        "backlog": -shop.backlog_cost * cycle.backlog_area,
        "advertising": -ads
        * np.where(shop.running_ad_cost > 0, shop.running_ad_cost * cycle.length, shop.ad_cost),
    }


def load(shop: Shop, start: Array, reorder: Array) -> tuple[Array, Array]:
    """The full trucks in a lot, and the units left over. A rounding error is not a part load."""
    lot = start - reorder
    trucks = np.rint(lot / shop.truck_capacity)
    whole = np.abs(lot - trucks * shop.truck_capacity) <= ROUNDING * lot + 1e-15 * start
    whole &= trucks > 0
    trucks = np.where(whole, trucks, np.floor(lot / shop.truck_capacity))
    return trucks, np.where(whole, 0.0, lot - trucks * shop.truck_capacity)


def freight(shop: Shop, start: Array, reorder: Array) -> Array:
    trucks, rest = load(shop, start, reorder)
    part_load = np.minimum(rest * shop.part_load_rate, shop.truck_cost)
    return trucks * shop.truck_capacity * shop.full_truck_rate + part_load


def _sell_stock(
    shop: Shop, lift: Array, start: Array, end: Array, effort: Effort
) -> tuple[Array, Array, Array]:
    """Follow the stock down to `end`: above the display band, through it, and below it."""
    zero = np.zeros_like(start)
    log_clock, sold, area = zero - np.inf, zero.copy(), zero.copy()
    passes = np.empty((3, start.size))
    steep = steepness(shop.decay_shape)
    kinds = np.flatnonzero(np.bincount(steep)).tolist()
    zones: tuple[tuple[Array | float, Array, Array, Array], ...] = (
        (np.inf, shop.display_max, shop.demand(np.inf), zero),
        (shop.display_max, shop.display_min, shop.bare_demand, shop.display_response),
        (shop.display_min, zero, shop.least_demand, zero),
    )
    for zone, (ceiling, floor, demand, pull) in enumerate(zones):
        top, bottom = np.minimum(start, ceiling), np.maximum(end, floor)
        whole = (log_clock, top, bottom, lift * demand, lift * pull, shop.log_decay_scale, shop.decay_shape)
        for kind in kinds:
            rows = ((top > bottom) & (steep == kind)).nonzero()[0]
            if rows.size:
                stage = Stage(*(column[rows] for column in whole))
                log_length, stage_area = fall(stage, kind, effort)
                log_clock[rows] = np.logaddexp(stage.log_start, log_length)
                sold[rows] += stage.demand * np.exp(log_length) + stage.pull * stage_area
                area[rows] += stage_area
        passes[zone] = log_clock
    return np.exp(passes), sold, area
