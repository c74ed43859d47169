"""A manager's questions: compare plans, find the break-even, see the risk, and describe the product."""

import streamlit as st

from models import MODELS, InputError
from models.product.describing import in_model
from models.product.plans import as_today, has_today
from models.product.sentences import today_stays

from ...navigation import model_page
from ...page_state import PageState, open_draft
from ...runtime.assets import add_style
from ...widgets.controls import choose
from ...widgets.text import plain, show_error
from . import break_even, compare, describe, risk

_QUESTIONS = {
    "plan": ("Compare", compare.show),
    "goal": ("Break-even", break_even.show),
    "risk": ("Risk", risk.show),
    "describe": ("My product", describe.show),
}


def show(state: PageState) -> None:
    add_style("what_if")
    labels = {name: label for name, (label, _) in _QUESTIONS.items()}
    with st.container(key="what_if", gap="xsmall"):
        # Any other value of the option names a chart of Compare.
        opened = choose(state, "question", "Question", labels, buttons=True)
        # Each question draws its controls first, so that they stay when there is no answer.
        answer = st.container(key="what_if_answer", gap="xsmall")
        try:
            _QUESTIONS[opened][1](state, answer)
        except InputError as error:
            if opened != "describe":
                _ = state.best  # a fault of the page's own inputs is raised here, and is already shown above
            with answer:
                show_error(error, state.model)
        if not (opened == "describe" and state.draft):
            with answer:
                _what_today_keeps(state)
        if opened == "plan":
            _point_to_other_models(state)


def _what_today_keeps(state: PageState) -> None:
    scenario = state.scenario
    text = today_stays(scenario)
    if (has_today(scenario) or scenario.is_own) and (text or (scenario.tried and not scenario.is_deal)):
        with st.container(horizontal=True, vertical_alignment="center"):
            if text:
                st.caption(plain(text), width="content")
            st.button(
                "Make my changes today's",
                type="tertiary",
                icon=":material/push_pin:",
                on_click=lambda: state.move_to(as_today(state.scenario)),
            )


def _point_to_other_models(state: PageState) -> None:
    """A user's own product goes with them."""
    for pointer in state.model.presentation.pointers:
        other = MODELS[pointer.model]
        label, arrow = plain(f"{pointer.situation} Use {other.title}"), ":material/arrow_forward:"
        if not state.scenario.product:
            st.page_link(model_page(other.id), label=label, icon=arrow)
        elif st.button(label, icon=arrow, type="tertiary"):
            open_draft(in_model(state.scenario, other))
