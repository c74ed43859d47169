"""What a room can do next, on the page's inputs."""

from functools import partial

import streamlit as st

from models import InputError
from models.classroom.debrief import finding_of
from models.classroom.store import Activity, Room
from models.classroom.task import task_of
from models.classroom.teacher import Teacher

from ..bench import Bench
from ..text import plain, show_error
from .commands import command
from .games import chosen_product


def show(bench: Bench, teacher: Teacher, last: Activity | None) -> None:
    model = bench.model
    try:
        task = task_of(bench.scenario)
    except InputError as error:
        show_error(error, model)
        return
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom", key="starting"):
        if model.random.profit:
            product = task_of(chosen_product(bench))
            command("Start the game", partial(teacher.start_game, product), key="room-game")
        command("Start the challenge", partial(teacher.start_challenge, task), key="room-challenge")
        if steps := len(model.presentation.lesson):
            step = teacher.next_step(model)
            label = f"Vote on question {step + 1} of {steps}"
            onward = last and last.kind == "vote" and step
            start = partial(teacher.start_vote, task, step)
            command(label, start, key="room-vote", type="primary" if onward else "secondary")


def show_earlier(teacher: Teacher, room: Room) -> None:
    """The latest first."""
    on_show = room.activity and room.activity.id
    if earlier := [each for each in reversed(room.can_show) if each.id != on_show]:
        # A new key shuts the list once one is chosen.
        with st.popover("Show an earlier activity", type="tertiary", key=f"room-earlier-{on_show}"):
            for each in earlier:
                again = partial(teacher.show_again, each.id)
                command(plain(_title(each)), again, key=f"room-again-{each.id}", type="tertiary")


def _title(activity: Activity) -> str:
    about = finding_of(activity).question if activity.kind == "vote" else activity.task.scenario.name
    kind = activity.kind.capitalize() if activity.revealed else f"Go on with the cancelled {activity.kind}"
    return f"{kind}: {about}"
