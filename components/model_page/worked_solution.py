"""The worked solution for one decision, beside its picture and a slider that moves the decision."""

from collections.abc import Mapping
from dataclasses import asdict

import streamlit as st

from models.analysis.margins import Axis
from models.analysis.why import COST, GAIN, Explanation, explain, open_decisions, written
from models.core.declarations import PROFIT
from models.core.presentation import Table
from models.core.wording import Wording
from models.figures.pictures import picture_figure
from models.figures.style import Figure, Ranges

from ..page_state import PageState
from ..runtime.binding import bound
from ..widgets.charts import show_picture
from ..widgets.controls import choose, view_option
from ..widgets.text import plain, plain_label, show_table

PARTS = ("why-1", "why-2")
"""The pictures' names in the live frames."""


def _axes(state: PageState) -> dict[str, Axis]:
    """Through the user's own plan at its price, or else through the optimum before its prices are rounded."""
    own = state.plan is not state.advice.best
    plan, held = (state.plan, ("price",)) if own else (state.best, tuple(state.scenario.holds))
    return {axis.name: axis for axis in open_decisions(state.model, plan, state.best, held)}


def _labels(axes: Mapping[str, Axis]) -> dict[str, str]:
    return {name: axis.decision.label for name, axis in axes.items()}


def figure(at: int, state: PageState, *, ranges: Ranges | None = None) -> Figure:
    """A picture for a live frame, with the words and numbers beside it. Plotly draws it, so it keeps no `ranges`."""
    axes = _axes(state)
    axis = axes[view_option(state, "why", _labels(axes))]
    found = explain(axis, state.wording)
    drawn = picture_figure(found.pictures[min(at, len(found.pictures) - 1)], state.wording)
    working = {
        "formulas": {each.caption: each.in_plain_text for each in found.formulas},
        "conclusion": _whose(state, axis) + found.conclusion,
        "table": asdict(_table(found, state.wording)),
    }
    drawn["layout"]["meta"] = {"working": working}
    return drawn


def show(state: PageState) -> None:
    axes, wording = _axes(state), state.wording
    with st.container(key="worked"):
        words, pictures = st.columns([9, 11], gap="medium")
    name = next(iter(axes))
    if len(axes) > 1:
        with words:
            name = choose(state, "why", "Decision to explain", _labels(axes), buttons=True)
    with pictures.container(gap="xsmall"):
        at = _moved(state, axes[name])
        found, tried = explain(axes[name], wording, at), _tried(state, axes[name], at)
        height = 290 if len(found.pictures) == 1 else 250
        for part, picture in zip(PARTS, found.pictures, strict=False):
            show_picture(state, picture, part, height=height, part=part, description=picture.title + tried)
    with words.container(gap="xsmall"):
        _formulas(found)
        with st.container(gap="xsmall", key="margins"):
            st.markdown(f"**{plain(_whose(state, axes[name]) + found.conclusion)}**")
            if found.table:
                show_table(_table(found, wording), "Marginal gain and cost")


def _whose(state: PageState, axis: Axis) -> str:
    """Why the decision may not be at its best."""
    if axis.plan is not state.best:
        best = written(axis, state.advice.best.decisions[axis.name], state.wording)
        return f"This is your own plan. In the best plan, “{axis.decision.label}” is {best}. "
    return "This decision is held. " if axis.name in state.scenario.holds else ""


def _tried(state: PageState, axis: Axis, at: float | None) -> str:
    """What a slide's title adds, since the words beside the picture are not on it."""
    if at is None and axis.plan is state.best:
        return ""
    best = axis.value if axis.plan is state.best else state.advice.best.decisions[axis.name]
    here, there = (written(axis, x, state.wording) for x in (axis.value if at is None else at, best))
    return f", for a tried plan: “{axis.decision.label}” is {here}, and the best is {there}"


def _moved(state: PageState, axis: Axis) -> float | None:
    """Where the slider has put the decision. It goes back to the plan whenever the plan changes."""
    key, wording = state.key("why-decision", axis.name), state.wording
    plan = dict(axis.plan.inputs), dict(axis.plan.decisions)
    of_plan, moved = st.session_state.get(state.key("why-moved", axis.name), (None, None))
    stops = {written(axis, x, wording): x for x in axis.values.tolist()}
    own = written(axis, axis.value, wording)
    shown = moved if of_plan == plan and moved in stops else own

    def move(label: str) -> None:
        st.session_state[state.key("why-moved", axis.name)] = plan, label

    if len(stops) > 1:
        label = plain_label(f"Move “{axis.decision.label}” away from the plan's {own}")
        st.select_slider(label, list(stops), shown, **bound(key, shown, move))
    return None if shown == own else stops[shown]


def _formulas(found: Explanation) -> None:
    with st.container(gap=None, key="formulas"):
        for formula in found.formulas:
            maths = (f"$\\displaystyle {part}$" for part in (formula.symbols, formula.worked_out))
            st.markdown(f"{plain(formula.caption)}  \n{' '.join(maths)}")
    if found.remark:
        st.caption(plain(found.remark))


def _table(found: Explanation, wording: Wording) -> Table:
    totals, columns = (GAIN, COST), found.table.values()
    rows = tuple(
        (label, *(wording.money(x[label], signed=label not in totals) for x in columns))
        for label in next(iter(columns), ())
    )
    return Table((f"Effect on profit ({wording.unit(PROFIT.unit)})", *found.table), rows, totals)
