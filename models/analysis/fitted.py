"""A product that is described by a model's own inputs and a fit, and what its fitted promotion may cost."""

from ..core.declarations import Inputs
from ..core.errors import InputError, check_known
from ..core.estimate import Estimate
from ..core.input_mapping import SPEND, Product, answered, fitted_lift_cost, own_product, promoting_as_today
from ..core.model import Model


def break_even_spend(model: Model, estimate: Estimate, *, inputs: Inputs) -> float:
    """The most that today's fitted promotion may cost and still pay, with the stock re-optimised.

    It is money, on the basis of the profit.

    Args:
        model: One of `MODELS`, or a model of your own.
        estimate: A fit of sales that has today's lift from promotion.
        inputs: Inputs and held decisions by name, each in its own unit.

    >>> from shelflab.models import Estimate
    >>> lifted = dict(price=5, demand=400, elasticity=2, spread=0.2, promo_multiplier=1.5, promotion=1.5)
    >>> fit, model = Estimate(kind="price", values=lifted), MODELS["promotion"]
    >>> costs = {"unit_cost": 3, "order_cost": 30, "holding_cost": 0.05}
    >>> product = analysis.describe_product(model, costs, estimate=fit)
    >>> round(analysis.break_even_spend(model, fit, inputs=product.inputs))
    392
    """
    if not (model.promotion and (cost := fitted_lift_cost(model, estimate))):
        raise InputError(f"This fit gives the {model.id} model no lift from promotion.")
    free = promoting_as_today(model, estimate, {**inputs, cost: 0})
    return model.solve(**free).profit - model.solve(**{**free, model.promotion.decision: 1}).profit


def describe_product(
    model: Model,
    inputs: Inputs,
    answers: Inputs | None = None,
    *,
    estimate: Estimate | None = None,
    spend: float | None = None,
) -> Product:
    """A product from `estimate`, then `inputs`, then `answers`, each over the last. The rest is as in `own_product`.

    Args:
        model: One of `MODELS`, or a model of your own.
        inputs: Inputs and held decisions by name, each in its own unit.
        answers: Answers by name to `model.mapping.questions`.
        estimate: A fit of sales.
        spend: What today's fitted lift from promotion costs, in money on the basis of the profit. Without it,
            promotion is held at today's lift and is not charged.

    >>> facts = dict(price=3, unit_cost=2, order_cost=20, holding_cost=0.02, demand_rate=500)
    >>> analysis.describe_product(MODELS["promotion"], facts).inputs["decay_rate"]
    0
    """
    model.check_names(inputs)
    answers = answers or {}
    check_known(answers, model.answers, f"an answer to a question of {model.id}")
    if spend is not None and not fitted_lift_cost(model, estimate):
        raise InputError("Today's spend needs a fit that gives today's lift from promotion.", ("spend",))
    beaten = {name for question in answered(model, answers) for name in question.gives}
    facts = {name: x for name, x in inputs.items() if name not in beaten} | dict(answers)
    product = own_product(model, facts if spend is None else {**facts, SPEND.name: spend}, estimate)
    if unused := [note for note in product.notes if note.code == "not_used"]:
        raise InputError(unused[0].text, unused[0].names)
    return product
