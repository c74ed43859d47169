"""The markup model's inputs and rules, and how a shop's facts, answers and fits become those inputs."""

from dataclasses import replace

import numpy as np

from ...core.declarations import Array, Input, Inputs, Rule, Values, WarningRule
from ...core.engine import LIMIT_TOLERANCE
from ...core.input_mapping import Conversion, InputMapping, Lever, Question
from ...core.problem import Pricing, by_name
from ...core.ranges import AT_LEAST_ONE, NO_LIMIT, NOT_NEGATIVE, POSITIVE, REQUIRED, Range, Span
from ...core.units import FACTOR, MONEY_PER_UNIT, NUMBER, PERCENT, SHARE, UNITS_PER_TIME, Unit, money
from ...supplier_terms.declaration import TIERS
from .. import common, price_response, questions
from ..sales_tax import TAX_RATE, net
from .equations import lowest_cost, unit_cost
from .solver import search_at_price

SUPPLY_GROUP = "Supplier"

_SHARE_OF_COST = Unit("of cost {a_time}", "percent")

INPUTS = by_name(
    replace(
        price_response.REFERENCE_PRICE, default=200, neutral=REQUIRED, fallback=None,
        usual=Span(0.6, 1.6, of="reference_price"),
    ),
    replace(price_response.ELASTICITY, symbol="n", default=1.8, neutral=REQUIRED, usual=Span(1.1, 6)),
    Input(
        "demand_rate", "Demand", UNITS_PER_TIME, "Sales at the reference price.",
        symbol="R₀", group=common.PRICE_GROUP, default=243.46, neutral=REQUIRED,
        valid=POSITIVE, usual=common.around("demand_rate", 5), fact=True,
    ),
    TAX_RATE,
    Input(
        "list_cost", "Unit cost", MONEY_PER_UNIT, "What the supplier charges for one unit, before any discount.",
        symbol="h₁", group=common.COSTS_GROUP, default=100, neutral=REQUIRED,
        valid=POSITIVE, usual=Span(0.5, 1.5, of="list_cost"),
    ),
    common.order_cost("A", 250),
    Input(
        "holding_rate", "Holding cost", _SHARE_OF_COST,
        "The cost of keeping a unit in stock, as a share of what it cost.",
        symbol="I", group=common.COSTS_GROUP, default=0.1, neutral=REQUIRED, usual=Span(0.001, 0.5, ratio=True),
    ),
    Input(
        "discount_slope", "Sliding discount", money("per unit, per unit ordered"),
        "How far the cost of every unit falls for each unit in the order.",
        symbol="h₂", group=SUPPLY_GROUP, default=0.01, neutral=0,
        usual=Span(1e-6, 1e-3, of="list_cost", ratio=True),
    ),
    Input(
        "deepest_discount", "Deepest discount", SHARE,
        "The most that the supplier takes off the list cost.",
        group=SUPPLY_GROUP, default=0.1, neutral=0, valid=Range(0, 1, open_high=True), usual=Span(0, 0.6),
    ),
    Input(
        "yield_mean", "Share delivered", SHARE,
        "How much of an order arrives, on average. You pay only for what arrives.",
        symbol="b", group=SUPPLY_GROUP, default=0.75, neutral=1, valid=POSITIVE, usual=Span(0.4, 1),
    ),
    Input(
        "yield_variance_scaled", "Delivery variance", NUMBER,
        "The square of the share of an order by which deliveries vary: 0.01 for 10%.",
        symbol="σ₁²", group=SUPPLY_GROUP, default=0.1, neutral=0, usual=Span(0.0001, 0.5, ratio=True),
    ),
    Input(
        "yield_variance_fixed", "Fixed delivery variance", NUMBER,
        "The square of the units by which deliveries vary whatever the order: 25 for 5 units.",
        symbol="σ₀²", group=SUPPLY_GROUP, default=5, neutral=0, usual=Span(0.1, 10_000, ratio=True),
        advanced=True,
    ),
    common.decay_rate("θ", 0.01),
    Input(
        "max_markup", "Maximum markup", FACTOR, "The most that you would charge, as a multiple of the unit cost.",
        group=common.LIMITS_GROUP, default=10, neutral=NO_LIMIT,
        valid=AT_LEAST_ONE, usual=Span(1, 20, ratio=True),
    ),
    common.max_order(10_000),
    Input(
        "objective", "Maximise", NUMBER,
        "Residual income also charges for the capital in stock. These are the paper's policies I and II.",
        group=common.METHOD_GROUP, default="net_profit", neutral="net_profit", advanced=True,
        choices={"net_profit": "Net profit", "residual_income": "Residual income"},
    ),
    Input(
        "capital_rate", "Cost of capital", _SHARE_OF_COST,
        "What the money in stock could earn elsewhere. It counts only in residual income.",
        symbol="Iₑ", group=common.METHOD_GROUP, default=0.0025, neutral=0, usual=Span(0.0005, 0.3, ratio=True),
        advanced=True, used=lambda inputs: inputs["objective"] == "residual_income",
    ),
)  # fmt: skip


def _cheapest(v: Values) -> Array:
    """The unit cost of the largest order."""
    reached = [
        getattr(v, share.name) * ((getattr(v, size.name) > 0) & (getattr(v, size.name) <= v.max_order))
        for size, share in TIERS
    ]
    return unit_cost(v.replace(list_cost=v.list_cost * (1 - np.max(reached, axis=0))), v.max_order)


RULES = (
    Rule(
        ("list_cost", "reference_price", "price_elasticity"),
        lambda v: v.price_elasticity * np.abs(np.log10(lowest_cost(v) / net(v, v.reference_price))) > 100,
        "With a `price_elasticity` of {price_elasticity}, demand vanishes or explodes at prices near the "
        "`list_cost` of {list_cost}. Check these and the `reference_price` of {reference_price}.",
        solving_only=True,
    ),
    # These two apply when a plan must sell at a given price.
    Rule(
        ("price", "list_cost"),
        lambda v: net(v, v.price) < _cheapest(v) * (1 - LIMIT_TOLERANCE),
        "A `price` of {price}, less any sales tax, is below the `list_cost` of {list_cost}, even after any "
        "discount. Raise the price.",
    ),
    Rule(
        ("price", "list_cost", "max_markup"),
        lambda v: net(v, v.price) > v.max_markup * v.list_cost * (1 + LIMIT_TOLERANCE),
        "A `price` of {price}, less any sales tax, is above the `list_cost` of {list_cost} times the "
        "`max_markup` of {max_markup}. Lower the price, or raise the limit.",
    ),
)

WARNINGS = (
    WarningRule(
        "inelastic_demand",
        ("price_elasticity", "max_markup"),
        lambda v: v.price_elasticity <= 1,
        "With a `price_elasticity` of 1 or less, a higher price always pays, so only `max_markup` "
        "stops it. Real customers leave sooner.",
    ),
    WarningRule(
        "far_from_reference",
        ("reference_price",),
        lambda v: np.abs(np.log2(v.price / v.reference_price)) > 1,
        "The price is over twice or under half the `reference_price`, where demand is only a guess.",
        grave=True,
    ),
    WarningRule(
        "erratic_deliveries",
        ("yield_variance_fixed", "yield_variance_scaled"),
        lambda v: v.receipt_sd > v.expected_receipt,
        "Deliveries vary by more than their average, so most are tiny and a few far exceed the order. "
        "Check `yield_variance_scaled` and `yield_variance_fixed`.",
    ),
)


def _with_elasticity(inputs: Inputs, price: float, elasticity: float) -> Inputs:
    """Turn the demand curve about `price`, so that demand there stays as it is."""
    changes = dict(price_response.with_elasticity(inputs, price, elasticity))
    ratio = price / inputs.get("reference_price", price)
    if np.any(ratio != 1):
        changes["demand_rate"] = inputs["demand_rate"] * ratio ** -inputs["price_elasticity"]
    return changes


PRICING = Pricing(
    inputs=price_response.PRICING.inputs,
    responds=price_response.PRICING.responds,
    with_elasticity=_with_elasticity,
    decision="markup",
    search=search_at_price,
)

CONVERSIONS = (
    Conversion(common.unit_cost("", 1), "list_cost"),
    Conversion(
        common.holding_cost("", 1),
        "holding_rate",
        to_input=lambda cost, inputs: np.divide(cost, inputs["list_cost"]),
        to_fact=lambda rate, inputs: rate * inputs["list_cost"],
    ),
)

QUESTIONS = (
    questions.PRICE_CUT,
    questions.SPOILAGE,
    Question(
        text="How much do deliveries vary?",
        answers=(
            questions.answer(
                "delivery_spread", "Deliveries vary, as a share of the order, by", PERCENT, NOT_NEGATIVE
            ),
        ),
        gives=("yield_variance_scaled",),
        sets=lambda inputs, answers: {"yield_variance_scaled": answers["delivery_spread"] ** 2},
    ),
)


def from_price_fit(fit: Inputs) -> Inputs:
    return {
        **price_response.with_elasticity({}, fit["price"], fit["elasticity"]),
        "demand_rate": fit["demand"],
    }


MAPPING = InputMapping(
    conversions=CONVERSIONS,
    questions=QUESTIONS,
    fits={"price": from_price_fit},
    levers=(
        Lever(
            label="bulk discount",
            without=lambda inputs: {"deepest_discount": 0, **{share.name: 0 for _, share in TIERS}},
            needs=("discount_slope", "deepest_discount"),
        ),
    ),
    cost_input="list_cost",
)
