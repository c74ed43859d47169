"""Rows from a DataFrame, and from a Parquet file, which holds one."""

import io
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from ...core.errors import InputError
from .cells import Cell, as_text, check_shape, check_unpacked_size, tidy, unless_damaged
from .grid import Grid
from .writing import plain_cell


def read_parquet(data: bytes, max_rows: int) -> Grid:
    from pyarrow import parquet

    with unless_damaged("Parquet file"):
        facts = parquet.read_metadata(io.BytesIO(data))
        check_shape(facts.num_rows, facts.num_columns, max_rows)
        groups = [facts.row_group(i) for i in range(facts.num_row_groups)]
        check_unpacked_size(sum(group.total_byte_size for group in groups), len(data))
        values = sum(group.column(j).num_values for group in groups for j in range(facts.num_columns))
        check_shape(values, 1, max_rows, spare_rows=values)  # Lists inside cells count too.
        # As dictionaries, a text that fills a million rows is held once.
        file = parquet.ParquetFile(io.BytesIO(data), read_dictionary=facts.schema.to_arrow_schema().names)
        frame = file.read(use_threads=False).to_pandas(use_threads=False)
    return read_frame(frame, max_rows, keep_types=True)


def read_frame(frame: pd.DataFrame, max_rows: int, keep_types: bool = False) -> Grid:
    """The columns, after any level of the index that has a name or holds dates. Cells become text."""
    columns = [*_index_columns(frame), *frame.items()]
    check_shape(len(frame), len(columns), max_rows)
    if not columns:
        raise InputError("The table has no columns.")
    cells = np.empty((len(frame) + 1, len(columns)), dtype=object)
    for j, (name, column) in enumerate(columns):
        try:
            codes, distinct = pd.factorize(column)
        except TypeError:  # Cells that hold lists.
            codes, distinct = pd.factorize(column.map(str))
        # The shortest digits of a single-precision 2.49 are the ones that were meant.
        is_short = distinct.dtype == np.float32
        values = [_cell(x) for x in (map(float, distinct.to_numpy().astype(str)) if is_short else distinct)]
        cells[0, j] = tidy(str(name))
        cells[1:, j] = np.array([*(values if keep_types else map(as_text, values)), ""], dtype=object)[codes]
    is_filled = (cells != "").any(axis=1)
    is_filled[0] = True
    numbers = np.flatnonzero(is_filled) + 1
    return Grid(cells[is_filled], numbers, list(range(1, len(columns) + 1)), starts_with_header=True)


def _index_columns(frame: pd.DataFrame) -> list[tuple[Any, pd.Series]]:
    columns = []
    for i, name in enumerate(frame.index.names):
        level = frame.index.get_level_values(i)
        if name is None and level.inferred_type in ("datetime64", "datetime", "date", "period"):
            name = "Date"
        if name is not None and name not in frame.columns:
            columns.append((name, level.to_series()))
    return columns


def _cell(value: Any) -> Cell:
    if isinstance(value, pd.Period):
        value = value.start_time
    if isinstance(value, pd.Timestamp):
        value = value.to_pydatetime(warn=False).replace(tzinfo=None)
    if isinstance(value, Decimal):  # As text, a database's 1.200 would have two readings.
        value = int(value) if value.is_finite() and value == int(value) else float(value)
    cell = plain_cell(value)
    return tidy(str(cell)) if isinstance(cell, str | bool) else cell
