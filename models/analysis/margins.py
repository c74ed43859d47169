"""Marginal gain against marginal cost of one decision, with the others fixed, from the lines of the profit."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from ..core.declarations import Array, Decision
from ..core.model import Model
from ..core.numerics import ceil_to_step, floor_to_step
from ..core.presentation import Worked
from ..core.problem import values_of
from ..core.ranges import NO_LIMIT
from ..core.result import Result
from ..core.units import UNITS
from ..supplier_terms.scoring import least_order
from .surfaces import decision_bounds

Condition = Literal["balanced", "peak", "highest", "lowest", "fixed", "rise pays", "fall pays", "no effect"]

BALANCED_WITHIN = 1e-3
"""Marginal gain and cost count as equal when they differ by less than this share."""

_NUDGE = 1e-6
_ROUNDING = 1e-14
_POINTS = 81
_UNITS_SOLD, _PRICE, _OTHER = "Revenue from units sold", "Revenue from the average price", "Other effects"


class Change(NamedTuple):
    """What a rise of the decision from `start` to `end` adds to each line of the profit, by label."""

    start: Any
    end: Any
    lines: Mapping[str, Any]

    @property
    def gain(self) -> Any:
        return sum((np.maximum(x, 0) for x in self.lines.values()), 0 * self.start)

    @property
    def cost(self) -> Any:
        return sum((np.maximum(-x, 0) for x in self.lines.values()), 0 * self.start)

    def at(self, index: int) -> "Change":
        lines = {label: float(x[index]) for label, x in self.lines.items()}
        return Change(float(self.start[index]), float(self.end[index]), lines)

    def per(self, step: float) -> "Change":
        """At the same rate, for a rise of `step`."""
        return self._replace(lines={k: x * step / (self.end - self.start) for k, x in self.lines.items()})


class Margin(NamedTuple):
    """Why a decision is where it is. `limit` names the input or decision that stops it, if one does.

    Where the profit is `smooth`, the one change is its slope for a rise of the axis's unit. Elsewhere the
    changes are the allowed steps below and above the plan.
    """

    condition: Condition
    changes: tuple[Change, ...] = ()
    smooth: bool = False
    limit: str = ""


@dataclass(frozen=True)
class Axis:
    """The plans that differ from `plan` in the decision `name`. A `held` price stays as the order moves.

    Its range holds the decision of `best` too.
    """

    model: Model
    plan: Result
    name: str
    best: Result | None = None
    held: Collection[str] = ()

    @property
    def decision(self) -> Decision:
        return self.model.decisions[self.name]

    @property
    def value(self) -> float:
        return float(self.plan.decisions[self.name])

    @property
    def worked(self) -> Worked | None:
        worked = self.model.presentation.guide.worked
        return worked if worked and worked.decision == self.name else None

    @cached_property
    def grain(self) -> float:
        """What the decision comes in steps of, or 0."""
        decision, terms = self.decision, self.model.terms
        if decision.step:
            step = self.plan.inputs[decision.step]
            return step if step > 1e-9 else 0.0
        if terms and decision.unit == UNITS:
            pack = self.plan.inputs["pack_size"]
            return pack if pack > 1e-9 else float(terms.whole(values_of(self.plan)))
        return float(decision.whole)

    @cached_property
    def ends(self) -> tuple[float, float]:
        """A range to draw. It runs a little past an upper limit, to show what the limit rules out."""
        best = self.best or self.plan
        low, high = decision_bounds(self.model, best)[self.name]
        at = best.decisions[self.name]
        alike = [
            abs(best.value(x.name)) for x in self.model.decisions.values() if x.unit == self.decision.unit
        ]
        room = (
            min(max(at - low, 0.1 * abs(at) * (at > low)), max(alike))
            or ((high - low) / 4 if high < NO_LIMIT else max(alike) / 2)
            or 1.0
        )
        start = max(at - max(0.75 * room, 3 * self.grain), low)
        end = min(at + max(2 * room, 3 * self.grain), high + 0.15 * max(high - start, room))
        return min(start, self.value), max(end, self.value)

    @cached_property
    def unit(self) -> float:
        """The round rise that amounts are quoted for."""
        size = 10.0 ** math.floor(math.log10((self.ends[1] - self.ends[0]) / 20))
        return self.grain or (min(size, 1) if self.decision.unit == UNITS else size)

    @cached_property
    def values(self) -> Array:
        """Possible values across the range, on the decision's steps, with the plan's among them."""
        low, high = self.ends
        step = (high - low) / _POINTS
        step = self.grain * math.ceil(step / self.grain) if self.grain else step
        counts = np.arange(math.ceil((low - self.value) / step - 1e-9), (high - self.value) / step + 1e-9)
        values = np.where(counts == 0, self.value, (self.value + step * counts + step).round(12) - step)
        return values[self.scored(values).ok]

    def scored(self, values: Any) -> Result:
        moves = self.model.presentation.guide.moves
        moved = moves(self.plan, self.name, values) if moves else {self.name: values}
        plan = {**self.plan.decisions, **moved}
        if "price" in self.held and self.model.price_decision not in (None, self.name):
            plan["price"] = self.plan.outcomes["price"]
        return self.model.evaluate(**self.plan.inputs, **plan)

    def moved_to(self, value: float) -> "Axis":
        return replace(self, plan=self.scored(value), best=self.best or self.plan)

    def change(self, start: Array, end: Array) -> Change:
        scored = self.scored(np.array([start, end]))
        with np.errstate(all="ignore"):
            levels = dict(self.worked.lines(scored)) if self.worked else {}
            others = (k for k in scored.breakdown if not (self.worked and k in self.worked.regroups))
            levels |= {self.model.breakdown[k].label: scored.breakdown[k] for k in others}
            levels[_OTHER] = scored.profit - sum(levels.values())
            lines = {label: x[1] - x[0] for label, x in levels.items()}
            promotes = self.model.promotion and self.model.promotion.decision == self.name
            if not (self.worked or promotes):
                revenue, volume = lines.pop(self.model.breakdown["revenue"].label), _volume_effect(scored)
                lines = {_UNITS_SOLD: volume, _PRICE: revenue - volume, **lines}
        noise = _ROUNDING * sum(np.abs(x).max(axis=0) for x in scored.breakdown.values())
        return Change(start, end, {label: np.where(np.abs(x) <= noise, 0, x) for label, x in lines.items()})

    def curves(self) -> Change:
        """The change for a rise of `unit` across the range. It is NaN at a jump."""
        if self.grain:
            return self.change(self.values, self.values + self.grain)
        nudge = self._nudge
        below, above = (self.change(self.values + a, self.values + a + nudge) for a in (-nudge, 0))
        smooth = np.where(_alike(below, above), 1, np.nan)
        return above._replace(lines={k: x * smooth for k, x in above.lines.items()}).per(self.unit)

    @property
    def _nudge(self) -> float:
        return _NUDGE * (self.ends[1] - self.ends[0])

    def margin(self) -> Margin:
        at = self.value
        if not self.grain:
            sides = [x for x in self._sides(at - self._nudge, at + self._nudge) if isinstance(x, Change)]
            if len(sides) == 2 and (smooth := self._slope(*sides)):
                return smooth
        below, above = self._steps()
        changes = tuple(side for side in (below, above) if isinstance(side, Change))
        trifle = 1e-9 * sum(map(abs, self.plan.breakdown.values()))
        if changes and not any(each.gain or each.cost for each in changes):
            return Margin("no effect")
        if isinstance(above, Change) and above.gain - above.cost > trifle:
            return Margin("rise pays", changes)
        if isinstance(below, Change) and below.cost - below.gain > trifle:
            return Margin("fall pays", changes)
        if isinstance(above, str):
            return Margin("highest" if changes else "fixed", changes, limit=above)
        return Margin("lowest", changes, limit=below) if isinstance(below, str) else Margin("peak", changes)

    def _slope(self, below: Change, above: Change) -> Margin | None:
        if not (_alike(below, above) and above.gain + above.cost):
            return None
        lines = {label: x + above.lines[label] for label, x in below.lines.items()}
        slope = Change(below.start, above.end, lines).per(self.unit)
        nets = [(each.gain - each.cost) / (each.gain + each.cost) for each in (below, above)]
        if max(map(abs, nets)) <= BALANCED_WITHIN / 2:
            return Margin("balanced", (slope,), smooth=True)
        if nets[0] * nets[1] <= 0:
            return None
        return Margin("rise pays" if nets[1] > 0 else "fall pays", (slope,), smooth=True)

    def _steps(self) -> list[Change | str]:
        """A step each way, or what forbids it. Where a whole step is too far, a shorter one may be allowed."""
        at, step = self.value, self.unit
        down, up = at - step, at + step
        if self.decision.step and self.grain:
            down = float(floor_to_step(np.asarray(at - 1e-6 * step), np.asarray(step)))
            up = float(ceil_to_step(np.asarray(at + 1e-6 * step), np.asarray(step)))
            last = self.plan.inputs[self.decision.last_step] if self.decision.last_step else math.nan
            down, up = last if down < last < at else down, last if at < last < up else up
        if at == 0 and self.name == "order_quantity" and self.model.terms:
            with np.errstate(all="ignore"):
                up = max(up, least_order(values_of(self.plan)).item())
        sides = self._sides(down, up)
        if not self.grain and str in map(type, sides):
            nearer = self._sides(at - step / 100, at + step / 100)
            sides = [
                far if isinstance(far, Change) else near for far, near in zip(sides, nearer, strict=True)
            ]
        return sides

    def _sides(self, down: float, up: float) -> list[Change | str]:
        changes = self.change(np.array([down, self.value]), np.array([self.value, up]))
        limits = self.limits(np.array([down, up]))
        return [changes.at(side) if limit is None else limit for side, limit in enumerate(limits)]

    def limits(self, values: Array) -> list[str | None]:
        """What forbids each value: a name, "" for the decision's own range, or None if it is allowed.

        A limit that the plan itself breaks does not count.
        """
        scored, floor = self.scored(values), self.decision.floor
        broken = {note.names for note in self.plan.notes if note.code == "beyond_limit"}
        notes = [note for note in scored.notes if note.code == "beyond_limit" and note.names not in broken]
        found: list[str | None] = []
        for at, value in enumerate(values):
            names = [note.names[0] for note in notes if note.where[at]]
            if floor and 0 < self.plan.inputs[floor] > value * (1 + 1e-9):
                names.append(floor)
            if not scored.ok[at]:
                names += [*(x for x in re.findall(r"`(\w+)`", scored.errors[at]) if x != self.name), ""]
            found.append(names[0] if names else None)
        return found


def _volume_effect(scored: Result) -> Array:
    """The change in units sold, at the mean of the two average prices."""
    sold, revenue = scored.outcomes["units_sold"], scored.breakdown["revenue"]
    prices = np.where(sold != 0, revenue / sold, (revenue / sold)[::-1])
    return np.where((sold == 0).all(axis=0), 0, prices.mean(axis=0) * (sold[1] - sold[0]))


def _alike(one: Change, other: Change) -> Any:
    """Whether two neighbouring changes show no corner or jump between them."""
    return np.abs(one.gain - other.gain) + np.abs(one.cost - other.cost) <= 0.01 * (one.gain + one.cost)
