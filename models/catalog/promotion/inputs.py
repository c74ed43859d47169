"""The promotion model's inputs and rules, and how a shop's facts, answers and fits become those inputs."""

from dataclasses import replace

import numpy as np

from ...core.declarations import Input, Inputs, Rule
from ...core.input_mapping import InputMapping, Question
from ...core.problem import by_name
from ...core.ranges import Span
from ...core.units import MONEY, MONEY_PER_ORDER, MONEY_PER_TIME, NUMBER, PERCENT
from .. import common, price_response, questions
from ..sales_tax import TAX_RATE, net
from . import equations
from .equations import base_demand


def _promotion_cost_in_time(scale: float, ratio: float, inputs: Inputs) -> float:
    """The spend is this times a power of the demand, and is itself a rate where it is paid all the time."""
    return scale * ratio ** ((inputs["promotion_charged"] == "per_time") - inputs["promotion_cost_exponent"])


INPUTS = by_name(
    common.price("Pₛ", 125),
    price_response.ELASTICITY,
    price_response.REFERENCE_PRICE,
    TAX_RATE,
    common.unit_cost("c", 100),
    common.order_cost("K", 200),
    common.holding_cost("h", 5),
    common.demand_rate("r", 1200, "Sales with no promotion, at the reference price."),
    common.decay_rate("α", 0.05),
    Input(
        "promotion_cost_scale", "Promotion cost", MONEY,
        "What doubling demand costs, for each unit of ordinary demand. "
        "Half that lift costs a quarter as much.",
        symbol="K₁", group=common.PROMOTION_GROUP, default=2, neutral=0,
        usual=Span(0.003, 5, of="price", ratio=True), in_time=_promotion_cost_in_time,
    ),
    Input(
        "promotion_charged", "Promotion is paid", NUMBER,
        "The paper pays once an order, however long it lasts, which favours huge orders. "
        "A business pays for as long as it promotes.",
        group=common.PROMOTION_GROUP, default="per_cycle", neutral="per_time",
        choices={"per_time": "All the time", "per_cycle": "Once an order"},
    ),
    common.max_promotion(20),
    common.max_order(200_000),
    Input(
        "promotion_cost_exponent", "Market-size exponent", NUMBER,
        "How the cost of promotion grows with demand. At 1 it grows in proportion.",
        symbol="α₁", group=common.METHOD_GROUP, default=1, neutral=1,
        usual=Span(0, 2), advanced=True,
    ),
    Input(
        "objective", "Maximise", NUMBER,
        "The paper's tables maximise profit over time, though its text says for each order cycle.",
        group=common.METHOD_GROUP, default="per_time", neutral="per_time", advanced=True,
        choices={"per_time": "Profit over time", "per_cycle": "Profit of one cycle"},
    ),
)  # fmt: skip

RULES = (
    *price_response.RULES,
    Rule(
        ("promotion_cost_exponent", "demand_rate"),
        lambda v: v.promotion_cost_exponent * np.log10(base_demand(v)) > 200,
        "With a `promotion_cost_exponent` of {promotion_cost_exponent} and a `demand_rate` of "
        "{demand_rate}, any promotion costs beyond all reason. Lower the exponent: 1 is usual.",
    ),
    Rule(
        ("objective", "price", "unit_cost"),
        lambda v: (v.objective == "per_cycle") & (net(v, v.price) <= v.unit_cost),
        "With `objective` set to `per_cycle`, the `price` of {price}, less any sales tax, must be above "
        "the `unit_cost` of {unit_cost}, or a smaller order is always better.",
        solving_only=True,
    ),
)


def _promotion_cost(inputs: Inputs, answers: Inputs) -> Inputs:
    """The spend buys that lift at today's price."""
    demand = (
        inputs["demand_rate"] * (inputs["price"] / inputs["reference_price"]) ** -inputs["price_elasticity"]
    )
    return {
        "promotion_cost_scale": answers["promotion_spend"] / (answers["promotion_lift"] ** 2 * demand),
        "max_promotion": 1 + answers["promotion_lift"],
        "promotion_cost_exponent": 1,
        "promotion_charged": "per_time",
    }


QUESTIONS = (
    questions.PRICE_CUT,
    questions.SPOILAGE,
    Question(
        text="What does promotion cost, and what does it do?",
        answers=(
            questions.answer("promotion_spend", "Spending this much", MONEY_PER_TIME),
            questions.answer("promotion_lift", "lifts demand by", PERCENT),
        ),
        gives=("promotion_cost_scale", "promotion_cost_exponent", "promotion_charged"),
        sets=_promotion_cost,
    ),
)


def from_price_fit(fit: Inputs) -> Inputs:
    inputs = {**price_response.from_fit(fit), "demand_rate": fit["demand"]}
    if "promo_multiplier" in fit:
        inputs["max_promotion"] = fit["promo_multiplier"]
    return inputs


MAPPING = InputMapping(
    questions=QUESTIONS,
    fits={"price": from_price_fit},
    levers=(common.PROMOTION_LEVER,),
    promotion=replace(
        common.promotion_by_lift(equations.level_for),
        spend_unit=lambda v: MONEY_PER_TIME if v["promotion_charged"] == "per_time" else MONEY_PER_ORDER,
    ),
    duration="cycle_length",
)
