"""The teacher's one entry, on a model's Learn tab: a room, or homework."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from models import InputError
from models.classroom.store import DAYS_KEPT, StoreError, the_store
from models.classroom.task import Task, task_of
from models.classroom.teacher import open_room

from ..page_state import PageState
from ..runtime.jobs import long_job
from ..widgets.downloads import download_button
from ..widgets.text import plain, show_error
from .common import command, my_rooms, remember
from .site import site, warn_if_only_here


def show(state: PageState) -> None:
    task = task_of(state.scenario)
    warn_if_only_here("open the room or make the homework")
    left, right = st.columns(2, gap="large")
    with left.container(gap="xsmall"):
        _room(state)
    with right.container(gap="xsmall"):
        _homework(state, task)


def _room(state: PageState) -> None:
    model = state.model
    st.header("A room", anchor=False)
    game = "order against chance, " if model.random.profit else ""
    vote = ", or vote on the lesson" if model.presentation.lesson else ""
    st.markdown(
        f"Students join by a code on their phones. They {game}hunt for the best plan{vote}, and you show the "
        "whole room on the projector. Open it before you project, since this page shows the answer."
    )
    try:
        mine = my_rooms()
    except StoreError as error:
        show_error(error)
        return
    with st.container(horizontal=True, gap="xsmall"):
        for code in mine:
            st.button(
                f"Back to room {code}", type="primary", on_click=state.view.update, kwargs={"room": code}
            )
        command("Open a room", partial(_open, state), type="secondary" if mine else "primary")
    st.caption(
        "A room plays on the inputs of the page that you enter it from. Names and answers stay on the computer "
        f"that runs Shelflab until you end the room, or for {DAYS_KEPT} days."
    )


def _open(state: PageState) -> None:
    if "room" not in state.view:  # a double click opens one
        teacher = open_room(the_store())
        remember(teacher)
        state.view["room"] = teacher.code


def _homework(state: PageState, task: Task) -> None:
    # These load pandas, which no other part of a model's page needs at first.
    from models.classroom import handouts
    from models.classroom.handouts import Homework, homework, read_names

    st.header("Homework", anchor=False)
    st.markdown(f"Each student gets a variant with round figures and another answer. {handouts.HONESTLY}")
    names = st.text_area("Names, one on each line", key=state.key("homework", "names"), height=100)
    seed = st.text_input(
        "Seed", "1", max_chars=40, key=state.key("homework", "seed"),
        help="Any word or number. The same inputs, names and seed give the same homework again.",
    ).strip()  # fmt: skip
    key, address = state.key("homework", "made"), site()

    def made() -> Homework:
        made_for, work = st.session_state.get(key, (None, None))
        if made_for != (task.link, names, seed):
            work = homework(task, read_names(names), seed)
            st.session_state[key] = (task.link, names, seed), work
        return work

    def contents(handout: Callable[[Homework, str], bytes]) -> bytes:
        return handout(made(), address)

    with st.container(horizontal=True, gap="xsmall"):
        for label, handout, file in (
            ("Sheets to print", handouts.sheets, "homework.html"),
            ("Links", handouts.links, "homework-links.csv"),
            ("Answer key", handouts.answer_key, "homework-key.xlsx"),
        ):
            download_button(label, partial(contents, handout), state.key(file))
    try:
        if names.strip() and (work := long_job("Making the variants", made, key=key)):
            st.caption(plain(f"Variants: {len(work.variants)}. {work.promise}"))
    except InputError as error:
        show_error(error, state.model)
