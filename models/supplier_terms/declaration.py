"""The inputs and outcomes that a supplier's terms add to a model, and what a model says about them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..core.declarations import Added, Array, Bounded, Input, Inputs, Quantity, Values, breakdown_line
from ..core.problem import Plan
from ..core.ranges import NOT_NEGATIVE, Range, Span
from ..core.units import NUMBER, PERCENT, SHARE, TIME, UNITS, UNITS_ON_BASIS, UNITS_PER_TIME, Unit

GROUP = "Supplier's terms"


def deviation_in_time(deviation: float, ratio: float, inputs: Inputs) -> float:
    """The variances of independent periods add up."""
    return deviation * ratio**0.5


def _term(
    name: str, label: str, unit: Unit, help: str, usual: Span, off: float = 0, valid: Range = NOT_NEGATIVE
) -> Input:
    return Input(
        name, label, unit, help,
        group=GROUP, default=off, neutral=off, valid=valid, usual=usual, fact=True, added=Added(2, off),
    )  # fmt: skip


def _tier(suffix: str, label: str) -> tuple[Input, Input]:
    quantity, discount = f"bulk_quantity{suffix}", f"bulk_discount{suffix}"
    return (
        _term(
            quantity, f"{label} starts at", UNITS, "An order of at least this many earns the discount.",
            Span(0.2, 3, of=quantity),
        ),
        _term(
            discount, label, SHARE, "The share taken off every unit of such an order.",
            Span(0, 0.3), valid=Range(0, 1, open_high=True),
        ),
    )  # fmt: skip


PACKS = (
    _term(
        "pack_size", "Case size", UNITS,
        "Orders come in multiples of this. 1 gives whole units, and 0 allows any amount.", Span(0.1, 4, of="pack_size"),
    ),
)  # fmt: skip
MINIMUM = (
    _term(
        "min_order",
        "Minimum order",
        UNITS,
        "The least that the supplier will ship.",
        Span(0, 3, of="min_order"),
    ),
)
TIERS = (_tier("", "Bulk discount"), _tier("_2", "Second discount"), _tier("_3", "Third discount"))
BULK_DISCOUNTS = tuple(field for tier in TIERS for field in tier)
SHELF_LIFE = (
    _term(
        "shelf_life", "Shelf life", TIME,
        "The longest that a unit may wait to be sold, from its delivery. At 0 it keeps for ever.", Span(0.3, 3, of="shelf_life"),
    ),
)  # fmt: skip
LEAD_TIME = (
    _term("lead_time", "Lead time", TIME, "The time from placing an order to its delivery.", Span(0, 3, of="lead_time")),
    replace(
        _term(
            "demand_sd", "Standard deviation of demand", UNITS_PER_TIME,
            "The standard deviation of one {time}'s demand. Safety stock covers it during the lead time.",
            Span(0, 3, of="demand_sd"),
        ),
        in_time=deviation_in_time,
        used=lambda inputs: inputs["lead_time"] != 0,
    ),
    replace(
        _term(
            "service_level", "Service level", SHARE,
            "The chance that stock lasts until the next delivery.",
            Span(0.5, 0.995), off=0.95, valid=Range(0.5, 1, open_high=True),
        ),
        used=lambda inputs: inputs["lead_time"] != 0,
    ),
)  # fmt: skip

CASES = Quantity("cases", "Cases", NUMBER, "The order over the case size, or 0 where there is none.")
SURPLUS = Quantity("surplus", "Surplus", UNITS, "The rest of the last case: paid for, and not sold.")
DISCOUNT_EARNED = Quantity("bulk_discount_earned", "Bulk discount earned", PERCENT, "Off every unit ordered.")
REORDER_POINT = Quantity(
    "reorder_point", "Reorder point", UNITS, "Order when the stock on hand and on order falls to this."
)
SAFETY_STOCK = Quantity(
    "safety_stock", "Safety stock", UNITS, "Kept against a run of demand in the lead time."
)
EXPIRED = Quantity(
    "units_expired", "Units expired", UNITS_ON_BASIS, "Still unsold at the end of the shelf life."
)
EXPIRED_LINE = breakdown_line("expired", "Expired stock")
SAFETY_LINE = breakdown_line("safety", "Keeping safety stock")


def moves_whole(field: Bounded, value: float | None) -> bool:
    """Whether an analysis should try only whole values. A case of whole units stays one."""
    return field.whole or (field.name == "pack_size" and value is not None and value > 0 and value % 1 == 0)


ORDER = "order_quantity"
RESTRICTIONS = ("pack_size", "min_order", "shelf_life")
"""The terms that rule plans out. The others only change what a plan earns."""

Peaks = Callable[[Values, Plan], tuple[np.ndarray, Array]]
"""From inputs and held decisions to row numbers, and for each an order at which profit has a local peak."""

ADDS = {
    "pack_size": (CASES, SURPLUS),
    "bulk_discount": (DISCOUNT_EARNED,),
    "shelf_life": (EXPIRED, EXPIRED_LINE),
    "lead_time": (REORDER_POINT,),
    "demand_sd": (SAFETY_STOCK, SAFETY_LINE),
}
"""The outcomes and lines of the breakdown that come with each term, and that are 0 while it is off."""


def _holding_and_spoilage(v: Values) -> Array:
    return v.holding_cost + getattr(v, "decay_rate", 0) * v.unit_cost


def _smaller_order(v: Values, share: Array) -> Values:
    return v.replace(order_quantity=share * v.order_quantity)


@dataclass(frozen=True, kw_only=True)
class Terms:
    """The inputs that a model `takes`. A model whose one decision is the order needs to say no more.

    | field | meaning |
    | --- | --- |
    | `peaks(v, held)`, `peaks_at_price` | Every order at which profit peaks, if there may be several. With the order held, the model's search must then respect the shelf life. |
    | `whole(v)` | Whether orders are whole numbers even with no case size. |
    | `fastest(v)` | The other decisions that sell the most, to explain a conflict with the shelf life. |
    | `carrying(v)` | The cost of a unit of safety stock per time unit. |
    | `profits` | The outcomes that are profits and bear that cost, each per "time" or "cycle". |
    | `part_of_order(v, share)`, `of_whole_order` | For a write-off, if the unit cost depends on the order: the values when only a share is used, and the outcomes that remain those of the whole order. |
    | `surplus` | Whether the rest of the last case is charged. It is for a model whose order is an outcome, and whose `search` respects `pack_size`. |
    """

    takes: tuple[Input, ...]
    peaks: Peaks | None = None
    peaks_at_price: Peaks | None = None
    whole: Callable[[Values], bool] = lambda v: False
    fastest: Callable[[Values], Plan] = lambda v: {}
    carrying: Callable[[Values], Array] = _holding_and_spoilage
    profits: Mapping[str, str] = field(default_factory=dict)
    part_of_order: Callable[[Values, Array], Values] = _smaller_order
    of_whole_order: tuple[str, ...] = ()
    surplus: bool = False

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.takes)

    @cached_property
    def tiers(self) -> tuple[tuple[str, str], ...]:
        """The names of each bulk discount's quantity and share."""
        return tuple((size.name, share.name) for size, share in TIERS if size.name in self.names)

    @cached_property
    def switches(self) -> tuple[str, ...]:
        """The terms that are off at 0."""
        return tuple(each.name for each in self.takes if each.default == 0)

    @cached_property
    def lifted(self) -> Inputs:
        """The inputs under which any order can be placed. Discounts and safety stock still count."""
        return {name: 0 for name in RESTRICTIONS if name in self.names}

    def any_on(self, inputs: Mapping[str, Any]) -> bool:
        return any(np.count_nonzero(inputs.get(name, 0)) for name in self.switches)

    def idle(self, inputs: Inputs) -> frozenset[str]:
        """The inputs that are off, and the outcomes and lines that are 0 for that reason, to leave unshown."""
        off = {x.name for x in self.takes if np.all(inputs.get(x.name, x.default) == x.default)}
        idle = off | {each.name for name in off for each in ADDS.get(name, ())}
        idle -= {DISCOUNT_EARNED.name for _, share in self.tiers if share not in off}
        return frozenset(idle - ({"service_level"} if "demand_sd" not in off else set()))
