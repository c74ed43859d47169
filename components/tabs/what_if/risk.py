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

from ...bench import Bench
from ...charts import chart
from ...jobs import long_job
from ...widgets import bound
from . import elasticity, options, words
from .rows import Cell, box_rows

_HEIGHT = 300


def show(bench: Bench, answer: DeltaGenerator) -> None:
    scenario = bench.scenario
    left, right = st.columns([10, 16.5], gap="xsmall")
    controls = left.container(gap="xsmall")
    with controls:
        _controls(bench)
    if not uncertainty.has_uncertainty(scenario):
        with answer:
            words.say(
                "What if your estimates are wrong?", "Give any inputs a low, a likely and a high value."
            )
        if basics := uncertainty.demand_and_costs(scenario):
            controls.button("Try 20% either way on demand and costs", on_click=_choose, args=(bench, basics))
        return
    with controls:
        keep = options.keeps_price(bench)
    found = long_job(
        "Scoring the plan in each draw",
        lambda: uncertainty.scenario_risk(bench.advice, keep_price=keep),
        key=bench.key("risk"),
    )
    if found is None:
        return
    with answer:
        hint = (
            ""
            if found.current or bench.model.gain
            else "Type today's plan under Compare to see how often this one beats it."
        )
        words.show(uncertainty.risk_answer(scenario, found), hint)
        if "price" in scenario.risk or (
            found.current and price_change(bench.model, found.current, found.plan)
        ):
            elasticity.offer(bench)
    if len(found.drivers) > 1:
        right, drivers = right.columns([10, 6.5], gap="xsmall")
        with drivers.container(gap=None):
            _drivers(bench, found)
    with right.container(gap=None):
        _spread(bench, found)


def _spread(bench: Bench, found: Risk) -> None:
    title = bench.wording.titled(PROFIT)
    draws = {title: found.profit} | (
        {f"Today's plan: {title}": found.current_profit} if found.current else {}
    )
    chart(
        spread_figure(found, bench.wording),
        key=bench.key("risk"),
        description="The distribution of profit, with its 5th, 50th and 95th percentiles",
        height=_HEIGHT,
        table=lambda: draws,
    )


def _drivers(bench: Bench, found: Risk) -> None:
    drivers, title = uncertainty.labelled_drivers(bench.scenario, found), bench.wording.titled(PROFIT)
    low, high = zip(*drivers.values(), strict=True)
    table = {"Uncertain": list(drivers), f"{title}, 5th percentile": low, f"{title}, 95th percentile": high}
    chart(
        drivers_figure(drivers, bench.wording),
        key=bench.key("drivers"),
        description="The range of profit with one uncertain input at a time",
        height=_HEIGHT,
        table=lambda: table,
    )


def _controls(bench: Bench) -> None:
    model, scenario = bench.model, bench.scenario
    labels = uncertainty.uncertain_choices(scenario)
    st.multiselect(
        "Uncertain inputs",
        list(labels),
        format_func=labels.__getitem__,
        placeholder="Choose the uncertain inputs",
        label_visibility="collapsed",
        **bound(bench.key("doubts"), list(scenario.risk), partial(_choose, bench)),
    )
    rows = [
        (
            uncertain_fields(model)[name],
            [Cell(x, partial(_set, bench, name, at)) for at, x in enumerate(ends)],
        )
        for name, ends in uncertainty.ranges_now(scenario).items()
    ]
    if rows:
        box_rows(bench, "risk", ("Low", "Likely", "High"), rows)
    if scenario.fit and scenario.fit.uncertain:
        st.caption(
            "The figures fitted from your sales are always drawn, together. A range adds to that uncertainty."
        )


def _choose(bench: Bench, names: list[str]) -> None:
    bench.update(
        risk={
            name: bench.scenario.risk.get(name) or uncertainty.usual_ends(bench.scenario, name)
            for name in names
        }
    )


def _set(bench: Bench, name: str, at: int, value: float | None) -> None:
    if value is not None:
        bench.move_to(uncertainty.with_end(bench.scenario, name, at, value))
