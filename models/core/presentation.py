"""How a model is shown: its pictures, worked solution, lesson, paper and calculators. Nothing here changes a result.

A model gives these as plain data, and the page and the report draw them in the same way for every model.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from .declarations import Array, Bounded, Example, Inputs, Quantity, Source
from .engine import Problem
from .estimate import Estimate
from .result import Note, Result
from .wording import Wording, number


@dataclass(frozen=True)
class Line:
    label: str
    x: Array
    y: Array
    dashed: bool = False
    filled: bool = False


@dataclass(frozen=True)
class Band:
    """A shaded stretch of one axis."""

    label: str
    axis: Literal["x", "y"]
    low: float
    high: float


@dataclass(frozen=True)
class Mark:
    """A labelled point, or a vertical line where `y` is None."""

    label: str
    x: float
    y: float | None = None


@dataclass(frozen=True)
class Ribbon:
    """The uncertainty around a line: the area from `low` to `high`."""

    label: str
    x: Array
    low: Array
    high: Array


@dataclass(frozen=True)
class Bar:
    """One step of a waterfall. A `total` stands on zero, and any other on the end of the bar before it."""

    label: str
    amount: float
    total: bool = False


@dataclass(frozen=True)
class Picture:
    """One chart. `labels` are words at a point. With `bars` it shows amounts of `y`, and has no lines."""

    title: str
    x: Quantity
    y: Quantity
    lines: tuple[Line, ...] = ()
    bands: tuple[Band, ...] = ()
    marks: tuple[Mark, ...] = ()
    ribbons: tuple[Ribbon, ...] = ()
    bars: tuple[Bar, ...] = ()
    labels: tuple[Mark, ...] = ()
    y_range: tuple[float, float] | None = None


def bar_chart(title: str, amount: Quantity, bars: Iterable[Bar]) -> Picture:
    return Picture(title, Quantity("step", "Step"), amount, bars=tuple(bars))


class Formula(NamedTuple):
    """One line of a worked solution: LaTeX in `symbols`, the same with the page's `numbers`, and its value."""

    caption: str
    symbols: str
    numbers: str
    value: float

    @property
    def worked_out(self) -> str:
        """The LaTeX that follows `symbols`."""
        return f"= {self.numbers} = {typeset(self.value)}"

    @property
    def in_plain_text(self) -> str:
        r"""`worked_out` on one line, for the live frames, which have no typesetter.

        >>> Formula("", "q", r"\sqrt{\frac{2 \times 1{,}200}{6}}", 20).in_plain_text
        '= √((2 × 1,200) / 6) = 20'
        """
        text = self.worked_out
        for latex, plain in _PLAIN_SIGNS.items():
            text = text.replace(latex, plain)
        text = re.sub(r"\^{(.*?)}", lambda power: power[1].translate(_RAISED), text)
        text = re.sub(
            r"\\frac{(.*?)}{(.*?)}",
            lambda x: " / ".join(f"({y})" if " " in y else y for y in x.groups()),
            text,
        )
        return re.sub(r"\\sqrt{(.*?)}", r"√(\1)", text)


_PLAIN_SIGNS = {"{,}": ",", "-": "−", r"\times": "×", r"\cdot": "·", r"\div": "÷", r"\max": "max", r"\ ": " "}
_RAISED = str.maketrans("−0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Working(NamedTuple):
    """With `crossing`, the picture of marginal gain and cost is shown after `pictures`."""

    formulas: tuple[Formula, ...] = ()
    remark: str = ""
    pictures: tuple[Picture, ...] = ()
    crossing: bool = True


@dataclass(frozen=True)
class Worked:
    """The worked solution for `decision`.

    `lines(result)` gives the signed amounts that the decision trades off, by label, in place of the lines of
    the breakdown that it `regroups`.
    `working(plan, along, wording)` sees a plan, and the same plan along a range of the decision.
    """

    decision: str
    lines: Callable[[Result], Mapping[str, Any]]
    working: Callable[[Result, Result, Wording], Working]
    regroups: tuple[str, ...]


def typeset(value: float, *, bracket: bool = False) -> str:
    """A number in LaTeX. With `bracket`, a negative one can follow a sign."""
    text = number(value, 4).replace(",", "{,}").replace("−", "-")
    if 0 < abs(value) < 1e-4:
        digits, power = f"{value:.3e}".split("e")
        text = rf"{float(digits):g} \cdot 10^{{{int(power)}}}"
    return f"({text})" if bracket and text.startswith("-") else text


Direction = Literal["down", "same", "up"]


@dataclass(frozen=True, kw_only=True)
class Step:
    """One prediction: the input `moves` is multiplied by `times` and raised by `plus`.

    `start` holds any inputs that differ from the example beforehand. `claims` gives every direction
    that the step asserts, for the tests to check; the first is the one that `question` asks about.
    `question` and `why` hold no figures, but write {before[name]}, {after[name]} and {change[name]},
    and any words of the unit after them.
    """

    question: str
    moves: str
    times: float = 1
    plus: float = 0
    start: Inputs = field(default_factory=dict)
    claims: Mapping[str, Direction]
    why: str
    surprising: bool = False

    @property
    def watched(self) -> str:
        return next(iter(self.claims))


@dataclass(frozen=True)
class Column:
    """A printed figure: the profit, a decision or an outcome. It agrees within the share `tolerance`.

    With `change` it is printed as a per cent change from the table's own inputs, and `tolerance`
    is in percentage points.
    """

    name: str
    tolerance: float
    change: bool = False

    @property
    def heading(self) -> str:
        return f"{self.name}_change_percent" if self.change else self.name


@dataclass(frozen=True)
class Row:
    """`printed` has a number for each column, or None. `remark` adds to the computed reason."""

    label: str
    inputs: Inputs
    printed: tuple[float | None, ...]
    remark: str = ""


@dataclass(frozen=True, kw_only=True)
class PrintedTable:
    """`inputs` are those of every row, over the defaults. A decision among them is held.

    `workings` and `remark` see one row's inputs and printed plan. They give further figures to show,
    by heading, and a sentence on the row.
    """

    title: str
    about: str
    inputs: Inputs = field(default_factory=dict)
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    workings: Callable[[Inputs], Mapping[str, float]] = lambda values: {}
    remark: Callable[[Inputs], str] = lambda values: ""


@dataclass(frozen=True)
class PrintedFigure:
    """It `shows` the "surface", the model's own "picture", or the best plan against the input of that name.

    `held` are decisions to hold, beside those of the paper's example.
    """

    title: str
    shows: str
    held: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Paper:
    """`findings` say how far the paper can be trusted.

    `policies` has the inputs of each policy that it compares, and `compared_on` the outcomes to compare.
    """

    findings: tuple[str, ...]
    tables: tuple[PrintedTable, ...]
    figures: tuple[PrintedFigure, ...] = ()
    policies: Mapping[str, Inputs] = field(default_factory=dict)
    compared_on: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Context:
    """One product as a calculator sees it.

    `best` is its best plan with the decisions in `held`, and `plan` the one that the page is about. That is the
    user's own if they have one, whose typed decisions are `own`. `entries` has what they typed into the calculators.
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
    """Cells of text. The first of each row is its label, and `totals` has the labels of the rows to stress."""

    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    totals: tuple[str, ...] = ()

    @property
    def records(self) -> list[dict[str, str]]:
        return [dict(zip(self.headings, row, strict=True)) for row in self.rows]


class Answer(NamedTuple):
    """The answer to one question, as a page and the report show it. `notes` are its warnings."""

    headline: str
    detail: str = ""
    notes: tuple[Note, ...] = ()
    table: Table | None = None
    picture: Picture | None = None

    @property
    def warning(self) -> str:
        return " ".join(note.text for note in self.notes)


@dataclass(frozen=True, kw_only=True)
class Replan:
    """Planning again from what really happened. `apply(context, answers)` gives the inputs to change, and says why."""

    label: str
    answers: tuple[Bounded, ...]
    apply: Callable[[Context, Inputs], tuple[Inputs, str]]


@dataclass(frozen=True, kw_only=True)
class Calculator:
    """`fill` raises `InputError` for entries that conflict, and gives no table while it waits for one.

    Its form fields are `entries`, whose
    names are unique within a model. `suggest(context)` gives what an empty field stands for. `lead(context)` is a
    sentence to head the page and the report, where the user has asked about something other than the best plan.
    """

    name: str
    title: str
    fill: Callable[[Context], Answer]
    entries: tuple[Bounded, ...] = ()
    folded: tuple[str, ...] = ()  # the entries that few need
    suggest: Callable[[Context], Mapping[str, float]] = lambda context: {}
    lead: Callable[[Context], str] = lambda context: ""
    replan: Replan | None = None


@dataclass(frozen=True)
class Pointer:
    """For a user whose `situation` another model suits better, and that model's id."""

    situation: str
    model: str


@dataclass(frozen=True)
class Suits:
    """The answers to plain questions, in the order asked, that lead to this model, and why it suits them."""

    answers: Mapping[str, str]
    why: str


@dataclass(frozen=True, kw_only=True)
class Guide:
    """The model for a reader. `usual_name` is the field's. Each equation is a caption and its LaTeX.

    `moves(plan, name, values)` gives the decisions that change when one moves, where it takes others along.
    """

    usual_name: str = ""
    summary: str
    assumptions: tuple[str, ...]
    not_for: tuple[str, ...]
    equations: tuple[tuple[str, str], ...]
    worked: Worked | None = None
    moves: Callable[[Result, str, Any], Inputs] | None = None


def _plain_sentence(result: Result, wording: Wording) -> str:
    plan = ", ".join(f"{name} {number(x)}" for name, x in result.decisions.items())
    return f"The plan is {plan}, for {wording.earning(result.profit)}."


@dataclass(frozen=True, kw_only=True)
class Presentation:
    """A page needs the fields down to `pictures`. A model that is only used from Python needs none.

    | field | holds |
    | --- | --- |
    | `title`, `question`, `source` | The page's title, the question that Home asks, and the citation. |
    | `examples` | Inputs to start from. The page opens on the first. Links number them, so add at the end. |
    | `sentence`, `cards` | The plan in words, and the decisions or outcomes shown beside the profit. |
    | `guide`, `pictures` | The summary, assumptions and equations, and the model's own charts. |
    | `main_inputs`, `also_asks` | The inputs with sliders, and the optional ones that the form shows at once. |
    | `flows` | The outcomes that say where the units go. |
    | `suits`, `pointers` | The answers on Home that lead here, and situations that another model suits better. |
    | `calculators` | Calculators beyond the best plan, for the page and the report. |
    | `lesson`, `games`, `paper` | A lesson's steps, products for the ordering game, and the source's printed tables. |
    """

    title: str = "Your own model"
    question: str = ""
    source: Source | None = None
    examples: tuple[Example, ...] = ()
    sentence: Callable[[Result, Wording], str] = _plain_sentence
    cards: tuple[str, ...] = ()
    guide: Guide = Guide(summary="", assumptions=(), not_for=(), equations=())
    pictures: Callable[[Result], tuple[Picture, ...]] = lambda result: ()
    main_inputs: tuple[str, ...] = ()
    also_asks: tuple[str, ...] = ()
    flows: tuple[str, ...] = ("units_sold",)
    suits: Suits | None = None
    pointers: tuple[Pointer, ...] = ()
    calculators: tuple[Calculator, ...] = ()
    lesson: tuple[Step, ...] = ()
    games: tuple[Example, ...] = ()
    paper: Paper | None = None

    @property
    def credit(self) -> str:
        return self.source.credit if self.source else ""
