"""Which of the models' distributions of demand suits a history."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.declarations import Array, Mask
from ...core.distributions import (
    COUNT_DISTRIBUTIONS,
    DISTRIBUTIONS,
    chance_above,
    excess_variance,
    share_above,
)
from .stacks import Places, Stack, totals

LOW_COUNT = 10
"""Whole sales with a lower mean than this are counted. Above it, a continuous distribution does as well."""


def is_low_count(stack: Stack, mean: Array) -> Mask:
    return (mean < LOW_COUNT) & stack.are_whole


def count_distributions(where: Mask, mean: Array, sd: Array, periods: Places) -> NDArray[Any]:
    """The Poisson, unless the variance exceeds the mean by more than chance. None outside `where`, and for sales
    so steady that either would overstate their spread."""
    is_dispersed = sd**2 > mean * (1 + 1.645 * np.sqrt(2 / periods))
    distributions = np.where(is_dispersed, "negative_binomial", "poisson").astype(object)
    distributions[~where | ((mean >= 2) & (sd**2 < mean / 2))] = None
    return distributions


def distribution_name(distribution: str) -> str:
    """As in a sentence."""
    return {"poisson": "Poisson"}.get(distribution, distribution.replace("_", " "))


def chance_below(distribution: str, units: Array, mean: float, sd: float) -> Array:
    """The chance that demand is at most `units`, as a model will have it."""
    if distribution not in COUNT_DISTRIBUTIONS:
        return 1 - share_above(distribution, units / mean, sd / mean)
    excess = excess_variance(np.array(mean), np.array(sd)) * (distribution != "poisson")
    return 1 - chance_above(np.floor(units), np.array(mean), excess)


def count_gaps(stack: Stack, mean: Array, sd: Array, distributions: NDArray[Any]) -> Array:
    """The largest gap between each product's chances of at most so many units, as counted and as observed."""
    units = np.minimum(stack.units, 5 * LOW_COUNT).astype(np.intp)
    observed = totals(units, stack.weights, units.max() + 1).cumsum(axis=1)[:, :-1] / stack.sizes[:, None]
    excess = excess_variance(mean, sd) * (distributions != "poisson")
    above = chance_above(np.arange(observed.shape[1], dtype=float), mean[:, None], excess[:, None])
    # Beyond a product's own largest sale, the gap would depend on the others in its stack.
    return np.abs(1 - above - observed).max(axis=1, where=observed < 1, initial=0)


def _distinct(ordered: NDArray[Any]) -> NDArray[Any]:
    return np.concatenate([ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]])


@lru_cache(maxsize=1024)
def _cuts(rows: int) -> Places:
    """The ranks that part so many rows into bins."""
    return (np.linspace(0, 1, round(2 * rows**0.4) + 1)[1:-1] * (rows - 1)).astype(np.intp)


def choose_distribution(demand: Array, mean: float, sd: float, known: str | None) -> tuple[str, float]:
    """The best continuous distribution unless one is `known`, and its largest gap.

    The best has the highest likelihood of counts in bins. Unlike a density, that copes with zeros and whole units.
    """
    ordered, rows = np.sort(demand), len(demand)
    seen = _distinct(ordered)
    below = _distinct(np.minimum(seen.searchsorted(ordered[_cuts(rows)]), len(seen) - 2))
    edges = (seen[below] + seen[below + 1]) / 2
    counts = np.bincount(np.searchsorted(edges, demand), minlength=len(edges) + 1)
    distributions = [known] if known else list(DISTRIBUTIONS)
    shares = np.zeros((len(distributions), len(edges) + 2))
    shares[:, 1:-1] = [chance_below(distribution, edges, mean, sd) for distribution in distributions]
    shares[:, -1] = 1
    scores = np.log(np.maximum(shares[:, 1:] - shares[:, :-1], 1e-12)) @ counts
    # Schwarz's reward for one parameter fewer.
    scores = scores + math.log(rows) / 2 * (np.array(distributions) == "exponential")
    first = int(scores.argmax())
    gap = float(np.abs(shares[first, 1:-1] - counts.cumsum()[:-1] / rows).max())
    return distributions[first], gap
