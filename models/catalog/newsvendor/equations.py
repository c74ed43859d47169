"""Expected profit of one order q, when effort m multiplies an uncertain market N.

    lift(m) = max(a·m² + b·m + c, 0)        X = lift(m)·N
    profit = E[S·min(X, q) + V·max(q − X, 0) − P·max(X − q, 0)] − C·q − r·m

Counted demand is not multiplied. It is a count whose mean is lift(m) times the market's.

Revenue counts S net of sales tax. Demand depends on the shelf price.

R. M. Bhandari and P. K. Sharma, "A Single Period Inventory Problem with Quadratic Demand Distribution
under the Influence of Marketing Policies".
"""

import numpy as np

from ...core.declarations import Array, Score, Values
from ...core.distributions import (
    COUNT_DISTRIBUTIONS,
    count_quantile,
    count_sales,
    excess_variance,
    quantile,
    split,
)
from ..price_response import demand_factor
from ..sales_tax import net


def market(v: Values) -> Array:
    """The mean of the market at the price."""
    return v.market_mean * demand_factor(v)


def spread(v: Values) -> Array:
    """The market's standard deviation over its mean, which neither price nor effort changes."""
    return np.ones_like(v.market_mean) if v.distribution == "exponential" else v.market_sd / v.market_mean


def counted(v: Values) -> bool:
    """Whether demand comes in whole units."""
    return v.distribution in COUNT_DISTRIBUTIONS


def excess(v: Values) -> Array:
    """How far a count's rate varies, which neither price nor effort changes."""
    return 0 * v.market_mean if v.distribution == "poisson" else excess_variance(v.market_mean, v.market_sd)


def demand_at(v: Values, share: Array, mean: Array) -> Array:
    """The quantile `share` of a demand with this mean."""
    if counted(v):
        return count_quantile(share, mean, excess(v))
    return mean * quantile(v.distribution, share, spread(v))


def lift(v: Values, effort: Array) -> Array:
    linear = v.response_linear * effort
    curve = v.response_quadratic * effort**2 + linear + v.response_base
    # At a root, rounding must not leave a speck of demand.
    return np.where(curve > 2e-15 * (np.abs(linear) + v.response_base), curve, 0)


def unit_stakes(v: Values) -> tuple[Array, Array, Array]:
    """The cost of a unit too few, that of a unit too many, and the critical ratio."""
    too_few = np.maximum(net(v, v.price) + v.shortage_cost - v.unit_cost, 0)
    too_many = v.unit_cost - v.salvage_value
    return too_few, too_many, too_few / (too_few + too_many)


def expected_sales(v: Values, order: Array, demand: Array) -> tuple[Array, Array]:
    """Expected sales and the chance of running short, where `demand` is the mean."""
    if counted(v):
        return count_sales(order, demand, excess(v))
    level = np.where(demand > 0, order / demand, np.inf)
    short, mean_below = split(v.distribution, level, spread(v))
    return demand * mean_below + order * short, short


def money_lines(v: Values, order: Array, effort: Array, demand: Array, sales: Array) -> dict[str, Array]:
    return {
        "revenue": net(v, v.price) * sales,
        "salvage": v.salvage_value * np.maximum(order - sales, 0),
        "purchases": -v.unit_cost * order,
        "shortage": -v.shortage_cost * np.maximum(demand - sales, 0),
        "marketing": -v.effort_cost * effort,
    }


def score(v: Values) -> Score:
    multiple = lift(v, v.effort)
    demand = market(v) * multiple
    sales, short = expected_sales(v, v.order_quantity, demand)
    breakdown = money_lines(v, v.order_quantity, v.effort, demand, sales)
    too_few, too_many, ratio = unit_stakes(v)
    outcomes = {
        "units_sold": sales,
        "revenue": breakdown["revenue"],
        "expected_demand": demand,
        "leftovers": np.maximum(v.order_quantity - sales, 0),
        "lost_sales": np.maximum(demand - sales, 0),
        "fill_rate": np.where(demand > 0, np.maximum(sales / demand, 0), 1),
        "sellout_chance": short,
        "lift": multiple,
        "marketing_spend": -breakdown["marketing"],
        "underage_cost": too_few,
        "overage_cost": too_many,
        "critical_ratio": ratio,
    }
    return Score(breakdown, outcomes)


def random_units(v: Values, share: Array) -> tuple[Array, Array]:
    """The demand when the market falls at its quantile `share`, and the stock that meets it."""
    return demand_at(v, share, market(v) * lift(v, v.effort)), v.order_quantity


def random_profit(v: Values, share: Array) -> Array:
    """The profit when the market falls at its quantile `share`."""
    demand, _ = random_units(v, share)
    lines = money_lines(v, v.order_quantity, v.effort, demand, np.minimum(demand, v.order_quantity))
    return sum(lines.values(), 0 * demand)


def level_for(v: Values, spend: Array) -> Array:
    return np.where(spend > 0, spend / v.effort_cost, 0)
