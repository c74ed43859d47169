"""The plans on a surface that a supplier's cases allow, and the stretch of orders that its terms speak of."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..core.model import Model
from ..core.problem import values_of
from ..core.result import Result
from ..core.terms.declaration import ORDER
from ..core.values import Array
from ..core.wording import significant

_MOST_MARKS = 40
_FURTHEST_TIER = 10


@dataclass(frozen=True)
class Orderable:
    """`plans` has the axes' decisions and the "profit", with a row for every `stride`-th multiple of the case.

    They are NaN where a plan is not allowed.
    """

    plans: Mapping[str, Array]
    stride: int


def order_step(model: Model, result: Result) -> float:
    """What orders come in multiples of, or 0."""
    if not model.terms:
        return 0
    return result.inputs["pack_size"] or float(model.terms.whole(values_of(result)))


def nearest_plan(model: Model, best: Result, point: Mapping[str, float]) -> dict[str, float]:
    """A point on the surface as a plan: on its steps and in whole cases, or else to three digits."""
    plan = {}
    for name, x in point.items():
        decision = model.decisions[name]
        step = (decision.step and best.inputs[decision.step]) or decision.whole
        plan[name] = round(x / step) * step if step else significant(x)
    if case := order_step(model, best):
        slopes = _slopes(model, best, plan)
        if along := next((name for name, slope in slopes.items() if slope), None):
            order = best.value(ORDER) + sum(
                slopes[name] * (x - best.decisions[name]) for name, x in plan.items()
            )
            plan[along] += slopes[along] * (max(round(order / case), 1) * case - order)
    return {name: float(f"{x:.12g}") for name, x in plan.items()}


def orderable_plans(model: Model, best: Result, axes: Mapping[str, Array]) -> Orderable | None:
    """None where there are no cases, or no axis moves the order directly."""
    step = order_step(model, best)
    slopes = _slopes(model, best, axes) if step else {}
    along = next((name for name, slope in slopes.items() if slope and len(axes[name]) > 1), None)
    if along is None:
        return None
    others = {name: x for name, x in axes.items() if name != along}
    order = best.value(ORDER) + sum(slopes[name] * (x - best.decisions[name]) for name, x in others.items())
    ends = order + slopes[along] * (axes[along][[0, -1], None] - best.decisions[along])
    first, last = np.ceil(ends.min() / step - 1e-9), np.floor(ends.max() / step + 1e-9)
    stride = np.ceil((last - first + 1) / _MOST_MARKS)
    if not 1 <= stride < (2 if step <= 1 else np.inf):  # single units are too many to be worth marking
        return None
    first += (np.round(best.value(ORDER) / step) - first) % stride
    wanted = step * np.arange(first, last + 1, stride)[:, None]
    x = best.decisions[along] + slopes[along] * (wanted - order)
    plans = dict(zip((along, *others), np.broadcast_arrays(x, *others.values()), strict=True))
    scored = model.evaluate(**{**best.inputs, **best.decisions, **plans})
    inside = (x >= axes[along][0] - 1e-9 * step) & (x <= axes[along][-1] + 1e-9 * step)
    shown, plans["profit"] = scored.allowed & inside, scored.profit
    return Orderable({name: np.where(shown, y, np.nan) for name, y in plans.items()}, int(stride))


def _slopes(model: Model, best: Result, axes: Collection[str]) -> dict[str, float]:
    """How many units the order gains for one more of each decision."""
    if ORDER in model.decisions:
        return {name: float(name == ORDER) for name in axes}
    if not model.terms or model.terms.surplus:
        return {}
    nudge = 1e-6 * best.value(ORDER)
    slopes = dict.fromkeys(axes, 0.0)
    for name in (name for name in axes if not model.decisions[name].whole):
        both = best.decisions[name] + np.array([-nudge, nudge])
        orders = model.evaluate(**{**best.inputs, **best.decisions, name: both}).value(ORDER)
        slopes[name] = float(
            np.nan_to_num(np.fmax.reduce((orders - best.value(ORDER)) / [-nudge, nudge])).round()
        )
    return slopes


def unrestricted(model: Model, best: Result) -> Result:
    """The same plan where no term rules any out, to frame a surface that shows where they do."""
    return replace(best, inputs={**best.inputs, **model.terms.lifted}) if model.terms else best


def orders_to_show(model: Model, best: Result) -> list[float]:
    """A few cases on either side of the best order, and both sides of each discount's step."""
    if not (model.terms and ORDER in model.decisions):
        return []
    order, step = best.decisions[ORDER], order_step(model, best)
    starts = [best.inputs[quantity] for quantity, share in model.terms.tiers if best.inputs[share]]
    near = [size for size in starts if 0 < size < _FURTHEST_TIER * (order or size)]
    return [
        max(order - 2 * step, 0.4 * order),
        order + 2 * step,
        *(side * size for size in near for side in (0.7, 1.2)),
    ]
