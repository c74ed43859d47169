"""What a model tells the shared analyses about itself, so that none needs to know which model it is."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from .declarations import Input, Inputs
from .result import Result
from .units import Unit
from .values import Array, Values
from .worked import Worked

Plan = Mapping[str, Array]
Search = Callable[[Values, Plan], Plan]
"""From the inputs and any held decisions to the best plan. NaN says that no plan exists."""


@dataclass(frozen=True, kw_only=True)
class Pricing:
    """How demand answers the selling price, which is the input or the outcome named `price`.

    `inputs` are those that set the response, shown with the price. `responds` is false while demand
    ignores price. `with_elasticity(inputs, price, elasticity)` gives the inputs to change so that
    demand has that elasticity at that price. `demand` names the facts that say how much sells at the reference
    price. Without `advises`, the model says nothing about the best price.

    Where the price is an outcome, it is in proportion to the decision `decision`, and `search` finds the
    best plan that sells at `v.price`.
    """

    inputs: tuple[str, ...]
    responds: Callable[[Inputs], Any]
    with_elasticity: Callable[[Inputs, float, float], Inputs]
    demand: tuple[str, ...] = ("demand_rate",)
    advises: bool = True
    decision: str | None = None
    search: Search | None = None


@dataclass(frozen=True, kw_only=True)
class Promotion:
    """The decision that promotes, and the outcome that is its cost, as it is charged.

    `level_for(v, spend)` is the decision that costs `spend`, given the inputs and other decisions.
    `lift_cost` names the input K where the decision multiplies demand at a cost of K·(lift − 1)², so
    that doubt about the lift which a spend buys can be carried into the risk. `spend_unit(inputs)` is for
    a spend whose span depends on the inputs.

    A list can share a budget if `line` names the line of the breakdown that charges the spend, and `rate` an
    input that multiplies this line and changes nothing else.
    """

    decision: str
    spend: str
    level_for: Callable[[Values, Array], Array]
    line: str | None = None
    rate: str | None = None
    lift_cost: str | None = None
    spend_unit: Callable[[Inputs], Unit] | None = None


@dataclass(frozen=True, kw_only=True)
class Lever:
    """Something that can be gone without, such as "promotion".

    `without(inputs)` gives the inputs or held decisions that rule it out. `needs` names the input
    that is its cost and the one that limits it. Until its cost is given, it stays where it is today.
    """

    label: str
    without: Callable[[Inputs], Inputs]
    needs: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Question:
    """A plain question. `sets(inputs, answers)` turns its answers into ordinary inputs.

    It sees the product's inputs so far, takes arrays, and raises `InputError` for answers that conflict with them.
    `gives` names the inputs that the answers stand for. It may adjust others, and suggest a limit.
    An answer with a PERCENT unit is a share here and a per cent on screen.
    """

    text: str
    answers: tuple[Input, ...]
    gives: tuple[str, ...]
    sets: Callable[[Inputs, Inputs], Inputs]


@dataclass(frozen=True)
class Translation:
    """A product's `fact`, in a shopkeeper's terms, that this model holds as the input `name`.

    Where they differ by more than name, `to_input(fact, inputs)` and `to_fact(input, inputs)` convert.
    """

    fact: Input
    name: str
    to_input: Callable[[Any, Inputs], Any] | None = None
    to_fact: Callable[[Any, Inputs], Any] | None = None


@dataclass(frozen=True, kw_only=True)
class Regions:
    """Named kinds of plan, numbered by the outcome `outcome`.

    `search(v, held, region)` is the best plan within one, or NaN where it holds none. Where two decisions
    set the kind, `borders` has the values of each at which it changes: numbers, or the names of inputs.
    """

    outcome: str
    labels: Mapping[int, str]
    search: Callable[[Values, Plan, int], Plan]
    borders: Mapping[str, tuple[float | str, ...]]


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
