"""Plotly charts that update in place, so that they are quick and the user's rotation survives."""

import gzip
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from typing import Any

import streamlit as st
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from models import MODELS
from models.figures.style import Figure, plotly_script, to_json

from .bench import bench_of
from .browser import mount
from .chart_files import FORMATS, About, ChartFiles
from .downloads import ask_for, offer
from .live.scripts import script_address

_SCRIPT = f"plotly-{version('plotly')}.min.js"


def chart(
    figure: Figure,
    *,
    key: str,
    description: str,
    height: int | None = 380,
    part: str | None = None,
    on_pick: Callable[..., object] | None = None,
    about: About | None = None,
    table: Callable[[], Any] | None = None,
    **live: Any,
) -> None:
    """Draw a figure. `description` says what it shows, as a title. With no `height`, styles set it.

    Its downloads name the inputs in `about`, which on a model's page are by default the page's own. Its data is
    read from the figure, unless `table` gives a data frame or columns.

    A chart that is a `part` of the live frames follows the sliders and can fill the screen. `on_pick` gets
    the coordinates of a click on it. `live` may hold `play`, an input's `name` and `stops` for a Play button,
    or `sketch`, to paint a surface without loading Plotly.
    """
    data: dict[str, Any] = {
        "figure": to_json(figure),
        "name": key,
        "description": description,
        "height": height,
        "script": _SCRIPT,
        "slide": script_address("slide"),
    }
    files = ChartFiles(figure, dict(data), _page_inputs() if about is None else about, table)
    if part:
        data |= {"part": part, "tools": script_address("tools"), "picks": bool(on_pick), **live}
    key = f"chart_{key}"

    def picked() -> None:
        point = st.session_state[key].get("pick")
        if on_pick and isinstance(point, list) and point and all(type(x) in (int, float) for x in point):
            on_pick(*point)

    def asked() -> None:
        if (kind := st.session_state[key].get("save")) in FORMATS:
            ask_for(f"{key}.{kind}")

    listening = {"on_pick_change": picked} if on_pick else {}
    mount("chart", key=key, data=data, height=height or "content", on_save_change=asked, **listening)
    for kind in FORMATS:
        offer(f"{key}.{kind}", files.file(kind))


def _page_inputs() -> About:
    model = MODELS.get(st.session_state.get("page", ""))
    return [bench_of(model).scenario] if model else []


@cache
def _packed_script() -> bytes:
    return gzip.compress(plotly_script(), compresslevel=4)


def _serve_script(request: Request) -> Response:
    headers = {"Cache-Control": "public, max-age=31536000, immutable", "Vary": "Accept-Encoding"}
    if "gzip" in request.headers.get("Accept-Encoding", ""):
        return Response(
            _packed_script(), headers=headers | {"Content-Encoding": "gzip"}, media_type="text/javascript"
        )
    return Response(plotly_script(), headers=headers, media_type="text/javascript")


# The script comes from the installed package, so no network is needed. Any prefix matches, for a
# dashboard served below a base path.
ROUTES = [Route(f"/{{prefix:path}}{_SCRIPT}", _serve_script)]
