"""Demand in periods that sold out, where it was at least what was sold: a censored likelihood, and imputation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy

from ...core.declarations import Array, Mask
from ...core.distributions import COUNT_DISTRIBUTIONS, chance_above, count_quantile, quantile, share_above
from ...core.progress import report_progress
from .regression import terms_of
from .seasonality import Calendars
from .stacks import Stack

_LEAST_UNSOLD = 5
_NUDGE = 1e-4
_GOLDEN = (math.sqrt(5) - 1) / 2


def can_impute(stack: Stack) -> Mask:
    """Whether some periods sold out, and enough others show what demand looks like."""
    if stack.sold_out is None:
        return np.zeros(len(stack), dtype=bool)
    seen = stack.used & ~stack.sold_out
    varies = stack.units.max(axis=1, where=seen, initial=0) > stack.units.min(
        axis=1, where=seen, initial=np.inf
    )
    return stack.sold_out.any(axis=1) & (seen.sum(axis=1) >= _LEAST_UNSOLD) & varies


def impute_demand(
    stack: Stack, calendars: Calendars, distributions: Sequence[Sequence[str]]
) -> tuple[Array, list[str], Array]:
    """Each product's demand in every period, under the best of its `distributions`, that distribution, and how many times
    less sure its mean and its spread are for being imputed."""
    assert stack.sold_out is not None
    columns = np.concatenate([terms_of(stack, calendars), stack.centred_regressors], axis=1)
    demand, chosen, inflation = stack.units.copy(), [], np.ones((len(stack), 2))
    for at, used in enumerate(stack.used):
        report_progress(0)  # This is slow, so a watcher gets the chance to stop it.
        units, sold_out = stack.units[at, used], stack.sold_out[at, used]
        demand[at, used], distribution, inflation[at] = _imputed(
            units, sold_out, columns[at].T[used], distributions[at]
        )
        chosen.append(distribution)
    return demand, chosen, inflation


def with_demand(stack: Stack, which: Mask, demand: Array, inflation: Array) -> Stack:
    units, inflated = stack.units.copy(), stack.inflation.copy()
    units[which] = demand
    inflated[which] *= inflation
    return replace(stack, units=units, inflation=inflated)


def _imputed(
    units: Array, sold_out: Mask, columns: Array, distributions: Sequence[str]
) -> tuple[Array, str, Array]:
    """Fit ln mean demand on `columns` by the censored likelihood, under the best of `distributions`.

    Each sold-out period then gets a demand from the part of its distribution above its sales. They take evenly
    scattered quantiles, not the mean of that part, so that spread and shape come out right too.
    """
    directions, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    design = directions[:, sizes > 1e-6 * sizes[0]] * math.sqrt(len(units))
    half = 0.5 if (units == units.round()).all() else 1e-3 * units.mean()
    tried = [_Likelihood(distribution, units, sold_out, half) for distribution in distributions]
    found = [each.fitted(design) for each in tried]
    # The distributions differ most where demand was not seen, so the first is kept unless another is clearly better.
    at = int(np.argmin([len(units) * misfit + (at > 0) for at, (misfit, _, _) in enumerate(found)]))
    best, (_, logs, spread) = tried[at], found[at]
    means, whole = np.exp(logs[sold_out]), units.copy()
    # The golden ratio scatters the quantiles evenly over any run of periods.
    scatter = (0.5 + _GOLDEN * np.arange(len(means))) % 1
    scatter = (scatter.argsort().argsort() + 0.5) / len(means)
    shares = (1 - scatter * best.above(units[sold_out] - half, means, spread)).clip(1e-9, 1 - 1e-9)
    if best.distribution in COUNT_DISTRIBUTIONS:
        drawn = count_quantile(shares, means, np.array(spread**2))
    else:
        drawn = means * quantile(best.distribution, shares, np.array(spread))
    whole[sold_out] = np.maximum(drawn, units[sold_out])
    as_if_seen = _Likelihood(best.distribution, whole, np.zeros_like(sold_out), half)
    inflation = best.variances(logs, spread) / as_if_seen.variances(logs, spread)
    return whole, best.distribution, np.maximum(inflation, 1)


@dataclass(frozen=True)
class _Likelihood:
    """A sale of x stands for demand within `half` of x, or for any more than x − `half` if it sold out."""

    distribution: str
    units: Array
    sold_out: Mask
    half: float

    def above(self, units: Array, means: Array, spread: float) -> Array:
        if self.distribution in COUNT_DISTRIBUTIONS:
            return chance_above(np.floor(units), means, np.array(spread**2))
        return np.where(
            units > 0, share_above(self.distribution, np.maximum(units, 1e-300) / means, spread), 1
        )

    def each(self, logs: Array, spread: float) -> Array:
        ends = self.units + np.array([[-self.half], [self.half]])
        low, high = self.above(ends, np.exp(logs), spread)
        return np.log(np.maximum(low - high * ~self.sold_out, 0) + 1e-14)

    def scores(self, logs: Array, spread: float) -> Array:
        """Each period's log-likelihood, and its slopes in ln mean and ln spread."""
        here = self.each(logs, spread)
        moved = np.array([self.each(logs + _NUDGE, spread), self.each(logs, spread * math.exp(_NUDGE))])
        return np.vstack([here, (moved - here) / _NUDGE])

    def variances(self, logs: Array, spread: float) -> Array:
        slopes = self.scores(logs, spread)[1:]
        return np.asarray(np.linalg.inv(slopes @ slopes.T + 1e-6 * np.eye(2)).diagonal())

    def fitted(self, design: Array) -> tuple[float, Array, float]:
        """The misfit, each period's ln mean, and the spread."""
        periods, logs = len(design), np.log(self.units + 0.1 * self.units.mean())
        start = design @ (design.T @ logs) / periods
        scale = max(float(np.std(logs - start)), 0.02)

        def unpacked(point: Array) -> tuple[Array, float]:
            return start + scale * design @ point[1:], scale * math.exp(point[0])

        def misfit(point: Array) -> tuple[float, Array]:
            total, by_mean, by_spread = self.scores(*unpacked(point)) / periods
            return -total.sum(), -np.r_[by_spread.sum(), scale * by_mean @ design]

        bounds = [(-4, 2.5)] + [(-8, 8)] * design.shape[1]
        found = scipy.optimize.minimize(
            misfit, np.zeros(len(bounds)), jac=True, bounds=bounds, options={"gtol": 1e-3, "maxiter": 60}
        )
        return float(found.fun), *unpacked(found.x)
