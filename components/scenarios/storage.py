"""The browser's storage as the server sees it: texts by key, and changes on their way there."""

import json
import secrets
from collections.abc import Mapping
from dataclasses import dataclass

import streamlit as st

from ..runtime.assets import mount
from ..widgets.downloads import File, ask_for
from ..widgets.text import plain

Changes = Mapping[str, tuple[str | None, str | None]]
"""For each key, the text that it should hold now and the text to put there. None is no entry."""

_FAILURES = {
    "full": "Nothing was saved: this browser's storage is full. Export your scenarios, then delete some.",
    "refused": "Nothing was changed: this browser refuses to store anything for this site. "
    "Allow site data in its settings, or keep your scenario as a file.",
    "changed": "Nothing was changed: that scenario was changed or deleted in another tab. Have a look and try again.",
}
_BLOCKED = (
    "This browser blocks storage for this site, so scenarios last only until you reload or close this tab. "
    "Keep them as a file."
)
_TEMPORARY = (
    "This browser deletes saved scenarios after seven days without a visit, so a copy was downloaded. "
    "You can import it on the Scenarios page."
)


@dataclass(frozen=True)
class _Request:
    changes: Changes
    success: str
    copy: File | None


class Storage:
    """One visitor's. Nothing is called done until the browser has said so."""

    def __init__(self) -> None:
        self.texts: dict[str, str] = {}
        self._blocked = False
        self._requests: dict[str, _Request] = {}
        self._news: tuple[bool, str] | None = None

    @property
    def busy(self) -> bool:
        return bool(self._requests)

    def change(self, changes: Changes, success: str, copy: File | None = None) -> None:
        """Ask for changes, which the next `connect` sends. They are all made, or none.

        The `copy` is downloaded if the browser will not keep them for good.
        """
        self._requests[secrets.token_hex(8)] = _Request(changes, success, copy)
        self._expect(changes)
        self.clear_news()

    def connect(self) -> bool:
        """Send the changes and take the browser's report. False until the first report has come."""
        requests = [
            {"id": name, "changes": [{"key": k, "was": was, "text": text} for k, (was, text) in each.changes.items()]}
            for name, each in self._requests.items()
        ]  # fmt: skip
        data = {"requests": requests, "heard": bool(st.session_state.get("storage_script", {}).get("state"))}
        with st.container(key="storage"):
            reply = mount("storage", key="storage_script", data=data, on_state_change=_rerun)
        if not reply.get("state"):
            return False
        state = json.loads(reply["state"])
        self.texts, self._blocked = state["entries"], state["blocked"]
        for name, request in list(self._requests.items()):
            if answer := state["answers"].get(name):
                self.tell(_FAILURES.get(answer, request.success), good=answer not in _FAILURES)
                del self._requests[name]
                if answer == "temporary" and request.copy:
                    ask_for("scenario", request.copy._replace(note=_TEMPORARY))
            else:
                self._expect(request.changes)
        return True

    def _expect(self, changes: Changes) -> None:
        """Count a change as made while it travels, so that a double click does not make it twice."""
        for key, (_, text) in changes.items():
            if text is None:
                self.texts.pop(key, None)
            else:
                self.texts[key] = text

    def tell(self, text: str, *, good: bool) -> None:
        self._news = good, text

    def clear_news(self) -> None:
        self._news = None

    def show_news(self) -> None:
        """How the last change went."""
        with st.container(key="storage_news"):
            if self._blocked:
                st.warning(_BLOCKED)
            if self._news:
                good, text = self._news
                (st.success if good else st.error)(plain(text))

    def toast_news(self) -> None:
        if self._news:
            good, text = self._news
            st.toast(plain(text), duration="short" if good else "infinite")


def _rerun() -> None:
    """Streamlit only passes on a state that has a callback."""
