"""One solve, beside a general optimiser on the literal equations and beside the nearest library."""

import math
from collections.abc import Iterator
from functools import partial
from importlib import import_module
from itertools import count

import numpy as np
from scipy import optimize, stats

from models import MODELS, Model, Result
from models.analysis.surfaces import decision_bounds
from models.core.numerics import round_to_step

from .measures import Measure, compare, timer

# SciPy's own default for quadrature. The tests integrate more finely, which would slow the baseline.
_TOLERANCE = 1.5e-8
_NOT_ALLOWED = 1e12
_BESIDE_PROMOTION = {"offer": 5, "clearance": 20}


def measure() -> Iterator[Measure]:
    for model in MODELS.values():
        yield from _beside_evolution(model)
    yield from _beside_stockpyl()
    yield from _beside_promotion()


def _beside_evolution(model: Model) -> Iterator[Measure]:
    """On the defaults and on the first example. The less favourable of the two is reported."""
    # These need only win: `markup`'s time is NumPy's overhead, and our own models have another target.
    target = 1 if model.id in ("markup", *_BESIDE_PROMOTION) else 100
    speeds, gains = [], []
    for inputs in ({}, model.examples[0].inputs):
        best = model.solve(**inputs)
        plans: list[dict[str, float]] = []
        theirs, ours = timer(_evolve, model, best, count(), plans), timer(model.solve, **inputs)
        speeds.append(compare("Evolution / solve", theirs, ours, at_least=target, case=model.id))
        literal = partial(import_module(f"tests.reference.{model.id}").profit, **best.inputs)
        gains += [literal(**plan) / literal(**best.decisions) - 1 for plan in plans]
    yield min(speeds, key=lambda each: each.value)
    yield Measure("Evolution gains", f"{len(gains)} runs", max(*gains, 0), at_most=1e-6, case=model.id)


def _evolve(model: Model, best: Result, seeds: Iterator[int], plans: list[dict[str, float]]) -> None:
    reference = import_module(f"tests.reference.{model.id}")
    allowed = getattr(reference, "allowed", lambda **values: True)
    bounds = decision_bounds(model, best)

    steps = np.array([best.inputs.get(model.decisions[name].step or "", 0) for name in bounds], dtype=float)

    def plan(point: np.ndarray) -> dict[str, float]:
        if steps.any():
            with np.errstate(all="ignore"):
                point = round_to_step(point, steps)
        return dict(zip(bounds, point.tolist(), strict=True))

    def loss(point: np.ndarray) -> float:
        values = {**best.inputs, **plan(point)}
        return -reference.profit(_TOLERANCE, **values) if allowed(**values) else _NOT_ALLOWED

    found = optimize.differential_evolution(
        loss,
        [(low or 1e-9 * high, high) for low, high in bounds.values()],
        integrality=[model.decisions[name].whole for name in bounds],
        rng=next(seeds),
    )
    plans.append(plan(found.x))


def _beside_promotion() -> Iterator[Measure]:
    for name, most in _BESIDE_PROMOTION.items():
        ours, theirs = timer(MODELS[name].solve), timer(MODELS["promotion"].solve)
        yield compare(f"`{name}` / `promotion`", ours, theirs, at_most=most)


def _beside_stockpyl() -> Iterator[Measure]:
    from stockpyl.newsvendor import newsvendor_continuous

    ours = partial(MODELS["newsvendor"].solve, distribution="lognormal", max_effort=0)
    best = ours()
    mean, spread = best.inputs["market_mean"], best.inputs["market_sd"] / best.inputs["market_mean"]
    law = stats.lognorm(math.sqrt(math.log1p(spread**2)), scale=mean / math.hypot(1, spread))
    theirs = partial(
        newsvendor_continuous, best.outcomes["overage_cost"], best.outcomes["underage_cost"], law
    )
    if not math.isclose(theirs()[0], best.decisions["order_quantity"], rel_tol=1e-6):
        raise RuntimeError("stockpyl and Shelflab disagree on the order.")
    yield compare("stockpyl / lognormal `newsvendor`", timer(theirs), timer(ours), at_least=20)
