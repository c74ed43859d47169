"""A surface's ridge, its regions, the plans near the best and those that can be ordered, as traces and labels."""

from typing import Any

import numpy as np

from ..analysis.landmarks import NEAR, Landmarks
from ..analysis.surfaces import Orderable
from ..core.model import Model
from ..core.wording import percent
from .style import BLUE, GREEN, GREY, ORANGE, RED, Ranges, hovers, literal

# In three dimensions a line lies this share of the profit's axis above the surface, or it would sink into it.
_LIFT = 0.008


def landmark_traces(model: Model, found: Landmarks, ranges: Ranges, **names: str) -> list[dict[str, Any]]:
    """`names` says what each of x, y and z shows. With the profit as y, they lie on a curve."""
    solid, on_curve = "z" in names, names["y"] == "profit"
    near = f"Within {percent(NEAR)} of the best"
    lines = [(near, found.near_best, GREEN if on_curve else BLUE, 7 if on_curve else 2.5)]
    if found.ridge:
        lines.append((f"Ridge: best {model.decisions[found.across].label.lower()}", found.ridge, RED, 2))
    if model.regions:
        label = model.outcomes[model.regions.outcome].label
        lines.insert(0, (f"{label}s", found.borders, GREY, 2.5))
    traces = []
    for label, path, colour, width in lines:
        if not path or not np.isfinite(path["profit"]).any():
            continue
        points = {field: np.where(np.isnan(path["profit"]), np.nan, path[x]) for field, x in names.items()}
        meta: dict[str, Any] = {"guide": True}
        if solid:
            meta["amounts"] = {"z": points["z"]}
            points["z"] = points["z"] + _LIFT * np.ptp(ranges["profit"])
        traces.append(
            {
                "type": "scatter3d" if solid else "scatter", "mode": "lines", "name": literal(label), **points,
                "line": {"color": colour, "width": 2 * width if solid else width},
                "showlegend": True, "hoverinfo": "skip", "meta": meta,
            }
        )  # fmt: skip
    return traces


def _regions(model: Model, found: Landmarks, x: str, y: str) -> list[tuple[float, float, float, str, str]]:
    """Where each region's number goes, with the number and its meaning."""
    if not (model.regions and found.regions):
        return []
    places = zip(*(found.regions[name].tolist() for name in (x, y, "profit", "region")), strict=True)
    return [(*place, f"{number:.0f}", literal(model.regions.labels[number])) for *place, number in places]  # type: ignore[misc]


def region_labels(model: Model, found: Landmarks, x: str, y: str) -> list[dict[str, Any]]:
    """Annotations for a scene."""
    return [
        {"x": across, "y": along, "z": profit, "text": number, "hovertext": meaning, "showarrow": False, "bordercolor": GREY}
        for across, along, profit, number, meaning in _regions(model, found, x, y)
    ]  # fmt: skip


def region_dots(model: Model, found: Landmarks, x: str, y: str) -> list[dict[str, Any]]:
    """A trace for a contour map."""
    if not (regions := _regions(model, found, x, y)):
        return []
    across, along, _, numbers, meanings = zip(*regions, strict=True)
    return [
        {
            "type": "scatter", "mode": "markers+text", "x": across, "y": along, "text": numbers,
            "hovertext": meanings, "hovertemplate": hovers("%{text}: %{hovertext}"), "showlegend": False,
            "marker": {"color": "white", "size": 19}, "textfont": {"color": "black"}, "meta": {"guide": True},
        }
    ]  # fmt: skip


def orderable_traces(orderable: Orderable | None, **names: str) -> list[dict[str, Any]]:
    """A line for each multiple of the case, or a dot on a curve. `names` says what each of x, y and z shows."""
    if not orderable:
        return []
    plans = orderable.plans
    label = "Can be ordered" + (f" (1 in {orderable.stride:,} shown)" if orderable.stride > 1 else "")
    dots = plans["profit"].shape[1] == 1
    # A gap after each row parts one line from the next.
    points = {
        field: np.pad(plans[name], ((0, 0), (0, 1)), constant_values=np.nan).ravel()
        for field, name in names.items()
    }
    solid = "z" in names
    style = (
        {"marker": {"color": ORANGE, "size": 8}}
        if dots
        else {"line": {"color": ORANGE, "width": 3 if solid else 1.2}}
    )
    return [
        {
            "type": "scatter3d" if solid else "scatter", "mode": "markers" if dots else "lines",
            "name": label, "showlegend": True, "hoverinfo": "skip", **points, **style,
        }
    ]  # fmt: skip
