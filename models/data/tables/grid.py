"""The filled rows of a file, whatever its format, before anything is known of what they mean."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from .cells import Row, Rows


class ArrowCells:
    """A long text file's cells, a column at a time: a Python string for each would take several times the memory.

    It is indexed like an array of objects. A choice of rows alone stays in this form, and anything else is an array.
    """

    def __init__(self, table: pa.Table) -> None:
        self.table, self.shape = table, table.shape

    def __len__(self) -> int:
        return len(self.table)

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, tuple):
            rows, columns = key
            if not isinstance(rows, slice | np.ndarray):
                return self[rows][columns]
            chosen = np.arange(self.shape[1])[columns]
            part = ArrowCells(self.table.select(np.atleast_1d(chosen).tolist()))[rows]
            cells = np.empty(part.shape, dtype=object)
            for j, column in enumerate(part.table.columns):
                codes, texts = encoded(column)
                cells[:, j] = texts[codes]
            return cells if chosen.ndim else cells[:, 0]
        if isinstance(key, slice):
            return ArrowCells(self.table[key])
        if isinstance(key, np.ndarray):
            if key.dtype == bool:
                return ArrowCells(self.table.filter(pa.array(key)))
            # Arrow would first join all the blocks, also those after the last row that is wanted.
            return ArrowCells(self.table[: key.max(initial=0) + 1].take(key))
        return np.array([column[int(key)].as_py() for column in self.table.columns], dtype=object)

    def __setitem__(self, key: tuple[slice, int], texts: NDArray[np.object_]) -> None:
        self.table = self.table.set_column(key[1], str(key[1]), pa.array(texts, pa.string()))


Cells = NDArray[np.object_] | ArrowCells


def as_frame(cells: Cells) -> pd.DataFrame:
    """The same cells, without a copy."""
    if isinstance(cells, ArrowCells):
        return cells.table.to_pandas(types_mapper=pd.ArrowDtype, use_threads=False)
    return pd.DataFrame(cells, dtype=object, copy=False)


def encoded(texts: pa.ChunkedArray) -> tuple[NDArray[np.intp], NDArray[np.object_]]:
    """Each text's position among the distinct ones, and those, in the order in which they first appear."""
    coded = texts.dictionary_encode().combine_chunks()
    return coded.indices.to_numpy().astype(np.intp), coded.dictionary.to_numpy(zero_copy_only=False)


@dataclass(eq=False)
class Grid:
    """`cells` has "" where nothing stands. Rows and columns are numbered as a spreadsheet shows them."""

    cells: Cells
    row_numbers: NDArray[np.int64]
    column_numbers: list[int]
    notes: list[str] = field(default_factory=list)
    # A text file has a separator, and each of its rows has as many cells as were typed.
    separator: str | None = None
    lengths: NDArray[np.int64] | None = None
    # A DataFrame says what its columns are called.
    starts_with_header: bool = False

    def __len__(self) -> int:
        return len(self.cells)

    def top(self, count: int) -> Rows:
        """The first rows, by their numbers."""
        rows: list[Row] = list(map(tuple, self.cells[:count, :]))
        return dict(zip(self.row_numbers[:count].tolist(), rows, strict=True))
