"""One purchase for a season, with a price cut and promotion after the peak while stock spoils."""

from ...core.declarations import REVENUE, Decision, Quantity, breakdown_line
from ...core.model import Model
from ...core.problem import by_name
from ...core.units import MONEY_ON_BASIS, MONEY_PER_UNIT, PERCENT, UNITS
from ...supplier_terms.attach import with_terms
from ...supplier_terms.declaration import PACKS, Terms
from .. import common
from . import content, equations, inputs, solver

_AS_PUBLISHED = Model(
    id="markdown",
    inputs=inputs.INPUTS,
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
    rules=inputs.RULES,
    limits=(common.PROMOTION_LIMIT,),
    warnings=inputs.WARNINGS,
    chunk_size=4096,
    pricing=inputs.PRICING,
    mapping=inputs.MAPPING,
    presentation=content.PRESENTATION,
)

MODEL = with_terms(_AS_PUBLISHED, Terms(takes=PACKS, surplus=True))
