"""Promotional effort and lot size for stock that spoils."""

from dataclasses import replace

from ...core.declarations import (
    MONEY,
    MONEY_PER_ORDER,
    MONEY_PER_TIME,
    PERCENT,
    REVENUE,
    Limit,
    Quantity,
    Source,
    Unit,
    money,
)
from ...core.input_mapping import InputMapping
from ...core.model import Model
from ...core.presentation import Pointer, Presentation, Suits
from ...core.problem import by_name
from ...supplier_terms.attach import with_terms
from ...supplier_terms.declaration import BULK_DISCOUNTS, LEAD_TIME, MINIMUM, PACKS, SHELF_LIFE, Terms
from .. import common, price_response, questions
from . import content, equations, inputs, solver
from .content import EXAMPLES, LESSON
from .inputs import INPUTS, RULES
from .paper import PAPER

_AS_PUBLISHED = Model(
    id="promotion",
    inputs=INPUTS,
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
    rules=RULES,
    limits=(common.PROMOTION_LIMIT, Limit("max_order", "order_quantity")),
    pricing=price_response.PRICING,
    mapping=InputMapping(
        questions=inputs.QUESTIONS,
        fits={"price": inputs.from_price_fit},
        levers=(common.PROMOTION_LEVER,),
        promotion=replace(
            common.promotion_by_lift(equations.level_for),
            spend_unit=lambda v: MONEY_PER_TIME if v["promotion_charged"] == "per_time" else MONEY_PER_ORDER,
        ),
        duration="cycle_length",
    ),
    presentation=Presentation(
        title="Promoting perishables",
        question="How hard should I promote a product that spoils, and how much should I order?",
        source=Source(
            "P. K. Tripathy, M. Pattnaik and P. Tripathy",
            "Optimal Promotion and Replenishment Policies for Profit Maximization Model under Lost Units",
            2012,
        ),
        examples=EXAMPLES,
        sentence=content.sentence,
        cards=("order_quantity", "promotion", "spoiled_share"),
        guide=content.GUIDE,
        pictures=content.pictures,
        main_inputs=("price", "price_elasticity", "unit_cost", "order_cost", "demand_rate", "decay_rate"),
        flows=("units_sold", "units_spoiled"),
        suits=Suits(
            {
                questions.DECIDING: questions.REORDERED,
                questions.BESIDE_THE_ORDER: "Waste, promotion or my supplier's terms, at a price that I set",
            },
            "It finds the order and the promotion that earn the most, counting what spoils.",
        ),
        pointers=(Pointer("A price deal for a week or two?", "offer"),),
        lesson=LESSON,
        paper=PAPER,
    ),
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
