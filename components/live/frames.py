"""One frame of a drag, made by the same functions that draw the page."""

import hashlib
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
from models.analysis.sweeps import sweep_from
from models.core.declarations import Inputs
from models.core.errors import unknown_name
from models.core.problem import usual_range
from models.figures.style import Figure, Ranges, kept_ranges, to_json, widened
from models.figures.sweeps import sweep_figure
from models.product.grammar import read_value
from models.sharing.links import read_link

from ..model_page import answer, curves, surface, worked_solution
from ..page_state import PageState

_PLANS_AHEAD = 5
_LARGEST_END = 1e100
_SLOW_CHUNK, _SLOW_POINTS = 100, 7


class _Frame(PageState):
    """A page during a drag. With the `decisions` that its answer had, the charts need not search again."""

    decisions: Mapping[str, float] = {}
    own_plans: Mapping[str, Mapping[str, float]] = {}
    solved: Mapping[str, Mapping[str, float]] = {}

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
    state, _ = _page_state(request)
    before = _part(request, "before", int | float)
    if not all(abs(x) < sys.float_info.max for x in before.values()):
        raise InputError("The figures in `before` must be finite.")
    try:
        own = {label: dict(plan.decisions) for label, plan in surface.own_plans(state).items()}
        return to_json(
            asdict(answer.headline(state, before)) | {"plan": dict(state.best.decisions), "own": own}
        )
    except InputError as error:
        return to_json({"error": state.model.in_words(str(error))})


def charts_frame(body: bytes) -> str:
    """A figure for each chart, or null if there is no plan.

    The request also has `charts`, which maps parts such as "surface" or "curves" to the ranges on show (none for a chart
    that is still empty), and names the input being `dragged`. With `whole`, the ranges make room at once for all of its slider. It may hand
    back the answer's `plan` and `own`, and what the last curves had as `meta.solved`.
    """
    request = _request(body)
    state, before = _page_state(request)
    state.decisions = _part(request, "plan", int | float)
    own, solved = (_part(request, name, dict) for name in ("own", "solved"))
    state.own_plans = {label: _part(own, label, int | float) for label in list(own)[:2]}
    state.solved = {key: _part(solved, key, int | float) for key in solved}
    plans = (state.decisions, *state.own_plans.values(), *state.solved.values())
    if any(plan and set(plan) != set(state.model.decisions) for plan in plans):
        raise InputError("A `plan` must have each of the model's decisions.")
    return to_json(_charts(state, before, request))


def _request(body: bytes) -> dict[str, Any]:
    try:
        request = json.loads(body)
    except (ValueError, RecursionError):
        request = None
    if not isinstance(request, dict):
        raise InputError("A request for a frame must be a JSON object.")
    return request


def _page_state(request: Mapping[str, Any]) -> tuple[_Frame, Inputs]:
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

    state = _Frame(model, link)
    state.anchors |= inputs("anchors")
    for name, value in inputs("moved").items():
        state.set_inputs({name: value}, by_slider=True)
    return state, link.scenario.inputs


def _part(request: Mapping[str, Any], name: str, kind: Any) -> dict[str, Any]:
    part = request.get(name, {})
    if not (isinstance(part, dict) and all(isinstance(each, kind) for each in part.values())):
        raise InputError(f"`{name}` is not in the form that a page sends.")
    return part


def _charts(state: PageState, before: Inputs, request: Mapping[str, Any]) -> dict[str, Figure | None]:
    model, name, whole = state.model, str(request.get("dragged")), request.get("whole") is True
    if name not in model.inputs or model.inputs[name].choices or state.scenario.inputs[name] is None:
        raise InputError("`dragged` must name an input that is a number.")
    ahead = cache(lambda: plans_ahead(state, name, None if whole else before[name]))
    figures: dict[str, Figure | None] = {}
    for part, sent in _part(request, "charts", dict).items():
        if part not in _CHARTS:
            raise unknown_name(part, _CHARTS, "a chart")
        draw, depth = _CHARTS[part]
        ranges = _ranges(sent, ("profit", *model.decisions))
        try:
            if whole:
                ranges = widened(model, ranges, state.best, ahead(), depth=depth)
            figures[part] = draw(state, ranges=kept_ranges(model, ranges, state.best, ahead, depth=depth))
        except InputError:
            figures[part] = None
    return figures


def plans_ahead(state: PageState, name: str, start: float | None) -> Result:
    """The best plans on from where a slider is, away from `start`. Without one, over its whole range."""
    field, now = state.model.inputs[name], state.scenario.inputs[name]
    low, high = usual_range(state.model, name, state.anchors)
    ends = (low, high) if start is None else (now, high) if now > start else (low, now)
    values = np.linspace(ends[0], ends[1], _PLANS_AHEAD)
    given = state.model.completed(state.scenario.given, [name])
    return state.model.solve(**{**given, name: values.round() if field.whole else values})


def _ranges(sent: Mapping[str, Any], names: tuple[str, ...]) -> Ranges:
    def sound(ends: Any) -> bool:
        numbers = isinstance(ends, list) and len(ends) == 2 and all(type(x) in (int, float) for x in ends)
        if not (numbers and -_LARGEST_END < ends[0] < ends[1] < _LARGEST_END):
            return False
        return not math.isclose(*ends, rel_tol=1e-11, abs_tol=1e-100)

    if not (set(sent) <= set(names) and all(map(sound, sent.values()))):
        raise InputError("A chart's ranges must each be a low and a high end of one of its axes.")
    return {name: (float(low), float(high)) for name, (low, high) in sent.items()}


def _surface(state: _Frame, ranges: Ranges) -> Figure:
    own = {}
    for label, plan in state.own_plans.items():
        with suppress(InputError):
            own[label] = state.model.evaluate(**state.scenario.inputs, **plan)
    return surface.figure(state, plans=surface.marks(state, own), ranges=ranges)


def _curves(state: _Frame, ranges: Ranges) -> Figure:
    """A model with a slow search gets fewer points, and its plans there travel with the figure.

    The re-optimised curve over the dragged input is the same in every frame, so only the first needs a search.
    """
    model, best, name = state.model, state.best, curves.varied(state)
    if model.chunk_size >= _SLOW_CHUNK:
        found = sweep_from(model, best, name, curves.sweep_arguments(state))
        return sweep_figure(model, found, state.wording, ranges=ranges)
    given = curves.sweep_arguments(state, _SLOW_POINTS)
    keys = [_digest(given, at) for at in range(len(given[name]))]
    plans = [
        best.decisions if x == best.inputs[name] else state.solved.get(key)
        for x, key in zip(given[name], keys, strict=True)
    ]
    if len(known := [plan for plan in plans if plan is not None]) == len(plans):
        columns = {each: [plan.get(each, math.nan) for plan in known] for each in model.decisions}
        replanned = model.evaluate(**{**given, **columns})
    else:
        replanned = model.solve(**given)
    figure = sweep_figure(
        model, sweep_from(model, best, name, given, replanned), state.wording, ranges=ranges
    )
    figure["layout"]["meta"]["solved"] = {
        key: {each: float(x[at]) for each, x in replanned.decisions.items() if replanned.ok[at]}
        for at, key in enumerate(keys)
    }
    return figure


def _digest(given: Inputs, at: int) -> str:
    """A short name for all the arguments of the solve at one point."""
    point = {name: x[at] if isinstance(x, np.ndarray) else x for name, x in given.items()}
    return hashlib.blake2s(repr(sorted(point.items())).encode(), digest_size=8).hexdigest()


_CHARTS: dict[str, tuple[Callable[..., Figure], float]] = {
    "surface": (_surface, surface.PEAK_DEPTH),
    "curves": (_curves, 0.0),
    "picture": (surface.picture, 0.0),
    **{part: (partial(worked_solution.figure, at), 0.0) for at, part in enumerate(worked_solution.PARTS)},
}
