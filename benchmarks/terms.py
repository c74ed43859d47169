"""A solve within a supplier's terms, beside the same solve without them."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from models import MODELS, InputError, Model
from tests.supplier import random_deal

from .measures import Measure, compare, timer

_DEALS = 40
_SUSPECTS = 4


def measure() -> Iterator[Measure]:
    for model in MODELS.values():
        if model.terms:
            yield _one_solve(model)
    yield _many_rows(MODELS["promotion"])


def _one_solve(model: Model) -> Measure:
    """The worst of many random products, each with random terms. Those whose terms conflict are left out."""
    assert model.terms
    pairs = []
    for seed in range(_DEALS):
        inputs = random_deal(model, np.random.default_rng(seed))[0]
        without = {name: x for name, x in inputs.items() if name not in model.terms.names}
        with suppress(InputError):
            model.solve(**inputs), model.solve(**without)
            pairs.append((timer(model.solve, **inputs), timer(model.solve, **without)))
    suspects = sorted(pairs, key=lambda pair: pair[0]() / pair[1]())[-_SUSPECTS:]
    found = (compare("With terms / without, worst", *pair, at_most=10, case=model.id) for pair in suspects)
    return max(found, key=lambda each: each.value)


def _many_rows(model: Model) -> Measure:
    terms = {"pack_size": 12, "min_order": 60, "bulk_quantity": 960, "bulk_discount": 0.08, "shelf_life": 1.5}
    inputs = {**model.examples[0].inputs, **terms}
    many, few = (
        timer(model.solve, **inputs | {"demand_rate": np.linspace(100, 900, rows)}) for rows in (10_000, 1000)
    )
    return compare("Rows with terms / their tenth", many, few, at_most=12, case="in one call")
