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

from typing import NamedTuple

import numpy as np

from ...core.declarations import Array, Mask, Values
from ...core.problem import Plan
from .boxes import ADS, LOT, REORDER, START, Boxes, flawed, has_plans, joined, peaks, split
from .cycle import Shop, cash, freight, run
from .equations import ZONES, pattern_bounds
from .newton import Step, Survey, nudge_size, step, survey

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


MAX_ROUNDS = 80
MAX_ROUNDS_IN_CASES = 400
MOST_LEVEL_STEPS = 15  # on ground so flat, a climber only chases the noise in its own differences
USUAL_ROUNDS = 8  # after so many, a climber whose long steps still gain what was foretold takes longer ones
NEAR = 0.3  # within so many scales of a top, the survey is trusted to say how high it is, and where


class Climbers(NamedTuple):
    """The boxes that went on from the last round, which come first among this round's."""

    survey: Survey
    step: Step
    level_steps: Array  # how many in a row gained no more than rounding could


def branch_and_bound(shops: Shop, boxes: Boxes) -> Array:
    """The best true plan of each row, or NaN."""
    best = np.full(shops.price.size, -np.inf)
    answer = np.full((3, best.size), np.nan)
    ceiling = np.full(boxes.row.size, np.inf)  # the most that a box's parent could hope for
    true = ~flawed(shops.pick(boxes.row), boxes)
    before = None
    for at in range(MAX_ROUNDS_IN_CASES if np.count_nonzero(shops.pack_size) else MAX_ROUNDS):
        if not boxes.row.size:
            return answer
        shop = shops.pick(boxes.row)
        here, radius, level_steps = survey(shop, boxes), np.ones(boxes.row.size), np.zeros(boxes.row.size)
        crawling = np.zeros(boxes.row.size, dtype=bool)
        if before:
            if at >= USUAL_ROUNDS:
                rise = here.profit[: before.level_steps.size] - before.survey.profit
                crawling[: rise.size] = (rise > 0.9 * before.step.gain) & (before.step.distance > NEAR)
            true[_review(before, here, radius, level_steps)] = False
        move = step(shop, boxes, here, radius, crawling)
        # Decay can bend profit without limit as the stock nears 0, so a step must also be small beside that.
        steady = np.abs(move.plan[START] - here.plan[START]) <= NEAR * here.plan[START]
        in_sight, nudge = steady & ~crawling & (move.distance < 0.9 * radius), nudge_size(shop)
        # The last step is taken on trust, but only if it is tiny in both length and gain.
        arrived = in_sight & (move.distance < nudge) & (move.gain < 1e-7 * here.turnover)
        idle = ~(move.gain > 1e-15 * here.turnover) | (level_steps >= MOST_LEVEL_STEPS)
        stuck = ~arrived & ((radius < nudge / 100) | idle)
        move.plan[:, stuck], move.gain[stuck] = here.plan[:, stuck], 0
        boxes = boxes._replace(plan=move.plan)
        at_top, relaxed = arrived | stuck, flawed(shop, boxes)

        finished = at_top & ~relaxed
        worth = np.where(finished, here.profit + move.gain, np.where(true, here.profit, -np.inf))
        np.fmax.at(best, boxes.row, worth)
        leads = (worth >= best[boxes.row]) & (worth > -np.inf)
        answer[:, boxes.row[leads]] = np.where(finished, move.plan, here.plan)[:, leads]

        near = at_top | (in_sight & (move.distance < NEAR))
        hope = np.minimum(ceiling, _hope(here, move, near))
        # A true plan that ties with the best is worth finishing, but a relaxed one is not worth splitting.
        margin = 1e-10 * np.abs(here.profit) + 1e-13 * here.turnover
        alive = (hope > best[boxes.row] + np.where(relaxed, margin, -margin)) & ~finished
        ripe = relaxed & near
        going, parents = np.flatnonzero(alive & ~ripe), np.flatnonzero(alive & ripe)
        before = Climbers(here.pick(going), Step(*(field[..., going] for field in move)), level_steps[going])
        ceiling, true, splitting, boxes = (
            ceiling[going],
            ~relaxed[going],
            boxes.pick(parents),
            boxes.pick(going),
        )
        if parents.size:
            children, parent = split(shop.pick(parents), splitting)
            shop = shops.pick(children.row)
            bound = np.fmin(hope[parents[parent]], _least_loss(shop, children))
            worthy = bound >= best[children.row]
            boxes, ceiling = joined(boxes, children.pick(worthy)), np.append(ceiling, bound[worthy])
            true = np.append(true, ~flawed(shop, children)[worthy])
    # While a box could still hold a better plan, the best so far must not pass for the best.
    answer[:, boxes.row] = np.nan
    return answer


def _review(before: Climbers, here: Survey, radius: Array, level_steps: Array) -> np.ndarray:
    """Set each climber's radius and count by its last step. Those that went down go back, and are returned."""
    last, move, level_before = before
    old = slice(last.profit.size)
    rise = here.profit[old] - last.profit
    level_steps[old] = np.where(rise > 1e-11 * last.turnover, 0, level_before + 1)
    as_promised = rise >= 0.02 * move.gain - 1e-14 * last.turnover
    radius[old] = np.where(
        as_promised, np.maximum(3 * move.distance, np.minimum(move.radius, 1)), move.distance / 4
    )
    fell = np.flatnonzero(~(rise >= -1e-14 * last.turnover))
    if fell.size:
        for field, earlier in zip(here, last, strict=True):
            field[..., fell] = earlier[..., fell]
    return fell


def _hope(here: Survey, move: Step, near: Mask) -> Array:
    """A generous estimate of each box's top: infinite until the top is near or the climb has stalled."""
    stalled = move.radius < 0.01
    factor = np.where(near, 2 + 30 * move.distance, np.where(stalled, 10 / move.distance, np.inf))
    return here.profit + factor * move.gain


def _least_loss(shop: Shop, boxes: Boxes) -> Array:
    """A bound on profit where no lot in the box can pay for its order, and infinity elsewhere."""
    ads, largest = boxes.low[ADS], boxes.high[LOT]
    margin = shop.price - shop.unit_cost - boxes.tariff[1]
    net = (
        margin * np.where(margin > 0, largest, boxes.low[LOT])
        - boxes.tariff[0]
        - shop.order_cost
        - shop.ad_cost * ads
    )
    longest = largest / (ads**shop.ad_elasticity * shop.least_demand) + shop.max_stockout_time * (
        boxes.low[REORDER] < 0
    )
    return np.where(net < 0, net / longest, np.inf)
