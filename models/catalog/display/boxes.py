"""Boxes of plans: the pieces into which the search cuts the space.

A box bounds the ads A, the start stock S, the reorder level R and the lot Q. Within it the ads may be
fractions, the lot may hold part of a case, and freight is a straight line in Q that is nowhere above the true freight.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.declarations import Array, Mask
from ...supplier_terms.scoring import rounded_down, rounded_up
from .cycle import ROUGH, Shop, cash, load, run

ADS, START, REORDER, LOT = range(4)
SNAP = 1e-10
_WALKED = 4  # so few cases are tried one after another


class Boxes(NamedTuple):
    row: NDArray[np.intp]
    low: Array  # the least A, S, R and Q
    high: Array
    tariff: Array  # freight is tariff[0] + tariff[1]·Q
    plan: Array  # the A, S and R to try next

    def pick(self, which: Any) -> "Boxes":
        return Boxes(self.row[which], *(field[:, which] for field in self[1:]))


def inside(shop: Shop, boxes: Boxes, plan: Array) -> Array:
    """The plan moved into its box, and onto any edge that it all but touches."""
    low, high = boxes.low, boxes.high
    depth = shop.deepest_backlog
    fewest = np.fmax(low[ADS], (_backlog_needed(boxes) / depth) ** (1 / shop.ad_elasticity))
    ads = _snap(plan[ADS], np.minimum(fewest, high[ADS]), high[ADS], SNAP * plan[ADS])
    deepest = np.minimum(np.maximum(low[REORDER], -depth * ads**shop.ad_elasticity), high[REORDER])
    lot = plan[START] - plan[REORDER]
    near = SNAP * lot + 1e-14 * plan[START]
    lot = _snap(lot, low[LOT], high[LOT], near)
    start = _snap(lot + _snap(plan[REORDER], deepest, high[REORDER], near), low[START], high[START], near)
    reorder = _snap(start - lot, deepest, high[REORDER], near)
    return np.array([ads, start, reorder])


def has_plans(shop: Shop, boxes: Boxes) -> Mask:
    low, high = boxes.low, boxes.high
    allowed = shop.deepest_backlog * high[ADS] ** shop.ad_elasticity
    most = np.minimum(high[LOT], high[START] - np.maximum(low[REORDER], -allowed))
    least = np.maximum(low[LOT], low[START] - high[REORDER])
    return (
        (low <= high).all(axis=0)
        & (most > 0)
        & (least <= most * (1 + 1e-12))
        & (-high[REORDER] <= allowed * (1 + 1e-9))
    )


def joined(first: Boxes, second: Boxes) -> Boxes:
    return Boxes(*(np.concatenate(pair, axis=-1) for pair in zip(first, second, strict=True)))


def flawed(shop: Shop, boxes: Boxes) -> Mask:
    fraction, part_load = _flaws(shop, boxes)
    return fraction | part_load | _part_case(shop, boxes)


def _part_case(shop: Shop, boxes: Boxes) -> Mask:
    if not np.count_nonzero(shop.pack_size):
        return np.zeros(boxes.row.size, dtype=bool)
    lot = boxes.plan[START] - boxes.plan[REORDER]
    return np.abs(lot - np.rint(lot / shop.pack_size) * shop.pack_size) > 1e-9 * lot


def _flaws(shop: Shop, boxes: Boxes) -> tuple[Mask, Mask]:
    """Whether each box's plan has a fraction of an ad, and whether its freight is too low."""
    ads, start, reorder = boxes.plan
    in_one_truck = boxes.tariff[1] != shop.full_truck_rate
    costs_extra = (load(shop, start, reorder)[1] > 0) & (shop.part_load_rate > shop.full_truck_rate)
    return ads != np.rint(ads), costs_extra & ~in_one_truck & (shop.truck_cost > 0)


def split(shop: Shop, boxes: Boxes) -> tuple[Boxes, NDArray[np.intp]]:
    """Smaller boxes that leave out each flawed plan and keep every true one, and the parent of each.

    A fraction of an ad gives two: fewer and more. A part load after n full trucks gives four: up to n
    trucks, a part load paid by the unit, one paid as a truck, and n + 1 trucks or more. Part of a case,
    where the freight is right, gives two: fewer cases and more.
    """
    fraction, part_load = _flaws(shop, boxes)
    size, full = shop.truck_capacity, load(shop, *boxes.plan[1:])[0]
    paid, none = full * shop.truck_cost, np.zeros_like(size)
    cuts = np.array(
        [
            none,
            full * size,
            full * size + shop.truck_cost / shop.part_load_rate,
            (full + 1) * size,
            none + np.inf,
        ]
    )
    lot = boxes.plan[START] - boxes.plan[REORDER]
    cuts[1:4] = np.where(part_load, cuts[1:4], np.where(_part_case(shop, boxes), lot, np.inf))
    by_unit = [paid - full * size * shop.part_load_rate, shop.part_load_rate]
    tariffs = np.array([boxes.tariff, by_unit, [paid + shop.truck_cost, none], boxes.tariff])
    fewer = np.where(fraction, np.floor(boxes.plan[ADS]), np.inf)
    ad_cuts = np.array([[none, fewer], [fewer + 1, none + np.inf]])

    side, piece, parent = np.indices((2, 4, size.size)).reshape(3, -1)
    row, low, high, _, plan = boxes.pick(parent)
    low[ADS] = np.maximum(low[ADS], ad_cuts[side, 0, parent])
    high[ADS] = np.minimum(high[ADS], ad_cuts[side, 1, parent])
    low[LOT] = np.maximum(low[LOT], cuts[piece, parent])
    high[LOT] = np.minimum(high[LOT], cuts[piece + 1, parent])
    children = Boxes(row, low, high, tariffs[piece, :, parent].T, plan)
    if np.count_nonzero(shop.pack_size):
        children, parent = _in_cases(
            shop.pack_size[parent], children, parent, part_load & _on_edge(boxes, lot)
        )
    shop, plan = shop.pick(parent), children.plan
    real = has_plans(shop, children) & (children.low[LOT] < np.inf)
    return children._replace(plan=inside(shop, children, plan)).pick(real), parent[real]


def _on_edge(boxes: Boxes, lot: Array) -> Mask:
    return (lot <= boxes.low[LOT] * (1 + SNAP)) | (lot >= boxes.high[LOT] * (1 - SNAP))


def _in_cases(
    pack: Array, boxes: Boxes, parent: NDArray[np.intp], walking: Mask
) -> tuple[Boxes, NDArray[np.intp]]:
    """The boxes with their lots narrowed to whole cases, and the parent of each.

    Where cases and trucks seldom end together, each split moves a box's edge by only one of them. The pieces of
    such a `walking` parent are halved too, so that far lots are reached in few rounds.
    """
    low, high = boxes.low[LOT], boxes.high[LOT]
    middle = np.minimum((low + high) / 2, np.where(low > 0, 2 * low, np.inf))
    halved = np.flatnonzero(
        walking[parent] & (high - low > _WALKED * pack) & (pack > 0) & np.isfinite(middle)
    )
    upper = boxes.pick(halved)
    upper.low[LOT] = high[halved] = middle[halved]
    boxes, pack = joined(boxes, upper), np.append(pack, pack[halved])
    boxes.low[LOT], boxes.high[LOT] = rounded_up(boxes.low[LOT], pack), rounded_down(boxes.high[LOT], pack)
    return boxes, np.append(parent, parent[halved])


def _backlog_needed(boxes: Boxes) -> Array:
    return np.maximum(np.maximum(boxes.low[LOT] - boxes.high[START], -boxes.high[REORDER]), 0)


def _snap(x: Array, low: Array, high: Array, near: Array) -> Array:
    near = np.minimum(near, 1e-3 * (high - low))
    return np.where(x <= low + near, low, np.where(x >= high - near, high, x))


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
    position = np.arange(box.size) - np.searchsorted(box, box)
    boxes, shop = boxes.pick(box), shop.pick(box)
    ads = np.minimum(
        boxes.low[ADS] * np.exp(span[box] * position / np.maximum(steps[box], 1)), boxes.high[ADS]
    )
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

    level, depth, found = np.nonzero(_unbeaten(profit, position > 0))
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
