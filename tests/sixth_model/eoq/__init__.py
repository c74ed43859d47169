"""The classic economic order quantity, as the smallest whole model.

    profit per time = (p − c)·D − K·D/Q − h·Q/2,  which is highest at Q = √(2·K·D/h).

The tests copy this package into models/catalog/, where its relative imports lead.
"""

import numpy as np

from ...core.declarations import REVENUE, Example, Input, Score, Source
from ...core.model import Model
from ...core.presentation import Guide, Line, Picture, Presentation
from ...core.problem import by_name
from ...core.ranges import POSITIVE, REQUIRED
from ...core.units import MONEY_PER_UNIT_TIME, UNITS_PER_TIME
from ...supplier_terms.attach import with_terms
from ...supplier_terms.declaration import BULK_DISCOUNTS, LEAD_TIME, MINIMUM, PACKS, SHELF_LIFE, Terms
from ...supplier_terms.notes import order_words
from .. import common


def score(v):
    breakdown = {
        "revenue": v.price * v.demand_rate,
        "purchases": -v.unit_cost * v.demand_rate,
        "ordering": -v.order_cost * v.demand_rate / v.order_quantity,
        "holding": -v.holding_cost * v.order_quantity / 2,
    }
    cycle = v.order_quantity / v.demand_rate
    return Score(
        breakdown, {"units_sold": v.demand_rate, "revenue": breakdown["revenue"], "cycle_length": cycle}
    )


def best_lot(v):
    return np.sqrt(2 * v.order_cost * v.demand_rate / v.holding_cost)


def sentence(result, wording):
    return f"Order {order_words(result)}, for {wording.earning(result.profit)}."


def pictures(result):
    time = result.outcomes["cycle_length"] * np.array([0.0, 1, 1, 2])
    stock = result.decisions["order_quantity"] * np.array([1.0, 0, 1, 0])
    return (Picture("Stock over time", common.TIME_AXIS, common.STOCK_AXIS, (Line("Stock", time, stock),)),)


_ANY_ORDER = Model(
    id="eoq",
    inputs=by_name(
        common.price("p", 10),
        common.unit_cost("c", 6),
        common.order_cost("K", 8),
        Input(
            "holding_cost", "Holding cost", MONEY_PER_UNIT_TIME, "The cost of keeping one unit in stock.",
            symbol="h", group=common.COSTS_GROUP, default=0.225, neutral=REQUIRED,
            valid=POSITIVE, usual=common.around("holding_cost", 10),
        ),
        Input(
            "demand_rate", "Demand", UNITS_PER_TIME, "Steady sales.",
            symbol="D", group=common.DEMAND_GROUP, default=1300, neutral=REQUIRED,
            valid=POSITIVE, usual=common.around("demand_rate", 5),
        ),
    ),
    decisions=by_name(common.order_quantity("Q")),
    outcomes=by_name(common.UNITS_SOLD, REVENUE, common.CYCLE_LENGTH),
    breakdown=by_name(REVENUE, common.PURCHASES, common.ORDERING, common.HOLDING),
    score=score,
    search=lambda v, held: {"order_quantity": best_lot(v)},
    bounds=lambda v: {"order_quantity": (0, 10 * best_lot(v))},
    presentation=Presentation(
        title="Steady reordering",
        question="How much should I order at a time, when demand is steady?",
        source=Source("F. W. Harris", "How Many Parts to Make at Once", 1913),
        examples=(Example("Notebooks", "A stationer's notebooks.", {}, time_unit="year"),),
        sentence=sentence,
        cards=("order_quantity", "cycle_length"),
        guide=Guide(
        summary="Large orders save on ordering, and small ones on holding stock.",
        assumptions=("Demand is steady and known.",),
        not_for=("Stock that spoils.",),
        equations=(("The best order", r"Q = \sqrt{2KD/h}"),),
    ),
        pictures=pictures,
    ),
)  # fmt: skip

MODEL = with_terms(_ANY_ORDER, Terms(takes=PACKS + MINIMUM + BULK_DISCOUNTS + SHELF_LIFE + LEAD_TIME))
