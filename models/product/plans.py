"""The three plans of a product: today's, the user's own, and the best. Each works on arrays too.

| plan | inputs | decisions |
| --- | --- | --- |
| Today | today's | as stated; any other is assumed to be at its best |
| Yours | today's with the changes | as typed; the order is solved again, and any other stays as it is today |
| Best | today's with the changes | the optimum, within the limits and the held decisions |

For an offer, today is no offer and has no plan. The deal on the table is the user's own plan.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ..analysis.charging import charged_price
from ..analysis.plans import carried_over, own_plan, plan_arguments
from ..analysis.prices import ignores_price
from ..catalog import MODELS
from ..catalog.common import LIMITS_GROUP
from ..core.checks import Batch
from ..core.declarations import Inputs
from ..core.errors import InputError
from ..core.input_mapping import REFERENCE_PRICE, overriding, price_is_open, without_price
from ..core.model import Model
from ..core.numerics import plain
from ..core.result import Result, keeping_errors
from ..core.units import UNITS
from ..supplier_terms.declaration import ORDER
from .grammar import tried_fields
from .scenario import Scenario, differing


def what_ifs(scenario: Scenario) -> list[str]:
    """The changed inputs that make a plan of the user's own. A limit or a way of counting profit does not."""
    model = MODELS[scenario.model]
    stated = (name for name in scenario.changed if scenario.todays_inputs[name] is not None)
    return [x for x in stated if model.inputs[x].group != LIMITS_GROUP and not _is_method(model, x)]


def _is_method(model: Model, name: str) -> bool:
    return bool(model.inputs[name].choices and model.inputs[name].advanced)


def typed_decisions(scenario: Scenario) -> Inputs:
    """The decisions of the user's own plan that they typed."""
    return {**scenario.deal, **scenario.tried}


def has_today(scenario: Scenario) -> bool:
    """Whether the user has said what is so today. An example with a slider moved is only another example."""
    model = MODELS[scenario.model]
    if model.gain:  # Doing nothing is no plan of this model, and its gain is measured against that.
        return bool(scenario.todays_decisions)
    return bool(scenario.is_own or scenario.current or scenario.tried or scenario.current_price is not None)


def has_own_plan(scenario: Scenario) -> bool:
    return bool(scenario.deal or scenario.tried or (has_today(scenario) and what_ifs(scenario)))


def _completed(scenario: Scenario, decisions: Inputs, given: Inputs) -> Result:
    """`own_plan`. A reduced price that is left open is chosen in whole cents, where that of the best plan is."""
    model = MODELS[scenario.model]
    plan = own_plan(model, decisions, given)
    cuts = [name for name, x in model.decisions.items() if x.shelf_price and name not in (*decisions, *given)]
    if not (scenario.is_own and cuts):
        return plan
    try:
        charged = charged_price(model, inputs=plan_arguments(model, decisions, given))
    except InputError:  # The user's decisions break a term, which only `own_plan` allows.
        return plan
    chosen = {name: plain(np.where(charged.ok, charged.value(name), plan.value(name))) for name in cuts}
    return keeping_errors(own_plan(model, {**decisions, **chosen}, given), plan)


def todays_plan(scenario: Scenario) -> Result:
    """Today's decisions at today's price and inputs, with the best choice of any that were not stated."""
    model = MODELS[scenario.model]
    # How profit is counted is no fact about today, and all plans must be counted alike.
    method = {name: x for name, x in scenario.changed.items() if _is_method(model, name)}
    given = {**scenario.todays_inputs, **method, **scenario.idle_levers(today=True)}
    plan = dict(scenario.todays_decisions)
    try:
        if not price_is_open(model, plan):
            return _completed(scenario, plan, given)
        try:
            return own_plan(model, {**plan, "price": scenario.todays_price}, given)
        except InputError:
            # A reference price that nobody called today's may be one that no plan can sell at.
            if scenario.current_price is not None:
                raise
            return own_plan(model, plan, given)
    except InputError as error:
        raise InputError(f"Today's plan cannot be worked out. {error}", error.names) from None


def kept_decisions(scenario: Scenario, today: Result, *, orders: bool = False) -> dict[str, Any]:
    """Today's decisions as they go on under the changed inputs. Those about the order are left out, or not."""
    model = MODELS[scenario.model]
    kept = without_price(model, carried_over(model, today, scenario.inputs))
    kept = {name: x for name, x in kept.items() if orders or model.decisions[name].unit != UNITS}
    return kept | ({"price": today.value("price")} if model.price_decision else {})


def _own_decisions(scenario: Scenario, today: Result | None, same_order: bool = False) -> dict[str, Any]:
    model, plan = MODELS[scenario.model], kept_decisions(scenario, today, orders=same_order) if today else {}
    plan = overriding(model, overriding(model, plan, scenario.held), typed_decisions(scenario))
    if (promotion := model.promotion) and promotion.spend in plan:
        # What a spend buys depends on the price and on the other decisions.
        cells = Batch({**model.fields, **tried_fields(model)}, {**scenario.inputs, **plan})
        with np.errstate(all="ignore"):
            level = promotion.level_for(cells.values, getattr(cells.values, promotion.spend))
        if not np.isfinite(level).any():
            raise InputError("Promotion has no cost here, so a spend cannot set it.", (promotion.decision,))
        del plan[promotion.spend]
        plan[promotion.decision] = plain(level.reshape(cells.shape))
    return plan


def your_plan(scenario: Scenario, today: Result | None, *, same_order: bool = False) -> Result:
    """Today with only what the user typed. A limit or a term that it breaks is noted, and not refused."""
    model, given = MODELS[scenario.model], {**scenario.inputs, **scenario.idle_levers()}
    decisions, cut = _own_decisions(scenario, today, same_order), MODELS[scenario.model].mapping.cut
    try:
        plan = _completed(scenario, decisions, given)
        if cut and cut.order_to_run and ORDER not in decisions and np.any(empty := plan.value(ORDER) == 0):
            # An offer cannot be run with an empty shelf, so its loss is that of meeting the demand.
            order = plain(np.where(empty, cut.order_to_run(plan), plan.value(ORDER)))
            return keeping_errors(own_plan(model, {**plan.decisions, ORDER: order}, given), plan)
        return plan
    except InputError as error:
        raise InputError(f"Your own plan cannot be worked out. {error}", error.names) from None


def open_to_price(scenario: Scenario) -> Inputs:
    """The arguments of the best plan, without what would fix the price."""
    return {**scenario.inputs, **without_price(MODELS[scenario.model], scenario.given)}


def best_plan(
    scenario: Scenario,
    *,
    prices: tuple[Any, Any] | None = None,
    endings: Sequence[float] = (),
    exact: Result | None = None,
) -> Result:
    """The best plan that can be acted on. With `prices`, a lowest and a highest, the price is chosen too.

    A chosen price is in whole cents, or has one of the `endings`. `exact` is the optimum, if it is known already.
    """
    model, prices = MODELS[scenario.model], prices or scenario.binding_prices
    if prices:
        given = open_to_price(scenario)
        if scenario.knows_price and np.any(stays := ignores_price(model, given)):
            # The highest price would always win, and that is no advice.
            low, high = (np.where(stays, scenario.price_on_screen, end) for end in prices)
            prices = low, high
        today = scenario.todays_price if scenario.knows_price else None
        return charged_price(model, *prices, inputs=given, endings=endings or None, todays_price=today)
    # An example keeps the exact optimum, which is what a paper prints and what a lesson is about.
    sets_a_price = model.price_decision or any(each.shelf_price for each in model.decisions.values())
    if scenario.is_own and sets_a_price:
        return charged_price(model, inputs=scenario.given, endings=endings or None)
    return exact or model.solve(**scenario.given)


def with_value(values: Inputs, name: str, value: float | None) -> dict[str, Any]:
    return {each: x for each, x in {**values, name: value}.items() if x is not None}


def with_decision(scenario: Scenario, name: str, value: Any) -> Scenario:
    """With a decision, the price or the spend on promotion typed into the user's own plan. None takes it back."""
    model = MODELS[scenario.model]
    if name == "price" and model.price_is_input:
        if not (has_today(scenario) or model.gain):
            # On an example a new price is one more slider. Typed as a plan, it is compared with today's.
            scenario = scenario.stating({name: scenario.todays_price})
        return scenario.trying({name: scenario.todays_price if value is None else value})
    alike = [set(model.price_names)]
    alike += [{model.promotion.decision, model.promotion.spend}] if model.promotion else []
    replaced = next((names for names in alike if name in names), {name})
    tried = {each: x for each, x in scenario.tried.items() if each not in replaced}
    if scenario.is_deal:  # Links and files have a deal under `current`.
        return replace(scenario, tried=tried, current=with_value(scenario.current, name, value))
    return replace(scenario, tried=with_value(tried, name, value))


def with_elasticity(scenario: Scenario, elasticity: float) -> Scenario:
    """With demand that has this elasticity at today's price, and is the same there as before."""
    pricing = MODELS[scenario.model].pricing
    if scenario.is_own or not pricing:
        return scenario.stating({"price_elasticity": elasticity, REFERENCE_PRICE: None})
    return scenario.corrected(
        pricing.with_elasticity(scenario.todays_inputs, scenario.todays_price, elasticity)
    )


def applied(scenario: Scenario, plan: Result) -> Scenario:
    """With `plan`, which is at the scenario's inputs but for its price, as the user's own. Today stays as it is."""
    model, price = MODELS[scenario.model], plan.value("price")
    moved = with_decision(replace(scenario, tried={}), "price", price)
    typed = dict(moved.tried)
    others = without_price(model, plan.decisions)
    levers = {name: x for name, x in others.items() if model.decisions[name].unit != UNITS}
    moved = replace(moved, tried=typed | differing(levers, todays_plan(moved).decisions))
    with suppress(InputError):
        if is_same_plan(model, your_plan(moved, todays_plan(moved)), plan):
            return moved
    return replace(moved, tried=typed | others)


def as_today(scenario: Scenario) -> Scenario:
    """With the changes and the user's own decisions taken as what is so today."""
    model, moved = (
        MODELS[scenario.model],
        scenario.corrected(differing(scenario.inputs, scenario.todays_inputs)),
    )
    if scenario.is_deal:
        return moved
    try:
        own = _own_decisions(replace(scenario, held={}), todays_plan(scenario), same_order=True)
    except InputError:  # The changes may be what makes a plan possible.
        own = {**scenario.current, **{x: at for x, at in scenario.tried.items() if x in model.holdable}}
    # A decision that nobody stated or typed is still assumed to be at its best.
    said = {*scenario.current, *scenario.tried}
    said |= {model.promotion.decision} if model.promotion and model.promotion.spend in said else set()
    moved = replace(moved, current={name: x for name, x in own.items() if name in said - {"price"}}, tried={})
    # A price that nobody stated is the reference price, which the changes may have moved.
    if "price" not in own or (
        said.isdisjoint(model.price_names) and moved.todays_price == scenario.todays_price
    ):
        return moved
    at = {REFERENCE_PRICE: moved.inputs[REFERENCE_PRICE]} if scenario.is_own else {}
    return moved.stating({"price": own["price"], **at})


def is_same_plan(model: Model, one: Result, other: Result) -> bool:
    names = ("profit", *model.decisions, *["price"] * model.has_price)
    return all(math.isclose(one.value(x), other.value(x), rel_tol=1e-6, abs_tol=1e-12) for x in names)
