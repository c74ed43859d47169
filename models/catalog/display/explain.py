"""The display model in words and as a picture."""

import numpy as np

from ...core.declarations import Inputs
from ...core.picture import Band, Line, Mark, Picture
from ...core.presentation import Guide
from ...core.problem import values_of
from ...core.result import Result
from ...core.terms.words import order_words
from ...core.units import MONEY_PER_TIME, UNITS, Unit, money
from ...core.wording import Wording
from .. import lot_size
from ..common import STOCK_AXIS, TIME_AXIS
from ..sales_tax import tax_equation
from .cycle import Shop, run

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


def spend_unit(inputs: Inputs) -> Unit:
    return MONEY_PER_TIME if inputs["ads_counted"] == "per_time" else money("a cycle")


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
