"""The lines that explain a profit surface: its ridge, the plans near the best, and the borders of its regions."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..core.declarations import Array
from ..core.model import Model
from ..core.result import Result
from ..supplier_terms.declaration import ORDER

NEAR = 0.01
"""A plan is near the best if it falls short by at most this share of the best profit."""

Path = Mapping[str, Array]
"""Plans one after another: the axes' decisions and the "profit". A NaN parts one line from the next."""


@dataclass(frozen=True)
class Landmarks:
    """`ridge` has the best value of the decision `across` for each value of the other, and `near_best` is the
    outline of the plans within 1% of the best. On a surface of one decision, it is that stretch of the curve.

    `borders` part the model's regions. `regions` has one plan inside each, with its number as "region".
    """

    across: str = ""
    ridge: Path = field(default_factory=dict)
    near_best: Path = field(default_factory=dict)
    borders: Path = field(default_factory=dict)
    regions: Path = field(default_factory=dict)


def landmarks(
    model: Model,
    best: Result,
    axes: Mapping[str, Array],
    profit: Array,
    bounds: Mapping[str, tuple[float, float]],
    rough: bool = False,
) -> Landmarks:
    """`profit` is the surface over `axes`, and `bounds` has the ends of what each decision may be.

    A `rough` ridge is read off the surface without scoring its plans, which keeps a drag quick.
    """
    level = best.profit - NEAR * abs(best.profit)
    moving = {name: x for name, x in axes.items() if len(x) > 1}
    if len(moving) < 2:
        return Landmarks(near_best=_stretch(moving, profit.ravel(), level) if moving else {})
    across = ORDER if ORDER in axes else next(iter(axes))
    other = next(name for name in axes if name != across)
    rows = profit if across == next(iter(axes)) else profit.T
    crest, heights, vertex = _crest(axes[across], rows, bounds[across])
    ridge = {across: vertex, other: axes[other], "profit": heights}
    borders, inside = _region_plans(region_borders(model, best, axes), axes)
    if borders or not rough:
        (refined, borders, inside), numbers = _score_together(model, best, ridge, borders, inside)
        # At a kink or a jump in the profit, the parabola's vertex can be worse than the grid's own point.
        better = refined["profit"] > heights
        ridge |= {across: np.where(better, vertex, crest), "profit": np.fmax(refined["profit"], heights)}
    if inside:
        shown = np.isfinite(inside["profit"])
        inside = {name: x[shown] for name, x in {**inside, "region": numbers}.items()}
    return Landmarks(across, ridge, _outline(axes, profit, level), borders, inside)


def region_borders(model: Model, best: Result, names: Collection[str]) -> Path:
    """The values of each of the decisions `names` at which the region changes, if they alone set it."""
    if not (model.regions and set(model.regions.borders) == set(names)):
        return {}
    return {
        name: np.unique([best.inputs[at] if isinstance(at, str) else at for at in borders])
        for name, borders in model.regions.borders.items()
    }


def _crest(x: Array, rows: Array, bounds: tuple[float, float]) -> tuple[Array, Array, Array]:
    """Each row's highest point and its height, and the vertex of the parabola through it and its neighbours.

    A row that still rises where the frame ends has its best point outside, and is NaN.
    """
    step, last = x[1] - x[0], len(x) - 1
    top = np.nan_to_num(rows, nan=-np.inf).argmax(axis=1)
    left, height, right = (rows[np.arange(len(rows)), np.clip(top + side, 0, last)] for side in (-1, 0, 1))
    cut_off = ((top == 0) & (x[0] - step >= bounds[0])) | ((top == last) & (x[-1] + step <= bounds[1]))
    crest = np.where(cut_off | np.isnan(height), np.nan, x[top])
    with np.errstate(all="ignore"):
        shift = np.nan_to_num(0.5 * (left - right) / (left - 2 * height + right))
    vertex = np.clip(crest + step * np.clip(shift, -0.5, 0.5), x[0], x[-1])
    return crest, np.where(np.isnan(crest), np.nan, height), vertex


def _region_plans(borders: Path, axes: Mapping[str, Array]) -> tuple[Path, Path]:
    """The plans along each border that is in the frame, and one in each rectangle that the borders leave."""
    if not borders:
        return {}, {}
    lines: list[Path] = []
    middles: list[Array] = []
    for name, other in (list(axes), list(axes)[::-1]):
        x, along = axes[name], np.append(axes[other], np.nan)
        cuts = borders[name][(borders[name] > x[0]) & (borders[name] < x[-1])]
        lines.append({name: np.repeat(cuts, len(along)), other: np.tile(along, len(cuts))})
        ends = np.r_[x[0], cuts, x[-1]]
        # Off the centre, since a region may fill only the half of its rectangle below the diagonal.
        middles.append(ends[:-1] + (0.35 if middles else 0.65) * np.diff(ends))
    inside = dict(zip(axes, (grid.ravel() for grid in np.meshgrid(*middles)), strict=True))
    return {name: np.concatenate([line[name] for line in lines]) for name in axes}, inside


def _score_together(model: Model, best: Result, *paths: Path) -> tuple[list[Path], Array]:
    """Each path with its profit, and the last one's regions."""
    plans = {
        name: np.concatenate([path[name] for path in paths if path]) for name in paths[0] if name != "profit"
    }
    gaps = np.isnan(list(plans.values())).any(axis=0)
    plans = {name: np.where(gaps, best.decisions[name], x) for name, x in plans.items()}
    scored = model.evaluate(**{**best.inputs, **best.decisions, **plans})
    ends = np.cumsum([len(next(iter(path.values()), ())) for path in paths])[:-1]
    profits = np.split(np.where(scored.within_limits & ~gaps, scored.profit, np.nan), ends)
    numbers = scored.value(model.regions.outcome)[ends[-1] :] if model.regions else np.empty(0)
    return [{**path, "profit": x} if len(x) else {} for path, x in zip(paths, profits, strict=True)], numbers


def _outline(axes: Mapping[str, Array], profit: Array, level: float) -> Path:
    from contourpy import contour_generator

    x, y = axes.values()
    lines: list[Any] = list(contour_generator(x, y, np.ma.masked_invalid(profit)).lines(level))
    if not lines:
        return {}
    points = np.concatenate([np.vstack([line, [np.nan, np.nan]]) for line in lines])[:-1]
    return {**dict(zip(axes, points.T, strict=True)), "profit": level + 0 * points[:, 0]}


def _stretch(axis: Mapping[str, Array], profit: Array, level: float) -> Path:
    """The curve where it is at or above `level`, out to the points at which it crosses."""
    ((name, x),) = axis.items()
    gap = profit - level
    at = np.flatnonzero(gap[:-1] * gap[1:] < 0)
    crossings = x[at] + (x[at + 1] - x[at]) * gap[at] / (gap[at] - gap[at + 1])
    heights = np.insert(np.where(gap >= 0, profit, np.nan), at + 1, level)
    return {name: np.insert(x, at + 1, crossings), "profit": heights}
