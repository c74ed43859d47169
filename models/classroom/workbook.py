"""Everything that happened in a room, as one workbook."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from ..core.wording import on_screen
from ..data.tables.writing import to_xlsx
from .debrief import GUESSES, debrief, finding_of, scoreboard
from .game import Game
from .store import Activity, Room
from .task import every_fact

Row = dict[str, Any]


def workbook(room: Room) -> bytes:
    """A sheet for each kind of row that there is. `Activity` numbers the games, challenges and votes in order."""
    sheets: dict[str, list[Row]] = {}
    played = (x for x in room.activities if x.entries or x.revealed or x == room.activity)
    for at, activity in enumerate(played, 1):
        rows = {"game": _game, "challenge": _challenge, "vote": _vote}[activity.kind](activity, room.names)
        for sheet, row in (*rows, *_facts(activity)):
            sheets.setdefault(sheet, []).append({"Activity": at, **row})
    facts = {"Facts": sheets.pop("Facts")} if "Facts" in sheets else {}
    students = pd.DataFrame({"Name": list(room.names.values())})
    return to_xlsx(students, {name: pd.DataFrame(rows) for name, rows in (sheets | facts).items()})


def _game(activity: Activity, names: Mapping[int, str]) -> Iterator[tuple[str, Row]]:
    task = activity.task
    for entry in activity.entries:
        row = {
            "Name": names[entry.student],
            "Round": entry.number,
            **task.figures_row(task.choices, entry.answer),
        }
        profits = {"Profit": entry.figures.get("profit"), "Expected profit": entry.figures["expected"]}
        yield "Orders", row | Game.units(entry) | profits
    if not (found := debrief(activity)):
        return
    for at, values in found.choices.items():
        mean, best = (on_screen(task.choices[0], x) for x in (values.mean(), found.best))
        demand = (
            {"Demand": found.demands[at], "Mean demand": found.game.mean_demand} if found.game.orders else {}
        )
        yield "Rounds", {"Round": at, "Answers": len(values), "Class's mean": mean, "Best": best, **demand}
    for each in found.standings:
        chasing = {
            "Moves towards the last demand": each.towards,
            "Out of": each.followed,
            "Chased": _yes(each.chased),
        }
        row = {
            "Name": names[each.student],
            "Rounds": each.rounds,
            "Expected profit a round": each.expected,
            "Place by skill": each.skill_rank,
            "Actual profit a round": each.actual,
            "Place by profit": each.actual_rank,
        }
        yield "Standings", row | (chasing if found.game.orders else {})


def _challenge(activity: Activity, names: Mapping[int, str]) -> Iterator[tuple[str, Row]]:
    task = activity.task
    for entry in activity.entries:
        row = {
            "Name": names[entry.student],
            "Try": entry.number,
            **task.figures_row(task.choices, entry.answer),
        }
        yield "Tries", row | {"Profit": entry.figures["expected"], "Points": entry.figures["points"]}
    for rank, best, tries in scoreboard(activity):
        yield (
            "Scoreboard",
            {"Place": rank, "Name": names[best.student], "Points": best.figures["points"], "Tries": tries},
        )


def _vote(activity: Activity, names: Mapping[int, str]) -> Iterator[tuple[str, Row]]:
    finding = finding_of(activity)
    for entry in activity.entries:
        vote = entry.answer["vote"]
        row = {"Name": names[entry.student], "Question": finding.question, "Vote": GUESSES[vote]}
        yield "Votes", row | {"Right": _yes(vote == finding.direction())}


def _facts(activity: Activity) -> Iterator[tuple[str, Row]]:
    if activity.kind == "vote":
        return
    task = activity.task
    facts = {
        activity.kind.capitalize(): f"{task.model.title}: {task.scenario.name}",
        **{fact.label: fact.value for fact in every_fact(task.scenario).values()},
        "Best plan": task.plan_words(task.best_plan),
        "Best profit": task.profit_words(task.best.profit),
    }
    yield from (("Facts", {"Fact": label, "Value": text}) for label, text in facts.items())


def _yes(fact: bool) -> str:
    return "yes" if fact else "no"
