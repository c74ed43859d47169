"""What a list's unused columns say about its rows: their names, and whether they are days of one week."""

import calendar
import re
from collections.abc import Iterable

import pandas as pd

from ..sales.columns import distinct, holds_numbers, is_named_like
from ..sales.grouping import combined
from ..sales.roles import guess_columns, is_label
from ..sales.timeline import date_column
from ..tables.cells import name_key, quoted, some
from ..tables.table import Table

_WEEKDAY = re.compile(r"(by )?(week ?day|day of (the )?week|dow|wochentag)")
_PERIOD = re.compile(r"(by )?(date|hour|day|week|month|quarter|season|year)")
_FEWEST_DATES = 8
_DAY_NAMES = {name.casefold() for name in (*calendar.day_name, *calendar.day_abbr)}


def unused_columns(table: Table, used: Iterable[str]) -> list[str]:
    used = set(used)
    return [column for column in table.columns if column not in used and not column.startswith("fit_")]


def name_columns(table: Table, used: Iterable[str]) -> list[str]:
    """The first unused column, and the next if it is text and the first holds codes or repeats a name."""
    own = unused_columns(table, used)[:2]
    if (
        own[1:]
        and not holds_numbers(table, own[1])
        and (_is_code(table, own[0]) or table.text(own[0]).duplicated().any())
    ):
        return own
    return own[:1]


def is_named_for_product(column: str) -> bool:
    """Whether a heading says that it has each product's name or code, and not its store, category or brand."""
    is_named = is_named_like(column, "code", "group") and not is_named_like(column, "place", "category")
    return is_named and not re.search("brand|family", name_key(column))


def _is_code(table: Table, column: str) -> bool:
    return holds_numbers(table, column) or name_key(column) in ("code", "id") or is_named_like(column, "code")


def product_names(table: Table, used: Iterable[str]) -> pd.Series:
    """What to call each product: its code and name, or else its row."""
    rows, own = "Row " + table.cells.index.to_series().astype(str), name_columns(table, used)
    names = table.text(own[0]) if own else rows
    if own[1:]:
        between = " " if _is_code(table, own[0]) else " / "
        names = (names + between + table.text(own[1])).str.strip(between)
    return names.where(names != "", rows)


def is_sales_history(table: Table) -> bool:
    """Whether the rows are sales on many dates, with each product on several, and so no list of products."""
    guess, dates = guess_columns(table), date_column(table)
    if not (dates and guess["units"]) or distinct(table, dates) < _FEWEST_DATES:
        return False
    places = [column for column in table.columns if is_named_like(column, "place")]
    names = [column for column in table.columns if is_named_for_product(column)] or [
        column
        for column in table.columns
        if name_key(column) == "isbn" or (is_label(table, column) and "order" not in name_key(column))
    ]
    product = sorted(names, key=lambda column: distinct(table, column))[-1:]
    return combined([table.codes(x)[0] for x in places + product], len(table)).max() + 1 <= len(table) / 3


def repeated_over(table: Table, used: Iterable[str]) -> str | None:
    """The span that the rows add up to, where they are the same products on several weekdays or in several months."""
    own = unused_columns(table, used)
    for column in own:
        is_weekday = (
            _WEEKDAY.fullmatch(name_key(column)) or set(table.text(column)[:50].str.casefold()) <= _DAY_NAMES
        )
        if not (is_weekday or _PERIOD.fullmatch(name_key(column))) or table.text(column).nunique() < 2:
            continue
        # Codes and names come first. Later columns of numbers are other models' inputs.
        others = [
            c
            for c in own
            if c != column and (own.index(c) < own.index(column) or not holds_numbers(table, c))
        ]
        if is_weekday or not others or table.cells.duplicated(others).any():
            return "week" if is_weekday else f"round of all {table.text(column).nunique():,} periods"
    return None


def listed_twice(table: Table, used: Iterable[str]) -> str:
    """The products that several rows name alike, in any case, with no other label to tell them apart."""
    own = unused_columns(table, used)
    labels = [column for column in own if column == own[0] or not holds_numbers(table, column)]
    if not labels or (holds_numbers(table, own[0]) and len(labels) == 1):
        return ""
    names = pd.DataFrame({column: table.text(column).str.casefold() for column in labels})
    twice = table.text(own[0])[names.duplicated() & (names[own[0]] != "")]
    return some([quoted(name) for name in twice.unique()])
