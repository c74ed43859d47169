"""The scenario file, which is also the form of each entry in a browser's storage.

Every version that was ever written must stay readable. Any change to what a file can hold, a new
input included, raises `VERSION` in migrations.py, which brings older files up to date.
docs/formats.md describes the format.
"""

import json
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from ..analysis.sensitivities import uncertain_fields
from ..catalog import MODELS
from ..core.checks import check_labelled, check_value
from ..core.declarations import Bounded, Input
from ..core.errors import InputError, listed, quoted, unknown_name
from ..core.estimate import read_estimate
from ..core.model import Model
from ..core.wording import Wording
from ..product.facts import fact_fields
from ..product.grammar import tried_fields
from ..product.names import check_name
from ..product.scenario import CURRENT_PRICE, Scenario
from .migrations import VERSION, upgraded

FORMAT = "shelflab-scenarios"
MOST_BYTES = 20_000_000
"""More than a full browser exports."""

_NEEDED = ("model", "name", "currency", "time_unit", "inputs")
_OPTIONAL = (
    "origin",
    "held",
    "current",
    "current_price",
    "risk",
    "estimate",
    "current_inputs",
    "tried",
    "product",
    "facts",
    "entries",
    "unused_changes",
)
_ENDS = ("low", "likely", "high")
_NOT_OURS = "This is not a Shelflab scenario file. Export one from the Scenarios page."


def write_scenarios(scenarios: Iterable[Scenario]) -> str:
    """The text of a scenario file, to be stored as UTF-8. Raises `InputError` if it could not be read back.

    Args:
        scenarios: Those to store, of any models.

    >>> from shelflab.models.sharing import Scenario, write_scenarios
    >>> text = write_scenarios([Scenario(model="promotion", name="Dearer", inputs={"unit_cost": 110})])
    >>> '"name": "Dearer"' in text
    True
    """
    stored = [_stored(checked(scenario)) for scenario in scenarios]
    document = {"format": FORMAT, "version": VERSION, "scenarios": stored}
    text = json.dumps(document, indent=2, ensure_ascii=False) + "\n"
    _parsed(text)
    return text


def read_scenarios(contents: str | bytes) -> list[Scenario]:
    """All the scenarios in a file, or an `InputError` that names the first fault.

    Args:
        contents: The file's JSON, as any release wrote it.

    >>> from shelflab.models.sharing import Scenario, read_scenarios, write_scenarios
    >>> text = write_scenarios([Scenario(model="promotion", name="Dearer", inputs={"unit_cost": 110})])
    >>> [(each.name, each.inputs["unit_cost"]) for each in read_scenarios(text)]
    [('Dearer', 110.0)]
    """
    document = _parsed(contents)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(_NOT_OURS)
    version, stored = document.get("version"), document.get("scenarios")
    if isinstance(version, bool) or not isinstance(version, int | float) or version % 1 or version < 1:
        raise InputError("The file is damaged: its `version` must be a whole number, such as 1.")
    if version > VERSION:
        raise InputError(
            f"This was saved by a newer Shelflab, in format {quoted(version)}. "
            f"This one reads up to format {VERSION}: update Shelflab to open it."
        )
    if not isinstance(stored, list):
        raise InputError("The file is damaged: its `scenarios` must be a list.")
    return [_numbered(number, upgraded(each, int(version))) for number, each in enumerate(stored, start=1)]


def checked(scenario: Scenario) -> Scenario:
    """A scenario as a file would give it back."""
    if uneven := [name for name, ends in scenario.risk.items() if len(ends) != len(_ENDS)]:
        raise _bad_range(uneven[0])
    return _scenario(_stored(scenario))


def _stored(scenario: Scenario) -> dict[str, Any]:
    return {
        "model": scenario.model,
        "name": scenario.name,
        "currency": scenario.currency,
        "time_unit": scenario.time_unit,
        "origin": scenario.origin,
        "inputs": dict(scenario.inputs),
        "held": dict(scenario.held),
        "current": dict(scenario.current),
        "current_price": scenario.current_price,
        "risk": {name: dict(zip(_ENDS, ends, strict=True)) for name, ends in scenario.risk.items()},
        "estimate": scenario.estimate and asdict(scenario.estimate),
        "current_inputs": dict(scenario.current_inputs),
        "tried": dict(scenario.tried),
        "product": scenario.product,
        "facts": dict(scenario.facts),
        "entries": dict(scenario.entries),
        "unused_changes": scenario.unused_changes,
    }


def _parsed(contents: str | bytes) -> Any:
    if len(contents) > MOST_BYTES:
        raise InputError(f"A scenario file can be up to {MOST_BYTES // 10**6} MB, and this one is larger.")
    try:
        text = contents if isinstance(contents, str) else contents.decode(json.detect_encoding(contents))
        text = text.lstrip("\ufeff \t\r\n").rstrip("\x1a")
        if not text.startswith("{"):
            raise InputError(_NOT_OURS if text else "The file is empty.")
        document = json.loads(text, object_pairs_hook=_without_repeats)
        # JSON can spell half of a character, which no page or report could show.
        json.dumps(document, ensure_ascii=False).encode()
    except InputError:
        raise
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"The file is damaged or cut short: it stops being JSON at {place}.") from None
    except UnicodeError:
        raise InputError(
            "This is not a scenario file, or its text is damaged. If you edited it, save it as UTF-8."
        ) from None
    except (ValueError, RecursionError):
        raise InputError("The file is damaged: it holds an endless number or list.") from None
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        name = Counter(name for name, _ in pairs).most_common(1)[0][0]
        shown = quoted(name.encode(errors="replace").decode())
        raise InputError(f"The file is damaged: {shown} is given twice in one place.")
    return found


def _numbered(number: int, stored: Any) -> Scenario:
    try:
        return _scenario(stored)
    except InputError as error:
        name = stored.get("name") if isinstance(stored, dict) else None
        which = f"Scenario {number}" + (f", {quoted(name)}," if name and isinstance(name, str) else "")
        raise InputError(f"{which} cannot be read. {error}", error.names) from None


def _scenario(stored: Any) -> Scenario:
    if not isinstance(stored, dict):
        raise InputError("It must be a set of named fields.")
    _check_names(stored, (*_NEEDED, *_OPTIONAL), "a field of a scenario")
    if missing := [name for name in _NEEDED if name not in stored]:
        raise InputError(f"It lacks {listed(missing)}.")
    model, origin, estimate = _model(stored["model"]), stored.get("origin"), stored.get("estimate")
    if not isinstance(origin, str | None):
        raise InputError("Its `origin` must be text.")
    wording = Wording(stored["currency"], stored["time_unit"])
    price = stored.get("current_price")
    uncertain = {**model.inputs, **uncertain_fields(model)}
    ranges = _part(stored, "risk", uncertain, f"an input of {model.id}")
    name, inputs, decision = check_name(stored["name"]), _inputs(model, stored), f"a decision of {model.id}"
    today = _values(stored, "current_inputs", model.inputs, f"an input of {model.id}")
    return Scenario(
        model=model.id,
        name=name,
        inputs=inputs,
        held=_values(stored, "held", model.holdable, decision),
        current=_values(stored, "current", model.decisions, decision),
        current_price=None if price is None else check_labelled(CURRENT_PRICE, price),
        risk={name: _risk_range(uncertain[name], ends) for name, ends in ranges.items()},
        currency=wording.currency,
        time_unit=wording.time_unit,
        origin=origin or "",
        estimate=None if estimate is None else read_estimate(estimate),
        current_inputs=today,
        tried=_values(stored, "tried", tried_fields(model), decision),
        product="" if stored.get("product") in (None, "") else check_name(stored["product"]),
        facts=_values(stored, "facts", fact_fields(model), "a fact about a product"),
        changes=_values(stored, "unused_changes", fact_fields(model), "a fact about a product"),
        entries=_values(stored, "entries", model.entries, f"an entry of a calculator of {model.id}"),
    )


def _model(name: Any) -> Model:
    if not isinstance(name, str) or name not in MODELS:
        raise unknown_name(str(name), MODELS, "a model in this Shelflab")
    return MODELS[name]


def _check_names(names: Iterable[str], known: Iterable[str], what: str) -> None:
    for name in names:
        if name not in known:
            raise unknown_name(name[:100], known, what)


def _part(stored: dict[str, Any], part: str, fields: Mapping[str, Bounded], what: str) -> dict[str, Any]:
    values = {} if stored.get(part) is None else stored[part]
    if not isinstance(values, dict):
        raise InputError(f"Its `{part}` must be a set of named values.")
    _check_names(values, fields, what)
    return values


def _inputs(model: Model, stored: dict[str, Any]) -> dict[str, Any]:
    given = _part(stored, "inputs", model.inputs, f"an input of {model.id}")
    # A paper's default must never stand in, unseen, for a figure that was lost.
    if missing := [name for name, x in model.defaults.items() if name not in given and x is not None]:
        raise InputError(f"Its inputs lack {listed(missing)}.", missing)
    return {name: check_value(field, given.get(name)) for name, field in model.inputs.items()}


def _values(stored: dict[str, Any], part: str, fields: Mapping[str, Bounded], what: str) -> dict[str, Any]:
    given = _part(stored, part, fields, what)
    return {name: check_value(field, given[name]) for name, field in fields.items() if name in given}


def _risk_range(field: Input, ends: Any) -> tuple[float, float, float]:
    if not field.choices and isinstance(ends, dict) and set(ends) == set(_ENDS) and None not in ends.values():
        low, likely, high = (check_value(field, ends[end]) for end in _ENDS)
        if low <= likely <= high:
            return low, likely, high
    raise _bad_range(field.name)


def _bad_range(name: str) -> InputError:
    return InputError(f"The risk range of `{name}` must be three rising numbers: {listed(_ENDS)}.", (name,))
