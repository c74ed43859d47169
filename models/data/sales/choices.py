"""What a user may say about an export: its columns, its shape, and which of its rows count."""

import difflib
import operator
import re
from collections.abc import Iterable
from typing import Any, TypedDict

import numpy as np
import pandas as pd

from ...core.declarations import Mask
from ...core.errors import InputError, joined, unknown_name
from ..tables.cells import AmbiguousError, quoted, some, tidy
from ..tables.dates import read_date
from ..tables.numbers import read_number
from ..tables.table import Table
from .columns import is_filled
from .timeline import date_column

PERIOD_DAYS = {"hour": 1 / 24, "day": 1.0, "week": 7.0, "month": 365.25 / 12, "quarter": 365.25 / 4, "year": 365.25}  # fmt: skip
_ORDERINGS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
FILLED = "filled"
"""In a filter, this stands for any value but none or 0."""
_CODE = re.compile(r"(0\d+|\d{15,})$")


Names = str | Iterable[str] | None


class Shape(TypedDict, total=False):
    """The keyword arguments that every fit takes, to turn an export into periods.

    `date`, `revenue`, `sold_out`, `cost`, `store` and `control` name columns, and `date` may name a year's
    with a week's or a month's. `period` is "hour", "day", "week" or "month". `gaps` is "zero" or "skip", for
    every period without a row. `count` takes each line as one unit. `across` is "FIRST:LAST", the columns
    that each hold a period. `plain` takes the rows as they are. `returns` is "COLUMN=VALUE", for lines to
    subtract. `keep` is the same for lines that are sales, or a column about which there is nothing to ask.
    `day_ends` is "HH:MM". A column given as "" means that there is none to look for.
    """

    date: Names
    period: str | None
    gaps: str | None
    count: bool
    revenue: str | None
    across: str | None
    sold_out: str | None
    cost: str | None
    plain: bool
    store: str | None
    returns: Names
    keep: Names
    control: Names
    day_ends: str | None


class Choices(Shape, total=False):
    """All that can be said: the shape, the columns of the fits, what splits the rows, filters, and the
    column of each product's `category`."""

    units: Names
    price: str | None
    promo: str | None
    ads: str | None
    by: Names
    where: Names
    category: str | None


def as_list(names: Names) -> list[str]:
    return [] if not names else [names] if isinstance(names, str) else list(names)


def check_choices(shape: Choices) -> None:
    """Refuse arguments that are misspelt, or that contradict each other."""
    for name in shape.keys() - Choices.__annotations__.keys():
        raise unknown_name(name, Choices.__annotations__, "an argument of a fit")
    for name, allowed in (("period", ("hour", "day", "week", "month")), ("gaps", ("zero", "skip"))):
        if (value := shape.get(name)) and value not in allowed:
            raise InputError(f"{name} is {quoted(str(value))}. Use {joined(allowed, 'or')}.")
    if (ends := shape.get("day_ends")) and not re.fullmatch(r"([01]?\d|2[0-3]):[0-5]\d|24:00", ends):
        raise InputError(f"The end of the day is {quoted(ends)}. Write it as HH:MM, such as 04:00.")
    units = as_list(shape.get("units"))
    if sum(map(bool, (units, shape.get("count"), shape.get("across")))) > 1:
        raise InputError(
            "Give one of these: the column of units sold, a count of the lines, or the columns of periods."
        )
    if shape.get("price") and shape.get("revenue"):
        raise InputError("Give the column of prices or that of takings, not both.")
    if shape.get("across") and shape.get("date"):
        raise InputError(
            "With a column for each period, the header gives the dates. Name no column of dates."
        )
    if shape.get("revenue") and (shape.get("across") or len(units) > 1):
        raise InputError("One column of takings cannot be shared among several columns of units.")
    if shape.get("plain") and any(shape.get(name) for name in ("count", "period", "gaps")):
        raise InputError(
            "A plain fit takes the rows as they are, so it cannot count lines, or have a period or gaps."
        )


def split_condition(table: Table, condition: str, only_equal: bool = False) -> tuple[str, str, str]:
    splits = [
        (condition[: sign.start()].strip(), sign[0], " ".join(tidy(condition[sign.end() :]).split()))
        for sign in re.finditer("!=|[<>]=?|=", condition)
    ]
    splits = [split for split in splits if split[1] == "=" or not only_equal]
    if not splits:
        raise InputError(f"Write the filter {quoted(condition)} as COLUMN=VALUE.")
    # A column's name may itself hold one of the signs.
    return next((split for split in splits if split[0] in table.columns), splits[0])


def rows_meeting(table: Table, conditions: list[tuple[str, str, str]]) -> Mask:
    """All conditions must hold, except that several values for one column are alternatives."""
    kept = np.ones(len(table), dtype=bool)
    alternatives: dict[str, Mask] = {}
    for name, sign, value in conditions:
        column = table.find(name)
        if sign == "=":
            alternatives[column] = rows_equal(table, column, value) | alternatives.get(column, False)
        elif sign == "!=":
            kept &= ~rows_equal(table, column, value)
        else:
            kept &= _ORDERINGS[sign](*_comparable(table, column, value)).to_numpy()
    for matching in alternatives.values():
        kept &= matching
    if not kept.any():
        raise InputError("No row meets all of the filters.")
    return kept


def rows_equal(table: Table, column: str, value: str) -> Mask:
    text = table.text(column)
    matching = text == value
    if not matching.any():
        matching = text.str.casefold() == value.casefold()
    if not matching.any() and value == FILLED:
        return is_filled(table, column)
    try:
        # 0 is also 0.00, but the code 00123 is not 123, and long codes do not survive as floats.
        if not _CODE.match(value):
            matching |= operator.eq(*_comparable(table, column, value)) & ~text.str.match(_CODE)
    except AmbiguousError:
        if not matching.any():
            raise
    except InputError:
        pass  # The value is plain text.
    if not matching.any():
        known = list(text.unique()[:5000])
        near = difflib.get_close_matches(value, known) or known
        shown = some([quoted(each) for each in near], 7)
        raise InputError(f"No row has {quoted(value)} in {quoted(column)}. It has {shown}.")
    return matching.to_numpy()


def _comparable(table: Table, column: str, value: str) -> tuple[pd.Series, Any]:
    """A column and a filter's value, both as numbers or both as dates."""
    if re.fullmatch(r"\d{4}", value) and column == date_column(table):
        return table.dates(column).dt.year, int(value)
    reading, (day_first, month_first) = read_number(value), read_date(value)
    if np.isfinite(reading.value()) and not (reading.is_ambiguous and "," in value):
        return table.numbers(column), reading.value()
    if day_first != month_first and day_first and month_first:
        raise InputError(f"Write the filter's date {quoted(value)} year first, as 2025-03-04.")
    if date := day_first or month_first:
        return table.dates(column), pd.Timestamp(date)
    raise InputError(f"To compare {quoted(column)}, give a plain number or a date, not {quoted(value)}.")
