"""Numbers as people read them. This is the one place that decides how far a figure is rounded.

| figure | is shown |
| --- | --- |
| a sum of money | in cents, and from 100 in whole units |
| money for one unit, such as a price | in cents, and below 0.10 with two significant digits |
| a count of units | whole from 10, with one decimal from 1, and with one significant digit below that |

A caller that must show an input as it was typed asks for more than three `digits`.
"""

import math
import unicodedata
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from .declarations import Quantity
from .errors import InputError, quoted
from .units import DAYS_IN, MONEY_ON_BASIS, MONEY_PER_UNIT, UNITS, UNITS_ON_BASIS, Unit

MISSING = "–"
TIME_UNITS = ("hour", "day", "week", "month", "season", "year", "period")
_SMALLER_TIME = {"day": ("hour", 24), **{unit: ("day", days) for unit, days in DAYS_IN.items() if days > 1}}


def count(how_many: int, noun: str) -> str:
    return f"{how_many:,} {noun}{'' if how_many == 1 else 's'}"


def on_screen(quantity: Quantity, value: Any) -> Any:
    """A value, or None, in the unit that its label names: 30 for a share of 0.3."""
    return _scaled(quantity, value, 100)


def from_screen(quantity: Quantity, typed: Any) -> Any:
    return _scaled(quantity, typed, 0.01)


def _scaled(quantity: Quantity, value: Any, factor: float) -> Any:
    if value is None or quantity.unit.style != "percent":
        return value
    return float(f"{value * factor:.15g}")


def number(value: float, digits: int = 3) -> str:
    """At least `digits` significant digits, with thousands separators and no trailing zeros."""
    if not math.isfinite(value):
        return MISSING
    decimals = min(max(digits - 1 - math.floor(math.log10(abs(value))), 0), 7) if value else 0
    text = f"{abs(value):,.{decimals}f}"
    if decimals:
        text = text.rstrip("0").rstrip(".")
    return f"−{text}" if value < 0 and text != "0" else text


def units(value: float) -> str:
    """A count of units, such as 88, 2.5 or 0.1."""
    return number(round(value, 2), 1) if abs(value) < 1 else number(value, 2)


def significant(value: float, digits: int = 3) -> float:
    """Rounded to few digits, as a default or a made-up figure should be."""
    return float(f"{value:.{digits}g}")


def exact(value: float) -> str:
    """The shortest text that reads back as the same float, without an exponent where sensible."""
    text = repr(float(value))
    if value and not 1e-15 < abs(value) < 1e21:
        return text
    return format(Decimal(text).normalize(), "f")


def percent(share: float, *, signed: bool = False, digits: int = 2) -> str:
    if not math.isfinite(share):
        return MISSING
    text = number(round(100 * share, digits + 1), digits)
    return f"+{text}%" if signed and share > 0 and text != "0" else f"{text}%"


def chance_words(share: float) -> str:
    """A chance in whole per cents. No estimate shows that anything is certain."""
    return "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else f"{share:.0%}"


@dataclass(frozen=True)
class Wording:
    """The user's currency and time unit, and the basis of the profit that is being described.

    `period_days` has the calendar days in one time unit, where they are not the usual number.

    `currency` is a symbol, `time_unit` a word such as "week", and `basis` is as in `Result`.

    >>> from shelflab.models import Wording
    >>> Wording("€", "day").earning(520)
    'a profit of €520 a day'
    """

    currency: str = "$"
    time_unit: str = "week"
    basis: str = "time"
    period_days: float | None = None

    def __post_init__(self) -> None:
        if not _is_currency(self.currency):
            raise InputError(
                f"The currency {quoted(self.currency)} must be a sign or up to four letters, "
                "such as € or CHF."
            )
        if self.time_unit not in TIME_UNITS:
            raise InputError(
                f"The time unit {quoted(self.time_unit)} must be one of {', '.join(TIME_UNITS)}."
            )

    def on(self, basis: str) -> "Wording":
        return replace(self, basis=basis)

    def fill(self, template: str) -> str:
        """Put the user's words in place of {currency}, {time}, {a_time}, {times} and {basis}."""
        a_time = _one(self.time_unit)
        return template.format(
            currency=self.currency,
            time=self.time_unit,
            a_time=a_time,
            times=f"{self.time_unit}s",
            basis=a_time if self.basis == "time" else _one(self.basis),
        )

    def money(self, amount: float, digits: int = 3, *, signed: bool = False) -> str:
        """A sum of money, such as $0.84, $520 or −CHF 1,200."""
        return self._with_currency(round(float(amount), 2) if digits <= 3 else amount, digits, signed)

    def price(self, amount: float, digits: int = 3) -> str:
        """Money for one unit. A price in whole cents is shown in full, so that it can be typed back."""
        if 100 <= amount < 1e9 and abs(amount - round(amount, 2)) < 1e-13 * amount:
            digits = len(f"{amount:.0f}") + 2
        return (
            self._with_currency(amount, 2)
            if digits <= 3 and abs(amount) < 0.1
            else self.money(amount, digits)
        )

    def _with_currency(self, amount: float, digits: int, signed: bool = False) -> str:
        if not math.isfinite(amount):
            return MISSING
        text = number(abs(amount), max(digits, 4) if 10 <= abs(amount) < 100 else digits)
        if len(text.partition(".")[2]) == 1:
            text = f"{abs(amount):,.2f}"  # a 0 put after the one decimal would claim the wrong cents
        sign = "" if text == "0" else "−" if amount < 0 else "+" if signed else ""
        return f"{sign}{self.currency}{' ' if self.currency[-1].isalpha() else ''}{text}"

    def bare(self, value: float, unit: Unit, digits: int = 3) -> str:
        """A value with its sign of money, per cent or times, but not the unit's words."""
        if unit.style == "money":
            is_per_unit = unit.words.startswith(MONEY_PER_UNIT.words)
            return self.price(value, digits) if is_per_unit else self.money(value, digits)
        if unit.style == "percent":
            return percent(value, digits=digits if digits > 3 else 2)
        if unit in (UNITS, UNITS_ON_BASIS) and digits <= 3:
            return units(value)
        return number(value, digits) + ("×" if unit.style == "factor" else "")

    def amount(self, value: float, unit: Unit, digits: int = 3) -> str:
        """Such as "$520 a week" or "674 units"."""
        text, words = self.bare(value, unit, digits), unit.words
        if text == "1":
            words = words.replace("{times}", "{time}").replace("units", "unit")
        return f"{text} {self.fill(words)}".strip()

    def unit(self, unit: Unit) -> str:
        """The unit alone, such as "$ a week"."""
        sign = {"money": self.currency, "percent": "%", "factor": "×", "plain": ""}[unit.style]
        return f"{sign} {self.fill(unit.words)}".strip()

    def titled(self, quantity: Quantity) -> str:
        """A label with its unit, for an axis, a column or a widget."""
        unit = self.unit(quantity.unit)
        return f"{quantity.label} ({unit})" if unit else quantity.label

    def duration(self, time: float) -> str:
        """Such as "6 days" for 0.86 weeks."""
        unit, time = ("day", time * self.period_days) if self.period_days else (self.time_unit, time)
        while time < 1.95 and unit in _SMALLER_TIME:
            unit, parts = _SMALLER_TIME[unit]
            time *= parts
        text = number(time, 2)
        return f"{text} {unit}{'' if text == '1' else 's'}"

    def earning(self, profit: float) -> str:
        """Such as "a profit of $520 a week" or "a loss of $12 a cycle"."""
        return f"a {'loss' if profit < 0 else 'profit'} of {self.amount(abs(profit), MONEY_ON_BASIS)}"


def _one(noun: str) -> str:
    return f"{'an' if noun == 'hour' or noun[:1] in 'aeio' else 'a'} {noun}"


def _is_currency(text: object) -> bool:
    return (
        isinstance(text, str)
        and 1 <= len(text) <= 4
        and all(letter.isalpha() or unicodedata.category(letter) == "Sc" for letter in text)
    )
