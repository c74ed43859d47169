"""Branch and bound."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...core.values import Array
from .boxes import ADS, REORDER, Boxes, flaws, has_plans, split
from .climb import step, survey
from .cycle import Shop
from .patterns import ZONES, pattern_bounds
from .scan import peaks

DECISIONS = ("ads", "start_stock", "reorder_level")
MAX_ROUNDS = 150


def search(v: Any, held: Mapping[str, Array], pattern: int | None = None) -> dict[str, Array]:
    shop = Shop.of(v)
    patterns = list(ZONES) if pattern is None else [pattern]
    plans = _branch_and_bound(shop, _starts(shop, *_limits(v, shop, held), patterns))
    return dict(zip(DECISIONS, plans, strict=True))


def _limits(v: Any, shop: Shop, held: Mapping[str, Array]) -> tuple[Array, Array]:
    zero = np.zeros_like(v.price)
    low = np.array([zero + 1, zero, zero - np.inf, zero])
    high = np.array(
        [np.where(v.ad_elasticity > 0, np.floor(v.max_ads), 1), v.max_stock, zero + np.inf, zero + np.inf]
    )
    for index, name in enumerate(DECISIONS):
        if name in held:
            low[index] = high[index] = held[name]
    needed = (np.maximum(-high[REORDER], 0) / shop.deepest_backlog * (1 - 1e-9)) ** (1 / shop.ad_elasticity)
    low[ADS] = np.fmax(low[ADS], np.ceil(needed))
    return low, high


def _starts(shop: Shop, low: Array, high: Array, patterns: list[int]) -> Boxes:
    row = np.tile(np.arange(shop.price.size), len(patterns))
    least, most = pattern_bounds(shop, patterns)
    low, high, shop = low[:, row], high[:, row], shop.pick(row)
    low[1:3] = np.maximum(low[1:3], least.reshape(2, -1))
    high[1:3] = np.minimum(high[1:3], most.reshape(2, -1))
    boxes = Boxes(row, low, high, np.array([np.zeros(row.size), shop.full_truck_rate]), low[:3])
    real = np.flatnonzero(has_plans(shop, boxes))
    return peaks(shop.pick(real), boxes.pick(real))


def _branch_and_bound(shops: Shop, boxes: Boxes) -> Array:
    best = np.full(shops.price.size, -np.inf)
    answer = np.full((3, best.size), np.nan)
    radius, ceiling = np.ones(boxes.row.size), np.full(boxes.row.size, np.inf)
    last, distance = None, radius
    for _ in range(MAX_ROUNDS):
        if not boxes.row.size:
            break
        shop = shops.pick(boxes.row)
        here = survey(shop, boxes)
        noise = 1e-13 * here.turnover
        true = ~np.logical_or(*flaws(shop, boxes))
        if last is not None:
            old = last.profit.size
            worse = np.flatnonzero(here.profit[:old] < last.profit - np.nan_to_num(noise[:old], posinf=0))
            radius[:old] = np.maximum(3 * distance, np.minimum(radius[:old], 1))
            radius[worse] = distance[worse] / 4
            true[worse] = False
            for field, before in zip(here, last, strict=True):
                field[..., worse] = before[..., worse]
        plan, gain, distance = step(shop, boxes, here, radius)
        boxes = boxes._replace(plan=plan)
        flawed = np.logical_or(*flaws(shop, boxes))
        free = distance < 0.9 * radius
        done = (distance < 1e-5) | (gain <= 1e-15 * here.turnover)
        worth = np.where(done & ~flawed, here.profit + gain, np.where(true, here.profit, -np.inf))
        np.fmax.at(best, boxes.row, worth)
        won = np.flatnonzero((worth >= best[boxes.row]) & (worth > -np.inf))
        answer[:, boxes.row[won]] = np.where(done & ~flawed, plan, here.plan)[:, won]
        near = done | (free & (distance < 0.3))
        hope = np.where(near, here.profit + gain * (2 + 30 * distance), np.inf)
        hope = np.minimum(hope, ceiling)
        margin = 1e-10 * np.abs(here.profit) + 1e-12 * here.turnover
        alive = (hope > best[boxes.row] + np.where(flawed, margin, -margin)) & (here.profit > -np.inf)
        ripe = flawed & (done | (free & (distance < 0.1)))
        parents = np.flatnonzero(alive & ripe)
        going = np.flatnonzero(alive & ~ripe & ~done)
        children, parent = split(shop.pick(parents), boxes.pick(parents))
        boxes = Boxes(
            *(np.concatenate(pair, axis=-1) for pair in zip(boxes.pick(going), children, strict=True))
        )
        last, distance = here.pick(going), distance[going]
        radius = np.concatenate([radius[going], np.ones(parent.size)])
        ceiling = np.concatenate([ceiling[going], hope[parents][parent]])
    return answer
