"""The best plan whose prices can be charged: in whole cents, or with a shop's price endings.

An exact optimum often lies on the edge of a term, such as the highest price at which an order sells within its
shelf life. Rounding that price can push it over the edge. So each price is chosen among those that can be
charged, and the plan is solved again at it.

The cents on both sides of the exact price are tried, and for a cut also the unchanged price. If both lose over 0.01%
of the profit, the whole range is searched with `best_among`. An earlier price is chosen before a later one.
"""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..core.declarations import Array, Decision, Inputs, Mask
from ..core.errors import InputError
from ..core.input_mapping import price_is_open
from ..core.model import Model
from ..core.optimisation import first_best
from ..core.problem import values_of
from ..core.progress import stretch_of_progress
from ..core.result import Note, Result
from ..supplier_terms.declaration import RESTRICTIONS
from .prices import Cents, Endings, Prices, best_among, ending_note, search_prices

_NEGLIGIBLE = 1e-4
"""The share of the profit that a neighbouring cent may lose before the whole range is searched."""
_NEIGHBOURS = np.arange(2.0)


def charged_price(
    model: Model,
    low: ArrayLike | None = None,
    high: ArrayLike | None = None,
    *,
    inputs: Inputs | None = None,
    endings: Iterable[float] | None = None,
    todays_price: ArrayLike | None = None,
) -> Result:
    """The best plan in which every price that is advised is in whole cents, or has one of `endings`.

    A markdown price and the price after a discount are advised too. A price that the user gave is left as it is, and
    so is a discount that is held or comes in steps. Solving or evaluating with the prices of the result gives its
    profit. The note "price_not_rounded" says that no such price has a plan. The bounds and numeric inputs broadcast.

    Args:
        model: One of `MODELS`, or a model of your own.
        low: The lowest selling price to search, in money per unit. With no bounds, the price is as in `solve`.
        high: The highest selling price to search, in money per unit.
        inputs: Inputs and held decisions by name, each in its own unit.
        endings: The endings that a price may have, such as (0.49, 0.99).
        todays_price: Money per unit. Within the bounds and with no endings, it may stay although it is not in cents.

    >>> round(analysis.charged_price(MODELS["markdown"]).value("markdown_price"), 9)
    71.03
    """
    given = dict(inputs or {})
    labels = None if endings is None else Endings.of(endings)
    if (low is None) != (high is None):
        raise InputError("Give both `low` and `high`, or neither.", ("low", "high"))
    with stretch_of_progress(0, 0.9):
        if low is None or high is None:
            plan = model.solve(**given)
        else:
            plan = search_prices(model, low, high, given, labels, for_cents=not labels)
            given["price"] = plan.value("price")
    with stretch_of_progress(0.9, 0.9), np.errstate(all="ignore"):
        if low is not None and not labels:
            plan, given = _charged(
                model, plan, given, _selling_price(model, plan, low, high, todays_price), None
            )
        elif price_is_open(model, given):
            price, period = np.asarray(plan.value("price")), labels.period if labels else 0
            ends = np.maximum(price / 2 - period, price / 10), 2 * price + period
            plan, given = _charged(model, plan, given, _selling_price(model, plan, *ends), labels)
        earlier = None
        for decision in (each for each in model.decisions.values() if each.shelf_price):
            if decision.name not in given:
                plan, given = _charged(model, plan, given, _cut_price(model, plan, decision, earlier), labels)
            earlier = decision
    return plan


class _Choice(NamedTuple):
    """A price to choose for each row, from `low` to `high`, and how to hold it as the argument `name`."""

    name: str
    about: Collection[str]  # the names in the notes on this price
    exact: Array
    low: Array
    high: Array
    level: Callable[[np.ndarray, Array], Array] = lambda rows, price: price
    unchanged: Array | None = None  # the level that keeps the price which is charged before this one
    settled: Mask | bool = False


def _flat(plan: Result, x: Any) -> Array:
    return np.where(plan.ok, x, np.nan).astype(float).ravel()


def _selling_price(model: Model, plan: Result, low: Any, high: Any, today: Any = None) -> _Choice:
    exact, low, high, today = (_flat(plan, x) for x in (plan.value("price"), low, high, today))
    # A price in whole cents is among the candidates anyway.
    stays = (low <= today) & (today <= high) & (today != today.round(2))
    unchanged = np.where(stays, today, np.nan) if stays.any() else None
    return _Choice("price", model.price_names, exact, low, high, unchanged=unchanged)


def _cut_price(model: Model, plan: Result, decision: Decision, earlier: Decision | None) -> _Choice:
    assert decision.shelf_price
    name, regular = decision.name, _flat(plan, plan.inputs["price"])
    exact = _flat(plan, plan.value(decision.shelf_price))
    least, most = (x + 0 * exact for x in model.bounds(values_of(plan))[name])
    if decision.shelf_price == name:
        return _Choice(name, (name,), exact, np.maximum(least, 1e-6 * most), most, unchanged=regular)
    before = earlier.name if earlier else decision.last_step
    return _Choice(
        name, (name,), exact, regular * (1 - most), regular * (1 - least),
        level=lambda rows, price: np.clip(1 - price / regular[rows], least[rows], most[rows]),
        unchanged=_flat(plan, plan.value(before) if before else 0),
        settled=_flat(plan, plan.inputs[decision.step] if decision.step else 0) > 0,
    )  # fmt: skip


def _charged(
    model: Model, plan: Result, given: dict[str, Any], choice: _Choice, labels: Endings | None
) -> tuple[Result, dict[str, Any]]:
    """The plan at the best such price, and the arguments that give it."""
    shape, exact_profit = np.shape(plan.profit), np.ravel(plan.profit)
    wanted = np.flatnonzero(np.ravel(plan.ok) & np.logical_not(choice.settled))
    if not len(wanted):
        return plan, given
    columns = {
        name: np.broadcast_to(
            np.asarray(x, dtype=object if isinstance(x, list | tuple) else None), shape
        ).ravel()
        for name, x in given.items()
        if np.ndim(x)
    }

    def profit_at(rows: np.ndarray, level: Array) -> Array:
        return model.solve(
            **given | {name: x[rows] for name, x in columns.items()} | {choice.name: level}
        ).profit

    levels, profits = _flat(plan, plan.value(choice.name)), np.full(len(exact_profit), -np.inf)

    def consider(rows: np.ndarray, level: Array, profit: Array) -> None:
        better = profit > profits[rows]
        levels[rows[better]], profits[rows[better]] = level[better], profit[better]

    if choice.unchanged is not None:
        consider(wanted, choice.unchanged[wanted], profit_at(wanted, choice.unchanged[wanted]))
    rows = wanted[profits[wanted] < exact_profit[wanted] - 1e-12 * np.abs(exact_profit[wanted])]
    price, profit = _best_of(
        labels or Cents(), choice, rows, profit_at, exact_profit, 0 if labels else _NEGLIGIBLE
    )
    consider(rows, choice.level(rows, price), profit)

    given = given | {choice.name: levels.reshape(shape) if shape else levels.item()}
    charged = model.solve(**given)
    notes = _with_earlier_notes(charged, plan, choice.about)
    missed = np.isin(np.arange(len(levels)), wanted) & np.isinf(profits)
    if missed.any():
        kind = f"that ends in {labels}" if labels else "in whole cents"
        text = f"No price {kind} has a plan within these limits and terms, so this price is not rounded."
        notes.insert(
            0, Note("price_not_rounded", (choice.name,), text, missed.reshape(shape) if shape else True)
        )
    ended = (np.isin(np.arange(len(levels)), rows) & ~missed).reshape(shape)
    if labels and ended.any():
        notes.insert(0, ending_note(labels, charged, choice.exact, exact_profit, ended, choice.name))
    errors = np.where(plan.ok, charged.errors, plan.errors) if shape else ""
    return replace(charged, notes=tuple(notes), errors=errors), given


def _best_of(
    prices: Prices,
    choice: _Choice,
    rows: np.ndarray,
    profit_at: Callable[[np.ndarray, Array], Array],
    exact_profit: Array,
    negligible: float,
) -> tuple[Array, Array]:
    """Each row's best price and its profit, or NaN: a neighbour of the exact price, unless both lose too much."""

    def profit(rows: np.ndarray, price: Array) -> Array:
        return profit_at(rows, choice.level(rows, price))

    found = np.full((2, len(rows)), np.nan)
    first, last = prices.first_from(choice.low[rows]), prices.last_up_to(choice.high[rows])
    at = np.flatnonzero(first <= last)
    if not len(at):
        return found[0], found[1]
    near = prices.last_up_to(choice.exact[rows[at], None]) + _NEIGHBOURS
    tried = prices.price(np.clip(near, first[at, None], last[at, None]))
    profits = profit(rows[at, None], tried)
    best = first_best(profits)
    found[:, at] = tried[best], profits[best]
    exact = exact_profit[rows[at]]
    at = at[~(found[1, at] >= exact - negligible * np.abs(exact))]
    if len(at):
        far = rows[at]
        found[:, at] = best_among(
            prices,
            lambda each, price: profit(far[each], price),
            choice.low[far],
            choice.high[far],
            choice.exact[far],
        )
    return found[0], found[1]


def _with_earlier_notes(charged: Result, plan: Result, about: Collection[str]) -> list[Note]:
    """A price a cent short of its limit still rests on that limit, and a loss is not the fault of holding it.

    What a term costs also stays, since the price would be chosen again if the term were lifted.
    """

    def is_cost(note: Note) -> bool:
        return note.code == "term_cost" and note.names[0] in RESTRICTIONS

    notes = {(note.code, note.names): note for note in charged.notes if not is_cost(note)}
    kept = []
    for note in plan.notes:
        if note.code == "loss" or set(note.names) & set(about):
            same = notes.pop((note.code, note.names), None)
            kept.append(replace(note, where=note.where | same.where) if same else note)
    return [*kept, *filter(is_cost, plan.notes), *notes.values()]
