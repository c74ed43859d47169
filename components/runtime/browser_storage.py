"""What the visitor's browser keeps: unsaved work and saved scenarios. docs/formats.md has the keys.

assets/storage.js reports both a moment after a session's first run, which costs one extra run. Nothing is written before
that. Unsaved work is then written during normal runs, with no reply. A change to the scenarios is acknowledged
by another report, and is refused if another tab has changed the same scenario.
"""

import json
import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from .assets import mount

Changes = Mapping[str, tuple[str | None, str | None]]
"""For each scenario's key, the text that it should hold now and the text to put there. None is no entry."""

_KEY = "browser-storage"


@dataclass
class _Storage:
    heard: int = 0  # the serial number of the latest report
    blocked: bool = False
    scenarios: dict[str, str] = field(default_factory=dict)
    requests: dict[str, tuple[Changes, Callable[[str], None]]] = field(default_factory=dict)
    arrived: dict[str, str] = field(default_factory=dict)
    mirrored: dict[str, dict[str, Any]] = field(default_factory=dict)
    unchanged: dict[str, str | None] = field(default_factory=dict)
    lasting: set[str] = field(default_factory=set)
    makers: dict[str, Callable[[], str | None]] = field(default_factory=dict)
    place: Any = None


def _storage() -> _Storage:
    if _KEY not in st.session_state:
        st.session_state[_KEY] = _Storage()
    storage: _Storage = st.session_state[_KEY]
    return storage


def all_arrived() -> bool:
    """Whether the browser has reported what it keeps."""
    return _storage().heard > 0


def is_blocked() -> bool:
    """Whether the browser blocks storage, so that entries last only until a reload."""
    return _storage().blocked


def stored(name: str, *, lasting: bool = False) -> dict[str, Any]:
    """A dictionary of JSON values that the browser keeps. Change it in place, and empty it to delete it.

    Ask for it on every run: it is empty on a session's first, and is filled when the browser reports.
    It lasts as long as its tab, unless it is `lasting`.
    """
    storage = _storage()
    if name not in storage.mirrored:
        storage.unchanged[name] = None
    values = storage.mirrored.setdefault(name, {})
    if lasting:
        storage.lasting.add(name)
    if (text := take_text(name)) is not None:
        values.update(_as_dictionary(text))
        storage.unchanged[name] = text
    return values


def stored_names(prefix: str) -> list[str]:
    """The names that start so, from this session or the browser."""
    storage = _storage()
    return sorted(name for name in {*storage.mirrored, *storage.arrived} if name.startswith(prefix))


def keep_text(name: str, make: Callable[[], str | None]) -> None:
    """Keep a large text for as long as the tab. It is made when this run ends, and None deletes it."""
    _storage().makers[name] = make


def take_text(name: str) -> str | None:
    """The text that the browser brought under this name, once."""
    return _storage().arrived.pop(name, None)


def send_early(*names: str) -> None:
    """Pass on these texts of `keep_text` now, before work that a reload or a restart of the server may cut short."""
    storage = _storage()
    for name in names if storage.place else ():  # AppTest runs a page's file without `receive`.
        with storage.place:
            _deliver(f"early_{name}", {name: storage.makers[name]()})


def scenario_texts() -> dict[str, str]:
    """The saved scenarios by key. A change counts as made while it travels, so a double click does not repeat it."""
    texts: dict[str, str | None] = {**_storage().scenarios}
    for changes, _ in _storage().requests.values():
        texts |= {key: text for key, (_, text) in changes.items()}
    return {key: text for key, text in texts.items() if text is not None}


def change_scenarios(changes: Changes, then: Callable[[str], None]) -> None:
    """Ask for changes, which are all made or none. Call it in a callback, or run again.

    `then` gets the browser's answer: done, temporary (done, but not kept for good), changed, full or refused.
    """
    _storage().requests[secrets.token_hex(8)] = changes, then


def receive() -> None:
    """Take the browser's report, if there is one. Call before the page is drawn."""
    storage = _storage()
    storage.makers.clear()
    storage.place = st.container()
    reply = mount("storage", key="storage_report", data={}, on_report_change=lambda: None)
    if isinstance(text := reply.get("report"), str):
        _take_report(storage, _as_dictionary(text))
    # Streamlit would load pandas to look through a list.
    requests = tuple(
        {"id": name, "changes": [{"key": key, "was": was, "text": x} for key, (was, x) in changes.items()]}
        for name, (changes, _) in storage.requests.items()
    )
    mount("storage", key="storage_receipt", data={"heard": storage.heard, "requests": requests})


def _take_report(storage: _Storage, report: dict[str, Any]) -> None:
    if not storage.heard:
        if "work" not in report:  # It was meant for a session that is gone.
            return
        storage.arrived = _texts(report["work"])
    storage.scenarios, storage.blocked = _texts(report.get("scenarios")), bool(report.get("blocked"))
    for name, answer in _texts(report.get("answers")).items():
        if request := storage.requests.pop(name, None):
            request[1](answer)
    storage.heard = int(report.get("serial", 0))


def send() -> None:
    """Pass the unsaved work to the browser. Call after the page is drawn."""
    storage = _storage()
    storage.place = None
    small = {
        name: json.dumps(x) if x else None
        for name, x in storage.mirrored.items()
        if name not in storage.arrived
    }
    # What has ever changed is sent on every run, since no one run is sure to arrive.
    storage.unchanged = {name: x for name, x in storage.unchanged.items() if small.get(name, x) == x}
    _deliver("small", {name: x for name, x in small.items() if name not in storage.unchanged})
    for name, make in storage.makers.items():
        # Alone, so that Streamlit does not send it again while it is the same.
        _deliver(name, {name: make()})


def _deliver(key: str, texts: dict[str, str | None]) -> None:
    if all_arrived():  # Nothing is written over until the session has had what was there.
        lasting = _storage().lasting
        entries = tuple({"name": name, "text": x, "lasting": name in lasting} for name, x in texts.items())
        mount("storage", key=f"storage_{key}", data={"entries": entries})


def _texts(value: object) -> dict[str, str]:
    return {key: x for key, x in value.items() if isinstance(x, str)} if isinstance(value, dict) else {}


def _as_dictionary(text: str) -> dict[str, Any]:
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        return {}
    return value if isinstance(value, dict) else {}
