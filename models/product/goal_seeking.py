"""Seeking a target for one product: where to look, and the answer in words."""

import numpy as np

from ..analysis.goals import Goal, goal_field, goal_range
from ..analysis.sensitivities import converted_facts, uncertain_value
from ..catalog import MODELS
from ..core.declarations import PROFIT, Bounded, Inputs
from ..core.errors import joined
from ..core.result import Result
from ..core.wording import significant
from .plans import has_own_plan
from .scenario import Scenario
from .sentences import Answer, holding, paragraph, price_kept
from .uncertainty import facts_price


def value_now(scenario: Scenario, best: Result, name: str) -> float:
    model = MODELS[scenario.model]
    if name in converted_facts(model):
        return uncertain_value(model, name, best.inputs, facts_price(scenario))
    return best.value(name)


def usual_ends(scenario: Scenario, best: Result, name: str) -> list[float]:
    """Wider than the slider, since breaking even is often far from today."""
    model = MODELS[scenario.model]
    field, now = goal_field(model, name), value_now(scenario, best, name)
    if name in converted_facts(model):
        return [significant(x) for x in sorted((now / 20, 3 * now or 1))]
    low, high = usual = goal_range(model, name, model.completed(scenario.given, [name]))
    if now > 0:
        low, high = min(low, now / 3), max(high, 2 * now)
    wide = [round(x) if field.whole else significant(x) for x in (low, high)]
    return [x if field.valid.holds(x) else end for x, end in zip(wide, usual, strict=True)]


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
        places = joined(value(crossing.value) for crossing in goal.crossings)
        headline = f"You {aim} with {name} at {places} {unit}".strip() + "."
        detail = ""
        if len(goal.crossings) == 1:
            detail = f"{what.capitalize()} {'rises' if first.rising else 'falls'} as it goes up from there."
        elif len(goal.crossings) == 2 and first.rising != goal.crossings[1].rising:
            detail = f"Between the two, {what} is {'above' if first.rising else 'below'} the target."
        for step in (crossing for crossing in goal.crossings if crossing.jumps):
            detail += f" At {value(step.value)} it steps over the target, to {wording.money(step.profit)}."
    elif goal.nearest_profit == goal.target:
        headline, detail = f"You {aim} with any {name} {span}.", ""
    else:
        side = "above" if goal.nearest_profit > goal.target else "below"
        headline = f"With {name} {span}, {what} never meets {target}."
        detail = f"It comes nearest at {value(goal.nearest)}, {wording.money(abs(goal.nearest_profit - goal.target))} {side} it."
        if goal.nearest in goal.values[[0, -1]] and goal.nearest not in (field.valid.low, field.valid.high):
            detail += " That is the end of the range, so try a wider one."
    gaps = "Where the curve stops, no plan exists." if np.isnan(goal.profit).any() else ""
    priced = {"price", MODELS[scenario.model].price_decision} if goal.held_price else set()
    held = holding(scenario, sorted(set(given) - priced)), price_kept(scenario, goal.held_price)
    solved = "The plan is solved again at each value."
    if has_own_plan(scenario):
        solved = "This is for your own plan. Its order is solved again at each value, unless you typed it."
    return Answer(headline, paragraph(detail, solved, *held, gaps))
