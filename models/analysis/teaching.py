"""A model's lesson, worked out by solving, and the score of a student's plan."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..core.declarations import Inputs
from ..core.errors import InputError, listed
from ..core.model import Model
from ..core.presentation import Direction, Line, Mark, Picture, Step
from ..core.printing import Analysed, Printable
from ..core.result import Result
from ..core.units import TIME, Unit
from ..core.wording import Wording, percent
from .plans import gain_over, stake
from .sensitivities import difference
from .surfaces import decision_bounds
from .sweeps import solve_one


@dataclass(frozen=True, repr=False)
class Finding(Printable, Analysed):
    """The best plans `before` and `after` a step's input moves, with its words filled in.

    `step` is the lesson's, `question` is what it asks, and `why` explains the answer.

    >>> finding = analysis.lesson(MODELS["promotion"])[0]
    >>> finding.step.watched, finding.direction()
    ('order_quantity', 'down')
    """

    step: Step
    before: Result
    after: Result
    question: str
    why: str

    def direction(self, name: str | None = None) -> Direction:
        """Which way the figure `name` went. By default it is the one that the question asks about.

        >>> analysis.lesson(MODELS["promotion"])[0].direction("profit")
        'down'
        """
        name = name or self.step.watched
        moved = difference(self.before.value(name), self.after.value(name))
        return "up" if moved > 0 else "down" if moved < 0 else "same"

    def _printed(self) -> Mapping[str, Any]:
        return self._named("question", "before", "after", "why")


def lesson(model: Model) -> tuple[Finding, ...]:
    """What each step of the model's lesson finds: the best plan before and after one input moves.

    Args:
        model: One of `MODELS`, or a model of your own.

    >>> [finding.direction("profit") for finding in analysis.lesson(MODELS["promotion"])]
    ['down', 'down', 'up', 'up', 'down']
    """
    return tuple(work_out(model, step) for step in model.presentation.lesson)


def work_out(model: Model, step: Step) -> Finding:
    example = model.examples[0]
    start = {**model.defaults, **example.inputs, **step.start}
    moved = float(f"{start[step.moves] * step.times + step.plus:.12g}")
    before, after = model.solve(**start), model.solve(**{**start, step.moves: moved})
    wording = Wording(example.currency, example.time_unit, before.basis)
    known = {
        name: each for name, each in model.quantities.items() if isinstance(before.value(name), int | float)
    }
    figures = {
        moment: {name: _in_words(result.value(name), each.unit, wording) for name, each in known.items()}
        for moment, result in (("before", before), ("after", after))
    }
    figures["change"] = {
        name: percent(abs(after.value(name) / before.value(name) - 1)) for name in known if before.value(name)
    }
    return Finding(step, before, after, step.question.format(**figures), step.why.format(**figures))


def _in_words(value: float, unit: Unit, wording: Wording) -> str:
    return wording.duration(value) if unit == TIME else wording.bare(value, unit)


def finding_picture(model: Model, finding: Finding) -> Picture:
    """The watched figure all the way from before the move to after it."""
    moved, watched = model.inputs[finding.step.moves], model.quantities[finding.step.watched]
    values = np.linspace(finding.before.value(moved.name), finding.after.value(moved.name), 41)
    values = values.round() if moved.whole else values
    along = model.solve(**{**finding.before.inputs, moved.name: values}).value(watched.name)
    # A level line must look level, and not show the solver's rounding magnified.
    start = finding.before.value(watched.name)
    line = Line(watched.label, values, start + difference(start, along))
    marks = Mark("Before", line.x[0], line.y[0]), Mark("After", line.x[-1], line.y[-1])
    return Picture("The best plan, from before to after", moved, watched, (line,), marks=marks)


NEAR_ENOUGH = 0.001
"""The shortfall, as a share of the best profit or least loss, within which a plan counts as the best."""

ROUGH = 0.2
"""A plan that misses every decision by this share scores about 50 points."""


@dataclass(frozen=True, repr=False)
class Attempt(Printable, Analysed):
    """A student's plan, scored in `result`, beside the best.

    `shortfall` is the profit that the plan misses, which means the same whatever the best profit's sign.

    `share` is its profit over the best, or None unless both are above 0. `solved` says that it is as
    good as the best, or very nearly. Profit is flat near its top, so `points`, from 0 to 100, set the
    shortfall beside that of a rough guess instead: 50 for as much, 80 for a quarter, and 20 for four times.

    The shortfall is money, on the basis of the profit.

    >>> model = MODELS["promotion"]
    >>> perfect = analysis.attempt(model, model.solve().decisions)
    >>> perfect.solved, perfect.points
    (True, 100)
    """

    result: Result
    shortfall: float
    share: float | None
    solved: bool
    points: int = 0


def attempt(model: Model, plan: Inputs, *, inputs: Inputs | None = None) -> Attempt:
    """Score a student's plan by its regret: the best profit less its own.

    Args:
        model: One of `MODELS`, or a model of your own.
        plan: A value for each decision that is not held. It must keep to the limits.
        inputs: Inputs and held decisions by name, each in its own unit.

    >>> round(analysis.attempt(MODELS["promotion"], {"order_quantity": 5000, "promotion": 3}).share, 2)
    0.66
    """
    return Judge(model, inputs).attempt(plan)


class Judge:
    """Scores any number of plans for one product, which it solves once."""

    def __init__(self, model: Model, inputs: Inputs | None = None) -> None:
        self.model, self.given = model, model.completed(inputs)
        self.best = solve_one(model, self.given)
        setter = model.price_decision if "price" in self.given else None  # A held price holds it too.
        self.open = [name for name in model.decisions if name not in self.given and name != setter]

    def allow(self, plan: Inputs) -> Result:
        """What a plan earns. Raises `InputError` unless it is whole, within the limits and on the steps."""
        model, given = self.model, self.given
        model.check_names(plan)
        if fixed := [name for name in plan if name not in self.open]:
            raise InputError(f"`{fixed[0]}` is set already, so it is not yours to choose.", fixed)
        if missing := [name for name in self.open if plan.get(name) is None]:
            raise InputError(f"Give a value for {listed(missing)}.", missing)
        # Solving with every decision held refuses a plan beyond a limit, which could otherwise beat the best.
        solve_one(model, {**given, **plan})
        result = model.evaluate(**given, **plan)
        if between := next((note for note in result.notes if note.code == "off_step"), None):
            step, name = between.names
            size = Wording().bare(given[step], model.decisions[name].unit)
            raise InputError(f"`{name}` must be a multiple of {size}.", between.names)
        return result

    def attempt(self, plan: Inputs) -> Attempt:
        best, result = self.best, self.allow(plan)
        shortfall = max(gain_over(best, result), 0.0)
        share = 1 - shortfall / best.profit if min(best.profit, result.profit) > 0 else None
        points = round(100 / (1 + shortfall / self._rough_miss))
        return Attempt(result, shortfall, share, bool(shortfall <= NEAR_ENOUGH * stake(best)), points)

    @cached_property
    def _rough_miss(self) -> float:
        """What it costs to miss each open decision by `ROUGH`, on its kinder side, summed."""
        model, best, cost = self.model, self.best, 0.0
        bounds, plan = decision_bounds(model, best), {name: best.decisions[name] for name in self.open}
        for name, value in plan.items():
            low, high = bounds[name]
            miss = ROUGH * (value - low if value > low else (high - low) / 2)
            miss = max(round(miss), 1) if model.decisions[name].whole else miss
            missed = model.evaluate(**self.given, **{**plan, name: value + np.array([-miss, miss])})
            drops = np.where(missed.within_limits, gain_over(best, missed), 0)
            cost += min(drops[drops > 0], default=0)
        return float(cost or NEAR_ENOUGH * stake(best) or 1)
