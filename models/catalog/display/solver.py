"""The best ads A, start stock S and reorder level R.

Profit is a saw, with a ridge at each full truck for each whole A. The teeth come from two things only, and
both can be relaxed: let A be a fraction, and charge every unit the full-truck rate. Relaxed profit is
smooth, is never below true profit, and equals it at whole ads and full trucks.

1. Each stock pattern is a box of plans in which one set of equations holds. Relaxed profit has more than one
   peak only because of the display band, across which a unit's earnings turn from falling to rising and
   back, or because one ad beats a few but not many. With steady decay this is exact: for a trial profit λ,
   N − λ·T is an integral from R to S of a function that changes sign at most once in each zone of stock. So
   a box has one inner peak in S and in R, or peaks at its edges. `scan` samples each box's edges and inside,
   and the ads in ratios of 3 at most, and every peak that it sees starts a climb.
2. `climb` takes each to its top, which bounds all true plans on that hill.
3. A top with a fraction of an ad or a part load is cut out by splitting the box (`boxes`), in a way that keeps
   every true plan and makes freight exact within the truck in question. So is a top with part of a
   case, and the lots of every piece then start and end at whole cases. The pieces are climbed in turn.
4. A box whose top is no better than a true plan already found is dropped (`branching`).

No step walks through ads or trucks one by one, so the work hardly depends on how many the limits allow.
"""

import numpy as np

from ...core.problem import Plan
from ...core.values import Array, Values
from .boxes import ADS, REORDER, START, Boxes, has_plans, joined
from .branching import branch_and_bound
from .cycle import Shop, cash, freight, run
from .patterns import ZONES, pattern_bounds
from .scan import peaks

DECISIONS = ("ads", "start_stock", "reorder_level")
# Where demand is flat, the same cycle on less stock sells as much and costs no more. So these patterns are at
# their best on an edge that they share with another.
_OUTDONE = (1, 8)


def search(v: Values, held: Plan, pattern: int | None = None) -> Plan:
    """The best plan of all, or of one stock pattern. NaN where there is none."""
    shop = Shop.of(v)
    low, high = _limits(v, shop, held)
    if pattern is not None:
        patterns = [pattern]
    elif "start_stock" in held or "reorder_level" in held:
        patterns = list(ZONES)
    else:
        patterns = [each for each in ZONES if each not in _OUTDONE]
    boxes = _pattern_boxes(shop, low, high, patterns)
    floor = low if pattern is None else boxes.low
    if pattern is not None:
        boxes = _with_edges(boxes)
    boxes = boxes.pick(has_plans(shop.pick(boxes.row), boxes))
    plan = branch_and_bound(shop, peaks(shop.pick(boxes.row), boxes))
    tied = np.flatnonzero((v.holding_cost == 0) & np.isfinite(plan[ADS]))
    if tied.size:
        plan[:, tied] = _on_least_stock(shop.pick(tied), plan[:, tied], floor[:, tied])
    return dict(zip(DECISIONS, plan, strict=True))


def _limits(v: Values, shop: Shop, held: Plan) -> tuple[Array, Array]:
    """The least and the most A, S, R and Q."""
    zero = np.zeros_like(v.price)
    low = np.array([zero + 1, zero, zero - np.inf, zero])
    high = np.array([np.where(v.ad_elasticity > 0, v.max_ads, 1), v.max_stock, zero + np.inf, zero + np.inf])
    for index, name in enumerate(DECISIONS):
        if name in held:
            low[index] = high[index] = held[name]
    # A held backlog takes enough ads to build it up within the longest stock-out.
    lift = np.maximum(-high[REORDER], 0) / shop.deepest_backlog * (1 - 1e-10)
    low[ADS] = np.fmax(low[ADS], np.ceil(lift ** (1 / shop.ad_elasticity)))
    return low, high


def _pattern_boxes(shop: Shop, low: Array, high: Array, patterns: list[int]) -> Boxes:
    row = np.tile(np.arange(shop.price.size), len(patterns))
    least, most = pattern_bounds(shop, patterns)
    low, high = low[:, row], high[:, row]
    low[1:3] = np.maximum(low[1:3], least.reshape(2, -1))
    high[1:3] = np.minimum(high[1:3], most.reshape(2, -1))
    return Boxes(row, low, high, np.array([np.zeros(row.size), shop.full_truck_rate[row]]), low[:3])


def _with_edges(boxes: Boxes) -> Boxes:
    """One pattern alone often peaks on two edges at once, and has no neighbour to climb the second."""
    every = boxes
    for level in (START, REORDER):
        for edge in (boxes.low[level], boxes.high[level]):
            low, high = boxes.low.copy(), boxes.high.copy()
            low[level] = high[level] = edge
            real = np.isfinite(edge) & (boxes.low[level] < boxes.high[level])
            every = joined(every, boxes._replace(low=low, high=high).pick(real))
    return every


def _on_least_stock(shop: Shop, plan: Array, floor: Array) -> Array:
    """When holding is free, the same order may earn as much on less stock. Then less wins."""
    ads, start, reorder = plan
    lot, each = start - reorder, np.arange(ads.size)
    allowed = shop.deepest_backlog * ads**shop.ad_elasticity
    lowest = np.max([floor[REORDER], floor[START] - lot, -allowed], axis=0)
    levels = np.minimum(np.maximum([lowest, 0 * lot, shop.display_max, reorder], lowest), reorder)
    starts = np.where(levels < reorder, np.maximum(levels + lot, floor[START]), start)

    rows = np.tile(each, len(levels))
    wide, tries = shop.pick(rows), (starts.ravel(), levels.ravel())
    cycle = run(wide, ads[rows], *tries)
    flows = cash(wide, cycle, ads[rows], lot[rows], freight(wide, *tries))
    flows_per_time = (np.array(list(flows.values())) / cycle.length).reshape(-1, *levels.shape)
    profit, rounding = flows_per_time.sum(axis=0), 1e-13 * np.abs(flows_per_time[:, -1]).sum(axis=0)
    first = (profit >= profit[-1] - rounding).argmax(axis=0)
    return np.array([ads, starts[first, each], levels[first, each]])
