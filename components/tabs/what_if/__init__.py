"""A manager's questions: compare plans, find the break-even, see the risk, and describe the product."""

import streamlit as st

from models import InputError
from models.product.plans import has_today
from models.product.sentences import today_stays

from ... import pointers
from ...bench import Bench
from ...browser import add_style
from ...text import plain, show_error
from ...widgets import bound
from . import compare, describe, goal, risk

_QUESTIONS = {
    "plan": ("Compare", compare.show),
    "goal": ("Break-even", goal.show),
    "risk": ("Risk", risk.show),
    "describe": ("Describe your product", describe.show),
}


def show(bench: Bench) -> None:
    add_style("what_if")
    # Any other value of the option names a chart of Compare.
    opened = bench.view["question"] if bench.view.get("question") in _QUESTIONS else "plan"
    with st.container(key="what_if", gap="xsmall"):
        st.segmented_control(
            "Question",
            list(_QUESTIONS),
            format_func={name: label for name, (label, _) in _QUESTIONS.items()}.__getitem__,
            required=True,
            label_visibility="collapsed",
            **bound(bench.key("view", "question"), opened, lambda name: bench.view.update(question=name)),
        )
        # Each question draws its controls first, so that they stay when there is no answer.
        answer = st.container(key="what_if_answer", gap="xsmall")
        try:
            _QUESTIONS[opened][1](bench, answer)
        except InputError as error:
            if opened != "describe":
                _ = bench.best  # a fault of the page's own inputs is raised here, and is already shown above
            with answer:
                show_error(error, bench.model)
        if not (opened == "describe" and bench.draft):
            with answer:
                _what_today_keeps(bench)
        if opened == "plan":
            pointers.show(bench)


def _what_today_keeps(bench: Bench) -> None:
    scenario = bench.scenario
    if (has_today(scenario) or scenario.is_own) and (text := today_stays(scenario)):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(plain(text), width="content")
            st.button(
                "Make my changes today's",
                type="tertiary",
                icon=":material/push_pin:",
                on_click=lambda: bench.move_to(bench.scenario.as_today()),
            )
