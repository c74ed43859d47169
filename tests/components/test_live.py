"""The frames of a drag, and the route that serves them."""

import asyncio
import base64
import json
import os
import socket
import sys
from itertools import pairwise
from types import ModuleType

import numpy as np
import pytest
from starlette.applications import Starlette

from components.live import queues, route
from components.live.frames import answer_frame, charts_frame
from components.runtime import render_lock
from components.runtime.streamlit_internals import send_at_once
from models import MODELS
from models.catalog.display import solver
from tests.project.copies import ROOT, run

from .running import charts, open_page, ran, words

every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)


def request(app, **more):
    """What the page's script would send."""
    sent = (json.loads(each.proto.json or "{}") for each in app.get("bidi_component"))
    page = next(data[0] for data in sent if isinstance(data, list))
    return json.dumps({name: page[name] for name in ("model", "link", "anchors", "before")} | more)


def on_show(app, model):
    drawn = charts(app)
    return {"surface": drawn[f"{model.id}-surface"], "curves": drawn[f"{model.id}-sweep"]}


def ranges_of(figures):
    return {part: figure["layout"]["meta"]["ranges"] for part, figure in figures.items()}


def array(sent):
    return np.frombuffer(base64.b64decode(sent["bdata"])).reshape(list(map(int, sent["shape"].split(","))))


def points(curve):
    x, y = (array(each) if isinstance(each, dict) else each for each in (curve["x"], curve["y"]))
    return dict(zip(np.round(x, 9), y, strict=True))


def marked(figure, name):
    return next((each for each in figure["data"] if each.get("name") == name), None)


def unescaped(text):
    return text.replace("\\", "").replace("\u2060", "").replace("−", "-")


@every_model
def test_a_frame_agrees_with_the_page_after_release(model):
    app = open_page(model.id, _sweep=next(iter(model.inputs)))
    name = model.mapping.cost_input if model.mapping.cost_input in model.presentation.main_inputs else "price"
    slider = app.select_slider(f"{model.id}-slider-{name}")
    value = float(slider.options[slider.options.index(slider.format_func(slider.value)) - 2])
    answer = json.loads(answer_frame(request(app, moved={name: value})))
    asked = request(
        app, moved={name: value}, dragged=name, charts=ranges_of(on_show(app, model)), plan=answer["plan"]
    )
    frame = json.loads(charts_frame(asked))

    app = ran(slider.set_value(value))
    assert answer["sentence"] in words(app)
    assert any(card["change"] for card in answer["cards"])
    assert [[unescaped(card[part]) for part in ("label", "value", "change")] for card in answer["cards"]] == [
        [unescaped(text) for text in (card.label, card.value, card.delta)] for card in app.metric
    ]
    page = on_show(app, model)
    for live, shown in zip(frame["curves"]["data"], page["curves"]["data"], strict=True):
        assert len(points(live)) >= min(len(points(shown)), 7)
        for x, y in points(live).items():
            assert y == pytest.approx(points(shown)[x], rel=1e-9, nan_ok=True)
    assert marked(frame["surface"], "Best plan") == marked(page["surface"], "Best plan")
    assert marked(frame["surface"], "Within 1% of the best")
    # The surfaces differ in their frames alone, so each point is checked against the model.
    sheet, best = frame["surface"]["data"][0], app.session_state[f"bench-{model.id}"].best
    *axes, heights = (array(sheet[field]) for field in "xyz" if field in sheet)
    grid = dict(zip(ranges_of(frame)["surface"], np.meshgrid(*axes), strict=False))
    profit = model.evaluate(**{**best.inputs, **best.decisions, **grid}).profit
    drawn = np.isfinite(heights)
    assert drawn.mean() > 0.2
    assert heights[drawn] == pytest.approx(profit[drawn], rel=1e-9)


def test_one_search_serves_the_next_steps_of_a_slow_models_drag(monkeypatch):
    app, searches = open_page("display", _sweep="unit_cost", _example=1, order_cost=61.7), []
    slider = app.select_slider("display-slider-unit_cost")
    values = [float(x) for x in slider.options[slider.options.index(slider.format_func(slider.value)) :][1:5]]
    ranges = {name: [-1e6, 1e6] for name in ranges_of(on_show(app, MODELS["display"]))["curves"]}

    def step(value):
        asked = {"moved": {"unit_cost": value}, "dragged": "unit_cost", "rising": True}
        plan = json.loads(answer_frame(request(app, **asked)))["plan"]
        charts_frame(request(app, **asked, charts={"curves": ranges}, plan=plan))
        return plan

    step(values[0])
    search = solver.branch_and_bound
    monkeypatch.setattr(solver, "branch_and_bound", lambda *given: searches.append(1) or search(*given))
    plans = [step(value) for value in values[1:]]
    assert not searches
    inputs = app.session_state["bench-display"].scenario.given
    for value, plan in zip(values[1:], plans, strict=True):
        assert plan == pytest.approx(MODELS["display"].solve(**inputs | {"unit_cost": value}).decisions)
    assert len(searches) == 3


@pytest.fixture(scope="module")
def yoghurt():
    return open_page("promotion")


def test_axes_stay_still_and_widen_once_if_the_peak_would_leave(yoghurt):
    seen = [ranges_of(on_show(yoghurt, MODELS["promotion"]))]
    for demand in (620, 640, 900, 1500, 2200, 3000):
        asked = request(yoghurt, moved={"demand_rate": demand}, dragged="demand_rate", charts=seen[-1])
        frame = json.loads(charts_frame(asked))
        seen.append(ranges_of(frame))
        low, high = seen[-1]["surface"]["profit"]
        assert low < marked(frame["surface"], "Best plan")["z"][0] < high
    assert seen[0] == seen[1] == seen[2]
    for part in ("surface", "curves"):
        assert sum(before[part] != after[part] for before, after in pairwise(seen)) == 1


def test_inputs_with_no_plan_give_the_pages_own_sentence_and_no_charts():
    app = open_page("newsvendor")
    drawn = ranges_of(on_show(app, MODELS["newsvendor"]))
    asked = request(app, moved={"salvage_value": 2}, dragged="salvage_value", charts=drawn)
    assert "“Unit cost”" in json.loads(answer_frame(asked))["error"]
    assert json.loads(charts_frame(asked)) == {"surface": None, "curves": None}


def test_a_drag_from_inputs_with_no_plan_fills_the_empty_charts():
    app = open_page("newsvendor", _example=1, salvage_value=2)
    empty = on_show(app, MODELS["newsvendor"])
    assert app.error and [figure["data"] for figure in empty.values()] == [[], []]
    asked = request(app, moved={"salvage_value": 0.3}, dragged="salvage_value", charts=ranges_of(empty))
    assert "Order" in json.loads(answer_frame(asked))["sentence"]
    assert all(ranges_of(json.loads(charts_frame(asked))).values())


def test_the_users_own_plan_is_marked_on_the_page_and_during_a_drag():
    model, plan = MODELS["promotion"], {"order_quantity": 5000, "promotion": 3}
    app = open_page(model.id, price=125, **{f"current_{name}": x for name, x in plan.items()})
    drawn = on_show(app, model)
    assert marked(drawn["surface"], "Today")["z"] == pytest.approx([model.evaluate(**plan).profit])
    answer = json.loads(answer_frame(request(app, moved={"unit_cost": 98})))
    handed = {name: answer[name] for name in ("plan", "own")}
    asked = request(app, moved={"unit_cost": 98}, dragged="unit_cost", charts=ranges_of(drawn), **handed)
    live = marked(json.loads(charts_frame(asked))["surface"], "Yours")
    page = on_show(ran(app.select_slider("promotion-slider-unit_cost").set_value(98.0)), model)
    assert live["y"] == [3] and live["z"] == pytest.approx(marked(page["surface"], "Yours")["z"])


def test_a_tried_plan_is_marked_with_what_it_earns_and_misses():
    app = open_page("promotion", _ask_plan_order_quantity=1200, _ask_plan_promotion=1.5)
    model, best = MODELS["promotion"], app.session_state["bench-promotion"].best
    profit = model.evaluate(**best.inputs, order_quantity=1200, promotion=1.5).profit
    assert f"a profit of ${profit:.0f} a week, ${best.profit - profit:.2f} a week short" in words(app)
    assert marked(charts(app)["promotion-surface"], "Tried")["z"] == pytest.approx([profit])
    app = ran(app.button("promotion-forget").click())
    assert "Tried" not in words(app) and not marked(charts(app)["promotion-surface"], "Tried")


@pytest.mark.parametrize(("text", "reason"), [("much", "much"), ("9000", "Maximum order")])
def test_a_tried_plan_that_is_not_allowed_says_why(text, reason):
    app = open_page("promotion", _ask_plan_order_quantity=text)
    assert reason in words(app).partition("cannot be tried")[2]
    assert not app.error


async def post(body, path="/live-frame/answer", kind="application/json"):
    sent = []
    path, _, query = path.partition("?")
    scope = {"type": "http", "method": "POST", "path": path, "query_string": query.encode()}
    scope["headers"] = [(b"content-type", kind.encode())]

    async def receive():
        return {
            "type": "http.request",
            "body": (body if isinstance(body, str) else json.dumps(body)).encode(),
        }

    async def send(message):
        sent.append(message)

    await Starlette(routes=route.ROUTES)(scope, receive, send)
    return sent[0]["status"], json.loads(sent[1]["body"])


GOOD = {"model": "promotion", "link": {}, "moved": {"price": 3}, "dragged": "price"}


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"model": "promotoin"}, "promotion"),
        ({"link": {"price": "much"}}, "much"),
        ({"link": {"price": 3}}, "link"),
        ({"link": []}, "link"),
        ({"moved": {"price": -1}}, "price"),
        ({"moved": {"price": "nan"}}, "price"),
        ({"moved": {"price": [1, 2]}}, "moved"),
        ({"moved": {"prize": 3}}, "price"),
        ({"anchors": {"price": ""}}, "price"),
        ({"dragged": "objective"}, "dragged"),
        ({"plan": {"price": 3}}, "plan"),
        ({"own": {"Yours": {"price": 3}}}, "plan"),
        ({"charts": {"pie": {}}}, "pie"),
        ({"charts": {"surface": {"profit": [2, 1]}}}, "ranges"),
        ({"charts": {"surface": {"profit": [0, 1e308]}}}, "ranges"),
        ({"charts": {"curves": {"price": [1, 2]}}}, "ranges"),
    ],
)
def test_a_bad_request_is_refused_with_its_reason(change, reason):
    status, reply = asyncio.run(post(GOOD | change, "/live-frame/charts"))
    assert status == 400 and reason in reply["error"]


def test_the_route_limits_what_it_takes_and_works_below_any_path():
    assert asyncio.run(post(GOOD, "/tools/shelflab/live-frame/answer"))[1]["sentence"].startswith("Order 5")
    assert asyncio.run(post("{"))[0] == 400
    assert asyncio.run(post(GOOD, kind="text/plain"))[0] == 415
    assert asyncio.run(post(" " * route.MOST_BYTES + json.dumps(GOOD)))[0] == 413


def test_requests_beyond_the_queue_are_turned_away_and_the_rest_get_their_own_answers(monkeypatch):
    monkeypatch.setattr(queues, "CROWD", 1000)
    most = route.QUEUES["answer"].most_waiting
    requests = [GOOD | {"moved": {"demand_rate": 600 + 50 * at}} for at in range(most + 3)]

    async def crowd():
        return await asyncio.gather(*map(post, requests))

    replies = asyncio.run(crowd())
    assert [status for status, _ in replies] == [200] * most + [429] * 3
    assert [reply for _, reply in replies[:most]] == [
        json.loads(answer_frame(json.dumps(each))) for each in requests[:most]
    ]
    assert asyncio.run(post(GOOD))[0] == 200


def test_a_slow_models_answers_leave_room_for_the_others(monkeypatch):
    monkeypatch.setattr(queues, "CROWD", 1000)
    for queue in route.QUEUES.values():
        monkeypatch.setattr(queue, "most_waiting", 1)

    async def crowd():
        models = ("display", "display", "promotion")
        return await asyncio.gather(*(post({"model": x}, f"/live-frame/answer?model={x}") for x in models))

    assert [status for status, _ in asyncio.run(crowd())] == [200, 429, 200]
    assert route.numbers_served.is_set()


def test_a_crowd_gets_the_same_frames_from_processes_and_a_killed_one_is_replaced(monkeypatch):
    monkeypatch.setattr(queues.sys, "setswitchinterval", lambda seconds: None)
    monkeypatch.setattr(queues, "_SECONDS_BETWEEN_STARTS", 0)
    monkeypatch.setattr(render_lock, "_crowded_until", 0.0)  # so that it is put back for the other tests
    # AppTest leaves a page there, which a worker would run.
    monkeypatch.setitem(sys.modules, "__main__", ModuleType("__main__"))
    bodies = [json.dumps(GOOD | {"moved": {"price": price}}).encode() for price in (2, 2.5, -1, 3)]
    queue = queues.FrameQueue("answer", most_waiting=8)

    async def crowd():
        return await asyncio.gather(*map(queue.reply, bodies))

    async def from_a_pool_other_than(old):
        async with asyncio.timeout(120):
            while queue.pool in (None, old):
                await crowd()
                await asyncio.sleep(0.05)
        return await crowd()

    async def three_rounds():
        rounds = [await crowd(), await from_a_pool_other_than(None)]
        queue.pool.submit(os._exit, 1)
        return [*rounds, await from_a_pool_other_than(queue.pool)]

    thread, process, new_process = asyncio.run(three_rounds())
    assert [status for status, _ in thread] == [200, 200, 400, 200]
    assert thread == process == new_process


def test_home_starts_without_pandas():
    script = "import sys; from tests.components.running import *; AppTest.from_file(APP, default_timeout=120).run(); print(*sys.modules)"
    loaded = run(sys.executable, "-c", script, cwd=ROOT).split()
    assert "components.home" in loaded and "pandas" not in loaded


def test_a_socket_bound_as_streamlit_does_it_sends_replies_at_once():
    with socket.socket() as listening:
        listening.bind(("127.0.0.1", 0))
        listening.listen()
        send_at_once()
        with socket.create_connection(listening.getsockname()), listening.accept()[0] as connection:
            assert connection.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
