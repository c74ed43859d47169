"""A challenge whose answer the room has not seen in an earlier vote, game or challenge."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..core.declarations import Array, Input, Inputs
from ..core.errors import InputError
from ..product.names import LONGEST_NAME
from .debrief import finding_of
from .handouts import Candidates, amounts, relative_gap
from .store import Activity, Room
from .task import Task, task_of

_NEW_FIGURES = ", with new figures"
_ALIKE, _CLEARLY_APART = 0.05, 0.1
_MOST_BATCHES = 4


def unseen(task: Task, room: Room) -> Task:
    """The task itself if the room has not seen its answer, and otherwise a variant with round figures."""
    product = task.scenario.name[: LONGEST_NAME - len(_NEW_FIGURES)]
    shown = [
        (each.task.scenario.name.startswith(product), [plan.get(name, np.nan) for name in task.best_plan])
        for each in room.activities
        if each.link.startswith(f"{task.model.id}?")
        for plan in _plans_shown(each)
    ]
    if not shown or not task.choices:
        return task
    same_product, seen = (np.array(column) for column in zip(*shown, strict=True))
    alike = _apart(np.array([list(task.best_plan.values())]), seen)[0] < _ALIKE
    # Another product may share one decision by chance, which tells a student nothing.
    if not np.where(same_product, alike.any(axis=1), alike.all(axis=1)).any():
        return task
    changes = _furthest(Candidates(task, _varied(task), f"{room.code} {len(seen)}"), seen)
    return task_of(replace(task.scenario.corrected(changes), name=product + _NEW_FIGURES, origin=""))


def _plans_shown(activity: Activity) -> Iterator[Inputs]:
    task = activity.task
    if activity.kind == "vote":  # its question states the plan, so a cancelled one counts too
        finding = finding_of(activity)
        yield from (finding.before.decisions, finding.after.decisions)
    elif activity.revealed or (activity.kind == "challenge" and activity.entries):
        yield task.best.decisions
    elif activity.kind == "game":  # its facts state the decisions that it holds at their best
        yield {name: x for name, x in task.best.decisions.items() if name not in task.best_plan}


def _varied(task: Task) -> list[Input]:
    """The main inputs as well as homework's amounts, since a markup hardly moves unless its elasticity does."""
    model, inputs, varied = task.model, task.scenario.inputs, amounts(task)
    main = (model.inputs[name] for name in model.presentation.main_inputs or ())
    free = (x for x in main if not x.choices and not x.fallback and inputs[x.name] and x.used(inputs))
    return [*varied, *(each for each in free if each not in varied)]


def _furthest(candidates: Candidates, seen: Array) -> dict[str, float]:
    """The first candidate that is clearly new in every decision, or else the one that comes nearest to that."""
    best, most = None, 0.0
    while candidates.varied and candidates.batches < _MOST_BATCHES and most < 1:
        changes, answers = candidates.batch()
        apart = _apart(answers[:, :-1], seen)
        is_new = apart.max(axis=2).min(axis=1) >= _ALIKE
        newness = is_new * (1 + np.minimum(apart.min(axis=1) / _CLEARLY_APART, 1).mean(axis=1)) / 2
        if newness.max(initial=0) > most:
            best, most = changes[newness.argmax()], newness.max()
    if best is None:
        raise InputError(
            "The room has seen the answer to this challenge, and similar inputs have the same answer. "
            "Go back to the model, and choose another product."
        )
    return best


def _apart(plans: Array, seen: Array) -> Array:
    """The relative difference by plan, seen plan and decision. It is 1 where the decision was not seen."""
    return np.nan_to_num(relative_gap(plans[:, None], seen), nan=1)
