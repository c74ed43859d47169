"""Profit of a season bought at once, with a price cut and promotion ρ after the peak at tₚ.

    D₁(t) = m/(1 + (m/D₀ − 1)·exp(−m·λ·t))                     up to the peak
    D₂(t) = 1/(λ·(t − tₚ) + 1/D₁(tₚ)) + a·(P₀ − P_d)           after it
    dI/dt = −D₁ before the peak,  −ρ·D₂ − α·β·t^(β−1)·I after it,  I(T) = 0,  q = I(0)
    profit = P₀·∫D₁ + P_d·ρ·∫D₂ − C_q·q − C₀ − h₁·∫I before − h₂·∫I after − K·(ρ − 1)²·∫D₂ − C₁·[P_d < P₀]

Revenue counts P₀ and P_d net of sales tax. Demand depends on the shelf price.

M. K. Sharma (2018), "An Inventory Model for Deteriorating Products with Demand Appraise by Promotional
Effort".

The season's demand and spoilage, and the integrals of them that no decision changes.

The integrals are Gauss–Legendre sums over panels that follow the integrand. After the peak they run in
y = ln(1 + (t − tₚ)/d), where d is the distance back to the nearest singularity: the pole of the falling
demand, or t = 0 of the Weibull rate. More edges follow the spoilage, which a steep shape packs at the end.
"""

from functools import cache

import numpy as np

from ...core.declarations import Array, Score, Values
from ...core.numerics import gauss_rule, log1p_ratio
from ..price_response import demand_factor
from ..sales_tax import net


def score(v: Values) -> Score:
    season, cut = totals(v), v.price - v.markdown_price
    unpromoted = season.late_sold + cut * season.cut_sold
    late_sold = v.promotion * unpromoted
    spoiled = v.promotion * (season.late_spoiled + cut * season.cut_spoiled)
    early_held = season.early_held + v.peak_time * (late_sold + spoiled)
    late_held = v.promotion * (season.late_held + cut * season.cut_held)
    order = season.early_sold + late_sold + spoiled
    spend = v.promotion_cost_scale * (v.promotion - 1) ** 2 * unpromoted
    breakdown = {
        "revenue": net(v, v.price * season.early_sold + v.markdown_price * late_sold),
        "purchases": -v.unit_cost * order,
        "ordering": -v.order_cost,
        "holding": -v.holding_cost * early_held - v.late_holding_cost * late_held,
        "promoting": -spend,
        "relabelling": -v.relabel_cost * (cut > 0),
    }
    outcomes = {
        "order_quantity": order,
        "markdown_share": cut / v.price,
        "units_sold": season.early_sold + late_sold,
        "revenue": breakdown["revenue"],
        "sold_before_peak": season.early_sold,
        "sold_after_peak": late_sold,
        "units_spoiled": spoiled,
        "promotion_spend": spend,
    }
    return Score(breakdown, outcomes)


def level_for(v: Values, spend: Array) -> Array:
    gained = cut_response(v) * (v.price - v.markdown_price) * (v.season_length - v.peak_time)
    unpromoted = uncut_late_sales(v) * demand_factor(v) + gained
    return 1 + np.sqrt(np.where(spend > 0, spend / (v.promotion_cost_scale * unpromoted), 0))


CURVE = ("demand_ceiling", "initial_demand", "growth_rate", "peak_time", "season_length")

_SEASON = (*CURVE, "decay_scale", "decay_shape")
_NODES = 10
_ROWS_AT_ONCE = 192
_RISE_EDGES = np.array([-np.inf, -22, -7, 0, 7, 22, np.inf])[:, None]
_FALL_EDGES = np.array([0, 0.45, 0.8, 1])[:, None]
_SPOILAGE_EDGES = np.array([1e-8, 1e-3, 0.08, 0.45])[:, None]


def rising_demand(v: Values, time: Array) -> Array:
    """D₁, at the reference price."""
    return v.demand_ceiling / (1 + (v.demand_ceiling / v.initial_demand - 1) * np.exp(-v.growth_rate * time))


def fall_rate(v: Values) -> Array:
    """λ·D₁(tₚ): after the peak, demand is D₁(tₚ)/(1 + this·(t − tₚ))."""
    return v.growth_rate * rising_demand(v, v.peak_time) / v.demand_ceiling


def uncut_late_sales(v: Values) -> Array:
    """Sales after the peak with no cut and no promotion, at the reference price."""
    span = v.season_length - v.peak_time
    return rising_demand(v, v.peak_time) * span * log1p_ratio(fall_rate(v) * span)


def cut_response(v: Values) -> Array:
    """Demand gained for each unit of price cut, at the price."""
    rescaled = np.where(np.isnan(v.reference_price), 1, v.reference_price / v.price)
    return v.price_response * demand_factor(v) * rescaled


def hazard(v: Values, since_peak: Array) -> Array:
    """α·(t^β − tₚ^β): of the stock at the peak, exp(−this) has not yet spoiled."""
    power = v.decay_shape * np.log1p(since_peak / v.peak_time)
    at_peak = np.log(v.decay_scale) + v.decay_shape * np.log(v.peak_time)
    return -np.exp(at_peak + power) * np.expm1(-power)


def totals(v: Values) -> Values:
    """Units sold and spoiled, and stock-time, with no promotion.

    `early_` is before the peak. After it, `late_` is with no cut, and `cut_` is what each unit of price
    cut adds.
    """
    sums = _integrals(v)
    factor, response = demand_factor(v), cut_response(v)
    early_sold, early_held, late_spoiled, late_held = sums[:4] * factor
    cut_spoiled, cut_held = sums[4:] * response
    return Values(
        early_sold=early_sold,
        early_held=early_held,
        late_sold=uncut_late_sales(v) * factor,
        late_spoiled=late_spoiled,
        late_held=late_held,
        cut_sold=response * (v.season_length - v.peak_time),
        cut_spoiled=cut_spoiled,
        cut_held=cut_held,
    )


def _integrals(v: Values) -> Array:
    """Neighbouring rows of one season, as all those of a profit surface are, share the work."""
    table = np.array([getattr(v, name) for name in _SEASON])
    new = np.ones(table.shape[1], dtype=bool)
    new[1:] = (table[:, 1:] != table[:, :-1]).any(axis=0)
    table = table[:, new]
    blocks = (
        Values(**dict(zip(_SEASON, table[:, at : at + _ROWS_AT_ONCE], strict=True)))
        for at in range(0, table.shape[1], _ROWS_AT_ONCE)
    )
    return np.concatenate([[*_rise(block), *_fall(block)] for block in blocks], axis=1)[:, new.cumsum() - 1]


@cache
def _rule() -> tuple[Array, Array, Array]:
    """Nodes and weights on [0, 1], and the matrix that turns weighted values into integrals up to each node."""
    nodes, weights, running = gauss_rule(_NODES)
    return nodes[:, None], weights[:, None], running / weights


def _panels(edges: Array) -> tuple[Array, Array]:
    """Nodes and weights, by panel, node and row."""
    nodes, weights, _ = _rule()
    widths = (edges[1:] - edges[:-1])[:, None]
    return edges[:-1, None] + widths * nodes, widths * weights


def _total(x: Array) -> Array:
    return x.sum(axis=(0, 1))


def _rise(v: Values) -> tuple[Array, Array]:
    steepest = np.fmin(np.log(v.demand_ceiling / v.initial_demand - 1), v.growth_rate * v.peak_time)
    edges = np.fmin(np.fmax((steepest + _RISE_EDGES) / v.growth_rate, 0), v.peak_time)
    edges[-1] = v.peak_time
    time, weights = _panels(edges)
    sold = weights * rising_demand(v, time)
    return _total(sold), _total(sold * time)


def _fall(v: Values) -> tuple[Array, Array, Array, Array]:
    """Units spoiled and stock-time, for the falling demand and for a steady demand of 1."""
    span, fall = v.season_length - v.peak_time, fall_rate(v)
    near = np.minimum(v.peak_time, 1 / fall)
    log_span = np.log1p(span / v.peak_time)
    back = np.log1p((1 - _SPOILAGE_EDGES) * np.expm1(-v.decay_shape * log_span)) / v.decay_shape
    spoiling = v.peak_time * np.expm1(np.maximum(log_span + back, 0))
    edges = np.concatenate([np.log1p(span / near) * _FALL_EDGES, np.log1p(spoiling / near)])
    y, weights = _panels(np.sort(edges, axis=0))
    since_peak = near * np.expm1(y)
    weights *= since_peak + near
    # A unit sold at time t needs 1 + extra units at the peak, which dwindle until then.
    extra = np.expm1(hazard(v, since_peak))
    needed = 1 + extra
    surviving = weights / needed
    by_panel = surviving.sum(axis=1, keepdims=True)
    waiting = _rule()[2] @ surviving + (by_panel.cumsum(axis=0) - by_panel)
    spoiled, held = weights * extra, weights * needed * waiting
    demand = rising_demand(v, v.peak_time) / (1 + fall * since_peak)
    return _total(spoiled * demand), _total(held * demand), _total(spoiled), _total(held)
