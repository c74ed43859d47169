"""Whether the change of price from one plan to another pays, as far as a fit of sales can tell."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..analysis.break_evens import Evidence, PriceVerdict, judge_change
from ..analysis.plans import plan_arguments
from ..catalog import MODELS
from ..core.declarations import Array
from ..core.model import Model
from ..core.result import Result
from .facts import form_fields, key_for
from .scenario import Scenario

_SMALLEST_CHANGE = 5e-4


def evidence_of(scenario: Scenario) -> Evidence:
    """What the fit knows. Its interval judges nothing once the user has put another response to price in its place."""
    model, evidence = MODELS[scenario.model], Evidence.of(scenario.estimate)
    if not (scenario.fit and model.pricing):
        return evidence
    name, said = model.pricing.inputs[0], (*scenario.facts, *(key_for(model, x) for x in scenario.changed))
    is_said = any(name in form_fields(model)[key].gives for key in said if key in form_fields(model))
    is_replaced = is_said and np.any(scenario.inputs[name] != scenario.fitted.get(name))
    return replace(evidence, interval=Evidence.interval) if is_replaced else evidence


def price_change(model: Model, before: Result, after: Result) -> Any:
    """As a share. It is 0 where it is too small to show, or where there is no price."""
    if not model.has_price:
        return 0
    change = after.value("price") / before.value("price") - 1
    return change * (abs(change) >= _SMALLEST_CHANGE)


def margin_of(model: Model, plan: Result) -> tuple[Any, Any]:
    """The average price paid, which a markdown lowers, and the unit cost. NaN where either is unknown."""
    sold = plan.value("units_sold")
    paid = plan.value("revenue") / np.where(sold > 0, sold, np.nan)
    return paid, plan.value("unit_cost") if "unit_cost" in model.quantities else np.nan


def judge_plans(model: Model, before: Result, after: Result, evidence: Evidence) -> Any:
    """`judge_change` from one plan to another. A firm verdict must hold with the stock costs too."""
    if not model.has_price:
        return np.full(np.shape(after.profit), PriceVerdict.NONE.value)
    change, price = price_change(model, before, after), after.value("price")
    verdict = judge_change(*margin_of(model, before), change, evidence, price)
    pays, fails = verdict == PriceVerdict.PAYS, verdict == PriceVerdict.DOES_NOT_PAY
    if not (model.pricing and np.any(pays | fails)):
        return verdict
    # The end of the interval that is hardest on the verdict.
    worst = np.where(pays == (change < 0), *evidence.interval).clip(0)
    gain = _gain_at(model, before, price, np.where(pays | fails, worst, np.nan))
    # No profit at the new price means that nobody would buy at it.
    return np.where((pays & ~(gain >= 0)) | (fails & (gain > 0)), PriceVerdict.TOO_CLOSE.value, verdict)


def _gain_at(model: Model, before: Result, price: Any, elasticity: Array) -> Array:
    """What `price` gains over that of `before` at this elasticity, with the stock replanned at both."""
    assert model.pricing
    asked, gain = np.isfinite(elasticity), np.full(elasticity.shape, np.nan)

    def rows(x: Any) -> Any:
        return x if isinstance(x, str | None) else np.broadcast_to(x, asked.shape)[asked]

    promotion = model.promotion
    held = {promotion.decision: rows(before.decisions[promotion.decision])} if promotion else {}
    inputs = plan_arguments(model, held, {name: rows(x) for name, x in before.inputs.items()})
    inputs |= model.pricing.with_elasticity(inputs, today := rows(before.value("price")), rows(elasticity))
    there, here = (model.solve(**{**inputs, "price": x}).profit for x in (rows(price), today))
    gain[asked] = np.where(np.isfinite(here), there - here, 0)
    return gain
