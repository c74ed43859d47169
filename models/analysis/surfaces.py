"""The profit surface over one or two decisions, framed so that its peak shows, with the plans that can be ordered."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..core.declarations import Array, Inputs
from ..core.errors import InputError, listed
from ..core.model import Model
from ..core.printing import Analysed, Printable
from ..core.problem import values_of
from ..core.ranges import NO_LIMIT
from ..core.result import Result
from ..core.wording import significant
from ..supplier_terms.declaration import ORDER
from .landmarks import Landmarks, landmarks, region_borders
from .sweeps import solve_one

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


MOST_POINTS = 200
_REACH = np.geomspace(1e-4, 1, 33)


@dataclass(frozen=True, repr=False)
class Surface(Printable, Analysed):
    """`profit` over `axes`, the values of one or two decisions, with the others as in `best`.

    With two, it has a row for each value of the second, and is NaN where the plan is not allowed.
    Profits below `floor` are far-off losses, which a chart should clip. Where orders come in cases, the
    surface runs smoothly between them, and `orderable` has the decisions and profit along each multiple.
    `landmarks` has the ridge, the outline of the plans within 1% of the best, and the model's regions.

    Axes are in their decisions' units, and profit is money on the model's basis.

    >>> surface = analysis.surface(MODELS["promotion"], points=20)
    >>> bool(np.nanmax(surface.profit) <= surface.best.profit + 0.01)
    True
    """

    axes: Mapping[str, Array]
    profit: Array
    best: Result
    floor: float
    orderable: Orderable | None = None
    landmarks: Landmarks = field(default_factory=Landmarks)

    def _printed(self) -> Mapping[str, Any]:
        names = ("axes", "profit", "best")
        return {name: getattr(self, name) for name in names}


def surface(
    model: Model,
    decisions: Sequence[str] | None = None,
    *,
    inputs: Inputs | None = None,
    points: int = 60,
    include: Iterable[Inputs] = (),
) -> Surface:
    """Profit on a grid around the best plan.

    Args:
        model: One of `MODELS`, or a model of your own.
        decisions: One or two decisions to vary. By default they are the first pair in `axis_choices`.
        inputs: Inputs and held decisions by name, each in its own unit.
        points: How many values each axis has.
        include: Plans that the grid is widened to hold.

    >>> list(analysis.surface(MODELS["promotion"], points=20).axes)
    ['order_quantity', 'promotion']
    """
    best = solve_one(model, model.completed(inputs))
    return surface_around(model, best, decisions, points, tuple(include))


def axis_choices(model: Model) -> list[tuple[str, ...]]:
    """The pairs of decisions that a surface can show, or the one decision of a model with one."""
    names = sorted(model.decisions, key=lambda name: model.decisions[name].whole)
    pairs: list[tuple[str, ...]] = [(a, b) for at, a in enumerate(names) for b in names[at + 1 :]]
    return pairs or [tuple(names)]


def surface_around(
    model: Model,
    best: Result,
    decisions: Sequence[str] | None = None,
    points: int = 60,
    include: Sequence[Inputs] = (),
    frame: Mapping[str, tuple[float, float]] | None = None,
    rough: bool = False,
) -> Surface:
    """`surface`, for a caller that has the best plan already, and perhaps each decision's two ends as `frame`."""
    names = tuple(axis_choices(model)[0] if decisions is None else decisions)
    if not (1 <= len(set(names)) == len(names) <= 2 and set(names) <= set(model.decisions)):
        raise InputError(f"A surface needs one or two of {listed(model.decisions)}.", names)
    if not 2 <= points <= MOST_POINTS:
        raise InputError(f"`points` is {points}, but must be from 2 to {MOST_POINTS}.", ("points",))
    bounds = decision_bounds(model, best)
    if frame is None:
        frame = decision_frame(model, best, names)
    axes = {}
    for name in names:
        marked = [best.decisions[name], *(plan[name] for plan in include)]
        low, high = min(frame[name][0], *marked), max(frame[name][1], *marked)
        axes[name] = _even_steps(low, high, marked[0], points, _grain(model, best, name))
    grids = np.meshgrid(*axes.values())
    profit = _allowed_profit(model, best, dict(zip(names, grids, strict=True)))
    lines = landmarks(model, best, axes, profit, bounds, rough)
    return Surface(axes, profit, best, _floor(profit, best), orderable_plans(model, best, axes), lines)


def regions_frame(model: Model, best: Result, names: Sequence[str]) -> dict[str, tuple[float, float]]:
    """A range for each decision that holds the best plan and both sides of every border between regions."""
    bounds, frame = decision_bounds(model, best), {}
    for name, borders in region_borders(model, best, names).items():
        ends = np.append(borders, best.decisions[name])
        margin = 0.35 * np.ptp(ends) or 1
        frame[name] = max(ends.min() - margin, bounds[name][0]), min(ends.max() + margin, bounds[name][1])
    return frame


def fixed_decisions(model: Model, best: Result) -> set[str]:
    """The decisions that are off: their limits leave them one value."""
    return {name for name, (low, high) in decision_bounds(model, best).items() if not low < high}


def _grain(model: Model, best: Result, name: str) -> float:
    """What a decision comes in multiples of, or 0. One that is held between its steps is drawn smoothly."""
    decision = model.decisions[name]
    if not decision.step or any(note.code == "off_step" and name in note.names for note in best.notes):
        return float(decision.whole)
    step = best.inputs[decision.step]
    return step if step > 1e-12 else 0.0


def _even_steps(low: float, high: float, through: float, count: int, grain: float) -> Array:
    """Even steps with one on `through`. Plotly refines an uneven surface until it takes seconds to draw."""
    step = grain * np.ceil((high - low) / (count - 1) / grain) if grain else (high - low) / count
    if not step > 1e-12 * abs(through):
        return np.array([through], dtype=float)
    first, last = np.ceil((low - through) / step - 1e-9), np.floor((high - through) / step + 1e-9)
    steps = np.arange(first, last + 1)
    return np.clip(through + step * (steps[-count:] if last == 0 else steps[:count]), low, high)


def decision_bounds(model: Model, best: Result) -> dict[str, tuple[float, float]]:
    with np.errstate(all="ignore"):
        bounds = model.bounds(values_of(best))
    return {name: (np.asarray(low).item(), np.asarray(high).item()) for name, (low, high) in bounds.items()}


def decision_frame(model: Model, best: Result, names: Sequence[str]) -> dict[str, tuple[float, float]]:
    """A range for each decision, within which profit falls about as far along one as along another."""
    bounds = decision_bounds(model, best)
    paths = np.array(
        [_paths(best.decisions[name], *bounds[name], _scale(model, best, name)) for name in names]
    )
    plans = {name: np.full(paths.shape, float(best.decisions[name])) for name in names}
    for at, name in enumerate(names):
        plans[name][at] = paths[at].round() if model.decisions[name].whole else paths[at]
    drops = best.profit - _allowed_profit(model, unrestricted(model, best), plans)
    deepest = np.fmax.reduce(drops.reshape(len(names), -1), axis=1)
    felt = deepest[deepest > 1e-9 * abs(best.profit)]
    enough = max(1.5 * felt.min(), 0.03 * abs(best.profit)) if len(felt) else np.inf
    enough = min(enough, _at_stake(best) or np.inf)
    frame = {}
    for name, path, drop in zip(names, paths, drops, strict=True):
        low, high = (_edge(along, fall, enough) for along, fall in zip(path, drop, strict=True))
        if grain := _grain(model, best, name):
            low, high = (
                max(min(low, best.decisions[name] - 3 * grain), bounds[name][0]),
                min(max(high, best.decisions[name] + 3 * grain), bounds[name][1]),
            )
        if name == "order_quantity":
            shown = [low, high, *orders_to_show(model, best)]
            low, high = max(min(shown), bounds[name][0]), min(max(shown), bounds[name][1])
        frame[name] = (low, high)
    if "order_quantity" in names and unrestricted(model, best).inputs != best.inputs:
        frame["order_quantity"] = _allowed_orders(model, best, frame)
    return frame


def _at_stake(best: Result) -> float:
    """How far profit may fall within the frame: to zero, unless that is a sliver of the money that changes hands."""
    return max(abs(best.profit), 0.1 * max(map(abs, best.breakdown.values())))


def _allowed_orders(
    model: Model, best: Result, frame: Mapping[str, tuple[float, float]]
) -> tuple[float, float]:
    """The frame's orders, less all but a margin of those that a minimum or a shelf life rules out."""
    grids = np.meshgrid(*(np.linspace(*ends, 33) for ends in frame.values()))
    plans, (low, high) = dict(zip(frame, grids, strict=True)), frame["order_quantity"]
    allowed = plans["order_quantity"][np.isfinite(_allowed_profit(model, best, plans))]
    allowed = np.append(allowed, best.decisions["order_quantity"])
    margin = (high - low) / 32 + np.ptp(allowed) / 10
    return max(low, allowed.min() - margin), min(high, allowed.max() + margin)


def _scale(model: Model, best: Result, name: str) -> float:
    """The largest decision in the same unit, which gives a size to one that has none of its own."""
    unit = model.decisions[name].unit
    return max(abs(x) for each, x in best.decisions.items() if model.decisions[each].unit == unit) or np.inf


def _paths(best: float, low: float, high: float, scale: float) -> list[Array]:
    """Ever longer steps down and up from the best value, as far as its own size suggests."""
    room = best - low if best > low else (high - low) / 2 if high < NO_LIMIT else min(scale, high / 2)
    down, up = min(0.85 * room, best - low), max(min(2 * room, high - best), 0)
    return [best - down * _REACH, best + up * _REACH]


def _edge(path: Array, drop: Array, enough: float) -> float:
    """Where along a path profit has fallen `enough`, or else the first step past what is allowed."""
    beyond = np.flatnonzero(~(drop < enough))
    return float(path[beyond[0] if len(beyond) else -1])


def _allowed_profit(model: Model, best: Result, plans: Inputs) -> Array:
    scored = model.evaluate(**{**best.inputs, **best.decisions, **plans})
    return np.where(scored.within_limits, scored.profit, np.nan)


def _floor(profit: Array, best: Result) -> float:
    allowed = profit[np.isfinite(profit)]
    top = allowed.max(initial=best.profit)
    typical = np.quantile(allowed, 0.2) if len(allowed) else top
    lowest = allowed.min(initial=top)
    return float(max(lowest, top - 2.5 * (top - typical)) if typical < top else lowest)
