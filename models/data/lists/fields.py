"""A list's columns as figures, for any set of fields: which column gives each, and what its cells hold."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...core.checks import check_value
from ...core.declarations import Array, Bounded
from ...core.errors import InputError, unknown_name
from ..tables.cells import as_text, name_key, quoted
from ..tables.numbers import is_dash
from ..tables.table import OVERFLOW, Table
from .columns import is_named_for, is_synonym, rival_columns, split_unit


def field_named(fields: Mapping[str, Bounded], name: str) -> Bounded:
    """The field of this name, which may have a unit after it in brackets."""
    if (name := split_unit(name)[0]) not in fields:
        raise unknown_name(name, fields, "something that this list can give")
    return fields[name]


def match_fields(
    fields: Mapping[str, Bounded],
    table: Table,
    chosen: Mapping[str, str | None] | None = None,
    usual: Mapping[str, str] | None = None,
) -> dict[str, str]:
    """The column for each field that has one. `chosen` overrides: None there means no column.

    A field takes the column of its own name or label, or else its one usual heading, or else the one heading that
    matches its pattern in `usual`. Raises `InputError` where two columns have an equal claim by name.
    """
    picked = {field_named(fields, name).name: column for name, column in (chosen or {}).items()}
    matched = {name: table.find(column) for name, column in picked.items() if column is not None}
    tests = (
        lambda field, column: name_key(column) == name_key(field.name),
        is_named_for,
        lambda field, column: is_synonym(field.name, column),
        lambda field, column: re.fullmatch(
            (usual or {}).get(field.name, "$^"), name_key(split_unit(column)[0])
        ),
    )
    for rank, test in enumerate(tests):
        for name in (name for name in fields if name not in picked and name not in matched):
            free = [c for c in table.columns if c not in matched.values() and test(fields[name], c)]
            free = [column for column in free if (table.text(column) != "").any()] or free[: rank < 2]
            if len(free) > 1 and rank < 2:
                raise rival_columns(name, free)
            if len(free) == 1:
                matched[name] = free[0]
    return {name: matched[name] for name in fields if name in matched}


def first_faults(table: Table) -> Any:
    """A text for each row, which is empty unless the row has more cells than the header."""
    return np.where(table.cells.index.isin(table.overflowing), f"{OVERFLOW.capitalize()}.", "").astype(object)


def read_figures(
    table: Table,
    field: Bounded,
    column: str,
    faults: Any,
    *,
    heading: str = "",
    dash: float | None = np.nan,
    is_share: bool = True,
) -> Array:
    """A column's numbers, with NaN for an empty cell. A bad cell becomes its row's fault, if it has none yet.

    A dash reads as `dash`, or is a fault if that is None. A per cent that `is_share` cannot be a bare number above 1.
    """
    codes, cells = table.codes(column)
    texts, heading = [as_text(cell) for cell in cells], heading or column
    empty, has_sign, dashed = (
        np.array(each, dtype=bool)[codes]
        for each in ([not x for x in texts], ["%" in x for x in texts], [*map(is_dash, texts)])
    )
    values: Array = table.numbers(column).to_numpy()
    wrong = {table.number_wanted(column): np.isnan(values) & ~empty}
    if field.unit.style == "money":
        # A holding cost of 20% is a share of something that the list does not name.
        wrong["an amount of money"] = has_sign
    elif "%" in heading and (values[~has_sign] > 1).any():
        values = np.where(has_sign, values, values / 100)
    elif "%" in heading:
        wrong["clear under this heading: write it with %"] = (values > 0) & ~has_sign
    elif field.unit.style == "percent" and is_share:
        # A bare 25 could be 25% or 25 times.
        wrong["a share, such as 25% or 0.25"] = (values > 1) & ~has_sign
    if dash is None:
        wrong["a cost"] = dashed
    else:
        values = np.where(dashed, dash, values)
    if field.name == "price_elasticity" and field.name not in column and not (values > 0).any():
        values = np.abs(values)  # Economists write it with a minus sign.
    for wanted, unread in wrong.items():
        for row in np.flatnonzero(unread & (faults == "")):
            faults[row] = f"`{field.name}` is {quoted(texts[codes[row]])}, which is not {wanted}."
    suspect = ~field.valid.holds(values) | (field.whole & (values != np.floor(values)))
    for row in np.flatnonzero(suspect & ~np.isnan(values) & (faults == "")):
        try:
            check_value(field, float(values[row]))
        except InputError as error:
            faults[row] = str(error)
    return values
