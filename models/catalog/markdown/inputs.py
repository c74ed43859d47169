"""The markdown model's inputs and rules, and how a shop's facts, answers and fits become those inputs."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ...core import units
from ...core.declarations import Input, Inputs, Rule, Values, WarningRule
from ...core.errors import InputError
from ...core.input_mapping import Conversion, InputMapping, Lever, Question
from ...core.problem import by_name
from ...core.ranges import AT_LEAST_ONE, NOT_NEGATIVE, POSITIVE, REQUIRED, Range, Span
from .. import common, price_response, questions
from ..sales_tax import TAX_RATE
from . import equations
from .equations import CURVE, hazard, uncut_late_sales

_HOLDING = Span(0.0005, 0.1, of="unit_cost", ratio=True)
_FIXED_COST = Span(0.1, 200, of="price", ratio=True)

INPUTS = by_name(
    common.price("P₀", 100, "The regular price, charged up to the peak."),
    price_response.ELASTICITY,
    # Once set, it scales the response to a markdown even where demand ignores the regular price.
    replace(
        price_response.REFERENCE_PRICE,
        used=lambda inputs: inputs["reference_price"] is not None or price_response.REFERENCE_PRICE.used(inputs),
    ),
    Input(
        "price_response", "Response to a markdown", units.Unit("units per {time} per {currency} cut", money_power=-1),
        "The demand gained after the peak for each {currency}1 taken off the price.",
        symbol="a", group=common.PRICE_GROUP, default=50, neutral=REQUIRED,
        usual=common.around("price_response", 10),
    ),
    TAX_RATE,
    common.unit_cost("C_q", 30),
    replace(common.order_cost("C₀", 1000), neutral=0, valid=NOT_NEGATIVE, usual=_FIXED_COST),
    Input(
        "relabel_cost", "Relabelling cost", units.MONEY, "Paid once, and only if the price is cut.",
        symbol="C₁", group=common.COSTS_GROUP, default=200, neutral=0, usual=_FIXED_COST,
    ),
    Input(
        "holding_cost", "Holding cost before the peak", units.MONEY_PER_UNIT_TIME,
        "Storage and tied-up money for one unit in stock, up to the peak.",
        symbol="h₁", group=common.COSTS_GROUP, default=0.05, neutral=0, usual=_HOLDING, fact=True,
    ),
    Input(
        "late_holding_cost", "Holding cost after the peak", units.MONEY_PER_UNIT_TIME,
        "The same from the peak to the season's end, not counting spoilage.",
        symbol="h₂", group=common.COSTS_GROUP, default=2, neutral=0, usual=_HOLDING,
    ),
    Input(
        "initial_demand", "Demand at launch", units.UNITS_PER_TIME, "The rate of sales as the season opens.",
        symbol="D₀", group=common.DEMAND_GROUP, default=90, neutral=REQUIRED,
        valid=POSITIVE, usual=Span(0.01, 1, of="demand_ceiling"),
    ),
    Input(
        "demand_ceiling", "Demand ceiling", units.UNITS_PER_TIME, "The rate of sales that rising demand approaches.",
        symbol="m", group=common.DEMAND_GROUP, default=1000, neutral=REQUIRED,
        valid=POSITIVE, usual=common.around("demand_ceiling", 4),
    ),
    Input(
        "growth_rate", "Speed of rise and fall", units.Unit("per {time}"),
        "How fast demand climbs to the peak and fades after it. At 0 it stays level.",
        symbol="m·λ", group=common.DEMAND_GROUP, default=10, neutral=REQUIRED,
        usual=common.around("growth_rate", 10),
    ),
    Input(
        "peak_time", "Time of the peak", units.TIME, "When demand turns, and any markdown and promotion start.",
        symbol="tₚ", group=common.DEMAND_GROUP, default=2, neutral=REQUIRED,
        valid=POSITIVE, usual=Span(0.05, 0.95, of="season_length"),
    ),
    Input(
        "season_length", "Length of the season", units.TIME, "From the launch until the last unit is sold.",
        symbol="T", group=common.DEMAND_GROUP, default=3, neutral=REQUIRED,
        valid=POSITIVE, usual=Span(1.05, 4, of="peak_time"),
    ),
    Input(
        "decay_scale", "Spoilage rate", units.PERCENT,
        "How fast stock spoils after the peak. With a shape of 1, about this share spoils in {a_time}.",
        symbol="α", group=common.SPOILAGE_GROUP, default=1e-5, neutral=0, usual=Span(1e-6, 0.5, ratio=True),
        in_time=common.weibull_in_time,
    ),
    Input(
        "decay_shape", "Spoilage shape", units.NUMBER,
        "At 1 stock spoils at a steady rate. Above 1 it spoils ever faster as the season goes on.",
        symbol="β", group=common.SPOILAGE_GROUP, default=8, neutral=1,
        valid=POSITIVE, usual=Span(0.5, 10), used=lambda inputs: inputs["decay_scale"] > 0,
    ),
    Input(
        "promotion_cost_scale", "Promotion cost", units.MONEY_PER_UNIT,
        "What doubling demand after the peak costs, for each unit that would sell anyway. "
        "Half that lift costs a quarter as much.",
        symbol="K", group=common.PROMOTION_GROUP, default=50, neutral=0,
        usual=Span(0.02, 5, of="price", ratio=True),
    ),
    common.max_promotion(3),
)  # fmt: skip

RULES = (
    *price_response.RULES,
    common.below("peak_time", "season_length"),
    common.below("initial_demand", "demand_ceiling", or_equal=True),
    Rule(
        ("decay_scale", "decay_shape", "peak_time", "season_length"),
        lambda v: hazard(v, v.season_length - v.peak_time) > math.log(1e6),
        "With a `decay_scale` of {decay_scale} and a `decay_shape` of {decay_shape}, less than one unit in "
        "a million would last from the `peak_time` of {peak_time} to the `season_length` of "
        "{season_length}. Lower the spoilage, or shorten the season.",
    ),
    common.below("markdown_price", "price", or_equal=True),
)

WARNINGS = (
    WarningRule(
        "mostly_spoiled",
        ("decay_scale", "decay_shape", "season_length"),
        lambda v: v.units_spoiled > v.sold_after_peak,
        "After the peak more stock spoils than sells, since all demand must be met to the end. "
        "A shorter `season_length` may earn more.",
    ),
    WarningRule(
        "markdown_carries_season",
        ("price_response",),
        lambda v: (v.markdown_share > 0) & (v.sold_after_peak > 10 * v.sold_before_peak),
        "Over ten times as much sells after the markdown as before it. Check `price_response`: "
        "the model does not let customers wait for the cut, or run out of them.",
    ),
)


def _late_span(inputs: Inputs) -> Any:
    span = inputs["season_length"] - inputs["peak_time"]
    if np.any(span <= 0):
        raise InputError("The `peak_time` must be below the `season_length`.", ("peak_time", "season_length"))
    return span


def _late_sales(inputs: Inputs) -> Any:
    _late_span(inputs)
    curve = np.broadcast_arrays(*(np.asarray(inputs[name], float) for name in CURVE))
    flat = Values(**{name: x.ravel() for name, x in zip(CURVE, curve, strict=True)})
    return uncut_late_sales(flat).reshape(curve[0].shape)


def _growth(inputs: Inputs, answers: Inputs) -> Inputs:
    odds = 9 * (inputs["demand_ceiling"] / inputs["initial_demand"] - 1)
    if np.any(odds <= 1 + 1e-12):
        raise InputError(
            "The `initial_demand` is already 90% of the `demand_ceiling` or more. "
            "Lower it, or set the `growth_rate` yourself.",
            ("initial_demand", "demand_ceiling"),
        )
    return {"growth_rate": np.log(odds) / answers["build_time"]}


def _cut_response(inputs: Inputs, answers: Inputs) -> Inputs:
    cut = answers["markdown_share"] * inputs["reference_price"]
    return {
        "price_response": (answers["markdown_multiple"] - 1)
        * _late_sales(inputs)
        / (_late_span(inputs) * cut)
    }


def _spoilage(inputs: Inputs, answers: Inputs) -> Inputs:
    return {"decay_scale": -np.log1p(-answers["spoilage"]) / _late_span(inputs), "decay_shape": 1}


def _promotion_cost(inputs: Inputs, answers: Inputs) -> Inputs:
    return {
        "promotion_cost_scale": answers["promotion_spend"]
        / (answers["promotion_lift"] ** 2 * _late_sales(inputs)),
        "max_promotion": 1 + answers["promotion_lift"],
    }


PRICING = replace(price_response.PRICING, demand=("initial_demand", "demand_ceiling"))

QUESTIONS = (
    questions.PRICE_CUT,
    Question(
        text="How fast does demand build?",
        answers=(questions.answer("build_time", "Demand reaches 90% of its ceiling after", units.TIME),),
        gives=("growth_rate",),
        sets=_growth,
    ),
    Question(
        text="What would a markdown do to sales after the peak?",
        answers=(
            questions.answer("markdown_share", "A markdown of", units.PERCENT, Range(0, 1, open_low=True)),
            questions.answer("markdown_multiple", "multiplies those sales by", units.FACTOR, AT_LEAST_ONE),
        ),
        gives=("price_response",),
        sets=_cut_response,
    ),
    Question(
        text="How much of the stock would spoil after the peak?",
        answers=(
            questions.answer(
                "spoilage", "Stock that would spoil by the end", units.PERCENT, questions.SHARE_OF_STOCK
            ),
        ),
        gives=("decay_scale", "decay_shape"),
        sets=_spoilage,
    ),
    Question(
        text="What does promotion after the peak cost, and what does it do?",
        answers=(
            questions.answer("promotion_spend", "With no markdown, spending this much in all", units.MONEY),
            questions.answer("promotion_lift", "lifts those sales by", units.PERCENT),
        ),
        gives=("promotion_cost_scale",),
        sets=_promotion_cost,
    ),
)


MAPPING = InputMapping(
    conversions=(Conversion(common.decay_rate("", 0), "decay_scale"),),
    questions=QUESTIONS,
    fits={"price": price_response.from_fit},
    levers=(
        Lever(label="markdown", without=lambda inputs: {"markdown_price": inputs["price"]}),
        common.PROMOTION_LEVER,
    ),
    promotion=common.promotion_by_lift(equations.level_for),
    duration="season_length",
)
