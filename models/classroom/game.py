"""The ordering game: everyone chooses, then one demand is drawn for all.

After M. E. Schweitzer and G. P. Cachon (2000), "Decision Bias in the Newsvendor Problem with a Known Demand
Distribution: Experimental Evidence".
"""

import random
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache

import numpy as np

from ..core.declarations import Array, Inputs
from ..core.errors import InputError
from ..core.problem import values_of
from ..core.units import MONEY_PER_UNIT, UNITS
from ..core.wording import number, significant
from ..supplier_terms.declaration import ORDER
from .store import Activity, Entry
from .task import Fact, Facts, Task, facts_of, split_facts

MOST_ROUNDS = 100
_EVERY_CHANCE = (np.arange(4000) + 0.5) / 4000
_RAREST = 1e-6
_WILD = 5
_WHOLE_FROM = 10
_UNITS = {"demand": "Demand", "sold": "Sold", "left": "Left", "missed": "Missed"}


def game_task(task: Task) -> Task:
    """The task with only the order left to choose, if there is an order, so that demand is the same for all.

    Levers are off, and any other decision is at its best, to two digits.
    """
    if not task.model.random.profit:
        raise InputError(f"“{task.model.title}” leaves nothing to chance, so it has no game.")
    if ORDER not in task.best_plan:
        return task
    for lever in task.model.mapping.levers:
        if off := {x: to for x, to in lever.without(task.scenario.inputs).items() if x in task.best_plan}:
            task = task.holding(off)
    others = {name: x for name, x in task.best_plan.items() if name != ORDER}
    if not any(task.scenario.inputs.get(task.model.decisions[name].step or "") for name in others):
        with suppress(InputError):
            return task.holding({name: significant(x, 2) for name, x in others.items()})
    return task.holding(others)


@lru_cache(maxsize=256)
def game_of(task: Task) -> "Game":
    return Game(task)


@lru_cache(maxsize=4096)
def _expected(task: Task, plan: tuple[tuple[str, float], ...]) -> float:
    """A class sends the same few orders again and again, and all at once."""
    return task.allow(dict(plan)).profit


class Game:
    """The rules for a task from `game_task`. With `orders`, the one choice is how many to order."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.orders = list(task.best_plan) == [ORDER] and task.model.random.units is not None
        self.noun = "order" if self.orders else "plan"

    def _demand(self, chances: Array) -> Array:
        assert self.task.model.random.units
        with np.errstate(all="ignore"):
            return self.task.model.random.units(values_of(self.task.best, chances.shape), chances)[0]

    @cached_property
    def _demands(self) -> Array:
        return np.maximum(self._demand(_EVERY_CHANCE), 0)

    @cached_property
    def mean_demand(self) -> float:
        return float(self._demands.mean())

    def allow(self, plan: Inputs) -> dict[str, float]:
        """An entry's figures before demand is drawn. A slip of the thumb would swamp the class's mean."""
        expected = _expected(self.task, tuple(plan.items()))
        if self.orders and plan[ORDER] > _WILD * max(self._demands[-1], self.task.best_plan[ORDER], 1):
            raise InputError(
                f"{number(plan[ORDER])} is many times more than could ever sell. Check the figure."
            )
        return {"expected": expected}

    def draw(self, source: random.Random | None = None) -> float:
        """The quantile at which demand falls. It is moved to a whole demand, so that sums can be checked."""
        chance = (source or random.SystemRandom()).uniform(_RAREST, 1 - _RAREST)
        if not self.orders:
            return chance
        drawn = float(self._demand(np.array([chance]))[0])
        wanted = max(round(drawn) if np.ptp(self._demands[[400, -400]]) >= _WHOLE_FROM else drawn, 0)
        if wanted == drawn:
            return chance
        low, high = 1e-12, 1 - 1e-12
        for _ in range(10):
            chances = np.linspace(low, high, 33)
            at = int(np.clip(np.searchsorted(self._demand(chances), wanted), 1, 32))
            low, high = chances[at - 1], chances[at]
        return float(high)

    def play(self, plans: Sequence[Inputs], chances: float | Sequence[float]) -> list[dict[str, float]]:
        """The figures of each plan, when demand falls at the one chance or at each plan's own."""
        model, shape = self.task.model, (len(plans),)
        scored = self.task.evaluate({x: np.array([plan[x] for plan in plans]) for x in self.task.best_plan})
        values, shares = values_of(scored, shape), np.broadcast_to(chances, shape)
        assert model.random.profit
        with np.errstate(all="ignore"):
            figures = {"expected": scored.profit, "profit": model.random.profit(values, shares)}
            if model.random.units:
                demand, stock = model.random.units(values, shares)
                sold = np.minimum(demand, stock)
                figures |= {"demand": demand, "sold": sold, "left": stock - sold, "missed": demand - sold}
        return [
            {name: round(float(x[at]), 7) + 0.0 for name, x in figures.items()} for at in range(len(plans))
        ]

    def alone(self, plans: Sequence[Inputs], chances: Sequence[float]) -> Activity:
        """One player's rounds, in the form of a room's."""
        played = zip(plans, self.play(plans, chances) if plans else (), strict=True)
        entries = tuple(Entry(0, at + 1, plan, figures) for at, (plan, figures) in enumerate(played))
        return Activity(0, "game", self.task.link, chances=tuple(chances), entries=entries)

    @cached_property
    def facts(self) -> Facts:
        """With an order to choose, these are the demand and a unit's cost, price and salvage value."""
        task, inputs = self.task, self.task.model.inputs
        if not task.model.random.units:
            return facts_of(task)
        low, high = self._demands[[400, -400]]
        if not self.orders:
            shares = " to ".join(f"{x / (self.mean_demand or 1):.0%}" for x in (low, high))
            luck = Fact("", "Luck", f"demand is {shares} of its average, 8 times in 10")
            return split_facts(task, [fact.name for fact in facts_of(task).main], luck)
        money = [name for name, each in inputs.items() if each.unit == MONEY_PER_UNIT and not each.fallback]
        return split_facts(task, money, Fact("", "Demand", self._demand_words(low, high)))

    def _demand_words(self, low: float, high: float) -> str:
        mean, demands = f"{number(self.mean_demand, 2)} on average", self._demands
        steps = np.diff(demands)
        if steps.min() > 0 and np.allclose(steps, steps[0]):
            ends = (number(round(x, 6), 2) for x in (demands[0] - steps[0] / 2, demands[-1] + steps[0] / 2))
            return f"{mean}. Anything from {' to '.join(ends)} is equally likely"
        return f"{mean}, and from {number(low, 2)} to {number(high, 2)} in 8 rounds of 10"

    def draw_words(self, chances: Sequence[float]) -> list[str]:
        """How demand fell in each round, in words that are true for every player."""
        if self.orders:
            return [self.task.wording.amount(x, UNITS) for x in self._demand(np.array(chances)).round(7)]
        if self.task.model.random.units:
            return [
                f"{x / (self.mean_demand or 1):.0%} of its average" for x in self._demand(np.array(chances))
            ]
        return [f"higher than in {x:.0%} of rounds" for x in chances]

    def _count(self, units: float) -> str:
        """An order of 90.5 leaves half a unit, and the sums must come out."""
        return self.task.wording.bare(units, UNITS, 4 if self.orders else 3)

    def outcome_words(self, entry: Entry) -> str:
        """Such as "Round 2: demand was 96 units. You sold 80, had 0 left and missed 16. You made $240."."""
        figures, wording = entry.figures, self.task.wording
        made = f"You {'lost' if figures['profit'] < 0 else 'made'} {self.task.profit_words(abs(figures['profit']))}."
        if "demand" not in figures:
            return f"Round {entry.number}: {made}"
        sold, left, missed = (self._count(figures[x]) for x in ("sold", "left", "missed"))
        demand = wording.amount(figures["demand"], UNITS)
        return f"Round {entry.number}: demand was {demand}. You sold {sold}, had {left} left and missed {missed}. {made}"

    def history(self, entries: Sequence[Entry]) -> list[Mapping[str, str]]:
        """One player's finished rounds as rows of text, the latest first."""
        task, wording = self.task, self.task.wording
        return [
            {
                "Round": str(entry.number),
                **{
                    "Order" if self.orders else x.label: wording.bare(entry.answer[x.name], x.unit, 4)
                    for x in task.choices
                },
                **{label: self._count(x) for label, x in self.units(entry).items()},
                "Profit": task.profit_words(entry.figures["profit"]),
            }
            for entry in reversed(entries)
        ]

    @staticmethod
    def units(entry: Entry) -> dict[str, float]:
        """Where a round's units went, by label."""
        return {label: entry.figures[name] for name, label in _UNITS.items() if name in entry.figures}
