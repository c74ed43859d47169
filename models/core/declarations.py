"""What a model declares about its inputs, decisions and outcomes."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from types import SimpleNamespace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .ranges import NO_LIMIT, NOT_NEGATIVE, Range, Required, Span
from .units import MONEY_ON_BASIS, NUMBER, Unit

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
_UP_TO_ONE = Span(0, 1)


class Values(SimpleNamespace):
    """Inputs and decisions as attributes: float arrays of one length, and strings for choices.

    An optional input that is unset is NaN.
    """

    def replace(self, **changes: Any) -> "Values":
        return Values(**{**vars(self), **changes})

    def take(self, index: Any) -> "Values":
        """Index every array alike. `take(np.s_[:, None])` makes columns that broadcast over a grid."""
        return Values(
            **{name: x[index] if isinstance(x, np.ndarray) else x for name, x in vars(self).items()}
        )


Inputs = Mapping[str, Any]
"""Values by name, as a user gives them."""


@dataclass(frozen=True)
class Quantity:
    """Anything with a name and a unit. Outcomes and lines of the breakdown are plain quantities."""

    name: str
    label: str
    unit: Unit = NUMBER
    help: str = ""
    _: KW_ONLY
    symbol: str = ""
    whole: bool = False


@dataclass(frozen=True, kw_only=True)
class Bounded(Quantity):
    """Any number that a user gives, with the values that it may take."""

    valid: Range = NOT_NEGATIVE


@dataclass(frozen=True, kw_only=True)
class Decision(Bounded):
    """Something the solver chooses. `valid` is what is physically possible, whatever the limits.

    It comes in multiples of the input `step`, where that is above 0, or equals the input `last_step`.
    The input `floor` is a limit on it from below, which the model's own rules enforce.
    `shelf_price` names the reduced price that it sets: the decision itself, or the outcome of a discount.
    """

    step: str | None = None
    last_step: str | None = None
    floor: str | None = None
    shelf_price: str | None = None


class Added(NamedTuple):
    """The first scenario format to hold an input, and what older links and files mean by leaving it out."""

    version: int
    left_out: float | str | None


@dataclass(frozen=True, kw_only=True)
class Input(Bounded):
    """Something the user sets: a number, or one of `choices` (value to label).

    A default or a neutral value of None makes it optional, and `fallback` names the input whose value a page
    or an analysis fills in once the price response changes. `advanced` folds it away on the page. `used` says
    whether it has any effect, given the other inputs. A `fact` means the same in every model that has it, so
    a user's product carries it from one to the next. An input that a released model gains declares `added`.
    `in_time(value, ratio, inputs)` restates it in a time unit that is `ratio` times as long, if its unit cannot.
    """

    group: str
    default: float | str | None
    neutral: float | str | Required | None
    usual: Span = _UP_TO_ONE
    choices: Mapping[str, str] = field(default_factory=dict)
    fallback: str | None = None
    advanced: bool = False
    used: Callable[[Inputs], bool] = lambda inputs: True
    fact: bool = False
    added: Added | None = None
    in_time: Callable[[Any, float, Inputs], Any] | None = None

    def is_off(self, value: Any) -> bool:
        """Whether the value stands for the absence of something, and not for one of several sensible settings."""
        return value == self.neutral and (self.advanced or value in (0, 1, None, NO_LIMIT))


def breakdown_line(name: str, label: str) -> Quantity:
    return Quantity(name, label, MONEY_ON_BASIS)


PROFIT = breakdown_line("profit", "Profit")
REVENUE = breakdown_line("revenue", "Revenue")


class Score(NamedTuple):
    """What a model's profit function returns. The profit is the sum of the signed breakdown."""

    breakdown: Mapping[str, Array]
    outcomes: Mapping[str, Array]


@dataclass(frozen=True)
class Rule:
    """A combination that makes no sense. It is checked whenever all of `names` have values.

    `message` writes names in backticks and values as {name}, and says what to change.
    With `solving_only`, such a plan can still be evaluated, but there is no best one.
    """

    names: tuple[str, ...]
    broken: Callable[[Values], Mask | bool]
    message: str
    solving_only: bool = False


@dataclass(frozen=True)
class WarningRule:
    """A doubtful assumption, noted wherever `applies`. That sees inputs, decisions and outcomes.

    A `grave` one marks a product's plan as one to check before acting on it.
    """

    code: str
    names: tuple[str, ...]
    applies: Callable[[Values], Mask | bool]
    text: str
    grave: bool = False


@dataclass(frozen=True)
class Limit:
    """The input `name` caps `measure`, a decision or an outcome.

    At `off` it rules a lever out, and the inputs in `idles` then have no effect.
    """

    name: str
    measure: str
    off: float | None = None
    idles: tuple[str, ...] = ()


@dataclass(frozen=True)
class Parameter:
    """A paper's own parameter, `shown` in place of the input `stands_for`: that input over the input `per`."""

    shown: Quantity
    stands_for: str
    per: str = ""


@dataclass(frozen=True)
class Example:
    """A named set of inputs, over the defaults: an illustration from trade, or a paper's or textbook's preset.

    It may hold decisions, and have `main_inputs` of its own in place of the model's.
    """

    name: str
    story: str
    inputs: Inputs
    currency: str = "$"
    time_unit: str = "week"
    _: KW_ONLY
    kind: Literal["illustration", "paper", "textbook"] = "illustration"
    held: Mapping[str, float] = field(default_factory=dict)
    main_inputs: tuple[str, ...] = ()
    parameters: tuple[Parameter, ...] = ()

    @property
    def illustration(self) -> bool:
        return self.kind == "illustration"


@dataclass(frozen=True)
class Source:
    """The paper that a model follows. A model that is Shelflab's `own` only borrows an idea from it."""

    authors: str
    title: str
    year: int | None = None
    own: bool = False

    @property
    def credit(self) -> str:
        if self.own:
            return f"This model is Shelflab's own, and no paper states it. It draws on {self}."
        return f"The model follows {self}."

    def __str__(self) -> str:
        return f"{self.authors}{f' ({self.year})' if self.year else ''}, “{self.title}”"
