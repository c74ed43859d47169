"""Marks on a profit surface for the plans that can be ordered."""

from typing import Any

import numpy as np

from ..analysis.surfaces import Orderable
from .style import ORANGE

_LABEL = "Can be ordered"


def orderable_traces(orderable: Orderable | None, **names: str) -> list[dict[str, Any]]:
    """A line for each multiple of the case, or a dot on a curve. `names` says what each of x, y and z shows."""
    if not orderable:
        return []
    plans = orderable.plans
    label = _LABEL if orderable.stride == 1 else f"{_LABEL} (1 in {orderable.stride:,} shown)"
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
