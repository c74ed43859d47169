"""One purchase for a season, with a price cut and promotion after the peak while stock spoils."""

from ...core.declarations import (
    MONEY_ON_BASIS,
    MONEY_PER_UNIT,
    PERCENT,
    REVENUE,
    UNITS,
    Decision,
    Quantity,
    Source,
    breakdown_line,
)
from ...core.input_mapping import Conversion, InputMapping, Lever
from ...core.model import Model
from ...core.presentation import Pointer, Presentation, Suits
from ...core.problem import by_name
from ...supplier_terms.attach import with_terms
from ...supplier_terms.declaration import PACKS, Terms
from .. import common, price_response, questions
from . import content, equations, inputs, solver
from .content import EXAMPLES, LESSON
from .inputs import INPUTS, RULES, WARNINGS
from .paper import PAPER

_AS_PUBLISHED = Model(
    id="markdown",
    inputs=INPUTS,
    decisions=by_name(
        Decision(
            "markdown_price",
            "Markdown price",
            MONEY_PER_UNIT,
            "The price after the peak. At the regular price there is no markdown.",
            symbol="P_d",
            shelf_price="markdown_price",
        ),
        common.PROMOTION,
    ),
    outcomes=by_name(
        Quantity("order_quantity", "Order quantity", UNITS, "What to buy for the whole season.", symbol="q"),
        Quantity("markdown_share", "Markdown", PERCENT, "The cut, as a share of the regular price."),
        common.UNITS_SOLD,
        REVENUE,
        Quantity("sold_before_peak", "Sold before the peak", UNITS, "At the regular price."),
        Quantity("sold_after_peak", "Sold after the peak", UNITS, "At the markdown price."),
        common.UNITS_SPOILED,
        Quantity("promotion_spend", "Promotion spend", MONEY_ON_BASIS),
    ),
    breakdown=by_name(
        REVENUE,
        common.PURCHASES,
        common.ORDERING,
        common.HOLDING,
        common.PROMOTING,
        breakdown_line("relabelling", "Relabelling"),
    ),
    score=equations.score,
    search=solver.search,
    bounds=lambda v: {"markdown_price": (0, v.price), "promotion": (1, v.max_promotion)},
    basis=lambda inputs: "season",
    rules=RULES,
    limits=(common.PROMOTION_LIMIT,),
    warnings=WARNINGS,
    chunk_size=4096,
    pricing=inputs.PRICING,
    mapping=InputMapping(
        conversions=(Conversion(common.decay_rate("", 0), "decay_scale"),),
        questions=inputs.QUESTIONS,
        fits={"price": price_response.from_fit},
        levers=(
            Lever(label="markdown", without=lambda inputs: {"markdown_price": inputs["price"]}),
            common.PROMOTION_LEVER,
        ),
        promotion=common.promotion_by_lift(equations.level_for),
        duration="season_length",
    ),
    presentation=Presentation(
        title="Season markdown",
        question="Planning a season: how much should I buy, and how should I cut and promote after the peak?",
        source=Source(
            "M. K. Sharma",
            "An Inventory Model for Deteriorating Products with Demand Appraise by Promotional Effort",
            2018,
        ),
        examples=EXAMPLES,
        sentence=content.sentence,
        cards=("order_quantity", "markdown_price", "promotion"),
        guide=content.GUIDE,
        pictures=content.pictures,
        main_inputs=("price", "unit_cost", "holding_cost", "demand_ceiling", "price_response", "peak_time"),
        also_asks=("holding_cost", "late_holding_cost"),
        flows=("sold_before_peak", "sold_after_peak", "units_spoiled"),
        suits=Suits(
            {
                questions.DECIDING: questions.BOUGHT_ONCE,
                questions.HOW_IT_SELLS: "Over a season that rises and falls, with room for a markdown",
            },
            "It plans the one purchase together with the cut and the promotion after the peak.",
        ),
        pointers=(Pointer("Already hold the stock?", "clearance"),),
        lesson=LESSON,
        paper=PAPER,
    ),
)

MODEL = with_terms(_AS_PUBLISHED, Terms(takes=PACKS, surplus=True))
