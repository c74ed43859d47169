"""Markup and lot size under random deliveries, bulk discounts and spoilage."""

from dataclasses import replace

from ...core.declarations import REVENUE, Added, Decision, Limit, Quantity, breakdown_line
from ...core.model import Model
from ...core.problem import by_name
from ...core.ranges import AT_LEAST_ONE
from ...core.units import FACTOR, MONEY_PER_TIME, MONEY_PER_UNIT, PERCENT, UNITS
from ...supplier_terms.attach import with_terms
from ...supplier_terms.declaration import BULK_DISCOUNTS, LEAD_TIME, MINIMUM, PACKS, SHELF_LIFE, Terms
from .. import common
from . import content, equations, inputs, solver

_MARKUP = Decision(
    "markup", "Markup", FACTOR, "The price without sales tax, as a multiple of the unit cost: 1.5 adds 50%.",
    symbol="α", valid=AT_LEAST_ONE,
)  # fmt: skip

_AS_PUBLISHED = Model(
    id="markup",
    inputs=inputs.INPUTS,
    decisions=by_name(_MARKUP, common.order_quantity("Q")),
    outcomes=by_name(
        Quantity(
            "price",
            "Price",
            MONEY_PER_UNIT,
            "The markup times the unit cost, plus any sales tax.",
            symbol="p",
        ),
        Quantity(
            "unit_cost",
            "Unit cost after discounts",
            MONEY_PER_UNIT,
            "What each unit that arrives costs.",
            symbol="C",
        ),
        Quantity("discount", "Sliding discount earned", PERCENT, "As a share of the cost before it."),
        common.UNITS_SOLD,
        REVENUE,
        Quantity("expected_receipt", "Average delivery", UNITS),
        Quantity("receipt_sd", "Standard deviation of deliveries", UNITS),
        common.CYCLE_LENGTH,
        common.UNITS_SPOILED,
        Quantity("spoiled_share", "Spoiled", PERCENT, "The share of what arrives that spoils."),
        Quantity("net_profit", "Net profit", MONEY_PER_TIME),
        Quantity(
            "residual_income", "Residual income", MONEY_PER_TIME, "Net profit less the cost of capital."
        ),
    ),
    breakdown=by_name(
        REVENUE, common.PURCHASES, common.ORDERING, common.HOLDING, breakdown_line("capital", "Capital")
    ),
    score=equations.score,
    search=solver.search,
    bounds=lambda v: {"markup": (1, v.max_markup), "order_quantity": (0, v.max_order)},
    rules=inputs.RULES,
    limits=(Limit("max_markup", "markup"), Limit("max_order", "order_quantity")),
    warnings=inputs.WARNINGS,
    chunk_size=1024,
    pricing=inputs.PRICING,
    mapping=inputs.MAPPING,
    presentation=content.PRESENTATION,
)

_STEPPED_DISCOUNTS = tuple(replace(each, added=Added(3, 0)) for each in BULK_DISCOUNTS)

MODEL = with_terms(
    _AS_PUBLISHED,
    Terms(
        takes=PACKS + MINIMUM + _STEPPED_DISCOUNTS + SHELF_LIFE + LEAD_TIME,
        peaks=solver.orders,
        peaks_at_price=solver.orders_at_price,
        fastest=equations.fastest,
        part_of_order=equations.part_of_order,
        of_whole_order=("expected_receipt", "receipt_sd"),
        carrying=lambda v: (v.holding_rate + v.decay_rate) * v.unit_cost,
        profits={"net_profit": "time", "residual_income": "time"},
    ),
)
