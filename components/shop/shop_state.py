"""One visitor's file and choices on one page. The server holds them in memory, and their tab keeps a copy."""

import hashlib
from collections.abc import Callable, Iterable, Mapping
from copy import copy
from datetime import date
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from models.core.wording import Wording, number
from models.data.tables.cells import FORMULA_STARTS, Cell, as_text

from ..runtime import browser_storage
from ..runtime.binding import bound
from ..runtime.jobs import long_job
from ..runtime.memory import LARGE_FILE_BYTES, make_room
from ..runtime.streamlit_internals import expect_upload
from .packing import pack, pack_values, unpack, unpack_values

T = TypeVar("T")

_MOST_KEPT_ROWS = 2000


class ShopState:
    """`choices` belong to the file and go with it, while `units` and `settings` outlast it.

    All three must be plain data (see `packing`), since the browser keeps them with the file. Whatever else
    a page shows, it works out from those. A file too large for the browser is `awaited` after a reload.
    """

    def __init__(self, page: str) -> None:
        self.page, self.version = page, 0
        self.units = {"currency": "$", "time_unit": "week"}
        self.settings: dict[str, Any] = {}
        self.awaited: dict[str, Any] | None = None
        self.load("", None)

    def load(self, name: str, data: bytes | None, *, is_sample: bool = False) -> None:
        self.name, self.data, self.is_sample = name, data, is_sample
        self.version += 1
        self.is_large, self._is_new = len(data or b"") > LARGE_FILE_BYTES, True
        self._digest = "" if data is None else hashlib.sha256(data).hexdigest()
        awaited, self.awaited = self.awaited, None
        self.choices: dict[str, Any] = (
            awaited["choices"] if awaited and awaited["digest"] == self._digest else {}
        )
        self._kept: dict[str, tuple[object, Any]] = {}
        self._results: dict[str, list[str]] | None = None

    def keep_results(self, given: object, table: Callable[[], pd.DataFrame]) -> None:
        """What to show after a reload if the file is too large to keep. `table` is made when `given` changes."""

        def cells() -> dict[str, list[str]]:
            frame = table().head(_MOST_KEPT_ROWS)
            return {inert(str(name)): [_result_cell(x) for x in column] for name, column in frame.items()}

        self._results = self.keep("kept results", given, cells)

    def stay_in_browser(self) -> None:
        """Take up what the browser brought, and have it keep what this run leaves."""
        state, file = (
            browser_storage.take_text(self.key("state")),
            browser_storage.take_text(self.key("file")),
        )
        if self.data is None and (stored := unpack_values(state)) and stored.keys() == self._state().keys():
            self.units, self.settings, self.awaited = stored["units"], stored["settings"], stored
            data = unpack(file)
            if not stored["digest"]:
                self.awaited = None
            elif data is not None and hashlib.sha256(data).hexdigest() == stored["digest"]:
                self.load(stored["name"], data, is_sample=stored["is_sample"])
        self._results = None
        browser_storage.keep_text(self.key("state"), self._packed_state)
        browser_storage.keep_text(
            self.key("file"),
            lambda: self.keep("packed file", (), lambda: self.data and pack(self.data)) or None,
        )

    def _state(self) -> dict[str, Any]:
        choices = {name: copy(value) for name, value in self.choices.items()}
        file = {"name": self.name, "digest": self._digest, "is_sample": self.is_sample}
        of_file = self.awaited or {**file, "choices": choices, "results": self._results}
        return {**of_file, "units": dict(self.units), "settings": dict(self.settings)}

    def _packed_state(self) -> str | None:
        state = self._state()
        # Without its choices a file would give other results, so it must then be given again.
        bare = {**state, "choices": {}, "digest": "not kept"}
        return self.keep("packed state", state, lambda: pack_values(state) or pack_values(bare))

    @property
    def wording(self) -> Wording:
        return Wording(self.units["currency"], self.units["time_unit"])

    def key(self, name: str) -> str:
        return f"{self.page}-{name}"

    def bind(self, name: str, default: Any = None) -> dict[str, Any]:
        """The arguments that tie a widget to the choice `name`."""
        value = self.choices.get(name, default)
        return bound(self.key(name), value, lambda x: self.choices.update({name: x}))

    def pick(
        self, name: str, label: str, options: Mapping[Any, str], default: Any = None, **layout: Any
    ) -> Any:
        """A list to choose from. `options` maps each value to its label, and None may be one."""
        if self.choices.get(name, default) not in options:
            default = self.choices[name] = next(iter(options))
        chosen = self.choices.get(name, default)
        # Streamlit takes None for "nothing chosen", so the widget holds labels.
        values = {text: value for value, text in options.items()}
        binding = bound(
            self.key(name), options[chosen], lambda text: self.choices.update({name: values.get(text)})
        )
        st.selectbox(label, list(values), **binding, **layout)
        return chosen

    def pick_date(self, name: str, label: str, help: str) -> str | None:
        """A date that may be left empty, as in 2025-03-04."""
        day: str | None = self.choices.get(name)
        binding = bound(
            self.key(name),
            day and date.fromisoformat(day),
            lambda x: self.choices.update({name: x and x.isoformat()}),
        )
        ends = date(1900, 1, 1), date(2200, 1, 1)
        st.date_input(label, None, *ends, format="YYYY-MM-DD", help=help, **binding)
        return day

    def keep(self, slot: str, given: object, work: Callable[[], T]) -> T:
        """The result of `work`, which is done again only when `given` changes. One result a slot."""
        kept = self._kept  # Another visitor's run may call `forget_work` meanwhile.
        if slot not in kept or kept[slot][0] != given:
            kept.pop(slot, None)
            kept[slot] = given, work()
        result: T = kept[slot][1]
        return result

    def forget_work(self) -> None:
        self._kept = {}

    def job(self, label: str, slot: str, given: object, work: Callable[[], T]) -> T | None:
        """As `keep`, with progress. None if the visitor stops it."""
        if self._is_new:
            browser_storage.send_early(self.key("state"), self.key("file"))
        kept = self._kept.get(slot)
        queued = self.is_large and (kept is None or kept[0] != given)

        def in_turn() -> T:
            if queued:
                make_room(self, len(self.data or b""))
            return self.keep(slot, given, work)

        result = long_job(label, in_turn, key=self.key(slot), queued=queued)
        self._is_new = False
        return result


def shop_state_of(page: str) -> ShopState:
    key = f"desk-{page}"
    if key not in st.session_state:
        st.session_state[key] = ShopState(page)
    state: ShopState = st.session_state[key]
    state.stay_in_browser()
    expect_upload()
    return state


def inert(cell: Cell) -> str:
    """A cell for `st.dataframe`, whose own CSV export guards nothing. An unseen joiner stops a formula."""
    text = as_text(cell)
    return f"\u2060{text}" if text.startswith(FORMULA_STARTS) else text


def _result_cell(value: Any) -> str:
    return "" if pd.isna(value) else number(value, 5) if isinstance(value, float) else inert(str(value))


def column_options(columns: Iterable[str], none: str) -> dict[str | None, str]:
    """Columns to `pick` from, after the choice of none."""
    options: dict[str | None, str] = {None: none}
    options.update((column, column) for column in columns)
    return options
