"""Demand up to a delivery: its mean, and a variance that comes from the forecast's own past errors.

Sales are a level, times factors for the weekday, the price and the season. The level is found by exponential
smoothing. Several memories of it, with and without a trend and last year's season, are blended by how well each
foresaw spans of the same length (Bates and Granger, "The Combination of Forecasts"). Each product stands alone.
An array's first axis is the product, and its last the period.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.ndimage import convolve1d

from ...core.declarations import Array, Mask

_TINY = 1e-12
# The half-lives of the level, in steps of half a week or three quarters of any longer period.
_MEMORIES = np.array([1, 2, 4, 10, 30, 1000])[:, None]
# The belief in each before any evidence, and then in three of them with a trend. Most levels are steady.
_PRIOR_BLEND = np.array([1, 1, 1, 1, 3, 20, 1, 2, 2])
# A weekday or a season is thought to be about this far from usual, as a share, before any sale is seen.
_PRIOR_SPREAD = 0.3
# A trend is thought to move a span's demand by about this share.
_PRIOR_DRIFT = 0.15
# Variance grows with this power of the mean (Taylor's law): 1 is pure chance, and 2 is a swing in per cent.
_POWER = 1.5
# The variance that independent periods would give counts as this many more past spans, if the level is steady.
_PRIOR_SPANS = 10
_YEARS = {"day": 364, "week": 52, "month": 12, "quarter": 4}


@dataclass(frozen=True)
class History:
    """`units` are 0 where a period is not `known`. `regressors` has a middle axis for the log of the price, promotion
    and controls, each measured from its value today."""

    units: Array
    known: Mask
    regressors: Array
    period: str

    def take(self, products: Mask | slice, periods: slice) -> "History":
        units, known = self.units[products, periods], self.known[products, periods]
        return replace(self, units=units, known=known, regressors=self.regressors[products, :, periods])

    @property
    def quarter(self) -> int:
        """The periods in three months, or else 13."""
        return 91 if self.period == "day" else 13


class Forecast(NamedTuple):
    """`means` has the demand in each period ahead. The demand in the span has the variance `dispersion` times its
    mean. `level` is the mean demand in a period now, and `season` the factor by which last year's season moves it."""

    means: Array
    dispersion: Array
    level: Array
    season: Array


def forecast(
    history: History, span: int, ahead: int, wait: int = 0, regressors: Array | None = None
) -> Forecast:
    """For `ahead` periods that start `wait` periods after the history, with the variance of the first `span`.

    `regressors` are those of the periods ahead, if they are not today's.
    """
    units, known, size = history.units, history.known, history.units.shape[1]
    noise, end = _noise(history), size + wait + ahead
    factors = _weekdays(history, known.astype(float), noise, end)
    if np.ptp(history.regressors, axis=2).any():
        slopes = _slopes(history, known * factors[:, :size], noise)
        lifts = np.ones_like(factors)
        lifts[:, :size] = np.exp(np.einsum("pk,pkn->pn", slopes, history.regressors).clip(-5, 5))
        if regressors is not None:
            lifts[:, -ahead:] = np.exp(np.einsum("pk,pkn->pn", slopes, regressors).clip(-5, 5))
        factors = lifts * _weekdays(history, known * lifts[:, :size], noise, end)
    seasons = _seasons(history, known * factors[:, :size], noise, end)
    expected = seasons * factors[:, None]
    exposure = (expected[..., :size] * known[:, None])[:, :, None]
    # Errors are measured over a span that the history holds several times.
    tested = max(min(span, size // 4), 1)
    lag = min(wait, size // 4)
    levels = _levels(history, exposure, lag + tested / 2)
    sold, foreseen = _spans(units, tested, lag), levels[..., : -tested - lag] * _spans(exposure, tested, lag)
    weights = _recency(history, tested)[tested + lag :] * (_spans(known.astype(float), tested, lag) > 0)
    seen = known.cumsum(axis=1)
    weights *= (seen > np.minimum(seen[:, -1:] // 3, history.quarter // 4))[:, : -tested - lag]
    spans = weights.sum(axis=1) / tested
    each, next_ones = (_recency(history, 1) * known * (seen > 2))[:, 1:], levels[..., :-1] * exposure[..., 1:]
    # Spans count as far as they do not overlap. Single periods are many, but their errors are less to the point.
    evidence = _evidence(sold, foreseen, weights) / tested + _evidence(units[:, 1:], next_ones, each) / 2
    blend = _PRIOR_BLEND * np.exp(evidence - evidence.max(axis=(1, 2), keepdims=True))
    # Until each weekday has come twice, a busy one looks like a trend. So a new product has the longest memory alone.
    is_new = size - known.argmax(axis=1) < (14 if history.period == "day" else 4)
    blend[is_new] = np.arange(len(_PRIOR_BLEND)) == _MEMORIES.argmax()
    blend /= blend.sum(axis=(1, 2), keepdims=True)
    now = (blend * levels[..., -1]).sum(axis=2)
    means = np.einsum("ps,psn->pn", now, expected[..., -ahead:])
    level = np.einsum("ps,ps->p", now, seasons[..., size - 1])

    rate, count = means[:, :span].mean(axis=1), np.maximum(seen[:, -1], 1)
    blended, one_ahead = (np.einsum("psk,pskn->pn", blend, x) for x in (foreseen, next_ones))
    of_spans = _variance(sold, blended, weights, rate * tested)
    of_periods = tested * _variance(units[:, 1:], one_ahead, each, rate)
    of_periods *= _persistence(history, blend, (units[:, 1:] - one_ahead) * np.sqrt(each), tested)
    steady = blend[:, 0, 4:6].sum(axis=1)
    prior = 1 + _PRIOR_SPANS * steady
    variance = (spans * of_spans + prior * of_periods) / (spans + prior)
    # An estimated variance calls for a wider margin, as Student's t does. A moving level is the less sure.
    variance *= 1 + (5 - 4 * steady) / (spans + prior)
    variance *= (1 + (span - tested + 2) / count) * (span / tested) ** 0.25
    variance = _with_drift(variance, rate, tested, count)
    # Memories that disagree are a sign that the level has just moved. Their evidence counts each period twice.
    rivals = levels[..., -1] * expected[..., -ahead:][..., :span].mean(axis=2, keepdims=True)
    apart = np.average((rivals - rate[:, None, None]) ** 2, axis=(1, 2), weights=np.sqrt(blend))
    dispersion = (variance + tested**2 * apart) / (rate * tested + _TINY)
    # Demand is seldom steadier than chance, and only many periods that hardly differ can show that it is.
    dispersion = np.where((count < 8) | (noise > 0.7), np.maximum(dispersion, 1 + 1e-6), dispersion)
    dispersion = np.where(is_new, _sample_dispersion(history, count), dispersion)
    selling = (units > 0).sum(axis=1)
    empty, lumpiness = 1 - selling / count, np.maximum(dispersion - 1, 0)
    # A few lumpy sales usually understate the mean and the variance. The posterior has about one more of them.
    unseen = 1 + empty * lumpiness / (units.sum(axis=1) + dispersion + _TINY)
    # Only periods with a sale show how large a lump is, so they are the degrees of freedom of its variance.
    dispersion = (dispersion + 2 * empty * lumpiness / np.maximum(selling, 1)) * unseen
    # All the periods of a span share the error of a new product's mean.
    of_new = _with_drift(dispersion * rate * span * (1 + span / count), rate, span, count)
    dispersion = np.where(is_new, of_new / (rate * span + _TINY), dispersion)
    # A level that lags behind growth falls short again and again. Mostly empty periods are too skewed to show that.
    lift = unseen * (1 + ((empty < 0.5) & ~is_new) * _lag(sold, blended, weights, tested))
    # No sale so far does not prove that there is no demand. Jeffreys' prior adds half a sale.
    level, dispersion = np.where(selling, [level * lift, dispersion], [0.5 / count, 1 + span / count])
    means = np.where(selling[:, None], means * lift[:, None], level[:, None] * factors[:, -ahead:])
    season = (means[:, :span].sum(axis=1) + _TINY) / (
        level * factors[:, -ahead:][:, :span].sum(axis=1) + _TINY
    )
    return Forecast(means, dispersion, level, season)


def _noise(history: History) -> Array:
    """One period's variance over its mean, from the change since the period or the week before."""
    lag = 7 if history.period == "day" and history.units.shape[1] >= 14 else 1
    later, earlier = history.units[:, lag:], history.units[:, :-lag]
    both = history.known[:, lag:] & history.known[:, :-lag]
    squares, total = (((later - earlier) ** 2 * both).sum(axis=1), ((later + earlier) * both).sum(axis=1))
    return np.asarray(np.where(total > 0, squares / (total + _TINY), 1) + 1e-6)


def _sample_dispersion(history: History, count: Array) -> Array:
    """One period's variance over its mean, for too few periods to have past errors. It is widened as by Student's t."""
    mean, freedom = history.units.sum(axis=1) / count, np.maximum(count - 1, 1)
    squares = ((history.units - mean[:, None]) ** 2 * history.known).sum(axis=1)
    return np.asarray(np.maximum(squares / freedom * (1 + 2 / freedom) / (mean + _TINY), 1))


def _with_drift(variance: Array, rate: Array, span: int, count: Array) -> Array:
    """A history that is short beside the span cannot rule out a trend, though one far above the level is unlikely."""
    hidden, likely = variance * span / count, (_PRIOR_DRIFT * rate * span) ** 2
    return np.asarray(variance + hidden * likely / (hidden + likely + _TINY))


def _recency(history: History, span: int) -> Array:
    """The weight of each period, which halves in nine months, or in twelve spans if that is longer."""
    return np.exp2(np.arange(1 - history.units.shape[1], 1) / max(3 * history.quarter, 12 * span))


def _ratio(sold: Array, usual: Array, noise: Array) -> Array:
    """Sales over what is usual, shrunk toward 1 where chance could explain the difference."""
    prior = noise[:, None] / _PRIOR_SPREAD**2
    return np.asarray((sold + prior) / (usual + prior))


def _usual(history: History, exposure: Array) -> Array:
    """The sales in each period, had the level never moved."""
    return np.asarray(exposure * (history.units.sum(axis=1) / (exposure.sum(axis=1) + _TINY))[:, None])


def _weekdays(history: History, exposure: Array, noise: Array, end: int) -> Array:
    """The factor of each period up to `end`. A weekday on which the shop never opened has 0."""
    size = history.units.shape[1]
    if history.period != "day" or size < 7:
        return np.ones((len(noise), end))
    days = (np.arange(size)[:, None] % 7 == np.arange(7)) * _recency(history, 1)[:, None]
    sold, chances = history.units @ days, exposure @ days
    usual = chances * (sold.sum(axis=1) / (chances.sum(axis=1) + _TINY))[:, None]
    # A product that is less than two weeks old may only have missed a weekday.
    is_open = (chances > 0) | (size - history.known.argmax(axis=1) < 14)[:, None]
    # The James-Stein estimator: differences that chance could explain are dropped.
    chi_square = ((sold - usual) ** 2 / (noise[:, None] * usual + _TINY)).sum(axis=1, keepdims=True)
    kept = np.maximum(1 - 5 / (chi_square + _TINY), 0)
    factors = (1 + kept * (_ratio(sold, usual, noise) - 1)) * is_open
    return np.asarray((factors / (factors.mean(axis=1, keepdims=True) + _TINY))[:, np.arange(end) % 7])


def _slopes(history: History, exposure: Array, noise: Array) -> Array:
    """Of log sales on each cause, by Poisson regression with a level for each quarter and a slight ridge."""

    def by_quarter(x: Array) -> Array:
        padding = [(0, 0)] * (x.ndim - 1) + [(-x.shape[-1] % history.quarter, 0)]
        return np.pad(x, padding).reshape(*x.shape[:-1], -1, history.quarter)

    units, regressors, exposure = map(by_quarter, (history.units, history.regressors, exposure))
    slopes, ridge = np.zeros((len(regressors), regressors.shape[1])), noise[:, None] / 3**2
    for _ in range(6):
        shares = exposure * np.exp(np.einsum("pk,pkqn->pqn", slopes, regressors).clip(-5, 5))
        shares /= shares.sum(axis=2, keepdims=True) + _TINY
        centred = regressors - (regressors * shares[:, None]).sum(axis=3, keepdims=True)
        weighted = centred * (shares * units.sum(axis=2, keepdims=True))[:, None]
        curvature = np.einsum("pkqn,pjqn->pkj", weighted, centred) + ridge[..., None] * np.eye(
            regressors.shape[1]
        )
        slope = np.einsum("pkqn,pqn->pk", centred, units) - ridge * slopes
        step = (np.linalg.pinv(curvature, hermitian=True) @ slope[..., None])[..., 0]
        slopes += step / np.maximum(np.abs(step).max(axis=1, keepdims=True) / 1.5, 1)
    slopes[:, 0] = np.minimum(slopes[:, 0], 0)  # A higher price never sells more.
    return slopes


def _seasons(history: History, exposure: Array, noise: Array, end: int) -> Array:
    """Factors up to `end`, on a middle axis: none, and the same time in earlier years, narrowly and broadly."""
    size, year = history.units.shape[1], _YEARS.get(history.period)
    if year is None or size < year:
        return np.ones((len(noise), 1, end))
    seasons, usual = [np.ones((len(noise), end))], _usual(history, exposure)
    # Until it is a year old, a product has no season to go by.
    periods, first = np.arange(end), history.known.argmax(axis=1)[:, None]
    earlier = [np.maximum(periods - back, first) for back in range(year, end + year, year)]
    for reach in dict.fromkeys((round(year / 80), round(year / 13))):
        window = 1 - np.abs(np.arange(-reach, reach + 1)) / (reach + 1)
        sold, expected = (convolve1d(x, window, mode="constant") for x in (history.units, usual))
        logs, total, years = np.log(_ratio(sold, expected, noise)), np.zeros((len(noise), end)), 0.0
        for back, at in enumerate(earlier):
            counts = (at < size) & ((at > first) | (back == 0))
            total += counts * np.take_along_axis(logs, np.minimum(at, size - 1), axis=1)
            years = years + counts
        seasons.append(np.exp(total / np.maximum(years, 1) * (size - first >= year)))
    return np.stack(seasons, axis=1)


def _persistence(history: History, blend: Array, errors: Array, span: int) -> Array:
    """A span's variance over that of independent periods: they share the level's error, and may be autocorrelated."""
    half_lives = _half_lives(history)[:, 0]
    remembered = np.minimum(
        history.known.sum(axis=1)[:, None].clip(1), np.r_[half_lives, half_lives[1:4]] * 2 / np.log(2)
    )
    rho = np.vecdot(errors[:, 1:], errors[:, :-1]) / (np.vecdot(errors, errors) + _TINY)
    rho = (rho - 1 / np.sqrt(history.units.shape[1])).clip(0, 0.8)  # Chance explains one standard error.
    shared = (blend.sum(axis=1) / remembered).sum(axis=1)
    return np.asarray(1 + (span - 1) * (shared + 2 * rho / (1 - rho) / span))


def _half_lives(history: History) -> Array:
    return _MEMORIES * (3.5 if history.period == "day" else 0.75)


def _levels(history: History, exposure: Array, reach: float) -> Array:
    """The level after each period, by product, season and memory. The last three carry a trend `reach` periods on."""
    size = history.units.shape[1]
    memory = np.exp2(np.arange(size) / _half_lives(history))
    sold = (history.units[:, None, None] * memory).cumsum(axis=3)
    levels = sold / ((exposure * memory).cumsum(axis=3) + _TINY)
    # A memory lags a trend by its mean age, so two memories show the trend (Brown's double smoothing).
    periods = np.arange(size)
    ages = periods - (memory * periods).cumsum(axis=1) / memory.cumsum(axis=1)
    onward = np.minimum((ages[1:4] + reach) / (ages[2:5] - ages[1:4] + _TINY), 6)
    onward = onward[:, (periods - history.known.argmax(axis=1)[:, None]).clip(0)].swapaxes(0, 1)[:, None]
    growth = ((levels[:, :, 1:4] + _TINY) / (levels[:, :, 2:5] + _TINY)) ** onward
    return np.concatenate([levels, levels[:, :, 1:4] * growth.clip(0.6, 1.6)], axis=2)


def _evidence(sold: Array, foreseen: Array, weights: Array) -> Array:
    """The log likelihood of each season and memory, from its squared errors."""
    errors = np.einsum("pskn,pn->psk", (foreseen - sold[:, None, None]) ** 2, weights)
    return np.asarray(-np.log(errors + _TINY) * weights.sum(axis=1)[:, None, None] / 2)


def _spans(x: Array, span: int, lag: int) -> Array:
    """For each period, the sum over the `span` that starts `lag` periods after it ends."""
    total = x.cumsum(axis=-1)
    return np.asarray(total[..., span + lag :] - total[..., lag:-span])


def _lag(sold: Array, foreseen: Array, weights: Array, overlap: int) -> Array:
    """The share by which past forecasts fell short, shrunk to 0 where chance could explain it (James-Stein).

    Forecasts that were too high are not corrected, since a unit too few costs far more than a unit too many.
    """
    errors = (sold - foreseen) * weights
    total, chance = errors.sum(axis=1), overlap * (errors**2).sum(axis=1)
    kept = np.maximum(1 - chance / (total**2 + _TINY), 0)
    return np.asarray((kept * total / ((foreseen * weights).sum(axis=1) + _TINY)).clip(0, 0.5))


def _variance(sold: Array, foreseen: Array, weights: Array, mean: Array) -> Array:
    """The mean squared error of past forecasts, scaled to a forecast of this `mean`."""
    squares, scale = ((weights * x).sum(axis=1) for x in ((sold - foreseen) ** 2, foreseen**_POWER))
    usual = (weights * sold).sum(axis=1) ** _POWER / (weights.sum(axis=1) + _TINY) ** (_POWER - 1)
    return np.asarray(squares / (np.maximum(scale, usual) + _TINY) * mean**_POWER)
