"""Plan my product: plain questions that pick a model, and say why."""

from functools import partial

import streamlit as st

from models.product.choosing import choose_model
from models.product.describing import new_product

from .bench import open_draft
from .keeping import kept
from .text import plain
from .widgets import bound


def plan_my_product() -> None:
    answers: dict[str, str | None] = kept("situation")
    choice = choose_model(answers)
    with st.container(border=True, key="choosing"):
        st.header("Plan my product", anchor=False)
        with st.container(horizontal=True, gap="large"):
            for question, options in choice.questions.items():
                chosen = answers.get(question) if answers.get(question) in options else None
                binding = bound(f"situation-{question}", chosen, partial(answers.__setitem__, question))
                st.radio(question, options, index=None, format_func=plain, width="content", **binding)
        if choice.model:
            st.markdown(f"**{plain(choice.model.title)}** suits you. {plain(choice.why)}")
            if st.button("Describe my product", type="primary"):
                open_draft(new_product(choice.model))
