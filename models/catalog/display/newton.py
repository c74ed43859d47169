"""Newton's method within a box, with a trust region.

Profit is a ratio N/T. At a plan whose profit is λ, another plan is better exactly where N − λ·T is above 0
(Dinkelbach), and that is much nearer a quadratic than the ratio is: for the economic order quantity it is
one. Ads are measured by the demand that they bring, which makes the limit on the stock-out a plane.

Each step goes to the highest point of a quadratic in three variables, between five pairs of planes.
It lies inside, on a face or on an edge, so all of those are tried. The quadratic need not be concave,
and the two planes of a pair may be one and the same. The last axis of every array counts problems.
A point that lies downhill at first is passed over: a quadratic cannot be trusted across a valley.
"""

from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from ...core.declarations import Array, Mask
from .boxes import ADS, LOT, REORDER, START, Boxes, inside
from .cycle import QUICK, Shop, cash, run

# One-sided differences, so that they can stay within a box.
STENCIL = np.array(
    [[0, 1, 0, 0, 2, 0, 0, 1, 1, 0], [0, 0, 1, 0, 0, 2, 0, 1, 0, 1], [0, 0, 0, 1, 0, 0, 2, 0, 1, 1]], float
)
_SECOND = np.array([[4, 7, 8], [7, 5, 9], [8, 9, 6]])


class Survey(NamedTuple):
    """The ground around a plan. Slopes and curves are in profit, for steps of one `scale`."""

    plan: Array
    profit: Array
    turnover: Array  # the size of the sums whose difference is the profit
    scale: Array
    gradient: Array
    hessian: Array

    def pick(self, which: Any) -> "Survey":
        return Survey(*(field[..., which] for field in self))


class Step(NamedTuple):
    plan: Array
    gain: Array  # as the survey foretells it
    distance: Array  # in scales
    radius: Array  # the furthest that it was allowed to go


def nudge_size(shop: Shop) -> Array:
    """The step of the finite differences, in scales. Steep decay is a wall, which needs finer ones."""
    return 2e-4 / (1 + shop.decay_shape / 50)


def survey(shop: Shop, boxes: Boxes) -> Survey:
    plan = boxes.plan
    scale = _scale(shop, boxes)
    nudge = nudge_size(shop)
    reach = 2 * nudge * scale
    room = np.array([np.log(boxes.high[ADS] / plan[ADS]), *(boxes.high[1:3] - plan[1:])])
    up = room >= reach
    up[START] |= plan[START] < reach[START]
    nudge = np.where(up, nudge, -nudge)
    nudge[1:] = ((plan + nudge * scale) - plan)[1:] / scale[1:]  # as far as a float really moves
    ads, start, reorder = _moved(shop, plan[:, None], STENCIL[..., None] * (nudge * scale)[:, None])

    wide = shop.pick(np.arange(ads.size) % ads.shape[1])
    lot = start - reorder
    cycle = run(wide, ads.ravel(), start.ravel(), reorder.ravel(), QUICK)
    flows = cash(wide, cycle, ads.ravel(), lot.ravel(), (boxes.tariff[0] + boxes.tariff[1] * lot).ravel())
    net, length = sum(flows.values(), np.zeros(1)).reshape(ads.shape), cycle.length.reshape(ads.shape)
    profit = net[0] / length[0]
    turnover = 2 * flows["revenue"][: profit.size] / length[0] - profit

    gain = (net - profit * length) / length[0]
    gain -= gain[0]
    gradient = (2 * gain[1:4] - gain[4:7] / 2) / nudge
    hessian = (gain[_SECOND] - gain[1:4] - gain[1:4, None]) / (nudge * nudge[:, None])
    sound = np.isfinite(gain).all(axis=0)
    return Survey(plan, np.where(sound, profit, -np.inf), turnover, scale, gradient, hessian)


def step(shop: Shop, boxes: Boxes, here: Survey, radius: Array, crawling: Mask) -> Step:
    """To the best plan, by the survey, within `radius` scales.

    Where profit is linear in demand or in the lot, the quadratic allows only short steps, however far the top is.
    For those that are `crawling` it is flattened, so that the step reaches the radius.
    """
    ads, start, reorder = here.plan
    scale, power, lot = here.scale, shop.ad_elasticity, start - reorder
    allowed = shop.deepest_backlog * ads**power
    low, high = np.empty((2, 5, ads.size))
    for bound, edge in ((low, boxes.low), (high, boxes.high)):
        bound[ADS] = np.expm1(np.maximum(power, 1e-100) * np.log(edge[ADS] / ads)) / np.maximum(power, 1e-100)
        bound[1:3] = edge[1:3] - here.plan[1:]
        bound[:3] /= scale
        bound[LOT] = edge[LOT] / lot - 1
    modest = np.minimum(radius, np.where(crawling, 100, 3))
    shrink = modest / (1 + modest)
    low[:4] = np.minimum(np.maximum(low[:4], [-shrink, -radius, -radius, -2 * shrink / (1 + shrink)]), 0)
    high[:4] = np.maximum(np.minimum(high[:4], [modest, radius, radius, 2 * radius]), 0)

    normals = np.zeros((3, 5, ads.size))
    normals[[0, 1, 2], [0, 1, 2]] = 1
    normals[START, LOT], normals[REORDER, LOT] = scale[START] / lot, -scale[REORDER] / lot
    slant = allowed * power * scale[ADS]
    span = slant + scale[REORDER]
    normals[ADS, 4], normals[REORDER, 4] = slant / span, scale[REORDER] / span
    low[4], high[4] = np.minimum(-(allowed + reorder) / span, 0), np.inf

    size = here.turnover
    hessian = here.hessian / np.where(crawling, 2 * modest, 1)
    move, gain = highest(here.gradient / size, hessian / size, normals, low, high)
    distance = np.maximum(np.abs(move[1:]).max(axis=0), np.maximum(move[ADS], -move[ADS] / (1 + move[ADS])))
    return Step(inside(shop, boxes, _moved(shop, here.plan, move * scale)), gain * size, distance, radius)


def _scale(shop: Shop, boxes: Boxes) -> Array:
    """For each decision, a change over which the profit's curve changes much."""
    ads, start, reorder = boxes.plan
    lot, left = start - reorder, np.maximum(reorder, 0)
    lift = ads**shop.ad_elasticity
    demand = lift * shop.demand(left)
    lifetime = np.exp(-shop.log_decay_scale / shop.decay_shape)
    in_stock = np.minimum(lifetime, 1 / (lift * shop.display_response))
    patience = np.where(boxes.high[REORDER] <= 0, 1 / shop.impatience, in_stock)
    # From no stock, a first step much shorter than this would be snapped back to none.
    stock = np.maximum(start - left, 1e-3 * np.clip(demand * lifetime, 0.01 * lot, lot))
    levels = np.maximum([stock, np.minimum(lot, left + demand * patience)], 1e-12 * lot)
    width = boxes.high[1:3] - boxes.low[1:3]
    levels = np.where(width > 0, np.minimum(levels, 4 * width), levels)
    return np.array([1 / np.maximum(shop.ad_elasticity, 1), *levels])


def _moved(shop: Shop, plan: Array, move: Array) -> Array:
    """A move of x in ads multiplies demand by 1 + γ·x."""
    power = np.maximum(shop.ad_elasticity, 1e-100)
    moved = plan + move
    moved[ADS] = plan[ADS] * np.exp(np.log1p(power * move[ADS]) / power)
    return moved


# The first three normals are the axes. The last has a lower plane only.
_PLANES = [(normal, side) for normal in range(5) for side in range(2)][:-1]
_PAIRS = list(combinations(range(5), 2))
_FIRST, _SECOND_FACE = np.array(_PAIRS).T
_EDGES = [(i, j) for i, j in combinations(range(len(_PLANES)), 2) if _PLANES[i][0] != _PLANES[j][0]]
_EDGE_PLANES = np.array(_EDGES).T
_EDGE_PAIR = np.array([_PAIRS.index((_PLANES[i][0], _PLANES[j][0])) for i, j in _EDGES])
_FACE_NORMAL = np.array([normal for normal, _ in _PLANES])
# Two edges that span the face of each normal.
_SPANS = [((0, 1), (0, 2)), ((0, 1), (1, 2)), ((0, 2), (1, 2)), ((0, 3), (2, 3)), ((0, 4), (1, 4))]
_FACE_PAIRS = np.array([[_PAIRS.index(pair) for pair in _SPANS[normal]] for normal in _FACE_NORMAL]).T
_SLACK = 1e-12


def highest(gradient: Array, hessian: Array, normals: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """The y with low ≤ normals·y ≤ high that maximises gradient·y + y·hessian·y/2, and that maximum.

    `normals` is indexed by variable, pair of planes and problem. y = 0 must be allowed.
    """
    levels = np.array([low, high]).swapaxes(0, 1).reshape(10, -1)[:-1]
    along = _cross(normals[:, _FIRST], normals[:, _SECOND_FACE])
    slack = _SLACK * (1 + np.abs(levels[2:6]).max(axis=0))
    low, high = (low - slack)[:, None], (high + slack)[:, None]

    def curve(y: Array) -> Array:
        return np.einsum("ijn,jkn->ikn", hessian, y)

    slope = gradient[:, None]
    dual = along / _dot(along, along)
    point = _cross(normals[:, _SECOND_FACE], dual)[:, _EDGE_PAIR] * levels[_EDGE_PLANES[0]]
    point += _cross(dual, normals[:, _FIRST])[:, _EDGE_PAIR] * levels[_EDGE_PLANES[1]]
    curved = curve(along)
    at = np.einsum("icn,ikn->ckn", normals, point)
    rate = np.einsum("icn,ikn->ckn", normals, along)[:, _EDGE_PAIR]
    to_low, to_high = (low - at) / rate, (high - at) / rate
    least, most = np.minimum(to_low, to_high).max(axis=0), np.maximum(to_low, to_high).min(axis=0)
    direction, bend = along[:, _EDGE_PAIR], _dot(along, curved)[_EDGE_PAIR]
    tilted = _dot(slope, along)[_EDGE_PAIR]
    rise = tilted + _dot(point, curved[:, _EDGE_PAIR])
    uphill_end = np.where(tilted > 0, most, least)
    distance = np.where(bend < 0, np.minimum(np.maximum(-rise / bend, least), most), uphill_end)
    on_edges = point + direction * np.where(least <= most, distance, np.nan)

    point = (normals / _dot(normals, normals))[:, _FACE_NORMAL] * levels
    (u, v), (hu, hv) = along[:, _FACE_PAIRS].swapaxes(0, 1), curved[:, _FACE_PAIRS].swapaxes(0, 1)
    uu, uv, vv = _dot(u, hu), _dot(u, hv), _dot(v, hv)
    tilt = slope + curve(point)
    gu, gv = _dot(tilt, u), _dot(tilt, v)
    on_faces = point + (u * (uv * gv - vv * gu) + v * (uv * gu - uu * gv)) / (uu * vv - uv**2)

    adjugate = _cross(hessian[:, [1, 2, 0]], hessian[:, [2, 0, 1]])
    within = -_dot(adjugate, slope)[:, None] / _dot(adjugate[:, :1], hessian[:, :1])

    loose = np.concatenate([within, on_faces], axis=1)
    at = np.einsum("icn,ikn->ckn", normals, loose)
    loose = np.where(((low <= at) & (at <= high)).all(axis=0), loose, np.nan)
    tries = np.concatenate([np.zeros_like(within), loose, on_edges], axis=1)
    at_first = _dot(tries, slope)
    gains = at_first + _dot(tries, curve(tries)) / 2
    best, problem = (
        np.where(np.isfinite(gains) & (at_first >= 0), gains, -np.inf).argmax(axis=0),
        np.arange(gains.shape[1]),
    )
    return tries[:, best, problem], gains[best, problem]


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("i...,i...->...", a, b)


def _cross(a: Array, b: Array) -> Array:
    return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])
