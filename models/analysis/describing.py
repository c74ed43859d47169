"""From what a manager knows, and a fit if there is one, to a product of their own."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from ..core.abilities import Question
from ..core.checks import check_value
from ..core.declarations import REQUIRED, Inputs
from ..core.errors import InputError, listed, unknown_name
from ..core.estimate import Estimate
from ..core.model import Model
from ..core.product import Product
from .fitted import fitted_inputs, fitted_promotion, lift_cost_from_spend


def describe_product(
    model: Model,
    inputs: Inputs,
    answers: Mapping[str, Inputs] | None = None,
    *,
    estimate: Estimate | None = None,
    spend: float | None = None,
) -> Product:
    """A product from `inputs`, over those of `estimate`, and `answers` to `model.questions` by their text.

    Everything else is neutral. Where the fit gives today's lift from promotion, `spend` is what that costs
    today. Without it the cost is unknown, so promotion is held at today's lift and is not charged.
    """
    model.check_names(inputs)
    given = dict(fitted_inputs(model, estimate) if estimate else {})
    given |= {name: check_value(model.fields[name], x) for name, x in inputs.items()}
    questions = {question.text: question for question in model.questions}
    for text in answers or {}:
        if text not in questions:
            raise unknown_name(text, questions, f"a question of {model.id}")
    answered = [
        (question, answers[text]) for text, question in questions.items() if answers and text in answers
    ]
    coming = {name for question, _ in answered for name in set_by(model, question)}
    if missing := [name for name in required(model) if name not in given and name not in coming]:
        raise InputError(f"Still to give: {listed(missing)}.", missing)
    neutral = {name: each.neutral for name, each in model.inputs.items() if each.neutral is not REQUIRED}
    for question, answer in answered:
        given |= question.sets(neutral | given, _checked(question, answer))
    found = fitted_promotion(model, estimate)
    if not (estimate and found):
        if spend is not None:
            raise InputError("Today's spend needs a fit that gives today's lift from promotion.", ("spend",))
        return model.own_product(**given)
    promotion, cost = found
    product = model.own_product(**{cost: 0, **given})
    if spend is not None:
        changes = lift_cost_from_spend(model, estimate, product.inputs, spend)
    else:
        changes = {} if product.inputs[cost] else {promotion.decision: estimate.values["promotion"]}
    return replace(product, inputs={**product.inputs, **changes})


def required(model: Model) -> list[str]:
    return [name for name, each in model.inputs.items() if each.neutral is REQUIRED]


@lru_cache(maxsize=128)
def _set_by(model: Model, at: int) -> tuple[str, ...]:
    question = model.questions[at]
    trial = {each.name: 0.5 if each.valid.holds(0.5) else 2 for each in question.answers}
    return tuple(question.sets(model.completed(model.examples[0].inputs), trial))


def set_by(model: Model, question: Question) -> tuple[str, ...]:
    """The inputs that a question's answers set, found by trying it on the model's first example."""
    return _set_by(model, model.questions.index(question))


def _checked(question: Question, answer: Inputs) -> Inputs:
    names = [each.name for each in question.answers]
    if set(answer) != set(names) or None in answer.values():
        raise InputError(f"“{question.text}” needs {listed(names)}.", names)
    return {each.name: check_value(each, answer[each.name]) for each in question.answers}
