"""The slopes of ln units on their regressors, beside a level, the calendar and the controls of each product.

Where every period sold something, this is least squares on ln units. Where some sold nothing, it is the Poisson
pseudo-likelihood of the mean, by reweighted least squares. Errors are robust to uneven and autocorrelated noise
(HAC). statsmodels has all of this for one product at a time, which is too slow for a catalogue.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from ...core.declarations import Array, Mask
from ...core.estimate import CONFIDENCE
from .seasonality import FOURIER, TREND, Calendars
from .stacks import ByProduct, Places, Stack, combined, diagonals, inner, inverted
from .unseen_prices import correct

LEAST_SPARE_ROWS = 3
"""Rows beyond the number of coefficients. With fewer, an interval means next to nothing."""
_MOST_ROUNDS, _LEAST_FOR_HAC = 30, 12
_FEW_VALUES, _FEW_TERMS = 25_000, 10


@dataclass(frozen=True)
class Slopes(ByProduct):
    """A slope for each regressor. One that is not `known`, since its regressor never varies, is 0."""

    values: Array
    covariance: Array
    known: Mask
    degrees_of_freedom: Array
    r_squared: Array

    @property
    def errors(self) -> Array:
        return np.sqrt(np.maximum(diagonals(self.covariance), 0))

    @property
    def critical(self) -> Array:
        return critical_values(self.degrees_of_freedom)

    def interval(self, column: int, sign: int = 1) -> Array:
        margin = self.critical * self.errors[:, column]
        return sign * self.values[:, column, None] + np.outer(margin, [-1, 1])


@dataclass(frozen=True)
class Moments(ByProduct):
    """The sums behind a product's slopes, which add up over products that share them. `squares` has those that
    the fit leaves, those about the mean, and those of the noise. `meat` is the middle of the sandwich."""

    information: Array
    score: Array
    squares: Array
    meat: Array
    weight: Array
    rows: Array
    effective_rows: Array


def critical_values(degrees_of_freedom: Array) -> Array:
    """How many standard errors an interval extends on each side."""
    distinct, places = np.unique(np.maximum(np.floor(degrees_of_freedom), 1), return_inverse=True)
    return scipy.special.stdtrit(distinct, (1 + CONFIDENCE) / 2)[places]


def log_interval(values: Array, variances: Array, critical: Array) -> Array:
    """For values whose logarithms have these variances."""
    margins = np.minimum(critical * np.sqrt(np.abs(variances)), 40)
    return values[:, None] * np.exp(np.outer(margins, [-1, 1]))


class Regression:
    """Products whose `terms` are about the same: a constant, the controls, then the calendar's `kinds`.

    With `given` slopes, only the terms are fitted. `on_terms` has the terms' coefficients for each regressor
    and then for `target`, `rest` has what the terms leave of those, and `inverse` inverts the terms' Gram matrix.
    """

    def __init__(
        self, stack: Stack, calendars: Calendars, has_zeros: bool, given: Array | None = None
    ) -> None:
        self.stack, self.calendars, self.has_zeros, self._given = stack, calendars, has_zeros, given
        self.kinds, self.terms = calendars.terms, terms_of(stack, calendars)
        self.sizes = 1 + calendars.active.sum(axis=1) + (np.ptp(stack.controls, axis=2) > 0).sum(axis=1)
        means = _first_means(stack) if has_zeros else stack.units + ~stack.used
        *state, moving = self._step(slice(None), np.log(means), means)
        # One that has settled stays there, so that its fit does not depend on the others in its stack.
        which = np.flatnonzero(moving)
        for _ in range(_MOST_ROUNDS - 1):
            if not len(which):
                break
            if len(which) == len(stack):
                *state, moving = self._step(slice(None), *state[:2])
            else:
                *later, moving = self._step(which, state[0][which], state[1][which])
                for whole, part in zip(state, later, strict=True):
                    whole[which] = part
            which = which[moving]
        self.logs, means, self.weights, self.target, self.inverse = state[:5]
        self.on_terms, self.rest, self.gram, self.values = state[5:]
        self.rest *= stack.ones[:, None]
        self.residuals = self.rest[:, -1] - combined(self.values, self.rest[:, :-1])
        self.scores = self.weights * self.residuals
        self.means = means if has_zeros else np.exp(np.minimum(self.logs - self.residuals, 300))
        self.spare = np.maximum(stack.sizes - self.sizes - stack.varies.sum(axis=1), 1.0)
        self.autocorrelation = autocorrelation(self.residuals * np.sqrt(self.weights))
        self.correction = None
        if has_zeros and stack.guess_errors is not None and stack.guess_errors.any():
            is_free, rest, gram = stack.varies & (given is None), self.rest[:, :-1], self.gram[:, :-1, :-1]
            self.correction = correct(stack, self.weights, rest, gram, self.values, is_free, self.sizes)

    @property
    def slopes(self) -> Array:
        """The `values`, corrected for any prices that were not seen."""
        return self.values + self.correction.slopes if self.correction else self.values

    def _step(self, which: Places | slice, logs: Array, means: Array) -> list[Any]:
        """One round of least squares, linearised at these means. It ends with whether they still move."""
        stack, terms = self.stack, self.terms[which]
        weights, target = stack.weights[which], logs
        if self.has_zeros:
            excess = stack.units[which] / means
            excess -= 1
            weights, target = weights * means, logs + excess
        rest = np.concatenate([stack.centred_regressors[which], target[:, None]], axis=1)
        inverse, on_terms = least_squares(terms, weights, rest)
        rest -= on_terms @ terms if terms.shape[1] > 1 else on_terms
        gram = inner(rest * weights[:, None], rest)
        if self._given is None:
            values = np.vecdot(inverted(gram[:, :-1, :-1], stack.varies[which]), gram[:, None, :-1, -1])
        else:
            values = np.tile(self._given, (len(logs), 1))
        moving = np.zeros(len(logs), dtype=bool)
        if self.has_zeros:
            move = combined(np.column_stack([values, -np.ones(len(logs))]), rest)
            move += excess
            move.clip(-3, 3, out=move)
            moving = ~(np.vecdot(weights * move, move) < 1e-4 * weights.sum(axis=1))
            move += logs
            logs = np.maximum(move, -600, out=move)
            means = np.exp(logs)
        return [logs, means, weights, target, inverse, on_terms, rest, gram, values, moving]

    def partialled(self, columns: Array) -> Array:
        """What the terms leave of more columns."""
        return residuals_on(self.terms, self.weights, columns) * self.stack.ones[:, None]

    def moments(self) -> Moments:
        stack, information = self.stack, self.gram[:, :-1, :-1]
        whole = stack.centred(stack.units if self.has_zeros else self.logs)
        left = (stack.units - self.means) * stack.ones if self.has_zeros else self.residuals
        whole, left = stack.for_squares(whole), stack.for_squares(left)
        noise = stack.inflation * np.vecdot(self.scores, self.residuals)
        squares = np.column_stack([np.vecdot(left, left), np.vecdot(whole, whole), noise])
        meat, effective = np.zeros_like(information), stack.sizes.astype(float)
        if information.size and (self.has_zeros or stack.days is not None):
            meat, effective = self._meat()
        score = self.gram[:, :-1, -1] - np.vecdot(information, self.values[:, None])
        rows = (stack.sizes - self.sizes).astype(float)
        if self.correction:
            score, information = score + self.correction.scores.sum(axis=2), self.correction.information
        return Moments(information, score, squares, meat, self.weights.sum(axis=1), rows, effective)

    def _meat(self) -> tuple[Array, Array]:
        """With each residual enlarged for its leverage (HC3), and the degrees of freedom behind it."""
        stack, regressors = self.stack, self.rest[:, :-1]
        share, information = (self.sizes / stack.sizes)[:, None], self.gram[:, :-1, :-1]
        influence, leverage, inverse = regressors, share, np.eye(information.shape[1])
        if self._given is None:
            inverse = inverted(information, stack.varies)
            influence = np.einsum("...jk,...jn->...kn", inverse, regressors)
            leverage = stack.for_squares(self.weights, -1) * (influence * regressors).sum(axis=1) + share
        influence = influence * (self.scores / np.maximum(1 - leverage, 0.1))[:, None]
        if self.correction:
            influence += np.einsum("...jk,...jn->...kn", inverse, self.correction.scores)
        influence, factors = stack.for_squares(influence, -0.5), np.ones(influence.shape[:2])
        if stack.days is not None and stack.spans is None:
            # The estimate is rough when the pulls come in few runs, so it is never taken below that for a regressor
            # and a noise which are each AR(1). The calendar's terms soak up some of every run.
            own = self.autocorrelation[:, None]
            both = np.minimum(own + (1 + own) * share, 0.95) * autocorrelation(regressors)
            both = np.where(own > 2 / np.sqrt(stack.sizes[:, None]), both, 0)
            factors = np.maximum(hac_factor(influence, stack), (1 + both) / (1 - both))
        scale = np.sqrt(factors * stack.inflation[:, None])
        meat = inner(influence, influence) * scale[:, None] * scale[..., None]
        degrees_of_freedom = hac_degrees_of_freedom(stack.sizes, factors[:, 0])
        return meat if self._given is not None else information @ meat @ information, degrees_of_freedom


def slopes_from(moments: Moments, values: Array, known: Mask) -> Slopes:
    """With no dates and no zeros there is no meat, and the errors are the textbook's. They are never below those."""
    inverse, (left, whole, noise) = inverted(moments.information, known), moments.squares.T
    spare = np.maximum(moments.rows - known.sum(axis=1), 1.0)
    classical, robust = (noise / spare)[:, None, None] * inverse, inverse @ moments.meat @ inverse
    is_robust = np.asarray(((diagonals(robust) > 0) | ~known).all(axis=1))
    shortfall = np.sqrt(np.maximum(diagonals(classical) / (np.abs(diagonals(robust)) + 1e-200), 1))
    covariance = np.where(
        is_robust[:, None, None], robust * shortfall[:, None] * shortfall[..., None], classical
    )
    r_squared = np.where(whole > 1e-20, np.maximum(1 - left / np.maximum(whole, 1e-20), 0), 0.0)
    return Slopes(values, covariance, known, np.minimum(moments.effective_rows, spare), r_squared)


def regressions(
    stack: Stack, calendars: Calendars, has_zeros: Mask, given: Array | None = None
) -> Iterator[tuple[Mask, Regression]]:
    """A regression for the products of each kind of calendar, which they mark."""
    has_cycles = calendars.count(slice(FOURIER.start)) > 0
    harmonics = np.digitize(calendars.count(FOURIER), [1, 5])
    kinds = has_zeros + 2 * has_cycles + 4 * harmonics + 16 * np.digitize(calendars.count(TREND), [1, 2, 9])
    # For a few products, a regression of their own would cost more than some terms that they do not need.
    is_rare = np.bincount(kinds)[kinds] * stack.used.shape[1] < _FEW_VALUES
    kinds = np.where(is_rare & (calendars.active.sum(axis=1) <= _FEW_TERMS), has_zeros - 2, kinds)
    for kind in np.unique(kinds).tolist():
        which = kinds == kind
        yield which, Regression(stack.take(which), calendars.take(which), bool(kind % 2), given)


def terms_of(stack: Stack, calendars: Calendars) -> Array:
    calendar = calendars.columns(stack.days, calendars.terms, stack.used.shape[1])
    return np.concatenate([np.ones_like(stack.units)[:, None], stack.controls, calendar], axis=1)


def _first_means(stack: Stack) -> Array:
    """Where the reweighting starts. A low count says less about its own mean than the average does."""
    mean = stack.mean(stack.units)[:, None] + 1e-300
    return mean + mean / (mean + 20) / 2 * (stack.units - mean)


def least_squares(terms: Array, weights: Array, targets: Array) -> tuple[Array, Array]:
    """For each product: the inverse of the terms' Gram matrix, and each target's row of coefficients."""
    if terms.shape[1] == 1:
        inverse = 1 / weights.sum(axis=1)[:, None, None]
        return inverse, inverse * np.vecdot(targets, weights[:, None])[..., None]
    weighted = terms * weights[:, None]
    gram = inner(weighted, terms)
    # A weekday that never sells, or a term that only other products have, must not make this singular.
    diagonals(gram)[:, 1:] += 1e-9 * gram[:, 0, :1]
    inverse = np.asarray(np.linalg.inv(gram), dtype=float)
    return inverse, (inverse @ inner(weighted, targets)).mT


def residuals_on(terms: Array, weights: Array, targets: Array) -> Array:
    """The first term is the constant."""
    return targets - least_squares(terms, weights, targets)[1] @ terms


def are_collinear(gram: Array) -> Mask:
    """Whether one of the columns that vary is all but fixed by the others."""
    if gram.shape[1] < 2:
        return np.zeros(len(gram), dtype=bool)
    sizes = np.sqrt(np.maximum(diagonals(gram), 1e-100))
    correlations = gram / sizes[:, None] / sizes[..., None]
    diagonals(correlations)[:] = 1
    return np.linalg.eigvalsh(correlations)[:, 0] < 0.001


def autocorrelation(rows: Array) -> Array:
    """The AR(1) coefficient of each row of noise, which is 0 in the padding."""
    return np.vecdot(rows[..., 1:], rows[..., :-1]) / (np.vecdot(rows, rows) + 1e-300)


def ar1_factor(coefficient: Array) -> Array:
    """How many times an AR(1) coefficient multiplies the variance of a long sum, and at least 1."""
    coefficient = coefficient.clip(0, 0.9)
    return (1 + coefficient) / (1 - coefficient)


def _windows(periods: Places) -> Places:
    return np.maximum(np.rint(np.sqrt(periods)), 1).astype(np.intp)


def hac_factor(rows: Array, stack: Stack) -> Array:
    """For each product's rows of noise: how many times the variance of a sum exceeds that of independent noise.

    This is Newey and West's estimate, prewhitened by an AR(1). It is 1 without dates, and for merged periods.
    """
    if stack.days is None or stack.spans is not None:
        return np.ones(rows.shape[:2])
    periods, windows = stack.sizes[:, None] * 1.0, _windows(stack.sizes)
    first = autocorrelation(rows)
    first = (first + (1 + 3 * first) / periods).clip(0, 0.95)
    sums, lasting = (rows[..., 1:] - first[..., None] * rows[..., :-1]).cumsum(axis=-1), np.zeros_like(first)
    for window in np.unique(windows[stack.sizes >= _LEAST_FOR_HAC]).tolist():
        which = slice(None) if (windows == window).all() else windows == window
        moving = (sums[which, :, window:] - sums[which, :, :-window]) * stack.used[which, None, : -window - 1]
        lasting[which] = np.vecdot(moving, moving)
    window = windows[:, None]
    lasting *= periods**2 / np.maximum(window * (periods - 1 - window) * (periods - window), 1)
    factors = lasting / (1 - first) ** 2 / (np.vecdot(rows, rows) + 1e-300)
    # An excess within the estimate's own standard error is left out, so a steady history keeps its interval.
    return np.where(
        (factors > 1 + np.sqrt(4 * window / (3 * periods))) & (periods >= _LEAST_FOR_HAC), factors, 1.0
    )


def hac_degrees_of_freedom(periods: Places, factors: Array) -> Array:
    """The degrees of freedom behind a variance that `hac_factor` has multiplied."""
    return periods / np.maximum(1 + (_windows(periods) - 1) * (1 - 1 / factors), factors)
