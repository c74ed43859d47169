"""The profit surface, and how the best plan answers one input."""

import streamlit as st

from models.analysis.sweeps import sweep_from, usual_values
from models.figures.sweeps import sweep_figure

from .. import surface
from ..bench import Bench
from ..charts import chart
from ..jobs import long_job
from ..text import plain
from ..widgets import choose, varying_inputs

_HEIGHT = 390


def show(bench: Bench) -> None:
    left, right = st.columns(2)
    with left.container(gap="xsmall"):
        surface.show(bench, height=_HEIGHT)
    with right.container(gap="xsmall"):
        _sensitivity(bench)


def _sensitivity(bench: Bench) -> None:
    model, scenario = bench.model, bench.scenario
    options = {
        name: f"Sensitivity to {label[0].lower()}{label[1:]}" for name, label in varying_inputs(bench).items()
    }
    name = choose(bench, "sweep", "Input to vary", options, label_visibility="collapsed")
    values = usual_values(model, name, scenario.inputs, around=bench.anchors)
    found = long_job(
        "Solving again at each value",
        lambda: sweep_from(model, bench.best, name, values, model.completed(scenario.given, [name])),
        key=bench.key("sweep"),
    )
    if found is None:
        return
    description = f"The best profit and plan as {model.inputs[name].label.lower()} changes"
    chart(
        sweep_figure(model, found, bench.wording),
        key=bench.key("sweep"),
        description=description,
        height=_HEIGHT,
    )
    if not found.replanned.ok.all():
        reason = model.in_words(found.replanned.errors[~found.replanned.ok][0])
        st.caption(plain(f"The curves stop where no plan exists: {reason}"))
    if name == "price" and model.pricing and not model.pricing.responds(scenario.inputs):
        st.caption("Demand ignores price here, so this curve only ever rises.")
