"""What happens in one cycle of a plan: the stock's fall, the stock-out and the freight."""

from typing import Any, NamedTuple

import numpy as np

from ...core.ratios import expm1_rest, log1p_ratio
from ...core.values import Array, Values
from ..sales_tax import net
from .quadrature import EXACT, Effort, steepness
from .stage import Stage, fall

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
