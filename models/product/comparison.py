"""Scenarios side by side: those of one model against a baseline, and one product's in several models."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

from ..analysis.plans import gain_over
from ..catalog import MODELS
from ..core.declarations import PROFIT
from ..core.errors import InputError
from ..core.model import Model
from ..core.result import Note, Result
from ..core.wording import Wording
from .advice import Appraisal, advise
from .names import free_name
from .scenario import Scenario
from .sentences import headline

T = TypeVar("T")


@dataclass(frozen=True)
class Solved:
    """A scenario with its advice, and the answer in words. `plan` is the one that the answer is about."""

    scenario: Scenario
    advice: Appraisal
    plan: Result
    sentence: str
    notes: tuple[Note, ...]

    @property
    def name(self) -> str:
        return self.scenario.name

    @property
    def wording(self) -> Wording:
        return self.scenario.wording

    @property
    def unit(self) -> str:
        """What the profit is counted in, such as "$ a week". Only profits in one unit can be ranked."""
        return self.wording.unit(PROFIT.unit)

    @property
    def rate(self) -> float | None:
        """The profit in one time unit, if the span that it covers is known."""
        plan, duration = self.plan, MODELS[self.scenario.model].mapping.duration
        span = 1 if plan.basis == "time" else plan.value(duration) if duration else 0
        return plan.profit / span if span > 0 else None

    def lead_over(self, other: "Solved") -> float | None:
        """How much more its plan earns, or None if the units differ."""
        return gain_over(self.plan, other.plan) if self.unit == other.unit else None


@dataclass(frozen=True)
class Unsolved:
    """A scenario whose inputs have no best plan, and why."""

    scenario: Scenario
    problem: str


@dataclass(frozen=True)
class Comparison:
    """The first of `solved` is the baseline."""

    model: Model
    solved: tuple[Solved, ...]
    unsolved: tuple[Unsolved, ...] = ()

    @property
    def baseline(self) -> Solved:
        return self.solved[0]

    @cached_property
    def by_unit(self) -> dict[str, list[Solved]]:
        return _grouped(self.solved, lambda each: each.unit)


def solve_scenario(scenario: Scenario) -> Solved | Unsolved:
    try:
        advice = advise(scenario)
        return Solved(scenario, advice, advice.plan, *headline(advice))
    except InputError as error:
        return Unsolved(scenario, MODELS[scenario.model].in_words(str(error)))


def side_by_side(model: Model, outcomes: Iterable[Solved | Unsolved]) -> Comparison:
    """The first that has a plan is the baseline. Any that share a name are told apart by a number."""
    named: dict[str, Solved | Unsolved] = {}
    for each in outcomes:
        name = free_name(each.scenario.name, named)
        named[name] = replace(each, scenario=replace(each.scenario, name=name))
    solved = tuple(each for each in named.values() if isinstance(each, Solved))
    return Comparison(model, solved, tuple(each for each in named.values() if isinstance(each, Unsolved)))


def compare_by_model(scenarios: Iterable[Scenario]) -> list[Comparison]:
    """A comparison for each model, in the order that they first appear."""
    groups = _grouped(scenarios, lambda each: each.model)
    return [side_by_side(MODELS[name], map(solve_scenario, group)) for name, group in groups.items()]


def across_models(solved: Iterable[Solved]) -> list[list[Solved]]:
    """The plans of each product that has some in several models. Namesakes with another price, cost or unit stay apart."""

    def product(scenario: Scenario) -> tuple[object, ...]:
        cost = scenario.todays_inputs.get(MODELS[scenario.model].mapping.cost_input)
        return scenario.product, scenario.currency, scenario.time_unit, scenario.todays_price, cost

    groups = _grouped((each for each in solved if each.scenario.product), lambda each: product(each.scenario))
    return [group for group in groups.values() if len({each.scenario.model for each in group}) > 1]


def _grouped(items: Iterable[T], key: Callable[[T], Any]) -> dict[Any, list[T]]:
    groups: dict[Any, list[T]] = {}
    for each in items:
        groups.setdefault(key(each), []).append(each)
    return groups
