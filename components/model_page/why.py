"""Why the plan is where it is: the worked solution, the breakdown, and the model's assumptions and equations."""

import math
from collections.abc import Callable
from functools import partial

import streamlit as st

from models import analysis
from models.analysis import Alternative
from models.analysis.papers import beside_the_paper
from models.analysis.why import flows, waterfall
from models.core.declarations import PROFIT, Quantity
from models.core.presentation import Table
from models.core.wording import MISSING, number, percent
from models.product.presets import preset_of

from ..page_state import PageState
from ..runtime.assets import add_style
from ..runtime.jobs import long_job
from ..widgets.charts import show_picture
from ..widgets.downloads import download_table
from ..widgets.text import plain, show_table, static_table
from . import worked_solution


def show(state: PageState) -> None:
    add_style("why")
    add_style("tray")
    worked_solution.show(state)
    with st.container(key="on_release"):
        _printed(state)
        _breakdown(state)
        _guide(state)


def _breakdown(state: PageState) -> None:
    model, plan, preset = state.model, state.plan, preset_of(state.scenario)
    st.header("Breakdown" if plan is state.advice.best else "Breakdown of your plan", anchor=False)
    panels: list[Callable[[], None]] = [
        partial(show_picture, state, waterfall(model, plan), "waterfall", height=330)
    ]
    if len((units := flows(model, plan)).bars) > 1:
        panels.append(partial(show_picture, state, units, "flows", height=170))
    if not (preset and preset.kind == "textbook"):  # which has every lever off
        panels += [partial(_levers, state)] * bool(model.mapping.levers)
        for at, picture in enumerate(model.presentation.pictures(plan)[1:], 2):
            panels.append(partial(show_picture, state, picture, f"picture-{at}", height=330))
    for at in range(0, len(panels), 2):
        for column, panel in zip(st.columns(2), panels[at : at + 2], strict=False):
            with column.container(gap="xsmall"):
                panel()
    _regions(state)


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
        winner, figures = state.best.outcomes[kind.name], (*model.decisions.values(), PROFIT)

        def row(code: int, region: Alternative) -> tuple[str, ...]:
            plan, gain = region.result, region.gain
            cells = (wording.bare(plan.value(x.name), x.unit) if plan else MISSING for x in figures)
            behind = region.error or (f"{wording.money(gain)} behind" if gain else "Level with the winner")
            return f"{code}: {region.label}", *cells, "★ Winner" if code == winner else behind

        rows = {code: row(code, region) for code, region in regions.items()}
        headings = (kind.label, *map(wording.titled, figures), "Result")
        show_table(Table(headings, tuple(rows.values()), rows[winner][:1]), title)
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

    def row(each: Quantity, role: str) -> dict[str, str]:
        now = "not set" if (x := plan.value(each.name)) is None else wording.amount(x, each.unit, 4)
        return {
            "Symbol": _typeset(each.symbol),
            "Meaning": plain(each.label),
            "Now": plain(now),
            "Role": role,
        }

    roles = {"You set it": model.inputs, "The plan sets it": model.decisions, "It follows": model.outcomes}
    if rows := [row(each, role) for role, group in roles.items() for each in group.values() if each.symbol]:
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
    rows = tuple(
        (model.quantities[name].label, *(number(x.get(name, math.nan), 6) for x in columns.values()))
        for name in next(iter(columns.values()))
    )
    show_table(Table(("Figure", *columns), rows), "Shelflab's results beside the printed ones")
    label = "See every printed result"
    st.page_link(
        "pages/papers.py", label=label, icon=":material/arrow_forward:", query_params={"_paper": model.id}
    )
