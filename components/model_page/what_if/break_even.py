"""Break-even: the values of one input that give a target profit."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from models import analysis
from models.analysis.goals import goal_field
from models.analysis.sensitivities import fact_names
from models.core.checks import check_labelled
from models.core.declarations import ANY_SIGN, Bounded, Quantity
from models.core.input_mapping import without_price
from models.figures.what_if import goal_figure
from models.product.goal_seeking import goal_answer, usual_ends, value_now
from models.product.plans import own_arguments
from models.product.uncertainty import facts_price

from ...page_state import PageState
from ...runtime.jobs import long_job
from ...widgets.charts import chart
from ...widgets.controls import choose, varying_inputs
from ...widgets.downloads import for_file
from . import questions


def _target(measure: Quantity) -> Bounded:
    help = "At 0, this finds where you break even."
    return Bounded("target", f"Target {measure.label.lower()}", measure.unit, help, valid=ANY_SIGN)


def show(state: PageState, answer: DeltaGenerator) -> None:
    model, wording = state.model, state.wording
    names = ({"price": model.quantities["price"].label} if model.advises_on_price else {}) | varying_inputs(
        state
    )
    price = facts_price(state.scenario)
    if price is not None:
        # A link may still name the coefficient.
        facts = {x: fact for x, fact in fact_names(model).items() if x != state.view.get("goal")}
        names = {facts.get(x, x): goal_field(model, facts.get(x, x)).label for x in names}
    measure = model.quantities[model.answer]
    left, right = st.columns([1, 2.4])
    controls = left.container(key="what_if_column_goal", gap="xsmall")
    with controls:
        name = choose(state, "goal", "Input to change", names)
        field = goal_field(model, name)
        given = model.completed(own_arguments(state.scenario), [name])
        if name in model.holdable:
            given = without_price(model, given)
        target = questions.ask(state, _target(measure), 0)
        ends = [
            Bounded(f"{label.lower()}_{name}", label, field.unit, whole=field.whole, valid=field.valid)
            for label in ("From", "To")
        ]
        usual = usual_ends(state.scenario, state.plan, name)
        low, high = (questions.ask(state, end, x) for end, x in zip(ends, usual, strict=True))
        keep = name == "price" or questions.keeps_price(state)
    asked = (
        check_labelled(_target(measure), target),
        check_labelled(ends[0], low),
        check_labelled(ends[1], high),
    )
    goal = long_job(
        "Planning again at each value",
        lambda: analysis.goal_seek(model, name, *asked, inputs=given, keep_price=keep, todays_price=price),
        key=state.key("goal"),
    )
    if goal is None:
        return
    with answer:
        questions.show_answer(goal_answer(state.scenario, field, goal, given))
        if name == "price":
            questions.offer_elasticity(state)
    with right:
        description = f"The {measure.label.lower()} as {field.label.lower()} changes, and the target"
        figure = goal_figure(field, goal, wording, value_now(state.scenario, state.plan, name))
        columns = {wording.titled(field): for_file(field, goal.values), wording.titled(measure): goal.profit}
        chart(figure, key=state.key("goal"), description=description, height=350, table=lambda: columns)
