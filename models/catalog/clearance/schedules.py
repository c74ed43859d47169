"""The best of a table of pairs of discounts, each with its best date for the second cut."""

import numpy as np
import scipy

from ...core.distributions import CERTAIN_BELOW
from ...core.ladders import rung
from ...core.maximise import first_best
from ...core.problem import Plan
from ...core.values import Array, Values
from ..price_cuts import price_lift
from ..sales_tax import net
from .equations import full_price_demand, price_changes, sold

_FINEST = 2.0**-44
"""Any date at all is a ladder with steps of this share of the time left."""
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
        return np.where(count < last, rung(count, step), v.time_left)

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
