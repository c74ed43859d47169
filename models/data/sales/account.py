"""What became of every line, column and kind of line of an export, and what could not be told."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from ...core.declarations import Array, Mask
from ...core.errors import InputError
from ...core.wording import percent
from ..tables.cells import quoted
from ..tables.messages import Message
from .messages import WARNINGS, message

LARGEST = 1e15
Counted = Literal["sold", "left out", "subtracted"]
Wanted = Literal["kind", "product", "units", "date", "files"]
_FLAGS = {
    "kind": "Leave a value out with --where {0}, subtract it with --returns {1}, or count all with --keep {2}.",
    "product": "Name it with --by COL.",
    "units": "Name it with --units COL, or count the lines with --count. Then name the product with --by COL.",
    "date": "Name it with --date COL, or take each row as one period with --plain.",
    "files": "Add a column that names the store, or accept this with --keep {2}.",
}


class Tally(NamedTuple):
    lines: int
    units: float
    takings: float


_NOTHING = Tally(0, 0, 0)


class Kind(NamedTuple):
    """One value of a column that may be a status or a kind of document. `share` is of the file's lines."""

    column: str
    value: str
    share: float
    counted: Counted


@dataclass(frozen=True)
class Question:
    """What the file cannot tell about a `column`. `code` says what is wanted: see `flags`."""

    code: Wanted
    column: str
    text: Message

    @property
    def flags(self) -> str:
        """How to answer it on the command line."""
        forms = (f'"{self.column}{rest}"' for rest in ("!=VALUE", "=VALUE", ""))
        return _FLAGS[self.code].format(*forms)


@dataclass
class Account:
    """The `file` equals the `table` plus all that is `left_out`, in lines, in units and in takings.

    An entry of `left_out` with no lines is a correction to lines that stay. `roles` has each used
    column's, and `unreadable` counts the lines with a cell that could not be read.
    `warnings` and `remarks` are about every group, and `own_warnings` and `own_remarks` about single ones.
    `open_dates` says why the dates were not used, if they can be read in two ways.
    """

    columns: list[str]
    file: Tally = _NOTHING
    table: Tally = _NOTHING
    left_out: dict[str, Tally] = field(default_factory=dict)
    has_takings: bool = False
    unreadable: int = 0
    roles: dict[str, str] = field(default_factory=dict)
    kinds: list[Kind] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)
    open_dates: str = ""
    own_warnings: dict[int, list[Message]] = field(default_factory=dict, repr=False)
    own_remarks: dict[int, list[Message]] = field(default_factory=dict, repr=False)

    @property
    def unused(self) -> list[str]:
        return [column for column in self.columns if column not in self.roles]

    def use(self, column: str, role: str) -> str:
        if column in self.roles:
            raise InputError(f"The column {quoted(column)} is chosen twice. Give each its own.")
        self.roles[column] = role
        return column

    def correct(self, reason: str, units: float, takings: float = 0) -> None:
        """Record that the table has this much less than the lines that it holds."""
        if units or takings:
            self.left_out[reason] = Tally(0, float(units), float(takings))

    def note(self, code: str, **figures: Any) -> None:
        """Add a warning or a remark about every group. `messages.py` says which it is."""
        (self.warnings if code in WARNINGS else self.remarks).append(message(code, **figures))

    def ask(self, wanted: Wanted, code: str, about: str = "", **figures: Any) -> None:
        """Add a question `about` a column, which by default is the one among its figures."""
        self.questions.append(Question(wanted, figures.get("column", about), message(code, **figures)))

    def note_groups(self, groups: Mask, code: str, **figures: Any) -> None:
        """Add one about each of the marked groups. A figure that is an array has a value for every group."""
        notes = self.own_warnings if code in WARNINGS else self.own_remarks
        for group in np.flatnonzero(groups).tolist():
            own = {name: x[group].item() if isinstance(x, np.ndarray) else x for name, x in figures.items()}
            notes.setdefault(group, []).append(message(code, **own))

    def about(self, group: int) -> list[Message]:
        """The questions, warnings and remarks that concern a group."""
        warnings = [*(x.text for x in self.questions), *self.warnings, *self.own_warnings.get(group, ())]
        return [*warnings, *self.remarks, *self.own_remarks.get(group, ())]

    def balance(self, as_text: bool = False) -> pd.DataFrame:
        """The file, then what was taken off it, then the table, as a bookkeeper would list them."""
        entries = {"In the file": self.file}
        for reason, x in self.left_out.items():
            kind = "Left out" if x.lines else "Corrected"
            entries[f"{kind}: {reason}"] = Tally(-x.lines, -x.units, -x.takings)
        entries["In the sales table"] = self.table
        frame = pd.DataFrame(list(entries.values()), list(entries), ["Lines", "Units", "Takings"])
        if as_text:
            frame = frame.apply(
                lambda x: x.map(("{:z,.2f}" if (x.round(2) % 1).any() else "{:z,.0f}").format)
            )
        return frame if self.has_takings else frame.drop(columns="Takings")

    def columns_by_role(self) -> dict[str, list[str]]:
        by_role: dict[str, list[str]] = {}
        for column in sorted(self.columns, key=lambda column: column not in self.roles):
            by_role.setdefault(self.roles.get(column, "not used"), []).append(column)
        return by_role

    def kinds_by_column(self) -> dict[str, list[Kind]]:
        by_column: dict[str, list[Kind]] = {}
        for kind in self.kinds:
            by_column.setdefault(kind.column, []).append(kind)
        return by_column

    def to_dict(self) -> dict[str, Any]:
        """The account as plain values, ready for JSON."""
        return {
            "file": self.file._asdict(),
            "table": self.table._asdict(),
            "left_out": [{"reason": reason, **x._asdict()} for reason, x in self.left_out.items()],
            "columns": {column: self.roles.get(column) for column in self.columns},
            "kinds": [kind._asdict() for kind in self.kinds],
            "questions": [vars(question) for question in self.questions],
            "warnings": [{"code": note.code, **note.figures} for note in self.warnings],
            "notes": self.warnings + self.remarks,
        }


def shares_in_words(kinds: list[Kind]) -> str:
    return ", ".join(f"{quoted(x.value) if x.value else 'empty'} ({percent(x.share)})" for x in kinds)


def real(amounts: Array) -> Array:
    """Amounts as they are added up: one that is unknown, or too large to be real, is 0."""
    are_real = -LARGEST <= amounts.min(initial=0) <= amounts.max(initial=0) <= LARGEST
    return amounts if are_real else np.where(np.abs(amounts) <= LARGEST, amounts, 0)
