"""The one way in which a file reaches the visitor.

A click only asks for the file. The page then runs with whatever was typed before the click, and the file is
made from that run. `st.download_button` would hand over the file of the run before.
"""

import re
import secrets
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

import numpy as np
import streamlit as st
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from models import InputError
from models.core.declarations import Array, Quantity

from ..runtime.assets import add_style, mount
from ..runtime.streamlit_internals import in_fragment_run
from .text import plain

_KEY = "downloads"
_NOT_IN_NAMES = re.compile(r"""[\x00-\x1f/\\:*?"<>|.,;()“”$%&#-]""")


class File(NamedTuple):
    """`contents` is called only when the file is wanted. It may raise `InputError`, which the visitor is shown.

    If the file is `drawn`, its contents describe a chart, of which the browser makes the picture.
    A `note` tells the visitor why a file comes unasked.
    """

    name: str
    contents: Callable[[], bytes]
    drawn: bool = False
    note: str = ""


@dataclass(frozen=True)
class _Made:
    name: str
    drawn: bool
    contents: bytes


# By a random token. Only the visit holds a file, so it goes once it is saved or the visit ends.
_to_fetch: WeakValueDictionary[str, _Made] = WeakValueDictionary()


@dataclass
class _Downloads:
    asked: dict[str, File | None] = field(default_factory=dict)
    unsaved: dict[str, _Made] = field(default_factory=dict)


def _downloads() -> _Downloads:
    downloads: _Downloads = st.session_state.setdefault(_KEY, _Downloads())
    return downloads


def download_button(
    label: str, contents: Callable[[], bytes], name: str, *, key: str | None = None, **options: Any
) -> None:
    """A button for the file `name`. `options` go to `st.button`. Give a `key` if typing can change the name."""
    key = f"download-{key or name}"
    st.button(label, key=key, on_click=ask_for, args=(key,), **{"icon": ":material/download:", **options})
    offer(key, File(name, contents))


def download_table(columns: Callable[[], Any], *, name: str, label: str = "Download the data") -> None:
    """A button for `<name>.csv`. `columns` returns anything that makes a data frame."""
    download_button(label, lambda: csv_of(columns()), f"{name}.csv", type="tertiary")


def download_report(subject: str, html: Callable[[], str]) -> None:
    name = f"{file_stem(f'{subject} report')}.html"
    download_button("Download the report", lambda: html().encode(), name, icon=":material/description:")


def csv_of(columns: Any) -> bytes:
    import pandas as pd

    from models.data.tables.writing import to_csv

    return to_csv(pd.DataFrame(columns))


def file_stem(text: str, longest: int = 60) -> str:
    """Whole words, without the signs that a file's name cannot hold.

    >>> file_stem("Profit / “order”: what's best?", 20)
    'profit-order-whats'
    """
    words = "-".join(_NOT_IN_NAMES.sub(" ", re.sub("['’]", "", text.lower())).split())
    return words if len(words) <= longest else words[: longest + 1].rsplit("-", 1)[0]


def for_file(quantity: Quantity, values: Array) -> Array:
    """A flat column, in the unit that its heading names."""
    return np.ravel(values) * (100 if quantity.unit.style == "percent" else 1)


def ask_for(key: str, file: File | None = None) -> None:
    """Ask for a file. In a fragment this ends the run. With no `file`, the run that follows must `offer` it."""
    _downloads().asked[key] = file
    if in_fragment_run():
        st.rerun()  # files are sent at the end of a whole run


def offer(key: str, file: File) -> None:
    if key in (asked := _downloads().asked):
        asked[key] = file


def send() -> None:
    """Make the files that were asked for, and pass them to the browser. Call after the page is drawn."""
    downloads = _downloads()
    if not (downloads.asked or downloads.unsaved):
        return
    add_style("download")
    with st.container(key="downloading"):
        for key, file in list(downloads.asked.items()):
            with st.spinner("Making the file…"):
                _make(downloads, key, file)
        _hand_over(downloads.unsaved)


def _make(downloads: _Downloads, key: str, file: File | None) -> None:
    """The request stands until the file is made, since a newer run may take this one's place."""
    try:
        if file is None:
            raise InputError("The page no longer shows what you asked for.")
        made = _Made(file.name, file.drawn, file.contents())
    except Exception as error:
        downloads.asked.pop(key, None)
        if not isinstance(error, InputError):
            raise
        st.toast(plain(f"Nothing was downloaded. {str(error).replace('`', '')}"), duration="long")
    else:
        if downloads.asked.pop(key, None):
            token = secrets.token_hex(16)
            downloads.unsaved[token] = _to_fetch[token] = made
            if file.note:
                st.toast(plain(file.note), duration="long")


@st.fragment
def _hand_over(unsaved: dict[str, _Made]) -> None:
    """No one run is sure to arrive, so the browser is told of a file until it says that it has it."""
    for token, made in list(unsaved.items()):
        key = f"file_{token}"
        if outcome := st.session_state.get(key, {}).get("outcome"):
            del unsaved[token]
            if outcome == "failed":
                st.toast("Nothing was downloaded. Check the connection, and try again.", duration="long")
        else:
            data = {"address": f"download-files/{token}", "name": made.name, "drawn": made.drawn}
            mount("download", key=key, data=data, on_outcome_change=lambda: None)


def _serve(request: Request) -> Response:
    if (made := _to_fetch.get(request.path_params["token"])) is None:
        return Response(status_code=404)
    return Response(
        made.contents, headers={"Cache-Control": "no-store"}, media_type="application/octet-stream"
    )


# Any prefix matches, for a dashboard served below a base path.
ROUTES = [Route("/{prefix:path}download-files/{token}", _serve)]
