"""The best two discounts and the date between them.

For two given discounts the profit is concave in the demand before the later cut, so bisection finds the best date.

Where discounts come in steps, every pair is tried, each with its best date. Where any cut will do, or the steps are
too fine for that, the pairs come from `any_cut`, with the steps around them. It nests searches in one variable, with
every corner on their grids.

Relabelling makes the profit jump where the first discount is today's and where the two are equal. So each of those
kinds of plan is searched apart, without that cost, and the caller compares them with it.
"""

import numpy as np
import scipy

from ...core.declarations import Array, Values
from ...core.distributions import CERTAIN_BELOW
from ...core.numerics import ceil_to_step, floor_to_step, log1p_ratio, round_to_step, step_multiple
from ...core.optimisation import first_best, maximise, spaced
from ...core.problem import Plan
from ..price_cuts import price_lift
from ..sales_tax import net
from .equations import full_price_demand, price_changes, sold

_MOST_STEPS = 150
_PAIRS_AT_ONCE = 60_000
_SEARCHED_AT_ONCE = 32
_ANY, _FINE = 0, -1
_NEAR, _AROUND = 2, 20
"""How many fine steps to each side are tried around every candidate, and then around the best."""


def search(v: Values, held: Plan) -> Plan:
    plan = {name: np.empty_like(v.price) for name in ("discount", "later_discount", "cut_time")}
    steps = np.floor(v.max_discount / v.discount_step + 1e-9) + 1
    kinds = np.where(v.discount_step < 1e-300, _ANY, np.where(steps > _MOST_STEPS, _FINE, steps))
    for kind in np.unique(kinds).astype(int).tolist():
        alike = np.flatnonzero(kinds == kind)
        size = 2 * _PAIRS_AT_ONCE // (kind * (kind + 1)) if kind > 0 else _SEARCHED_AT_ONCE
        for start in range(0, len(alike), size):
            rows = alike[start : start + size]
            some = v.take(rows)
            found = _search_alike(some, {name: getattr(some, name) for name in held}, kind)
            for name, column in plan.items():
                column[rows] = found[name]
    return plan


def _search_alike(v: Values, held: Plan, kind: int) -> Plan:
    if "discount" in held and "later_discount" in held:
        return best_schedule(v, held, v.discount[:, None], v.later_discount[:, None])
    if kind > 0:
        return best_schedule(v, held, *_every_pair(v, held, kind))
    first, later = candidates(v, held)
    if kind == _ANY:
        return best_schedule(v, held, first, later)
    near = best_schedule(v, held, *_steps_around(v, held, first, later, _NEAR))
    centre = near["discount"][:, None], near["later_discount"][:, None]
    return best_schedule(v, held, *_steps_around(v, held, *centre, _AROUND))


def _every_pair(v: Values, held: Plan, count: int) -> tuple[Array, Array]:
    discounts = np.minimum(
        step_multiple(np.arange(count * 1.0), v.discount_step[:, None]), v.max_discount[:, None]
    )
    discounts = np.maximum(discounts, v.discount_so_far[:, None])
    if "discount" in held or "later_discount" in held:
        # The first column becomes the held discount alone, which may lie between the steps.
        only = held["discount" if "discount" in held else "later_discount"][:, None]
        discounts = np.hstack([only, discounts])
        return _in_order(held, discounts, discounts)
    lower, upper = np.triu_indices(count, 1)
    return np.hstack([discounts, discounts[:, lower]]), np.hstack([discounts, discounts[:, upper]])


def _steps_around(v: Values, held: Plan, first: Array, later: Array, reach: int) -> tuple[Array, Array]:
    step = v.discount_step[:, None, None]
    top = floor_to_step(v.max_discount[:, None, None], step)
    moves = np.arange(-reach, reach + 1.0)
    firsts, laters = (
        np.minimum(round_to_step(np.maximum(centres[:, :, None] + by * step, 0), step), top).reshape(
            len(step), -1
        )
        for centres, by in ((first, moves.repeat(len(moves))), (later, np.tile(moves, len(moves))))
    )
    floor = v.discount_so_far[:, None]
    return _in_order(held, np.maximum(firsts, floor), np.maximum(laters, floor))


def _in_order(held: Plan, first: Array, later: Array) -> tuple[Array, Array]:
    """Pairs that keep any held discount, and in which the price never goes back up."""
    if "later_discount" in held:
        later = np.broadcast_to(held["later_discount"][:, None], later.shape)
        return np.minimum(first, later), later
    if "discount" in held:
        first = np.broadcast_to(held["discount"][:, None], first.shape)
    return first, np.maximum(first, later)


def bounds(v: Values) -> dict[str, tuple[Array | float, Array | float]]:
    return {
        "discount": (v.discount_so_far, v.max_discount),
        "later_discount": (v.discount_so_far, v.max_discount),
        "cut_time": (0, v.time_left),
    }


_FINEST = 2.0**-44
"""Any date at all is searched in steps of this share of the time left."""
_NOT_WORTH_A_LABEL = 1e-12


def over_salvage(v: Values, first: Array, later: Array, early: Array, late: Array) -> Array:
    """What the sales bring over salvage, where `early` and `late` are the demands at full price."""
    before = early * price_lift(v, first)
    early_sales, sales = sold(v, before), sold(v, before + late * price_lift(v, later))
    price = net(v, v.price)
    return price * (later - first) * early_sales + (price * (1 - later) - v.salvage_value) * sales


def demands(v: Values, time: Array) -> tuple[Array, Array]:
    """Demand at full price before and after `time`."""
    return full_price_demand(v, 0, time), full_price_demand(v, time, v.time_left)


def best_schedule(v: Values, held: Plan, first: Array, later: Array) -> Plan:
    """`first` and `later` have a row of candidates for each product. Of equal ones, the earliest wins."""
    v = v.take(np.s_[:, None])
    times = [v.cut_time] if "cut_time" in held else _best_times(v, first, later)
    values = [over_salvage(v, first, later, *demands(v, time)) for time in times]
    # Of two dates that differ only by rounding, the later keeps the price up for longer.
    sooner = values[0] > values[-1] + 1e-14 * np.abs(values[-1])
    time, value = np.where(sooner, times[0], times[-1]), np.where(sooner, values[0], values[-1])
    label = v.relabel_cost + _NOT_WORTH_A_LABEL * np.abs(value)
    best = first_best(value - label * price_changes(v, first, later))
    return {"discount": first[best], "later_discount": later[best], "cut_time": time[best]}


def _best_times(v: Values, first: Array, later: Array) -> list[Array]:
    """The two neighbouring dates between which profit peaks.

    While the later price is above the salvage value, profit is concave in the demand that passes before the
    cut, so halving on the sign of its slope finds the peak. Otherwise the cut is best put off to the end.
    """
    step = np.clip(v.time_step, _FINEST * v.time_left, v.time_left)
    last = np.ceil(v.time_left / step - 1e-9)

    def date(count: Array) -> Array:
        return np.where(count < last, step_multiple(count, step), v.time_left)

    lifts = price_lift(v, first), price_lift(v, later)
    price = net(v, v.price)
    kept = price * (later - first) * lifts[0]
    forgone = (price * (1 - later) - v.salvage_value) * (lifts[1] - lifts[0])
    high = np.broadcast_to(last, first.shape)
    low = np.where(forgone > 0, 0, high)
    while (undecided := high - low > 1).any():
        middle = np.floor((low + high) / 2)
        early, late = demands(v, date(middle))
        before = early * lifts[0]
        # Once the stock is surely gone both slopes are 0, and the cut may as well wait.
        wait = kept * _sales_slope(v, before) >= forgone * _sales_slope(v, before + late * lifts[1])
        low, high = np.where(undecided & wait, middle, low), np.where(undecided & ~wait, middle, high)
    return [date(low), date(high)]


def _sales_slope(v: Values, demand: Array) -> Array:
    """How much of one more unit of mean demand is sold: the part of the level's mean that the stock covers."""
    certain, level = v.demand_spread < CERTAIN_BELOW, v.stock / demand
    shape = (v.demand_spread + certain) ** -2
    return np.where(certain, level >= 1, scipy.special.gammainc(shape + 1, shape * level))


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
        times[~short] = floor_to_step(time, long.time_step)[:, None]
        times[~short, -1] = np.minimum(ceil_to_step(time, long.time_step), long.time_left)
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
