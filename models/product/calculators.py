"""A model's worksheets, filled in for one product, for the page and the report alike."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from ..catalog import MODELS
from ..core.checks import check_value, in_per_cents, with_labels
from ..core.declarations import Bounded, Inputs
from ..core.errors import InputError
from ..core.presentation import Case, Sheet, Worksheet
from ..core.wording import on_screen
from .advice import Appraisal, advise
from .plans import typed_decisions, with_value
from .scenario import Scenario


def case_of(advice: Appraisal) -> Case:
    scenario = advice.scenario
    return Case(
        model=MODELS[scenario.model],
        best=advice.best,
        plan=advice.plan,
        held=scenario.holds,
        own=typed_decisions(scenario) if advice.yours else {},
        entries=scenario.entries,
        estimate=scenario.fit,
        wording=scenario.wording,
    )


def fill(worksheet: Worksheet, advice: Appraisal) -> Sheet:
    """Where the entries conflict, the sheet has only a caution that says how."""
    try:
        return worksheet.fill(case_of(advice))
    except InputError as error:
        return Sheet("", caution=in_words(worksheet, advice.scenario, error))


def filled(advice: Appraisal) -> Iterator[tuple[str, Sheet]]:
    """The title and sheet of each worksheet that is not waiting for an entry.

    >>> coats = Scenario(model="clearance", name="Coats", inputs={}, time_unit="week")
    >>> dict(filled(advise(coats)))["Calendar"].table.rows[1][:4]
    ('Week 1', '30% off', '$84', '517')
    """
    for worksheet in MODELS[advice.scenario.model].presentation.worksheets:
        if not (sheet := fill(worksheet, advice)).waiting:
            yield worksheet.title, sheet


def lead_sentence(advice: Appraisal) -> str:
    """The answer about the user's own plan, where the model has words of its own for it."""
    case = case_of(advice)
    return next(
        filter(None, (each.lead(case) for each in MODELS[advice.scenario.model].presentation.worksheets)), ""
    )


def suggestions(worksheet: Worksheet, advice: Appraisal) -> Mapping[str, float]:
    with suppress(InputError):
        return worksheet.suggest(case_of(advice))
    return {}


def with_blank(scenario: Scenario, blank: Bounded, value: float | None) -> Scenario:
    """With one blank of a worksheet filled in, or emptied by None. Raises `InputError` for a bad value."""
    value = None if value is None else _checked(blank, value)
    return replace(scenario, entries=with_value(scenario.entries, blank.name, value))


def plan_again(worksheet: Worksheet, scenario: Scenario, answers: Inputs) -> tuple[Scenario, str]:
    """The product as it stands now, and what was learnt. Decisions made for the old plan are let go.

    >>> coats = Scenario(model="clearance", name="Coats", inputs={})
    >>> now, _ = plan_again(MODELS["clearance"].presentation.worksheets[0], coats, {"stock_left": 540})
    >>> now.inputs["time_left"], now.solve().decisions["discount"]
    (7.0, 0.4)
    """
    assert worksheet.replan
    case = case_of(advise(scenario))
    given = {**worksheet.suggest(case), **{name: x for name, x in answers.items() if x is not None}}
    checked = {each.name: _checked(each, given.get(each.name)) for each in worksheet.replan.answers}
    changes, learnt = worksheet.replan.apply(case, checked)
    return replace(scenario.corrected({**scenario.changed, **changes}), held={}, tried={}, current={}), learnt


def in_words(worksheet: Worksheet, scenario: Scenario, error: InputError) -> str:
    """A message with the labels of this worksheet's blanks, and then the model's, in place of names."""
    blanks = (*worksheet.entries, *(worksheet.replan.answers if worksheet.replan else ()))
    return MODELS[scenario.model].in_words(with_labels(str(error), blanks))


def _checked(blank: Bounded, value: float | None) -> float:
    """A share is refused in the per cents in which it was typed."""
    if value is not None and not blank.valid.holds(value):
        check_value(in_per_cents(blank), on_screen(blank, value))
    return check_value(blank, value)
