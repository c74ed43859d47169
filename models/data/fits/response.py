"""From a stack of products to their demand curves: the calendar is chosen, the regression fitted, and both refined."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...core.declarations import Array, Mask
from .censoring import can_impute, impute_demand, with_demand
from .distributions import is_low_count
from .level import Level, Means, level_of
from .regression import (
    LEAST_SPARE_ROWS,
    Moments,
    Regression,
    Slopes,
    ar1_factor,
    are_collinear,
    autocorrelation,
    regressions,
    slopes_from,
)
from .regressors import best_carry_over, next_pay_days, omitted_column, with_carry_over
from .seasonality import PAY_DAY, Calendars, choose_calendars
from .shrinkage import gaps_between_halves
from .stacks import ByProduct, Places, Stack, concatenated, diagonals, inverted

_REFINEMENTS, _MOST_STEPS = 3, 12


@dataclass(frozen=True)
class Curves(ByProduct):
    """All that is kept of each product's fit. `own_share` is the part of the first regressor's variance that the
    terms do not explain, and `seen_share` the part of its information that unseen prices leave. `carry_over` is a
    row of the adstock. See also `omitted_column` and `gaps_between_halves`."""

    groups: Places
    slopes: Slopes
    level: Level
    calendars: Calendars
    moments: Moments
    own_share: Array
    seen_share: Array
    carry_over: Places
    omitted: Places
    omitted_slope: Array
    gaps: Array

    def covariance_at(self, today: Array, moves: Iterable[Array]) -> Array:
        """Of ln demand at the regressors `today`, and then of figures that each move so much with each slope."""
        rows = np.stack(
            [today - self.level.centre, *(np.broadcast_to(x, today.shape) for x in moves)], axis=1
        )
        covariance: Array = rows @ self.slopes.covariance @ rows.mT
        covariance[:, 0, 0] += self.level.variance
        diagonals(covariance)[:] = np.maximum(diagonals(covariance), 0)
        return covariance


@dataclass(frozen=True)
class Response(ByProduct):
    curves: Curves
    means: Means


@dataclass(frozen=True)
class Options:
    """`day` is the one to plan for, `ads` the regressor that may carry over, and `shared` has one row of slopes for
    all products. `has_zeros` fits them all by the Poisson pseudo-likelihood. `is_cautious` asks more evidence of a
    drift where noise is autocorrelated. Numbered periods have no days of the month, and so no `pay_days`."""

    day: float | None = None
    ads: int | None = None
    shared: Slopes | None = None
    has_zeros: bool = False
    is_cautious: bool = False
    will_shrink: bool = False
    pay_days: bool = False


def respond(stack: Stack, options: Options) -> Response:
    """Every product must have sold something."""
    none = np.zeros(len(stack), dtype=np.intp)
    places, parts = zip(*_responses(stack, options, None, none, _REFINEMENTS), strict=True)
    # A product that was refined comes again later.
    latest, done = none.copy(), 0
    for at in places:
        latest[at] = np.arange(done, done := done + len(at))
    response: Response = concatenated(parts)
    return response if len(parts) == 1 else response.take(latest)


def _responses(
    stack: Stack, options: Options, pay_days: Mask | None, carry_over: Places, rounds: int
) -> Iterator[tuple[Places, Response]]:
    has_zeros = (stack.selling < stack.sizes) | options.has_zeros
    calendars = calendars_of(stack, has_zeros, pay_days, options.is_cautious)
    pay_days, better = calendars.pay_days.copy(), carry_over.copy()
    given = None if options.shared is None else options.shared.values[0]
    for which, fit in regressions(stack, calendars, has_zeros, given):
        places, moments = np.flatnonzero(which), fit.moments()
        if options.shared is None:
            slopes = slopes_from(moments, fit.slopes, fit.stack.varies)
            # The calendar could account for all of a collinear slope, or hide as much again.
            variances = diagonals(slopes.covariance)
            np.maximum(variances, (fit.calendars.collinear > 0) * slopes.values**2 / 3, out=variances)
            if options.ads is not None and stack.days is not None:
                better[which], variance = best_carry_over(fit, options.ads)
                variances[:, options.ads] += variance
        else:
            slopes = options.shared.take(np.zeros_like(places))
        if rounds and options.pay_days:
            pay_days[places, np.minimum(fit.calendars.count(PAY_DAY), 1)] |= next_pay_days(fit)
        level, means = level_of(fit, options.day)
        gaps = gaps_between_halves(fit, slopes) if options.will_shrink else slopes.values
        seen = (moments.information + 1e-100)[:, :1, :1] / (fit.gram + 1e-100)[:, :1, :1]
        found = _own_shares(fit), seen.prod(axis=(1, 2)), carry_over[which], *omitted_column(fit), gaps
        yield places, Response(Curves(fit.stack.groups, slopes, level, fit.calendars, moments, *found), means)
    changed = (better != carry_over) | (pay_days != calendars.pay_days).any(axis=(1, 2))
    if rounds and changed.any():
        some = stack.take(changed)
        some = some if options.ads is None else with_carry_over(some, options.ads, better[changed])
        for places, response in _responses(some, options, pay_days[changed], better[changed], rounds - 1):
            yield np.flatnonzero(changed)[places], response


def _own_shares(fit: Regression) -> Array:
    if fit.terms.shape[1] == 1 or not fit.values.size:
        return np.ones(len(fit.stack))
    left, whole = fit.stack.sd(fit.rest[:, 0]), fit.stack.sd(fit.stack.regressors[:, 0])
    return np.where(fit.stack.varies[:, 0], (left / (whole + 1e-100)) ** 2, 1)


def calendars_of(
    stack: Stack, has_zeros: Mask, pay_days: Mask | None = None, is_cautious: bool = False
) -> Calendars:
    """A run of good days looks like a drift, so a cautious choice needs as much more evidence as the runs explain."""
    calendars, ar1_inflation = choose_calendars(stack, has_zeros, pay_days), np.ones(len(stack))
    unsure = calendars.moves
    for _ in range(2 if is_cautious else 0):
        if not unsure.any():
            break
        some, before, at = stack.take(unsure), calendars.take(unsure), np.flatnonzero(unsure)
        for which, fit in regressions(some, before, has_zeros[at]):
            noise = fit.stack.centred(np.sqrt(fit.stack.units) - np.exp(fit.logs / 2))
            ar1_inflation[at[which]] = np.maximum(
                ar1_inflation[at[which]], ar1_factor(autocorrelation(noise))
            )
        after = choose_calendars(some, has_zeros[at], before.pay_days, ar1_inflation[at])
        unsure[at] = (after.active != before.active).any(axis=1)
        calendars.active[at] = after.active
    return calendars


def with_censored_demand(stack: Stack) -> Stack:
    """The stack with demand in place of sales where it sold out."""
    if not (which := can_impute(stack)).any():
        return stack
    some = stack.take(which)
    assert some.sold_out is not None
    # A sold-out period without sales had no stock, and its demand will be imputed.
    has_zeros = np.asarray(((some.units == 0) & some.used & ~some.sold_out).any(axis=1))
    kinds = zip(has_zeros, is_low_count(some, some.mean(some.units)), strict=True)
    distributions = [
        ["negative_binomial" if low else "gamma"] if zeros else ["gamma", "lognormal"] for zeros, low in kinds
    ]
    floor = (1e-3 * some.mean(some.units) * ~has_zeros)[:, None] * some.used
    first = choose_calendars(some, some.selling < some.sizes)
    demand, _, inflation = impute_demand(some, first, distributions)
    # Selling out flattens the season, so the calendar is chosen again once demand is known.
    second = choose_calendars(replace(some, units=np.maximum(demand, floor)), has_zeros)
    if len(again := np.flatnonzero((second.active != first.active).any(axis=1))):
        demand[again], _, inflation[again] = impute_demand(
            some.take(again), second.take(again), [distributions[x] for x in again]
        )
    return with_demand(stack, which, np.maximum(demand, floor), inflation[:, 0] + some.mean(some.sold_out))


def with_shared_slopes(stacks: Callable[[], Iterable[Stack]], options: Options) -> Options:
    """The options with one set of slopes for all products, unless even together they cannot show the first.

    It is the same as a dummy column for each product's terms. Newton's method finds it from the products' sums.
    """
    kinds = [(x.varies.any(axis=0), (x.selling < x.sizes).any(), x.selling.sum() - len(x)) for x in stacks()]
    if not kinds:
        return options
    varies, has_zeros, rows = zip(*kinds, strict=True)
    known = np.array([np.any(varies, axis=0)])
    if not known[0, 0] or sum(rows) < known.sum() + LEAST_SPARE_ROWS:
        return options
    slopes = Slopes(
        np.zeros(known.shape), np.zeros((*known.shape, known.size)), known, np.ones(1), np.zeros(1)
    )
    for _ in range(_MOST_STEPS):
        trial = replace(options, shared=slopes, has_zeros=any(has_zeros))
        parts = concatenated([respond(stack, trial).curves.moments for stack in stacks()])
        sums = Moments(**{name: x.sum(axis=0, keepdims=True) for name, x in vars(parts).items()})
        if are_collinear(sums.information)[0]:
            return options
        step = np.vecdot(inverted(sums.information, known), sums.score[:, None])
        gain = max(float(np.vecdot(step, sums.score)[0]), 0)
        # A step that moves the means by more than a factor of e could overshoot.
        damping = max(np.sqrt(gain / sums.weight[0]), 1) if trial.has_zeros else 1
        slopes = slopes_from(sums, slopes.values + step / damping, known)
        if gain <= 1e-4 * sums.squares[0, 2] / max(sums.rows[0], 1):
            break
    return replace(trial, shared=slopes)
