"""A model's calculators, filled in for one product, for the page and the report alike."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

from ..catalog import MODELS
from ..core.checks import check_value, with_labels
from ..core.declarations import Inputs
from ..core.errors import InputError
from ..core.presentation import Answer, Calculator, Context
from ..core.result import Note
from .advice import Appraisal, advise
from .plans import typed_decisions
from .scenario import Scenario


def context_of(advice: Appraisal) -> Context:
    scenario = advice.scenario
    return Context(
        model=MODELS[scenario.model],
        best=advice.best,
        plan=advice.plan,
        held=scenario.holds,
        own=typed_decisions(scenario) if advice.yours else {},
        entries=scenario.entries,
        estimate=scenario.fit,
        wording=scenario.wording,
    )


def fill(calculator: Calculator, advice: Appraisal) -> Answer:
    """Where the entries conflict, the answer has only a warning that says how."""
    try:
        return calculator.fill(context_of(advice))
    except InputError as error:
        return refusal(error, in_words(calculator, advice.scenario, error))


def refusal(error: InputError, text: str) -> Answer:
    return Answer("", notes=(Note("refused", error.names, text),))


def filled(advice: Appraisal) -> Iterator[tuple[str, Answer]]:
    """The title and answer of each calculator that needs no entry, or in which the user typed one.

    >>> coats = Scenario(model="clearance", name="Coats", inputs={}, time_unit="week")
    >>> dict(filled(advise(coats)))["Calendar"].table.rows[1][:4]
    ('Week 1', '30% off', '$84', '517')
    """
    for calculator in MODELS[advice.scenario.model].presentation.calculators:
        if calculator.entries and not any(
            each.name in advice.scenario.entries for each in calculator.entries
        ):
            continue
        answer = fill(calculator, advice)
        if answer.table or answer.notes:
            yield calculator.title, answer


def lead_sentence(advice: Appraisal) -> str:
    """The answer about the user's own plan, where the model has words of its own for it."""
    calculators = MODELS[advice.scenario.model].presentation.calculators
    return "".join(each.lead(context_of(advice)) for each in calculators)


def suggestions(calculator: Calculator, advice: Appraisal) -> Mapping[str, float]:
    with suppress(InputError):
        return calculator.suggest(context_of(advice))
    return {}


def plan_again(calculator: Calculator, scenario: Scenario, answers: Inputs) -> tuple[Scenario, str]:
    """The product as it stands now, and what was learnt. Decisions made for the old plan are let go.

    >>> coats = Scenario(model="clearance", name="Coats", inputs={})
    >>> now, _ = plan_again(MODELS["clearance"].presentation.calculators[0], coats, {"stock_left": 540})
    >>> now.inputs["time_left"], now.solve().decisions["discount"]
    (7.0, 0.4)
    """
    assert calculator.replan
    context = context_of(advise(scenario))
    given = {**calculator.suggest(context), **{name: x for name, x in answers.items() if x is not None}}
    checked = {each.name: check_value(each, given.get(each.name)) for each in calculator.replan.answers}
    changes, learnt = calculator.replan.apply(context, checked)
    return replace(scenario.corrected({**scenario.changed, **changes}), held={}, tried={}, current={}), learnt


def in_words(calculator: Calculator, scenario: Scenario, error: InputError) -> str:
    """A message with the labels of this calculator's entries, and then the model's, in place of names."""
    entries = (*calculator.entries, *(calculator.replan.answers if calculator.replan else ()))
    return MODELS[scenario.model].in_words(with_labels(str(error), entries))
