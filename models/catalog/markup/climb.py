"""Newton's method for many smooth functions of two variables at once, each within its own box.

A step that loses height is taken back and retried shorter. Each row stops by its own test, so its answer
does not depend on the other rows.
"""

from collections.abc import Callable

import numpy as np

from ...core.values import Array, Values

Surface = Callable[[Values, Array, Array], Array]

_MOST_STEPS = 60
_SETTLED = 2e-3
_ACROSS = np.array([0.0, -1, 1, 0, 0, 1])[:, None]
_ALONG = np.array([0.0, 0, 0, -1, 1, 1])[:, None]


def climb(surface: Surface, v: Values, x: Array, y: Array) -> Array:
    """The x, y and height of the peak above each start.

    `v` holds the box (`x_low`, `x_high`, `y_low`, `y_high`) and `scale`, a distance over which the
    surface bends. The surface must be smooth a little beyond the box.
    """
    peaks = np.empty((3, len(x)))
    live, reach = np.arange(len(x)), np.ones_like(x)
    base = None
    for _ in range(_MOST_STEPS):
        probe = 3e-4 * v.scale
        tried = np.concatenate([[x, y], surface(v, x + probe * _ACROSS, y + probe * _ALONG)])
        if base is None:
            base = tried
        else:
            gained = tried[2] >= base[2]
            moved = np.maximum(np.abs(x - base[0]), np.abs(y - base[1]))
            reach = np.where(gained, np.maximum(reach, 2 * moved), moved / 4)
            base = np.where(gained, tried, base)
        x, y, height = _step(v, base, probe, reach)
        # So short a step lands on the peak to the square of its length, and needs no check.
        going = (
            np.maximum(np.abs(x - base[0]), np.abs(y - base[1])) > _SETTLED * v.scale * (reach >= 1) + 1e-9
        )
        peaks[:, live] = np.where(going | ~np.isfinite(height), base[:3], [x, y, height])
        if not going.any():
            break
        if not going.all():
            live, x, y, reach, base = live[going], x[going], y[going], reach[going], base[:, going]
            v = v.take(going)
    return peaks


def _step(v: Values, base: Array, probe: Array, reach: Array) -> tuple[Array, Array, Array]:
    """The top of the local quadratic within reach: x first, with y following it where y is free."""
    x, y, centre, left, right, below, above, corner = base
    slope_x, slope_y = (right - left) / 2, (above - below) / 2
    bend_x, bend_y = 2 * centre - left - right, 2 * centre - below - above
    twist = corner - right - above + centre
    aim = y + probe * slope_y / bend_y
    follow = np.where((bend_y > 0) & (aim > v.y_low) & (aim < v.y_high), twist / bend_y, 0)
    to_x = _moved(x, probe * (slope_x + follow * slope_y), bend_x - follow * twist, reach, v.x_low, v.x_high)
    dx = (to_x - x) / probe
    to_y = _moved(y, probe * (slope_y + twist * dx), bend_y, reach, v.y_low, v.y_high)
    dy = (to_y - y) / probe
    return (
        to_x,
        to_y,
        centre + dx * (slope_x - bend_x * dx / 2 + twist * dy) + dy * (slope_y - bend_y * dy / 2),
    )


def _moved(x: Array, slope: Array, bend: Array, reach: Array, low: Array, high: Array) -> Array:
    step = slope / np.maximum(bend, np.abs(slope) / reach)
    return np.minimum(np.maximum(np.where(np.isfinite(step), x + step, x), low), high)
