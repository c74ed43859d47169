"""Workbooks in .xlsx, usual or strict. The two differ in their namespaces, which are ignored.

The sheets are parsed here because openpyxl and calamine fill in every cell up to the farthest, and
neither tells a formula's result from the 0 that stands in for one.
"""

import datetime as dt
import posixpath
import re
from collections.abc import Iterator
from functools import cached_property
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.cell import column_index_from_string, range_boundaries

from ....core.progress import report_progress
from ..cells import Cell, tidy
from .sheet import UNCALCULATED, Sheet, shown_as

_YES = ("1", "true")
# Formats that East Asian editions number without spelling them out.
_LOCAL_DATES = dict.fromkeys((*range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd")


class Xlsx:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        # The names of a workbook's parts ignore case, and those of a zip file do not.
        self._names = {name.lower(): name for name in archive.namelist()}
        main = next(path for kind, path in self._links("").values() if kind == "officeDocument")
        book, links = fromstring(archive.read(main)), self._links(main)
        self._parts = dict(links.values())
        self.sheets: dict[str, bool] = {}
        self._paths: dict[str, str] = {}
        for each in book.iterfind("{*}sheets/{*}sheet"):
            kind, path = links.get(next((x for k, x in each.items() if k.endswith("}id")), ""), ("", ""))
            if kind == "worksheet":
                self.sheets[each.attrib["name"]] = each.get("state", "visible") == "visible"
                self._paths[each.attrib["name"]] = path
        self._from_1904 = any(each.get("date1904") in _YES for each in book.iterfind("{*}workbookPr"))
        # Programs that write formulas and cannot work them out set this, and store 0 as each result.
        self._is_pending = any(each.get("fullCalcOnLoad") in _YES for each in book.iterfind("{*}calcPr"))

    def read(self, name: str, sheet: Sheet) -> None:
        calculated = self._calculated_columns(name) if self._is_pending else None
        for number, row, element in self._rows(name, sheet):
            cells: dict[int, Cell] = {}
            for column, cell, value, is_formula in row:
                is_stand_in = calculated is not None and column not in calculated
                if is_formula and (is_stand_in or (not value and cell.get("t") != "str")):
                    cells[column] = UNCALCULATED
                elif value and (content := self._content(cell, value)) != "":
                    cells[column] = content
            sheet.add_row(number, cells, element.get("hidden") in _YES)

    def _calculated_columns(self, name: str) -> set[int]:
        """The columns in which some formula has a result other than 0."""
        with self._archive.open(self._paths[name]) as part:
            if not any(re.search(rb"[<:]f[ >/]", block) for block in iter(lambda: part.read(1 << 24), b"")):
                return set()
        rows = (row for _, row, _ in self._rows(name, Sheet(0)))
        return {column for row in rows for column, _, x, is_formula in row if is_formula and x.strip("0.")}

    def _rows(self, name: str, sheet: Sheet) -> Iterator[tuple[int, list["_Stored"], Element]]:
        size, number = self._archive.getinfo(self._paths[name]).file_size, 0
        with self._archive.open(self._paths[name]) as part:
            for _, element in iterparse(part):
                if element.tag.endswith("}row"):
                    number = int(float(element.get("r", number + 1)))
                    yield number, list(_stored(element)), element
                    element.clear()
                    if number % 1000 == 0:
                        report_progress(part.tell() / size)
                elif element.tag.endswith("}mergeCell"):
                    column, first, _, last = range_boundaries(element.attrib["ref"])
                    if first and last and column:
                        sheet.merged.append((first, last, column))

    def _content(self, cell: Element, value: str) -> Cell:
        kind = cell.get("t", "n")
        if kind == "n":
            number_format = self._formats.get(int(cell.get("s") or 0), "")
            return shown_as(number_format, self._from_1904)(float(value))
        if kind == "s":
            return self._strings[int(value)]
        if kind == "b":
            return "TRUE" if value in _YES else "FALSE"
        if kind == "d" and re.match(r"\d{4}-", value):
            return dt.datetime.fromisoformat(value).replace(tzinfo=None)
        return _unescaped(value)

    @cached_property
    def _strings(self) -> list[str]:
        strings = []
        if "sharedStrings" in self._parts:
            with self._archive.open(self._parts["sharedStrings"]) as part:
                for _, element in iterparse(part):
                    if element.tag.endswith("}si"):
                        strings.append(_unescaped(_text(element)))
                        element.clear()
        return strings

    @cached_property
    def _formats(self) -> dict[int, str]:
        """The number format of each style."""
        if self._parts.get("styles") not in self._archive.namelist():
            return {}
        styles = fromstring(self._archive.read(self._parts["styles"]))
        codes = {**_LOCAL_DATES, **BUILTIN_FORMATS}
        for each in styles.iterfind("{*}numFmts/{*}numFmt"):
            codes[int(each.attrib["numFmtId"])] = each.get("formatCode", "")
        used = styles.iterfind("{*}cellXfs/{*}xf")
        return {i: codes.get(int(each.get("numFmtId", 0)), "") for i, each in enumerate(used)}

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part that this one refers to."""
        folder, name = posixpath.split(part)
        return {
            each.attrib["Id"]: (
                posixpath.basename(each.attrib["Type"]),
                self._path(folder, each.attrib["Target"]),
            )
            for each in fromstring(self._archive.read(self._path(folder, f"_rels/{name}.rels")))
        }

    def _path(self, folder: str, target: str) -> str:
        path = posixpath.normpath(posixpath.join(folder, target.replace("\\", "/"))).lstrip("/")
        return self._names.get(path.lower(), path)


# A cell's column, its element, its stored value and whether it is a formula.
_Stored = tuple[int, Element, str, bool]


def _stored(row: Element) -> Iterator[_Stored]:
    column = 0
    for cell in row:
        place = cell.get("r")
        column = column_index_from_string(place.rstrip("0123456789")) if place else column + 1
        value, is_formula = "", False
        for child in cell:
            if child.tag.endswith("}v"):
                value = child.text or value
            elif child.tag.endswith("}f"):
                is_formula = True
            elif child.tag.endswith("}is"):
                value = _text(child)
        if value or is_formula:
            yield column, cell, value, is_formula


def _text(string: Element) -> str:
    """A string's text and that of its runs, without any guide to pronunciation."""
    parts = (each for child in string if not child.tag.endswith("}rPh") for each in child.iter())
    return "".join(each.text or "" for each in parts if each.tag.endswith("}t"))


def _unescaped(text: str) -> str:
    return tidy(re.sub("_x(00[0-9A-Fa-f]{2})_", lambda code: chr(int(code[1], 16)), text))
