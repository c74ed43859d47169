"""Global maxima: of many functions of one real or whole variable at once, and of any function in a box.

In one variable, every peak on a grid is climbed, by Newton steps inside a shrinking bracket, and the highest wins.
The grid must be fine enough to tell peaks apart, and must hold the ends and any corner of the
function, where a best point can sit exactly. Each row stops by its own test, so its answer does not
depend on the other rows.
"""

from collections.abc import Callable

import numpy as np

from .declarations import Array, Values

Objective = Callable[[Values, Array], Array]
"""From columns of parameters and a table of points to its values. NaN means "not allowed"."""

_ROUNDING = 1e-14
_HIDDEN = 1e-9
_PROBE = 1e-4
_MOST_STEPS = 60
_SIDES = np.array([-1.0, 0.0, 1.0])


def spaced(low: Array, high: Array, count: int, *corners: Array) -> Array:
    """A sorted grid for each row: `count` even steps, and any corners, moved into the range."""
    grid = low[:, None] + (high - low)[:, None] * (np.arange(count) / (count - 1))
    grid[:, -1] = high
    if not corners:
        return grid
    inside = [np.fmax(np.fmin(corner, high), low)[:, None] for corner in corners]
    return np.sort(np.concatenate([grid, *inside], axis=1), axis=1)


def local_peaks(objective: Objective, v: Values, grid: Array) -> tuple[np.ndarray, Array, Array]:
    """The row, the point and the value of every peak, at least one a row."""
    heights = _heights(objective, v.take(np.s_[:, None]), grid)
    rows, at, following = _peaks(grid, heights)
    bracket = grid[rows, np.maximum(at - 1, 0)], grid[rows, following]
    return rows, *_climb(objective, v.take(rows[:, None]), grid[rows, at], heights[rows, at], *bracket)


def maximise(objective: Objective, v: Values, grid: Array) -> tuple[Array, Array]:
    """Each row's best point and its value. Of equal points the lowest wins."""
    rows, x, height = local_peaks(objective, v, grid)
    if len(rows) == len(grid):
        return x, height
    starts = np.searchsorted(rows, np.arange(len(grid)))
    highest = np.maximum.reduceat(height, starts)[rows]
    beaten = height < highest - _ROUNDING * np.abs(highest)
    winners = np.minimum.reduceat(np.arange(len(rows)) + beaten * len(rows), starts)
    return x[winners], height[winners]


def _heights(objective: Objective, v: Values, points: Array) -> Array:
    return np.fmax(objective(v, points), -np.inf)


def _peaks(grid: Array, heights: Array) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Rows and columns of the local peaks, at least one a row, and the next distinct column."""
    last = grid.shape[1] - 1
    distinct = np.ones(grid.shape, dtype=bool)
    distinct[:, 1:] = grid[:, 1:] - grid[:, :-1] > 1e-11 * (np.abs(grid[:, 1:]) + np.abs(grid[:, :-1]))
    following = np.full(grid.shape, last)
    later = np.where(distinct[:, :0:-1], np.arange(last, 0, -1), last)
    following[:, :-1] = np.minimum.accumulate(later, axis=1)[:, ::-1]
    noise = _ROUNDING * np.abs(heights)
    peak = distinct & (heights + noise >= np.take_along_axis(heights, following, axis=1))
    peak[:, 1:] &= (heights - noise)[:, 1:] > heights[:, :-1]
    peak[:, 0] |= ~peak.any(axis=1)
    # On a steep enough wall, the top can hide among points that are too close to tell apart.
    top = heights.max(axis=1)
    if (hidden := top - _HIDDEN * np.abs(top) > np.where(peak, heights, -np.inf).max(axis=1)).any():
        peak[hidden, heights[hidden].argmax(axis=1)] = True
    rows, at = peak.nonzero()
    return rows, at, following[rows, at]


def _climb(
    objective: Objective, v: Values, start: Array, start_height: Array, floor: Array, ceiling: Array
) -> tuple[Array, Array]:
    best, best_height = start.copy(), start_height.copy()
    polished = start.copy()
    probe = _PROBE * (ceiling - floor)
    live, x, low, high, live_v = np.arange(len(start)), start, floor, ceiling, v
    for step in range(_MOST_STEPS):
        reach = probe[live]
        points = x[:, None] + reach[:, None] * _SIDES
        points = np.minimum(np.maximum(points, floor[live, None]), ceiling[live, None])
        left, centre, right = _heights(objective, live_v, points).T
        record = best_height[live]
        # A point below the best so far has overshot, whatever its slope says.
        overshot = centre < record - _ROUNDING * np.abs(record)
        level = centre + np.abs(centre) * 4e-16
        rising = np.where(overshot, x < best[live], (right > level) & (right > left))
        falling = ~rising & (overshot | (left > level))
        low, high = np.where(rising, x, low), np.where(falling, x, high)
        bend = left - 2 * centre + right
        vertex = x - reach * (right - left) / (2 * bend)
        usable = (bend < 0) & (vertex > low) & (vertex < high)
        usable &= (points[:, 0] < x) & (x < points[:, 2])
        kept = live[~overshot]
        best[kept], best_height[kept] = x[~overshot], centre[~overshot]
        polished[kept] = np.where(usable, vertex, x)[~overshot]
        going = (rising | falling) & (high - low > reach * _PROBE)
        if not going.any():
            break
        # Newton crawls down a steep wall, so late steps take turns with halving.
        x = np.where(usable & (step < 5 or step % 2 == 0), vertex, (low + high) / 2)
        if not going.all():
            live, x, low, high = live[going], x[going], low[going], high[going]
            live_v = live_v.take(going)
    height = _heights(objective, v, polished[:, None])[:, 0]
    margin = _ROUNDING * np.abs(best_height)
    # A grid point may be an exact corner, so only a real gain moves the answer off it.
    gains = height > best_height + np.where(best == start, margin, -margin)
    return np.where(gains, polished, best), np.where(gains, height, best_height)


def first_best(heights: Array) -> tuple[np.ndarray, np.ndarray]:
    """An index of each row's highest candidate: the first, where several differ only by rounding."""
    highest = np.fmax.reduce(heights, axis=1, keepdims=True)
    tied = heights >= np.fmin(highest - 10 * _ROUNDING * np.abs(highest), highest)
    return np.arange(len(heights)), tied.argmax(axis=1)


_VAST = 1e6


def search_globally(f: Callable[[Array], Array], low: Array, high: Array) -> Array:
    """The highest point of `f` that SciPy's differential evolution finds in a box, or NaN if it finds none.

    `f` takes a column for each point, and gives NaN where a point is not allowed. The seed is fixed.
    """
    from scipy.optimize import differential_evolution

    def point(shares: Array) -> Array:
        # The box is a little wider than the bounds, so that a best point on a bound is met exactly.
        shares, width = shares.reshape(len(low), -1).clip(0, 1), (high - low)[:, None]
        # A vast range, as of a decision with no limit, is searched by ratio. No even step would land near the peak.
        return low[:, None] + np.where(width > _VAST, (1 + width) ** shares - 1, width * shares)

    found = differential_evolution(
        lambda shares: np.nan_to_num(-f(point(shares)), nan=1e150, posinf=1e150, neginf=1e150),
        [(-0.02, 1.02)] * len(low),
        popsize=30, tol=1e-12, maxiter=300, init="sobol", polish=False, vectorized=True, updating="deferred", rng=0,
    )  # fmt: skip
    return point(found.x)[:, 0] if found.fun < 1e150 else np.full(len(low), np.nan)


_EVEN = np.linspace(0, 1, 25)
_CLOSER = np.linspace(0, 1, 17)
_KEPT = 3
_MOST_LOOKS = 40

Heights = Callable[[np.ndarray, Array], Array]
"""From row numbers, and a whole number for each, to the heights there."""


def whole_peaks(height: Heights, low: Array, high: Array, also: Array | None = None) -> tuple[Array, Array]:
    """A table of each row's three highest peaks from `low` to `high`, and their heights. NaN pads it.

    A range of up to 25 numbers is tried in full. A wider one is sampled evenly, by ratio and at the numbers in `also`,
    and each peak is narrowed eightfold at every further look.
    """
    width = (high - low)[:, None]
    points = low[:, None] + np.minimum(np.c_[width * _EVEN, (1 + width) ** _EVEN - 1].round(), width)
    points = np.sort(points if also is None else np.c_[points, also], axis=1)
    points, heights = _tried(height, np.arange(len(low)), points)
    edged = np.pad(heights, ((0, 0), (1, 1)), constant_values=-np.inf)
    tops = np.where((heights > edged[:, :-2]) & (heights >= edged[:, 2:]), heights, -np.inf)
    columns = np.argsort(-tops, axis=1, kind="stable")[:, :_KEPT]
    rows, place = np.isfinite(np.take_along_axis(tops, columns, axis=1)).nonzero()
    points, heights, at = points[rows], heights[rows], columns[rows, place]
    found = np.full((2, len(low), _KEPT), np.nan)
    for _ in range(_MOST_LOOKS):
        each = np.arange(len(rows))
        best = points[each, at]
        found[:, rows, place] = best, heights[each, at]
        left = points[each, np.maximum(at - 1, 0)]
        right = np.fmax(points[each, np.minimum(at + 1, points.shape[1] - 1)], best)
        going = np.maximum(best - left, right - best) > np.maximum(1, 1e-9 * best)
        if not going.any():
            break
        rows, place, left, right = rows[going], place[going], left[going, None], right[going, None]
        closer = np.sort(np.c_[(left + (right - left) * _CLOSER).round(), best[going]], axis=1)
        points, heights = _tried(height, rows, closer)
        at = heights.argmax(axis=1)
    return found[0], found[1]


def _tried(height: Heights, rows: np.ndarray, points: Array) -> tuple[Array, Array]:
    """Each row's distinct points in order, padded with NaN, and their heights."""
    points[:, 1:][points[:, 1:] == points[:, :-1]] = np.nan
    points = np.sort(points, axis=1)
    at = np.isfinite(points).nonzero()
    heights = np.full(points.shape, -np.inf)
    heights[at] = np.fmax(height(rows[at[0]], points[at]), -np.inf)
    return points, heights
