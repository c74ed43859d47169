"""A `Picture` as a Plotly figure or as a small drawing for a card, and the other charts of bars."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import Any

import numpy as np

from ..analysis.sensitivities import Tornado, uncertain_fields
from ..core.declarations import Array, Quantity
from ..core.model import Model
from ..core.presentation import Band, Bar, Line, Picture, Ribbon
from ..core.wording import Wording, percent
from .style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    RED,
    SERIES,
    SHADE,
    Figure,
    axis,
    figure,
    hover,
    hovers,
    literal,
    rule,
)


def _spans(bars: Sequence[Bar]) -> tuple[Array, Array]:
    """Where each bar starts and ends."""
    ends = list(accumulate(bars, lambda end, bar: bar.amount + (0 if bar.total else end), initial=0.0))[1:]
    return np.subtract(ends, [bar.amount for bar in bars]), np.array(ends)


def bars_figure(bars: Sequence[Bar], along: Quantity, wording: Wording) -> Figure:
    """A waterfall, or plain bars if each is a total."""
    (starts, ends), labels = _spans(bars), [bar.label for bar in bars]
    if all(bar.total for bar in bars):
        return range_figure(labels, starts, ends, [wording.bare(x, along.unit) for x in ends], along, wording)
    texts = [wording.bare(amount, along.unit, 15) for amount in _rounded(bars)]
    drawn = range_figure(labels, starts, ends, texts, along, wording)
    colours = [((RED, GREEN) if bar.total else (ORANGE, BLUE))[bool(bar.amount >= 0)] for bar in bars]
    drawn["data"][0]["marker"]["color"] = colours
    drawn["layout"]["xaxis"]["title"]["text"] = literal(wording.unit(along.unit))
    link = {"type": "line", "line": {"color": GREY, "width": 1}}
    steps = enumerate(ends[:-1].tolist())
    drawn["layout"]["shapes"] = [
        link | {"x0": x, "x1": x, "y0": at + 0.35, "y1": at + 0.65} for at, x in steps
    ]
    return drawn


def _rounded(bars: Sequence[Bar]) -> list[float]:
    """Every amount to the decimals of the last. Each is rounded alone, so that equal amounts look equal."""
    amounts = np.array([bar.amount for bar in bars], dtype=float)
    largest = np.abs(amounts).max() or 1
    decimals = 0 if abs(amounts[-1]) >= 100 else int(np.clip(2 - np.floor(np.log10(largest)), 2, 7))
    return amounts.round(decimals).tolist()


def range_figure(
    labels: Iterable[str], starts: Array, ends: Array, texts: Iterable[str], along: Quantity, wording: Wording
) -> Figure:
    """A bar for each label, drawn rightwards so that its text never runs into the labels on the left."""
    left, right = np.minimum(starts, ends), np.maximum(starts, ends)
    names, low, high = list(map(literal, labels)), left.min(), right.max()
    rows = {"y": names, "hoverinfo": "skip"}
    bars = {"type": "bar", "orientation": "h", "width": 0.7, "marker": {"color": BLUE}}
    spans = {"base": left.tolist(), "x": (right - left).tolist(), "meta": {"amounts": {"x": ends - starts}}}
    words = {"type": "scatter", "mode": "text", "textposition": "middle right", "cliponaxis": False}
    at_the_end = {"x": right.tolist(), "text": [f" {literal(text)}" for text in texts]}
    return figure(
        [rows | bars | spans, rows | words | at_the_end],
        xaxis=axis(along, wording, range=[low, high + 0.27 * ((high - low) or 1)], nticks=5),
        yaxis=_down_the_side(len(names)),
        showlegend=False,
        margin={"l": 8, "r": 12, "t": 8, "b": 8},
    )


def _down_the_side(rows: int) -> dict[str, Any]:
    return {"type": "category", "range": [rows - 0.5, -0.5], "dtick": 1, "showgrid": False, "ticksuffix": " "}


def tornado_figure(model: Model, tornado: Tornado, wording: Wording) -> Figure:
    """Only the inputs that move the target have a bar."""
    target, now = model.quantities[tornado.of], tornado.base.value(tornado.of)
    felt = int((tornado.swings > 0).sum())
    fields = [uncertain_fields(model)[name] for name in tornado.names[:felt]]
    # Two bars on the same side share their row, so that neither hides the other.
    shared = np.sign(tornado.ends[:felt] - now).prod(axis=1) > 0
    widths, traces = np.where(shared, 0.35, 0.7), []
    for side, (step, colour) in enumerate(((-tornado.step, ORANGE), (tornado.step, BLUE))):
        ends = tornado.ends[:felt, side]
        tips = [
            f"{literal(field.label)}: {literal(wording.amount(x, field.unit, 4))}<br>"
            f"{literal(target.label)}: {literal(wording.amount(end, target.unit, 4))}"
            for field, x, end in zip(fields, tornado.values[:felt, side], ends, strict=True)
        ]
        traces.append(
            {
                "type": "bar", "orientation": "h", "name": f"Input {percent(step, signed=True)}",
                "y": [literal(field.label) for field in fields], "x": ends - now, "base": now,
                "width": widths.tolist(), "offset": (side * 0.35 * shared - 0.35).tolist(),
                "marker": {"color": colour}, "hovertext": tips, "hovertemplate": hovers("%{hovertext}"),
            }
        )  # fmt: skip
    # On top, the scale stays in view when a long list runs off the screen.
    scale = axis(target, wording, side="top", **({"tickformat": ",~f"} if target.whole else {}))
    legend = {"orientation": "h", "x": 0, "xref": "container", "y": 1, "yref": "container", "yanchor": "top"}
    style = {"barmode": "overlay", "legend": legend, "showlegend": True}
    return figure(traces, xaxis=scale, yaxis=_down_the_side(felt), shapes=[rule(now)], **style)


def point_trace(label: str, *, is_main: bool, **points: Any) -> dict[str, Any]:
    """A red diamond for the point that a chart is about, or else a purple dot."""
    shape = {"color": RED, "symbol": "diamond"} if is_main else {"color": PURPLE, "symbol": "circle"}
    marker = shape | {"size": 12, "line": {"color": "white", "width": 1.5}}
    named = {"name": literal(label), "showlegend": True}
    return {"type": "scatter", "mode": "markers", "marker": marker, **named, **points}


def picture_figure(picture: Picture, wording: Wording) -> Figure:
    if picture.bars:
        return bars_figure(picture.bars, picture.y, wording)

    def trace(line: Line, colour: str) -> dict[str, Any]:
        return {
            "type": "scatter", "mode": "lines", "name": literal(line.label), "x": line.x, "y": line.y,
            "showlegend": len(picture.lines) > 1,
            "line": {"color": colour, "width": 2.5, "dash": "dash" if line.dashed else "solid"},
            "fill": "tozeroy" if line.filled else "none", "fillcolor": _tint(colour),
            "hovertemplate": hovers(hover(picture.x, wording, "x", line.x), hover(picture.y, wording, "y", line.y)),
        }  # fmt: skip

    traces = [trace(line, SERIES[at % len(SERIES)]) for at, line in enumerate(picture.lines)]
    traces += map(_ribbon, picture.ribbons)
    # Points are named in the legend, since a label beside one would cross the line that it sits on.
    points, verticals = ([x for x in picture.marks if (x.y is None) == is_line] for is_line in (False, True))
    for label in dict.fromkeys(mark.label for mark in points):
        x, y = zip(*((mark.x, mark.y) for mark in points if mark.label == label), strict=True)
        tip = hovers(hover(picture.x, wording, "x", x), hover(picture.y, wording, "y", y))
        traces.append(
            point_trace(
                label, is_main=label == points[-1].label, x=x, y=y, hovertemplate=tip, cliponaxis=False
            )
        )
    traces += [
        {
            "type": "scatter", "mode": "text", "text": [literal(mark.label)], "x": [mark.x], "y": [mark.y],
            "textfont": {"size": 15, "weight": 600}, "showlegend": False, "hoverinfo": "skip",
        }
        for mark in picture.labels
    ]  # fmt: skip
    shapes = [_band(band) for band in picture.bands]
    # Near the right edge, a line's label would be cut off.
    edge = np.interp(0.7, (0, 1), _extent([line.x for line in picture.lines])) if picture.lines else np.inf
    shapes += [rule(x.x, x.label, leftwards=x.x > edge) for x in verticals]
    level = not any(np.ptp(line.y) for line in picture.lines)
    upright = axis(picture.y, wording, rangemode="tozero" if level else "normal")
    if picture.y_range:
        upright["range"] = picture.y_range
    elif verticals:  # Their labels need room above the curves.
        top = max(np.fmax.reduce(line.y, initial=0) for line in picture.lines)
        upright["autorangeoptions"] = {"include": [0, 1.15 * float(top)]}
    return figure(traces, shapes=shapes, xaxis=axis(picture.x, wording), yaxis=upright, showlegend=True)


def _extent(arrays: Sequence[Array]) -> tuple[float, float]:
    values = np.concatenate(arrays)
    return np.nanmin(values), np.nanmax(values)


def _ribbon(ribbon: Ribbon) -> dict[str, Any]:
    return {
        "type": "scatter", "mode": "none", "name": literal(ribbon.label), "hoverinfo": "skip",
        "x": np.concatenate([ribbon.x, ribbon.x[::-1]]), "y": np.concatenate([ribbon.high, ribbon.low[::-1]]),
        "fill": "toself", "fillcolor": _tint(SERIES[0]), "showlegend": True,
    }  # fmt: skip


def _tint(colour: str) -> str:
    return f"rgba({','.join(str(byte) for byte in bytes.fromhex(colour[1:]))},0.15)"


def _band(band: Band) -> dict[str, Any]:
    other = "y" if band.axis == "x" else "x"
    return {
        "type": "rect", "layer": "below", "fillcolor": SHADE, "line": {"width": 0},
        f"{band.axis}0": band.low, f"{band.axis}1": band.high, f"{other}ref": "paper", f"{other}0": 0, f"{other}1": 1,
        "label": {"text": literal(band.label), "textposition": "top center" if band.axis == "x" else "middle left"},
    }  # fmt: skip


_WIDTH, _HEIGHT, _EDGE = 120, 80, 6


def thumbnail(picture: Picture) -> str:
    """An SVG image, in colours that show on white and on black."""
    shapes = "".join(_small_bars(picture) if picture.bars else _lines(picture))
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}">{shapes}</svg>'


def _lines(picture: Picture) -> Iterator[str]:
    width = _extent([line.x for line in picture.lines])
    height = _extent([np.zeros(1), *(line.y for line in picture.lines)])

    def across(x: Array | float) -> Array:
        return np.asarray(np.interp(x, width, (_EDGE, _WIDTH - _EDGE)))

    def down(y: Array | float) -> Array:
        return np.asarray(np.interp(y, height, (_HEIGHT - _EDGE, _EDGE)))

    for band in picture.bands:
        if band.axis == "x":
            yield _box(across(band.low), _EDGE, across(band.high), _HEIGHT - _EDGE, SHADE)
        else:
            yield _box(_EDGE, down(band.low), _WIDTH - _EDGE, down(band.high), SHADE)
    for line, colour in zip(picture.lines, SERIES, strict=False):
        good = np.isfinite(line.y)
        x, y = across(line.x[good]), down(line.y[good])
        points = " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(x, y, strict=True))
        if line.filled:
            floor = f"{x[-1]:.1f},{down(0):.1f} {x[0]:.1f},{down(0):.1f}"
            yield f'<polygon points="{points} {floor}" fill="{colour}" opacity="0.25"/>'
        dashes = ' stroke-dasharray="4 3"' if line.dashed else ""
        yield f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2.5"{dashes}/>'
    for mark in picture.marks:
        if mark.y is None:
            yield _box(across(mark.x) - 0.7, _EDGE, across(mark.x) + 0.7, _HEIGHT - _EDGE, RED)
        else:
            yield f'<circle cx="{across(mark.x):.1f}" cy="{down(mark.y):.1f}" r="4" fill="{RED}"/>'


def _small_bars(picture: Picture) -> Iterator[str]:
    spans, width = np.array(_spans(picture.bars)), (_WIDTH - 2 * _EDGE) / len(picture.bars)
    heights = np.interp(spans, (spans.min(), spans.max()), (_HEIGHT - _EDGE, _EDGE))
    for at, (bar, bottom, top) in enumerate(zip(picture.bars, *heights, strict=True)):
        colour = GREEN if bar.total else BLUE if bar.amount > 0 else ORANGE
        yield _box(_EDGE + at * width, top, _EDGE + (at + 0.8) * width, bottom, colour)


def _box(left: Any, top: Any, right: Any, bottom: Any, fill: str) -> str:
    return f'<path d="M{left:.1f} {top:.1f}H{right:.1f}V{bottom:.1f}H{left:.1f}z" fill="{fill}"/>'
