"""A model's own pictures and the bars that explain a plan, in full and as a small drawing for its card."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any

import numpy as np

from ..analysis.sensitivities import Tornado, uncertain_fields
from ..core.declarations import PROFIT, UNITS, UNITS_ON_BASIS, Array, Quantity
from ..core.model import Model
from ..core.presentation import Band, Bar, Line, Picture, Ribbon
from ..core.result import Result
from ..core.wording import Wording, percent
from .style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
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

_DOWN_THE_SIDE = {
    "type": "category",
    "autorange": "reversed",
    "dtick": 1,
    "showgrid": False,
    "ticksuffix": " ",
}


def waterfall_figure(model: Model, result: Result, wording: Wording) -> Figure:
    lines = [Bar(model.breakdown[name].label, amount) for name, amount in result.breakdown.items() if amount]
    return bars_figure([*lines, Bar(PROFIT.label, result.profit, total=True)], PROFIT, wording)


def bars_figure(bars: Sequence[Bar], along: Quantity, wording: Wording) -> Figure:
    """A waterfall."""
    ends: list[float] = []
    for bar in bars:
        ends.append(bar.amount + (0 if bar.total or not ends else ends[-1]))
    starts = [end - bar.amount for end, bar in zip(ends, bars, strict=True)]
    texts = [wording.bare(amount, along.unit, 15) for amount in _rounded(bars)]
    colours = [((RED, GREEN) if bar.total else (ORANGE, BLUE))[bool(bar.amount >= 0)] for bar in bars]
    drawn = _bars([bar.label for bar in bars], starts, ends, texts, colours, along, wording)
    drawn["layout"]["xaxis"]["title"]["text"] = literal(wording.unit(along.unit))
    drawn["layout"]["shapes"] = [
        {
            "type": "line",
            "x0": x,
            "x1": x,
            "y0": at + 0.35,
            "y1": at + 0.65,
            "line": {"color": GREY, "width": 1},
        }
        for at, x in enumerate(ends[:-1])
    ]
    return drawn


def _rounded(bars: Sequence[Bar]) -> list[float]:
    """Every amount to the decimals of the last. Each is rounded alone, so that equal amounts look equal."""
    amounts = np.array([bar.amount for bar in bars], dtype=float)
    largest = np.abs(amounts).max() or 1
    decimals = 0 if abs(amounts[-1]) >= 100 else int(np.clip(2 - np.floor(np.log10(largest)), 2, 7))
    return amounts.round(decimals).tolist()


def flows_figure(model: Model, result: Result, wording: Wording) -> Figure:
    flows = [name for name in model.presentation.flows if name not in model.idle(result.inputs)]
    units = [result.outcomes[name] for name in flows]
    labels = [model.outcomes[name].label for name in flows]
    along = Quantity("units", "Quantity", UNITS_ON_BASIS)
    return _bars(
        labels, [0] * len(units), units, [wording.bare(x, UNITS) for x in units], BLUE, along, wording
    )


def _bars(
    labels: Sequence[str],
    starts: Sequence[float],
    ends: Sequence[float],
    texts: Sequence[str],
    colours: Any,
    along: Quantity,
    wording: Wording,
) -> Figure:
    """Every bar is drawn rightwards, so that its figure never runs into the labels on the left."""
    left, right = np.minimum(starts, ends), np.maximum(starts, ends)
    low, high = left.min(), right.max()
    names = list(map(literal, labels))
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": names,
        "base": left.tolist(),
        "meta": {"amounts": {"x": np.subtract(ends, starts).tolist()}},
        "x": (right - left).tolist(),
    }
    bars |= {"marker": {"color": colours}, "width": 0.7, "hoverinfo": "skip"}
    figures = {"type": "scatter", "mode": "text", "y": names, "x": right.tolist(), "hoverinfo": "skip"}
    figures |= {
        "text": [f" {literal(text)}" for text in texts],
        "textposition": "middle right",
        "cliponaxis": False,
    }
    return figure(
        [bars, figures],
        xaxis=axis(along, wording, range=[low, high + 0.27 * ((high - low) or 1)], nticks=5),
        yaxis={**_DOWN_THE_SIDE, "autorange": False, "range": [len(names) - 0.5, -0.5]},
        showlegend=False,
        margin={"l": 8, "r": 12, "t": 8, "b": 8},
    )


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
    return figure(
        traces,
        xaxis=scale,
        yaxis=_DOWN_THE_SIDE,
        shapes=[rule(now)],
        barmode="overlay",
        legend=legend,
        showlegend=True,
    )


_LAST_POINT = {"color": RED, "symbol": "diamond"}
_EARLIER_POINT = {"color": GREY, "symbol": "circle"}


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
    points = [mark for mark in picture.marks if mark.y is not None]
    # Points are named in the legend, since a label beside one would cross the line that it sits on.
    traces += [
        {
            "type": "scatter", "mode": "markers", "name": literal(mark.label), "x": [mark.x], "y": [mark.y],
            "marker": {"size": 12} | (_LAST_POINT if mark is points[-1] else _EARLIER_POINT),
            "showlegend": True, "cliponaxis": False, "hoverinfo": "skip",
        }
        for mark in points
    ]  # fmt: skip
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
    shapes += [rule(x.x, x.label, leftwards=x.x > edge) for x in picture.marks if x.y is None]
    level = not any(np.ptp(line.y) for line in picture.lines)
    upright = axis(picture.y, wording, rangemode="tozero" if level else "normal")
    if len(points) < len(picture.marks):  # A vertical line's label needs room above the curves.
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
    bars = picture.bars
    ends = list(accumulate(bars, lambda end, bar: bar.amount + (0 if bar.total else end), initial=0.0))[1:]
    levels = min(0, *ends), max(0, *ends)
    width = (_WIDTH - 2 * _EDGE) / len(bars)
    for at, (bar, end) in enumerate(zip(bars, ends, strict=True)):
        top, bottom = np.interp([end, end - bar.amount], levels, (_HEIGHT - _EDGE, _EDGE))
        colour = GREEN if bar.total else BLUE if bar.amount > 0 else ORANGE
        yield _box(_EDGE + at * width, top, _EDGE + (at + 0.8) * width, bottom, colour)


def _box(
    left: Array | float, top: Array | float, right: Array | float, bottom: Array | float, fill: str
) -> str:
    return f'<path d="M{left:.1f} {top:.1f}H{right:.1f}V{bottom:.1f}H{left:.1f}z" fill="{fill}"/>'
