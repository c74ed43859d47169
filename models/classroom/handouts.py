"""Homework: a variant of a task for each student, on paper and in files."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd

from ..core.declarations import PROFIT, Array, Input
from ..core.errors import InputError
from ..core.progress import report_progress, stretch_of_progress
from ..core.units import UNITS, UNITS_ON_BASIS, UNITS_PER_TIME
from ..core.wording import significant
from ..data.tables.writing import to_csv, to_xlsx
from ..sharing.links import address
from ..sharing.tables import template
from .students import MOST_STUDENTS, clean_name, distinct_name
from .task import Task, every_fact, hint, task_of


@lru_cache(maxsize=32)
def qr_image(text: str) -> str:
    """An image's address that holds the image itself: black on white in any theme, which cameras need."""
    import segno

    # Any mask is valid, and looking for the best takes most of the time.
    code = segno.make_qr(text, mask=2)
    return code.svg_data_uri(border=3, dark="#000", light="#fff", omitsize=True)


_BATCH = 96
# In turn: the share by which any two answers differ, whether a different profit will do, and how many
# batches may be searched.
_STANDARDS = ((0.05, False, 4), (0.05, True, 16), (0.02, True, 16))
_JITTER, _FIRST_SIZES, _LAST_SIZES = 1.25, 2.5, 12.0


@dataclass(frozen=True)
class Homework:
    """Any two answers differ by `gap` or more in some decision or, unless `by_decision`, in the profit."""

    variants: dict[str, Task]
    varied: tuple[Input, ...]
    seed: str
    gap: float
    by_decision: bool

    @property
    def promise(self) -> str:
        where = "a decision" if self.by_decision else "a decision or in the profit"
        return f"Any two answers differ by at least {self.gap:.0%} in {where}."


def read_names(text: str) -> list[str]:
    """One name a line. A second of the same name gets a number.

    >>> read_names("Red\\n\\nBlue\\tteam\\nRed")
    ['Red', 'Blue team', 'Red (2)']
    """
    lines = [line for line in text.splitlines() if line.strip()]
    if not 0 < len(lines) <= MOST_STUDENTS:
        raise InputError(f"Give from 1 to {MOST_STUDENTS} names, one on each line. There are {len(lines)}.")
    names: list[str] = []
    for line in lines:
        names.append(distinct_name(clean_name(line), names))
    return names


def homework(task: Task, names: Sequence[str], seed: str) -> Homework:
    """The same task, names and seed give the same variants. A name added at the end changes no other."""
    if not task.choices:
        raise InputError("Every decision is held, so there is nothing to work out.")
    pool, variants, standard = _Pool(task, seed), dict[str, Task](), 0
    for name in names:
        with stretch_of_progress(len(variants) / len(names), (len(variants) + 1) / len(names)):
            while (changes := pool.take(*_STANDARDS[standard])) is None:
                if (standard := standard + 1) == len(_STANDARDS):
                    raise InputError(
                        f"These inputs give only {len(variants)} clearly different answers, for {len(names)} "
                        "names. Loosen a limit, or start from another product."
                    )
            variants[name] = task_of(replace(task.scenario.corrected(changes), name=name, origin="Homework"))
            report_progress(1)
    gap, by_profit, _ = _STANDARDS[standard]
    return Homework(variants, pool.varied, seed, gap, not by_profit)


def _is_size(each: Input) -> bool:
    """Whether it would double in a shop of twice the size, as would the units that a cut of one coin adds."""
    counts = each.unit in (UNITS, UNITS_PER_TIME, UNITS_ON_BASIS)
    return counts or (each.unit.words.startswith("units") and each.unit.money_power < 0)


def amounts(task: Task) -> tuple[Input, ...]:
    """The main amounts of money, and every count of units, so that those stay in proportion to one another."""
    model, inputs = task.model, task.scenario.inputs
    fixed = {*(model.terms.names if model.terms else ()), *(limit.name for limit in model.limits)}
    main = model.presentation.main_inputs or model.inputs
    return tuple(
        each
        for name, each in model.inputs.items()
        if name not in fixed and inputs[name] and each.used(inputs) and not each.fallback
        if _is_size(each) or (each.unit.money_power > 0 and name in main)
    )


class Candidates:
    """Changes to the `varied` inputs, in an order that the seed fixes."""

    def __init__(self, task: Task, varied: Sequence[Input], seed: str) -> None:
        self.task, self.varied = task, tuple(varied)
        self._source, self.batches = random.Random(seed), 0

    def batch(self) -> tuple[list[dict[str, float]], Array]:
        """The next candidates that have a sound plan, and for each a row of its best choices and its profit."""
        task, inputs = self.task, self.task.scenario.inputs
        reach = _FIRST_SIZES * (_LAST_SIZES / _FIRST_SIZES) ** (self.batches / _STANDARDS[-1][2])
        self.batches += 1
        changes = [self._candidate(reach) for _ in range(_BATCH)]
        columns = {name: np.array([each[name] for each in changes]) for name in changes[0]}
        solved = task.model.solve(**{**inputs, **task.scenario.held, **columns})
        sound = solved.ok & ((solved.profit > 0) | (task.best.profit <= 0))
        known = {(note.code, note.names) for note in task.best.notes}
        for note in solved.notes:
            if (
                note.code in ("limit", *(x.code for x in task.model.warnings))
                and (note.code, note.names) not in known
            ):
                sound = sound & ~np.asarray(note.where)
        answers = np.column_stack([*(solved.decisions[name] for name in task.best_plan), solved.profit])[
            sound
        ]
        return [each for each, keep in zip(changes, sound, strict=True) if keep], answers

    def _candidate(self, reach: float) -> dict[str, float]:
        inputs, size = self.task.scenario.inputs, reach ** (2 * self._source.random() - 1)
        changes = {}
        for each in self.varied:
            factor = _JITTER ** (2 * self._source.random() - 1) * (size if _is_size(each) else 1)
            value = significant(inputs[each.name] * factor, 2)
            changes[each.name] = max(round(value), 1) if each.whole else value
        # A price that stood where demand was measured still does.
        for name, each in self.task.model.inputs.items():
            if each.fallback in changes and inputs[name] == inputs[each.fallback]:
                changes[name] = changes[each.fallback]
        return changes


class _Pool(Candidates):
    """Hands out candidates whose answers differ from those handed out before."""

    def __init__(self, task: Task, seed: str) -> None:
        super().__init__(task, amounts(task), seed)
        self._changes: list[dict[str, float]] = []
        self._answers = np.empty((0, len(task.choices) + 1))
        # The teacher's own answer has been on the projector.
        self._taken = [np.array([*task.best_plan.values(), task.best.profit])]
        self._gaps = np.empty((0, 2))

    def take(self, gap: float, by_profit: bool, batches: int) -> dict[str, float] | None:
        while not len(free := np.flatnonzero(self._gaps[:, int(by_profit)] >= gap)):
            if self.batches >= batches or not self.varied:
                return None
            self._grow()
        self._taken.append(self._answers[free[0]])
        self._gaps = np.minimum(self._gaps, _gaps(self._answers, self._taken[-1]))
        return self._changes[free[0]]

    def _grow(self) -> None:
        changes, answers = self.batch()
        self._changes += changes
        self._answers = np.vstack([self._answers, answers])
        self._gaps = np.vstack([self._gaps, np.min([_gaps(answers, x) for x in self._taken], axis=0)])


def relative_gap(a: Array, b: Array) -> Array:
    return np.asarray(np.abs(a - b) / np.maximum(np.maximum(np.abs(a), np.abs(b)), 1e-9))


def _gaps(answers: Array, other: Array) -> Array:
    """For each answer, its largest relative difference from `other`: in the decisions, and with the profit."""
    apart = relative_gap(answers, other)
    return np.column_stack([apart[:, :-1].max(axis=1), apart.max(axis=1)])


HONESTLY = "Shelflab itself can solve these, so they are practice in working by hand, and not a test."


def link(task: Task, site: str) -> str:
    """It opens a variant as a challenge, in which a student can check an answer."""
    return site + address(task.scenario, challenge="1")


def sheets(work: Homework, site: str) -> bytes:
    """One HTML file that prints a page for each student. It holds no answer."""
    pages = [
        {
            "name": name,
            "model": task.model,
            "facts": every_fact(task.scenario).values(),
            "blanks": [
                *((task.wording.titled(each), hint(task, each)) for each in task.choices),
                (task.wording.titled(PROFIT), ""),
            ],
            "link": link(task, site),
            "qr": qr_image(link(task, site)),
        }
        for name, task in work.variants.items()
    ]
    return template("homework.html").render(pages=pages, honestly=HONESTLY).encode()


def links(work: Homework, site: str) -> bytes:
    """A CSV of names and links, for a mail merge."""
    return to_csv(
        pd.DataFrame({"Name": list(work.variants), "Link": [link(x, site) for x in work.variants.values()]})
    )


def answer_key(work: Homework, site: str) -> bytes:
    """A workbook with each student's answer, the inputs that vary, and the link."""
    rows = [
        {
            "Name": name,
            **task.figures_row([*task.choices, PROFIT], {**task.best_plan, "profit": task.best.profit}),
            **task.figures_row(work.varied, task.scenario.inputs),
            "Link": link(task, site),
        }
        for name, task in work.variants.items()
    ]
    notes = pd.DataFrame({"Note": [f"Seed: {work.seed}", work.promise, HONESTLY]})
    return to_xlsx(pd.DataFrame(rows), {"Notes": notes})
