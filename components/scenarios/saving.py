"""The Save control on a model's page."""

from dataclasses import replace

import streamlit as st

from models import InputError
from models.product.names import LONGEST_NAME
from models.sharing import Scenario
from models.sharing.files import checked

from ..page_state import PageState
from ..runtime.browser_storage import all_arrived
from ..widgets.downloads import ask_for
from ..widgets.text import plain
from .library import Saved, library, scenario_file

_CLASH = "saving-clash"


def save_control(state: PageState) -> None:
    panel = st.popover("Save", icon=":material/bookmark_add:", key=state.key("save"), on_change=_start_afresh)
    if panel.open:
        with panel.container(width=340):
            _form(state) if all_arrived() else st.caption("Opening your scenarios…")
    else:
        library().toast_unseen_news()


def _start_afresh() -> None:
    library().clear_news()
    st.session_state.pop(_CLASH, None)


def _form(state: PageState) -> None:
    key = state.key("save", "name")
    with st.form(state.key("save", "form"), border=False):
        st.text_input("Scenario name", state.scenario.name[:LONGEST_NAME], key=key, autocomplete="off")
        with st.container(horizontal=True, vertical_alignment="center"):
            st.form_submit_button(
                "Save scenario", type="primary", on_click=lambda: _save(state, st.session_state[key])
            )
            st.form_submit_button(
                "Keep it as a file",
                type="tertiary",
                icon=":material/download:",
                on_click=lambda: _keep_as_file(state, st.session_state[key]),
            )
    if clash := st.session_state.get(_CLASH):
        _ask(*clash)
    library().show_news()
    st.page_link(
        "pages/scenarios.py",
        label="Compare your scenarios",
        icon=":material/arrow_forward:",
        query_params={"model": state.model.id},
    )


def _named(state: PageState, name: str) -> Scenario | None:
    try:
        return checked(replace(state.scenario, name=name))
    except InputError as error:
        library().tell(state.model.in_words(str(error)), good=False)
        return None


def _keep_as_file(state: PageState, name: str) -> None:
    _start_afresh()
    if scenario := _named(state, name):
        ask_for("scenario", scenario_file(scenario))


def _save(state: PageState, name: str) -> None:
    _start_afresh()
    if (scenario := _named(state, name)) is None:
        return
    old = library().by_name(scenario.model).get(scenario.name)
    if old is None:
        library().add(scenario, with_copy=True)
    elif old.scenario == scenario:
        library().overwrite(old, scenario, with_copy=True)
    else:
        st.session_state[_CLASH] = old, scenario


def _ask(old: Saved, scenario: Scenario) -> None:
    def answer(*, keep_both: bool) -> None:
        if not st.session_state.pop(_CLASH, None):
            return
        if keep_both:
            library().add(scenario, with_copy=True)
        else:
            library().overwrite(old, scenario, with_copy=True)

    st.warning(plain(f"You have a different scenario called “{scenario.name}” already."))
    with st.container(horizontal=True):
        st.button("Keep both", on_click=lambda: answer(keep_both=True))
        st.button("Replace it", on_click=lambda: answer(keep_both=False))
