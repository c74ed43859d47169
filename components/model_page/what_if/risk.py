"""Risk: what the page's plan earns when the estimates are wrong, and how often it beats today's."""

from functools import partial

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models.analysis.risks import Risk
from models.analysis.sensitivities import uncertain_fields
from models.core.declarations import PROFIT
from models.figures.pictures import range_figure
from models.product import uncertainty
from models.product.price_verdicts import price_change

from ...page_state import PageState
from ...runtime.binding import bound
from ...runtime.jobs import long_job
from ...widgets.charts import chart, picture_chart
from . import questions
from .questions import Cell, box_rows


def show(state: PageState, answer: DeltaGenerator) -> None:
    scenario, (left, right) = state.scenario, st.columns([10, 16.5], gap="xsmall")
    with left.container(gap="xsmall"):
        _controls(state)
        if not uncertainty.has_uncertainty(scenario):
            if basics := uncertainty.demand_and_costs(scenario):
                st.button("Try 20% either way on demand and costs", on_click=_choose, args=(state, basics))
            with answer:
                questions.say(
                    "What if your estimates are wrong?", "Give inputs a low, a likely and a high value."
                )
            return
        work = partial(uncertainty.scenario_risk, state.advice, keep_price=questions.keeps_price(state))
    if not (found := long_job("Scoring the plan in each draw", work, key=state.key("risk"))):
        return
    said, today = uncertainty.risk_answer(scenario, found), found.current
    with answer:
        hint = "Type today's plan under Compare to see how often this one beats it."
        questions.show_answer(said, "" if today or found.gain is not None else hint)
        if "price" in scenario.risk or (today and price_change(state.model, today, found.plan)):
            questions.offer_elasticity(state)
    with right.container(gap="xsmall"):
        assert said.picture
        picture_chart(state, said.picture, "risk", height=300, table=found.to_frame)
        if len(found.drivers) > 1:
            _drivers(state, found)


def _choose(state: PageState, names: list[str]) -> None:
    scenario = state.scenario
    state.update(risk={x: scenario.risk.get(x) or uncertainty.usual_ends(scenario, x) for x in names})


def _drivers(state: PageState, found: Risk) -> None:
    drivers, title = uncertainty.labelled_drivers(state.scenario, found), "What drives the spread"
    texts = (" to ".join(map(state.wording.money, ends)) for ends in drivers.values())
    low, high = np.array(list(drivers.values())).T
    table = {"Uncertain": list(drivers), "Profit, 5th percentile": low, "Profit, 95th percentile": high}
    figure, height = range_figure(drivers, low, high, texts, PROFIT, state.wording), 98 + 28 * len(drivers)
    figure["layout"]["margin"]["t"] = 36  # The download button would cover the first bar's text.
    st.markdown(f"**{title}**")
    chart(figure, key=state.key("drivers"), description=title, height=height, table=lambda: table)


def _controls(state: PageState) -> None:
    model, scenario = state.model, state.scenario
    labels = uncertainty.uncertain_choices(scenario)
    st.multiselect(
        "Uncertain inputs",
        list(labels),
        format_func=labels.__getitem__,
        placeholder="Choose the uncertain inputs",
        label_visibility="collapsed",
        **bound(state.key("uncertain"), list(scenario.risk), partial(_choose, state)),
    )
    rows = [
        (
            uncertain_fields(model)[name],
            [Cell(x, partial(_set, state, name, at)) for at, x in enumerate(ends)],
        )
        for name, ends in uncertainty.ranges_now(scenario).items()
    ]
    if rows:
        box_rows(state, "risk", ("Low", "Likely", "High"), rows)
    if scenario.fit and scenario.fit.uncertain:
        st.caption(
            "The figures fitted from your sales are always drawn, together. A range adds to that uncertainty."
        )


def _set(state: PageState, name: str, at: int, value: float | None) -> None:
    if value is not None:
        state.move_to(uncertainty.with_end(state.scenario, name, at, value))
