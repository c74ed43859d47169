"""What the calendar does to sales, and which parts of it a history shows, by Schwarz's criterion (BIC).

Each weekday and hour has a level, and so have up to two runs of days in the month, as after a pay day. The season
is a sum of Fourier terms. The trend basis is a straight line plus ever shorter cosines over the history.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...core.declarations import Array, Mask
from ..sales.choices import PERIOD_DAYS
from .stacks import LEAST_FOR_CALENDAR, ByProduct, Places, Stack, diagonals

YEAR = PERIOD_DAYS["year"]
_HARMONICS = (0, 1, 2, 3, 4, 6, 9, 13)
# Where each part stands among all possible terms. The cycles are the first three.
WEEKDAY, HOUR, PAY_DAY = slice(0, 7), slice(7, 31), slice(31, 33)
FOURIER, TREND = slice(33, 59), slice(59, 83)
COLLINEAR_WITH = ("", "the weekday", "the passing of time", "the season", "the calendar")
WITH_TREND, WITH_SEASON = 2, 3
_FEW_CHANGES = 6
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
        return np.asarray(np.count_nonzero(self.active[:, part], axis=1))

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
    return days.astype(np.intp) % 7


def hour_of(days: Array) -> Places:
    return (24 * days + 1e-6).astype(np.intp) % 24


def day_of_month(days: Array) -> Places:
    """From 0."""
    whole = days.astype(np.intp)
    dates = np.arange(first := whole.min(), whole.max() + 1).astype("datetime64[D]")
    return np.asarray((dates - dates.astype("datetime64[M]")).astype(np.intp)[whole - first])


def usual_steps(stack: Stack) -> Array:
    """The usual number of days from one period to the next."""
    assert stack.days is not None
    steps = np.diff(stack.days, axis=1, prepend=stack.days[:, :1])
    return np.asarray(np.maximum(stack.ranked(steps, (stack.sizes + 1) // 2 % stack.sizes), 1 / 1440))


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
        active[enough] |= search.active(search.cycles, search.harmonics, search.trend_terms)
    return calendars


class _Search:
    """Least squares on any choice of terms, from each product's Gram matrix of regressors, terms, then sales.

    `cycles`, `harmonics` and `trend_terms`, the size of the trend basis, hold the choice so far.
    """

    cycles: Mask
    harmonics: Places
    trend_terms: Places

    def __init__(self, stack: Stack, known: Calendars, has_zeros: Mask) -> None:
        assert stack.days is not None
        self.stack, self.room, self.regressors = stack, (stack.selling - 6) // 2, stack.varies.shape[1]
        self.is_once = known.end - known.start < 1.5 * YEAR
        seen: dict[tuple[int, bytes], int] = {}
        keys = zip(stack.sizes.tolist(), (days.tobytes() for days in stack.days), strict=True)
        firsts, alike = np.unique(
            [seen.setdefault(key, at) for at, key in enumerate(keys)], return_inverse=True
        )
        distinct, periods = stack.take(firsts), stack.used.shape[1]
        self._set_widest(distinct, alike, known.end - known.start)
        widest = self.active(np.ones(len(stack), dtype=bool), self.most_harmonics, self.most_trend_terms)
        self.terms = np.flatnonzero(widest.any(axis=0))
        every = replace(known.take(firsts), active=np.ones((len(firsts), TREND.stop), dtype=bool))
        # Sales go on a scale with even noise.
        sales = np.sqrt(stack.units)
        sales[~has_zeros] = np.log(np.where(stack.used[~has_zeros], stack.units[~has_zeros], 1))
        given = np.concatenate([stack.controls, known.columns(stack.days, known.terms, periods)], axis=1)
        own = [stack.centred(given), stack.centred_regressors, stack.centred(sales)[:, None]]
        terms = distinct.centred(every.columns(distinct.days, self.terms, periods))
        self.gram = _gram(np.concatenate(own, axis=1), terms, alike, widest[:, self.terms], given.shape[1])
        self.free = stack.sizes - np.count_nonzero(np.ptp(given, axis=2), axis=1)

    def _set_widest(self, distinct: Stack, alike: Places, lengths: Array) -> None:
        """Every term that so many periods with sales, over so long a time, could show."""
        assert distinct.days is not None
        steps, levels = usual_steps(distinct), np.zeros((len(distinct), HOUR.stop), dtype=bool)
        for part, code_of, longest in ((WEEKDAY, weekday_of, 3), (HOUR, hour_of, 0.75)):
            if len(which := np.flatnonzero(steps < longest)):
                levels[which[:, None], part.start + code_of(distinct.days[which])] = True
                # The others are measured from the first.
                levels[which, part.start + levels[which, part].argmax(axis=1)] = False
        self.levels = levels[alike] & (levels.sum(axis=1)[alike] <= self.room)[:, None]
        span = lengths + steps[alike]
        # A season seen once may as well be a drift, so only its broad shape is tried.
        most = np.select(
            [span < 0.98 * YEAR, span < 1.5 * YEAR], [0, 2], np.minimum(_HARMONICS[-1], self.room // 2)
        )
        self.most_harmonics = np.minimum(most, (YEAR / steps[alike] / 2 + 0.01).astype(np.intp))
        most = np.minimum(self.stack.selling // 6, np.maximum((span / 14).astype(np.intp), 1))
        self.most_trend_terms = np.minimum(most, TREND.stop - TREND.start)

    def active(self, cycles: Mask, harmonics: Places, trend_terms: Places) -> Mask:
        active = np.zeros((len(cycles), TREND.stop), dtype=bool)
        active[:, : HOUR.stop] = self.levels & cycles[:, None]
        active[:, FOURIER] = np.arange(FOURIER.stop - FOURIER.start) < 2 * harmonics[:, None]
        active[:, TREND] = np.arange(TREND.stop - TREND.start) < trend_terms[:, None]
        return active

    def _places(self, cycles: bool, harmonics: int, trend_terms: int) -> list[int]:
        """The positions of these terms in the Gram matrix."""
        terms = self.terms
        is_fourier = (terms >= FOURIER.start) & (terms < FOURIER.start + 2 * harmonics)
        is_trend = (terms >= TREND.start) & (terms < TREND.start + trend_terms)
        return list(np.flatnonzero(is_fourier | is_trend | (cycles & (terms < HOUR.stop))) + self.regressors)

    def _cholesky(self, which: Mask, order: list[int], active: Mask | None = None) -> Array:
        """Of these rows and columns, without any terms that are not `active` for a product."""
        places, size = np.array(order, dtype=np.intp), self.gram.shape[1]
        gram = (self.gram if which.all() else self.gram[which]).reshape(-1, size * size)
        gram = gram.take(size * places[:, None] + places, axis=1)
        if active is not None:
            kept = np.ones((len(gram), size), dtype=bool)
            kept[:, self.regressors : -1] = active[which][:, self.terms]
            kept = kept[:, places]
            gram = np.where(kept[..., None] & kept[:, None], gram, np.eye(len(places)))
        return np.asarray(np.linalg.cholesky(gram))

    def _left(self, which: Mask, cycles: Mask, harmonics: Places, trend_terms: Places) -> Array:
        """The share of each regressor's variance that the terms do not explain, or 1 outside `which`."""
        left = np.ones((len(which), self.regressors))
        if which.any():
            terms = self._places(bool(cycles[which].any()), harmonics[which].max(), trend_terms[which].max())
            factor = self._cholesky(
                which, [*terms, *range(self.regressors)], self.active(cycles, harmonics, trend_terms)
            )
            whole = diagonals(self.gram)[which, : self.regressors]
            left[which] = (factor[:, len(terms) :, len(terms) :] ** 2).sum(axis=2) / whole
        return left

    def _ties(self) -> list[Array]:
        """The most that the cycles, a line and one harmonic explain of any regressor, beyond chance and each other."""
        blocks = [self._places(True, 0, 0), self._places(False, 0, 1), self._places(False, 1, 0)]
        sizes = [self.levels.sum(axis=1), 1, 2 * (self.most_harmonics > 0)]
        ties, terms, every = [], [at for block in blocks for at in block], np.ones(len(self.gram), dtype=bool)
        rest = self._cholesky(every, [*terms, *range(self.regressors)])[:, len(terms) :] ** 2
        for block, size in zip(blocks, sizes, strict=True):
            before, rest = rest, rest[..., len(block) :]
            chance = self.free / np.maximum(self.free - size - 1, 1)
            ties.append((1 - rest.sum(axis=2) / before.sum(axis=2) * chance[:, None]).max(axis=1, initial=0))
        return ties

    def _criterion(self, which: Mask, target: int, cycles: Mask, harmonics: int, penalty: Array) -> Array:
        """For the sales (-1) given the regressors, or for the first regressor (0), at each size of the trend basis."""
        most, any_cycles = self.most_trend_terms[which].max(), bool(cycles[which].any())
        given = list(range(self.regressors)) if target else []
        order = [*given, *self._places(any_cycles, harmonics, most), target % self.gram.shape[1]]
        is_mixed = any_cycles and not cycles[which].all()
        active = self.active(cycles, self.most_harmonics, self.most_trend_terms) if is_mixed else None
        last = self._cholesky(which, order, active)[:, -1]
        unexplained = (last[:, : -most - 2 : -1] ** 2).cumsum(axis=1)[:, ::-1]
        unexplained += 1e-7 * self.gram[which, target, target, None]
        trend_terms, free = np.arange(most + 1), self.free[which, None]
        size = (self.levels.sum(axis=1) * cycles)[which, None] + 2 * harmonics + trend_terms
        spare = np.maximum(free - self.stack.varies[which, : len(given)].sum(axis=1)[:, None] - 1 - size, 1)
        scores = np.log(unexplained) + penalty[which, : most + 1] * np.log(np.maximum(free, 2)) / spare
        return np.where(
            (size > self.room[which, None]) | (trend_terms > self.most_trend_terms[which, None]),
            np.inf,
            scores,
        )

    def choose(self, ar1_inflation: Array) -> None:
        """A term that moves with a regressor needs less evidence, and none once it explains half of it. Otherwise
        the regressor would take the credit for the term, and hide it."""
        ties, ar1_inflation, size = self._ties(), ar1_inflation[:, None], len(ar1_inflation)
        for_cycles, for_trend, for_season = (np.maximum(1 - 2 * tie[:, None], 0) ** 2 for tie in ties)
        self.season_tie, trend_terms = ties[2], np.arange(self.most_trend_terms.max() + 1)
        for_cycles = for_cycles * self.levels.sum(axis=1)[:, None]
        for_trend_terms = ar1_inflation * (trend_terms - (1 - for_trend) * (trend_terms > 0))
        # Beside a drift, or seen only once, Fourier terms can pass for a change of trend.
        for_first = for_season * (1 + 2 * ((trend_terms > 1) | self.is_once[:, None]))
        best, self.cycles = np.full(size, np.inf), np.asarray(self.levels.any(axis=1))
        self.harmonics, self.trend_terms = np.zeros((2, size), dtype=np.intp)

        def attempt(which: Mask, cycles: bool, harmonics: int) -> None:
            if not which.any():
                return
            penalty = (
                cycles * for_cycles
                + for_trend_terms
                + (harmonics > 0) * 2 * ar1_inflation * (harmonics - 1 + for_first)
            )
            scores = self._criterion(which, -1, np.full(size, cycles), harmonics, penalty)
            wins = (np.less if cycles else np.less_equal)(scores.min(axis=1), best[which])
            at = np.flatnonzero(which)[wins]
            best[at], self.trend_terms[at] = scores[wins].min(axis=1), scores[wins].argmin(axis=1)
            self.harmonics[at] = harmonics
            self.cycles[at] &= cycles

        attempt(np.ones(size, dtype=bool), True, 0)
        # A season seen once would show as a drift, unless a regressor hides it.
        may_have_season = (for_season[:, 0] < 0.8) | (self.trend_terms > 0) | ~self.is_once
        for harmonics in _HARMONICS[1:]:
            attempt(may_have_season & (harmonics <= self.most_harmonics), True, harmonics)
        for harmonics in np.unique(self.harmonics).tolist():
            attempt(self.cycles & (self.harmonics == harmonics), False, harmonics)

    def refine(self) -> None:
        """Give the season and the level finer detail where the first regressor shows that.

        Detail too faint to see in the sales still bends the slope of a regressor that shares it. A straight
        trend stays straight unless the regressor changes often: more terms would only swallow a single change of price.
        """
        harmonics, trend_terms = self.harmonics, self.trend_terms
        if not (which := (harmonics + trend_terms > 0) & self.stack.varies[:, :1].any(axis=1)).any():
            return
        # An irregular shape that the regressor shares always has more to it than noise lets be seen.
        is_tied = self._left(which, np.zeros_like(which), harmonics, trend_terms)[:, 0] < _TIED_BELOW
        choices = np.array(_HARMONICS)
        most = choices[choices.searchsorted(np.minimum(3 * harmonics, self.most_harmonics), "right") - 1]
        least = np.minimum(harmonics + is_tied * (harmonics > 2) * (harmonics // 2), most)
        first, errors = self.stack.regressors[:, 0], self.stack.guess_errors
        if errors is not None and self.stack.price is not None:
            # Guessed prices turn one change into many small ones.
            first = np.where(errors[:, 0].any(axis=1, keepdims=True), self.stack.price, first)
        changes_often = np.count_nonzero(np.diff(first), axis=1) > _FEW_CHANGES
        sizes = np.arange(self.most_trend_terms.max() + 1)
        is_tried = (
            sizes
            >= np.minimum(trend_terms + 2 * (is_tied & (trend_terms > 1)), self.most_trend_terms)[:, None]
        )
        is_tried &= (
            sizes <= np.where(trend_terms >= 2 - changes_often, 2 * trend_terms + 2, trend_terms)[:, None]
        )
        best, finer = np.full(len(which), np.inf), np.array([harmonics, trend_terms])
        for each in _HARMONICS:
            if (some := which & (least <= each) & (each <= most)).any():
                penalty = np.where(is_tried, (2 * each + sizes) * _DETAIL_PENALTY, np.inf)
                scores = self._criterion(some, 0, self.cycles, each, penalty)
                wins = scores.min(axis=1) < best[some]
                at = np.flatnonzero(some)[wins]
                best[at] = scores[wins].min(axis=1)
                finer[0, at] = each
                finer[1, at] = scores[wins].argmin(axis=1)
        changed = (finer != [harmonics, trend_terms]).any(axis=0)
        changed &= (self._left(changed, self.cycles, *finer) >= _LEAST_LEFT).all(axis=1)
        self.harmonics, self.trend_terms = np.where(changed, finer, [harmonics, trend_terms])

    def drop_collinear(self) -> Places:
        """Drop any part that leaves nothing of a regressor to measure, and say which it was for each."""
        stack, collinear = self.stack, np.zeros(self.stack.varies.shape, dtype=np.intp)
        assert stack.days is not None
        for at in np.flatnonzero(self.season_tie > 0.5):
            used = stack.used[at]
            for column, values in enumerate(stack.centred_regressors[at]):
                collinear[at, column] = WITH_SEASON * _repeats_yearly(stack.days[at, used], values[used])
        has_terms = (self.cycles | (self.harmonics + self.trend_terms > 0)) & stack.varies.any(axis=1)
        lost = self._left(has_terms, self.cycles, self.harmonics, self.trend_terms) < _LEAST_LEFT
        open_ = np.asarray(lost.any(axis=1))
        for part, kept in enumerate([(False, 1, 1), (True, 1, 0), (True, 0, 1), (False, 0, 0)], start=1):
            cycles = self.cycles & kept[0]
            harmonics = self.harmonics * kept[1]
            trend_terms = self.trend_terms * kept[2]
            done = open_ & (self._left(open_, cycles, harmonics, trend_terms) >= _LEAST_LEFT).all(axis=1)
            self.cycles[done] = cycles[done]
            self.harmonics[done] = harmonics[done]
            self.trend_terms[done] = trend_terms[done]
            collinear[done], open_ = part * lost[done], open_ & ~done
        return collinear


def _gram(own: Array, terms: Array, alike: Places, active: Mask, given: int) -> Array:
    """Of each product's `own` rows and the `terms` that it shares with those `alike`, which stand before its last
    row. The first `given` rows are partialled out."""
    size = own.shape[1] + terms.shape[1]
    shared, others = slice(own.shape[1] - 1, -1), np.array([*range(own.shape[1] - 1), -1])
    gram, across = np.empty((len(own), size, size)), np.empty((*own.shape[:2], terms.shape[1]))
    for at, rows in enumerate(terms):
        same = own[alike == at]
        across[alike == at] = (same.reshape(-1, same.shape[2]) @ rows.T).reshape(*same.shape[:2], -1)
    across *= active[:, None]
    among = gram[:, shared, shared]
    among[:] = (terms @ terms.mT)[alike]
    among[~active] = among.mT[~active] = 0
    gram[:, others, shared], gram[:, shared, others] = across, across.mT
    gram[:, others[:, None], others] = own @ own.mT
    diagonals(gram)[:] += 1e-9 * (diagonals(gram) + 1e-6)
    if not given:
        return gram
    across = gram[:, :given, given:]
    return np.asarray(gram[:, given:, given:] - across.mT @ np.linalg.solve(gram[:, :given, :given], across))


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
