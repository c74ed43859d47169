"""The level of sales now, once the slopes are known, and what it predicts."""

from dataclasses import dataclass

import numpy as np

from ...core.declarations import Array
from .regression import Regression, hac_factor, least_squares
from .seasonality import FOURIER, HOUR, PAY_DAY, TREND, usual_steps
from .stacks import ByProduct, Stack, combined

# Of a drifting level's memory, as multiples of the stretch that it is asked to foresee.
_HALF_LIVES = np.array([0.25, 0.5, 1, 2, 4, 12])[:, None]
_MOST_HALVINGS = 200
_RECENT_PERIODS = 13


@dataclass(frozen=True)
class Level(ByProduct):
    """`value` is ln mean units at `centre`, the regressors at which it is independent of the slopes. So it holds
    for other slopes too. One period's variance is `linear`·mean + `quadratic`·mean², and `variation` is the
    coefficient of variation of sales over their fit."""

    value: Array
    variance: Array
    centre: Array
    linear: Array
    quadratic: Array
    variation: Array

    def mean_at(self, regressors: Array, slopes: Array) -> Array:
        return np.exp(np.minimum(self.value + np.vecdot(regressors - self.centre, slopes), 600))

    def spread(self, mean: Array) -> Array:
        """The standard deviation of one period's demand over its `mean`."""
        return np.sqrt(self.linear / np.maximum(mean, 1e-100) + self.quadratic)


@dataclass(frozen=True)
class Means(ByProduct):
    """For each period, `fitted` has the mean units. `typical` is that without the swing between weekdays, hours
    and pay days, which one plan for all days has to bear. `ahead` is ln of what the calendar and the controls
    multiply the level by, in each period held out: the season moves on, but a trend is not carried forward."""

    fitted: Array
    typical: Array
    ahead: Array


def level_of(fit: Regression, day: float | None = None) -> tuple[Level, Means]:
    """For the last period's season, an average weekday and the controls' recent values, or for `day`."""
    stack, calendars, regressors = fit.stack, fit.calendars, fit.stack.centred_regressors
    fitted = fit.means * stack.ones + 1e-100
    # A line through logarithms gives a geometric mean, which is too low (Duan's smearing).
    smearing = (
        stack.mean(stack.units) / stack.mean(fitted) if fit.has_zeros else stack.mean(stack.units / fitted)
    )
    fitted *= smearing[:, None]
    first_trend = 1 + stack.controls.shape[1] + int(fit.kinds.searchsorted(TREND.start))
    terms, inverse, on_terms = fit.terms, fit.inverse, fit.on_terms
    if terms.shape[1] > first_trend + 1:
        # The cosines would trade off against the season, and say little about the ends.
        terms, both = terms[:, : first_trend + 1], np.concatenate([regressors, fit.target[:, None]], axis=1)
        inverse, on_terms = least_squares(terms, fit.weights, both)
    coefficients = on_terms[:, -1] - combined(fit.values, on_terms[:, :-1])
    repeating = slice(1, first_trend)
    repeats = coefficients[:, repeating]
    now, swing, mean_swing = _now(fit, terms, coefficients, day)
    phase = np.vecdot(repeats, now[:, repeating]) + mean_swing
    has_season, scores = calendars.count(FOURIER) > 0, stack.for_squares(fit.scores, -0.5)
    # A backtest gives no interval.
    hac = hac_factor(fit.scores[:, None], stack)[:, 0] if has_season.any() or not stack.held_out else 1
    noise = np.vecdot(scores, scores) / fit.weights.sum(axis=1) * stack.sizes / fit.spare
    value = np.vecdot(coefficients, now) + mean_swing + np.log(smearing)
    centre = np.vecdot(on_terms[:, :-1], now[:, None])
    variance = np.vecdot(now, combined(now, inverse)) * noise * hac
    # Where sales depart from the season for long, the last weeks say more than the Fourier terms do.
    if (drifts := (calendars.count(TREND) > 0) | (has_season & (hac > 2))).any():
        some = stack.take(drifts)
        logs = combined(fit.values[drifts], regressors[drifts]) + combined(
            repeats[drifts], terms[drifts, repeating]
        )
        calm = _without_spikes(some, fitted[drifts], fit.has_zeros)
        recent, variance[drifts], shares = _recent(some, calm, np.exp(logs.clip(-100, 100)), fit.has_zeros)
        value[drifts], centre[drifts] = recent + phase[drifts], np.vecdot(regressors[drifts], shares[:, None])
    value += np.vecdot(centre, fit.values) + (fit.correction.level if fit.correction else 0)
    typical, ahead = fitted / swing, np.zeros((len(stack), 0))
    if later := stack.held_out:
        low, high = stack.controls.min(axis=2, keepdims=True), stack.controls.max(axis=2, keepdims=True)
        calendar = calendars.columns(later.days, fit.kinds[fit.kinds < TREND.start], later.used.shape[1])
        ahead = (
            combined(repeats, np.concatenate([later.controls.clip(low, high), calendar], axis=1))
            - phase[:, None]
        )
    centre += stack.mean(stack.regressors)
    return Level(value, variance * stack.inflation, centre, *noise_of(stack, typical)), Means(
        fitted, typical, ahead
    )


def _now(
    fit: Regression, terms: Array, coefficients: Array, day: float | None
) -> tuple[Array, Array | float, Array | float]:
    """The terms to plan for, each period's swing about the cycles that are averaged over, and the
    logarithm by which their mean exceeds their geometric mean."""
    stack, kinds, now = fit.stack, fit.kinds, terms[:, :, -1].copy()
    if (first := 1 + stack.controls.shape[1]) > 1:
        recent = np.where(stack.used[:, None], stack.controls, np.nan)[..., -_RECENT_PERIODS:]
        now[:, 1:first] = np.nanmedian(recent, axis=2)
    averaged = first + np.flatnonzero(kinds < FOURIER.start)
    if day is not None:
        repeating = kinds[kinds < TREND.start]
        now[:, first : first + len(repeating)] = fit.calendars.columns(
            np.full((len(now), 1), day), repeating, 1
        )[..., 0]
        averaged = first + np.flatnonzero((kinds >= HOUR.start) & (kinds < PAY_DAY.start))
    if not len(averaged):
        return now, 1.0, 0.0
    cycles = terms[:, averaged]
    now[:, averaged] = stack.mean(cycles)
    swing = np.exp(combined(coefficients[:, averaged], cycles - now[:, averaged, None]))
    mean = stack.mean(swing)
    return now, swing / mean[:, None], np.log(mean)


def noise_of(stack: Stack, means: Array) -> tuple[Array, Array, Array]:
    """Chance alone gives a count a variance of its mean. Any more grows with the mean's square."""
    squares, total, scale = (stack.mean(x) for x in ((stack.units - means) ** 2, means, means**2))
    linear, ratios = np.minimum(squares / total, 1) * stack.are_whole, stack.units / np.maximum(means, 1e-100)
    return linear, np.maximum(squares - linear * total, 0) / scale, stack.sd(ratios, 1) / stack.mean(ratios)


def _without_spikes(stack: Stack, fitted: Array, has_zeros: bool) -> Array:
    """A holiday's rush is no new level, even if the history ends on it. Its sales are spread over all periods."""
    units = stack.units
    if has_zeros:
        root = np.sqrt(fitted + 1e-100)
        calm = np.minimum(units, fitted + 3 * stack.sd((units - fitted) / root)[:, None] * root)
        return calm * (units.sum(axis=1) / np.maximum(calm.sum(axis=1), 1e-100))[:, None]
    misses = np.log(np.where(stack.used, units / fitted, 1))
    middle = stack.median(misses)[:, None]
    margin = 3 * stack.median(np.abs(misses - middle))[:, None]  # Two standard deviations of normal noise.
    calm = np.exp(misses.clip(middle - margin, middle + margin))
    return fitted * calm / stack.mean(calm)[:, None]


def _recent(stack: Stack, units: Array, expected: Array, has_zeros: bool) -> tuple[Array, Array, Array]:
    """ln of a drifting level now, its variance, and each period's share in it."""
    assert stack.days is not None
    steps = usual_steps(stack)
    horizons = np.minimum(np.maximum(np.rint(np.where(steps < 3, 14, 28) / steps), 2), stack.sizes // 4)
    weights, ratios = stack.weights * (expected if has_zeros else 1), units / expected
    times = (stack.days - stack.days[:, -1:]) / steps[:, None]
    level, variance, shares = np.zeros(len(stack)), np.zeros(len(stack)), np.zeros_like(units)
    for horizon in np.unique(horizons).astype(int).tolist():
        kept = slice(-int(_MOST_HALVINGS * horizon * _HALF_LIVES[0, 0]), None)
        alike = np.flatnonzero(horizons == horizon)
        # A few at a time stay in the processor's cache.
        for at in np.array_split(alike, min(weights[alike, kept].size // 6000 + 1, len(alike))):
            smoothed = _smoothed(weights[at, kept], ratios[at, kept], times[at, kept], horizon, has_zeros)
            level[at], variance[at], shares[at, kept] = smoothed
    return level, variance, shares


def _smoothed(
    weights: Array, ratios: Array, times: Array, horizon: int, has_zeros: bool
) -> tuple[Array, Array, Array]:
    """Exponential smoothing: the level is an average, or the end of a straight line, that forgets the past.

    Several memories of each are blended, by how well they foresaw each next `horizon` periods of the history.
    """
    used = weights > 0
    memory = weights[:, None] * np.exp2(np.arange(used.shape[1]) / (horizon * _HALF_LIVES))
    total = memory.cumsum(axis=2) + 1e-200
    mean, when, square, product = (
        (memory * x[:, None]).cumsum(axis=2) / total for x in (ratios, times, times**2, times * ratios)
    )
    rise = (product - when * mean) / (square - when**2 + 1) * (times[:, None] - when)
    levels = np.concatenate([mean, mean + np.minimum(np.maximum(rise, -mean / 2), mean)], axis=1)
    sums = np.array([weights * ratios, weights]).cumsum(axis=2)
    sold, weight = sums[..., 2 * horizon :] - sums[..., horizon:-horizon]
    floor = (has_zeros * 0.1 * sums[0, :, -1] / sums[1, :, -1] + 1e-100)[:, None]
    seen, tested = sold / (weight + 1e-200) + floor, used[:, : -2 * horizon]
    misses = np.log((levels[..., horizon:-horizon] + floor[:, None]) / seen[:, None]) * tested[:, None]
    tests = tested.sum(axis=1, keepdims=True)
    errors = np.vecdot(misses, misses) / tests + 1e-30
    # The likelihood of each, from as many stretches as do not overlap.
    blend = (errors.min(axis=1, keepdims=True) / errors) ** (tests / horizon / 2)
    blend /= blend.sum(axis=1, keepdims=True)
    shares = combined(blend.reshape(len(blend), 2, -1).sum(axis=1) / total[..., -1], memory)
    level = combined(blend, levels)
    # The misses hold the noise of the periods foreseen, which is no uncertainty about the level.
    jumps = np.diff(ratios) * used[:, :-1] / (level[:, 1:] + floor)
    noise = np.vecdot(jumps, jumps) / used[:, :-1].sum(axis=1) / 2
    variance = np.maximum(errors.min(axis=1) - noise / horizon, noise * np.vecdot(shares, shares))
    return np.log(np.maximum(level[:, -1], floor[:, 0] / 10)), variance, shares
