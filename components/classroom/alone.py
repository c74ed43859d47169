"""The ordering game for one person, against the best order. The browser keeps the rounds."""

from functools import partial
from typing import Any

import streamlit as st

from models import InputError
from models.classroom.debrief import debrief
from models.classroom.game import MOST_ROUNDS, Game, game_of, game_task
from models.classroom.store import Activity
from models.classroom.task import task_of

from ..page_state import PageState
from ..runtime.assets import add_style
from ..runtime.browser_storage import stored
from ..widgets.controls import plan_form
from ..widgets.text import plain, show_error, show_sentence, static_table
from .common import chosen_product, leave, show_facts, show_rounds

Saved = dict[str, Any]


def show(state: PageState) -> None:
    add_style("room")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.title("Play against chance", anchor=False)
        product = chosen_product(state)
        st.button("Leave the game", on_click=leave, args=(state, "game"))
    try:
        game = game_of(game_task(task_of(product)))
        if game.task.choices:
            _play(state, game, stored(state.key("game", state.view.get("stock", "0")[:2])))
        else:
            st.info("Every decision is held, so there is nothing to choose.")
    except InputError as error:
        show_error(error, state.model)
    state.write_address()


def _rounds(game: Game, saved: Saved) -> Activity:
    """Rounds that were kept for other inputs, or cannot be read, count as none."""
    try:
        if saved.get("link") == game.task.link:
            return game.alone(saved["plans"], saved["chances"])
    except (KeyError, TypeError, ValueError):
        pass
    return game.alone([], [])


def _play(state: PageState, game: Game, saved: Saved) -> None:
    activity = _rounds(game, saved)
    found = debrief(activity)
    left, right = st.columns(2, gap="large")
    with left.container(gap="xsmall"):
        if found and (saved.get("finished") or activity.round > MOST_ROUNDS):
            mine, task = found.standings[0], game.task
            show_sentence(found.pull_words("You"))
            expected, actual = map(task.profit_words, (mine.expected, mine.actual))
            st.markdown(
                plain(
                    f"Your choices could expect {expected} a round, and made {actual}. {found.best_words()}"
                )
            )
            if mine.chased:
                st.markdown(
                    "You chased demand: you mostly moved towards the last one, which says nothing about the next."
                )
            show_rounds(found, "You")
            st.button("Play again", on_click=saved.clear)
        else:
            _round(state, game, saved, activity)
    with right.container(gap="xsmall"):
        if rows := game.history(activity.entries):
            static_table(
                [{x: plain(text) for x, text in row.items()} for row in rows], description="Your rounds"
            )


def _round(state: PageState, game: Game, saved: Saved, activity: Activity) -> None:
    st.header(plain(f"Round {activity.round}: {game.task.scenario.name}"), anchor=False)
    show_facts(game.facts.main)
    with st.expander("The other facts"):
        show_facts(game.facts.rest)
    send = f"Send the {game.noun}"
    plan_form(game.task, state.key("round"), send, partial(_order, game, saved, activity))
    if found := debrief(activity):
        st.info(plain(game.outcome_words(activity.entries[-1])))
        st.button(
            f"Finish, and compare with the best {game.noun}", on_click=saved.update, kwargs={"finished": True}
        )
        st.caption(
            plain(f"So far you have made {game.task.profit_words(found.standings[0].actual)} a round.")
        )


def _order(game: Game, saved: Saved, seen: Activity, plan: dict[str, Any]) -> None:
    game.allow(plan)
    plans, chances = [*(entry.answer for entry in seen.entries), plan], [*seen.chances, game.draw()]
    saved.update(link=game.task.link, plans=plans, chances=chances, finished=False)
