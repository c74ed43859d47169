"""Profit of a repeated cycle with A ads, in which stock falls from S to R, and R below 0 is a backlog.

    D(q)  = A^γ·(a − b·p + c·clip(q, S₀, S₁))
    dq/dt = −D(q) − α·β·t^(β−1)·q            from q = S until q = max(R, 0)
    dq/dt = −D(0)/(1 + δ·(T − t))            from there until q = R at t = T, if R < 0
    freight = n·min(Cₜ, k·C_tF) + min((Q − n·k)·C_tF, Cₜ),   Q = S − R,  n = floor(Q/k)
    profit  = (p·(Q − spoiled) − C₃·Q − C₁·∫stock − C₂·∫backlog − freight − C₅·A − C₄) / T

Where `ads_counted` is "per_time", A is the ads of one time unit, and a cycle's ads cost C₅·A·T.

Revenue counts p net of sales tax. Demand depends on the shelf price.

A. K. Bhunia and A. A. Shaikh (2011), "A deterministic model for deteriorating items with displayed
inventory level dependent demand rate incorporating marketing decisions with transportation cost".
"""

from collections.abc import Mapping

import numpy as np

from ...core.declarations import Array, Score, Values
from .cycle import Shop, cash, freight, load, run


def score(v: Values) -> Score:
    shop, start, reorder = Shop.of(v), v.start_stock, v.reorder_level
    cycle, lot = run(shop, v.ads, start, reorder), start - reorder
    of_cycle = cash(shop, cycle, v.ads, lot, freight(shop, start, reorder))
    breakdown = {name: amount / cycle.length for name, amount in of_cycle.items()}
    full, rest = load(shop, start, reorder)
    trucks = full + (rest > 0)
    spoiled = np.where(v.decay_scale > 0, np.maximum(lot - cycle.sold, 0), 0)
    # Each customer is lost with odds of δ times the wait, so losses are δ times the waiting done.
    lost = v.impatience * cycle.backlog_area
    outcomes = {
        "units_sold": cycle.sold / cycle.length,
        "revenue": breakdown["revenue"],
        "order_quantity": lot,
        "cycle_length": cycle.length,
        "trucks": trucks,
        "truck_fill": np.where(rest > 0, lot / (trucks * v.truck_capacity), 1),
        "units_spoiled": spoiled / cycle.length,
        "sales_lost": lost / cycle.length,
        "stockout_time": cycle.wait,
        "ad_spend": v.ad_cost * v.ads,
        "markup": np.where(v.unit_cost > 0, shop.price / v.unit_cost, 0),
        "time_to_display_max": cycle.passes[0],
        "time_to_display_min": cycle.passes[1],
        "time_in_stock": cycle.passes[2],
        "stock_pattern": stock_pattern(shop, start, reorder),
    }
    return Score(breakdown, outcomes)


def bounds(v: Values) -> Mapping[str, tuple[Array | float, Array | float]]:
    with np.errstate(all="ignore"):
        deepest = Shop.of(v).deepest_backlog * v.max_ads**v.ad_elasticity
    return {"ads": (1, v.max_ads), "start_stock": (0, v.max_stock), "reorder_level": (-deepest, v.max_stock)}


def ads_for(v: Values, spend: Array) -> Array:
    """The whole number of ads whose cost is nearest to `spend`."""
    return np.maximum(np.round(spend / v.ad_cost), 1)


# Zones of stock: 0 is a backlog, 1 is below the band, 2 is in it and 3 is above it.
ZONES = {1: (1, 1), 2: (1, 0), 3: (2, 2), 4: (2, 1), 5: (2, 0), 6: (3, 2), 7: (3, 1), 8: (3, 3), 9: (3, 0)}
_STARTS = {1: "Starts low", 2: "Starts with the display part full", 3: "Starts with the display full"}
_ENDS = ("runs out", "ends low", "ends with it part full", "keeps it full")
LABELS = {pattern: f"{_STARTS[start]} and {_ENDS[end]}" for pattern, (start, end) in ZONES.items()}
BORDERS = {"start_stock": ("display_min", "display_max"), "reorder_level": (0, "display_min", "display_max")}


def pattern_bounds(shop: Shop, patterns: list[int]) -> tuple[Array, Array]:
    """The least and the most (S, R) of each pattern, indexed by decision, pattern and row."""
    zero = np.zeros_like(shop.price)
    edges = np.array([zero - np.inf, zero, shop.display_min, shop.display_max, zero + np.inf])
    zones = np.array([ZONES[pattern] for pattern in patterns]).T
    return edges[zones], edges[zones + 1]


def stock_pattern(shop: Shop, start: Array, reorder: Array) -> Array:
    """The lowest pattern that holds each plan."""
    low, high = pattern_bounds(shop, list(ZONES))
    plan = np.array([start, reorder])[:, None]
    return ((low <= plan) & (plan <= high)).all(axis=0).argmax(axis=0) + 1.0
