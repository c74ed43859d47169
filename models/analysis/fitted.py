"""What a fit of sales history says about a model, and a product that is described from it."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..core.checks import check_value
from ..core.declarations import POSITIVE, Array, Bounded, Inputs
from ..core.errors import InputError, listed, unknown_name
from ..core.estimate import NORMAL_CRITICAL_VALUE, Estimate
from ..core.input_mapping import Product, Promotion, own_product
from ..core.model import Model


def fitted_inputs(model: Model, estimate: Estimate) -> Inputs:
    if estimate.kind not in model.mapping.fits:
        raise InputError(f"The {model.id} model cannot use a fit of the kind “{estimate.kind}”.")
    return model.mapping.fits[estimate.kind](estimate.values)


def elasticity_interval(estimate: Estimate | None) -> tuple[float, float] | None:
    """The 95% interval of a fitted price elasticity."""
    if estimate is None or estimate.kind != "price" or "elasticity" not in estimate.uncertain:
        return None
    at = estimate.uncertain.index("elasticity")
    margin = NORMAL_CRITICAL_VALUE * math.sqrt(estimate.covariance[at][at])
    return estimate.values["elasticity"] - margin, estimate.values["elasticity"] + margin


def draw_values(estimate: Estimate, shares: Array) -> Mapping[str, Array]:
    """The uncertain values, drawn jointly. `shares` has a column of uniform numbers for each."""
    from scipy.special import ndtri

    if not estimate.uncertain:
        return {}
    sizes, axes = np.linalg.eigh(np.array(estimate.covariance))
    moves = ndtri(shares) @ (axes * np.sqrt(sizes.clip(0))).T
    return {
        name: estimate.values[name] * np.exp(move)
        if name in estimate.logged
        else estimate.values[name] + move
        for name, move in zip(estimate.uncertain, moves.T, strict=True)
    }


def fitted_promotion(model: Model, estimate: Estimate | None) -> tuple[Promotion, str] | None:
    """The model's promotion and the input that prices it, where the fit gives today's lift and the model takes it."""
    promotion = model.promotion
    if not (estimate and promotion and promotion.lift_cost and estimate.values.get("promotion", 1) > 1):
        return None
    fitted = fitted_inputs(model, estimate)
    taken = any(limit.measure == promotion.decision and limit.name in fitted for limit in model.limits)
    return (promotion, promotion.lift_cost) if taken else None


def todays_promotion(model: Model, values: Mapping[str, Any], fitted: Inputs) -> Inputs:
    """The model's promotion as the history ran it, such as its usual ads. The fit's `values` have it under the
    decision's name, and the model takes it if `fitted`, the inputs that they give, limit that decision."""
    name = model.promotion.decision if model.promotion else ""
    most = [fitted[each.name] for each in model.limits if each.measure == name and each.name in fitted]
    if not (most and name in values):
        return {}
    decision = model.decisions[name]
    return {
        name: min(max(round(values[name]) if decision.whole else values[name], decision.valid.low), *most)
    }


def usual_promotion(model: Model, estimate: Estimate) -> Inputs:
    """What the fit knows of today's decisions. A lift that it did not find is no part of them."""
    if model.promotion and model.promotion.lift_cost and not fitted_promotion(model, estimate):
        return {}
    return todays_promotion(model, estimate.values, fitted_inputs(model, estimate))


def as_today(model: Model, estimate: Estimate, inputs: Inputs) -> Inputs:
    """The inputs at the fit's price, with promotion held at today's lift and room for it."""
    name, lift = _needs_promotion(model, estimate)[0].decision, estimate.values["promotion"]
    given = {**model.defaults, **inputs}
    room = {limit.name: max(given[limit.name], lift) for limit in model.limits if limit.measure == name}
    return {**given, **room, "price": estimate.values["price"], name: lift}


def lift_cost_from_spend(model: Model, estimate: Estimate, inputs: Inputs, spend: float) -> dict[str, Any]:
    """The cost of promotion at which today's fitted lift takes today's `spend`."""
    promotion, cost = _needs_promotion(model, estimate)
    spend = check_value(Bounded("spend", "Spend", valid=POSITIVE), spend)
    today = as_today(model, estimate, inputs)
    return {cost: spend / model.solve(**{**today, cost: 1}).outcomes[promotion.spend]}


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
    promotion, cost = _needs_promotion(model, estimate)
    today = as_today(model, estimate, inputs)
    free = {**today, cost: 0}
    return model.solve(**free).profit - model.solve(**{**free, promotion.decision: 1}).profit


def _needs_promotion(model: Model, estimate: Estimate) -> tuple[Promotion, str]:
    if found := fitted_promotion(model, estimate):
        return found
    raise InputError(f"This fit gives the {model.id} model no lift from promotion.")


def describe_product(
    model: Model,
    inputs: Inputs,
    answers: Inputs | None = None,
    *,
    estimate: Estimate | None = None,
    spend: float | None = None,
) -> Product:
    """A product from `estimate`, then `inputs`, then `answers`, each over the last. Everything else is neutral.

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
    asked = {each.name: each for question in model.mapping.questions for each in question.answers}
    if unknown := [name for name in answers if name not in asked]:
        raise unknown_name(unknown[0], asked or model.inputs, f"an answer to a question of {model.id}")
    for question in model.mapping.questions:
        lacking = [each.name for each in question.answers if each.name not in answers]
        if 0 < len(lacking) < len(question.answers):
            raise InputError(f"“{question.text}” needs {listed(lacking)} too.", lacking)
    answered = {
        name for each in model.mapping.questions if each.answers[0].name in answers for name in each.gives
    }
    inputs, fields = (
        {name: x for name, x in inputs.items() if name not in answered},
        {**model.fields, **asked},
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
