"""What a class is asked: one product, its inputs in words, and the decisions that are theirs to choose."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple
from urllib.parse import parse_qsl

import numpy as np

from ..analysis.surfaces import decision_bounds
from ..analysis.teaching import Attempt, Judge
from ..catalog import MODELS
from ..core.declarations import PROFIT, Decision, Inputs, Quantity
from ..core.errors import InputError, quoted
from ..core.problem import values_of
from ..core.ranges import NO_LIMIT
from ..core.result import Result
from ..core.wording import number, on_screen, percent
from ..product import Scenario
from ..sharing.links import address, read_link

_POINTS_OF_SOLVED = 90


def handed_out(scenario: Scenario) -> Scenario:
    """A scenario without the user's own plan and history, which could give the answer away."""
    return Scenario(
        model=scenario.model,
        name=scenario.name,
        inputs=scenario.inputs,
        held=scenario.holds,
        currency=scenario.currency,
        time_unit=scenario.time_unit,
        origin=scenario.origin,
    )


def task_of(scenario: Scenario) -> "Task":
    """Raises `InputError` if the scenario has no best plan.

    >>> tea = Scenario(model="markup", name="Tea", inputs={}, held={"price": 300})
    >>> [each.name for each in task_of(tea).choices]
    ['order_quantity']
    """
    return read_task(address(handed_out(scenario)))


@lru_cache(maxsize=256)
def read_task(link: str) -> "Task":
    """A task is stored as its link, which every later release reads."""
    model, _, query = link.partition("?")
    if model not in MODELS:
        raise InputError(f"This needs the model {quoted(model)}, which this Shelflab does not have.")
    read = read_link(MODELS[model], dict(parse_qsl(query, keep_blank_values=True)))
    if read.problems:
        raise InputError(" ".join(read.problems))
    return Task(read.scenario, link)


def is_solved(found: Attempt) -> bool:
    """Where the top is very flat, even a rough guess earns very nearly the best profit."""
    return found.solved and found.points >= _POINTS_OF_SOLVED


class Task:
    """`choices` are the decisions that are neither held nor left without room by a limit."""

    def __init__(self, scenario: Scenario, link: str) -> None:
        self.scenario, self.link = scenario, link
        self.model, self.wording = MODELS[scenario.model], scenario.wording
        self._judge = Judge(self.model, scenario.given)
        self.best = self._judge.best
        bounds = decision_bounds(self.model, self.best)
        ruled_out = {x.measure for x in self.model.limits if x.off == scenario.inputs[x.name]}
        self._forced = {
            name: self.best.decisions[name]
            for name in self._judge.open
            if name in ruled_out and bounds[name][0] >= bounds[name][1]
        }
        self.choices = [self.model.decisions[name] for name in self._judge.open if name not in self._forced]

    def holding(self, decisions: Inputs) -> "Task":
        return task_of(replace(self.scenario, held={**self.scenario.held, **decisions}))

    def allow(self, plan: Inputs) -> Result:
        with self._for_a_student():
            return self._judge.allow({**self._forced, **plan})

    def attempt(self, plan: Inputs) -> Attempt:
        with self._for_a_student():
            return self._judge.attempt({**self._forced, **plan})

    def evaluate(self, plans: Inputs) -> Result:
        """What plans earn that were allowed earlier. Each choice may be an array."""
        return self.model.evaluate(**self.scenario.given, **self._forced, **plans)

    @cached_property
    def best_plan(self) -> dict[str, float]:
        return {each.name: self.best.decisions[each.name] for each in self.choices}

    @cached_property
    def digest(self) -> str:
        """A short name that only this task has."""
        return hashlib.sha256(self.link.encode()).hexdigest()[:12]

    def figures_row(self, quantities: Iterable[Quantity], values: Inputs) -> dict[str, float]:
        """Each value under its heading, for a spreadsheet."""
        return {self.wording.titled(each): on_screen(each, values[each.name]) for each in quantities}

    def plan_words(self, plan: Inputs) -> str:
        return "; ".join(f"{each.label}: {self.amount(plan[each.name], each)}" for each in self.choices)

    def amount(self, value: float, decision: Decision) -> str:
        return self.wording.amount(value, decision.unit, 4)

    def profit_words(self, profit: float) -> str:
        return self.wording.bare(profit, PROFIT.unit, 4)

    @contextmanager
    def _for_a_student(self) -> Iterator[None]:
        """Advice to raise a limit is for someone who may."""
        try:
            yield
        except InputError as error:
            text = str(error).replace("Raise the limit, or change", "Change")
            raise InputError(self.model.in_words(text), error.names) from None


_ENOUGH = 5
_CHANCES = 400
# That a leftover is worth nothing is half of the decision.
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
        without, *means = model.random.units(values_of(plans, shape), chances)[0].reshape(shape).mean(axis=1)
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
