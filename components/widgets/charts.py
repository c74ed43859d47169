"""Plotly charts that update in place, so that the user's rotation survives, and their downloads as SVG, PNG or data."""

import gzip
import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib.metadata import version
from typing import Any

import streamlit as st
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from models import MODELS
from models.core.declarations import Bounded, Input
from models.core.presentation import Picture
from models.core.ranges import NO_LIMIT
from models.core.wording import on_screen
from models.figures.pictures import picture_figure
from models.figures.series import figure_rows
from models.figures.style import Figure, plotly_script, to_json
from models.product import Scenario

from ..page_state import PageState, page_state_of
from ..runtime.assets import mount, script_address
from .downloads import File, ask_for, csv_of, file_stem, offer
from .text import plain

FORMATS = ("svg", "png", "csv")

About = Sequence[Scenario] | str
"""The scenarios that a chart shows, or else a sentence on where its figures come from."""


@dataclass(frozen=True)
class ChartFiles:
    """`drawing` is what assets/chart.js is given to draw the figure."""

    figure: Figure
    drawing: dict[str, Any]
    about: About
    table: Callable[[], Any] | None = None

    @property
    def title(self) -> str:
        return self.drawing["description"].rstrip(".")

    def file(self, kind: str) -> File:
        product = self.about[0].name if len(self.about) == 1 and isinstance(self.about[0], Scenario) else ""
        name = "-".join(filter(None, (file_stem(product, 24), file_stem(self.title))))
        if kind == "csv":
            return File(f"{name}.csv", self._data)
        return File(f"{name}.{kind}", self._picture, drawn=True)

    def _picture(self) -> bytes:
        notes = [self.about] if isinstance(self.about, str) else [_in_words(each) for each in self.about]
        return json.dumps({**self.drawing, "title": self.title, "notes": notes}).encode()

    def _data(self) -> bytes:
        """The inputs are further columns, so that the file stays one plain table."""
        import pandas as pd

        frame = pd.DataFrame(self.table() if self.table else figure_rows(self.figure))
        if any(frame.index.names):
            frame = frame.reset_index()
        if "Series" in frame and not frame["Series"].any():
            frame = frame.drop(columns="Series")
        if isinstance(self.about, str):
            inputs: dict[str, Any] = {"Source": self.about}
        elif len(self.about) == 1:
            inputs = _as_columns(self.about[0])
        else:
            inputs = {f"Scenario {at}": _in_words(each) for at, each in enumerate(self.about, 1)}
        return csv_of(pd.concat([frame, pd.DataFrame(inputs, index=frame.index)], axis=1))


def _figures(scenario: Scenario) -> Iterator[tuple[Bounded, Any]]:
    """The inputs that are in use and the decisions that are held. A choice is given by its label."""
    model = MODELS[scenario.model]
    for name in scenario.in_use:
        field, value = model.inputs[name], scenario.given[name]
        if not value == field.neutral == NO_LIMIT:
            yield field, field.choices.get(value, value)
    for name, value in scenario.holds.items():
        yield replace(model.holdable[name], label=f"{model.holdable[name].label}, held"), value


def _in_words(scenario: Scenario) -> str:
    """A slide has little room, so it leaves out what is switched off."""
    facts = "; ".join(
        f"{field.label}: {x if isinstance(x, str) else scenario.wording.amount(x, field.unit, 5)}"
        for field, x in _figures(scenario)
        if not (isinstance(field, Input) and field.is_off(scenario.given[field.name]))
    )
    return f"{scenario.name}, in the model “{MODELS[scenario.model].title}”. {facts}."


def _as_columns(scenario: Scenario) -> dict[str, Any]:
    inputs = {
        f"Input: {scenario.wording.titled(field)}": on_screen(field, x) for field, x in _figures(scenario)
    }
    return {"Product": scenario.name, "Model": MODELS[scenario.model].title, **inputs}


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
    return [page_state_of(model).scenario] if model else []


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


def picture_chart(state: PageState, picture: Picture, name: str, **options: Any) -> None:
    """`options` are those of `chart`."""
    chart(
        picture_figure(picture, state.wording),
        key=state.key(name),
        **{"description": picture.title, **options},
    )


def show_picture(state: PageState, picture: Picture, name: str, **options: Any) -> None:
    """The chart under its title."""
    st.markdown(f"**{plain(picture.title)}**")
    picture_chart(state, picture, name, **options)
