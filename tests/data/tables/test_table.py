"""Files as people save them give the same table as a clean one, or a clear question."""

import datetime as dt
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from models import InputError
from models.data import AmbiguousError, read_table, sheet_names
from tests.notes import by_code

CLEAN = "sku,name,price,units\n00123,Käse,9.99,1200\n00124,Milk,1234.5,15\n123456789012345,Bun,2,7\n"
GERMAN = CLEAN.replace(",", ";").replace("9.99", "9,99 €").replace("1234.5", "1.234,50 €")


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def column(*cells, **options):
    text = "id;x\n" + "".join(f"a;{cell}\n" for cell in cells)
    return read_table(text.encode(), **options)


ROWS = [
    ["sku", "name", "price", "units"],
    ["00123", "Käse", 9.99, 1200],
    ["00124", "Milk", 1234.5, 15],
    [123456789012345, "Bun", 2, 7],
]
SAME_TABLE = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "windows-1252": GERMAN.encode("cp1252"),
    "separate accents": CLEAN.replace("ä", "a\u0308"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "points between thousands": GERMAN.replace("1200", "1.200"),
    "commas between thousands": CLEAN.replace("1200", '"1,200"').replace("9.99", "$9.99"),
    "stated separator": "sep=;\n" + GERMAN,
    "title": "Prices, spring\nPrinted Monday, at noon\n\n" + GERMAN,
    "group names": "Product,,Sales,\n" + CLEAN,
    "units row": CLEAN.replace("units\n", "units\n,,$,(pcs)\n"),
    "empty rows and columns": "".join(f",{line},\n,,,,,\n" for line in CLEAN.splitlines()),
    "spaces": CLEAN.replace(",", " , "),
    "total": CLEAN + "Total,,1246.49,1222\n",
    "total and average": CLEAN + ",Gesamt:,,1222\nAverage,,415,407\n",
    "total with no label": CLEAN + ",,1246.49,1222\n",
    "total above": CLEAN.replace("units\n", "units\nTotal,,,1222\n"),
    "total with a mean": CLEAN + "Total (3 items),all,415.50,1222\n",
    "subtotal of one row": CLEAN.replace(",15\n", ",15\nDairy total,,,1215\n") + "Buns total,,,7\n",
    "subtotal": CLEAN.replace(",15\n", ",15\nDairy total,,,1215\n"),
    "header twice": CLEAN.replace(",15\n", ",15\nsku,name,price,units\n"),
    "workbook": saved(workbook(Cover=[["Export"], ["For the board"]], Sales=[["Report"], [], *ROWS])),
}


@pytest.mark.parametrize("form", SAME_TABLE)
def test_a_file_as_people_save_it_reads_like_a_clean_one(form):
    data = SAME_TABLE[form]
    table = read_table(data if isinstance(data, bytes) else data.encode())
    assert table.columns == ["sku", "name", "price", "units"]
    assert list(table.text("sku")) == ["00123", "00124", "123456789012345"]
    assert list(table.text("name")) == ["Käse", "Milk", "Bun"]
    assert list(table.numbers("price")) == [9.99, 1234.5, 2]
    assert list(table.numbers("units")) == [1200, 15, 7]


@pytest.mark.parametrize(
    ("text", "value"),
    {
        "9,99": 9.99, "0,125": 0.125, "1234,567": 1234.567, "1,234,567": 1234567,
        "1.234.567,8": 1234567.8, "1\u202f234,5": 1234.5, "1'234.50": 1234.5,
        "12,34,567": 1234567, "12,5 %": 0.125, "7%": 0.07, "(3.5)": -3.5, "3.5-": -3.5,
        "−$2": -2, "$-2": -2, "CHF 4.20": 4.2, "12,- kr.": 12, "１２．５": 12.5, "١٢": 12,
        "1.234E+03": 1234, ".5": 0.5,
    }.items(),
)  # fmt: skip
def test_numbers(text, value):
    assert column(text, "1").numbers("x").iloc[0] == value


@pytest.mark.parametrize(
    "text",
    ["12k", "5M", "99¢", "1,2,3", "1.2.2024", "10-12", "10²", "1 2", "nan", "inf", "1e999", "#N/A"],
)
def test_what_is_not_plainly_a_number_is_not_guessed(text):
    assert np.isnan(column("1", text).numbers("x").iloc[1])


@pytest.mark.parametrize(("text", "point", "comma"), [("1,234", 1234, 1.234), ("1.234", 1.234, 1234)])
def test_a_number_with_two_readings_is_asked_about(text, point, comma):
    with pytest.raises(AmbiguousError, match=f"row 3 of “x”, “{text}”") as raised:
        column("5", text).numbers("x")
    assert raised.value.option == "decimal"
    assert column(text, decimal="point").numbers("x").iloc[0] == point
    assert column(text, decimal="comma").numbers("x").iloc[0] == comma
    assert column(text, "2.5").numbers("x").iloc[0] == point
    assert column(text, "2,5").numbers("x").iloc[0] == comma


def test_three_decimals_in_a_plain_file_or_a_workbook_are_no_puzzle():
    for data in (b"id,x\na,1.234\n", saved(workbook(S=[["id", "x"], ["a", 1.234]]))):
        assert read_table(data).numbers("x").iloc[0] == 1.234


def test_a_column_that_crosses_a_thousand_shows_its_separator():
    table = column("921", "1,016", "1,330", "1,052", "2,518", "1,770")
    assert list(table.numbers("x"))[:2] == [921, 1016]


def test_one_column_keeps_its_decimal_commas():
    assert list(read_table(b"Report\nunits\n9,99\n8,5\n").numbers("units")) == [9.99, 8.5]


@pytest.mark.parametrize(
    "text",
    ["2025-03-14", "2025-03-14T09:30:00Z", "14/03/2025", "3/14/25", "14.03.2025", "20250314",
     "14 Mar 2025", "Friday, March 14th, 2025", "14-Mar-25", "14. März 2025", "2025年3月14日", "45730"],
)  # fmt: skip
def test_dates(text):
    assert column("", text).dates("x").iloc[1] == dt.datetime(2025, 3, 14)


@pytest.mark.parametrize(
    "text", ["2024-04", "04/2024", "2024M4", "Apr-24", "April 2024", "2024-W14", "Q2 2024"]
)
def test_a_longer_period_is_dated_by_its_first_day(text):
    assert column("", text).dates("x").iloc[1] == dt.datetime(2024, 4, 1)


@pytest.mark.parametrize("title", ["", "Sales by code\n"])
def test_columns_may_be_named_by_codes(title):
    table = read_table(f"{title}date,10012,10013\n2025-01-06,5,6\n2025-01-13,7,8\n".encode())
    assert list(table.numbers("10013")) == [6, 8]


def test_a_data_frame_reads_as_its_values():
    assert list(read_table(pd.DataFrame({"x": [1.125, 2]})).numbers("x")) == [1.125, 2]


def test_a_date_with_two_readings_is_asked_about():
    with pytest.raises(AmbiguousError, match="3 April 2025 or 4 March 2025"):
        column("03/04/2025").dates("x")
    assert column("03/04/2025", date_order="day-first").dates("x").iloc[0].month == 4
    assert column("03/04/2025", "03/14/2025").dates("x").iloc[0].month == 3


def test_headers_in_other_scripts_and_encodings():
    text = "Наименование товара;Цена за штуку\nМолоко пастеризованное;9,99\nХлеб пшеничный;5\n"
    for encoding in ("utf-8", "cp1251"):
        table = read_table(text.encode(encoding))
        assert list(table.numbers(table.find("цена за штуку"))) == [9.99, 5]


@pytest.mark.parametrize(
    "rows",
    [
        "B,4,10\nC,2,50\nTotal,3.5,20",
        "Apples per kg,,\nB,1,10\nC,2,5",
        "Total,3,40\nB,1,10\nC,2,5",
        "B,1,10\nC,2,5\nTotal Care,3,40",
        "Total,1,1\nB,2,9\nTotal,5,4",
    ],
)
def test_a_product_called_total_is_kept(rows):
    assert len(read_table(f"name,price,units\n{rows}\n".encode())) == 3


def test_rows_keep_the_numbers_that_a_spreadsheet_shows():
    table = read_table(b'Title\n\na,b,c\n"two\nlines",1,2\n\nx,9,99,5\n')
    assert list(table.cells.index) == [4, 6]
    assert table.overflowing == (6,)


def test_sheets_and_codes_formatted_with_zeros():
    book = workbook(First=ROWS, Second=[["sku", "day"], [123, dt.date(2025, 3, 4)]])
    book["Second"]["A2"].number_format = "00000"
    data = saved(book)
    assert sheet_names(data) == ["First", "Second"]
    assert by_code(read_table(data).notes)["sheet_chosen"]["others"] == ["Second"]
    second = read_table(data, sheet="second")
    assert (second.text("sku")[2], second.text("day")[2]) == ("00123", "2025-03-04")
    with pytest.raises(InputError, match="The sheets are “First”, “Second”"):
        read_table(data, sheet="Third")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"a,b\n", "no rows"),
        (b"<html><table><tr><td>1,2", "web page"),
        (b'a,b\n"x,1\ny,2\n', "Row 2 has a quotation mark"),
        (b'a,b\n"x,1\ny,2\n"z,3\n', "Row 2 has a quotation mark"),
        (b"\xd0\xcf\x11\xe0....", "old .xls"),
        (b"PK\x03\x04....", "damaged"),
        (b"%PDF-1.7 a,b", "not a table"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        read_table(data)


def test_limits():
    with pytest.raises(InputError, match="limit is 100 MB"):
        read_table(b" " * (100 * 2**20 + 1), max_rows=1_000_000)
    with pytest.raises(InputError, match="more than 10,000,000 rows"):
        read_table(b"a\n" + b"1\n" * 10_000_200)
    assert len(read_table(CLEAN.encode(), max_rows=3)) == 3
    with pytest.raises(InputError, match="more than 2 rows"):
        read_table(CLEAN.encode(), max_rows=2)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 30 * 2**20)
    with pytest.raises(InputError, match="unpacks to 30 MB"):
        read_table(packed.getvalue())
