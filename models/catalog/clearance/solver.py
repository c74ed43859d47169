"""The best two discounts and the date between them.

On a ladder of discounts every pair is tried, each with its best date. Where any cut will do, or the ladder is
too fine for that, the pairs come from `any_cut`, with the rungs around them.
"""

import numpy as np

from ...core.ladders import nearest_rung, rung, rung_below
from ...core.problem import Plan
from ...core.values import Array, Values
from . import any_cut
from .schedules import best_schedule

_MOST_RUNGS = 150
_PAIRS_AT_ONCE = 60_000
_SEARCHED_AT_ONCE = 32
_ANY, _FINE = 0, -1
_NEAR, _AROUND = 2, 20
"""How many rungs to each side are tried around every candidate on a fine ladder, and then around the best."""


def search(v: Values, held: Plan) -> Plan:
    plan = {name: np.empty_like(v.price) for name in ("discount", "later_discount", "cut_time")}
    rungs = np.floor(v.max_discount / v.discount_step + 1e-9) + 1
    kinds = np.where(v.discount_step < 1e-300, _ANY, np.where(rungs > _MOST_RUNGS, _FINE, rungs))
    for kind in np.unique(kinds).astype(int).tolist():
        alike = np.flatnonzero(kinds == kind)
        size = 2 * _PAIRS_AT_ONCE // (kind * (kind + 1)) if kind > 0 else _SEARCHED_AT_ONCE
        for start in range(0, len(alike), size):
            rows = alike[start : start + size]
            some = v.take(rows)
            found = _search_alike(some, {name: getattr(some, name) for name in held}, kind)
            for name, column in plan.items():
                column[rows] = found[name]
    return plan


def _search_alike(v: Values, held: Plan, kind: int) -> Plan:
    if "discount" in held and "later_discount" in held:
        return best_schedule(v, held, v.discount[:, None], v.later_discount[:, None])
    if kind > 0:
        return best_schedule(v, held, *_every_pair(v, held, kind))
    first, later = any_cut.candidates(v, held)
    if kind == _ANY:
        return best_schedule(v, held, first, later)
    near = best_schedule(v, held, *_rungs_around(v, held, first, later, _NEAR))
    centre = near["discount"][:, None], near["later_discount"][:, None]
    return best_schedule(v, held, *_rungs_around(v, held, *centre, _AROUND))


def _every_pair(v: Values, held: Plan, count: int) -> tuple[Array, Array]:
    ladder = np.minimum(rung(np.arange(count * 1.0), v.discount_step[:, None]), v.max_discount[:, None])
    ladder = np.maximum(ladder, v.discount_so_far[:, None])
    if "discount" in held or "later_discount" in held:
        # The first column becomes the held discount alone, which may lie between the rungs.
        only = held["discount" if "discount" in held else "later_discount"][:, None]
        ladder = np.hstack([only, ladder])
        return _in_order(held, ladder, ladder)
    lower, upper = np.triu_indices(count, 1)
    return np.hstack([ladder, ladder[:, lower]]), np.hstack([ladder, ladder[:, upper]])


def _rungs_around(v: Values, held: Plan, first: Array, later: Array, reach: int) -> tuple[Array, Array]:
    step = v.discount_step[:, None, None]
    top = rung_below(v.max_discount[:, None, None], step)
    moves = np.arange(-reach, reach + 1.0)
    firsts, laters = (
        np.minimum(nearest_rung(np.maximum(centres[:, :, None] + by * step, 0), step), top).reshape(
            len(step), -1
        )
        for centres, by in ((first, moves.repeat(len(moves))), (later, np.tile(moves, len(moves))))
    )
    floor = v.discount_so_far[:, None]
    return _in_order(held, np.maximum(firsts, floor), np.maximum(laters, floor))


def _in_order(held: Plan, first: Array, later: Array) -> tuple[Array, Array]:
    """Pairs that keep any held discount, and in which the price never goes back up."""
    if "later_discount" in held:
        later = np.broadcast_to(held["later_discount"][:, None], later.shape)
        return np.minimum(first, later), later
    if "discount" in held:
        first = np.broadcast_to(held["discount"][:, None], first.shape)
    return first, np.maximum(first, later)


def bounds(v: Values) -> dict[str, tuple[Array | float, Array | float]]:
    return {
        "discount": (v.discount_so_far, v.max_discount),
        "later_discount": (v.discount_so_far, v.max_discount),
        "cut_time": (0, v.time_left),
    }
