"""From a manager's answers and sales history to the model's inputs."""

from ...core.declarations import Inputs
from ...core.product import Question, Translation
from ...core.units import MONEY, PERCENT
from .. import common, price_response, questions


def _response(inputs: Inputs, answers: Inputs) -> Inputs:
    spend, lift = answers["marketing_spend"], answers["marketing_lift"]
    return {
        "response_quadratic": -lift / spend**2,
        "response_linear": 2 * lift / spend,
        "response_base": 1,
        "effort_cost": 1,
        "max_effort": spend,
    }


TRANSLATIONS = (Translation(common.demand_rate("", 1), "market_mean"),)

QUESTIONS = (
    questions.PRICE_CUT,
    Question(
        text="How far can marketing go?",
        answers=(
            questions.answer("marketing_spend", "It stops helping at a spend of", MONEY),
            questions.answer("marketing_lift", "where it has lifted demand by", PERCENT),
        ),
        gives=("effort_cost", "response_linear", "response_quadratic", "response_base"),
        sets=_response,
    ),
)


def from_price_fit(fit: Inputs) -> Inputs:
    mean = fit["demand"]
    law = {"distribution": fit["distribution"]} if "distribution" in fit else {}
    return {**price_response.from_fit(fit), "market_mean": mean, "market_sd": mean * fit["spread"], **law}


def from_demand_fit(fit: Inputs) -> Inputs:
    return {"market_mean": fit["mean"], "market_sd": fit["sd"], "distribution": fit["distribution"]}
