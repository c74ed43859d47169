"""Average stock when each delivery is gamma distributed and spoils while it sells.

With Z the delivery over its mean, w its variance and u = θ·b·Q/R, the average stock is χ times the mean
delivery, where

    χ(u, w) = 1/J − 1/u,    J = E[ln(1 + u·Z)] = ∫ (1 − (1 + u·w·s)^(−1/w))·exp(−s)/s ds  over s > 0.

The trapezoid rule in τ, with s = s₀·exp(τ − exp(−τ)), converges exponentially. s₀ lies below both bends of
the integrand, so the number of nodes grows only with ln u.
"""

import math
from functools import cache

import numpy as np

from ...core.values import Array

EXACT = 0.35
"""The step of the rule that is good to nine digits."""

_FIRST_NODE = -3.0
_LAST_S = 28.0
_SERIES_BELOW = 1e-4
_LARGEST = 1e290
_AT_ONCE = 12_000


def stock_share(u: Array, w: Array, step: float = EXACT) -> Array:
    """χ, for arrays of one shape."""
    reach = u * (1 + w)
    far = (reach >= _SERIES_BELOW) & (reach < _LARGEST)
    if far.all():
        return _in_blocks(u.ravel(), w.ravel(), reach.ravel(), step).reshape(u.shape)
    rest = (1 + w) * (0.5 - u * (1 + 2 * w) * (1 / 3 - u * (0.25 + 0.75 * w)))
    share = np.where(reach < _SERIES_BELOW, rest / (1 - u * rest), np.nan)
    if far.any():
        share[far] = _in_blocks(u[far], w[far], reach[far], step)
    return share


@cache
def _rule(step: float) -> tuple[Array, Array]:
    tau = np.arange(_FIRST_NODE, np.log(_LAST_S * _LARGEST) + 2, step)
    return np.exp(tau - np.exp(-tau)), step * (1 + np.exp(-tau))


def _in_blocks(u: Array, w: Array, reach: Array, step: float) -> Array:
    """Points that need as many nodes go together, so that one extreme row does not slow the rest."""
    w, reach = w + 1e-20, reach + 1
    most = _nodes_for(reach.max(initial=1), step)
    if most * len(u) <= _AT_ONCE:
        return _integral(u, w, reach, step, most)
    share, order, done = np.empty_like(u), np.argsort(-reach), 0
    while done < len(u):
        most = _nodes_for(reach[order[done]], step)
        block = order[done : done + _AT_ONCE // most]
        share[block] = _integral(u[block], w[block], reach[block], step, most)
        done += len(block)
    return share


def _nodes_for(reach: float, step: float) -> int:
    return int((math.log(_LAST_S * reach) - _FIRST_NODE) / step) + 1


def _integral(u: Array, w: Array, reach: Array, step: float, count: int) -> Array:
    nodes, weights = _rule(step)
    # Nearly all the time of a large batch goes here, so the tables are reused in place.
    s = nodes[:count, None] / reach
    np.minimum(s, 2 * _LAST_S, out=s)
    fading, term = np.exp(-s), s * (u * w)
    np.log1p(term, out=term)
    term *= -1 / w
    np.expm1(term, out=term)
    term *= fading
    fading *= s
    # The numerator is the rule's own value for ∫exp(−s) ds = 1, so its error cancels where u is small.
    return -(weights[:count] @ fading) / (weights[:count] @ term) - 1 / u
