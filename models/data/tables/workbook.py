"""Opening a workbook of any kind, and choosing its sheet."""

import io
import zipfile
from typing import Any

from ...core.errors import InputError
from .cells import check_unpacked_size, name_key, quoted, some, unless_damaged
from .grid import Grid
from .messages import message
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
            grid.notes.insert(0, message("sheet_chosen", sheet=name, others=[x for x in names if x != name]))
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
    return sheet.grid()


def users_additions(data: bytes) -> list[str]:
    """What a user has added to a workbook of plans beside its cells' values, and writing it anew would lose."""
    from openpyxl import load_workbook

    with unless_damaged(".xlsx workbook"):
        book, parts = load_workbook(io.BytesIO(data)), " ".join(zipfile.ZipFile(io.BytesIO(data)).namelist())
    cells = [cell for sheet in book.worksheets for cell in sheet._cells.values()]
    styled = {cell.style_id: cell for cell in cells if cell.row > 1}.values()
    others = [quoted(name) for name in _users_sheets(_open(data))[1:]]
    found = {
        f"other sheets ({some(others)})": others,
        "formulas": any(cell.data_type == "f" for cell in cells),
        "comments and links": any(cell.comment or cell.hyperlink for cell in cells),
        "colours and highlights": any(x.font.b or x.font.i or x.font.u or x.font.strike for x in styled)
        or any(map(_is_coloured, {cell.style_id: cell for cell in cells}.values()))
        or any(sheet.conditional_formatting for sheet in book.worksheets),
        "charts and pictures": "xl/charts/" in parts or "xl/media/" in parts,
    }
    return [what for what, is_there in found.items() if is_there]


def _is_coloured(cell: Any) -> bool:
    colour = cell.font.color
    is_black = colour is None or colour.type == "auto" or colour.value in (1, 8, "FF000000", "00000000")
    return bool(cell.fill.fill_type) or not is_black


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
