"""What the calendar does to sales: hour and weekday, a yearly season, and a level that trends or drifts.

The season is a sum of waves with periods of a year, half a year and so on. The level is a straight line
plus ever shorter cosines over the history.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.values import Array
from ..sales import PERIOD_DAYS

YEAR = PERIOD_DAYS["year"]


@dataclass(frozen=True)
class Calendar:
    """The terms of one fit. Times are days since 1970, and the history runs from `start` to `end`.

    Each of `weekdays` and `hours` has a level of its own. `bends` is 0 for a steady level, 1 for a straight
    trend and more for a drift. `tangled` has, by column, the causes that only move with a part of the calendar.
    """

    start: float = 0
    end: float = 0
    weekdays: tuple[int, ...] = ()
    hours: tuple[int, ...] = ()
    waves: int = 0
    bends: int = 0
    tangled: tuple[tuple[int, str], ...] = ()

    @property
    def cycles(self) -> int:
        return len(self.weekdays) + len(self.hours)

    @property
    def repeating(self) -> int:
        """How many columns repeat, by the day, week or year. They come first."""
        return self.cycles + 2 * self.waves

    @property
    def parts(self) -> list[str]:
        """What is allowed for, by name."""
        present = {
            "hour": self.hours,
            "weekday": self.weekdays,
            "season": self.waves,
            "trend": self.bends == 1,
            "drift": self.bends > 1,
        }
        return [name for name, is_there in present.items() if is_there]

    @property
    def unbent(self) -> "Calendar":
        """Only what repeats."""
        return Calendar(self.start, self.end, self.weekdays, self.hours, self.waves)

    def columns(self, days: Array) -> Array:
        rows = np.empty((self.repeating + self.bends, len(days)))
        if self.weekdays:
            rows[: len(self.weekdays)] = weekday_of(days) == np.array(self.weekdays)[:, None]
        if self.hours:
            rows[len(self.weekdays) : self.cycles] = hour_of(days) == np.array(self.hours)[:, None]
        if self.waves:
            turns = _powers(2 * np.pi / YEAR * days, self.waves)
            rows[self.cycles : self.repeating : 2] = turns.real
            rows[self.cycles + 1 : self.repeating : 2] = turns.imag
        if self.bends:
            along = (days - self.start) / (self.end - self.start)
            rows[self.repeating] = 2 * along - 1
            if self.bends > 1:
                rows[self.repeating + 1 :] = _powers(np.pi * along, self.bends).real[1:]
        return rows.T


def _powers(angles: Array, most: int) -> NDArray[np.complex128]:
    """exp(i·k·angle) for k from 1 to `most`. Multiplying is far quicker than a cosine for each."""
    powers = np.empty((most, len(angles)), dtype=complex)
    powers[0].real, powers[0].imag, known = np.cos(angles), np.sin(angles), 1
    while known < most:
        more = min(known, most - known)
        np.multiply(powers[:more], powers[known - 1], out=powers[known : known + more])
        known += more
    return powers


def weekday_of(days: Array) -> NDArray[np.intp]:
    return days.astype(np.intp) % 7


def hour_of(days: Array) -> NDArray[np.intp]:
    return (24 * days + 1e-6).astype(np.intp) % 24


def days_of(dates: NDArray[Any], period: str | None) -> Array:
    """Days since 1970. Months count as equally long, so that each falls on one point of the season."""
    if PERIOD_DAYS.get(period or "", 0) >= PERIOD_DAYS["month"]:
        return np.asarray(dates.astype("datetime64[M]").astype(float) * PERIOD_DAYS["month"])
    return np.asarray(dates.astype("datetime64[s]", copy=False).view(np.int64) // 60 / 1440)


def usual_step(days: Array) -> float:
    """The usual number of days from one period to the next."""
    steps = np.sort(days[1:] - days[:-1])
    return max(float(steps[len(steps) // 2]), 1 / 1440) if len(steps) else 1.0
