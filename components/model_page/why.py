"""Why the plan is where it is: the worked solution, the breakdown, and the model's assumptions and equations."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from models import analysis
from models.analysis import Alternative
from models.analysis.papers import beside_the_paper
from models.core.declarations import PROFIT
from models.core.wording import MISSING, number, percent
from models.figures.pictures import flows_figure, waterfall_figure
from models.product.presets import preset_of

from ..page_state import PageState
from ..runtime.assets import add_style
from ..runtime.jobs import long_job
from ..widgets.charts import chart, show_picture
from ..widgets.downloads import download_table
from ..widgets.text import plain, static_table
from . import worked_solution


def show(state: PageState) -> None:
    add_style("why")
    add_style("tray")
    worked_solution.show(state)
    with st.container(key="on_release"):
        _printed(state)
        _breakdown(state)
        _guide(state)


_HEIGHT = 330


def _breakdown(state: PageState) -> None:
    st.header("Breakdown" if state.plan is state.advice.best else "Breakdown of your plan", anchor=False)
    preset = preset_of(state.scenario)
    pictures = [
        partial(show_picture, picture=picture, name=f"picture-{at + 1}", height=_HEIGHT)
        for at, picture in enumerate(state.model.presentation.pictures(state.plan))
    ]
    panels: list[Callable[[PageState], None]] = [_waterfall, _flows]
    if not (preset and preset.kind == "textbook"):  # which has every lever off
        panels += [*([_levers] if state.model.mapping.levers else []), *pictures[1:]]
    for at in range(0, len(panels), 2):
        for column, panel in zip(st.columns(2), panels[at : at + 2], strict=False):
            with column.container(gap="xsmall"):
                panel(state)
    _regions(state)


def _waterfall(state: PageState) -> None:
    model, plan, wording = state.model, state.plan, state.wording
    st.markdown("**From revenue to profit**")
    description = "Revenue, each cost, and the profit that is left"
    chart(
        waterfall_figure(model, plan, wording),
        key=state.key("waterfall"),
        description=description,
        height=_HEIGHT,
    )


def _flows(state: PageState) -> None:
    model, plan, wording = state.model, state.plan, state.wording
    flows = [model.outcomes[name] for name in model.presentation.flows if name not in model.idle(plan.inputs)]
    st.markdown("**Where the units go**")
    if len(flows) == 1:
        st.markdown(plain(f"{flows[0].label}: {wording.amount(plan.value(flows[0].name), flows[0].unit)}."))
        return
    description = "Where the units go"
    chart(flows_figure(model, plan, wording), key=state.key("flows"), description=description, height=170)


def _levers(state: PageState) -> None:
    st.markdown("**What each lever is worth in the best plan**")
    levers = analysis.lever_worth(state.model, inputs=state.scenario.given)
    for lever in levers:
        st.markdown(f"**{plain(lever.label.capitalize())}:** {_worth(state, lever)}")
    download_table(levers.to_frame, name=state.key("levers"))


def _worth(state: PageState, lever: Alternative) -> str:
    model, wording = state.model, state.wording
    if lever.result is None:
        return plain(f"there is no plan without it. {model.in_words(lever.error)}")
    if not lever.gain:
        return "adds nothing with these inputs."
    size = wording.amount(abs(lever.gain), PROFIT.unit)
    if lever.result.profit > 0:
        size += f" ({percent(lever.gain / lever.result.profit, signed=True)})"
    effect = f"{'adds' if lever.gain > 0 else 'costs you'} {size}."
    return f"{plain(effect)}  \n:gray[{plain('Without it: ' + model.sentence(lever.result, wording))}]"


def _regions(state: PageState) -> None:
    model, wording = state.model, state.wording
    if model.regions is None:
        return
    kind = model.outcomes[model.regions.outcome]
    title = f"The best plan within each {kind.label.lower()}"
    with (fold := st.expander(title, key=state.key("regions"), on_change="rerun")):
        work = partial(analysis.best_by_region, model, inputs=state.scenario.given)
        regions = long_job("Solving each", work, key=state.key("regions")) if fold.open else None
        if regions is None:
            return
        winner, rows = state.best.outcomes[kind.name], []
        for code, region in regions.items():
            cells = {kind.label: f"{code}: {region.label}"}
            for each in (*model.decisions.values(), PROFIT):
                value = wording.bare(region.result.value(each.name), each.unit) if region.result else MISSING
                cells[wording.titled(each)] = value
            behind = f"{wording.money(region.gain)} behind" if region.gain else "Level with the winner"
            cells["Result"] = "★ Winner" if code == winner else region.error or behind
            style = "**{}**" if code == winner else "{}"
            rows.append({heading: style.format(plain(text)) for heading, text in cells.items()})
        static_table(rows, description=title)
        download_table(regions.to_frame, name=state.key("regions"))


def _guide(state: PageState) -> None:
    model, guide = state.model, state.model.presentation.guide
    st.header("The model", anchor=False)
    st.markdown(f"**{plain(model.presentation.question)}** {plain(guide.summary)}")
    lists = {"It assumes": guide.assumptions, "Do not use it for": guide.not_for}
    for column, (title, points) in zip(st.columns(2), lists.items(), strict=True):
        column.markdown(f"**{title}**\n\n" + "\n".join(f"- {plain(point)}" for point in points))
    st.header("Equations", anchor=False)
    with st.container(gap="xsmall", key="equations"):
        for caption, equation in guide.equations:
            words, maths = st.columns([1, 3], gap="xxsmall", vertical_alignment="center")
            words.markdown(plain(caption))
            maths.latex(equation)
    st.caption(plain(model.presentation.credit))
    st.header("Symbols", anchor=False)
    _symbols(state)


def _symbols(state: PageState) -> None:
    model, wording, plan = state.model, state.wording, state.plan
    roles = {"You set it": model.inputs, "The plan sets it": model.decisions, "It follows": model.outcomes}
    listed = [(each, role) for role, group in roles.items() for each in group.values() if each.symbol]
    if not listed:
        return
    values = [plan.value(each.name) for each, _ in listed]
    rows = [
        {
            "Symbol": _typeset(each.symbol),
            "Meaning": plain(each.label),
            "Now": "not set" if value is None else plain(wording.amount(value, each.unit, 4)),
            "Role": role,
        }
        for (each, role), value in zip(listed, values, strict=True)
    ]
    static_table(rows, description="The symbols, with their current values")


def _typeset(symbol: str) -> str:
    """In the type of the equations. A subscript that Unicode lacks is declared after an underscore."""
    letter, _, subscript = symbol.partition("_")
    return f"${letter}_{{{subscript}}}$" if subscript else f"${symbol}$"


def _printed(state: PageState) -> None:
    preset = preset_of(state.scenario)
    if not preset or preset.kind != "paper":
        return
    st.header("Beside the paper", anchor=False)
    model, columns = state.model, beside_the_paper(state.model, state.scenario.given)
    rows = [
        {"Figure": plain(model.quantities[name].label)}
        | {heading: plain(number(x[name], 6)) if name in x else MISSING for heading, x in columns.items()}
        for name in next(iter(columns.values()))
    ]
    static_table(rows, description="Shelflab's results beside the printed ones")
    label = "See every printed result"
    st.page_link(
        "pages/papers.py", label=label, icon=":material/arrow_forward:", query_params={"_paper": model.id}
    )
