"""The newsvendor model for a reader: its plan in words and pictures, its guide, its examples and its lesson."""

from typing import Any

import numpy as np
import scipy

from ...core.declarations import Decision, Example, Mask, Quantity, Source, Values
from ...core.distributions import CERTAIN_BELOW, chance_above, quantile, split
from ...core.presentation import (
    Formula,
    Guide,
    Line,
    Mark,
    Picture,
    Presentation,
    Step,
    Suits,
    Worked,
    Working,
    typeset,
)
from ...core.problem import values_of
from ...core.result import Result
from ...core.units import FACTOR, MONEY_PER_UNIT, NUMBER, PERCENT, UNITS
from ...core.wording import Wording, number
from ...supplier_terms.notes import order_words
from .. import questions
from ..sales_tax import tax_equation
from .equations import counted, demand_at, excess, lift, spread
from .paper import PAPER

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


def _lines(result: Result) -> dict[str, Any]:
    found = result.outcomes
    return {
        "Underage: fewer sales lost": -found["underage_cost"] * found["lost_sales"],
        "Overage: more units left over": -found["overage_cost"] * found["leftovers"],
    }


def _working(plan: Result, along: Result, wording: Wording) -> Working:
    inputs, unit = plan.inputs, wording.unit(MONEY_PER_UNIT)
    under, over, ratio = (plan.outcomes[name] for name in ("underage_cost", "overage_cost", "critical_ratio"))
    cost = typeset(inputs["unit_cost"] * (1 - plan.outcomes["bulk_discount_earned"]))
    price = ["S", typeset(inputs["price"])]
    if inputs["tax_rate"]:
        price = [r"\frac{S}{1 + \tau}", rf"\frac{{{price[1]}}}{{1 + {typeset(inputs['tax_rate'])}}}"]
    margin = [f"{price[0]} - C + P", f"{price[1]} - {cost} + {typeset(inputs['shortage_cost'])}"]
    if not under:
        margin = [rf"\max({each},\ 0)" for each in margin]
    formulas = [
        Formula(f"Underage cost ({unit}): a unit too few", f"c_u = {margin[0]}", margin[1], under),
        Formula(
            f"Overage cost ({unit}): a unit too many",
            "c_o = C - V",
            f"{cost} - {typeset(inputs['salvage_value'], bracket=True)}",
            over,
        ),
        Formula(
            "Critical ratio: the probability that the best order covers demand",
            r"\frac{c_u}{c_u + c_o}",
            rf"\frac{{{typeset(under)}}}{{{typeset(under)} + {typeset(over)}}}",
            ratio,
        ),
    ]
    remarks = ["The unit cost C is after the bulk discount that this order earns."] * bool(
        plan.outcomes["bulk_discount_earned"]
    )
    if not under:
        remarks.append("No sale covers its cost, so the best order is nothing.")
    else:
        formulas.append(quantile := _quantile(plan, ratio))
        if quantile.value < 0:
            remarks.append("An order cannot be negative, so the best order is nothing.")
        elif any(inputs[name] for name in ("pack_size", "min_order", "bulk_quantity")):
            remarks.append("The supplier's terms can move the best order away from this quantile.")
    return Working(tuple(formulas), " ".join(remarks), (demand_picture(plan),))


def _quantile(plan: Result, ratio: float) -> Formula:
    v, mean = values_of(plan), plan.outcomes["expected_demand"]
    order = demand_at(v, np.array([ratio]), np.array([mean])).item()
    if v.distribution != "normal":
        caption = "Best order: that quantile of the demand distribution F"
        return Formula(caption, r"q^* = F^{-1}(\text{ratio})", f"F^{{-1}}({typeset(ratio)})", order)
    z, deviation = scipy.special.ndtri(ratio), mean * spread(v).item()
    return Formula(
        "Best order: z is that quantile of the standard normal distribution",
        r"q^* = \mu_X + z\,\sigma_X",
        rf"{typeset(mean)} + {typeset(z, bracket=True)} \times {typeset(deviation)}",
        order,
    )


WORKED = Worked("order_quantity", _lines, _working, ("revenue", "salvage", "purchases", "shortage"))


EFFORT = Decision("effort", "Marketing effort", NUMBER, "How many units of marketing to buy.", symbol="m")
LIFT = Quantity("lift", "Demand multiplier", FACTOR, "What the effort multiplies average demand by.")

GUIDE = Guide(
    usual_name="Newsvendor model",
    worked=WORKED,
    summary="You buy once, before you know the demand. A unit too few loses a sale, and a unit too "
    "many is sold off at a loss. Marketing lifts demand, at a cost. The model finds the order and the "
    "marketing that earn the most on average.",
    assumptions=(
        "There is one order, and no second chance once demand is known.",
        "You know the mean and the standard deviation of demand, and roughly its distribution.",
        "Marketing multiplies demand, so it widens the spread as it raises the average.",
        "Every leftover unit sells for the same salvage value.",
        "Only the average profit counts, however much a single period may differ from it.",
    ),
    not_for=(
        "Goods that keep and can be reordered: use a model with repeated orders.",
        "Items that sell only a handful, unless you choose a distribution that counts whole units.",
    ),
    equations=(
        ("Demand X is the market N, of mean μ and standard deviation σ, times the effect of effort", r"X = \max(a m^2 + b m + c,\ 0)\,N"),
        ("Counted demand has that mean, and a variance set by its spread with no effort", r"\operatorname{Var}X = E[X] + E[X]^2\,(\sigma^2 - \mu)^+/\mu^2"),
        ("Expected profit", r"E\big[S\min(X, q) + V(q - X)^+ - P(X - q)^+\big] - Cq - rm"),
        ("The critical ratio: the probability that the best order covers demand", r"\Pr(X \le q) = \frac{S + P - C}{S + P - V}"),
        ("Demand falls when the price rises", r"N \to N\,(S/P_\text{ref})^{-e}"),
        tax_equation("S"),
    ),
)  # fmt: skip


def sentence(result: Result, wording: Wording) -> str:
    order, spend = result.decisions["order_quantity"], result.outcomes["marketing_spend"]
    buy = f"Order {order_words(result)}" if order > 0 else "Order nothing"
    market = " and do no marketing" if result.inputs["max_effort"] else ""
    if spend > 0:
        market = f" and spend {wording.money(spend)} on marketing"
    elif result.decisions["effort"] > 0:
        market = f" and put an effort of {number(result.decisions['effort'])} into marketing"
    return f"{buy}{market}, for {wording.earning(result.profit)} on average."


def pictures(result: Result) -> tuple[Picture, ...]:
    v = values_of(result)
    with np.errstate(all="ignore"):
        return demand_picture(result), _response_picture(v)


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
    )


EXAMPLES = (
    Example(
        "A bakery's day",
        "Loaves are baked once each morning, and what is left at closing goes for almost nothing.",
        {
            "price": 3.5, "price_elasticity": 1.8, "reference_price": 3.5, "unit_cost": 1.2,
            "salvage_value": 0.3, "shortage_cost": 0,
            "distribution": "gamma", "market_mean": 200, "market_sd": 50,
            "effort_cost": 50, "response_quadratic": -0.075, "response_linear": 0.3, "max_effort": 2,
        },
        time_unit="day",
    ),
    Example(
        "Christmas trees",
        "One delivery for the season. Unsold trees cost money to chip, and effort counts local ads.",
        {
            "price": 65, "price_elasticity": 2.2, "reference_price": 65, "unit_cost": 32,
            "salvage_value": -4, "shortage_cost": 5,
            "distribution": "lognormal", "market_mean": 450, "market_sd": 90,
            "effort_cost": 250, "response_quadratic": -0.002, "response_linear": 0.045, "max_effort": 11,
        },
        time_unit="season",
    ),
    Example(
        "The paper's example",
        "The inputs of the paper's Table 1. The margin is thin, and demand is small and erratic.",
        {"price": 12, "effort_cost": 5, "market_mean": 10, "response_quadratic": 2, "response_linear": -8},
        time_unit="period",
        kind="paper",
        main_inputs=("price", "unit_cost", "shortage_cost", "salvage_value", "effort_cost", "market_mean"),
    ),
    Example(
        "Textbook newsvendor",
        "One order for normally distributed demand, with no marketing and no response to price.",
        {
            "price": 10, "unit_cost": 6, "salvage_value": 2, "shortage_cost": 0,
            "distribution": "normal", "market_mean": 100, "market_sd": 20, "max_effort": 0,
        },
        time_unit="period",
        kind="textbook",
        main_inputs=("price", "unit_cost", "salvage_value", "shortage_cost", "market_mean", "market_sd"),
    ),
)  # fmt: skip

# The design of M. E. Schweitzer and G. P. Cachon (2000), "Decision Bias in the Newsvendor Problem with a Known
# Demand Distribution: Experimental Evidence", with figures of our own. Demand is even from 0 to 200.
GAMES = tuple(
    Example(
        name,
        "Each morning you buy papers to sell that day. Those that are left are worth nothing.",
        {
            "price": 4, "unit_cost": cost, "salvage_value": 0, "shortage_cost": 0, "max_effort": 0,
            "distribution": "uniform", "market_mean": 100, "market_sd": 100 / 3**0.5,
        },
        time_unit="day",
    )
    for name, cost in (("Newspapers at a high margin", 1), ("Newspapers at a low margin", 3))
)  # fmt: skip


LESSON = (
    Step(
        question="A farmer offers three times as much for stale loaves. Do you bake more or fewer?",
        moves="salvage_value",
        times=3,
        claims={
            "order_quantity": "up",
            "overage_cost": "down",
            "underage_cost": "same",
            "critical_ratio": "up",
        },
        why="A loaf too few still costs {after[underage_cost]}, but a loaf too many only {after[overage_cost]}. "
        "The balance of the two, the critical ratio, now says to meet all demand on {after[critical_ratio]} of "
        "days instead of {before[critical_ratio]}.",
    ),
    Step(
        question="A loaf costs twice as much to make. How often should you sell out?",
        moves="unit_cost",
        times=2,
        claims={"sellout_chance": "up", "overage_cost": "up", "underage_cost": "down"},
        why="A loaf too many now costs {after[overage_cost]}, and a loaf too few just {after[underage_cost]}. "
        "Empty shelves on most days are then good management.",
    ),
    Step(
        question="Marketing costs twice as much, so you do less of it. How often should you sell out?",
        moves="effort_cost",
        times=2,
        claims={"sellout_chance": "same", "effort": "down", "order_quantity": "down"},
        why="Marketing sets the size of the crowd, and the order shrinks with it, by {change[order_quantity]}. "
        "The risk worth taking depends only on the costs of a loaf too few and a loaf too many.",
    ),
    Step(
        question="Demand becomes twice as uncertain, around the same average. Do you bake more or fewer?",
        moves="market_sd",
        times=2,
        claims={"order_quantity": "up", "profit": "down"},
        why="Running short costs {after[underage_cost]} and a leftover {after[overage_cost]}, so you guard against "
        "the busy days. The uncertainty still takes {change[profit]} off the profit.",
    ),
    Step(
        question="Now a loaf costs {before[unit_cost]} to make, and again demand becomes twice as uncertain. More or fewer?",
        start={"unit_cost": 2.4},
        moves="market_sd",
        times=2,
        claims={"order_quantity": "down", "profit": "down"},
        why="More uncertainty need not mean more stock. A leftover costs {after[overage_cost]} and running short "
        "only {after[underage_cost]}, so this time you guard against the quiet days.",
        surprising=True,
    ),
)


PRESENTATION = Presentation(
    title="One-off order",
    question="How much should I buy for one season of uncertain demand, and how hard should I market it?",
    source=Source(
        "R. M. Bhandari and P. K. Sharma",
        "A Single Period Inventory Problem with Quadratic Demand Distribution under the Influence of "
        "Marketing Policies",
    ),
    examples=EXAMPLES,
    sentence=sentence,
    cards=("order_quantity", "effort", "sellout_chance"),
    guide=GUIDE,
    pictures=pictures,
    main_inputs=("price", "price_elasticity", "unit_cost", "salvage_value", "market_mean", "market_sd"),
    flows=("units_sold", "leftovers", "lost_sales"),
    suits=Suits(
        {
            questions.DECIDING: questions.BOUGHT_ONCE,
            questions.HOW_IT_SELLS: "In a day or at an event, and I cannot be sure how many",
        },
        "It weighs the cost of leftovers against the sales that you would miss.",
    ),
    lesson=LESSON,
    games=GAMES,
    paper=PAPER,
)
