"""One palette and one way to write axes, labels and numbers in every chart."""

import html
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..core.declarations import Quantity
from ..core.wording import Wording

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
SHADE = "rgba(133,139,148,0.16)"
HEIGHTS = "Viridis"
GAINS = [[0, RED], [0.5, "#f2f0ec"], [1, BLUE]]


def figure(traces: Iterable[dict[str, Any]], **layout: Any) -> Figure:
    legend = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"}
    margin = {"l": 8, "r": 12, "t": 28, "b": 8}
    return {"data": list(traces), "layout": {"legend": legend, "margin": margin, **layout}}


def literal(text: str) -> str:
    """Text that Plotly shows as typed, not as its own markup or a hover template."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def axis(quantity: Quantity, wording: Wording, **options: Any) -> dict[str, Any]:
    style = {"tickformat": ",.4~p"} if quantity.unit.style == "percent" else {}
    title = {"text": literal(wording.titled(quantity))}
    return {"title": title, "exponentformat": "none", "separatethousands": True, **style, **options}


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


def rule(x: float, label: str = "", colour: str = GREY) -> dict[str, Any]:
    """A dotted vertical line through the whole chart, for the layout's shapes."""
    return {
        "type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1,
        "line": {"color": colour, "width": 1.5, "dash": "dot"},
        "label": {"text": literal(label), "textposition": "end", "textangle": 0, "xanchor": "left", "yanchor": "top"},
    }  # fmt: skip
