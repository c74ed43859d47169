"""Where the table lies among a sheet's rows: its header, without titles and totals, with a pivot's labels filled in."""

import math
import re
from collections import Counter
from functools import lru_cache, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...core.errors import InputError
from .cells import Cell, Row, Rows, as_text, check_shape, name_key
from .dates import read_date, read_time
from .grid import ArrowCells, Cells, Grid, as_frame
from .messages import message
from .numbers import is_dash, is_number, read_number

_UNIT = re.compile(
    r"[(\[].*[)\]]|[$€£¥%#-]|(?:usd|eur|gbp|units?|pcs|pieces|each|kg|g|l|days?|weeks?|years?)|"
    r".*(?:\bper |[$€£¥%]/|units?/).*",
    re.IGNORECASE,
)
_NO_VALUE = re.compile(r"#[A-Z/0]{3}.*|n/a|nan|null|\?+", re.IGNORECASE)
_USUAL_NAME = re.compile(
    r"date|day|week|month|item|product|article|sku|name|store|shop|price|units|qty|quantity|"
    r"datum|artikel|produkt|preis|menge",
    re.IGNORECASE,
)


def find_header(rows: Rows) -> tuple[int, bool]:
    """The number of the table's first row, given those at the top, and whether it is a header."""
    top = list(rows)
    values = set(filter(_is_value, set().union(*rows.values())))
    scores = [_header_score(row, values) for row in rows.values()]
    best = max(scores)
    if best <= 1 and (coded := _coded_header(rows, top)):
        return coded, True
    grid = list(rows.values())
    widest = max(len(filled(row)) for row in grid)
    first = next(i for i, row in enumerate(grid) if 2 * len(filled(row)) > widest)
    header = scores.index(best)
    is_outscored = header > first and best > _words(grid[first])
    if not is_outscored and _names_periods(grid[first], grid[first + 1 : first + 21]):
        return top[first], True
    is_title = header < first and widest > 2 and len(filled(grid[header])) == 1
    if best < 1 or is_title or _is_data(grid[header], grid[header + 1 : header + 21]):
        # A row with words over figures names them, even if most of its names are codes.
        return top[first], _words_over_values(grid[first], grid[first + 1 : first + 21]) > 0
    # Above a table of one or two columns, a title or a line such as "Store: North" scores as well.
    for i in range(header + 1, min(len(top) - 1, 12) if best <= 2 else 0):
        above = filled(grid[i - 1])
        if not is_word(above[0]):
            break
        is_set_apart = top[i] > top[i - 1] + 1 or len(above) == 1 or str(above[0]).endswith(":")
        if scores[i] == best > scores[i + 1] and is_set_apart:
            header = i
    if header + 2 < len(top) and _is_lower_header(grid[header], grid[header + 1], grid[header + 2 :]):
        header += 1
    return top[header], True


def is_row_of_units(row: Row, beneath: list[Row]) -> bool:
    """Whether a row holds only units, such as (kg) or €, for the numbers below."""
    only_units = all(isinstance(c, str) and _UNIT.fullmatch(c) and not is_number(c) for c in filled(row))
    return only_units and any(
        unit != "" and is_number(cell) for other in beneath for unit, cell in zip(row, other, strict=True)
    )


def filled(row: Row) -> list[Cell]:
    return [cell for cell in row if cell != ""]


def is_word(cell: Cell) -> bool:
    return isinstance(cell, str) and cell != "" and not _is_value(cell)


def _is_value(cell: Cell) -> bool:
    """A number, a date or a time, or the mark of a missing one."""
    if not isinstance(cell, str) or is_number(cell) or is_dash(cell) or _NO_VALUE.fullmatch(cell):
        return True
    return any(read_date(cell)) or read_time(cell) is not None


def _is_year(cell: Cell) -> bool:
    return re.fullmatch(r"(19|20)\d\d", as_text(cell)) is not None


def _words(row: Row) -> int:
    return sum(map(is_word, row))


def _header_score(row: Row, values: set[Cell]) -> int:
    """How many more different words than `values` a row has. A year may well name a column."""
    return len(set(filled(row)) - values) - sum(cell in values and not _is_year(cell) for cell in row)


def _coded_header(rows: Rows, top: list[int]) -> int | None:
    """A header that names most columns by a product's code, and shows itself by a word above the dates."""
    for number, following in pairwise(top[:12]):
        row, beneath = filled(rows[number]), filled(rows[following])
        if len(set(row)) == len(row) == len(beneath) > 1 and is_word(row[0]) and not is_word(beneath[0]):
            return number
        if not is_word(row[0]):
            break
    return None


def _is_dated(cell: Cell) -> bool:
    return not is_number(cell) and (any(read_date(cell)) or read_time(cell) is not None)


def _names_periods(row: Row, beneath: list[Row]) -> bool:
    """Whether a row has dates above figures, or counts 1, 2, 3 as the numbers of weeks do."""
    dated = [j for j, cell in enumerate(row) if _is_dated(cell)]
    under = filled(tuple(other[j] for other in beneath for j in dated))
    if any(map(is_number, under)) and not any(map(_is_dated, under)):
        return True
    numbers = [int(text) for cell in row if re.fullmatch(r"\d{1,9}", text := as_text(cell))]
    steps = [
        later - earlier == 1 or (later == 1 and earlier in (12, 52, 53))
        for earlier, later in pairwise(numbers)
    ]
    return len(steps) > 1 and all(steps)


def _words_over_values(row: Row, beneath: list[Row]) -> int:
    """In how many columns this row has a word where most of those beneath have values."""
    columns = [filled(column) for column in zip(*beneath, strict=True)]
    return sum(
        is_word(cell) and 2 * sum(map(_is_value, column)) > len(column)
        for cell, column in zip(row, columns, strict=False)
    )


def _is_data(row: Row, beneath: list[Row]) -> bool:
    """Whether a row has values, and is in every column of the same kind as those beneath."""
    values = [j for j, cell in enumerate(row) if _is_value(cell) and not _is_year(cell)]
    if not values or not beneath or _words_over_values(row, beneath):
        return False
    return all(_is_dated(row[j]) == any(_is_dated(other[j]) for other in beneath) for j in values)


def _is_lower_header(upper: Row, row: Row, beneath: list[Row]) -> bool:
    """Whether the header has two rows, of which the upper only groups the columns."""
    names = filled(row)
    if _words(row) < len(names) or len(set(names)) < len(filled(upper)) or len(set(names)) < len(names):
        return False
    if row == upper or is_row_of_units(row, beneath) or not (named := _words_over_values(row, beneath)):
        return False
    usual = [sum(bool(_USUAL_NAME.fullmatch(as_text(cell))) for cell in each) for each in (upper, row)]
    is_merged = any(cell == above != "" for cell, above in zip(row, upper, strict=True))
    return is_merged or usual[1] > usual[0] or (named == len(names) > 1 and not usual[0])


_TOTAL_WORDS = (
    "(?:grand |sub ?)?totals?|sums?|summe|gesamt(?:summe)?|zwischensumme|insgesamt|totaal|totale|"
    "total général|total general|totalt|totaux|suma|soma|somme|summa|razem|celkem|toplam|"
    "итого|всего|σύνολο|合計|合计|総計|总计|小計|小计|합계|총계|المجموع"
)
_TOTAL_LABEL = re.compile(rf"(?:{_TOTAL_WORDS}|average|mean)(?: \(.*\))?")
_HAS_TOTAL_WORD = re.compile(rf"(?<![^\W_])(?:{_TOTAL_WORDS}|average|mean)(?![^\W_])", re.IGNORECASE)
# Labels are looked for in this many columns, from the left.
_LABEL_COLUMNS = 4
# A label that fails to add up this often, and more often than not, is a product's name.
_TRIES = 8


def find_totals(cells: Cells) -> list[int]:
    """The positions of the totals among the rows beneath a header."""
    body, marked = _Body(cells), _marked(cells)
    totals = _subtotals(body, marked)
    for i in range(len(cells) - 1, max(len(cells) - 6, 0), -1):
        row = body.row(i)
        label, *rest = filled(row)
        is_labelled = _has_total_label(row) and not body.is_like_the_rest(i, totals)
        is_unique = sum(each == label for at, each in marked.items() if at not in totals) <= 1
        if (is_labelled and is_unique) or body.is_bare_sum(i):
            totals.add(i)
        elif i not in totals and (rest or not is_word(label)):
            break  # Only a footnote may follow the totals.
    return sorted(totals)


def _marked(cells: Cells) -> dict[int, Cell]:
    """The rows with a word such as "total", in order, each with the cell that has it."""
    marked: dict[int, Cell] = {}
    for j in reversed(range(min(cells.shape[1], _LABEL_COLUMNS))):
        rows = np.flatnonzero(np.concatenate([_may_say_total(texts) for texts in _texts(cells, j)]))
        column = cells[rows, j]
        labels = set(filter(_HAS_TOTAL_WORD.search, set(column)))
        marked.update((i, cell) for i, cell in zip(rows.tolist(), column, strict=True) if cell in labels)
    return dict(sorted(marked.items()))


def _texts(cells: Cells, j: int) -> list[pa.Array]:
    if isinstance(cells, ArrowCells):
        return list(cells.table.column(j).chunks)
    encoded = [x.encode("utf-8", "replace") if isinstance(x, str) else b"" for x in cells[:, j]]
    return [pa.array(encoded, pa.string())]


def _may_say_total(texts: pa.Array) -> np.ndarray:
    """Arrow cannot say where a word ends, but it sifts many cells in a moment, above all as one text."""
    search = partial(pc.match_substring_regex, pattern=f"{_TOTAL_WORDS}|average|mean", ignore_case=True)
    joined = np.frombuffer(texts.buffers()[2] or b"", np.uint8)
    if joined.max(initial=0) >= ord("A") and search(joined.tobytes().decode(errors="replace")).as_py():
        return np.asarray(search(texts))
    return np.zeros(len(texts), dtype=bool)


def _subtotals(body: "_Body", marked: dict[int, Cell]) -> set[int]:
    totals: set[int] = set()
    balance: Counter[Cell] = Counter()
    start = 0
    for i, label in marked.items():
        if balance[label] <= -_TRIES:
            continue
        # One row is its own sum, which proves nothing unless the file has other subtotals.
        adds_up = i - start >= (1 if totals else 2) and body.adds_up(i, slice(start, i))
        if i == 0 and len(body.cells) > 2 and _has_total_label(body.row(0)):
            adds_up = body.adds_up(0, slice(1, len(body.cells)))
        if adds_up:
            totals.add(i)
        balance[label] += 1 if adds_up else -1
        start = i + 1
    # Among many lines of one product, a few match the sum of those before by chance.
    return {
        i
        for i in totals
        if balance[marked[i]] >= 0 or (_has_total_label(body.row(i)) and balance[marked[i]] > -_TRIES)
    }


def _has_total_label(row: Row) -> bool:
    return _TOTAL_LABEL.fullmatch(name_key(as_text(filled(row)[0]))) is not None


def _both_values(cell: Cell) -> tuple[float, float]:
    reading = read_number(cell)
    return reading.value("point"), reading.value("comma")


class _Body:
    """The rows, with each column's numbers under both decimal marks, since the file's is not known yet."""

    def __init__(self, cells: Cells) -> None:
        self.cells = cells
        self._read = lru_cache(maxsize=65_536)(_both_values)

    def row(self, i: int) -> Row:
        return tuple(self.cells[i])

    def adds_up(self, i: int, others: slice) -> bool:
        """Whether a row has a sum, and otherwise mostly sums and means, or empty cells."""
        figures = self._figures(i)
        if not any(self._is_sum(i, j, others) for j in figures):
            return False
        has_gaps = len(filled(self.row(i))) < len(filled(self.row(others.stop - 1)))
        return has_gaps or sum(self._sums_up(i, j, others) for j in figures) > len(figures) / 2

    def is_like_the_rest(self, i: int, totals: set[int]) -> bool:
        """Whether a row called "Total" is a product: complete, with no sum or mean, and of the usual size."""
        row, above = self.row(i), np.setdiff1d(np.arange(i), list(totals), assume_unique=True)
        if not len(above) or " " in as_text(filled(row)[0]):
            return False
        kinds = [[(cell == "", is_word(cell)) for cell in each] for each in (row, self.row(above[-1]))]
        figures = self._figures(i)
        if kinds[0] != kinds[1] or any(self._sums_up(i, j, above) for j in figures):
            return False
        usual = [x <= xs.max(initial=0) for j in figures for x, xs in self._beside(i, j, above)[:1]]
        return sum(usual) > len(usual) / 2

    def is_bare_sum(self, i: int) -> bool:
        """A last row of nothing but sums, with a gap where the others have their name."""
        row = self.row(i)
        if i < 3 or row[0] != "" or self.cells[i - 1, 0] == "" or not all(map(is_number, filled(row))):
            return False
        return all(self._is_sum(i, j, slice(i)) for j in self._figures(i))

    def _figures(self, i: int) -> list[int]:
        return [j for j, cell in enumerate(self.cells[i]) if is_number(cell)]

    def _beside(self, i: int, j: int, others: slice | np.ndarray) -> list[tuple[float, np.ndarray]]:
        """The cell and the numbers of the other rows, under each mark."""
        columns = np.array(list(map(self._read, self.cells[others, j]))).T
        return [(x, xs[~np.isnan(xs)]) for x, xs in zip(self._read(self.cells[i, j]), columns, strict=True)]

    def _is_sum(self, i: int, j: int, others: slice | np.ndarray) -> bool:
        return any(
            xs.any() and math.isclose(x, xs.sum(), rel_tol=1e-4) for x, xs in self._beside(i, j, others)
        )

    def _sums_up(self, i: int, j: int, others: slice | np.ndarray) -> bool:
        """Whether a cell is a sum or a mean. A mean is rounded, and proves nothing where nothing varies."""
        return self._is_sum(i, j, others) or any(
            len(xs) and np.ptp(xs) and math.isclose(x, xs.mean(), rel_tol=5e-3)
            for x, xs in self._beside(i, j, others)
        )


_MOST_LEVELS, _FIRST_ROWS = 4, 20_000


def fill_labels(body: Cells) -> int:
    """Repeat a pivot table's outer labels in the empty cells beneath them. Returns how many columns have such.

    They stand at the left, and each appears once under its own outer label. The innermost label is on every
    row, once in a group, and comes again in other groups. Cells that are simply missing do not fit all that.
    """
    has_gaps = (body[:_FIRST_ROWS, : _MOST_LEVELS + 1] == "").any(axis=0)
    levels = int(has_gaps.argmin())
    if not levels:
        return 0
    is_filled = body[:, : levels + 1] != ""
    if not (is_filled[0].all() and is_filled[:, -1].all() and (is_filled[:, :-1] <= is_filled[:, 1:]).all()):
        return 0
    groups = np.zeros(len(body), dtype=int)
    for j, rows in enumerate(is_filled.T):
        if pd.DataFrame({"group": groups[rows], "label": body[rows, j]}).duplicated().any():
            return 0
        groups = rows.cumsum()
    if len(pd.unique(body[:, levels])) > 0.75 * len(body):
        return 0
    for j, rows in enumerate(is_filled.T[:-1]):
        _fill_down(body, j, rows)
    return levels


def _fill_down(body: Cells, j: int, kept: np.ndarray) -> None:
    """Every other cell of the column takes the last one above it that is `kept`, as the first is."""
    body[:, j] = body[kept, j][kept.cumsum() - 1]


_TOP_ROWS, _SAMPLE_ROWS = 50, 10_000
_DITTO_MARKS = {'"', "''", "〃", "”", "“", "„"}


class Layout(NamedTuple):
    cells: pd.DataFrame
    notes: list[str]
    overflowing: list[int]
    skips_rows: bool


def lay_out(grid: Grid, max_rows: int) -> Layout:
    notes, top = list(grid.notes), grid.top(_TOP_ROWS)
    number, has_header = (1, True) if grid.starts_with_header else find_header(top)
    at = list(top).index(number)
    if at or not has_header:
        notes.append(message("title_skipped" if has_header else "no_header", row=number))
    header = top[number] if has_header else ()
    is_data = np.arange(len(grid)) >= at + has_header
    beneath = slice(at + has_header, None)
    for content, rows in _not_data(grid.cells[beneath], header).items():
        if rows:
            places = np.array(rows) + at + has_header
            notes.append(message("rows_skipped", content=content, rows=grid.row_numbers[places].tolist()))
            is_data[places] = False
    if not is_data.any():
        raise InputError("The table has a header but no rows beneath it.")
    body = grid.cells[beneath] if is_data[beneath].all() else grid.cells[is_data]
    numbers = grid.row_numbers[is_data]
    if (is_line := _under_headings(body)) is not None:
        notes.append(message("group_headings", rows=numbers[~is_line].tolist()))
        body, numbers, is_data[is_data.copy()] = body[is_line], numbers[is_line], is_line
    check_shape(len(body), body.shape[1], max_rows, spare_rows=0)
    columns = _named_columns(header, body, grid.column_numbers, notes)
    for name, j in columns.items():
        if body[0, j] not in _DITTO_MARKS and _DITTO_MARKS & set(body[:_SAMPLE_ROWS, j]):
            _fill_down(body, j, np.array([cell not in _DITTO_MARKS for cell in body[:, j]]))
            notes.append(message("ditto_marks", column=name))
    if levels := fill_labels(body):
        notes.append(message("pivot_labels", columns=[name for name, j in columns.items() if j < levels]))
    cells = as_frame(body)
    if len(columns) < body.shape[1]:
        cells = cells.iloc[:, list(columns.values())]
    cells.index, cells.columns = pd.Index(numbers), pd.Index(list(columns), dtype=object)
    if dashed := [name for name, j in columns.items() if _has_dashes(body[:_SAMPLE_ROWS, j])]:
        notes.append(message("dash_is_zero", columns=dashed))
    overflowing = _overflowing(grid, at, header)[is_data]
    return Layout(cells, notes, numbers[overflowing].tolist(), len(body) + has_header < len(grid))


def _under_headings(body: Cells) -> np.ndarray | None:
    """A report may name each product in a row of its own, above lines whose first cell is empty.

    Those cells get the name. Returns which rows are such lines, and no headings or their totals.
    """
    if body.shape[1] < 3 or body[0, 0] == "" or len(filled(tuple(body[0]))) > 1:
        return None
    names = body[:, 0]
    is_line: np.ndarray = names == ""
    is_bare = (body[~is_line, 1:] == "").all(axis=1)
    if is_line.mean() < 0.5 or not all(_HAS_TOTAL_WORD.search(as_text(x)) for x in names[~is_line][~is_bare]):
        return None
    _fill_down(body, 0, ~is_line)
    return is_line


def _not_data(body: Cells, header: Row) -> dict[str, list[int]]:
    if not len(body):
        return {}
    is_repeat = np.full(len(body), bool(header))
    columns = as_frame(body)
    for j, name in enumerate(header):
        if is_repeat.any():
            is_repeat &= (columns.iloc[:, j] == name).to_numpy(bool)
    has_units = header and is_row_of_units(tuple(body[0]), list(map(tuple, body[1:20, :])))
    return {
        "units": [0] if has_units else [],
        "the header again": np.flatnonzero(is_repeat).tolist(),
        "totals": find_totals(body),
    }


def _has_dashes(column: np.ndarray) -> bool:
    distinct = pd.unique(column)[:2000]
    return any(map(is_dash, distinct)) and 2 * sum(map(is_number, distinct)) >= len(filled(tuple(distinct)))


def _overflowing(grid: Grid, at: int, header: Row) -> np.ndarray:
    """The rows of a text file whose cells may have slid into the wrong columns."""
    if grid.lengths is None:
        return np.zeros(len(grid), dtype=bool)
    width = grid.lengths[at] if header else np.bincount(grid.lengths).argmax()
    named = max((j + 1 for j, cell in enumerate(header) if cell != ""), default=width)
    is_long: np.ndarray = grid.lengths > width
    is_long[is_long] = (grid.cells[is_long, named:] != "").any(axis=1)
    return is_long


def _named_columns(header: Row, body: Cells, column_numbers: list[int], notes: list[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for j, number in enumerate(column_numbers):
        given = " ".join(as_text(header[j]).split()) if header else ""
        if not given and not (body[:, j] != "").any():
            continue
        name = first = given or (f"Column {number}" if header else str(number))
        copy = 1
        while name in columns:
            copy += 1
            name = f"{first} ({copy})"
        if copy > 1:
            notes.append(message("column_renamed", number=number, heading=first, column=name))
        columns[name] = j
    return columns
