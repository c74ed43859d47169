"""What a report says about one scenario beyond its best plan."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..analysis.surfaces import surface_around
from ..core.errors import InputError
from ..core.model import Model
from ..figures.comparison import Panel
from ..figures.surfaces import surface_figure
from ..figures.what_if import spread_figure
from .comparison import Solved
from .doubts import has_doubts, risk_answer, scenario_risk
from .sentences import Answer, joined, paragraph, plan_answer
from .today import plans_to_mark


@dataclass(frozen=True)
class Part:
    heading: str
    answer: Answer
    panel: Panel | None = None


def details(model: Model, solved: Solved) -> Iterator[Part]:
    if solved.own:
        yield Part("Against your own plan", plan_answer(solved.scenario, solved.own), _surface(model, solved))
    else:
        yield Part("", Answer(""), _surface(model, solved))
    if has_doubts(solved.scenario):
        yield _risk(model, solved)


def _surface(model: Model, solved: Solved) -> Panel:
    """Flat, since a three-dimensional chart does not print."""
    marked = plans_to_mark(solved.own)
    surface = surface_around(model, solved.best, include=[plan.decisions for plan in marked])
    plans = {"Your plan": marked} if marked else None
    figure = surface_figure(model, surface, solved.wording, flat=True, plans=plans)
    held = ", which keeps to the held decisions" if solved.scenario.held else ""
    return Panel(f"Profit around the best plan{held}", figure, 280)


def _risk(model: Model, solved: Solved) -> Part:
    scenario, heading = solved.scenario, "How sure this is"
    try:
        found = scenario_risk(scenario, solved.best)
    except InputError as error:
        return Part(heading, Answer("", caution=model.in_words(str(error))))
    ranges = [
        f"“{field.label}” from {solved.wording.bare(low, field.unit)} to {solved.wording.amount(high, field.unit)}"
        for name, (low, _, high) in scenario.risk.items()
        for field in [model.inputs[name]]
    ]
    answer = risk_answer(scenario, found)
    detail = paragraph(answer.detail, f"The draws take {joined(ranges)}." if ranges else "")
    panel = Panel("Profit if the estimates are wrong", spread_figure(found, solved.wording), 240)
    return Part(heading, answer._replace(detail=detail), panel)
