"""Rows from CSV and TSV files, in whatever encoding and with whatever separator. They are read in blocks."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, groupby, islice
from typing import NamedTuple

import chardet
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ...core.errors import InputError
from ...core.progress import report_progress
from .cells import (
    FORMULA_STARTS,
    MAX_COLUMNS,
    MAX_PRODUCTS,
    PADDING,
    SPARE_ROWS,
    check_shape,
    most_cells,
    quoted,
    tidy,
)
from .grid import ArrowCells, Grid
from .messages import message
from .numbers import is_number

# Python's name for each of the usual encodings, and a label. `read_table` takes any that Python knows.
ENCODINGS = {
    "utf-8": "UTF-8",
    "cp1252": "Windows-1252 (Western European)",
    "cp1250": "Windows-1250 (Central European)",
    "cp1254": "Windows-1254 (Turkish)",
    "cp1257": "Windows-1257 (Baltic)",
    "mac-roman": "Mac Roman",
    "cp850": "DOS 850 (Western European)",
    "iso8859-2": "ISO 8859-2 (Central European)",
    "cp1251": "Windows-1251 (Cyrillic)",
    "cp1253": "Windows-1253 (Greek)",
    "cp1255": "Windows-1255 (Hebrew)",
    "cp1256": "Windows-1256 (Arabic)",
    "cp1258": "Windows-1258 (Vietnamese)",
    "cp874": "Windows-874 (Thai)",
    "cp932": "Shift JIS (Japanese)",
    "gb18030": "GB 18030 (Simplified Chinese)",
    "cp950": "Big5 (Traditional Chinese)",
    "cp949": "Windows-949 (Korean)",
    "utf-16": "UTF-16",
}
SAVE_AGAIN = "Save it as “CSV UTF-8” or as .xlsx."
_UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_SAMPLE_BYTES = 1 << 20


def find_encoding(data: bytes, named: str | None) -> tuple[str, list[str]]:
    """An encoding in which all of the file can be read, and a note if it is a guess."""
    # Among all that chardet knows, a German price list with € passes for DOS Hebrew.
    usual = {*ENCODINGS, *_UNICODE}
    encoding = named or chardet.detect(data, max_bytes=len(data) + 1, include_encodings=usual)["encoding"]
    if encoding is None:
        raise InputError(f"This is not a table of text, or its encoding must be named. {SAVE_AGAIN}")
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        raise InputError(f"There is no encoding {quoted(encoding)}. Try {', '.join(ENCODINGS)}.") from None
    codec = codecs.lookup(encoding).name
    label = ENCODINGS.get(codec, encoding)
    try:
        for _ in codecs.iterdecode(
            (data[at : at + _SAMPLE_BYTES] for at in range(0, len(data), _SAMPLE_BYTES)), codec
        ):
            pass
    except UnicodeError:
        raise InputError(
            f"The file's text is not {label}, or it is damaged. Name another encoding."
        ) from None
    if named or codec in _UNICODE:
        return "utf-8-sig" if codec == "utf-8" else codec, []
    return codec, [message("encoding_guessed", encoding=label)]


_END = "\x1eend of the table\x1e"


class Block(NamedTuple):
    """`columns` have the filled rows. The others have an entry for every row, filled or not."""

    columns: list[pa.Array]
    is_filled: np.ndarray
    lengths: np.ndarray


def regular_block(text: str, separator: str) -> Block | None:
    """The cells, if every line is one row and all are equally long. This is several times quicker."""
    first, has_quotes = text[: text.find("\n")], '"' in text
    if not text.endswith("\n") or len(first) > csv.field_size_limit():
        return None
    # To Arrow, a quotation mark after a space opens nothing.
    if has_quotes and ' "' in text and re.search(f'[\n{separator}] +"', f"\n{text}"):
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
            pyarrow.csv.ParseOptions(
                delimiter=separator, newlines_in_values=has_quotes, ignore_empty_lines=False
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    lines = len(table) - 1
    if (has_quotes and lines != text.count("\n")) or any(x[lines].as_py() for x in table.columns):
        return None
    columns = [_cleaned(column.combine_chunks())[:lines] for column in table.columns]
    is_filled = np.any([pc.binary_length(texts).to_numpy() for texts in columns], axis=0)
    if not is_filled.all():
        columns = [texts.filter(pa.array(is_filled)) for texts in columns]
    return Block(columns, is_filled, np.full(lines, width))


def _cleaned(texts: pa.Array) -> pa.Array:
    """As `_clean` for each cell. Most columns hold nothing but ASCII, and need only to be trimmed."""
    characters = np.frombuffer(texts.buffers()[2] or b"", np.int8)
    if characters.min(initial=127) > ord("'"):
        return texts
    if characters.min() >= 0 and ord("'") not in characters:
        return pc.ascii_trim(texts, " \t\r\n")
    coded = pc.utf8_trim(texts, PADDING).dictionary_encode()
    is_odd = pc.or_(pc.invert(pc.string_is_ascii(coded.dictionary)), pc.starts_with(coded.dictionary, "'"))
    cleaned = pa.array(list(map(_clean, coded.dictionary.filter(is_odd).to_pylist())), pa.string())
    return pc.replace_with_mask(coded.dictionary, is_odd, cleaned).take(coded.indices)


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
    return Block([strings.take(column) for column in coded.T], is_filled, lengths)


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
    lines = max(data.count(end) if end in data else 0 for end in b"\r\n")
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
    cells = ArrowCells(pa.table({str(j): _column(blocks, j) for j in range(lengths.max())}))
    pa.default_memory_pool().release_unused()
    return Grid(
        cells if len(cells) > MAX_PRODUCTS + SPARE_ROWS else cells[:, :],
        np.flatnonzero(is_filled) + 1,
        list(range(1, cells.shape[1] + 1)),
        notes,
        separator,
        lengths,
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
        if "\x00" in (text := (text + rest).rstrip("\x1a")):
            text = text.replace("\x00", "")  # pandas ends a string at a zero byte.
        if "`" in text:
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
