"""The display model for a reader: its plan in words and pictures, its guide, its examples and its lesson."""

import numpy as np

from ...core.declarations import Example, Parameter, Quantity, Source
from ...core.presentation import Band, Guide, Line, Mark, Picture, Presentation, Step, Suits
from ...core.problem import values_of
from ...core.result import Result
from ...core.units import FACTOR, UNITS
from ...core.wording import Wording
from ...supplier_terms.notes import order_words
from .. import lot_size, questions
from ..common import STOCK_AXIS, TIME_AXIS
from ..sales_tax import tax_equation
from .cycle import Shop, run
from .paper import PAPER

GUIDE = Guide(
    usual_name="EOQ with stock-dependent demand",
    worked=lot_size.worked(
        "start_stock",
        lot_size.Symbols(order="Q", order_cost="C_4", cycle="T", demand="D", holding="C_1", decay=r"\alpha", unit_cost="C_3"),
        lambda plan: lot_size.Rates(plan.inputs["holding_cost"], plan.inputs["decay_scale"] * (plan.inputs["decay_shape"] == 1)),
    ),
    summary="A full shelf sells more than a bare one, and so do ads, but stock costs money and spoils. "
    "Deliveries come by truck, and a full truck is the cheapest. You can reorder early to keep the shelf "
    "full, or late and let some customers wait. The model finds the ads, the stock and the moment to "
    "reorder that earn the most together.",
    assumptions=(
        "Demand is steady and known. It falls in a straight line with price, and rises with the stock on show.",
        "Each order cycle has at least one ad, and its ads lift demand for the whole cycle, however long. "
        "Ads that are counted by the calendar run, and are paid for, all the time.",
        "Spoilage depends on the time since the last delivery.",
        "In a stock-out, the longer the wait, the fewer customers accept it.",
        "An order arrives whole, just as the stock reaches the reorder level.",
    ),
    not_for=(
        "Demand that swings widely, for which you would hold safety stock.",
        "Trucks or shelves that are shared with other products.",
    ),
    equations=(
        ("Demand D depends on ads, price and the stock q on show", r"D(q) = A^\gamma\,\big(a - bp + c\,\min(\max(q, S_0), S_1)\big)"),
        ("Stock falls by sales and spoilage", r"\frac{dq}{dt} = -D(q) - \alpha\beta t^{\beta-1} q,\qquad q(0) = S"),
        ("In a stock-out, only some wait for the delivery at time T", r"\frac{dq}{dt} = -\frac{D(0)}{1 + \delta\,(T - t)},\qquad q(T) = R"),
        ("The order, and its n full trucks", r"Q = S - R,\qquad n = \lfloor Q/k \rfloor"),
        ("Freight F", r"F = n\,\min(C_t,\ k\,C_{tF}) + \min\big((Q - nk)\,C_{tF},\ C_t\big)"),
        ("Profit over time, with stock q⁺ and backlog q⁻", r"\frac{p\,(Q - \text{spoiled}) - C_3 Q - C_1\!\int q^+ dt - C_2\!\int q^- dt - F - C_5 A - C_4}{T}"),
        tax_equation("p"),
    ),
)  # fmt: skip


def sentence(result: Result, wording: Wording) -> str:
    ads, reorder = result.decisions["ads"], result.decisions["reorder_level"]
    span = wording.fill("{a_time}") if result.inputs["ads_counted"] == "per_time" else "each time"
    moment = "just as the shelf empties"
    if reorder > 0:
        moment = f"with {wording.bare(reorder, UNITS)} still on the shelf"
    elif reorder < 0:
        moment = f"after {wording.duration(result.outcomes['stockout_time'])} out of stock"
    return (
        f"Take in {order_words(result)} every "
        f"{wording.duration(result.outcomes['cycle_length'])}, {moment}, and run "
        f"{ads:,} {'ad' if ads == 1 else 'ads'} {span}, for {wording.earning(result.profit)}."
    )


def pictures(result: Result) -> tuple[Picture, ...]:
    v, inputs = values_of(result), result.inputs
    start, reorder = result.decisions["start_stock"], result.decisions["reorder_level"]
    length, empty = result.outcomes["cycle_length"], result.outcomes["time_in_stock"]
    left = max(reorder, 0)
    corners = np.clip([inputs["display_min"], inputs["display_max"]], left, start)
    levels = np.union1d(np.linspace(left, start, 60), corners)[::-1]
    each = np.zeros(levels.size, dtype=np.intp)
    with np.errstate(all="ignore"):
        times = run(Shop.of(v).pick(each), v.ads[each], v.start_stock[each], levels).length
        if reorder < 0:
            # Those who come in the last stretch of a stock-out are the backlog of one just that long.
            latest = np.linspace(reorder, 0, 25)[1:]
            each = each[:1].repeat(latest.size)
            waits = run(Shop.of(v).pick(each), v.ads[each], np.zeros(latest.size), latest).wait
            times, levels = np.append(times, length - waits), np.append(levels, reorder - latest)

    bands = []
    if inputs["display_response"] > 0 and inputs["display_min"] < min(inputs["display_max"], start):
        bands.append(
            Band("A fuller shelf sells more", "y", inputs["display_min"], min(inputs["display_max"], start))
        )
    if reorder < 0:
        bands.append(Band("Out of stock", "x", empty, length))
    line = Line("Stock", times, levels, filled=True)
    marks = (Mark("Next delivery", length, reorder),)
    title = "Stock over one cycle" + (" (below 0, it is owed to customers)" if reorder < 0 else "")
    return (Picture(title, TIME_AXIS, STOCK_AXIS, (line,), tuple(bands), marks),)


_MARKUP = Quantity("markup", "Markup", FACTOR, "The price is the markup times the unit cost.", symbol="m")

EXAMPLES = (
    Example(
        "Pet food",
        "Sacks of dog food: they keep well, a tall stack sells more, and whole trucks are cheaper.",
        {
            "price": 18, "price_response": 10, "unit_cost": 12, "order_cost": 60, "holding_cost": 0.08,
            "base_demand": 300, "display_response": 0.25, "display_min": 30, "display_max": 200,
            "ad_cost": 120, "ad_elasticity": 0.1, "decay_scale": 0.01, "decay_shape": 1.5,
            "backlog_cost": 3, "impatience": 3, "truck_capacity": 240, "truck_cost": 150,
            "part_load_rate": 0.9, "max_ads": 20, "max_stock": 3000,
        },
    ),
    Example(
        "Potted shrubs",
        "A garden centre's shrubs: they fade on the bench, and most customers will wait a few days for one.",
        {
            "price": 29, "price_response": 5, "unit_cost": 17, "order_cost": 80, "holding_cost": 0.35,
            "base_demand": 215, "display_response": 0.08, "display_min": 10, "display_max": 90,
            "ad_cost": 60, "ad_elasticity": 0.12, "decay_scale": 0.04, "decay_shape": 1.4,
            "backlog_cost": 2, "impatience": 0.6, "truck_capacity": 80, "truck_cost": 110,
            "part_load_rate": 2.2, "max_ads": 15, "max_stock": 800, "max_stockout_time": 1.5,
        },
    ),
    Example(
        "The paper's example",
        "The inputs of the paper's Table 1, at a markup of 1.3. The paper names no unit of time.",
        {},
        time_unit="period",
        kind="paper",
        main_inputs=("price", "unit_cost", "ad_cost", "base_demand", "display_response", "decay_scale"),
        parameters=(Parameter(_MARKUP, "price", per="unit_cost"),),
    ),
)  # fmt: skip


LESSON = (
    Step(
        question="A tall stack becomes twice as persuasive. How much do you leave on the shelf as the next delivery comes?",
        moves="display_response",
        times=2,
        claims={"reorder_level": "up", "units_sold": "up"},
        why="Stock on show is now a salesperson, so you never let it run low. Sales rise by {change[units_sold]}, "
        "which more than pays for keeping the extra sacks.",
    ),
    Step(
        question="Keeping stock costs twice as much. What happens to the stock left as the next delivery comes?",
        moves="holding_cost",
        times=2,
        claims={"reorder_level": "down", "stockout_time": "up"},
        why="A full shelf no longer earns its keep. It is now best to run out on purpose, for "
        "{after[stockout_time]}: the first moments of a stock-out cost almost nothing, as the wait is so short.",
    ),
    Step(
        question="The fee for placing an order doubles. What happens to the size of the order?",
        moves="order_cost",
        times=2,
        claims={"order_quantity": "same", "trucks": "same", "profit": "down"},
        why="The textbook would order more. But a part load is expensive, so the order sticks at whole trucks until "
        "a whole extra one pays. For now you absorb the fee, and profit falls by {change[profit]}.",
    ),
    Step(
        question="An ad costs twice as much, so you run fewer. What happens to the size of the order?",
        moves="ad_cost",
        times=2,
        claims={"order_quantity": "down", "ads": "down", "ad_spend": "down"},
        why="Ads are paid for in each cycle, like a fee on every order, and a large order spreads that fee. "
        "Spending on them falls from {before[ad_spend]} to {after[ad_spend]} a cycle, so there is less to spread.",
    ),
    Step(
        question="The haulier's trucks grow by a quarter, at the same price. What happens to the size of the order?",
        moves="truck_capacity",
        times=1.25,
        claims={"order_quantity": "down", "trucks": "down", "profit": "up"},
        why="The best order is a whole number of trucks. As many of the large ones would bring too much, so you "
        "go from {before[trucks]} trucks to {after[trucks]}, and earn {change[profit]} more.",
        surprising=True,
    ),
)


PRESENTATION = Presentation(
    title="Shelf and advertising",
    question="How full a shelf, how many ads and how long a stock-out, when stock comes by truck?",
    source=Source(
        "A. K. Bhunia and A. A. Shaikh",
        "A deterministic model for deteriorating items with displayed inventory level dependent "
        "demand rate incorporating marketing decisions with transportation cost",
        2011,
    ),
    examples=EXAMPLES,
    sentence=sentence,
    cards=("order_quantity", "ads", "reorder_level"),
    guide=GUIDE,
    pictures=pictures,
    main_inputs=("price", "unit_cost", "order_cost", "base_demand", "display_response", "ad_cost"),
    flows=("units_sold", "units_spoiled", "sales_lost"),
    suits=Suits(
        {
            questions.DECIDING: questions.REORDERED,
            questions.BESIDE_THE_ORDER: "Shelf space, ads or truck freight",
        },
        "It allows for a full shelf that sells more, for ads, and for what trucks cost.",
    ),
    lesson=LESSON,
    paper=PAPER,
)
