"""What a report says about one scenario beyond its best plan."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..analysis.given_facts import doubt_fields
from ..analysis.surfaces import surface_around
from ..core.errors import InputError, joined
from ..core.model import Model
from ..core.worksheets import Table
from ..figures.comparison import Panel
from ..figures.fits import backtest_figure
from ..figures.pictures import picture_figure
from ..figures.surfaces import surface_figure
from ..figures.what_if import spread_figure
from ..product.comparison import Solved
from ..product.sentences import Answer, paragraph, plan_answer, today_stays
from ..product.uncertainty import has_doubts, ranges_now, risk_answer, scenario_risk
from ..product.worksheets import filled


@dataclass(frozen=True)
class Part:
    heading: str
    answer: Answer
    panel: Panel | None = None
    table: Table | None = None


def worksheet_parts(solved: Solved) -> Iterator[Part]:
    for title, sheet in filled(solved.advice):
        picture = sheet.picture
        panel = Panel(picture.title, picture_figure(picture, solved.wording), 260) if picture else None
        yield Part(title, Answer(sheet.headline, sheet.detail, sheet.caution), panel, sheet.table)


def details(model: Model, solved: Solved) -> Iterator[Part]:
    scenario = solved.scenario
    if solved.advice.today:
        answer = plan_answer(solved.advice)
        answer = answer._replace(detail=paragraph(answer.detail, today_stays(scenario)))
        yield Part("Against today", answer, _surface(model, solved))
    else:
        yield Part("", Answer(""), _surface(model, solved))
    if has_doubts(scenario):
        yield _risk(model, solved)
    if backtest := scenario.estimate and scenario.estimate.backtest:
        panel = Panel("Predicted beside actual sales", backtest_figure(backtest, solved.wording), 240)
        yield Part("How well the fit predicts", Answer("", backtest.sentence(scenario.time_unit)), panel)


def _surface(model: Model, solved: Solved) -> Panel:
    """Flat, since a three-dimensional chart does not print."""
    plans = {label: [plan] for label, plan in solved.advice.on_the_surface.items()}
    surface = surface_around(model, solved.advice.best, include=[x.decisions for (x,) in plans.values()])
    figure = surface_figure(model, surface, solved.wording, flat=True, plans=plans)
    held = ", which keeps to the held decisions" if solved.scenario.holds else ""
    return Panel(f"Profit around the best plan{held}", figure, 280)


def _risk(model: Model, solved: Solved) -> Part:
    scenario, heading = solved.scenario, "How sure this is"
    try:
        found = scenario_risk(solved.advice)
    except InputError as error:
        return Part(heading, Answer("", caution=model.in_words(str(error))))
    ranges = [
        f"“{field.label}” from {solved.wording.bare(low, field.unit)} to {solved.wording.amount(high, field.unit)}"
        for name, (low, _, high) in ranges_now(scenario).items()
        for field in [doubt_fields(model)[name]]
    ]
    answer = risk_answer(scenario, found)
    detail = paragraph(answer.detail, f"The draws take {joined(ranges)}." if ranges else "")
    panel = Panel("Profit if the estimates are wrong", spread_figure(found, solved.wording), 240)
    return Part(heading, answer._replace(detail=detail), panel)
