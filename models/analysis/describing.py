"""From a model's own inputs, plain answers and a fit, to the arguments that solve a user's product."""

from ..core.checks import check_value
from ..core.declarations import Inputs
from ..core.errors import InputError, listed, unknown_name
from ..core.estimate import Estimate
from ..core.model import Model
from ..core.product import Product, own_product
from .fitted import fitted_inputs, lift_cost_from_spend, usual_promotion


def describe_product(
    model: Model,
    inputs: Inputs,
    answers: Inputs | None = None,
    *,
    estimate: Estimate | None = None,
    spend: float | None = None,
) -> Product:
    """A product from `estimate`, then `inputs`, then `answers` by name to `model.mapping.questions`, each over the last.

    Everything else is neutral. Where the fit gives today's lift from promotion, `spend` is what that costs
    today. Without it the cost is unknown, so promotion is held at today's lift and is not charged.

    `spend` is money, on the basis of the profit.

    >>> facts = dict(price=3, unit_cost=2, order_cost=20, holding_cost=0.02, demand_rate=500)
    >>> analysis.describe_product(MODELS["promotion"], facts).inputs["decay_rate"]
    0
    """
    model.check_names(inputs)
    answers = answers or {}
    blanks = {each.name: each for question in model.mapping.questions for each in question.answers}
    if strangers := [name for name in answers if name not in blanks]:
        raise unknown_name(strangers[0], blanks or model.inputs, f"an answer to a question of {model.id}")
    for question in model.mapping.questions:
        lacking = [each.name for each in question.answers if each.name not in answers]
        if 0 < len(lacking) < len(question.answers):
            raise InputError(f"“{question.text}” needs {listed(lacking)} too.", lacking)
    answered = {
        name for each in model.mapping.questions if each.answers[0].name in answers for name in each.gives
    }
    inputs, fields = (
        {name: x for name, x in inputs.items() if name not in answered},
        {**model.fields, **blanks},
    )
    facts = {name: check_value(fields[name], x) for name, x in {**inputs, **answers}.items()}
    known, today = (
        (fitted_inputs(model, estimate), usual_promotion(model, estimate)) if estimate else ({}, {})
    )
    product = own_product(model, facts, known, today)
    if spend is None:
        return product
    if not estimate:
        raise InputError("Today's spend needs a fit that gives today's lift from promotion.", ("spend",))
    return own_product(
        model, facts | lift_cost_from_spend(model, estimate, product.inputs, spend), known, today
    )
