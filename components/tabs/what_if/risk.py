"""Risk: what the page's plan earns when the estimates are wrong, and how often it beats today's."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models.analysis.describing import required
from models.analysis.risks import Risk
from models.core.declarations import PROFIT
from models.core.spans import usual_range
from models.core.units import TIME
from models.figures.what_if import drivers_figure, spread_figure
from models.sharing.doubts import has_doubts, labelled_drivers, risk_answer, scenario_risk
from models.sharing.today import price_change

from ...bench import Bench
from ...charts import chart
from ...downloads import download_table
from ...jobs import long_job
from ...widgets import bound, varying_inputs
from . import elasticity, words
from .rows import Cell, box_rows

_USUAL_DOUBT = 0.2
_HEIGHT = 300


def show(bench: Bench, answer: DeltaGenerator) -> None:
    scenario = bench.scenario
    left, right = st.columns([10, 16.5], gap="xsmall")
    controls = left.container(gap="xsmall")
    with controls:
        _controls(bench)
    if not has_doubts(scenario):
        with answer:
            words.say(
                "What if your estimates are wrong?", "Give any inputs a low, a likely and a high value."
            )
        if basics := _demand_and_costs(bench):
            controls.button("Try 20% either way on demand and costs", on_click=_choose, args=(bench, basics))
        return
    found = long_job(
        "Scoring the plan in each draw", lambda: scenario_risk(scenario, bench.best), key=bench.key("risk")
    )
    if found is None:
        return
    with answer:
        hint = (
            "" if found.current or scenario.current else "Enter “My plan” to see how often this one beats it."
        )
        words.show(risk_answer(scenario, found), hint)
        if "price" in scenario.risk or (found.current and price_change(found.current, found.plan)):
            elasticity.offer(bench)
    if len(found.drivers) > 1:
        right, drivers = right.columns([10, 6.5], gap="xsmall")
        with drivers.container(gap=None):
            _drivers(bench, found)
    with right.container(gap=None):
        _spread(bench, found)


def _spread(bench: Bench, found: Risk) -> None:
    description = "The distribution of profit, with its 5th, 50th and 95th percentiles"
    chart(spread_figure(found, bench.wording), key=bench.key("risk"), description=description, height=_HEIGHT)
    title = bench.wording.titled(PROFIT)
    draws = {title: found.profit} | (
        {f"Today's plan: {title}": found.current_profit} if found.current else {}
    )
    download_table(lambda: draws, name="risk-draws", label="Download the draws")


def _drivers(bench: Bench, found: Risk) -> None:
    drivers, title = labelled_drivers(bench.scenario, found), bench.wording.titled(PROFIT)
    description = "The range of profit with one thing in doubt at a time"
    figure = drivers_figure(drivers, bench.wording)
    chart(figure, key=bench.key("drivers"), description=description, height=_HEIGHT)
    low, high = zip(*drivers.values(), strict=True)
    table = {"In doubt": list(drivers), f"{title}, 5th percentile": low, f"{title}, 95th percentile": high}
    download_table(lambda: table, name="risk-drivers")


def _demand_and_costs(bench: Bench) -> list[str]:
    model, varying = bench.model, varying_inputs(bench)
    known = ("price", *(model.pricing.inputs if model.pricing else ()))
    return [x for x in required(model) if x in varying and x not in known and model.inputs[x].unit != TIME]


def _controls(bench: Bench) -> None:
    model, scenario = bench.model, bench.scenario
    labels = varying_inputs(bench) | {name: model.inputs[name].label for name in scenario.risk}
    st.multiselect(
        "Inputs in doubt",
        list(labels),
        format_func=labels.__getitem__,
        placeholder="Choose the inputs in doubt",
        label_visibility="collapsed",
        **bound(bench.key("doubts"), list(scenario.risk), partial(_choose, bench)),
    )
    rows = [
        (model.inputs[name], [Cell(x, partial(_set, bench, name, at)) for at, x in enumerate(ends)])
        for name, ends in scenario.risk.items()
    ]
    if rows:
        box_rows(bench, "risk", ("Low", "Likely", "High"), rows)
    if scenario.estimate and scenario.estimate.uncertain:
        st.caption(
            "The figures fitted from your sales are always drawn, together. A range adds to that doubt."
        )


def _choose(bench: Bench, names: list[str]) -> None:
    bench.update(risk={name: bench.scenario.risk.get(name) or _usual(bench, name) for name in names})


def _usual(bench: Bench, name: str) -> tuple[float, ...]:
    field, inputs = bench.model.inputs[name], bench.scenario.inputs
    likely = inputs[name]
    reach = _USUAL_DOUBT * (abs(likely) or usual_range(bench.model, name, inputs)[1])
    ends = [round(x) if field.whole else float(f"{x:.4g}") for x in (likely - reach, likely + reach)]
    low, high = (x if field.valid.holds(x) else likely for x in ends)
    return low, likely, high


def _set(bench: Bench, name: str, at: int, value: float | None) -> None:
    if value is not None:
        ends = bench.scenario.risk[name]
        bench.update(risk={**bench.scenario.risk, name: (*ends[:at], value, *ends[at + 1 :])})
