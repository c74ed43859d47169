"""The best plan around decisions that are facts, such as today's order or a supplier's deal."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .declarations import Inputs
from .engine import Problem
from .errors import InputError
from .maximise import maximise, spaced
from .problem import values_of
from .result import Result
from .terms.amounts import least_order
from .terms.declaration import ORDER, Terms
from .values import Array, Values

_GRID = 17


def complete_plan(model: Problem, given: Inputs) -> Result:
    """Like `solve`, except that the supplier's terms give way to what is held, where `solve` would refuse it.

    The result then notes each term that it breaks, and stock that outlasts its shelf life is written off.
    """
    terms = model.terms
    if not (isinstance(terms, Terms) and terms.any_on(given)):
        return model.solve(**given)
    try:
        within = model.solve(**given)
    except InputError:
        within = None
    if within and np.all(within.ok):
        return within
    loose = model.solve(**{**given, **terms.lifted})
    inputs = {name: given.get(name, default) for name, default in model.defaults.items()}
    plan = dict(loose.decisions)
    if np.count_nonzero(given.get("shelf_life", 0)):
        with np.errstate(all="ignore"):
            plan = _with_least_waste(model, terms, given, model.evaluate(**inputs, **plan))
    if within:
        plan = {name: np.where(within.ok, within.decisions[name], x) for name, x in plan.items()}
    scored = model.evaluate(**inputs, **plan)
    return (
        scored
        if np.all(loose.ok)
        else replace(scored, errors=np.where(loose.ok, scored.errors, loose.errors))
    )


def _with_least_waste(model: Problem, terms: Terms, given: Inputs, loose: Result) -> dict[str, Any]:
    """`loose` was planned as if the goods kept for ever. It may pay to order less, and to sell faster."""
    shape = np.shape(loose.profit)

    def shaped(x: Array) -> Any:
        return x.reshape(shape) if shape else x.item()

    v, plan = values_of(loose), dict(loose.decisions)
    if ORDER not in given:
        # No order keeps, so the least that the supplier ships wastes the least.
        least = np.where((v.shelf_life > 0) & (least_order(v) > 0), least_order(v), v.order_quantity)
        for limit in model.limits:
            least = np.minimum(least, getattr(v, limit.name)) if limit.measure == ORDER else least
        plan = dict(model.solve(**{**given, **terms.lifted, ORDER: shaped(least)}).decisions)
        v = values_of(replace(loose, decisions=plan))
    rows = np.flatnonzero((v.shelf_life > 0) & np.isfinite(v.order_quantity))
    for name, fastest in terms.fastest(v).items():
        if name in given or (name == model.price_decision and "price" in given) or not len(rows):
            continue
        level = getattr(v, name).copy()
        ends = np.sort(np.log([level[rows], fastest[rows]]), axis=0)
        grid = spaced(ends[0], ends[1], _GRID)
        level[rows] = np.exp(maximise(partial(_profit, model, name), v.take(rows), grid)[0])
        plan[name] = shaped(level)
    return plan


def _profit(model: Problem, name: str, v: Values, log_level: Array) -> Array:
    unset = {
        x: np.where(np.isnan(column), np.array(None), column)
        for x, column in vars(v).items()
        if model.defaults.get(x, 0) is None
    }
    return model.evaluate(**vars(v) | unset | {name: np.exp(log_level)}).profit
