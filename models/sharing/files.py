"""The scenario file, which is also the form of each entry in a browser's storage.

Every version that was ever written must stay readable. Any change to what a file can hold, a new
input included, raises `VERSION` in migrations.py, which brings older files up to date.
docs/formats.md describes the format.
"""

import json
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from itertools import zip_longest
from typing import Any

from ..analysis.risks import checked_range
from ..catalog import MODELS
from ..core.checks import check_labelled, check_value
from ..core.declarations import Bounded
from ..core.errors import InputError, check_known, listed, quoted
from ..core.estimate import read_estimate
from ..core.wording import Wording
from ..product.grammar import stored_parts
from ..product.names import check_name
from ..product.scenario import CURRENT_PRICE, Scenario
from .migrations import VERSION, upgraded

FORMAT = "shelflab-scenarios"
MOST_BYTES = 20_000_000
"""More than a full browser exports."""

_NEEDED = ("model", "name", "currency", "time_unit", "inputs")
_TEXTS = ("model", "name", "currency", "time_unit", "origin", "product")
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
    return _scenario(_stored(scenario))


def _stored(scenario: Scenario) -> dict[str, Any]:
    parts = {
        part: dict(getattr(scenario, part)) for part in ("inputs", *stored_parts(MODELS[scenario.model]))
    }
    parts["risk"] = {x: dict(zip_longest(_ENDS, ends)) for x, ends in scenario.risk.items()}
    others = {
        "current_price": scenario.current_price,
        "estimate": scenario.estimate and asdict(scenario.estimate),
    }
    return {name: getattr(scenario, name) for name in _TEXTS} | parts | others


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
    if missing := [name for name in _NEEDED if name not in stored]:
        raise InputError(f"It lacks {listed(missing)}.")
    check_known([str(stored["model"])], MODELS, "a model in this Shelflab")
    model = MODELS[stored["model"]]
    parts = {"inputs": ("", model.inputs), **stored_parts(model)}
    check_known(stored, (*_TEXTS, *parts, "current_price", "estimate"), "a field of a scenario")
    origin, product, price, fit = map(stored.get, ("origin", "product", "current_price", "estimate"))
    if not isinstance(origin, str | None):
        raise InputError("Its `origin` must be text.")
    said: dict[str, Any] = {
        part: _values(part, stored.get(part), fields) for part, (_, fields) in parts.items()
    }
    # A paper's default must never stand in, unseen, for a figure that was lost.
    if missing := [
        name for name, x in model.defaults.items() if name not in said["inputs"] and x is not None
    ]:
        raise InputError(f"Its inputs lack {listed(missing)}.", missing)
    wording, said["changes"] = Wording(stored["currency"], stored["time_unit"]), said.pop("unused_changes")
    return Scenario(
        model=model.id,
        name=check_name(stored["name"]),
        currency=wording.currency,
        time_unit=wording.time_unit,
        origin=origin or "",
        product="" if product in (None, "") else check_name(product),
        current_price=None if price is None else check_labelled(CURRENT_PRICE, price),
        estimate=None if fit is None else read_estimate(fit),
        **said,
    )


def _values(part: str, given: Any, fields: Mapping[str, Bounded]) -> dict[str, Any]:
    given = {} if given is None else given
    if not isinstance(given, dict):
        raise InputError(f"Its `{part}` must be a set of named values.")
    check_known(given, fields, f"a name that `{part}` can hold")
    if part == "risk":
        return {name: checked_range(fields[name], _ends(ends)) for name, ends in given.items()}
    return {name: check_value(field, given[name]) for name, field in fields.items() if name in given}


def _ends(stored: Any) -> list[Any]:
    return [stored[end] for end in _ENDS] if isinstance(stored, dict) and set(stored) == set(_ENDS) else []
