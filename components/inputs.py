"""The side panel: the example, a box and a slider for each main input, and two folds for the rest."""

import json
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import Any

import streamlit as st

from models import InputError
from models.analysis.prices import IGNORES_PRICE, ignores_price
from models.core.declarations import MONEY_PER_UNIT, NO_LIMIT, Input, Inputs
from models.product.presets import as_shown, preset_of
from models.product.sentences import demand_at_price
from models.supplier_terms.declaration import GROUP as TERMS

from . import examples, supplier_terms
from .bench import Bench
from .sliders import slider, stops_of
from .text import plain, show_error
from .units import show_product_units
from .value_box import value_box
from .widgets import bound, help_words


def show(bench: Bench, error: InputError | None) -> None:
    model, main = bench.model, _main(bench)
    others = [name for name, field in model.inputs.items() if name not in main and field.group != TERMS]
    examples.show(bench)
    with st.container(border=True, key="main_inputs"):
        for name in main:
            _field(bench, name, with_slider=True)
        _remarks(bench, main, error)
        _helps(bench, [*main, *others])
    # A closed fold draws nothing, which keeps every run short.
    if (fold := st.expander("More inputs", key=bench.key("more"), on_change="rerun")).open:
        with fold:
            _more(bench, others, error)
    has_terms = model.terms and not (
        preset_of(bench.scenario) and not model.terms.any_on(bench.scenario.inputs)
    )
    if has_terms and (fold := st.expander(TERMS, key=bench.key("group", TERMS), on_change="rerun")).open:
        with fold:
            _terms(bench, error)


def _main(bench: Bench) -> list[str]:
    """The inputs that are always in view: those that the example or the model names, or else the first six."""
    model, preset = bench.model, preset_of(bench.scenario)
    first = [name for name, field in model.inputs.items() if not field.advanced and field.group != TERMS][:6]
    return list((preset and preset.main_inputs) or model.presentation.main_inputs or first)


def _more(bench: Bench, names: list[str], error: InputError | None) -> None:
    """The input that the sensitivity curves are drawn for has a slider here too."""
    inputs, varied = bench.model.inputs, (bench.view.get("sweep"), bench.view.get("moved"))
    groups = list(dict.fromkeys(inputs[name].group for name in names))
    ordered = sorted(names, key=lambda name: groups.index(inputs[name].group))
    for group, members in groupby(ordered, key=lambda name: inputs[name].group):
        st.caption(plain(group))
        for name in members:
            _field(bench, name, with_slider=name in varied)
    if error and set(names) & set(error.names):
        show_error(error, bench.model)
    show_product_units(lambda: bench.scenario, bench.move_to, key=bench.key("units"))


def _terms(bench: Bench, error: InputError | None) -> None:
    def take(terms: Inputs) -> None:
        scenario = bench.scenario
        bench.move_to(scenario.stating(terms) if scenario.is_own else scenario.trying(terms))

    if bench.scenario.is_own:
        st.caption("These terms hold today too, and in every plan.")
    names = supplier_terms.terms_of(bench.scenario).names
    supplier_terms.boxes(lambda: bench.scenario, names, take, bench.key("box"))
    supplier_terms.show_in_units(bench.scenario)
    if error and set(names) & set(error.names):
        show_error(error, bench.model)


def _field(bench: Bench, name: str, *, with_slider: bool) -> None:
    scenario, (field, scale) = bench.scenario, as_shown(bench.scenario, name)
    value = scenario.inputs[name]
    if field.choices:
        binding = bound(bench.key("choice", name), value, lambda x: bench.set_inputs({name: x}))
        st.selectbox(
            plain(field.label), list(field.choices), format_func=field.choices.__getitem__, **binding
        )
        return
    is_limit = field.neutral == NO_LIMIT
    value_box(
        field if scale == 1 else replace(field, valid=replace(field.valid, low=field.valid.low / scale)),
        bench.wording,
        None if value is None or (is_limit and value == NO_LIMIT) else float(f"{value / scale:.15g}"),
        partial(_type, bench, field, scale),
        key=bench.key("box", name),
        start=scenario.todays_inputs[name],
        bases=shares_of(bench, field),
        disabled=not field.used(scenario.inputs),
        placeholder="no limit" if is_limit else "not set",
        help=None,
    )
    if with_slider:
        slider(bench, name, stops_of(bench, name))


def shares_of(bench: Bench, field: Input) -> dict[str, Any]:
    """What an amount of money for each unit, such as a supplier's funding, can be typed as a share of."""
    inputs, cost = bench.scenario.inputs, bench.model.mapping.cost_input
    if field.unit != MONEY_PER_UNIT or field.name in ("price", "reference_price", cost):
        return {}
    return {"price": bench.scenario.price_on_screen, "cost": inputs.get(cost, 0)}


def _type(bench: Bench, field: Input, scale: float, value: float | None) -> None:
    if value is None and field.neutral == NO_LIMIT:
        bench.set_inputs({field.name: NO_LIMIT})
    elif preset_of(bench.scenario) and value is not None:  # A paper's demand stays at the paper's price.
        bench.set_inputs({field.name: value * scale})
    elif value is not None or field.default is None:
        bench.move_to(bench.scenario.typing(field.name, value))


def _remarks(bench: Bench, names: list[str], error: InputError | None) -> None:
    """What belongs beside the main inputs: a conflict, or how demand follows the price."""
    model, scenario = bench.model, bench.scenario
    if error and set(names) & set(error.names):
        show_error(error, model)
    elif preset_of(scenario) or not model.pricing:
        return
    elif notes := demand_at_price(scenario):
        st.caption(plain(notes[0].text))
    elif "price" in names and ignores_price(model, scenario.inputs):
        response = model.inputs[model.pricing.inputs[0]].label
        st.caption(plain(f"{IGNORES_PRICE} Raise “{response}” to change that."))


def _helps(bench: Bench, names: Iterable[str]) -> None:
    """style.css shows an input's help while its label is under the pointer, or its box has the focus."""
    rules = [
        f".st-key-{key} {{ --help: {json.dumps(text, ensure_ascii=False)}; }}"
        for name in names
        for field in [as_shown(bench.scenario, name)[0]]
        for key in [bench.key("choice", name) if field.choices else f"number-{bench.key('box', name)}"]
        if (text := help_words(field, bench.wording))
    ]
    st.html(f"<style>{' '.join(rules)}</style>")
