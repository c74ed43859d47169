"""Widgets that stay true when a report from the browser's storage cuts a run short."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from ..widgets import bound


def pinned(key: str, value: Any, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """As `bound`, but the value is sent on every run, since what a cut run sent may never arrive."""
    st.session_state[key] = value
    return bound(key, value, on_change)
