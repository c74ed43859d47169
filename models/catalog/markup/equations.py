"""Profit over time of a markup α and an order Q, of which a random amount Y arrives and then spoils.

    C = max(h₁ − h₂·Q, h₁·(1 − deepest discount))      price = α·C·(1 + τ)      R = R₀·(price/P_ref)^(−n)
    Y is gamma, with mean b·Q and variance σ₀² + σ₁²·Q²
    T = ln(1 + θ·Y/R)/θ                                stock-time H = (Y − R·T)/θ
    net profit = (α·C·R·E[T] − C·E[Y] − I·C·E[H] − A)/E[T]
    residual income = net profit − b·Q·C·Iₑ/2

The markup is net of the sales tax τ, and so are the prices in this package, apart from the user's `price`
and `reference_price`.

A. S. Gor, N. H. Shah and C. C. Gujarathi (2007), "A Note on Marketing Policies: The Case of Exponentially
Deteriorating Inventory with Variable Markup under Random Input".
"""

import numpy as np

from ...core.declarations import Score
from ...core.values import Array, Values
from ..sales_tax import gross
from .deliveries import EXACT, stock_share


def lowest_cost(v: Values) -> Array:
    return v.list_cost * (1 - v.deepest_discount * (v.discount_slope > 0))


def unit_cost(v: Values, order: Array) -> Array:
    return np.maximum(v.list_cost - v.discount_slope * order, lowest_cost(v))


def demand_at(v: Values, net_price: Array) -> Array:
    return v.demand_rate * (gross(v, net_price) / v.reference_price) ** -v.price_elasticity


def relative_variance(v: Values, order: Array) -> Array:
    """The variance of a delivery over the square of its mean."""
    return (v.yield_variance_fixed / order / order + v.yield_variance_scaled) / v.yield_mean**2


def average_stock(v: Values, order: Array, demand: Array, step: float = EXACT) -> Array:
    """E[H]/E[T]."""
    receipt = v.yield_mean * order
    return receipt * stock_share(v.decay_rate * receipt / demand, relative_variance(v, order), step)


def score(v: Values) -> Score:
    order = v.order_quantity
    cost, receipt = unit_cost(v, order), v.yield_mean * order
    price = v.markup * cost
    demand = demand_at(v, price)
    stock = average_stock(v, order, demand)
    spoiled = v.decay_rate * stock
    bought = demand + spoiled
    trading = {
        "revenue": price * demand,
        "purchases": -cost * bought,
        "ordering": -v.order_cost * bought / receipt,
        "holding": -v.holding_rate * cost * stock,
    }
    net_profit = sum(trading.values(), 0 * price)
    capital = v.capital_rate * cost * receipt / 2
    outcomes = {
        "price": gross(v, price),
        "unit_cost": cost,
        "discount": 1 - cost / v.list_cost,
        "units_sold": demand,
        "revenue": trading["revenue"],
        "expected_receipt": receipt,
        "receipt_sd": receipt * np.sqrt(relative_variance(v, order)),
        "cycle_length": receipt / bought,
        "units_spoiled": spoiled,
        "spoiled_share": spoiled / bought,
        "net_profit": net_profit,
        "residual_income": net_profit - capital,
    }
    return Score({**trading, "capital": -capital * (v.objective == "residual_income")}, outcomes)
