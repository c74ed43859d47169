"""Rooms to test with."""

from dataclasses import replace
from itertools import count

from models import MODELS
from models.classroom.students import Door
from models.classroom.task import task_of
from models.product.scenario import example_scenario

_keys = count()


def example_task(model, held=None, **inputs):
    scenario = example_scenario(model, model.examples[0])
    return task_of(replace(scenario, inputs={**scenario.inputs, **inputs}, held=held or {}))


def newspapers(at=0):
    """Demand is even from 0 to 200 and the price is 4. The cost is 1, or with `at` 3."""
    model = MODELS["newsvendor"]
    return task_of(example_scenario(model, model.presentation.games[at]))


def join(teacher, name):
    return Door(teacher.store).join(teacher.code, name, f"{next(_keys):032}")


def send(student, number=None, **plan):
    _, activity = student.look()
    student.answer(activity.id, number or activity.round, read=lambda decision: plan.get(decision.name))


class Rigged:
    """Chance that falls at a given quantile."""

    def __init__(self, chance):
        self.chance = chance

    def uniform(self, low, high):
        return self.chance


def draw(teacher, chance):
    activity = teacher.room().activity
    teacher.draw(activity.id, activity.round, Rigged(chance))
