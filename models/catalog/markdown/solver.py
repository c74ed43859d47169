"""The best markdown and promotion.

With a cut x, unpromoted sales S after the peak and their cost are both linear in x, so their margin G is
a concave quadratic, and the part of the profit that the decisions change is

    ρ·G(x) − K·(ρ − 1)²·S(x) − C₁·[x > 0].

Either decision has a closed form given the other. With neither on a bound, x falls short of the vertex
of G by y = K·(ρ − 1)²/(2ρ), where ρ = 1 + G/(2·K·S). That right-hand side is convex and rising in y,
because the extra sales come later than the ordinary ones and so cost more. It has at most two fixed
points, only the first is a peak, and Newton's method from y = 0 climbs to it. The other candidates are
no cut, no promotion and the most promotion.
"""

import numpy as np

from ...core.abilities import Plan
from ...core.maximise import first_best
from ...core.values import Array, Values
from ..sales_tax import gross
from .season import totals

_MOST_STEPS = 30


def search(v: Values, held: Plan) -> Plan:
    terms = _terms(v)
    if "markdown_price" in held:
        return {"promotion": _promotion_for(terms, v.price - held["markdown_price"])}
    none = np.zeros_like(v.price)
    if "promotion" in held:
        promotions = np.array([held["promotion"]] * 2)
    else:
        between = _promotion_for(terms, _inner_cut(terms))
        promotions = np.array([_promotion_for(terms, none), none + 1, between, v.max_promotion])
    cuts = _cut_for(terms, promotions)
    cuts[0] = 0
    sales, margin = _trade(terms, cuts)
    profits = promotions * margin - terms.scale * (promotions - 1) ** 2 * sales - terms.relabel * (cuts > 0)
    best = first_best(profits.T)
    return {"markdown_price": v.price - cuts.T[best], "promotion": promotions.T[best]}


def _terms(v: Values) -> Values:
    """All money is grossed up by the sales tax, which lets prices stay shelf prices and moves no peak."""
    season = totals(v)
    at_peak = v.unit_cost + v.holding_cost * v.peak_time
    cost = at_peak * (season.late_sold + season.late_spoiled) + v.late_holding_cost * season.late_held
    cut_cost = at_peak * (season.cut_sold + season.cut_spoiled) + v.late_holding_cost * season.cut_held
    cost, cut_cost = gross(v, cost), gross(v, cut_cost)
    return Values(
        price=v.price,
        sold=season.late_sold,
        cut_sold=season.cut_sold,
        cost=cost,
        cut_cost=cut_cost,
        vertex=np.fmax((v.price - (season.late_sold + cut_cost) / season.cut_sold) / 2, 0),
        scale=gross(v, v.promotion_cost_scale),
        relabel=gross(v, v.relabel_cost),
        most=v.max_promotion,
    )


def _trade(terms: Values, cut: Array) -> tuple[Array, Array]:
    """S and G."""
    sales = terms.sold + cut * terms.cut_sold
    return sales, (terms.price - cut) * sales - terms.cost - cut * terms.cut_cost


def _promotion_for(terms: Values, cut: Array) -> Array:
    sales, margin = _trade(terms, cut)
    return np.minimum(1 + np.fmax(margin / (2 * terms.scale * sales), 0), terms.most)


def _cut_for(terms: Values, promotion: Array) -> Array:
    return np.maximum(terms.vertex - terms.scale * (promotion - 1) ** 2 / (2 * promotion), 0)


def _inner_cut(terms: Values) -> Array:
    """The cut at the first fixed point. Where there is none, any cut will do: another candidate wins."""
    cut = terms.vertex
    for _ in range(_MOST_STEPS):
        sales, margin = _trade(terms, cut)
        promotion = 1 + np.fmax(margin / (2 * terms.scale * sales), 0)
        short = terms.vertex - cut
        slope = (1 - promotion**-2) * terms.cut_sold * (margin / sales - 2 * short) / (4 * sales)
        step = (terms.scale * (promotion - 1) ** 2 / (2 * promotion) - short) / (1 - slope)
        going = (step > 1e-12 * terms.price) & (slope < 1) & (step < cut)
        if not going.any():
            break
        cut = np.where(going, cut - step, cut)
    return cut
