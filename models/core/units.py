"""The units of inputs, decisions and outcomes: how each is written, and how it scales."""

from dataclasses import dataclass
from typing import Literal

DAYS_IN = {"hour": 1 / 24, "day": 1, "week": 7, "month": 30.44, "year": 365}
"""The time units of a known length, for the few figures that users state in days."""


@dataclass(frozen=True)
class Unit:
    """How a quantity is written, and how it scales with the currency.

    `words` follow the number. They may hold {currency}, {a_time} ("a week"), {times} ("weeks") and
    {basis}, the span that the profit covers ("a week", "a cycle"). Style "money" puts the currency
    first, "percent" shows a share as per cent, and "factor" adds a multiplication sign.
    `money_power` is 1 for an amount of money and -1 for something per unit of money.
    """

    words: str = ""
    style: Literal["plain", "money", "percent", "factor"] = "plain"
    money_power: int = 0

    @property
    def time_power(self) -> int:
        """1 for a length of time, and -1 for a rate."""
        is_rate = any(words in self.words for words in ("{a_time}", "per {time}", "{basis}"))
        return -1 if is_rate else int("{times}" in self.words)

    @property
    def is_amount(self) -> bool:
        """Money, units or time, for which a per cent would be a share of something unnamed."""
        return bool(self.money_power) or self.words.startswith(("units", "{times}"))


def money(words: str = "") -> Unit:
    return Unit(words, "money", 1)


NUMBER = Unit()
FACTOR = Unit(style="factor")
PERCENT = Unit(style="percent")
SHARE = PERCENT
TIME = Unit("{times}")
UNITS = Unit("units")
UNITS_PER_TIME = Unit("units {a_time}")
UNITS_ON_BASIS = Unit("units {basis}")
MONEY = money()
MONEY_PER_UNIT = money("per unit")
MONEY_PER_ORDER = money("per order")
MONEY_PER_TIME = money("{a_time}")
MONEY_PER_UNIT_TIME = money("per unit per {time}")
MONEY_ON_BASIS = money("{basis}")
