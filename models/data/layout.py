"""Where the table lies among a sheet's rows: its header, and the rows that are not data."""

import math
import re
from itertools import islice

from ..core.errors import InputError
from .cells import Cell, Row, Rows, as_text, name_key
from .dates import read_date
from .numbers import is_number, read_number

_TOTAL_WORDS = (
    "(?:grand |sub ?)?totals?|sums?|summe|gesamt(?:summe)?|zwischensumme|insgesamt|totaal|totale|"
    "total général|total general|totalt|totaux|suma|soma|somme|summa|razem|celkem|toplam|"
    "итого|всего|σύνολο|合計|合计|総計|总计|小計|小计|합계|총계|المجموع"
)
_TOTAL_LABEL = re.compile(rf"{_TOTAL_WORDS}|average|mean")
_HAS_TOTAL_WORD = re.compile(rf"(?<![^\W_])(?:{_TOTAL_WORDS}|average|mean)(?![^\W_])", re.IGNORECASE)
_UNIT = re.compile(
    r"[(\[].*[)\]]|[$€£¥%#-]|(?:usd|eur|gbp|units?|pcs|pieces|each|kg|g|l|days?|weeks?|years?)|"
    r".*(?:\bper |[$€£¥%]/|units?/).*",
    re.IGNORECASE,
)


def find_header(rows: Rows) -> int:
    """The number of the header row: the one near the top with the most different words."""
    top = list(islice(rows, 50))
    scores = [_header_score(rows[number]) for number in top]
    best = max(scores)
    if best < 1:
        raise InputError("The table has no header. Add a first row with a name for each column.")
    header = scores.index(best)
    # Above a table of one or two columns, a title or a line such as "Store: North" scores as well.
    for i in range(header + 1, min(len(top) - 1, 12) if best <= 2 else 0):
        above = _filled(rows[top[i - 1]])
        if not _is_word(above[0]):
            break
        is_set_apart = top[i] > top[i - 1] + 1 or len(above) == 1 or str(above[0]).endswith(":")
        if scores[i] == best > scores[i + 1] and is_set_apart:
            header = i
    return top[header]


def _filled(row: Row) -> list[Cell]:
    return [cell for cell in row if cell != ""]


def _is_word(cell: Cell) -> bool:
    return isinstance(cell, str) and not is_number(cell) and not any(read_date(cell))


def _header_score(row: Row) -> int:
    cells = _filled(row)
    words = {cell for cell in cells if _is_word(cell)}
    # A year may well name a column.
    values = [c for c in cells if c not in words and not re.fullmatch(r"(19|20)\d\d", as_text(c))]
    return len(words) - len(values)


def is_units_row(row: Row) -> bool:
    """Whether a row holds only units, such as (kg) or €, as some do beneath the header."""
    return all(isinstance(c, str) and _UNIT.fullmatch(c) and not is_number(c) for c in _filled(row))


def find_totals(body: Rows) -> list[int]:
    """The rows that sum up others. A product called "Total Care" is not one."""
    distinct = {cell for row in body.values() for cell in row[:4] if isinstance(cell, str)}
    labels = set(filter(_HAS_TOTAL_WORD.search, distinct))
    numbers, rows = list(body), list(body.values())
    marked = [i for i, row in enumerate(rows) if not labels.isdisjoint(row[:4])] if labels else []
    totals: set[int] = set()
    start = 0
    for i in marked:
        if i - start >= 2 and _adds_up(rows[i], rows[start:i]):
            totals.add(i)
        start = i + 1
    first_cells = [_filled(rows[i])[0] for i in marked if i not in totals]
    for i in range(len(rows) - 1, max(len(rows) - 6, 0), -1):
        filled = _filled(rows[i])
        label = filled[0]
        is_labelled = _TOTAL_LABEL.fullmatch(name_key(as_text(label)))
        is_unique = sum(cell == label for cell in first_cells) <= 1
        if (is_labelled and is_unique) or _is_bare_sum(rows, i):
            totals.add(i)
        elif i not in totals and (len(filled) > 1 or not _is_word(label)):
            break  # Only a footnote may follow the totals.
    return [numbers[i] for i in sorted(totals)]


def _is_bare_sum(rows: list[Row], i: int) -> bool:
    """A last row of nothing but sums, with a gap where the others have their name."""
    row = rows[i]
    if i < 3 or row[0] != "" or rows[i - 1][0] == "" or not all(map(is_number, _filled(row))):
        return False
    return all(_is_sum(cell, j, rows[:i]) for j, cell in enumerate(row) if cell != "")


def _adds_up(row: Row, above: list[Row]) -> bool:
    """Whether a row is made of sums, or has one and leaves other cells empty."""
    sums = [_is_sum(cell, j, above) for j, cell in enumerate(row) if is_number(cell)]
    has_gaps = len(_filled(row)) < len(_filled(above[-1]))
    return any(sums) and (has_gaps or sum(sums) > len(sums) / 2)


def _is_sum(cell: Cell, column: int, above: list[Row]) -> bool:
    readings = [read_number(row[column]) for row in above if column < len(row)]
    for mark in ("point", "comma"):
        values = [reading.value(mark) for reading in readings]
        total = sum(value for value in values if not math.isnan(value))
        if total and math.isclose(read_number(cell).value(mark), total, rel_tol=1e-4):
            return True
    return False
