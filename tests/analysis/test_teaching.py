"""A student's plan is scored fairly, and every lesson says what is true."""

import math
import re

import pytest

from models import MODELS, InputError, analysis
from models.analysis.teaching import finding_picture

PROMOTION, NEWSVENDOR = MODELS["promotion"], MODELS["newsvendor"]
CLASSIC = {"decay_rate": 0, "promotion": 1}
LEAST_COST = math.sqrt(2 * 200 * 1200 * 5)
COST_AT_600 = 200 * 1200 / 600 + 5 * 600 / 2


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_only_the_best_plan_scores_in_full(model):
    given = model.examples[0].inputs
    best = model.solve(**given)
    found = analysis.attempt(model, best.decisions, inputs=given)
    assert (found.shortfall, found.share, found.solved) == (0, 1, True)
    name = next(name for name, each in model.decisions.items() if not each.whole)
    far_off = (2 * model.decisions[name].valid.low + best.decisions[name]) / 3
    worse = analysis.attempt(model, {**best.decisions, name: far_off}, inputs=given)
    assert not worse.solved
    assert worse.shortfall == pytest.approx(best.profit - worse.result.profit)


def test_a_plan_between_the_steps_is_refused_since_it_could_beat_the_best():
    with pytest.raises(InputError, match="`discount` must be a multiple of 10%"):
        analysis.attempt(MODELS["clearance"], {"discount": 0.31, "later_discount": 0.5, "cut_time": 7})


@pytest.mark.parametrize("best", [1000, 0, -1000])
def test_the_shortfall_means_the_same_whatever_the_sign_of_the_best_profit(best):
    given = {**CLASSIC, "price": 100 + (LEAST_COST + best) / 1200}
    far, near = (analysis.attempt(PROMOTION, {"order_quantity": x}, inputs=given) for x in (600, 310))
    assert far.shortfall == pytest.approx(COST_AT_600 - LEAST_COST)
    assert far.share == (pytest.approx(1 - far.shortfall / best) if best > 0 else None)
    assert (far.solved, near.solved) == (False, True)


def test_doing_nothing_solves_a_product_that_cannot_pay():
    given = {"price": 9, "shortage_cost": 0}
    assert analysis.attempt(NEWSVENDOR, {"order_quantity": 0, "effort": 0}, inputs=given).solved
    tried = analysis.attempt(NEWSVENDOR, {"order_quantity": 0, "effort": 1}, inputs=given)
    assert (tried.shortfall, tried.share, tried.solved) == (150, None, False)


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ({"order_quantity": 500}, "Give a value for `promotion`"),
        ({"order_quantity": 500, "promotion": 21}, "`max_promotion`"),
        ({"order_quantity": -5, "promotion": 2}, "above 0"),
        ({"order_quantity": 500, "promotion": 2, "price": 999}, "not yours to choose"),
        ({"order_quantity": 500, "promotoin": 2}, "Did you mean `promotion`"),
    ],
)
def test_a_plan_that_is_not_allowed_is_refused(plan, words):
    with pytest.raises(InputError, match=words):
        analysis.attempt(PROMOTION, plan)


TAUGHT = {name: model for name, model in MODELS.items() if model.presentation.lesson}
every_lesson = pytest.mark.parametrize("model", TAUGHT.values(), ids=TAUGHT)


@every_lesson
def test_a_lesson_is_short_has_one_surprise_and_types_no_figure(model):
    assert 4 <= len(model.presentation.lesson) <= 6
    assert sum(step.surprising for step in model.presentation.lesson) == 1
    for step in model.presentation.lesson:
        assert not re.search(r"\d", step.question + step.why)


@every_lesson
def test_each_claimed_direction_is_true(model):
    for found in analysis.lesson(model):
        step = found.step
        start = {**model.defaults, **model.examples[0].inputs, **step.start}
        before = model.solve(**start)
        after = model.solve(**{**start, step.moves: start[step.moves] * step.times + step.plus})
        for name, claim in step.claims.items():
            old, new = before.value(name), after.value(name)
            went = "same" if new == pytest.approx(old) else "up" if new > old else "down"
            assert claim == went == found.direction(name), (step.question, name)
        assert "limit" not in [note.code for note in (*before.notes, *after.notes)]
        assert "{" not in found.question + found.why


@every_lesson
def test_each_picture_runs_from_before_to_after(model):
    for found in analysis.lesson(model):
        marks = finding_picture(model, found).marks
        for mark, result in zip(marks, (found.before, found.after), strict=True):
            expected = result.value(found.step.moves), result.value(found.step.watched)
            assert (mark.x, mark.y) == pytest.approx(expected, rel=1e-5)
