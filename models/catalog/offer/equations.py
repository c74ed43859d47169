"""Expected profit of a discount x and one order q, over the length L of an offer.

    B = D·(P/P_ref)^(−e)·L        X is gamma with mean B·g·(1 − x)^(−e)        S = E min(X, q)
    profit = (P·(1 − x) + f)·S + v·(q − S) − c·q − F − (κ·m + π·(P − c) − b)·(S − B)
    gain = profit − (P − c)·B

Revenue and margins count P net of sales tax. Demand depends on the shelf price.

The split of the extra sales follows H. J. van Heerde, S. Gupta and D. R. Wittink (2003), "Is 75% of the sales
promotion bump due to brand switching? No, only 33% is".
"""

import numpy as np

from ...core.declarations import Array, Score, Values
from ...core.distributions import quantile
from ...supplier_terms.scoring import full_cost, least_order, rounded_up
from ..price_cuts import expected_sales, price_lift, usual_rate
from ..sales_tax import net

OUT_OF_REACH = 100.0
"""The lift reported where none would break even, since an outcome is always a finite number."""


def usual_sales(v: Values) -> Array:
    return usual_rate(v) * v.offer_length


def usual_margin(v: Values) -> Array:
    """Sales outside the offer come from other orders, which earn no bulk discount."""
    return net(v, v.price) - full_cost(v)


def mean_demand(v: Values, discount: Array) -> Array:
    return usual_sales(v) * v.feature_lift * price_lift(v, discount)


def order_for(v: Values, demand: Array) -> Array:
    return np.maximum(rounded_up(demand, v.pack_size), least_order(v))


def side_cost(v: Values) -> Array:
    """What each extra sale takes from other products and from later, less what it brings to the basket."""
    return v.switch_share * v.other_margin + v.stockpile_share * usual_margin(v) - v.basket_margin


def takings(v: Values, discount: Array) -> Array:
    """What one more sale on offer brings in, all told, before the unit's cost."""
    return net(v, v.price) * (1 - discount) + v.supplier_funding - side_cost(v)


def trading(v: Values, discount: Array, order: Array, sales: Array) -> Array:
    """The part of the profit that depends on the plan."""
    return (takings(v, discount) - v.salvage_value) * sales - (v.unit_cost - v.salvage_value) * order


def hurdle(v: Values) -> Array:
    """What `trading` must reach for the offer to earn as much as no offer."""
    return v.offer_cost + (usual_margin(v) - side_cost(v)) * usual_sales(v)


def money_lines(v: Values, sales: Array) -> dict[str, Array]:
    extra = sales - usual_sales(v)
    return {
        "revenue": net(v, v.price) * (1 - v.discount) * sales,
        "funding": v.supplier_funding * sales,
        "salvage": v.salvage_value * (v.order_quantity - sales),
        "basket": v.basket_margin * extra,
        "purchases": -v.unit_cost * v.order_quantity,
        "switching": -v.switch_share * v.other_margin * extra,
        "stockpiling": -v.stockpile_share * usual_margin(v) * extra,
        "running": -v.offer_cost,
    }


def score(v: Values) -> Score:
    usual, demand = usual_sales(v), mean_demand(v, v.discount)
    sales, short = expected_sales(demand, v.order_quantity, v.demand_spread)
    breakdown = money_lines(v, sales)
    usual_profit = usual_margin(v) * usual
    outcomes = {
        "units_sold": sales,
        "revenue": breakdown["revenue"],
        "gain": sum(breakdown.values()) - usual_profit,
        "offer_price": v.price * (1 - v.discount),
        "usual_sales": usual,
        "usual_profit": usual_profit,
        "expected_demand": demand,
        "expected_lift": demand / usual - 1,
        "break_even_lift": _break_even_lift(v, demand / usual, sales),
        "break_even_funding": _break_even_funding(v, demand, sales),
        "sellout_chance": short,
        "leftovers": v.order_quantity - sales,
        "lost_sales": np.maximum(demand - sales, 0),
    }
    return Score(breakdown, outcomes)


def _break_even_lift(v: Values, multiple: Array, sales: Array) -> Array:
    """With the order kept in proportion to demand, `trading` is in proportion to it too."""
    earned = trading(v, v.discount, v.order_quantity, sales)
    needed = np.where(earned > 0, np.maximum(multiple * hurdle(v) / earned, 0) - 1, np.inf)
    return np.minimum(needed, np.maximum(OUT_OF_REACH, 2 * multiple))


def _break_even_funding(v: Values, demand: Array, sales: Array) -> Array:
    """No funding could rescue a plan that sells nothing, so an order of the mean demand stands in for it."""
    order, idle = v.order_quantity, sales <= 1e-12 * demand
    if idle.any():
        order = np.where(idle, order_for(v, demand), order)
        sales = expected_sales(demand, order, v.demand_spread)[0]
    return np.maximum(v.supplier_funding + (hurdle(v) - trading(v, v.discount, order, sales)) / sales, 0)


def random_units(v: Values, share: Array) -> tuple[Array, Array]:
    """Demand at its quantile `share`, and the stock that meets it."""
    return mean_demand(v, v.discount) * quantile("gamma", share, v.demand_spread), v.order_quantity


def random_profit(v: Values, share: Array) -> Array:
    """The profit when demand falls at its quantile `share`."""
    demand, _ = random_units(v, share)
    return sum(money_lines(v, np.minimum(demand, v.order_quantity)).values(), 0 * demand)
