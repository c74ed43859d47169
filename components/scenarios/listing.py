"""The list of saved scenarios: tick, open, rename, duplicate and delete."""

import math
from collections.abc import Sequence
from functools import partial

import streamlit as st

from models import MODELS, InputError
from models.sharing import Scenario

from ..bench import bench_of, open_scenario
from ..downloads import download_button
from ..keeping import kept
from ..text import plain
from .binding import pinned
from .library import Entry, Saved, Unreadable, library

_TICKED_AT_FIRST = 6
_ON_A_PAGE = 12
_TICKS = "scenario-ticks"


def show_saved(saved: Sequence[Saved]) -> list[Saved]:
    """Draw one model's scenarios, and return those that are ticked for comparing."""
    ticks: dict[str, bool] = kept(_TICKS)
    room = _TICKED_AT_FIRST - sum(ticks.get(each.key, False) for each in saved)
    for at, each in enumerate([each for each in saved if each.key not in ticks]):
        ticks[each.key] = at < room
    pages = math.ceil(len(saved) / _ON_A_PAGE)
    page = st.pagination(pages, key=f"pages-{saved[0].scenario.model}-{pages}") if pages > 1 else 1
    for each in saved[(page - 1) * _ON_A_PAGE : page * _ON_A_PAGE]:
        with st.container(border=True, gap="xxsmall", key=f"saved-{each.key}"):
            tick = pinned(f"tick-{each.key}", ticks[each.key], partial(ticks.__setitem__, each.key))
            st.checkbox(plain(each.scenario.name), wrap=True, **tick)
            _actions(each)
    return [each for each in saved if ticks[each.key]]


def _actions(saved: Saved) -> None:
    def button(label: str) -> bool:
        return st.button(label, key=f"{label}-{saved.key}", type="tertiary")

    with st.container(horizontal=True):
        if button("Open"):
            _open(saved.scenario)
        if button("Rename"):
            _rename(saved)
        if button("Duplicate"):
            library().add(saved.scenario)
            st.rerun()
        if button("Delete"):
            _delete(saved, f"“{saved.scenario.name}”")


def _open(scenario: Scenario) -> None:
    """Where the user last was on that page, so that they can put one question to several scenarios."""
    view = bench_of(MODELS[scenario.model]).view
    open_scenario(scenario, **{name: view[name] for name in ("tab", "question", "surface") if name in view})


def show_unreadable(entries: Sequence[Unreadable]) -> None:
    if not entries:
        return
    count = "One saved scenario" if len(entries) == 1 else f"{len(entries):,} saved scenarios"
    st.warning(f"{count} cannot be read. Nothing was removed, but an export holds only those that can.")
    for at, entry in enumerate(entries[:_ON_A_PAGE]):
        with st.container(border=True, gap="xxsmall", key=f"unreadable-{at}"):
            st.caption(plain(entry.problem.replace("`", "")))
            with st.container(horizontal=True):
                text = partial(entry.text.encode, errors="backslashreplace")
                name = "shelflab-unreadable.json"
                download_button("Download it as it is", text, name, key=f"rescue-{at}", type="tertiary")
                if st.button("Delete", key=f"discard-{at}", type="tertiary"):
                    _delete(entry, "the scenario that cannot be read")


@st.dialog("Rename")
def _rename(saved: Saved) -> None:
    with st.form(f"rename-form-{saved.key}", border=False):
        name = st.text_input("New name", saved.scenario.name, autocomplete="off")
        if st.form_submit_button("Rename it", type="primary"):
            try:
                library().rename(saved, name)
            except InputError as error:
                st.error(plain(str(error)))
            else:
                st.rerun()


@st.dialog("Delete")
def _delete(entry: Entry, what: str) -> None:
    st.markdown(plain(f"Delete {what} from this browser? This cannot be undone."))
    with st.container(horizontal=True):
        if st.button("Keep it"):
            st.rerun()
        if st.button("Delete it", type="primary"):
            library().delete(entry, what)
            st.rerun()
