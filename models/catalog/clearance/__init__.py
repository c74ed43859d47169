"""Selling stock that is already here, with one cut now and a deeper one later."""

import numpy as np

from ...core.declarations import (
    MONEY,
    MONEY_PER_UNIT,
    PERCENT,
    REVENUE,
    TIME,
    UNITS,
    Decision,
    Limit,
    Quantity,
    Source,
    breakdown_line,
)
from ...core.input_mapping import InputMapping, PriceCut, Question
from ...core.model import Model
from ...core.presentation import Presentation, Suits
from ...core.problem import RandomDemand, by_name
from .. import common, price_cuts, questions
from . import content, equations, solver
from .calculators import CALCULATORS
from .content import EXAMPLES, LESSON
from .inputs import INPUTS, RULES, WARNINGS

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

_FADING = Question(
    text="How fast is interest fading?",
    answers=(questions.share_in_a_time("fading", "At an unchanged price, sales fall each {time} by"),),
    gives=("fade_rate",),
    sets=lambda inputs, answers: {"fade_rate": -np.log1p(-answers["fading"])},
)

MODEL = Model(
    id="clearance",
    inputs=INPUTS,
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
    rules=RULES,
    limits=(Limit("max_discount", "later_discount", off=0),),
    warnings=WARNINGS,
    pricing=price_cuts.PRICING,
    random=RandomDemand(
        profit=equations.random_profit, units=equations.random_units, baseline=equations.random_baseline
    ),
    mapping=InputMapping(
        questions=(questions.PRICE_CUT, _FADING),
        fits={"price": price_cuts.from_price_fit},
        duration="time_left",
        cut=PriceCut(gain="gain", lowest_price="later_price"),
    ),
    presentation=Presentation(
        title="Clearance",
        question="I have stock to clear by a date: when should I cut the price, and by how much?",
        source=Source(
            "G. Gallego and G. van Ryzin",
            "Optimal dynamic pricing of inventories with stochastic demand over finite horizons",
            1994,
            own=True,
        ),
        examples=EXAMPLES,
        sentence=content.sentence,
        cards=("gain", "discount", "leftovers"),
        guide=content.GUIDE,
        pictures=content.pictures,
        main_inputs=("stock", "time_left", "price", "price_elasticity", "demand_rate", "salvage_value"),
        also_asks=("unit_cost", "salvage_value", "demand_spread"),
        flows=("sold_first", "sold_later", "leftovers"),
        suits=Suits(
            {questions.DECIDING: "How to clear stock that I already hold"},
            "What the stock cost is spent, so it asks only which cuts, and when, bring in the most.",
        ),
        calculators=CALCULATORS,
        lesson=LESSON,
    ),
)
