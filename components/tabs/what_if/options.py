"""Numbers that belong to a question, such as a range of prices. The address keeps them as view options."""

import math
import zlib
from dataclasses import replace
from typing import Any

from models import InputError
from models.core.checks import check_value
from models.core.declarations import POSITIVE, Decision, Range
from models.core.units import MONEY_PER_UNIT
from models.core.wording import exact

from ...bench import Bench
from ...widgets import number_box

_PREFIX = "ask_"
_OWNER = f"{_PREFIX}for"


def price_field(name: str, label: str, help: str = "") -> Decision:
    return Decision(name, label, MONEY_PER_UNIT, help, valid=POSITIVE)


def forget_if_stale(bench: Bench) -> None:
    """The prices and targets of one product mean nothing for the next."""
    if bench.view.setdefault(_OWNER, _owner(bench)) != _owner(bench):
        forget(bench)


def forget(bench: Bench) -> None:
    bench.view = {name: text for name, text in bench.view.items() if not name.startswith(_PREFIX)}
    bench.view[_OWNER] = _owner(bench)


def _owner(bench: Bench) -> str:
    return f"{zlib.crc32(bench.scenario.origin.encode(errors='replace')):x}"


def remember(bench: Bench, name: str, value: float | None) -> None:
    if value is None:
        bench.view.pop(_PREFIX + name, None)
    else:
        bench.view[_PREFIX + name] = exact(value)


def recall(bench: Bench, name: str, default: float) -> float:
    """As typed or linked, and not yet checked. Text that is no number comes back as NaN."""
    try:
        return float(bench.view.get(_PREFIX + name, default))
    except ValueError:
        return math.nan


def ask(bench: Bench, field: Decision, default: float) -> float:
    """A box for an option, and its unchecked value. Emptying the box brings the default back."""
    value = recall(bench, field.name, default)
    number_box(
        field,
        bench.wording,
        value if math.isfinite(value) else None,
        lambda typed: remember(bench, field.name, typed),
        key=bench.key("ask", field.name),
    )
    return value


def checked(field: Any, value: Any) -> Any:
    """`check_value`, with the label that is on screen in the message."""
    try:
        return check_value(field, value)
    except InputError as error:
        raise InputError(str(error).replace(f"`{field.name}`", f"“{field.label}”")) from None


def in_per_cent(valid: Range) -> Range:
    return replace(valid, low=100 * valid.low, high=100 * valid.high)


def rounded(value: float) -> float:
    """A default with few digits."""
    return float(f"{value:.3g}")
