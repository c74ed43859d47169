"""The arithmetic of the terms, on arrays: cases, discounts, safety stock and time on the shelf."""

from collections.abc import Callable

import numpy as np
import scipy

from ..ladders import off_ladder, rung
from ..ratios import expm1_ratio
from ..values import Array, Mask, Values
from .declaration import Terms

TOLERANCE = 1e-9
"""How near, in ratio, counts as meeting a term. Rounding must not put a best plan beyond one."""

_MOST_STEPS = 60


def term(v: Values, name: str) -> Array:
    """A term's value, which is 0 in a model that does not take it."""
    return getattr(v, name) if hasattr(v, name) else np.zeros_like(v.pack_size)


def full_cost(v: Values) -> Array:
    """The unit cost before any bulk discount, for goods that are not part of this order."""
    return getattr(v, "undiscounted", v.unit_cost)


def rounded_up(order: Array, step: Array) -> Array:
    """The next multiple of `step`, which at 0 allows any order."""
    return _on_step(order, step, np.ceil(order / step - TOLERANCE))


def rounded_down(order: Array, step: Array) -> Array:
    return _on_step(order, step, np.floor(order / step + TOLERANCE))


def _on_step(order: Array, step: Array, count: Array) -> Array:
    """A step too small to count is none."""
    return np.where(np.abs(count) < 1e15, rung(count, step), order)


def in_steps(order: Array, step: Array) -> Mask:
    return ~off_ladder(order, step)


def below_minimum(v: Values, order: Array) -> Mask:
    """Ordering nothing at all breaks no minimum."""
    return (order > 0) & (order < term(v, "min_order") * (1 - TOLERANCE))


def least_order(v: Values) -> Array:
    """The smallest order above 0 that the supplier ships, or 0 if there is no smallest."""
    return np.maximum(rounded_up(term(v, "min_order"), v.pack_size), v.pack_size)


def order_to_place(lacking: Array, min_order: Array, pack_size: Array) -> Array:
    """What is `lacking`, raised to the minimum and to whole cases, or 0 if nothing is."""
    with np.errstate(all="ignore"):
        return np.where(lacking <= TOLERANCE, 0, rounded_up(np.maximum(lacking, min_order), pack_size))


def discount_earned(terms: Terms, v: Values, order: Array) -> Array:
    """The deepest discount that the order reaches."""
    earned = np.zeros_like(order)
    for quantity, discount in terms.tiers:
        size = getattr(v, quantity)
        if np.count_nonzero(size):
            reached = (size > 0) & (order >= size * (1 - TOLERANCE))
            earned = np.maximum(earned, getattr(v, discount) * reached)
    return earned


def safety_stock(v: Values) -> Array:
    """z·σ·√(lead time), in units."""
    spread = term(v, "demand_sd")
    if not np.count_nonzero(spread):
        return spread
    return scipy.special.ndtri(v.service_level) * spread * np.sqrt(v.lead_time)


def used_in(time: Array, cycle: Array, demand: Array, decay_rate: Array | float) -> Array:
    """What sells or spoils in the `time` before a delivery, which may span several cycles."""

    def stock_lasting(span: Array) -> Array:
        return demand * span * expm1_ratio(decay_rate * span)

    cycles = np.floor(time / cycle)
    return cycles * stock_lasting(cycle) + stock_lasting(time - cycles * cycle)


def where_it_takes(time: Array, taken: Callable[[Array], Array], start: Array) -> Array:
    """The x at which `taken(x)`, which rises with x, equals `time`. NaN where there is none.

    A secant search on logarithms. Each element stops by its own test, so none depends on the others.
    """
    x = np.log(start)
    gap = np.log(taken(start) / time)
    slope = np.ones_like(gap)
    for _ in range(_MOST_STEPS):
        going = np.abs(gap) > 1e-12
        if not going.any():
            break
        step = np.where(going, np.minimum(np.maximum(-gap / slope, -30), 30), 0)
        x, before = x + step, gap
        gap = np.where(going, np.log(taken(np.exp(x)) / time), gap)
        slope = np.fmax((gap - before) / step, 1e-3)
    return np.where(np.abs(gap) < TOLERANCE, np.exp(x), np.nan)
