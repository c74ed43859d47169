"""From a manager's answers and sales history to the model's inputs."""

from ...core.abilities import Question
from ...core.declarations import Inputs
from ...core.units import MONEY_PER_TIME, PERCENT
from .. import price_response, questions


def _promotion_cost(inputs: Inputs, answers: Inputs) -> Inputs:
    return {
        "promotion_cost_scale": answers["promotion_spend"]
        / (answers["promotion_lift"] ** 2 * inputs["demand_rate"]),
        "promotion_cost_exponent": 1,
        "promotion_charged": "per_time",
    }


QUESTIONS = (
    questions.price_cut(price_response.PRICING),
    questions.SPOILAGE,
    Question(
        text="What does promotion cost, and what does it do?",
        answers=(
            questions.answer("promotion_spend", "Spending this much", MONEY_PER_TIME),
            questions.answer("promotion_lift", "lifts demand by", PERCENT),
        ),
        sets=_promotion_cost,
    ),
)


def from_price_fit(fit: Inputs) -> Inputs:
    inputs = {**price_response.from_fit(fit), "demand_rate": fit["demand"]}
    if "promo_multiplier" in fit:
        inputs["max_promotion"] = fit["promo_multiplier"]
    return inputs
