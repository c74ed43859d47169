"""Every printed result of the models' papers beside the computed one, with a verdict."""

import math
from collections import Counter
from dataclasses import replace
from functools import lru_cache

import streamlit as st

from models import MODELS, Model, analysis
from models.analysis import CheckedRow, CheckedTable
from models.analysis.papers import VERDICTS, Verdict
from models.core.presentation import Column, PrintedFigure
from models.core.wording import MISSING, exact, number
from models.product.scenario import Scenario, example_scenario
from models.sharing.links import address

from .runtime.address import read_query, set_parameter
from .runtime.assets import add_style
from .runtime.binding import bound
from .widgets.downloads import download_table
from .widgets.text import plain, static_table

_COLOURS = dict(zip(VERDICTS, ("green", "violet", "yellow", "red"), strict=True))


def show() -> None:
    add_style("papers")
    st.title("The papers", anchor=False)
    st.markdown(
        "How far can the papers behind these models be trusted? Each printed result is solved again here, "
        "and compared, in the paper's own units. Select a row's name to open it in its model's page."
    )
    models = {name: model for name, model in MODELS.items() if model.presentation.paper}
    chosen = read_query().get("_paper", "")
    chosen = chosen if chosen in models else next(iter(models))
    st.segmented_control(
        "Paper",
        list(models),
        format_func=lambda name: plain(models[name].title),
        required=True,
        label_visibility="collapsed",
        **bound("paper", chosen, lambda name: set_parameter("_paper", name)),
    )
    _paper(models[chosen])


@lru_cache(maxsize=16)
def _checked(model: Model) -> tuple[CheckedTable, ...]:
    return analysis.check_paper(model)


def _paper(model: Model) -> None:
    assert model.presentation.paper
    left, right = st.columns([3, 2], gap="medium")
    left.markdown(
        f"**{plain(str(model.presentation.source))}**\n\n"
        + "\n".join(f"- {plain(x)}" for x in model.presentation.paper.findings)
    )
    tally = Counter(row.verdict for checked in _checked(model) for row in checked.rows)
    with right:
        rows = [
            {"Rows": f"**{tally[verdict]}**", "Verdict": _badge(verdict), "Meaning": plain(meaning)}
            for verdict, meaning in VERDICTS.items()
            if tally[verdict]
        ]
        static_table(rows, description="How many rows have each verdict")
    links = [
        f"[{plain(each.title)}]({_figure_address(model, each)})" for each in model.presentation.paper.figures
    ]
    if model.presentation.paper.policies:
        links.append(f"[Its policies side by side]({address(_example(model), tab='why')})")
    if links:
        st.markdown("**Open in Shelflab:** " + " · ".join(links))
    mixed = 0 < tally["reproduced"] < tally.total()
    hiding = mixed and read_query().get("_hide") == "reproduced"
    if mixed:
        binding = bound(
            "hide-reproduced", hiding, lambda on: set_parameter("_hide", "reproduced" if on else "none")
        )
        st.toggle("Hide the rows that are reproduced", **binding)
    for at, checked in enumerate(_checked(model)):
        _table(model, checked, f"{model.id}-paper-{at + 1}", hiding)


def _table(model: Model, checked: CheckedTable, name: str, hiding: bool) -> None:
    table = checked.table
    st.header(plain(table.title), anchor=False)
    st.caption(plain(f"{table.about} {_tolerances(model, table.columns)}"))
    if shown := [row for row in checked.rows if not (hiding and row.verdict == "reproduced")]:
        rows = [_cells(model, table.columns, row) for row in shown]
        with st.container(key=f"printed-{name}"):
            static_table(rows, description=table.title)
        st.html(_headings_style(f"printed-{name}", list(rows[0])))
    else:
        st.markdown("Every row is reproduced.")
    download_table(checked.to_frame, name=name)


def _headings_style(key: str, headings: list[str]) -> str:
    """Each figure's heading, for a narrow screen. The row's name, verdict, source and reason need none."""
    rules = (
        f'.st-key-{key} td:nth-child({at}) {{ --heading: "{heading}"; }}'
        for at, heading in enumerate(headings[3:-1], start=4)
    )
    return f"<style>{''.join(rules)}</style>"


def _heading(model: Model, column: Column) -> str:
    return model.quantities[column.name].label + (" (% change)" if column.change else "")


def _tolerances(model: Model, columns: tuple[Column, ...]) -> str:
    def allowed(column: Column) -> str:
        if not column.tolerance:
            return "exactly"
        return (
            f"within {number(column.tolerance)} percentage points"
            if column.change
            else f"within {number(100 * column.tolerance)}%"
        )

    groups: dict[str, list[str]] = {}
    for column in columns:
        groups.setdefault(allowed(column), []).append(_heading(model, column).lower())
    commonest = max(groups, key=lambda words: len(groups[words]))
    parts = [f"{', '.join(names)} {words}" for words, names in groups.items() if words != commonest]
    parts.append(f"{'the rest' if parts else 'every figure'} {commonest}")
    return f"Must agree: {'; '.join(parts)}. A figure that does not is in bold."


def _cells(model: Model, columns: tuple[Column, ...], checked: CheckedRow) -> dict[str, str]:
    row = checked.row
    cells = {
        "Row": f"[{plain(row.label)}]({_address(model, checked)})",
        "Verdict": _badge(checked.verdict),
        "From": ":gray[Paper]  \nShelflab",
    }
    for column, printed, computed, agrees in zip(
        columns, row.printed, checked.computed, checked.agrees, strict=True
    ):
        decimals = None if printed is None else len(exact(printed).partition(".")[2])
        above = MISSING if printed is None else _fixed(printed, decimals or 0)
        if column.change:
            decimals = max(decimals or 0, 2)
        below = _fixed(computed, decimals) if decimals and computed else number(computed, 4)
        pair = f":gray[{plain(above)}]", plain(below)
        cells[_heading(model, column)] = "  \n".join(x if agrees else f"**{x}**" for x in pair)
    cells |= {heading: plain(number(x, 4)) for heading, x in checked.workings.items()}
    return cells | {"Reason": plain(checked.reason)}


def _fixed(value: float, decimals: int) -> str:
    return (
        f"{round(value, decimals) + 0.0:,.{decimals}f}".replace("-", "−") if math.isfinite(value) else MISSING
    )


def _badge(verdict: Verdict) -> str:
    return f":{_COLOURS[verdict]}-badge[{verdict}]"


def _example(model: Model) -> Scenario:
    return example_scenario(model, next((x for x in model.examples if x.kind == "paper"), model.examples[0]))


def _address(model: Model, checked: CheckedRow) -> str:
    inputs = {name: checked.inputs[name] for name in model.inputs}
    held = {name: checked.inputs[name] for name in model.decisions if name in checked.inputs}
    return address(replace(_example(model).corrected(inputs), name=checked.row.label, held=held))


def _figure_address(model: Model, figure: PrintedFigure) -> str:
    example = _example(model)
    views = {"surface": {"surface": "3d"}, "picture": {"surface": "picture"}}
    view = views.get(figure.shows, {"sensitivity": "curves", "sweep": figure.shows})
    return address(replace(example, held={**example.held, **figure.held}), tab="explore", **view)
