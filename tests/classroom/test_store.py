"""Each version-<n>.sql is one room in that version of the format. Never change one: add one for each version."""

import io
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import openpyxl
import pytest

from models.classroom.phone import screen
from models.classroom.store import VERSION, GoneError, StoreError, rooms_file
from models.classroom.students import Door, Student
from models.classroom.teacher import Teacher, open_room
from models.classroom.workbook import workbook

from .rooms import draw, join, send


def write(store, script):
    store.file.parent.mkdir(exist_ok=True)
    with closing(sqlite3.connect(store.file)) as database:
        database.executescript(script)


def on_disk(store):
    return b"".join(file.read_bytes() for file in store.file.parent.iterdir())


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_a_file_of_any_version_opens_whole_and_its_game_goes_on(store, version):
    write(store, Path(__file__).with_name(f"version-{version}.sql").read_text(encoding="utf-8"))
    teacher, red = Teacher(store, "BCDFG", "the-teachers-secret"), Student(store, "r" * 32)
    book = openpyxl.load_workbook(io.BytesIO(workbook(teacher.room())))
    rows = {sheet.title: list(sheet.values)[1:] for sheet in book}
    assert rows["Sheet1"] == [("Red",), ("=Blue",)] and book["Sheet1"]["A3"].data_type == "s"
    assert [row[:2] + row[3:] for row in rows["Votes"]] == [(1, "Red", "It rises", "yes")]
    assert rows["Tries"] == [(2, "Red", 1, 120, 216, 50)]
    assert rows["Scoreboard"] == [(2, 1, "Red", 50, 1)]
    assert rows["Orders"] == [
        (3, "Red", 1, 100, 40, 40, 60, 0, 60, 200),
        (3, "Red", 2, 60, None, None, None, None, None, 144),
        (3, "=Blue", 1, 150, 40, 40, 110, 0, 10, 225),
    ]
    assert [row[:6] for row in rows["Standings"]] == [(3, "=Blue", 1, 225, 1, 10), (3, "Red", 1, 200, 2, 60)]
    assert (3, "Unit cost", "$1 per unit") in rows["Facts"]
    assert "Your order is in: 60 units" in screen(red)["receipt"]
    send(join(teacher, "Green"), order_quantity=10)
    draw(teacher, 0.5)
    assert "You sold 60, had 0 left and missed 40. You made $180." in screen(red)["lines"][0]


def test_every_version_has_its_file():
    assert {x.name for x in Path(__file__).parent.glob("*.sql")} == {
        f"version-{x + 1}.sql" for x in range(VERSION)
    }


def test_a_newer_file_is_refused_and_left_alone(teacher):
    store = teacher.store
    store.close()
    write(store, f"PRAGMA user_version = {VERSION + 1}")
    before, store.now = store.file.read_bytes(), store.now + 1e7
    for _ in range(2):
        with pytest.raises(StoreError, match=rf"version {VERSION + 1} of the format.*Update Shelflab"):
            open_room(store)
    assert store.file.read_bytes() == before


def test_a_damaged_or_foreign_file_is_named(store):
    write(store, "CREATE TABLE rooms (number)")
    with pytest.raises(StoreError, match="not Shelflab's file"):
        open_room(store)
    store.file.write_text("Not a database. " * 50)
    with pytest.raises(StoreError, match=r"rooms\.sqlite cannot be used.*--data-dir"):
        open_room(store)


def test_nothing_is_made_until_a_room_is_opened(store):
    with pytest.raises(GoneError):
        Student(store, "key").seat()
    assert not store.file.parent.exists()


def test_a_room_goes_after_seven_days_and_no_secret_is_stored(teacher):
    store, student = teacher.store, join(teacher, "Turquoise")
    store.now += 7 * 86_400 - 100
    newer = open_room(store)
    store.sweep()
    stored = on_disk(store)
    assert (
        b"Turquoise" in stored
        and teacher.secret.encode() not in stored
        and student.key.encode() not in stored
    )
    store.now += 100
    store.sweep()
    with pytest.raises(GoneError):
        student.seat()
    assert b"Turquoise" not in on_disk(store) and newer.room().names == {}


def test_another_program_that_reads_the_file_holds_nobody_up(teacher):
    store, student = teacher.store, join(teacher, "Turquoise")
    with closing(sqlite3.connect(store.file, isolation_level=None)) as outside:
        outside.execute("BEGIN").execute("SELECT * FROM students").fetchall()
        store.now += 3600
        assert student.seat().name == "Turquoise" and join(teacher, "Blue").seat().name == "Blue"
        teacher.end()
    store.sweep()
    assert b"Turquoise" not in on_disk(store)


def test_a_poll_writes_nothing_and_does_not_wait_for_a_write(teacher):
    store, student = teacher.store, join(teacher, "Red")
    with ThreadPoolExecutor(1) as pool, store.transaction(write=True):
        store.now += 3600
        assert pool.submit(student.seat).result(timeout=30).name == "Red"


def test_no_file_keeps_a_name_that_was_changed_removed_or_ended(teacher):
    store = teacher.store
    write(store, "PRAGMA journal_mode = WAL")
    renamed, removed, _ = (join(teacher, name) for name in ("Turquoise", "Magenta", "Crimson"))
    Door(store).join(teacher.code, "Olive", renamed.key, rename=True)
    assert b"Turquoise" not in on_disk(store) and b"Magenta" in on_disk(store)
    teacher.remove(removed.seat().student)
    assert b"Magenta" not in on_disk(store) and b"Crimson" in on_disk(store)
    teacher.end()
    assert b"Crimson" not in on_disk(store) and b"Olive" not in on_disk(store)


def test_a_folder_that_cannot_be_read_does_not_end_a_room(teacher, monkeypatch):
    student = join(teacher, "Red")

    def refuse(*arguments, **options):
        raise PermissionError(13, "Permission denied")

    with monkeypatch.context() as patch, pytest.raises(StoreError, match="Permission denied"):
        patch.setattr(Path, "exists", lambda path: False)  # as Python 3.14 answers
        patch.setattr(Path, "stat", refuse)
        student.seat()
    assert student.seat().name == "Red"


def test_a_file_that_was_deleted_is_made_anew(teacher):
    student = join(teacher, "Red")
    student.seat(), teacher.store.file.unlink()
    assert join(open_room(teacher.store), "Blue").seat().name == "Blue"
    with pytest.raises(GoneError):
        student.seat()


def test_the_place_is_the_users_data_folder_unless_told(monkeypatch, tmp_path):
    monkeypatch.setenv("SHELFLAB_DATA_DIR", str(tmp_path))
    assert rooms_file() == tmp_path / "rooms.sqlite"
    monkeypatch.delenv("SHELFLAB_DATA_DIR")
    assert rooms_file().parts[-2:] == ("shelflab", "rooms.sqlite")
