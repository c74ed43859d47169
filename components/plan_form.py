"""A form in which a student types a plan."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from models import InputError
from models.classroom.task import Task, hint
from models.core.wording import from_screen

from .text import plain, show_error
from .widgets import form_box, read_box


def plan_form(task: Task, key: str, button: str, take: Callable[[dict[str, Any]], object]) -> None:
    """`take` gets the plan before the page is drawn again, and may refuse it with `InputError`."""
    refused = f"{key}-refused"

    def sent() -> None:
        try:
            texts = {
                each.name: st.session_state.get(f"number-{key}-{each.name}") or "" for each in task.choices
            }
            take({each.name: from_screen(each, read_box(texts[each.name], each)) for each in task.choices})
        except InputError as error:
            st.session_state[refused] = error

    with st.form(key, border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        # The boxes start empty and have no ends, since either could hint at the answer.
        for each in task.choices:
            form_box(each, task.wording, key=f"{key}-{each.name}", placeholder="Your choice")
        st.form_submit_button(button, type="primary", on_click=sent)
    st.caption(
        "  \n".join(plain(f"{each.label}: {text}") for each in task.choices if (text := hint(task, each)))
    )
    with st.container():
        if error := st.session_state.pop(refused, None):
            show_error(error, task.model)
