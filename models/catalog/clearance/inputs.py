"""The inputs of a clearance, the combinations that make no sense, and the doubtful ones."""

from dataclasses import replace

import numpy as np

from ...core.declarations import Input, Mask, Rule, Values, WarningRule
from ...core.input_mapping import InputMapping, PriceCut, Question
from ...core.problem import by_name
from ...core.ranges import ANY_SIGN, POSITIVE, REQUIRED, Span
from ...core.units import MONEY_PER_UNIT, SHARE, TIME, UNITS, Unit, money
from .. import common, price_cuts, questions
from ..sales_tax import TAX_RATE, net

STOCK_GROUP = "Stock"

INPUTS = by_name(
    Input(
        "stock", "Stock on hand", UNITS, "How many units are still to sell.",
        symbol="N", group=STOCK_GROUP, default=600, neutral=REQUIRED, valid=POSITIVE,
        usual=common.around("stock", 5),
    ),
    Input(
        "time_left", "Time left", TIME, "How long until the stock must be gone.",
        symbol="T", group=STOCK_GROUP, default=8, neutral=REQUIRED, valid=POSITIVE,
        usual=Span(0.125, 2.5, of="time_left"),
    ),
    common.price("P", 120, "The full price, which every cut is taken from."),
    price_cuts.elasticity(2.5),
    price_cuts.reference_price(120),
    TAX_RATE,
    common.demand_rate("D", 35, "What would sell now at the full price, even if you have cut it already."),
    Input(
        "fade_rate", "Fading of interest", Unit("{a_time}", "percent"),
        "How fast demand falls at an unchanged price, as a continuous rate.",
        symbol="λ", group=common.DEMAND_GROUP, default=0.05, neutral=0, usual=Span(0, 0.3),
    ),
    price_cuts.demand_spread(
        "How unsure the level of demand is: its standard deviation as a share of its mean. At 0 it is certain."
    ),
    replace(
        common.unit_cost("c", 55), neutral=0,
        help="What you paid for one unit. That is spent, so it moves the profit and never the plan.",
    ),
    Input(
        "salvage_value", "Salvage value", MONEY_PER_UNIT,
        "What you get for a unit that is left at the end. Make it negative for a disposal fee.",
        symbol="v", group=common.COSTS_GROUP, default=20, neutral=0,
        valid=ANY_SIGN, usual=Span(-0.1, 0.6, of="price"), fact=True,
    ),
    Input(
        "relabel_cost", "Relabelling", money("per change"), "The cost of each change of price.",
        symbol="K", group=common.COSTS_GROUP, default=50, neutral=0, usual=Span(0.1, 20, of="price", ratio=True),
    ),
    Input(
        "discount_so_far", "Cut already made", SHARE,
        "The discount on the label today. The plan never goes back on it, and keeping it costs no relabelling.",
        symbol="x₀", group=common.LIMITS_GROUP, default=0, neutral=0, valid=price_cuts.BELOW_ALL,
        usual=Span(0, 0.6),
    ),
    price_cuts.max_discount(0.7),
    price_cuts.discount_step(0.1),
    Input(
        "time_step", "Dates in steps of", TIME, "Prices change only at multiples of this. At 0, at any time.",
        group=common.LIMITS_GROUP, default=1, neutral=1, usual=Span(0, 0.5, of="time_left"),
    ),
)  # fmt: skip


def _undoes(v: Values, decision: str) -> Mask:
    return getattr(v, decision) < v.discount_so_far * (1 - 1e-9)


def _not_undone(decision: str) -> Rule:
    return Rule(
        (decision, "discount_so_far"),
        lambda v: _undoes(v, decision),
        f"`{decision}` is {{{decision}}}, less than the `discount_so_far` of {{discount_so_far}}: "
        "the price never goes back up.",
        solving_only=True,
    )


RULES = (
    *price_cuts.RULES,
    Rule(
        ("later_discount", "discount"),
        lambda v: v.later_discount < v.discount * (1 - 1e-12),
        "`later_discount` is {later_discount}, but must be at least the `discount` of {discount}: "
        "the price never goes back up.",
    ),
    common.below("cut_time", "time_left", or_equal=True),
    Rule(
        ("discount", "max_discount"),
        lambda v: v.discount > v.max_discount * (1 + 1e-9),
        "`discount` is {discount}, above the limit `max_discount` of {max_discount}. "
        "Raise the limit, or change `discount`.",
        solving_only=True,
    ),
    common.below("discount_so_far", "max_discount", or_equal=True, solving_only=True),
    *map(_not_undone, ("discount", "later_discount")),
)

WARNINGS = (
    WarningRule(
        "beyond_limit",
        ("discount_so_far", "discount"),
        lambda v: _undoes(v, "discount"),
        "This plan puts the price back up: it cuts less than the `discount_so_far`.",
    ),
    price_cuts.WIDE_UNCERTAINTY,
    WarningRule(
        "sudden_fading",
        ("fade_rate",),
        lambda v: (v.fade_rate >= 1) & (v.fade_rate * v.time_left > 7),
        "At this `fade_rate`, demand is gone long before the end. Check it: 5% is the share 0.05.",
        grave=True,
    ),
    price_cuts.last_step("later_discount"),
    WarningRule(
        "huge_lift",
        ("price_elasticity", "later_discount"),
        lambda v: price_cuts.price_lift(v, v.later_discount) > 10,
        "This plan counts on more than ten times the demand at full price. A constant `price_elasticity` is "
        "not to be trusted that far.",
        grave=True,
    ),
    WarningRule(
        "salvage_above_price",
        ("salvage_value", "price"),
        lambda v: v.salvage_value >= net(v, v.price),
        "The `salvage_value` is at least the full price less any sales tax, so no sale is worth making. "
        "Check both.",
        grave=True,
    ),
)


_FADING = Question(
    text="How fast is interest fading?",
    answers=(questions.share_in_a_time("fading", "At an unchanged price, sales fall each {time} by"),),
    gives=("fade_rate",),
    sets=lambda inputs, answers: {"fade_rate": -np.log1p(-answers["fading"])},
)


MAPPING = InputMapping(
    questions=(questions.PRICE_CUT, _FADING),
    fits={"price": price_cuts.from_price_fit},
    duration="time_left",
    cut=PriceCut(gain="gain", lowest_price="later_price"),
)
