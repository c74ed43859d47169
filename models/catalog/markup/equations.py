"""The markup model's profit, its average stock under random deliveries, and its bound from a shelf life.

Average stock when each delivery is gamma distributed and spoils while it sells.

With Z the delivery over its mean, w its variance and u = θ·b·Q/R, the average stock is χ times the mean
delivery, where

    χ(u, w) = 1/J − 1/u,    J = E[ln(1 + u·Z)] = ∫ (1 − (1 + u·w·s)^(−1/w))·exp(−s)/s ds  over s > 0.

The trapezoid rule in τ, with s = s₀·exp(τ − exp(−τ)), converges exponentially. s₀ lies below both bends of
the integrand, so the number of nodes grows only with ln u.

Profit over time of a markup α and an order Q, of which a random amount Y arrives and then spoils.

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

from functools import cache

import numpy as np

from ...core.declarations import Array, Score, Values
from ...core.problem import Plan
from ...supplier_terms.scoring import safety_stock, where_it_takes
from ..sales_tax import gross, net

EXACT = 0.35
"""The step of the rule that is good to nine digits."""

_FIRST_NODE = -3.0
_LAST_S = 28.0
_SERIES_BELOW = 1e-4
_LARGEST = 1e290
_AT_ONCE = 12_000


def stock_share(u: Array, w: Array, step: float = EXACT) -> Array:
    """χ, for arrays of one shape."""
    reach = u * (1 + w)
    far = (reach >= _SERIES_BELOW) & (reach < _LARGEST)
    if far.all():
        return _in_blocks(u.ravel(), w.ravel(), reach.ravel(), step).reshape(u.shape)
    rest = (1 + w) * (0.5 - u * (1 + 2 * w) * (1 / 3 - u * (0.25 + 0.75 * w)))
    share = np.where(reach < _SERIES_BELOW, rest / (1 - u * rest), np.nan)
    if far.any():
        share[far] = _in_blocks(u[far], w[far], reach[far], step)
    return share


@cache
def _rule(step: float) -> tuple[Array, Array]:
    tau = np.arange(_FIRST_NODE, np.log(_LAST_S * _LARGEST) + 2, step)
    return np.exp(tau - np.exp(-tau)), step * (1 + np.exp(-tau))


def _in_blocks(u: Array, w: Array, reach: Array, step: float) -> Array:
    """Points that need as many nodes go together, so that one extreme row does not slow the rest."""
    w, reach = w + 1e-20, reach + 1
    counts = ((np.log(_LAST_S * reach) - _FIRST_NODE) / step).astype(np.int16) + 1
    if (most := int(counts.max(initial=1))) * len(u) <= _AT_ONCE:
        return _integral(u, w, reach, step, most)
    share, order, done = np.empty_like(u), np.argsort(-counts, kind="stable"), 0
    while done < len(u):
        most = int(counts[order[done]])
        block = order[done : done + _AT_ONCE // most]
        share[block] = _integral(u[block], w[block], reach[block], step, most)
        done += len(block)
    return share


def _integral(u: Array, w: Array, reach: Array, step: float, count: int) -> Array:
    nodes, weights = _rule(step)
    # Nearly all the time of a large batch goes here, so the tables are reused in place.
    s = nodes[:count, None] / reach
    np.minimum(s, 2 * _LAST_S, out=s)
    fading, term = np.exp(-s), s * (u * w)
    np.log1p(term, out=term)
    term *= -1 / w
    np.expm1(term, out=term)
    term *= fading
    fading *= s
    # The numerator is the rule's own value for ∫exp(−s) ds = 1, so its error cancels where u is small.
    return -(weights[:count] @ fading) / (weights[:count] @ term) - 1 / u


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


def fastest(v: Values) -> Plan:
    """The markup that sells the most, or the one that a given price implies."""
    return {"markup": net(v, v.price) / v.list_cost if hasattr(v, "price") else np.ones_like(v.list_cost)}


def dearest_markup(v: Values, order: Array) -> Array:
    """The markup at which the order just sells within the shelf life. NaN where there is no shelf life."""
    safety = safety_stock(v)
    slowness = where_it_takes(
        v.shelf_life,
        lambda slowness: _cycle(v, order, 1 / slowness) + safety * slowness,
        v.shelf_life / (v.yield_mean * order + safety),
    )
    price = net(v, v.reference_price) * (slowness * v.demand_rate) ** (1 / v.price_elasticity)
    return price / unit_cost(v, order)


def largest_order(v: Values, price: Array) -> Array:
    """The order that just sells within the shelf life at this price. NaN where none does."""
    demand = demand_at(v, price)
    room = v.shelf_life - safety_stock(v) / demand
    return where_it_takes(room, lambda order: _cycle(v, order, demand), room * demand / v.yield_mean)


def _cycle(v: Values, order: Array, demand: Array) -> Array:
    return v.yield_mean * order / (demand + v.decay_rate * average_stock(v, order, demand))


def part_of_order(v: Values, share: Array) -> Values:
    """The same order, at the same unit cost and with the same capital in it, of which only `share` is used."""
    return v.replace(
        yield_mean=share * v.yield_mean,
        yield_variance_scaled=share**2 * v.yield_variance_scaled,
        yield_variance_fixed=share**2 * v.yield_variance_fixed,
        capital_rate=v.capital_rate / share,
    )
