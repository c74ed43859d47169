"""What a room holds, as it is read from the store."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from .task import Task, read_task

Kind = Literal["game", "challenge", "vote"]


class Entry(NamedTuple):
    """One order, try or vote. `number` counts a game's rounds or a student's tries, from 1.

    `answer` holds the decisions, or the `vote`. `figures` holds the `expected` profit, and then a try's
    `points`, or once demand is drawn an order's `profit`, `demand`, `sold`, `left` and `missed`.
    """

    student: int
    number: int
    answer: Mapping[str, Any]
    figures: Mapping[str, float]


@dataclass(frozen=True)
class Activity:
    """`chances` has the quantile at which demand fell in each finished round, and `step` a vote's step from 0."""

    id: int
    kind: Kind
    link: str
    step: int = 0
    revealed: bool = False
    chances: tuple[float, ...] = ()
    entries: tuple[Entry, ...] = ()

    @property
    def task(self) -> Task:
        return read_task(self.link)

    @property
    def round(self) -> int:
        """The round that is open."""
        return len(self.chances) + 1

    @property
    def played(self) -> list[Entry]:
        """The orders that have met their demand."""
        return [entry for entry in self.entries if entry.number < self.round]

    @property
    def answered(self) -> set[int]:
        """The students who have answered what is being asked now."""
        return {x.student for x in self.entries if self.kind != "game" or x.number == self.round}


@dataclass(frozen=True)
class Room:
    """`changes` rises with anything that the projector could show. `names` is in order of arrival.

    `activity` is the one of the `activities` that is on show, if any.
    """

    code: str
    changes: int
    names: Mapping[int, str]
    activities: tuple[Activity, ...]
    activity: Activity | None

    @property
    def can_show(self) -> list[Activity]:
        """Those that are over, and the last one if it was cancelled: nothing since has given its answer away."""
        return [x for x in self.activities if x.revealed or x is self.activities[-1]]
