"""The inputs of an offer, the combinations that make no sense, and the doubtful ones."""

from functools import reduce

import numpy as np

from ...core.declarations import Input, Inputs, Rule, WarningRule
from ...core.input_mapping import InputMapping, PriceCut, Question
from ...core.numerics import ceil_to_step
from ...core.problem import by_name
from ...core.ranges import ANY_SIGN, AT_LEAST_ONE, POSITIVE, REQUIRED, Span
from ...core.units import FACTOR, MONEY, MONEY_PER_UNIT, PERCENT, SHARE, TIME
from ...supplier_terms.declaration import TIERS
from .. import common, price_cuts, questions
from ..sales_tax import TAX_RATE, net
from . import deals

OFFER_GROUP = "The offer"
SIDE_GROUP = "Side effects"
TRUSTED_MULTIPLE = 10

INPUTS = by_name(
    Input(
        "supplier_funding", "Supplier's funding", MONEY_PER_UNIT,
        "What the supplier pays back for each unit sold on offer.",
        symbol="f", group=OFFER_GROUP, default=0.45, neutral=0, usual=Span(0, 0.4, of="price"),
    ),
    common.price("P", 2.99, "The regular price, before the offer."),
    price_cuts.elasticity(3.5),
    price_cuts.reference_price(2.99),
    TAX_RATE,
    Input(
        "offer_length", "Length of the offer", TIME, "How long the offer runs.",
        symbol="L", group=OFFER_GROUP, default=2, neutral=REQUIRED, valid=POSITIVE, usual=Span(0.5, 8),
    ),
    Input(
        "offer_cost", "Cost of running it", MONEY, "Signs, leaflets and labour, paid once.",
        symbol="F", group=OFFER_GROUP, default=150, neutral=0, usual=Span(0, 5, of="offer_cost"),
    ),
    Input(
        "feature_lift", "Lift from the display", FACTOR,
        "What the sign, leaflet or display multiplies sales by, apart from the price.",
        symbol="g", group=OFFER_GROUP, default=1.3, neutral=1, valid=AT_LEAST_ONE, usual=Span(1, 3),
    ),
    common.unit_cost("c", 1.6),
    Input(
        "salvage_value", "Salvage value", MONEY_PER_UNIT,
        "What a leftover unit is worth: nearly its cost if it keeps, and below 0 if you pay to throw it away.",
        symbol="v", group=common.COSTS_GROUP, default=1.2, neutral=0,
        valid=ANY_SIGN, usual=Span(-0.5, 0.95, of="unit_cost"), fact=True,
    ),
    common.demand_rate("D", 400, "What sells with no offer."),
    price_cuts.demand_spread(
        "How much demand on offer may vary, as a share of its mean. At 0 it is certain."
    ),
    Input(
        "switch_share", "Cannibalisation", SHARE,
        "The share of the extra sales that your other products lose.",
        symbol="κ", group=SIDE_GROUP, default=0.2, neutral=0, valid=price_cuts.UP_TO_ALL, usual=Span(0, 0.7),
    ),
    Input(
        "other_margin", "Margin on those products", MONEY_PER_UNIT,
        "What you earn on one unit of the products that shoppers switch from.",
        symbol="m", group=SIDE_GROUP, default=0.8, neutral=0, usual=Span(0, 0.6, of="price"),
        used=lambda inputs: inputs["switch_share"] != 0,
    ),
    Input(
        "stockpile_share", "Stockpiling", SHARE,
        "The share of the extra sales that would have come later, at the full price.",
        symbol="π", group=SIDE_GROUP, default=0.1, neutral=0, valid=price_cuts.UP_TO_ALL, usual=Span(0, 0.7),
    ),
    Input(
        "basket_margin", "Margin on the rest of the basket", MONEY_PER_UNIT,
        "What you earn on other goods that each extra sale brings with it.",
        symbol="b", group=SIDE_GROUP, default=0, neutral=0, usual=Span(0, 0.3, of="price"),
    ),
    Input(
        "min_discount", "Shallowest cut", SHARE, "The least that would count as an offer.",
        group=common.LIMITS_GROUP, default=0.05, neutral=0.05, valid=price_cuts.BELOW_ALL, usual=Span(0, 0.5),
    ),
    price_cuts.max_discount(0.6),
    price_cuts.discount_step(0),
)  # fmt: skip

RULES = (
    *price_cuts.RULES,
    common.SALVAGE_BELOW_COST,
    Rule(
        ("switch_share", "stockpile_share"),
        lambda v: v.switch_share + v.stockpile_share > 1 + 1e-12,
        "`switch_share` and `stockpile_share` add up to more than all of the extra sales. Lower one of them.",
    ),
    common.below("min_discount", "max_discount", or_equal=True, solving_only=True),
    Rule(
        ("discount_step", "min_discount", "max_discount"),
        lambda v: (
            not hasattr(v, "discount")
            and ceil_to_step(v.min_discount, v.discount_step) > v.max_discount + 1e-15
        ),
        "No multiple of `discount_step` lies between `min_discount` and `max_discount`. "
        "Make the step smaller, or widen the limits.",
        solving_only=True,
    ),
    Rule(
        ("discount", "min_discount"),
        lambda v: v.discount < v.min_discount * (1 - 1e-9),
        "`discount` is {discount}, below the limit `min_discount` of {min_discount}. "
        "Lower the limit, or change `discount`.",
        solving_only=True,
    ),
)

WARNINGS = (
    WarningRule(
        "beyond_limit",
        ("min_discount", "discount"),
        lambda v: v.discount < v.min_discount * (1 - 1e-9),
        "This plan cuts less than the limit `min_discount`.",
    ),
    WarningRule(
        "shallowest_cut",
        ("min_discount", "discount"),
        lambda v: (
            (v.min_discount > 0)
            & (abs(v.discount - v.min_discount) < 1e-12)
            & (v.gain > 0)
            & (v.units_sold > 0)
        ),
        "The plan rests on the limit `min_discount`. A shallower cut may earn more.",
    ),
    price_cuts.WIDE_UNCERTAINTY,
    price_cuts.last_step("discount"),
    WarningRule(
        "no_gain",
        ("supplier_funding",),
        lambda v: v.gain < 0,
        "This plan earns less than running no offer.",
    ),
    WarningRule(
        "huge_lift",
        ("price_elasticity", "discount"),
        lambda v: v.expected_lift > TRUSTED_MULTIPLE - 1,
        "This plan counts on more than ten times the usual demand. A constant `price_elasticity` is not "
        "to be trusted that far.",
        grave=True,
    ),
    WarningRule(
        "no_margin",
        ("price", "unit_cost"),
        lambda v: net(v, v.price) < v.unit_cost,
        "The product loses money at its regular price, so selling less of it counts as a gain. "
        "Check `price` and `unit_cost`.",
        grave=True,
    ),
    WarningRule(
        "free_switching",
        ("other_margin", "switch_share"),
        lambda v: (v.switch_share > 0) & (v.other_margin == 0),
        "Sales taken from other products cost nothing here. Give `other_margin` to count them.",
    ),
)


def _worth_of_a_leftover(inputs: Inputs, answers: Inputs) -> Inputs:
    """A share of the lowest cost that an order can have, since a leftover must be worth less than it cost."""
    discount = reduce(np.fmax, (inputs[share.name] for _, share in TIERS))
    return {"salvage_value": answers["leftover_share"] * inputs["unit_cost"] * (1 - discount)}


_LEFTOVERS = Question(
    text="What are leftovers worth? A product that stays on sale keeps nearly all of its cost.",
    answers=(
        questions.answer(
            "leftover_share", "Share of its cost that a leftover keeps", PERCENT, questions.SHARE_OF_STOCK
        ),
    ),
    gives=("salvage_value",),
    sets=_worth_of_a_leftover,
    usual=(0.95,),
)


def _from_price_fit(fit: Inputs) -> Inputs:
    featured = {"feature_lift": max(fit["promo_multiplier"], 1)} if "promo_multiplier" in fit else {}
    side_effects = {x: fit[x] for x in ("switch_share", "other_margin", "stockpile_share") if x in fit}
    # A fit's elasticity is that of a lasting change. An offer also draws on later sales.
    short_run = fit["elasticity"] / max(1 - fit.get("stockpiling", 0), 0.01)
    return {**price_cuts.from_price_fit({**fit, "elasticity": short_run}), **featured, **side_effects}


MAPPING = InputMapping(
    questions=(questions.PRICE_CUT, _LEFTOVERS),
    fits={"price": _from_price_fit},
    duration="offer_length",
    cut=PriceCut(
        gain="gain", lowest_price="offer_price", fixed_spend="offer_cost", order_to_run=deals.order_to_run
    ),
)
