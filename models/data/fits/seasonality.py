"""What the calendar does to sales, and which parts of it a history shows, by Schwarz's criterion (BIC).

Each weekday and hour has a level, and so have up to two runs of days in the month, as after a pay day. The season
is a sum of Fourier terms. The trend basis is a straight line plus ever shorter cosines over the history.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...core.declarations import Array, Mask
from ..sales.choices import PERIOD_DAYS
from .stacks import LEAST_FOR_CALENDAR, ByProduct, Places, Stack, diagonals, inner

YEAR = PERIOD_DAYS["year"]
_HARMONICS = (0, 1, 2, 3, 4, 6, 9, 13)
# Where each part stands among all possible terms. The cycles are the first three.
WEEKDAY, HOUR, PAY_DAY = slice(0, 7), slice(7, 31), slice(31, 33)
FOURIER, TREND = slice(33, 59), slice(59, 83)
COLLINEAR_WITH = ("", "the weekday", "the passing of time", "the season", "the calendar")
WITH_TREND, WITH_SEASON = 2, 3
_FEW_CHANGES, _MOST_VALUES = 6, 300_000
_DETAIL_PENALTY, _TIED_BELOW = 0.7, 0.6
# A regressor with less than this share of its variance left by the calendar cannot be measured.
_LEAST_LEFT = 0.01


@dataclass(frozen=True)
class Calendars(ByProduct):
    """`active` marks each product's terms, and its history runs from `start` to `end`. `pay_days` marks the days
    of the month in each run. `collinear` has a position in `COLLINEAR_WITH` for each regressor."""

    active: Mask
    start: Array
    end: Array
    pay_days: Mask
    collinear: Places

    def count(self, part: slice) -> Places:
        return np.count_nonzero(self.active[:, part], axis=1)

    @property
    def moves(self) -> Mask:
        """Whether there is a season, a trend or a drift."""
        return self.count(slice(FOURIER.start, None)) > 0

    @property
    def parts(self) -> dict[str, Mask]:
        named = {"hour": HOUR, "weekday": WEEKDAY, "pay day": PAY_DAY, "season": FOURIER}
        present = {name: self.count(part) > 0 for name, part in named.items()}
        return {**present, "trend": self.count(TREND) == 1, "drift": self.count(TREND) > 1}

    @property
    def terms(self) -> Places:
        """Those that any of the products has."""
        return np.flatnonzero(self.active.any(axis=0))

    def columns(self, days: Array | None, terms: Places, periods: int) -> Array:
        """A row for each of `terms`, which is 0 for a product without it."""
        rows = np.empty((len(self.active), len(terms), periods))
        if days is None or not len(terms):
            return rows
        ends = terms.searchsorted([HOUR.start, PAY_DAY.start, FOURIER.start, TREND.start]).tolist()
        weekdays, hours, pay_days, fourier, trend = np.split(rows, ends, axis=1)
        if weekdays.size:
            weekdays[:] = weekday_of(days)[:, None] == terms[: ends[0], None]
        if hours.size:
            hours[:] = hour_of(days)[:, None] == terms[ends[0] : ends[1], None] - HOUR.start
        if pay_days.size:
            pay_days[:] = np.take_along_axis(
                self.pay_days[:, : ends[2] - ends[1]], day_of_month(days)[:, None], 2
            )
        if fourier.size:
            angles = 2 * np.pi / YEAR * days
            cosine = np.cos(angles)
            _harmonics(fourier[:, ::2], cosine, 1, cosine)
            _harmonics(fourier[:, 1::2], cosine, 0, np.sin(angles))
        if trend.size:
            along = (days - self.start[:, None]) / np.maximum(self.end - self.start, 1e-9)[:, None]
            if trend.shape[1] > 1:
                cosine = np.cos(np.pi * along)
                _harmonics(trend, cosine, 1, cosine)
            trend[:, 0] = 2 * along - 1
        rows[~self.active[:, terms]] = 0
        return rows


def _harmonics(rows: Array, cosine: Array, zeroth: float, first: Array) -> None:
    """Fill in the cosines or sines of an angle's multiples by Chebyshev's recurrence, which is far quicker."""
    rows[:, 0], twice = first, 2 * cosine
    for at in range(1, rows.shape[1]):
        rows[:, at] = twice * rows[:, at - 1] - (rows[:, at - 2] if at > 1 else zeroth)


def weekday_of(days: Array) -> Places:
    whole = days.astype(np.intp)
    return whole - whole // 7 * 7  # NumPy takes three times as long for a remainder.


def hour_of(days: Array) -> Places:
    return (24 * days + 1e-6).astype(np.intp) % 24


def day_of_month(days: Array) -> Places:
    """From 0."""
    whole = days.astype(np.intp)
    dates = np.arange(first := whole.min(), whole.max() + 1).astype("datetime64[D]")
    return (dates - dates.astype("datetime64[M]")).astype(np.intp)[whole - first]


def usual_steps(stack: Stack) -> Array:
    """The usual number of days from one period to the next."""
    assert stack.days is not None
    steps = np.diff(stack.days, axis=1, prepend=stack.days[:, :1])
    return np.maximum(stack.ranked(steps, (stack.sizes + 1) // 2 % stack.sizes), 1 / 1440)


def choose_calendars(
    stack: Stack, has_zeros: Mask, pay_days: Mask | None = None, ar1_inflation: Array | None = None
) -> Calendars:
    """The terms that each product's sales show beside its regressors, its controls and any `pay_days`.

    `ar1_inflation` multiplies the evidence that a season or a drift needs, for autocorrelated noise.
    """
    days, size = stack.days, len(stack)
    pay_days = np.zeros((size, 2, 31), dtype=bool) if pay_days is None else pay_days
    start, end = np.zeros((2, size)) if days is None else days.T[[0, -1]]
    active, collinear = np.zeros((size, TREND.stop), dtype=bool), np.zeros(stack.varies.shape, dtype=np.intp)
    active[:, PAY_DAY] = pay_days.any(axis=2)
    calendars = Calendars(active, start, end, pay_days, collinear)
    if (enough := (stack.selling >= LEAST_FOR_CALENDAR) & (end > start)).any():
        search = _Search(stack.take(enough), calendars.take(enough), has_zeros[enough])
        search.choose(np.ones(enough.sum()) if ar1_inflation is None else ar1_inflation[enough])
        search.refine()
        collinear[enough] = search.drop_collinear()
        active[enough] |= _active(search.levels, search.choice)
    return calendars


def _active(levels: Mask, choice: Places) -> Mask:
    """The terms of a choice, in which the cycles have these `levels`."""
    cycles, harmonics, trend_terms = choice[..., None]
    active = np.zeros((len(levels), TREND.stop), dtype=bool)
    active[:, : HOUR.stop] = levels & (cycles > 0)
    active[:, FOURIER] = np.arange(FOURIER.stop - FOURIER.start) < 2 * harmonics
    active[:, TREND] = np.arange(TREND.stop - TREND.start) < trend_terms
    return active


class _Search:
    """Least squares on any choice of terms, from Gram matrices.

    A choice has three rows: whether a product has the cycles, its harmonics, and the size of its trend basis.
    Products with the same periods are `alike`, and share the Gram matrix `among` their terms and its factors. `own`
    is that of a product's regressors and then its sales, and `across` is between those and the terms.
    """

    def __init__(self, stack: Stack, known: Calendars, has_zeros: Mask) -> None:
        assert stack.days is not None
        self.stack, self.room, periods = stack, (stack.selling - 6) // 2, stack.used.shape[1]
        self.is_once, self.choice = known.end - known.start < 1.5 * YEAR, np.zeros((3, len(stack)), np.intp)
        seen: dict[tuple[int, bytes], int] = {}
        keys = zip(stack.sizes.tolist(), (days.tobytes() for days in stack.days), strict=True)
        firsts, self.alike = np.unique(
            [seen.setdefault(key, at) for at, key in enumerate(keys)], return_inverse=True
        )
        distinct = stack.take(firsts)
        levels = self._set_widest(distinct, known.end - known.start)
        widest = np.zeros((len(firsts), 3), dtype=np.intp)
        np.maximum.at(widest, self.alike, self.widest.T)
        every = replace(known.take(firsts), active=_active(levels, widest.T))
        self.terms = every.terms
        # Sales go on a scale with even noise.
        sales = np.sqrt(stack.units)
        sales[~has_zeros] = np.log(np.where(stack.used[~has_zeros], stack.units[~has_zeros], 1))
        given = np.concatenate([stack.controls, known.columns(stack.days, known.terms, periods)], axis=1)
        self.free = stack.sizes - np.count_nonzero(np.ptp(given, axis=2), axis=1)
        rows = np.hstack([stack.centred(given), stack.centred_regressors, stack.centred(sales)[:, None]])
        own, across = inner(rows, rows), np.zeros((*rows.shape[:2], len(self.terms)))
        among = np.zeros((len(firsts), len(self.terms), len(self.terms)))
        # The terms of long histories are large, so only those that a few of them need are held at a time.
        step = _MOST_VALUES // (len(self.terms) * periods) + 1
        for at in np.split(np.arange(len(firsts)), range(step, len(firsts), step)):
            some, calendars, users = distinct.take(at), every.take(at), np.isin(self.alike, at)
            terms = some.centred(calendars.columns(some.days, calendars.terms, periods))
            places = self.terms.searchsorted(calendars.terms)
            among[np.ix_(at, places, places)] = inner(terms, terms)
            products = _inner_alike(rows[users], terms, self.alike[users] - at[0])
            across[np.ix_(users, np.arange(rows.shape[1]), places)] = products
        for gram in (own, among):
            diagonals(gram)[:] += 1e-9 * (diagonals(gram) + 1e-6)
        if size := given.shape[1]:  # What the controls leave of the terms is each product's own.
            slopes = np.linalg.solve(
                own[:, :size, :size], np.dstack([own[:, :size, size:], across[:, :size]])
            )
            on_own, on_terms = np.split(slopes, [own.shape[1] - size], axis=2)
            among, self.alike = among[self.alike] - across[:, :size].mT @ on_terms, np.arange(len(stack))
            own, across = (x[:, size:] - on_own.mT @ x[:, :size] for x in (own[..., size:], across))
        self.own, self.among, self.across = own, among, across
        # Most choices have no season, and need only a part of these: without the cycles, and with them.
        self.base = [self._grams_of(np.arange(len(stack)), x, self.widest[2].max()) for x in (0, 1)]

    def _set_widest(self, distinct: Stack, lengths: Array) -> Mask:
        """The most that so many periods with sales, over so long a time, could show. Returns the histories' levels."""
        assert distinct.days is not None
        steps, levels = usual_steps(distinct), np.zeros((len(distinct), HOUR.stop), dtype=bool)
        for part, code_of, longest in ((WEEKDAY, weekday_of, 3), (HOUR, hour_of, 0.75)):
            if len(which := np.flatnonzero(steps < longest)):
                levels[which[:, None], part.start + code_of(distinct.days[which])] = True
                # The others are measured from the first.
                levels[which, part.start + levels[which, part].argmax(axis=1)] = False
        self.levels = levels[self.alike] & (levels.sum(axis=1)[self.alike] <= self.room)[:, None]
        span = lengths + (steps := steps[self.alike])
        # A season seen once may as well be a drift, so only its broad shape is tried.
        harmonics = np.select(
            [span < 0.98 * YEAR, span < 1.5 * YEAR], [0, 2], np.minimum(_HARMONICS[-1], self.room // 2)
        )
        harmonics = np.minimum(harmonics, YEAR / steps / 2 + 0.01)
        trend_terms = np.minimum(self.stack.selling // 6, (span / 14).clip(1, TREND.stop - TREND.start))
        self.widest = np.array([self.levels.any(axis=1), harmonics, trend_terms]).astype(np.intp)
        return levels

    def _grams(self, which: Mask, choice: Places) -> Array:
        """What the terms leave of `own`, by each size of the trend basis up to the choice's, row, column and product."""
        kinds, most, grams = (choice[0] + 2 * choice[1])[which], choice[2, which].max(), []
        for kind in np.unique(kinds).tolist():
            at = np.flatnonzero(which)[kinds == kind]
            grams.append(self._grams_of(at, kind, most) if kind > 1 else self.base[kind][: most + 1, ..., at])
        order = kinds.argsort(kind="stable").argsort()
        return np.concatenate(grams, axis=-1)[..., order] if grams[1:] else grams[0]

    def _grams_of(self, at: Places, kind: int, most: int) -> Array:
        """As `_grams`, for products of one `kind`: twice the harmonics, and one more with the cycles."""
        is_chosen = _active(np.ones((1, HOUR.stop), bool), np.array([[kind % 2], [kind // 2], [most]]))
        places = np.flatnonzero(is_chosen[0, self.terms])
        histories, alike = np.unique(self.alike[at], return_inverse=True)
        roots = np.linalg.inv(np.linalg.cholesky(self.among[np.ix_(histories, places, places)]))
        parts = _inner_alike(self.across[at][..., places], roots, alike).T.copy()
        fixed, trend = np.split(parts, [len(places) - most])
        left = [self.own[at].T - np.einsum("tip,tjp->ijp", fixed, fixed)]
        for part in trend:
            left.append(left[-1] - part[:, None] * part)
        return np.array(left)

    def _left(self, which: Mask, choice: Places) -> Array:
        """The share of each regressor's variance that the terms do not explain, or 1 outside `which`."""
        left = np.ones(self.stack.varies.shape)
        if which.any() and left.size:
            grams = self._grams(which, choice).diagonal(0, 1, 2)[choice[2, which], np.arange(which.sum())]
            left[which] = (grams / diagonals(self.own)[which])[:, :-1]
        return left

    def _ties(self) -> list[Array]:
        """The most that the cycles, a line and one harmonic explain of any regressor, beyond chance and each other."""
        ties, before, every = [], np.ones(1), np.ones(len(self.stack), dtype=bool)
        sizes = self.levels.sum(axis=1), 1, 2 * (self.widest[1] > 0)
        for size, choice in zip(sizes, ([1, 0, 0], [1, 0, 1], [1, 1, 1]), strict=True):
            left = self._left(every, np.minimum(np.c_[choice], self.widest))
            chance = self.free / np.maximum(self.free - size - 1, 1)
            ties.append((1 - left / before * chance[:, None]).max(axis=1, initial=0))
            before = left
        return ties

    def _attempt(self, best: Array, which: Mask, tried: Places, penalty: Array, *, of_sales: bool) -> None:
        """Choose these cycles and harmonics, with their best trend, where the criterion is below the `best` so far.

        It is that of the sales given the regressors, or else of the first regressor.
        """
        if not which.any():
            return
        grams, free = self._grams(which, np.vstack([tried, self.widest[2]])), self.free[which, None]
        while of_sales and grams.shape[1] > 1:
            grams = grams[:, 1:, 1:] - grams[:, 1:, :1] / grams[:, :1, :1] * grams[:, :1, 1:]
        unexplained = (
            np.abs(grams[:, 0, 0].T) + 1e-7 * diagonals(self.own)[which, -1 if of_sales else 0, None]
        )
        trend_terms = np.arange(unexplained.shape[1])
        size = (self.levels.sum(axis=1) * tried[0] + 2 * tried[1])[which, None] + trend_terms
        spare = np.maximum(free - of_sales * self.stack.varies[which].sum(axis=1)[:, None] - 1 - size, 1)
        scores = np.log(unexplained) + penalty[which, : len(trend_terms)] * np.log(free.clip(2)) / spare
        scores[(size > self.room[which, None]) | (trend_terms > self.widest[2, which, None])] = np.inf
        wins = scores.min(axis=1) < best[which]
        at = np.flatnonzero(which)[wins]
        best[at], self.choice[:, at] = scores[wins].min(axis=1), [*tried[:, at], scores[wins].argmin(axis=1)]

    def choose(self, ar1_inflation: Array) -> None:
        """A term that moves with a regressor needs less evidence, and none once it explains half of it. Otherwise
        the regressor would take the credit for the term, and hide it."""
        ties, ar1_inflation, best = self._ties(), ar1_inflation[:, None], np.full(len(self.stack), np.inf)
        for_cycles, for_trend, for_season = (np.maximum(1 - 2 * tie[:, None], 0) ** 2 for tie in ties)
        self.season_tie, trend_terms = ties[2], np.arange(self.widest[2].max() + 1)
        for_cycles = for_cycles * self.levels.sum(axis=1)[:, None] + 1e-9
        for_trend_terms = ar1_inflation * (trend_terms - (1 - for_trend) * (trend_terms > 0))
        # Beside a drift, or seen only once, Fourier terms can pass for a change of trend.
        for_first = for_season * (1 + 2 * ((trend_terms > 1) | self.is_once[:, None]))

        def attempt(which: Mask, tried: Places) -> None:
            cycles, harmonics = tried[..., None]
            for_harmonics = (harmonics > 0) * 2 * ar1_inflation * (harmonics - 1 + for_first)
            self._attempt(
                best, which, tried, cycles * for_cycles + for_trend_terms + for_harmonics, of_sales=True
            )

        attempt(np.ones(len(best), dtype=bool), np.minimum([[1], [0]], self.widest[:2]))
        # A season seen once would show as a drift, unless a regressor hides it.
        may_have_season = (for_season[:, 0] < 0.8) | (self.choice[2] > 0) | ~self.is_once
        for each in _HARMONICS[1:]:
            if (which := may_have_season & (each <= self.widest[1])).any():
                attempt(which, np.minimum([[1], [each]], self.widest[:2]))
        attempt(self.choice[0] > 0, self.choice[:2] * np.c_[[0, 1]])

    def refine(self) -> None:
        """Give the season and the level finer detail where the first regressor shows that.

        Detail too faint to see in the sales still bends the slope of a regressor that shares it. A straight
        trend stays straight unless the regressor changes often: more terms would only swallow a single change of price.
        """
        cycles, harmonics, trend_terms = coarse = self.choice.copy()
        if not (which := (harmonics + trend_terms > 0) & self.stack.varies[:, :1].any(axis=1)).any():
            return
        # An irregular shape that the regressor shares always has more to it than noise lets be seen.
        is_tied = self._left(which, coarse * np.c_[[0, 1, 1]])[:, 0] < _TIED_BELOW
        choices = np.array(_HARMONICS)
        most = choices[choices.searchsorted(np.minimum(3 * harmonics, self.widest[1]), "right") - 1]
        least = np.minimum(harmonics + is_tied * (harmonics > 2) * (harmonics // 2), most)
        first, errors = self.stack.regressors[:, 0], self.stack.guess_errors
        if errors is not None and self.stack.price is not None:
            # Guessed prices turn one change into many small ones.
            first = np.where(errors[:, 0].any(axis=1, keepdims=True), self.stack.price, first)
        changes_often = np.count_nonzero(first[:, 1:] != first[:, :-1], axis=1) > _FEW_CHANGES
        shortest = np.minimum(trend_terms + 2 * (is_tied & (trend_terms > 1)), self.widest[2])
        longest = np.where(trend_terms >= 2 - changes_often, 2 * trend_terms + 2, trend_terms)
        sizes, best = np.arange(self.widest[2].max() + 1), np.full(len(which), np.inf)
        is_tried = (sizes >= shortest[:, None]) & (sizes <= longest[:, None])
        for each in choices[choices <= most.max()]:
            penalty = np.where(is_tried, (2 * each + sizes) * _DETAIL_PENALTY, np.inf)
            tried = np.array([cycles, np.full_like(cycles, each)])
            self._attempt(best, which & (least <= each) & (each <= most), tried, penalty, of_sales=False)
        left = self._left(np.asarray((self.choice != coarse).any(axis=0)), self.choice)
        self.choice = np.where((left >= _LEAST_LEFT).all(axis=1), self.choice, coarse)

    def drop_collinear(self) -> Places:
        """Drop any part that leaves nothing of a regressor to measure, and say which it was for each."""
        stack, collinear = self.stack, np.zeros(self.stack.varies.shape, dtype=np.intp)
        assert stack.days is not None
        for at in np.flatnonzero(self.season_tie > 0.5):
            used = stack.used[at]
            for column, values in enumerate(stack.centred_regressors[at]):
                collinear[at, column] = WITH_SEASON * _repeats_yearly(stack.days[at, used], values[used])
        lost = (
            self._left(np.asarray(self.choice.any(axis=0) & stack.varies.any(axis=1)), self.choice)
            < _LEAST_LEFT
        )
        open_ = np.asarray(lost.any(axis=1))
        for part, kept in enumerate([(0, 1, 1), (1, 1, 0), (1, 0, 1), (0, 0, 0)], start=1):
            fewer = self.choice * np.array(kept)[:, None]
            done = open_ & (self._left(open_, fewer) >= _LEAST_LEFT).all(axis=1)
            self.choice[:, done], collinear[done], open_ = fewer[:, done], part * lost[done], open_ & ~done
        return collinear


def _inner_alike(rows: Array, shared: Array, alike: Places) -> Array:
    """As `inner`, with the `shared` rows of each product's history."""
    if len(shared) > len(rows) / 4:
        return np.vecdot(rows[:, :, None], shared[alike, None])
    products = np.empty((*rows.shape[:2], shared.shape[1]))
    for at, each in enumerate(shared):
        same = rows[which := np.flatnonzero(alike == at)]
        products[which] = (same.reshape(len(which) * rows.shape[1], -1) @ each.T).reshape(*same.shape[:2], -1)
    return products


def _repeats_yearly(days: Array, regressor: Array) -> bool:
    """Whether even what one harmonic leaves of the regressor comes back each year, as a summer price does."""
    later = days >= days[0] + 364
    if later.sum() < len(days) / 3:
        return False
    angles = 2 * np.pi / YEAR * days
    fourier_terms = np.column_stack([np.ones(len(days)), np.cos(angles), np.sin(angles)])
    rest = regressor - fourier_terms @ np.linalg.lstsq(fourier_terms, regressor)[0]
    now, before = rest[later], np.interp(days[later] - 364, days, rest)
    return bool(rest @ rest < regressor @ regressor / 2 and now @ before > (now @ now + before @ before) / 4)
