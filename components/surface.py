"""The profit surface with its controls, wherever a page shows one."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from models.analysis.surfaces import axis_choices, surface_around
from models.figures.pictures import picture_figure
from models.figures.ranges import Ranges
from models.figures.style import Figure
from models.figures.surfaces import Marks, surface_figure

from . import tried
from .bench import Bench
from .charts import chart
from .text import plain
from .widgets import choose, view_option

PEAK_DEPTH = 0.2
"""The share of the profit's axis that stays below the best plan during a drag."""

_VIEWS = {"3d": "3-D", "map": "Contours"}
_POINTS, _LIVE_POINTS = 60, 32


def _pairs(bench: Bench) -> dict[str, str]:
    decisions = bench.model.decisions
    pairs = axis_choices(bench.model)
    return {",".join(pair): " and ".join(decisions[name].label for name in pair) for pair in pairs}


def chosen_pair(bench: Bench) -> tuple[str, ...]:
    return tuple(view_option(bench, "axes", _pairs(bench)).split(","))


def figure(
    bench: Bench, *, plans: Marks | None = None, flat: bool = False, ranges: Ranges | None = None
) -> Figure:
    """Without `plans`, it marks the plan that was tried by a click. `ranges` fix the axes, for a live frame."""
    model, best, pair = bench.model, bench.best, chosen_pair(bench)
    plans = tried.marks(bench) if plans is None else plans
    if ranges:
        frame = {name: ranges.get(name, (best.decisions[name],) * 2) for name in pair}
        surface = surface_around(model, best, pair, _LIVE_POINTS, frame=frame)
    else:
        marked = [plan.decisions for group in plans.values() for plan in group]
        surface = surface_around(model, best, pair, _POINTS, marked, bench.view.get("frame") == "all")
    flat = view_option(bench, "surface", _VIEWS, "map" if flat else "3d") == "map"
    return surface_figure(model, surface, bench.wording, flat=flat, plans=plans, ranges=ranges)


def explore(bench: Bench) -> None:
    """The surface that follows the sliders, and on which a click tries a plan, or the model's own picture."""
    picture = bench.model.pictures(bench.best)[0]
    if _choices(bench, {**_VIEWS, "picture": picture.title}, "3d") == "picture":
        drawn = picture_figure(picture, bench.wording)
        chart(drawn, key=bench.key("picture"), description=picture.title, height=None)
        return
    drawn = figure(bench)
    shown = [name for name in drawn["layout"].get("meta", {}).get("ranges", ()) if name != "profit"]

    def try_plan(*point: float) -> None:
        tried.choose(bench, dict(zip(shown, point, strict=False)))

    _chart(bench, drawn, height=None, part="surface", on_pick=try_plan)
    tried.show(bench)
    _others(bench)


def show(bench: Bench, *, plans: Marks | None = None, flat: bool = False, height: int = 400) -> None:
    """`plans` are evaluated plans to mark beside the best one, by label. With `flat`, it opens as contours."""
    _choices(bench, _VIEWS, "map" if flat else "3d")
    _chart(bench, figure(bench, plans=plans or {}, flat=flat), height=height)
    _others(bench)


def _choices(bench: Bench, views: Mapping[str, str], default: str) -> str:
    hidden: dict[str, Any] = {"label_visibility": "collapsed"}
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center", key="surface_choices"):
        view = choose(bench, "surface", "View", views, default=default, buttons=True, **hidden)
        if view not in _VIEWS:
            return view
        if len(pairs := _pairs(bench)) > 1:
            choose(bench, "axes", "Decisions to show", pairs, **hidden)
        else:
            ranges = {"peak": "Near the best plan", "all": "Every allowed plan"}
            choose(bench, "frame", "Plans to show", ranges, **hidden)
    return view


def _chart(bench: Bench, drawn: Figure, **options: Any) -> None:
    axes = _pairs(bench)[",".join(chosen_pair(bench))].lower()
    description = f"Profit over {axes}, with the best plan marked"
    chart(drawn, key=bench.key("surface"), description=description, **options)


def _others(bench: Bench) -> None:
    """The decisions that are on neither axis."""
    pair, best = chosen_pair(bench), bench.best
    if fixed := [each for name, each in bench.model.decisions.items() if name not in pair]:
        values = ", ".join(
            f"{each.label}: {bench.wording.amount(best.decisions[each.name], each.unit)}" for each in fixed
        )
        with st.container(key="resting"):
            st.caption(plain(f"{values}, as in the best plan."))
