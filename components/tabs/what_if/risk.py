"""Risk: what the page's plan earns when the estimates are wrong, and how often it beats today's."""

import math
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models import analysis
from models.analysis.describing import required
from models.analysis.risks import CHANCE, FIT, Risk
from models.core.declarations import PROFIT
from models.core.spans import usual_range
from models.core.wording import number
from models.figures.what_if import drivers_figure, spread_figure

from ...bench import Bench
from ...charts import chart
from ...downloads import download_table
from ...jobs import long_job
from ...widgets import bound, varying_inputs
from . import elasticity, words
from .rows import Cell, box_rows
from .today import today

_DOUBTS = {FIT: "The fitted figures, drawn together", CHANCE: "Demand's own randomness"}
_USUAL_DOUBT = 0.2
_HEIGHT = 300


def show(bench: Bench, answer: DeltaGenerator) -> None:
    model, scenario = bench.model, bench.scenario
    left, middle, right = st.columns([10, 10, 6.5], gap="xsmall")
    controls = left.container(gap="xsmall")
    with controls:
        _controls(bench)
    if not (scenario.risk or model.random_profit or (scenario.estimate and scenario.estimate.uncertain)):
        with answer:
            words.say(
                "What if your estimates are wrong?", "Give any inputs a low, a likely and a high value."
            )
        basics = [name for name in required(model) if name in varying_inputs(bench) and "price" not in name]
        if basics:
            controls.button("Try 20% either way on demand and costs", on_click=_choose, args=(bench, basics))
        return
    rival = _rival(bench)
    found = long_job(
        "Scoring the plan in each draw",
        lambda: analysis.risk(
            model, scenario.risk, inputs=scenario.given, rival=rival, estimate=scenario.estimate
        ),
        key=bench.key("risk"),
    )
    if found is None:
        return
    drivers = {_DOUBTS.get(name) or model.inputs[name].label: ends for name, ends in found.drivers.items()}
    with answer:
        _answer(bench, found)
        if "price" in scenario.risk or (found.rival and _change(bench, found)):
            elasticity.offer(bench)
    title, wording = bench.wording.titled(PROFIT), bench.wording
    with middle.container(gap=None):
        description = "The distribution of profit, with its 5th, 50th and 95th percentiles"
        chart(
            spread_figure(found, wording, "Today's"),
            key=bench.key("risk"),
            description=description,
            height=_HEIGHT,
        )
        draws = {title: found.profit} | ({f"Today's plan: {title}": found.rival_profit} if rival else {})
        download_table(lambda: draws, name="risk-draws", label="Download the draws")
    with right.container(gap=None):
        description = "The range of profit with one thing in doubt at a time"
        chart(
            drivers_figure(drivers, wording),
            key=bench.key("drivers"),
            description=description,
            height=_HEIGHT,
        )
        low, high = zip(*drivers.values(), strict=True)
        table = {
            "In doubt": list(drivers),
            f"{title}, 5th percentile": low,
            f"{title}, 95th percentile": high,
        }
        download_table(lambda: table, name="risk-drivers")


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


def _rival(bench: Bench) -> dict[str, float] | None:
    """Today's price and plan, unless they are the page's own."""
    now, best = today(bench), bench.best
    names = [*now.decisions, *({"price"} & set(now.inputs))]
    if all(math.isclose(now.value(name), best.value(name), rel_tol=1e-6) for name in names):
        return None
    return {name: now.value(name) for name in names}


def _change(bench: Bench, found: Risk) -> float:
    priced = found.rival and "price" in bench.model.quantities
    return found.plan.value("price") / found.rival.value("price") - 1 if priced and found.rival else 0


def _chance(share: float) -> str:
    """Draws cannot show that anything is certain."""
    return "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else f"{share:.0%}"


def _answer(bench: Bench, found: Risk) -> None:
    model, scenario, wording = bench.model, bench.scenario, bench.wording
    low, middle, high = map(wording.money, found.percentiles.values())
    spread = f"Nine times in ten, this page's plan makes from {low} to {high} {wording.fill('{basis}')}."
    rest = f"The middle is {middle}, and the chance of a loss is {_chance(found.chance_of_loss)}."
    if len(found.drivers) > 1:
        first = next(iter(found.drivers))
        widest = {FIT: "The fit", CHANCE: _DOUBTS[CHANCE]}.get(first) or f"“{model.inputs[first].label}”"
        rest += f" {widest} drives the spread most."
    if found.rival is None or found.chance_of_beating is None:
        words.say(
            spread, rest, "" if scenario.current else "Enter “My plan” to see how often this one beats it."
        )
    else:
        change = _change(bench, found)
        rival = f"today's plan at {wording.money(found.rival.value('price'))}" if change else "today's plan"
        verdict, needs = words.price_test(bench, found.rival, change)
        beats = f"The chance that this page's plan beats {rival} is {_chance(found.chance_of_beating)}."
        words.say(f"{beats} {verdict}", spread, rest, needs if verdict else "")
    total = len(found.profit) + found.refused
    moved = [
        f"“{model.inputs[name].label}” is {number(scenario.inputs[name], 4)} on the page, but its likely value "
        f"here is {number(likely, 4)}."
        for name, (_, likely, _) in scenario.risk.items()
        if scenario.inputs[name] is not None and not math.isclose(likely, scenario.inputs[name], rel_tol=1e-3)
    ]
    refused = f"{found.refused:,} of {total:,} draws made no sense and were left out. In one: "
    words.warn(refused + model.in_words(found.reason) if found.refused else "", *moved)
