"""What the plan earns: the money, the units, the levers and the other kinds of plan."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from models import analysis
from models.analysis import Alternative
from models.core.declarations import PROFIT, Quantity
from models.core.wording import MISSING, percent
from models.figures.pictures import flows_figure, waterfall_figure
from models.product.presets import preset_of

from ...bench import Bench
from ...charts import chart
from ...downloads import download_table
from ...jobs import long_job
from ...plan_picture import show_picture
from ...static_table import as_columns, static_table
from ...text import plain

_HEIGHT = 330


def show(bench: Bench) -> None:
    st.header("Breakdown" if bench.plan is bench.advice.best else "Breakdown of your plan", anchor=False)
    preset = preset_of(bench.scenario)
    pictures = [
        partial(show_picture, picture=picture, name=f"picture-{at + 1}", height=_HEIGHT)
        for at, picture in enumerate(bench.model.presentation.pictures(bench.plan))
    ]
    panels: list[Callable[[Bench], None]] = [_waterfall, _flows]
    if not (preset and preset.kind == "textbook"):  # which has every lever off
        panels += [*([_levers] if bench.model.mapping.levers else []), *pictures[1:]]
    for at in range(0, len(panels), 2):
        for column, panel in zip(st.columns(2), panels[at : at + 2], strict=False):
            with column.container(gap="xsmall"):
                panel(bench)
    _regions(bench)


def _waterfall(bench: Bench) -> None:
    model, plan, wording = bench.model, bench.plan, bench.wording
    st.markdown("**From revenue to profit**")
    description = "Revenue, each cost, and the profit that is left"
    chart(
        waterfall_figure(model, plan, wording),
        key=bench.key("waterfall"),
        description=description,
        height=_HEIGHT,
    )
    st.caption("Each amount is rounded, so the last digit of their sum can differ from the profit.")


def _flows(bench: Bench) -> None:
    model, plan, wording = bench.model, bench.plan, bench.wording
    flows = [model.outcomes[name] for name in model.presentation.flows if name not in model.idle(plan.inputs)]
    st.markdown("**Where the units go**")
    if len(flows) == 1:
        st.markdown(plain(f"{flows[0].label}: {wording.amount(plan.value(flows[0].name), flows[0].unit)}."))
        return
    description = "Where the units go"
    chart(flows_figure(model, plan, wording), key=bench.key("flows"), description=description, height=170)


def _levers(bench: Bench) -> None:
    st.markdown("**What each lever is worth in the best plan**")
    levers = analysis.lever_worth(bench.model, inputs=bench.scenario.given)
    for lever in levers:
        st.markdown(f"**{plain(lever.label.capitalize())}:** {_worth(bench, lever)}")
    download_table(
        partial(_columns, bench, {"Without": [each.label for each in levers]}, levers),
        name=bench.key("levers"),
    )


def _worth(bench: Bench, lever: Alternative) -> str:
    model, wording = bench.model, bench.wording
    if lever.result is None:
        return plain(f"there is no plan without it. {model.in_words(lever.error)}")
    if not lever.gain:
        return "adds nothing with these inputs."
    size = wording.amount(abs(lever.gain), PROFIT.unit)
    if lever.result.profit > 0:
        size += f" ({percent(lever.gain / lever.result.profit, signed=True)})"
    effect = f"{'adds' if lever.gain > 0 else 'costs you'} {size}."
    return f"{plain(effect)}  \n:gray[{plain('Without it: ' + model.sentence(lever.result, wording))}]"


def _regions(bench: Bench) -> None:
    model, wording = bench.model, bench.wording
    if model.regions is None:
        return
    kind = model.outcomes[model.regions.outcome]
    title = f"The best plan within each {kind.label.lower()}"
    with (fold := st.expander(title, key=bench.key("regions"), on_change="rerun")):
        work = partial(analysis.best_by_region, model, inputs=bench.scenario.given)
        regions = long_job("Solving each", work, key=bench.key("regions")) if fold.open else None
        if regions is None:
            return
        winner, rows = bench.best.outcomes[kind.name], []
        for number, region in regions.items():
            cells = {kind.label: f"{number}: {region.label}"}
            for each in _plan_figures(bench):
                value = wording.bare(region.result.value(each.name), each.unit) if region.result else MISSING
                cells[wording.titled(each)] = value
            behind = f"{wording.money(region.gain)} behind" if region.gain else "Level with the winner"
            cells["Result"] = "★ Winner" if number == winner else region.error or behind
            style = "**{}**" if number == winner else "{}"
            rows.append({heading: style.format(plain(text)) for heading, text in cells.items()})
        static_table(rows, description=title)
        st.caption("A plan on the border between two kinds counts for both, so it can appear twice.")
        names = {kind.label: list(regions), "Meaning": [each.label for each in regions.values()]}
        download_table(partial(_columns, bench, names, tuple(regions.values())), name=bench.key("regions"))


def _plan_figures(bench: Bench) -> list[Quantity]:
    return [*bench.model.decisions.values(), PROFIT]


def _columns(bench: Bench, names: Mapping[str, Any], found: tuple[Alternative, ...]) -> dict[str, Any]:
    figures, wording = _plan_figures(bench), bench.wording
    rows = [
        {
            **{wording.titled(x): each.result.value(x.name) if each.result else None for x in figures},
            f"Gain of the best plan ({wording.unit(PROFIT.unit)})": each.gain,
            "Problem": bench.model.in_words(each.error),
        }
        for each in found
    ]
    return {**names, **as_columns(rows)}
