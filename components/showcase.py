"""The home page's live example: one slider, one sentence and a surface that moves."""

from functools import cache

import numpy as np
import streamlit as st

from models import MODELS
from models.catalog.showcase import SHOWCASE
from models.figures.style import Ranges, widened

from . import answer, surface
from .bench import Bench
from .charts import chart
from .live.page import go_live
from .sliders import slider, stops_of


def show() -> None:
    # A bench of its own, so that playing here leaves the model's page as the visitor had it.
    if "showcase" not in st.session_state:
        st.session_state["showcase"] = Bench(MODELS[SHOWCASE.model])
    bench, name = st.session_state["showcase"], SHOWCASE.input
    stops = {x: label for x, label in stops_of(bench, name).items() if SHOWCASE.low <= x <= SHOWCASE.high}
    with st.container(key="showcase"):
        slider(bench, name, stops, label=f"{SHOWCASE.prompt} ({bench.wording.currency})")
        answer.show_sentence(answer.headline(bench, {}).sentence)
        chart(
            surface.figure(bench, ranges=_ranges()),
            key="showcase",
            description="The profit of every plan as a hill, with the best plan at its top",
            height=None,
            part="surface",
            about=[bench.scenario],
            sketch=True,
        )
        go_live(bench, {}, {name: stops}, demo=name)


@cache
def _ranges() -> Ranges:
    """Axes that hold the peak wherever the slider is."""
    bench = Bench(MODELS[SHOWCASE.model])
    values = np.linspace(SHOWCASE.low, SHOWCASE.high, 9)
    plans = bench.model.solve(**{**bench.scenario.given, SHOWCASE.input: values})
    ranges = surface.figure(bench)["layout"]["meta"]["ranges"]
    return widened(bench.model, ranges, bench.best, plans, depth=surface.PEAK_DEPTH)
