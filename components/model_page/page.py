"""A model's page: its answer, its inputs and its tabs, for any model."""

from collections.abc import Callable
from html import escape

import streamlit as st

from models import InputError, Model

from ..classroom import alone, projector, teach
from ..page_state import PageState, page_state_of
from ..runtime.assets import add_style
from ..runtime.binding import bound
from ..runtime.render_lock import is_crowded, take_render_lock
from ..scenarios.saving import save_control
from ..widgets.controls import choose, view_option
from ..widgets.text import plain, show_error
from . import answer, challenge, inputs, lesson, sensitivity, surface, what_if, why
from .sliders import go_live

# The share of the width that each kind of sensitivity takes. A table or a second surface needs all of it.
_SHARES = {"curves": 0.32, "tornado": 0.55}


def _explore(state: PageState) -> None:
    add_style("explore")
    add_style("tray")
    share = _SHARES.get(view_option(state, "sensitivity", sensitivity.VIEWS))
    # The first column stays when it is empty, so that the list of views keeps the keyboard's focus.
    left, right = st.columns([1 - share, share] if share else [1, 999])
    if share:
        with left.container(gap="xsmall"):
            surface.explore(state)
    with right.container(gap="xsmall"):
        sensitivity.show(state)


_LEARN_VIEWS = {
    "lesson": ("Lesson", lesson.show),
    "challenge": ("Challenge", challenge.show_setup),
    "teach": ("Teach a class", teach.show),
}


def _learn(state: PageState) -> None:
    labels = {
        name: label
        for name, (label, _) in _LEARN_VIEWS.items()
        if name != "lesson" or state.model.presentation.lesson
    }
    _LEARN_VIEWS[choose(state, "learn", "View", labels, buttons=True, label_visibility="collapsed")][1](state)


TABS: dict[str, tuple[str, Callable[[PageState], None]]] = {
    "explore": ("Explore", _explore),
    "what_if": ("What if", what_if.show),
    "why": ("Why", why.show),
    "learn": ("Learn", _learn),
}
# The view options that put a page with no answer on it in place of the model's.
_IN_ITS_PLACE = {"room": projector.show, "challenge": challenge.show, "game": alone.show}


def show_model_page(model: Model) -> None:
    state = page_state_of(model)
    state.read_address()
    _follow_renamed_views(state.view)
    for option, page in _IN_ITS_PLACE.items():
        if state.view.get(option, "0") != "0":
            page(state)
            return
    if is_crowded():  # Then even the page's numbers wait, so that the live ones need not.
        take_render_lock()
    with st.container(key="workbench"):
        with st.container(key="answer"):
            _heading(state)
            error = _answer(state)
        take_render_lock(head_start=True)
        with st.container(key="inputs"):
            inputs.show(state, error)
        state.write_address()
        with st.container(key="tabs"):
            _tabs(state, error)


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


def _heading(state: PageState) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="heading"):
        st.title(plain(state.model.title), anchor=False, width="content")
        st.caption(plain(state.model.presentation.guide.usual_name or state.model.presentation.question))
        with st.container(width="content"):
            save_control(state)
        # On a phone the example's chooser is out of sight, beneath the sliders.
        names = (
            f"<bdi>{escape(state.scenario.name)}</bdi> · {escape(state.model.presentation.guide.usual_name)}"
        )
        st.html(f'<p class="product-name">{names.removesuffix(" · ")}</p>')
    if state.problems:
        problems = " ".join(state.model.in_words(problem) for problem in state.problems[:5])
        st.warning(plain(f"Part of this link was left out, and the rest was used. {problems}"))


def _answer(state: PageState) -> InputError | None:
    try:
        answer.show(state)
    except InputError as error:
        # The error takes the sentence's place, so that a drag towards inputs with a plan is answered there.
        with st.container(key="sentence"):
            show_error(error, state.model)
        go_live(state, {})
        return error
    finally:
        if state.scenario.held:
            st.button("Let the held decisions go", on_click=lambda: state.update(held={}), type="tertiary")
    return None


def _tabs(state: PageState, error: InputError | None) -> None:
    labels = {name: label for name, (label, _) in TABS.items()}
    names = {label: name for name, label in labels.items()}
    opened = view_option(state, "tab", labels)
    binding = bound(state.key("tab"), labels[opened], lambda label: state.view.update(tab=names[label]))
    with st.tabs(list(names), **binding)[list(labels).index(opened)]:
        try:
            TABS[opened][1](state)
        except InputError as failure:
            if error and str(failure) == str(error):
                st.caption(
                    "This view returns when the inputs have a plan. The message above says what to change."
                )
            else:
                show_error(failure, state.model)
