"""The newsvendor model in words and as pictures."""

import numpy as np

from ...core.abilities import Guide
from ...core.counts import chance_above
from ...core.declarations import Decision, Quantity
from ...core.distributions import CERTAIN_BELOW, quantile, split
from ...core.model import values_of
from ...core.picture import Line, Mark, Picture
from ...core.result import Result
from ...core.terms.words import order_words
from ...core.units import FACTOR, NUMBER, PERCENT, UNITS
from ...core.values import Mask, Values
from ...core.wording import Wording, number
from ..common import DEMAND_GROUP
from ..sales_tax import tax_equation
from .equations import counted, demand_at, excess, lift, spread
from .inputs import MARKETING_GROUP

EFFORT = Decision("effort", "Marketing effort", NUMBER, "How many units of marketing to buy.", symbol="m")
LIFT = Quantity("lift", "Demand multiplier", FACTOR, "What the effort multiplies average demand by.")

_DEMAND_AXIS = Quantity("demand", "Demand", UNITS)
_MOST_BARS = 60
_CHANCE_AXIS = Quantity("chance", "Chance", PERCENT)
_LIKELIHOOD_AXIS = Quantity("likelihood", "Relative chance", PERCENT)

GUIDE = Guide(
    usual_name="Newsvendor model",
    summary="You buy once, before you know the demand. A unit too few loses a sale, and a unit too "
    "many is sold off at a loss. Marketing lifts demand, at a cost. The model finds the order and the "
    "marketing that earn the most on average.",
    assumptions=(
        "There is one order, and no second chance once demand is known.",
        "You know the average and the spread of demand, and roughly its shape.",
        "Marketing multiplies demand, so it widens the spread as it raises the average.",
        "Every leftover unit fetches the same salvage value.",
        "Only the average profit counts, however much a single period may differ from it.",
    ),
    not_for=(
        "Goods that keep and can be reordered: use a model with repeated orders.",
        "Items that sell only a handful, unless you choose a shape of demand that counts whole units.",
    ),
    equations=(
        ("Demand X is the market N, of mean μ and spread σ, times the effect of effort", r"X = \max(a m^2 + b m + c,\ 0)\,N"),
        ("Counted demand has that mean, and a variance set by its spread with no effort", r"\operatorname{Var}X = E[X] + E[X]^2\,(\sigma^2 - \mu)^+/\mu^2"),
        ("Expected profit", r"E\big[S\min(X, q) + V(q - X)^+ - P(X - q)^+\big] - Cq - rm"),
        ("The best order meets demand this often", r"\Pr(X \le q) = \frac{S + P - C}{S + P - V}"),
        ("Demand answers the price", r"N \to N\,(S/P_\text{ref})^{-e}"),
        tax_equation("S"),
    ),
)  # fmt: skip


def sentence(result: Result, wording: Wording) -> str:
    order, spend = result.decisions["order_quantity"], result.outcomes["marketing_spend"]
    buy = f"Order {order_words(result)}" if order > 0 else "Order nothing"
    market = "do no marketing"
    if spend > 0:
        market = f"spend {wording.money(spend)} on marketing"
    elif result.decisions["effort"] > 0:
        market = f"put an effort of {number(result.decisions['effort'])} into marketing"
    return f"{buy} and {market}, for {wording.earning(result.profit)} on average."


def pictures(result: Result) -> tuple[Picture, ...]:
    v = values_of(result)
    with np.errstate(all="ignore"):
        demand = _count_picture if counted(v) else _demand_picture
        return demand(v, result.outcomes["expected_demand"]), _response_picture(v)


def _count_picture(v: Values, mean: float) -> Picture:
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

    lines = bars("All demand is met", last <= order, True), bars("Sold out", last > order, False)
    return Picture(
        "Demand and the order",
        _DEMAND_AXIS,
        _CHANCE_AXIS,
        tuple(line for line in lines if len(line.x)),
        marks=(Mark("Order", order),),
        group=DEMAND_GROUP,
    )


def _demand_picture(v: Values, mean: float) -> Picture:
    order = v.order_quantity.item()
    if mean > 0 and spread(v) >= CERTAIN_BELOW:
        low, high = quantile(v.distribution, np.array([0.001, 0.995]), spread(v))
        margin = 0.05 * (max(high, 1) - low)
        edges = np.linspace(low - margin if low < 0 else max(low - margin, 0), max(high, 1) + margin, 161)
        chances = np.maximum(-np.diff(split(v.distribution, edges, spread(v))[0]), 0)
        demand, height = mean * (edges[1:] + edges[:-1]) / 2, chances / chances.max()
    else:
        demand, height = np.array([0, mean, mean, mean, 1.5 * max(mean, order, 1)]), np.eye(5)[2]
    # Both parts hold the point at the order, so that they join.
    joined = (
        np.sort(np.append(demand, order)) if demand[0] < order < demand[-1] and len(demand) > 5 else demand
    )
    height = height if joined is demand else np.interp(joined, demand, height)
    met, short = joined <= order, joined >= order
    lines = (
        Line("All demand is met", joined[met], height[met], filled=True),
        Line("Sold out", joined[short], height[short]),
    )
    return Picture(
        "Demand and the order",
        _DEMAND_AXIS,
        _LIKELIHOOD_AXIS,
        tuple(line for line in lines if len(line.x) > 1),
        marks=(Mark("Order", order),),
        group=DEMAND_GROUP,
    )


def _response_picture(v: Values) -> Picture:
    effort = v.effort.item()
    # A limit too high to matter would squeeze the curve into a corner.
    useful = np.fmax(np.abs(v.response_linear / v.response_quadratic), 4 * effort).item()
    reach = max(min(v.max_effort.item() or useful, useful), effort)
    efforts = np.linspace(0, reach if 0 < reach < np.inf else 1, 81)
    return Picture(
        "What marketing does to demand",
        EFFORT,
        LIFT,
        (Line("Response", efforts, lift(v, efforts)),),
        marks=(Mark("This plan", effort, lift(v, v.effort).item()),),
        group=MARKETING_GROUP,
    )
