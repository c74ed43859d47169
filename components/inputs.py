"""The panel of inputs: the example, a box and a slider for each input, and the units."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import streamlit as st

from models import InputError, Model
from models.core.declarations import Input
from models.core.spans import stops, usual_range
from models.core.wording import TIME_UNITS, number
from models.figures.pictures import picture_figure
from models.sharing.scenario import example_scenario

from .bench import Bench
from .charts import chart
from .text import plain, plain_label, show_error
from .widgets import bound, help_text, number_box

CURRENCIES = ("$", "€", "£", "¥", "₹", "CHF", "kr", "zł", "R$", "A$", "C$", "R", "₩", "₺")
_OPEN_GROUPS = 2


def show(bench: Bench, error: InputError | None, *, with_plan: bool = True) -> None:
    """Without `with_plan`, nothing here shows the best plan."""
    _examples(bench)
    for at, (group, fields) in enumerate(_groups(bench.model).items()):
        # Only a panel with a picture needs to report whether it is open.
        watched: dict[str, Any] = {"on_change": "rerun"} if group in _pictured_groups(bench.model) else {}
        panel = st.expander(group, expanded=at < _OPEN_GROUPS, key=bench.key("group", group), **watched)
        with panel:
            for field in fields:
                _choice(bench, field) if field.choices else _number(bench, field)
            _remark(bench, fields, error)
            if watched and panel.open and with_plan and not error:
                _picture(bench, group)
    with st.expander("Currency and time unit"):
        show_units(bench.scenario.currency, bench.scenario.time_unit, bench.update, key=bench.key("units"))


def _groups(model: Model) -> dict[str, list[Input]]:
    groups: dict[str, list[Input]] = {}
    for field in sorted(model.inputs.values(), key=lambda field: field.advanced):
        groups.setdefault("Advanced" if field.advanced else field.group, []).append(field)
    return groups


def _examples(bench: Bench) -> None:
    examples = [example_scenario(bench.model, example) for example in bench.model.examples]
    labels = [example.origin for example in examples]
    starts = [(example.name, example.inputs) for example in examples]
    start = (bench.scenario.name, bench.baseline)
    if start not in starts:
        labels.append(bench.scenario.name + " ")  # the space keeps it apart from an example of that name
    chosen = starts.index(start) if start in starts else len(starts)

    def pick(label: str) -> None:
        if label in labels[: len(examples)]:
            bench.start_from(examples[labels.index(label)])

    with st.container(horizontal=True, gap="xsmall"):
        st.selectbox(
            "Example",
            labels,
            label_visibility="collapsed",
            **bound(bench.key("example"), labels[chosen], pick),
        )
        st.button("Reset", on_click=bench.reset, key=bench.key("reset"))
    st.caption(plain(bench.model.examples[chosen].story if start in starts else bench.scenario.origin))


def _choice(bench: Bench, field: Input) -> None:
    st.selectbox(
        plain(field.label),
        list(field.choices),
        format_func=field.choices.__getitem__,
        help=help_text(field, bench.wording),
        **bound(
            bench.key("choice", field.name), bench.scenario.inputs[field.name], partial(_set, bench, field)
        ),
    )


def _number(bench: Bench, field: Input) -> None:
    inputs = bench.scenario.inputs
    value, unused = inputs[field.name], not field.used(inputs)
    box_key = bench.key("box", field.name)
    number_box(
        field,
        bench.wording,
        value,
        partial(_set, bench, field),
        key=box_key,
        disabled=unused,
        placeholder="not set",
    )
    low, high = usual_range(bench.model, field.name, bench.anchors)
    labels = dict(_labelled_stops(bench.model, field.name, low, high))
    for exact in (bench.anchors[field.name], value):
        if exact is not None:
            labels[number(exact, 5)] = exact
    options = {x: label for label, x in sorted(labels.items(), key=lambda stop: stop[1])}
    shown = next(iter(options)) if value is None else value
    st.select_slider(
        plain_label(field.label),
        list(options),
        shown,  # what a slider reports if the run that set its state never reached the browser
        format_func=lambda x: options.get(x, ""),
        label_visibility="collapsed",
        disabled=unused,
        **bound(
            bench.key("slider", field.name),
            shown,
            partial(_set, bench, field, by_slider=True),
        ),
    )


@lru_cache(maxsize=1024)
def _labelled_stops(model: Model, name: str, low: float, high: float) -> tuple[tuple[str, float], ...]:
    return tuple((number(x, 5), x) for x in stops(model.inputs[name], low, high))


def _set(bench: Bench, field: Input, value: Any, *, by_slider: bool = False) -> None:
    if value is not None or field.default is None:
        bench.set_inputs({field.name: value}, by_slider=by_slider)


def _remark(bench: Bench, fields: list[Input], error: InputError | None) -> None:
    """What belongs next to a group of inputs: a conflict, or a word on price."""
    names, pricing = {field.name for field in fields}, bench.model.pricing
    if error and names & set(error.names):
        show_error(error, bench.model)
    elif pricing and "price" in names and not pricing.responds(bench.scenario.inputs):
        response = bench.model.inputs[pricing.inputs[0]].label
        st.caption(
            plain(
                f"Demand ignores price here, so a higher price always looks better. Raise “{response}” to change that."
            )
        )


def _picture(bench: Bench, group: str) -> None:
    for picture in bench.model.pictures(bench.best):
        if picture.group == group:
            unlabelled = tuple(replace(band, label="") for band in picture.bands)  # there is no room
            figure = picture_figure(replace(picture, bands=unlabelled), bench.wording)
            chart(figure, key=bench.key("beside", group), description=picture.title, height=240)


@lru_cache(maxsize=32)
def _pictured_groups(model: Model) -> frozenset[str | None]:
    return frozenset(picture.group for picture in model.pictures(model.solve()))


def show_units(currency: str, time_unit: str, update: Callable[..., object], *, key: str) -> None:
    """Lists of currencies and time units. `update` gets `currency=` or `time_unit=`."""
    currencies = list(dict.fromkeys((*CURRENCIES, currency)))
    with st.container(horizontal=True):
        st.selectbox(
            "Currency", currencies, **bound(f"{key}-currency", currency, lambda x: update(currency=x))
        )
        st.selectbox(
            "Time unit", TIME_UNITS, **bound(f"{key}-time", time_unit, lambda x: update(time_unit=x))
        )
    st.caption("These are labels only: no figure is converted.")
