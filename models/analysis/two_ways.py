"""The best plan over a grid of two inputs, solved again in every cell."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..core.analysed import Analysed
from ..core.declarations import Inputs
from ..core.errors import InputError
from ..core.model import Model
from ..core.printing import Printable
from ..core.result import Result
from ..core.spans import usual_range
from ..core.terms.inputs import moves_whole
from ..core.values import Array
from .sensitivities import is_share
from .surfaces import MOST_POINTS
from .sweeps import numeric_input, solve_one


@dataclass(frozen=True, repr=False)
class TwoWay(Printable, Analysed):
    """`results` has a column for each value of the first input in `axes`, and a row for each of the second.

    `remarks` say where a range was changed, and why any cell is empty.

    Each axis is in its input's unit.

    >>> values = {"decay_rate": [0, 0.05], "unit_cost": [90, 100, 110]}
    >>> analysis.two_way(MODELS["promotion"], "decay_rate", "unit_cost", values=values).results.profit.shape
    (3, 2)
    """

    axes: Mapping[str, Array]
    base: Result
    results: Result
    remarks: tuple[str, ...]


def two_way(
    model: Model,
    first: str,
    second: str,
    *,
    values: Mapping[str, ArrayLike] | None = None,
    reach: float = 0.2,
    points: int = 15,
    inputs: Inputs | None = None,
) -> TwoWay:
    """Solve at every pair of two inputs' `values`: by default, `points` within the share `reach` of each.

    >>> grid = analysis.two_way(MODELS["promotion"], "price", "unit_cost", reach=0.1, points=3)
    >>> grid.axes["unit_cost"].round().tolist()
    [90.0, 100.0, 110.0]
    """
    given, values = model.completed(inputs, (first, second)), values or {}
    if first == second or not set(values) <= {first, second}:
        raise InputError("Name two different inputs, and give `values` only for those.", (first, second))
    if not (isinstance(points, int | np.integer) and 2 <= points <= MOST_POINTS):
        raise InputError(
            f"`points` is {points}, but must be a whole number from 2 to {MOST_POINTS}.", ("points",)
        )
    if not (is_share(reach) and reach > 0):
        raise InputError(f"`reach` is {reach}, but must be a share above 0, such as 0.2.", ("reach",))
    base = solve_one(model, given)
    axes, remarks = {}, []
    for name in (first, second):
        numeric_input(model, name)
        if name in values:
            axes[name] = np.ravel(values[name])
        else:
            axes[name], remark = _around(model, name, given, reach, points)
            remarks += [remark] if remark else []
    results = model.solve(**{**given, first: axes[first], second: axes[second][:, None]})
    if len(errors := results.errors[~results.ok]):
        remarks.append(
            f"{len(errors):,} of {results.ok.size:,} cells have no plan. In the first: {errors[0]}"
        )
    return TwoWay(axes, base, results, tuple(remarks))


def _around(model: Model, name: str, given: Inputs, reach: float, points: int) -> tuple[Array, str]:
    field, value, remark = model.inputs[name], given[name], ""
    if value:
        low, high = value - reach * abs(value), value + reach * abs(value)
    else:
        low, high = usual_range(model, name, given)
        remark = f"`{name}` is {'not set' if value is None else 0}, so it runs over its usual range instead."
    if not (field.valid.holds(low) and field.valid.holds(high)):
        remark = f"The range of `{name}` is cut short, since it must be {field.valid}."
    # An open end is not valid itself, so stop a little inside it.
    inside = 0.5 * (min(high, field.valid.high) - max(low, field.valid.low)) / points
    low = low if field.valid.holds(low) else field.valid.low + inside * field.valid.open_low
    high = high if field.valid.holds(high) else field.valid.high - inside * field.valid.open_high
    if not moves_whole(field, value):
        return np.linspace(low, high, points), remark
    # Even steps, since Plotly is slow to draw an uneven surface.
    low, high = np.floor(low), np.ceil(high)
    spread = np.arange(low, high + 1, np.ceil((high - low) / (points - 1)))
    return spread[field.valid.holds(spread)], remark
