"""The best markdown and promotion.

With a cut x, unpromoted sales S after the peak and their cost are both linear in x, so their margin G is
a concave quadratic, and the part of the profit that the decisions change is

    ρ·G(x) − K·(ρ − 1)²·S(x) − C₁·[x > 0].

Either decision has a closed form given the other. With neither on a bound, x falls short of the vertex
of G by y = K·(ρ − 1)²/(2ρ), where ρ = 1 + G/(2·K·S). That right-hand side is convex and rising in y,
because the extra sales come later than the ordinary ones and so cost more. It has at most two fixed
points, only the first is a peak, and Newton's method from y = 0 climbs to it. The other candidates are
no cut, no promotion and the most promotion.

With cases, whatever is left of the last one is paid for. The best number of cases lies beside the order of one
of those candidates, since they are all the peaks. For each such number the stock is already paid for, so the
best plan is that of goods which cost nothing, within that stock. That leaves a search over the cut.
"""

import numpy as np

from ...core.declarations import Array, Values
from ...core.optimisation import first_best, maximise, spaced
from ...core.problem import Plan
from ...supplier_terms.scoring import rounded_down, rounded_up
from ..sales_tax import gross
from .equations import totals

_MOST_STEPS = 30
_GRID = 9


def search(v: Values, held: Plan) -> Plan:
    season = totals(v)
    terms = _terms(v, season, v.unit_cost)
    cuts, promotions = _candidates(terms, held)
    if (cased := np.flatnonzero(v.pack_size)).size:
        some = {name: x[cased] for name, x in held.items()}
        best = _in_cases(v.take(cased), season.take(cased), some, cuts[:, cased], promotions[:, cased])
        cuts[:, cased], promotions[:, cased] = best
    first = first_best(_profit(terms, cuts, promotions).T)
    return {"markdown_price": v.price - cuts.T[first], "promotion": promotions.T[first]}


def _candidates(terms: Values, held: Plan) -> tuple[Array, Array]:
    """The cuts and promotions at which profit may peak, by candidate and row."""
    if "markdown_price" in held:
        cut = terms.price - held["markdown_price"]
        return np.array([cut]), np.array([_promotion_for(terms, cut)])
    none = np.zeros_like(terms.price)
    if "promotion" in held:
        promotions = np.array([held["promotion"]] * 2)
    else:
        between = _promotion_for(terms, _inner_cut(terms))
        promotions = np.array([_promotion_for(terms, none), none + 1, between, terms.most])
    cuts = _cut_for(terms, promotions)
    cuts[0] = 0
    return cuts, promotions


def _in_cases(v: Values, season: Values, held: Plan, cuts: Array, promotions: Array) -> tuple[Array, Array]:
    """Each row's best cut and promotion in whole cases, from the peaks of its profit without them."""
    terms = _terms(v, season, 0 * v.unit_cost)
    terms.used, terms.cut_used = season.late_sold + season.late_spoiled, season.cut_sold + season.cut_spoiled
    terms.least, terms.most = held.get("promotion", np.ones_like(v.price)), held.get("promotion", terms.most)
    shallowest = v.price - held.get("markdown_price", v.price)
    deepest = v.price - held.get("markdown_price", 0)

    def order(cut: Array, promotion: Array) -> Array:
        return season.early_sold + promotion * (terms.used + cut * terms.cut_used)

    peaks, smallest = order(cuts, promotions), rounded_up(order(shallowest, terms.least), v.pack_size)
    orders = np.concatenate([rounded_down(peaks, v.pack_size), rounded_up(peaks, v.pack_size)])
    orders = np.sort(np.fmax(orders, smallest).T, axis=1)
    rows, at = (np.diff(orders, prepend=-1) != 0).nonzero()
    each = terms.take(rows).replace(stock=orders[rows, at] - season.early_sold[rows])

    def selling_out(promotion: Array) -> Array:
        return (each.stock / promotion - each.used) / each.cut_used

    low = shallowest[rows]
    cut = low.copy()
    if "markdown_price" not in held:
        # A first cent of markdown costs the relabelling, so the search is of plans that pay it.
        high = np.maximum(np.fmin(selling_out(each.least), deepest[rows]), low)
        grid = spaced(low, high, _GRID, selling_out(each.most))
        cut = maximise(_profit_within, each.replace(relabel=0 * low), grid)[0]
    tried = np.zeros((2, len(orders), 2, orders.shape[1]))
    profits = np.full(tried.shape[1:], np.nan)
    for kind, x in enumerate((low, cut)):
        tried[:, rows, kind, at] = x, _promotion_within(each, x)
        profits[rows, kind, at] = _profit_within(each, x) - gross(v, v.unit_cost)[rows] * each.stock
    best = tried.reshape(2, len(orders), -1)[:, *first_best(profits.reshape(len(orders), -1))]
    return best[0], best[1]


def _promotion_within(terms: Values, cut: Array) -> Array:
    """The best promotion that the `stock` at the peak can supply."""
    most = terms.stock / (terms.used + cut * terms.cut_used)
    promotion = np.fmin(_promotion_for(terms, cut), np.where(most < terms.most * (1 - 1e-14), most, np.inf))
    return np.where(promotion > terms.least * (1 + 1e-14), promotion, terms.least)


def _profit_within(terms: Values, cut: Array) -> Array:
    return _profit(terms, cut, _promotion_within(terms, cut))


def _profit(terms: Values, cut: Array, promotion: Array) -> Array:
    sales, margin = _trade(terms, cut)
    return promotion * margin - terms.scale * (promotion - 1) ** 2 * sales - terms.relabel * (cut > 0)


def _terms(v: Values, season: Values, unit_cost: Array) -> Values:
    """All money is grossed up by the sales tax, which lets prices stay shelf prices and moves no peak."""
    at_peak = unit_cost + v.holding_cost * v.peak_time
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
