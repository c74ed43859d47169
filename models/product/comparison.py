"""Scenarios side by side: those of one model against a baseline, and one product's in several models."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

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


@dataclass(frozen=True)
class Solved:
    """A scenario with its advice. `plan` is the user's own plan if they have one, and else the one advised."""

    scenario: Scenario
    advice: Appraisal

    @property
    def plan(self) -> Result:
        return self.advice.plan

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

    @cached_property
    def _headline(self) -> tuple[str, tuple[Note, ...]]:
        return headline(self.advice)

    @property
    def sentence(self) -> str:
        return self._headline[0]

    @property
    def notes(self) -> tuple[Note, ...]:
        return self._headline[1]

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
        groups: dict[str, list[Solved]] = {}
        for each in self.solved:
            groups.setdefault(each.unit, []).append(each)
        return groups


def solve_scenario(scenario: Scenario) -> Solved | Unsolved:
    try:
        return Solved(scenario, advise(scenario))
    except InputError as error:
        return Unsolved(scenario, MODELS[scenario.model].in_words(str(error)))


def side_by_side(model: Model, outcomes: Iterable[Solved | Unsolved]) -> Comparison:
    """The first that has a plan is the baseline. Any that share a name are told apart by a number."""
    named: dict[str, Solved | Unsolved] = {}
    for each in outcomes:
        name = free_name(each.scenario.name, named)
        named[name] = replace(each, scenario=replace(each.scenario, name=name))
    return Comparison(
        model,
        tuple(each for each in named.values() if isinstance(each, Solved)),
        tuple(each for each in named.values() if isinstance(each, Unsolved)),
    )


def compare_by_model(scenarios: Iterable[Scenario]) -> list[Comparison]:
    """A comparison for each model, in the order that they first appear."""
    groups: dict[str, list[Scenario]] = {}
    for scenario in scenarios:
        groups.setdefault(scenario.model, []).append(scenario)
    return [side_by_side(MODELS[name], map(solve_scenario, group)) for name, group in groups.items()]


@dataclass(frozen=True)
class Across:
    """`rates` has each plan's profit in one time unit, or None where its span is not known."""

    product: str
    solved: tuple[Solved, ...]
    rates: tuple[float | None, ...]


def across_models(solved: Iterable[Solved]) -> list[Across]:
    """Each product that has plans in several models. Namesakes with another price, cost or unit stay apart."""
    groups: dict[tuple[object, ...], list[Solved]] = {}
    for each in solved:
        scenario, model = each.scenario, MODELS[each.scenario.model]
        if scenario.product:
            facts = scenario.todays_price, scenario.todays_inputs.get(model.mapping.cost_input)
            groups.setdefault((scenario.product, scenario.currency, scenario.time_unit, *facts), []).append(
                each
            )
    return [
        Across(group[0].scenario.product, tuple(group), tuple(map(_rate, group)))
        for group in groups.values()
        if len({each.scenario.model for each in group}) > 1
    ]


def _rate(solved: Solved) -> float | None:
    plan, duration = solved.plan, MODELS[solved.scenario.model].mapping.duration
    if plan.basis == "time":
        return plan.profit
    return plan.profit / plan.value(duration) if duration and plan.value(duration) > 0 else None
