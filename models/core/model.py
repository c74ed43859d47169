"""A model: its declarations, and the public calls that they make possible."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import MappingProxyType
from typing import Any, TypeVar

import numpy as np

from . import engine
from .abilities import Guide, Lever, Pricing, Promotion, Question, Regions, Search, Suits, Translation
from .checks import Batch
from .declarations import (
    POSITIVE,
    PROFIT,
    Bounded,
    Caution,
    Decision,
    Example,
    Input,
    Inputs,
    Limit,
    Quantity,
    Rule,
    Score,
    Source,
)
from .errors import InputError, listed, unknown_name
from .lesson import Step
from .listing import Listing, manual
from .paper import Paper
from .picture import Picture
from .product import Product, own_product
from .result import Result
from .terms.declaration import Terms
from .units import MONEY_PER_UNIT
from .values import Array, Values
from .wording import Wording
from .worksheets import Pointer, Worksheet

Q = TypeVar("Q", bound=Quantity)

PRICE = Bounded("price", "Price", MONEY_PER_UNIT, "What a customer pays for one unit.", valid=POSITIVE)


def by_name(*quantities: Q) -> Mapping[str, Q]:
    return Listing(*quantities)


def values_of(result: Result) -> Values:
    """A result's inputs and decisions in the form that a model's own functions take."""
    given, shape = {**result.inputs, **result.decisions}, np.shape(result.profit)
    return Values(
        **{
            name: x if isinstance(x, str) else np.full(shape, x, dtype=float).ravel()
            for name, x in given.items()
        }
    )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Model:
    """One inventory model. docs/architecture.md explains each field.

    Money and time are in any units, the same throughout. `inputs`, `decisions` and `outcomes` give each its
    `unit`, and `defaults` are the paper's figures.

    >>> list(MODELS["promotion"].decisions)
    ['order_quantity', 'promotion']
    """

    id: str
    title: str
    question: str
    source: Source
    inputs: Mapping[str, Input]
    decisions: Mapping[str, Decision]
    outcomes: Mapping[str, Quantity]
    breakdown: Mapping[str, Quantity]
    examples: tuple[Example, ...]

    score: Callable[[Values], Score]
    search: Search
    bounds: Callable[[Values], Mapping[str, tuple[Array | float, Array | float]]]
    basis: Callable[[Inputs], str]
    rules: tuple[Rule, ...] = ()
    limits: tuple[Limit, ...] = ()
    cautions: tuple[Caution, ...] = ()
    chunk_size: int = 512

    sentence: Callable[[Result, Wording], str]
    cards: tuple[str, ...]
    guide: Guide
    pictures: Callable[[Result], tuple[Picture, ...]]
    suits: Suits | None = None
    flows: tuple[str, ...] = ("units_sold",)
    main_inputs: tuple[str, ...] = ()

    cost_input: str = "unit_cost"
    duration: str | None = None
    gain: str | None = None
    answer: str = "profit"
    fixed_spend: str | None = None
    translations: tuple[Translation, ...] = ()
    pricing: Pricing | None = None
    promotion: Promotion | None = None
    levers: tuple[Lever, ...] = ()
    regions: Regions | None = None
    questions: tuple[Question, ...] = ()
    fits: Mapping[str, Callable[[Inputs], Inputs]] = field(default_factory=dict)
    random_profit: Callable[[Values, Array], Array] | None = None
    random_baseline: Callable[[Values, Array], Array] | None = None
    random_units: Callable[[Values, Array], tuple[Array, Array]] | None = None
    games: tuple[Example, ...] = ()
    worksheets: tuple[Worksheet, ...] = ()
    pointers: tuple[Pointer, ...] = ()
    also_asks: tuple[str, ...] = ()
    lowest_price: str | None = None
    lesson: tuple[Step, ...] = ()
    paper: Paper | None = None
    terms: Terms | None = None

    def solve(self, /, **given: Any) -> Result:
        """The best plan. Inputs left out take their defaults, and naming a decision holds it.

        Arrays broadcast. A bad scalar raises `InputError`, and a bad element gets NaN and its own error. Each
        input's unit is in `inputs`.

        >>> MODELS["promotion"].solve(decay_rate=[0, 0.05]).profit.round().tolist()
        [159062.0, 88103.0]
        """
        if self.price_decision and "price" in given:
            return self.solve_at_price(given.pop("price"), **given)
        return engine.run(self, given, self.search)

    def evaluate(self, /, **given: Any) -> Result:
        """What a plan earns. Every decision must be given, but a price stands for the one that sets it.

        Units are as in `solve`.

        >>> round(MODELS["promotion"].evaluate(order_quantity=5000, promotion=3).profit)
        57981
        """
        self.check_names(given)
        if self.price_decision and "price" in given:
            return self._evaluate_at_price(self.price_decision, given.pop("price"), given)
        if missing := [name for name in self.decisions if name not in given]:
            raise InputError(f"Give {listed(missing)} too: a plan needs every decision.", missing)
        return engine.run(self, given, None)

    def _evaluate_at_price(self, decision: str, price: Any, given: Inputs) -> Result:
        """A shelf price is a fact even once the cost has passed it, so the decision may leave its range."""
        prices = Batch({"price": PRICE}, {"price": price})
        at_one = self.evaluate(**{**given, decision: 1})
        level = prices.values.price.reshape(prices.shape) / at_one.outcomes["price"]
        return engine.run(self, {**given, decision: level}, None, replace(PRICE, name=decision))

    def solve_at_price(self, price: Any, /, **given: Any) -> Result:
        """The best plan that sells at `price`, also where the price follows from a decision.

        The price is money a unit.

        >>> round(MODELS["promotion"].solve_at_price(120).profit)
        51301
        """
        if self.price_is_input:
            return self.solve(**{**given, "price": price})
        if not (self.pricing and self.pricing.search):
            raise InputError(f"The {self.id} model has no selling price to set.", ("price",))
        if all(name in given for name in self.decisions):
            raise InputError("With every decision held, the price is fixed too. Let one go.", ("price",))
        return engine.run(self, {**given, "price": price}, self.pricing.search)

    def solve_in_region(self, region: int, /, **given: Any) -> Result:
        """The best plan of one of the kinds in `regions`.

        >>> region = min(MODELS["display"].regions.labels)
        >>> round(MODELS["display"].solve_in_region(region).profit)
        474
        """
        regions = self.regions
        if regions is None or region not in regions.labels:
            raise InputError(f"The {self.id} model has no kind of plan numbered {region}.")
        return engine.run(self, given, lambda v, held: regions.search(v, held, region))

    def own_product(self, /, **given: Any) -> Product:
        """A user's own product: what is not given takes its neutral value, never the paper's.

        >>> facts = dict(price=3, unit_cost=2, order_cost=20, holding_cost=0.02, demand_rate=500)
        >>> cheese = MODELS["promotion"].own_product(**facts)
        >>> round(MODELS["promotion"].solve(**cheese.inputs).value("order_quantity"))
        1000
        """
        self.check_names(given)
        return own_product(self, given, {}, {})

    @cached_property
    def full_title(self) -> str:
        """The title, with the name that the field knows the model by."""
        return " · ".join(filter(None, (self.title, self.guide.usual_name)))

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
    def entries(self) -> Mapping[str, Bounded]:
        """What a user can type into the worksheets."""
        return by_name(*(entry for sheet in self.worksheets for entry in sheet.entries))

    @cached_property
    def quantities(self) -> Mapping[str, Quantity]:
        """Everything that `Result.value` can look up."""
        return MappingProxyType({"profit": PROFIT, **self.inputs, **self.decisions, **self.outcomes})

    def completed(self, given: Inputs | None, varied: Iterable[str] = ()) -> dict[str, Any]:
        """`given` over the defaults, with stand-ins for unset inputs if the price response is to be `varied`.

        Otherwise an unset input stays unset, since a value could change the answer. Inputs that are wrong
        as they stand stay so: a stand-in never hides that one is missing.

        >>> inputs = MODELS["promotion"].completed({"price": 120})
        >>> inputs["price"], inputs["unit_cost"]
        (120, 100)
        """
        values = {**self.defaults, **(given or {})}
        self.check_names(values)
        if not self.pricing or set(self.pricing.inputs).isdisjoint(varied):
            return values
        return values | {
            name: values[each.stand_in]
            for name, each in self.inputs.items()
            if each.stand_in and values[name] is None and not each.used(values)
        }

    def idle(self, inputs: Inputs) -> frozenset[str]:
        """The supplier's terms that are off, with the outcomes and lines that are 0 for that reason.

        >>> "cases" in MODELS["promotion"].idle({}), "cases" in MODELS["promotion"].idle({"pack_size": 12})
        (True, False)
        """
        return self.terms.idle(inputs) if self.terms else frozenset()

    def check_names(self, names: Iterable[str]) -> None:
        """Raise `InputError` for the first name that is neither an input nor something to hold.

        >>> try:
        ...     MODELS["promotion"].check_names(["price", "prise"])
        ... except ValueError as error:
        ...     print(error)
        “prise” is not an input or a decision of promotion. Did you mean `price`?
        """
        for name in names:
            if name not in self.fields:
                raise unknown_name(name, self.fields, f"an input or a decision of {self.id}")

    def in_words(self, message: str) -> str:
        """A message with on-screen labels in place of the names in backticks.

        >>> MODELS["promotion"].in_words("Lower `unit_cost`.")
        'Lower “Unit cost”.'
        """
        return re.sub(r"`(\w+)`", lambda name: f"“{self._labels.get(name[1], name[1])}”", message)

    @cached_property
    def _labels(self) -> Mapping[str, str]:
        choices = {k: label for each in self.inputs.values() for k, label in each.choices.items()}
        return choices | {name: each.label for name, each in self.quantities.items()}

    def __post_init__(self) -> None:
        # `help` shows an instance's own docstring in place of its class's.
        object.__setattr__(self, "__doc__", manual(self.question, self.source, self.inputs, self.decisions))

    def __repr__(self) -> str:
        return f"<Model {self.id}: {self.title}>"
