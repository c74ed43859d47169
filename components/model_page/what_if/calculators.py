"""The calculators that a model declares: their form fields, and the words, table and picture that answer them."""

from functools import partial

import streamlit as st

from models import InputError
from models.core.declarations import Bounded
from models.core.presentation import Answer, Calculator, Replan, Table
from models.core.wording import number, on_screen
from models.product import calculators
from models.sharing.tables import calculator_html

from ...page_state import PageState
from ...widgets.charts import show_picture
from ...widgets.controls import choose, form_box, read_box, value_box
from ...widgets.downloads import download_table
from ...widgets.text import plain
from .questions import show_answer

_BOX_WIDTH = 175
_FOLDED_WIDTH = 125


def show(state: PageState) -> None:
    by_name = {each.name: each for each in state.model.presentation.calculators}
    with st.container(key="calculator", gap="xsmall"):
        calculator = state.model.presentation.calculators[0]
        if len(by_name) > 1:
            titles = {name: each.title for name, each in by_name.items()}
            calculator = by_name[
                choose(state, "sheet", "Calculator", titles, buttons=True, label_visibility="collapsed")
            ]
        with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            suggested = calculators.suggestions(calculator, state.advice)
            fields = {each.name: each for each in calculator.entries}
            for name in (name for name in fields if name not in calculator.folded):
                _form_field(state, calculator, fields[name], suggested.get(name))
            if calculator.folded:
                with st.popover("Use my own figures"), st.container(horizontal=True, gap="xsmall"):
                    for name in calculator.folded:
                        _form_field(state, calculator, fields[name], suggested.get(name))
            if calculator.replan:
                _replan_form(state, calculator, calculator.replan)
        _news(state)
        _calculator(state, calculator, calculators.fill(calculator, state.advice))


def _placeholder(field: Bounded, suggested: float | None) -> str:
    shown = on_screen(field, suggested)
    return "" if shown is None else number(shown)


def _form_field(state: PageState, calculator: Calculator, field: Bounded, suggested: float | None) -> None:
    def enter(value: float | None) -> None:
        try:
            state.move_to(calculators.with_entry(state.scenario, field, value))
        except InputError as error:
            _refuse(state, calculator, error)

    value = state.scenario.entries.get(field.name)
    key = state.key("entry", calculator.name, field.name)
    value_box(
        field,
        state.wording,
        value,
        enter,
        key=key,
        placeholder=_placeholder(field, suggested),
        width=_FOLDED_WIDTH if field.name in calculator.folded else _BOX_WIDTH,
    )


def _replan_form(state: PageState, calculator: Calculator, replan: Replan) -> None:
    # Each calendar has a form of its own, so that a second click cannot record the same count on the next one.
    before, key = state.scenario, state.key("replan", state.work_id if state.is_work else "")
    keys = {each.name: f"{key}-{each.name}" for each in replan.answers}
    # A second click stops the first at any use of the session's state, so the record is a list that is filled in place.
    record = st.session_state.setdefault(state.key("replanned"), [None, None, ""])

    def apply() -> None:
        current = state.scenario
        if current is not before and record[0] is before:
            return
        try:
            answers = {
                x.name: read_box(st.session_state[f"number-{keys[x.name]}"], x) for x in replan.answers
            }
            after, learnt = calculators.plan_again(calculator, current, answers)
        except InputError as error:
            _refuse(state, calculator, error)
            return
        if state.scenario is current:
            record[:] = before, after, learnt
            state.start_from(after, undoable=True)

    suggested = calculators.suggestions(calculator, state.advice)
    form = st.form(key, border=False, width="content")
    with form, st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", width="content"):
        for each in replan.answers:
            placeholder = _placeholder(each, suggested.get(each.name))
            form_box(each, state.wording, key=keys[each.name], placeholder=placeholder, width=_BOX_WIDTH)
        st.form_submit_button(plain(replan.label), type="primary", on_click=apply)


def _refuse(state: PageState, calculator: Calculator, error: InputError) -> None:
    st.session_state[state.key("refused")] = calculators.in_words(calculator, state.scenario, error)


def _news(state: PageState) -> None:
    """Why an entry was not taken, and what planning again changed for as long as that plan stands."""
    if refusal := st.session_state.pop(state.key("refused"), None):
        st.error(plain(refusal))
    _, after, learnt = st.session_state.get(state.key("replanned"), (None, None, ""))
    if after == state.scenario:
        st.info(plain(learnt))


def _calculator(state: PageState, calculator: Calculator, answer: Answer) -> None:
    show_answer(answer)
    if answer.table:
        st.html(calculator_html(answer.table, calculator.title))
        download_table(partial(_columns, answer.table), name=state.key(calculator.name))
    if answer.picture:
        show_picture(state, answer.picture, name=f"{calculator.name}-picture", height=260)


def _columns(table: Table) -> dict[str, list[str]]:
    return {heading: [row[at] for row in table.rows] for at, heading in enumerate(table.headings)}
