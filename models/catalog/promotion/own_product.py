"""From a manager's answers and sales history to the model's inputs."""

from ...core.declarations import Inputs
from ...core.product import Question
from ...core.units import MONEY_PER_TIME, PERCENT
from .. import price_response, questions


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
