"""The numbers that a figure draws, as the rows of a table."""

import html
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from .style import Figure

Row = dict[str, Any]
_GRIDS = ("surface", "contour", "heatmap")


def figure_rows(figure: Figure) -> list[Row]:
    """A row for each point, with its series and a column for each axis, in the unit that the axis names.

    A trace that is not drawn at its true values, such as floating bars, gives them as `meta: {"amounts": {"x": [...]}}`.

    >>> line = {"type": "scatter", "name": "Best", "x": [0.25], "y": [7]}
    >>> across = {"title": {"text": "Discount (%)"}, "tickformat": ".0%"}
    >>> figure_rows({"data": [line], "layout": {"xaxis": across, "yaxis": {"title": {"text": "Profit"}}}})
    [{'Series': 'Best', 'Discount (%)': 25.0, 'Profit': 7}]
    """
    return [row for trace in figure["data"] for row in _rows(trace, figure["layout"])]


def _rows(trace: dict[str, Any], layout: dict[str, Any]) -> Iterator[Row]:
    if trace.get("contours", {}).get("coloring") in ("none", "lines"):
        return  # an outline on a grid that another trace has
    if trace.get("mode") == "text":
        return
    lying = trace.get("orientation") == "h"
    points = {letter: trace[letter] for letter in ("yx" if lying else "xyz") if letter in trace}
    if trace.get("type") in _GRIDS:
        if np.ndim(points["x"]) == 1:
            points["x"], points["y"] = np.meshgrid(points["x"], points["y"])
        points = {letter: np.ravel(values) for letter, values in points.items()}
    points |= (meta := trace.get("meta", {})).get("amounts", {})
    columns: dict[str, list[Any]] = {}
    for letter, values in points.items():
        axis = _axis(trace, layout, letter)
        heading = _heading(trace, axis, letter)
        if "base" in trace and "amounts" not in meta and letter == ("x" if lying else "y"):
            starts = np.broadcast_to(trace["base"], np.shape(values))
            columns[f"{heading}, from"] = _cells(starts, axis)
            columns[f"{heading}, to"] = _cells(starts + np.asarray(values), axis)
        else:
            columns[heading] = _cells(values, axis)
    if np.ndim(trace.get("text", "")) == 1:
        columns["Label"] = [_text(each) for each in trace["text"]]
    for cells in zip(*columns.values(), strict=False):
        if not all(isinstance(cell, float) and np.isnan(cell) for cell in cells):  # a gap in a line
            yield {"Series": _text(trace.get("name", "")), **dict(zip(columns, cells, strict=True))}


def _axis(trace: dict[str, Any], layout: dict[str, Any], letter: str) -> dict[str, Any]:
    if trace.get("type") in ("surface", "scatter3d"):
        return layout["scene"].get(f"{letter}axis", {})
    if letter == "z":
        return trace.get("colorbar", {})
    return layout.get(f"{letter}axis{trace.get(f'{letter}axis', letter)[1:]}", {})


def _heading(trace: dict[str, Any], axis: dict[str, Any], letter: str) -> str:
    """The axis's title, or else the words around its value in the hover label."""
    if title := (axis.get("title") or {}).get("text"):
        return _text(title)
    hover = re.search(rf"([^>]+): ([^<]*)%{{{letter}:([^}}]*)}}([^<]*)", trace.get("hovertemplate", ""))
    if not hover:
        return "Item" if "ticktext" in axis or axis.get("type") == "category" else "Value"
    label, before, style, after = hover.groups()
    unit = "%" if style.endswith("%") else _text(before + after)
    return f"{_text(label)} ({unit})" if unit else _text(label)


def _cells(values: Any, axis: dict[str, Any]) -> list[Any]:
    cells = values.tolist() if isinstance(values, np.ndarray) else list(values)
    if "ticktext" in axis and not axis.get("title"):
        names = dict(zip(axis["tickvals"], axis["ticktext"], strict=True))
        cells = [names.get(each, each) for each in cells]
    if axis.get("tickformat", "").endswith(("p", "%")):
        return [None if each is None else float(f"{100 * each:.15g}") for each in cells]
    return [_text(each) if isinstance(each, str) else each for each in cells]


def _text(markup: str) -> str:
    return html.unescape(re.sub("<[^>]*>", "", markup.replace("<br>", " "))).strip()
