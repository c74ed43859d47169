"""Trials of a solver on inputs from all over their range: a slice in the tests, and all in `make stress`."""

import math
import warnings
from importlib import import_module

import numpy as np
from scipy.optimize import minimize

from models import InputError

from .sampling import random_inputs, rival_plan, shortfall

SPREAD = 1000


def trial_inputs(model, seed):
    return random_inputs(model, np.random.default_rng(seed), SPREAD)


def checked_plan(model, inputs):
    """The best plan, which must be finite and allowed, or None where the inputs are refused by name."""
    with warnings.catch_warnings(action="error"):
        try:
            best = model.solve(**inputs)
        except InputError as error:
            assert error.names, error
            return None
        figures = [best.profit, *best.decisions.values(), *best.outcomes.values()]
        assert all(map(math.isfinite, figures))
        assert model.evaluate(**inputs, **best.decisions).allowed
    return best


def rival_gain(model, best, seed):
    """What a dense search of the profit function finds beyond the best plan, in ratio."""
    return shortfall(best, rival_plan(model, best, np.random.default_rng(seed))[1])


def literal_gain(model, best, seed):
    """The same on the literal equations, polished from the solver's plan and from the dense search's."""
    reference = import_module(f"tests.reference.{model.id}")
    smooth = [name for name, decision in model.decisions.items() if not decision.whole]

    def loss(moves, start):
        plan = start | {name: start[name] * (1 + move) for name, move in zip(smooth, moves, strict=True)}
        try:
            allowed = model.evaluate(**best.inputs, **plan).allowed
        except InputError:
            allowed = False
        return -shortfall(best, reference.profit(**best.inputs, **plan)) if allowed else 1e30

    simplex = np.vstack([np.zeros(len(smooth)), -0.01 * np.eye(len(smooth))])
    options = {"initial_simplex": simplex, "maxfev": 60}
    starts = dict(best.decisions), rival_plan(model, best, np.random.default_rng(seed))[0]
    return max(-minimize(loss, simplex[0], (start,), "Nelder-Mead", options=options).fun for start in starts)
