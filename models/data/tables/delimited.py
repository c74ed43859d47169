"""Rows from CSV and TSV files, with whatever separator. They are read in blocks, to bound the memory."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import groupby, islice

import numpy as np
import pyarrow as pa

from ...core.errors import InputError
from ...core.progress import report_progress
from .encodings import SAVE_AGAIN, find_encoding
from .grid import ArrowCells, Grid
from .limits import MAX_COLUMNS, MAX_PRODUCTS, SPARE_ROWS, check_shape, most_cells
from .numbers import is_number
from .records import Block, any_block, regular_block, split_records, unclosed

# In order of preference: commas also occur inside numbers and names.
_SEPARATORS = "\t;,|"
# In characters. The first block is short, as it has the titles that make a block irregular.
_FIRST_BLOCK, _BLOCK, _LONGEST_ROW = 20_000, 1_000_000, 2_000_000
# Even empty lines take time, and no spreadsheet writes nearly so many.
_MOST_LINES = 5_000_000


def read_text(data: bytes, encoding: str | None, max_rows: int) -> Grid:
    """The filled rows of a text file."""
    if data.startswith(b"%PDF"):
        raise InputError(f"This is not a table of text. {SAVE_AGAIN}")
    lines = max(data.count(b"\n"), data.count(b"\r") if b"\r" in data else 0)
    if lines > _MOST_LINES:
        check_shape(lines, 1, max_rows)
    encoding, notes = find_encoding(data, encoding)
    separator = _separator(_open(data, encoding).read(_LONGEST_ROW))
    limit = most_cells(max_rows)
    if lines > max_rows + SPARE_ROWS or (
        len(data) > limit and data.count(separator.encode()) + lines > limit
    ):
        for _ in _checked(_blocks(data, encoding, separator), lines, max_rows):
            pass  # A file that may be too large is first counted, and none of it is kept.
    blocks = list(_checked(_blocks(data, encoding, separator), lines, max_rows))
    if not any(block.is_filled.any() for block in blocks):
        raise InputError("The file is empty.")
    is_filled = np.concatenate([block.is_filled for block in blocks])
    lengths = np.concatenate([block.lengths for block in blocks])[is_filled]
    may_be_total = np.concatenate([block.may_be_total for block in blocks])[is_filled]
    cells = ArrowCells(pa.table({str(j): _column(blocks, j) for j in range(lengths.max())}))
    pa.default_memory_pool().release_unused()
    return Grid(
        cells if len(cells) > MAX_PRODUCTS + SPARE_ROWS else cells[:, :],
        np.flatnonzero(is_filled) + 1,
        list(range(1, cells.shape[1] + 1)),
        notes,
        separator,
        lengths,
        may_be_total,
    )


def _column(blocks: list[Block], j: int) -> pa.ChunkedArray:
    return pa.chunked_array(
        [x.columns[j] if j < len(x.columns) else pa.repeat("", x.is_filled.sum()) for x in blocks],
        pa.string(),
    )


def _open(data: bytes, encoding: str) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(data), encoding)


def _checked(blocks: Iterator[Block], lines: int, max_rows: int) -> Iterator[Block]:
    done = rows = width = 0
    for count, block in enumerate(blocks):
        done, rows = done + len(block.lengths), rows + int(block.is_filled.sum())
        width = max(width, len(block.columns))
        check_shape(rows, width, max_rows)
        if count > 1:
            report_progress(done / (lines + 1))
        yield block


def _blocks(data: bytes, encoding: str, separator: str) -> Iterator[Block]:
    """An empty line counts as a row, so that the others keep the numbers that a spreadsheet shows."""
    file, done, still_open = _open(data, encoding), 0, ""
    while text := file.read(_BLOCK if done else _FIRST_BLOCK):
        rest = file.readline(_LONGEST_ROW)
        if rest.count(separator) > 100 * MAX_COLUMNS:
            check_shape(0, rest.count(separator), 0)
        if len(rest) == _LONGEST_ROW or len(still_open) > _LONGEST_ROW:
            raise unclosed(done + 1)
        text = (text + rest).rstrip("\x1a").replace("\x00", "")  # pandas ends a string at a zero byte.
        if "```" in text:
            text = re.sub("(?m)^```.*", "", text)
        if not done and _stated_separator(first := text.partition("\n")[0]):
            text = text[len(first) :]
        block = regular_block(text, separator) if done and not still_open else None
        if block is None:
            records, still_open = split_records(still_open + text, separator, done)
            block = any_block(records)
        done += len(block.lengths)
        yield block
    if still_open:
        raise unclosed(done + 1)


def _stated_separator(line: str) -> str | None:
    stated = re.match(r'"?sep=([^"\n])"?\s*$', line, re.IGNORECASE)
    return stated[1] if stated else None


def _separator(text: str) -> str:
    start = text[:4096]
    if len(re.findall("[\x01-\x08\x0e-\x19]", start)) > len(start) / 50:
        raise InputError(f"This is not a table of text. {SAVE_AGAIN}")
    if re.match(r"\s*<(\?xml|!doctype|html|table|meta|head)\b", start, re.IGNORECASE):
        raise InputError(f"This is a web page or XML, whatever it is called. {SAVE_AGAIN}")
    lines = (line for line in io.StringIO(text) if line.strip() and not line.startswith("```"))
    sample = [line[:20_000] for line in islice(lines, 200)]
    if sample and (stated := _stated_separator(sample[0])):
        if stated in _SEPARATORS:
            return stated
        del sample[0]
    first_number = next((i for i, line in enumerate(sample) if is_number(line)), 0)
    if first_number and not set(sample[first_number - 1]) & set(_SEPARATORS):
        body = sample[first_number:]
        if sum(map(is_number, body)) > len(body) / 2:
            return "\t"  # One column, so any commas are part of its numbers.
    return max(_SEPARATORS, key=lambda separator: _longest_run(sample, separator))


def _longest_run(lines: list[str], separator: str) -> int:
    """The most rows in a row that this separator splits. The right one also splits the header."""
    try:
        records = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        splits = [len(record) > 1 for record in records]
    except csv.Error:
        return 0
    return max((len(list(run)) for is_split, run in groupby(splits) if is_split), default=0)
