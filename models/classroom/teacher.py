"""What only a room's teacher may do. Every call shows the room's secret."""

import random
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from ..core.errors import InputError
from ..core.model import Model
from ..product.scenario import example_scenario
from .debrief import worked_step
from .game import MOST_ROUNDS, game_of, game_task
from .store import (
    DAYS_KEPT,
    Database,
    GoneError,
    Kind,
    Room,
    Store,
    hashed,
    note_change,
    read_activities,
    read_showing,
    write_entry,
)
from .task import Task, task_of
from .unseen import unseen

MOST_ROOMS = 100
MOST_ACTIVITIES = 100
CODE_LENGTH = 5
# No vowels, so that a code spells no word and has no letter that looks like a digit.
_CODE_LETTERS = "BCDFGHJKLMNPQRSTVWXZ"


def open_room(store: Store) -> "Teacher":
    """An empty room, which is deleted after `DAYS_KEPT` days."""
    secret = secrets.token_urlsafe(24)
    with store.transaction(write=True, create=True) as database:
        taken = {code for (code,) in database.execute("SELECT code FROM rooms")}
        if len(taken) >= MOST_ROOMS:
            raise InputError(
                f"This server already has {MOST_ROOMS} rooms, which is the most it keeps. End one, or wait "
                f"until one is {DAYS_KEPT} days old."
            )
        while (code := "".join(secrets.choice(_CODE_LETTERS) for _ in range(CODE_LENGTH))) in taken:
            pass
        database.execute(
            "INSERT INTO rooms (code, secret_hash, opened_at) VALUES (?, ?, ?)",
            (code, hashed(secret), store.clock()),
        )
    return Teacher(store, code, secret)


@dataclass(frozen=True)
class Teacher:
    """A command names the activity or round that the teacher saw, so a double click acts once."""

    store: Store
    code: str
    secret: str = field(repr=False)

    @contextmanager
    def _in_room(self, *, write: bool = False) -> Iterator[Database]:
        with self.store.transaction(write=write) as database:
            mine = "SELECT 1 FROM rooms WHERE code = ? AND secret_hash = ?"
            if not database.execute(mine, (self.code, hashed(self.secret))).fetchone():
                raise GoneError("This room has ended, or is not yours.")
            yield database
            if write:
                note_change(database, self.code, for_students=True)

    def changes(self) -> int:
        """The room's `changes`, which is cheap to ask for."""
        with self._in_room() as database:
            return self._changes(database)

    def _changes(self, database: Database) -> int:
        return database.execute("SELECT changes FROM rooms WHERE code = ?", (self.code,)).fetchone()[0]

    def next_step(self, model: Model) -> int:
        """The step of a model's lesson that follows the room's last vote on it, from 0."""
        with self._in_room() as database:
            room = self._room(database, whole=False)
        on_show = room.activity and room.activity.id
        votes = (x for x in reversed(room.activities) if x.kind == "vote" and (x.revealed or x.id == on_show))
        last = next((x.step for x in votes if x.link.startswith(f"{model.id}?")), -1)
        return (last + 1) % len(model.presentation.lesson)

    def room(self, *, whole: bool = True) -> Room:
        """Unless it is `whole`, only the activity on show has its entries."""
        with self._in_room() as database:
            return self._room(database, whole=whole)

    def _room(self, database: Database, *, whole: bool) -> Room:
        names = dict(
            database.execute("SELECT id, name FROM students WHERE room = ? ORDER BY id", (self.code,))
        )
        activities = tuple(read_activities(database, self.code, entries=whole))
        return Room(self.code, self._changes(database), names, activities, read_showing(database, self.code))

    def start_game(self, task: Task) -> None:
        self._start("game", game_task(task))

    def start_challenge(self, task: Task) -> None:
        """If the room has seen the task's answer, it gets a variant with another."""
        room = self.room()
        if not (room.activity and room.activity.kind == "challenge" and not room.activity.revealed):
            self._start("challenge", unseen(task, room))

    def start_vote(self, task: Task, step: int) -> None:
        """A lesson is always about its model's first example."""
        model = task.model
        worked_step(model, step)
        self._start("vote", task_of(example_scenario(model, model.examples[0])), step)

    def _start(self, kind: Kind, task: Task, step: int = 0) -> None:
        if not task.choices:
            raise InputError("Every decision is held, so there is nothing to choose.")
        with self._in_room(write=True) as database:
            room = self._room(database, whole=False)
            if (now := room.activity) and (now.kind, now.link, now.step, now.revealed) == (
                kind,
                task.link,
                step,
                False,
            ):
                return
            if len(room.activities) >= MOST_ACTIVITIES:
                raise InputError(f"A room holds {MOST_ACTIVITIES} games, challenges and votes. Open another.")
            added = database.execute(
                "INSERT INTO activities (room, kind, link, step) VALUES (?, ?, ?, ?)",
                (self.code, kind, task.link, step),
            )
            self._show(database, added.lastrowid)

    def cancel(self, activity: int) -> None:
        """Take an activity off the projector and the phones, without its answer. Its entries are kept."""
        with self._in_room(write=True) as database:
            database.execute(
                "UPDATE rooms SET showing = NULL WHERE code = ? AND showing = ?", (self.code, activity)
            )

    def show_again(self, activity: int) -> None:
        """Go back to one of the activities that the room `can_show`."""
        with self._in_room(write=True) as database:
            if any(each.id == activity for each in self._room(database, whole=False).can_show):
                self._show(database, activity)

    def _show(self, database: Database, activity: int | None) -> None:
        database.execute("UPDATE rooms SET showing = ? WHERE code = ?", (activity, self.code))

    def draw(self, activity: int, number: int, source: random.Random | None = None) -> None:
        """Draw the demand of round `number`, and start the next. Until now that demand did not exist."""
        with self._in_room(write=True) as database:
            if now := read_showing(database, self.code):
                if (now.id, now.kind, now.round, now.revealed) != (activity, "game", number, False):
                    return
                if not (orders := [entry for entry in now.entries if entry.number == number]):
                    raise InputError(f"Nobody has answered in round {number} yet.")
                game = game_of(now.task)
                chance = game.draw(source)
                for entry, figures in zip(orders, game.play([x.answer for x in orders], chance), strict=True):
                    write_entry(database, activity, entry._replace(figures=figures))
                database.execute("INSERT INTO rounds VALUES (?, ?, ?)", (activity, number, chance))
                if number >= MOST_ROUNDS:
                    self._reveal(database, activity)

    def reveal(self, activity: int) -> None:
        """End an activity and show its answer."""
        with self._in_room(write=True) as database:
            self._reveal(database, activity)

    def _reveal(self, database: Database, activity: int) -> None:
        on_show = "SELECT showing FROM rooms WHERE code = ?"
        database.execute(
            f"UPDATE activities SET revealed = 1 WHERE id = ? AND id = ({on_show})", (activity, self.code)
        )

    def remove(self, student: int) -> None:
        """Delete a name, with all of its answers."""
        with self._in_room(write=True) as database:
            database.execute("DELETE FROM students WHERE id = ? AND room = ?", (student, self.code))
        self.store.erase_deleted()

    def end(self) -> None:
        """Delete the room, with all that it holds."""
        with self._in_room(write=True) as database:
            database.execute("DELETE FROM rooms WHERE code = ?", (self.code,))
        self.store.erase_deleted()
