"""The profit surface with its controls, and the plan that a click on it tries.

The address holds that plan's decisions as `_ask_plan_<decision>`.
"""

import math
from collections.abc import Mapping
from typing import Any

import streamlit as st

from models import InputError, Result
from models.analysis import Attempt
from models.analysis.papers import printed_row
from models.analysis.surfaces import (
    axis_choices,
    fixed_decisions,
    nearest_plan,
    regions_frame,
    surface_around,
)
from models.core.declarations import PROFIT
from models.core.wording import exact
from models.figures.pictures import picture_figure
from models.figures.style import NO_PLAN, Figure, Ranges
from models.figures.surfaces import Marks, surface_figure
from models.product.grammar import read_value
from models.product.plans import has_own_plan, has_today
from models.product.what_ifs import attempted

from ..page_state import ASKED, PageState
from ..widgets.charts import chart
from ..widgets.controls import choose, view_option
from ..widgets.text import plain

PEAK_DEPTH = 0.2
"""The share of the profit's axis that stays below the best plan during a drag."""

_VIEWS = {"3d": "3-D", "map": "Contours"}
_POINTS, _LIVE_POINTS = 60, 30


def _off(state: PageState) -> set[str]:
    try:
        return fixed_decisions(state.model, state.best)
    except InputError:
        return set()


def _axes(state: PageState) -> dict[str, str]:
    """What the surface can show. A decision that is off is on no axis, unless there is no other."""
    model, off = state.model, _off(state)
    pairs = axis_choices(model)
    pairs = [pair for pair in pairs if off.isdisjoint(pair)] or [min(pairs, key=lambda x: len(off & set(x)))]
    options = {",".join(pair): " and ".join(model.decisions[x].label for x in pair) for pair in pairs}
    if model.regions and model.regions.borders and off.isdisjoint(model.regions.borders):
        options["regions"] = f"Every {model.outcomes[model.regions.outcome].label.lower()}"
    return options


def chosen_pair(state: PageState) -> tuple[str, ...]:
    chosen, regions = view_option(state, "axes", _axes(state)), state.model.regions
    return tuple(regions.borders if regions and chosen == "regions" else chosen.split(","))


def figure(
    state: PageState, *, plans: Marks | None = None, flat: bool = False, ranges: Ranges | None = None
) -> Figure:
    """Without `plans`, it marks the page's own. `ranges` fix the axes, for a live frame.

    With `flat` it is a small map on which to compare plans.
    """
    model, best = state.model, state.best
    plans = marks(state, own_plans(state)) if plans is None else plans
    if ranges:
        # The axes on show stay, even if the drag switches a decision on or off.
        on_show = tuple(name for name in ranges if name != "profit")
        pair = on_show if len(on_show) == 2 else chosen_pair(state)
        frame = {name: ranges.get(name, (best.decisions[name],) * 2) for name in pair}
        surface = surface_around(model, best, pair, _LIVE_POINTS, frame=frame, rough=True)
    else:
        pair, plans = chosen_pair(state), {**plans, **_printed(state)}
        marked = [plan.decisions for group in plans.values() for plan in group]
        frame = regions_frame(model, best, pair) if state.view.get("axes") == "regions" else {}
        surface = surface_around(model, best, pair, _POINTS, marked, frame or None)
    is_map = view_option(state, "surface", _VIEWS, _usual_view(state, flat)) == "map"
    return surface_figure(
        model, surface, state.wording, flat=is_map, plans=plans, ranges=ranges, guides=not flat
    )


def _usual_view(state: PageState, flat: bool = False) -> str:
    """Regions are easier to read on a map, since some lie on a steep side of the hill."""
    return "map" if flat or state.view.get("axes") == "regions" else "3d"


def own_plans(state: PageState) -> dict[str, Result]:
    """Today's plan and the user's own, by label. An example has neither, and so needs no advice worked out."""
    return state.advice.on_the_surface if has_today(state.scenario) or has_own_plan(state.scenario) else {}


def marks(state: PageState, own: Mapping[str, Result]) -> Marks:
    return {**{label: [plan] for label, plan in own.items()}, **tried_marks(state)}


def _printed(state: PageState) -> Marks:
    """The plan that the paper prints for exactly these inputs."""
    row = printed_row(state.model, state.scenario.given)
    if not (row and math.isfinite(row.printed_plan_profit)):
        return {}
    return {"Paper's plan": [state.model.evaluate(**{**state.best.inputs, **row.printed_plan})]}


def explore(state: PageState) -> None:
    """The surface that follows the sliders, and on which a click tries a plan, or the model's own picture."""
    try:
        title = state.model.presentation.pictures(state.best)[0].title
    except InputError:
        _choices(state, _VIEWS, "3d")
        _chart(state, NO_PLAN, height=None, part="surface", on_pick=lambda *point: None)
        return
    views = _VIEWS if _off(state).isdisjoint(pair := chosen_pair(state)) and pair[1:] else {"3d": "Profit"}
    if _choices(state, {**views, "picture": title}, _usual_view(state)) == "picture":
        chart(picture(state), key=state.key("picture"), description=title, height=None, part="picture")
        return
    drawn = figure(state)

    def try_plan(*point: float) -> None:
        set_tried(state, dict(zip(_on_axes(drawn), point, strict=False)))

    _chart(state, drawn, height=None, part="surface", on_pick=try_plan)
    show_tried(state)
    _others(state)


def picture(state: PageState, *, ranges: Ranges | None = None) -> Figure:
    """The model's own picture. Plotly draws its live frames, so it keeps no `ranges`."""
    return picture_figure(state.model.presentation.pictures(state.best)[0], state.wording)


def show(state: PageState, *, plans: Marks | None = None, flat: bool = False, height: int = 400) -> None:
    """`plans` are evaluated plans to mark beside the best one, by label. With `flat`, it opens as contours."""
    _choices(state, _VIEWS, _usual_view(state, flat))
    _chart(state, figure(state, plans=plans or {}, flat=flat), height=height)
    _others(state)


def _choices(state: PageState, views: Mapping[str, str], default: str) -> str:
    hidden: dict[str, Any] = {"label_visibility": "collapsed"}
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center", key="surface_choices"):
        first = default if default in views else None
        view = choose(state, "surface", "View", views, default=first, buttons=True, **hidden)
        if view in _VIEWS and len(axes := _axes(state)) > 1:
            choose(state, "axes", "Decisions to show", axes, **hidden)
    return view


def _on_axes(drawn: Figure) -> list[str]:
    return [name for name in drawn["layout"].get("meta", {}).get("ranges", ()) if name != "profit"]


def _chart(state: PageState, drawn: Figure, **options: Any) -> None:
    axes = " and ".join(state.model.decisions[x].label.lower() for x in _on_axes(drawn) or chosen_pair(state))
    description = f"Profit over {axes}, with the best plan marked"
    chart(drawn, key=state.key("surface"), description=description, **options)


def _others(state: PageState) -> None:
    """The decisions that are on neither axis."""
    pair, best = chosen_pair(state), state.best
    if fixed := [each for name, each in state.model.decisions.items() if name not in pair]:
        values = ", ".join(
            f"{each.label}: {state.wording.amount(best.decisions[each.name], each.unit)}" for each in fixed
        )
        with st.container(key="resting"):
            st.caption(plain(f"{values}, as in the best plan."))


TRIED = f"{ASKED}plan_"


def set_tried(state: PageState, point: Mapping[str, float]) -> None:
    forget_tried(state)
    plan = nearest_plan(state.model, state.best, point)
    state.view |= {TRIED + name: exact(x) for name, x in plan.items()}


def forget_tried(state: PageState) -> None:
    state.view = {name: text for name, text in state.view.items() if not name.startswith(TRIED)}


def _attempt(state: PageState) -> Attempt | None:
    """Raises `InputError` for a plan that is not allowed."""
    model = state.model
    texts = {name: state.view[TRIED + name] for name in model.decisions if TRIED + name in state.view}
    if not texts:
        return None
    plan = {name: read_value(model.decisions[name], text) for name, text in texts.items()}
    return attempted(state.scenario, state.best, plan)


def tried_marks(state: PageState) -> Marks:
    try:
        found = _attempt(state)
    except InputError:
        return {}
    return {"Tried": [found.result]} if found else {}


def show_tried(state: PageState) -> None:
    try:
        found = _attempt(state)
    except InputError as error:
        words = f"That plan cannot be tried. {state.model.in_words(str(error))}"
    else:
        if found is None:
            return
        words = _in_words(state, found)
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center", key="tried"):
        st.markdown(plain(words))
        st.button("Clear", on_click=forget_tried, args=(state,), type="tertiary", key=state.key("forget"))


def _in_words(state: PageState, found: Attempt) -> str:
    wording, result = state.wording, found.result
    plan = " and ".join(
        f"{each.label.lower()} {wording.amount(result.decisions[name], each.unit)}"
        for name, each in state.model.decisions.items()
        if TRIED + name in state.view
    )
    gap = wording.amount(found.shortfall, PROFIT.unit)
    verdict = f"{gap} short of the best" if found.shortfall else "as much as the best"
    if state.scenario.holds:
        verdict += " with these decisions free"
    return f"Tried: {plan}. That makes {wording.earning(result.profit)}, {verdict}."
