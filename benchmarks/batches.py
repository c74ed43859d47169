"""Many different products in one call: the cost of a row, how it grows, and the memory."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from models import MODELS, Model

from .measures import Measure, alone, compare, duration, timer

_SLOW_MODELS = ("display", "clearance")
_TIMES_LESS = {"display": 3, "clearance": 3, "offer": 10}


def measure() -> Iterator[Measure]:
    for model in MODELS.values():
        yield from _measure(model)


def _measure(model: Model) -> Iterator[Measure]:
    name, most = model.id, 10_000 if model.id in _SLOW_MODELS else 100_000
    columns = products(model, most)
    rows = [_rows(columns, at) for at in range(50)]
    singly = timer(lambda: [model.solve(**row) for row in rows])
    together, tenth = (timer(model.solve, **_rows(columns, slice(size))) for size in (10_000, most // 10))
    yield compare(
        "Solve / row among 10,000",
        lambda: singly() / len(rows),
        lambda: together() / 10_000,
        at_least=_TIMES_LESS.get(name, 30),
        case=name,
    )
    yield compare("Large call / its tenth", timer(model.solve, **columns), tenth, at_most=12, case=name)
    took, peak = alone(_solve, name, columns)
    yield Measure("Large call, GB", f"{most:,} rows in {duration(took)}", peak / 1e9, at_most=1, case=name)


def _solve(name: str, columns: dict[str, Any]) -> None:
    MODELS[name].solve(**columns)


def products(model: Model, count: int) -> dict[str, Any]:
    """The first example, with every input of every product up to 1.5 times off. All have a plan."""
    rng, columns = np.random.default_rng(0), {**model.defaults, **model.examples[0].inputs}
    for name, field in model.inputs.items():
        if not field.choices and columns[name] is not None:
            values = columns[name] * 1.5 ** rng.uniform(-1, 1, 2 * count)
            columns[name] = values.round() if field.whole else values
    held = model.solve(**model.examples[0].inputs).decisions
    sound = np.flatnonzero(model.evaluate(**columns, **held).ok)
    if len(sound) < count:
        raise RuntimeError(f"Too few of the products made for {model.id} make sense.")
    return _rows(columns, sound[:count])


def _rows(columns: dict[str, Any], which: Any) -> dict[str, Any]:
    return {name: x[which] if isinstance(x, np.ndarray) else x for name, x in columns.items()}
