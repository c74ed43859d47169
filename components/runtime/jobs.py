"""Long work with a progress bar, which stops when the visitor asks or changes anything."""

import time
from collections.abc import Callable
from typing import TypeVar

import streamlit as st

from models import analysis

from .memory import wait_in_queue, waiting_text
from .render_lock import release_render_lock

T = TypeVar("T")

_QUIET_SECONDS = 0.3
_SECONDS_BETWEEN_UPDATES = 0.1


def long_job(label: str, work: Callable[[], T], *, key: str, queued: bool = False) -> T | None:
    """The result of `work`, or None if the visitor pressed Stop. If `queued`, other large files go first.

    Each update of the bar is a Streamlit call, which is where Streamlit ends a run that is out of date.
    """
    place, stop_key = st.empty(), f"stop-{key}"
    if st.session_state.get(stop_key):
        with place.container(horizontal=True, vertical_alignment="center"):
            st.caption("Stopped.", width="content")
            st.button("Start again", key=f"again-{key}")
        return None
    bar = None
    next_update = time.monotonic() + _QUIET_SECONDS

    def show(done: float, text: str = label) -> None:
        nonlocal bar, next_update
        release_render_lock()
        if time.monotonic() < next_update:
            return
        next_update = time.monotonic() + _SECONDS_BETWEEN_UPDATES
        if bar is None:
            with place.container(horizontal=True, vertical_alignment="bottom"):
                bar = st.progress(0.0, text)
                st.button("Stop", key=stop_key)
        bar.progress(min(done, 1.0), text)

    try:
        if queued:
            wait_in_queue(lambda ahead: show(0.0, waiting_text(ahead)))
            if bar is not None:
                bar.progress(0.0, label)
        with analysis.progress(show):
            return work()
    finally:
        if bar is not None:
            place.empty()
