"""One frame of a drag, made by the same functions that draw the page."""

import json
import math
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from models import MODELS, InputError, Result
from models.core.declarations import Inputs
from models.core.errors import unknown_name
from models.core.problem import usual_range
from models.figures.style import Figure, Ranges, kept_ranges, to_json, widened
from models.product.grammar import read_value
from models.sharing.links import read_link

from .. import answer, curves, surface
from ..bench import Bench
from ..tabs.why import worked

_PLANS_AHEAD = 5
_LARGEST_END = 1e100


class _Frame(Bench):
    """A page during a drag. With the `decisions` that its answer had, the charts need not search again."""

    decisions: Mapping[str, float] = {}
    own_plans: Mapping[str, Mapping[str, float]] = {}

    @cached_property
    def best(self) -> Result:
        return (
            self.model.evaluate(**self.scenario.inputs, **self.decisions)
            if self.decisions
            else self.model.solve(**self.scenario.given)
        )


def answer_frame(body: bytes) -> str:
    """The headline, the best `plan` and the user's `own` as JSON, or the `error`. Raises `InputError` for a request that no page sends.

    A request has a `model`, a `link`'s parameters, the `anchors` that its sliders are built around, the
    figures that its cards had `before`, and the inputs `moved` since.
    """
    request = _request(body)
    bench, _ = _bench(request)
    before = _part(request, "before", int | float)
    if not all(abs(x) < sys.float_info.max for x in before.values()):
        raise InputError("The figures in `before` must be finite.")
    try:
        own = {label: dict(plan.decisions) for label, plan in surface.own_plans(bench).items()}
        return to_json(
            asdict(answer.headline(bench, before)) | {"plan": dict(bench.best.decisions), "own": own}
        )
    except InputError as error:
        return to_json({"error": bench.model.in_words(str(error))})


def charts_frame(body: bytes) -> str:
    """A figure for each chart, or null if there is no plan.

    The request also has `charts`, which maps parts such as "surface" or "curves" to the ranges on show (none for a chart
    that is still empty), and names the input being `dragged`. With `whole`, the ranges make room at once for all of its slider. It may hand
    back the answer's `plan` and `own`.
    """
    request = _request(body)
    bench, before = _bench(request)
    bench.decisions = _part(request, "plan", int | float)
    own = _part(request, "own", dict)
    bench.own_plans = {label: _part(own, label, int | float) for label in list(own)[:2]}
    if any(
        set(plan) != set(bench.model.decisions)
        for plan in (bench.decisions, *bench.own_plans.values())
        if plan
    ):
        raise InputError("A `plan` must have each of the model's decisions.")
    return to_json(_charts(bench, before, request))


def _request(body: bytes) -> dict[str, Any]:
    try:
        request = json.loads(body)
    except (ValueError, RecursionError):
        request = None
    if not isinstance(request, dict):
        raise InputError("A request for a frame must be a JSON object.")
    return request


def _bench(request: Mapping[str, Any]) -> tuple[_Frame, Inputs]:
    """The visitor's page as it will be on release, and its inputs before the drag."""
    model = MODELS.get(str(request.get("model")))
    if model is None:
        raise unknown_name(str(request.get("model")), MODELS, "a model")
    link = read_link(model, _part(request, "link", str))
    if link.problems:
        raise InputError(link.problems[0])

    def inputs(part: str) -> Inputs:
        texts = _part(request, part, str | int | float)
        if unknown := [name for name in texts if name not in model.inputs]:
            raise unknown_name(unknown[0], model.inputs, f"an input of {model.id}")
        return {name: read_value(model.inputs[name], str(text)) for name, text in texts.items()}

    bench = _Frame(model, link)
    bench.anchors |= inputs("anchors")
    for name, value in inputs("moved").items():
        bench.set_inputs({name: value}, by_slider=True)
    return bench, link.scenario.inputs


def _part(request: Mapping[str, Any], name: str, kind: Any) -> dict[str, Any]:
    part = request.get(name, {})
    if not (isinstance(part, dict) and all(isinstance(each, kind) for each in part.values())):
        raise InputError(f"`{name}` is not in the form that a page sends.")
    return part


def _charts(bench: Bench, before: Inputs, request: Mapping[str, Any]) -> dict[str, Figure | None]:
    model, name, whole = bench.model, str(request.get("dragged")), request.get("whole") is True
    if name not in model.inputs or model.inputs[name].choices or bench.scenario.inputs[name] is None:
        raise InputError("`dragged` must name an input that is a number.")
    ahead = cache(lambda: plans_ahead(bench, name, None if whole else before[name]))
    figures: dict[str, Figure | None] = {}
    for part, sent in _part(request, "charts", dict).items():
        if part not in _CHARTS:
            raise unknown_name(part, _CHARTS, "a chart")
        draw, depth = _CHARTS[part]
        ranges = _ranges(sent, ("profit", *model.decisions))
        try:
            if whole:
                ranges = widened(model, ranges, bench.best, ahead(), depth=depth)
            figures[part] = draw(bench, ranges=kept_ranges(model, ranges, bench.best, ahead, depth=depth))
        except InputError:
            figures[part] = None
    return figures


def plans_ahead(bench: Bench, name: str, start: float | None) -> Result:
    """The best plans on from where a slider is, away from `start`. Without one, over its whole range."""
    field, now = bench.model.inputs[name], bench.scenario.inputs[name]
    low, high = usual_range(bench.model, name, bench.anchors)
    ends = (low, high) if start is None else (now, high) if now > start else (low, now)
    values = np.linspace(ends[0], ends[1], _PLANS_AHEAD)
    given = bench.model.completed(bench.scenario.given, [name])
    return bench.model.solve(**{**given, name: values.round() if field.whole else values})


def _ranges(sent: Mapping[str, Any], names: tuple[str, ...]) -> Ranges:
    def sound(ends: Any) -> bool:
        numbers = isinstance(ends, list) and len(ends) == 2 and all(type(x) in (int, float) for x in ends)
        if not (numbers and -_LARGEST_END < ends[0] < ends[1] < _LARGEST_END):
            return False
        return not math.isclose(*ends, rel_tol=1e-11, abs_tol=1e-100)

    if not (set(sent) <= set(names) and all(map(sound, sent.values()))):
        raise InputError("A chart's ranges must each be a low and a high end of one of its axes.")
    return {name: (float(low), float(high)) for name, (low, high) in sent.items()}


def _surface(bench: _Frame, ranges: Ranges) -> Figure:
    own = {}
    for label, plan in bench.own_plans.items():
        with suppress(InputError):
            own[label] = bench.model.evaluate(**bench.scenario.inputs, **plan)
    return surface.figure(bench, plans=surface.marks(bench, own), ranges=ranges)


_CHARTS: dict[str, tuple[Callable[..., Figure], float]] = {
    "surface": (_surface, surface.PEAK_DEPTH),
    "curves": (curves.figure, 0.0),
    "picture": (surface.picture, 0.0),
    **{part: (partial(worked.figure, at), 0.0) for at, part in enumerate(worked.PARTS)},
}
