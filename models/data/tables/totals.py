"""The rows that sum up others. A product called "Total Care" is not one."""

import math
import re
from collections import Counter
from functools import lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .cells import Cell, Row, as_text, name_key
from .grid import Cells
from .header import filled, is_word
from .numbers import is_number, read_number

_TOTAL_WORDS = (
    "(?:grand |sub ?)?totals?|sums?|summe|gesamt(?:summe)?|zwischensumme|insgesamt|totaal|totale|"
    "total général|total general|totalt|totaux|suma|soma|somme|summa|razem|celkem|toplam|"
    "итого|всего|σύνολο|合計|合计|総計|总计|小計|小计|합계|총계|المجموع"
)
_TOTAL_LABEL = re.compile(rf"(?:{_TOTAL_WORDS}|average|mean)(?: \(.*\))?")
_HAS_TOTAL_WORD = re.compile(rf"(?<![^\W_])(?:{_TOTAL_WORDS}|average|mean)(?![^\W_])", re.IGNORECASE)
# Labels are looked for in this many columns, from the left.
LABEL_COLUMNS = 4
# A label that fails to add up this often, and more often than not, is a product's name.
_TRIES = 8


def find_totals(cells: Cells, suspects: np.ndarray) -> list[int]:
    """The positions of the totals among the rows beneath a header. Only `suspects` may have a word for one."""
    body, places = _Body(cells), np.flatnonzero(suspects)
    marked = {int(places[i]): cell for i, cell in _marked(cells[places, :LABEL_COLUMNS]).items()}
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


def may_say_total(texts: pa.Array) -> np.ndarray:
    """Arrow sifts a million cells in a moment, but cannot say where a word ends."""
    likely = pc.match_substring_regex(texts, f"{_TOTAL_WORDS}|average|mean", ignore_case=True)
    return np.asarray(likely.to_numpy(zero_copy_only=False))


def _marked(cells: np.ndarray) -> dict[int, Cell]:
    """The rows with a word such as "total", in order, each with the cell that has it."""
    marked: dict[int, Cell] = {}
    for column in cells.T[::-1]:
        try:
            texts = pa.array(column, pa.string())
        except (pa.ArrowException, UnicodeError):
            texts = pa.array(
                [cell.encode("utf-8", "replace") if isinstance(cell, str) else b"" for cell in column],
                pa.string(),
            )
        rows = np.flatnonzero(may_say_total(texts))
        labels = set(filter(_HAS_TOTAL_WORD.search, set(column[rows])))
        marked.update((i, column[i]) for i in rows.tolist() if column[i] in labels)
    return dict(sorted(marked.items()))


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
