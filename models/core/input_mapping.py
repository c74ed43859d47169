"""From a product's facts to one model's inputs. What is not given is neutral, and never a paper's default.

This is the one route: Python calls it through `own_product`, and pages, lists and commands through a `Scenario`.
A fact is an input under its own name, a shared fact that a `Conversion` converts, or an answer to one of the
model's plain questions. Its value is a scalar, or an array with an element for each product.
"""

from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from .checks import check_value
from .declarations import Array, Input, Inputs, Values
from .engine import Problem
from .errors import InputError, listed
from .estimate import Estimate, fitted_elasticity
from .numerics import plain
from .ranges import POSITIVE, REQUIRED
from .result import Note, Result
from .units import MONEY_ON_BASIS, Unit

REFERENCE_PRICE = "reference_price"
"""The price at which the demand was stated. Without it, that is today's price."""


SPEND = Input(
    "spend", "Today's promotion spend", MONEY_ON_BASIS,
    "What the promotion in your sales history costs you, on average. Sales alone cannot tell.",
    group="", default=None, neutral=None, valid=POSITIVE,
)  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class Promotion:
    """The decision that promotes, and the outcome that is its cost, as it is charged.

    `level_for(v, spend)` is the decision that costs `spend`, given the inputs and other decisions.
    `lift_cost` names the input K where the decision multiplies demand at a cost of K·(lift − 1)², so
    that uncertainty about the lift which a spend buys can be carried into the risk. `spend_unit(inputs)` is for
    a spend whose span depends on the inputs.

    A list can share a budget if `line` names the line of the breakdown that charges the spend, and `rate` an
    input that multiplies this line and changes nothing else.
    """

    decision: str
    spend: str
    level_for: Callable[[Values, Array], Array]
    line: str | None = None
    rate: str | None = None
    lift_cost: str | None = None
    spend_unit: Callable[[Inputs], Unit] | None = None


@dataclass(frozen=True, kw_only=True)
class Lever:
    """Something that can be gone without, such as "promotion".

    `without(inputs)` gives the inputs or held decisions that rule it out. `needs` names the input
    that is its cost and the one that limits it. Until its cost is given, it stays where it is today.
    """

    label: str
    without: Callable[[Inputs], Inputs]
    needs: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Question:
    """A plain question. `sets(inputs, answers)` turns its answers into ordinary inputs.

    It sees the product's inputs so far, takes arrays, and raises `InputError` for answers that conflict with them.
    `gives` names the inputs that the answers stand for. It may adjust others, and suggest a limit.
    An answer with a PERCENT unit is a share here and a per cent on screen.
    `usual` has the answers that are assumed for a user's product until the user says otherwise.
    """

    text: str
    answers: tuple[Input, ...]
    gives: tuple[str, ...]
    sets: Callable[[Inputs, Inputs], Inputs]
    usual: tuple[float, ...] = ()


@dataclass(frozen=True)
class Conversion:
    """A product's `fact`, in a shopkeeper's terms, that this model holds as the input `name`.

    Where they differ by more than name, `to_input(fact, inputs)` and `to_fact(input, inputs)` convert.
    """

    fact: Input
    name: str
    to_input: Callable[[Any, Inputs], Any] | None = None
    to_fact: Callable[[Any, Inputs], Any] | None = None


@dataclass(frozen=True, kw_only=True)
class PriceCut:
    """What marks a model of a temporary cut, which is measured against doing nothing.

    `gain` names the outcome that is the gain over that, and `lowest_price` the lowest price charged. With a
    `fixed_spend`, the input that is paid once if the cut is run at all, it is a deal to take or to leave.
    `order_to_run(plan)` is the order that meets a deal's demand, for a deal at which no order would pay.
    """

    gain: str
    lowest_price: str
    fixed_spend: str | None = None
    order_to_run: Callable[[Result], Any] | None = None


@dataclass(frozen=True, kw_only=True)
class InputMapping:
    """How a shop's facts become a problem's inputs, and which of its figures a shop knows by another meaning.

    `fits` maps each kind of `Estimate` to inputs. `cost_input` holds what a unit costs, and `duration` the length
    of a basis other than time. An input marked `fact` needs no conversion.
    """

    conversions: tuple[Conversion, ...] = ()
    questions: tuple[Question, ...] = ()
    fits: Mapping[str, Callable[[Inputs], Inputs]] = field(default_factory=dict)
    levers: tuple[Lever, ...] = ()
    promotion: Promotion | None = None
    cut: PriceCut | None = None
    cost_input: str = "unit_cost"
    duration: str | None = None


@dataclass(frozen=True)
class Product:
    """Every input, with any decisions that are held; which inputs are neutral; and what to know about them.

    Those are `inputs`, `neutral` and `notes`.

    >>> facts = dict(price=3, unit_cost=2, order_cost=20, holding_cost=0.02, demand_rate=500)
    >>> "decay_rate" in MODELS["promotion"].own_product(**facts).neutral
    True
    """

    inputs: Inputs
    neutral: tuple[str, ...]
    notes: tuple[Note, ...]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class MappedProblem(Problem):
    """A problem that can be stated from a product's facts."""

    mapping: InputMapping = field(default_factory=InputMapping)

    def own_product(self, /, **given: Any) -> Product:
        """A user's own product: an input that is not `given` takes its neutral value, never the paper's.

        `given` has inputs and held decisions by name, each in its own unit. As on a page, a question that has a usual
        answer takes it: a leftover of an offer keeps 95% of its cost, unless `salvage_value` is given.

        >>> facts = dict(price=3, unit_cost=2, order_cost=20, holding_cost=0.02, demand_rate=500)
        >>> cheese = MODELS["promotion"].own_product(**facts)
        >>> round(MODELS["promotion"].solve(**cheese.inputs).value("order_quantity"))
        1000
        """
        self.check_names(given)
        return own_product(self, given)

    @cached_property
    def answers(self) -> Mapping[str, Input]:
        """The fields of the model's plain questions."""
        return {each.name: each for question in self.mapping.questions for each in question.answers}

    @property
    def promotion(self) -> Promotion | None:
        return self.mapping.promotion

    @property
    def price_names(self) -> frozenset[str]:
        """The names under which a selling price can be given: "price", and any decision that sets it."""
        return frozenset(filter(None, ("price", self.price_decision)))

    @property
    def gain(self) -> str | None:
        """The outcome that is the gain over doing nothing, in a model of a temporary cut."""
        return self.mapping.cut.gain if self.mapping.cut else None

    @property
    def fixed_spend(self) -> str | None:
        return self.mapping.cut.fixed_spend if self.mapping.cut else None

    @property
    def answer(self) -> str:
        """The figure that ranks plans. A longer deal has more profit, and may yet add less to the usual one."""
        return self.gain if self.gain and self.fixed_spend else "profit"


def without_price(model: MappedProblem, values: Inputs) -> dict[str, Any]:
    return {name: x for name, x in values.items() if name not in model.price_names}


def price_is_open(model: MappedProblem, names: Collection[str]) -> bool:
    """Whether the model chooses the price when these names are given."""
    return model.price_decision is not None and model.price_names.isdisjoint(names)


def overriding(model: MappedProblem, given: Inputs, plan: Inputs) -> dict[str, Any]:
    """`plan` over `given`. A price replaces the decision that sets it, and the other way round."""
    if (setter := model.price_decision) and setter in plan:
        return {**without_price(model, {**given, **plan}), setter: plan[setter]}
    return {**(without_price(model, given) if "price" in plan else given), **plan}


def own_product(model: MappedProblem, given: Inputs, fit: Estimate | None = None) -> Product:
    """The product as the arguments of `solve`."""
    fields = {**model.fields, **model.answers, SPEND.name: SPEND}
    facts = {name: x if np.ndim(x) else check_value(fields[name], plain(x)) for name, x in given.items()}
    known, today = fitted_inputs(model, fit), usual_promotion(model, fit)
    if missing := missing_inputs(model, [*facts, *known]):
        raise InputError(f"Still to give: {listed(missing)}.", missing)
    stated = stated_inputs(model, facts, known, fit)
    inputs = neutral_inputs(model) | stated
    held = {name: x for name, x in facts.items() if name in model.decisions}
    return Product(
        inputs | idle_levers(model, stated, inputs, today) | held,
        tuple(name for name in model.inputs if name not in stated),
        (*lever_notes(model, stated, inputs, today), *answer_notes(model, facts)),
    )


def neutral_inputs(model: MappedProblem) -> dict[str, Any]:
    return {name: None if each.neutral is REQUIRED else each.neutral for name, each in model.inputs.items()}


def missing_inputs(model: MappedProblem, names: Collection[str]) -> list[str]:
    """The inputs that have no neutral value, and that facts of these names do not give."""
    given = {
        *names,
        *(each.name for each in model.mapping.conversions if each.fact.name in names),
        *(name for each in answered(model, names) for name in each.gives),
        *[REFERENCE_PRICE] * ("price" in names),
    }
    return [name for name, each in model.inputs.items() if each.neutral is REQUIRED and name not in given]


def answered(model: MappedProblem, names: Collection[str]) -> list[Question]:
    """The questions that are answered in full. An input that is given directly wins over an answer."""
    direct = {*names, *(each.name for each in model.mapping.conversions if each.fact.name in names)}
    return [
        question
        for question in model.mapping.questions
        if all(each.name in names for each in question.answers) and direct.isdisjoint(question.gives)
    ]


def usual_answers(model: MappedProblem, names: Collection[str]) -> dict[str, float]:
    """The answers that are assumed, unless one of these `names` says the same."""
    return {
        answer.name: value
        for question in model.mapping.questions
        for answer, value in zip(question.answers, question.usual, strict=False)
        if not any(name in names for name in (answer.name, *question.gives))
    }


def with_changes(
    model: MappedProblem, inputs: Inputs, changes: Inputs, answers: Inputs | None = None
) -> dict[str, Any]:
    """For an analysis. An input that is a share of another, as a leftover's worth is, follows that one.

    The share is the one in `answers`, or else the usual one.
    """
    moved, shares = {**inputs, **changes}, {**usual_answers(model, ()), **(answers or {})}
    for question in (each for each in model.mapping.questions if each.usual):
        usual = {each.name: np.array(shares[each.name]) for each in question.answers}
        with suppress(TypeError):  # Solving names a value that is no number.
            before, after = question.sets(inputs, usual), question.sets(moved, usual)
            follows = (name for name, x in before.items() if np.allclose(x, inputs[name], 1e-9, 0))
            moved |= {name: after[name] for name in follows if name not in changes}
    return moved


def demand_facts(model: MappedProblem) -> tuple[str, ...]:
    """The facts that say how much sells at the reference price."""
    return model.pricing.demand if model.pricing else ()


def stated_inputs(
    model: MappedProblem, facts: Inputs, known: Inputs, fit: Estimate | None = None
) -> dict[str, Any]:
    """The inputs that `facts` set, over those that are `known` from an example or from the `fit`."""
    facts = {**usual_answers(model, {*facts, *known}), **facts}
    stated = {**known, **{name: x for name, x in facts.items() if name in model.inputs}}
    conversions = [x for x in model.mapping.conversions if x.fact.name in facts and x.name not in facts]
    stated |= {each.name: facts[each.fact.name] for each in conversions if not each.to_input}
    price = facts.get("price", known.get("price", known.get(REFERENCE_PRICE)))
    reference: Any = facts.get(REFERENCE_PRICE, price)
    if REFERENCE_PRICE in model.inputs and (
        REFERENCE_PRICE not in known or any(name in facts for name in demand_facts(model))
    ):
        stated[REFERENCE_PRICE] = reference

    def inputs(at: Any) -> dict[str, Any]:
        return neutral_inputs(model) | {REFERENCE_PRICE: reference} | stated | {"price": at}

    limits = {each.name for each in model.limits}
    with np.errstate(all="ignore"):  # Solving names an input that is not finite.
        for each in conversions:
            if each.to_input:
                stated[each.name] = each.to_input(facts[each.fact.name], inputs(reference))
        # A model whose demand has another shape gets its response to price from a stated elasticity.
        # The fit's elasticity also holds for a demand that is stated in place of the fit's.
        restated = any(x.to_input and x.fact.name in demand_facts(model) for x in conversions)
        pricing = model.pricing
        elasticity = facts.get("price_elasticity", fitted_elasticity(fit) if fit and restated else None)
        if pricing and elasticity is not None and facts.keys().isdisjoint(pricing.inputs):
            stated |= pricing.with_elasticity(inputs(reference), reference, elasticity)
        for question in answered(model, facts):
            answers = {each.name: np.asarray(facts[each.name], float) for each in question.answers}
            found = question.sets(inputs(price), answers)
            # An answer also tells how far a lever is known to go, unless a limit was given.
            stated |= {name: x for name, x in found.items() if name not in limits or name not in stated}
    if fit and SPEND.name in facts and (cost := fitted_lift_cost(model, fit)):
        assert model.promotion
        today = promoting_as_today(model, fit, {**neutral_inputs(model), **stated, cost: 1})
        stated[cost] = facts[SPEND.name] / model.solve(**today).outcomes[model.promotion.spend]
    return {name: plain(x) for name, x in stated.items()}


def fitted_inputs(model: MappedProblem, fit: Estimate | None) -> Inputs:
    if fit and fit.kind not in model.mapping.fits:
        raise InputError(f"The {model.id} model cannot use a fit of the kind “{fit.kind}”.")
    return model.mapping.fits[fit.kind](fit.values) if fit else {}


def usual_promotion(model: MappedProblem, fit: Estimate | None) -> Inputs:
    """Today's promotion as the fit saw it, such as the usual ads. A model takes it if the fit also limits it."""
    if not (fit and model.promotion and (name := model.promotion.decision) in fit.values):
        return {}
    fitted, decision, level = fitted_inputs(model, fit), model.decisions[name], fit.values[name]
    most = [fitted[each.name] for each in model.limits if each.measure == name and each.name in fitted]
    if not most or (model.promotion.lift_cost and level <= 1):  # The fit found no lift.
        return {}
    return {name: min(max(round(level) if decision.whole else level, decision.valid.low), *most)}


def fitted_lift_cost(model: MappedProblem, fit: Estimate | None) -> str | None:
    """The input that prices today's promotion, if the fit gives the model today's lift."""
    return model.promotion.lift_cost if model.promotion and usual_promotion(model, fit) else None


def promoting_as_today(model: MappedProblem, fit: Estimate, inputs: Inputs) -> Inputs:
    """The inputs at the fit's price, with promotion held at today's lift and room for it."""
    assert model.promotion
    name, lift, given = model.promotion.decision, fit.values["promotion"], {**model.defaults, **inputs}
    room = {limit.name: max(given[limit.name], lift) for limit in model.limits if limit.measure == name}
    return {**given, **room, "price": fit.values["price"], name: lift}


def _costless(
    model: MappedProblem, stated: Collection[str], inputs: Inputs, today: Inputs
) -> Iterator[Lever]:
    """The levers that could move, or that are in use today, although nobody has said what they cost."""
    for lever in model.mapping.levers:
        if lever.needs and lever.needs[0] not in stated:
            limit = lever.needs[1]
            is_open = np.any(inputs[limit] != model.inputs[limit].neutral)
            if is_open or any(
                np.any(today.get(name, off) != off) for name, off in lever.without(inputs).items()
            ):
                yield lever


def idle_levers(
    model: MappedProblem, stated: Collection[str], inputs: Inputs, today: Inputs
) -> dict[str, Any]:
    """The arguments of `solve` that hold each lever with no cost where it is today. It would be free otherwise."""
    fixed = {}
    for lever in _costless(model, stated, inputs, today):
        for name, off in lever.without(inputs).items():
            fixed[name] = today.get(name, off)
            if name in today:
                fixed[lever.needs[1]] = plain(np.fmax(inputs[lever.needs[1]], today[name]))
    return fixed


def lever_notes(
    model: MappedProblem, stated: Collection[str], inputs: Inputs, today: Inputs
) -> Iterator[Note]:
    for lever in _costless(model, stated, inputs, today):
        cost = lever.needs[0]
        text = f"No {lever.label} is planned, because `{cost}` was not given."
        if set(lever.without(inputs)) & set(today):
            text = (
                f"The {lever.label} stays as it is today and is not charged, because `{cost}` was not given."
            )
        yield Note("lever_incomplete", (cost,), model.in_words(text))
    for lever in model.mapping.levers:
        if lever.needs and lever.needs[0] in stated and lever.needs[1] not in stated:
            text = f"No {lever.label} is planned, because `{lever.needs[1]}` was not given."
            yield Note("lever_incomplete", lever.needs[1:], model.in_words(text))


def answer_notes(model: MappedProblem, names: Collection[str]) -> Iterator[Note]:
    """A note for each question whose answers were given and not used."""
    used = answered(model, names)
    for question in model.mapping.questions:
        given = tuple(each.name for each in question.answers if each.name in names)
        if given and question not in used:
            is_whole = len(given) == len(question.answers)
            reason = f"`{question.gives[0]}` was given directly" if is_whole else "it is not complete"
            text = f"The answer to “{question.text}” is not used, because {reason}."
            yield Note("not_used", given, model.in_words(text))
