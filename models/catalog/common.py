"""Declarations that several models share, so that each idea has one name and one label."""

import operator
from collections.abc import Callable

from ..core import units
from ..core.declarations import Array, Decision, Input, Inputs, Limit, Quantity, Rule, Values, breakdown_line
from ..core.input_mapping import Lever, Promotion
from ..core.ranges import AT_LEAST_ONE, NO_LIMIT, POSITIVE, REQUIRED, Range, Span
from ..core.wording import percent

PRICE_GROUP = "Price"
COSTS_GROUP = "Costs"
DEMAND_GROUP = "Demand"
SPOILAGE_GROUP = "Spoilage"
PROMOTION_GROUP = "Promotion"
LIMITS_GROUP = "Limits"
METHOD_GROUP = "Method"


def around(name: str, factor: float) -> Span:
    """From an input's own value divided by `factor` to the same multiplied."""
    return Span(1 / factor, factor, of=name, ratio=True)


def price(symbol: str, default: float, help: str = "What a customer pays for one unit.") -> Input:
    return Input(
        "price", "Price", units.MONEY_PER_UNIT, help,
        symbol=symbol, group=PRICE_GROUP, default=default, neutral=REQUIRED,
        valid=POSITIVE, usual=Span(0.6, 1.6, of="price"), fact=True,
    )  # fmt: skip


def unit_cost(symbol: str, default: float) -> Input:
    return Input(
        "unit_cost", "Unit cost", units.MONEY_PER_UNIT, "What you pay the supplier for one unit.",
        symbol=symbol, group=COSTS_GROUP, default=default, neutral=REQUIRED,
        usual=Span(0.5, 1.5, of="unit_cost"), fact=True,
    )  # fmt: skip


def order_cost(symbol: str, default: float) -> Input:
    """For a model that repeats: at no cost an order, there would be no smallest best lot."""
    return Input(
        "order_cost", "Order cost", units.MONEY_PER_ORDER,
        "The fixed cost of placing and receiving an order, whatever its size.",
        symbol=symbol, group=COSTS_GROUP, default=default, neutral=REQUIRED,
        valid=POSITIVE, usual=around("order_cost", 10), fact=True,
    )  # fmt: skip


def holding_cost(symbol: str, default: float) -> Input:
    return Input(
        "holding_cost", "Holding cost", units.MONEY_PER_UNIT_TIME,
        "Storage and tied-up money for one unit in stock, not counting spoilage.",
        symbol=symbol, group=COSTS_GROUP, default=default, neutral=REQUIRED,
        usual=Span(0.0005, 0.3, of="unit_cost", ratio=True), fact=True,
    )  # fmt: skip


def demand_rate(symbol: str, default: float, help: str = "What sells at today's price.") -> Input:
    return Input(
        "demand_rate", "Demand", units.UNITS_PER_TIME, help,
        symbol=symbol, group=DEMAND_GROUP, default=default, neutral=REQUIRED,
        valid=POSITIVE, usual=around("demand_rate", 5), fact=True,
    )  # fmt: skip


def decay_rate(symbol: str, default: float) -> Input:
    return Input(
        "decay_rate", "Spoilage rate", units.Unit("of stock {a_time}", "percent"),
        "The share of the stock on hand that spoils, as a continuous rate.",
        symbol=symbol, group=SPOILAGE_GROUP, default=default, neutral=0, usual=Span(0, 0.5), fact=True,
    )  # fmt: skip


def weibull_in_time(scale: float, ratio: float, inputs: Inputs) -> float:
    """Spoilage by the age t is scale·t^shape, so its scale follows a new time unit by that power."""
    return scale * ratio ** inputs["decay_shape"]


def max_order(default: float) -> Input:
    return Input(
        "max_order", "Maximum order", units.UNITS, "The most that you can order or store at once.",
        group=LIMITS_GROUP, default=default, neutral=NO_LIMIT,
        valid=POSITIVE, usual=Span(0.01, 5, of="max_order", ratio=True), fact=True,
    )  # fmt: skip


def max_promotion(default: float) -> Input:
    return Input(
        "max_promotion", "Maximum promotion", units.FACTOR,
        "The most that promotion can multiply demand by. At 1 there is no promotion.",
        group=LIMITS_GROUP, default=default, neutral=1,
        valid=AT_LEAST_ONE, usual=Span(0.05, 2, of="max_promotion"),
    )  # fmt: skip


def order_quantity(symbol: str, valid: Range = POSITIVE) -> Decision:
    return Decision(
        "order_quantity", "Order quantity", units.UNITS, "How many units to order at a time.",
        symbol=symbol, valid=valid,
    )  # fmt: skip


PROMOTION = Decision(
    "promotion", "Promotion", units.FACTOR, "What promotion multiplies demand by: 1.2 is a lift of 20%.",
    symbol="ρ", valid=AT_LEAST_ONE,
)  # fmt: skip
PROMOTION_LIMIT = Limit(
    "max_promotion",
    "promotion",
    off=1,
    idles=("promotion_cost_scale", "promotion_charged", "promotion_cost_exponent"),
)
PROMOTION_LEVER = Lever(
    label="promotion",
    without=lambda inputs: {"promotion": 1},
    needs=("promotion_cost_scale", "max_promotion"),
)


def promotion_by_lift(level_for: Callable[[Values, Array], Array]) -> Promotion:
    """For a model whose `PROMOTION` costs `promotion_cost_scale` times the square of the lift."""
    scale = "promotion_cost_scale"
    return Promotion(
        decision="promotion",
        spend="promotion_spend",
        level_for=level_for,
        line="promoting",
        rate=scale,
        lift_cost=scale,
    )


def promotion_words(promotion: float) -> str:
    return (
        f"promote enough to lift demand by {percent(promotion - 1)}"
        if promotion > 1 + 1e-5
        else "do not promote"
    )


def below(low: str, high: str, *, or_equal: bool = False, solving_only: bool = False) -> Rule:
    """The rule that one input or decision is below another."""
    breaks, wanted = (operator.gt, "at most") if or_equal else (operator.ge, "below")
    message = f"The `{low}` of {{{low}}} must be {wanted} the `{high}` of {{{high}}}."
    return Rule((low, high), lambda v: breaks(getattr(v, low), getattr(v, high)), message, solving_only)


SALVAGE_BELOW_COST = Rule(
    ("salvage_value", "unit_cost"),
    lambda v: v.salvage_value >= v.unit_cost,
    "The `salvage_value` of {salvage_value} must be below the `unit_cost` of {unit_cost}, "
    "or no order could be too large.",
)

UNITS_SOLD = Quantity("units_sold", "Units sold", units.UNITS_ON_BASIS)
UNITS_SPOILED = Quantity("units_spoiled", "Units spoiled", units.UNITS_ON_BASIS)
CYCLE_LENGTH = Quantity("cycle_length", "Time between orders", units.TIME)
PURCHASES = breakdown_line("purchases", "Purchases")
ORDERING = breakdown_line("ordering", "Ordering")
HOLDING = breakdown_line("holding", "Holding stock")
PROMOTING = breakdown_line("promoting", "Promotion")

TIME_AXIS = Quantity("time", "Time", units.TIME)
STOCK_AXIS = Quantity("stock", "Stock", units.UNITS)
