"""Sales lines show a price only in the periods with a sale. This fits the slopes without knowing the others.

Filling in the prices nearby makes the elasticity too low, since a high price can come and go without a sale. So the
score is corrected by augmented inverse probability weighting. Each period's regressors are guessed from the other
periods alone. A sale that had the probability P stands for 1/P − 1 empty periods at its own price, and these replace
as many at its guessed price. The score is then unbiased however the prices change. A poor guess only widens the interval.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...core.declarations import Array, Mask
from ..sales.grouping import ranges
from .seasonality import weekday_of
from .stacks import Places, Stack, cells_of, combined, diagonals, inverted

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
    means = np.array([np.bincount(owners, x) for x in values]) / np.bincount(owners).clip(1)

    def guesses(owner: Places, sides: Places, many: Places | int, cells: Places) -> Array:
        """For runs of so `many` cells, which each lie between two sightings. Either may be another product's."""
        exists, sides = np.r_[owners, -1][sides] == owner, sides % len(seen)
        first, last = np.where(exists, hazard[seen[sides]], [[-np.inf], [np.inf]])
        known = np.array([values[:, sides[0]], values[:, sides[1]], means[:, owner]])
        is_same = (np.abs(known[0] - known[1]) <= _LEAST_CHANGE).all(axis=0)
        both = np.exp(first - last) * (1 - is_same * _USUAL_PRICES / 2)
        # The weights of the value before, of that after, and of the mean.
        weights = np.array([first, -last, ~is_same | (last - first > _SLIGHT_HAZARD)]).repeat(many, 1)
        here = hazard[cells]
        weights[:2] = np.exp(weights[0] - here), np.exp(weights[1] + here)
        weights[2] = weights[2] * (1 - weights[0]) * (1 - weights[1]) + 1e-100
        weights[:2] -= both.repeat(many)
        return np.einsum("kn,kcn->cn", weights, known.repeat(many, axis=2)) / weights.sum(axis=0)

    # Most sightings lie between equal prices close by, and they and the periods around them need no guess.
    is_open = np.r_[True, changes | ~goes_on | (np.diff(hazard[seen]) > _SLIGHT_HAZARD), True]
    own, leads = np.flatnonzero(is_open[:-1] | is_open[1:]), np.flatnonzero(is_open[1:])
    ends = np.minimum(np.r_[seen, stack.used.size][leads + 1], (owners[leads] + 1) * length)
    unseen = ranges(seen[leads] + 1, ends)[1]
    between = guesses(owners[leads], leads + np.c_[[0, 1]], ends - seen[leads] - 1, unseen)
    missed = guesses(owners[own], own + np.c_[[-1, 1]], 1, seen[own]) - values[:, own]
    missed[np.abs(missed) <= 1e-9] = 0
    if promo is not None:  # A row that lacks only its price still shows the promotion.
        missed[1] *= (stack.rows == 0).any(axis=1)[owners[own]]
        between[1] = np.where(stack.rows.take(unseen), stack.regressors[:, promo].take(unseen), between[1])
    regressors = stack.regressors.swapaxes(0, 1).copy()
    errors = np.zeros((stack.varies.shape[1], *is_seen.shape))
    for column, guess, error in zip(columns, between, missed, strict=True):
        regressors[column].put(unseen, guess)
        errors[column].put(seen[own], error)
    return replace(stack, regressors=regressors.swapaxes(0, 1), guess_errors=errors.swapaxes(0, 1))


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
    periods = np.bincount(days := cells_of(weekdays, 7), stack.weights.ravel(), 7 * len(stack)) + 1
    rates = (np.bincount(slots.ravel(), minlength=len(periods)) + 0.5) / stack.sizes.repeat(7)
    for _ in range(6):
        expected = spans * rates[slots]
        expected /= -np.expm1(-expected @ np.ones((7, 1)))
        rates = (np.bincount(slots.ravel(), expected.ravel(), len(periods)) + 0.02) / periods
    hazard = (_CHANGES_PER_SEEN * rates)[days].reshape(weekdays.shape)
    if stack.spans is None:
        return hazard.cumsum(axis=1).ravel()
    return (hazard * (stack.spans.cumsum(axis=1) - stack.spans / 2)).ravel()


@dataclass(frozen=True)
class Correction:
    """What the unseen prices add to ln of the `level`, to the `slopes`, and to each period's `scores` for them.
    `information` is what is left of the regression's."""

    level: Array
    slopes: Array
    scores: Array
    information: Array


def correct(
    stack: Stack, means: Array, regressors: Array, gram: Array, slopes: Array, is_free: Mask, terms: Places
) -> Correction:
    """From a Poisson regression's fitted `means` and `slopes`, and what so many `terms` leave of the `regressors`,
    with their `gram` matrix.

    One Newton step moves the level and the slopes that are free, and the terms follow. A second, shorter step takes
    back any overshoot. Going on would run away where the sales tell little, since the score may then have no root.
    """
    assert stack.guess_errors is not None
    size, cells = len(stack), np.flatnonzero(stack.guess_errors.any(axis=1))
    rows, periods = np.divmod(cells, means.shape[1])
    owners = rows[firsts := np.flatnonzero(np.diff(rows, prepend=-1))]

    def total(values: Array) -> Array:
        sums = np.zeros((size, *values.shape[:-1]))
        sums[owners] = np.moveaxis(np.add.reduceat(values, firsts, axis=-1), -1, 0)
        return sums

    own = np.vstack([np.ones(len(rows)), regressors[rows, :, periods].T])
    errors = np.vstack([np.zeros(len(rows)), stack.guess_errors[rows, :, periods].T])
    gram = np.pad(gram, ((0, 0), (1, 0), (1, 0)))
    gram[:, 0, 0], basket = means.sum(axis=1), _units_per_customer(stack, means)
    known, slopes = np.c_[np.ones(size, dtype=bool), stack.varies], np.c_[np.zeros(size), slopes]
    is_free, spread = known & np.c_[known[:, 0], is_free], np.sqrt(diagonals(gram) / gram[:, :1, 0])

    # A sale also sets the guesses around it, and the terms follow those. Left in, that makes the elasticity too high.
    leverage, sold, fitted = (terms / stack.selling)[rows], stack.units.take(cells), means.take(cells)

    def scores_at(moves: Array) -> tuple[Array, Array]:
        """Each sale's correction, and how fast their sum rises with the moves."""
        mean = fitted * np.exp((moves.T.take(rows, 1) * own).sum(axis=0).clip(-5, 5))
        customers = (mean / basket[rows]).clip(1e-9, 40)
        empty = mean / np.expm1(customers)
        lift = np.exp(((slopes + moves).T.take(rows, 1) * errors).sum(axis=0).clip(-5, 5))
        guessed = empty * lift * (own + errors)
        scores = guessed - empty * own - leverage * errors * (sold - mean + empty * (lift - 1))
        change = (1 + customers / np.expm1(-customers)) * own
        return scores, total(guessed[:, None] * errors + scores[:, None] * change)

    def step(score: Array, information: Array) -> Array:
        whole = combined(score, inverted(information, is_free))
        return whole / np.maximum(np.abs(whole * spread).max(axis=1) / _LONGEST_STEP, 1)[:, None]

    # The variance comes from the start. If it grew with the estimate, shrinkage would favour the low estimates.
    scores, lost = scores_at(np.zeros_like(slopes))
    information = _positive(gram - lost, gram, known)
    moves = step(total(scores), information)
    back = step(total(scores_at(moves)[0]) - combined(moves, gram), gram)
    back[:, 1:] *= np.vecdot(combined(back, gram)[:, 1:], moves[:, 1:])[:, None] < 0
    moves += back
    added = (means * (combined(-moves[:, 1:], regressors) - moves[:, :1]))[:, None] * regressors
    added[rows, :, periods] += scores[1:].T
    level = information[:, 1:, :1] * information[:, :1, 1:] / information[:, :1, :1]
    return Correction(moves[:, 0], moves[:, 1:], added, information[:, 1:, 1:] - level)


def _units_per_customer(stack: Stack, means: Array) -> Array:
    """So many that as many periods would have no customer as show no price."""
    assert stack.is_priced is not None
    unseen = np.maximum(stack.mean(~stack.is_priced & (stack.units == 0)), 1e-5)
    shares, means, weights = means, stack.for_squares(means, -1), stack.weights
    customers = -np.log(unseen) * stack.sizes / shares.sum(axis=1)
    for _ in range(2):
        chances = np.exp(-customers[:, None] * means)
        expected = np.vecdot(chances, weights)
        customers += np.log(expected / (unseen * stack.sizes)) * expected / np.vecdot(chances, shares)
    return 1 / customers


def _positive(information: Array, gram: Array, known: Mask) -> Array:
    """The symmetric part, kept above a small share of `gram`."""
    both, eye = known[:, None] & known[..., None], np.eye(known.shape[1])
    root = np.linalg.cholesky(np.where(both, gram * (1 + 1e-9 * eye) + 1e-100 * eye, eye))
    inverse = np.linalg.inv(root)
    shares, axes = np.linalg.eigh(inverse @ ((information + information.mT) * both / 2) @ inverse.mT)
    axes = root @ axes
    return (axes * shares.clip(_LEAST_INFORMATION, None)[:, None]) @ axes.mT * both
