"""The inputs that a supplier's terms add to a model, and the outcomes that go with them."""

from dataclasses import replace

from ..declarations import NOT_NEGATIVE, Added, Bounded, Input, Inputs, Quantity, Range, Span, breakdown_line
from ..units import NUMBER, PERCENT, SHARE, TIME, UNITS, UNITS_ON_BASIS, UNITS_PER_TIME, Unit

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
