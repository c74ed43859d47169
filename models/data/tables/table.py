"""One reader for every table that a user brings, as people save them."""

import difflib
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from ...core.errors import InputError
from ...core.printing import Printable
from . import formats, frames, workbook
from .cells import (
    MAX_HISTORY_ROWS,
    MAX_UPLOAD_ROWS,
    AmbiguousError,
    Cell,
    Figure,
    Row,
    as_text,
    name_key,
    quoted,
    some,
)
from .date_columns import DateColumn
from .dates import DateOrder
from .formats import File
from .grid import encoded
from .layout import lay_out
from .number_columns import NumberColumn
from .numbers import DecimalMark, is_number, read_number, with_point

_Reader = TypeVar("_Reader", bound=Callable[..., Any])
# Zeros in front, a plus sign, more digits than a spreadsheet keeps, or a letter that passes for an exponent.
_CODE = re.compile(r"0\d|\+|\d{16}|\d+[eE]\d+$")
_NAME_OF_CODES = re.compile(
    r"(.* )?(sku|id|no|nr|ean|gtin|upc|plu|isbn|ref|version|\w*code|\w*nummer|number)|"
    r"name|item|product|article|artikel(nr)?"
)


def holds_codes(name: str, cells: NDArray[np.object_]) -> bool:
    """Whether a column may hold codes, in which 1.10 is not 1.1 and 12.345 is not 12345."""
    is_named_so = _NAME_OF_CODES.fullmatch(name_key(name))
    return bool(is_named_so) or any(isinstance(cell, str) and _CODE.match(cell) for cell in cells)


def as_figures(cells: NDArray[np.object_], values: NDArray[np.float64]) -> NDArray[np.object_]:
    """The cells, given what each was read as."""
    return np.array([_figure(*each) for each in zip(cells, values.tolist(), strict=True)], dtype=object)


def _figure(cell: Cell, value: float) -> Cell:
    if not isinstance(cell, str) or not is_number(cell):
        return cell
    if math.isnan(value):
        return f"{cell} (?)"  # Refused for its mark, it would pass for a number among the points around it.
    figure = Figure(value)
    figure.text = with_point(cell, "point" if read_number(cell).point == value else "comma")
    return figure


OVERFLOW = "it has more cells than the header, perhaps from a comma in a number or a name"
# What another column says about marks and orders is taken from this many of its distinct cells.
_SAMPLE = 2000


def once(read: _Reader) -> _Reader:
    """Keep what is read of a column with its table. `functools.cache` would keep every table alive."""

    @wraps(read)
    def known(table: "Table", *arguments: object, **keywords: object) -> Any:
        if (key := (read.__name__, *arguments, *keywords.items())) not in table._known:
            table._known[key] = read(table, *arguments, **keywords)
        return table._known[key]

    return cast(_Reader, known)


@dataclass(frozen=True, eq=False, repr=False)
class Table(Printable):
    r"""Cells as they were typed, indexed by the row numbers that a spreadsheet shows.

    A column is read as numbers or dates only when it is asked for, so codes stay codes, and a
    question about a column that is never used stops nothing.

    `cells` come from the bytes in `source`, and `notes` say how they were read. `overflowing` numbers the rows with too
    many cells, and `skips_rows` says that the file has titles or totals too. `decimal` and `date_order` are as the user gave them.
    `is_comma_separated` and `is_semicolon_separated` help to tell the decimal mark. A table that joins several files has their
    numbers of rows as `file_sizes`.

    >>> from shelflab.models.data import read_table
    >>> table = read_table(b"Code,Price\n007,1.5")
    >>> table.columns, table.cells.loc[2, "Code"]
    (['Code', 'Price'], '007')
    """

    cells: pd.DataFrame
    notes: tuple[str, ...] = ()
    overflowing: tuple[int, ...] = ()  # Rows whose cells may have slid into the wrong columns.
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    is_comma_separated: bool = False
    is_semicolon_separated: bool = False
    source: bytes = field(default=b"", repr=False)  # The workbook, if the table came from one.
    skips_rows: bool = False
    file_sizes: tuple[int, ...] = ()
    _known: dict[tuple[object, ...], Any] = field(default_factory=dict, init=False, repr=False)

    @property
    def columns(self) -> list[str]:
        return list(self.cells.columns)

    def __len__(self) -> int:
        return len(self.cells)

    def find(self, name: str) -> str:
        r"""The column of this `name`, in any case.

        >>> from shelflab.models.data import read_table
        >>> read_table(b"Item,Price\nTea,3").find("PRICE")
        'Price'
        """
        if name in self.columns:
            return name
        by_key = {name_key(column): column for column in reversed(self.columns)}
        if name_key(name) in by_key:
            return by_key[name_key(name)]
        close = difflib.get_close_matches(name_key(name), by_key, n=1)
        hint = f" Did you mean {quoted(by_key[close[0]])}?" if close else ""
        listed = some([quoted(column) for column in self.columns], 20)
        raise InputError(f"There is no column {quoted(name)}.{hint} The columns are {listed}.")

    def without(self, columns: list[str]) -> "Table":
        r"""The same table with these `columns` left out.

        >>> from shelflab.models.data import read_table
        >>> read_table(b"Item,Price\nTea,3").without(["Price"]).columns
        ['Item']
        """
        return replace(self, cells=self.cells.drop(columns=columns))

    def side_sheet(self, name: str) -> list[Row]:
        r"""The filled rows of the workbook's sheet of this `name`, header and all, if it has that sheet.

        >>> from shelflab.models.data import read_table, to_xlsx
        >>> cells = read_table(b"Item,Price\nTea,3").cells
        >>> len(read_table(to_xlsx(cells, {"Copy": cells})).side_sheet("Copy"))
        2
        """
        grid = workbook.side_sheet(self.source, name, MAX_UPLOAD_ROWS) if self.source else None
        return [] if grid is None else list(grid.top(len(grid)).values())

    @once
    def codes(self, column: str) -> tuple[np.ndarray, np.ndarray]:
        r"""For each row the position of its cell among the distinct cells of `column`, and those cells.

        >>> from shelflab.models.data import read_table
        >>> positions, cells = read_table(b"Item\nTea\nJam\nTea").codes("Item")
        >>> positions.tolist(), cells.tolist()
        ([0, 1, 0], ['Tea', 'Jam'])
        """
        cells = self._stored(column)
        codes, distinct = encoded(cells) if isinstance(cells, pa.ChunkedArray) else pd.factorize(cells)
        if codes.min(initial=0) < 0:  # pandas is far quicker when it need not look for missing cells first.
            codes, distinct = pd.factorize(cells, use_na_sentinel=False)
        return codes, distinct

    @once
    def spread(self, column: str) -> list[Cell]:
        r"""About 60 filled cells from all over a `column`, which show what kind it is.

        >>> from shelflab.models.data import read_table
        >>> read_table(b"Item,Price\nTea,3\nJam,").spread("Price")
        ['3']
        """
        cells = self.cells[column]
        step = max(len(cells) // 60, 1)
        found = [cell for at in range(0, len(cells), step) if (cell := cells.array[at]) != ""]
        return found or [cell for cell in self.codes(column)[1][:60] if cell != ""]

    def text(self, column: str) -> pd.Series:
        r"""A `column` as labels: any run of spaces, of whatever kind, is one space.

        >>> from shelflab.models.data import read_table
        >>> read_table(b"Item,Price\nGreen   tea,3").text("Item").tolist()
        ['Green tea']
        """
        codes, cells = self.codes(column)
        labels = np.array([" ".join(as_text(cell).split()) for cell in cells], dtype=object)
        return pd.Series(labels[codes], self.cells.index, dtype=object)

    def numbers(self, column: str) -> pd.Series:
        r"""A `column` as floats. A dash is 0. NaN is a cell that is no number, or has the wrong decimal mark.

        >>> from shelflab.models.data import read_table
        >>> read_table(b"Item,Price\nTea,$3.50\nJam,ask").numbers("Price").tolist()
        [3.5, nan]
        """
        return pd.Series(self._distinct_numbers(column)[self.codes(column)[0]], self.cells.index, copy=False)

    @once
    def _distinct_numbers(self, column: str) -> NDArray[np.float64]:
        return self._number_column(column).values(self._mark(column))

    def number_wanted(self, column: str) -> str:
        r"""What a cell of `column` that `numbers` could not read should have been, for a message.

        >>> from shelflab.models.data import read_table
        >>> read_table(b"Item,Price\nTea,3\nJam,ask").number_wanted("Price")
        'a number'
        """
        read, mark = self._number_column(column), self._mark(column)
        has_odd_cell = np.isnan(read.values(mark)[read.is_number]).any()
        return f"a number with a decimal {mark}, like the rest of the file" if has_odd_cell else "a number"

    def dates(self, column: str, with_time: bool = False) -> pd.Series:
        r"""A `column` as dates, at midnight or `with_time` of day as the clock showed it.

        NaT is a cell that is no date, or has its day and month the other way round from the rest.

        >>> from shelflab.models.data import read_table
        >>> str(read_table(b"Day,Sold\n31/01/2025,7").dates("Day")[2].date())
        '2025-01-31'
        """
        codes, read = self._date_column(column)
        order = self.date_order
        if order is None and read.is_ambiguous.any():
            order = read.order(lambda: self._orders_beside(column))
            if order is None:
                at = read.is_ambiguous.argmax()
                day, month = (pd.Timestamp(each[at]) for each in read.read.values())
                raise AmbiguousError(
                    f"{self._place(column, read.day_of_cell[codes] == at)} could be {day.day} {day:%B %Y} or "
                    f"{month.day} {month:%B %Y}. Say whether the day or the month comes first.",
                    "date_order",
                )
        return pd.Series(read.values(order, with_time)[codes], self.cells.index, copy=False)

    def cells_to_write(self, used: Iterable[str] = ()) -> pd.DataFrame:
        r"""The cells for `to_csv` and `to_xlsx`: numbers as numbers, with a decimal point throughout.

        `used` are the columns that were read as numbers. Any other stays as typed if it may hold codes.

        >>> from shelflab.models.data import read_table
        >>> read_table(b"Code;Price\n007;1,5").cells_to_write(["Price"]).to_numpy().tolist()
        [['007', 1.5]]
        """
        cells, used = self.cells.copy(), set(used)
        for column in self.columns:
            codes, distinct = self.codes(column)
            if column in used or (self._sampled(column).holds_figures and not holds_codes(column, distinct)):
                with suppress(AmbiguousError):
                    figures = as_figures(distinct, self._distinct_numbers(column))
                    cells[column] = pd.Series(figures[codes], cells.index, dtype=object)
        return cells

    def _stored(self, column: str) -> np.ndarray | pa.ChunkedArray:
        is_arrow = isinstance((cells := self.cells[column]).dtype, pd.ArrowDtype)
        return pa.chunked_array(pa.array(cells)) if is_arrow else cells.to_numpy()

    def _varied_start(self, column: str) -> np.ndarray | None:
        """The first distinct cells, if they are so many that the rest of the column need not be looked at."""
        first = pd.unique(self.cells[column].iloc[: 10 * _SAMPLE].to_numpy())
        return first[:_SAMPLE] if len(first) > _SAMPLE else None

    @once
    def _date_column(self, column: str) -> tuple[np.ndarray | slice, DateColumn]:
        """For each row the position of its cell among those that were read, and the reading."""
        # Times of sale mostly differ, so a search for the equal ones would cost more than it saves.
        is_varied = self._varied_start(column) is not None
        codes, cells = (slice(None), self._stored(column)) if is_varied else self.codes(column)
        return codes, DateColumn(cells)

    @once
    def _number_column(self, column: str) -> NumberColumn:
        codes, cells = self.codes(column)
        return NumberColumn(list(cells), np.bincount(codes, minlength=len(cells)))

    @once
    def _sampled(self, column: str) -> NumberColumn:
        if (start := self._varied_start(column)) is not None:
            return NumberColumn(list(start), np.ones(_SAMPLE, dtype=np.int64))
        codes, cells = self.codes(column)
        if len(cells) < _SAMPLE:
            return self._number_column(column)
        return NumberColumn(list(cells[:_SAMPLE]), np.bincount(codes)[:_SAMPLE])

    def _mark(self, column: str) -> DecimalMark | None:
        """What settles a cell such as 1,234: the user, or else the weight of the file's other cells."""
        read = self._number_column(column)
        usual: DecimalMark | None = (
            "point" if self.is_comma_separated else "comma" if self.is_semicolon_separated else None
        )
        mark = self.decimal or read.mark(lambda: self._marks_beside(column), usual)
        if mark is None and read.ambiguous_rows:
            at = read.is_ambiguous.argmax()
            large = max(read_number(read.cells[at]), key=abs)
            raise AmbiguousError(
                f"{self._place(column, self.codes(column)[0] == at)} could be {large:.0f}, or a thousandth of that. "
                "Say whether this file writes decimals with a point or a comma.",
                "decimal",
            )
        return mark

    def _marks_beside(self, column: str) -> Counter[DecimalMark]:
        others = (self._sampled(name) for name in self.columns if name != column)
        return sum((each.votes for each in others if each.votes and each.holds_figures), Counter())

    def _orders_beside(self, column: str) -> Counter[DateOrder]:
        others = (DateColumn(self.codes(name)[1][:_SAMPLE]) for name in self.columns if name != column)
        return sum((each.votes for each in others if each.holds_dates), Counter())

    def _place(self, column: str, rows: np.ndarray) -> str:
        """The first of the marked rows, with its cell."""
        cell: Cell = self.cells[column].iloc[rows.argmax()]
        return f"In row {self.cells.index[rows.argmax()]} of {quoted(column)}, {quoted(cell)}"

    def _title(self) -> str:
        return f"Table of {len(self):,} row{'' if len(self) == 1 else 's'}"

    def _printed(self) -> Mapping[str, Any]:
        return {"columns": some(self.columns, 20), "notes": self.notes}


def read_table(
    source: File | pd.DataFrame,
    *,
    sheet: str | None = None,
    decimal: DecimalMark | None = None,
    date_order: DateOrder | None = None,
    max_rows: int = MAX_HISTORY_ROWS,
    encoding: str | None = None,
) -> Table:
    r"""Read a table. A file's content decides its format, not its name.

    `decimal`, `date_order` and `encoding` are needed only where the file does not settle them itself.

    Args:
        source: A path, a file's bytes or a DataFrame.
        sheet: The name of a workbook's sheet.
        decimal: The decimal mark: "point" or "comma".
        date_order: Whether the day or the month comes first: "day-first" or "month-first".
        max_rows: The most rows to accept.
        encoding: That of a text file, such as "cp1252".

    >>> from shelflab.models.data import read_table
    >>> read_table(b"Item;Price\nMilk;1,29").numbers("Price").tolist()
    [1.29]
    """
    if decimal not in (None, "point", "comma"):
        raise InputError(f"decimal is {decimal!r}. Use 'point' or 'comma'.")
    if date_order not in (None, "day-first", "month-first"):
        raise InputError(f"date_order is {date_order!r}. Use 'day-first' or 'month-first'.")
    if isinstance(source, pd.DataFrame):
        data, grid, decimal = b"", frames.read_frame(source, max_rows), decimal or "point"
    else:
        data = formats.contents(source, max_rows)
        grid = formats.read_grid(data, sheet, encoding, max_rows)
    layout = lay_out(grid, max_rows)
    return Table(
        layout.cells,
        tuple(layout.notes),
        tuple(layout.overflowing),
        decimal,
        date_order,
        is_comma_separated=grid.separator == ",",
        is_semicolon_separated=grid.separator == ";",
        source=data if workbook.is_workbook(data) else b"",
        skips_rows=layout.skips_rows,
    )


def sheet_names(source: File) -> list[str]:
    r"""The visible sheets of a workbook. Any other file has none.

    Args:
        source: A path or a file's bytes.

    >>> from shelflab.models.data import read_table, sheet_names, to_csv, to_xlsx
    >>> cells = read_table(b"Item,Price\nTea,3").cells
    >>> sheet_names(to_xlsx(cells, {"Copy": cells}))[1:], sheet_names(to_csv(cells))
    (['Copy'], [])
    """
    data = formats.contents(source)
    return workbook.visible_sheets(data) if workbook.is_workbook(data) else []


_SIGN = re.compile("[$€£¥₹₩₺]")
_ROWS = 50


def currency_of(table: Table) -> str | None:
    """The sign in its header and first rows, if they show one and no other."""
    texts = [*table.columns, *map(as_text, table.cells.head(_ROWS).to_numpy().ravel())]
    signs = set(_SIGN.findall(" ".join(texts)))
    return signs.pop() if len(signs) == 1 else None
