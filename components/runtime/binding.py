"""Widgets show a value that is kept elsewhere, and report changes to it. They never own it."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from .render_lock import give_way
from .streamlit_internals import changed_widgets, reported_keys

_IN_BROWSER = "widgets-in-browser"
_OUTDATED = "widgets-outdated"
_MET = "widgets-met"
_INHERITED = "widgets-inherited"
_SETTLED = "widgets-settled"


def bound(key: str, value: Any, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """The arguments that make a widget show `value`, and pass what the user sets to `on_change`."""
    give_way()
    state = st.session_state
    in_browser = key in state.get(_IN_BROWSER, ())
    outdated: dict[str, list[Any]] = state.setdefault(_OUTDATED, {})
    earlier = outdated.pop(key, [])
    if in_browser and not state.get(_SETTLED) and key not in state[_MET]:
        # The page has outlived its session, and Streamlit calls back no widget that is new to it.
        state[_INHERITED][key] = value, on_change
    elif not in_browser or key not in state:
        # A widget whose script is still loading misses a value, so it is sent until the browser has the
        # widget. Sending it after that would undo a move that is on its way.
        state[key] = value
    elif state[key] != value:
        outdated[key] = [*earlier[-20:], state[key], value]
        state[key] = value
    if not state.get(_SETTLED, True):
        state[_MET].add(key)

    def report() -> None:
        # A slow browser reports a value that we have replaced, along with whatever its user did next.
        if state[key] not in outdated.get(key, ()) or changed_widgets() == 1:
            on_change(state[key])

    return {"key": key, "on_change": report}


def begin_run() -> None:
    """Call before any widget is drawn."""
    st.session_state[_IN_BROWSER] = reported_keys()
    if _SETTLED not in st.session_state:
        st.session_state.update({_SETTLED: False, _MET: set(), _INHERITED: {}})
    _take_inherited()


def end_run() -> None:
    """Run again if the browser held a change that this session had not heard of."""
    st.session_state[_SETTLED] = True
    if _take_inherited():
        st.rerun()


def _take_inherited() -> bool:
    state = st.session_state
    inherited, state[_INHERITED] = state[_INHERITED], {}
    changed = [(key, report) for key, (value, report) in inherited.items() if state.get(key, value) != value]
    for key, report in changed:
        report(state[key])
    return bool(changed)


def pinned(key: str, value: Any, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """As `bound`, but the value is sent on every run, since what a cut run sent may never arrive."""
    st.session_state[key] = value
    return bound(key, value, on_change)
