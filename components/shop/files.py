"""The controls for a page's file: giving it, settling how it is read, and downloading results."""

from collections.abc import Callable
from functools import partial
from itertools import accumulate, pairwise
from typing import Any

import streamlit as st

from models.core.errors import InputError
from models.core.wording import count
from models.data import AmbiguousError, Table, read_table, sheet_names
from models.data.sales.joining import joined_files
from models.data.tables.cells import MAX_FILE_BYTES, MEGABYTE
from models.data.tables.delimited import ENCODINGS
from models.data.tables.formats import SUFFIXES
from models.data.tables.table import currency_of

from ..runtime.memory import wait_in_queue, waiting_text
from ..widgets.controls import Files, upload_box
from ..widgets.downloads import download_button
from ..widgets.product_boxes import show_units
from ..widgets.text import plain
from .shop_state import ShopState, inert

_READINGS = {
    "decimal": ("Decimal mark", {"point": "A point, as in 9.99", "comma": "A comma, as in 9,99"}),
    "date_order": ("Order of dates", {"day-first": "Day first", "month-first": "Month first"}),
    "encoding": ("Encoding, if letters look wrong", ENCODINGS),
}


def upload(state: ShopState, label: str, *, several: bool = False, is_first: bool = True) -> None:
    """With `several`, files with the same columns can be given together, and are read as one table.

    Only a page's first file says where the files are kept.
    """
    if state.awaited:
        text = f"“{state.awaited['name']}” was too large for this browser to keep, so give it again to go on."
        if state.awaited["choices"]:
            text += " Your choices and the figures that you typed are kept, and come back with the same file."
        st.warning(plain(text))
    load = partial(_load, state)
    upload_box(label, load, key=state.key("upload"), type=list(SUFFIXES), accept_multiple_files=several)
    if is_first:
        st.caption(
            "The server holds your files in memory, for your visit only, and no other visitor can see them. "
            "This tab keeps a copy until you close it, so that a reload loses nothing."
        )
    if state.awaited and state.awaited["results"]:
        st.markdown("**Your last results**")
        st.dataframe(state.awaited["results"], hide_index=True)


def _load(state: ShopState, files: Files) -> None:
    names, contents = zip(*sorted(files), strict=True)
    state.load(", ".join(names), b"".join(contents))
    if len(files) > 1:
        state.choices["files"] = [[name, len(data)] for name, data in zip(names, contents, strict=True)]


def _parts(state: ShopState) -> list[bytes]:
    """The contents of each file that was given."""
    data = state.data or b""
    ends = accumulate(size for _, size in state.choices.get("files", [("", len(data))]))
    return [data[start:end] for start, end in pairwise([0, *ends])]


def _read(state: ShopState, max_rows: int, options: dict[str, Any]) -> Table:
    if "files" not in state.choices:
        return read_table(state.data or b"", max_rows=max_rows, **options)
    if len(state.data or b"") > MAX_FILE_BYTES:
        raise InputError(f"Together, the files are larger than {MAX_FILE_BYTES // MEGABYTE} MB, the limit.")
    tables: list[Table] = []
    for (name, _), data in zip(state.choices["files"], _parts(state), strict=True):
        try:
            tables.append(read_table(data, max_rows=max_rows, **options))
        except InputError as error:
            raise InputError(f"“{name}” cannot be read. {error}") from None
        if sum(map(len, tables)) > max_rows:
            raise InputError(f"Together, the files have more than {max_rows:,} rows, the limit.")
    return joined_files(tables)


def open_table(state: ShopState, max_rows: int) -> Table:
    """The loaded file's name and sheets on the page, and its table."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{plain(state.name)}**", width="stretch")
        st.button("Change file", key=state.key("change"), on_click=state.load, args=("", None))
    if state.is_sample:
        st.caption("These figures are generated. They are not real sales.")
    sheets = state.keep("sheets", (), lambda: sheet_names(_parts(state)[0]))
    if len(sheets) > 1:
        state.pick("sheet", "Sheet", {None: "(the first with a table)", **{name: name for name in sheets}})
    options = {name: state.choices.get(name) for name in ("sheet", *_READINGS)}
    try:
        table = state.job("Reading the file", "table", options, partial(_read, state, max_rows, options))
    except InputError:
        if not sheets:  # The encoding may be the cause, and its usual place is not drawn without a table.
            _pick_reading(state, "encoding")
        raise
    if table is None:
        st.stop()
    return table


def follow_currency(state: ShopState, source: ShopState, table: Table) -> None:
    """Take up, once, the currency that the file of `source` shows, unless another was chosen."""
    if not source.choices.get("currency seen"):
        source.choices["currency seen"] = True
        if state.units["currency"] == "$" and (currency := currency_of(table)) not in (None, "$"):
            state.units["currency"] = str(currency)
            st.rerun()


def _pick_reading(state: ShopState, name: str) -> None:
    label, options = _READINGS[name]
    state.pick(name, label, {None: "As the file shows", **options})


def show_reading(state: ShopState, table: Table, *, units: ShopState | None = None) -> None:
    """How the file was read, with the means to overrule it, and its units, or the currency of the state `units`."""
    with st.expander(f"The file as read: {count(len(table), 'row')}"):
        st.dataframe(table.cells.head(200).map(inert).rename(columns=inert), height=200)
        for name in _READINGS:
            _pick_reading(state, name)
    own = (units or state).units
    show_units(own["currency"], None if units else own["time_unit"], own.update, key=state.key("units"))


def offer_files(
    state: ShopState, stem: str, as_csv: Callable[[], bytes], as_xlsx: Callable[[], bytes]
) -> None:
    """A button for each format. A file is only built when its button is pressed."""

    def in_turn(contents: Callable[[], bytes]) -> bytes:
        if state.is_large:
            note = st.empty()
            wait_in_queue(lambda ahead: note.caption(waiting_text(ahead)))
            note.empty()
        return contents()

    with st.container(horizontal=True):
        for label, suffix, contents in (("CSV", "csv", as_csv), ("Excel", "xlsx", as_xlsx)):
            download_button(label, partial(in_turn, contents), f"{stem}.{suffix}", key=state.key(suffix))


def ask(state: ShopState, question: AmbiguousError) -> None:
    st.warning(plain(str(question)))
    with st.container(horizontal=True):
        for value, label in _READINGS[question.option][1].items():
            st.button(
                label, key=state.key(value), on_click=state.choices.update, args=({question.option: value},)
            )
