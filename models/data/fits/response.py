"""From each product's periods to its demand curve."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from ...core.errors import InputError
from ...core.progress import report_progress, stretch_of_progress
from ...core.values import Array
from ..sales import PERIOD_DAYS
from ..tables.cells import quoted
from .borrowing import borrowed
from .censoring import can_complete, complete
from .group import Group
from .laws import is_low_count
from .level import Line, lines_of
from .regression import Regression, Slopes, calendars_of, fit_shared_slopes, fit_slopes, regressions_of
from .seasons import days_of
from .series import Series, stacks

_HELD_OUT = {"hour": 168, "day": 28, "month": 6, "quarter": 4}
_USUALLY_HELD_OUT = 13
_LEAST_HELD_OUT = 3

Obstacle = Callable[[Sequence[Series]], str | None]
"""Why these series cannot be fitted together, if they cannot."""


@dataclass(frozen=True)
class Method:
    """How to fit. `backtest` is a number of periods or "auto", and `plan_for` a date."""

    shared_slope: bool = False
    borrow: bool = False
    backtest: int | str | None = None
    plan_for: str | date | None = None

    def __post_init__(self) -> None:
        periods = self.backtest
        is_count = isinstance(periods, int | np.integer) and not isinstance(periods, bool) and periods >= 0
        if not (is_count or periods in (None, "auto")):
            raise InputError(
                f"The backtest is {quoted(str(periods))}. Give a whole number of periods to hold out."
            )
        self.planned_date()

    def planned_date(self) -> date | None:
        try:
            return date.fromisoformat(str(self.plan_for)[:10]) if self.plan_for else None
        except ValueError:
            raise InputError(
                f"The date to plan for is {quoted(str(self.plan_for))}. Write it like 2025-03-14."
            ) from None

    def day(self, group: Group) -> float | None:
        """The date planned for, on the scale of the group's periods, which are known by their start."""
        if (planned := self.planned_date()) is None or group.dates is None:
            return None
        day = float(days_of(np.array([planned], dtype="datetime64[D]"), group.period)[0])
        return day - 3 if group.period == "week" else day

    def held_out(self, group: Group) -> int:
        if self.backtest != "auto":
            return int(self.backtest or 0)
        periods = min(_HELD_OUT.get(group.period or "", _USUALLY_HELD_OUT), len(group) // 4)
        return max(periods, _LEAST_HELD_OUT)


@dataclass(frozen=True)
class Response:
    """A product's curve, the `units` behind it (sold-out periods completed), and its slopes before borrowing."""

    line: Line
    units: Array
    own: Slopes | None = None


def series_of(group: Group, causes: Array, *, plain: bool) -> Series:
    days = None
    if not plain and group.dates is not None:
        days = days_of(group.dates, group.period)
    elif not plain and group.numbers is not None and group.period:
        days = group.numbers.astype(float) * PERIOD_DAYS[group.period]
    return Series(group.units, causes, days, group.sold_out)


def respond(
    every: Sequence[Series], obstacle: Obstacle, method: Method, days: Sequence[float | None]
) -> list[Response | str]:
    """Each product's response, for its own of `days`, or the reason why it has none."""
    answers: list[Response | str] = ["No row has sales above zero, so nothing can be fitted."] * len(every)
    selling = [at for at, series in enumerate(every) if series.units.any()]
    ready: dict[int, tuple[Series, bool]] = {}
    for done, places in enumerate([selling] if method.shared_slope and selling else [[at] for at in selling]):
        report_progress(0.3 * done / len(selling))
        together = [every[at] for at in places]
        if reason := obstacle(together):
            for at in places:
                answers[at] = reason
        else:
            has_zeros = any(map(_has_zeros, together))
            ready.update((at, (_completed(every[at], has_zeros=has_zeros), has_zeros)) for at in places)
    fits, own = [], []
    with stretch_of_progress(0.3, 0.8):
        for places, fit in _regressions(ready, days):
            fits.append((places, fit))
            own += [] if method.shared_slope else [fit_slopes(fit)]
    if method.shared_slope and fits:
        shared = fit_shared_slopes([fit for _, fit in fits])
        own = [[shared] * len(places) for places, _ in fits]
    final = (
        _with_borrowing([fit for _, fit in fits], own) if method.borrow and not method.shared_slope else own
    )
    for done, ((places, fit), before, after) in enumerate(zip(fits, own, final, strict=True)):
        report_progress(0.8 + 0.2 * done / len(fits))
        lines = lines_of(fit, after, days[places[0]])
        for at, line, slopes, series in zip(places, lines, before, fit.stack, strict=True):
            answers[at] = Response(line, series.units, None if line.slopes is slopes else slopes)
    return answers


def _regressions(
    ready: dict[int, tuple[Series, bool]], days: Sequence[float | None]
) -> Iterator[tuple[list[int], Regression]]:
    """The regressions of the series that are `ready`, each beside whether it has zeros, with their places."""
    places, every = list(ready), [series for series, _ in ready.values()]
    kinds = [(has_zeros, days[at]) for at, (_, has_zeros) in ready.items()]
    for alike in stacks(every, kinds):
        stack, (has_zeros, _) = [every[at] for at in alike], kinds[alike[0]]
        for part, fit in regressions_of(stack, calendars_of(stack, has_zeros=has_zeros), has_zeros=has_zeros):
            yield [places[alike[at]] for at in part], fit


def _with_borrowing(fits: list[Regression], own: list[list[Slopes]]) -> list[list[Slopes]]:
    """A product whose cause is tangled with the calendar neither lends nor borrows."""
    pairs = list(zip(fits, own, strict=True))
    pulled = iter(borrowed([(fit, slopes) for fit, slopes in pairs if not fit.calendar.tangled]))
    return [slopes if fit.calendar.tangled else [next(pulled) for _ in slopes] for fit, slopes in pairs]


def _has_zeros(series: Series) -> bool:
    """A sold-out period without sales had no stock, and its demand will be inferred."""
    units, sold_out = series.units, series.sold_out
    return not (units[~sold_out] if sold_out is not None and can_complete(units, sold_out) else units).all()


def _completed(series: Series, *, has_zeros: bool) -> Series:
    """The series with demand in place of sales where it sold out."""
    units, sold_out = series.units, series.sold_out
    if sold_out is None or not can_complete(units, sold_out):
        return series
    laws = ["negative_binomial"] if has_zeros and is_low_count(units, units.mean()) else ["gamma"]
    laws += [] if has_zeros else ["lognormal"]

    def completed(fit: Regression) -> Series:
        whole = complete(units, sold_out, np.concatenate([fit.terms, fit.causes[0]]).T, laws)
        demand = whole.units if has_zeros else np.maximum(whole.units, 1e-3 * units.mean())
        return replace(series, units=demand, inflation=float(whole.inflation[0] + sold_out.mean()))

    (first,) = calendars_of([series], has_zeros=not units.all())
    demand = completed(Regression([series], first, has_zeros=not units.all()))
    # Selling out flattens the season, so the calendar is chosen again once demand is known.
    (second,) = calendars_of([demand], has_zeros=has_zeros)
    return demand if second == first else completed(Regression([demand], second, has_zeros=has_zeros))
