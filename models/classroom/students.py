"""What a student may do: join a room under a name, and answer. A phone makes its own key."""

import re
import threading
import unicodedata
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from ..core.declarations import Decision, Inputs
from ..core.errors import InputError, quoted
from .debrief import GUESSES, MOST_TRIES
from .game import game_of
from .store import Activity, Database, Entry, GoneError, Store, hashed, note_change, read_showing, write_entry

LONGEST_NAME = 40
# Some scripts and emoji need these two. Other unseen signs could hide a name or turn a line around.
_JOINERS = "\u200c\u200d"


def clean_name(text: str) -> str:
    """One line, without signs that cannot be seen. Anything else is kept as typed.

    >>> clean_name("  Team\\t<b>2</b> ")
    'Team <b>2</b>'
    """
    seen = (
        x for x in text if x.isspace() or x in _JOINERS or unicodedata.category(x) not in ("Cc", "Cf", "Cs")
    )
    name = unicodedata.normalize("NFC", " ".join("".join(seen).split()))
    if not name.strip(_JOINERS + " "):
        raise InputError("Give a name.")
    if len(name) > LONGEST_NAME:
        raise InputError(f"The name {quoted(name)} is too long. Keep it to {LONGEST_NAME} characters.")
    return name


def distinct_name(name: str, taken: Iterable[str]) -> str:
    """A second of the same name gets a number.

    >>> distinct_name("red", ["Red", "Red (2)"])
    'red (3)'
    """
    folded, free, count = {each.casefold() for each in taken}, name, 1
    while free.casefold() in folded:
        count += 1
        free = f"{name} ({count})"
    return free


def is_named(seated: str, typed: str) -> bool:
    """Whether a student who typed one name may have been given the other.

    >>> is_named("Red (2)", "red"), is_named("Red", "Red (2)"), is_named("Reda", "Red")
    (True, False, False)
    """
    return bool(re.fullmatch(rf"{re.escape(typed.casefold())}( \(\d+\))?", seated.casefold()))


MOST_STUDENTS = 300
MOST_WRONG_CODES = 60
_MOST_REMEMBERED = 10_000


class Seat(NamedTuple):
    """`stage` rises whenever the teacher does something."""

    student: int
    name: str
    code: str
    stage: int


class SeatedError(InputError):
    """The phone is in the room already, under another name."""

    def __init__(self, name: str) -> None:
        super().__init__(f"This phone is in the room already, as “{name}”.")
        self.name = name


class Door:
    """Lets students in, and counts the wrong codes that each address has given in the last minute."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self._wrong: deque[tuple[float, str]] = deque(maxlen=_MOST_REMEMBERED)
        self._lock = threading.Lock()

    def join(self, code: str, name: str, key: str, address: str = "", *, rename: bool = False) -> "Student":
        """The same key joins once, however often it is sent. It takes another name only if asked to `rename`."""
        name, code = clean_name(name), re.sub("[^A-Z0-9]", "", code.upper())
        if not re.fullmatch(r"[\w-]{16,64}", key, re.ASCII):
            raise InputError("This page is out of date. Reload it.")
        with self._lock:
            now = self.store.clock()
            # Even a right code waits, or guessing could go on.
            if sum(who == address and 0 <= now - at < 60 for at, who in self._wrong) >= MOST_WRONG_CODES:
                raise InputError("Too many wrong codes have been tried. Wait a minute, then try again.")
            try:
                self._seat(code, name, key, rename)
            except GoneError:
                self._wrong.append((now, address))
                raise InputError("No room has that code. Check it on the projector.") from None
        if rename:
            self.store.erase_deleted()
        return Student(self.store, key)

    def _seat(self, code: str, name: str, key: str, rename: bool) -> None:
        with self.store.transaction(write=True) as database:
            if not database.execute("SELECT 1 FROM rooms WHERE code = ?", (code,)).fetchone():
                raise GoneError(code)
            taken = dict(database.execute("SELECT key_hash, name FROM students WHERE room = ?", (code,)))
            if seated := taken.pop(hashed(key), None):
                if is_named(seated, name):
                    return
                if not rename:
                    raise SeatedError(seated)
            elif len(taken) >= MOST_STUDENTS:
                raise InputError(
                    f"This room is full: it holds {MOST_STUDENTS} students. Share with a neighbour."
                )
            database.execute(
                "INSERT INTO students (room, key_hash, name) VALUES (?, ?, ?) "
                "ON CONFLICT (key_hash) DO UPDATE SET name = excluded.name WHERE room = excluded.room",
                (code, hashed(key), distinct_name(name, taken.values())),
            )
            note_change(database, code)


@dataclass(frozen=True)
class Student:
    store: Store
    key: str

    def seat(self) -> Seat:
        """One look-up, which is all that a phone's poll costs."""
        with self.store.transaction() as database:
            return self._seat(database)

    def look(self) -> tuple[Seat, Activity | None]:
        """The activity on show, with this student's entries alone."""
        with self.store.transaction() as database:
            return self._look(database)

    def _seat(self, database: Database) -> Seat:
        found = database.execute(
            "SELECT id, name, code, stage FROM students JOIN rooms ON room = code WHERE key_hash = ?",
            (hashed(self.key),),
        ).fetchone()
        if not found:
            raise GoneError("This room has ended, or your name was removed.")
        return Seat(*found)

    def _look(self, database: Database) -> tuple[Seat, Activity | None]:
        seat = self._seat(database)
        return seat, read_showing(database, seat.code, seat.student)

    def answer(
        self,
        activity: int,
        number: int,
        *,
        read: Callable[[Decision], float | None] | None = None,
        vote: str = "",
    ) -> None:
        """Give a plan, of which `read` has each decision, or a `vote`. `number` is a game's round.

        An order or a vote can be changed until the teacher moves on. Sending anything again changes nothing.
        """
        seen = _still_on(self.look()[1], activity)
        answer = _given(seen, read or (lambda decision: None), vote)
        if _is_repeat(seen, number, answer):
            return
        figures = _figures(seen, answer)  # the model's work is done outside the store's turn
        with self.store.transaction(write=True) as database:
            seat, latest = self._look(database)
            now = _still_on(latest, activity)
            if not _is_repeat(now, number, answer):
                write_entry(database, activity, Entry(seat.student, _place(now, number), answer, figures))
                note_change(database, seat.code)


def _still_on(latest: Activity | None, activity: int) -> Activity:
    if not latest or latest.id != activity:
        raise InputError("The teacher has moved on, so that answer was not counted.")
    return latest


def _given(activity: Activity, read: Callable[[Decision], float | None], vote: str) -> Inputs:
    if activity.kind != "vote":
        return {each.name: read(each) for each in activity.task.choices}
    if vote not in GUESSES:
        raise InputError("Choose one of the answers.")
    return {"vote": vote}


def _is_repeat(activity: Activity, number: int, answer: Inputs) -> bool:
    same = [entry.number for entry in activity.entries if entry.answer == answer]
    if activity.kind == "game":
        return number in same
    if same and same[0] < len(activity.entries):
        raise InputError(f"That was your try {same[0]}, so it is not counted again.")
    return bool(same)


def _figures(activity: Activity, answer: Inputs) -> dict[str, float]:
    if activity.kind == "vote":
        return {}
    if activity.kind == "game":
        return game_of(activity.task).allow(answer)
    found = activity.task.attempt(answer)
    return {"expected": found.result.profit, "points": found.points}


def _place(activity: Activity, number: int) -> int:
    """The number under which a new answer is kept."""
    if activity.revealed:
        raise InputError("The answer is out, so that was not counted.")
    if activity.kind == "game" and number != activity.round:
        raise InputError(f"Round {number} is over, so that was not counted. This is round {activity.round}.")
    if activity.kind != "challenge":
        return activity.round
    if len(activity.entries) >= MOST_TRIES:
        raise InputError(f"You have had all {MOST_TRIES} tries.")
    return len(activity.entries) + 1
