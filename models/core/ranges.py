"""The values that a number may take, those that it usually takes, and those that stand for none."""

import enum
import math
from dataclasses import dataclass
from typing import Any

NO_LIMIT = 1e9
"""The neutral value of a limit on quantity: too high to bind."""


class Required(enum.Enum):
    """The neutral value of an input that has none: the user must give it."""

    REQUIRED = enum.auto()


REQUIRED = Required.REQUIRED


@dataclass(frozen=True)
class Range:
    """The valid values of a number."""

    low: float = -math.inf
    high: float = math.inf
    open_low: bool = False
    open_high: bool = False

    def holds(self, x: Any) -> Any:
        """Whether a float, or each element of an array, is finite and in range."""
        above = x > self.low if self.open_low or self.low == -math.inf else x >= self.low
        below = x < self.high if self.open_high or self.high == math.inf else x <= self.high
        return above & below

    def __str__(self) -> str:
        ends = []
        if self.low > -math.inf:
            ends.append(f"{'above' if self.open_low else 'at least'} {self.low:,.15g}")
        if self.high < math.inf:
            ends.append(f"{'below' if self.open_high else 'at most'} {self.high:,.15g}")
        return " and ".join(ends) or "of either sign"


ANY_SIGN = Range()
NOT_NEGATIVE = Range(0)
POSITIVE = Range(0, open_low=True)
AT_LEAST_ONE = Range(1)


@dataclass(frozen=True)
class Span:
    """The usual range of an input, which its slider covers. Never a limit.

    With `of`, the ends are multiples of that input's value (it may name the input itself), so the
    slider suits a $2 yoghurt and a $200 coat alike. With `ratio` it moves by ratio, and starts at 0
    where 0 is valid.
    """

    low: float
    high: float
    of: str | None = None
    ratio: bool = False
