"""An optimisation problem as it is declared: its inputs and decisions, one profit function, and their bounds."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import MappingProxyType
from typing import Any, Protocol, TypeVar

import numpy as np

from .checks import Batch
from .declarations import (
    PROFIT,
    Array,
    Bounded,
    Decision,
    Input,
    Inputs,
    Limit,
    Mask,
    Quantity,
    Rule,
    Score,
    Values,
    WarningRule,
)
from .errors import InputError, check_known
from .printing import Listing
from .ranges import POSITIVE
from .result import Note, PendingNote, Result
from .units import MONEY_PER_UNIT

Plan = Mapping[str, Array]
Search = Callable[[Values, Plan], Plan]
"""From the inputs and any held decisions to the best plan. NaN says that no plan exists."""
Q = TypeVar("Q", bound=Quantity)

PRICE = Bounded("price", "Price", MONEY_PER_UNIT, "What a customer pays for one unit.", valid=POSITIVE)


def by_name(*quantities: Q) -> Mapping[str, Q]:
    return Listing(*quantities)


def values_of(result: Result, shape: tuple[int, ...] | None = None) -> Values:
    """A result's inputs and decisions, broadcast to any `shape`, in the form that a model's own functions take."""
    given, shape = {**result.inputs, **result.decisions}, np.shape(result.profit) if shape is None else shape
    return Values(
        **{k: x if isinstance(x, str) else np.full(shape, x, float).ravel() for k, x in given.items()}
    )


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
class Regions:
    """Named kinds of plan, numbered by the outcome `outcome`.

    `search(v, held, region)` is the best plan within one, or NaN where it holds none. Where two decisions
    set the kind, `borders` has the values of each at which it changes: numbers, or the names of inputs.
    """

    outcome: str
    labels: Mapping[int, str]
    search: Callable[[Values, Plan, int], Plan]
    borders: Mapping[str, tuple[float | str, ...]]


@dataclass(frozen=True, kw_only=True)
class RandomDemand:
    """What happens when demand falls at its quantile `u`, for the risk analysis and the ordering game.

    `profit(v, u)` is the profit, `units(v, u)` the demand and the stock, and `baseline(v, u)` the profit of doing
    nothing, if chance moves that too. A model with certain demand has none of them.
    """

    profit: Callable[[Values, Array], Array] | None = None
    units: Callable[[Values, Array], tuple[Array, Array]] | None = None
    baseline: Callable[[Values, Array], Array] | None = None

    def for_other(self, score: Callable[[Values], Score]) -> "RandomDemand":
        """For another profit function. That gives only a mean, which is enough only while demand is certain."""
        if not (before := self.profit):
            return self

        def profit(v: Values, u: Array) -> Array:
            if not np.allclose(before(v, u), before(v, 1 - u), equal_nan=True):
                raise InputError(
                    "This variant gives its mean profit, but not its profit at each demand, so its risk is unknown. "
                    "Use the original model, or make demand certain to see the risk of the ranges alone."
                )
            return sum(score(v).breakdown.values(), 0 * u)

        return RandomDemand(profit=profit)


class Constraints(Protocol):
    """Inputs that restrict the order, and the checks and notes that the engine asks them for.

    `supplier_terms.with_terms` gives a model these. `findings` names what a search reports beside its plan.
    """

    @property
    def names(self) -> tuple[str, ...]: ...
    @property
    def tiers(self) -> tuple[tuple[str, str], ...]: ...
    @property
    def switches(self) -> tuple[str, ...]: ...
    @property
    def profits(self) -> Mapping[str, str]: ...
    @property
    def surplus(self) -> bool: ...
    @property
    def whole(self) -> Callable[[Values], bool]: ...
    @property
    def lifted(self) -> Inputs: ...
    @property
    def findings(self) -> Iterable[str]: ...
    def any_on(self, inputs: Inputs) -> bool: ...
    def idle(self, inputs: Inputs) -> frozenset[str]: ...
    def check_inputs(self, problem: Any, batch: Batch, *, solving: bool) -> None: ...
    def check_held_plan(self, problem: Any, batch: Batch, held: tuple[str, ...]) -> None: ...
    def explain_no_plan(self, problem: Any, batch: Batch, failed: Mask, held: tuple[str, ...]) -> None: ...
    def pending_notes(self, problem: Any, v: Values, *, solved: bool) -> Iterator[PendingNote]: ...
    def cost_notes(
        self, problem: Any, batch: Batch, breakdown: Mapping[str, Array], held: tuple[str, ...]
    ) -> Iterator[Note]: ...


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Declaration:
    """All that the engine knows of a model. Money and time are in any units, the same throughout.

    | field | holds |
    | --- | --- |
    | `inputs`, `decisions`, `outcomes` | Declarations by name, no two alike. |
    | `breakdown` | Revenue and each cost, as lines. The profit is their sum. |
    | `score(v)` | The one profit function: the signed breakdown and the outcomes. |
    | `bounds(v)` | A finite range of each decision. |
    | `search(v, held)` | The best value of each decision that is not held, or NaN. Without it, a general search is used. |
    | `basis(inputs)` | What the profit covers: "time", or a word such as "cycle". |
    | `rules`, `limits`, `warnings` | Combinations to refuse, the inputs that cap a figure, and assumptions to warn of. |
    | `chunk_size` | How many elements are searched between reports of progress. Below 100 it marks a slow search. |
    | `pricing`, `regions`, `random`, `terms` | The response to price, named kinds of plan, random demand, a supplier's terms. |

    A search is only right for the profit function that it was written for. So a copy with another `score` and the
    same `search` drops its searches.
    """

    id: str
    inputs: Mapping[str, Input]
    decisions: Mapping[str, Decision]
    outcomes: Mapping[str, Quantity] = field(default_factory=by_name)
    breakdown: Mapping[str, Quantity]
    score: Callable[[Values], Score]
    bounds: Callable[[Values], Mapping[str, tuple[Array | float, Array | float]]]
    search: Search | None = None
    basis: Callable[[Inputs], str] = lambda inputs: "time"
    rules: tuple[Rule, ...] = ()
    limits: tuple[Limit, ...] = ()
    warnings: tuple[WarningRule, ...] = ()
    chunk_size: int = 512
    pricing: Pricing | None = None
    regions: Regions | None = None
    random: RandomDemand = field(default_factory=RandomDemand)
    terms: Constraints | None = None
    _paired: tuple[object, object] = (None, None)

    def __post_init__(self) -> None:
        score, search = self._paired
        if self.search and self.search is search and self.score is not score:
            pricing = self.pricing and replace(self.pricing, search=None)
            vars(self).update(
                search=None, regions=None, random=self.random.for_other(self.score), pricing=pricing
            )
        vars(self)["_paired"] = self.score, self.search

    @cached_property
    def defaults(self) -> Inputs:
        return MappingProxyType({name: each.default for name, each in self.inputs.items()})

    @cached_property
    def price_is_input(self) -> bool:
        return "price" in self.inputs

    @cached_property
    def price_decision(self) -> str | None:
        """The decision that sets the price, where the price is an outcome."""
        return self.pricing.decision if self.pricing else None

    @cached_property
    def has_price(self) -> bool:
        return self.price_is_input or self.price_decision is not None

    @cached_property
    def advises_on_price(self) -> bool:
        return self.has_price and (self.pricing is None or self.pricing.advises)

    @cached_property
    def holdable(self) -> Mapping[str, Bounded]:
        """The decisions, and the price where one of them sets it."""
        return MappingProxyType({**self.decisions, **({"price": PRICE} if self.price_decision else {})})

    @cached_property
    def fields(self) -> Mapping[str, Bounded]:
        """Everything that a caller may name: the inputs, and what can be held."""
        return MappingProxyType({**self.inputs, **self.holdable})

    @cached_property
    def quantities(self) -> Mapping[str, Quantity]:
        """Everything that `Result.value` can look up."""
        return MappingProxyType({"profit": PROFIT, **self.inputs, **self.decisions, **self.outcomes})

    def completed(self, given: Inputs | None, varied: Iterable[str] = ()) -> dict[str, Any]:
        """`given` over the defaults, with fallbacks for unset inputs if the price response is to be `varied`.

        Otherwise an unset input stays unset, since a value could change the answer. Inputs that are wrong
        as they stand stay so: a fallback never hides that one is missing.

        >>> inputs = MODELS["promotion"].completed({"price": 120})
        >>> inputs["price"], inputs["unit_cost"]
        (120, 100)
        """
        values = {**self.defaults, **(given or {})}
        self.check_names(values)
        if not self.pricing or set(self.pricing.inputs).isdisjoint(varied):
            return values
        return values | {
            name: values[each.fallback]
            for name, each in self.inputs.items()
            if each.fallback and values[name] is None and not each.used(values)
        }

    def idle(self, inputs: Inputs) -> frozenset[str]:
        """The supplier's terms that are off in `inputs`, with the outcomes and lines that are 0 for that reason.

        >>> "cases" in MODELS["promotion"].idle({}), "cases" in MODELS["promotion"].idle({"pack_size": 12})
        (True, False)
        """
        return self.terms.idle(inputs) if self.terms else frozenset()

    def check_names(self, names: Iterable[str]) -> None:
        """Raise `InputError` for the first of `names` that is neither an input nor something to hold.

        >>> try:
        ...     MODELS["promotion"].check_names(["price", "prise"])
        ... except ValueError as error:
        ...     print(error)
        “prise” is not an input or a decision of promotion. Did you mean `price`?
        """
        check_known(names, self.fields, f"an input or a decision of {self.id}")

    def in_words(self, message: str) -> str:
        """The `message` with on-screen labels in place of the names in backticks.

        >>> MODELS["promotion"].in_words("Lower `unit_cost`.")
        'Lower “Unit cost”.'
        """
        return re.sub(r"`(\w+)`", lambda name: f"“{self._labels.get(name[1], name[1])}”", message)

    @cached_property
    def _labels(self) -> Mapping[str, str]:
        choices = {k: label for each in self.inputs.values() for k, label in each.choices.items()}
        return choices | {name: each.label for name, each in self.quantities.items()}


_STEPS = 50
_PER_DECADE = (10, 11, 12, 13, 14, 15, 16, 18, 20, 22, 25, 28, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90)
_MOST_STOPS = 150


def usual_range(model: Declaration, name: str, inputs: Inputs) -> tuple[float, float]:
    """The ends of the usual range at the scale of these inputs, widened to hold the input's value."""
    field = model.inputs[name]
    span = field.usual
    scale = _scale(model, span.of, inputs) if span.of else 1.0
    low, high = max(span.low * scale, field.valid.low), min(span.high * scale, field.valid.high)
    if high <= low:
        high = 2 * low
    value = inputs[name]
    if value is not None and field.valid.holds(value) and (value > 0 or not span.ratio):
        low, high = min(low, value), max(high, value)
    return low, high


def _scale(model: Declaration, name: str, inputs: Inputs) -> float:
    """An input at 0 gives no scale, so its default does."""
    size = next((abs(x) for x in (inputs[name], model.defaults[name]) if x), 1.0)
    return min(max(size, 1e-100), 1e100)


def stops(field: Input, low: float, high: float) -> list[float]:
    """Round, valid values from `low` to `high`."""
    low, high = max(low, -1e300), min(high, 1e300)
    if field.usual.ratio:
        decades = range(math.floor(math.log10(low)) - 1, math.ceil(math.log10(high)))
        found = [float(f"{digits}e{decade}") for decade in decades for digits in _PER_DECADE]
        found = [x for x in found if low <= x <= high]
        found = [0.0, *found[:: len(found) // _MOST_STOPS + 1]]
    else:
        step = max(round_step((high - low) / _STEPS), 1 if field.whole else 0)
        counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        found = [float(f"{count * step:.12g}") for count in counts]
    return sorted({round(x) if field.whole else x for x in found if field.valid.holds(x)})


def round_step(rough: float) -> float:
    """The nearest of 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(rough))
    return min((size * power for size in (1, 2, 5, 10)), key=lambda x: abs(math.log(x / rough)))
