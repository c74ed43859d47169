"""The worked solution for one decision, beside its picture and a slider that moves the decision."""

from collections.abc import Mapping

import streamlit as st

from models.analysis.margins import Axis
from models.analysis.why import COST, GAIN, Explanation, explain, open_decisions, written
from models.core.declarations import PROFIT
from models.core.wording import Wording
from models.figures.pictures import picture_figure
from models.figures.style import Figure, Ranges

from ...bench import Bench
from ...plan_picture import show_picture
from ...static_table import static_table
from ...text import plain, plain_label
from ...widgets import bound, choose, view_option

PARTS = ("why-1", "why-2")
"""The pictures' names in the live frames."""


def _axes(bench: Bench) -> dict[str, Axis]:
    """Through the user's own plan at its price, or else through the optimum before its prices are rounded."""
    own = bench.plan is not bench.advice.best
    plan, held = (bench.plan, ("price",)) if own else (bench.best, tuple(bench.scenario.holds))
    return {axis.name: axis for axis in open_decisions(bench.model, plan, bench.best, held)}


def _labels(axes: Mapping[str, Axis]) -> dict[str, str]:
    return {name: axis.decision.label for name, axis in axes.items()}


def figure(at: int, bench: Bench, *, ranges: Ranges | None = None) -> Figure:
    """A picture for a live frame. Plotly draws it, so it keeps no `ranges`."""
    axes = _axes(bench)
    pictures = explain(axes[view_option(bench, "why", _labels(axes))], bench.wording).pictures
    return picture_figure(pictures[min(at, len(pictures) - 1)], bench.wording)


def show(bench: Bench) -> None:
    axes, wording = _axes(bench), bench.wording
    with st.container(key="worked"):
        words, pictures = st.columns([9, 11], gap="medium")
    name = next(iter(axes))
    if len(axes) > 1:
        with words:
            labels = _labels(axes)
            name = choose(
                bench, "why", "Decision to explain", labels, buttons=True, label_visibility="collapsed"
            )
    with pictures.container(gap="xsmall"):
        found = explain(axes[name], wording, _moved(bench, axes[name]))
        height = 290 if len(found.pictures) == 1 else 250
        for part, picture in zip(PARTS, found.pictures, strict=False):
            show_picture(bench, picture, name=part, height=height, part=part)
    with words.container(gap="xsmall", key="working"):
        _formulas(found)
        st.markdown(f"**{plain(found.conclusion)}**")
        _table(found, wording)
        if remarks := _remarks(bench, axes[name], len(axes) > 1):
            st.caption(plain(" ".join(remarks)))


def _remarks(bench: Bench, axis: Axis, has_others: bool) -> list[str]:
    remarks = ["The other decisions stay as they are in the plan."] * has_others
    if axis.plan is not bench.best:
        best = written(axis, bench.advice.best.decisions[axis.name], bench.wording)
        remarks.append(
            f"These figures are for your own plan. In the best plan, “{axis.decision.label}” is {best}."
        )
    elif axis.name in bench.scenario.holds:
        remarks.append("This decision is held, so it is not optimised.")
    elif bench.plan.decisions != bench.best.decisions:
        remarks.append("These figures are for the exact optimum, before its price is rounded.")
    return remarks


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
