"""Promotional effort and lot size for stock that spoils."""

from ...core.declarations import REVENUE, Limit, Quantity
from ...core.model import Model
from ...core.problem import by_name
from ...core.units import MONEY, MONEY_PER_TIME, PERCENT, Unit, money
from ...supplier_terms.attach import with_terms
from ...supplier_terms.declaration import BULK_DISCOUNTS, LEAD_TIME, MINIMUM, PACKS, SHELF_LIFE, Terms
from .. import common, price_response
from . import content, equations, inputs, solver

_AS_PUBLISHED = Model(
    id="promotion",
    inputs=inputs.INPUTS,
    decisions=by_name(common.order_quantity("q"), common.PROMOTION),
    outcomes=by_name(
        common.UNITS_SOLD,
        REVENUE,
        common.CYCLE_LENGTH,
        common.UNITS_SPOILED,
        Quantity("spoiled_per_cycle", "Spoiled in a cycle", Unit("units a cycle"), symbol="L"),
        Quantity("spoiled_share", "Spoiled", PERCENT, "The share of each order that spoils."),
        Quantity(
            "promotion_spend",
            "Promotion spend",
            MONEY,
            "Paid each {time} or once an order, as the inputs say.",
        ),
        Quantity("profit_per_time", "Profit over time", MONEY_PER_TIME),
        Quantity("profit_per_cycle", "Profit of one cycle", money("a cycle")),
    ),
    breakdown=by_name(REVENUE, common.PURCHASES, common.ORDERING, common.HOLDING, common.PROMOTING),
    score=equations.score,
    search=solver.search,
    bounds=lambda v: {"order_quantity": (0, v.max_order), "promotion": (1, v.max_promotion)},
    basis=lambda inputs: "time" if inputs["objective"] == "per_time" else "cycle",
    rules=inputs.RULES,
    limits=(common.PROMOTION_LIMIT, Limit("max_order", "order_quantity")),
    pricing=price_response.PRICING,
    mapping=inputs.MAPPING,
    presentation=content.PRESENTATION,
)

MODEL = with_terms(
    _AS_PUBLISHED,
    Terms(
        takes=PACKS + MINIMUM + BULK_DISCOUNTS + SHELF_LIFE + LEAD_TIME,
        peaks=solver.peaks,
        fastest=lambda v: {"promotion": v.max_promotion},
        profits={"profit_per_time": "time", "profit_per_cycle": "cycle"},
    ),
)
