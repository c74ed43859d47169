"""Everything that a user has said about one product, in one model."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..catalog import MODELS
from ..core.declarations import Example, Inputs
from ..core.estimate import Estimate
from ..core.model import Model
from ..core.result import Result
from ..core.wording import Wording


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """`inputs` has every input, `held` the decisions that are fixed and `current` the user's own plan.

    `risk` gives inputs a low, likely and high value. `origin` says in words where the inputs came
    from, and `estimate` is the fit behind them, if any.
    """

    model: str
    name: str
    inputs: Inputs
    held: Mapping[str, float] = field(default_factory=dict)
    current: Mapping[str, float] = field(default_factory=dict)
    risk: Mapping[str, tuple[float, float, float]] = field(default_factory=dict)
    currency: str = "$"
    time_unit: str = "period"
    origin: str = ""
    estimate: Estimate | None = None

    @property
    def given(self) -> Inputs:
        """The inputs and held decisions together, as `solve` and the analyses take them."""
        return {**self.inputs, **self.held}

    @property
    def wording(self) -> Wording:
        return Wording(self.currency, self.time_unit, MODELS[self.model].basis(self.inputs))

    def solve(self) -> Result:
        return MODELS[self.model].solve(**self.given)


def example_scenario(model: Model, example: Example) -> Scenario:
    return Scenario(
        model=model.id,
        name=example.name,
        inputs={**model.defaults, **example.inputs},
        currency=example.currency,
        time_unit=example.time_unit,
        origin=f"{example.name}, an illustration" if example.illustration else example.name,
    )
