"""Everything that a user has said about one product, in one model."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..catalog import MODELS
from ..core.checks import check_value
from ..core.declarations import POSITIVE, Bounded, Example, Inputs
from ..core.errors import InputError
from ..core.estimate import Estimate
from ..core.model import Model
from ..core.result import Result
from ..core.units import MONEY_PER_UNIT
from ..core.wording import Wording

CURRENT_PRICE = Bounded(
    "current_price", "Today's price", MONEY_PER_UNIT,
    "What you charge now. It stays when you try another price on the page.", valid=POSITIVE,
)  # fmt: skip


def check_current_price(price: object) -> float:
    """It is no input of a model, so no model could put a label in place of its name."""
    try:
        return check_value(CURRENT_PRICE, price)
    except InputError as error:
        raise InputError(str(error).replace(f"`{CURRENT_PRICE.name}`", CURRENT_PRICE.label)) from None


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """One product in one model: the figures being tried, and what is so today.

    `inputs` has every input, `held` the decisions that are fixed and `tried` those that an applied what-if
    set. Today stays put while they change: `current` is the user's own plan, `current_price` what they
    charge, and `current_inputs` today's value of each input that is being tried at another.

    `risk` gives inputs a low, likely and high value. `origin` says in words where the inputs came from, and
    `estimate` is the fit behind them. A user's own product has the name `product`, and the `facts` as typed.
    `entries` holds what was typed into the model's worksheets.

    >>> from shelflab.models.product import Scenario
    >>> round(Scenario(model="promotion", name="Dearer", inputs={"unit_cost": 110}).solve().profit)
    26618
    """

    model: str
    name: str
    inputs: Inputs
    held: Mapping[str, float] = field(default_factory=dict)
    current: Mapping[str, float] = field(default_factory=dict)
    current_price: float | None = None
    risk: Mapping[str, tuple[float, float, float]] = field(default_factory=dict)
    currency: str = "$"
    time_unit: str = "period"
    origin: str = ""
    estimate: Estimate | None = None
    current_inputs: Inputs = field(default_factory=dict)
    tried: Mapping[str, float] = field(default_factory=dict)
    product: str = ""
    facts: Inputs = field(default_factory=dict)
    entries: Mapping[str, float] = field(default_factory=dict)

    @property
    def holds(self) -> Mapping[str, float]:
        """All that the solver may not choose. A price that is tried frees the decision that sets it."""
        freed = MODELS[self.model].price_decision if "price" in self.tried else None
        return {**{name: x for name, x in self.held.items() if name != freed}, **self.tried}

    @property
    def given(self) -> Inputs:
        """The inputs and held decisions together, as `solve` and the analyses take them."""
        return {**self.inputs, **self.holds}

    @property
    def todays_inputs(self) -> dict[str, Any]:
        return {**MODELS[self.model].defaults, **self.inputs, **self.current_inputs}

    @property
    def wording(self) -> Wording:
        model = MODELS[self.model]
        return Wording(self.currency, self.time_unit, model.basis({**model.defaults, **self.inputs}))

    def solve(self) -> Result:
        return MODELS[self.model].solve(**self.given)

    def trying(self, changes: Inputs) -> "Scenario":
        """With these inputs changed, and today as it was."""
        return self._changed(changes, self.todays_inputs)

    def corrected(self, changes: Inputs) -> "Scenario":
        """With these inputs changed for today as well."""
        return self._changed(changes, {**self.todays_inputs, **changes})

    def _changed(self, changes: Inputs, today: Inputs) -> "Scenario":
        inputs = {**MODELS[self.model].completed(self.inputs, changes), **changes}
        return replace(self, inputs=inputs, current_inputs=differing(today, inputs))

    def as_today(self) -> "Scenario":
        """With the inputs that were being tried taken as today's."""
        stated = self.current_price is not None or self.estimate
        price = self.inputs["price"] if stated and "price" in self.current_inputs else self.current_price
        return replace(self, current_inputs={}, current_price=price)

    def back_to_today(self) -> "Scenario":
        return replace(self, inputs=self.todays_inputs, current_inputs={}, tried={})


def differing(today: Inputs, inputs: Inputs) -> dict[str, Any]:
    return {name: today[name] for name, x in inputs.items() if today.get(name, x) != x}


def example_scenario(model: Model, example: Example) -> Scenario:
    return Scenario(
        model=model.id,
        name=example.name,
        inputs={**model.defaults, **example.inputs},
        held=example.held,
        currency=example.currency,
        time_unit=example.time_unit,
        origin=f"{example.name}, an illustration" if example.illustration else example.name,
    )
