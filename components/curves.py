"""How the best plan changes with one input, as curves."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models.analysis.sweeps import Sweep, sweep_from, usual_values
from models.figures.ranges import Ranges
from models.figures.style import Figure
from models.figures.sweeps import sweep_figure

from .bench import Bench
from .charts import chart
from .jobs import long_job
from .sliders import stops_of
from .text import plain
from .widgets import choose, varying_inputs, view_option

_SLOW_CHUNK, _SLOW_LIVE_POINTS = 100, 7


def figure(bench: Bench, *, ranges: Ranges | None = None, found: Sweep | None = None) -> Figure:
    """`ranges` fix the axes, for a live frame. In one, a model with a slow search is solved at fewer points."""
    count = _SLOW_LIVE_POINTS if ranges and bench.model.chunk_size < _SLOW_CHUNK else None
    return sweep_figure(bench.model, found or _sweep(bench, count), bench.wording, ranges=ranges)


def _options(bench: Bench) -> dict[str, str]:
    labels = varying_inputs(bench)
    names = dict.fromkeys(name for name in (*bench.model.main_inputs, *labels) if name in labels)
    return {name: labels[name] for name in names}


def _sweep(bench: Bench, count: int | None = None) -> Sweep:
    model, scenario = bench.model, bench.scenario
    name = view_option(bench, "sweep", _options(bench))
    values = usual_values(model, name, scenario.inputs, count, around=bench.anchors)
    return sweep_from(model, bench.best, name, values, model.completed(scenario.given, [name]))


def show(bench: Bench, controls: DeltaGenerator) -> None:
    model = bench.model
    with controls:
        name = choose(bench, "sweep", "Input to vary", _options(bench), label_visibility="collapsed")
    found = long_job("Solving again at each value", partial(_sweep, bench), key=bench.key("sweep"))
    if found is None:
        return
    stops = list(stops_of(bench, name))

    def move_to(x: float, *_: float) -> None:
        bench.set_inputs({name: min(stops, key=lambda stop: abs(stop - x))}, by_slider=True)

    chart(
        figure(bench, found=found),
        key=bench.key("sweep"),
        description=f"The best profit and plan as {model.inputs[name].label.lower()} changes",
        height=None,
        part="curves",
        on_pick=move_to,
        play={"name": name, "stops": stops},
    )
    if not found.replanned.ok.all():
        reason = model.in_words(found.replanned.errors[~found.replanned.ok][0])
        st.caption(plain(f"The curves stop where no plan exists: {reason}"))
    if name == "price" and model.pricing and not model.pricing.responds(bench.scenario.inputs):
        st.caption("Demand ignores price here, so this curve only ever rises.")
