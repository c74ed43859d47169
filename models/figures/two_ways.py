"""A figure over two axes: the best profit or decision over two inputs, or the gain over today's plan."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..analysis.sensitivities import TwoWay
from ..core.declarations import Array, Quantity
from ..core.model import Model
from ..core.presentation import Line, Mark, Picture
from ..core.wording import Wording
from ..product.what_ifs import GAIN, Grid
from .pictures import picture_figure, point_trace
from .style import HEIGHTS, Figure, axis, figure, gain_colours, hover, hovers


def two_way_figure(model: Model, grid: TwoWay, of: str, wording: Wording, *, flat: bool = False) -> Figure:
    axes = [(model.inputs[name], values) for name, values in grid.axes.items()]
    now = {"Now": [grid.base.value(name) for name in (*grid.axes, of)]}
    return grid_figure(axes, model.quantities[of], grid.results.value(of), wording, now, flat=flat)


def gain_figure(grid: Grid, wording: Wording) -> Figure:
    """A map of the gain over today with the line where it is 0, or a curve if only the price changes."""
    if len(grid.axes) == 1:
        marks = tuple(Mark(label, *point) for label, point in grid.plans.items())
        line = Line(GAIN.label, grid.axes[0][1], grid.gain)
        return picture_figure(Picture("", grid.axes[0][0], GAIN, (line,), marks=marks), wording)
    drawn = grid_figure(grid.axes, GAIN, grid.gain, wording, grid.plans, flat=True)
    cells, *points = drawn["data"]
    contours = {"start": 0, "end": 0, "size": 1, "coloring": "none"}
    even = {
        "type": "contour",
        "contours": contours,
        "line": {"color": "#656c76", "width": 2.5, "dash": "dash"},
    }
    named = {"name": "Same profit as today", "showlegend": True, "showscale": False, "hoverinfo": "skip"}
    where = {letter: cells[letter] for letter in "xyz"} | {"connectgaps": False}
    points[-1]["marker"]["color"] = "#2b323b"  # The usual red is the colour of a loss here.
    return drawn | {"data": [cells | gain_colours(grid.gain), even | named | where, *points]}


def grid_figure(
    axes: Sequence[tuple[Quantity, Array]],
    target: Quantity,
    z: Array,
    wording: Wording,
    marks: Mapping[str, Sequence[float]],
    *,
    flat: bool,
) -> Figure:
    """`z` has a row for each value of the second axis. `marks` are points by label, with the main one last."""
    (across, x), (along, y) = axes
    shown = {"x": (across, x), "y": (along, y), "z": (target, z)}
    tip = hovers(*(hover(each, wording, letter, values) for letter, (each, values) in shown.items()))
    cells = {"x": x, "y": y, "z": z, "colorscale": HEIGHTS, "hovertemplate": tip}
    points = [
        point_trace(label, is_main=at == len(marks), x=point[:1], y=point[1:2], hoverinfo="skip")
        for at, (label, point) in enumerate(marks.items(), 1)
    ]
    if flat:
        bar = axis(target, wording, thickness=12, outlinewidth=0)
        bar["title"]["side"] = "right"
        xaxis, yaxis = (axis(each, wording, showgrid=False, zeroline=False) for each in (across, along))
        cells |= {"type": "heatmap", "colorbar": bar, "hoverongaps": False}
        return figure([cells, *points], xaxis=xaxis, yaxis=yaxis)
    for trace, point in zip(points, marks.values(), strict=True):
        trace |= {"type": "scatter3d", "z": point[2:], "marker": trace["marker"] | {"size": 6}}
    scene = {f"{letter}axis": axis(each, wording, nticks=5) for letter, (each, _) in shown.items()}
    shape = {"camera": _facing(z), "aspectmode": "manual", "aspectratio": {"x": 1.2, "y": 1.2, "z": 0.8}}
    traces = [cells | {"type": "surface", "showscale": False}, *points]
    return figure(traces, scene=scene | shape, legend={"x": 0, "y": 1}, margin=dict.fromkeys("lrtb", 0))


def _facing(z: Array) -> dict[str, Any]:
    """A camera over the low corner. From any other, a slope is seen on edge or from behind."""
    x, y = (1 if np.nansum(np.diff(z, axis=along)) < 0 else -1 for along in (1, 0))
    return {"eye": {"x": 1.35 * x, "y": 1.65 * y, "z": 0.75}, "center": {"x": 0, "y": 0, "z": -0.25}}
