"""Moving a fact as a user gives it, such as what sells today, where a model holds a coefficient instead."""

from typing import Any

from ..core.declarations import Input, Inputs
from ..core.model import Model
from ..core.product import Translation


def converted_facts(model: Model) -> dict[str, Translation]:
    return {each.fact.name: each for each in model.mapping.translations if each.to_input}


def fact_names(model: Model) -> dict[str, str]:
    """The name of each such fact, by that of its coefficient."""
    return {each.name: name for name, each in converted_facts(model).items()}


def doubt_fields(model: Model) -> dict[str, Input]:
    """All that can be moved, or given a range."""
    numeric = {name: each for name, each in model.inputs.items() if not each.choices}
    return numeric | {name: each.fact for name, each in converted_facts(model).items()}


def doubted_value(model: Model, name: str, inputs: Inputs, todays_price: float | None) -> Any:
    """The value of an input, or of a fact at today's price."""
    fact = converted_facts(model).get(name)
    if fact and fact.to_fact:
        return fact.to_fact(inputs[fact.name], {**inputs, "price": todays_price})
    return inputs[name]


def with_facts(model: Model, inputs: Inputs, changes: Inputs, todays_price: float | None) -> dict[str, Any]:
    """`inputs` with `changes` to inputs and facts. With no `todays_price`, each input moves alone."""
    facts = converted_facts(model)
    moved = {**inputs, **{name: x for name, x in changes.items() if name not in facts}}
    # Another response to price turns demand about today's price, and leaves today's sales alone.
    turned = todays_price is not None and model.pricing and set(model.pricing.inputs) & set(changes)
    for name, fact in facts.items():
        if fact.to_input and (name in changes or (turned and fact.name not in changes)):
            x = changes[name] if name in changes else doubted_value(model, name, inputs, todays_price)
            moved[fact.name] = fact.to_input(x, {**moved, "price": todays_price})
    return moved
