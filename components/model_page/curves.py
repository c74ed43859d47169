"""How the best plan changes with one input, as curves."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models import InputError
from models.analysis.sweeps import Sweep, sweep_from, usual_values
from models.core.input_mapping import with_changes
from models.core.memo import solve_again
from models.figures.style import NO_PLAN
from models.figures.sweeps import sweep_figure
from models.product.presets import keeping_parameters

from ..page_state import PageState
from ..runtime.jobs import long_job
from ..widgets.charts import chart
from ..widgets.controls import choose, varying_inputs, view_option
from ..widgets.text import plain
from .sliders import stops_of


def _options(state: PageState) -> dict[str, str]:
    labels = varying_inputs(state)
    return {name: labels[name] for name in (*state.model.presentation.main_inputs, *labels) if name in labels}


def varied(state: PageState) -> str:
    """The input along the curves: the one that was chosen, or else the slider that was moved last."""
    options = _options(state)
    return view_option(state, "sweep", options, view_option(state, "moved", options))


def sweep(state: PageState, count: int | None = None) -> Sweep:
    """The plans at `count` points of the curves."""
    model, scenario, best, name = state.model, state.scenario, state.best, varied(state)
    values = usual_values(model, name, scenario.inputs, count, around=state.anchors)
    given = with_changes(
        model,
        model.completed(scenario.given, [name]),
        keeping_parameters(scenario, {name: values}),
        scenario.answers,
    )
    return sweep_from(model, best, name, given, solve_again(model, given, known=best))


def show(state: PageState, controls: DeltaGenerator) -> None:
    model, name, key = state.model, varied(state), state.key("sweep")
    with controls:
        options = {"last": "Last slider moved", **_options(state)}
        choose(state, "sweep", "Input to vary", options, label_visibility="collapsed")
    stops = list(stops_of(state, name))

    def move_to(x: float, *_: float) -> None:
        state.set_inputs({name: min(stops, key=lambda stop: abs(stop - x))}, by_slider=True)

    draw = partial(
        chart,
        key=key,
        description=f"The best profit and plan as {model.inputs[name].label.lower()} changes",
        height=None,
        part="curves",
        on_pick=move_to,
        play={"name": name, "stops": stops},
    )
    try:
        found = long_job("Solving again at each value", partial(sweep, state), key=key)
    except InputError:
        draw(NO_PLAN)
        return
    if found is None:
        return
    draw(sweep_figure(model, found, state.wording))
    if not found.replanned.ok.all():
        reason = model.in_words(found.replanned.errors[~found.replanned.ok][0])
        st.caption(plain(f"The curves stop where no plan exists: {reason}"))
