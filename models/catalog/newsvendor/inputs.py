"""The newsvendor model's inputs and rules, and how a shop's facts, answers and fits become those inputs."""

import numpy as np

from ...core.declarations import Input, Inputs, Mask, Values, WarningRule
from ...core.distributions import COUNT_DISTRIBUTIONS, DISTRIBUTIONS, split
from ...core.input_mapping import Conversion, InputMapping, Lever, Promotion, Question
from ...core.problem import by_name
from ...core.ranges import ANY_SIGN, POSITIVE, REQUIRED, Span
from ...core.units import FACTOR, MONEY_ON_BASIS, MONEY_PER_UNIT, NUMBER, PERCENT, UNITS_ON_BASIS, money
from ...supplier_terms.declaration import deviation_in_time
from .. import common, price_response, questions
from ..sales_tax import TAX_RATE
from . import equations
from .equations import counted, spread

MARKETING_GROUP = "Marketing"

INPUTS = by_name(
    common.price("S", 20),
    price_response.ELASTICITY,
    price_response.REFERENCE_PRICE,
    TAX_RATE,
    common.unit_cost("C", 10),
    Input(
        "salvage_value", "Salvage value", MONEY_PER_UNIT,
        "What you get for a leftover unit. Make it negative for a disposal fee.",
        symbol="V", group=common.COSTS_GROUP, default=7, neutral=0,
        valid=ANY_SIGN, usual=Span(-0.5, 0.95, of="unit_cost"), fact=True,
    ),
    Input(
        "shortage_cost", "Shortage penalty", MONEY_PER_UNIT,
        "What turning a customer away costs beyond the lost sale, such as goodwill.",
        symbol="P", group=common.COSTS_GROUP, default=4, neutral=0, usual=Span(0, 1, of="price"),
    ),
    Input(
        "market_mean", "Average demand", UNITS_ON_BASIS,
        "What you expect to be asked for with no marketing, at the reference price.",
        symbol="μ", group=common.DEMAND_GROUP, default=100, neutral=REQUIRED,
        valid=POSITIVE, usual=common.around("market_mean", 5),
    ),
    Input(
        "market_sd", "Standard deviation of demand", UNITS_ON_BASIS,
        "Demand is this close to its average about two times in three.",
        symbol="σ", group=common.DEMAND_GROUP, default=30, neutral=REQUIRED, in_time=deviation_in_time,
        usual=Span(0, 1, of="market_mean"), used=lambda inputs: inputs["distribution"] not in ("exponential", "poisson"),
    ),
    Input(
        "distribution", "Distribution", NUMBER,
        "Gamma suits most goods and is never negative. The last two count whole units, for goods that sell only "
        "a handful. For the exponential and the Poisson, the average sets the standard deviation.",
        group=common.DEMAND_GROUP, default="exponential", neutral="gamma",
        choices={name: distribution.label for name, distribution in DISTRIBUTIONS.items()} | COUNT_DISTRIBUTIONS,
    ),
    Input(
        "effort_cost", "Cost of effort", money("per unit of effort"),
        "What one unit of marketing costs. At 1, effort is simply the money spent.",
        symbol="r", group=MARKETING_GROUP, default=150, neutral=0, usual=common.around("effort_cost", 5),
    ),
    Input(
        "response_linear", "Response to effort", NUMBER,
        "The share of average demand that the first unit of effort adds: 0.01 is 1%.",
        symbol="b", group=MARKETING_GROUP, default=0.4, neutral=0,
        valid=ANY_SIGN, usual=Span(0, 2, of="response_linear"), in_time=lambda b, ratio, inputs: b / ratio,
    ),
    Input(
        "response_quadratic", "Quadratic coefficient", NUMBER,
        "Below 0, each unit of effort adds less than the last. Above 0, it adds more.",
        symbol="a", group=MARKETING_GROUP, default=-0.02, neutral=0,
        valid=ANY_SIGN, usual=Span(0, 3, of="response_quadratic"), in_time=lambda a, ratio, inputs: a / ratio**2,
    ),
    Input(
        "response_base", "Demand with no effort", FACTOR,
        "The multiple of average demand that comes with no marketing at all.",
        symbol="c", group=MARKETING_GROUP, default=1, neutral=1, usual=Span(0, 2), advanced=True,
    ),
    Input(
        "max_effort", "Maximum effort", NUMBER, "The most marketing that you can do. At 0 there is none.",
        group=common.LIMITS_GROUP, default=10, neutral=0, usual=Span(0, 2, of="max_effort"),
        in_time=lambda effort, ratio, inputs: effort * ratio,
    ),
)  # fmt: skip

RULES = (
    *price_response.RULES,
    common.SALVAGE_BELOW_COST,
)


def _often_negative(v: Values) -> Mask | bool:
    if v.distribution not in ("normal", "uniform"):
        return False
    return split(v.distribution, np.zeros_like(v.market_mean), spread(v))[0] < 0.99


WARNINGS = (
    WarningRule(
        "negative_demand",
        ("distribution", "market_sd"),
        _often_negative,
        "With this `market_sd`, over 1% of demand lies below zero, which understates sales. "
        "Set `distribution` to `gamma`, which never goes negative.",
    ),
    WarningRule(
        "steadier_than_counts",
        ("distribution", "market_sd"),
        lambda v: v.distribution == "negative_binomial" and v.market_sd**2 < v.market_mean * (1 - 1e-9),
        "Counted demand varies by at least the square root of `market_mean`. `market_sd` is less than "
        "that, so the square root is used.",
    ),
    WarningRule(
        "part_of_a_unit",
        ("distribution", "order_quantity"),
        lambda v: counted(v) and v.order_quantity % 1 > 0,
        "This order is not a whole number. Its profit is that of ordering the number below on some "
        "occasions and the number above on the rest.",
    ),
    WarningRule(
        "no_demand",
        ("response_quadratic", "response_linear"),
        lambda v: v.lift == 0,
        "At this effort nobody buys. Check `response_linear` and `response_quadratic`.",
    ),
    WarningRule(
        "rising_returns",
        ("response_quadratic",),
        lambda v: (v.response_quadratic > 0) & (v.max_effort > 0),
        "With `response_quadratic` above 0, each unit of effort adds more than the last, without end. "
        "Real marketing wears out.",
    ),
)


def _response(inputs: Inputs, answers: Inputs) -> Inputs:
    spend, lift = answers["marketing_spend"], answers["marketing_lift"]
    return {
        "response_quadratic": -lift / spend**2,
        "response_linear": 2 * lift / spend,
        "response_base": 1,
        "effort_cost": 1,
        "max_effort": spend,
    }


CONVERSIONS = (Conversion(common.demand_rate("", 1), "market_mean"),)

QUESTIONS = (
    questions.PRICE_CUT,
    Question(
        text="How far can marketing go?",
        answers=(
            questions.answer("marketing_spend", "It stops helping at a spend of", MONEY_ON_BASIS),
            questions.answer("marketing_lift", "where it has lifted demand by", PERCENT),
        ),
        gives=("effort_cost", "response_linear", "response_quadratic", "response_base"),
        sets=_response,
    ),
)


def from_price_fit(fit: Inputs) -> Inputs:
    mean = fit["demand"]
    distribution = {"distribution": fit["distribution"]} if "distribution" in fit else {}
    return {
        **price_response.from_fit(fit),
        "market_mean": mean,
        "market_sd": mean * fit["spread"],
        **distribution,
    }


def from_demand_fit(fit: Inputs) -> Inputs:
    return {"market_mean": fit["mean"], "market_sd": fit["sd"], "distribution": fit["distribution"]}


MAPPING = InputMapping(
    conversions=CONVERSIONS,
    questions=QUESTIONS,
    fits={"price": from_price_fit, "demand": from_demand_fit},
    levers=(
        Lever(label="marketing", without=lambda inputs: {"effort": 0}, needs=("effort_cost", "max_effort")),
    ),
    promotion=Promotion(
        decision="effort",
        spend="marketing_spend",
        level_for=equations.level_for,
        line="marketing",
        rate="effort_cost",
    ),
)
