import json
import random
import re
from dataclasses import replace

import numpy as np
import pytest

from models import MODELS, InputError, analysis
from models.classroom.debrief import debrief, last_round_words, scoreboard
from models.classroom.figures import revealed_figure, rounds_figure, tries_figure
from models.classroom.game import Game, game_of, game_task
from models.classroom.phone import screen
from models.classroom.task import Task, facts_of, is_solved
from models.core.wording import number

from .rooms import draw, example_task, join, newspapers, send

every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
BY_CHANCE = {name: model for name, model in MODELS.items() if model.random.profit}


def test_the_two_margins_put_the_best_order_on_either_side_of_mean_demand():
    high, low = (game_of(game_task(newspapers(at))) for at in (0, 1))
    assert [x.task.best_plan["order_quantity"] for x in (high, low)] == pytest.approx([150, 50])
    assert [fact.value for fact in low.facts.main] == [
        "100 on average. Anything from 0 to 200 is equally likely",
        "$4 per unit",
        "$3 per unit",
        "$0 per unit",
    ]


def test_the_facts_in_view_say_what_each_decision_does():
    def in_view(model, **options):
        return {x.label: x.value for x in facts_of(example_task(MODELS[model], **options)).main}

    # Effort m multiplies demand by 1 + 0.3m − 0.05m².
    lift = in_view("newsvendor", response_quadratic=-0.05)["Demand with marketing effort"]
    assert lift == "+25% at 1, and +40% at 2"
    assert "Demand with marketing effort" not in in_view("newsvendor", held={"effort": 1})
    assert "Reference price" in in_view("markup") and "Reference price" not in in_view("promotion")


def test_a_game_worked_by_hand(teacher):
    chaser, steady, _silent = (join(teacher, name) for name in ("Chaser", "Steady", "Silent"))
    teacher.start_game(newspapers())
    for order, demand in ((100, 40), (60, 180), (140, 20)):
        send(chaser, order_quantity=order), send(steady, order_quantity=150)
        if demand == 20:
            send(late := join(teacher, "Late"), order_quantity=20)
        draw(teacher, (demand + 0.3) / 200)
    assert screen(chaser)["table"][2] == ["2", "60", "180", "60", "0", "120", "$180"]
    fared = last_round_words(teacher.room().activity)
    assert fared == "1 sold out, and 2 had stock left. Profits ran from −$70 to $60."
    teacher.reveal(teacher.room().activity.id)
    room = teacher.room()
    found = debrief(room.activity)
    # An order q can expect 3q − q²/100.
    assert [
        (room.names[x.student], x.rounds, x.expected, x.actual, x.actual_rank, x.chased)
        for x in found.standings
    ] == [
        ("Steady", 3, 225, 130, 1, False),
        ("Chaser", 3, pytest.approx((200 + 144 + 224) / 3), 60, 2, True),
        ("Late", 1, 56, 60, 2, False),
    ]
    assert (found.demands, found.best_actual) == ({1: 40, 2: 180, 3: 20}, pytest.approx(130))
    assert found.mean == 110 and "80% of the way" in found.pull_words()
    lines = {trace["name"]: trace["y"] for trace in rounds_figure(found, "Class")["data"]}
    assert lines["Class"] == pytest.approx([125, 105, 310 / 3])
    assert lines["Mean demand"] + lines["Best order"] == pytest.approx([100, 100, 150, 150])
    assert "place 3 of 3" in screen(late)["lines"][1]


@pytest.mark.parametrize("model", BY_CHANCE.values(), ids=BY_CHANCE)
def test_rounds_average_to_the_expected_profit_and_their_units_add_up(model):
    game = game_of(game_task(example_task(model)))
    chances = (np.arange(2000) + 0.5) / 2000
    rounds = game.play([game.task.best_plan] * len(chances), chances)
    mean = {name: np.mean([each[name] for each in rounds]) for name in rounds[0]}
    best = game.task.best
    assert (mean["profit"], mean["sold"]) == pytest.approx((best.profit, best.value("units_sold")), rel=1e-3)
    assert mean["left"] == pytest.approx(best.value("leftovers"), rel=1e-2)
    assert all(x["left"] * x["missed"] == 0 for x in rounds)


@pytest.mark.parametrize("law", ["normal", "lognormal", "exponential", "poisson"])
def test_demand_is_whole_and_never_negative(law):
    task = example_task(MODELS["newsvendor"], distribution=law, market_mean=30, market_sd=25)
    game, source = game_of(game_task(task)), random.Random(1)
    chances = [game.draw(source) for _ in range(60)]
    rounds = game.play([{"order_quantity": 30}] * 60, chances)
    for each in rounds:
        assert each["demand"] == round(each["demand"]) >= 0
        assert each["profit"] == pytest.approx(3.5 * each["sold"] + 0.3 * each["left"] - 36, abs=1e-5)
    assert np.mean([x["demand"] for x in rounds]) == pytest.approx(game.mean_demand, rel=0.25)


def test_a_game_keeps_to_the_suppliers_terms():
    terms = {"pack_size": 12, "min_order": 120, "bulk_quantity": 240, "bulk_discount": 0.1}
    game = game_of(game_task(example_task(MODELS["newsvendor"], **terms)))
    assert set(terms) <= {fact.name for fact in game.facts.main}
    for order, reason in ((230, "12"), (96, "120"), (120_000, "Check the figure"), (-12, "at least 0")):
        with pytest.raises(InputError, match=reason):
            game.allow({"order_quantity": order})
    (played,) = game.play([{"order_quantity": 240}], 0.999)
    assert played["profit"] == pytest.approx(240 * (3.5 - 1.08))


def test_a_model_that_declares_only_its_random_profit_can_be_played():
    own = game_task(newspapers())
    task = Task(own.scenario, own.link)
    task.model = replace(task.model, random=replace(task.model.random, units=None))
    game = Game(task)
    (entry,) = game.alone([{"order_quantity": 100}], [0.25]).entries
    assert game.outcome_words(entry) == "Round 1: You made $100."
    with pytest.raises(InputError, match="nothing to chance"):
        game_task(example_task(MODELS["promotion"]))


@every_model
def test_a_phone_holds_no_answer_until_the_reveal(teacher, model):
    student, task = join(teacher, "Red"), example_task(model)
    assert 4 <= len(facts_of(task).main) <= 7
    for start in (teacher.start_challenge, *[teacher.start_game] * bool(model.random.profit)):
        start(task)
        activity = teacher.room().activity
        # Small figures are left out, since an input may equal one by accident.
        large = [x for x in (activity.task.best.profit, *activity.task.best_plan.values()) if x > 20]
        figures = "|".join(re.escape(number(x, digits)) for x in large for digits in (3, 4))
        secret = re.compile(rf"(?<![\d.,])({figures})(?![\d,])")
        assert not secret.search(json.dumps(screen(student)))
        send(student, **activity.task.best_plan)
        if activity.kind == "game":
            assert teacher.room().activity.chances == ()
            draw(teacher, 0.5)
        teacher.reveal(activity.id)
        assert secret.search(json.dumps(screen(student)))


@every_model
def test_a_rough_guess_scores_about_half(model):
    task = example_task(model)
    if any(task.scenario.inputs.get(each.step or "") for each in task.choices):
        task = example_task(model, **{each.step: 0 for each in task.choices if each.step})
    rough = {
        x.name: (at := task.best_plan[x.name]) - 0.2 * (at - max(x.valid.low, 0)) * (not x.whole)
        for x in task.choices
    }
    found, best = task.attempt(rough), task.attempt(task.best_plan)
    assert 5 <= found.points <= 85 and not is_solved(found)
    assert best.points == 100 and is_solved(best)


def test_points_follow_the_miss_where_the_share_hardly_moves():
    task = newspapers()
    tries = [task.attempt({"order_quantity": order}) for order in (150, 135, 120, 90)]
    assert [(round(100 * x.share), x.points) for x in tries] == [(100, 100), (99, 80), (96, 50), (84, 20)]


def test_a_held_price_leaves_only_the_order_to_choose(teacher):
    model = MODELS["markup"]
    task, students = example_task(model, held={"price": 5}), [join(teacher, name) for name in "AB"]
    order = task.best_plan["order_quantity"]
    teacher.start_challenge(task)
    assert [box["name"] for box in screen(students[0])["form"]["boxes"]] == ["order_quantity"]
    assert ["Price", "$5 per unit"] in [fact[:2] for fact in screen(students[0])["facts"]]
    send(students[0], order_quantity=order / 2), send(students[1], order_quantity=order)
    first, second = scoreboard(teacher.room().activity)
    assert (first.best.student, first.best.figures["points"], second.rank) == (
        students[1].seat().student,
        100,
        2,
    )
    assert analysis.attempt(model, task.best_plan, inputs=task.scenario.given).solved


@every_model
def test_a_wild_try_changes_no_axis(model):
    task = example_task(model)
    tries = [
        {**{x: k * value for x, value in task.best_plan.items()}, "profit": task.best.profit}
        for k in (0.98, 1)
    ]
    wild = {**dict.fromkeys(task.best_plan, 1e9), "profit": -1e12}
    for draw_figure in (tries_figure, revealed_figure):
        calm, shaken = draw_figure(task, tries), draw_figure(task, [*tries, wild])
        assert repr(calm["layout"]) == repr(shaken["layout"])
        assert (shaken["data"][-1]["name"], len(shaken["data"][-2]["x"])) == ("Off the chart", 2)


def test_the_surface_rises_from_its_floor():
    task = example_task(MODELS["promotion"])
    low, half, full = (revealed_figure(task, [], risen=share)["data"][0]["z"] for share in (0, 0.5, 1))
    assert np.ptp(low) == 0 and half == pytest.approx((low + full) / 2)
    assert full.max() == pytest.approx(task.best.profit)


@every_model
def test_a_task_is_the_scenario_that_it_was_made_from(model):
    inputs = {**model.defaults, **model.examples[0].inputs}
    inputs |= {name: None for name, each in model.inputs.items() if each.fallback and each.default}
    inputs |= {"price": 1.1 * inputs["price"]} if model.price_is_input else {}
    assert example_task(model, **inputs).best.profit == model.solve(**inputs).profit
    with pytest.raises(InputError, match=model.mapping.cost_input):
        example_task(model, **{model.mapping.cost_input: -1})


@pytest.mark.parametrize("shared", [0, 1, 10])
def test_the_best_tries_stay_on_the_chart_when_most_share_one_value(shared):
    task = newspapers()
    orders = [shared] * 20 + [140, 150, 90_000]
    tries = [{"order_quantity": x, "profit": task.evaluate({"order_quantity": x}).profit} for x in orders]
    inside, outside = tries_figure(task, tries)["data"]
    assert inside["x"] == orders[:-1] and len(outside["x"]) == 1
