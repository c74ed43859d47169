"""Unsaved work, kept in the visitor's browser so that a new session starts where the last one ended.

The browser hands its entries over once, a moment after the first run. Changes ride on runs that happen
anyway. An entry lasts as long as its tab, unless it is `lasting`. docs/formats.md has the format.
A write is not acknowledged, since each reply would run the page again. Saved scenarios need that, and use
scenarios/storage.py.
"""

import json
import secrets
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from .assets import mount

_KEY = "kept-work"


@dataclass
class _Work:
    session: str = field(default_factory=lambda: secrets.token_hex(8))
    reports: int = 0
    arrived: dict[str, str] = field(default_factory=dict)
    mirrored: dict[str, dict[str, Any]] = field(default_factory=dict)
    unchanged: dict[str, str | None] = field(default_factory=dict)
    lasting: set[str] = field(default_factory=set)
    makers: dict[str, Callable[[], str | None]] = field(default_factory=dict)
    place: Any = None


def _work() -> _Work:
    if _KEY not in st.session_state:
        st.session_state[_KEY] = _Work()
    work: _Work = st.session_state[_KEY]
    return work


def stored(name: str, *, lasting: bool = False) -> dict[str, Any]:
    """A dictionary of JSON values that the browser keeps. Change it in place, and empty it to delete it.

    Ask for it on every run: it is empty on a session's first, and is filled when the browser reports.
    """
    work = _work()
    if name not in work.mirrored:
        work.unchanged[name] = None
    values = work.mirrored.setdefault(name, {})
    if lasting:
        work.lasting.add(name)
    if (text := take_text(name)) is not None:
        values.update(_as_dictionary(text))
        work.unchanged[name] = text
    return values


def stored_names(prefix: str) -> list[str]:
    """The names that start so, from this session or the browser."""
    work = _work()
    return sorted(name for name in {*work.mirrored, *work.arrived} if name.startswith(prefix))


def all_arrived() -> bool:
    """Whether the browser has reported. It is asked to if it has not, since with no entries it would stay silent."""
    if not _work().reports:
        mount("work", key="work_wanted", data={"wanted": True})
    return _work().reports > 0


def keep_text(name: str, make: Callable[[], str | None]) -> None:
    """Keep a large text for as long as the tab. It is made when this run ends, and None deletes it."""
    _work().makers[name] = make


def send_early(*names: str) -> None:
    """Pass on these texts of `keep_text` now, before work that a reload or a restart of the server may cut short."""
    work = _work()
    for name in names if work.place else ():  # AppTest runs a page's file without `receive`.
        with work.place:
            _deliver(work, f"early_{name}", {name: work.makers[name]()})


def take_text(name: str) -> str | None:
    """The text that the browser brought under this name, once."""
    return _work().arrived.pop(name, None)


def receive() -> None:
    """Take the browser's report, if there is one. Call before the page is drawn."""
    work = _work()
    work.makers.clear()
    work.place = st.container()
    reply = mount("work", key="work_report", data={}, on_report_change=lambda: None)
    if isinstance(text := reply.get("report"), str):
        report = _as_dictionary(text)
        entries = report.get("entries")
        if not work.reports and report.get("session") != work.session and isinstance(entries, dict):
            work.arrived = {name: x for name, x in entries.items() if isinstance(x, str)}
        work.reports += 1
    mount("work", key="work_receipt", data={"session": work.session, "reports": work.reports})


def send() -> None:
    """Pass the work to the browser. Call after the page is drawn."""
    work = _work()
    work.place = None
    small = {
        name: json.dumps(x) if x else None for name, x in work.mirrored.items() if name not in work.arrived
    }
    # What has ever changed is sent on every run, since no one run is sure to arrive.
    work.unchanged = {name: x for name, x in work.unchanged.items() if small.get(name, x) == x}
    _deliver(work, "small", {name: x for name, x in small.items() if name not in work.unchanged})
    for name, make in work.makers.items():
        # Alone, so that Streamlit does not send it again while it is the same.
        _deliver(work, name, {name: make()})


def _deliver(work: _Work, key: str, texts: dict[str, str | None]) -> None:
    # Streamlit would load pandas to look through a list.
    entries = tuple({"name": name, "text": x, "lasting": name in work.lasting} for name, x in texts.items())
    mount(
        "work", key=f"work_{key}", data={"session": work.session, "reports": work.reports, "entries": entries}
    )


def _as_dictionary(text: str) -> dict[str, Any]:
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        return {}
    return value if isinstance(value, dict) else {}
