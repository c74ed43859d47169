"""A price promotion for a week or two, with one order for it."""

from dataclasses import replace

from ...core.declarations import REVENUE, Decision, Limit, Quantity, breakdown_line
from ...core.model import Model
from ...core.problem import RandomDemand, by_name
from ...core.ranges import NOT_NEGATIVE
from ...core.units import MONEY, MONEY_PER_UNIT, PERCENT, UNITS
from ...supplier_terms.attach import with_terms
from ...supplier_terms.declaration import BULK_DISCOUNTS, MINIMUM, PACKS, Terms
from .. import common, price_cuts
from . import content, equations, inputs, solver
from .calculators import CALCULATORS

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


_ANY_ORDER = Model(
    id="offer",
    inputs=inputs.INPUTS,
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
    rules=inputs.RULES,
    limits=(Limit("max_discount", "discount"),),
    warnings=inputs.WARNINGS,
    chunk_size=2048,
    pricing=price_cuts.PRICING,
    random=RandomDemand(profit=equations.random_profit, units=equations.random_units),
    mapping=inputs.MAPPING,
    presentation=replace(
        content.PRESENTATION, calculators=CALCULATORS, sentence=lambda *plan: content.sentence(MODEL, *plan)
    ),
)

MODEL: Model = with_terms(_ANY_ORDER, Terms(takes=PACKS + MINIMUM + BULK_DISCOUNTS, peaks=solver.peaks))
