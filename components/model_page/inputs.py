"""The side panel: the example, a box and a slider for each main input, and two folds for the rest."""

import json
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import groupby

import streamlit as st

from models import InputError
from models.analysis.prices import IGNORES_PRICE, ignores_price
from models.core.declarations import Input, Inputs
from models.core.ranges import NO_LIMIT
from models.product.presets import as_shown, preset_of
from models.product.sentences import demand_at_price
from models.supplier_terms.declaration import GROUP as TERMS

from ..page_state import PageState
from ..widgets import product_boxes
from ..widgets.controls import choice_box, help_words, shares_of, value_box
from ..widgets.product_boxes import show_product_units
from ..widgets.text import plain, show_error
from . import examples
from .sliders import slider, stops_of


def show(state: PageState, error: InputError | None) -> None:
    model, main = state.model, _main(state)
    others = [name for name, field in model.inputs.items() if name not in main and field.group != TERMS]
    examples.show(state)
    with st.container(border=True, key="main_inputs"):
        for name in main:
            _field(state, name, with_slider=True)
        _remarks(state, main, error)
        _helps(state, [*main, *others])
    # A closed fold draws nothing, which keeps every run short.
    if (fold := st.expander("More inputs", key=state.key("more"), on_change="rerun")).open:
        with fold:
            _more(state, others, error)
    has_terms = model.terms and not (
        preset_of(state.scenario) and not model.terms.any_on(state.scenario.inputs)
    )
    if has_terms and (fold := st.expander(TERMS, key=state.key("group", TERMS), on_change="rerun")).open:
        with fold:
            _terms(state, error)


def _main(state: PageState) -> list[str]:
    """The inputs that are always in view: those that the example or the model names, or else the first six."""
    model, preset = state.model, preset_of(state.scenario)
    first = [name for name, field in model.inputs.items() if not field.advanced and field.group != TERMS][:6]
    return list((preset and preset.main_inputs) or model.presentation.main_inputs or first)


def _more(state: PageState, names: list[str], error: InputError | None) -> None:
    """The input that the sensitivity curves are drawn for has a slider here too."""
    inputs, varied = state.model.inputs, (state.view.get("sweep"), state.view.get("moved"))
    groups = list(dict.fromkeys(inputs[name].group for name in names))
    ordered = sorted(names, key=lambda name: groups.index(inputs[name].group))
    for group, members in groupby(ordered, key=lambda name: inputs[name].group):
        st.caption(plain(group))
        for name in members:
            _field(state, name, with_slider=name in varied)
    if error and set(names) & set(error.names):
        show_error(error, state.model)
    show_product_units(lambda: state.scenario, state.move_to, key=state.key("units"))


def _terms(state: PageState, error: InputError | None) -> None:
    def take(terms: Inputs) -> None:
        scenario = state.scenario
        state.move_to(scenario.stating(terms) if scenario.is_own else scenario.trying(terms))

    if state.scenario.is_own:
        st.caption("These terms hold today too, and in every plan.")
    names = product_boxes.terms_of(state.scenario).names
    product_boxes.term_boxes(lambda: state.scenario, names, take, state.key("box"))
    product_boxes.show_terms_in_units(state.scenario)
    if error and set(names) & set(error.names):
        show_error(error, state.model)


def _field(state: PageState, name: str, *, with_slider: bool) -> None:
    scenario, (field, scale) = state.scenario, as_shown(state.scenario, name)
    model, value = state.model, scenario.inputs[name]
    if field.choices:
        choice_box(field, value, lambda x: state.set_inputs({name: x}), key=state.key("choice", name))
        return
    is_limit = field.neutral == NO_LIMIT
    value_box(
        field if scale == 1 else replace(field, valid=replace(field.valid, low=field.valid.low / scale)),
        state.wording,
        None if value is None or (is_limit and value == NO_LIMIT) else float(f"{value / scale:.15g}"),
        partial(_type, state, field, scale),
        key=state.key("box", name),
        start=scenario.todays_inputs[name],
        bases=shares_of(
            model, field, scenario.price_on_screen, scenario.inputs.get(model.mapping.cost_input)
        ),
        disabled=not field.used(scenario.inputs),
        placeholder="no limit" if is_limit else "not set",
        help=None,
    )
    if with_slider:
        slider(state, name, stops_of(state, name))


def _type(state: PageState, field: Input, scale: float, value: float | None) -> None:
    if value is None and field.neutral == NO_LIMIT:
        state.set_inputs({field.name: NO_LIMIT})
    elif preset_of(state.scenario) and value is not None:  # A paper's demand stays at the paper's price.
        state.set_inputs({field.name: value * scale})
    elif value is not None or field.default is None:
        state.move_to(state.scenario.typing(field.name, value))


def _remarks(state: PageState, names: list[str], error: InputError | None) -> None:
    """What belongs beside the main inputs: a conflict, or how demand follows the price."""
    model, scenario = state.model, state.scenario
    if error and set(names) & set(error.names):
        show_error(error, model)
    elif preset_of(scenario) or not model.pricing:
        return
    elif notes := demand_at_price(scenario):
        st.caption(plain(notes[0].text))
    elif "price" in names and ignores_price(model, scenario.inputs):
        response = model.inputs[model.pricing.inputs[0]].label
        st.caption(plain(f"{IGNORES_PRICE} Raise “{response}” to change that."))


def _helps(state: PageState, names: Iterable[str]) -> None:
    """style.css shows an input's help while its label is under the pointer, or its box has the focus."""
    rules = [
        f".st-key-{key} {{ --help: {json.dumps(text, ensure_ascii=False)}; }}"
        for name in names
        for field in [as_shown(state.scenario, name)[0]]
        for key in [state.key("choice", name) if field.choices else f"number-{state.key('box', name)}"]
        if (text := help_words(field, state.wording))
    ]
    st.html(f"<style>{' '.join(rules)}</style>")
