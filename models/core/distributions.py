"""The distributions of demand. A continuous one is scaled to a mean of 1, and `spread` is its standard deviation.

Demand in whole units is Poisson, or negative binomial where the rate itself varies. Both have the variance
mean + excess·mean². `excess` is the squared relative spread of the rate, which is gamma distributed, and is 0 for the Poisson.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy  # scipy.special loads on first use, which keeps start-up quick

from .declarations import Array

CERTAIN_BELOW = 1e-12
"""A spread smaller than this is lost in rounding, and the market counts as certain."""

_HALF_WIDTH = 3**0.5


class Distribution(NamedTuple):
    """`quantile(share, spread)`, and `split(level, spread)`: P(N > level) and E[N; N ≤ level]."""

    label: str
    quantile: Callable[[Array, Array], Array]
    split: Callable[[Array, Array], tuple[Array, Array]]


def _exponential_split(level: Array, spread: Array) -> tuple[Array, Array]:
    return np.exp(-level), scipy.special.gammainc(2, level)


def _normal_split(level: Array, spread: Array) -> tuple[Array, Array]:
    z = (level - 1) / spread
    return scipy.special.ndtr(-z), scipy.special.ndtr(z) - spread * np.exp(-z * z / 2) / (2 * np.pi) ** 0.5


def _lognormal_quantile(share: Array, spread: Array) -> Array:
    sigma = np.sqrt(np.log1p(spread**2))
    return np.exp(sigma * (scipy.special.ndtri(share) - sigma / 2))


def _lognormal_split(level: Array, spread: Array) -> tuple[Array, Array]:
    sigma = np.sqrt(np.log1p(spread**2))
    z = np.log(level) / sigma + sigma / 2
    return scipy.special.ndtr(-z), scipy.special.ndtr(z - sigma)


def _gamma_quantile(share: Array, spread: Array) -> Array:
    return scipy.special.gammaincinv(spread**-2, share) * spread**2


def _gamma_split(level: Array, spread: Array) -> tuple[Array, Array]:
    shape = spread**-2
    return scipy.special.gammaincc(shape, shape * level), scipy.special.gammainc(shape + 1, shape * level)


def _uniform_quantile(share: Array, spread: Array) -> Array:
    return 1 + _HALF_WIDTH * spread * (2 * share - 1)


def _uniform_split(level: Array, spread: Array) -> tuple[Array, Array]:
    below = np.clip(0.5 + (level - 1) / (2 * _HALF_WIDTH * spread), 0, 1)
    return 1 - below, below * _uniform_quantile(below / 2, spread)


DISTRIBUTIONS = {
    "gamma": Distribution("Gamma", _gamma_quantile, _gamma_split),
    "normal": Distribution(
        "Normal", lambda share, spread: 1 + spread * scipy.special.ndtri(share), _normal_split
    ),
    "lognormal": Distribution("Lognormal", _lognormal_quantile, _lognormal_split),
    "uniform": Distribution("Uniform", _uniform_quantile, _uniform_split),
    "exponential": Distribution("Exponential", lambda share, spread: -np.log1p(-share), _exponential_split),
}


def quantile(distribution: str, share: Array, spread: Array) -> Array:
    certain = spread < CERTAIN_BELOW
    return np.where(certain, 1, DISTRIBUTIONS[distribution].quantile(share, spread + certain))


def split(distribution: str, level: Array, spread: Array) -> tuple[Array, Array]:
    """The chance that the market is above `level`, and the part of its mean that lies below."""
    certain = spread < CERTAIN_BELOW
    above, mean_below = DISTRIBUTIONS[distribution].split(level, spread + certain)
    short = level < 1 - CERTAIN_BELOW
    return np.where(certain, short, above), np.where(certain, ~short, mean_below)


def share_above(distribution: str, level: Array, spread: float) -> Array:
    """The chance that a market which is not certain is above `level`.

    >>> float(share_above("normal", 1.0, 0.3))
    0.5
    """
    return DISTRIBUTIONS[distribution].split(level, np.asarray(spread))[0]


COUNT_DISTRIBUTIONS = {
    "poisson": "Poisson (slow seller)",
    "negative_binomial": "Negative binomial (slow, erratic)",
}

_POISSON_BELOW = 1e-14
_MOST_HALVINGS = 200
_ROUNDING = 1e-12


def excess_variance(mean: Array, sd: Array) -> Array:
    """The `excess` that gives this spread. No count of this kind is steadier than the Poisson.

    >>> float(excess_variance(2.0, 2.0))
    0.5
    """
    return np.maximum((sd / mean) ** 2 - 1 / mean, 0)


def chance_above(count: Array, mean: Array, excess: Array) -> Array:
    """P(X > count), for a whole `count` of at least −1.

    >>> round(float(chance_above(0, 1.0, 0.0)), 4)
    0.6321
    """
    mixed = np.asarray(excess > _POISSON_BELOW)
    above = 0.0 if mixed.all() else scipy.special.gammainc(count + 1, mean)
    if mixed.any():
        shape, odds = 1 / np.where(mixed, excess, 1), mean * excess
        # Of a chance and its complement, only the smaller keeps its digits.
        flip = odds > 1
        first, second = np.where(flip, shape, count + 1), np.where(flip, count + 1, shape)
        tail = scipy.special.betainc(first, second, np.where(flip, 1, odds) / (1 + odds))
        above = np.where(mixed, np.where(flip, 1 - tail, tail), above)
    return np.where(count < 0, 1.0, above)


def count_sales(order: Array, mean: Array, excess: Array) -> tuple[Array, Array]:
    """E[min(X, order)] and P(X > order), in units."""
    whole = np.floor(order)
    short = chance_above(whole, mean, excess)
    # x·P(X = x) is the mean times the chance of x − 1 under the same distribution with a shape one higher.
    below = 1 - chance_above(whole - 1, mean * (1 + excess), excess / (1 + excess))
    return mean * below + order * short, short


def count_quantile(share: Array, mean: Array, excess: Array) -> Array:
    """The least count that meets all demand with a chance of at least `share`.

    >>> int(count_quantile(0.9, 2.0, 0.0))
    4
    """
    # Cantelli's inequality brackets the quantile of any distribution.
    sd, odds = np.sqrt(mean) * np.sqrt(1 + excess * mean), np.sqrt(share / (1 - share))
    high = np.where(share > 0, np.ceil(mean + sd * odds), 0)
    low = np.where(share > 0, np.maximum(np.floor(mean - sd / odds), 0), 0) - 1
    # The Cornish-Fisher expansion is seldom off by more than one, so it and its neighbours are tried first.
    z = scipy.special.ndtri(np.clip(share, 1e-300, 1 - 1e-16))
    guess = np.ceil(mean + sd * z + (z**2 - 1) * (1 + 2 * excess * mean) / 6 - 0.5)
    share, mean, excess, low, high, guess = map(
        np.array, np.broadcast_arrays(share, mean, excess, low, high, guess)
    )
    for step in range(_MOST_HALVINGS):
        middle = np.clip(guess, low + 1, high - 1) if step < 3 else np.floor((low + high) / 2)
        middle = np.where((middle > low) & (middle < high), middle, np.floor((low + high) / 2))
        going = (middle > low) & (middle < high)
        if not going.any():
            break
        enough = np.zeros_like(going)
        enough[going] = chance_above(middle[going], mean[going], excess[going]) <= 1 - share[going]
        low, high = np.where(going & ~enough, middle, low), np.where(going & enough, middle, high)
    return high


def stock_level(mean: Array, variance: Array, service_level: Array) -> Array:
    """The whole units that meet a span's demand with a chance of `service_level`: the one rule for reordering.

    Demand is negative binomial where its variance is above its mean, and normal otherwise. A variance of NaN is
    unknown, and then it is Poisson.

    >>> stock_level(np.array([2.0, 100, 2]), np.array([18, 25, np.nan]), np.array(0.95)).tolist()
    [10.0, 109.0, 5.0]
    """
    mean, variance, service_level = np.broadcast_arrays(mean, variance, service_level)
    normal = mean + scipy.special.ndtri(service_level) * np.sqrt(variance)
    level = np.where(mean == 0, 0, np.ceil(normal - _ROUNDING * np.minimum(normal, 1e6)))
    if (counted := ~(variance <= mean * (1 + _ROUNDING)) & (mean > 0)).any():
        mean, variance = mean[counted], variance[counted]
        level[counted] = count_quantile(
            service_level[counted], mean, np.fmax((variance / mean - 1) / mean, 0)
        )
    return level
