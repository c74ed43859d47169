"""The teacher's one entry, on a model's Learn tab: a room, or homework."""

from functools import partial

import streamlit as st

from models.classroom.store import DAYS_KEPT, StoreError, the_store
from models.classroom.task import task_of
from models.classroom.teacher import open_room

from ..bench import Bench
from ..text import show_error
from . import homework
from .commands import command
from .keys import my_rooms, remember
from .site import warn_if_only_here


def show(bench: Bench) -> None:
    task = task_of(bench.scenario)
    warn_if_only_here("open the room or make the homework")
    left, right = st.columns(2, gap="large")
    with left.container(gap="xsmall"):
        _room(bench)
    with right.container(gap="xsmall"):
        homework.show(bench, task)


def _room(bench: Bench) -> None:
    model = bench.model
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
                f"Back to room {code}", type="primary", on_click=bench.view.update, kwargs={"room": code}
            )
        command("Open a room", partial(_open, bench), type="secondary" if mine else "primary")
    st.caption(
        "A room plays on the inputs of the page that you enter it from. Names and answers stay on the computer "
        f"that runs Shelflab until you end the room, or for {DAYS_KEPT} days."
    )


def _open(bench: Bench) -> None:
    if "room" not in bench.view:  # a double click opens one
        teacher = open_room(the_store())
        remember(teacher)
        bench.view["room"] = teacher.code
