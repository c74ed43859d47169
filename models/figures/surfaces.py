"""The profit surface, in three dimensions or as a contour map, with plans marked on it."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..analysis.surfaces import Surface
from ..core.declarations import PROFIT
from ..core.model import Model
from ..core.result import Result
from ..core.spans import round_step
from ..core.wording import Wording
from .style import BLUE, HEIGHTS, PURPLE, RED, Figure, axis, figure, hover, hovers, literal

_CAMERA = {"eye": {"x": -1.25, "y": -1.65, "z": 0.85}, "center": {"x": 0, "y": 0, "z": -0.17}}
Marks = Mapping[str, Sequence[Result]]


def surface_figure(
    model: Model, surface: Surface, wording: Wording, *, flat: bool = False, plans: Marks | None = None
) -> Figure:
    """`plans` are further plans to mark, by label. With one decision that can move, it is a curve."""
    marks = {"Best plan": [surface.best], **(plans or {})}
    moving = [name for name, values in surface.axes.items() if len(values) > 1]
    if len(moving) < 2:
        return _curve(model, surface, wording, (moving or list(surface.axes))[0], marks)
    (x_name, x), (y_name, y) = surface.axes.items()
    across, along = model.decisions[x_name], model.decisions[y_name]
    floor = min(surface.floor, *(plan.profit for group in marks.values() for plan in group))
    top = float(np.fmax.reduce(surface.profit, axis=None, initial=surface.best.profit))
    top = max(top, floor + 1e-9 * abs(floor) + 1e-12)
    where = hover(across, wording, "x", x), hover(along, wording, "y", y)
    shared: dict[str, Any] = {"x": x, "y": y, "z": surface.profit, "colorscale": HEIGHTS}
    shared["hovertemplate"] = hovers(*where, hover(PROFIT, wording, "z", top))
    points = _points(marks, wording, where, x=x_name, y=y_name, **({} if flat else {"z": "profit"}))
    if flat:
        size = round_step((top - floor) / 16)
        levels = {"start": np.ceil(floor / size) * size, "end": top, "size": size}
        bar = {**axis(PROFIT, wording), "thickness": 12, "outlinewidth": 0, "tickformat": ",.8~r"}
        bar["title"]["side"] = "right"
        contour = {
            "type": "contour", "contours": levels, "line": {"width": 0.4}, "colorbar": bar,
            "zmin": floor, "zmax": top, "connectgaps": False, "hoverongaps": False,
        }  # fmt: skip
        return figure([shared | contour, *points], xaxis=axis(across, wording), yaxis=axis(along, wording))
    sheet = {
        "type": "surface", "cmin": floor, "cmax": top, "showscale": False,
        "contours": {"z": {"show": True, "usecolormap": True, "project": {"z": True}, "highlight": False}},
        "lighting": {"ambient": 0.85, "diffuse": 0.5, "specular": 0.05},
    }  # fmt: skip
    scene = {
        "xaxis": axis(across, wording, nticks=5),
        "yaxis": axis(along, wording, nticks=5),
        "zaxis": axis(
            PROFIT, wording, nticks=5, range=[floor - 0.05 * (top - floor), top + 0.12 * (top - floor)]
        ),
        "aspectmode": "manual",
        "aspectratio": {"x": 1.15, "y": 1.15, "z": 0.8},
        "camera": _CAMERA,
    }
    legend = {"orientation": "h", "x": 0, "y": 1, "yanchor": "top"}
    return figure(
        [shared | sheet, *points], scene=scene, legend=legend, margin={"l": 0, "r": 0, "t": 0, "b": 0}
    )


def _curve(model: Model, surface: Surface, wording: Wording, name: str, marks: Marks) -> Figure:
    x, profit, decision = surface.axes[name], surface.profit.ravel(), model.decisions[name]
    where = hover(decision, wording, "x", x)
    line = {
        "type": "scatter", "mode": "lines", "x": x, "y": profit, "line": {"color": BLUE, "width": 3},
        "showlegend": False, "hovertemplate": hovers(where, hover(PROFIT, wording, "y", profit)),
    }  # fmt: skip
    points = _points(marks, wording, (where,), x=name, y="profit")
    return figure([line, *points], xaxis=axis(decision, wording), yaxis=axis(PROFIT, wording))


def _points(marks: Marks, wording: Wording, where: tuple[str, ...], **names: str) -> list[dict[str, Any]]:
    solid = "z" in names
    traces = []
    for at, (label, plans) in enumerate(marks.items()):
        marker = {"color": PURPLE if at else RED, "symbol": "circle" if at else "diamond"}
        traces.append(
            {
                "type": "scatter3d" if solid else "scatter",
                "mode": "markers",
                "name": literal(label),
                "showlegend": True,
                **{field: [plan.value(name) for plan in plans] for field, name in names.items()},
                "text": [literal(wording.amount(plan.profit, PROFIT.unit)) for plan in plans],
                "marker": {**marker, "size": 8 if solid else 13, "line": {"color": "white", "width": 1.5}},
                "hovertemplate": hovers(f"<b>{literal(label)}</b>", *where, "Profit: %{text}"),
            }
        )
    return traces
