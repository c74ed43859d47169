"""The profit surface with its controls, wherever a page shows one."""

import streamlit as st

from models.analysis.surfaces import axis_choices, surface_around
from models.figures.surfaces import Marks, surface_figure

from .bench import Bench
from .charts import chart
from .text import plain
from .widgets import choose


def show(bench: Bench, *, plans: Marks | None = None, flat: bool = False, height: int = 400) -> None:
    """`plans` are evaluated plans to mark beside the best one, by label. With `flat`, it opens as contours."""
    model, best, wording = bench.model, bench.best, bench.wording
    pairs = {",".join(pair): pair for pair in axis_choices(model)}
    labels = {key: " and ".join(model.decisions[name].label for name in pair) for key, pair in pairs.items()}
    chosen = next(iter(pairs))
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        views, first = {"3d": "3-D", "map": "Contours"}, "map" if flat else "3d"
        view = choose(
            bench, "surface", "View", views, default=first, buttons=True, label_visibility="collapsed"
        )
        if len(pairs) > 1:
            chosen = choose(bench, "axes", "Decisions to show", labels, label_visibility="collapsed")
        else:
            ranges = {"peak": "Near the best plan", "all": "Every allowed plan"}
            choose(bench, "frame", "Plans to show", ranges, label_visibility="collapsed")
    marked = [plan.decisions for group in (plans or {}).values() for plan in group]
    surface = surface_around(
        model, best, pairs[chosen], include=marked, whole_range=bench.view.get("frame") == "all"
    )
    figure = surface_figure(model, surface, wording, flat=view == "map", plans=plans)
    description = f"Profit over {labels[chosen].lower()}, with the best plan marked"
    chart(figure, key=bench.key("surface"), description=description, height=height)
    if fixed := [each for name, each in model.decisions.items() if name not in pairs[chosen]]:
        values = ", ".join(
            f"{each.label}: {wording.amount(best.decisions[each.name], each.unit)}" for each in fixed
        )
        st.caption(plain(f"{values}, as in the best plan."))
