"""One stage of the stock's fall, in which demand is linear in the stock.

    dq/dt = −u − (κ + α·β·t^(β−1))·q

With Λ(t) = κ·t + α·t^β counted from the stage's start, a fall from q₀ to q₁ takes the time d at which

    q₁·(exp Λ − 1) + u·∫exp Λ = q₀ − q₁.

Halley's method solves the logarithm of this for ln d, in which it is nearly straight. Times are kept
as logarithms because with a small β much of the stock can spoil in less time than a float can hold.
"""

from typing import NamedTuple

import numpy as np

from ...core.ratios import log1p_ratio
from ...core.values import Array
from .quadrature import ROUGH, Effort, Rule, rule

MAX_STEPS = 40


class Stage(NamedTuple):
    log_start: Array  # −inf at the start of the cycle
    top: Array  # q₀
    bottom: Array  # q₁
    demand: Array  # u
    pull: Array  # κ
    log_scale: Array  # ln α
    shape: Array  # β


class Trial(NamedTuple):
    step: Array  # what to add to ln d
    unrest: Array  # that step, against the scale on which things change. Its cube is about the error left.
    outflow: Array  # the speed of the stock's fall at the end, times d
    growth: Array  # exp Λ at the nodes


def fall(stage: Stage, steep: int, effort: Effort) -> tuple[Array, Array]:
    """The logarithm of the stage's length, and the integral of its stock.

    Each element stops on its own account, so that its answer does not depend on its neighbours.
    """
    gauss, longest = rule(steep, effort), _longest(stage)
    if effort == ROUGH:
        log_length, settled = longest.copy(), 0.3
    else:
        log_length, settled = np.fmin(longest + _try(stage, longest, rule(steep, ROUGH)).step, longest), 2e-4
    step, unrest, outflow, growth = _try(stage, log_length, gauss)
    late = (unrest > settled).nonzero()[0]
    for _ in range(MAX_STEPS):
        if not late.size:
            break
        log_length[late] = np.minimum(log_length[late] + step[late], longest[late])
        again = _try(Stage(*(column[late] for column in stage)), log_length[late], gauss)
        step[late], outflow[late], growth[:, late] = again.step, again.outflow, again.growth
        late = late[again.unrest > settled]
    step[late] = np.nan

    length = np.exp(log_length)
    stock = (stage.top - stage.demand * length * (gauss.running @ growth)) / growth
    # The last step is too short to need the rule: the stock falls in a straight line over it.
    rest = step * (1 + step / 2)
    return log_length + step, length * (gauss.weights @ stock + rest * (stage.bottom + outflow * rest / 2))


def _longest(stage: Stage) -> Array:
    """An upper bound on ln d: the time that sales alone would take, or decay alone if that is less."""
    log_start, top, bottom, demand, pull, log_scale, shape = stage
    slowest = (top - bottom) / (demand + pull * bottom)
    by_sales = slowest * log1p_ratio(pull * slowest)
    longest = np.log(by_sales)
    heavy = (log_scale + shape * np.log(np.exp(log_start) + by_sales) > 0).nonzero()[0]
    if heavy.size:
        longest[heavy] = np.fmin(longest[heavy], _by_decay(Stage(*(column[heavy] for column in stage))))
    return longest


def _by_decay(stage: Stage) -> Array:
    log_start, top, bottom, demand, _, log_scale, shape = stage
    log_worn = log_scale + shape * log_start

    def log_time_to_wear(amount: Array | float) -> Array:
        log_amount = np.log(amount)
        log_end = (np.logaddexp(log_worn, log_amount) - log_scale) / shape
        return log_end + np.log(-np.expm1(-np.logaddexp(0, log_amount - log_worn) / shape))

    # Decay alone never empties the shelf, but sales finish the little that this much leaves.
    fatal = 2 + 2 * np.log1p(np.maximum(shape, 1) * top / demand / np.exp(log_time_to_wear(1.0)))
    return log_time_to_wear(np.minimum(np.log1p((top - bottom) / bottom), fatal))


def _try(stage: Stage, log_length: Array, gauss: Rule) -> Trial:
    log_start, top, bottom, demand, pull, log_scale, shape = stage
    length, lead = np.exp(log_length), log_length - log_start
    overlap = np.log1p(np.exp(-np.abs(lead)))
    log_end = np.maximum(log_start, log_length) + overlap
    share = np.exp(log_length - log_end)
    worn = np.exp(log_scale + shape * log_end)
    wear = -worn * np.expm1(-shape * (np.maximum(lead, 0) + overlap))
    pulled = pull * length

    growth = (gauss.nodes - 1) * share  # in place from here, since most of a solve's time goes on these lines
    growth += 1
    np.log(growth, out=growth)
    growth *= shape
    np.exp(growth, out=growth)
    growth *= worn
    growth += gauss.nodes * pulled + (wear - worn)
    np.exp(growth, out=growth)

    gain, sales = np.expm1(wear + pulled), demand * length
    used = bottom * gain + sales * (gauss.weights @ growth)
    hazard = shape * worn * share
    rate = pulled + hazard
    outflow = bottom * rate + sales
    slope = (gain + 1) * outflow / used
    bend = 1 - slope + rate + bottom * (shape - 1) * hazard * share / outflow
    newton = np.log((top - bottom) / used) / slope
    step = newton / np.minimum(np.maximum(1 + newton * bend / 2, 0.5), 2)
    return Trial(step, np.abs(step) * (1 + np.abs(bend) + rate), outflow, growth)
