"""One stage of the stock's fall, in which demand is linear in the stock.

    dq/dt = −u − (κ + α·β·t^(β−1))·q

With Λ(t) = κ·t + α·t^β counted from the stage's start, a fall from q₀ to q₁ takes the time d at which

    q₁·(exp Λ − 1) + u·∫exp Λ = q₀ − q₁.

Halley's method solves the logarithm of this for ln d, in which it is nearly straight. Times are kept
as logarithms because with a small β much of the stock can spoil in less time than a float can hold.
"""

from typing import NamedTuple

import numpy as np

from ...core.values import Array
from .quadrature import Rule

MAX_STEPS = 40


class Stage(NamedTuple):
    log_start: Array  # −inf at the start of the cycle
    top: Array  # q₀
    bottom: Array  # q₁
    demand: Array  # u
    pull: Array  # κ
    log_scale: Array  # ln α
    shape: Array  # β


def fall(stage: Stage, rule: Rule, settled: float) -> tuple[Array, Array]:
    """The logarithm of the stage's length, and the integral of its stock.

    The error is about the cube of `settled`. Each element stops on its own account, so that its
    answer does not depend on its neighbours in the array.
    """
    longest = _longest(stage)
    log_length = np.minimum(longest + _halley(stage, longest, rule)[0], longest)
    step, unrest, growth = _halley(stage, log_length, rule)
    late = np.flatnonzero(unrest > settled)
    table = np.array(stage) if late.size else growth
    for _ in range(MAX_STEPS):
        if not late.size:
            break
        log_length[late] = np.minimum(log_length[late] + step[late], longest[late])
        step[late], unrest, growth[:, late] = _halley(Stage(*table[:, late]), log_length[late], rule)
        late = late[unrest > settled]
    step[late] = np.nan

    length = np.exp(log_length)
    stock = (stage.top - stage.demand * length * (rule.running @ growth)) / growth
    area = length * (rule.weights @ stock)
    # The last step is too short to need the rule: the stock falls straight to `bottom` over it.
    rest = length * np.expm1(step)
    decay = stage.shape * np.exp(stage.log_scale + stage.shape * np.logaddexp(stage.log_start, log_length))
    speed = stage.demand + stage.bottom * stage.pull
    drop = speed * rest + stage.bottom * decay * step / (1 + np.exp(stage.log_start - log_length))
    return log_length + step, area + rest * (stage.bottom + drop / 2)


def _longest(stage: Stage) -> Array:
    """An upper bound on ln d: the time that sales alone would take, or decay alone if that is less."""
    log_start, top, bottom, demand, pull, log_scale, shape = stage
    slowest = (top - bottom) / (demand + pull * bottom)
    bend = np.maximum(pull * slowest, 1e-300)
    by_sales = np.log(slowest * (np.log1p(bend) / bend))
    worn = np.exp(log_scale + shape * log_start)
    if not (log_scale + shape * np.logaddexp(log_start, by_sales) > 0).any():
        return by_sales

    def log_time_to_wear(amount: Array | float) -> Array:
        log_end = (np.log(worn + amount) - log_scale) / shape
        return log_end + np.log(-np.expm1(-np.log1p(amount / worn) / shape))

    # Decay alone never empties the shelf, but sales finish the little that this much leaves.
    fatal = 2 + 2 * np.log1p(np.maximum(shape, 1) * top / demand / np.exp(log_time_to_wear(1.0)))
    by_decay = log_time_to_wear(np.minimum(np.log1p((top - bottom) / bottom), fatal))
    heavy = log_scale + shape * np.logaddexp(log_start, by_sales) > 0
    return np.where(heavy, np.fmin(by_sales, by_decay), by_sales)


def _halley(stage: Stage, log_length: Array, rule: Rule) -> tuple[Array, Array, Array]:
    """The step in ln d, its size against the scale on which things change, and exp Λ at the nodes."""
    log_start, top, bottom, demand, pull, log_scale, shape = stage
    length = np.exp(log_length)
    lead = log_length - log_start
    log_ratio = np.maximum(lead, 0) + np.log1p(np.exp(-np.abs(lead)))  # ln(end / start)
    log_end = np.maximum(log_start, log_length) + np.log1p(np.exp(-np.abs(lead)))
    share = np.exp(log_length - log_end)
    worn = np.exp(log_scale + shape * log_end)
    wear = -worn * np.expm1(-shape * log_ratio)
    pulled = pull * length

    growth = (rule.nodes - 1) * share
    growth += 1
    np.log(growth, out=growth)
    growth *= shape
    np.exp(growth, out=growth)
    growth *= worn
    growth += wear - worn
    growth += rule.nodes * pulled
    np.exp(growth, out=growth)

    gain = np.expm1(wear + pulled)
    sales = demand * length
    used = bottom * gain + sales * (rule.weights @ growth)
    miss = np.log(used / (top - bottom))
    hazard = shape * worn * share
    rate = pulled + hazard
    weight = (gain + 1) / used
    slope = weight * (bottom * rate + sales)
    bend = 1 - slope + rate + weight * bottom * (shape - 1) * hazard * share / slope
    newton = -miss / slope
    step = newton / np.minimum(np.maximum(1 + newton * bend / 2, 0.5), 2)
    return step, np.abs(step) * (1 + np.abs(bend) + rate), growth
