"""How a model is shown: its words, examples, pictures and lesson. Nothing here changes a result."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from .declarations import Example, Inputs, Source
from .lesson import Step
from .paper import Paper
from .picture import Picture
from .result import Result
from .wording import Wording, number
from .worked import Worked
from .worksheets import Pointer, Worksheet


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
    | `worksheets` | Calculators beyond the best plan, for the page and the report. |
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
    worksheets: tuple[Worksheet, ...] = ()
    lesson: tuple[Step, ...] = ()
    games: tuple[Example, ...] = ()
    paper: Paper | None = None

    @property
    def credit(self) -> str:
        return self.source.credit if self.source else ""
