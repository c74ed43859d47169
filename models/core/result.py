"""What `solve` and `evaluate` return."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from textwrap import wrap
from typing import Any

import numpy as np

from .numerics import plain
from .printing import Analysed, Printable, brief
from .wording import Wording

PendingNote = tuple[str, tuple[str, ...], Any, str]
"""A note in the making: its code, its names, where it applies, and its text."""


@dataclass(frozen=True)
class Note:
    """Something to know about a plan. In a result of arrays, `where` marks the elements it is about.

    Codes that every model has: "limit" (the plan rests on one), "switched_off" (a limit rules a
    lever out), "beyond_limit" (an evaluated plan breaks one), "off_step" (a decision is no multiple of
    its step) and "loss". A note on what something costs or earns has that profit as its `amount`.

    `code` is its kind, `names` are the inputs and decisions that it is about, and `text` says it in words.

    >>> [(note.code, note.names) for note in MODELS["promotion"].solve(max_promotion=2).notes]
    [('limit', ('max_promotion', 'promotion'))]
    """

    code: str
    names: tuple[str, ...]
    text: str
    where: Any = field(default=True, compare=False, repr=False)
    amount: Any = field(default=None, compare=False, repr=False)

    def worded(self, wording: Wording | None = None, row: int | None = None) -> str:
        """The text, with any figures in the currency and time unit of `wording`. `row` picks a flattened element.

        >>> MODELS["promotion"].solve(max_promotion=2).notes[0].worded()[:27]
        'The plan rests on the limit'
        """
        return self.text

    def told_in(self, wording: Wording) -> "Note":
        return replace(self, text=self.worded(wording))


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Printable, Analysed):
    """A plan and what it earns: Python scalars, or arrays of the shape that the arguments broadcast to.

    `basis` is the span that the profit, breakdown, revenue and units sold cover: "time" for one
    time unit, or a word such as "cycle" or "season". An element that could not be solved is NaN,
    false in `ok`, and has its reason in `errors`, where the others have an empty string.

    `model` is the model's id. `defaults` names the inputs that were left out and so took the figure of the
    model's paper or example, where a product of your own would need a value or have a neutral one.

    Money is in the currency of the inputs.

    `profit` is the sum of the signed lines in `breakdown`. `decisions`, `inputs` and `outcomes` are by name, each in
    its own unit. `notes` has the warnings, and `problem` is the declaration that was solved.

    >>> best = MODELS["promotion"].solve(decay_rate=0.05)
    >>> round(best.profit), round(sum(best.breakdown.values())), best.basis
    (88103, 88103, 'time')
    """

    profit: Any
    decisions: Mapping[str, Any]
    inputs: Mapping[str, Any]
    outcomes: Mapping[str, Any]
    breakdown: Mapping[str, Any]
    notes: tuple[Note, ...]
    basis: str
    ok: Any = True
    errors: Any = ""
    model: str = ""
    defaults: tuple[str, ...] = field(default=(), compare=False)
    problem: Any = field(default=None, compare=False)  # what solved it, which may be in no registry

    def __getstate__(self) -> dict[str, Any]:
        """A problem holds functions that cannot be pickled."""
        return vars(self) | {"problem": None}

    def value(self, name: str) -> Any:
        """The profit, or any decision, outcome or input, by its `name`. Its unit is in `Model.quantities`.

        >>> MODELS["promotion"].solve(promotion=2).value("promotion")
        2.0
        """
        if name == "profit":
            return self.profit
        return {**self.inputs, **self.outcomes, **self.decisions}[name]

    @property
    def allowed(self) -> Any:
        """Whether the plan is possible, within the user's limits and on their steps."""
        return self._free_of("beyond_limit", "off_step")

    @property
    def within_limits(self) -> Any:
        """Whether the plan is possible and within the user's limits, whatever the steps."""
        return self._free_of("beyond_limit")

    def _free_of(self, *codes: str) -> Any:
        free = self.ok
        for note in self.notes:
            if note.code in codes:
                free = free & (note.where ^ True)
        return free

    def _title(self) -> str:
        span = "a time unit" if self.basis == "time" else f"the {self.basis}"
        return f"Result, for {span}"

    def _in_brief(self) -> str:
        return brief({"profit": self.profit, **self.decisions})

    def _printed(self) -> Mapping[str, Any]:
        optional = self.problem.idle({}) if self.problem else ()  # 0 while the supplier's terms are off

        def in_use(figures: Mapping[str, Any]) -> dict[str, Any]:
            return {name: x for name, x in figures.items() if name not in optional or np.any(np.abs(x) > 0)}

        failed = np.extract(np.logical_not(self.ok), self.errors)
        return {
            "profit": self.profit,
            "decisions": self.decisions,
            "outcomes": in_use(self.outcomes),
            "breakdown": in_use(self.breakdown),
            "defaults": _not_given({name: self.inputs[name] for name in self.defaults}),
            "notes": note_lines(self.notes),
            "errors": f"{failed.size:,} of {np.size(self.ok):,}. The first: {failed[0]}"
            if failed.size
            else "",
        }


def keeping_errors(result: Result, earlier: Result) -> Result:
    """`result` was worked out from `earlier`, so an element that failed there keeps that first reason."""
    if np.all(earlier.ok):
        return result
    return replace(result, errors=np.where(earlier.ok, result.errors, earlier.errors))


def applying(candidates: Iterable[PendingNote], ok: Any) -> list[Note]:
    """The notes that are about some element that is `ok`."""
    found = ((code, names, text, where & ok) for code, names, where, text in candidates)
    return [Note(code, names, text, plain(where)) for code, names, text, where in found if np.any(where)]


def _not_given(inputs: Mapping[str, Any]) -> list[str]:
    pairs = ", ".join(f"{name}={brief(np.ravel(x)[0])}" for name, x in inputs.items() if np.size(x))
    return wrap(f"Not given, so taken from the model's source example: {pairs}", 85) if pairs else []


def note_lines(notes: Iterable[Note]) -> list[str]:
    """Each note's text, with how many elements it is about if there are arrays."""
    return [
        f"{note.text} ({np.count_nonzero(note.where):,} of {np.size(note.where):,})"
        if np.ndim(note.where)
        else note.text
        for note in notes
    ]
