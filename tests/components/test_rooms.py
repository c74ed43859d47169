"""The teacher's pages, the game alone and the phones' calls, without a browser."""

import json
from urllib.parse import parse_qsl

import pytest
import streamlit as st

from components.classroom.calls import reply
from components.classroom.site import only_here
from models import MODELS, InputError
from models.classroom.store import the_store
from models.classroom.teacher import Teacher, open_room
from models.classroom.tries import Tries
from models.core.wording import on_screen
from tests.classroom.rooms import example_task, join, newspapers, send

from .running import box, charts, downloaded, open_page, ran, words
from .test_teaching import UNREADABLE, press, try_plan


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("SHELFLAB_DATA_DIR", str(tmp_path))
    monkeypatch.setattr("components.classroom.activities._RISES", ())


def kept_by(app):
    return app.session_state["browser-storage"].mirrored


def shown(app):
    return words(app) + "".join(
        each.proto.body for each in app.get("html") if "<style" not in each.proto.body
    )


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_a_room_runs_on_any_model(model):
    app = press(open_page(model.id, _tab="learn", _learn="teach"), "Open a room")
    code = app.session_state[f"bench-{model.id}"].view["room"]
    teacher = Teacher(the_store(), code, kept_by(app)[f"room:{code}"]["secret"])
    student, task = join(teacher, "<i>Red</i>"), example_task(model)
    answer = model.sentence(task.best, task.wording)

    app = press(app, "Start the challenge")
    send(student, **task.best_plan)
    before = shown(ran(app))
    assert "1 of 1 have tried" in before and "&lt;i&gt;Red" in before and answer not in before
    assert "&lt;/i&gt;</bdi> ✓" in before
    assert teacher.secret not in before + str(app.query_params) and list(charts(app)) == ["room-tries"]
    assert answer in shown(press(app, "Reveal")) and "room-surface" in charts(app)

    if model.random.profit:
        app = press(app, "Start the game")
        send(student, **teacher.room().activity.task.best_plan)
        assert "Demand in round 1 was" in shown(press(app, "Draw the demand"))
        assert not UNREADABLE.search(words(press(app, "Finish"))) and "room-rounds" in charts(app)
    if model.presentation.lesson:
        student.answer(press(app, "Vote on question 1") and teacher.room().activity.id, 1, vote="up")
        assert charts(press(app, "Move the model"))["room-votes"]["data"][0]["y"] == [0, 0, 1]


def test_the_game_alone_is_played_against_the_best_order():
    app = open_page("newsvendor", _game=1, _stock=2)
    for order in ("100", "-5", "80"):
        box(app, "newsvendor-round-order_quantity").set_value(order)
        assert bool(press(app, "Send the order").error) == (order == "-5")
    assert "Round 3" in words(app) and "best order is" not in words(app) and not charts(app)
    assert "You ordered 90 units on average. The best order is 50 units" in words(press(app, "Finish"))
    assert "could expect $8 a round" in words(app)
    assert "Round 1" in words(press(app, "Play again")) and press(app, "Leave the game").metric


def test_home_leads_to_the_game_and_to_a_room():
    links = {each.proto.label: each.proto for each in open_page("home").get("page_link")}
    for label, button in (("Play the ordering game", "Leave the game"), ("Open a room", "Open a room")):
        assert press(open_page(links[label].page, **dict(parse_qsl(links[label].query_string))), button)


def test_home_leads_students_to_the_join_page(monkeypatch):
    monkeypatch.setattr(type(st.context), "url", "http://192.168.1.20:8501/school/lab")
    links = {each.proto.label: each.proto.page for each in open_page("home").get("page_link")}
    assert links["Join a room"] == "http://192.168.1.20:8501/school/lab/join"


def test_a_decision_added_to_the_short_link_keeps_its_example():
    short = open_page("newsvendor", _tab="learn", _learn="challenge").code[1].value
    app = open_page("newsvendor", **dict(parse_qsl(short.partition("?")[2])), effort=0)
    assert "The facts: A bakery" in words(app)


def test_a_page_names_its_product_as_text():
    assert "<bdi>&lt;b&gt;Tea</bdi>" in shown(open_page("markup", _name="<b>Tea", list_cost=2))


def test_homework_is_made_from_pasted_names():
    app = press(open_page("promotion", _tab="learn", _learn="teach"), "Links")
    with pytest.raises(InputError, match="from 1 to 300 names"):
        downloaded(app)
    app.text_area[0].set_value("Red\nBlue")
    links = downloaded(press(app, "Links"))["promotion-homework-links.csv"].decode().splitlines()
    assert [line.split(",")[0] for line in links] == ["Name", "Red", "Blue"] and "Variants: 2." in words(app)


def test_a_challenge_counts_a_double_click_once_and_hands_in_a_name_and_the_inputs():
    model = MODELS["newsvendor"]
    app = open_page(model.id, _example="bakery", effort=0, _challenge=1)
    for order in (200, 200, 210):
        app = try_plan(app, model, {"order_quantity": order})
    app = ran(app.text_input("newsvendor-student").set_value("Red"))
    (saved,) = (x for name, x in kept_by(app).items() if "-challenge-" in name)
    columns = Tries(example_task(model, held={"effort": 0}), json.loads(json.dumps(saved))).hand_in()
    assert (columns["Try"], columns["Order quantity (units)"]) == (["2", "1"], [210, 200])
    assert (columns["Name"], columns["Price"]) == (["Red"] * 2, ["$3.50 per unit"] * 2)
    assert app.code[1].value.endswith("newsvendor?_example=1&effort=0&_challenge=1")
    assert press(app, "Leave the challenge").tabs


@pytest.mark.parametrize("plans", [7, [7], [{"order_quantity": [1]}], [{"colour": 1}], {"a": 1}])
def test_kept_tries_that_cannot_be_read_are_left_out(plans):
    tries = Tries(newspapers(), {"plans": plans, "count": "x"})
    tries.add({"order_quantity": 120})
    assert [(at, each.points) for at, each in tries.numbered()] == [("1", 50)]


def call(what, **body):
    response = reply(what, json.dumps({"key": "k" * 32, **body}).encode(), "")
    return response.status_code, json.loads(response.body or "null")


def test_a_phone_types_in_its_own_way_and_polls_for_nothing():
    teacher, task = open_room(the_store()), example_task(MODELS["offer"])
    assert call("look")[0] == 410
    stage = call("join", code=teacher.code, name="Red")[1]["stage"]
    join(teacher, "Blue")
    assert call("look", stage=stage) == (204, None)
    teacher.start_challenge(task)
    form = call("look", stage=stage)[1]["form"]
    texts = {"discount": str(on_screen(task.choices[0], 0.255)).replace(".", ","), "order_quantity": "3.500"}
    call("answer", activity=form["activity"], number=1, texts=texts, language="de-DE")
    assert teacher.room().activity.entries[0].answer == {"discount": 0.255, "order_quantity": 3500}
    for bad in (
        {"texts": []},
        {"texts": {"discount": 5}},
        {"number": "1"},
        {"texts": {"discount": "\ud800"}},
        {"language": "-"},
    ):
        status, refusal = call("answer", **{"activity": form["activity"], "number": 1, **bad})
        assert status == 400 and refusal["error"]
    assert [reply("look", body, "").status_code for body in (b"[]", b"\xff", b"[" * 4000)] == [400] * 3


@pytest.mark.parametrize(
    ("host", "local"),
    [("localhost", True), ("[::1]", True), ("a.localhost", True), ("10.0.0.7", False), ("lab", False)],
)
def test_an_address_that_no_phone_can_reach_is_known(host, local):
    assert only_here(f"http://{host}:8501/") == local
