"""From a manager's answers and sales history to the model's inputs."""

import numpy as np

from ...core.declarations import NOT_NEGATIVE, Inputs
from ...core.problem import Pricing
from ...core.product import Question, Translation
from ...core.units import PERCENT
from .. import common, price_response, questions
from .solver import search_at_price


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

TRANSLATIONS = (
    Translation(common.unit_cost("", 1), "list_cost"),
    Translation(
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
