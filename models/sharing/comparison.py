"""Scenarios of one model, solved and set beside a baseline."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from ..analysis.plans import PlanComparison
from ..catalog import MODELS
from ..core.declarations import PROFIT
from ..core.errors import InputError
from ..core.model import Model
from ..core.result import Result
from ..core.wording import Wording
from .names import free_name
from .scenario import Scenario
from .today import against_today

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Solved:
    """A scenario with its best plan, and the user's own beside it if it has one."""

    scenario: Scenario
    best: Result
    own: PlanComparison | None = None
    own_problem: str = ""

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
    def notes(self) -> list[str]:
        """What to know about the best plan and the user's own."""
        notes = [note.text for note in self.best.notes]
        if self.own_problem:
            notes.append(self.own_problem)
        if self.own and self.own.gain < 0:
            notes.append(
                "Your own plan earns more, at a price or with decisions that this scenario rules out."
            )
        return notes

    def gain_over(self, other: "Solved") -> float | None:
        """None if the units differ. A difference that is only rounding is 0."""
        if self.unit != other.unit:
            return None
        gain = self.best.profit - other.best.profit
        return gain if abs(gain) > _ROUNDING * abs(other.best.profit) else 0.0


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
    model = MODELS[scenario.model]
    try:
        best = scenario.solve()
    except InputError as error:
        return Unsolved(scenario, model.in_words(str(error)))
    if not scenario.current:
        return Solved(scenario, best)
    try:
        own = against_today(scenario, best)
    except InputError as error:
        return Solved(scenario, best, own_problem=model.in_words(str(error)))
    return Solved(scenario, own.best, own)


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
