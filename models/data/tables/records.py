"""A block of lines as cells. Python's reader says what is right, and Arrow's takes the regular blocks."""

import csv
import io
import re
from itertools import chain
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ...core.errors import InputError
from .cells import FORMULA_STARTS, PADDING, tidy
from .limits import MAX_COLUMNS, check_shape
from .totals import LABEL_COLUMNS, may_say_total

_END = "\x1eend of the table\x1e"


class Block(NamedTuple):
    """`columns` have the filled rows. The others have an entry for every row, filled or not.

    `may_be_total` is as in `Grid`.
    """

    columns: list[pa.Array]
    is_filled: np.ndarray
    lengths: np.ndarray
    may_be_total: np.ndarray


def regular_block(text: str, separator: str) -> Block | None:
    """The cells, if every line is one row and all are equally long. This is several times quicker."""
    lines, first = text.count("\n"), text[: text.find("\n")]
    if not text.endswith("\n") or len(first) > csv.field_size_limit():
        return None
    # To Arrow, a quotation mark after a space opens nothing.
    if ' "' in text and re.search(f'[\n{separator}] +"', f"\n{text}"):
        return None
    width = len(next(csv.reader([first], delimiter=separator)))
    if not 0 < width <= MAX_COLUMNS:
        return None
    names = list(map(str, range(width)))
    # A quotation mark that is left open swallows the added row, and the count is then wrong.
    data = f"{text}{separator * (width - 1)}\n".encode("utf-8", "replace")
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(data),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data)),
            pyarrow.csv.ParseOptions(delimiter=separator, newlines_in_values=True, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != lines + 1 or table.slice(lines).to_pylist() != [dict.fromkeys(names, "")]:
        return None
    columns, is_filled, may_be_total = [], np.zeros(lines, dtype=bool), np.zeros(lines, dtype=bool)
    for j, column in enumerate(table.slice(0, lines).columns):
        texts = pc.utf8_trim(column.combine_chunks(), PADDING)
        characters = np.frombuffer(texts.buffers()[2] or b"", np.uint8)
        # Figures and dates, without a letter or an apostrophe among them, need no more.
        if characters.max(initial=0) >= ord("A") or (characters == ord("'")).any():
            coded = texts.dictionary_encode()
            distinct = coded.dictionary
            is_odd = pc.or_(pc.invert(pc.string_is_ascii(distinct)), pc.starts_with(distinct, "'"))
            if odd := distinct.filter(is_odd).to_pylist():
                cleaned = pa.array(list(map(_clean, odd)), pa.string())
                texts = pc.replace_with_mask(distinct, is_odd, cleaned).take(coded.indices)
            if j < LABEL_COLUMNS:
                suspects = is_odd.to_numpy(zero_copy_only=False) | may_say_total(distinct)
                may_be_total |= suspects[coded.indices.to_numpy()]
        is_filled |= pc.binary_length(texts).to_numpy() > 0
        columns.append(texts)
    if not is_filled.all():
        columns = [texts.filter(is_filled) for texts in columns]
    return Block(columns, is_filled, np.full(lines, width), may_be_total)


def any_block(records: list[list[str]]) -> Block:
    """The cells of rows of any length."""
    lengths = np.fromiter(map(len, records), np.int64, len(records))
    codes, distinct = pd.factorize(np.fromiter(chain.from_iterable(records), object, int(lengths.sum())))
    texts = np.array([*map(_clean, distinct), ""], dtype=object)
    is_filled = np.zeros(len(records), dtype=bool)
    is_filled[np.repeat(np.arange(len(records)), lengths)[(texts != "")[codes]]] = True
    width = int(lengths[is_filled].max(initial=0))
    check_shape(int(is_filled.sum()), width, len(records))
    places = np.arange(width) < lengths[is_filled, None]
    coded = np.full(places.shape, len(distinct))
    coded[places] = codes[np.repeat(is_filled, lengths)]
    strings = pa.array([text.encode("utf-8", "replace") for text in texts], pa.string())
    return Block([strings.take(column) for column in coded.T], is_filled, lengths, is_filled)


def split_records(text: str, separator: str, before: int) -> tuple[list[list[str]], str]:
    """The whole records, and the text of a last one that is still open. `before` rows came earlier.

    Stray quotes are forgiven, unless they would swallow the rows that follow.
    """
    lines = io.StringIO(text).readlines()
    reader = csv.reader(chain(lines, [_END]), delimiter=separator, skipinitialspace=True)
    records: list[list[str]] = []
    done = 0
    try:
        for record in reader:
            end = reader.line_num
            if end > len(lines):
                break
            if end > done + 1:
                list(csv.reader(lines[done:end], reader.dialect, strict=True))
            records.append(record)
            done = end
    except csv.Error:
        raise unclosed(before + len(records) + 1) from None
    return records, "".join(lines[done:])


def unclosed(row: int) -> InputError:
    return InputError(
        f"Row {row} has a quotation mark that is never closed, or a cell that is far too long. "
        "Close or remove the mark."
    )


def _clean(cell: str) -> str:
    cell = tidy(cell)
    # The apostrophe with which `to_csv` keeps text from being run.
    return cell[1:] if cell[:1] == "'" and cell[1:].startswith(FORMULA_STARTS) else cell
