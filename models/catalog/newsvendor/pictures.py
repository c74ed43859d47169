"""The distribution of demand, with the order marked and the probability that it covers demand shaded."""

import numpy as np

from ...core.counts import chance_above
from ...core.declarations import Quantity
from ...core.distributions import CERTAIN_BELOW, quantile, split
from ...core.picture import Line, Mark, Picture
from ...core.problem import values_of
from ...core.result import Result
from ...core.units import PERCENT, UNITS
from ...core.values import Mask, Values
from ...core.wording import number
from ..common import DEMAND_GROUP
from .equations import counted, demand_at, excess, spread

_DEMAND = Quantity("demand", "Demand", UNITS)
_PROBABILITY = Quantity("probability", "Probability", PERCENT)
_DENSITY = Quantity("density", "Probability density")
_MET, _SHORT = "All demand is met", "Sold out"
_MOST_BARS = 60


def demand_picture(result: Result) -> Picture:
    v, mean, order = values_of(result), result.outcomes["expected_demand"], result.decisions["order_quantity"]
    smooth = not counted(v) and mean > 0 and spread(v) >= CERTAIN_BELOW
    lines = _density(v, mean) if smooth else _counts(v, mean) if counted(v) else _certain(mean, order)
    short = result.outcomes["sellout_chance"]
    top = max(line.y.max(initial=0) for line in lines)
    labels = [
        Mark(f"{number(100 * share)}%", np.average(line.x, weights=line.y), 0.15 * top)
        for line, share in zip(lines, (1 - short, short), strict=True)
        if share > 0.005 and line.y.sum() > 0
    ]
    return Picture(
        "Demand and the order",
        _DEMAND,
        _DENSITY if smooth else _PROBABILITY,
        tuple(line for line in lines if len(line.x) > 1),
        marks=(Mark(f"Order {number(order)}", order),),
        group=DEMAND_GROUP,
        labels=tuple(labels),
    )


def _counts(v: Values, mean: float) -> tuple[Line, Line]:
    """A bar for each count, or for each run of counts where they are many. One run ends at the order."""
    order = v.order_quantity.item()
    low, high = demand_at(v, np.array([0.001, 0.995]), np.array(mean))
    width = np.ceil((high + 1 - low) / _MOST_BARS)
    first = low + (np.floor(order) - low) % width
    last = first + width * np.arange(min(np.ceil((high - first) / width), _MOST_BARS) + 2)
    before, after = chance_above(np.array([np.maximum(last - width, -1), last]), np.array(mean), excess(v))
    chances = before - after
    middle = last - (width - 1) / 2

    def bars(label: str, shown: Mask, filled: bool) -> Line:
        x = middle[shown, None] + width * np.array([-0.4, -0.4, 0.4, 0.4])
        y = np.maximum(chances[shown, None], 0) * np.array([0, 1, 1, 0])
        return Line(label, x.ravel(), y.ravel(), filled=filled)

    return bars(_MET, last <= order, True), bars(_SHORT, last > order, False)


def _density(v: Values, mean: float) -> tuple[Line, Line]:
    order = v.order_quantity.item()
    low, high = quantile(v.distribution, np.array([0.001, 0.995]), spread(v))
    margin = 0.05 * (max(high, 1) - low)
    edges = np.linspace(low - margin if low < 0 else max(low - margin, 0), max(high, 1) + margin, 161)
    chances = np.maximum(-np.diff(split(v.distribution, edges, spread(v))[0]), 0)
    middles = mean * (edges[1:] + edges[:-1]) / 2
    # Both parts hold the point at the order, so that they join.
    demand = np.sort(np.append(middles, order)) if middles[0] < order < middles[-1] else middles
    density = np.interp(demand, middles, chances / (mean * np.diff(edges)))
    met, short = demand <= order, demand >= order
    return Line(_MET, demand[met], density[met], filled=True), Line(_SHORT, demand[short], density[short])


def _certain(mean: float, order: float) -> tuple[Line, Line]:
    demand, chance = np.array([0, mean, mean, mean, 1.5 * max(mean, order, 1)]), np.eye(5)[2]
    met = np.full(5, order >= mean * (1 - CERTAIN_BELOW))
    return Line(_MET, demand[met], chance[met], filled=True), Line(_SHORT, demand[~met], chance[~met])
