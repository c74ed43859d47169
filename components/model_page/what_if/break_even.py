"""Break-even: the values of one input that give a target profit."""

from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models.analysis.goals import goal_field
from models.core.declarations import Bounded
from models.core.ranges import ANY_SIGN
from models.product.goal_seeking import goal_choices, seek, usual_ends

from ...page_state import PageState
from ...runtime.jobs import long_job
from ...widgets.charts import picture_chart
from ...widgets.controls import choose
from . import questions


def show(state: PageState, answer: DeltaGenerator) -> None:
    model, scenario, measure = state.model, state.scenario, state.model.quantities[state.model.answer]
    help = "At 0, this finds where you break even."
    target = Bounded("target", f"Target {measure.label.lower()}", measure.unit, help, valid=ANY_SIGN)
    left, right = st.columns([1, 2.4])
    with left.container(key="what_if_column_goal", gap="xsmall"):
        name = choose(state, "goal", "Input to change", goal_choices(scenario, state.view.get("goal", "")))
        field = replace(goal_field(model, name), help="", symbol="")
        ends = (replace(field, name=f"{label.lower()}_{name}", label=label) for label in ("From", "To"))
        usual = zip(ends, usual_ends(scenario, state.plan, name), strict=True)
        asked = questions.ask(state, (target, 0), *usual)
        keep = name == "price" or questions.keeps_price(state)
    work = partial(seek, state.advice, name, *asked, keep_price=keep)
    if not (found := long_job("Planning again at each value", work, key=state.key("goal"))):
        return
    with answer:
        questions.show_answer(found)
        if name == "price":
            questions.offer_elasticity(state)
    with right:
        assert found.picture
        picture_chart(state, found.picture, "goal", height=350)
