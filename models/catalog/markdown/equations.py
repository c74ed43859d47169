"""Profit of a season bought at once, with a price cut and promotion ρ after the peak at tₚ.

    D₁(t) = m/(1 + (m/D₀ − 1)·exp(−m·λ·t))                     up to the peak
    D₂(t) = 1/(λ·(t − tₚ) + 1/D₁(tₚ)) + a·(P₀ − P_d)           after it
    dI/dt = −D₁ before the peak,  −ρ·D₂ − α·β·t^(β−1)·I after it,  I(T) = 0,  q = I(0)
    profit = P₀·∫D₁ + P_d·ρ·∫D₂ − C_q·q − C₀ − h₁·∫I before − h₂·∫I after − K·(ρ − 1)²·∫D₂ − C₁·[P_d < P₀]

Revenue counts P₀ and P_d net of sales tax. Demand depends on the shelf price.

M. K. Sharma (2018), "An Inventory Model for Deteriorating Products with Demand Appraise by Promotional
Effort".
"""

import numpy as np

from ...core.declarations import Score
from ...core.values import Array, Values
from ..price_response import demand_factor
from ..sales_tax import net
from .season import cut_response, totals, uncut_late_sales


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
