"""What an activity shows afterwards: a game's debrief, a challenge's scoreboard, and a vote's result."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

import numpy as np

from ..analysis.teaching import Finding, finding_picture, work_out
from ..core.declarations import Array
from ..core.errors import InputError
from ..core.model import Model
from ..core.presentation import Picture
from ..core.wording import Wording, number
from ..supplier_terms.declaration import ORDER
from .game import Game, game_of
from .store import Activity, Entry

# Closer than this share of mean demand, the best order is the centre, and nothing can pull towards it.
_APART = 0.03


@dataclass(frozen=True)
class Standing:
    """One player. Profits are means over the rounds played, so that a late joiner can be ranked.

    Of the `followed` rounds that came straight after another of theirs, they moved the order towards the
    last demand in `towards`.
    """

    student: int
    rounds: int
    expected: float
    actual: float
    skill_rank: int
    actual_rank: int
    towards: int
    followed: int

    @property
    def chased(self) -> bool:
        return self.towards >= max(2, 2 * self.followed / 3)


@dataclass(frozen=True)
class Debrief:
    """`choices` has the values of the first decision in each finished round, and `standings` is by skill."""

    game: Game
    choices: Mapping[int, Array]
    demands: Mapping[int, float]
    standings: Sequence[Standing]
    best_actual: float

    @property
    def best(self) -> float:
        return next(iter(self.game.task.best_plan.values()))

    @property
    def mean(self) -> float:
        return float(np.concatenate(list(self.choices.values())).mean())

    @property
    def pull(self) -> float | None:
        """How far the mean order is from the best towards mean demand: 0 at the best, and 1 at mean demand."""
        if not self.game.orders:
            return None
        gap = self.best - self.game.mean_demand
        return (self.best - self.mean) / gap if abs(gap) > _APART * self.game.mean_demand else None

    def pull_words(self, who: str = "The class") -> str:
        task = self.game.task
        decision = task.choices[0]
        mean, best = (task.wording.amount(x, decision.unit) for x in (self.mean, self.best))
        if not self.game.orders:
            return f"{who} chose {mean} on average for “{decision.label}”. The best plan is {task.plan_words(task.best_plan)}."
        text = f"{who} ordered {mean} on average. The best order is {best}, and mean demand is {number(self.game.mean_demand, 2)}."
        if (pull := self.pull) is None:
            return f"{text} Those two are too close to show a pull to the centre."
        if pull < 0.05:
            return f"{text} There was no pull to the centre."
        if pull > 1:
            return f"{text} That is a pull all the way to the centre, and past it."
        return f"{text} That is a pull to the centre, {pull:.0%} of the way."

    def best_words(self) -> str:
        task = self.game.task
        expected, actual = map(task.profit_words, (task.best.profit, self.best_actual))
        return f"The best {self.game.noun} can expect {expected} a round. On these demands it made {actual}."

    def chasing_words(self) -> str | None:
        if not (self.game.orders and any(each.followed >= 2 for each in self.standings)):
            return None
        return (
            f"{sum(each.chased for each in self.standings)} of {len(self.standings)} chased demand: at least "
            "two times in three they moved towards the last demand, which says nothing about the next."
        )


def debrief(activity: Activity) -> Debrief | None:
    """None until a round has been played."""
    if not (played := activity.played):
        return None
    game = game_of(activity.task)
    first = game.task.choices[0].name
    by_student, by_round = defaultdict(list), defaultdict(list)
    for entry in sorted(played, key=lambda entry: entry.number):
        by_student[entry.student].append(entry)
        by_round[entry.number].append(entry.answer[first])
    expected, actual = (
        {student: fmean(x.figures[name] for x in entries) for student, entries in by_student.items()}
        for name in ("expected", "profit")
    )
    by_skill, by_profit = ranks(expected), ranks(actual)
    standings = [
        Standing(x, len(entries), expected[x], actual[x], by_skill[x], by_profit[x], *_chasing(game, entries))
        for x, entries in by_student.items()
    ]
    best = game.play([game.task.best_plan] * len(activity.chances), activity.chances)
    return Debrief(
        game,
        {at: np.array(values) for at, values in by_round.items()},
        {at + 1: figures["demand"] for at, figures in enumerate(best) if game.orders},
        sorted(standings, key=lambda each: (each.skill_rank, each.student)),
        fmean(figures["profit"] for figures in best),
    )


def last_round_words(activity: Activity) -> str | None:
    """How the class fared in the round just drawn. It names no order, which the others would copy."""
    figures = [entry.figures for entry in activity.entries if entry.number == activity.round - 1]
    if not figures:
        return None
    low, high = (activity.task.profit_words(end(x["profit"] for x in figures)) for end in (min, max))
    profits = f"Profit was {low}." if low == high else f"Profits ran from {low} to {high}."
    if "left" not in figures[0]:
        return profits
    left = sum(x["left"] > 0 for x in figures)
    return f"{len(figures) - left} sold out, and {left} had stock left. {profits}"


def ranks(scores: Mapping[int, float]) -> dict[int, int]:
    """1 for the highest. Equal scores share a rank.

    >>> ranks({7: 3.0, 8: 5.0, 9: 3.0})
    {7: 2, 8: 1, 9: 2}
    """
    ordered = sorted((round(x, 6) for x in scores.values()), reverse=True)
    return {student: ordered.index(round(x, 6)) + 1 for student, x in scores.items()}


def _chasing(game: Game, entries: Sequence[Entry]) -> tuple[int, int]:
    pairs = [(a, b) for a, b in pairwise(entries) if game.orders and b.number == a.number + 1]
    moves = [(b.answer[ORDER] - a.answer[ORDER]) * (a.figures["demand"] - a.answer[ORDER]) for a, b in pairs]
    return sum(move > 0 for move in moves), len(pairs)


MOST_TRIES = 10


class Score(NamedTuple):
    rank: int
    best: Entry
    tries: int


def scoreboard(activity: Activity) -> list[Score]:
    """Each student's best try, by profit. Of equal ranks, whoever needed fewer tries is listed first."""
    best: dict[int, Entry] = {}
    for entry in sorted(activity.entries, key=lambda x: (-x.figures["expected"], x.number)):
        best.setdefault(entry.student, entry)
    places = ranks({student: entry.figures["expected"] for student, entry in best.items()})
    tries = Counter(entry.student for entry in activity.entries)
    return [Score(places[student], entry, tries[student]) for student, entry in best.items()]


GUESSES = {"down": "It falls", "same": "It stays the same", "up": "It rises"}


@lru_cache(maxsize=64)
def worked_step(model: Model, at: int) -> tuple[Finding, Picture]:
    if not 0 <= at < len(model.presentation.lesson):
        raise InputError(f"The lesson of “{model.title}” has no step {at + 1}.")
    finding = work_out(model, model.presentation.lesson[at])
    return finding, finding_picture(model, finding)


def move_words(model: Model, finding: Finding, wording: Wording) -> str:
    """What changes, and what is to be predicted."""
    moved, watched = model.inputs[finding.step.moves], model.quantities[finding.step.watched]
    old, new = (result.value(moved.name) for result in (finding.before, finding.after))
    move = f"“{moved.label}” goes from {wording.bare(old, moved.unit)} to {wording.amount(new, moved.unit)}."
    now = wording.amount(finding.before.value(watched.name), watched.unit)
    return f"{move} Predict “{watched.label}”, which starts at {now}:"


def outcome_words(model: Model, finding: Finding, wording: Wording) -> str:
    watched = model.quantities[finding.step.watched]
    old = wording.bare(finding.before.value(watched.name), watched.unit)
    new = wording.amount(finding.after.value(watched.name), watched.unit)
    went = {"down": f"falls from {old} to", "same": "stays at", "up": f"rises from {old} to"}
    surprise = " This one goes against intuition." if finding.step.surprising else ""
    return f"“{watched.label}” {went[finding.direction()]} {new}.{surprise}"


def finding_of(vote: Activity) -> Finding:
    return worked_step(vote.task.model, vote.step)[0]


def tally(vote: Activity) -> dict[str, int]:
    return {guess: sum(entry.answer["vote"] == guess for entry in vote.entries) for guess in GUESSES}
