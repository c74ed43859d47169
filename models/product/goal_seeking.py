"""Seeking a target for one product: where to look, and the answer in words."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..analysis.break_evens import Evidence
from ..analysis.goals import Crossing, Goal, goal_among, goal_field, goal_picture, goal_range, goal_seek
from ..analysis.prices import Cents
from ..analysis.sensitivities import converted_facts, fact_names, uncertain_value, with_facts
from ..catalog import MODELS
from ..core.declarations import PROFIT, Array, Bounded, Inputs
from ..core.errors import joined
from ..core.input_mapping import without_price
from ..core.presentation import Answer
from ..core.result import Result
from ..core.units import MONEY_PER_UNIT
from ..core.wording import significant
from .advice import Appraisal
from .plans import has_own_plan, with_decision, your_plan
from .scenario import Scenario
from .sentences import beyond_observed, holding, paragraph, price_kept
from .uncertainty import facts_price


def goal_choices(scenario: Scenario, linked: str = "") -> dict[str, str]:
    """What can be moved, with its label: the facts of a user's product, or a coefficient that a link names."""
    model = MODELS[scenario.model]
    facts = {x: fact for x, fact in fact_names(model).items() if scenario.is_own and x != linked}
    numeric = (facts.get(name, name) for name in scenario.in_use if not model.inputs[name].choices)
    return {name: goal_field(model, name).label for name in (*["price"] * model.advises_on_price, *numeric)}


def seek(advice: Appraisal, name: str, target: float, low: float, high: float, *, keep_price: bool) -> Answer:
    """Where the plan that the answer is about meets the target."""
    scenario, model = advice.scenario, MODELS[advice.scenario.model]
    given = without_price(model, scenario.given) if name in model.holdable else scenario.given
    now = _value_now(scenario, advice.plan, name)
    if advice.yours:
        kept = (
            advice.yours.value("price") if model.price_decision and keep_price and name != "price" else None
        )
        plans_at = partial(_your_plans, advice, name, kept)
        goal = replace(goal_among(plans_at, model, name, target, low, high, now), held_price=kept)
    else:
        facts: dict[str, Any] = {"todays_price": facts_price(scenario), "answers": scenario.answers}
        goal = goal_seek(model, name, target, low, high, inputs=given, keep_price=keep_price, **facts)
    return goal_answer(scenario, goal_field(model, name), replace(goal, now=now), given)


def _your_plans(advice: Appraisal, name: str, kept_price: float | None, values: Array) -> Result:
    """The user's own plan as it would be with each of these values typed."""
    scenario, model = advice.scenario, MODELS[advice.scenario.model]
    if name == "price":
        return your_plan(with_decision(scenario, name, values), advice.today)
    if setter := model.price_decision:
        kept = ("price", kept_price) if kept_price else (setter, advice.plan.decisions[setter])
        scenario = with_decision(scenario, *kept)
    inputs = model.completed(scenario.inputs, [name])
    moved = with_facts(model, inputs, {name: values}, facts_price(scenario), scenario.answers)
    return your_plan(scenario.trying(moved), advice.today)


def _value_now(scenario: Scenario, plan: Result, name: str) -> float:
    model = MODELS[scenario.model]
    if name in converted_facts(model):
        return uncertain_value(model, name, plan.inputs, facts_price(scenario))
    return plan.value(name)


def usual_ends(scenario: Scenario, best: Result, name: str) -> list[float]:
    """Wider than the slider, since breaking even is often far from today."""
    model = MODELS[scenario.model]
    field, now = goal_field(model, name), _value_now(scenario, best, name)
    if name in converted_facts(model):
        return [significant(x) for x in sorted((now / 20, 3 * now or 1))]
    low, high = usual = goal_range(model, name, model.completed(scenario.given, [name]))
    if now > 0:
        low, high = min(low, now / 3), max(high, 2 * now)
    wide = [round(x) if field.whole else significant(x) for x in (low, high)]
    return [x if field.valid.holds(x) else end for x, end in zip(wide, usual, strict=True)]


def _distinct(goal: Goal) -> list[Crossing]:
    """Whole cases make the profit a sawtooth, so of the crossings within 1% of one another, one stands for all.

    It is the one beyond which the target stays met.
    """
    groups: list[list[Crossing]] = []
    for each in goal.crossings:
        if not (groups and abs(each.value - groups[-1][0].value) <= 0.01 * abs(each.value)):
            groups.append([])
        groups[-1].append(each)
    return [group[-1] if group[0].rising and group[-1].rising else group[0] for group in groups]


def _to_type(field: Bounded, crossing: Crossing) -> float:
    """Money for a unit is rounded to the cent that still reaches the target."""
    if field.unit != MONEY_PER_UNIT or crossing.value < 0.1:
        return crossing.value
    cents, x = Cents(), np.array(significant(crossing.value, 7))
    return float(cents.price(cents.first_from(x) if crossing.rising else cents.last_up_to(x)))


def goal_answer(scenario: Scenario, field: Bounded, goal: Goal, given: Inputs) -> Answer:
    """Where `goal` meets its target, in words. `given` is what it was sought with."""
    wording = scenario.wording

    def value(x: float) -> str:
        return wording.bare(x, field.unit, 3 if field.unit.style == "money" else 4)

    name, unit = f"“{field.label}”", wording.fill(field.unit.words)
    what, target = goal.measure.label.lower(), wording.amount(goal.target, goal.measure.unit)
    aim = f"make {wording.earning(goal.target)}" if goal.target else "break even"
    if goal.measure != PROFIT:
        aim, what = f"make a {what} of {target}", f"the {what}"
    span = f"from {value(goal.values[0])} to {value(goal.values[-1])}"
    if goal.crossings:
        first = goal.crossings[0]
        places = dict.fromkeys(value(_to_type(field, crossing)) for crossing in _distinct(goal))
        headline = f"You {aim} with {name} at {joined(places)} {unit}".strip() + "."
        detail = ""
        if len(places) == 1 and len(goal.crossings) % 2:
            detail = f"With a higher value, {what} is {'above' if first.rising else 'below'} the target."
        elif len(places) == 2 and first.rising != goal.crossings[-1].rising:
            detail = f"Between the two, {what} is {'above' if first.rising else 'below'} the target."
        for step in (crossing for crossing in _distinct(goal) if crossing.jumps):
            detail += f" At {value(step.value)} it steps over the target, to {wording.money(step.profit)}."
    elif goal.nearest_profit == goal.target:
        headline, detail = f"You {aim} with any {name} {span}.", ""
    else:
        side = "above" if goal.nearest_profit > goal.target else "below"
        headline = f"With {name} {span}, {what} never meets {target}."
        detail = f"It comes nearest at {value(goal.nearest)}, {wording.money(abs(goal.nearest_profit - goal.target))} {side} it."
        if goal.nearest in goal.values[[0, -1]] and goal.nearest not in (field.valid.low, field.valid.high):
            detail += " That is the end of the range, so try a wider one."
    priced = MODELS[scenario.model].price_names if goal.held_price else set()
    held = holding(scenario, sorted(set(given) - priced)), price_kept(scenario, goal.held_price)
    solved = "The plan is solved again at each value."
    if has_own_plan(scenario):
        solved = "This is for your own plan. Its order is solved again at each value, unless you typed it."
    prices = [crossing.value for crossing in _distinct(goal) if goal.name == "price"]
    guesses = (note for x in prices for note in beyond_observed(wording, Evidence.of(scenario.estimate), x))
    return Answer(headline, paragraph(detail, solved, *held), tuple(guesses), picture=goal_picture(goal))
