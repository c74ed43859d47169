"""Small numerical tools: ratios that stay accurate near 0, the Gauss–Legendre rule, and rounding to steps."""

from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from .declarations import Array, Mask

_SERIES_BELOW = 1e-3


def log1p_ratio(x: Array) -> Array:
    """ln(1 + x)/x, which is 1 at 0."""
    return np.divide(np.log1p(x), x, out=np.ones_like(x), where=x != 0)


def expm1_ratio(x: Array) -> Array:
    """(exp(x) − 1)/x, which is 1 at 0.

    `scipy.special.exprel` is the same, but importing it takes as long as importing all of the models,
    and Home and most commands need nothing else from that module.
    """
    return np.divide(np.expm1(x), x, out=np.ones_like(x), where=x != 0)


def log1p_rest(x: Array) -> Array:
    """(x − ln(1 + x))/x², which is 1/2 at 0."""
    series = 1 / 2 - x * (1 / 3 - x * (1 / 4 - x * (1 / 5 - x / 6)))
    return np.divide(x - np.log1p(x), x * x, out=series, where=np.abs(x) >= _SERIES_BELOW)


def expm1_rest(x: Array) -> Array:
    """(exp(x) − 1 − x)/x², which is 1/2 at 0."""
    series = 1 / 2 + x * (1 / 6 + x * (1 / 24 + x / 120))
    return np.divide(np.expm1(x) - x, x * x, out=series, where=np.abs(x) >= _SERIES_BELOW)


@cache
def gauss_rule(count: int) -> tuple[Array, Array, Array]:
    """Nodes, weights, and a matrix whose row i holds the weights of the integral from 0 to node i."""
    x, weights = legendre.leggauss(count)
    interpolants = np.linalg.inv(legendre.legvander(x, count - 1))
    running = legendre.legvander(x, count) @ legendre.legint(interpolants, lbnd=-1)
    return (x + 1) / 2, weights / 2, running / 2


_SLACK = 1e-9
"""The part of a step that is put down to rounding: 0.7 / 0.1 is just under 7."""


def step_multiple(count: Array, step: Array) -> Array:
    """`count` steps, written as a user would: three steps of 0.1 are 0.3 and not 0.30000000000000004."""
    return np.where(step < 1, count / (1 / step), count * step)


def floor_to_step(x: Array, step: Array) -> Array:
    """The highest multiple of `step` that is not above `x`."""
    return np.where(_is_felt(x, step), np.fmin(step_multiple(np.floor(x / step + _SLACK), step), x), x)


def ceil_to_step(x: Array, step: Array) -> Array:
    """The lowest multiple of `step` that is not below `x`."""
    return np.where(_is_felt(x, step), np.fmax(step_multiple(np.ceil(x / step - _SLACK), step), x), x)


def round_to_step(x: Array, step: Array) -> Array:
    return np.where(_is_felt(x, step), step_multiple(np.round(x / step), step), x)


def is_off_step(x: Array, step: Array) -> Mask:
    return np.abs(round_to_step(x, step) - x) > 2 * _SLACK * np.maximum(step, x)


def _is_felt(x: Array, step: Array) -> Mask:
    return step > np.maximum(1e-15 * x, 1e-300)


def plain(x: Any) -> Any:
    """A Python scalar in place of one of NumPy's."""
    return x.item() if isinstance(x, np.generic | np.ndarray) and not x.ndim else x
