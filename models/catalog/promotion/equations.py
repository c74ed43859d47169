"""Profit of a repeated order q, when promotion multiplies demand r by ρ and stock spoils at rate α.

    dφ/dt = −r·ρ − α·φ,  φ(0) = q         the cycle lasts t = ln(1 + α·q/(r·ρ))/α
    spoiled L = q − r·ρ·t                 stock-time H = L/α
    spend = K₁·(ρ − 1)²·r^α₁,  times t if promotion is paid all the time
    profit of a cycle = Pₛ·(q − L) − K − c·q − h·H − spend

Revenue counts Pₛ net of sales tax. Demand depends on the shelf price.

P. K. Tripathy, M. Pattnaik and P. Tripathy (2012), "Optimal Promotion and Replenishment Policies for
Profit Maximization Model under Lost Units".
"""

from ...core.declarations import Array, Score, Values
from ...core.numerics import log1p_ratio, log1p_rest
from ..price_response import demand_factor
from ..sales_tax import net


def base_demand(v: Values) -> Array:
    """Demand at the price, before promotion."""
    return v.demand_rate * demand_factor(v)


def doubling_cost(v: Values) -> Array:
    """The spend at ρ = 2."""
    return v.promotion_cost_scale * base_demand(v) ** v.promotion_cost_exponent


def cycle_length(lot: Array, demand: Array, decay_rate: Array) -> Array:
    cover = lot / demand
    return cover * log1p_ratio(decay_rate * cover)


def score(v: Values) -> Score:
    lot, demand = v.order_quantity, base_demand(v) * v.promotion
    cycle = cycle_length(lot, demand, v.decay_rate)
    cover = lot / demand
    stock_time = lot * cover * log1p_rest(v.decay_rate * cover)
    spend = doubling_cost(v) * (v.promotion - 1) ** 2
    of_cycle = {
        "revenue": net(v, v.price) * demand * cycle,
        "purchases": -v.unit_cost * lot,
        "ordering": -v.order_cost,
        "holding": -v.holding_cost * stock_time,
        "promoting": -spend * cycle if v.promotion_charged == "per_time" else -spend,
    }
    span = cycle if v.objective == "per_time" else 1.0
    breakdown = {name: amount / span for name, amount in of_cycle.items()}
    cycle_profit = sum(of_cycle.values(), 0 * cycle)
    outcomes = {
        "units_sold": demand * cycle / span,
        "revenue": breakdown["revenue"],
        "cycle_length": cycle,
        "units_spoiled": v.decay_rate * stock_time / span,
        "spoiled_per_cycle": v.decay_rate * stock_time,
        "spoiled_share": v.decay_rate * stock_time / lot,
        "promotion_spend": spend,
        "profit_per_time": cycle_profit / cycle,
        "profit_per_cycle": cycle_profit,
    }
    return Score(breakdown, outcomes)


def level_for(v: Values, spend: Array) -> Array:
    return 1 + (spend / doubling_cost(v)) ** 0.5
