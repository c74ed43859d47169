"""Bringing what an older release wrote up to date, one format at a time."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ..catalog import MODELS
from ..core.checks import check_value
from ..core.input_mapping import REFERENCE_PRICE
from ..core.model import Model
from ..core.problem import PRICE
from ..product.grammar import tried_fields
from ..product.plans import todays_plan, with_decision
from ..product.scenario import Scenario

VERSION = 3
OLD_WARNING = "It was marked as doubtful when it was made."

Stored = dict[str, Any]


def left_out(model: Model, version: int = 0) -> Stored:
    """What a file of this format, or by default any link, means by the inputs that came after it."""
    return {x.name: x.added.left_out for x in model.inputs.values() if x.added and x.added.version > version}


def from_version_1(stored: Stored) -> Stored:
    """It said only in the words of its origin that a product was the user's own, or that a fit was doubtful."""
    origin, estimate = stored.get("origin"), stored.get("estimate")
    if not isinstance(origin, str):
        return stored
    if origin.startswith("Your own product"):
        stored = {"product": stored.get("name"), **stored}
    if isinstance(estimate, dict) and "doubtful fit" in origin:
        stored = stored | {"estimate": {"doubts": [OLD_WARNING], **estimate}}
    return stored


def from_version_2(stored: Stored) -> Stored:
    """Each model had a reference price of its own. Where a decision sets the price, the fact `price` was that one."""
    facts, model = stored.get("facts"), MODELS.get(str(stored.get("model")))
    if not (model and isinstance(facts, dict)):
        return stored
    facts = {shared_key(key): x for key, x in facts.items()}
    parts = [stored.get(part) for part in ("current_inputs", "inputs")]
    today = next((x[REFERENCE_PRICE] for x in parts if isinstance(x, dict) and REFERENCE_PRICE in x), None)
    if model.price_decision and "price" in facts and today and not stored.get("estimate"):
        facts["price"] = today
    return stored | {"facts": facts}


def shared_key(key: str) -> str:
    return REFERENCE_PRICE if key.endswith(f":{REFERENCE_PRICE}") else key


_STEPS: dict[int, Callable[[Stored], Stored]] = {1: from_version_1, 2: from_version_2}


def with_asked_change(scenario: Scenario, view: dict[str, str]) -> Scenario:
    """Older links hold a change of price and of spend as view options. Those are now the user's own plan."""
    model = MODELS[scenario.model]
    change, times, spend = (view.pop(f"ask_{name}", "") for name in ("change", "times", "spend"))
    if view.get("question") != "together" or scenario.tried or "price" in scenario.changes:
        return scenario
    with suppress(ValueError):  # What cannot be read or planned was no answer then either.
        if change:
            price = scenario.todays_price * (1 + float(change) / 100)
            scenario = with_decision(scenario, "price", check_value(PRICE, float(f"{price:.12g}")))
        if model.promotion and (times or spend):
            name = model.promotion.spend
            asked = float(times) * todays_plan(scenario).value(name) if times else float(spend)
            scenario = with_decision(scenario, name, check_value(tried_fields(model)[name], asked))
    return scenario


def upgraded(stored: Any, version: int) -> Any:
    """One stored scenario in today's format. Whatever is damaged stays so, for the reader to name."""
    if not isinstance(stored, dict):
        return stored
    for step in range(version, VERSION):
        stored = _STEPS[step](stored)
    model, inputs = stored.get("model"), stored.get("inputs")
    if isinstance(model, str) and model in MODELS and isinstance(inputs, dict):
        stored = stored | {"inputs": left_out(MODELS[model], version) | inputs}
    return stored
