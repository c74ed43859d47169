"""The best profit, or a best decision, over two inputs."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..analysis.sensitivities import TwoWay
from ..core.declarations import Array, Quantity
from ..core.model import Model
from ..core.wording import Wording
from .style import HEIGHTS, RED, Figure, axis, figure, hover, hovers


def two_way_figure(model: Model, grid: TwoWay, of: str, wording: Wording, *, flat: bool = False) -> Figure:
    axes = [(model.inputs[name], values) for name, values in grid.axes.items()]
    now = [grid.base.value(name) for name in (*grid.axes, of)]
    return grid_figure(axes, model.quantities[of], grid.results.value(of), wording, flat=flat, now=now)


def grid_figure(
    axes: Sequence[tuple[Quantity, Array]],
    target: Quantity,
    z: Array,
    wording: Wording,
    *,
    flat: bool = False,
    now: Sequence[float] = (),
) -> Figure:
    """`z` has a row for each value of the second axis. `now` is a point to mark."""
    (across, x), (along, y) = axes
    tip = hovers(
        hover(across, wording, "x", x), hover(along, wording, "y", y), hover(target, wording, "z", z)
    )
    cells = {"x": x, "y": y, "z": z, "colorscale": HEIGHTS, "hovertemplate": tip}
    mark = {
        "mode": "markers", "name": "Now", "showlegend": bool(now), "hoverinfo": "skip",
        "x": now[:1], "y": now[1:2],
        "marker": {"color": RED, "symbol": "diamond", "size": 13 if flat else 6, "line": {"color": "white", "width": 1.5}},
    }  # fmt: skip
    if flat:
        bar = axis(target, wording, thickness=12, outlinewidth=0)
        bar["title"]["side"] = "right"
        cells |= {"type": "heatmap", "colorbar": bar, "hoverongaps": False}
        bare = {"showgrid": False, "zeroline": False}
        return figure(
            [cells, mark | {"type": "scatter"}],
            xaxis=axis(across, wording, **bare),
            yaxis=axis(along, wording, **bare),
        )
    traces = [
        cells | {"type": "surface", "showscale": False},
        mark | {"type": "scatter3d", "z": now[2:]},
    ]
    scene = {
        f"{name}axis": axis(each, wording, nticks=5)
        for name, each in zip("xyz", (across, along, target), strict=True)
    }
    shape = {"camera": _facing(z), "aspectmode": "manual", "aspectratio": {"x": 1.2, "y": 1.2, "z": 0.8}}
    return figure(traces, scene=scene | shape, legend={"x": 0, "y": 1}, margin=dict.fromkeys("lrtb", 0))


def _facing(z: Array) -> dict[str, Any]:
    """A camera over the low corner. From any other, a slope is seen on edge or from behind."""
    x, y = (1 if np.nansum(np.diff(z, axis=along)) < 0 else -1 for along in (1, 0))
    return {"eye": {"x": 1.35 * x, "y": 1.65 * y, "z": 0.75}, "center": {"x": 0, "y": 0, "z": -0.25}}
