"""A task's inputs in words: the few that matter, and the rest."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..analysis.plans import flat_values
from ..analysis.surfaces import decision_bounds
from ..catalog import MODELS
from ..core.declarations import NO_LIMIT, Decision
from ..core.wording import number, percent
from ..product import Scenario
from .task import Task

_ENOUGH = 5
_CHANCES = 400
# That a leftover fetches nothing is half of the decision.
_TELLING_AT_ZERO = {"salvage_value"}


class Fact(NamedTuple):
    name: str
    label: str
    value: str
    meaning: str = ""


class Facts(NamedTuple):
    main: tuple[Fact, ...]
    rest: tuple[Fact, ...]


def every_fact(scenario: Scenario) -> dict[str, Fact]:
    """The inputs that are in use and the decisions that are held, by name."""
    model, wording, given = MODELS[scenario.model], scenario.wording, scenario.given
    idle, limits = model.idle(given), {limit.name for limit in model.limits}
    facts = {}
    for name, value in given.items():
        each, declared = model.fields[name], model.inputs.get(name)
        unused = value is None or name in idle or (declared and not declared.used(given))
        if not unused and not (name in limits and value >= NO_LIMIT):
            text = declared.choices.get(value) if declared else None
            text = text or wording.amount(value, each.unit, 5)
            facts[name] = Fact(name, each.label, text, wording.fill(each.help))
    return facts


@lru_cache(maxsize=256)
def facts_of(task: Task) -> Facts:
    """First the model's main inputs, what it costs to promote, the supplier's terms and whatever is held."""
    model, facts = task.model, every_fact(task.scenario)
    promotion = model.promotion
    promoting = (
        [promotion.rate] if promotion and promotion.rate and promotion.decision in task.best_plan else []
    )
    names = [*(model.presentation.main_inputs or list(model.inputs)[:_ENOUGH]), *promoting]
    wanted = [name for name in names if name in facts and not _beside_the_point(task, name)]
    if "price_elasticity" in wanted:
        wanted.insert(wanted.index("price_elasticity"), "reference_price")
    main, rest = split_facts(task, wanted)
    return Facts((*main, *_lift(task)), rest)


def _lift(task: Task) -> list[Fact]:
    """What promoting does to an uncertain demand, at half of its limit and at the limit."""
    model = task.model
    if not (model.random.units and model.promotion and model.promotion.decision in task.best_plan):
        return []
    decision = model.decisions[model.promotion.decision]
    low, high = decision_bounds(model, task.best)[decision.name]
    if not low < high < NO_LIMIT:
        return []
    levels = np.linspace(low, high, 3)
    shape = (len(levels), _CHANCES)
    plans = model.evaluate(**{**task.best.inputs, **task.best.decisions, decision.name: levels[:, None]})
    chances = np.broadcast_to((np.arange(_CHANCES) + 0.5) / _CHANCES, shape).ravel()
    with np.errstate(all="ignore"):
        without, *means = (
            model.random.units(flat_values(plans, shape), chances)[0].reshape(shape).mean(axis=1)
        )
    if not without > 0:
        return []
    half, most = (percent(round(float(mean / without - 1), 4), signed=True) for mean in means)
    words = f"{half} at {number(levels[1])}, and {most} at {number(levels[2])}"
    return [Fact("", f"Demand with {decision.label.lower()}", words)]


def split_facts(task: Task, wanted: list[str], *first: Fact) -> Facts:
    """A supplier's term or a held decision always matters, and an input of 0 seldom does."""
    facts, given, terms = every_fact(task.scenario), task.scenario.given, task.model.terms
    names = [*wanted, *(terms.switches if terms else ()), *task.scenario.held]
    telling = [x for x in dict.fromkeys(names) if x in facts and (given[x] or x in _TELLING_AT_ZERO)]
    main = [facts.pop(name) for name in telling]
    return Facts((*first, *main), tuple(facts.values()))


def _beside_the_point(task: Task, name: str) -> bool:
    """How demand answers the price does not matter while the price stays where demand was measured."""
    model = task.model
    if not (model.pricing and model.advises_on_price and name in model.pricing.inputs):
        return False
    given = {**task.best.inputs, **task.best.decisions}
    profits = model.evaluate(**given | {name: given[name] * np.array([1, 1.01])}).profit
    return bool(np.ptp(profits) <= 1e-12 * abs(profits[0]))


def hint(task: Task, decision: Decision) -> str:
    """What a decision means, and the step and limits that the inputs put on it."""
    wording, inputs = task.wording, task.scenario.inputs
    rules = [("In steps of", decision.step), ("At least", decision.floor)]
    rules += [("At most", limit.name) for limit in task.model.limits if limit.measure == decision.name]
    said = [
        f"{words} {wording.amount(inputs[name], decision.unit, 5)}."
        for words, name in rules
        if name and 0 < (inputs[name] or 0) < NO_LIMIT
    ]
    return " ".join([wording.fill(decision.help), *said]).strip()
