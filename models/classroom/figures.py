"""The projector's charts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from ..analysis.landmarks import Landmarks
from ..analysis.surfaces import Surface, axis_choices, decision_frame, surface_around
from ..core.declarations import PROFIT
from ..figures.style import BLUE, GREEN, GREY, PURPLE, RED, Figure, axis, figure, hover, hovers, literal
from ..figures.surfaces import surface_figure
from .debrief import GUESSES, Debrief
from .task import Task

Try = Mapping[str, float]
"""A plan's decisions and its `profit`."""

_POINTS = 48
_OFF_CHART = "Off the chart"


def for_the_back_row(drawn: Figure) -> Figure:
    """A figure with larger lettering."""
    layout, font = dict(drawn["layout"]), {"size": 17}
    for name in {"xaxis", "yaxis"} & set(layout):
        layout[name] = {**layout[name], "title": {**layout[name].get("title", {}), "font": font}}
    return {**drawn, "layout": {**layout, "font": font}}


def votes_figure(counts: Mapping[str, int], right: str | None = None) -> Figure:
    """`right` is the answer to mark, once it is out."""
    bars = {
        "type": "bar",
        "x": [GUESSES[guess] + " ✓" * (guess == right) for guess in counts],
        "y": list(counts.values()),
        "text": [str(count) for count in counts.values()],
        "textposition": "outside",
        "textfont": {"size": 22},
        "cliponaxis": False,
        "hoverinfo": "skip",
        "marker": {"color": [BLUE if right in (None, guess) else GREY for guess in counts]},
    }
    upright = {"visible": False, "range": [0, 1.1 * max(*counts.values(), 1)]}
    return figure([bars], xaxis={"tickfont": {"size": 18}}, yaxis=upright)


def rounds_figure(found: Debrief, who: str) -> Figure:
    """The mean choice by round, between mean demand and the best."""
    game, rounds = found.game, list(found.choices)
    decision, ends = game.task.choices[0], [0.6, max(rounds) + 0.4]
    where = hover(decision, game.task.wording, "y", found.mean)

    def line(name: str, x: Sequence[float], y: Sequence[float], **style: Any) -> dict[str, Any]:
        named = {"name": name, "hovertemplate": hovers(f"<b>{name}</b>", where)}
        return {"type": "scatter", "mode": "lines", "x": x, "y": y, **named, **style}

    traces = []
    if any(len(values) > 3 for values in found.choices.values()):
        low, high = np.array([np.quantile(values, [0.25, 0.75]) for values in found.choices.values()]).T
        band = {"fill": "toself", "fillcolor": "rgba(47,134,197,0.18)", "line": {"width": 0}}
        traces += [line("Middle half of the class", rounds + rounds[::-1], [*low, *high[::-1]], **band)]
    if game.orders:
        drawn = {"mode": "markers", "marker": {"color": GREY, "symbol": "x", "size": 9}}
        traces += [line("Demand", list(found.demands), list(found.demands.values()), **drawn)]
        traces += [line("Mean demand", ends, [game.mean_demand] * 2, line={"color": GREY, "dash": "dash"})]
    traces += [line(f"Best {game.noun}", ends, [found.best] * 2, line={"color": GREEN, "width": 3})]
    means = [float(values.mean()) for values in found.choices.values()]
    traces += [
        line(who, rounds, means, mode="lines+markers", line={"color": BLUE, "width": 4}, marker={"size": 10})
    ]
    across = {"title": {"text": "Round"}, "range": ends, "dtick": 1 + len(rounds) // 21, "showgrid": False}
    return figure(traces, xaxis=across, yaxis=axis(decision, game.task.wording), showlegend=True)


def shown_decisions(task: Task) -> tuple[str, ...]:
    """The one or two choices on the chart."""
    pairs = (pair for pair in axis_choices(task.model) if set(pair) <= set(task.best_plan))
    return next(pairs, tuple(task.best_plan)[:1])


def tries_figure(task: Task, tries: Sequence[Try]) -> Figure:
    """The tries alone. The axes follow them and nothing else, so they give no hint of the best plan."""
    names = (*shown_decisions(task), "profit")[:2]
    ranges = {name: _usual_range(tries, name) for name in names if tries}
    axes = {
        f"{letter}axis": axis(
            task.model.quantities[name],
            task.wording,
            range=ranges.get(name, (0, 1)),
            showticklabels=bool(tries),
        )
        for letter, name in zip("xy", names, strict=True)
    }
    return figure(_marks(task, tries, "Tries", dict(zip("xy", names, strict=True)), ranges), **axes)


def revealed_figure(
    task: Task, tries: Sequence[Try], *, label: str = "Tries", flat: bool = False, risen: float = 1
) -> Figure:
    """The surface under the tries, or the share of its height that has `risen`. A wild try sits at its edge."""
    names, frame = shown_decisions(task), _frame(task)
    for name, (low, high) in frame.items():
        near = [x for each in tries if low - (high - low) / 2 <= (x := each[name]) <= high + (high - low) / 2]
        frame = {**frame, name: (min([low, *near]), max([high, *near]))}
    surface = _surface(task, tuple(frame.items()))
    ranges = {**frame, "profit": (surface.floor, np.inf)}
    moving = [name for name in names if len(surface.axes[name]) > 1] or list(names[:1])
    fixed = {name: frame[name] for name in moving if len(surface.axes[name]) > 1}
    if risen < 1:  # Its lines would float above it.
        surface = replace(surface, landmarks=Landmarks())
    drawn = surface_figure(task.model, surface, task.wording, flat=flat, ranges=fixed)
    fields = dict(zip("xyz", moving if flat and len(moving) == 2 else [*moving, "profit"], strict=False))
    sheet = drawn["data"][0]
    if risen < 1 and (height := {"surface": "z", "scatter": "y"}.get(sheet["type"])):
        sheet[height] = surface.floor + risen * (sheet[height] - surface.floor)
    drawn["data"] += _marks(task, tries, label, fields, ranges)
    return drawn


@lru_cache(maxsize=32)
def _frame(task: Task) -> Mapping[str, tuple[float, float]]:
    return decision_frame(task.model, task.best, shown_decisions(task))


@lru_cache(maxsize=32)
def _surface(task: Task, frame: tuple[tuple[str, tuple[float, float]], ...]) -> Surface:
    return surface_around(task.model, task.best, shown_decisions(task), _POINTS, frame=dict(frame))


def _usual_range(tries: Sequence[Try], name: str) -> tuple[float, float]:
    """All but the poor tries that lie far from the rest."""
    values, profits = (np.array([each[x] for each in tries]) for x in (name, "profit"))
    middle = np.quantile(values, 0.5, method="lower")
    # Each value counts once, or one that most tries share would leave no room for any other.
    usual = max(8 * np.quantile(np.abs(np.unique(values) - middle), 0.5, method="lower"), abs(middle))
    near = values[(np.abs(values - middle) <= usual) | (profits >= np.median(profits))]
    margin = 0.08 * (np.ptp(near) or abs(middle) or 1)
    return float(near.min() - margin), float(near.max() + margin)


def _marks(
    task: Task,
    tries: Sequence[Try],
    label: str,
    fields: Mapping[str, str],
    ranges: Mapping[str, tuple[float, float]],
) -> list[dict[str, Any]]:
    def inside(each: Try) -> bool:
        return all(ranges[name][0] <= each[name] <= ranges[name][1] for name in fields.values())

    solid = "z" in fields
    groups = (
        (
            label,
            [each for each in tries if inside(each)],
            {"color": PURPLE, "line": {"color": "white", "width": 1}},
        ),
        (_OFF_CHART, [each for each in tries if not inside(each)], {"color": RED, "symbol": "circle-open"}),
    )
    return [
        {
            "type": "scatter3d" if solid else "scatter",
            "mode": "markers",
            "name": title,
            "showlegend": bool(group),
            **{
                field: [min(max(x[name], ranges[name][0]), ranges[name][1]) for x in group]
                for field, name in fields.items()
            },
            "text": [
                literal(f"{task.plan_words(x)}; {PROFIT.label}: {task.profit_words(x['profit'])}")
                for x in group
            ],
            "marker": {"size": 6 if solid else 12, **marker},
            **({} if solid else {"cliponaxis": False}),
            "hovertemplate": hovers("%{text}"),
        }
        for title, group, marker in groups
        if group or title == label
    ]
