"""The best discounts where any cut will do: searches in one variable, nested, with every corner on their grids.

Relabelling makes the profit jump where the first discount is today's and where the two are equal. So each of those
kinds of plan is searched apart, without that cost, and the caller compares them with it.
"""

import numpy as np

from ...core.ladders import rung_above, rung_below
from ...core.maximise import maximise, spaced
from ...core.problem import Plan
from ...core.ratios import log1p_ratio
from ...core.values import Array, Values
from ..price_cuts import price_lift
from ..sales_tax import net
from .equations import full_price_demand
from .schedules import demands, over_salvage

_GRID = 6
_DATES_TRIED = 24
# A second cut that only just pays comes near the end.
_SHARES = np.array([0, 0.03, 0.2, 0.4, 0.6, 0.8, 0.92, 0.98, 0.997, 1])


def candidates(v: Values, held: Plan) -> tuple[Array, Array]:
    """A row of first and of later discounts for each product, which holds the best pair. Single prices lead."""
    none = np.zeros_like(v.price)
    floor = held.get("discount", v.discount_so_far)
    # A price below the salvage value never pays.
    top = held.get("later_discount", np.clip(1 - v.salvage_value / net(v, v.price), floor, v.max_discount))
    v = v.replace(top=top)
    if "discount" in held or "later_discount" in held:
        single = held.get("discount", top)
    else:
        single = _best_later(v.replace(first=floor, early=none, late=full_price_demand(v, 0, v.time_left)))[0]
    pairs = [(floor[:, None], held.get("later_discount", floor)[:, None]), (single[:, None], single[:, None])]
    pairs.append(_two_prices(v.replace(first=floor), held))
    if "discount" not in held:
        pairs.append(_two_prices(v, held))
    return np.hstack([pair[0] for pair in pairs]), np.hstack([pair[1] for pair in pairs])


def _two_prices(v: Values, held: Plan) -> tuple[Array, Array]:
    """The best pair at each date that could be the best."""
    times = v.cut_time[:, None] if "cut_time" in held else _dates(v)
    at, time = _spread_out(v, times)
    early, late = demands(at, time)
    at = at.replace(early=early, late=late)
    first = at.first if hasattr(at, "first") else _best_first(at)[0]
    return first.reshape(times.shape), _best_later(at.replace(first=first))[0].reshape(times.shape)


def _dates(v: Values) -> Array:
    """Every date of a short calendar, or else those beside the best time of all."""
    counts = np.ceil(v.time_left / v.time_step)
    short = counts <= _DATES_TRIED
    tried = np.arange(counts[short].max(initial=1) + 1)
    times = np.minimum(v.time_step[:, None] * tried, v.time_left[:, None])
    if not short.all():
        long = v.take(~short)
        time = _best_time(long)
        times[~short] = rung_below(time, long.time_step)[:, None]
        times[~short, -1] = np.minimum(rung_above(time, long.time_step), long.time_left)
    return times


def _best_time(v: Values) -> Array:
    """Searched by the share of the demand at full price that passes before the cut."""
    whole, deepest = full_price_demand(v, 0, v.time_left), price_lift(v, v.top)
    lift = price_lift(v, getattr(v, "first", v.discount_so_far))
    sells_out = np.fmin(np.fmax((deepest - v.stock / whole) / (deepest - lift), 0), 1)
    grid = np.sort(np.column_stack([np.tile(_SHARES, (len(whole), 1)), sells_out]), axis=1)
    share = maximise(_value_of_share, v.replace(whole=whole), grid)[0]
    passed = share * whole / full_price_demand(v.replace(fade_rate=0 * whole), 0, np.ones_like(whole))
    return np.fmin(passed * log1p_ratio(-v.fade_rate * passed), v.time_left)


def _value_of_share(v: Values, shares: Array) -> Array:
    at, share = _spread_out(v, shares)
    at = at.replace(early=share * at.whole, late=(1 - share) * at.whole)
    return (_best_later if hasattr(at, "first") else _best_first)(at)[1].reshape(shares.shape)


def _best_first(v: Values) -> tuple[Array, Array]:
    corners = (
        _cut_for(v, v.stock / v.early),
        _cut_for(v, v.stock / (v.early + v.late)),
        _cut_for(v, (v.stock - v.late * price_lift(v, v.top)) / v.early),
    )
    return maximise(_value_of_first, v, spaced(np.minimum(v.discount_so_far, v.top), v.top, _GRID, *corners))


def _value_of_first(v: Values, firsts: Array) -> Array:
    at, first = _spread_out(v, firsts)
    return _best_later(at.replace(first=first))[1].reshape(firsts.shape)


def _best_later(v: Values) -> tuple[Array, Array]:
    if hasattr(v, "later_discount"):
        return v.later_discount, _value_of_later(v, v.later_discount)
    sells_out = _cut_for(v, (v.stock - v.early * price_lift(v, v.first)) / v.late)
    return maximise(_value_of_later, v, spaced(v.first, v.top, _GRID, sells_out))


def _value_of_later(v: Values, later: Array) -> Array:
    return over_salvage(v, v.first, later, v.early, v.late)


def _cut_for(v: Values, lift: Array) -> Array:
    return 1 - lift ** (-1 / v.price_elasticity)


def _spread_out(v: Values, table: Array) -> tuple[Values, Array]:
    """One element for each cell of a table that has a row for each product."""
    rows = np.repeat(np.arange(len(table)), table.shape[1])
    flat = {name: x.ravel() if isinstance(x, np.ndarray) else x for name, x in vars(v).items()}
    return Values(**flat).take(rows), table.ravel()
