"""Workbooks in the .xls of Excel 97 to 2003."""

import io
import struct
from typing import Any

import xlrd

from ..cells import Cell, tidy
from .sheet import UNCALCULATED, Sheet, shown_as

_FORMULA, _RECALCULATE, _NO_TEXT = 6, 0b11, b"\x03\0\0\0\0\0\xff\xff"


class Xls:
    def __init__(self, data: bytes) -> None:
        self._book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
        )
        self._formulas: dict[str, dict[tuple[int, int], bool]] = {}
        self.sheets = {name: self._load(name).visibility == 0 for name in self._book.sheet_names()}

    def _load(self, name: str) -> Any:
        """xlrd does not say which cells are formulas, so we watch the records that it reads."""
        formulas = self._formulas[name] = {}

        def next_record() -> tuple[int, int, bytes]:
            kind, size, data = xlrd.Book.get_record_parts(self._book)
            if kind == _FORMULA and self._book.biff_version >= 50:
                row, column, _, result, flags = struct.unpack_from("<HHH8sH", data)
                # Programs that cannot calculate store no text, or a 0 and a request to recalculate.
                formulas[row, column] = result == _NO_TEXT or bool(not any(result) and flags & _RECALCULATE)
            return kind, size, data

        self._book.get_record_parts = next_record
        return self._book.sheet_by_name(name)

    def read(self, name: str, sheet: Sheet) -> None:
        stored, formulas = self._book.sheet_by_name(name), self._formulas[name]
        pending = formulas if all(formulas.values()) else {}
        for i in range(stored.nrows):
            row = [
                UNCALCULATED if (i, j) in pending else self._content(x) for j, x in enumerate(stored.row(i))
            ]
            cells = {j: x for j, x in enumerate(row, 1) if x != ""}
            sheet.add_row(i + 1, cells, i in stored.rowinfo_map and bool(stored.rowinfo_map[i].hidden))
        sheet.merged += [(top + 1, end, left + 1) for top, end, left, _ in stored.merged_cells]

    def _content(self, cell: Any) -> Cell:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            style = self._book.format_map.get(self._book.xf_list[cell.xf_index].format_key)
            unnamed = "yyyy-mm-dd" if cell.ctype == xlrd.XL_CELL_DATE else ""
            number_format = (style and style.format_str) or unnamed
            return shown_as(number_format, bool(self._book.datemode))(float(cell.value))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if cell.value else "FALSE"
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        return tidy(cell.value)
