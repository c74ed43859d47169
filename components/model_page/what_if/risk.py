"""Risk: what the page's plan earns when the estimates are wrong, and how often it beats today's."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models.analysis.risks import Risk
from models.analysis.sensitivities import uncertain_fields
from models.core.declarations import PROFIT
from models.figures.what_if import drivers_figure, spread_figure
from models.product import uncertainty
from models.product.price_verdicts import price_change

from ...page_state import PageState
from ...runtime.binding import bound
from ...runtime.jobs import long_job
from ...widgets.charts import chart
from . import questions
from .questions import Cell, box_rows

_HEIGHT = 300


def show(state: PageState, answer: DeltaGenerator) -> None:
    scenario = state.scenario
    left, right = st.columns([10, 16.5], gap="xsmall")
    controls = left.container(gap="xsmall")
    with controls:
        _controls(state)
    if not uncertainty.has_uncertainty(scenario):
        with answer:
            questions.say(
                "What if your estimates are wrong?", "Give any inputs a low, a likely and a high value."
            )
        if basics := uncertainty.demand_and_costs(scenario):
            controls.button("Try 20% either way on demand and costs", on_click=_choose, args=(state, basics))
        return
    with controls:
        keep = questions.keeps_price(state)
    found = long_job(
        "Scoring the plan in each draw",
        lambda: uncertainty.scenario_risk(state.advice, keep_price=keep),
        key=state.key("risk"),
    )
    if found is None:
        return
    with answer:
        hint = (
            ""
            if found.current or found.gain is not None
            else "Type today's plan under Compare to see how often this one beats it."
        )
        questions.show_answer(uncertainty.risk_answer(scenario, found), hint)
        if "price" in scenario.risk or (
            found.current and price_change(state.model, found.current, found.plan)
        ):
            questions.offer_elasticity(state)
    if len(found.drivers) > 1:
        right, drivers = right.columns([10, 6.5], gap="xsmall")
        with drivers.container(gap=None):
            _drivers(state, found)
    with right.container(gap=None):
        _spread(state, found)


def _spread(state: PageState, found: Risk) -> None:
    title = state.wording.titled(PROFIT)
    draws = {title: found.profit} | (
        {f"Today's plan: {title}": found.current_profit} if found.current else {}
    )
    chart(
        spread_figure(found, state.wording),
        key=state.key("risk"),
        description="The distribution of profit, with its 5th, 50th and 95th percentiles",
        height=_HEIGHT,
        table=lambda: draws,
    )


def _drivers(state: PageState, found: Risk) -> None:
    drivers, title = uncertainty.labelled_drivers(state.scenario, found), state.wording.titled(PROFIT)
    low, high = zip(*drivers.values(), strict=True)
    table = {"Uncertain": list(drivers), f"{title}, 5th percentile": low, f"{title}, 95th percentile": high}
    chart(
        drivers_figure(drivers, state.wording),
        key=state.key("drivers"),
        description="The range of profit with one uncertain input at a time",
        height=_HEIGHT,
        table=lambda: table,
    )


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


def _choose(state: PageState, names: list[str]) -> None:
    state.update(
        risk={
            name: state.scenario.risk.get(name) or uncertainty.usual_ends(state.scenario, name)
            for name in names
        }
    )


def _set(state: PageState, name: str, at: int, value: float | None) -> None:
    if value is not None:
        state.move_to(uncertainty.with_end(state.scenario, name, at, value))
