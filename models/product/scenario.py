"""Everything that a user has said about one product, and the inputs that follow from it in one model."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..analysis.plans import price_and_promotion
from ..analysis.prices import best_price
from ..catalog import MODELS, common
from ..core import input_mapping
from ..core.checks import check_labelled
from ..core.declarations import Bounded, Example, Input, Inputs
from ..core.errors import InputError, joined, unknown_name
from ..core.estimate import Estimate
from ..core.input_mapping import REFERENCE_PRICE, SPEND, overriding, price_is_open
from ..core.model import Model
from ..core.numerics import plain
from ..core.ranges import NO_LIMIT, POSITIVE
from ..core.result import Note, Result
from ..core.units import DAYS_IN, MONEY_PER_UNIT
from ..core.wording import Wording
from .facts import (
    CURRENT,
    PERIOD_DAYS,
    PRICES_TO_ADVISE,
    demand_keys,
    fact_fields,
    form_fields,
    key_for,
    missing,
    rivals,
    shared_facts,
    usable,
)

CURRENT_PRICE = Bounded(
    "current_price", "Today's price", MONEY_PER_UNIT, "What you charge now.", valid=POSITIVE
)


@dataclass(frozen=True, kw_only=True)
class _Said:
    model: str
    name: str
    product: str = ""
    base: Inputs = field(default_factory=dict)
    estimate: Estimate | None = None
    facts: Inputs = field(default_factory=dict)
    changes: Inputs = field(default_factory=dict)
    current: Inputs = field(default_factory=dict)
    tried: Inputs = field(default_factory=dict)
    held: Inputs = field(default_factory=dict)
    risk: Mapping[str, tuple[float, float, float]] = field(default_factory=dict)
    entries: Mapping[str, float] = field(default_factory=dict)
    currency: str = "$"
    time_unit: str = "period"
    origin: str = ""
    replaced: tuple[str, ...] = field(default=(), compare=False, repr=False)


class Scenario(_Said):
    """One product in one model. A value may be an array, for many products that state the same facts.

    Today's inputs come from three sources, each over the one before: the `base` of an example or a link, or else
    the `estimate` from a fit, and then the `facts` that the user stated. Any other input is assumed to be neutral.
    `changes` has the inputs that the user tries at other values. `current` has today's decisions, `tried` those of
    the user's own plan (or its spend on promotion), and `held` those that no plan may change.

    A user's own product has the name `product`. `risk` gives inputs a low, likely and high value, `entries` holds
    what was typed into the model's calculators, and `origin` says in words where the figures came from.

    A scenario can also be made from its `inputs`, with today's value of any that are changed in `current_inputs`
    and today's price as `current_price`. Inputs that are left out then take the paper's defaults.

    `model` is the model's id and `name` the scenario's. Figures are in `currency` and `time_unit`.
    `said` stands for all these fields.

    >>> from shelflab.models.product import Scenario
    >>> round(Scenario(model="promotion", name="Dearer", inputs={"unit_cost": 110}).solve().profit)
    26618
    """

    def __init__(
        self,
        *,
        inputs: Inputs | None = None,
        current_inputs: Inputs | None = None,
        current_price: Any = None,
        **said: Any,
    ) -> None:
        super().__init__(**said)
        if self.model not in MODELS:
            raise unknown_name(self.model, MODELS, "a model in this Shelflab")
        model = MODELS[self.model]
        vars(self)["facts"] = {key_for(model, key): x for key, x in self.facts.items() if x is not None}
        if inputs is not None:
            if current_price is None and not self.is_own:
                current_price = self.current_price  # New inputs leave a price that was stated for today.
            made = self.with_inputs({**model.defaults, **inputs}, current_inputs or {}, current_price)
            vars(self).clear()
            vars(self).update(vars(made))
        elif current_price is not None:
            known = {**self.base, **self.fitted, **self.facts}
            listed = {"price": known["price"]} if model.price_is_input and "price" in known else {}
            vars(self)["changes"] = {**differing(listed, {"price": current_price}), **self.changes}
            vars(self)["facts"] = {**self.facts, "price": current_price}

    def with_inputs(self, inputs: Inputs, today: Inputs, price: Any) -> Self:
        """With all these `inputs`, of which some have other values `today`, and with today's `price` if it is stated.

        Inputs are by name and in their own units. The price is money per unit, with tax.
        Links and files hold a scenario in this form, since it means the same whatever reads the facts.
        """
        facts = self.facts if price is None else {**self.facts, "price": price}
        scenario = replace(self, facts=facts, base={} if self.is_own else self.base)
        if price is None and self.fit and self.fit.kind == "price":
            price = self.facts.get("price", self.fit.values["price"])
        today = {**inputs, **today, **({"price": price} if price is not None and "price" in inputs else {})}
        scenario = scenario.corrected(today)
        following = {name: inputs[name] for name in scenario._following(inputs)}
        return scenario.trying(differing(inputs, today) | following)

    # From facts to inputs.

    @property
    def is_own(self) -> bool:
        """Whether these are the user's figures, and not those of an example or a paper."""
        return bool(self.product or self.estimate)

    @cached_property
    def fitted(self) -> Inputs:
        """The inputs that the fit gives."""
        return input_mapping.fitted_inputs(MODELS[self.model], self.fit)

    @property
    def fit(self) -> Estimate | None:
        """The estimate, if this model can take the whole of it."""
        kinds = MODELS[self.model].mapping.fits
        return self.estimate if self.estimate and self.estimate.kind in kinds else None

    @cached_property
    def known_facts(self) -> Inputs:
        """The stated facts, over those of a fit that this model cannot take whole."""
        if self.fit or not self.estimate:
            return self.facts
        beaten = {key for stated in self.facts for key in rivals(stated)}
        beaten |= {REFERENCE_PRICE} if "demand_rate" in self.facts else set()
        return {**_without(shared_facts(self.estimate), beaten), **self.facts}

    @property
    def _usual_answers(self) -> Inputs:
        model = MODELS[self.model]
        return input_mapping.usual_answers(model, {*usable(model, self.known_facts), *self.base})

    @property
    def missing(self) -> list[str]:
        """The keys of the facts that must still be given."""
        return missing(MODELS[self.model], self.known_facts, [*self.base, *self.fitted])

    @property
    def is_complete(self) -> bool:
        """Whether the facts give inputs."""
        try:
            return bool(self.stated)
        except InputError:
            return False

    @cached_property
    def stated(self) -> Inputs:
        """Today's inputs, without those that are assumed. Raises `InputError` for missing or bad facts."""
        model = MODELS[self.model]
        if keys := self.missing:
            raise InputError(f"Still to give: {self.labels(keys)}.", keys)
        named = {
            each.field.name: x if np.ndim(x) else check_labelled(each.field, x)
            for key, x in self.known_facts.items()
            if (each := form_fields(model).get(key))
        }
        stated = input_mapping.stated_inputs(model, named, {**self.base, **self.fitted}, self.fit)
        # A limit that only follows from an answer is never below what is done today.
        for limit in (x for x in model.limits if x.name in stated and x.name not in (*named, *self.base)):
            if limit.measure in self.current:
                stated[limit.name] = plain(np.fmax(stated[limit.name], self.current[limit.measure]))
        return stated

    @cached_property
    def todays_inputs(self) -> Inputs:
        return {**input_mapping.neutral_inputs(MODELS[self.model]), **self.stated}

    @cached_property
    def inputs(self) -> Inputs:
        """Today's inputs with the user's changes. What is usually a share of another input follows that."""
        inputs = {**self.todays_inputs, **self.changed}
        return inputs | _without(self._following(inputs), self.changed) if self.changed else inputs

    def _following(self, inputs: Inputs) -> dict[str, Any]:
        """The inputs that are a share of another, as they follow from these `inputs`."""
        model, found = MODELS[self.model], dict[str, Any]()
        for question in (x for x in model.mapping.questions if x.usual):
            named = {**self._usual_answers, **usable(model, self.known_facts)}
            if question in input_mapping.answered(model, named):
                found |= {name: plain(x) for name, x in question.sets(inputs, named).items()}
        return found

    @property
    def answers(self) -> Inputs:
        """The answers to the model's own questions, by name."""
        model = MODELS[self.model]
        return {name: x for name, x in usable(model, self.known_facts).items() if name in model.answers}

    @cached_property
    def in_use(self) -> list[str]:
        """The inputs that are set and can move a plan. Those of a lever that no plan uses cannot."""
        model, inputs = MODELS[self.model], self.inputs
        chosen, idle = {**self.todays_decisions, **self.tried}, set(model.idle(inputs))
        for limit in model.limits:
            if inputs[limit.name] == limit.off == chosen.get(limit.measure, limit.off):
                idle |= set(limit.idles)
        used = (name for name, each in model.inputs.items() if inputs[name] is not None and each.used(inputs))
        return [name for name in used if name not in idle]

    @property
    def changed(self) -> dict[str, Any]:
        """The changes that this model can use, by input."""
        return {name: x for name, x in self.changes.items() if name in MODELS[self.model].inputs}

    @property
    def unused_changes(self) -> dict[str, Any]:
        """The changes that were made in another model and mean nothing in this one, by the key of their fact."""
        return _without(self.changes, MODELS[self.model].inputs)

    @property
    def current_inputs(self) -> dict[str, Any]:
        """Today's value of each input that is changed, or that follows a changed one."""
        moved = {**self.changed, **differing(self.inputs, self.todays_inputs)}
        return {name: self.todays_inputs[name] for name in moved}

    @property
    def current_price(self) -> Any:
        """Today's price, if the user has stated it."""
        return self.facts.get("price")

    @property
    def knows_price(self) -> bool:
        """Whether the user or a fit has said what today's price is."""
        return "price" in self.facts or bool(self.estimate and "price" in self.estimate.values)

    @property
    def todays_price(self) -> Any:
        """As it was stated, or else as the fit or the example has it."""
        model, inputs = MODELS[self.model], self.todays_inputs
        price = self.known_facts.get("price", inputs.get("price", inputs.get(REFERENCE_PRICE)))
        is_example = not (self.is_own or self.knows_price)
        if model.price_decision and is_example and np.all(price < inputs[model.mapping.cost_input]):
            with suppress(InputError):  # A paper's reference price is a constant of its formula.
                return model.solve(**inputs).value("price")
        return price

    @property
    def is_deal(self) -> bool:
        """Whether `current` is a supplier's deal. That is the user's own plan, and today is no offer."""
        return MODELS[self.model].fixed_spend is not None

    @property
    def deal(self) -> Inputs:
        return self.current if self.is_deal else {}

    @cached_property
    def todays_decisions(self) -> Inputs:
        """Those that the user stated, over the promotion that the fit saw."""
        usual = input_mapping.usual_promotion(MODELS[self.model], self.fit)
        return _without({**usual, **self.current}, self.deal)

    def idle_levers(self, *, today: bool = False) -> dict[str, Any]:
        """The arguments of `solve` that keep each lever with no cost where it is, at the changed inputs or `today`."""
        stated = self.stated if today else {**self.stated, **self.changed}
        inputs = self.todays_inputs if today else self.inputs
        return input_mapping.idle_levers(MODELS[self.model], stated, inputs, self.todays_decisions)

    @cached_property
    def given(self) -> Inputs:
        """The arguments of `solve` and of the analyses for the best plan. It may raise `InputError` as they do."""
        given = self._unpriced
        if limits := self.binding_prices:
            given["price"] = best_price(MODELS[self.model], *limits, inputs=given).value("price")
        return given

    @property
    def _unpriced(self) -> dict[str, Any]:
        return {**self.inputs, **self.idle_levers(), **self.held}

    @cached_property
    def binding_prices(self) -> tuple[Any, Any] | None:
        """The lowest and highest price to advise, if the model would choose one beyond them."""
        model, facts = MODELS[self.model], usable(MODELS[self.model], self.facts)
        ends: list[Any] = [facts.get(each.name) for each in PRICES_TO_ADVISE]
        low, high = ends
        if (low is None and high is None) or not price_is_open(model, self.held):
            return None
        free = model.solve(**self._unpriced).value("price")
        low = np.fmin(free, high) / 2 if low is None else low
        high = 2 * np.fmax(free, low) if high is None else high
        return (low, high) if np.any((free < low) | (free > high)) else None

    @property
    def holds(self) -> dict[str, Any]:
        """All that the best plan may not choose: held decisions, levers with no cost, and a price never seen."""
        return {name: x for name, x in self.given.items() if name in MODELS[self.model].holdable}

    @property
    def _period_days(self) -> Any:
        return {**(self.estimate.values if self.estimate else {}), **self.facts}.get(PERIOD_DAYS.name)

    @property
    def days_in_time_unit(self) -> float | None:
        """The calendar days in one time unit, if they are known. A shop that closes on Sundays has days of 7/6."""
        return DAYS_IN.get(self.time_unit) if self._period_days is None else self._period_days

    @cached_property
    def wording(self) -> Wording:
        model, days = MODELS[self.model], self._period_days
        said = {**self.base, **usable(model, self.facts), **self.changed}
        basis = model.basis(input_mapping.neutral_inputs(model) | said)
        return Wording(self.currency, self.time_unit, basis, None if np.ndim(days) else days)

    def solve(self) -> Result:
        """The exact optimum around the decisions that are held or tried.

        >>> from shelflab.models.product import Scenario
        >>> Scenario(model="promotion", name="Quiet", inputs={}, held={"promotion": 1}).solve().value("promotion")
        1.0
        """
        model = MODELS[self.model]
        spend = model.promotion.spend if model.promotion else ""
        given = overriding(model, self.given, _without(self.tried, [spend]))
        if spend in self.tried:
            return price_and_promotion(model, self.price_on_screen, self.tried[spend], inputs=given)
        return model.solve(**given)

    # What to know about the facts.

    def labels(self, keys: Iterable[str]) -> str:
        """The labels of the facts with these `keys`, as a list in a sentence."""
        fields = fact_fields(MODELS[self.model])
        return joined(f"“{self.wording.fill(fields[key].label)}”" for key in keys)

    @property
    def assumed(self) -> dict[str, str]:
        """The inputs that nobody gave and that the answer rests on, each with its assumption in words.

        They are the main inputs, and any that are not just off. A limit has a note of its own when it binds.
        """
        model, inputs, shown = MODELS[self.model], self.inputs, MODELS[self.model].presentation
        levers = {name for lever in model.mapping.levers for name in lever.needs}
        limits = {*(each.name for each in model.limits), *(each.floor for each in model.decisions.values())}
        found = {
            name: f"“{each.label}” is {self.in_words(name, inputs[name])}"
            for name, each in model.inputs.items()
            if name not in (*self.stated, *self.changed, *levers, *limits, *model.idle(inputs))
            if name in (*shown.main_inputs, *shown.also_asks, "tax_rate") or _is_a_choice(each)
            if _is_used(each, inputs)
        }
        for name, x in self._usual_answers.items():
            answer = form_fields(model)[key_for(model, name)]
            words = f"“{answer.field.label}” is {self.wording.bare(x, answer.field.unit)}"
            found |= _without(dict.fromkeys(answer.gives, words), self.changed)
        return found

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        """What was given and not used, what replaced what, and what was assumed."""
        return tuple(self._notes())

    def _notes(self) -> Iterator[Note]:
        model, inputs = MODELS[self.model], self.inputs
        stated = {*self.stated, *self.changed}
        yield from input_mapping.lever_notes(model, stated, inputs, self.todays_decisions)
        yield from input_mapping.answer_notes(model, usable(model, self.facts))
        if unused := self._unused():
            text = f"This answer does not use {self.labels(unused)}. The product keeps what you gave."
            yield Note("not_used", tuple(unused), text)
        if self.binding_prices:
            text = "The best price lies outside the prices that may be advised, so the plan has the best one among them."
            yield Note("beyond_observed", ("price",), text)
        fitted = set(differing({key_for(model, name): x for name, x in self.fitted.items()}, self.facts))
        if over := [key for key in self.facts if fitted & {key, *rivals(key)} and key != REFERENCE_PRICE]:
            text = f"Your figure for {self.labels(over)} replaces that of the fit."
            yield Note("replaced", tuple(over), text)
        if self.replaced:
            yield Note("replaced", self.replaced, f"The newest figure replaces {self.labels(self.replaced)}.")
        if assumed := self.assumed:
            yield Note("assumed", tuple(assumed), f"It is assumed that {joined(assumed.values())}.")

    def in_words(self, name: str, value: Any) -> str:
        """The input `name` at `value`, which is in the input's own unit, as a sentence has it."""
        declared = MODELS[self.model].inputs[name]
        if declared.choices:
            return f"“{declared.choices[value]}”"
        if value is None or value == declared.neutral == NO_LIMIT:
            return "not set"
        return self.wording.bare(value, declared.unit, 4)

    def _unused(self) -> list[str]:
        model, fields = MODELS[self.model], fact_fields(MODELS[self.model])
        given = {**self.facts, **self.unused_changes}
        own = {key for key, each in form_fields(model).items() if _is_used(each.field, self.inputs)}
        if not input_mapping.fitted_lift_cost(model, self.fit):
            own -= {f"{model.id}:{SPEND.name}"}
        own |= {REFERENCE_PRICE} | ({"pack_size"} if np.all(given.get("pack_size") == 1) else set())
        foreign = _without(given, own)
        return [key for key, x in foreign.items() if np.any(x != getattr(fields[key], "neutral", None))]

    # What the user can say.

    def stating(self, facts: Inputs) -> Self:
        """With more `facts` about today, which replace any that said the same. None takes a fact back.

        Each is by name and in its own unit, with a share as a fraction. A demand is stated at today's price.
        """
        model = MODELS[self.model]
        new = {key_for(model, name): x for name, x in facts.items()}
        given = [key for key, x in new.items() if x is not None]
        beaten = [key for key in self.facts if key not in new and any(key in rivals(x) for x in given)]
        restated = not demand_keys(model).isdisjoint(given)
        settled = {name for key in new if key in form_fields(model) for name in form_fields(model)[key].gives}
        settled |= {REFERENCE_PRICE} if restated else set()
        setters = model.price_names & self.current.keys() if "price" in given else set()
        return replace(
            self,
            current=_without(self.current, setters),
            facts={**_without(self.facts, [*beaten, *[REFERENCE_PRICE] * restated]), **new},
            changes=_without(self.changes, {*settled, *new}),
            replaced=(*beaten, *(f"{model.id}:{CURRENT}{name}" for name in setters)),
        )

    def corrected(self, inputs: Inputs) -> Self:
        """With `inputs`, by name and in their own units, as today's. Every other input stays as it is."""
        model = MODELS[self.model]
        changes = _without(self.changes, inputs)
        if not self.is_own:
            facts = {key: inputs.get(key, x) for key, x in self.facts.items()}
            return replace(self, base={**self.base, **inputs}, facts=facts, changes=changes)
        scenario, wanted = self, {**self.inputs_so_far, **inputs}
        # A cost of 0 that nobody stated means that the lever has no cost, and not that it is free.
        unpriced = [x.needs[0] for x in model.mapping.levers if x.needs and not wanted[x.needs[0]]]
        wanted = _without(wanted, [*unpriced, *(name for name, x in wanted.items() if x is None)])
        # A new fact may replace an answer that gave other inputs as well. Those are then stated too.
        for _ in model.inputs:
            if not (stale := differing(wanted, scenario.inputs_so_far)):
                break
            following = scenario._following(wanted) if scenario.is_complete else {}
            scenario = scenario.stating(_without(stale, following) or stale)
        replaced = tuple(_without(self.facts, [*scenario.facts, REFERENCE_PRICE]))
        return replace(scenario, changes=changes, replaced=replaced)

    @property
    def inputs_so_far(self) -> Inputs:
        """Today's inputs, or neutral ones while the facts give none."""
        return self.todays_inputs if self.is_complete else input_mapping.neutral_inputs(MODELS[self.model])

    def trying(self, changes: Inputs) -> Self:
        """With `changes` to the inputs, by name and in their own units. Today stays as it is.

        >>> from shelflab.models.product import Scenario
        >>> Scenario(model="promotion", name="Cheaper", inputs={}).trying({"unit_cost": 90}).current_inputs
        {'unit_cost': 100}
        """
        model, today = MODELS[self.model], self.todays_inputs
        # Not `self.inputs`: a figure that follows another input would become the user's own, and stop following.
        inputs = {**model.completed({**today, **self.changed}, changes), **changes}
        typed = {name: x for name, x in self._following(inputs).items() if name in (*self.changed, *changes)}
        return replace(
            self, changes={**self.unused_changes, **differing(inputs, {**today, **typed})}, replaced=()
        )

    def typing(self, name: str, value: Any) -> Self:
        """`trying` the input `name` at a typed `value`, in its own unit. A demand is that at the price on screen."""
        model, changes = MODELS[self.model], {name: value}
        if key_for(model, name) in demand_keys(model) and self.inputs.get(REFERENCE_PRICE) is not None:
            changes[REFERENCE_PRICE] = self.price_on_screen
        return self.trying(changes)

    @property
    def price_on_screen(self) -> Any:
        return self.inputs.get("price", self.tried.get("price", self.todays_price))

    def back_to_today(self) -> Self:
        """Without the changes and the user's own decisions."""
        return replace(self, changes={}, tried={}, replaced=())


def differing(values: Inputs, others: Inputs) -> dict[str, Any]:
    """Those of `values` that `others` do not have alike."""
    return {name: x for name, x in values.items() if not _alike(x, others.get(name))}


def _alike(x: Any, y: Any) -> bool:
    """NumPy is slow on single values, and each frame of a drag compares all inputs several times."""
    return x == y if isinstance(x, float | int) and isinstance(y, float | int) else np.array_equal(x, y)


def _without(values: Inputs, names: Iterable[str]) -> dict[str, Any]:
    dropped = set(names)
    return {name: x for name, x in values.items() if name not in dropped}


def _is_used(field: Input, inputs: Inputs) -> bool:
    return bool(np.any(field.used(inputs))) if field.name in inputs else True


def _is_a_choice(field: Input) -> bool:
    """Whether its neutral value is one of several sensible ones, and not just the absence of something."""
    is_setting = field.group in (common.LIMITS_GROUP, common.DEMAND_GROUP) or not field.choices
    return is_setting and not field.is_off(field.neutral)


def example_scenario(model: Model, example: Example) -> Scenario:
    return Scenario(
        model=model.id,
        name=example.name,
        base={**model.defaults, **example.inputs},
        held=example.held,
        currency=example.currency,
        time_unit=example.time_unit,
        origin=f"{example.name}, an illustration" if example.illustration else example.name,
    )
