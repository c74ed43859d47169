"""Memoised solves for a model with a slow search, whose sliders pass the same stops again and again."""

import hashlib
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from .declarations import Inputs, Values
from .engine import Problem, run
from .problem import Plan
from .result import Result

_SLOW_CHUNK = 100
_REMEMBERED = 8192


def is_slow(model: Problem) -> bool:
    return model.chunk_size < _SLOW_CHUNK


def solve_again(
    model: Problem, given: Inputs, *, ahead: Callable[[], Inputs] | None = None, known: Result | None = None
) -> Result:
    """The same as `model.solve(**given)`, but a recent search is not repeated.

    If one is needed, the arrays from `ahead` are searched first, since several elements cost little more than
    one. An element with the inputs of `known` takes its decisions, which are not kept.
    """
    if not (search := model.search) or not is_slow(model) or (model.price_decision and "price" in given):
        return model.solve(**given)

    def recall(v: Values, held: Plan) -> Plan:
        plans = [_found(model, key) for key in _digests(v, held)]
        if known:
            same = [getattr(v, name) == x for name, x in known.inputs.items() if isinstance(x, int | float)]
            for at in np.flatnonzero(np.all(same, axis=0)).tolist():
                plans[at] = dict(known.decisions)
        if ahead and not all(plans):
            solve_again(model, ahead())
        if new := [at for at, plan in enumerate(plans) if not plan]:
            found = search(v.take(new), {name: x[new] for name, x in held.items()})
            for row, at in enumerate(new):
                plans[at].update({name: float(x[row]) for name, x in found.items()})
        return {name: np.array([plan.get(name, np.nan) for plan in plans]) for name in set().union(*plans)}

    return run(model, given, recall)


@lru_cache(maxsize=_REMEMBERED)
def _found(model: Problem, digest: bytes) -> dict[str, float]:
    """What a search found, or an empty dictionary to put it in."""
    return {}


def _digests(v: Values, held: Plan) -> list[bytes]:
    """A hash of each element's arguments, so that nobody's inputs are kept."""
    values = dict(sorted(vars(v).items()))
    words = repr([(name, x if isinstance(x, str) else name in held) for name, x in values.items()]).encode()
    rows = np.transpose([x for x in values.values() if not isinstance(x, str)])
    return [hashlib.blake2s(words + row.tobytes()).digest() for row in rows]
