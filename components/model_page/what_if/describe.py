"""Describe your product: its facts as they are today, in a shopkeeper's terms."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models import MODELS, InputError
from models.core.declarations import Inputs
from models.core.errors import joined
from models.core.input_mapping import SPEND, fitted_lift_cost
from models.core.ranges import NO_LIMIT
from models.core.wording import number, on_screen
from models.product import Draft, Scenario
from models.product.advice import advise
from models.product.describing import completed, in_model, new_product, with_fit
from models.product.facts import (
    CURRENT,
    PERIOD_DAYS,
    form_fields,
    input_for,
    key_for,
    missing,
    shared_facts,
    usual_answers,
)
from models.product.names import check_name
from models.product.plans import with_value
from models.product.sentences import CALM_CODES, headline
from models.supplier_terms.declaration import GROUP as TERMS

from ...page_state import PageState, latest_product, open_draft
from ...runtime.assets import add_style
from ...runtime.binding import bound
from ...widgets import product_boxes
from ...widgets.controls import choice_box, help_text, shares_of, value_box
from ...widgets.product_boxes import show_product_units
from ...widgets.text import plain, show_notes
from . import questions


class Form:
    """It edits the page's own product, or else a draft: a new product, or the last one from another model."""

    def __init__(self, state: PageState) -> None:
        self.page_state, self.model, known = state, state.model, latest_product()
        blank = Draft(currency=state.scenario.currency, time_unit="week")
        self._start = in_model(known, self.model) if known else new_product(self.model, blank)

    @property
    def product(self) -> Scenario:
        state = self.page_state
        return state.draft or (state.scenario if state.scenario.is_own else self._start)

    def edit(self, change: Callable[[Scenario], Scenario]) -> None:
        self.page_state.describe(change(self.product))

    def state(self, facts: Inputs) -> None:
        self.edit(lambda product: product.stating(facts))

    def key(self, *parts: str) -> str:
        return self.page_state.key("form", *parts)

    def boxes(self, keys: Iterable[str]) -> None:
        for key in keys:
            self._box(key)

    def _box(self, key: str) -> None:
        product, fact, unstated = self.product, form_fields(self.model)[key], self._unstated(key)
        help = fact.field.help or (fact.question.text if fact.question else "")
        field = replace(fact.field, label=product.wording.fill(fact.field.label), help=help, symbol="")
        known, widget = (
            {**self._fitted(), **product.facts},
            self.key(*["answer"] * bool(fact.question), field.name),
        )
        wording, value, enter = product.wording, product.facts.get(key), lambda x: self.state({key: x})
        if field.choices:
            choice_box(field, value or unstated, enter, key=widget, help=help_text(field, wording))
            return
        hint = "" if unstated is None else number(on_screen(field, unstated), 4)
        hint = "no limit" if unstated == NO_LIMIT else hint
        bases = shares_of(self.model, field, known.get("price"), known.get("unit_cost"))
        value_box(
            field, wording, value, enter, key=widget, placeholder=hint, start=known.get(key), bases=bases
        )

    def _fitted(self) -> dict[str, Any]:
        product = self.product
        shared = shared_facts(product.estimate) if product.estimate else {}
        fitted = {key_for(self.model, name): x for name, x in product.fitted.items()}
        return usual_answers(self.model, product.facts) | shared | fitted

    def _unstated(self, key: str) -> Any:
        """What holds while a box is empty: the fit's figure, one that follows from other facts, or a neutral one."""
        name = input_for(self.model, key)
        derived = self.product.inputs_so_far[name] if name else None
        return derived if name and self.product.is_complete else self._fitted().get(key, derived)


def show(state: PageState, answer: DeltaGenerator) -> None:
    form, model = Form(state), state.model
    if state.draft:
        add_style("draft")
    first, second, third = st.container(key="what_if_form").columns(3)
    with first.container(key="what_if_column_musts", gap="xxsmall"):
        fitted = "From your sales in grey, and what you must give"
        st.caption(fitted if form.product.estimate else "What you must give")
        form.boxes(musts := _musts(form))
    with second.container(key="what_if_column_questions", gap="xxsmall"):
        known = _may_know(form, musts)
    with third.container(key="what_if_column_name", gap="xsmall"):
        _naming(form)
        pressed = st.button("Plan this product", type="primary", width="stretch")
        _other_products(form)
    if model.terms:
        _terms(form)
    asked = {*musts, *known, *(model.terms.names if model.terms else ()), PERIOD_DAYS.name}
    others = [key for key, each in form_fields(model).items() if key not in asked and each.field is not SPEND]
    with st.expander("Other inputs", expanded=any(key in form.product.facts for key in others)):
        for at, column in enumerate(st.columns(3)):
            with column.container(key=f"what_if_column_others{at}", gap="xxsmall"):
                form.boxes(others[at::3])
    with answer:
        _answer(form, pressed)


def _plainer(form: Form, key: str) -> str:
    """For a coefficient that is not given, the one plain answer that is asked for in its place, if there is one."""
    model, product, gives = form.model, form.product, form_fields(form.model)[key].gives
    asked = [x.answers[0].name for x in model.mapping.questions if x.gives == gives and len(x.answers) == 1]
    is_given = key in product.facts or set(gives) & set(product.fitted)
    return key_for(model, asked[0]) if asked and not is_given else key


def _musts(form: Form) -> list[str]:
    model = form.model
    keys = [_plainer(form, key) for key in missing(model, ())]
    if "price" in keys and "tax_rate" in model.inputs:
        keys.insert(keys.index("price") + 1, "tax_rate")
    return keys + ([key_for(model, SPEND.name)] if fitted_lift_cost(model, form.product.fit) else [])


def _may_know(form: Form, musts: list[str]) -> list[str]:
    """Draws the questions and the figures that few products go without, and returns their keys."""
    model, shown = form.model, list[str]()

    def boxes(names: list[str], caption: str = "") -> None:
        keys = [key for name in names if (key := key_for(model, name)) not in (*musts, *shown)]
        if keys and caption:
            st.caption(plain(caption))
        form.boxes(keys)
        shown.extend(keys)

    st.caption("What you may know")
    for name, decision in model.decisions.items():
        if CURRENT + name in model.presentation.also_asks:
            field, key = replace(decision, label=f"{decision.label} in your deal"), form.key(CURRENT + name)
            value, enter = form.product.current.get(name), partial(_decide, form, name)
            value_box(field, form.product.wording, value, enter, key=key)
    for question in model.mapping.questions:
        boxes([each.name for each in question.answers], question.text if len(question.answers) > 1 else "")
    boxes([name for name in model.presentation.also_asks if name in model.inputs])
    answered = {name for question in model.mapping.questions for name in question.gives}
    if levers := [lever for lever in model.mapping.levers if lever.needs]:
        needs = [name for lever in levers for name in lever.needs if name not in answered]
        boxes(needs, f"For any {joined(lever.label for lever in levers)}")
    return shown


def _decide(form: Form, name: str, value: float | None) -> None:
    form.edit(lambda product: replace(product, current=with_value(product.current, name, value)))


def _terms(form: Form) -> None:
    terms = product_boxes.terms_of(form.product)
    sizes = [name for name in terms.names if name in ("pack_size", "min_order")]
    discounts = [name for name in terms.names if name.startswith("bulk_")]
    times = [name for name in terms.names if name not in sizes + discounts]
    stated = any(
        form.product.facts.get(name) not in (None, 0, int(name == "pack_size")) for name in terms.names
    )
    with st.expander(f"{TERMS}: cases, minimum, and more", expanded=stated, key=form.key("terms")):
        for at, (column, names) in enumerate(zip(st.columns(3), (sizes, discounts, times), strict=True)):
            with column.container(key=f"what_if_column_terms{at}", gap="xxsmall"):
                product_boxes.term_boxes(lambda: form.product, names, form.state, form.key())
        product_boxes.show_terms_in_units(form.product)


def _naming(form: Form) -> None:
    def rename(text: str) -> None:
        try:
            name = check_name(text)
        except InputError as error:
            st.toast(plain(str(error)))
        else:
            form.edit(lambda product: replace(product, name=name, product=name))

    name = form.product.product or form.product.name
    st.text_input("Name", max_chars=100, **bound(form.key("name"), name, rename))
    show_product_units(lambda: form.product, form.page_state.describe, key=form.key("units"))


def _other_products(form: Form) -> None:
    state, product, known = form.page_state, form.product, latest_product()
    with st.container(horizontal=True, gap="small"):
        if product.facts.keys() - {"pack_size"} or product.estimate:
            blank = new_product(form.model, Draft(currency=product.currency, time_unit=product.time_unit))
            st.button("Start a new product", type="tertiary", on_click=setattr, args=(state, "draft", blank))
        if state.draft:
            st.button("Cancel", type="tertiary", on_click=setattr, args=(state, "draft", None))
    if state.draft and product.estimate and known and known.product != product.product:
        if st.button(plain(f"Add this fit to “{known.product}”"), type="tertiary"):
            state.draft = with_fit(known, product)
            st.rerun()
    elif state.scenario.product and not state.draft:
        titles = {name: model.title for name, model in MODELS.items() if model is not state.model}
        label = plain(f"Try “{product.product}” in another model")
        if chosen := st.menu_button(label, list(titles), format_func=titles.__getitem__, type="tertiary"):
            open_draft(in_model(product, MODELS[chosen]))


def _answer(form: Form, pressed: bool) -> None:
    state, product = form.page_state, form.product
    if keys := product.missing:
        lacking = f"Still to give: {product.labels(_plainer(form, key) for key in keys)}."
        if pressed:
            raise InputError(lacking, keys)
        is_begun = product.facts.keys() - {"pack_size"} or product.estimate
        opening = "A few figures are still missing." if is_begun else "Describe your product as it is today."
        questions.say(opening, lacking)
        return
    on_page = product is state.scenario
    product = product if on_page else completed(product)
    advice = state.advice if on_page else advise(product)
    if pressed:
        if not on_page:
            state.start_from(product)
        state.draft, state.view["question"] = None, "plan"
        st.rerun()
    if on_page:  # The answer is at the top of the page.
        questions.say("These are today's figures.", "The plan follows as you type.")
        return
    sentence, notes = headline(advice)
    questions.say("Ready.", sentence)
    if remarks := [note.text for note in notes if note.code in CALM_CODES]:
        st.caption(plain(" ".join(remarks)))
    show_notes(note for note in notes if note.code not in CALM_CODES)
