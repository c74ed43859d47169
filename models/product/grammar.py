"""The one grammar of links, the command line and table columns.

An input's name sets it, a decision's name holds it, `current_<decision>` is today's decision, and
`current_price` is what they charge today.
"""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any, Literal

from ..analysis.sensitivities import uncertain_fields
from ..core.checks import check_labelled, check_value
from ..core.declarations import Bounded
from ..core.errors import unknown_name
from ..core.model import Model
from .facts import CURRENT, fact_fields
from .scenario import CURRENT_PRICE

Role = Literal["inputs", "held", "current", "scenario"]

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?|[+-]?(nan|inf|infinity)", re.IGNORECASE)


@cache
def names(model: Model) -> Mapping[str, tuple[Role, Bounded]]:
    """Every name that may be set, with its role and its declaration."""
    return {
        **{name: ("inputs", field) for name, field in model.inputs.items()},
        **{name: ("held", field) for name, field in model.holdable.items()},
        **{CURRENT + name: ("current", field) for name, field in model.decisions.items()},
        CURRENT_PRICE.name: ("scenario", CURRENT_PRICE),
    }


def tried_fields(model: Model) -> dict[str, Bounded]:
    """What can be typed into the user's own plan: the decisions, a price that one of them sets, and a spend."""
    spend = model.promotion and model.outcomes[model.promotion.spend]
    return {**model.holdable, **({spend.name: Bounded(spend.name, spend.label, spend.unit)} if spend else {})}


@cache
def stored_parts(model: Model) -> dict[str, tuple[str, Mapping[str, Bounded]]]:
    """A scenario's sets of named values, each with what stands before its names in a link, and their fields."""
    return {
        "held": ("", model.holdable),
        "current": (CURRENT, model.decisions),
        "current_inputs": ("_from_", model.inputs),
        "tried": ("_try_", tried_fields(model)),
        "facts": ("_fact_", fact_fields(model)),
        "unused_changes": ("_unused_", fact_fields(model)),
        "entries": ("_entry_", model.entries),
        "risk": ("_risk_", {**model.inputs, **uncertain_fields(model)}),
    }


def parse(text: str) -> float | str | None:
    """Text that programs write: a plain number, a choice, or nothing for unset."""
    text = text.strip()
    return float(text) if len(text) < 400 and _NUMBER.fullmatch(text) else text or None


def read_value(field: Bounded, text: str) -> Any:
    return check_value(field, parse(text))


def read_setting(model: Model, name: str, text: str) -> tuple[Role, str, Any]:
    """The role, plain name and value of one `name=text`."""
    known = names(model)
    if name not in known:
        raise unknown_name(name, known, f"an input or a decision of {model.id}")
    role, field = known[name]
    return (
        role,
        field.name,
        check_labelled(field, parse(text)) if field is CURRENT_PRICE else read_value(field, text),
    )
