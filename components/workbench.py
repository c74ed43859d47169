"""A model's page: its answer, its inputs and its tabs, for any model."""

from collections.abc import Callable
from html import escape

import streamlit as st

from models import InputError, Model

from . import answer, challenge, inputs
from .bench import Bench, bench_of
from .classroom import alone, projector
from .live.page import go_live
from .scenarios.saving import save_control
from .tabs import explore, learn, what_if, why
from .text import plain, show_error
from .turns import turn, turn_in_a_crowd
from .widgets import bound, view_option

TABS: dict[str, tuple[str, Callable[[Bench], None]]] = {
    "explore": ("Explore", explore.show),
    "what_if": ("What if", what_if.show),
    "why": ("Why", why.show),
    "learn": ("Learn", learn.show),
}
# The view options that put a page with no answer on it in place of the model's.
_IN_ITS_PLACE = {"room": projector.show, "challenge": challenge.show, "game": alone.show}


def workbench(model: Model) -> None:
    bench = bench_of(model)
    bench.read_address()
    _follow_renamed_views(bench.view)
    for option, page in _IN_ITS_PLACE.items():
        if bench.view.get(option, "0") != "0":
            page(bench)
            return
    with turn_in_a_crowd(), st.container(key="workbench"):
        with st.container(key="answer"):
            _heading(bench)
            error = _answer(bench)
        with turn():
            with st.container(key="inputs"):
                inputs.show(bench, error)
            bench.write_address()
            with st.container(key="tabs"):
                _tabs(bench, error)


def _follow_renamed_views(view: dict[str, str]) -> None:
    """Links of release 1.1 name views that are now parts of the four tabs."""
    tab, matters = view.get("tab"), view.pop("matters", "tornado")
    guide = view.get("learn") == "guide" and view.pop("learn")
    if tab == "what_matters":
        view.update(tab="explore", sensitivity=matters if matters in ("table", "pair") else "tornado")
    elif tab == "sheets":
        view.update(tab="what_if", question="sheets")
    elif tab == "breakdown" or (tab == "learn" and guide):
        view.update(tab="why")


def _heading(bench: Bench) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="heading"):
        st.title(plain(bench.model.title), anchor=False, width="content")
        st.caption(plain(bench.model.presentation.guide.usual_name or bench.model.presentation.question))
        with st.container(width="content"):
            save_control(bench)
        # On a phone the example's chooser is out of sight, beneath the sliders.
        names = (
            f"<bdi>{escape(bench.scenario.name)}</bdi> · {escape(bench.model.presentation.guide.usual_name)}"
        )
        st.html(f'<p class="product-name">{names.removesuffix(" · ")}</p>')
    if bench.problems:
        problems = " ".join(bench.model.in_words(problem) for problem in bench.problems[:5])
        st.warning(plain(f"Part of this link was left out, and the rest was used. {problems}"))


def _answer(bench: Bench) -> InputError | None:
    try:
        answer.show(bench)
    except InputError as error:
        # The error takes the sentence's place, so that a drag towards inputs with a plan is answered there.
        with st.container(key="sentence"):
            show_error(error, bench.model)
        go_live(bench, {})
        return error
    finally:
        if bench.scenario.held:
            st.button("Let the held decisions go", on_click=lambda: bench.update(held={}), type="tertiary")
    return None


def _tabs(bench: Bench, error: InputError | None) -> None:
    labels = {name: label for name, (label, _) in TABS.items()}
    names = {label: name for name, label in labels.items()}
    opened = view_option(bench, "tab", labels)
    binding = bound(bench.key("tab"), labels[opened], lambda label: bench.view.update(tab=names[label]))
    with st.tabs(list(names), **binding)[list(labels).index(opened)]:
        try:
            TABS[opened][1](bench)
        except InputError as failure:
            if error and str(failure) == str(error):
                st.caption(
                    "This view returns when the inputs have a plan. The message above says what to change."
                )
            else:
                show_error(failure, bench.model)
