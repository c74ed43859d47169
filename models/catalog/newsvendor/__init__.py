"""One order for uncertain demand, with marketing effort."""

from ...core.declarations import (
    MONEY_ON_BASIS,
    MONEY_PER_UNIT,
    NOT_NEGATIVE,
    PERCENT,
    REVENUE,
    UNITS_ON_BASIS,
    Limit,
    Quantity,
    Source,
    breakdown_line,
)
from ...core.input_mapping import InputMapping, Lever, Promotion
from ...core.model import Model
from ...core.presentation import Presentation, Suits
from ...core.problem import RandomDemand, by_name
from ...supplier_terms.attach import with_terms
from ...supplier_terms.declaration import BULK_DISCOUNTS, MINIMUM, PACKS, Terms
from .. import common, price_response, questions
from . import content, equations, inputs, solver
from .content import EXAMPLES, GAMES, LESSON
from .inputs import INPUTS, RULES, WARNINGS
from .paper import PAPER

_OUTCOMES = by_name(
    common.UNITS_SOLD,
    REVENUE,
    Quantity("expected_demand", "Expected demand", UNITS_ON_BASIS, "At this price and effort."),
    Quantity("leftovers", "Left over", UNITS_ON_BASIS, "Units unsold at the end, on average."),
    Quantity("lost_sales", "Lost sales", UNITS_ON_BASIS, "Demand turned away, on average."),
    Quantity("fill_rate", "Demand met", PERCENT, "Expected sales as a share of expected demand."),
    Quantity("sellout_chance", "Chance of selling out", PERCENT, "How often demand exceeds the order."),
    content.LIFT,
    Quantity("marketing_spend", "Marketing spend", MONEY_ON_BASIS),
    Quantity("underage_cost", "Cost of a unit too few", MONEY_PER_UNIT, "The lost margin and the penalty."),
    Quantity("overage_cost", "Cost of a unit too many", MONEY_PER_UNIT, "Its cost less its salvage value."),
    Quantity("critical_ratio", "Critical ratio", PERCENT, "How often the best order meets all demand."),
)

_AS_PUBLISHED = Model(
    id="newsvendor",
    inputs=INPUTS,
    decisions=by_name(common.order_quantity("q", NOT_NEGATIVE), content.EFFORT),
    outcomes=_OUTCOMES,
    breakdown=by_name(
        REVENUE,
        breakdown_line("salvage", "Leftovers"),
        common.PURCHASES,
        breakdown_line("shortage", "Shortage penalty"),
        breakdown_line("marketing", "Marketing"),
    ),
    score=equations.score,
    search=solver.search,
    bounds=solver.bounds,
    rules=RULES,
    limits=(
        Limit("max_effort", "effort", off=0, idles=("effort_cost", "response_linear", "response_quadratic")),
    ),
    warnings=WARNINGS,
    chunk_size=2048,
    pricing=price_response.PRICING,
    random=RandomDemand(profit=equations.random_profit, units=equations.random_units),
    mapping=InputMapping(
        conversions=inputs.CONVERSIONS,
        questions=inputs.QUESTIONS,
        fits={"price": inputs.from_price_fit, "demand": inputs.from_demand_fit},
        levers=(
            Lever(
                label="marketing", without=lambda inputs: {"effort": 0}, needs=("effort_cost", "max_effort")
            ),
        ),
        promotion=Promotion(
            decision="effort",
            spend="marketing_spend",
            level_for=equations.level_for,
            line="marketing",
            rate="effort_cost",
        ),
    ),
    presentation=Presentation(
        title="One-off order",
        question="How much should I buy for one season of uncertain demand, and how hard should I market it?",
        source=Source(
            "R. M. Bhandari and P. K. Sharma",
            "A Single Period Inventory Problem with Quadratic Demand Distribution under the Influence of "
            "Marketing Policies",
        ),
        examples=EXAMPLES,
        sentence=content.sentence,
        cards=("order_quantity", "effort", "sellout_chance"),
        guide=content.GUIDE,
        pictures=content.pictures,
        main_inputs=("price", "price_elasticity", "unit_cost", "salvage_value", "market_mean", "market_sd"),
        flows=("units_sold", "leftovers", "lost_sales"),
        suits=Suits(
            {
                questions.DECIDING: questions.BOUGHT_ONCE,
                questions.HOW_IT_SELLS: "In a day or at an event, and I cannot be sure how many",
            },
            "It weighs the cost of leftovers against the sales that you would miss.",
        ),
        lesson=LESSON,
        games=GAMES,
        paper=PAPER,
    ),
)

MODEL = with_terms(
    _AS_PUBLISHED, Terms(takes=PACKS + MINIMUM + BULK_DISCOUNTS, peaks=solver.peaks, whole=equations.counted)
)
