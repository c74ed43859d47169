"""Sensitivity curves: the profit, re-optimised and with the decisions fixed, and each decision beneath."""

from typing import Any

import numpy as np

from ..analysis.surfaces import order_step
from ..analysis.sweeps import Sweep
from ..core.declarations import PROFIT, Array, Quantity
from ..core.model import Model
from ..core.problem import round_step
from ..core.wording import Wording
from .style import BLUE, GREEN, ORANGE, RED, Figure, Ranges, axis, figure, hover, hovers, literal, rule

_GAP = 0.085


def sweep_figure(model: Model, sweep: Sweep, wording: Wording, *, ranges: Ranges | None = None) -> Figure:
    """`ranges` fix the upright axes, which otherwise suit the curves. A decision that never moves has no panel."""
    varied, x = model.inputs[sweep.name], sweep.values
    now = sweep.base.inputs[sweep.name]
    stepped = order_step(model, sweep.base) > 0
    where = hover(varied, wording, "x", x)

    def curve(quantity: Quantity, y: Array, y_axis: str, name: str = "", **line: Any) -> dict[str, Any]:
        shape = "hvh" if quantity.whole or (quantity.name == "order_quantity" and stepped) else "linear"
        return {
            "type": "scatter", "mode": "lines", "x": x, "y": y, "yaxis": y_axis,
            "name": name, "showlegend": bool(name), "line": {"width": 2.5, "shape": shape, **line},
            "hovertemplate": hovers(where, hover(quantity, wording, "y", y)),
        }  # fmt: skip

    panels = ranges or set(model.decisions) - set(sweep.unmoved)
    shown = [PROFIT, *(each for name, each in model.decisions.items() if name in panels)]
    layout: dict[str, Any] = {"annotations": [], "meta": {"ranges": {}}}
    traces = []
    for at, (quantity, domain) in enumerate(zip(shown, _domains(len(shown)), strict=True)):
        suffix = str(at + 1) if at else ""
        y, y_axis = sweep.replanned.value(quantity.name), f"y{suffix}"
        if at:
            traces.append(curve(quantity, y, y_axis, color=GREEN))
        else:
            traces.append(curve(quantity, y, y_axis, "Re-optimised", color=BLUE))
            traces.append(curve(quantity, sweep.kept, y_axis, "Decisions fixed", color=ORANGE, dash="dash"))
        marked = curve(quantity, np.array([sweep.base.value(quantity.name)], dtype=float), y_axis)
        traces.append(
            marked | {"x": [now], "mode": "markers", "marker": {"color": RED, "size": 9, "symbol": "diamond"}}
        )
        ends = list((ranges or {}).get(quantity.name, ())) or _range(y, y if at else sweep.kept)
        if ends:
            layout["meta"]["ranges"][quantity.name] = ends
        options = {"domain": domain, "range": ends, "dtick": _tick_step(ends, 2 if at else 3, quantity.whole)}
        layout[f"yaxis{suffix}"] = axis(quantity, wording, title=None, **options)
        layout["annotations"].append(_heading(wording.titled(quantity), domain[1]))
    layout["xaxis"] = axis(varied, wording, anchor=y_axis)
    if varied.usual.ratio and x.min() > 0 and x.max() > 30 * x.min():
        layout["xaxis"] |= {
            "type": "log",
            "dtick": "D2" if x.max() < 1e3 * x.min() else 1,
            "tickformat": ",~r",
            "minorloglabels": "complete",
        }
    legend = {
        "orientation": "h",
        "x": 0,
        "y": 0,
        "yanchor": "bottom",
        "xref": "container",
        "yref": "container",
    }
    return figure(
        traces, shapes=[rule(now)], legend=legend, margin={"l": 8, "r": 12, "t": 50, "b": 8}, **layout
    )


def _domains(count: int) -> list[list[float]]:
    """Panels from the top down, the first twice as tall."""
    unit = (1 - _GAP * (count - 1)) / (count + 1)
    return [[at * (unit + _GAP), at * (unit + _GAP) + unit if at < count - 1 else 1] for at in range(count)][
        ::-1
    ]


def _range(main: Array, other: Array) -> list[float] | None:
    """All of the main curve, and as much of the other as does not flatten it or magnify rounding."""
    main, other = main[np.isfinite(main)], other[np.isfinite(other)]
    if not len(main):
        return None
    low, high = main.min(), main.max()
    spread = max(high - low, 0.01 * abs(high)) or 1
    low = max(other.min(initial=low), low - 1.5 * spread)
    pad = 0.12 * max(high - low, spread)
    # More room above, for the curve to rise into during a drag.
    return [low - pad, high + 2.5 * pad] if np.isfinite(high - low + 4 * pad) else None


def _tick_step(ends: list[float] | None, least: int, whole: bool) -> float | None:
    """The longest round step that gives `least` ticks. Plotly's own choice can leave a low panel with one."""
    if ends is None:
        return None
    low, high = ends
    steps = (round_step((high - low) / parts) for parts in np.geomspace(least, 4 * least, 7))
    step = next(step for step in steps if high // step - low // step >= least)
    return max(step, 1) if whole else step


def _heading(text: str, top: float) -> dict[str, Any]:
    return {
        "text": f"<b>{literal(text)}</b>", "showarrow": False, "xref": "paper", "yref": "paper",
        "x": 0, "y": top, "xanchor": "left", "yanchor": "bottom", "borderpad": 0,
    }  # fmt: skip
