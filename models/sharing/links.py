"""A page's whole state as the parameters of its address.

Beyond the common grammar, page state starts with an underscore: `_currency`, `_time_unit`, `_name`,
`_origin`, `_product`, `_from_<input>` (today's value), `_try_<decision>`, `_fact_<key>`, `_entry_<name>`,
`_unused_<key>` (a change that this model cannot use), `_risk_<input>` (low, likely, high) and `_fit`.
`_example` names the example to start from. Any other, such as `_tab`, is a view option that the page checks.
"""

import json
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from typing import Any
from urllib.parse import urlencode

from ..analysis.risks import checked_range
from ..catalog import MODELS
from ..core.declarations import Bounded, Example
from ..core.errors import InputError, quoted, unknown_name
from ..core.estimate import read_estimate
from ..core.model import Model
from ..core.wording import Wording, exact
from ..product.grammar import parse, read_setting, read_value, stored_parts
from ..product.scenario import CURRENT_PRICE, Scenario, differing, example_scenario
from .migrations import from_version_1, left_out, shared_key, with_asked_change

_TEXTS = ("currency", "time_unit", "name", "origin")
_LONGEST_TEXT = 300
_MOST_PARAMETERS = 200


@dataclass(frozen=True)
class Link:
    """A scenario, view options, and what could not be read."""

    scenario: Scenario
    view: Mapping[str, str] = field(default_factory=dict)
    problems: tuple[str, ...] = ()


def write_link(link: Link) -> dict[str, str]:
    """Every input at full precision, so that the link means the same in any later release."""
    scenario = link.scenario
    # An input that is unset is written empty where leaving it out would give it a default.
    model = MODELS[scenario.model]
    inputs = {name: x for name, x in scenario.inputs.items() if (x, model.defaults[name]) != (None, None)}
    parameters = {name: _text(x) for name, x in inputs.items()}
    for part, (prefix, _) in stored_parts(model).items():
        parameters |= {prefix + name: _text(x) for name, x in getattr(scenario, part).items()}
    parameters |= {
        f"_{name}": getattr(scenario, name) for name in (*_TEXTS, *["product"] * bool(scenario.product))
    }
    if scenario.current_price is not None:
        parameters[CURRENT_PRICE.name] = _text(scenario.current_price)
    if scenario.estimate:
        parameters["_fit"] = json.dumps(asdict(scenario.estimate), separators=(",", ":"))
    return parameters | {f"_{name}": text for name, text in link.view.items()}


def address(scenario: Scenario, **view: str) -> str:
    """The path and query that open a scenario, to be put after the dashboard's own address."""
    return f"{scenario.model}?{urlencode(write_link(Link(scenario, view)))}"


def short_address(model: Model, scenario: Scenario, **view: str) -> str | None:
    """An address for the board, if the scenario is an example with at most three changes.

    >>> model = MODELS["markup"]
    >>> short_address(model, replace(example_scenario(model, model.examples[1]), held={"price": 20}))
    'markup?_example=2&price=20'
    """
    for at, example in enumerate(model.examples):
        start = example_scenario(model, example)
        changes = {**differing(scenario.inputs, start.inputs), **scenario.holds}
        same = (start.name, start.wording) == (scenario.name, scenario.wording)
        if same and len(changes) <= 3 and set(start.held) <= set(changes):
            # Even the first is named, or an input added by hand would start from the defaults.
            parameters = {"_example": str(at + 1)}
            parameters |= {name: _text(x) for name, x in changes.items()}
            return f"{model.id}?{urlencode(parameters | {f'_{name}': x for name, x in view.items()})}"
    return None


def _example(model: Model, text: str) -> Example:
    """By its place in the list, or by words of its name."""
    wanted = set(re.findall(r"\w+", text.casefold()))
    for at, example in enumerate(model.examples):
        if text == str(at + 1) or (wanted and wanted <= set(re.findall(r"\w+", example.name.casefold()))):
            return example
    options = ", ".join(f"{at + 1} for “{each.name}”" for at, each in enumerate(model.examples))
    raise InputError(f"There is no example {quoted(text)}. Use {options}.")


def _text(value: Any) -> str:
    if isinstance(value, tuple | list):
        return ",".join(map(_text, value))
    return "" if value is None else value if isinstance(value, str) else exact(value)


def read_link(model: Model, parameters: Mapping[str, str]) -> Link:
    """The defaults plus the link's values, or the first example if it sets none, or the example that it names.

    A broken value is named in `problems`, and the rest are used.
    """
    if any(not name.startswith("_") and not _is_tracking(name) for name in parameters):
        base = {**model.defaults, **left_out(model)}
        start = Scenario(model=model.id, name="Linked values", base=base, origin="A link")
    else:
        start = example_scenario(model, model.examples[0])
    parts: dict[str, dict[str, Any]] = defaultdict(dict)
    problems: list[str] = []
    unread: list[str] = []
    if "_example" in parameters:
        try:
            start = example_scenario(model, _example(model, parameters["_example"]))
        except InputError as error:
            problems.append(str(error))
    for name, text in list(_upgraded(parameters).items())[:_MOST_PARAMETERS]:
        if _is_tracking(name) or name == "_example":
            continue
        try:
            part, key, value = _read(model, name, text)
            parts[part][key] = value
        except InputError as error:
            problems.append(str(error))
            unread += [name] * (name in model.inputs)
    if len(parameters) > _MOST_PARAMETERS:
        problems.append(f"Only the first {_MOST_PARAMETERS} values were read.")
    price = parts["scenario"].pop(CURRENT_PRICE.name, None)
    named: dict[str, Any] = {
        part: parts[part] for part in ("current", "risk", "tried", "facts", "entries")
    } | parts["scenario"]
    said = replace(start, held={**start.held, **parts["held"]}, changes=parts["unused_changes"], **named)
    said = replace(said, base={}) if said.is_own else said
    # A paper's default must not take the place of a user's figure that cannot be read.
    today = {**said.inputs_so_far, **parts["current_inputs"]}
    inputs = {**start.inputs, **{x: today[x] for x in unread if today[x] is not None}, **parts["inputs"]}
    scenario = with_asked_change(said.with_inputs(inputs, parts["current_inputs"], price), parts["view"])
    return Link(scenario, parts["view"], tuple(problems))


def _upgraded(parameters: Mapping[str, str]) -> Mapping[str, str]:
    """A link has no version, but the first release's lack `_product` and the warnings in `_fit`."""
    old: dict[str, Any] = {name: parameters.get(f"_{name}") for name in ("origin", "name")}
    old["estimate"] = _json(parameters.get("_fit"))
    new = from_version_1(old)
    added = {"_product": new["product"]} if new.get("product") else {}
    fit = {"_fit": json.dumps(new["estimate"])} if new["estimate"] is not old["estimate"] else {}
    renamed = {
        f"_fact_{shared_key(x[6:])}" if x.startswith("_fact_") else x: text for x, text in parameters.items()
    }
    return {**added, **renamed, **fit}


def _json(text: str | None) -> Any:
    try:
        return json.loads(text or "")
    except (ValueError, RecursionError):
        return None


def _is_tracking(name: str) -> bool:
    """Mail and chat programs add these to links that pass through them."""
    return name.startswith("utm_") or name in ("fbclid", "gclid")


@cache
def _stored_names(model: Model) -> dict[str, tuple[str, str, Bounded]]:
    """The part, name and field of each parameter that holds a named value."""
    parts = stored_parts(model).items()
    return {start + name: (part, name, x) for part, (start, fields) in parts for name, x in fields.items()}


def _read(model: Model, parameter: str, text: str) -> tuple[str, str, Any]:
    if stored := _stored_names(model).get(parameter):
        part, name, declared = stored
        if part == "risk":
            return part, name, checked_range(declared, [parse(end) for end in text.split(",", 3)])
        return part, name, read_value(declared, text)
    if not parameter.startswith("_"):
        return read_setting(model, parameter, text)
    if parameter.startswith(tuple(start for start, _ in stored_parts(model).values() if start)):
        raise unknown_name(parameter, _stored_names(model), f"a part of a link to {model.id}")
    if (name := parameter[1:]) == "fit":
        return "scenario", "estimate", read_estimate(_json(text))
    if name in ("currency", "time_unit"):
        Wording(currency=text) if name == "currency" else Wording(time_unit=text)
    return "scenario" if name in (*_TEXTS, "product") else "view", name, text[:_LONGEST_TEXT]
