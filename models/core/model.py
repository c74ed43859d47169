"""A model: an optimisation problem, the mapping from a product's facts to its inputs, and its presentation."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from .declarations import (
    ANY_SIGN,
    REQUIRED,
    Array,
    Bounded,
    Decision,
    Example,
    Input,
    Range,
    Score,
    Span,
    Values,
    breakdown_line,
)
from .input_mapping import MappedProblem
from .presentation import Presentation
from .printing import manual
from .problem import by_name
from .result import Result
from .wording import Wording


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Model(MappedProblem):
    """One inventory model. `Declaration`, `InputMapping` and `Presentation` explain the fields of its three parts.

    Money and time are in any units, the same throughout. `inputs`, `decisions` and `outcomes` give each its
    `unit`, and `defaults` are the paper's figures.

    >>> list(MODELS["promotion"].decisions)
    ['order_quantity', 'promotion']
    """

    presentation: Presentation = field(default_factory=Presentation)

    @property
    def title(self) -> str:
        return self.presentation.title

    @property
    def full_title(self) -> str:
        """The title, with the name that the field knows the model by."""
        return " · ".join(filter(None, (self.title, self.presentation.guide.usual_name)))

    @property
    def examples(self) -> tuple[Example, ...]:
        return self.presentation.examples

    def sentence(self, result: Result, wording: Wording) -> str:
        """A plan in words, with the currency and time unit of `wording`.

        >>> from shelflab.models import Wording
        >>> model = MODELS["promotion"]
        >>> model.sentence(model.solve(), Wording())[:18]
        'Order 13,298 units'
        """
        return self.presentation.sentence(result, wording)

    @cached_property
    def entries(self) -> Mapping[str, Bounded]:
        """What a user can type into the calculators."""
        return by_name(*(entry for sheet in self.presentation.calculators for entry in sheet.entries))

    def __post_init__(self) -> None:
        super().__post_init__()
        # `help` shows an instance's own docstring in place of its class's.
        shown = self.presentation
        vars(self)["__doc__"] = manual(shown.question, shown.credit, self.inputs, self.decisions)

    def __repr__(self) -> str:
        return f"<Model {self.id}: {self.title}>"


def define_model(
    profit: Callable[[Values], Array | Mapping[str, Array]],
    inputs: Mapping[str, float],
    bounds: Mapping[str, tuple[float, float]],
    *,
    name: str = "own",
) -> Model:
    """A model of your own, which solves, sweeps and plots like the others.

    It is solved by differential evolution (R. Storn and K. Price), so each result notes "not_proven_best".

    Args:
        profit: From the inputs and decisions, as attributes that are arrays, to money or its signed lines by name.
        inputs: Each input's default, in your own units.
        bounds: Each decision's lowest and highest value.
        name: The model's id.

    >>> from shelflab.models import define_model
    >>> shop = define_model(lambda v: (v.price - v.cost) * (100 - v.price), {"cost": 20}, {"price": (0, 100)})
    >>> round(shop.solve().decisions["price"], 3)
    60.0
    """

    def lines(v: Values) -> Mapping[str, Array]:
        found = profit(v)
        return found if isinstance(found, Mapping) else {"total": found}

    def label(key: str) -> str:
        return key.replace("_", " ").capitalize()

    middle: dict[str, Any] = {key: np.array([x], float) for key, x in inputs.items()}
    middle |= {key: np.mean([ends], axis=1) for key, ends in bounds.items()}
    declared = (
        Input(
            key,
            label(key),
            group="Inputs",
            default=x,
            neutral=REQUIRED,
            valid=ANY_SIGN,
            usual=Span(0.5, 1.5, of=key),
        )
        for key, x in inputs.items()
    )
    return Model(
        id=name,
        inputs=by_name(*declared),
        decisions=by_name(*(Decision(key, label(key), valid=Range(*ends)) for key, ends in bounds.items())),
        breakdown=by_name(*(breakdown_line(key, label(key)) for key in lines(Values(**middle)))),
        score=lambda v: Score(lines(v), {}),
        bounds=lambda v: bounds,
        chunk_size=8,
    )
