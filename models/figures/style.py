"""What every chart shares: the palette, axes and numbers, ranges that stay put in a drag, and the JSON for a browser."""

import base64
import html
import json
import math
from collections.abc import Callable, Iterable, Mapping
from importlib.resources import files
from typing import Any

import numpy as np

from ..core.declarations import Array, Quantity
from ..core.model import Model
from ..core.problem import round_step
from ..core.result import Result
from ..core.wording import Wording, number

Figure = dict[str, Any]

# After Okabe and Ito's palette for colour-blind readers, in shades that show on white and on black.
BLUE = "#2f86c5"
ORANGE = "#e08a00"
GREEN = "#009e73"
RED = "#d55e00"
PURPLE = "#cc79a7"
SKY = "#56b4e9"
GREY = "#858b94"
SERIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, RED, GREY)
_SLIGHT_LOSS, _SLIGHT_GAIN = "#fbeee2", "#a9d3f0"
SHADE = "rgba(133,139,148,0.16)"
# Viridis, written out because the live frames are painted without Plotly.
_VIRIDIS = ("#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30", "#fde725")
HEIGHTS = [[at / (len(_VIRIDIS) - 1), colour] for at, colour in enumerate(_VIRIDIS)]


def figure(traces: Iterable[dict[str, Any]], **layout: Any) -> Figure:
    legend = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"}
    margin = {"l": 8, "r": 12, "t": 28, "b": 8}
    return {"data": list(traces), "layout": {"legend": legend, "margin": margin, **layout}}


NO_PLAN = figure([], xaxis={"visible": False}, yaxis={"visible": False}, meta={"ranges": {}})
"""An empty chart, which live frames can fill once a drag reaches inputs that have a plan."""


def literal(text: str) -> str:
    """Text that Plotly shows as typed, not as its own markup or a hover template."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def axis(quantity: Quantity, wording: Wording, **options: Any) -> dict[str, Any]:
    style = {"tickformat": ",.4~p"} if quantity.unit.style == "percent" else {}
    title = {"text": literal(wording.titled(quantity))}
    return {"title": title, "exponentformat": "none", "separatethousands": True, **style, **options}


def gain_colours(gain: Array) -> dict[str, Any]:
    """A heatmap's colours: orange for a loss and blue for a gain, each at full strength on its own scale.

    Gains are small beside losses, so one scale for both would leave them almost white.
    """
    gains, losses = gain[gain > 0], -gain[gain < 0]
    best = float(gains.max(initial=0))
    # Far-off losses would wash out the colours near the line that matters.
    worst = float(np.quantile(losses, 0.8)) if len(losses) else best or 1.0
    if not best:
        return {"colorscale": [[0, RED], [1, _SLIGHT_LOSS]], "zmin": -worst, "zmax": 0}
    worst = min(worst, 6 * best)
    even = worst / (worst + best)
    scale = [[0, RED], [even, _SLIGHT_LOSS], [even, _SLIGHT_GAIN], [1, BLUE]]
    return {"colorscale": scale, "zmin": -worst, "zmax": best}


def round_ticks(quantity: Quantity, low: float, high: float) -> dict[str, Any]:
    """Two to five round ticks for an axis in three dimensions, clear of the corners where axes meet."""
    margin = 0.07 * (high - low)
    for parts in (3, 4, 6, 9):
        step = max(round_step((high - low) / parts), 1 if quantity.whole else 0)
        values = step * np.arange(np.ceil((low + margin) / step), np.floor((high - margin) / step) + 1) + 0.0
        if len(values) >= 2:
            break
    if quantity.whole and len(values) < 2:
        values = np.arange(np.ceil(low), np.floor(high) + 1)
    scale, sign = (100, "%") if quantity.unit.style == "percent" else (1, "")
    return {"tickvals": values.tolist(), "ticktext": [number(scale * x, 8) + sign for x in values]}


def hover(quantity: Quantity, wording: Wording, field: str, values: Any) -> str:
    """A line of a hover template, such as "Profit: $520 a week", with digits to suit `values`."""
    sizes = np.abs(np.asarray(values, dtype=float))
    largest = sizes[np.isfinite(sizes)].max(initial=0) or 1
    decimals = 0 if quantity.whole else int(np.clip(3 - np.floor(np.log10(largest)), 0, 7))
    unit = quantity.unit
    value = f"%{{{field}:.1%}}" if unit.style == "percent" else f"%{{{field}:,.{decimals}f}}"
    before = wording.currency if unit.style == "money" else ""
    after = "×" if unit.style == "factor" else ""
    return f"{literal(quantity.label)}: {literal(before)}{value}{after} {literal(wording.fill(unit.words))}".strip()


def hovers(*lines: str) -> str:
    return "<br>".join(lines) + "<extra></extra>"


def rule(x: float, label: str = "", colour: str = GREY, *, leftwards: bool = False) -> dict[str, Any]:
    """A dotted vertical line through the whole chart, for the layout's shapes. Its label may run `leftwards`."""
    return {
        "type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1,
        "line": {"color": colour, "width": 1.5, "dash": "dot"},
        "label": {"text": literal(label), "textposition": "end", "textangle": 0, "xanchor": "right" if leftwards else "left", "yanchor": "top"},
    }  # fmt: skip


def plotly_script() -> bytes:
    return (files("plotly") / "package_data" / "plotly.min.js").read_bytes()


def to_json(figure: Figure) -> str:
    """JSON that is safe inside a script tag. Arrays of floats go as Plotly's typed arrays."""
    try:
        text = _dumps(figure)
    except ValueError:  # Looking through every value is slow, and few figures have a NaN outside an array.
        text = _dumps(_finite(figure))
    return text.replace("<", "\\u003c")


def _dumps(figure: Figure) -> str:
    return json.dumps(figure, separators=(",", ":"), allow_nan=False, default=_from_numpy)


def _from_numpy(value: np.ndarray | np.generic) -> Any:
    if value.dtype.kind == "f" and value.ndim and value.size:
        data = base64.b64encode(value.astype("<f8").tobytes()).decode()
        return {"dtype": "f8", "bdata": data, "shape": ",".join(map(str, value.shape))}
    return _finite(value.tolist())


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(x) for key, x in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(x) for x in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


Ranges = Mapping[str, tuple[float, float]]
"""The two ends of each axis, by the name of what it shows: the profit or a decision."""

_PADDING = 0.2


def kept_ranges(
    model: Model, ranges: Ranges, best: Result, ahead: Callable[[], Result], *, depth: float = 0.0
) -> Ranges:
    """`ranges` while the best plan is within them, and else wide enough for all the plans `ahead`.

    Widening once for the rest of a slider's way keeps the axes still from then on. `depth` is the share
    of the profit's axis that must stay below the best plan, for a peak to show as one.
    """
    for name, (low, high) in ranges.items():
        room = depth * (high - low) if name == "profit" else 0.0
        slack = 1e-9 * max(abs(low), abs(high))
        if not low + room - slack <= best.value(name) <= high + slack:
            return widened(model, ranges, best, ahead(), depth=depth)
    return ranges


def widened(model: Model, ranges: Ranges, best: Result, plans: Result, *, depth: float = 0.0) -> Ranges:
    """`ranges`, with room for `best` and for each of the array `plans` that could be solved."""
    wider = {}
    for name, (low, high) in ranges.items():
        values = np.append(plans.value(name), best.value(name))
        least, most = float(np.nanmin(values)), float(np.nanmax(values))
        span = max(high, most) - min(low, least)
        if most > high:
            high = most + _PADDING * span
        if name == "profit":
            below = (least - 1.25 * depth * high) / (1 - 1.25 * depth)
            low = min(low, below if least >= low else min(below, least - _PADDING * span))
        elif least < low:
            low = max(least - _PADDING * span, model.decisions[name].valid.low)
        wider[name] = (low, high)
    return wider
