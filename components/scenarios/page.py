"""The Scenarios page. Its address keeps the model and the baseline, so that a reload does too."""

from collections.abc import Mapping, Sequence
from functools import partial

import streamlit as st

from models import MODELS, Model
from models.product.comparison import Solved, across_models, side_by_side
from models.product.names import free_name

from ..address import read_query, set_parameter
from ..browser import add_style
from ..navigation import model_page
from ..text import plain
from . import comparing, listing
from .binding import pinned
from .library import Saved, library
from .transfer import export_button, import_box


def scenarios_page() -> None:
    add_style("scenarios")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title("Scenarios", anchor=False, width="content")
        st.caption("They are kept in this browser only. Export them to keep a copy or to pass them on.")
    storage = library().storage
    if not storage.connect():
        st.caption("Opening your scenarios…")
        return
    saved = library().saved()
    left, right = st.columns([1, 3], gap="medium")
    with left.container(gap="xsmall"):
        storage.show_news()
        model = _choose_model(saved) if saved else None
        ticked = listing.show_saved(library().saved(model.id)) if model else []
        listing.show_unreadable(library().unreadable())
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
        comparing.show_downloads(comparison)
    comparing.show(comparison)
    products = {each.scenario.product for each in ticked} - {""}
    elsewhere = [
        x for x in library().saved() if x.scenario.product in products and x.scenario.model != model.id
    ]
    solved = [each.outcome for each in (*in_order, *elsewhere) if isinstance(each.outcome, Solved)]
    for across in across_models(solved):
        comparing.show_across(across)


def _invite() -> None:
    st.header("Nothing is saved here yet", anchor=False)
    st.markdown(
        "On a model's page, press **Save** to keep today's figures. Then change the price or anything else, "
        "and save again. This page sets them side by side, and makes a report to pass on."
    )
    for model in MODELS.values():
        st.page_link(model_page(model.id), label=plain(model.title), icon=":material/arrow_forward:")
