"""My plan: what today's decisions earn beside the best ones, with any decision held or capped."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models import InputError
from models.analysis.plans import PlanComparison, compare_with
from models.core.declarations import NO_LIMIT, PROFIT
from models.core.wording import number
from models.sharing.sentences import plan_answer
from models.sharing.today import plans_to_mark

from ... import surface
from ...bench import Bench
from ...downloads import download_table
from . import words
from .rows import Cell, box_rows
from .today import shown_price, today


def show(bench: Bench, answer: DeltaGenerator) -> None:
    model, scenario = bench.model, bench.scenario
    left, right = st.columns([10, 11])
    with left:
        box_rows(bench, "plan", ("Today", "Hold at", "At most"), _rows(bench))
    found = compare_with(model, bench.best, today(bench), scenario.given) if scenario.current else None
    with answer:
        if found:
            words.show(plan_answer(scenario, found))
        else:
            words.say(
                "Enter what you do today, to see how much you leave on the table.",
                "Hold a decision that you cannot change, and the rest are solved around it.",
            )
    if found:
        with left:
            _table(bench, found)
    with right.container(gap="xsmall"):
        marked = plans_to_mark(found)
        surface.show(bench, plans={"My plan": marked} if marked else None, flat=True, height=320)


def _rows(bench: Bench) -> Iterator[tuple[Any, list[Cell | None]]]:
    model, scenario = bench.model, bench.scenario
    limits = {limit.measure: limit.name for limit in model.limits}
    try:
        best = {name: f"best {number(x)}" for name, x in bench.best.decisions.items()}
    except InputError:
        best = {}
    if price := model.inputs.get("price"):
        yield price, [Cell(shown_price(bench), lambda x: bench.update(current_price=x)), None, None]
    for name, decision in model.decisions.items():
        cells: list[Cell | None] = [
            Cell(scenario.current.get(name), partial(_set, bench, "current", name)),
            Cell(scenario.held.get(name), partial(_set, bench, "held", name), best.get(name, "")),
            None,
        ]
        if name in limits:
            cap = scenario.inputs[limits[name]]
            cells[2] = Cell(None if cap == NO_LIMIT else cap, partial(_cap, bench, limits[name]), "no limit")
        yield decision, cells


def _set(bench: Bench, part: str, name: str, value: float | None) -> None:
    plan = {**getattr(bench.scenario, part), name: value}
    bench.update(**{part: {name: x for name, x in plan.items() if x is not None}})


def _cap(bench: Bench, name: str, value: float | None) -> None:
    if value is not None or bench.model.inputs[name].neutral == NO_LIMIT:
        bench.set_inputs({name: NO_LIMIT if value is None else value})


def _table(bench: Bench, found: PlanComparison) -> None:
    model, wording = bench.model, bench.wording
    mine = np.array([*found.current.breakdown.values(), found.current.profit])
    best = np.array([*found.best.breakdown.values(), found.best.profit])
    labels = np.array([line.label for line in (*model.breakdown.values(), PROFIT)])
    used = (mine != 0) | (best != 0) | (labels == PROFIT.label)
    columns = {"My plan": mine[used], "Best plan": best[used], "Gain": (best - mine)[used]}
    first = {wording.unit(PROFIT.unit): labels[used].tolist()}
    noise = 1e-7 * np.abs(best).max()
    shown = {
        heading: [wording.money(x * (abs(x) > noise), signed=heading == "Gain") for x in column]
        for heading, column in columns.items()
    }
    right = {heading: st.column_config.TextColumn(alignment="right") for heading in shown}
    st.dataframe(first | shown, hide_index=True, row_height=25, height="content", column_config=right)
    download_table(lambda: first | columns, name="my-plan")
