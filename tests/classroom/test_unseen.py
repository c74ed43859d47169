"""A challenge is never one whose answer the room has seen."""

import pytest

from models import MODELS
from models.classroom.debrief import worked_step

from .rooms import example_task, newspapers


def challenge(teacher, task):
    for _ in range(2):  # a double click
        teacher.start_challenge(task)
    activity = teacher.room().activity
    teacher.reveal(activity.id)
    return activity.task


def is_new(task, seen):
    return task.best_plan != pytest.approx({name: seen[name] for name in task.best_plan}, rel=0.05)


@pytest.mark.thorough
@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_challenges_after_a_whole_lesson_have_answers_of_their_own(teacher, model):
    task, seen = example_task(model), []
    for step in range(len(model.presentation.lesson)):
        teacher.start_vote(task, step)
        finding, _ = worked_step(model, step)
        seen += [finding.before.decisions, finding.after.decisions]
    for _ in range(2):
        varied = challenge(teacher, task)
        assert all(is_new(varied, plan) for plan in seen) and varied.best.profit > 0
        seen.append(varied.best.decisions)
    assert len(teacher.room().activities) == len(model.presentation.lesson) + 2


def test_one_decision_that_a_cancelled_vote_stated_is_changed_too(teacher):
    model = MODELS["markup"]
    stated = example_task(model).best_plan["markup"]
    larger = example_task(model, demand_rate=2 * model.examples[0].inputs["demand_rate"])
    assert larger.best_plan["markup"] == pytest.approx(stated, rel=0.05)
    teacher.start_vote(larger, 0)
    teacher.cancel(teacher.room().activity.id)
    assert challenge(teacher, larger).best_plan["markup"] != pytest.approx(stated, rel=0.09)


def test_a_finished_game_gives_its_order_away_and_a_cancelled_one_does_not(teacher):
    for at, end, changed in ((0, teacher.cancel, False), (1, teacher.reveal, True)):
        teacher.start_game(newspapers(at))
        end(teacher.room().activity.id)
        assert is_new(challenge(teacher, newspapers(at)), newspapers(at).best_plan) == changed


def test_a_product_that_the_room_has_not_seen_stays_as_the_teacher_set_it(teacher):
    teacher.start_vote(example_task(MODELS["promotion"]), 0)
    for task in (newspapers(0), newspapers(1)):
        assert challenge(teacher, task).link == task.link
