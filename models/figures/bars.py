"""Bar charts that explain a plan: from revenue to profit, where the units go, and the tornado."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..analysis.given_facts import doubt_fields
from ..analysis.sensitivities import Tornado
from ..core.declarations import PROFIT, Quantity
from ..core.model import Model
from ..core.picture import Bar
from ..core.result import Result
from ..core.units import UNITS, UNITS_ON_BASIS
from ..core.wording import Wording, percent
from .style import BLUE, GREEN, GREY, ORANGE, RED, Figure, axis, figure, hovers, literal, rule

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
    fields = [doubt_fields(model)[name] for name in tornado.names[:felt]]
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
