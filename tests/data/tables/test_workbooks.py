"""The files in `saved/` are made up. LibreOffice saved one sheet in two locales, and xlwt `uncalculated.xls`."""

import datetime as dt
import io
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter

from models import InputError
from models.data import read_table, sheet_names, to_xlsx
from models.data.tables.cells import PerCent
from models.data.tables.workbook import SETTINGS_SHEET
from tests.notes import by_code

SAVED = Path(__file__).parent / "saved"


def written(rows, then=lambda book, sheet: None):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        sheet = book.add_worksheet()
        for i, row in enumerate(rows):
            sheet.write_row(i, 0, row)
        then(book, sheet)
    return out.getvalue()


def edited(data, *changes):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out, "w") as new:
        for name in old.namelist():
            part = old.read(name)
            for before, after in changes:
                part = part.replace(before, after)
            new.writestr(name, part)
    return out.getvalue()


@pytest.mark.parametrize("language", ["german", "english"])
@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods", "csv"])
def test_what_a_spreadsheet_saves_reads_alike(language, kind):
    table = read_table(SAVED / f"{language}.{kind}")
    shop, code, item, date, price, units, discount, takings = table.columns
    assert list(table.text(code)) == ["00123", "00124", "00125"]
    assert list(table.text(item)) == ["Käse", "Müsli", "Öl"]
    times = [dt.datetime(2025, 3, 14), dt.datetime(2025, 4, 1, 13, 30), dt.datetime(2025, 5, 2)]
    assert list(table.dates(date, with_time=True)) == times
    figures = [table.numbers(name) for name in (price, units, discount, takings)]
    np.testing.assert_allclose(
        figures, [[2.49, 1234.5, 3], [1200, 15, 0], [0.05, 0.125, 0], [2988, 18517.5, 0]]
    )
    assert all("%" in text for text in table.text(discount))
    if kind != "csv":
        assert list(table.text(shop)) == ["North", "North", "South"]
        assert by_code(table.notes)["hidden_rows"]["rows"][0] == 4
        assert sheet_names(SAVED / f"{language}.{kind}") == ["Sales"]


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_every_kind_keeps_to_the_limits_and_is_refused_when_cut_short(kind):
    data = (SAVED / f"english.{kind}").read_bytes()
    with pytest.raises(InputError, match="more than 2 rows"):
        read_table(data, max_rows=2)
    with pytest.raises(InputError, match="damaged"):
        read_table(data[: len(data) // 2])


def test_repeated_rows_of_an_ods_count_before_they_are_unrolled():
    hidden = b'table:visibility="collapse"'
    data = edited((SAVED / "english.ods").read_bytes(), (hidden, b'table:number-rows-repeated="99999999"'))
    with pytest.raises(InputError, match="more than 1,000,000 rows"):
        read_table(data)


def test_a_strict_workbook():
    data = edited(
        written([["Day", "Units"], [45730, 4]]),
        (b"schemas.openxmlformats.org/spreadsheetml/2006/main", b"purl.oclc.org/ooxml/spreadsheetml/main"),
        (b"schemas.openxmlformats.org/officeDocument/2006/", b"purl.oclc.org/ooxml/officeDocument/"),
        (b"><v>45730<", b' t="d"><v>2025-03-14T09:30:00<'),
    )
    assert read_table(data).cells.to_numpy().tolist() == [[dt.datetime(2025, 3, 14, 9, 30), 4]]


def test_a_formula_that_was_never_calculated_is_no_number():
    rows = [["Item", "Price", "Cost"], ["Jam", 4, "=B2*0.6"], ["Tea", 5, 2]]
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(out)
    old = (SAVED / "uncalculated.xls").read_bytes()
    old_with_zero = old.replace(b"\x03\0\0\0\0\0\xff\xff\0", bytes(8) + b"\x02")
    assert old_with_zero != old
    # Some programs store 0 as the result, and others nothing.
    for data in (written(rows), out.getvalue(), old, old_with_zero):
        table = read_table(data)
        np.testing.assert_equal(table.numbers("Cost").to_numpy(), [np.nan, 2])
        assert 2 in by_code(table.notes)["uncalculated"]["rows"]


def test_a_formula_whose_result_is_zero_is_zero():
    def results(_, sheet):
        sheet.write_formula("B2", "=1-1", value=0)
        sheet.write_formula("B3", "=1+1", value=2)

    assert list(read_table(written([["Item", "Units"], ["a"], ["b"]], results)).numbers("Units")) == [0, 2]


def test_a_merged_label_is_spread_and_a_merged_figure_is_not():
    def merge(book, sheet):
        for place, content in (("A2:A3", 101), ("B2:B3", "North"), ("D2:D3", 30)):
            sheet.merge_range(place, content, book.add_format())

    table = read_table(written([["No", "Shop", "Units", "Sum"], ["", "", 10], ["", "", 20]], merge))
    assert table.cells.to_numpy().tolist() == [[101, "North", 10, 30], [101, "North", 20, ""]]


@pytest.mark.parametrize(
    ("shown", "stored"),
    [("0%", 0.2), ("0.00\\ %", 0.2), ('0.0" "%', 0.2), ("[Red]%0", 0.2), ('0" %"', 20), ("0\\%", 20)],
)
def test_per_cent_formats(shown, stored):
    data = written(
        [["Item", "Rate"], ["a"]], lambda b, s: s.write("B2", stored, b.add_format({"num_format": shown}))
    )
    cell = read_table(data).cells["Rate"][2]
    assert (cell, type(cell)) == (0.2, PerCent)


def test_a_far_cell_adds_one_cell():
    data = written([["Item", "Units"], ["a", 1], ["b", 2]], lambda _, sheet: sheet.write("XFD1048576", "x"))
    table = read_table(data)
    assert (table.columns, list(table.cells.index)) == (["Item", "Units", "Column 16384"], [2, 3, 1048576])


def test_a_side_sheet_is_read_back_and_never_taken_for_the_table():
    settings = pd.DataFrame({"Name": ["model", "cost"], "Value": ["promotion", 0.1]})
    table = read_table(
        to_xlsx(
            pd.DataFrame({"Item": ["a"], "Units": [1]}),
            {SETTINGS_SHEET: settings, "Shelflab to do": settings},
        )
    )
    assert table.side_sheet(SETTINGS_SHEET) == [("Name", "Value"), ("model", "promotion"), ("cost", 0.1)]
    assert (table.notes, table.skips_rows, table.side_sheet("Other")) == ((), False, [])


@pytest.mark.parametrize("rename", [lambda name: name.replace("shared", "Shared"), str.upper])
def test_the_names_of_a_workbooks_parts_ignore_case(rename):
    out = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(written([["Item", "Units"], ["Jam", 4]]))) as old,
        zipfile.ZipFile(out, "w") as new,
    ):
        for name in old.namelist():
            new.writestr(rename(name), old.read(name))
    assert read_table(out.getvalue()).cells.to_numpy().tolist() == [["Jam", 4]]


def test_a_pivot_tables_labels_belong_to_the_rows_beneath():
    whole = [[shop, item, week, 10 + week] for shop in "NS" for item in ("Jam", "Tea") for week in (1, 2, 3)]
    rows = [[shop * (i % 6 == 0), item * (i % 3 == 0), *rest] for i, (shop, item, *rest) in enumerate(whole)]
    table = read_table(written([["Shop", "Item", "Week", "Units"], *rows, ["Grand Total", "", "", 144]]))
    assert table.cells.to_numpy().tolist() == whole
    assert by_code(table.notes)["pivot_labels"] == {"columns": ["Shop", "Item"]}


@pytest.mark.parametrize(
    "rows",
    [
        [["Acme", "Jam"], ["", "Tea"], ["Best", "Oil"], ["", "Rice"]],
        [["North", "Jam"], ["", "Tea"], ["North", "Jam"], ["", "Tea"]],
        [["Easter", "Jam"], ["", "Jam"], ["", "Tea"], ["Fair", "Tea"]],
    ],
)
def test_a_label_that_is_only_missing_stays_missing(rows):
    table = read_table(written([["Label", "Item", "Units"], *[[*row, 5] for row in rows]]))
    assert list(table.text("Label")) == [row[0] for row in rows]
