"""One order for uncertain demand, with marketing effort."""

from ...core.declarations import REVENUE, Limit, Quantity, breakdown_line
from ...core.model import Model
from ...core.problem import RandomDemand, by_name
from ...core.ranges import NOT_NEGATIVE
from ...core.units import MONEY_ON_BASIS, MONEY_PER_UNIT, PERCENT, UNITS_ON_BASIS
from ...supplier_terms.attach import with_terms
from ...supplier_terms.declaration import BULK_DISCOUNTS, MINIMUM, PACKS, Terms
from .. import common, price_response
from . import content, equations, inputs, solver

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
    inputs=inputs.INPUTS,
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
    rules=inputs.RULES,
    limits=(
        Limit("max_effort", "effort", off=0, idles=("effort_cost", "response_linear", "response_quadratic")),
    ),
    warnings=inputs.WARNINGS,
    chunk_size=2048,
    pricing=price_response.PRICING,
    random=RandomDemand(profit=equations.random_profit, units=equations.random_units),
    mapping=inputs.MAPPING,
    presentation=content.PRESENTATION,
)

MODEL = with_terms(
    _AS_PUBLISHED, Terms(takes=PACKS + MINIMUM + BULK_DISCOUNTS, peaks=solver.peaks, whole=equations.counted)
)
