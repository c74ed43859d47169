"""The clearance model for a reader: its plan in words and pictures, its guide, its examples and its lesson."""

from typing import Any

import numpy as np

from ...core.declarations import Example, Inputs, Source
from ...core.presentation import Guide, Line, Mark, Picture, Presentation, Ribbon, Step, Suits
from ...core.problem import values_of
from ...core.result import Result
from ...core.units import TIME
from ...core.wording import Wording, number, percent
from .. import questions
from ..common import STOCK_AXIS, TIME_AXIS
from ..sales_tax import tax_equation
from .equations import LIKELY, stock_path


def _moves(plan: Result, name: str, values: Any) -> Inputs:
    """The price never goes back up, and a plan with one cut keeps one."""
    first, later = plan.decisions["discount"], plan.decisions["later_discount"]
    if name == "discount":
        return {name: values, "later_discount": values if later == first else np.maximum(values, later)}
    if name == "later_discount" and plan.decisions["cut_time"] == plan.inputs["time_left"]:
        return {name: later + 0 * values}
    return {name: values}


GUIDE = Guide(
    usual_name="Dynamic pricing",
    moves=_moves,
    summary="The stock is here and paid for, and time is running out. A cut sells more of it, but gives money "
    "away on what would have sold anyway. The model finds the cut for now, a deeper one for later and its "
    "date, that bring in the most.",
    assumptions=(
        "No more stock comes, and what you paid for it cannot be got back.",
        "Each per cent off the price lifts demand by the same per cent, however deep the cut.",
        "Only the level of demand is uncertain, so it is high or low all the way through.",
        "There are at most two cuts. With certain demand, no fading and free relabelling, more would add nothing.",
        "The plan is fixed in advance. With uncertain demand, planning again from what is left does better.",
    ),
    not_for=(
        "Deciding how much to buy for a season: use Season markdown.",
        "Shoppers who wait for the next cut, or sizes and colours that run out unevenly.",
    ),
    equations=(
        ("Demand at a discount x and time s", r"D\,\big(P(1 - x)/P_\text{ref}\big)^{-e}\,e^{-\lambda s}"),
        ("A and B are its totals before and after the date t, and Z its gamma level", r"S_1 = E\min(ZA, N),\quad S = E\min\big(Z(A + B), N\big)"),
        ("Expected takings", r"R = P(1 - x_1)S_1 + P(1 - x_2)(S - S_1) + v(N - S)"),
        ("Expected profit", r"R - cN - K\big([x_1 \ne x_0] + [x_2 > x_1]\big)"),
        tax_equation("P"),
    ),
)  # fmt: skip


def cuts(result: Result) -> bool:
    return result.decisions["later_discount"] > result.inputs["discount_so_far"]


def cuts_later(result: Result) -> bool:
    first, later, time = result.decisions.values()
    return later > first and 0 < time < result.inputs["time_left"]


def off(discount: float) -> str:
    return f"{percent(discount)} off" if discount else "Full price"


def calendar(result: Result, wording: Wording) -> str:
    """Such as "30% off now, 50% off from week 7, with 1 week to go". Now is week 0."""
    first, later, time = result.decisions.values()
    if cuts_later(result):
        rest = wording.amount(result.inputs["time_left"] - time, TIME)
        whole = abs(time - round(time)) < 1e-9 * time
        start = (
            f"from {wording.time_unit} {round(time):,}" if whole else f"after {wording.amount(time, TIME)}"
        )
        return f"{off(first)} now, {off(later)} {start}, with {rest} to go"
    only = first if time > 0 else later
    if only != result.inputs["discount_so_far"]:
        return f"{off(only)} now, and no further cut"
    return f"Stay at {off(only).lower()} to the end"


def sentence(result: Result, wording: Wording) -> str:
    gain, stock = result.outcomes["gain"], result.inputs["stock"]
    sales = f"That sells about {number(result.outcomes['units_sold'], 2)} of {number(stock)} units"
    if not gain:
        return f"{calendar(result, wording)}. {sales}, for {wording.money(result.outcomes['revenue'])}."
    change = f"gains {wording.money(gain)} over" if gain > 0 else f"earns {wording.money(-gain)} less than"
    again = " again" if result.inputs["discount_so_far"] else ""
    return f"{calendar(result, wording)}. {sales}, and {change} never cutting{again}."


def pictures(result: Result) -> tuple[Picture, ...]:
    v, cut, end = values_of(result), result.decisions["cut_time"], result.inputs["time_left"]
    times = np.union1d(np.linspace(0, end, 81), cut)
    expected, low, high = stock_path(v, times)
    lines = [Line("This plan", times, expected)]
    if cuts(result):
        never = v.replace(discount=v.discount_so_far, later_discount=v.discount_so_far)
        label = "With no further cut" if v.discount_so_far else "With no cut"
        lines.append(Line(label, times, stock_path(never, times)[0], dashed=True))
    picture = Picture(
        "Stock to expect",
        TIME_AXIS,
        STOCK_AXIS,
        tuple(lines),
        marks=(Mark(off(result.decisions["later_discount"]), cut),) if cuts_later(result) else (),
        ribbons=(Ribbon(LIKELY, times, low, high),) if v.demand_spread else (),
    )
    return (picture,)


EXAMPLES = (
    Example(
        "Winter coats",
        "Eight weeks of winter are left, and far more coats than would sell. A wholesaler buys the rest.",
        {},
    ),
    Example(
        "Easter eggs",
        "Ten days to clear the shelf after Easter. Interest fades fast, and what is left goes to a baker.",
        {
            "stock": 800, "time_left": 10, "price": 6, "reference_price": 6, "price_elasticity": 2,
            "demand_rate": 70, "fade_rate": 0.15, "demand_spread": 0.35, "unit_cost": 2.4,
            "salvage_value": 1, "relabel_cost": 10,
        },
        time_unit="day",
    ),
)  # fmt: skip


LESSON = (
    Step(
        question="You find as many coats again in the back room. Do you cut deeper or less deep?",
        moves="stock",
        times=2,
        claims={"discount": "up", "first_price": "down"},
        why="More coats must sell in the same time, and only a lower price brings more buyers. The first cut "
        "goes from {before[discount]} to {after[discount]}.",
    ),
    Step(
        question="It turns out that each coat cost you half as much again. What happens to the cut?",
        moves="unit_cost",
        times=1.5,
        claims={"discount": "same", "later_discount": "same", "gain": "same", "profit": "down"},
        why="That money is spent whatever you do. A coat now sells for {after[first_price]} though it cost "
        "{after[unit_cost]}, and holding out for its cost would only lose more.",
        surprising=True,
    ),
    Step(
        question="The season runs twice as long. Do you cut deeper or less deep?",
        moves="time_left",
        times=2,
        claims={"discount": "down", "profit": "up"},
        why="Time sells coats as a cut does, and costs nothing here. The first cut shrinks to "
        "{after[discount]}, and the profit rises by {change[profit]}.",
    ),
    Step(
        question="You become twice as unsure how well the coats will sell. More left at the end, or fewer?",
        moves="demand_spread",
        times=2,
        claims={"leftovers": "up", "profit": "down"},
        why="A good season cannot sell more coats than you have, so it never makes up for a bad one. The "
        "uncertainty takes {change[profit]} off the profit, and counting the stock each week is how you win some back.",
    ),
    Step(
        question="An outlet store offers three times as much for what is left. Do you end with more coats or fewer?",
        moves="salvage_value",
        times=3,
        claims={"leftovers": "up", "later_discount": "down", "profit": "up"},
        why="A sale is worth only what it brings over the outlet's price. Deep cuts no longer pay, so you "
        "leave {after[leftovers]} coats where you left {before[leftovers]}.",
    ),
)


PRESENTATION = Presentation(
    title="Clearance",
    question="I have stock to clear by a date: when should I cut the price, and by how much?",
    source=Source(
        "G. Gallego and G. van Ryzin",
        "Optimal dynamic pricing of inventories with stochastic demand over finite horizons",
        1994,
        own=True,
    ),
    examples=EXAMPLES,
    sentence=sentence,
    cards=("gain", "discount", "leftovers"),
    guide=GUIDE,
    pictures=pictures,
    main_inputs=("stock", "time_left", "price", "price_elasticity", "demand_rate", "salvage_value"),
    also_asks=("unit_cost", "salvage_value", "demand_spread"),
    flows=("sold_first", "sold_later", "leftovers"),
    suits=Suits(
        {questions.DECIDING: "How to clear stock that I already hold"},
        "What the stock cost is spent, so it asks only which cuts, and when, bring in the most.",
    ),
    lesson=LESSON,
)
