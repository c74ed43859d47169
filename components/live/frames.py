"""One frame of a drag, made by the same functions that draw the page."""

import json
import math
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache, cached_property, partial
from typing import Any

import numpy as np

from models import MODELS, InputError, Result
from models.core.declarations import Inputs
from models.core.errors import unknown_name
from models.core.memo import is_slow, solve_again
from models.core.problem import usual_range
from models.figures.style import Figure, Ranges, kept_ranges, to_json, widened
from models.figures.sweeps import sweep_figure
from models.product import Scenario
from models.product.grammar import read_value
from models.product.presets import keeping_parameters
from models.sharing.links import read_link

from ..model_page import answer, curves, surface, worked_solution
from ..model_page.sliders import stops_of
from ..page_state import PageState

_PLANS_AHEAD = 5
_LARGEST_END = 1e100
_SLOW_POINTS = 7
_STOPS_AHEAD = 6


class _Frame(PageState):
    """A page during a drag. With the `decisions` that its answer had, the charts need not search again."""

    decisions: Mapping[str, float] = {}
    own_plans: Mapping[str, Mapping[str, float]] = {}
    ahead: Callable[[], Inputs] | None = None

    @cached_property
    def best(self) -> Result:
        return (
            self.model.evaluate(**self.scenario.inputs, **self.decisions)
            if self.decisions
            else solve_again(self.model, self.scenario.given, ahead=self.ahead)
        )


def answer_frame(body: bytes) -> str:
    """The headline, the best `plan` and the user's `own` as JSON, or the `error`. Raises `InputError` for a request that no page sends.

    A request has a `model`, a `link`'s parameters, the `anchors` that its sliders are built around, the
    figures that its cards had `before`, and the inputs `moved` since. It may name the one being `dragged`, and say
    whether it is `rising`.
    """
    request = _request(body)
    state, start = _page_state(request)
    if "dragged" in request:
        state.ahead = partial(
            _stops_ahead, state, start, _dragged(state, request), bool(request.get("rising"))
        )
    before = _part(request, "before", int | float)
    if not all(abs(x) < sys.float_info.max for x in before.values()):
        raise InputError("The figures in `before` must be finite.")
    try:
        own = {label: dict(plan.decisions) for label, plan in surface.own_plans(state).items()}
        words = answer.headline(state, before)
        cards = [vars(card) for card in words.cards]
        return to_json(vars(words) | {"cards": cards, "plan": dict(state.best.decisions), "own": own})
    except InputError as error:
        return to_json({"error": state.model.in_words(str(error))})


def charts_frame(body: bytes) -> str:
    """A figure for each chart, or null if there is no plan.

    The request also has `charts`, which maps parts such as "surface" or "curves" to the ranges on show (none for a chart
    that is still empty), and names the input being `dragged`. With `whole`, the ranges make room at once for all of its slider. It may hand
    back the answer's `plan` and `own`.
    """
    request = _request(body)
    state, start = _page_state(request)
    state.decisions = _part(request, "plan", int | float)
    own = _part(request, "own", dict)
    state.own_plans = {label: _part(own, label, int | float) for label in list(own)[:2]}
    plans = (state.decisions, *state.own_plans.values())
    if any(plan and set(plan) != set(state.model.decisions) for plan in plans):
        raise InputError("A `plan` must have each of the model's decisions.")
    return to_json(_charts(state, start.inputs, request))


def _request(body: bytes) -> dict[str, Any]:
    try:
        request = json.loads(body)
    except (ValueError, RecursionError):
        request = None
    if not isinstance(request, dict):
        raise InputError("A request for a frame must be a JSON object.")
    return request


def _page_state(request: Mapping[str, Any]) -> tuple[_Frame, Scenario]:
    """The visitor's page as it will be on release, and its scenario before the drag."""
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
    return state, link.scenario


def _part(request: Mapping[str, Any], name: str, kind: Any) -> dict[str, Any]:
    part = request.get(name, {})
    if not (isinstance(part, dict) and all(isinstance(each, kind) for each in part.values())):
        raise InputError(f"`{name}` is not in the form that a page sends.")
    return part


def _dragged(state: PageState, request: Mapping[str, Any]) -> str:
    name, fields = str(request.get("dragged")), state.model.inputs
    if name not in fields or fields[name].choices or state.scenario.inputs[name] is None:
        raise InputError("`dragged` must name an input that is a number.")
    return name


def _stops_ahead(state: PageState, start: Scenario, name: str, rising: bool) -> Inputs:
    """The arguments of the solves from a slider's stop onwards, which its next frames will need."""
    given, now = state.scenario.given, state.scenario.inputs[name]
    stops = list(stops_of(state, name))[:: 1 if rising else -1]
    at = stops.index(now)
    rows = [
        state.scenario.trying(keeping_parameters(start, {name: x})).given for x in stops[at:][:_STOPS_AHEAD]
    ]
    columns = {each: [row.get(each, x) for row in rows] for each, x in given.items()}
    return {**given, **{each: np.array(x) for each, x in columns.items() if len(set(x)) > 1}}


def _charts(state: PageState, before: Inputs, request: Mapping[str, Any]) -> dict[str, Figure | None]:
    model, name, whole = state.model, _dragged(state, request), request.get("whole") is True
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
    return solve_again(state.model, {**given, name: values.round() if field.whole else values})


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
    """A model with a slow search gets fewer points."""
    found = curves.sweep(state, _SLOW_POINTS if is_slow(state.model) else None)
    return sweep_figure(state.model, found, state.wording, ranges=ranges)


_CHARTS: dict[str, tuple[Callable[..., Figure], float]] = {
    "surface": (_surface, surface.PEAK_DEPTH),
    "curves": (_curves, 0.0),
    "picture": (surface.picture, 0.0),
    **{part: (partial(worked_solution.figure, at), 0.0) for at, part in enumerate(worked_solution.PARTS)},
}
