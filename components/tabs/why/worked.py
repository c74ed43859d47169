"""The worked solution for one decision, beside its picture and a slider that moves the decision."""

import streamlit as st

from models.analysis.margins import Axis
from models.analysis.why import COST, GAIN, Explanation, explain, open_decisions, written
from models.core.declarations import PROFIT
from models.core.wording import Wording

from ...bench import Bench
from ...plan_picture import show_picture
from ...static_table import static_table
from ...text import plain, plain_label
from ...widgets import bound, choose


def show(bench: Bench) -> None:
    wording = bench.wording
    axes = {
        axis.name: axis for axis in open_decisions(bench.model, bench.best, bench.best, bench.scenario.holds)
    }
    name = next(iter(axes))
    if len(axes) > 1:
        labels = {name: axis.decision.label for name, axis in axes.items()}
        name = choose(bench, "why", "Decision to explain", labels, buttons=True, label_visibility="collapsed")
    with st.container(key="worked"):
        words, pictures = st.columns([9, 11], gap="medium")
    with pictures.container(gap="xsmall"):
        found = explain(axes[name], wording, _moved(bench, axes[name]))
        for at, picture in enumerate(found.pictures):
            height = 300 if len(found.pictures) == 1 else 250
            show_picture(bench, picture, name=f"why-{at + 1}", height=height)
    with words.container(gap="xsmall"):
        _formulas(found)
        st.markdown(f"**{plain(found.conclusion)}**")
        _table(found, wording)
        if name in bench.scenario.holds:
            st.caption("You hold this decision, so it is not optimised.")
        if len(axes) > 1:
            st.caption("The other decisions stay as they are in the plan.")


def _moved(bench: Bench, axis: Axis) -> float | None:
    """Where the slider has put the decision. It goes back to the plan whenever the plan changes."""
    key, wording = bench.key("why-decision", axis.name), bench.wording
    plan = dict(axis.plan.inputs), dict(axis.plan.decisions)
    of_plan, moved = st.session_state.get(bench.key("why-moved", axis.name), (None, None))
    stops = {written(axis, x, wording): x for x in axis.values.tolist()}
    own = written(axis, axis.value, wording)
    shown = moved if of_plan == plan and moved in stops else own

    def move(label: str) -> None:
        st.session_state[bench.key("why-moved", axis.name)] = plan, label

    if len(stops) > 1:
        label = plain_label(f"Move “{axis.decision.label}” away from the plan's {own}")
        st.select_slider(label, list(stops), shown, **bound(key, shown, move))
    return None if shown == own else stops[shown]


def _formulas(found: Explanation) -> None:
    with st.container(gap=None, key="formulas"):
        for formula in found.formulas:
            st.markdown(f"{plain(formula.caption)}  \n$\\displaystyle {formula.latex}$")
    if found.remark:
        st.caption(plain(found.remark))


def _table(found: Explanation, wording: Wording) -> None:
    def row(label: str) -> dict[str, str]:
        total = label in (GAIN, COST)
        cells = {f"Effect on profit ({wording.unit(PROFIT.unit)})": label}
        cells |= {heading: wording.money(x[label], signed=not total) for heading, x in found.table.items()}
        return {heading: f"**{plain(text)}**" if total else plain(text) for heading, text in cells.items()}

    if found.table:
        with st.container(key="margins"):
            static_table(
                list(map(row, next(iter(found.table.values())))), description="Marginal gain and cost"
            )
