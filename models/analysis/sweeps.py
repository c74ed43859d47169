"""The best plan as one input moves, beside the profit with the decisions fixed."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..core.declarations import Array, Input, Inputs
from ..core.errors import InputError, unknown_name
from ..core.input_mapping import with_changes
from ..core.model import Model
from ..core.printing import Analysed, Printable
from ..core.problem import usual_range
from ..core.progress import stretch_of_progress
from ..core.result import Result
from ..supplier_terms.declaration import moves_whole

_FOR_CURVES, _FOR_STEPS = 25, 73


@dataclass(frozen=True, repr=False)
class Sweep(Printable, Analysed):
    """The best plan as the input `name` moves.

    `replanned` is solved again at each of `values`. `kept` is the profit there of the plan in
    `base`, and NaN where that plan is impossible or breaks a limit.

    Values are in the input's unit, and profits are money on the model's basis.

    >>> sweep = analysis.sweep(MODELS["promotion"], "decay_rate", [0, 0.05])
    >>> (sweep.replanned.profit - sweep.kept).round().tolist()  # what re-optimising is worth
    [36108.0, 0.0]
    """

    name: str
    values: Array
    base: Result
    replanned: Result
    kept: Array

    @property
    def unmoved(self) -> tuple[str, ...]:
        """The decisions that are the same at every value, as one that is off or held is."""
        solved = self.replanned.ok
        return tuple(
            name
            for name, now in self.base.decisions.items()
            if np.allclose(self.replanned.decisions[name][solved], now, rtol=1e-6, atol=0)
        )


def sweep(model: Model, name: str, values: ArrayLike | None = None, *, inputs: Inputs | None = None) -> Sweep:
    """Comparative statics: solve again at each value of one input.

    Args:
        model: One of `MODELS`, or a model of your own.
        name: The input to move.
        values: In the input's unit. By default they span its usual range.
        inputs: Inputs and held decisions by name, each in its own unit.

    >>> analysis.sweep(MODELS["promotion"], "decay_rate", [0, 0.05]).replanned.profit.round().tolist()
    [159062.0, 88103.0]
    """
    numeric_input(model, name)
    given = model.completed(inputs, [name])
    base = solve_one(model, given)
    if values is None:
        values = usual_values(model, name, given)
    return sweep_from(
        model, base, name, with_changes(model, given, {name: values if np.ndim(values) else [values]})
    )


def sweep_from(
    model: Model, base: Result, name: str, given: Inputs, replanned: Result | None = None
) -> Sweep:
    """`sweep` along the values in `given`, for a caller that has the best plan already, or also the others."""
    replanned = replanned or model.solve(**given)
    with stretch_of_progress(1, 1):
        kept = model.evaluate(**{**given, **base.decisions})
    return Sweep(name, replanned.inputs[name], base, replanned, np.where(kept.allowed, kept.profit, np.nan))


def solve_one(model: Model, given: Inputs) -> Result:
    """The best plan of one product, which an analysis starts from."""
    if several := [name for name, x in given.items() if np.ndim(x)]:
        raise InputError(f"`{several[0]}` must be one value here, not an array.", several)
    return model.solve(**given)


def numeric_input(model: Model, name: str) -> Input:
    numeric = {each.name: each for each in model.inputs.values() if not each.choices}
    if name not in numeric:
        raise unknown_name(name, numeric, f"a numeric input of {model.id}")
    return numeric[name]


def usual_values(
    model: Model, name: str, inputs: Inputs, count: int | None = None, around: Inputs | None = None
) -> Array:
    """Valid values across an input's usual range, with its own among them.

    The range suits the inputs `around`, so that it can stay still while `inputs` move. There are more
    values where a supplier's terms make the plan move in steps.
    """
    field = numeric_input(model, name)
    count = count or (_FOR_STEPS if _has_steps(model, inputs) else _FOR_CURVES)
    low, high = usual_range(model, name, around or inputs)
    values = (np.geomspace if field.usual.ratio else np.linspace)(low, high, count)
    if inputs[name] is not None:
        values = np.append(values, inputs[name])
    values = np.unique(values.round() if moves_whole(field, inputs[name]) else values)
    return values[field.valid.holds(values)]


def _has_steps(model: Model, inputs: Inputs) -> bool:
    if not model.terms or "order_quantity" not in model.decisions:
        return False
    return inputs["pack_size"] > 1 or any(inputs[quantity] for quantity, _ in model.terms.tiers)
