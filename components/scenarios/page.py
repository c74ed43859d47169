"""The Scenarios page. Its address keeps the model and the baseline, so that a reload does too."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

from models import MODELS, InputError, Model
from models.figures.comparison import comparison_panels
from models.product.comparison import Comparison, Solved, across_models, side_by_side
from models.product.names import free_name
from models.sharing import Scenario, read_scenarios, write_scenarios
from models.sharing.files import MOST_BYTES
from models.sharing.report import findings, report_of
from models.sharing.tables import ACROSS, across_rows, comparison_columns, comparison_rows, table_html

from ..navigation import model_page
from ..page_state import open_scenario, page_state_of
from ..runtime.address import read_query, set_parameter, write_query
from ..runtime.assets import add_style
from ..runtime.binding import pinned
from ..runtime.browser_storage import all_arrived, stored
from ..widgets.charts import chart
from ..widgets.controls import Files, upload_box
from ..widgets.downloads import download_button, download_report, download_table
from ..widgets.text import plain, show_sentence
from .library import Entry, Saved, Unreadable, library


def scenarios_page() -> None:
    add_style("scenarios")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title("Scenarios", anchor=False, width="content")
        st.caption("They are kept in this browser only. Export them to keep a copy or to pass them on.")
    if not all_arrived():
        st.caption("Opening your scenarios…")
        return
    saved = library().saved()
    left, right = st.columns([1, 3], gap="medium")
    with left.container(gap="xsmall"):
        library().show_news()
        model = _choose_model(saved) if saved else None
        ticked = show_saved(library().saved(model.id)) if model else []
        show_unreadable(library().unreadable())
        export_button([each.scenario for each in saved], "Export all", width="stretch")
        import_box()
    with right:
        if model is None:
            _invite()
        elif ticked:
            _compare(model, ticked)
        else:
            st.info("Tick the scenarios that you want to compare.")


def _choose_model(saved: Sequence[Saved]) -> Model:
    used = {each.scenario.model for each in saved}
    titles = {name: model.title for name, model in MODELS.items() if name in used}
    return MODELS[_choose("model", "Model", titles, saved[-1].scenario.model)]


def _choose(parameter: str, label: str, options: Mapping[str, str], default: str) -> str:
    chosen = read_query().get(parameter, default)
    chosen = chosen if chosen in options else default
    # A list keeps the label that it showed, so a renamed option needs a new one.
    key = f"scenarios-{parameter}-{hash(tuple(options.items()))}"
    binding = pinned(key, chosen, partial(set_parameter, parameter))
    st.selectbox(label, list(options), format_func=options.__getitem__, **binding)
    return chosen


def _compare(model: Model, ticked: Sequence[Saved]) -> None:
    names: dict[str, str] = {}
    for each in ticked:
        names[each.key] = free_name(each.scenario.name, names.values())
    with st.container(horizontal=True, vertical_alignment="bottom"):
        baseline = _choose("baseline", "Baseline", names, ticked[0].key)
        in_order = sorted(ticked, key=lambda each: each.key != baseline)
        comparison = side_by_side(model, (each.outcome for each in in_order))
        show_downloads(comparison)
    show_comparison(comparison)
    products = {each.scenario.product for each in ticked} - {""}
    elsewhere = [
        x for x in library().saved() if x.scenario.product in products and x.scenario.model != model.id
    ]
    solved = [each.outcome for each in (*in_order, *elsewhere) if isinstance(each.outcome, Solved)]
    for across in across_models(solved):
        show_across(across)


def _invite() -> None:
    st.header("Nothing is saved here yet", anchor=False)
    st.markdown(
        "On a model's page, press **Save** to keep today's figures. Then change the price or anything else, "
        "and save again. This page sets them side by side, and makes a report to pass on."
    )
    for model in MODELS.values():
        st.page_link(model_page(model.id), label=plain(model.title), icon=":material/arrow_forward:")


_TICKED_AT_FIRST = 6
_ON_A_PAGE = 12
_TICKS = "scenario-ticks"


def show_saved(saved: Sequence[Saved]) -> list[Saved]:
    """Draw one model's scenarios, and return those that are ticked for comparing."""
    ticks: dict[str, bool] = stored(_TICKS)
    room = _TICKED_AT_FIRST - sum(ticks.get(each.key, False) for each in saved)
    for at, each in enumerate([each for each in saved if each.key not in ticks]):
        ticks[each.key] = at < room
    pages = math.ceil(len(saved) / _ON_A_PAGE)
    page = st.pagination(pages, key=f"pages-{saved[0].scenario.model}-{pages}") if pages > 1 else 1
    for each in saved[(page - 1) * _ON_A_PAGE : page * _ON_A_PAGE]:
        with st.container(border=True, gap="xxsmall", key=f"saved-{each.key}"):
            tick = pinned(f"tick-{each.key}", ticks[each.key], partial(ticks.__setitem__, each.key))
            st.checkbox(plain(each.scenario.name), wrap=True, **tick)
            _actions(each)
    return [each for each in saved if ticks[each.key]]


def _actions(saved: Saved) -> None:
    def button(label: str) -> bool:
        return st.button(label, key=f"{label}-{saved.key}", type="tertiary")

    with st.container(horizontal=True):
        if button("Open"):
            _open(saved.scenario)
        if button("Rename"):
            _rename(saved)
        if button("Duplicate"):
            library().add(saved.scenario)
            st.rerun()
        if button("Delete"):
            _delete(saved, f"“{saved.scenario.name}”")


def _open(scenario: Scenario) -> None:
    """Where the user last was on that page, so that they can put one question to several scenarios."""
    view = page_state_of(MODELS[scenario.model]).view
    open_scenario(scenario, **{name: view[name] for name in ("tab", "question", "surface") if name in view})


def show_unreadable(entries: Sequence[Unreadable]) -> None:
    if not entries:
        return
    count = "One saved scenario" if len(entries) == 1 else f"{len(entries):,} saved scenarios"
    st.warning(f"{count} cannot be read. Nothing was removed, but an export holds only those that can.")
    for at, entry in enumerate(entries[:_ON_A_PAGE]):
        with st.container(border=True, gap="xxsmall", key=f"unreadable-{at}"):
            st.caption(plain(entry.problem.replace("`", "")))
            with st.container(horizontal=True):
                text = partial(entry.text.encode, errors="backslashreplace")
                name = "shelflab-unreadable.json"
                download_button("Download it as it is", text, name, key=f"rescue-{at}", type="tertiary")
                if st.button("Delete", key=f"discard-{at}", type="tertiary"):
                    _delete(entry, "the scenario that cannot be read")


@st.dialog("Rename")
def _rename(saved: Saved) -> None:
    with st.form(f"rename-form-{saved.key}", border=False):
        name = st.text_input("New name", saved.scenario.name, autocomplete="off")
        if st.form_submit_button("Rename it", type="primary"):
            try:
                library().rename(saved, name)
            except InputError as error:
                st.error(plain(str(error)))
            else:
                st.rerun()


@st.dialog("Delete")
def _delete(entry: Entry, what: str) -> None:
    st.markdown(plain(f"Delete {what} from this browser? This cannot be undone."))
    with st.container(horizontal=True):
        if st.button("Keep it"):
            st.rerun()
        if st.button("Delete it", type="primary"):
            library().delete(entry, what)
            st.rerun()


def show_downloads(comparison: Comparison) -> None:
    download_report(comparison.model.id, lambda: report_of([comparison]))
    if comparison.solved:
        name = f"{comparison.model.id}-comparison"
        download_table(lambda: comparison_columns(comparison), name=name, label="Download as CSV")


def show_comparison(comparison: Comparison) -> None:
    found = findings(comparison)
    show_sentence(found.headline)
    if found.notes:
        st.warning("\n\n".join(plain(note.text) for note in found.notes))
    if not comparison.solved:
        return
    about = [each.scenario for each in comparison.solved]
    with st.grid(2, min_column_width=380):
        for at, (title, figure, height) in enumerate(comparison_panels(comparison)):
            with st.container(gap=None):
                st.markdown(f"**{plain(title)}**")
                chart(figure, key=f"comparison-{at}", description=title, height=height, about=about)
    st.html(table_html([each.name for each in comparison.solved], comparison_rows(comparison), "Comparison"))
    notes = [f"{each.name}: {note.text}" for each in comparison.solved for note in each.notes]
    if notes:
        st.caption("  \n".join(map(plain, notes)))


def show_across(solved: Sequence[Solved]) -> None:
    title = f"“{solved[0].scenario.product}” in each model"
    st.header(plain(title), anchor=False)
    st.html(table_html([each.name for each in solved], across_rows(solved), title))
    st.caption(ACROSS)


_FILE = "shelflab-scenarios.json"


def export_button(scenarios: Sequence[Scenario], label: str, **options: Any) -> None:
    download_button(
        label, lambda: write_scenarios(scenarios).encode(), _FILE, disabled=not scenarios, **options
    )


def import_box() -> None:
    upload_box("Import a scenario file", _import, key="scenario-file", max_upload_size=MOST_BYTES // 10**6)


def _import(files: Files) -> None:
    try:
        scenarios = [each for _, contents in files for each in read_scenarios(contents)]
    except InputError as error:
        library().tell(f"Nothing was imported. {str(error).replace('`', '')}", good=False)
        return
    library().take_in(scenarios)
    if scenarios:
        write_query({"model": scenarios[0].model})
