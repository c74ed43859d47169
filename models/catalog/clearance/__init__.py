"""Selling stock that is already here, with one cut now and a deeper one later."""

from dataclasses import replace

from ...core.declarations import REVENUE, Decision, Limit, Quantity, breakdown_line
from ...core.model import Model
from ...core.problem import RandomDemand, by_name
from ...core.units import MONEY, MONEY_PER_UNIT, PERCENT, TIME, UNITS
from .. import common, price_cuts
from . import content, equations, inputs, solver
from .calculators import CALCULATORS

_DECISIONS = by_name(
    Decision(
        "discount", "Discount now", PERCENT, "The cut from now on, as a share of the full price.",
        symbol="x₁", valid=price_cuts.BELOW_ALL, step="discount_step", last_step="discount_so_far",
        floor="discount_so_far", shelf_price="first_price",
    ),
    Decision(
        "later_discount", "Later discount", PERCENT,
        "The cut later on, as a share of the full price. With no second cut it is the same as now.",
        symbol="x₂", valid=price_cuts.BELOW_ALL, step="discount_step", last_step="discount_so_far",
        floor="discount_so_far", shelf_price="later_price",
    ),
    Decision(
        "cut_time", "Later cut after", TIME,
        "How long until the later discount starts. With no second cut it is the whole time left.",
        symbol="t", step="time_step", last_step="time_left",
    ),
)  # fmt: skip

_OUTCOMES = by_name(
    Quantity(
        "gain", "Gain over never cutting", MONEY, "What the plan earns over keeping today's price to the end."
    ),
    Quantity("first_price", "Price now", MONEY_PER_UNIT),
    Quantity("later_price", "Later price", MONEY_PER_UNIT),
    common.UNITS_SOLD,
    REVENUE,
    Quantity("sold_first", "Sold at the first price", UNITS),
    Quantity("sold_later", "Sold at the later price", UNITS),
    Quantity("share_sold", "Share sold", PERCENT, "How much of the stock sells in time, on average."),
    Quantity("leftovers", "Left over", UNITS, "Units unsold at the end, on average."),
    Quantity("sellout_chance", "Chance of selling out", PERCENT, "How often the last unit goes in time."),
)


MODEL = Model(
    id="clearance",
    inputs=inputs.INPUTS,
    decisions=_DECISIONS,
    outcomes=_OUTCOMES,
    breakdown=by_name(
        REVENUE,
        breakdown_line("salvage", "Leftovers"),
        breakdown_line("purchases", "Paid for the stock"),
        breakdown_line("relabelling", "Relabelling"),
    ),
    score=equations.score,
    search=solver.search,
    bounds=solver.bounds,
    basis=lambda inputs: "clearance",
    rules=inputs.RULES,
    limits=(Limit("max_discount", "later_discount", off=0),),
    warnings=inputs.WARNINGS,
    pricing=price_cuts.PRICING,
    random=RandomDemand(
        profit=equations.random_profit, units=equations.random_units, baseline=equations.random_baseline
    ),
    mapping=inputs.MAPPING,
    presentation=replace(content.PRESENTATION, calculators=CALCULATORS),
)
