"""A model's own picture: its lines, bands and marks."""

from typing import Any

from ..core.picture import Band, Line, Picture
from ..core.wording import Wording
from .style import RED, SERIES, SHADE, Figure, axis, figure, hover, hovers, literal, rule


def picture_figure(picture: Picture, wording: Wording) -> Figure:
    def trace(line: Line, colour: str) -> dict[str, Any]:
        fill = ",".join(str(byte) for byte in bytes.fromhex(colour[1:]))
        return {
            "type": "scatter", "mode": "lines", "name": literal(line.label), "x": line.x, "y": line.y,
            "line": {"color": colour, "width": 2.5, "dash": "dash" if line.dashed else "solid"},
            "fill": "tozeroy" if line.filled else "none", "fillcolor": f"rgba({fill},0.15)",
            "hovertemplate": hovers(hover(picture.x, wording, "x", line.x), hover(picture.y, wording, "y", line.y)),
        }  # fmt: skip

    traces = [trace(line, SERIES[at % len(SERIES)]) for at, line in enumerate(picture.lines)]
    traces += [
        {
            "type": "scatter", "mode": "markers+text", "x": [mark.x], "y": [mark.y], "showlegend": False,
            "text": [literal(mark.label)], "textposition": "top center", "cliponaxis": False,
            "marker": {"color": RED, "size": 10, "symbol": "diamond"}, "hoverinfo": "skip",
        }
        for mark in picture.marks
        if mark.y is not None
    ]  # fmt: skip
    shapes = [_band(band) for band in picture.bands]
    shapes += [rule(mark.x, mark.label) for mark in picture.marks if mark.y is None]
    return figure(traces, shapes=shapes, xaxis=axis(picture.x, wording), yaxis=axis(picture.y, wording))


def _band(band: Band) -> dict[str, Any]:
    other = "y" if band.axis == "x" else "x"
    return {
        "type": "rect", "layer": "below", "fillcolor": SHADE, "line": {"width": 0},
        f"{band.axis}0": band.low, f"{band.axis}1": band.high, f"{other}ref": "paper", f"{other}0": 0, f"{other}1": 1,
        "label": {"text": literal(band.label), "textposition": "top center" if band.axis == "x" else "middle left"},
    }  # fmt: skip
