"""Average stock when each delivery is gamma distributed and spoils while it sells.

With Z the delivery over its mean, w its variance and u = θ·b·Q/R, the average stock is χ times the mean
delivery, where

    χ(u, w) = 1/J − 1/u,    J = E[ln(1 + u·Z)] = ∫ (1 − (1 + u·w·s)^(−1/w))·exp(−s)/s ds  over s > 0.

The trapezoid rule in τ, with s = s₀·exp(τ − exp(−τ)), converges exponentially. s₀ lies below both bends of
the integrand, so the number of nodes grows only with ln u.
"""

from functools import cache

import numpy as np

from ...core.values import Array

EXACT = 0.3
"""The step of the rule that is good to about eleven digits."""

_FIRST_NODE = -3.1
_LAST_S = 32.0
_SERIES_BELOW = 1e-4
_LARGEST = 1e290
_AT_ONCE = 16_000


def stock_share(u: Array, w: Array, step: float = EXACT) -> Array:
    """χ, for arrays of one shape."""
    reach = u * (1 + w)
    rest = (1 + w) * (0.5 - u * (1 + 2 * w) * (1 / 3 - u * (0.25 + 0.75 * w)))
    share = np.where(reach < _SERIES_BELOW, rest / (1 - u * rest), np.nan)
    far = (reach >= _SERIES_BELOW) & (reach < _LARGEST)
    if far.any():
        share[far] = _in_blocks(u[far], np.maximum(w[far], 1e-20), 1 + reach[far], step)
    return share


@cache
def _rule(step: float) -> tuple[Array, Array]:
    tau = np.arange(_FIRST_NODE, np.log(_LAST_S * _LARGEST) + 2, step)
    return np.exp(tau - np.exp(-tau)), step * (1 + np.exp(-tau))


def _in_blocks(u: Array, w: Array, reach: Array, step: float) -> Array:
    """Points that need as many nodes go together, so that one extreme row does not slow the rest."""
    counts = ((np.log(_LAST_S * reach) - _FIRST_NODE) / step + 2).astype(np.int16)
    most = int(counts.max())
    if most * len(u) <= _AT_ONCE:
        return _integral(u, w, reach, step, most)
    share, order, done = np.empty_like(u), np.argsort(-counts, kind="stable"), 0
    while done < len(u):
        most = int(counts[order[done]])
        block = order[done : done + _AT_ONCE // most]
        share[block] = _integral(u[block], w[block], reach[block], step, most)
        done += len(block)
    return share


def _integral(u: Array, w: Array, reach: Array, step: float, count: int) -> Array:
    nodes, weights = _rule(step)
    s = np.minimum(nodes[:count, None] / reach, 2 * _LAST_S)
    fading = np.exp(-s)
    mean_log = -(weights[:count] @ (fading * np.expm1(np.log1p(s * (u * w)) / -w)))
    # The rule's own value for ∫exp(−s) ds = 1, so that its error cancels where u is small.
    return (weights[:count] @ (fading * s)) / mean_log - 1 / u
