"""A room, as its teacher shows it to the class. It takes the place of a model's page."""

from functools import partial
from html import escape

import streamlit as st

from models import InputError
from models.classroom.handouts import qr_image
from models.classroom.store import Room
from models.classroom.teacher import Teacher

from ..page_state import PageState
from ..runtime.assets import add_style
from ..runtime.browser_storage import all_arrived
from ..widgets.downloads import download_button
from ..widgets.text import show_error
from . import activities
from .common import command, leave, my_rooms
from .route import JOIN
from .site import site, warn_if_only_here

_SECONDS_BETWEEN_LOOKS = 0.5
_NEWEST_NAMES = 30


def show(state: PageState) -> None:
    add_style("room")
    state.write_address()
    try:
        if teacher := my_rooms().get(state.view["room"]):
            _room(state, teacher, teacher.room(whole=False))
            return
    except InputError as error:
        st.title("A room", anchor=False)
        show_error(error, state.model)
    else:
        st.title("A room", anchor=False)
        if not all_arrived():  # the room's secret may be on its way
            st.caption("Opening the room…")
            return
        st.markdown(
            "Only the browser that opened a room can run it, until it ends. "
            f"Students join at [{JOIN}]({site()}{JOIN})."
        )
    st.button("Back to the model", on_click=leave, args=(state, "room"))


def _room(state: PageState, teacher: Teacher, room: Room) -> None:
    activity = room.activity
    door, stage = st.columns([1, 3] if activity else [1, 1], gap="large")
    with door.container(gap="xsmall"):
        _door(room)
        with st.container(horizontal=True, horizontal_alignment="center", gap="xsmall"):
            _manage(state, teacher, room)
            if activity and not activity.revealed:
                command(
                    f"Cancel the {activity.kind}", partial(teacher.cancel, activity.id), key="room-cancel"
                )
    with stage.container(gap="xsmall", key="stage"):
        if activity:
            activities.show(state, teacher, room, activity)
        else:
            st.title("Join on your phone", anchor=False)
            _names(room, len(room.names))
            warn_if_only_here("open a new room")
        if not activity or activity.revealed:
            activities.show_next(state, teacher, activity)
            activities.show_earlier(teacher, room)
    _watch(teacher, room.changes)
    activities.carry_on()


@st.fragment(run_every=_SECONDS_BETWEEN_LOOKS)
def _watch(teacher: Teacher, shown: int) -> None:
    """Draws nothing, and runs the page again when the room has changed."""
    if st.session_state.pop("room-just-drawn", False):
        return
    try:
        changed = teacher.changes() != shown
    except InputError:
        changed = True
    if changed:
        st.rerun()


def _door(room: Room) -> None:
    address = site() + JOIN
    st.session_state["room-just-drawn"] = True  # or a busy room would run the page without a pause
    st.html(
        f"""<div class="room-door {"room-small" if room.activity else ""}">
        <p class="room-address">{escape(address.removeprefix("http://"))}</p>
        <p class="room-code">{room.code}</p>
        <img src="{qr_image(f"{address}?room={room.code}")}" alt="A QR code of the address and the code">
        </div>"""
    )
    if room.activity:
        _names(room, _NEWEST_NAMES)


def _names(room: Room, most: int) -> None:
    """The newest first, but while answers come in, those who are still awaited."""
    activity, names = room.activity, room.names
    done = activity.answered if activity and not activity.revealed else set()
    chips = "".join(
        f"<li><bdi>{escape(names[student])}</bdi>{' ✓' * (student in done)}</li>"
        for student in sorted(names, key=lambda student: (student in done, -student))[:most]
    )
    size = "room-small" if room.activity else ""
    st.html(
        f'<p class="room-count">{len(names)} in the room</p><ul class="room-names {size}" tabindex="0">{chips}</ul>'
    )


def _manage(state: PageState, teacher: Teacher, room: Room) -> None:
    with st.popover("Manage the room"):
        download_button("Download the workbook", partial(_workbook, teacher), f"room-{room.code}.xlsx")
        names = dict(room.names)
        student = st.selectbox("Name to remove", names, None, lambda x: names.get(x, ""), key="room-removed")
        if student is not None:
            command("Remove, with all their answers", partial(teacher.remove, student))
        st.button(
            "Back to the model", on_click=leave, args=(state, "room"),
            help="The room stays open, and you can come back with other inputs. That page shows the answer.",
        )  # fmt: skip
        if st.checkbox("End the room", key=f"room-ending-{room.code}"):
            command("Delete it, with every name and answer", partial(_end, state, teacher), type="primary")


def _workbook(teacher: Teacher) -> bytes:
    from models.classroom.workbook import workbook

    return workbook(teacher.room())


def _end(state: PageState, teacher: Teacher) -> None:
    teacher.end()
    leave(state, "room")
