"""Ratios that stay accurate as x goes to 0, so that no formula divides by a rate that may be 0."""

import numpy as np

from .values import Array

_SERIES_BELOW = 1e-3


def log1p_ratio(x: Array) -> Array:
    """ln(1 + x)/x, which is 1 at 0."""
    return np.divide(np.log1p(x), x, out=np.ones_like(x), where=x != 0)


def expm1_ratio(x: Array) -> Array:
    """(exp(x) − 1)/x, which is 1 at 0."""
    return np.divide(np.expm1(x), x, out=np.ones_like(x), where=x != 0)


def log1p_rest(x: Array) -> Array:
    """(x − ln(1 + x))/x², which is 1/2 at 0."""
    series = 1 / 2 - x * (1 / 3 - x * (1 / 4 - x * (1 / 5 - x / 6)))
    return np.divide(x - np.log1p(x), x * x, out=series, where=np.abs(x) >= _SERIES_BELOW)


def expm1_rest(x: Array) -> Array:
    """(exp(x) − 1 − x)/x², which is 1/2 at 0."""
    series = 1 / 2 + x * (1 / 6 + x * (1 / 24 + x / 120))
    return np.divide(np.expm1(x) - x, x * x, out=series, where=np.abs(x) >= _SERIES_BELOW)
