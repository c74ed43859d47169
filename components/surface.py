"""The profit surface with its controls, wherever a page shows one."""

import math
from collections.abc import Mapping
from typing import Any

import streamlit as st

from models import InputError, Result
from models.analysis.papers import printed_row
from models.analysis.surfaces import axis_choices, fixed_decisions, regions_frame, surface_around
from models.figures.pictures import picture_figure
from models.figures.style import NO_PLAN, Figure, Ranges
from models.figures.surfaces import Marks, surface_figure
from models.product.plans import has_own_plan, has_today

from . import tried
from .bench import Bench
from .charts import chart
from .text import plain
from .widgets import choose, view_option

PEAK_DEPTH = 0.2
"""The share of the profit's axis that stays below the best plan during a drag."""

_VIEWS = {"3d": "3-D", "map": "Contours"}
_FRAMES = {"peak": "Near the best plan", "all": "Every allowed plan"}
_POINTS, _LIVE_POINTS = 60, 30


def _off(bench: Bench) -> set[str]:
    try:
        return fixed_decisions(bench.model, bench.best)
    except InputError:
        return set()


def _axes(bench: Bench) -> dict[str, str]:
    """What the surface can show. A decision that is off is on no axis, unless there is no other."""
    model, off = bench.model, _off(bench)
    pairs = axis_choices(model)
    pairs = [pair for pair in pairs if off.isdisjoint(pair)] or [min(pairs, key=lambda x: len(off & set(x)))]
    options = {",".join(pair): " and ".join(model.decisions[x].label for x in pair) for pair in pairs}
    if model.regions and model.regions.borders and off.isdisjoint(model.regions.borders):
        options["regions"] = f"Every {model.outcomes[model.regions.outcome].label.lower()}"
    return options


def chosen_pair(bench: Bench) -> tuple[str, ...]:
    chosen, regions = view_option(bench, "axes", _axes(bench)), bench.model.regions
    return tuple(regions.borders if regions and chosen == "regions" else chosen.split(","))


def figure(
    bench: Bench, *, plans: Marks | None = None, flat: bool = False, ranges: Ranges | None = None
) -> Figure:
    """Without `plans`, it marks the page's own. `ranges` fix the axes, for a live frame."""
    model, best = bench.model, bench.best
    plans = marks(bench, own_plans(bench)) if plans is None else plans
    if ranges:
        # The axes on show stay, even if the drag switches a decision on or off.
        on_show = tuple(name for name in ranges if name != "profit")
        pair = on_show if len(on_show) == 2 else chosen_pair(bench)
        frame = {name: ranges.get(name, (best.decisions[name],) * 2) for name in pair}
        surface = surface_around(model, best, pair, _LIVE_POINTS, frame=frame, rough=True)
    else:
        pair, plans = chosen_pair(bench), {**plans, **_printed(bench)}
        marked = [plan.decisions for group in plans.values() for plan in group]
        frame = regions_frame(model, best, pair) if bench.view.get("axes") == "regions" else {}
        whole = bench.view.get("frame") == "all"
        surface = surface_around(model, best, pair, _POINTS, marked, whole, frame or None)
    flat = view_option(bench, "surface", _VIEWS, _usual_view(bench, flat)) == "map"
    return surface_figure(model, surface, bench.wording, flat=flat, plans=plans, ranges=ranges)


def _usual_view(bench: Bench, flat: bool = False) -> str:
    """Regions are easier to read on a map, since some lie on a steep side of the hill."""
    return "map" if flat or bench.view.get("axes") == "regions" else "3d"


def own_plans(bench: Bench) -> dict[str, Result]:
    """Today's plan and the user's own, by label. An example has neither, and so needs no advice worked out."""
    return bench.advice.on_the_surface if has_today(bench.scenario) or has_own_plan(bench.scenario) else {}


def marks(bench: Bench, own: Mapping[str, Result]) -> Marks:
    return {**{label: [plan] for label, plan in own.items()}, **tried.marks(bench)}


def _printed(bench: Bench) -> Marks:
    """The plan that the paper prints for exactly these inputs."""
    row = printed_row(bench.model, bench.scenario.given)
    if not (row and math.isfinite(row.printed_plan_profit)):
        return {}
    return {"Paper's plan": [bench.model.evaluate(**{**bench.best.inputs, **row.printed_plan})]}


def explore(bench: Bench) -> None:
    """The surface that follows the sliders, and on which a click tries a plan, or the model's own picture."""
    try:
        title = bench.model.presentation.pictures(bench.best)[0].title
    except InputError:
        _choices(bench, _VIEWS, "3d")
        _chart(bench, NO_PLAN, height=None, part="surface", on_pick=lambda *point: None)
        return
    views = _VIEWS if _off(bench).isdisjoint(pair := chosen_pair(bench)) and pair[1:] else {"3d": "Profit"}
    if _choices(bench, {**views, "picture": title}, _usual_view(bench)) == "picture":
        chart(picture(bench), key=bench.key("picture"), description=title, height=None, part="picture")
        return
    drawn = figure(bench)
    shown = [name for name in drawn["layout"].get("meta", {}).get("ranges", ()) if name != "profit"]

    def try_plan(*point: float) -> None:
        tried.choose(bench, dict(zip(shown, point, strict=False)))

    _chart(bench, drawn, height=None, part="surface", on_pick=try_plan)
    tried.show(bench)
    _others(bench)


def picture(bench: Bench, *, ranges: Ranges | None = None) -> Figure:
    """The model's own picture. Plotly draws its live frames, so it keeps no `ranges`."""
    return picture_figure(bench.model.presentation.pictures(bench.best)[0], bench.wording)


def show(bench: Bench, *, plans: Marks | None = None, flat: bool = False, height: int = 400) -> None:
    """`plans` are evaluated plans to mark beside the best one, by label. With `flat`, it opens as contours."""
    _choices(bench, _VIEWS, _usual_view(bench, flat))
    _chart(bench, figure(bench, plans=plans or {}, flat=flat), height=height)
    _others(bench)


def _choices(bench: Bench, views: Mapping[str, str], default: str) -> str:
    hidden: dict[str, Any] = {"label_visibility": "collapsed"}
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center", key="surface_choices"):
        first = default if default in views else None
        view = choose(bench, "surface", "View", views, default=first, buttons=True, **hidden)
        if view not in _VIEWS:
            return view
        if len(axes := _axes(bench)) > 1:
            choose(bench, "axes", "Decisions to show", axes, **hidden)
        else:
            choose(bench, "frame", "Plans to show", _FRAMES, **hidden)
    return view


def _chart(bench: Bench, drawn: Figure, **options: Any) -> None:
    axes = " and ".join(bench.model.decisions[name].label.lower() for name in chosen_pair(bench))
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
