"""What a student's phone shows, as plain text in JSON. Before the reveal, none of it tells the best plan."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from .debrief import (
    GUESSES,
    MOST_TRIES,
    Debrief,
    Score,
    debrief,
    finding_of,
    move_words,
    outcome_words,
    scoreboard,
)
from .game import game_of
from .store import Activity, Store, read_showing
from .students import Seat, Student
from .task import Facts, Task, facts_of, hint

Screen = dict[str, Any]


def screen(student: Student) -> Screen:
    """A `heading` and `lines`, and perhaps a `form`, a `receipt`, `facts` and `more`, and a `table`."""
    seat, activity = student.look()
    shown: Screen = {"stage": seat.stage, "code": seat.code, "name": seat.name}
    if not activity:
        return shown | {
            "heading": "You are in",
            "lines": ["Keep this page open. It starts when your teacher does."],
        }
    draw = {"game": _game, "challenge": _challenge, "vote": _vote}[activity.kind]
    return shown | draw(student.store, seat, activity)


@lru_cache(maxsize=16)
def _outcome(store: Store, code: str, stage: int, activity: int) -> Debrief | list[Score] | None:
    """The whole class's result, worked out once for all of its phones."""
    with store.transaction() as database:
        whole = read_showing(database, code)
    if not whole or whole.id != activity:
        return None
    return debrief(whole) if whole.kind == "game" else scoreboard(whole)


def _game(store: Store, seat: Seat, activity: Activity) -> Screen:
    task, game, played = activity.task, game_of(activity.task), activity.played
    shown: Screen = {"table": _table(game.history(played))}
    if activity.revealed:
        lines = [f"The best {game.noun} was {_plan_words(task, task.best_plan)}."]
        if isinstance(found := _outcome(store, seat.code, seat.stage, activity.id), Debrief):
            for mine in (each for each in found.standings if each.student == seat.student):
                count = len(found.standings)
                lines += [
                    f"Skill: your choices could expect {task.profit_words(mine.expected)} a round, "
                    f"which is place {mine.skill_rank} of {count}.",
                    f"With luck: you made {task.profit_words(mine.actual)} a round, which is place {mine.actual_rank}.",
                ]
        return shown | {"heading": "The game is over", "lines": lines}
    last = activity.round - 1
    if played and played[-1].number == last:
        line = game.outcome_words(played[-1])
    else:
        line = (
            f"You sat out round {last}." if last else f"{task.scenario.name}. Choose before demand is known."
        )
    for entry in activity.entries[len(played) :]:
        shown["receipt"] = (
            f"Your {game.noun} is in: {_plan_words(task, entry.answer)}. You can change it until demand is drawn."
        )
    form = _form(activity, activity.round, f"Send the {game.noun}")
    return shown | {"heading": f"Round {activity.round}", "lines": [line], "form": form, **_facts(game.facts)}


def _challenge(store: Store, seat: Seat, activity: Activity) -> Screen:
    task, tries = activity.task, activity.entries
    rows: list[Mapping[str, str]] = [
        {
            "Try": str(entry.number),
            **{x.label: task.wording.bare(entry.answer[x.name], x.unit, 4) for x in task.choices},
            "Profit": task.profit_words(entry.figures["expected"]),
            "Points": f"{entry.figures['points']:g}",
        }
        for entry in reversed(tries)
    ]
    shown: Screen = {"table": _table(rows), **_facts(facts_of(task))}
    if activity.revealed:
        lines = [task.model.sentence(task.best, task.wording), f"{task.plan_words(task.best_plan)}."]
        if isinstance(board := _outcome(store, seat.code, seat.stage, activity.id), list):
            lines += [
                f"Your best try has {each.best.figures['points']:g} points, which is place {each.rank} of {len(board)}."
                for each in board
                if each.best.student == seat.student
            ]
        return shown | {"heading": "The best plan", "lines": lines}
    if tries:
        last = tries[-1].figures
        shown["receipt"] = (
            f"Try {len(tries)} of {MOST_TRIES} makes {task.wording.earning(last['expected'])}, "
            f"and scores {last['points']:g} of 100 points."
        )
    if len(tries) < MOST_TRIES:
        shown["form"] = _form(activity, 1, "Try this plan")
    return shown | {
        "heading": "Find the best plan",
        "lines": [f"{task.scenario.name}. {task.model.presentation.question}"],
    }


def _vote(store: Store, seat: Seat, activity: Activity) -> Screen:
    task, finding = activity.task, finding_of(activity)
    mine = activity.entries[0].answer["vote"] if activity.entries else None
    if activity.revealed:
        verdict = "" if mine is None else "Right. " if mine == finding.direction() else "Not so. "
        lines = [verdict + outcome_words(task.model, finding, task.wording), finding.why]
        return {"heading": finding.question, "lines": lines}
    return {
        "heading": finding.question,
        "lines": [move_words(task.model, finding, task.wording)],
        "form": {"activity": activity.id, "number": 1, "votes": GUESSES},
        "receipt": mine and f"Your vote is in: {GUESSES[mine].lower()}.",
    }


def _plan_words(task: Task, plan: Mapping[str, float]) -> str:
    only, *others = task.choices
    return task.plan_words(plan) if others else task.amount(plan[only.name], only)


def _form(activity: Activity, number: int, button: str) -> Screen:
    task = activity.task
    boxes = [
        {"name": x.name, "label": task.wording.titled(x), "hint": hint(task, x), "signed": x.valid.low < 0}
        for x in task.choices
    ]
    return {"activity": activity.id, "number": number, "boxes": boxes, "button": button}


def _facts(facts: Facts) -> Screen:
    """In view is only a meaning's first sentence, since the others are for someone who sets the input."""
    return {
        "facts": [[x.label, x.value, "".join(x.meaning.partition(". ")[:2]).strip()] for x in facts.main],
        "more": [[x.label, x.value, x.meaning] for x in facts.rest],
    }


def _table(rows: list[Mapping[str, str]]) -> list[list[str]]:
    """The headings, then each row."""
    return [list(rows[0]), *(list(row.values()) for row in rows)] if rows else []
