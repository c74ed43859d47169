"""Turning what a caller gave into checked arrays, with a message for each bad element."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from .declarations import Array, Bounded, Input, Mask, Quantity, Rule, Values
from .errors import InputError, listed, quoted
from .wording import exact, on_screen

Field = TypeVar("Field", bound=Bounded)


def check_value(field: Bounded, value: Any) -> Any:
    """One value, as a float, an int, a choice or None for unset. Raises `InputError` if it is bad."""
    if isinstance(field, Input):
        if field.choices:
            if isinstance(value, str) and value in field.choices:
                return str(value)
            raise _refusal(field, quoted(value), f"one of {listed(field.choices, 'or')}")
        if value is None and None in (field.default, field.neutral):
            return None
    if isinstance(value, bool) or not isinstance(value, float | int | Real | Decimal):
        shown = "empty" if value is None else f"the text {quoted(value)}"
        raise _refusal(field, shown if isinstance(value, str | None) else quoted(value))
    try:
        x = float(value) + 0.0  # adding zero turns -0.0 into 0.0
    except OverflowError:
        x = math.inf
    if not math.isfinite(x):
        raise _refusal(field, "not a number (NaN)" if math.isnan(x) else "infinite")
    if not field.valid.holds(x) or (field.whole and not x.is_integer()):
        raise _refusal(field, exact(x))
    return int(x) if field.whole else x


def check_labelled(field: Bounded, value: Any) -> Any:
    """`check_value` for a field that may be no model's, so the message has its label already."""
    try:
        return check_value(field, value)
    except InputError as error:
        raise InputError(with_labels(str(error), [field]), error.names) from None


def with_labels(message: str, fields: Iterable[Quantity]) -> str:
    """The labels of these fields in place of their names."""
    for field in fields:
        message = message.replace(f"`{field.name}`", f"“{field.label}”")
    return message


def in_per_cents(field: Field) -> Field:
    """A field with the range that applies on screen, where a share is a per cent."""
    low, high = (on_screen(field, end) for end in (field.valid.low, field.valid.high))
    return replace(field, valid=replace(field.valid, low=low, high=high))


def _refusal(field: Bounded, shown: str, wanted: str = "") -> InputError:
    wanted = wanted or f"a {'whole ' if field.whole else ''}number {field.valid}"
    return InputError(f"`{field.name}` is {shown}, but must be {wanted}.", (field.name,))


class Batch:
    """The arguments of one call, broadcast and flattened, and the first fault of each element.

    A scalar call is a batch of one, which raises its fault at once.
    """

    def __init__(self, fields: Mapping[str, Bounded], given: Mapping[str, Any]) -> None:
        arrays = {name: _as_array(fields[name], x) for name, x in given.items() if _is_array(x)}
        self.scalars = {
            name: check_value(fields[name], x.item() if isinstance(x, np.ndarray) else x)
            for name, x in given.items()
            if name not in arrays
        }
        self.scalar = not arrays
        self.shape = _common_shape(arrays)
        self.size = math.prod(self.shape)
        self.ok = np.ones(self.size, dtype=bool)
        self.errors = np.full(self.size, "", dtype=object)
        numbers = {name: x for name, x in self.scalars.items() if not isinstance(x, str)}
        # As a float, an unset input becomes NaN.
        table = np.array(list(numbers.values()), dtype=float)[:, None].repeat(self.size, axis=1)
        columns: dict[str, Any] = self.scalars | dict(zip(numbers, table, strict=True))
        for name, array in arrays.items():
            columns[name] = self._checked(fields[name], np.broadcast_to(array, self.shape).ravel())
        self.values = Values(**columns)

    def _checked(self, field: Bounded, array: np.ndarray) -> Array:
        numbers = np.full(self.size, np.nan)
        doubtful = np.ones(self.size, dtype=bool)
        if array.dtype.kind in "fiu":
            numbers = array.astype(float)
            doubtful = ~field.valid.holds(numbers)
            if field.whole:
                doubtful |= numbers != np.floor(numbers)
        for row in np.flatnonzero(doubtful).tolist():
            try:
                numbers[row] = check_value(field, array.item(row))
            except InputError as error:
                self._fail(row, error)
        return numbers

    def enforce(self, rules: Iterable[Rule]) -> None:
        """Refuse the elements that break a rule whose names all have values."""
        for rule in rules:
            if all(hasattr(self.values, name) for name in rule.names):
                self.refuse(rule.broken(self.values), rule.message, rule.names)

    def refuse(self, broken: Mask | bool, message: str, names: tuple[str, ...]) -> None:
        """Give `message`, with each element's own values in place of {name}, to those still good."""
        for row in (self.ok & broken).nonzero()[0].tolist():
            self._fail(row, InputError(message.format_map(_Shown(self.values, row)), names))

    def _fail(self, row: int, error: InputError) -> None:
        if self.scalar:
            raise error
        if self.ok[row]:
            self.ok[row] = False
            self.errors[row] = str(error)


class _Shown:
    """One element's values as text, made only for the names that a message uses."""

    def __init__(self, values: Values, row: int) -> None:
        self.values, self.row = values, row

    def __getitem__(self, name: str) -> str:
        x = getattr(self.values, name)
        if isinstance(x, str):
            return x
        value = float(f"{x[self.row]:.10g}")
        if 1e15 <= abs(value) < np.inf:
            return "more than a trillion" if value > 0 else "less than minus a trillion"
        # Ten digits in use mean that it was computed, not typed.
        return exact(value if value == float(f"{value:.8g}") else float(f"{value:.6g}"))


def _is_array(value: Any) -> bool:
    if isinstance(value, float | int | str | None):
        return False
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0


def _as_array(field: Bounded, value: Any) -> np.ndarray:
    if isinstance(field, Input) and field.choices:
        raise _refusal(field, "a list", f"one of {listed(field.choices, 'or')} for the whole call")
    if isinstance(value, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(value), np.nan, value.data)
    # A list stays objects, so that one text or True in it does not change what the others mean.
    try:
        return np.asarray(value, dtype=object if isinstance(value, list | tuple) else None)
    except ValueError:
        raise _refusal(field, "a ragged list", "a number or a rectangular array") from None


def _common_shape(arrays: Mapping[str, np.ndarray]) -> tuple[int, ...]:
    if not arrays:
        return ()
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"`{name}` {array.shape}" for name, array in arrays.items())
        raise InputError(f"These shapes do not broadcast together: {shapes}.", arrays) from None
