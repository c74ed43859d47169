"""The display model's inputs and rules, and how a shop's facts, answers and fits become those inputs."""

import math
from dataclasses import replace

import numpy as np

from ...core import units
from ...core.declarations import Added, Input, Inputs, Rule, WarningRule
from ...core.errors import InputError
from ...core.input_mapping import Conversion, InputMapping, Lever, Promotion, Question
from ...core.problem import Pricing, by_name
from ...core.ranges import AT_LEAST_ONE, NO_LIMIT, NOT_NEGATIVE, POSITIVE, REQUIRED, Range, Span
from ...core.wording import exact
from .. import common, questions
from ..sales_tax import TAX_RATE
from . import equations

DISPLAY_GROUP = "Shelf display"
ADS_GROUP = "Advertising"
STOCKOUT_GROUP = "Stock-outs"
FREIGHT_GROUP = "Trucks"


def _ads_in_time(counted: str, ratio: float, inputs: Inputs) -> str:
    if counted == "per_time":
        raise InputError("Whole ads are counted in each time unit here, so the time unit cannot be changed.")
    return counted


INPUTS = by_name(
    common.price("p", 32.5),
    Input(
        "price_response", "Price response", units.Unit("units per {time} per {currency}", money_power=-1),
        "The demand lost when the price rises by {currency}1. At 0, demand ignores price.",
        symbol="b", group=common.PRICE_GROUP, default=0.3, neutral=0, usual=Span(0, 1.5, of="price_response"),
    ),
    TAX_RATE,
    common.unit_cost("C₃", 25),
    common.order_cost("C₄", 100),
    common.holding_cost("C₁", 1),
    Input(
        "base_demand", "Base demand", units.UNITS_PER_TIME,
        "Demand with one ad, before the price takes its share off and the display adds its own.",
        symbol="a", group=common.DEMAND_GROUP, default=250, neutral=REQUIRED,
        valid=POSITIVE, usual=Span(0.65, 3, of="base_demand", ratio=True),
    ),
    Input(
        "display_response", "Display response", units.Unit("units per {time} per unit on display"),
        "The demand gained for each extra unit that customers can see.",
        symbol="c", group=DISPLAY_GROUP, default=0.3, neutral=0, usual=Span(0, 2),
    ),
    Input(
        "display_min", "Display starts to help at", units.UNITS,
        "Below this much stock, an emptier shelf loses no more sales.",
        symbol="S₀", group=DISPLAY_GROUP, default=50, neutral=0, usual=Span(0, 1, of="display_max"),
    ),
    Input(
        "display_max", "Display is full at", units.UNITS, "Stock above this is out of sight, and sells no more.",
        symbol="S₁", group=DISPLAY_GROUP, default=250, neutral=0, usual=Span(0.2, 4, of="base_demand"),
    ),
    Input(
        "ad_cost", "Cost of an ad", units.money("per ad"), "Paid for each ad that you run.",
        symbol="C₅", group=ADS_GROUP, default=100, neutral=0, usual=Span(0.1, 10, of="order_cost", ratio=True),
    ),
    Input(
        "ad_elasticity", "Ad response", units.NUMBER,
        "The per cent of demand gained for each 1% more ads. At 0.1, twice the ads sell 7% more.",
        symbol="γ", group=ADS_GROUP, default=0.3, neutral=0, usual=Span(0, 0.6),
    ),
    Input(
        "ads_counted", "Ads are counted", units.NUMBER,
        "In the paper, the ads of one order lift demand until the next, however long that takes. "
        "A sales history counts ads by the {time}, and so does a fit.",
        group=ADS_GROUP, default="per_cycle", neutral="per_cycle", added=Added(2, "per_cycle"),
        choices={"per_cycle": "For each order", "per_time": "By the calendar"}, in_time=_ads_in_time,
    ),
    Input(
        "decay_scale", "Spoilage rate", units.PERCENT,
        "How much of a delivery spoils in its first {time}, as a continuous rate.",
        symbol="α", group=common.SPOILAGE_GROUP, default=0.1, neutral=0, usual=Span(0, 0.5),
        in_time=common.weibull_in_time,
    ),
    Input(
        "decay_shape", "Spoilage with age", units.NUMBER,
        "At 1 stock spoils at a steady rate. Above 1 it spoils faster as it ages, and below 1 more slowly.",
        symbol="β", group=common.SPOILAGE_GROUP, default=1, neutral=1,
        # At 100 all stock spoils within 1% of one age. A sharper cliff than that defeats the search.
        valid=Range(0, 100, open_low=True), usual=Span(0.3, 4),
        used=lambda inputs: inputs["decay_scale"] > 0,
    ),
    Input(
        "backlog_cost", "Backorder cost", units.MONEY_PER_UNIT_TIME,
        "What it costs you, in goodwill or discounts, to keep a customer waiting for one unit.",
        symbol="C₂", group=STOCKOUT_GROUP, default=20, neutral=0, usual=Span(0.01, 3, of="price", ratio=True),
        used=lambda inputs: inputs["max_stockout_time"] > 0,
    ),
    Input(
        "impatience", "Backlogging parameter", units.Unit("per {time}"),
        "How fast customers give up. At 0 all wait; at 1, half of those who face {a_time}'s wait go elsewhere.",
        symbol="δ", group=STOCKOUT_GROUP, default=1.5, neutral=0, usual=Span(0, 10),
        used=lambda inputs: inputs["max_stockout_time"] > 0,
    ),
    Input(
        "truck_capacity", "Truck size", units.UNITS, "How many units fill one truck.",
        symbol="k", group=FREIGHT_GROUP, default=100, neutral=NO_LIMIT,
        valid=POSITIVE, usual=Span(0.05, 10, of="base_demand", ratio=True),
    ),
    Input(
        "truck_cost", "Cost of a truck", units.money("per truck"), "The price of a whole truck, full or not.",
        symbol="Cₜ", group=FREIGHT_GROUP, default=100, neutral=0, usual=Span(0.1, 20, of="order_cost", ratio=True),
    ),
    Input(
        "part_load_rate", "Part-load freight", units.MONEY_PER_UNIT,
        "Freight for each unit that does not fill a truck, never more in all than a whole truck. "
        "Set it very high if only whole trucks can be hired.",
        symbol="C_tF", group=FREIGHT_GROUP, default=1.25, neutral=0,
        usual=Span(0.003, 0.5, of="unit_cost", ratio=True),
    ),
    Input(
        "max_ads", "Maximum ads", units.Unit("ads"), "The most ads in one order cycle, or in {a_time} if they are counted so. The least is always 1.",
        whole=True, group=common.LIMITS_GROUP, default=60, neutral=1, valid=AT_LEAST_ONE, usual=Span(1, 100),
    ),
    Input(
        "max_stock", "Maximum stock", units.UNITS, "The most that you can store at once.",
        group=common.LIMITS_GROUP, default=5000, neutral=NO_LIMIT, usual=Span(0.02, 5, of="max_stock", ratio=True),
    ),
    Input(
        "max_stockout_time", "Longest stock-out", units.TIME,
        "How long the shelf may stand empty before a delivery. At 0 it never does.",
        group=common.LIMITS_GROUP, default=1, neutral=0, usual=Span(0, 3),
    ),
)  # fmt: skip

RULES = (
    Rule(
        ("price", "base_demand", "price_response"),
        lambda v: v.base_demand <= v.price_response * v.price,
        "Nobody buys at a `price` of {price}: with a `price_response` of {price_response}, it takes away "
        "all of the `base_demand` of {base_demand}. Lower the price or the response, or raise the demand.",
    ),
    common.below("display_min", "display_max", or_equal=True),
    common.below("reorder_level", "start_stock"),
    common.below("reorder_level", "max_stock", solving_only=True),
    Rule(
        ("max_stock", "max_stockout_time"),
        lambda v: (v.max_stock == 0) & (v.max_stockout_time == 0),
        "With `max_stock` and `max_stockout_time` both 0, nothing can be sold. Raise one of them.",
        solving_only=True,
    ),
    Rule(
        ("ad_elasticity", "max_ads"),
        lambda v: v.ad_elasticity * np.log10(getattr(v, "ads", v.max_ads)) > 24,
        "With an `ad_elasticity` of {ad_elasticity} and a `max_ads` of {max_ads}, ads multiply demand "
        "beyond all reason. Lower one of them.",
        solving_only=True,
    ),
)

WARNINGS = (
    WarningRule(
        "leftover_as_fresh",
        ("reorder_level", "decay_shape"),
        # At most this much more would spoil, if the leftovers stayed for a whole second cycle.
        lambda v: (
            (v.reorder_level > 0)
            & (
                v.reorder_level * v.decay_scale * v.cycle_length**v.decay_shape * (2**v.decay_shape - 2)
                > 0.01 * v.order_quantity
            )
        ),
        "Stock that is left when a delivery comes is counted as fresh again, so a little more will spoil than is shown.",
    ),
    WarningRule(
        "free_freight",
        ("truck_cost", "part_load_rate"),
        lambda v: (v.truck_cost > 0) != (v.part_load_rate > 0),
        "All freight is free here, since the cheaper of `truck_cost` and `part_load_rate` is paid and one of them is 0.",
    ),
    WarningRule(
        "no_markup",
        ("unit_cost",),
        lambda v: v.unit_cost == 0,
        "With a `unit_cost` of 0 there is no `markup` to work out, and it is shown as 0.",
    ),
)


def _tangent(price: float, demand: float, elasticity: float) -> Inputs:
    """The straight line through `demand` at `price` that has that elasticity there."""
    return {"price_response": elasticity * demand / price, "base_demand": demand * (1 + elasticity)}


def _with_elasticity(inputs: Inputs, price: float, elasticity: float) -> Inputs:
    demand = inputs["base_demand"] - inputs.get("price_response", 0) * price
    if np.any(demand <= 0):
        raise InputError(
            f"Nobody buys at a `price` of {exact(np.max(price))}. Lower it or `price_response`, or raise `base_demand`.",
            ("price", "base_demand", "price_response"),
        )
    return _tangent(price, demand, elasticity)


def _from_history(fit: Inputs, price_elasticity: float, ad_elasticity: float | None) -> Inputs:
    """The fitted demand already holds whatever today's shelf and the usual ads add to it."""
    one_ad, ads = fit["demand"], {}
    if ad_elasticity is not None:
        ad_elasticity = max(ad_elasticity, 0)  # A draw from the fit's uncertainty may fall below.
        one_ad /= fit["ads"] ** ad_elasticity
        most = max(math.floor(fit["most_ads"]), 1)
        ads = {"ad_elasticity": ad_elasticity, "ads_counted": "per_time", "max_ads": most}
    line = _tangent(fit.get("price", 1), one_ad, price_elasticity)
    return {**({"price": fit["price"]} if "price" in fit else {}), **line, "display_response": 0, **ads}


def from_price_fit(fit: Inputs) -> Inputs:
    return _from_history(fit, fit["elasticity"], fit.get("ad_elasticity"))


def from_ads_fit(fit: Inputs) -> Inputs:
    if "demand" not in fit:  # An estimate stored by the first release.
        return {"ad_elasticity": fit["elasticity"]}
    return _from_history(fit, fit.get("price_elasticity", 0), fit["elasticity"])


PRICING = Pricing(
    inputs=("price_response",),
    responds=lambda inputs: inputs["price_response"] > 0,
    with_elasticity=_with_elasticity,
)

CONVERSIONS = (
    Conversion(
        common.demand_rate("", 1),
        "base_demand",
        to_input=lambda demand, inputs: demand + inputs["price_response"] * inputs["price"],
        to_fact=lambda base, inputs: base - inputs["price_response"] * inputs["price"],
    ),
    Conversion(common.decay_rate("", 0), "decay_scale"),
)

LEVERS = (
    Lever(label="extra advertising", without=lambda inputs: {"ads": 1}, needs=("ad_cost", "max_ads")),
    Lever(
        label="stock-out",
        without=lambda inputs: {"max_stockout_time": 0},
        needs=("backlog_cost", "max_stockout_time"),
    ),
)

QUESTIONS = (
    # Demand is a straight line in price here, so a 10% cut lifts it by exactly a tenth of the elasticity.
    replace(
        questions.PRICE_CUT,
        gives=("price_response",),
        sets=lambda inputs, answers: _with_elasticity(
            inputs, inputs["reference_price"], 10 * answers["cut_lift"]
        ),
    ),
    replace(
        questions.SPOILAGE,
        gives=("decay_scale", "decay_shape"),
        sets=lambda inputs, answers: {"decay_scale": -np.log1p(-answers["spoilage"]), "decay_shape": 1},
    ),
    Question(
        text="What would twice the ads do to sales?",
        answers=(
            questions.answer("ads_lift", "Doubling the ads lifts sales by", units.PERCENT, NOT_NEGATIVE),
        ),
        gives=("ad_elasticity",),
        sets=lambda inputs, answers: {"ad_elasticity": np.log2(1 + answers["ads_lift"])},
    ),
)


def _spend_unit(inputs: Inputs) -> units.Unit:
    return units.MONEY_PER_TIME if inputs["ads_counted"] == "per_time" else units.money("a cycle")


MAPPING = InputMapping(
    conversions=CONVERSIONS,
    questions=QUESTIONS,
    fits={"price": from_price_fit, "ads": from_ads_fit},
    levers=LEVERS,
    promotion=Promotion(
        decision="ads",
        spend="ad_spend",
        level_for=equations.ads_for,
        line="advertising",
        rate="ad_cost",
        spend_unit=_spend_unit,
    ),
)
