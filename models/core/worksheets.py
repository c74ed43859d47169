"""What a model works out for a manager beyond its best plan, as plain words and tables.

The model does the sums and the wording. The page and the report draw any worksheet in the same way.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from .declarations import Bounded, Inputs
from .engine import Problem
from .estimate import Estimate
from .picture import Picture
from .result import Result
from .wording import Wording


@dataclass(frozen=True, kw_only=True)
class Case:
    """One product as a worksheet sees it.

    `best` is its best plan with the decisions in `held`, and `plan` the one that the page is about. That is the
    user's own if they have one, whose typed decisions are `own`. `entries` has what they typed into the worksheets.
    """

    model: Problem
    best: Result
    plan: Result
    held: Inputs
    own: Inputs
    entries: Inputs
    estimate: Estimate | None
    wording: Wording


@dataclass(frozen=True)
class Table:
    """Cells of text. The first of each row is its label."""

    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Sheet:
    """A filled worksheet. One that is `waiting` for an entry has only words that ask for it."""

    headline: str
    detail: str = ""
    caution: str = ""
    table: Table | None = None
    picture: Picture | None = None
    waiting: bool = False


@dataclass(frozen=True, kw_only=True)
class Replan:
    """Planning again from what really happened. `apply(case, answers)` gives the inputs to change, and says why."""

    label: str
    answers: tuple[Bounded, ...]
    apply: Callable[[Case, Inputs], tuple[Inputs, str]]


@dataclass(frozen=True, kw_only=True)
class Worksheet:
    """`fill` raises `InputError` for entries that conflict.

    Its blanks are `entries`, whose
    names are unique within a model. `suggest(case)` gives what an empty blank stands for. `lead(case)` is a
    sentence to head the page and the report, where the user has asked about something other than the best plan.
    """

    name: str
    title: str
    fill: Callable[[Case], Sheet]
    entries: tuple[Bounded, ...] = ()
    folded: tuple[str, ...] = ()  # the entries that few need
    suggest: Callable[[Case], Mapping[str, float]] = lambda case: {}
    lead: Callable[[Case], str] = lambda case: ""
    replan: Replan | None = None


@dataclass(frozen=True)
class Pointer:
    """For a user whose `situation` another model suits better, and that model's id."""

    situation: str
    model: str
