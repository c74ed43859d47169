"""Describe your product: a short form that starts from neutral values, or from a fit."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models import InputError
from models.analysis.describing import required, set_by, supplied_by
from models.core.abilities import Question
from models.core.declarations import NO_LIMIT, Input
from models.core.wording import number
from models.sharing.sentences import joined

from ...bench import Bench
from ...browser import add_style
from ...inputs import show_units
from ...text import plain, show_notes
from ...widgets import bound, help_text, number_box
from . import options, words
from .form import Form, shown_answer
from .unknown_spend import SPEND


def show(bench: Bench, answer: DeltaGenerator) -> None:
    model, form = bench.model, Form(bench)
    lever_inputs = [name for lever in model.levers for name in lever.needs if name not in form.settled]
    musts = [name for name in required(model) if name not in form.fitted]
    shown = {*musts, *lever_inputs, *form.fitted}
    if bench.draft:
        add_style("draft")
    first, second, third = st.container(key="what_if_form").columns(3)
    with first.container(key="what_if_column_musts", gap="xxsmall"):
        st.caption("What you must give")
        _inputs(form, musts)
        if form.asks_spend:
            number_box(
                SPEND, form.wording, form.get("spend"), partial(form.set, "spend"),
                key=bench.key("form", "spend"), placeholder="unknown",
            )  # fmt: skip
    with second.container(key="what_if_column_questions", gap="xxsmall"):
        if form.questions:
            st.caption("What you may know")
        for question in form.questions:
            _question(form, question)
        if lever_inputs:
            levers = [lever.label for lever in model.levers if set(lever.needs) & set(lever_inputs)]
            st.caption(plain(f"To plan any {joined(levers)}"))
            _inputs(form, lever_inputs)
    with third.container(key="what_if_column_name", gap="xsmall"):
        _naming(form)
        pressed = st.button("Plan this product", type="primary", width="stretch")
        if bench.draft:
            st.button("Leave the fit unused", type="tertiary", on_click=form.close)
        _fitted(form)
    if others := [name for name in model.inputs if name not in shown]:
        with st.expander("Other inputs, which are neutral unless you give them"):
            for at, column in enumerate(st.columns(3)):
                with column.container(key=f"what_if_column_others{at}", gap="xxsmall"):
                    _inputs(form, others[at::3])
    with answer:
        _answer(form, pressed)


def _answer(form: Form, pressed: bool) -> None:
    model = form.model
    try:
        scenario, notes = form.scenario()
    except InputError as error:
        if pressed or not form.missing:
            raise
        words.say("Describe your product. Nothing of the example is kept.", model.in_words(str(error)))
        return
    if pressed:
        form.bench.start_from(scenario)
        form.close()
        options.forget(form.bench)
        form.bench.view["question"] = "plan"
        st.rerun()
    words.say("Ready.", model.sentence(scenario.solve(), scenario.wording))
    made = [
        f"“{field.label}” to {scenario.wording.bare(scenario.inputs[name], field.unit)}"
        for name in set_by(model, form.answered)
        if not (field := model.inputs[name]).choices and scenario.inputs[name] != field.neutral
    ]
    if made:
        st.caption(plain(f"Your answers set {joined(made)}."))
    show_notes(notes)


def _inputs(form: Form, names: Iterable[str]) -> None:
    setters, answered = supplied_by(form.model, form.questions), supplied_by(form.model, form.answered)
    for name in names:
        field, key = form.model.inputs[name], form.bench.key("form", name)
        if field.choices:
            st.selectbox(
                plain(field.label),
                list(field.choices),
                format_func=field.choices.__getitem__,
                help=help_text(field, form.wording),
                disabled=name in answered,
                **bound(key, form.get(name) or field.neutral, partial(form.set, name)),
            )
            continue
        number_box(
            field,
            form.wording,
            None if name in answered else form.get(name),
            partial(form.set, name),
            key=key,
            disabled=name in answered,
            placeholder="answered" if name in answered else _blank(field, name in setters),
        )


def _blank(field: Input, asked: bool) -> str:
    if isinstance(field.neutral, int | float):
        return "no limit" if field.neutral == NO_LIMIT else number(field.neutral)
    return "or answer" if asked and field.neutral else ""


def _question(form: Form, question: Question) -> None:
    if len(question.answers) > 1:
        st.caption(plain(question.text))
    for field in question.answers:
        slot = form.slot(field)
        shown = shown_answer(field, form.wording)
        number_box(
            replace(shown, help=field.help or question.text),
            form.wording,
            form.get(slot),
            partial(form.set, slot),
            key=form.bench.key("form", slot),
        )


def _naming(form: Form) -> None:
    key = partial(form.bench.key, "form")
    if form.own:
        st.toggle(
            plain(f"{'Add to' if form.bench.draft else 'Start from'} “{form.own.name}”"),
            **bound(key("keep"), form.base is not None, partial(form.set, "keep")),
        )
    st.text_input("Name", max_chars=80, **bound(key("name"), form.name, partial(form.set, "name")))
    show_units(form.wording.currency, form.wording.time_unit, form.set_units, key=key("units"))


def _fitted(form: Form) -> None:
    if not form.bench.draft:
        return
    wording = form.wording
    figures = [
        f"{field.label.lower()} {field.choices[x].lower() if field.choices else wording.amount(x, field.unit)}"
        for name, x in form.fitted.items()
        for field in [form.model.inputs[name]]
    ]
    text = f"From your sales: {joined(figures)}. One {wording.time_unit} is one row of them."
    if form.base and form.base.estimate:
        text += " This fit takes the place of the earlier one in “Risk”."
    st.info(plain(text))
