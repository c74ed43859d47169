"""Why a plan is the best: what it earns over doing without each lever, and over each other kind of plan."""

from contextlib import suppress
from dataclasses import dataclass

from ..core.analysed import Analysed
from ..core.declarations import Inputs
from ..core.errors import InputError
from ..core.model import Model
from ..core.printing import Printable
from ..core.progress import report_progress
from ..core.result import Result
from .plans import gain_over
from .sweeps import solve_one


@dataclass(frozen=True, repr=False)
class Alternative(Printable, Analysed):
    """The best plan under a restriction, and the `gain` of the unrestricted best plan over it.

    Where the restriction leaves no plan, `result` is None, `gain` is NaN and `error` says why.

    The gain is money, on the basis of the profit.

    >>> without = analysis.lever_worth(MODELS["promotion"])[0]
    >>> without.label, round(without.result.profit)
    ('promotion', 27806)
    """

    label: str
    result: Result | None
    gain: float = float("nan")
    error: str = ""


class Alternatives(tuple[Alternative, ...], Analysed):
    """A tuple with `to_frame()` and `plot()`."""


class AlternativesByRegion(dict[int, Alternative], Analysed):
    """A dictionary with `to_frame()` and `plot()`."""


def lever_worth(model: Model, *, inputs: Inputs | None = None) -> Alternatives:
    """For each lever, such as promotion, the best plan without it. Everything else is replanned.

    Gains are money, on the basis of the profit.

    >>> [(each.label, round(each.gain)) for each in analysis.lever_worth(MODELS["promotion"])]
    [('promotion', 60297)]
    """
    given = model.completed(inputs)
    best = solve_one(model, given)
    found = []
    for lever in model.mapping.levers:
        try:
            found.append(_against(best, lever.label, model.solve(**{**given, **lever.without(given)})))
        except InputError as error:
            found.append(Alternative(lever.label, None, error=str(error)))
    return Alternatives(found)


def best_by_region(model: Model, *, inputs: Inputs | None = None) -> AlternativesByRegion:
    """The best plan of each kind that the model names, such as its stock patterns, by number.

    Each `gain` is the money that the best plan of all earns over it.

    >>> kinds = analysis.best_by_region(MODELS["display"])
    >>> [number for number, kind in kinds.items() if kind.gain < 0.01]
    [9]
    """
    given = model.completed(inputs)
    best = solve_one(model, given)
    found = AlternativesByRegion()
    if model.regions is None:
        return found
    # With nothing left to search, every region would hand back the held plan.
    fixed = all(name in given for name in model.decisions)
    for done, (region, label) in enumerate(model.regions.labels.items()):
        report_progress(done / len(model.regions.labels))
        found[region] = Alternative(label, None, error="No allowed plan is of this kind.")
        if region == best.outcomes[model.regions.outcome]:
            found[region] = Alternative(label, best, 0.0)
        elif not fixed:
            with suppress(InputError):
                found[region] = _against(best, label, model.solve_in_region(region, **given))
    return found


def _against(best: Result, label: str, other: Result) -> Alternative:
    return Alternative(label, other, gain_over(best, other))
