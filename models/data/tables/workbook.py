"""Opening a workbook of any kind, and choosing its sheet."""

import io
import zipfile

from ...core.errors import InputError
from .cells import check_unpacked_size, name_key, quoted, some, unless_damaged
from .grid import Grid
from .numbers import is_number
from .workbooks.sheet import Book, Sheet

# Side sheets whose names start so are written anew with the plans, and are never the user's table.
OWN_SHEETS = "Shelflab "
# The one on which a workbook of plans keeps what they were made with.
SETTINGS_SHEET = f"{OWN_SHEETS}settings"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    if not data.startswith(b"PK\x03\x04"):
        return data.startswith(_OLD_OFFICE)
    with unless_damaged("workbook or archive"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        return any(
            name.startswith("xl/") or name in ("content.xml", "_rels/.rels")
            for name in map(str.lower, archive.namelist())
        )


def visible_sheets(data: bytes) -> list[str]:
    return [name for name, is_visible in _open(data).sheets.items() if is_visible]


def side_sheet(data: bytes, name: str, max_rows: int) -> Grid | None:
    """The sheet of exactly this name, hidden or not."""
    book = _open(data)
    return _read(book, name, max_rows) if name in book.sheets else None


def read_sheet(data: bytes, sheet: str | None, max_rows: int) -> Grid:
    """The named sheet, or else the first that holds a table."""
    book = _open(data)
    names = [name for name in _users_sheets(book) if book.sheets[name]]
    if sheet is not None:
        for name in book.sheets:
            if name == sheet or (sheet not in book.sheets and name_key(name) == name_key(sheet)):
                return _read(book, name, max_rows)
        listed = some([quoted(name) for name in names], 20)
        raise InputError(f"There is no sheet {quoted(sheet)}. The sheets are {listed}.")
    for name in names:
        grid = _read(book, name, max_rows)
        if len(names) == 1:
            return grid
        # A cover sheet has words, and perhaps a date, but no figures.
        if any(map(is_number, grid.cells[1:200].ravel().tolist())):
            others = some([quoted(other) for other in names if other != name])
            grid.notes.insert(0, f"Sheet {quoted(name)} was read, not {others}.")
            return grid
    raise InputError("No sheet of this workbook holds a table with figures. Choose a sheet by name.")


def _users_sheets(book: Book) -> list[str]:
    """Ours come only beside the settings, so a user's own "Shelflab list" is not taken for one."""
    is_ours = SETTINGS_SHEET in book.sheets
    return [name for name in book.sheets if not (is_ours and name.startswith(OWN_SHEETS))]


def _read(book: Book, name: str, max_rows: int) -> Grid:
    sheet = Sheet(max_rows)
    with unless_damaged("workbook"):
        book.read(name, sheet)
    grid = sheet.grid()
    grid.other_sheets = tuple(other for other in _users_sheets(book) if other != name)
    return grid


def _open(data: bytes) -> Book:
    with unless_damaged("workbook"):
        if data.startswith(_OLD_OFFICE):
            if "EncryptedPackage".encode("utf-16-le") in data:
                raise InputError("This workbook has a password. Save it without one.")
            from .workbooks.xls import Xls

            with unless_damaged("old .xls workbook without a password"):
                return Xls(data)
        archive = zipfile.ZipFile(io.BytesIO(data))
        # zipfile never unpacks more than a part's stated size, so the stated sizes can be trusted.
        check_unpacked_size(sum(part.file_size for part in archive.infolist()), len(data))
        if "xl/workbook.bin" in archive.namelist():
            raise InputError("This is a binary .xlsb workbook, which is not read. Save it as .xlsx.")
        if "content.xml" in archive.namelist():
            from .workbooks.ods import Ods

            return Ods(archive)
        from .workbooks.xlsx import Xlsx

        return Xlsx(archive)
