"""A chart to take away: as SVG, as a PNG for a slide, or as data. Each file says which inputs it is for."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from models import MODELS
from models.classroom.task import every_fact
from models.core.wording import on_screen
from models.figures.series import figure_rows
from models.figures.style import Figure
from models.product import Scenario

from .downloads import File, csv_of, file_stem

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


def _in_words(scenario: Scenario) -> str:
    facts = "; ".join(
        f"{_label(scenario, x.name, x.label)}: {x.value}" for x in every_fact(scenario).values()
    )
    return f"{scenario.name}, in the model “{MODELS[scenario.model].title}”. {facts}."


def _as_columns(scenario: Scenario) -> dict[str, Any]:
    model, given = MODELS[scenario.model], scenario.given
    columns: dict[str, Any] = {"Product": scenario.name, "Model": model.title}
    for name, fact in every_fact(scenario).items():
        field, value = model.fields[name], given[name]
        heading = f"Input: {_label(scenario, name, scenario.wording.titled(field))}"
        columns[heading] = fact.value if isinstance(value, str) else on_screen(field, value)
    return columns


def _label(scenario: Scenario, name: str, label: str) -> str:
    return f"{label}, held" if name in MODELS[scenario.model].decisions else label
