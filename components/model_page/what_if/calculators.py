"""The calculators that a model declares: their form fields, and the words, table and picture that answer them."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from models import InputError
from models.core.declarations import Bounded, Inputs
from models.core.presentation import Calculator
from models.core.wording import number, on_screen
from models.product import calculators
from models.product.plans import with_value
from models.sharing.tables import template

from ...page_state import PageState
from ...widgets.charts import show_picture
from ...widgets.controls import choose, form_box, read_form, value_box
from ...widgets.downloads import download_table
from ...widgets.text import plain
from .questions import show_answer


def show(state: PageState) -> None:
    titles = {each.name: each.title for each in state.model.presentation.calculators}
    with st.container(key="calculator", gap="xsmall"):
        name = choose(state, "sheet", "Calculator", titles, buttons=True) if len(titles) > 1 else min(titles)
        calculator = next(each for each in state.model.presentation.calculators if each.name == name)
        with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            _boxes(state, calculator)
        if refusal := st.session_state.pop(state.key("refused"), None):
            st.error(plain(refusal))
        _, replanned, learnt = st.session_state.get(state.key("replanned"), (None, None, ""))
        if replanned == state.scenario:
            st.info(plain(learnt))
        show_answer(answer := calculators.fill(calculator, state.advice))
        if table := answer.table:
            # Unlike Streamlit's table, this one tells a screen reader which cell heads each row.
            st.html(template("calculator.html").render(table=table, label=calculator.title))
            download_table(lambda: table.records, name=state.key(name))
        if answer.picture:
            show_picture(state, answer.picture, f"{name}-picture", height=260)


def _boxes(state: PageState, calculator: Calculator) -> None:
    suggested = calculators.suggestions(calculator, state.advice)

    def look(field: Bounded) -> dict[str, Any]:
        hint = number(on_screen(field, suggested[field.name])) if field.name in suggested else ""
        return {"placeholder": hint, "width": 125 if field.name in calculator.folded else 175}

    def enter(name: str, value: float | None) -> None:
        state.update(entries=with_value(state.scenario.entries, name, value))

    def boxes(*, folded: bool) -> None:
        for field in (each for each in calculator.entries if (each.name in calculator.folded) == folded):
            value, key = (
                state.scenario.entries.get(field.name),
                state.key("entry", calculator.name, field.name),
            )
            value_box(field, state.wording, value, partial(enter, field.name), key=key, **look(field))

    boxes(folded=False)
    if calculator.folded:
        with st.popover("Use my own figures"), st.container(horizontal=True, gap="xsmall"):
            boxes(folded=True)
    if replan := calculator.replan:
        # Each calendar has a form of its own, so that a second click cannot record the same count on the next.
        key = state.key("replan", state.work_id if state.is_work else "")
        form = st.form(key, border=False, width="content")
        with form, st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", width="content"):
            for each in replan.answers:
                form_box(each, state.wording, key=f"{key}-{each.name}", **look(each))
            apply = _replanner(state, calculator, partial(read_form, key, replan.answers))
            st.form_submit_button(plain(replan.label), type="primary", on_click=apply)


def _replanner(state: PageState, calculator: Calculator, answers: Callable[[], Inputs]) -> Callable[[], None]:
    before = state.scenario
    # A second click stops the first at any use of the session's state, so the record is a list that is filled in place.
    record = st.session_state.setdefault(state.key("replanned"), [None, None, ""])

    def apply() -> None:
        current = state.scenario
        if current is not before and record[0] is before:
            return
        try:
            after, learnt = calculators.plan_again(calculator, current, answers())
        except InputError as error:
            st.session_state[state.key("refused")] = calculators.in_words(calculator, current, error)
            return
        if state.scenario is current:
            record[:] = before, after, learnt
            state.start_from(after, undoable=True)

    return apply
