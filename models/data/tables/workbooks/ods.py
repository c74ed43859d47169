"""Workbooks in OpenDocument's .ods. A run of equal cells is stored once, and empty runs are never unrolled."""

import datetime as dt
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from ....core.progress import report_progress
from ..cells import Cell, PerCent, check_shape, tidy
from .sheet import UNCALCULATED, Sheet, plain_number

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_SPACES = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}


class Ods:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self.sheets: dict[str, bool] = {}
        hidden_styles = set()
        for event, element in self._events():
            if event == "start" and element.tag == f"{_TABLE}table":
                is_hidden = element.get(f"{_TABLE}style-name") in hidden_styles
                self.sheets[element.attrib[f"{_TABLE}name"]] = not is_hidden
            elif element.tag == f"{_STYLE}style" and "false" in [x.get(f"{_TABLE}display") for x in element]:
                hidden_styles.add(element.get(f"{_STYLE}name"))

    def read(self, name: str, sheet: Sheet) -> None:
        number, is_inside = 1, False
        for event, element in self._events():
            if element.tag == f"{_TABLE}table":
                if is_inside and event == "end":
                    return
                is_inside = event == "start" and element.get(f"{_TABLE}name") == name
            elif is_inside and event == "end" and element.tag == f"{_TABLE}table-row":
                cells = _cells(element, number, sheet)
                repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
                is_hidden = element.get(f"{_TABLE}visibility", "visible") != "visible"
                if cells:
                    check_shape(repeats, len(cells), sheet.max_rows)
                    for each in range(number, number + repeats):
                        sheet.add_row(each, cells, is_hidden)
                number += repeats

    def _events(self) -> Iterator[tuple[str, Element]]:
        size = self._archive.getinfo("content.xml").file_size
        with self._archive.open("content.xml") as part:
            for count, (event, element) in enumerate(iterparse(part, ("start", "end")), 1):
                yield event, element
                if event == "end" and element.tag == f"{_TABLE}table-row":
                    element.clear()
                if count % 50_000 == 0:
                    report_progress(part.tell() / size)


def _cells(row: Element, number: int, sheet: Sheet) -> dict[int, Cell]:
    cells: dict[int, Cell] = {}
    column = 1
    for cell in row:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if (content := _content(cell)) != "":
            check_shape(1, len(cells) + repeats, 1)
            cells.update(dict.fromkeys(range(column, column + repeats), content))
            if (span := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                sheet.merged.append((number, number + span - 1, column))
        column += repeats
    return cells


def _content(cell: Element) -> Cell:
    kind, value = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value")
    lines = [_text(each) for each in cell if each.tag == f"{_TEXT}p"]
    shown = tidy("\n".join(lines))
    if f"{_TABLE}formula" in cell.attrib and not lines and value in (None, "0") and kind != "string":
        return UNCALCULATED
    if (
        value is not None
        and kind in ("float", "currency", "percentage")
        and not re.match("#[A-Z]|Err:", shown)
    ):
        if kind == "percentage":
            return PerCent(value)
        if shown.endswith("%"):  # The sign is only a label: 5 is shown as 5%.
            return PerCent(float(value) / 100)
        is_code = re.fullmatch(r"0\d+", shown) and float(shown) == float(value)
        return shown if is_code else plain_number(float(value))
    if kind == "date":
        return dt.datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"]).replace(tzinfo=None)
    if kind == "time" and (time := re.match(r"PT(\d+)H(\d+)M(\d+)", cell.get(f"{_OFFICE}time-value", ""))):
        hours, minutes, seconds = map(int, time.groups())
        return dt.time(hours, minutes, seconds) if hours < 24 else shown
    if kind == "boolean":
        return cell.attrib[f"{_OFFICE}boolean-value"].upper()
    return shown or tidy(cell.get(f"{_OFFICE}string-value", ""))


def _text(element: Element) -> str:
    inner = "".join(_SPACES.get(child.tag, "") + _text(child) + (child.tail or "") for child in element)
    return (element.text or "") + inner
