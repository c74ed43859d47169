"""Shelf display, advertising, backlogs and truck freight, for stock that spoils."""

from ...core.declarations import REVENUE, Decision, Limit, Quantity, breakdown_line
from ...core.model import Model
from ...core.problem import Regions, by_name
from ...core.ranges import ANY_SIGN, AT_LEAST_ONE
from ...core.units import FACTOR, MONEY, NUMBER, PERCENT, TIME, UNITS, UNITS_ON_BASIS, Unit
from ...supplier_terms.attach import with_terms
from ...supplier_terms.declaration import PACKS, Terms
from .. import common
from . import content, equations, inputs, solver

_OR_END = "or the whole cycle if it never does."

_AS_PUBLISHED = Model(
    id="display",
    inputs=inputs.INPUTS,
    decisions=by_name(
        Decision("ads", "Ads", NUMBER, "How many ads to run between one delivery and the next, or in {a_time} if they are counted so.", symbol="A", whole=True, valid=AT_LEAST_ONE),
        Decision("start_stock", "Stock after delivery", UNITS, "What is on hand once waiting customers are served.", symbol="S"),
        Decision("reorder_level", "Stock before delivery", UNITS, "What is left as the next delivery comes. Below 0, it is owed to waiting customers.", symbol="R", valid=ANY_SIGN),
    ),
    outcomes=by_name(
        common.UNITS_SOLD,
        REVENUE,
        Quantity("order_quantity", "Order quantity", UNITS, symbol="Q"),
        common.CYCLE_LENGTH,
        Quantity("trucks", "Trucks", Unit("an order"), "A part load counts as one.", whole=True),
        Quantity("truck_fill", "Trucks filled to", PERCENT, "The order as a share of what its trucks could carry."),
        common.UNITS_SPOILED,
        Quantity("sales_lost", "Sales lost", UNITS_ON_BASIS, "Demand from customers who would not wait."),
        Quantity("stockout_time", "Time out of stock", TIME, symbol="w"),
        Quantity("ad_spend", "Ad spend", MONEY, "For the same span as the ads."),
        Quantity("markup", "Markup", FACTOR, "The price without sales tax, over the unit cost.", symbol="m"),
        Quantity("time_to_display_max", "Time with a full display", TIME, f"Until the stock falls to a full display, {_OR_END}", symbol="t₀"),
        Quantity("time_to_display_min", "Time until the shelf is low", TIME, f"Until the stock falls to where the display stops helping, {_OR_END}", symbol="t₁"),
        Quantity("time_in_stock", "Time in stock", TIME, f"Until the stock runs out, {_OR_END}", symbol="t₂"),
        Quantity("stock_pattern", "Stock pattern", NUMBER, "Which of the paper's nine cases the plan is.", whole=True),
    ),
    breakdown=by_name(
        REVENUE,
        common.PURCHASES,
        common.ORDERING,
        breakdown_line("freight", "Freight"),
        common.HOLDING,
        breakdown_line("backlog", "Customers waiting"),
        breakdown_line("advertising", "Advertising"),
    ),
    score=equations.score,
    search=solver.search,
    bounds=equations.bounds,
    rules=inputs.RULES,
    limits=(
        Limit("max_ads", "ads", off=1, idles=("ad_elasticity",)),
        Limit("max_stock", "start_stock"),
        Limit("max_stockout_time", "stockout_time", off=0),
    ),
    warnings=inputs.WARNINGS,
    chunk_size=64,
    pricing=inputs.PRICING,
    regions=Regions(outcome="stock_pattern", labels=equations.LABELS, search=solver.search, borders=equations.BORDERS),
    mapping=inputs.MAPPING,
    presentation=content.PRESENTATION,
)  # fmt: skip

MODEL = with_terms(_AS_PUBLISHED, Terms(takes=PACKS))
