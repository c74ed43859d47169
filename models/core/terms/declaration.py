"""What a model says about the terms that it takes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..declarations import Input, Inputs
from ..problem import Plan
from ..values import Array, Values
from . import inputs as fields

ORDER = "order_quantity"
RESTRICTIONS = ("pack_size", "min_order", "shelf_life")
"""The terms that rule plans out. The others only change what a plan earns."""

Peaks = Callable[[Values, Plan], tuple[np.ndarray, Array]]
"""From inputs and held decisions to row numbers, and for each an order at which profit has a local peak."""

_SHOWN_WITH = {
    "pack_size": (fields.CASES, fields.SURPLUS),
    "shelf_life": (fields.EXPIRED, fields.EXPIRED_LINE),
    "lead_time": (fields.REORDER_POINT,),
    "demand_sd": (fields.SAFETY_STOCK, fields.SAFETY_LINE),
}


def _holding_and_spoilage(v: Values) -> Array:
    return v.holding_cost + getattr(v, "decay_rate", 0) * v.unit_cost


def _smaller_order(v: Values, share: Array) -> Values:
    return v.replace(order_quantity=share * v.order_quantity)


@dataclass(frozen=True, kw_only=True)
class Terms:
    """The inputs that a model `takes`. A model whose one decision is the order needs to say no more.

    docs/terms.md explains the other fields.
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
        return tuple((size.name, share.name) for size, share in fields.TIERS if size.name in self.names)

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
        off = {
            each.name for each in self.takes if np.all(inputs.get(each.name, each.default) == each.default)
        }
        idle = off | {each.name for name in off for each in _SHOWN_WITH.get(name, ())}
        if all(share in off for _, share in self.tiers):
            idle.add(fields.DISCOUNT_EARNED.name)
        return frozenset(idle - ({"service_level"} if "demand_sd" not in off else set()))
