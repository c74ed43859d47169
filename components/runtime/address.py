"""The page's address. What is written names its page, since on a slow device it can arrive at another.

assets/page.js takes that name off, and puts each query on the right entry of the browser's history.
"""

from collections.abc import Mapping

import streamlit as st

from .assets import mount
from .browser_storage import all_arrived

_PAGE = "_page"
_WAITING = "address-waiting"


def read_query() -> dict[str, str]:
    """The address's parameters, or none if they were written for another page."""
    parameters = st.query_params.to_dict()
    if (waiting := st.session_state.get(_WAITING, {})).get(_PAGE) == _page():
        parameters = dict(waiting)
    return parameters if parameters.pop(_PAGE, _page()) == _page() else {}


def write_query(parameters: Mapping[str, str]) -> None:
    """Replace the address's parameters."""
    named = {**parameters, _PAGE: _page()}
    if _WAITING in st.session_state:
        st.session_state[_WAITING] = {} if st.query_params.to_dict() == parameters else named
    elif st.query_params.to_dict() not in (named, parameters):
        st.query_params.from_dict(named)


def mind_history() -> None:
    """Start page.js, and hold back what is written until it runs. Call before the page is drawn.

    An earlier write would add an entry to the history, so that Back led to the address as it first was.
    The browser's first report shows that the script runs.
    """
    mount("page", key="page_script")
    if not all_arrived():
        st.session_state.setdefault(_WAITING, {})
    elif (waiting := st.session_state.pop(_WAITING, {})).get(_PAGE) == _page():
        st.query_params.from_dict(waiting)


def set_parameter(name: str, value: str) -> None:
    write_query({**read_query(), name: value})


def _page() -> str:
    return str(st.session_state.get("page", ""))
