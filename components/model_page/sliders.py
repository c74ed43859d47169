"""An input's slider with its round stops, and what the scripts need to ask for frames while it is held."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import streamlit as st

from models import Model
from models.core.problem import stops, usual_range
from models.core.wording import exact, number, on_screen
from models.product.presets import as_shown

from ..page_state import PageState
from ..runtime.assets import add_style, mount, script_address
from ..runtime.binding import bound
from ..widgets.text import plain_label

Stops = Mapping[float, str]
"""A slider's values in order, each with its label."""


def stops_of(state: PageState, name: str) -> Stops:
    """The labels are as the input's box shows them: a share in per cent, or a paper's own parameter."""
    field, scale = as_shown(state.scenario, name)
    scale /= on_screen(field, 1)
    low, high = usual_range(state.model, name, state.anchors)
    labels = dict(_labelled_stops(state.model, name, low, high, scale))
    for value in (state.anchors[name], state.scenario.inputs[name]):
        if value is not None:
            labels[number(value / scale, 5)] = value
    return {x: label for label, x in sorted(labels.items(), key=lambda stop: stop[1])}


@lru_cache(maxsize=1024)
def _labelled_stops(
    model: Model, name: str, low: float, high: float, scale: float
) -> tuple[tuple[str, float], ...]:
    return tuple((number(x / scale, 5), x) for x in stops(model.inputs[name], low, high))


def slider_key(state: PageState, name: str = "") -> str:
    return state.key("slider", name)


def slider(state: PageState, name: str, options: Stops, *, label: str | None = None) -> None:
    """Without a `label`, the input's own is there for a screen reader alone."""
    field, inputs = as_shown(state.scenario, name)[0], state.scenario.inputs
    shown = next(iter(options)) if inputs[name] is None else inputs[name]

    def move(value: float) -> None:
        state.set_inputs({name: value}, by_slider=True)
        state.view["moved"] = name

    st.select_slider(
        plain_label(label or field.label),
        list(options),
        shown,  # what a slider reports if the run that set its state never reached the browser
        format_func=lambda x: options.get(x, ""),
        label_visibility="visible" if label else "collapsed",
        disabled=not field.used(inputs),
        **bound(slider_key(state, name), shown, move),
    )


ROUTE = "live-frame"


def go_live(
    state: PageState,
    before: Mapping[str, float],
    sliders: Mapping[str, Stops] | None = None,
    *,
    demo: str | None = None,
) -> None:
    """`before` has the figures that the cards compare with, which saves each frame a solve.

    `sliders` are those on the page, by default one for each number. The one named `demo` moves by itself, once.
    """
    model, inputs = state.model, state.scenario.inputs
    if sliders is None:
        sliders = {name: stops_of(state, name) for name, each in model.inputs.items() if not each.choices}
    data: dict[str, Any] = {
        "script": script_address("sliders"),
        "route": ROUTE,
        "model": model.id,
        "link": state.parameters,
        "before": before,
        "inputs": dict(inputs),
        "anchors": {
            name: exact(x) for name in sliders if (x := state.anchors[name]) not in (None, inputs[name])
        },
        "sliders": slider_key(state),
        "odd": {name: odd for name, stops in sliders.items() if (odd := _not_read_back(stops))},
        "demo": demo and {"name": demo, "stops": list(sliders[demo])},
    }
    add_style("live")
    with st.container(key="live"):
        # Streamlit loads pandas to look through a dictionary, which would slow the start by half a second.
        mount("live", key=state.key("live"), data=[data])


def _not_read_back(stops: Stops) -> dict[str, float]:
    return {label: x for x, label in stops.items() if float(label.replace(",", "").replace("−", "-")) != x}
