"""Every lesson says what is true."""

import re

import pytest

from models import MODELS, analysis
from models.analysis.teaching import finding_picture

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
