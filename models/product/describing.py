"""A product on its way into a model: from plain facts, from another model, or with a new fit."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from ..analysis.sensitivities import uncertain_fields
from ..catalog import MODELS
from ..catalog.questions import SPOILAGE
from ..core.declarations import Inputs
from ..core.errors import InputError
from ..core.estimate import Estimate
from ..core.input_mapping import REFERENCE_PRICE, stated_inputs
from ..core.model import Model
from .facts import (
    CURRENT,
    PERIOD_DAYS,
    form_fields,
    key_for,
    observed_prices,
    rivals,
    shared_facts,
    usable,
)
from .scenario import Scenario, differing
from .time_units import in_time_unit

OWN_PRODUCT = "Your own product"
UNNAMED = "My product"


@dataclass(frozen=True)
class Draft:
    """What is known of a product on its way into a model: a fit of its sales, its `facts`, or both.

    The facts are `price`, `unit_cost`, `demand_rate` (what sells at that price), `order_cost`, `holding_cost`
    (money a unit a time unit), the answers to plain questions, and `<model>:<input>` for anything else.

    `estimate` is the fit, `name` the product's, and `origin` says where the figures came from. They are in
    `currency` and `time_unit`.

    >>> from shelflab.models.product import Draft
    >>> Draft(name="Honey", facts={"price": 5, "unit_cost": 3}).time_unit
    'period'
    """

    estimate: Estimate | None = None
    name: str = ""
    origin: str = ""
    facts: Inputs = field(default_factory=dict)
    currency: str = "$"
    time_unit: str = "period"


def describe(model: Model, draft: Draft) -> Scenario:
    """The product in this model. What its facts and its fit leave open is neutral.

    Raises `InputError` for a fact that is bad or still to give.

    Args:
        model: One of `MODELS`.
        draft: The product's facts and fit, with its currency and time unit.

    >>> from shelflab.models.product import Draft, describe
    >>> facts = dict(price=5, unit_cost=3, order_cost=30, holding_cost=0.05, demand_rate=400, cut_lift=0.3)
    >>> round(describe(MODELS["markup"], Draft(name="Honey", facts=facts)).solve().value("price"), 2)
    5.09
    """
    scenario = begun(model, draft)
    _ = scenario.stated
    return scenario


def begun(model: Model, draft: Draft) -> Scenario:
    """`describe`, for a product that may still lack facts."""
    return Scenario(
        model=model.id,
        name=draft.name or UNNAMED,
        product=draft.name or UNNAMED,
        facts={**observed_prices(model, draft.estimate), **draft.facts},
        estimate=draft.estimate,
        currency=draft.currency,
        time_unit=draft.time_unit,
        origin=draft.origin or OWN_PRODUCT,
    )


def new_product(model: Model, draft: Draft | None = None) -> Scenario:
    """Where the form starts: by the week, and in whole units."""
    draft = draft or Draft(time_unit="week")
    return begun(model, replace(draft, facts={"pack_size": 1, **draft.facts}))


def in_model(scenario: Scenario, model: Model) -> Scenario:
    """A user's own product in another model, which may need more facts. What that cannot use is kept."""
    source = MODELS[scenario.model]
    if model is source:
        return scenario
    facts = _shared_form(scenario) | {f"{source.id}:{CURRENT}{x}": at for x, at in scenario.current.items()}
    facts = observed_prices(model, scenario.estimate) | differing(
        facts, observed_prices(source, scenario.estimate)
    )
    if (share := SPOILAGE.answers[0].name) in facts and key_for(model, share) != share:
        # This model asks another question under that name, so the answer arrives as the rate that it gives.
        facts |= {name: float(x) for name, x in SPOILAGE.sets({}, {share: facts.pop(share)}).items()}
    own = f"{model.id}:{CURRENT}"
    current = {key.removeprefix(own): facts.pop(key) for key in list(facts) if key.startswith(own)}
    moved = replace(scenario, model=model.id, facts=facts, current=current, changes={}, tried={}, held={})
    ranges = {key_for(source, name): ends for name, ends in scenario.risk.items()}
    risk = {name: ranges[key] for name in uncertain_fields(model) if (key := key_for(model, name)) in ranges}
    moved = replace(moved, name=scenario.product or scenario.name, risk=risk, entries={}, replaced=())
    changes = _changed_facts(scenario)
    if model.mapping.cut:  # Its own discount would come on top of a cut that was only tried.
        changes.pop("price", None)
    return _with_changes(moved, changes)


def _shared_form(scenario: Scenario) -> dict[str, Any]:
    """The facts, with a coefficient such as a holding rate restated as the fact that every model reads."""
    model, facts = MODELS[scenario.model], dict(scenario.facts)
    with suppress(InputError):  # Facts that are not yet complete travel as they are.
        at = {**scenario.todays_inputs, "price": facts.get(REFERENCE_PRICE, scenario.todays_price)}
        for each in model.mapping.conversions:
            if each.to_fact and facts.pop(key_for(model, each.name), None) is not None:
                facts[each.fact.name] = float(f"{each.to_fact(at[each.name], at):.15g}")
        if "price" not in (*facts, *scenario.fitted) and not scenario.estimate:
            facts["price"] = scenario.todays_price
    return facts


def _changed_facts(scenario: Scenario) -> dict[str, Any]:
    model = MODELS[scenario.model]
    changes = {key_for(model, name): x for name, x in scenario.changes.items()}
    for each in model.mapping.conversions:
        if each.to_fact and changes.pop(key_for(model, each.name), None) is not None:
            at = {**scenario.inputs, "price": scenario.todays_price}
            changes[each.fact.name] = each.to_fact(scenario.inputs[each.name], at)
    return changes | ({"price": scenario.tried["price"]} if "price" in scenario.tried else {})


def _with_changes(scenario: Scenario, changes: Inputs) -> Scenario:
    """With changes that have the keys of facts. They wait under those keys while the product lacks facts."""
    model = MODELS[scenario.model]
    if scenario.missing:
        return replace(scenario, changes=changes)
    today, named = scenario.todays_inputs, usable(model, changes)
    price = named.pop("price", None)
    # A changed demand stays at the price that it was stated for.
    reference = {REFERENCE_PRICE: today.get(REFERENCE_PRICE) or scenario.todays_price}
    inputs = stated_inputs(model, reference | named, today)
    unused = {key: x for key, x in changes.items() if key not in form_fields(model)}
    moved = replace(scenario, changes=unused | differing(inputs, today))
    if price is None:
        return moved
    return moved.trying({"price": price}) if model.price_is_input else replace(moved, tried={"price": price})


def completed(draft: Scenario) -> Scenario:
    """A product whose last facts were just given, with the changes that were waiting for them."""
    model = MODELS[draft.model]
    _ = draft.stated
    changes = {key_for(model, name): x for name, x in draft.changes.items()}
    return _with_changes(replace(draft, changes={}), changes) if changes else draft


def with_fit(scenario: Scenario, fit: Scenario) -> Scenario:
    """The product with the figures of a new fit, which replace any that said the same, in the fit's time unit."""
    model, old = MODELS[fit.model], scenario.estimate
    assert fit.estimate
    moved = in_model(scenario, model)
    if old:  # What only the old fit knew stays, and so do its warnings.
        kept = {key_for(model, name): x for name, x in moved.fitted.items()} or shared_facts(old)
        moved = replace(moved, facts=kept | dict(moved.facts), estimate=None)
    if fit.time_unit != "period":
        moved = in_time_unit(moved, fit.time_unit, fit.estimate.values.get(PERIOD_DAYS.name))
    settled = {*(key_for(model, name) for name in fit.fitted), *shared_facts(fit.estimate)}
    settled |= {rival for key in settled for rival in rivals(key)}
    facts = {key: x for key, x in moved.facts.items() if key not in settled}
    estimate = fit.estimate
    if old and set(facts) - set(scenario.facts):
        estimate = replace(estimate, doubts=tuple(dict.fromkeys((*estimate.doubts, *old.doubts))))
    replaced = tuple(key for key in scenario.facts if key in settled and key != REFERENCE_PRICE)
    moved = replace(moved, facts=facts, estimate=estimate, origin=fit.origin).stating(
        {key: x for key, x in fit.facts.items() if key != "pack_size"}
    )
    return replace(moved, replaced=replaced)
