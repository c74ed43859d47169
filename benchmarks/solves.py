"""One solve, beside a general optimiser on the literal equations and beside the nearest library."""

import math
from collections.abc import Iterator
from functools import partial
from importlib import import_module
from statistics import median

import numpy as np
from scipy import optimize, stats

from models import MODELS, Model, Result
from models.analysis.surfaces import decision_bounds
from models.core.numerics import round_to_step

from .measures import Measure, beside, median_seconds, seconds

# SciPy's own default for quadrature. The tests integrate more finely, which would slow the baseline.
_TOLERANCE = 1.5e-8
_SEEDS = 3
_NOT_ALLOWED = 1e12
_BESIDE_PROMOTION = {"offer": 5, "clearance": 20}


def measure() -> Iterator[Measure]:
    for model in MODELS.values():
        yield from _beside_evolution(model)
    yield from _beside_stockpyl()
    yield from _beside_promotion()


def _beside_evolution(model: Model) -> Iterator[Measure]:
    """On the defaults and on the first example. The less favourable of the two is reported."""
    timings, shortfalls = [], []
    for inputs in ({}, model.examples[0].inputs):
        best, ours, theirs = model.solve(**inputs), [], []
        plans: list[dict[str, float]] = []
        for seed in range(_SEEDS):
            ours.append(median_seconds(partial(model.solve, **inputs), 50))
            theirs.append(seconds(partial(_evolve, model, best, seed, plans)))
        timings.append((median(ours), median(theirs)))
        literal = partial(import_module(f"tests.reference.{model.id}").profit, **best.inputs)
        shortfalls += [literal(**plan) / literal(**best.decisions) - 1 for plan in plans]
    fast, slow = min(timings, key=lambda pair: pair[1] / pair[0])
    # These need only win: `markup`'s time is NumPy's overhead, and our own models have another target.
    target = 1 if model.id in ("markup", *_BESIDE_PROMOTION) else 100
    yield Measure(
        f"`{model.id}` beside evolution, times faster", beside(fast, slow), slow / fast, at_least=target
    )
    yield Measure(
        f"`{model.id}`: what evolution gains", f"{len(shortfalls)} runs", max(*shortfalls, 0), at_most=1e-6
    )


def _evolve(model: Model, best: Result, seed: int, plans: list[dict[str, float]]) -> None:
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
        rng=seed,
    )
    plans.append(plan(found.x))


def _beside_promotion() -> Iterator[Measure]:
    for name, most in _BESIDE_PROMOTION.items():
        ours, theirs = (median_seconds(MODELS[each].solve, 200) for each in (name, "promotion"))
        yield Measure(
            f"`{name}` beside `promotion`, times as long", beside(ours, theirs), ours / theirs, at_most=most
        )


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
    fast, slow = median_seconds(ours, 200), median_seconds(theirs, 20)
    yield Measure("`newsvendor` beside stockpyl, times faster", beside(fast, slow), slow / fast, at_least=20)
