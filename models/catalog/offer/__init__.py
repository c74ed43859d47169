"""A price promotion for a week or two, with one order for it."""

from dataclasses import replace
from functools import reduce

import numpy as np

from ...core.declarations import (
    MONEY,
    MONEY_PER_UNIT,
    NOT_NEGATIVE,
    PERCENT,
    REVENUE,
    UNITS,
    Decision,
    Inputs,
    Limit,
    Quantity,
    Source,
    breakdown_line,
)
from ...core.input_mapping import InputMapping, PriceCut, Question
from ...core.model import Model
from ...core.presentation import Presentation, Suits
from ...core.problem import RandomDemand, by_name
from ...supplier_terms.attach import with_terms
from ...supplier_terms.declaration import BULK_DISCOUNTS, MINIMUM, PACKS, TIERS, Terms
from .. import common, price_cuts, questions
from . import content, deals, equations, solver
from .calculators import CALCULATORS
from .content import EXAMPLES, LESSON
from .inputs import INPUTS, RULES, WARNINGS

_DECISIONS = by_name(
    Decision(
        "discount", "Discount", PERCENT, "The cut, as a share of the regular price.",
        symbol="x", valid=price_cuts.BELOW_ALL, step="discount_step", floor="min_discount", shelf_price="offer_price",
    ),
    replace(common.order_quantity("q", NOT_NEGATIVE), help="How many units to order for the whole offer."),
)  # fmt: skip

_OUTCOMES = by_name(
    Quantity("gain", "Gain over no offer", MONEY, "The offer's profit, less the usual profit over the same time."),
    Quantity("offer_price", "Offer price", MONEY_PER_UNIT),
    common.UNITS_SOLD,
    REVENUE,
    Quantity("usual_sales", "Usual sales", UNITS, "What would sell over the same time with no offer."),
    Quantity("usual_profit", "Profit with no offer", MONEY, "Over the same time."),
    Quantity("expected_demand", "Expected demand", UNITS, "Over the whole offer."),
    Quantity("expected_lift", "Lift to expect", PERCENT, "How far demand on offer is above the usual sales."),
    Quantity(
        "break_even_lift", "Lift needed", PERCENT,
        "The lift at which the offer earns as much as no offer, with the order in proportion. "
        "It stops at 10,000%, which means that no lift would do.",
    ),
    Quantity(
        "break_even_funding", "Funding that this order needs", MONEY_PER_UNIT,
        "The funding at which this very discount and order earn as much as no offer.",
    ),
    Quantity("sellout_chance", "Chance of selling out", PERCENT, "How often demand exceeds the order."),
    Quantity("leftovers", "Left over", UNITS, "Units unsold at the end, on average."),
    Quantity("lost_sales", "Lost sales", UNITS, "Demand turned away, on average."),
)  # fmt: skip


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


_ANY_ORDER = Model(
    id="offer",
    inputs=INPUTS,
    decisions=_DECISIONS,
    outcomes=_OUTCOMES,
    breakdown=by_name(
        REVENUE,
        breakdown_line("funding", "Supplier's funding"),
        breakdown_line("salvage", "Leftovers"),
        breakdown_line("basket", "Rest of the basket"),
        common.PURCHASES,
        breakdown_line("switching", "Cannibalisation"),
        breakdown_line("stockpiling", "Stockpiling"),
        breakdown_line("running", "Running the offer"),
    ),
    score=equations.score,
    search=solver.search,
    bounds=solver.bounds,
    basis=lambda inputs: "offer",
    rules=RULES,
    limits=(Limit("max_discount", "discount"),),
    warnings=WARNINGS,
    chunk_size=2048,
    pricing=price_cuts.PRICING,
    random=RandomDemand(profit=equations.random_profit, units=equations.random_units),
    mapping=InputMapping(
        questions=(questions.PRICE_CUT, _LEFTOVERS),
        fits={"price": _from_price_fit},
        duration="offer_length",
        cut=PriceCut(
            gain="gain", lowest_price="offer_price", fixed_spend="offer_cost", order_to_run=deals.order_to_run
        ),
    ),
    presentation=Presentation(
        title="Offer",
        question="Should I run this price offer for a week or two, and how many should I order for it?",
        source=Source(
            "H. J. van Heerde, S. Gupta and D. R. Wittink",
            "Is 75% of the sales promotion bump due to brand switching? No, only 33% is",
            2003,
            own=True,
        ),
        examples=EXAMPLES,
        sentence=lambda result, wording: content.sentence(MODEL, result, wording),
        cards=("gain", "discount", "order_quantity"),
        guide=content.GUIDE,
        pictures=content.pictures,
        main_inputs=(
            "price",
            "price_elasticity",
            "offer_length",
            "supplier_funding",
            "unit_cost",
            "demand_rate",
        ),
        also_asks=("current_discount", "supplier_funding", "offer_cost", "demand_spread"),
        flows=("units_sold", "leftovers", "lost_sales"),
        suits=Suits(
            {questions.DECIDING: "Whether to run a price offer for a week or two"},
            "It weighs the extra sales and the supplier's funding against the discount, and sizes the order.",
        ),
        calculators=CALCULATORS,
        lesson=LESSON,
    ),
)

MODEL: Model = with_terms(_ANY_ORDER, Terms(takes=PACKS + MINIMUM + BULK_DISCOUNTS, peaks=solver.peaks))
