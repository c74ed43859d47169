"""Scenarios side by side: their profits, and which costs make the difference."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ..core.declarations import PROFIT, Quantity
from ..core.model import Model
from ..core.wording import Wording
from ..product.comparison import Comparison, Solved
from .style import BLUE, GREY, SERIES, Figure, axis, figure, hovers, literal

_PATTERNS = ("", "/", ".", "x")


class Panel(NamedTuple):
    title: str
    figure: Figure
    height: int


def comparison_panels(comparison: Comparison) -> Iterator[Panel]:
    """Two charts for each unit of profit, so that no axis holds two units."""
    for unit, group in comparison.by_unit.items():
        suffix = f", in {unit}" if len(comparison.by_unit) > 1 else ""
        if len(comparison.solved) > 1 or group[0].advice.today:  # One bar compares nothing.
            yield _profits(comparison.model.quantities[comparison.model.answer], group, suffix)
        yield _lines(comparison.model, group, suffix)


def _profits(answer: Quantity, group: Sequence[Solved], suffix: str) -> Panel:
    """The `answer` is the figure by which the scenarios are ranked: the profit, or the gain over doing nothing."""
    wording, names = group[0].wording, [each.name for each in group]
    traces = [
        _bars("Plan", names, [each.plan.value(answer.name) for each in group], wording, {"color": BLUE})
    ]
    if any(each.advice.today for each in group):
        profits = [each.advice.today.value(answer.name) if each.advice.today else None for each in group]
        traces.append(_bars("Today", names, profits, wording, {"color": GREY}))
    return _panel(answer.label + suffix, traces, names, axis(answer, wording), legend=len(traces) > 1)


def _lines(model: Model, group: Sequence[Solved], suffix: str) -> Panel:
    """Each line's change from the group's first scenario, or the lines themselves if it is alone."""
    first, *others = group
    used = [name for name in model.breakdown if any(each.plan.breakdown[name] for each in group)]
    wording, labels = first.wording, [model.breakdown[name].label for name in used]
    traces = []
    for at, each in enumerate(others or group):
        start = first.plan.breakdown if others else dict.fromkeys(model.breakdown, 0.0)
        values = [each.plan.breakdown[name] - start[name] for name in used]
        pattern = _PATTERNS[at // len(SERIES) % len(_PATTERNS)]
        marker = {"color": SERIES[(at + 1) % len(SERIES)], "pattern": {"shape": pattern}}
        traces.append(_bars(each.name, labels, values, wording, marker, signed=True))
    title = f"What changes from “{first.name}”" if others else "Where the profit comes from"
    across = axis(replace(PROFIT, label="Effect on profit"), wording)
    return _panel(title + suffix, traces, labels, across, legend=True)


def _bars(
    name: str,
    labels: Sequence[str],
    values: Sequence[float | None],
    wording: Wording,
    marker: dict[str, Any],
    *,
    signed: bool = False,
) -> dict[str, Any]:
    # Beside the longest bar, a millionth of it is the solver's rounding.
    least = 1e-6 * max(abs(x or 0) for x in values)
    texts = ["" if x is None else wording.money(x if abs(x) > least else 0, signed=signed) for x in values]
    return {
        "type": "bar", "orientation": "h", "name": _wrapped(name, 40), "marker": marker,
        "x": list(values), "y": list(range(len(labels))),
        "text": [literal(text) for text in texts], "textposition": "outside", "cliponaxis": False,
        "constraintext": "none", "textfont": {"size": 12},
        "hovertext": [f"{literal(name)}<br>{literal(label)}" for label in labels],
        "hovertemplate": hovers("%{hovertext}: %{text}"),
    }  # fmt: skip


def _panel(
    title: str, traces: list[dict[str, Any]], labels: Sequence[str], across: dict[str, Any], *, legend: bool
) -> Panel:
    # Rows are numbered, or Plotly would read a name such as 2024 as a number or a date.
    ticks = [_wrapped(label, 24) for label in labels]
    down = {
        "tickvals": list(range(len(labels))), "ticktext": ticks, "range": [len(labels) - 0.5, -0.5],
        "showgrid": False, "zeroline": False, "ticklabelstandoff": 6,
    }  # fmt: skip
    ends = [0, *(x for trace in traces for x in trace["x"] if x is not None)]
    low, high = min(ends), max(ends)
    room = 0.25 * (high - low) or 1
    across |= {"range": [low - room if low < 0 else 0, high + room], "nticks": 5}
    row = 16 * max(len(traces), *(tick.count("<br>") + 1 for tick in ticks)) + 14
    height = 90 + row * len(labels) + (20 * (len(traces) // 2) if legend else 0)
    return Panel(title, figure(traces, xaxis=across, yaxis=down, showlegend=legend, bargap=0.25), height)


def _wrapped(text: str, width: int) -> str:
    return "<br>".join(map(literal, textwrap.wrap(text, width)))
