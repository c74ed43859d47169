"""What a model declares about its inputs, decisions and outcomes, with their units."""

import enum
import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from types import SimpleNamespace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]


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


DAYS_IN = {"hour": 1 / 24, "day": 1, "week": 7, "month": 30.44, "year": 365}
"""The time units of a known length, for the few figures that users state in days."""


@dataclass(frozen=True)
class Unit:
    """How a quantity is written, and how it scales with the currency.

    `words` follow the number. They may hold {currency}, {a_time} ("a week"), {times} ("weeks") and
    {basis}, the span that the profit covers ("a week", "a cycle"). Style "money" puts the currency
    first, "percent" shows a share as per cent, and "factor" adds a multiplication sign.
    `money_power` is 1 for an amount of money and -1 for something per unit of money.
    """

    words: str = ""
    style: Literal["plain", "money", "percent", "factor"] = "plain"
    money_power: int = 0

    @property
    def time_power(self) -> int:
        """1 for a length of time, and -1 for a rate."""
        is_rate = any(words in self.words for words in ("{a_time}", "per {time}", "{basis}"))
        return -1 if is_rate else int("{times}" in self.words)

    @property
    def is_amount(self) -> bool:
        """Money, units or time, for which a per cent would be a share of something unnamed."""
        return bool(self.money_power) or self.words.startswith(("units", "{times}"))


def money(words: str = "") -> Unit:
    return Unit(words, "money", 1)


NUMBER = Unit()
FACTOR = Unit(style="factor")
PERCENT = Unit(style="percent")
SHARE = PERCENT
TIME = Unit("{times}")
UNITS = Unit("units")
UNITS_PER_TIME = Unit("units {a_time}")
UNITS_ON_BASIS = Unit("units {basis}")
MONEY = money()
MONEY_PER_UNIT = money("per unit")
MONEY_PER_ORDER = money("per order")
MONEY_PER_TIME = money("{a_time}")
MONEY_PER_UNIT_TIME = money("per unit per {time}")
MONEY_ON_BASIS = money("{basis}")


NO_LIMIT = 1e9
"""The neutral value of a limit on quantity: too high to bind."""

Inputs = Mapping[str, Any]
"""Values by name, as a user gives them."""


class Required(enum.Enum):
    """The neutral value of an input that has none: the user must give it."""

    REQUIRED = enum.auto()


REQUIRED = Required.REQUIRED


@dataclass(frozen=True)
class Range:
    """The valid values of a number."""

    low: float = -math.inf
    high: float = math.inf
    open_low: bool = False
    open_high: bool = False

    def holds(self, x: Any) -> Any:
        """Whether a float, or each element of an array, is finite and in range."""
        above = x > self.low if self.open_low or self.low == -math.inf else x >= self.low
        below = x < self.high if self.open_high or self.high == math.inf else x <= self.high
        return above & below

    def __str__(self) -> str:
        ends = []
        if self.low > -math.inf:
            ends.append(f"{'above' if self.open_low else 'at least'} {self.low:,.15g}")
        if self.high < math.inf:
            ends.append(f"{'below' if self.open_high else 'at most'} {self.high:,.15g}")
        return " and ".join(ends) or "of either sign"


ANY_SIGN = Range()
NOT_NEGATIVE = Range(0)
POSITIVE = Range(0, open_low=True)
AT_LEAST_ONE = Range(1)


@dataclass(frozen=True)
class Span:
    """The usual range of an input, which its slider covers. Never a limit.

    With `of`, the ends are multiples of that input's value (it may name the input itself), so the
    slider suits a $2 yoghurt and a $200 coat alike. With `ratio` it moves by ratio, and starts at 0
    where 0 is valid.
    """

    low: float
    high: float
    of: str | None = None
    ratio: bool = False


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
    usual: Span = Span(0, 1)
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
