"""Expected profit of selling a stock N within a time T, at a discount x₁ until t and x₂ from then on.

    rate(x, s) = D·(P·(1 − x)/P_ref)^(−e)·exp(−λ·s)        A, B: its integrals before and after t
    S₁ = E min(Z·A, N)        S = E min(Z·(A + B), N)        Z is gamma with mean 1
    profit = P·(1 − x₁)·S₁ + P·(1 − x₂)·(S − S₁) + v·(N − S) − c·N − K·([x₁ ≠ x₀] + [x₂ > x₁])

x₀ is the cut already made, which is 0 until a plan is made again.

Revenue counts P net of sales tax. Demand depends on the shelf price.

After G. Gallego and G. van Ryzin (1994), "Optimal dynamic pricing of inventories with stochastic demand over
finite horizons", and F. Caro and J. Gallien (2012), "Clearance pricing optimization for a fast-fashion retailer".
"""

import numpy as np

from ...core.declarations import Array, Mask, Score, Values
from ...core.distributions import CERTAIN_BELOW, quantile
from ...core.numerics import expm1_ratio
from ..price_cuts import expected_sales, price_lift, usual_rate
from ..sales_tax import net


def full_price_demand(v: Values, start: Array | float, end: Array) -> Array:
    """Mean demand from `start` to `end` with no cut."""
    span = end - start
    return usual_rate(v) * np.exp(-v.fade_rate * start) * span * expm1_ratio(-v.fade_rate * span)


def demand_by(v: Values, time: Array) -> Array:
    """Mean demand from now until `time`, under the plan."""
    early = full_price_demand(v, 0, np.minimum(time, v.cut_time))
    late = full_price_demand(v, v.cut_time, np.maximum(time, v.cut_time))
    return early * price_lift(v, v.discount) + late * price_lift(v, v.later_discount)


def sold(v: Values, demand: Array) -> Array:
    return expected_sales(demand, v.stock, v.demand_spread)[0]


def price_changes(v: Values, first: Array, later: Array) -> Array:
    return _differs(first, v.discount_so_far) * 1.0 + _differs(later, first)


def _differs(discount: Array, other: Array) -> Mask:
    """Three steps of 0.1 are no new price after 0.3."""
    return np.abs(discount - other) > 1e-14 * other


def money_lines(v: Values, early_sales: Array, sales: Array) -> dict[str, Array]:
    return {
        "revenue": net(v, v.price)
        * ((1 - v.discount) * early_sales + (1 - v.later_discount) * (sales - early_sales)),
        "salvage": v.salvage_value * (v.stock - sales),
        "purchases": -v.unit_cost * v.stock,
        "relabelling": -v.relabel_cost * price_changes(v, v.discount, v.later_discount),
    }


def score(v: Values) -> Score:
    demand = demand_by(v, v.time_left)
    early_sales = sold(v, demand_by(v, v.cut_time))
    sales, short = expected_sales(demand, v.stock, v.demand_spread)
    breakdown = money_lines(v, early_sales, sales)
    uncut = sold(v, full_price_demand(v, 0, v.time_left) * price_lift(v, v.discount_so_far))
    without = net(v, v.price) * (1 - v.discount_so_far) * uncut + v.salvage_value * (sales - uncut)
    cuts = price_changes(v, v.discount, v.later_discount) > 0
    outcomes = {
        "units_sold": sales,
        "revenue": breakdown["revenue"],
        "gain": np.where(cuts, breakdown["revenue"] + breakdown["relabelling"] - without, 0),
        "first_price": v.price * (1 - v.discount),
        "later_price": v.price * (1 - v.later_discount),
        "sold_first": early_sales,
        "sold_later": np.maximum(sales - early_sales, 0),
        "share_sold": sales / v.stock,
        "leftovers": v.stock - sales,
        "sellout_chance": np.where(v.demand_spread < CERTAIN_BELOW, demand > v.stock * (1 - 1e-9), short),
    }
    return Score(breakdown, outcomes)


def random_units(v: Values, share: Array) -> tuple[Array, Array]:
    """Demand at the plan's prices when its level falls at its quantile `share`, and the stock that meets it."""
    return quantile("gamma", share, v.demand_spread) * demand_by(v, v.time_left), v.stock


def random_profit(v: Values, share: Array) -> Array:
    """The profit when the level of demand falls at its quantile `share`."""
    level = quantile("gamma", share, v.demand_spread)
    early_sales, sales = (
        np.minimum(level * demand_by(v, time), v.stock) for time in (v.cut_time, v.time_left)
    )
    return sum(money_lines(v, early_sales, sales).values(), 0 * level)


def random_baseline(v: Values, share: Array) -> Array:
    """The profit of never cutting, at the same level of demand."""
    never = v.replace(discount=v.discount_so_far, later_discount=v.discount_so_far, cut_time=v.time_left)
    return random_profit(never, share)


LIKELY = "Where it is 8 times in 10"
_SHARES = (0.9, 0.1)


def stock_path(v: Values, times: Array) -> tuple[Array, Array, Array]:
    """One product's mean stock at each time, and the low and high of the `LIKELY` band."""
    with np.errstate(all="ignore"):
        demand = demand_by(v, times)
        low, high = (
            np.maximum(v.stock - quantile("gamma", np.array(share), v.demand_spread) * demand, 0)
            for share in _SHARES
        )
        return v.stock - sold(v, demand), low, high
