from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from models import MODELS, InputError
from models.classroom.debrief import tally
from models.classroom.phone import screen
from models.classroom.store import GoneError
from models.classroom.students import MOST_STUDENTS, MOST_WRONG_CODES, Door, SeatedError
from models.classroom.teacher import MOST_ROOMS, open_room

from .rooms import draw, example_task, join, newspapers, send

KEY = "k" * 32


def test_equal_names_are_told_apart_and_a_key_joins_once(teacher):
    door = Door(teacher.store)
    for _ in range(2):
        door.join(f" {teacher.code.lower()} ", "Red", KEY)
    for name in ("RED", "Re\u200bd\u202e", "=1+1 <i>", "می\u200cرود"):
        join(teacher, name)
    assert list(teacher.room().names.values()) == ["Red", "RED (2)", "Red (3)", "=1+1 <i>", "می\u200cرود"]


@pytest.mark.parametrize(("name", "reason"), [(" \u200b\n", "Give a name"), ("x" * 41, "too long")])
def test_a_name_that_cannot_be_shown_is_refused(teacher, name, reason):
    with pytest.raises(InputError, match=reason):
        join(teacher, name)


def test_a_full_room_and_a_full_server_say_so(teacher):
    with teacher.store.transaction(write=True) as database:
        seats = [(teacher.code, at, at) for at in range(MOST_STUDENTS - 1)]
        database.executemany("INSERT INTO students (room, key_hash, name) VALUES (?, ?, ?)", seats)
        rooms = [(at, teacher.store.now) for at in range(MOST_ROOMS - 2)]
        database.executemany("INSERT INTO rooms (code, secret_hash, opened_at) VALUES (?, '', ?)", rooms)
    join(teacher, "Last"), open_room(teacher.store)
    with pytest.raises(InputError, match="holds 300 students"):
        join(teacher, "Too many")
    with pytest.raises(InputError, match="100 rooms"):
        open_room(teacher.store)


def test_wrong_codes_shut_the_door_to_one_address_for_a_minute(teacher):
    door, seated = Door(teacher.store), join(teacher, "Early")
    for _ in range(MOST_WRONG_CODES):
        with pytest.raises(InputError, match="No room has that code"):
            door.join("AAAAA", "Red", KEY, "here")
    with pytest.raises(InputError, match="Wait a minute"):
        door.join(teacher.code, "Red", KEY, "here")
    assert door.join(teacher.code, "Blue", "b" * 32, "elsewhere").seat().name == "Blue"
    assert seated.seat().name == "Early"
    teacher.store.now += 60
    assert door.join(teacher.code, "Red", KEY, "here").seat().name == "Red"


def test_only_the_rooms_own_secret_runs_it(teacher):
    student, other = join(teacher, "Red"), open_room(teacher.store)
    teacher.start_game(newspapers())
    send(student, order_quantity=100)
    before = teacher.room()
    for secret in ("", student.key, other.secret):
        stranger = replace(teacher, secret=secret)
        calls = {
            "room": (),
            "end": (),
            "cancel": (1,),
            "show_again": (1,),
            "reveal": (1,),
            "draw": (1, 1),
            "remove": (1,),
            "start_game": (newspapers(1),),
        }
        for name, arguments in calls.items():
            with pytest.raises(GoneError):
                getattr(stranger, name)(*arguments)
    other.cancel(before.activity.id), other.show_again(before.activity.id)
    assert other.room().activity is None
    other.reveal(before.activity.id), other.draw(before.activity.id, 1), other.remove(student.seat().student)
    assert teacher.room() == before


def test_whatever_is_sent_twice_counts_once(teacher):
    student = join(teacher, "Red")
    for _ in range(2):
        teacher.start_game(newspapers())
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: send(student, order_quantity=90), range(8)))
    send(student, order_quantity=100)
    (game,) = teacher.room().activities
    for _ in range(2):
        teacher.draw(game.id, 1)
    send(student, 1, order_quantity=100)  # its reply was lost, and the phone tries again
    with pytest.raises(InputError, match="Round 1 is over"):
        send(student, 1, order_quantity=70)
    with pytest.raises(InputError, match="Nobody has answered in round 2"):
        teacher.draw(game.id, 2)
    game = teacher.room().activity
    assert (game.round, [(x.number, x.answer) for x in game.entries]) == (2, [(1, {"order_quantity": 100})])


def test_a_challenge_allows_ten_different_tries_until_the_reveal(teacher):
    student, slow = join(teacher, "Red"), join(teacher, "Blue")
    teacher.start_challenge(newspapers())
    for order in (100, *range(100, 110)):
        send(student, order_quantity=order)
    assert "form" not in screen(student) and len(screen(student)["table"]) == 11
    with pytest.raises(InputError, match="That was your try 2"):
        send(student, order_quantity=101)
    with pytest.raises(InputError, match="all 10 tries"):
        send(student, order_quantity=150)
    teacher.reveal(teacher.room().activity.id)
    with pytest.raises(InputError, match="answer is out"):
        send(slow, order_quantity=150)


def test_a_vote_can_be_changed_and_the_lesson_goes_on_in_order(teacher):
    model, student = MODELS["promotion"], join(teacher, "Red")
    teacher.start_vote(example_task(model, price=9), teacher.next_step(model))
    vote = teacher.room().activity
    for guess in ("up", "down", "down"):
        student.answer(vote.id, 1, vote=guess)
    with pytest.raises(InputError, match="Choose one"):
        student.answer(vote.id, 1, vote="sideways")
    assert tally(teacher.room().activity) == {"down": 1, "same": 0, "up": 0}
    assert (teacher.next_step(model), teacher.next_step(MODELS["markup"])) == (1, 0)
    teacher.start_vote(vote.task, 1)
    with pytest.raises(InputError, match="moved on"):
        student.answer(vote.id, 1, vote="up")


def test_a_seat_takes_another_name_only_when_asked_to(teacher):
    door, _ = Door(teacher.store), (join(teacher, "Ana"), join(teacher, "Bob"))
    for _ in range(2):
        student = door.join(teacher.code, "Ana", KEY)
    teacher.start_challenge(newspapers())
    send(student, order_quantity=100)
    with pytest.raises(SeatedError) as asked:
        door.join(teacher.code, "Bob", KEY)
    assert asked.value.name == student.seat().name == "Ana (2)"
    for _ in range(2):
        door.join(teacher.code, "Bob", KEY, rename=True)
    assert list(teacher.room().names.values()) == ["Ana", "Bob", "Bob (2)"]
    assert len(student.look()[1].entries) == 1


def test_a_cancelled_activity_reveals_nothing_and_can_go_on_until_the_next_starts(teacher):
    student = join(teacher, "Red")
    teacher.start_game(newspapers())
    send(student, order_quantity=100)
    game = teacher.room().activity
    teacher.cancel(game.id), teacher.reveal(game.id)
    assert teacher.room().activity is None and screen(student)["heading"] == "You are in"
    with pytest.raises(InputError, match="moved on"):
        student.answer(game.id, 1, read=lambda decision: 90)
    teacher.show_again(game.id)
    assert teacher.room().activity == game
    teacher.cancel(game.id), teacher.start_challenge(newspapers())
    teacher.cancel(game.id), teacher.show_again(game.id)
    assert teacher.room().activity.kind == "challenge"


def test_a_cancelled_question_is_asked_again(teacher):
    model = MODELS["promotion"]
    teacher.start_vote(example_task(model), 0)
    teacher.cancel(teacher.room().activity.id)
    assert teacher.next_step(model) == 0


def test_an_earlier_debrief_is_shown_again_on_every_screen(teacher):
    student = join(teacher, "Red")
    teacher.start_game(newspapers())
    send(student, order_quantity=100)
    draw(teacher, 0.5)
    teacher.reveal(teacher.room().activity.id)
    game, lines = teacher.room().activity, screen(student)["lines"]
    teacher.start_vote(example_task(MODELS["promotion"]), 0)
    stage = student.seat().stage
    teacher.show_again(game.id)
    assert teacher.room(whole=False).activity == game
    assert screen(student)["lines"] == lines and student.seat().stage > stage


def test_a_removed_student_takes_their_answers_along(teacher):
    students = join(teacher, "Rude"), join(teacher, "Red")
    teacher.start_game(newspapers())
    for student in students:
        send(student, order_quantity=100)
    draw(teacher, 0.5)
    teacher.remove(students[0].seat().student)
    with pytest.raises(GoneError):
        students[0].seat()
    assert [entry.student for entry in teacher.room().activity.entries] == [students[1].seat().student]
    assert b"Rude" not in teacher.store.file.read_bytes()
