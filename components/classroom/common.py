"""What a class's pages share: buttons, a teacher's secrets and the game's views.

The browser stores the secrets of a teacher's rooms. They are never drawn or put in an address.
"""

from collections.abc import Callable, Iterable
from html import escape
from typing import Any

import streamlit as st

from models import InputError
from models.classroom.debrief import Debrief
from models.classroom.figures import for_the_back_row, rounds_figure
from models.classroom.store import GoneError, the_store
from models.classroom.task import Fact
from models.classroom.teacher import Teacher
from models.product import Scenario
from models.product.scenario import example_scenario

from ..page_state import PageState
from ..runtime.browser_storage import stored, stored_names
from ..widgets.charts import chart
from ..widgets.controls import choose
from ..widgets.text import plain


def command(label: str, work: Callable[[], object], **options: Any) -> None:
    """`work` is done before the page is drawn again, and a refusal shows as a message."""

    def run() -> None:
        try:
            work()
        except InputError as error:
            st.toast(plain(str(error).replace("`", "")), duration="long")

    st.button(label, on_click=run, **options)


def leave(state: PageState, option: str) -> None:
    """Go back to the model's own page, from one that the view option put in its place."""
    state.view.pop(option, None)


_PREFIX = "room:"


def remember(teacher: Teacher) -> None:
    stored(_PREFIX + teacher.code, lasting=True)["secret"] = teacher.secret


def my_rooms() -> dict[str, Teacher]:
    """By code. The secret of a room that has ended is forgotten."""
    rooms = {}
    for name in stored_names(_PREFIX):
        entry = stored(name, lasting=True)
        if entry:
            teacher = Teacher(the_store(), name.removeprefix(_PREFIX), str(entry.get("secret")))
            try:
                teacher.changes()
            except GoneError:
                # With no file at all, the server may only have been started on another folder.
                if teacher.store.file.exists():
                    entry.clear()
            else:
                rooms[teacher.code] = teacher
    return rooms


def chosen_product(state: PageState) -> Scenario:
    """The page's own, or one that the model keeps for the game."""
    products = {"0": state.scenario}
    products |= {
        str(at): example_scenario(state.model, each)
        for at, each in enumerate(state.model.presentation.games, 1)
    }
    if len(products) == 1:
        return state.scenario
    names = {at: each.name for at, each in products.items()}
    return products[choose(state, "stock", "Product for the game", names, width=260)]


def show_facts(facts: Iterable[Fact]) -> None:
    lines = "".join(f"<li><b>{escape(fact.label)}:</b> {escape(fact.value)}</li>" for fact in facts)
    st.html(f'<ul class="room-facts">{lines}</ul>')


def show_rounds(found: Debrief, who: str, *, projected: bool = False) -> None:
    description = f"{who} by round, beside the best {found.game.noun}"
    drawn = rounds_figure(found, who)
    chart(
        for_the_back_row(drawn) if projected else drawn,
        key="room-rounds",
        description=description,
        height=400,
        about=[found.game.task.scenario],
    )
