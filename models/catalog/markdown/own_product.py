"""From a manager's answers to the model's inputs."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...core.declarations import AT_LEAST_ONE, Inputs, Range
from ...core.errors import InputError
from ...core.product import Question
from ...core.units import FACTOR, MONEY, PERCENT, TIME
from ...core.values import Values
from .. import price_response, questions
from .season import CURVE, uncut_late_sales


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
        answers=(questions.answer("build_time", "Demand reaches 90% of its ceiling after", TIME),),
        gives=("growth_rate",),
        sets=_growth,
    ),
    Question(
        text="What would a markdown do to sales after the peak?",
        answers=(
            questions.answer("markdown_share", "A markdown of", PERCENT, Range(0, 1, open_low=True)),
            questions.answer("markdown_multiple", "multiplies those sales by", FACTOR, AT_LEAST_ONE),
        ),
        gives=("price_response",),
        sets=_cut_response,
    ),
    Question(
        text="How much of the stock would spoil after the peak?",
        answers=(
            questions.answer(
                "spoilage", "Stock that would spoil by the end", PERCENT, questions.SHARE_OF_STOCK
            ),
        ),
        gives=("decay_scale", "decay_shape"),
        sets=_spoilage,
    ),
    Question(
        text="What does promotion after the peak cost, and what does it do?",
        answers=(
            questions.answer("promotion_spend", "With no markdown, spending this much in all", MONEY),
            questions.answer("promotion_lift", "lifts those sales by", PERCENT),
        ),
        gives=("promotion_cost_scale",),
        sets=_promotion_cost,
    ),
)
