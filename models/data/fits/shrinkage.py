"""Shrinkage: each product's slopes pulled toward the others', by how noisy its own are (empirical Bayes)."""

from dataclasses import replace

import numpy as np

from ...core.declarations import Array, Mask
from .regression import Regression, Slopes
from .stacks import diagonals, inner

LEAST_PRODUCTS = 3
_VAGUE = 1e12
_WIDEST_GAP, _AGREEING = 25, 4


def shrunk(own: Slopes, gaps: Array, takes_part: Mask) -> Slopes:
    """Each product's slopes given all the others'. True slopes are taken to be normal, with a mean and a spread
    that the products show. A slope that fewer than `LEAST_PRODUCTS` products know is left alone.

    `gaps` come from `gaps_between_halves`. On real sales the halves of a history disagree about twice as much as
    their variances allow, since what was not measured moves the slope. That counts as noise too.
    """
    if takes_part.sum() < LEAST_PRODUCTS:
        return own
    some, gaps = own.take(takes_part), gaps[takes_part]
    told = ~np.isnan(gaps)
    # Counting in a few products that agree keeps a short list from being widened by chance.
    total = np.where(told, np.minimum(gaps, _WIDEST_GAP), 0).sum(axis=0) + _AGREEING
    widening = np.sqrt(np.maximum(total / (told.sum(axis=0) + _AGREEING), 1))
    noise = some.covariance * widening * widening[:, None]
    priors = [_prior(some.values[has, at], diagonals(noise)[has, at]) for at, has in enumerate(some.known.T)]
    mean, spread = np.array(priors).T
    # Each product has a noise of its own on top of the spread. A slope that is not known has neither.
    gains = noise @ np.linalg.inv(noise + np.diag(spread))
    values, covariance, narrowed = own.values.copy(), own.covariance.copy(), noise - gains @ noise
    values[takes_part] += np.vecdot(gains, (mean - some.values)[:, None])
    covariance[takes_part] = (narrowed + narrowed.mT) / 2
    return replace(own, values=values, covariance=covariance)


def gaps_between_halves(fit: Regression, slopes: Slopes) -> Array:
    """Between the slopes of each half: squared, over their variances. NaN for a regressor that hardly varies in one."""
    stack, regressors, whole = fit.stack, fit.rest[:, :-1], fit.gram[:, :-1, :-1]
    is_later = stack.weights.cumsum(axis=1, dtype=np.int32) > stack.sizes[:, None] // 2
    ridge, moves, spread = np.eye(whole.shape[1]) * (1e-9 * whole + 1e-30), [], np.zeros(whole.shape[:2])
    for half in (~is_later, is_later):
        weights = (fit.weights * half)[:, None]
        centred = regressors - (np.vecdot(regressors, weights) / (weights.sum(axis=2) + 1e-300))[..., None]
        weighted = centred * weights
        inverse = np.linalg.inv(inner(weighted, centred) + ridge)
        moves.append(np.vecdot(inverse, np.vecdot(weighted, fit.residuals[:, None])[:, None]))
        spread += diagonals(inverse)
    ratio = spread / np.linalg.inv(whole + ridge).diagonal(axis1=1, axis2=2)
    gaps = (moves[0] - moves[1]) ** 2 / (ratio * diagonals(slopes.covariance) + 1e-30)
    return np.where(stack.varies & (ratio < 100), gaps, np.nan)


def _prior(values: Array, variances: Array) -> tuple[float, float]:
    """The mean and variance of one more product's true slope.

    They are averaged over every spread that the products allow, since a few products that happen to agree
    do not show that there is none.
    """
    if len(values) < LEAST_PRODUCTS:
        return 0, _VAGUE * float(variances.max(initial=1))
    widest = np.ptp(values) + np.sqrt(np.median(variances)) + 1e-9
    spreads = np.geomspace(1e-3 * np.sqrt(np.median(variances)) + 1e-9, widest, 200)[:, None] ** 2
    weights = 1 / (variances + spreads)
    precision = weights.sum(axis=1)
    means = weights @ values / precision
    misfit = (weights * (values - means[:, None]) ** 2 - np.log(weights)).sum(axis=1) + np.log(precision)
    chances = np.exp((misfit.min() - misfit) / 2) * np.sqrt(spreads[:, 0])
    chances /= chances.sum()
    return float(chances @ means), float(chances @ (spreads[:, 0] + 1 / precision))
