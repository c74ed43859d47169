"""An input's slider: round stops across its usual range, and one for the exact value in use."""

from collections.abc import Mapping
from functools import lru_cache

import streamlit as st

from models import Model
from models.core.problem import stops, usual_range
from models.core.wording import number, on_screen
from models.product.presets import as_shown

from .bench import Bench
from .text import plain_label
from .widgets import bound

Stops = Mapping[float, str]
"""A slider's values in order, each with its label."""


def stops_of(bench: Bench, name: str) -> Stops:
    """The labels are as the input's box shows them: a share in per cent, or a paper's own parameter."""
    field, scale = as_shown(bench.scenario, name)
    scale /= on_screen(field, 1)
    low, high = usual_range(bench.model, name, bench.anchors)
    labels = dict(_labelled_stops(bench.model, name, low, high, scale))
    for exact in (bench.anchors[name], bench.scenario.inputs[name]):
        if exact is not None:
            labels[number(exact / scale, 5)] = exact
    return {x: label for label, x in sorted(labels.items(), key=lambda stop: stop[1])}


@lru_cache(maxsize=1024)
def _labelled_stops(
    model: Model, name: str, low: float, high: float, scale: float
) -> tuple[tuple[str, float], ...]:
    return tuple((number(x / scale, 5), x) for x in stops(model.inputs[name], low, high))


def slider_key(bench: Bench, name: str = "") -> str:
    return bench.key("slider", name)


def slider(bench: Bench, name: str, options: Stops, *, label: str | None = None) -> None:
    """Without a `label`, the input's own is there for a screen reader alone."""
    field, inputs = as_shown(bench.scenario, name)[0], bench.scenario.inputs
    shown = next(iter(options)) if inputs[name] is None else inputs[name]

    def move(value: float) -> None:
        bench.set_inputs({name: value}, by_slider=True)
        bench.view["moved"] = name

    st.select_slider(
        plain_label(label or field.label),
        list(options),
        shown,  # what a slider reports if the run that set its state never reached the browser
        format_func=lambda x: options.get(x, ""),
        label_visibility="visible" if label else "collapsed",
        disabled=not field.used(inputs),
        **bound(slider_key(bench, name), shown, move),
    )
