"""Sales lines show a price only in the periods with a sale. This fits the slopes without knowing the others.

Filling in the prices nearby makes the elasticity too low, since a high price can come and go without a sale. So the
score is corrected by augmented inverse probability weighting. Each period's regressors are guessed from the other
periods alone. A sale that had the probability P stands for 1/P − 1 empty periods at its own price, and these replace
as many at its guessed price. The score is then unbiased however the prices change. A poor guess only widens the interval.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...core.declarations import Array, Mask
from .seasonality import weekday_of
from .stacks import Places, Stack, combined, diagonals, inverted, ranges, totals

_LEAST_CHANGE = 0.02
# These shape only the guess. A third of all changes are taken to go unseen, and a shop to use about three prices.
_CHANGES_PER_SEEN, _USUAL_PRICES, _SLIGHT_HAZARD = 1.5, 3, 0.5
_LEAST_INFORMATION = 0.05
_LONGEST_STEP = 0.4  # In ln units, for one standard deviation of a regressor.


def with_guessed_prices(stack: Stack, price: int, promo: int | None) -> Stack:
    """The stack with guesses for these regressors where no price is shown, and with `guess_errors` where one is.

    A guess blends the values seen before and after, and their mean, by the probability of a change in between.
    """
    if stack.is_priced is None:
        return stack
    is_seen, length = stack.is_priced & stack.used, stack.used.shape[1]
    has_gaps = (stack.used & ~is_seen).any(axis=1) & stack.varies[:, price]
    if not len(seen := np.flatnonzero(is_seen & has_gaps[:, None])):
        return stack
    columns, owners = [price] if promo is None else [price, promo], seen // length
    values = np.array([stack.regressors[:, column].ravel()[seen] for column in columns])
    goes_on = np.diff(owners) == 0
    changes = goes_on & (np.abs(np.diff(values)) > _LEAST_CHANGE).any(axis=0)
    hazard = _cumulative_hazard(stack, seen[:-1][changes], seen[1:][changes])
    # Each sighting leads the periods up to the next. Most lie between equal prices close by, and need no guess.
    is_open = np.r_[True, changes | ~goes_on | (np.diff(hazard[seen]) > _SLIGHT_HAZARD), True]
    ends = np.minimum(np.r_[seen[1:], stack.used.size], (owners + 1) * length)
    leads = np.flatnonzero(is_open[:-1] | is_open[1:])
    lead, cells = ranges(seen[leads], np.where(is_open[1:], ends, seen + 1)[leads])
    lead = leads[lead]
    is_own, (rows, periods) = cells == seen[lead], np.divmod(cells, length)
    sides = np.array([lead - is_own, lead + 1])
    exists = np.r_[owners, -1][sides] == rows
    sides %= len(seen)
    apart = np.abs(hazard[seen[sides]] - hazard[cells])
    stays, (before, after) = np.exp(-apart) * exists, values[:, sides].swapaxes(0, 1)
    is_same = (np.abs(before - after) <= _LEAST_CHANGE).all(axis=0)
    weights = stays * (1 - stays[::-1] * (1 - is_same * _USUAL_PRICES / 2))
    neither = (1 - stays).prod(axis=0) * (~is_same | (apart.sum(axis=0) > _SLIGHT_HAZARD)) + 1e-100
    means = np.array([np.bincount(owners, x) for x in values])[:, rows] / np.bincount(owners)[rows]
    guesses = (weights[0] * before + weights[1] * after + neither * means) / (weights.sum(axis=0) + neither)
    regressors, errors = stack.regressors.copy(), np.zeros_like(stack.regressors)
    # A row that lacks only its price still shows the promotion.
    lacks_rows = (stack.rows == 0).any(axis=1)[rows] & (is_own | (stack.rows[rows, periods] == 0))
    for column, guess in zip(columns, guesses, strict=True):
        error = (guess - regressors[rows, column, periods]) * (lacks_rows | (column == price))
        errors[rows, column, periods] = error * (is_own & (np.abs(error) > 1e-9))
        regressors[rows, column, periods] += error * ~is_own
    return replace(stack, regressors=regressors, guess_errors=errors)


def _cumulative_hazard(stack: Stack, before: Places, after: Places) -> Array:
    """The expected number of price changes up to each period, in all rows end to end.

    A change came between each sighting `before` and the one `after`. Shops change their prices on certain
    weekdays, so expectation-maximisation estimates a rate for each.
    """
    weekdays = np.zeros(stack.used.shape, dtype=np.intp)
    if stack.days is not None and stack.spans is None:
        weekdays = weekday_of(stack.days)
    change, cells = ranges(before + 1, after + 1)
    spans = np.bincount(7 * change + weekdays.ravel()[cells], stack.weights.ravel()[cells], 7 * len(before))
    spans = spans.reshape(-1, 7)
    slots = 7 * (before // stack.used.shape[1])[:, None] + np.arange(7)
    periods = totals(weekdays, stack.weights, 7).ravel() + 1
    rates = (np.bincount(slots.ravel(), minlength=len(periods)) + 0.5) / stack.sizes.repeat(7)
    for _ in range(6):
        expected = spans * rates[slots]
        expected /= -np.expm1(-expected @ np.ones((7, 1)))
        rates = (np.bincount(slots.ravel(), expected.ravel(), len(periods)) + 0.02) / periods
    hazard = np.take_along_axis(_CHANGES_PER_SEEN * rates.reshape(-1, 7), weekdays, axis=1)
    if stack.spans is None:
        return np.asarray(hazard.cumsum(axis=1).ravel())
    return np.asarray((hazard * (stack.spans.cumsum(axis=1) - stack.spans / 2)).ravel())


@dataclass(frozen=True)
class Correction:
    """What the unseen prices add to ln of the `level`, to the `slopes`, and to each period's `scores` for them.
    `information` is what is left of the regression's."""

    level: Array
    slopes: Array
    scores: Array
    information: Array


def correct(stack: Stack, means: Array, regressors: Array, slopes: Array, is_free: Mask) -> Correction:
    """From a Poisson regression's fitted `means` and `slopes`, and what its terms leave of the `regressors`.

    One Newton step moves the level and the slopes that are free, and the terms follow. A second, shorter step takes
    back any overshoot. Going on would run away where the sales tell little, since the score may then have no root.
    """
    assert stack.guess_errors is not None
    size, (rows, periods) = len(stack), np.nonzero(stack.guess_errors.any(axis=1))
    owners, firsts = np.unique(rows, return_index=True)

    def total(values: Array) -> Array:
        sums = np.zeros((size, *values.shape[:-1]))
        sums[owners] = np.moveaxis(np.add.reduceat(values, firsts, axis=-1), -1, 0)
        return sums

    own = np.vstack([np.ones(len(rows)), regressors[rows, :, periods].T])
    errors = np.vstack([np.zeros(len(rows)), stack.guess_errors[rows, :, periods].T])
    gram = np.pad((regressors * means[:, None]) @ regressors.mT, ((0, 0), (1, 0), (1, 0)))
    gram[:, 0, 0], basket = means.sum(axis=1), _units_per_customer(stack, means)
    known, slopes = np.c_[np.ones(size, dtype=bool), stack.varies], np.c_[np.zeros(size), slopes]
    is_free, spread = known & np.c_[known[:, 0], is_free], np.sqrt(diagonals(gram) / gram[:, :1, 0])

    def scores_at(moves: Array) -> tuple[Array, Array]:
        """Each sale's correction, and how fast their sum rises with the moves."""
        mean = means[rows, periods] * np.exp((moves.T[:, rows] * own).sum(axis=0).clip(-5, 5))
        customers = (mean / basket[rows]).clip(1e-9, 40)
        empty = mean / np.expm1(customers)
        lift = np.exp(((slopes + moves).T[:, rows] * errors).sum(axis=0).clip(-5, 5))
        guessed = empty * lift * (own + errors)
        scores, change = guessed - empty * own, (1 + customers / np.expm1(-customers)) * own
        return scores, total(guessed[:, None] * errors + scores[:, None] * change)

    def step(score: Array, information: Array) -> Array:
        whole = combined(score, inverted(information, is_free))
        return np.asarray(whole / np.maximum(np.abs(whole * spread).max(axis=1) / _LONGEST_STEP, 1)[:, None])

    # The variance comes from the start. If it grew with the estimate, shrinkage would favour the low estimates.
    scores, lost = scores_at(np.zeros_like(slopes))
    information = _positive(gram - lost, gram, known)
    moves = step(total(scores), information)
    back = step(total(scores_at(moves)[0]) - combined(moves, gram), gram)
    back[:, 1:] *= np.vecdot(combined(back, gram)[:, 1:], moves[:, 1:])[:, None] < 0
    moves += back
    added = -(means * (moves[:, :1] + combined(moves[:, 1:], regressors)))[:, None] * regressors
    added[rows, :, periods] += scores[1:].T
    level = information[:, 1:, :1] * information[:, :1, 1:] / information[:, :1, :1]
    return Correction(moves[:, 0], moves[:, 1:], added, information[:, 1:, 1:] - level)


def _units_per_customer(stack: Stack, means: Array) -> Array:
    """So many that as many periods would have no customer as show no price."""
    assert stack.is_priced is not None
    unseen = np.maximum(stack.mean(~stack.is_priced & (stack.units == 0)), 1e-5)
    means, weights = stack.for_squares(means, -1), stack.weights / stack.sizes[:, None]
    customers = -np.log(unseen) / np.vecdot(means, weights)
    for _ in range(2):
        chances = np.exp(-customers[:, None] * means) * weights
        expected = chances.sum(axis=1)
        customers += np.log(expected / unseen) * expected / np.vecdot(chances, means)
    return np.asarray(1 / customers)


def _positive(information: Array, gram: Array, known: Mask) -> Array:
    """The symmetric part, kept above a small share of `gram`."""
    both, eye = known[:, None] & known[..., None], np.eye(known.shape[1])
    root = np.linalg.cholesky(np.where(both, gram * (1 + 1e-9 * eye) + 1e-100 * eye, eye))
    inverse = np.linalg.inv(root)
    shares, axes = np.linalg.eigh(inverse @ ((information + information.mT) * both / 2) @ inverse.mT)
    axes = root @ axes
    return np.asarray((axes * shares.clip(_LEAST_INFORMATION, None)[:, None]) @ axes.mT * both)
