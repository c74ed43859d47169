"""The profit surface, in three dimensions or as a contour map, with plans marked on it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain, cycle
from typing import Any

import numpy as np

from ..analysis.surfaces import Surface
from ..core.declarations import PROFIT, Quantity
from ..core.model import Model
from ..core.problem import round_step
from ..core.result import Result
from ..core.wording import Wording
from .landmarks import landmark_traces, orderable_traces, region_dots, region_labels
from .style import (
    BLUE,
    GREEN,
    GREY,
    HEIGHTS,
    PURPLE,
    RED,
    SKY,
    Figure,
    Ranges,
    axis,
    figure,
    hover,
    hovers,
    literal,
    round_ticks,
)

_CAMERA = {"eye": {"x": -1.15, "y": -1.55, "z": 1.05}, "center": {"x": 0, "y": 0, "z": -0.22}}
_HEADROOM = 0.12
_MESH, _MESH_LINES = "#7d8a85", 18
_BEST = {"color": RED, "symbol": "diamond"}
_OTHERS = tuple(
    {"color": colour, "symbol": symbol}
    for colour, symbol in ((PURPLE, "circle"), (SKY, "square"), (GREY, "circle"), (GREEN, "square"))
)
Marks = Mapping[str, Sequence[Result]]


def surface_figure(
    model: Model,
    surface: Surface,
    wording: Wording,
    *,
    flat: bool = False,
    plans: Marks | None = None,
    ranges: Ranges | None = None,
    guides: bool = True,
) -> Figure:
    """`plans` are further plans to mark, by label. With one decision that can move, it is a curve.

    `ranges` fix the axes, which otherwise suit the surface. The layout's `meta` has those that were used.
    Without `guides`, the ridge and the region near the best are left out, and the legend has only the plans.
    """
    if not guides:
        surface = replace(surface, landmarks=replace(surface.landmarks, ridge={}, near_best={}))
    marks = {"Best plan": [surface.best], **(plans or {})}
    moving = [name for name, values in surface.axes.items() if len(values) > 1]
    marked = [plan.profit for group in marks.values() for plan in group]
    floor = min(surface.floor, *marked, *surface.landmarks.regions.get("profit", ()))
    top = float(np.fmax.reduce(surface.profit, axis=None, initial=max(marked)))
    top = max(top, floor + 1e-9 * abs(floor) + 1e-12)
    ranges = {
        **{name: (float(x[0]), float(x[-1])) for name, x in surface.axes.items() if name in moving},
        "profit": (floor - 0.05 * (top - floor), top + _HEADROOM * (top - floor)),
        **(ranges or {}),
    }
    if len(moving) < 2:
        return _curve(model, surface, wording, (moving or list(surface.axes))[0], marks, ranges)
    # Where a profit can be made, the colours end at zero. So every loss is as dark as can be.
    darkest = max(floor, 0) if top > 0 else floor
    (x_name, x), (y_name, y) = surface.axes.items()
    across, along = model.decisions[x_name], model.decisions[y_name]
    where = hover(across, wording, "x", x), hover(along, wording, "y", y)
    shared: dict[str, Any] = {"x": x, "y": y, "z": surface.profit, "colorscale": HEIGHTS}
    shared["hovertemplate"] = hovers(*where, hover(PROFIT, wording, "z", top))
    names = {"x": x_name, "y": y_name, **({} if flat else {"z": "profit"})}
    points = _points(marks, wording, where, **names)
    lines = [
        *orderable_traces(surface.orderable, **names),
        *landmark_traces(model, surface.landmarks, ranges, **names),
    ]
    if flat:
        size = round_step((top - darkest) / 16)
        levels = {"start": np.ceil(darkest / size) * size, "end": top, "size": size}
        bar = {**axis(PROFIT, wording), "thickness": 12, "outlinewidth": 0, "tickformat": ",.8~r"}
        bar["title"]["side"] = "right"
        contour = {
            "type": "contour", "contours": levels, "line": {"width": 0.4}, "colorbar": bar,
            "zmin": darkest, "zmax": top, "connectgaps": False, "hoverongaps": False,
        }  # fmt: skip
        return figure(
            [shared | contour, *lines, *region_dots(model, surface.landmarks, x_name, y_name), *points],
            xaxis=axis(across, wording, range=ranges[x_name]),
            yaxis=axis(along, wording, range=ranges[y_name]),
            meta={"ranges": {name: ranges[name] for name in moving}},
        )
    sheet = {**sheet_of(ranges[x_name], ranges[y_name]), "cmin": darkest, "cmax": top}
    scene = scene_of((across, along, PROFIT), ranges, wording)
    scene["annotations"] = [
        *region_labels(model, surface.landmarks, x_name, y_name),
        *(pin(trace, at) for at, trace in enumerate(each for each in points if len(each["x"]) == 1)),
    ]
    return figure(
        [shared | sheet, *lines, *(trace | {"showlegend": len(trace["x"]) > 1} for trace in points)],
        scene=scene,
        legend={"orientation": "v", "x": 0, "y": 1, "yanchor": "top", "bgcolor": "rgba(0,0,0,0)"},
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
        meta={"ranges": ranges},
    )


def sheet_of(across: tuple[float, float], along: tuple[float, float]) -> dict[str, Any]:
    """The style of a meshed surface over these two ranges."""
    return {
        "type": "surface", "colorscale": HEIGHTS, "showscale": False,
        "contours": {"x": _mesh(*across), "y": _mesh(*along), "z": {"highlight": False}},
        "lighting": {"ambient": 0.85, "diffuse": 0.5, "specular": 0.05},
    }  # fmt: skip


def scene_of(axes: Sequence[Quantity], ranges: Ranges, wording: Wording) -> dict[str, Any]:
    scene = {
        f"{letter}axis": axis(
            each, wording, range=ranges[each.name], tickangle=0, **round_ticks(each, *ranges[each.name])
        )
        for letter, each in zip("xyz", axes, strict=True)
    }
    return {**scene, "aspectmode": "manual", "aspectratio": {"x": 1.3, "y": 1.3, "z": 0.8}, "camera": _CAMERA}


def _mesh(low: float, high: float) -> dict[str, Any]:
    step = (high - low) / _MESH_LINES
    return {"show": True, "start": low, "end": high, "size": step, "color": _MESH, "width": 1, "highlight": False}  # fmt: skip


def pin(trace: dict[str, Any], at: int) -> dict[str, Any]:
    """A label on a stem, which is drawn over the surface. A marker alone sinks into it."""
    colour = trace["marker"]["color"]
    return {
        **{field: trace[field][0] for field in "xyz"},
        "text": f"{trace['name']}: {trace['text'][0]}", "ax": 0, "ay": 6 + 34 * at if at else -50,
        "arrowhead": 6, "arrowsize": 1.3, "arrowwidth": 2, "arrowcolor": colour,
        "bordercolor": colour, "borderpad": 3,
    }  # fmt: skip


def _curve(
    model: Model, surface: Surface, wording: Wording, name: str, marks: Marks, ranges: Ranges
) -> Figure:
    x, profit, decision = surface.axes[name], surface.profit.ravel(), model.decisions[name]
    where = hover(decision, wording, "x", x)
    line = {
        "type": "scatter", "mode": "lines", "x": x, "y": profit, "line": {"color": BLUE, "width": 3},
        "showlegend": False, "hovertemplate": hovers(where, hover(PROFIT, wording, "y", profit)),
    }  # fmt: skip
    points = _points(marks, wording, (where,), x=name, y="profit")
    near = landmark_traces(model, surface.landmarks, ranges, x=name, y="profit")
    points = [*near, *orderable_traces(surface.orderable, x=name, y="profit"), *points]
    if name not in ranges:
        return figure([line, *points], xaxis=axis(decision, wording), yaxis=axis(PROFIT, wording))
    return figure(
        [line, *points],
        xaxis=axis(decision, wording, range=ranges[name]),
        yaxis=axis(PROFIT, wording, range=ranges["profit"]),
        meta={"ranges": ranges},
    )


def _points(marks: Marks, wording: Wording, where: tuple[str, ...], **names: str) -> list[dict[str, Any]]:
    solid = "z" in names
    traces = []
    # The user's own plan has the same marker with today's beside it and without.
    others = _OTHERS[1:] if "Yours" in marks and "Today" not in marks else _OTHERS
    for (label, plans), marker in zip(marks.items(), chain([_BEST], cycle(others)), strict=False):
        traces.append(
            {
                "type": "scatter3d" if solid else "scatter",
                "mode": "markers",
                "name": literal(label),
                "showlegend": True,
                **{field: [plan.value(name) for plan in plans] for field, name in names.items()},
                "text": [literal(wording.amount(plan.profit, PROFIT.unit)) for plan in plans],
                "marker": {
                    **marker,
                    "size": 4 if solid and len(plans) == 1 else 8 if solid else 13,
                    "line": {"color": "white", "width": 1.5},
                },
                **({} if solid else {"cliponaxis": False}),
                "hovertemplate": hovers(f"<b>{literal(label)}</b>", *where, "Profit: %{text}"),
            }
        )
    return traces
