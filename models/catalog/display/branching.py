"""Branch and bound. In each round every box of every row takes one step uphill, all in the same arrays."""

from typing import NamedTuple

import numpy as np

from ...core.values import Array, Mask
from .boxes import ADS, LOT, REORDER, START, Boxes, flawed, joined, split
from .climb import Step, Survey, nudge_size, step, survey
from .cycle import Shop

MAX_ROUNDS = 80
MAX_ROUNDS_IN_CASES = 400
MOST_LEVEL_STEPS = 15  # on ground so flat, a climber only chases the noise in its own differences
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
    for _ in range(MAX_ROUNDS_IN_CASES if np.count_nonzero(shops.pack_size) else MAX_ROUNDS):
        if not boxes.row.size:
            return answer
        shop = shops.pick(boxes.row)
        here, radius, level_steps = survey(shop, boxes), np.ones(boxes.row.size), np.zeros(boxes.row.size)
        if before:
            true[_review(before, here, radius, level_steps)] = False
        move = step(shop, boxes, here, radius)
        # Decay can bend profit without limit as the stock nears 0, so a step must also be small beside that.
        steady = np.abs(move.plan[START] - here.plan[START]) <= NEAR * here.plan[START]
        in_sight, nudge = steady & (move.distance < 0.9 * radius), nudge_size(shop)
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
