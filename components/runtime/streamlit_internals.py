"""All use of Streamlit's private parts. Check this file on each new version of Streamlit."""

import gc
import socket
from contextlib import suppress
from typing import Any

from streamlit import delta_generator
from streamlit.runtime import Runtime
from streamlit.runtime.scriptrunner import RerunException as RerunException
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile
from streamlit.web.server.starlette import starlette_websocket

_uploaders: dict[str, Any] = {}


def reported_keys() -> set[str]:
    """The keys of the widgets that the browser had when it asked for this run. Ask before drawing any."""
    context = get_script_run_ctx()
    ids = context.session_state._state._new_widget_state.states if context else ()
    return {each.split("-", 2)[-1] for each in list(ids)}


def changed_widgets() -> int:
    """How many widgets the browser has just reported changed or pressed. Ask in a callback."""
    context = get_script_run_ctx()
    state = context.session_state._state if context else None
    return sum(map(state._widget_changed, list(state._new_widget_state))) if state else 0


def in_fragment_run() -> bool:
    context = get_script_run_ctx()
    return bool(context and context.fragment_ids_this_run)


def expect_upload() -> None:
    """Mark this visit as one whose memory must be given up as soon as it ends."""
    context, sessions = get_script_run_ctx(), _sessions()
    if context and sessions and (found := sessions.get_session_info(context.session_id)):
        _uploaders[context.session_id] = found.session


def take_upload(file: object) -> tuple[str, bytes] | None:
    """The name and contents of an uploader's value. It leaves Streamlit's store, which would keep it for good."""
    if not isinstance(file, UploadedFile):  # A slow browser can report one that was taken already.
        return None
    if context := get_script_run_ctx():
        store: Any = context.uploaded_file_mgr
        store.remove_file(context.session_id, file.file_id)
    return file.name, file.getvalue()


def send_at_once() -> None:
    """Streamlit's socket holds back the end of a reply until its start is acknowledged, which takes 40 ms.

    It is bound before our code runs, and not handed to us. Each connection inherits its options.
    """
    for each in gc.get_referrers(socket.socket):
        if isinstance(each, socket.socket):
            with suppress(OSError):  # not TCP, or closed
                each.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)


def skip_repl_check() -> None:
    """Before its first element, Streamlit asks whether it is in a REPL, in a way that inspects every loaded module."""
    delta_generator._use_warning_has_been_displayed = True


def is_host_allowed(host: str | None) -> bool:
    """Whether a page that was reached by this `Host` header may connect."""
    return starlette_websocket.is_host_allowed(host)


def forget_ended_visits() -> bool:
    """Drop all that the ended visits with an upload hold, and say whether there were any."""
    ended = [each for each in list(_uploaders) if _sessions().get_session_info(each) is None]
    for each in ended:
        session = _uploaders.pop(each)
        session.shutdown()
        session.session_state.clear()
        session.session_state._new_widget_state.widget_metadata.clear()  # whose callbacks hold the file
    return bool(ended)


def _sessions() -> Any:
    """None under AppTest, which has no server."""
    return getattr(Runtime.instance(), "_session_mgr", None) if Runtime.exists() else None
