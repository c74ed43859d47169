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

_PARTS = ("base", "facts", "changes", "current", "tried", "held", "entries")
_UNITS = ("currency", "time_unit")


def write_draft(draft: Scenario) -> str:
    return json.dumps(asdict(draft))


def read_draft(model: Model, text: str) -> Scenario | None:
    try:
        said = json.loads(text)
        said["estimate"] = said["estimate"] and read_estimate(said["estimate"])
        if "model" not in said:  # Release 1.1 kept only a `Draft`.
            return _sound(begun(model, Draft(**said)))
        risk = {name: (float(low), float(x), float(high)) for name, (low, x, high) in said["risk"].items()}
        return _sound(Scenario(**said | {"model": model.id, "risk": risk, "replaced": ()}))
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
    values = [x for part in _PARTS for x in getattr(draft, part).values()]
    return draft if draft.wording and all(isinstance(x, int | float | str) for x in values) else None
