"""Rows that a column only numbers are fitted as they are. This says when time then takes the price's credit."""

import numpy as np

from ...core.values import Array
from ...core.wording import number
from ..sales import PERIOD_DAYS
from ..tables.cells import quoted
from .group import Group
from .level import Line
from .seasons import YEAR, Calendar
from .series import Series

_LEAST_PERIODS = 20


def remedy(counter: str) -> str:
    return (
        f"To allow for that, name {quoted(counter)} as the date, with the year if it starts again each year."
    )


def about_numbering(group: Group, series: Series, line: Line, sign: int) -> list[str]:
    """A doubt if the sales show a trend or a season, and allowing for it moves the slope out of its interval."""
    sold = series.units > 0
    if not (group.counter and group.period) or sold.sum() < _LEAST_PERIODS:
        return []
    days = np.flatnonzero(sold).astype(float) * PERIOD_DAYS[group.period]
    shapes = [(0, 0), (0, 1), (0, 3)] + [(1, 0), (1, 1)] * bool(np.ptp(days) > 0.75 * YEAR)
    calendars = (Calendar(days[0], days[-1], waves=waves, bends=bends) for waves, bends in shapes)
    logs = np.log(series.units[sold])
    fits = [_scored(np.column_stack([series.causes[sold], x.columns(days)]), logs) for x in calendars]
    plain, best = fits[0][1], min(fits)[1]
    if abs(best - plain) <= max(line.reach * line.slopes.errors[0], 0.15 * abs(plain)):
        return []
    return [
        "A trend or a season distorts this fit: with it, the elasticity would be about "
        f"{number(sign * best, 2)}. {remedy(group.counter)}"
    ]


def _scored(columns: Array, logs: Array) -> tuple[float, float]:
    """Schwarz's criterion for a least-squares fit, and its first slope."""
    columns, logs, size = columns - columns.mean(axis=0), logs - logs.mean(), len(logs)
    slopes = np.linalg.lstsq(columns, logs)[0]
    misses = logs - columns @ slopes
    return float(size * np.log(misses @ misses + 1e-12) + len(slopes) * np.log(size)), float(slopes[0])
