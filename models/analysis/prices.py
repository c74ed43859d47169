"""The best selling price within a range."""

import re
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.checks import Batch, check_value
from ..core.declarations import Array, Bounded, Inputs, Mask, Values
from ..core.errors import InputError, joined, quoted
from ..core.model import Model
from ..core.optimisation import first_best, maximise, whole_peaks
from ..core.progress import progress_in_passes, stretch_of_progress
from ..core.ranges import POSITIVE, Range
from ..core.result import Note, Result, applying
from ..core.wording import exact, significant
from ..supplier_terms.declaration import ORDER
from ..supplier_terms.notes import FigureNote
from ..supplier_terms.scoring import rounded_down, rounded_up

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

    def ends(self, low: Array, high: Array) -> tuple[Array, Array]:
        """The first and the last such price in each range. A range with none keeps its ends."""
        with np.errstate(all="ignore"):
            first, last = self.price(self.first_from(low)), self.price(self.last_up_to(high))
        return np.where(first <= last, first, low), np.where(first <= last, last, high)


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
    """Each row's best of these prices and its profit, or NaN: near the `exact` best, or at a peak of them all.

    Up to 25 candidates are all tried. Of more, the twelve nearest are tried with a sample of the rest, and the three
    highest peaks are refined.
    """
    first, last = prices.first_from(low), prices.last_up_to(high)
    near = np.clip(prices.last_up_to(exact)[:, None] + _NEAREST, first[:, None], last[:, None])
    tried, profits = whole_peaks(
        lambda rows, index: profit(rows, prices.price(index)), first, last, also=near
    )
    best = first_best(profits)
    price = np.where(np.isfinite(profits[best]), prices.price(np.nan_to_num(tried[best])), np.nan)
    return price, profits[best]


def ending_note(
    labels: Endings, result: Result, exact_price: Array, exact_profit: Array, where: Any, name: str = "price"
) -> Note:
    cost = np.maximum(exact_profit - np.ravel(result.profit), 0)
    return FigureNote.of(
        "price_ending", (name,), where, f"The price ends in {labels}.",
        f"Ending the price in {labels} costs you {{money}}, against the best price of {{price}}.",
        money=cost, price=exact_price,
    )  # fmt: skip


IGNORES_PRICE = "Demand ignores price here, so a higher price always looks better."
_STEPS = np.linspace(0, 1, 33)
_CLOSER_STEPS = np.linspace(-1, 1, 13)
_ROWS_AT_ONCE = 2048
# No input can have these names, since they hold a space.
_ENDS = {f"{end} end": Bounded(end, end, valid=POSITIVE) for end in ("low", "high")}


def best_price(
    model: Model,
    low: ArrayLike,
    high: ArrayLike,
    *,
    inputs: Inputs | None = None,
    endings: Iterable[float] | None = None,
) -> Result:
    """The result at the most profitable price in a range, with the stock re-optimised at each price.

    `result.value("price")` is that price. The bounds and numeric inputs broadcast, and a bad element gets its own
    error. The note "price_at_end" says that the price is an end of the range, "price_at_edge" that no plan exists
    just past it, and "ignores_price" that demand does not depend on the price. The note "price_ending" has what an
    ending costs as its `amount`.

    Args:
        model: One of `MODELS`, or a model of your own.
        low: The lowest price, in money per unit.
        high: The highest price, in money per unit.
        inputs: Inputs and held decisions by name, each in its own unit.
        endings: Such as (0.49, 0.99). An ending of 1 or more is the last digits of a whole price.

    >>> inputs = {"price_elasticity": 4, "reference_price": 125}
    >>> round(analysis.best_price(MODELS["promotion"], 101, 300, inputs=inputs).value("price"))
    170
    """
    return search_prices(model, low, high, inputs or {}, None if endings is None else Endings.of(endings))


def search_prices(
    model: Model,
    low: ArrayLike,
    high: ArrayLike,
    inputs: Inputs,
    labels: Endings | None,
    *,
    for_cents: bool = False,
) -> Result:
    """As `best_price`. A price that is `for_cents` will be rounded, so it lies between the range's outermost cents."""
    given = {name: x for name, x in inputs.items() if name != "price"}
    model.check_names(given)
    batch = Batch({**model.fields, **_ENDS}, {"low end": low, "high end": high, **given})
    lows, highs = (getattr(batch.values, end) for end in _ENDS)
    backwards = "The lowest price, {low end}, must be at most the highest, {high end}."
    batch.refuse(lows > highs, backwards, ("low", "high"))
    if for_cents:
        lows, highs = Cents().ends(lows, highs)
    if labels:
        none = f"No price from {{low end}} to {{high end}} ends in {labels}. Widen the range"
        none += ", or write cents after a point, as in .99." if min(labels.given) >= 1 else "."
        batch.refuse(labels.first_from(lows) > labels.last_up_to(highs), none, ("low", "high", "endings"))
    search, good = _Search(model, batch, given), batch.ok.nonzero()[0]
    prices, on_edge = np.full(batch.size, np.nan), np.zeros(batch.size, dtype=bool)
    free_profit, labelled = np.full((2, batch.size), np.nan)
    with np.errstate(all="ignore"):
        for start in range(0, len(good), _ROWS_AT_ONCE):
            rows = good[start : start + _ROWS_AT_ONCE]
            with (
                stretch_of_progress(start / len(good), (start + len(rows)) / len(good)),
                progress_in_passes(),
            ):
                prices[rows], on_edge[rows] = search.best(rows, lows[rows], highs[rows])
                if labels:
                    free_profit[rows] = search.profit(Values(row=rows), prices[rows])
                    earned = partial(search.profit_among, rows)
                    labelled[rows] = best_among(labels, earned, lows[rows], highs[rows], prices[rows])[0]
    if labels:
        none = f"No price from {{low end}} to {{high end}} that ends in {labels} has a plan. Allow other endings."
        batch.refuse(np.isfinite(free_profit) & np.isnan(labelled), none, ("endings",))
        labelled = np.where(np.isfinite(free_profit), labelled, prices)
    with stretch_of_progress(1, 1):
        result = _result_at(model, batch, labelled if labels else prices, given)
    warnings = _warnings(model, result, *(x.reshape(batch.shape) for x in (prices, lows, highs, on_edge)))
    notes = applying(((code, ("price",), where, text) for code, where, text in warnings), result.ok)
    if labels and np.any(result.ok):
        notes.append(ending_note(labels, result, prices, free_profit, result.ok))
    return replace(result, notes=(*notes, *result.notes))


def ignores_price(model: Model, inputs: Inputs) -> Any:
    return np.logical_not(model.pricing.responds(inputs)) if model.pricing else np.True_


class _Search:
    def __init__(self, model: Model, batch: Batch, given: Inputs) -> None:
        self.model = model
        self.fixed = {name: batch.scalars[name] for name in given if name in batch.scalars}
        self.columns = {name: getattr(batch.values, name) for name in given if name not in self.fixed}
        for name, column in self.columns.items():
            if (np.isnan(column) & batch.ok).any():  # an optional input, unset in some rows
                self.columns[name] = np.where(np.isnan(column), np.array(None), column)

    def given(self, rows: np.ndarray) -> Inputs:
        return self.fixed | {name: column[rows] for name, column in self.columns.items()}

    def profit(self, v: Values, prices: Array) -> Array:
        return self.model.solve_at_price(prices, **self.given(v.row)).profit

    def profit_among(self, rows: np.ndarray, at: np.ndarray, prices: Array) -> Array:
        return self.profit(Values(row=rows[at]), prices)

    def best(self, rows: np.ndarray, low: Array, high: Array) -> tuple[Array, Mask]:
        v, low, high = Values(row=rows), low[:, None], high[:, None]
        step = (np.log(high) - np.log(low)) * _STEPS[1]
        grid = np.exp(np.log(low) + step * np.arange(len(_STEPS)))
        grid[:, :1], grid[:, -1:] = low, high
        if self.model.price_decision:
            # Held decisions can leave a band of prices too narrow for any grid. The best plan lies in it.
            own = self.model.solve(**self.given(rows)).outcomes["price"]
            grid = np.sort(np.c_[grid, np.fmax(np.reshape(own, (-1, 1)), low)], axis=1)
        price, _ = maximise(self.profit, v, np.clip(grid, low, high))
        # Whole ads and trucks make ripples, which a closer look tells apart.
        closer = np.clip(price[:, None] * np.exp(step * _CLOSER_STEPS), low, high)
        price, profit = maximise(self.profit, v, closer)
        if len(at := self._among_cliffs(rows, price)):
            other, earned = self._best_number_of_cases(rows[at], low[at, 0], high[at, 0])
            better = earned > profit[at]
            price[at[better]], profit[at[better]] = other[better], earned[better]
        return self._up_to_edge(
            v, price, profit, np.clip(price[:, None] * np.exp(step * [-1e-3, 1e-3]), low, high)
        )

    def _among_cliffs(self, rows: np.ndarray, price: Array) -> np.ndarray:
        """Where a shelf life limits the number of cases. Profit then drops at each price that sells one fewer."""
        given = self.given(rows)
        both = np.flatnonzero(np.multiply(given.get("pack_size", 0), given.get("shelf_life", 0)) + 0 * price)
        if ORDER in given or self.model.price_decision in given or not len(both):
            return both[:0]
        plan = self.model.solve_at_price(price[both], **self.given(rows[both]))
        larger = {ORDER: plan.value(ORDER) + 2 * plan.inputs["pack_size"], "price": price[both]}
        return both[
            plan.ok & ~self.model.evaluate(**{**plan.inputs, **plan.decisions, **larger}).within_limits
        ]

    def _best_number_of_cases(self, rows: np.ndarray, low: Array, high: Array) -> tuple[Array, Array]:
        """The best price for the cases on either side of the order that is best with no cases, and its profit."""
        loose = self._with(rows, pack_size=np.zeros(len(rows)))
        every, both = np.arange(len(rows)), np.tile(np.arange(len(rows)), 2)
        order = self.model.solve_at_price(loose.best(every, low, high)[0], **loose.given(every)).value(ORDER)
        pack = self.given(rows)["pack_size"] + 0 * low
        held = self._with(rows[both], **{ORDER: np.r_[rounded_down(order, pack), rounded_up(order, pack)]})
        prices = held.best(np.arange(len(both)), low[both], high[both])[0]
        profits = self.profit(Values(row=rows[both]), prices).reshape(2, -1).T
        best = first_best(profits)
        return prices.reshape(2, -1).T[best], profits[best]

    def _with(self, rows: np.ndarray, **columns: Array) -> "_Search":
        """The search of these rows alone, numbered from 0, with other values for some names."""
        search = copy(self)
        search.columns = {name: x[rows] for name, x in self.columns.items()} | columns
        return search

    def _up_to_edge(self, v: Values, price: Array, profit: Array, beside: Array) -> tuple[Array, Mask]:
        """A climb stops short of a gap where no plan exists, so go the rest of the way."""
        gaps = np.isnan(self.profit(v.take(np.s_[:, None]), beside)) & np.isfinite(profit)[:, None]
        at, side = gaps.nonzero()
        inside, outside = price[at], beside[at, side]
        for _ in range(24 if len(at) else 0):
            middle = (inside + outside) / 2
            found = self.profit(v.take(at), middle)
            better = found > profit[at]
            price[at[better]], profit[at[better]] = middle[better], found[better]
            inside, outside = np.where(better, middle, inside), np.where(better, outside, middle)
        return price, gaps[:, 0] | gaps[:, 1]


def _result_at(model: Model, batch: Batch, prices: Array, given: Inputs) -> Result:
    """Where no price has a plan, `prices` holds the lowest, whose fault stands for them all."""
    if not batch.scalar:
        result = model.solve_at_price(prices.reshape(batch.shape), **given)
        errors = np.where(batch.ok, result.errors.ravel(), batch.errors)
        for row in (batch.ok & ~result.ok.ravel()).nonzero()[0]:
            errors[row] = _nowhere(batch, row, errors[row])
        return replace(result, errors=errors.reshape(batch.shape))
    try:
        return model.solve_at_price(prices.item(), **given)
    except InputError as error:
        raise InputError(_nowhere(batch, 0, str(error)), error.names) from None


def _nowhere(batch: Batch, row: int, reason: str) -> str:
    low, high = (exact(significant(getattr(batch.values, end)[row], 6)) for end in _ENDS)
    return f"No price from {low} to {high} has a plan. {reason}"


def _warnings(
    model: Model, result: Result, price: Array, low: Array, high: Array, on_edge: Mask
) -> Iterator[tuple[str, Any, str]]:
    yield "ignores_price", ignores_price(model, result.inputs), IGNORES_PRICE
    for end, word, beyond in ((low, "lowest", "lower"), (high, "highest", "higher")):
        text = f"This is the {word} price in the range, not a recommendation: a {beyond} one may earn more."
        yield "price_at_end", np.abs(price - end) <= 1e-9 * end, text
    text = "Just past this price no plan exists, with these limits and held decisions."
    yield "price_at_edge", on_edge, text
