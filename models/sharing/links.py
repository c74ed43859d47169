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
from typing import Any
from urllib.parse import urlencode

from ..analysis.sensitivities import uncertain_fields
from ..catalog import MODELS
from ..core.declarations import Bounded, Example
from ..core.errors import InputError, quoted
from ..core.estimate import read_estimate
from ..core.model import Model
from ..core.wording import Wording, exact
from ..product.facts import CURRENT, fact_fields
from ..product.grammar import read_setting, read_value, tried_fields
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
    defaults, given = MODELS[scenario.model].defaults, {**scenario.inputs, **scenario.held}
    parameters = {
        name: _text(x) for name, x in given.items() if x is not None or defaults.get(name) is not None
    }
    parameters |= {CURRENT + name: _text(x) for name, x in scenario.current.items()}
    parameters |= {f"_{name}": getattr(scenario, name) for name in _TEXTS}
    parts = {
        "from": scenario.current_inputs,
        "try": scenario.tried,
        "fact": scenario.facts if scenario.is_own else {},
        "unused": scenario.unused_changes,
        "entry": scenario.entries,
    }
    for part, values in parts.items():
        parameters |= {f"_{part}_{name}": _text(x) for name, x in values.items()}
    if scenario.product:
        parameters["_product"] = scenario.product
    parameters |= {f"_risk_{name}": ",".join(map(_text, ends)) for name, ends in scenario.risk.items()}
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
    said = replace(
        start,
        held={**start.held, **parts["held"]},
        current=parts["current"],
        risk=parts["risk"],
        tried=parts["try"],
        facts=parts["fact"],
        changes=parts["unused"],
        entries=parts["entry"],
        **parts["scenario"],
    )
    said = replace(said, base={}) if said.is_own else said
    # A paper's default must not take the place of a user's figure that cannot be read.
    today = {**said.inputs_so_far, **parts["from"]}
    inputs = {**start.inputs, **{x: today[x] for x in unread if today[x] is not None}, **parts["inputs"]}
    scenario = with_asked_change(said.with_inputs(inputs, parts["from"], price), parts["view"])
    return Link(scenario, parts["view"], tuple(problems))


def _upgraded(parameters: Mapping[str, str]) -> Mapping[str, str]:
    """A link has no version, but the first release's lack `_product` and the warnings in `_fit`."""
    old = {
        "origin": parameters.get("_origin"),
        "name": parameters.get("_name"),
        "estimate": _json(parameters.get("_fit")),
    }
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


def _read(model: Model, name: str, text: str) -> tuple[str, str, Any]:
    return _read_state(model, name[1:], text) if name.startswith("_") else read_setting(model, name, text)


def _fields(model: Model, part: str) -> Mapping[str, Bounded]:
    """What may follow `_<part>_`."""
    match part:
        case "from":
            return model.inputs
        case "try":
            return tried_fields(model)
        case "fact" | "unused":
            return fact_fields(model)
        case "entry":
            return model.entries
        case "risk":
            return {**model.inputs, **uncertain_fields(model)}
    return {}


def _read_state(model: Model, name: str, text: str) -> tuple[str, str, Any]:
    part, _, input_name = name.partition("_")
    if declared := _fields(model, part).get(input_name):
        if part != "risk":
            return part, input_name, read_value(declared, text)
        ends = tuple(read_value(declared, end) for end in text.split(",", 3))
        if (
            input_name not in uncertain_fields(model)
            or len(ends) != 3
            or None in ends
            or list(ends) != sorted(ends)
        ):
            raise InputError(f"The risk range of `{input_name}` must be a low, a likely and a high value.")
        return part, input_name, ends
    if name == "fit":
        return "scenario", "estimate", read_estimate(_json(text))
    if name in ("currency", "time_unit"):
        Wording(currency=text) if name == "currency" else Wording(time_unit=text)
    return "scenario" if name in (*_TEXTS, "product") else "view", name, text[:_LONGEST_TEXT]
