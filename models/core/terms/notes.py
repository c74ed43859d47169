"""What each term costs, and which terms a plan breaks."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..checks import Batch
from ..model import Model
from ..result import Note, Remark
from ..values import Array, Mask, Values
from .amounts import below_minimum, discount_earned, in_steps, term
from .declaration import ORDER, Terms
from .figure_note import FigureNote
from .inputs import EXPIRED
from .search import AT_TIER, WITHOUT

TERM_CODES = ("term_cost", "bulk_gain", "bulk_declined", "bulk_out_of_reach")
"""The notes that inform about the terms, and warn of nothing."""

_BULK = "The {share} off from {size}"


def remarks(model: Model, terms: Terms, v: Values, *, solved: bool) -> Iterator[Remark]:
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
    model: Model, terms: Terms, batch: Batch, breakdown: Mapping[str, Array], held: tuple[str, ...]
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
