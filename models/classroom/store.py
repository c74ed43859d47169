"""The SQLite file that holds every room, and the records that are read from it. docs/formats.md has its format."""

import hashlib
import json
import os
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

from ..core.errors import InputError
from .task import Task, read_task

FOLDER_VARIABLE = "SHELFLAB_DATA_DIR"


def rooms_file() -> Path:
    """The file's place. Asking makes neither the file nor its folder."""
    from platformdirs import user_data_dir

    return Path(os.environ.get(FOLDER_VARIABLE) or user_data_dir("shelflab", appauthor=False), "rooms.sqlite")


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


_STEPS = {
    1: (
        "ALTER TABLE rooms ADD COLUMN showing INTEGER",
        "UPDATE rooms SET showing = (SELECT max(id) FROM activities WHERE room = code)",
    ),
}
"""What takes a file from each version to the next. A change to schema.sql adds a step."""
VERSION = len(_STEPS) + 1

DAYS_KEPT = 7
_APPLICATION_ID = int.from_bytes(b"Shlf")
_LONGEST_WAIT_MS = 5000
_NOBODY = 0  # students are numbered from 1

Database = sqlite3.Connection


class StoreError(InputError):
    """The file cannot be used. The message names its place, so it is for the teacher."""


class GoneError(InputError):
    """The room has ended, or the caller is not in it."""


class _Connection:
    """Threads take turns at it. `inode` tells whether the file that it has open is still the one in place."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.database: Database | None = None
        self.inode = 0

    def close(self) -> None:
        if self.database:
            self.database.close()
        self.database = None


class Store:
    """The file is made when the first room is opened.

    With a write-ahead log and a connection of its own, a read never waits for a write or for another program.
    """

    def __init__(self, file: Path, clock: Callable[[], float] = time.time) -> None:
        self.file, self.clock = file, clock
        self._reader, self._writer = _Connection(), _Connection()

    @contextmanager
    def transaction(self, *, write: bool = False, create: bool = False) -> Iterator[Database]:
        """All or nothing, and on the disk before it ends."""
        with self._turn(self._writer if write else self._reader, create) as database, database:
            database.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            yield database

    def sweep(self) -> None:
        """Delete the rooms that are `DAYS_KEPT` days old."""
        with self.transaction(write=True) as database:
            database.execute("DELETE FROM rooms WHERE opened_at <= ?", (self.clock() - DAYS_KEPT * 86_400,))
        self.erase_deleted()

    def erase_deleted(self) -> None:
        """Empty the log, which still holds what was deleted. If another program is reading, a later sweep does."""
        with self._turn(self._writer) as database, self._reader.lock:
            database.execute("PRAGMA busy_timeout = 0")
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()
            database.execute(f"PRAGMA busy_timeout = {_LONGEST_WAIT_MS}")

    def close(self) -> None:
        for connection in (self._reader, self._writer):
            with connection.lock:
                connection.close()

    @contextmanager
    def _turn(self, connection: _Connection, create: bool = False) -> Iterator[Database]:
        with connection.lock:
            try:
                yield self._open(connection, create)
            except (sqlite3.Error, OSError) as error:
                connection.close()
                raise StoreError(
                    f"The rooms in {self.file} cannot be used: {error}. Choose another folder with --data-dir."
                ) from error

    def _open(self, connection: _Connection, create: bool) -> Database:
        try:
            inode = self.file.stat().st_ino  # `exists` can also be false for a folder that cannot be read
        except FileNotFoundError:
            connection.close()
            if not create:
                raise GoneError("This room has ended.") from None
            self.file.parent.mkdir(parents=True, exist_ok=True)
            self.file.touch(0o600)
            inode = self.file.stat().st_ino
        if not connection.database or inode != connection.inode:
            connection.close()
            wait = _LONGEST_WAIT_MS / 1000
            database = sqlite3.connect(self.file, wait, isolation_level=None, check_same_thread=False)
            with ExitStack() as on_failure:
                on_failure.callback(database.close)
                self._prepare(database)
                on_failure.pop_all()
            connection.database, connection.inode = database, inode
        return connection.database

    def _prepare(self, database: Database) -> None:
        # A deleted name is overwritten, and not just unlisted.
        database.executescript("PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON;")
        with _preparing:
            if self._version(database) < VERSION:
                with database:
                    database.execute("BEGIN IMMEDIATE")
                    for statement in _upgrade(self._version(database)):  # another server may have been first
                        database.execute(statement)
            database.execute("PRAGMA journal_mode = WAL").fetchall()

    def _version(self, database: Database) -> int:
        """0 for an empty file. A file that is not for this release is refused."""
        if not database.execute("SELECT 1 FROM sqlite_master").fetchall():
            return 0
        made_by, version = (
            database.execute(f"PRAGMA {x}").fetchone()[0] for x in ("application_id", "user_version")
        )
        if made_by != _APPLICATION_ID or version < 1:
            raise sqlite3.DatabaseError("it is not Shelflab's file")
        if version > VERSION:
            raise StoreError(
                f"The rooms in {self.file} are in version {version} of the format, and this Shelflab reads up "
                f"to version {VERSION}. Update Shelflab, or choose another folder with --data-dir."
            )
        return version


def _upgrade(version: int) -> list[str]:
    if version:
        statements = [statement for each in range(version, VERSION) for statement in _STEPS[each]]
    else:
        statements = Path(__file__).with_name("schema.sql").read_text(encoding="utf-8").split(";")
    return [*statements, f"PRAGMA application_id = {_APPLICATION_ID}", f"PRAGMA user_version = {VERSION}"]


_preparing = threading.Lock()
_store_at = cache(Store)


def the_store() -> Store:
    """This process's store, in the user's data folder or where `--data-dir` says."""
    return _store_at(rooms_file())


def hashed(secret: str) -> str:
    """Only this is stored, so the file lets nobody act as a teacher or a student."""
    return hashlib.sha256(secret.encode("utf-8", "replace")).hexdigest()


def note_change(database: Database, code: str, *, for_students: bool = False) -> None:
    """Tell the projector, and perhaps every phone, that there is something new to show."""
    database.execute(
        "UPDATE rooms SET changes = changes + 1, stage = stage + ? WHERE code = ?", (for_students, code)
    )


def read_activities(database: Database, code: str, *, entries: bool = True) -> list[Activity]:
    """A room's activities in order."""
    return _read(database, "room = ?", code, None if entries else _NOBODY)


def read_showing(database: Database, code: str, student: int | None = None) -> Activity | None:
    """The activity that is on show, with everyone's entries or only one student's."""
    found = _read(database, "id = (SELECT showing FROM rooms WHERE code = ?)", code, student)
    return found[0] if found else None


def _read(database: Database, which: str, code: str, student: int | None) -> list[Activity]:
    rows = database.execute(
        f"SELECT id, kind, link, step, revealed FROM activities WHERE {which} ORDER BY id", (code,)
    ).fetchall()
    activities = []
    for at, kind, link, step, revealed in rows:
        rounds = database.execute("SELECT chance FROM rounds WHERE activity = ? ORDER BY number", (at,))
        whose, values = ("", (at,)) if student is None else ("AND student = ?", (at, student))
        found = database.execute(
            f"SELECT student, number, answer, figures FROM entries WHERE activity = ? {whose} ORDER BY 1, 2",
            values,
        )
        entries = tuple(
            Entry(who, n, json.loads(answer), json.loads(figures)) for who, n, answer, figures in found
        )
        activities.append(
            Activity(at, kind, link, step, bool(revealed), tuple(x for (x,) in rounds), entries)
        )
    return activities


def write_entry(database: Database, activity: int, entry: Entry) -> None:
    """One for each student and number, so an answer that arrives twice counts once."""
    database.execute(
        "INSERT OR REPLACE INTO entries (activity, student, number, answer, figures) VALUES (?, ?, ?, ?, ?)",
        (activity, entry.student, entry.number, json.dumps(entry.answer), json.dumps(entry.figures)),
    )
