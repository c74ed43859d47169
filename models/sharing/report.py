"""The report: what a comparison shows, each scenario in detail, and one HTML file that needs no network."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from ..analysis.prices import ignores_price
from ..analysis.sensitivities import uncertain_fields
from ..analysis.surfaces import surface_around
from ..catalog import MODELS
from ..core.declarations import PROFIT, Quantity
from ..core.errors import InputError, joined
from ..core.model import Model
from ..core.presentation import Answer
from ..core.result import Note
from ..core.wording import percent
from ..figures.comparison import Panel, comparison_panels
from ..figures.fits import backtest_figure
from ..figures.pictures import picture_figure
from ..figures.style import plotly_script, to_json
from ..figures.surfaces import surface_figure
from ..product.calculators import filled, refusal
from ..product.comparison import Comparison, Solved, across_models, compare_by_model
from ..product.price_verdicts import price_change
from ..product.scenario import Scenario
from ..product.sentences import CALM_CODES, paragraph, plan_answer, price_test, profit_table, today_stays
from ..product.uncertainty import has_uncertainty, ranges_now, risk_answer, scenario_risk
from .files import checked
from .tables import ACROSS, across_rows, comparison_rows, shared_input_rows, template


def findings(comparison: Comparison) -> Answer:
    """Which scenario does best. The detail is its plan, where the headline does not say that."""
    left_out = [
        Note("no_plan", (), f"“{x.scenario.name}” is left out. {x.problem}") for x in comparison.unsolved
    ]
    if not comparison.solved:
        return Answer("No scenario here has a plan.", notes=tuple(left_out))
    ranked = comparison.by_unit[comparison.baseline.unit]
    winner = max(ranked, key=lambda each: each.lead_over(comparison.baseline) or 0.0)
    if (answer := comparison.model.answer) != PROFIT.name:
        winner = max(ranked, key=lambda each: each.plan.value(answer))
    plan, notes = f"“{winner.name}”: {winner.sentence}", (*_warnings(comparison), *left_out)
    return Answer(_headline(comparison), plan, notes) if len(ranked) > 1 else Answer(plan, notes=notes)


def _headline(comparison: Comparison) -> str:
    baseline = comparison.baseline
    _, *rivals = comparison.by_unit[baseline.unit]
    if comparison.model.answer != PROFIT.name:
        return _ranking_by(comparison.model.quantities[comparison.model.answer], [baseline, *rivals])
    rival = max(rivals, key=lambda each: each.plan.profit)
    verdict = price_test(rival.scenario, baseline.plan, rival.plan).headline
    today = baseline.advice.today if baseline.advice.today is not baseline.plan else None
    now = f"Today's plan makes {baseline.wording.earning(today.profit)}." if today else ""
    return paragraph(verdict, _ranking(baseline, rival), now)


def _ranking_by(answer: Quantity, solved: list[Solved]) -> str:
    """A longer offer has more profit, and may yet add less to what would be earned anyway."""
    first, second, *_ = sorted(solved, key=lambda each: -each.plan.value(answer.name))
    most, next_most = (x.wording.amount(x.plan.value(answer.name), answer.unit) for x in (first, second))
    if most == next_most:
        return f"“{first.name}” and “{second.name}” have the same {answer.label.lower()}: {most}."
    return (
        f"“{first.name}” has the highest {answer.label.lower()}: {most}, "
        f"against {next_most} for “{second.name}”."
    )


def _ranking(baseline: Solved, rival: Solved) -> str:
    gain = rival.lead_over(baseline) or 0.0
    earns = baseline.wording.earning(baseline.plan.profit)
    gap = baseline.wording.amount(abs(gain), PROFIT.unit)
    if gain == 0:
        return f"Nothing beats the baseline: “{baseline.name}” and “{rival.name}” both make {earns}."
    if gain < 0:
        return f"The baseline, “{baseline.name}”, does best: {earns}. “{rival.name}” comes {gap} behind."
    share = f" ({percent(gain / baseline.plan.profit)})" if baseline.plan.profit > 0 else ""
    return (
        f"“{rival.name}” does best: {rival.wording.earning(rival.plan.profit)}. "
        f"That is {gap}{share} better than “{baseline.name}”."
    )


def _warnings(comparison: Comparison) -> Iterator[Note]:
    """Those about the ranking. Each scenario has its own notes too."""
    baseline = comparison.baseline
    _, *rivals = comparison.by_unit[baseline.unit]
    for unit, group in list(comparison.by_unit.items())[1:]:
        text = f"The profit of {_named(group)} is in {unit}, and the baseline's is in {baseline.unit}."
        yield Note("other_units", (), f"{text} They are not ranked together.")
    if rivals and baseline.plan.basis == "cycle":
        text = "These are profits of one cycle. A longer cycle can earn more each time, yet less over time."
        yield Note("per_cycle", (), text)
    repriced = [each for each in rivals if price_change(comparison.model, baseline.plan, each.plan)]
    for each in repriced:
        test = price_test(each.scenario, baseline.plan, each.plan)
        needs = [Note("price_verdict", ("price",), test.detail)] if test.headline else []
        yield from (replace(note, text=f"“{each.name}”: {note.text}") for note in (*needs, *test.notes))
    for each in comparison.solved:
        on_product = (x for x in each.notes if x.code in ("doubtful_fit", "lever_incomplete"))
        yield from (replace(x, text=f"“{each.name}”: {x.text}") for x in on_product if rivals)
    if deaf := [each for each in repriced if ignores_price(comparison.model, each.plan.inputs)]:
        text = f"Demand ignores price in {_named(deaf)}, so a higher price always looks better than it is."
        yield Note("ignores_price", ("price",), text)


def _named(group: list[Solved]) -> str:
    return joined(f"“{each.name}”" for each in group)


@dataclass(frozen=True)
class Part:
    heading: str
    answer: Answer
    panel: Panel | None = None


def _part(heading: str, answer: Answer, solved: Solved) -> Part:
    picture = answer.picture
    panel = Panel(picture.title, picture_figure(picture, solved.wording), 250) if picture else None
    return Part(heading, answer, panel)


def answers(solved: Solved) -> Iterator[Part]:
    """The model's calculators, and the plans beside today's. The first is on the report's first page."""
    yield from (_part(title, answer, solved) for title, answer in filled(solved.advice))
    if solved.advice.today:
        answer = plan_answer(solved.advice)
        detail = paragraph(answer.detail, today_stays(solved.scenario))
        yield Part("Against today", answer._replace(detail=detail, table=profit_table(solved.advice)))


def details(model: Model, solved: Solved) -> Iterator[Part]:
    scenario = solved.scenario
    yield Part("", Answer(""), _surface(model, solved))
    if has_uncertainty(scenario):
        yield _part("How sure this is", _risk(model, solved), solved)
    if backtest := scenario.estimate and scenario.estimate.backtest:
        panel = Panel("Predicted beside actual sales", backtest_figure(backtest, solved.wording), 240)
        yield Part("How well the fit predicts", Answer("", backtest.sentence(scenario.time_unit)), panel)


def _surface(model: Model, solved: Solved) -> Panel:
    """Flat, since a three-dimensional chart does not print."""
    plans = {label: [plan] for label, plan in solved.advice.on_the_surface.items()}
    surface = surface_around(model, solved.advice.best, include=[x.decisions for (x,) in plans.values()])
    figure = surface_figure(model, surface, solved.wording, flat=True, plans=plans, guides=False)
    held = ", which keeps to the held decisions" if solved.scenario.holds else ""
    return Panel(f"Profit around the best plan{held}", figure, 280)


def _risk(model: Model, solved: Solved) -> Answer:
    scenario, wording, fields = solved.scenario, solved.wording, uncertain_fields(model)
    try:
        answer = risk_answer(scenario, scenario_risk(solved.advice))
    except InputError as error:
        return refusal(error, model.in_words(str(error)))
    ranges = [
        f"“{fields[x].label}” from {wording.bare(low, fields[x].unit)} to {wording.amount(high, fields[x].unit)}"
        for x, (low, _, high) in ranges_now(scenario).items()
    ]
    return answer._replace(detail=f"{answer.detail} The draws take {joined(ranges)}.") if ranges else answer


_BESIDE_THE_BASELINE = 3
"""How many more columns fit across a printed page."""


def write_report(scenarios: Iterable[Scenario]) -> str:
    """The text of an HTML report, to be stored as UTF-8.

    Args:
        scenarios: Those to compare. Each model's first is its baseline.

    >>> from shelflab.models.sharing import Scenario, write_report
    >>> write_report([Scenario(model="promotion", name="Today", inputs={})])[:15]
    '<!doctype html>'
    """
    return report_of(compare_by_model(map(checked, scenarios)))


def report_of(comparisons: Sequence[Comparison]) -> str:
    if not comparisons:
        raise InputError("There is no scenario to report on.")
    today = dt.date.today()
    words = (findings, answers, details)
    layout = (comparison_panels, comparison_rows, shared_input_rows, across_rows, pages_of, to_json)
    text = template("report.html").render(
        {each.__name__: each for each in (*words, *layout)},
        comparisons=comparisons,
        models=MODELS,
        across=across_models(each for comparison in comparisons for each in comparison.solved),
        ACROSS=ACROSS,
        calm=CALM_CODES,
        date=f"{today.day} {today:%B %Y}",
        plotly=plotly_script().decode(),
    )
    return text.strip() + "\n"


def pages_of(names: Sequence[str]) -> list[list[int]]:
    """The columns of each table: the baseline, and as many others as fit."""
    starts = range(1, max(len(names), 2), _BESIDE_THE_BASELINE)
    return [[0, *range(start, min(start + _BESIDE_THE_BASELINE, len(names)))] for start in starts]
