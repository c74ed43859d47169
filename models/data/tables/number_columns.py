"""Which decimal mark a column has. The whole file is weighed, so that no one cell decides for many."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from .cells import Cell
from .numbers import PLAIN, DecimalMark, is_dash, read_number

Votes = Counter[DecimalMark]
_OTHER: dict[DecimalMark, DecimalMark] = {"point": "comma", "comma": "point"}
# A mark wins with this many times the cells of the other.
_CLEAR_LEAD = 3
# One cell in this many may be a slip.
_SLIPS = 50


class NumberColumn:
    """The distinct cells of a column, each read with both marks, and how many rows hold each."""

    def __init__(self, cells: Sequence[Cell], counts: NDArray[np.int64]) -> None:
        self.cells, self.counts = cells, counts
        point, comma = _read_numbers(cells)
        unread = np.flatnonzero(np.isnan(point) & np.isnan(comma)).tolist()
        dashes = [i for i in unread if is_dash(cells[i])]
        point[dashes] = comma[dashes] = 0
        self._read: dict[DecimalMark, NDArray[np.float64]] = {"point": point, "comma": comma}
        # The cells that can be read with only this mark, and those that differ between the two.
        self.shows = {
            mark: ~np.isnan(self._read[mark]) & np.isnan(self._read[_OTHER[mark]]) for mark in _OTHER
        }
        self.is_ambiguous = (point != comma) & ~np.isnan(point + comma)
        self.is_number = ~(np.isnan(point) & np.isnan(comma))
        self.votes = +Votes({mark: int(counts[shown].sum()) for mark, shown in self.shows.items()})
        self.ambiguous_rows = int(counts[self.is_ambiguous].sum())

    @cached_property
    def holds_figures(self) -> bool:
        """A column of names or codes says nothing about numbers, even if one looks like 1.5."""
        return 2 * self.is_number.sum() > sum(cell != "" for cell in self.cells)

    def values(self, mark: DecimalMark | None) -> NDArray[np.float64]:
        """Each cell's value. One with the other mark is NaN wherever it could be a slip for thousands."""
        first, second = self._read[mark or "point"], self._read[_OTHER[mark or "point"]]
        values = np.where(np.isnan(first), second, first)
        if mark:
            odd = self.votes[_OTHER[mark]]
            among_whole_numbers = not self.votes[mark] and _CLEAR_LEAD * odd <= self.counts.sum() - odd
            if self.ambiguous_rows or among_whole_numbers:
                values[self.shows[_OTHER[mark]] & (np.abs(second) >= 1)] = np.nan
        return values

    def mark(self, elsewhere: Callable[[], Votes], separator: DecimalMark | None) -> DecimalMark | None:
        """The mark, if the evidence settles it. `separator` is the one that goes with the file's."""
        if not self.ambiguous_rows:
            is_rare = 0 < (_CLEAR_LEAD + 1) * self.votes.total() <= self.counts.sum()
            return _leader(self.votes + elsewhere() if is_rare else self.votes)
        own, outside = _leader(self.votes), elsewhere()
        rest = _leader(outside)
        if own and rest and own != rest:
            if self.votes[own] >= _CLEAR_LEAD * self.ambiguous_rows:
                return own
            if self.votes[own] > max(1, self.ambiguous_rows / _SLIPS):
                return None
        votes = self.votes + outside
        has_comma = any("," in str(self.cells[i]) for i in np.flatnonzero(self.is_ambiguous).tolist())
        if separator == "point" and not has_comma and votes["comma"] <= 1:
            return "point"
        mark = _leader(votes)
        if mark and votes[mark] + (mark == separator) >= min(
            self.ambiguous_rows, max(2, self.ambiguous_rows / _SLIPS)
        ):
            return mark
        return self._mark_by_size() if votes.total() <= 1 or mark else None

    def _mark_by_size(self) -> DecimalMark | None:
        """A column that runs 921, 987, 1,016, 1,330 and so on has crossed a thousand."""
        point, comma = np.abs(self._read["point"]), np.abs(self._read["comma"])
        by_point = (point > comma)[self.is_ambiguous]
        if len(by_point) < 5 or not 100 <= point[point == comma].max(initial=0) < 1000:
            return None
        return "point" if by_point.all() else None if by_point.any() else "comma"


def _read_numbers(cells: Sequence[Cell]) -> NDArray[np.float64]:
    """`read_number` of many cells: a row of values with a decimal point, and a row with a decimal comma."""
    texts = pa.array(
        [x if isinstance(x, str) and len(x) < 64 and x.isascii() else "" for x in cells], pa.string()
    )
    plain = pc.match_substring_regex(texts, f"^{PLAIN.pattern}$")
    point = pc.if_else(plain, texts, None).cast(pa.float64()).to_numpy(zero_copy_only=False)
    read = np.array([point, np.where(pc.match_substring(texts, "."), np.nan, point)])
    rest = np.flatnonzero(np.isnan(point)).tolist()
    read[:, rest] = np.reshape([read_number(cells[at]) for at in rest], (-1, 2)).T
    return read


def _leader(votes: Votes) -> DecimalMark | None:
    return next((mark for mark in votes if votes[mark] >= _CLEAR_LEAD * votes[_OTHER[mark]]), None)
