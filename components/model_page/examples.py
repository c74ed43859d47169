"""What a model's page starts from: an example, or recent work that the browser has stored, with Reset and Undo."""

import datetime as dt
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import streamlit as st

from models import Model
from models.product.names import free_name
from models.product.scenario import example_scenario
from models.sharing.links import Link, read_link, write_link

from ..page_state import PageState
from ..runtime.binding import bound
from ..runtime.browser_storage import stored, stored_names
from ..widgets.text import plain

_MOST_PRODUCTS = 5
_MOST_OTHERS = 3  # counted apart, so that playing with examples never pushes a product out
_SECONDS_KEPT = 30 * 24 * 3600


class Recent(NamedTuple):
    """`at` is when it last changed, in seconds since 1970."""

    at: float
    link: dict[str, str]


def remember(state: PageState) -> list[Recent]:
    """Keep the page's scenario if it is the visitor's work. Returns their other work, the latest first."""
    link, now = write_link(Link(state.scenario)), time.time()
    own = _prefix(state.model) + state.work_id if state.is_work else None
    if own is None:
        state.begin_new_work()
    elif (entry := stored(own, lasting=True)).get("link") != link:
        entry.update(at=now, link=link, product=bool(state.scenario.product))
    entries = [stored(name, lasting=True) for name in stored_names(_prefix(state.model)) if name != own]
    room, others = {True: _MOST_PRODUCTS, False: _MOST_OTHERS}, []
    for entry in sorted(filter(_is_sound, entries), key=lambda entry: -entry["at"]):
        is_copy = entry["link"] == link and own
        if is_copy or now - entry["at"] > _SECONDS_KEPT or not room[bool(entry.get("product"))]:
            entry.clear()
        else:
            room[bool(entry.get("product"))] -= 1
            others.append(Recent(entry["at"], entry["link"]))
    return others


def forget(model: Model) -> None:
    for name in stored_names(_prefix(model)):
        stored(name, lasting=True).clear()


def _prefix(model: Model) -> str:
    return f"recent:{model.id}:"


def _is_sound(entry: dict[str, object]) -> bool:
    at, link = entry.get("at"), entry.get("link")
    is_link = isinstance(link, dict) and all(isinstance(text, str) for text in link.values())
    return is_link and isinstance(at, float) and 0 < at < 1e10


def show(state: PageState) -> None:
    model, scenario = state.model, state.scenario
    examples = [example_scenario(model, example) for example in model.examples]
    at = next(
        (at for at, x in enumerate(examples) if (x.name, x.inputs) == (scenario.name, state.baseline)), None
    )
    if scenario.currency != examples[at or 0].currency:  # then the visitor chose it
        examples = [replace(each, currency=scenario.currency) for each in examples]
    options: dict[str, Callable[[], object]] = {
        each.origin: partial(state.start_from, each) for each in examples
    }
    if at is not None and state.shows_example:
        chosen = examples[at].origin
    else:
        # It has a line of its own, so that choosing its example again is a choice.
        chosen = f"{scenario.name}{'' if at is None else ', changed'} "
        options[chosen] = lambda: None
    if others := remember(state):
        for each in others:
            options[free_name(_label(each), options)] = partial(_open, state, each)
        options["Forget this recent work"] = partial(forget, model)

    with st.container(horizontal=True, gap="xsmall"):
        binding = bound(state.key("example"), chosen, lambda label: options.get(label, lambda: None)())
        st.selectbox("Example", list(options), label_visibility="collapsed", **binding)
        st.button("Reset", on_click=state.reset, key=state.key("reset"))
    with st.container(gap=None):
        st.caption(plain(scenario.origin if at is None else model.examples[at].story))
        if state.replaced:
            label = plain(f"Undo: back to “{state.replaced.scenario.name}”")
            st.button(
                label, key=state.key("undo"), on_click=state.undo, type="tertiary", icon=":material/undo:"
            )


def _open(state: PageState, work: Recent) -> None:
    link = read_link(state.model, work.link)
    state.start_from(link.scenario)
    state.problems = link.problems


def _label(work: Recent) -> str:
    local = dt.datetime.fromtimestamp(work.at - 60 * (st.context.timezone_offset or 0), dt.UTC)
    return f"Recent: {work.link.get('_name', '')[:50]}, {local.day} {local:%b %H:%M}"
