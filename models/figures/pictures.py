"""A model's own picture: its lines, bands and marks."""

from typing import Any

import numpy as np

from ..core.picture import Band, Line, Picture, Ribbon
from ..core.wording import Wording
from .bars import bars_figure
from .style import GREY, RED, SERIES, SHADE, Figure, axis, figure, hover, hovers, literal, rule

_LAST_POINT = {"color": RED, "symbol": "diamond"}
_EARLIER_POINT = {"color": GREY, "symbol": "circle"}


def picture_figure(picture: Picture, wording: Wording) -> Figure:
    if picture.bars:
        return bars_figure(picture.bars, picture.y, wording)

    def trace(line: Line, colour: str) -> dict[str, Any]:
        return {
            "type": "scatter", "mode": "lines", "name": literal(line.label), "x": line.x, "y": line.y,
            "showlegend": len(picture.lines) > 1,
            "line": {"color": colour, "width": 2.5, "dash": "dash" if line.dashed else "solid"},
            "fill": "tozeroy" if line.filled else "none", "fillcolor": _tint(colour),
            "hovertemplate": hovers(hover(picture.x, wording, "x", line.x), hover(picture.y, wording, "y", line.y)),
        }  # fmt: skip

    traces = [trace(line, SERIES[at % len(SERIES)]) for at, line in enumerate(picture.lines)]
    traces += map(_ribbon, picture.ribbons)
    points = [mark for mark in picture.marks if mark.y is not None]
    # Points are named in the legend, since a label beside one would cross the line that it sits on.
    traces += [
        {
            "type": "scatter", "mode": "markers", "name": literal(mark.label), "x": [mark.x], "y": [mark.y],
            "marker": {"size": 12} | (_LAST_POINT if mark is points[-1] else _EARLIER_POINT),
            "showlegend": True, "cliponaxis": False, "hoverinfo": "skip",
        }
        for mark in points
    ]  # fmt: skip
    traces += [
        {
            "type": "scatter", "mode": "text", "text": [literal(mark.label)], "x": [mark.x], "y": [mark.y],
            "textfont": {"size": 15, "weight": 600}, "showlegend": False, "hoverinfo": "skip",
        }
        for mark in picture.labels
    ]  # fmt: skip
    shapes = [_band(band) for band in picture.bands]
    shapes += [rule(mark.x, mark.label) for mark in picture.marks if mark.y is None]
    level = not any(np.ptp(line.y) for line in picture.lines)
    upright = axis(picture.y, wording, rangemode="tozero" if level else "normal")
    if len(points) < len(picture.marks):  # A vertical line's label needs room above the curves.
        top = max(np.fmax.reduce(line.y, initial=0) for line in picture.lines)
        upright["autorangeoptions"] = {"include": [0, 1.15 * float(top)]}
    return figure(traces, shapes=shapes, xaxis=axis(picture.x, wording), yaxis=upright, showlegend=True)


def _ribbon(ribbon: Ribbon) -> dict[str, Any]:
    return {
        "type": "scatter", "mode": "none", "name": literal(ribbon.label), "hoverinfo": "skip",
        "x": np.concatenate([ribbon.x, ribbon.x[::-1]]), "y": np.concatenate([ribbon.high, ribbon.low[::-1]]),
        "fill": "toself", "fillcolor": _tint(SERIES[0]), "showlegend": True,
    }  # fmt: skip


def _tint(colour: str) -> str:
    return f"rgba({','.join(str(byte) for byte in bytes.fromhex(colour[1:]))},0.15)"


def _band(band: Band) -> dict[str, Any]:
    other = "y" if band.axis == "x" else "x"
    return {
        "type": "rect", "layer": "below", "fillcolor": SHADE, "line": {"width": 0},
        f"{band.axis}0": band.low, f"{band.axis}1": band.high, f"{other}ref": "paper", f"{other}0": 0, f"{other}1": 1,
        "label": {"text": literal(band.label), "textposition": "top center" if band.axis == "x" else "middle left"},
    }  # fmt: skip
