"""The terms in words: an order in cases, what each term costs, and which terms a plan breaks."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..core.checks import Batch
from ..core.declarations import Array, Mask, Values
from ..core.model import Model
from ..core.result import Note, PendingNote, Result
from ..core.units import MONEY_ON_BASIS, UNITS
from ..core.wording import Wording, number, percent
from .declaration import EXPIRED, ORDER, Terms
from .scoring import below_minimum, discount_earned, in_steps, term
from .search import AT_TIER, WITHOUT


def in_cases(units: float, pack: float) -> str | None:
    """Such as "9 cases", or None where the units fill no whole number of cases."""
    cases = units / pack if pack not in (0, 1) else 0
    if not 1 <= cases + 1e-6 < 1e9 or abs(cases - round(cases)) > 1e-6:
        return None
    return f"{round(cases):,} case{'' if round(cases) == 1 else 's'}"


def order_words(result: Result, digits: int = 3) -> str:
    """Such as "674 units" or "9 cases (108 units)"."""
    order = result.value("order_quantity")
    cases = in_cases(order, result.inputs.get("pack_size", 0))
    units = Wording().amount(order, UNITS, 6 if cases else digits)
    return f"{cases} ({units})" if cases else units


def reorder_words(result: Result, wording: Wording, otherwise: str = "about every") -> str:
    """Such as "when stock falls to 46, about every 5 days". With no lead time it starts at `otherwise`."""
    cycle = result.outcomes["cycle_length"]
    if not result.inputs.get("lead_time"):
        return f"{otherwise} {wording.duration(cycle)}"
    point = result.outcomes["reorder_point"]
    stock = "stock on hand and on order" if result.inputs["lead_time"] > cycle * (1 + 1e-9) else "stock"
    shown = math.ceil(point - 1e-9) if result.inputs["pack_size"] >= 1 or point >= 100 else point
    return f"when {stock} falls to {number(shown)}, about every {wording.duration(cycle)}"


@dataclass(frozen=True)
class FigureNote(Note):
    """In a scalar result `text` has the figures, with no currency or time unit. In an array it has none.

    `template` may use {money}, {price}, {share}, {time}, and {size}, which is in cases if there is a `pack`.
    """

    text: str = field(compare=False)
    template: str = ""
    figures: Mapping[str, Array] = field(default_factory=dict, compare=False, repr=False)

    @classmethod
    def of(
        cls, code: str, names: tuple[str, ...], where: Any, general: str, template: str, **figures: Array
    ) -> "FigureNote":
        """`where` has the result's shape, and each figure is flat."""
        money, shape = figures.get("money"), np.shape(where)
        if shape:
            amount = None if money is None else np.where(where, money.reshape(shape), np.nan)
            return cls(code, names, general, where, amount, template, figures)
        note = cls(code, names, general, True, None if money is None else money.item(), template, figures)
        return replace(note, text=note.worded(row=0))

    def worded(self, wording: Wording | None = None, row: int | None = None) -> str:
        if row is None and (wording is None or self.where is not True):
            return self.text
        at = {name: x.item(row or 0) for name, x in self.figures.items()}
        return self.template.format_map(
            {name: _said(name, x, at.get("pack", 0), wording) for name, x in at.items()}
        )


def _said(name: str, x: float, pack: float, wording: Wording | None) -> str:
    match name:
        case "money":
            return wording.amount(x, MONEY_ON_BASIS) if wording else f"{number(x)} in profit"
        case "price":
            return wording.price(x) if wording else number(x, 4)
        case "time":
            return wording.duration(x) if wording else number(x)
        case "size":
            return in_cases(x, pack) or Wording().amount(x, UNITS)
        case "share":
            return percent(x)
    return ""


TERM_CODES = ("term_cost", "bulk_gain", "bulk_declined", "bulk_out_of_reach")
"""The notes that inform about the terms, and warn of nothing."""

_BULK = "The {share} off from {size}"
# What each note says of many plans, and of one with its figures.
_WORDS = {
    "pack_size": (
        "Ordering whole cases costs some profit.",
        "Ordering in cases of {size} costs you {money}.",
    ),
    "min_order": ("The minimum order costs some profit.", "The minimum of {size} costs you {money}."),
    "shelf_life": ("The shelf life costs some profit.", "The shelf life of {time} costs you {money}."),
    "together": (
        "The terms together cost some profit.",
        "The terms together cost you {money}, but lifting any one alone gains nothing.",
    ),
    "safety": (
        "Safety stock for the lead time costs some profit.",
        "Keeping {size} of safety stock for the lead time of {time} costs you {money}.",
    ),
    "bulk_gain": ("A bulk discount adds to the profit.", _BULK + " earns you {money}."),
    "bulk_declined": (
        "A bulk discount is not worth the larger order.",
        _BULK + " is not worth the larger order, which would cost you {money}.",
    ),
    "bulk_out_of_reach": (
        "A bulk discount is out of reach.",
        _BULK + " is out of reach: so large an order cannot be stocked or sold in time.",
    ),
}


def pending_notes(terms: Terms, model: Model, v: Values, *, solved: bool) -> Iterator[PendingNote]:
    """The notes that hold no figure."""
    for quantity, discount in terms.tiers:
        names, size, share = (quantity, discount), getattr(v, quantity), getattr(v, discount)
        if np.count_nonzero(size) or np.count_nonzero(share):
            text = f"Give both `{discount}` and `{quantity}`. One alone counts for nothing."
            yield "bulk_incomplete", names, (size > 0) != (share > 0), text
            text = f"`{discount}` never applies: a smaller order earns a deeper discount."
            yield "bulk_outdone", names, (share > 0) & (share < discount_earned(terms, v, size)), text
    if "lead_time" in terms.names:
        text = "With no `lead_time`, `demand_sd` calls for no safety stock."
        yield "no_lead_time", ("demand_sd", "lead_time"), (v.demand_sd > 0) & (v.lead_time == 0), text
    if not solved:
        text = "This order is no multiple of the `pack_size`."
        yield "off_step", ("pack_size", ORDER), ~in_steps(v.order_quantity, v.pack_size), text
        text = "This order is below the `min_order`."
        yield "beyond_limit", ("min_order", ORDER), below_minimum(v, v.order_quantity), text
        text = "Some of this order would outlast the `shelf_life`, and is written off."
        yield "beyond_limit", ("shelf_life", ORDER), term(v, EXPIRED.name) > 0, text


def cost_notes(
    terms: Terms, model: Model, batch: Batch, breakdown: Mapping[str, Array], held: tuple[str, ...]
) -> Iterator[Note]:
    """What each term that binds costs: the best profit with that term alone lifted, less this plan's."""
    v, rounding = batch.values, 1e-9 * sum(np.abs(x) for x in breakdown.values())

    def note(kind: str, names: tuple[str, ...], where: Mask, **figures: Array) -> Iterator[Note]:
        if (where := batch.ok & where).any():
            code, (general, template) = kind if kind in TERM_CODES else "term_cost", _WORDS[kind]
            yield FigureNote.of(code, names, where.reshape(batch.shape), general, template, **figures)

    costs = {name: getattr(v, finding, np.nan) - v.profit for name, finding in WITHOUT.items()}
    if terms.surplus and len(held) == len(model.decisions):
        costs["pack_size"] = getattr(v, model.mapping.cost_input) * v.surplus
    binds = {name: cost > rounding for name, cost in costs.items()}
    for name in terms.lifted:
        # Nobody ships part of a unit, so whole units are no term to bargain over.
        x, is_case = getattr(v, name), name == "pack_size"
        size = {"time": x} if name == "shelf_life" else {"size": x, "pack": v.pack_size * (not is_case)}
        yield from note(name, (name,), binds[name] & ~(is_case & (x == 1)), money=costs[name], **size)
    alone = np.any([binds[name] for name in terms.lifted], axis=0)
    yield from note("together", tuple(terms.lifted), binds["any"] & ~alone, money=costs["any"])
    if "safety" in breakdown:
        names, cost = ("lead_time", "demand_sd", "service_level"), -breakdown["safety"]
        yield from note("safety", names, cost > rounding, money=cost, size=v.safety_stock, time=v.lead_time)
    for at, tier in enumerate(terms.tiers if ORDER not in held else (), 1):
        start, share = (getattr(v, name) for name in tier)
        if np.count_nonzero(start):
            best = np.array([getattr(v, name) for name in AT_TIER])
            gain, loss = v.profit - np.fmax.reduce(np.delete(best, at, axis=0)), v.profit - best[at]
            missed = (start > 0) & (share > v.bulk_discount_earned)
            figures = {"size": start, "share": share, "pack": v.pack_size}
            yield from note("bulk_gain", tier, gain > rounding, money=gain, **figures)
            yield from note("bulk_declined", tier, missed & (loss > rounding), money=loss, **figures)
            yield from note("bulk_out_of_reach", tier, missed & np.isnan(loss), **figures)
