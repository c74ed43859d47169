"""The calculators that a model declares: their form fields, and the words, table and picture that answer them."""

from functools import partial

import streamlit as st

from models import InputError
from models.core.declarations import Bounded
from models.core.presentation import Calculation, Calculator, Replan, Table
from models.core.wording import number, on_screen
from models.product import calculators
from models.sharing.tables import calculator_html

from ...page_state import PageState
from ...widgets.charts import show_picture
from ...widgets.controls import choose, form_box, read_box, value_box
from ...widgets.downloads import download_table
from ...widgets.text import plain

_BOX_WIDTH = 175
_FOLDED_WIDTH = 125


def show(state: PageState) -> None:
    by_name = {each.name: each for each in state.model.presentation.calculators}
    with st.container(key="worksheet", gap="xsmall"):
        worksheet = state.model.presentation.calculators[0]
        if len(by_name) > 1:
            titles = {name: each.title for name, each in by_name.items()}
            worksheet = by_name[
                choose(state, "sheet", "Worksheet", titles, buttons=True, label_visibility="collapsed")
            ]
        with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            suggested = calculators.suggestions(worksheet, state.advice)
            blanks = {each.name: each for each in worksheet.entries}
            for name in (name for name in blanks if name not in worksheet.folded):
                _form_field(state, worksheet, blanks[name], suggested.get(name))
            if worksheet.folded:
                with st.popover("Use my own figures"), st.container(horizontal=True, gap="xsmall"):
                    for name in worksheet.folded:
                        _form_field(state, worksheet, blanks[name], suggested.get(name))
            if worksheet.replan:
                _replan_form(state, worksheet, worksheet.replan)
        _news(state)
        _calculator(state, worksheet, calculators.fill(worksheet, state.advice))


def _placeholder(blank: Bounded, suggested: float | None) -> str:
    shown = on_screen(blank, suggested)
    return "" if shown is None else number(shown)


def _form_field(state: PageState, worksheet: Calculator, blank: Bounded, suggested: float | None) -> None:
    def enter(value: float | None) -> None:
        try:
            state.move_to(calculators.with_entry(state.scenario, blank, value))
        except InputError as error:
            _refuse(state, worksheet, error)

    value = state.scenario.entries.get(blank.name)
    key = state.key("blank", worksheet.name, blank.name)
    value_box(
        blank,
        state.wording,
        value,
        enter,
        key=key,
        placeholder=_placeholder(blank, suggested),
        width=_FOLDED_WIDTH if blank.name in worksheet.folded else _BOX_WIDTH,
    )


def _replan_form(state: PageState, worksheet: Calculator, replan: Replan) -> None:
    # Each calendar has a form of its own, so that a second click cannot record the same count on the next one.
    before, key = state.scenario, state.key("replan", state.work_id if state.is_work else "")
    keys = {each.name: f"{key}-{each.name}" for each in replan.answers}

    def apply() -> None:
        if state.scenario is not before and st.session_state.get(state.key("replanned"), [None])[0] is before:
            return
        try:
            answers = {
                x.name: read_box(st.session_state[f"number-{keys[x.name]}"], x) for x in replan.answers
            }
            after, learnt = calculators.plan_again(worksheet, state.scenario, answers)
        except InputError as error:
            _refuse(state, worksheet, error)
            return
        state.start_from(after, undoable=True)
        st.session_state[state.key("replanned")] = before, after, learnt

    suggested = calculators.suggestions(worksheet, state.advice)
    form = st.form(key, border=False, width="content")
    with form, st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", width="content"):
        for each in replan.answers:
            placeholder = _placeholder(each, suggested.get(each.name))
            form_box(each, state.wording, key=keys[each.name], placeholder=placeholder, width=_BOX_WIDTH)
        st.form_submit_button(plain(replan.label), type="primary", on_click=apply)


def _refuse(state: PageState, worksheet: Calculator, error: InputError) -> None:
    st.session_state[state.key("refused")] = calculators.in_words(worksheet, state.scenario, error)


def _news(state: PageState) -> None:
    """Why an entry was not taken, and what planning again changed for as long as that plan stands."""
    if refusal := st.session_state.pop(state.key("refused"), None):
        st.error(plain(refusal))
    _, after, learnt = st.session_state.get(state.key("replanned"), (None, None, ""))
    if after == state.scenario:
        st.info(plain(learnt))


def _calculator(state: PageState, worksheet: Calculator, sheet: Calculation) -> None:
    if sheet.headline:
        st.markdown(f"**{plain(sheet.headline)}** {plain(sheet.detail)}")
    if sheet.warning:
        st.warning(plain(sheet.warning))
    if sheet.table:
        st.html(calculator_html(sheet.table, worksheet.title))
        download_table(partial(_columns, sheet.table), name=state.key(worksheet.name))
    if sheet.picture:
        show_picture(state, sheet.picture, name=f"{worksheet.name}-picture", height=260)


def _columns(table: Table) -> dict[str, list[str]]:
    return {heading: [row[at] for row in table.rows] for at, heading in enumerate(table.headings)}
