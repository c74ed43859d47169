"""A product that still lacks facts, as the text that a browser keeps. What cannot be read is None."""

import json
from dataclasses import asdict, replace
from typing import Any

from ..catalog import MODELS
from ..core.estimate import read_estimate
from ..core.model import Model
from ..product.describing import Draft, begun, new_product
from ..product.facts import CURRENT
from ..product.scenario import Scenario

_PLANS = ("changes", "current", "tried", "held")
_UNITS = ("currency", "time_unit")


def write_draft(draft: Scenario) -> str:
    said = {name: getattr(draft, name) for name in ("name", "origin", "facts", *_UNITS, *_PLANS)}
    return json.dumps(said | {"estimate": draft.estimate and asdict(draft.estimate)})


def read_draft(model: Model, text: str) -> Scenario | None:
    try:
        stored = json.loads(text)
        plans: dict[str, Any] = {name: dict(stored.pop(name, {})) for name in _PLANS}
        draft = Draft(**stored | {"estimate": stored["estimate"] and read_estimate(stored["estimate"])})
        return _sound(replace(begun(model, draft), **plans))
    except (AttributeError, LookupError, TypeError, ValueError):
        return None


def read_form(start: Scenario, text: str) -> Scenario | None:
    """The migration of release 1.1's half-filled form: what was typed lay over the draft or the page's product."""
    try:
        typed: dict[str, Any] = json.loads(text)
        if not (typed.pop("keep", True) or start.estimate) or not start.is_own:
            start = new_product(MODELS[start.model])
        name = typed.pop("name", None) or start.name
        units = {each: typed.pop(each, None) or getattr(start, each) for each in _UNITS}
        plan = {key.removeprefix(CURRENT): typed.pop(key) for key in list(typed) if key.startswith(CURRENT)}
        current = {key: x for key, x in {**start.current, **plan}.items() if x is not None}
        product = replace(start, name=name, product=name, current=current, **units)
        return _sound(product.stating(typed)) if json.loads(text) else None
    except (AttributeError, LookupError, TypeError, ValueError):
        return None


def _sound(draft: Scenario) -> Scenario | None:
    values = [x for part in ("facts", *_PLANS) for x in getattr(draft, part).values()]
    return draft if draft.wording and all(isinstance(x, int | float | str) for x in values) else None
