"""From a manager's answers and sales history to the model's inputs."""

import math
from dataclasses import replace

import numpy as np

from ...core.declarations import NOT_NEGATIVE, Inputs
from ...core.errors import InputError
from ...core.problem import Pricing
from ...core.product import Lever, Question, Translation
from ...core.units import PERCENT
from ...core.wording import exact
from .. import common, questions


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
        ad_elasticity = max(ad_elasticity, 0)  # A draw from the fit's doubt may fall below.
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

TRANSLATIONS = (
    Translation(
        common.demand_rate("", 1),
        "base_demand",
        to_input=lambda demand, inputs: demand + inputs["price_response"] * inputs["price"],
        to_fact=lambda base, inputs: base - inputs["price_response"] * inputs["price"],
    ),
    Translation(common.decay_rate("", 0), "decay_scale"),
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
        answers=(questions.answer("ads_lift", "Doubling the ads lifts sales by", PERCENT, NOT_NEGATIVE),),
        gives=("ad_elasticity",),
        sets=lambda inputs, answers: {"ad_elasticity": np.log2(1 + answers["ads_lift"])},
    ),
)
