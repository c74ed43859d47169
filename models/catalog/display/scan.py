"""A coarse grid over each box, whose peaks are where the climbs start."""

import numpy as np

from ...core.values import Array, Mask
from .boxes import ADS, REORDER, START, Boxes
from .cycle import Shop, cash, run
from .quadrature import ROUGH

AD_RATIO = 3.0
MOST_AD_STEPS = 32
# A level lies so many economic lots from one edge of its box, but at most such a share of the way across.
START_LOTS = np.array([0, 0.3, 1.2, np.inf])[:, None, None]
START_SHARES = np.array([0, 0.3, 0.65, 1])[:, None, None]
REORDER_LOTS = np.array([0, 0.7, np.inf])[:, None]
REORDER_SHARES = np.array([0, 0.4, 1])[:, None]


def peaks(shop: Shop, boxes: Boxes) -> Boxes:
    """A copy of each box for each point of its grid that no neighbour beats."""
    span = np.log(boxes.high[ADS] / boxes.low[ADS])
    steps = np.minimum(np.ceil(span / np.log(AD_RATIO)), MOST_AD_STEPS).astype(np.intp)
    box = np.repeat(np.arange(steps.size), steps + 1)
    rung = np.arange(box.size) - np.searchsorted(box, box)
    boxes, shop = boxes.pick(box), shop.pick(box)
    ads = np.minimum(boxes.low[ADS] * np.exp(span[box] * rung / np.maximum(steps[box], 1)), boxes.high[ADS])
    grid = _grid(shop, boxes, ads)

    fresh = grid[START] > grid[REORDER]
    fresh[1:] &= grid[START, 1:] != grid[START, :-1]
    fresh[:, 1:] &= grid[REORDER, :, 1:] != grid[REORDER, :, :-1]
    ads, start, reorder = grid[:, fresh]
    wide, lot = shop.pick(np.nonzero(fresh)[2]), start - reorder
    cycle = run(wide, ads, start, reorder, ROUGH)
    profit = np.full(fresh.shape, -np.inf)
    profit[fresh] = sum(cash(wide, cycle, ads, lot, wide.full_truck_rate * lot).values()) / cycle.length
    profit[~np.isfinite(profit)] = -np.inf

    level, depth, found = np.nonzero(_unbeaten(profit, rung > 0))
    return boxes.pick(found)._replace(plan=grid[:, level, depth, found])


def _grid(shop: Shop, boxes: Boxes, ads: Array) -> Array:
    """Plans indexed by decision, start stock, reorder level and box."""
    low, high = boxes.low, boxes.high
    lift = ads**shop.ad_elasticity
    fixed = shop.order_cost + shop.ad_cost * ads
    lot = _economic_lot(shop, lift * shop.demand(high[START]), fixed)
    backlog = _economic_backlog(shop, lift * shop.least_demand, fixed, lot, high[START])

    deepest = np.maximum(low[REORDER], -lift * shop.deepest_backlog)
    least = np.maximum(low[START], deepest)
    start = least + np.fmin(START_LOTS * lot, START_SHARES * (high[START] - least))
    start[0] = least
    highest = np.minimum(high[REORDER], start)
    depth = np.fmin(REORDER_LOTS * np.where(deepest < 0, backlog, lot), REORDER_SHARES * (highest - deepest))
    return np.array(np.broadcast_arrays(ads, start, np.maximum(highest - depth, deepest)))


def _economic_lot(shop: Shop, demand: Array, fixed: Array) -> Array:
    """About the lot at which holding or spoilage costs as much as an order."""
    cost, shape = shop.unit_cost + shop.full_truck_rate, shop.decay_shape
    by_holding = np.sqrt(2 * fixed * demand / shop.holding_cost)
    time = np.exp((np.log(fixed / (cost * demand) * (1 + 1 / shape)) - shop.log_decay_scale) / (1 + shape))
    lifetime = np.exp(-shop.log_decay_scale / shape)
    return np.minimum(by_holding, np.minimum(demand * time, demand * lifetime + fixed / cost))


def _economic_backlog(shop: Shop, demand: Array, fixed: Array, lot: Array, most_stock: Array) -> Array:
    """About the backlog that goes with that lot, or the one that it takes to pay for an order."""
    margin = np.maximum(shop.price - shop.unit_cost - shop.full_truck_rate, 0)
    stock = np.minimum(lot, most_stock)
    alone = np.sqrt(2 * fixed * demand / (shop.backlog_cost + shop.impatience * margin))
    paying = np.minimum(2 * fixed / margin - stock, np.sqrt(2 * fixed * demand / shop.backlog_cost))
    return np.fmax(alone / np.hypot(1, stock / alone), paying)


def _unbeaten(profit: Array, follows: Mask) -> Mask:
    """The peaks over S and R, less those whose own hill is higher at the next number of ads."""
    tops = np.where(profit >= _highest_around(profit), profit, -np.inf)
    nearby = _highest_around(tops)
    unbeaten = tops > -np.inf
    unbeaten[..., 1:] &= ~(follows[1:] & (nearby[..., :-1] >= tops[..., 1:]))
    unbeaten[..., :-1] &= ~(follows[1:] & (nearby[..., 1:] > tops[..., :-1]))
    return unbeaten


def _highest_around(profit: Array) -> Array:
    highest = profit.copy()
    for view in (highest, highest.swapaxes(0, 1)):
        pairs = np.maximum(view[1:], view[:-1])
        view[:-1] = pairs
        view[1:] = np.maximum(view[1:], pairs)
    return highest
