"""The prices that a shop can charge: whole cents, or those with its endings, such as .49 or .99."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.checks import check_value
from ..core.declarations import Bounded, Range
from ..core.errors import InputError, joined, quoted
from ..core.maximise import first_best
from ..core.result import Note, Result
from ..core.terms.figure_note import FigureNote
from ..core.values import Array
from ..core.whole_peaks import whole_peaks
from ..core.wording import exact

_ENDING = Bounded("endings", "Price ending", valid=Range(0, 10_000, open_high=True))
_NEAREST = np.arange(-5.0, 7)


class Cents:
    """Prices in whole cents, numbered in rising order. Below 0.10 a cent is too coarse, and they have two digits."""

    def price(self, index: Array) -> Array:
        decades = np.maximum(np.ceil((10 - index) / 90), 0)
        return (index + 90 * decades) / 10 ** (2 + decades)

    def last_up_to(self, price: Array) -> Array:
        price = price * (1 + 1e-13)
        decades = np.maximum(-1 - np.floor(np.log10(price)), 0)
        return np.floor(price * 10 ** (2 + decades)) - 90 * decades

    def first_from(self, price: Array) -> Array:
        return self.last_up_to(price * (1 - 2e-13)) + 1


@dataclass(frozen=True)
class Endings:
    """The prices with these endings, numbered in rising order. They repeat every `period`.

    >>> labels = Endings.of([0.49, 0.99])
    >>> float(labels.price(labels.last_up_to(5.09))), str(labels)
    (4.99, '.49 or .99')
    """

    given: tuple[float, ...]
    period: float
    offsets: Array

    @classmethod
    def of(cls, endings: Iterable[float] | float) -> "Endings":
        """An ending below 1 follows the decimal point. A larger one is a price's last digits: 9 gives 9, 19, 29."""
        if isinstance(endings, str):
            raise InputError(f"`endings` is the text {quoted(endings)}, but must be numbers.", ("endings",))
        each = endings if isinstance(endings, Iterable) else [endings]
        given = sorted({check_value(_ENDING, ending) for ending in each})
        if not given:
            raise InputError("Give at least one of `endings`, such as 0.99.", ("endings",))
        periods = [10.0 ** len(str(int(ending))) if ending >= 1 else 1.0 for ending in given]
        offsets = [x + np.arange(0, periods[-1], period) for x, period in zip(given, periods, strict=True)]
        return cls(tuple(given), periods[-1], np.unique(np.concatenate(offsets).round(9)))

    @classmethod
    def read(cls, text: str) -> "Endings":
        """As typed, such as ".49 or .99", "0,49; 0,99" or "9, 99"."""
        points = re.sub(r"(?<![\d.])(0?),(?=\d+(?![\d.]))", r"\1.", text)
        words = [word for word in re.split(r"[\s,;/]+", points) if word not in ("", "or", "and")]
        if not all(re.fullmatch(r"\d*\.?\d+", word) for word in words):
            raise InputError(
                f"{quoted(text)} is no list of price endings. Write them like .49, .99.", ("endings",)
            )
        return cls.of(map(float, words))

    def fit(self, price: float) -> bool:
        return bool(self.first_from(np.array(price)) == self.last_up_to(np.array(price)))

    def price(self, index: Array) -> Array:
        turns, place = np.divmod(index, len(self.offsets))
        return (turns * self.period + self.offsets[place.astype(int)]).round(9)

    def last_up_to(self, price: Array) -> Array:
        """The number of the highest such price that is not above `price`."""
        turns, rest = np.divmod(price * (1 + 1e-12), self.period)
        return turns * len(self.offsets) + np.searchsorted(self.offsets, rest, side="right") - 1

    def first_from(self, price: Array) -> Array:
        return self.last_up_to(price * (1 - 1e-11)) + 1

    def __str__(self) -> str:
        shown = (
            exact(x) if x >= 1 else exact(x).removeprefix("0").ljust(1, ".").ljust(3, "0") for x in self.given
        )
        return joined(shown, "or")


Prices = Cents | Endings


def best_among(
    prices: Prices, profit: Callable[[np.ndarray, Array], Array], low: Array, high: Array, exact: Array
) -> tuple[Array, Array]:
    """Each row's best of these prices and its profit, or NaN: near the `exact` best, or at a peak of them all."""
    first, last = prices.first_from(low), prices.last_up_to(high)
    near = np.clip(prices.last_up_to(exact)[:, None] + _NEAREST, first[:, None], last[:, None])
    tried, profits = whole_peaks(
        lambda rows, index: profit(rows, prices.price(index)), first, last, also=near
    )
    best = first_best(profits)
    return np.where(np.isfinite(profits[best]), prices.price(np.nan_to_num(tried[best])), np.nan), profits[
        best
    ]


def ending_note(
    labels: Endings, result: Result, exact_price: Array, exact_profit: Array, where: Any, name: str = "price"
) -> Note:
    cost = np.maximum(exact_profit - np.ravel(result.profit), 0)
    return FigureNote.of(
        "price_ending", (name,), where, f"The price ends in {labels}.",
        f"Ending the price in {labels} costs you {{money}}, against the best price of {{price}}.",
        money=cost, price=exact_price,
    )  # fmt: skip
