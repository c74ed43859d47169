"""A product's facts: their names, which of them replace one another, and what a fit says of them.

A fact that every model means alike has a plain key, such as `unit_cost`. Any other is named for its model, such as
`display:price_response`, so that it never reaches a model in which it means something else.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from ..catalog import MODELS, common, price_response
from ..core import input_mapping
from ..core.declarations import Bounded, Input, Inputs
from ..core.errors import unknown_name
from ..core.estimate import Estimate, fitted_elasticity
from ..core.input_mapping import REFERENCE_PRICE, SPEND, Question, missing_inputs
from ..core.model import Model
from ..core.ranges import POSITIVE
from ..core.units import MONEY_PER_UNIT, Unit

CURRENT = "current_"
"""What stands before the name of one of today's decisions, in a link, a column or a fact's key."""

PERIOD_DAYS = Input(
    "period_days", "Length of the time unit", Unit("days"),
    "How many calendar days one time unit has.",
    group="", default=None, neutral=None, valid=POSITIVE, fact=True,
)  # fmt: skip
PRICES_TO_ADVISE = tuple(
    Input(
        f"{end}_price", f"{end.capitalize()} price to advise", MONEY_PER_UNIT,
        f"After a fit this is the {end} price observed, since demand beyond it is a guess.",
        group="", default=None, neutral=None, valid=POSITIVE,
    )
    for end in ("lowest", "highest")
)  # fmt: skip
"""The limits on the price of a model that chooses it."""
_DEMAND_CURVE = (common.price("", 1), price_response.ELASTICITY, price_response.REFERENCE_PRICE)


@dataclass(frozen=True)
class FormField:
    """One fact that a model can use: `field` as the user sees it, stored under `key`. It sets the inputs `gives`."""

    key: str
    field: Input
    gives: tuple[str, ...] = ()
    question: Question | None = None


@cache
def form_fields(model: Model) -> Mapping[str, FormField]:
    """Every fact that the model can use, by key."""

    def key(field: Input) -> str:
        return field.name if field.fact or field.name == REFERENCE_PRICE else f"{model.id}:{field.name}"

    found = []
    conversions = {each.name: each for each in model.mapping.conversions}
    for name, field in model.inputs.items():
        if conversion := conversions.get(name):
            fact = replace(conversion.fact, valid=field.valid, neutral=field.neutral)
            found.append(FormField(fact.name, fact, (name,)))
        if not conversion or conversion.to_input:
            found.append(FormField(key(field), field, (name,)))
    if model.pricing:
        for field in (each for each in _DEMAND_CURVE if each.name not in model.inputs):
            gives = model.pricing.inputs[:1] if field is price_response.ELASTICITY else ()
            found.append(FormField(field.name, field, gives))
    found += [
        FormField(key(x), x, each.gives, each) for each in model.mapping.questions for x in each.answers
    ]
    if model.price_decision:
        found += [FormField(key(each), each) for each in PRICES_TO_ADVISE]
    if model.promotion and model.promotion.lift_cost:
        found.append(FormField(key(SPEND), SPEND, (model.promotion.lift_cost,)))
    return {each.key: each for each in (*found, FormField(PERIOD_DAYS.name, PERIOD_DAYS))}


@cache
def _keys(model: Model) -> Mapping[str, str]:
    """The key of each plain name. An input that is only another name for a shared fact has that fact's key."""
    renamed = {each.name: each.fact.name for each in model.mapping.conversions if not each.to_input}
    return {each.field.name: key for key, each in form_fields(model).items()} | renamed


def key_for(model: Model, name: str) -> str:
    """The key of one of this model's inputs or answers, or of any fact that has its key already.

    >>> [key_for(MODELS["markup"], name) for name in ("list_cost", "holding_rate", "display:ad_cost")]
    ['unit_cost', 'markup:holding_rate', 'display:ad_cost']
    """
    owner, _, plain = name.rpartition(":")
    key = _keys(MODELS.get(owner, model)).get(plain, name) if owner in ("", *MODELS) else name
    if key not in fact_fields(model):
        raise unknown_name(name, fact_fields(model), "a fact about a product")
    return key


def demand_keys(model: Model) -> set[str]:
    """The facts that say how much sells at the reference price."""
    return {key_for(model, name) for name in input_mapping.demand_facts(model)}


def input_for(model: Model, key: str) -> str | None:
    """The input that holds this fact as it is."""
    return next((name for name in model.inputs if _keys(model)[name] == key), None)


@cache
def fact_fields(model: Model) -> Mapping[str, Bounded]:
    """Every fact of every model, by key, and today's decisions in each.

    This model's own declaration holds, or else the one that allows most: a product may carry an order cost of 0.
    """
    every = [fact for each in MODELS.values() for fact in form_fields(each).values()]
    every.sort(key=lambda fact: (-fact.field.valid.low, not fact.field.valid.open_low))
    fields: dict[str, Bounded] = {fact.key: fact.field for fact in (*every, *form_fields(model).values())}
    return fields | {f"{x.id}:{CURRENT}{k}": each for x in MODELS.values() for k, each in x.decisions.items()}


@cache
def rivals(key: str) -> frozenset[str]:
    """The other facts that say the same thing in another way, so that only the newest can hold.

    >>> sorted(rivals("cut_lift"))
    ['display:price_response', 'price_elasticity']
    """
    return frozenset(
        other.key
        for model in MODELS.values()
        if (form_field := form_fields(model).get(key))
        for other in form_fields(model).values()
        if set(other.gives) & set(form_field.gives)
        if other is not form_field and not (form_field.question and other.question is form_field.question)
    )


def usable(model: Model, facts: Inputs) -> dict[str, Any]:
    """The facts that this model can use, under the names that it has for them."""
    return {form_fields(model)[key].field.name: x for key, x in facts.items() if key in form_fields(model)}


def missing(model: Model, keys: Collection[str], known: Collection[str] = ()) -> list[str]:
    """The facts that are still to give. `known` names the inputs that come from elsewhere, such as a fit."""
    shared = {each.name: each.fact.name for each in model.mapping.conversions} | {REFERENCE_PRICE: "price"}
    names = missing_inputs(model, [*usable(model, dict.fromkeys(keys)), *known])
    return [shared.get(name) or key_for(model, name) for name in names]


def observed_prices(model: Model, estimate: Estimate | None) -> dict[str, float]:
    """The facts that keep a model which chooses the price to those that a fit saw."""
    if not (model.price_decision and estimate and estimate.price_range):
        return {}
    return {
        key_for(model, x.name): end for x, end in zip(PRICES_TO_ADVISE, estimate.price_range, strict=True)
    }


def usual_answers(model: Model, given: Collection[str] = ()) -> dict[str, float]:
    """The answers that are assumed, by key, unless the facts that are `given` say the same."""
    names = usable(model, dict.fromkeys(given))
    return {key_for(model, name): x for name, x in input_mapping.usual_answers(model, names).items()}


def shared_facts(estimate: Estimate) -> dict[str, Any]:
    """What a fit tells a model that cannot take the whole fit."""
    values = estimate.values
    found = {
        "price": values.get("price"),
        REFERENCE_PRICE: values.get("price"),
        "price_elasticity": fitted_elasticity(estimate),
        "demand_rate": values.get("demand", values.get("mean")),
        "demand_sd": values.get("sd"),
    }
    return {key: x for key, x in found.items() if x is not None}
