"""A model's lesson, worked out: every figure and direction in it comes from solving."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.analysed import Analysed
from ..core.lesson import Direction, Step
from ..core.model import Model
from ..core.picture import Line, Mark, Picture
from ..core.printing import Printable
from ..core.result import Result
from ..core.units import TIME, Unit
from ..core.wording import Wording, percent
from .sensitivities import difference


@dataclass(frozen=True, repr=False)
class Finding(Printable, Analysed):
    """The best plans `before` and `after` a step's input moves, with its words filled in.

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
        """Which way a figure went: by default, the one that the question asks about."""
        name = name or self.step.watched
        moved = difference(self.before.value(name), self.after.value(name))
        return "up" if moved > 0 else "down" if moved < 0 else "same"

    def _printed(self) -> Mapping[str, Any]:
        names = ("question", "before", "after", "why")
        return {name: getattr(self, name) for name in names}


def lesson(model: Model) -> tuple[Finding, ...]:
    """What each step of the model's lesson finds.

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
