"""A model: an optimisation problem, the mapping from a product's facts to its inputs, and its presentation."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import starmap
from typing import Any

import numpy as np

from .declarations import Array, Bounded, Decision, Example, Input, Quantity, Score, Values, breakdown_line
from .errors import InputError, listed
from .input_mapping import MappedProblem
from .presentation import Presentation
from .printing import manual
from .problem import by_name, values_of
from .ranges import ANY_SIGN, REQUIRED, Range, Span
from .result import Result
from .wording import Wording

_SEARCHED_AT_ONCE = 8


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
        """The plan in `result` as a sentence, with the currency and time unit of `wording`.

        >>> from shelflab.models import Wording
        >>> model = MODELS["promotion"]
        >>> model.sentence(model.solve(), Wording())[:18]
        'Order 13,298 units'
        """
        return self.presentation.sentence(result, wording)

    def variant(self, lines: Callable[[Values], Mapping[str, Array]], /, **inputs: float) -> "Model":
        """This model with further revenues or costs. It is solved as in `define_model`.

        The outcomes that are profits or gains include the new lines. The others stay those of the original equations.

        Args:
            lines: From the inputs, decisions and outcomes, as attributes, to signed money by name, on the basis
                of the profit. A name that the breakdown has already replaces that line.
            inputs: The default of each new input, in your own units.

        >>> taxed = MODELS["promotion"].variant(lambda v: {"disposal": -v.fee * v.units_spoiled}, fee=50)
        >>> round(taxed.solve(fee=0).profit), taxed.solve().profit < 88103
        (88103, True)
        """
        if taken := [name for name in inputs if name in self.quantities]:
            raise InputError(f"The model has {listed(taken)} already. Give a new input a new name.", taken)

        def score(v: Values) -> Score:
            breakdown, outcomes = self.score(v)
            changed = {**breakdown, **lines(v.replace(**outcomes))}
            added, basis = sum(changed.values()) - sum(breakdown.values()), self.basis(vars(v))
            spans = {"time": 1, "cycle": outcomes.get("cycle_length", 1)}
            profits = {
                **(self.terms.profits if self.terms else {}),
                **({self.gain: basis} if self.gain else {}),
            }
            moved = {
                x: outcomes[x] + added * spans.get(per, 1) / spans.get(basis, 1) for x, per in profits.items()
            }
            return Score(changed, {**outcomes, **moved})

        sample = values_of(self.solve()).replace(**{key: np.array([x], float) for key, x in inputs.items()})
        with np.errstate(all="ignore"):
            names = score(sample).breakdown
        return replace(
            self,
            inputs=by_name(*self.inputs.values(), *starmap(_own_input, inputs.items())),
            breakdown=by_name(*(self.breakdown.get(key) or _own_line(key) for key in names)),
            score=score,
            chunk_size=_SEARCHED_AT_ONCE,
        )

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

    middle: dict[str, Any] = {key: np.array([x], float) for key, x in inputs.items()}
    middle |= {key: np.mean([ends], axis=1) for key, ends in bounds.items()}
    return Model(
        id=name,
        inputs=by_name(*starmap(_own_input, inputs.items())),
        decisions=by_name(*(Decision(key, _label(key), valid=Range(*ends)) for key, ends in bounds.items())),
        breakdown=by_name(*map(_own_line, lines(Values(**middle)))),
        score=lambda v: Score(lines(v), {}),
        bounds=lambda v: bounds,
        chunk_size=_SEARCHED_AT_ONCE,
    )


def _label(name: str) -> str:
    return name.replace("_", " ").capitalize()


def _own_input(name: str, default: float) -> Input:
    usual = Span(0.5, 1.5, of=name)
    return Input(
        name, _label(name), group="Inputs", default=default, neutral=REQUIRED, valid=ANY_SIGN, usual=usual
    )


def _own_line(name: str) -> Quantity:
    return breakdown_line(name, _label(name))
