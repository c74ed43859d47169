"""The terms in words: an order in cases, what each term costs, and which terms a plan breaks."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..core.checks import Batch
from ..core.declarations import MONEY_ON_BASIS, UNITS, Array, Mask, Values
from ..core.model import Model
from ..core.result import Note, PendingNote, Result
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


def pending_notes(terms: Terms, model: Model, v: Values, *, solved: bool) -> Iterator[PendingNote]:
    """The notes that hold no figure."""
    for quantity, discount in terms.tiers:
        size, share = getattr(v, quantity), getattr(v, discount)
        if np.count_nonzero(size) or np.count_nonzero(share):
            names = (quantity, discount)
            yield (
                "bulk_incomplete",
                names,
                (size > 0) != (share > 0),
                f"Give both `{discount}` and `{quantity}`. One alone counts for nothing.",
            )
            smaller = (share > 0) & (share < discount_earned(terms, v, size))
            yield (
                "bulk_outdone",
                names,
                smaller,
                f"`{discount}` never applies: a smaller order earns a deeper discount.",
            )
    if "lead_time" in terms.names:
        idle = (v.demand_sd > 0) & (v.lead_time == 0)
        yield (
            "no_lead_time",
            ("demand_sd", "lead_time"),
            idle,
            "With no `lead_time`, `demand_sd` calls for no safety stock.",
        )
    if solved:
        return
    order = v.order_quantity
    yield (
        "off_step",
        ("pack_size", ORDER),
        ~in_steps(order, v.pack_size),
        "This order is no multiple of the `pack_size`.",
    )
    yield (
        "beyond_limit",
        ("min_order", ORDER),
        below_minimum(v, order),
        "This order is below the `min_order`.",
    )
    yield (
        "beyond_limit",
        ("shelf_life", ORDER),
        term(v, EXPIRED.name) > 0,
        "Some of this order would outlast the `shelf_life`, and is written off.",
    )


def cost_notes(
    terms: Terms, model: Model, batch: Batch, breakdown: Mapping[str, Array], held: tuple[str, ...]
) -> Iterator[Note]:
    """What each term that binds costs: the best profit with that term alone lifted, less this plan's."""
    v = batch.values
    rounding = 1e-9 * sum(np.abs(x) for x in breakdown.values())

    def note(
        code: str, names: tuple[str, ...], where: Mask, general: str, template: str, **figures: Array
    ) -> Iterator[Note]:
        where = batch.ok & where
        if where.any():
            yield FigureNote.of(code, names, where.reshape(batch.shape), general, template, **figures)

    costs = {name: getattr(v, finding, np.nan) - v.profit for name, finding in WITHOUT.items()}
    if terms.surplus and len(held) == len(model.decisions):
        costs["pack_size"] = getattr(v, model.mapping.cost_input) * v.surplus
    binds = {name: cost > rounding for name, cost in costs.items()}
    # Nobody ships part of a unit, so whole units are no term to bargain over.
    cases = v.pack_size != 1
    yield from note(
        "term_cost", ("pack_size",), binds["pack_size"] & cases, "Ordering whole cases costs some profit.",
        "Ordering in cases of {size} costs you {money}.", money=costs["pack_size"], size=v.pack_size,
    )  # fmt: skip
    if "min_order" in terms.names:
        yield from note(
            "term_cost", ("min_order",), binds["min_order"], "The minimum order costs some profit.",
            "The minimum of {size} costs you {money}.", money=costs["min_order"], size=v.min_order, pack=v.pack_size,
        )  # fmt: skip
    if "shelf_life" in terms.names:
        yield from note(
            "term_cost", ("shelf_life",), binds["shelf_life"], "The shelf life costs some profit.",
            "The shelf life of {time} costs you {money}.", money=costs["shelf_life"], time=v.shelf_life,
        )  # fmt: skip
    alone = np.any([binds[name] for name in terms.lifted], axis=0)
    yield from note(
        "term_cost", tuple(terms.lifted), binds["any"] & ~alone, "The terms together cost some profit.",
        "The terms together cost you {money}, but lifting any one alone gains nothing.", money=costs["any"],
    )  # fmt: skip
    if "safety" in breakdown:
        yield from note(
            "term_cost", ("lead_time", "demand_sd", "service_level"), -breakdown["safety"] > rounding,
            "Safety stock for the lead time costs some profit.",
            "Keeping {size} of safety stock for the lead time of {time} costs you {money}.",
            money=-breakdown["safety"], size=v.safety_stock, time=v.lead_time,
        )  # fmt: skip
    if terms.tiers and ORDER not in held:
        for code, names, where, general, template, figures in _tiers(terms, v, rounding):
            yield from note(code, names, where, general, f"{_BULK} {template}", **figures)


def _tiers(
    terms: Terms, v: Values, rounding: Any
) -> Iterator[tuple[str, tuple[str, ...], Mask, str, str, dict[str, Array]]]:
    best = np.array([getattr(v, name) for name in AT_TIER])
    for at, names in enumerate(terms.tiers, 1):
        size, share = (getattr(v, name) for name in names)
        if not np.count_nonzero(size):
            continue
        figures = {"size": size, "share": share, "pack": v.pack_size}
        gain = v.profit - np.fmax.reduce(np.delete(best, at, axis=0))
        yield (
            "bulk_gain",
            names,
            gain > rounding,
            "A bulk discount adds to the profit.",
            "earns you {money}.",
            figures | {"money": gain},
        )
        missed, loss = (size > 0) & (share > v.bulk_discount_earned), v.profit - best[at]
        yield (
            "bulk_declined", names, missed & (loss > rounding), "A bulk discount is not worth the larger order.",
            "is not worth the larger order, which would cost you {money}.", figures | {"money": loss},
        )  # fmt: skip
        yield (
            "bulk_out_of_reach", names, missed & np.isnan(loss), "A bulk discount is out of reach.",
            "is out of reach: so large an order cannot be stocked or sold in time.", figures,
        )  # fmt: skip
