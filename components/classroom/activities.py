"""The game, the challenge and the vote on the projector. Nothing of the answer is drawn before the reveal."""

import time
from collections.abc import Mapping, Sequence
from functools import partial
from html import escape

import streamlit as st

from models import InputError
from models.classroom.debrief import (
    Debrief,
    debrief,
    finding_of,
    last_round_words,
    move_words,
    outcome_words,
    scoreboard,
    tally,
    worked_step,
)
from models.classroom.figures import (
    for_the_back_row,
    revealed_figure,
    shown_decisions,
    tries_figure,
    votes_figure,
)
from models.classroom.game import game_of
from models.classroom.store import Activity, Room
from models.classroom.task import facts_of, task_of
from models.classroom.teacher import Teacher
from models.figures.pictures import picture_figure

from ..page_state import PageState
from ..runtime.binding import bound
from ..widgets.charts import chart
from ..widgets.text import plain, show_error, show_sentence
from .common import chosen_product, command, show_facts, show_rounds

_RISING = "room-rising"
_RISES = (0.02, 0.25, 0.5, 0.75)
_SECONDS_A_RISE = 0.35


def show(state: PageState, teacher: Teacher, room: Room, activity: Activity) -> None:
    {"game": _game, "challenge": _challenge, "vote": _vote}[activity.kind](state, teacher, room, activity)


def carry_on() -> None:
    """Call last. While a surface is rising, it runs the page again for the next height."""
    if rises := st.session_state.get(_RISING):
        st.session_state[_RISING] = rises[1:]
        time.sleep(_SECONDS_A_RISE)
        st.rerun()


def _answered(room: Room, activity: Activity, did: str) -> None:
    st.html(
        f'<p class="room-answered" role="status">{len(activity.answered)} of {len(room.names)} have {did}</p>'
    )


def _game(state: PageState, teacher: Teacher, room: Room, activity: Activity) -> None:
    task, game = activity.task, game_of(activity.task)
    if activity.revealed:
        st.title(plain(f"Skill and luck: {task.scenario.name}"), anchor=False)
        if found := debrief(activity):
            _debrief(state, room, found)
        else:
            st.markdown("No round was played.")
        return
    st.title(plain(f"Round {activity.round}: {task.scenario.name}"), anchor=False)
    show_facts(game.facts.main)
    _answered(room, activity, f"{'ordered' if game.orders else 'chosen'} in round {activity.round}")
    # Far apart, since a game that is finished by a slip cannot go on.
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        draw = partial(teacher.draw, activity.id, activity.round)
        command("Draw the demand", draw, key="room-draw", type="primary")
        command("Finish the game", partial(teacher.reveal, activity.id), key="room-finish")
    if activity.chances:
        last, *earlier = game.draw_words(activity.chances)[::-1]
        st.html(f'<p class="room-answered">Demand in round {activity.round - 1} was {escape(last)}</p>')
        before = earlier and f"Demand before that, latest first: {', '.join(earlier[:20])}."
        lines = (line for line in (last_round_words(activity), before) if line)
        for line in lines:
            st.html(f'<p class="room-line">{escape(line)}</p>')


def _debrief(state: PageState, room: Room, found: Debrief) -> None:
    task = found.game.task
    show_sentence(found.pull_words())
    left, right = st.columns([6, 5])
    with left:
        show_rounds(found, "The class's mean", projected=True)
    with right.container(gap="xsmall"):
        names = _names(state, room)
        rows = [
            {
                "Name": names[each.student] + " ↝" * each.chased,
                "Rounds": str(each.rounds),
                "Expected": f"{task.profit_words(each.expected)} (#{each.skill_rank})",
                "Actual": f"{task.profit_words(each.actual)} (#{each.actual_rank})",
            }
            for each in found.standings
        ]
        _table(rows, "Profit a round: expected is skill, and actual adds luck")
    chasing = found.chasing_words()
    st.markdown(plain(found.best_words() + (f" ↝ {chasing}" if chasing else "")))


def _names(state: PageState, room: Room) -> Mapping[int, str]:
    binding = bound("room-names", "unnamed" in state.view, lambda hide: _hide_names(state, hide))
    st.toggle("Hide the names", **binding)
    return dict.fromkeys(room.names, "•••") if "unnamed" in state.view else room.names


def _hide_names(state: PageState, hide: bool) -> None:
    state.view.pop("unnamed", None)
    state.view.update({"unnamed": "1"} if hide else {})


def _table(rows: Sequence[Mapping[str, str]], caption: str) -> None:
    """As one piece of HTML, since Streamlit's table of 300 rows is slow to draw every second."""

    def cell(label: str, text: str) -> str:
        return (
            f'<td class="room-name"><bdi>{escape(text)}</bdi></td>'
            if label == "Name"
            else f"<td>{escape(text)}</td>"
        )

    head = "".join(f"<th>{escape(label)}</th>" for label in rows[0])
    body = "".join(f"<tr>{''.join(cell(*each) for each in row.items())}</tr>" for row in rows)
    table = f"<table><caption>{escape(caption)}</caption><tr>{head}</tr>{body}</table>"
    st.html(f'<div class="room-table" tabindex="0">{table}</div>')


def _challenge(state: PageState, teacher: Teacher, room: Room, activity: Activity) -> None:
    task = activity.task
    tries = [{**entry.answer, "profit": entry.figures["expected"]} for entry in activity.entries]
    st.title(
        plain(f"{'The' if activity.revealed else 'Find the'} best plan: {task.scenario.name}"), anchor=False
    )
    with st.container():
        if activity.revealed:
            show_sentence(task.model.sentence(task.best, task.wording))
            st.markdown(plain(f"{task.plan_words(task.best_plan)}."))
        else:
            show_facts(facts_of(task).main)
    left, right = st.columns([2, 1])
    with left.container(gap="xsmall"):
        if activity.revealed:
            drawn = revealed_figure(task, tries, risen=next(iter(st.session_state.get(_RISING, ())), 1))
            chart(
                drawn,
                key="room-surface",
                description="Profit, with the room's tries on it",
                height=450,
                about=[task.scenario],
            )
            if len(shown_decisions(task)) < len(task.choices):
                st.caption("The surface has the other decisions at their best, so a try may lie below it.")
        else:
            drawn = for_the_back_row(tries_figure(task, tries))
            chart(drawn, key="room-tries", description="The room's tries", height=400, about=[task.scenario])
    with right.container(gap="xsmall"):
        if not activity.revealed:
            _answered(room, activity, "tried")
            command("Reveal the best plan", partial(_raise_surface, teacher, activity), type="primary")
        names = _names(state, room)
        rows = [
            {
                "#": str(rank),
                "Name": names[best.student],
                "Points": f"{best.figures['points']:g}",
                "Tries": str(count),
            }
            for rank, best, count in scoreboard(activity)
        ]
        if rows:
            _table(rows, "A plan that is a fifth off scores about 50")


def _raise_surface(teacher: Teacher, activity: Activity) -> None:
    teacher.reveal(activity.id)
    st.session_state[_RISING] = _RISES


def _vote(state: PageState, teacher: Teacher, room: Room, activity: Activity) -> None:
    model, wording = activity.task.model, activity.task.wording
    about = [activity.task.scenario]
    finding, picture = worked_step(model, activity.step)
    st.title(plain(finding.question), anchor=False)
    words = outcome_words if activity.revealed else move_words
    st.caption(plain(f"{model.examples[0].name}. {model.examples[0].story}"))
    show_sentence(words(model, finding, wording))
    left, right = st.columns(2)
    with left:
        bars = votes_figure(tally(activity), finding.direction() if activity.revealed else None)
        chart(bars, key="room-votes", description=f"Votes on: {finding.question}", height=340, about=about)
    with right.container(gap="xsmall"):
        if activity.revealed:
            drawn = for_the_back_row(picture_figure(picture, wording))
            chart(drawn, key="room-step", description=picture.title, height=340, about=about)
        else:
            _answered(room, activity, "voted")
            command("Move the model", partial(teacher.reveal, activity.id), type="primary")
    if activity.revealed:
        st.html(f'<p class="room-line">{escape(finding.why)}</p>')


def show_next(state: PageState, teacher: Teacher, last: Activity | None) -> None:
    model = state.model
    try:
        task = task_of(state.scenario)
    except InputError as error:
        show_error(error, model)
        return
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom", key="starting"):
        if model.random.profit:
            product = task_of(chosen_product(state))
            command("Start the game", partial(teacher.start_game, product), key="room-game")
        command("Start the challenge", partial(teacher.start_challenge, task), key="room-challenge")
        if steps := len(model.presentation.lesson):
            step = teacher.next_step(model)
            label = f"Vote on question {step + 1} of {steps}"
            onward = last and last.kind == "vote" and step
            start = partial(teacher.start_vote, task, step)
            command(label, start, key="room-vote", type="primary" if onward else "secondary")


def show_earlier(teacher: Teacher, room: Room) -> None:
    """The latest first."""
    on_show = room.activity and room.activity.id
    if earlier := [each for each in reversed(room.can_show) if each.id != on_show]:
        # A new key shuts the list once one is chosen.
        with st.popover("Show an earlier activity", type="tertiary", key=f"room-earlier-{on_show}"):
            for each in earlier:
                again = partial(teacher.show_again, each.id)
                command(plain(_title(each)), again, key=f"room-again-{each.id}", type="tertiary")


def _title(activity: Activity) -> str:
    about = finding_of(activity).question if activity.kind == "vote" else activity.task.scenario.name
    kind = activity.kind.capitalize() if activity.revealed else f"Go on with the cancelled {activity.kind}"
    return f"{kind}: {about}"
