"""From a file to its rows. The content decides the format, not the name."""

import gzip
import io
import os
import zipfile
from pathlib import Path, PurePosixPath
from typing import IO

from ...core.errors import InputError
from . import delimited, frames, workbook
from .cells import MAX_UPLOAD_ROWS, MEGABYTE, check_file_size, most_bytes, quoted, some, unless_damaged
from .grid import Grid

File = bytes | str | os.PathLike[str]
SUFFIXES = ("csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods", "parquet", "zip", "gz")


def contents(source: File, max_rows: int = MAX_UPLOAD_ROWS) -> bytes:
    """The file's bytes, taken out of a .zip or .gz if they are in one."""
    limit = most_bytes(max_rows)
    data = source if isinstance(source, bytes) else _read_file(Path(source), limit)
    check_file_size(len(data), limit)
    if not _is_archive(data):
        return data
    with unless_damaged("archive"):
        packed = (
            gzip.GzipFile(fileobj=io.BytesIO(data)) if data.startswith(b"\x1f\x8b") else _only_table(data)
        )
        with packed:
            data = _at_most(packed, limit + 1)
    if len(data) > limit:
        raise InputError(f"The file unpacks to more than {limit // MEGABYTE:,} MB, the limit. Split it.")
    if _is_archive(data):
        raise InputError("This archive holds another archive. Unpack it first.")
    return data


def read_grid(data: bytes, sheet: str | None, encoding: str | None, max_rows: int) -> Grid:
    if workbook.is_workbook(data):
        check_file_size(len(data), most_bytes(MAX_UPLOAD_ROWS))
        grid = workbook.read_sheet(data, sheet, min(max_rows, MAX_UPLOAD_ROWS))
        if not len(grid):
            raise InputError("The file is empty." if sheet is None else "The sheet is empty.")
        return grid
    if data.startswith(b"PAR1") and b"\x00" in data[:4096]:
        return frames.read_parquet(data, max_rows)
    return delimited.read_text(data, encoding, max_rows)


def _read_file(path: Path, limit: int) -> bytes:
    try:
        check_file_size(path.stat().st_size, limit)
        with path.open("rb") as file:
            return _at_most(file, limit + 1)  # A pipe does not state its size.
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def _at_most(file: IO[bytes] | gzip.GzipFile, size: int) -> bytes:
    """Asking for so much at once would reserve that memory, however small the file."""
    data = io.BytesIO()
    while block := file.read(min(MEGABYTE, size - data.tell())):
        data.write(block)
    return data.getvalue()


def _is_archive(data: bytes) -> bool:
    return data.startswith((b"\x1f\x8b", b"PK\x03\x04")) and not workbook.is_workbook(data)


def _only_table(data: bytes) -> IO[bytes]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    # A Mac adds hidden files of its own, and an export may come with a README.
    files = [x for x in archive.infolist() if not x.is_dir() and PurePosixPath(x.filename).name[0] != "."]
    named = [x for x in files if x.filename.lower().rpartition(".")[2] in SUFFIXES]
    tables = [x for x in named if not PurePosixPath(x.filename).name.lower().startswith("readme")] or files
    if len(tables) != 1:
        listed = some([quoted(each.filename) for each in tables]) or "no file"
        raise InputError(f"The archive must hold one table, and holds {listed}. Unpack the one you need.")
    if tables[0].flag_bits & 1:
        raise InputError("The archive has a password. Unpack it first.")
    if tables[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile unpacks these in pieces of any size, so the limit would come too late.
        raise InputError("The archive is packed in an unusual way. Unpack it first.")
    return archive.open(tables[0])
