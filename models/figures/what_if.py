"""Charts for the what-if questions: price, price with promotion, goal seek and risk."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..analysis.goals import Goal
from ..analysis.risks import Risk
from ..core.declarations import PERCENT, PROFIT, Array, Quantity, breakdown_line
from ..core.model import Model
from ..core.result import Result
from ..core.wording import Wording
from .style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    RED,
    SHADE,
    Figure,
    axis,
    figure,
    gain_colours,
    hover,
    hovers,
    literal,
    rule,
)

CHANGE = Quantity("change", "Price change", PERCENT)
GAIN = breakdown_line("gain", "Profit against today's")
_SHARE = Quantity("share", "Share of draws", PERCENT)
_BINS = 36
Trace = dict[str, Any]


def _line(across: Quantity, x: Any, up: Quantity, y: Any, wording: Wording, colour: str = BLUE) -> Trace:
    return {
        "type": "scatter", "mode": "lines", "x": x, "y": y, "showlegend": False,
        "line": {"color": colour, "width": 2.5},
        "hovertemplate": hovers(hover(across, wording, "x", x), hover(up, wording, "y", y)),
    }  # fmt: skip


def _mark(on: Trace, label: str, x: Any, y: Any, *, today: bool = False) -> Trace:
    """Points that hover as the trace `on` does."""
    marker = {"color": PURPLE if today else RED, "symbol": "circle" if today else "diamond", "size": 12}
    return {
        "type": "scatter", "mode": "markers", "name": literal(label), "showlegend": True,
        "x": np.atleast_1d(x), "y": np.atleast_1d(y), "cliponaxis": False,
        "marker": marker | {"line": {"color": "white", "width": 1.5}}, "hovertemplate": on["hovertemplate"],
    }  # fmt: skip


def price_figure(
    model: Model,
    name: str,
    prices: Array,
    curve: Result,
    wording: Wording,
    *,
    marks: tuple[Result | None, Result],
    best_label: str,
    observed: tuple[float, float] | None = None,
) -> Figure:
    """The profit or an outcome at each price. `marks` are at today's and the best, and `observed` is shaded."""
    price, quantity, (today, best) = model.quantities["price"], model.quantities[name], marks
    line = _line(price, prices, quantity, curve.value(name), wording, BLUE if name == "profit" else GREEN)
    traces = [line, _mark(line, best_label, best.value("price"), best.value(name))]
    if today:
        traces.insert(1, _mark(line, "Today's price", today.value("price"), today.value(name), today=True))
    shapes = []
    if observed and (observed[0] > prices.min() or observed[1] < prices.max()):
        low, high = np.clip(observed, prices.min(), prices.max()).tolist()
        band = {"type": "rect", "x0": low, "x1": high, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
        shapes = [band | {"fillcolor": SHADE, "line": {"width": 0}, "name": "Observed", "showlegend": True}]
    up = axis(quantity, wording, tickformat=",.6~r")
    return figure(traces, xaxis=axis(price, wording), yaxis=up, shapes=shapes, showlegend=name == "profit")


def change_figure(
    changes: Array, gain: Array, wording: Wording, *, asked: tuple[float, float] | None
) -> Figure:
    """The gain against the change of price alone. `asked` is a change and its gain."""
    line = _line(CHANGE, changes, GAIN, gain, wording)
    marks = [
        _mark(line, "Today", 0.0, 0.0, today=True),
        *([_mark(line, "Yours", *asked)] if asked else []),
    ]
    return figure([line, *marks], xaxis=axis(CHANGE, wording, tickformat=".0%"), yaxis=axis(GAIN, wording))


def grid_figure(
    spend: Quantity,
    changes: Array,
    spends: Array,
    gain: Array,
    wording: Wording,
    *,
    today: float,
    asked: tuple[float, float] | None,
) -> Figure:
    """`gain` has a row for each spend. `today` is today's spend, and `asked` a change and a spend."""
    where = hover(CHANGE, wording, "x", changes), hover(spend, wording, "y", spends)
    bar = {**axis(GAIN, wording), "thickness": 12, "outlinewidth": 0, "tickformat": "+,.3~r"}
    bar["title"]["side"] = "right"
    grid = {"x": changes, "y": spends, "z": gain, "hoverongaps": False}
    cells = {"type": "heatmap", **gain_colours(gain), "colorbar": bar}
    cells["hovertemplate"] = hovers(*where, hover(GAIN, wording, "z", gain))
    even = {
        "type": "contour", "contours": {"start": 0, "end": 0, "size": 1, "coloring": "none"},
        "line": {"color": "#656c76", "width": 2.5, "dash": "dash"}, "name": "Same profit as today",
        "showlegend": True, "showscale": False, "hoverinfo": "skip", "connectgaps": False,
    }  # fmt: skip
    point = {"hovertemplate": hovers(*where)}
    marks = [_mark(point, "Today", 0.0, today, today=True)]
    if asked:
        marks.append(_mark(point, "Yours", *asked))
        # The usual colour of a mark is that of a loss here.
        marks[1]["marker"]["color"] = "#2b323b"
    return figure(
        [grid | cells, grid | even, *marks],
        xaxis=axis(CHANGE, wording, tickformat=".0%", showgrid=False, zeroline=False),
        yaxis=axis(spend, wording, showgrid=False, zeroline=False),
    )


def goal_figure(varied: Quantity, goal: Goal, wording: Wording, now: float | None) -> Figure:
    line = _line(varied, goal.values, goal.measure, goal.profit, wording)
    ends = goal.values[[0, -1]]
    target = _line(varied, ends, goal.measure, np.full(2, float(goal.target)), wording)
    target |= {"name": "Target", "showlegend": True, "line": {"color": ORANGE, "dash": "dash"}}
    if goal.crossings:
        found = _mark(
            line, "Meets the target", *zip(*((x.value, x.profit) for x in goal.crossings), strict=True)
        )
    else:
        found = _mark(line, "Nearest", goal.nearest, goal.nearest_profit)
    shapes = [rule(now, "Now")] if now is not None and ends[0] <= now <= ends[1] else []
    up = axis(goal.measure, wording)
    # Far-off losses would flatten the curve where it meets the target.
    top = np.nanmax(goal.profit) - goal.target
    if goal.crossings and 0 < 3 * top < goal.target - np.nanmin(goal.profit):
        up["range"] = [goal.target - 2 * top, goal.target + 1.25 * top]
    return figure([line, target, found], xaxis=axis(varied, wording), yaxis=up, shapes=shapes)


def spread_figure(risk: Risk, wording: Wording) -> Figure:
    """The distribution of profit, with its percentiles and, in outline, that of today's plan."""
    both = risk.profit if risk.current_profit is None else np.append(risk.profit, risk.current_profit)
    low, high = np.percentile(both, [0.2, 99.8])
    pad = 0 if high - low > 1e-6 * abs(high) else 0.01 * abs(high) or 1
    edges = np.linspace(low - pad, high + pad, _BINS + 1)
    middles = (edges[1:] + edges[:-1]) / 2

    def shares(profit: Array, name: str) -> Trace:
        counts = np.histogram(profit.clip(edges[0], edges[-1]), edges)[0] / len(profit)
        return _line(PROFIT, middles, _SHARE, counts, wording, PURPLE) | {
            "name": literal(name),
            "showlegend": True,
        }

    bars = {key: x for key, x in shares(risk.profit, "This plan").items() if key not in ("mode", "line")}
    traces: list[Trace] = [bars | {"type": "bar", "marker": {"color": BLUE}, "opacity": 0.8}]
    if risk.current_profit is not None:
        traces.append(
            shares(risk.current_profit, "Today's") | {"line": {"color": PURPLE, "width": 2, "shape": "hvh"}}
        )
    shapes = [rule(x, f"{share}%") for share, x in risk.percentiles.items()] if not pad else []
    top = 1.15 * max(trace["y"].max() for trace in traces)
    return figure(
        traces,
        xaxis=axis(PROFIT, wording, nticks=7, range=[edges[0], edges[-1] + 0.1 * np.ptp(edges)]),
        yaxis=axis(_SHARE, wording, range=[0, top]),
        shapes=shapes,
        bargap=0.05,
    )


def drivers_figure(drivers: Mapping[str, tuple[float, float]], wording: Wording) -> Figure:
    """A bar from the 5th to the 95th percentile for each label, which is written above it."""
    low, high = np.array(list(drivers.values())).T
    rows = -np.arange(len(drivers), dtype=float)
    spans = [literal(f"{wording.money(a)} to {wording.money(b)}") for a, b in drivers.values()]
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": rows,
        "base": low.tolist(),
        "x": high - low,
        "width": 0.35,
    }
    bars |= {"marker": {"color": GREY}, "customdata": spans, "hovertemplate": hovers("%{customdata}")}
    labels = [
        {"text": literal(label), "x": 0, "xref": "paper", "y": row + 0.17, "showarrow": False}
        | {"xanchor": "left", "yanchor": "bottom", "borderpad": 0}
        for label, row in zip(drivers, rows.tolist(), strict=True)
    ]
    return figure(
        [bars],
        title={"text": "<b>What drives the spread</b>", "x": 0.02, "font": {"size": 13}},
        xaxis=axis(PROFIT, wording, nticks=3),
        yaxis={"visible": False, "range": [min(rows[-1], -2) - 0.4, 0.7]},
        annotations=labels,
    )
