import csv
import datetime as dt
import io

import numpy as np
import openpyxl
import pandas as pd

from models.data import read_table, to_csv, to_xlsx

TEXTS = ["=1+1", "@SUM(A1)", "-2+3", "+cmd|x", "Größe 日本", "00123", "<r>a&b</r>", "{=1}", "#N/A"]
FRAME = pd.DataFrame({"=name": TEXTS, "value": [-1.5, np.nan, *range(7)]})


def test_csv_keeps_text_from_being_run_and_reads_back_as_it_was():
    data = to_csv(FRAME)
    rows = list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))
    assert rows[:3] == [["'=name", "value"], ["'=1+1", "-1.5"], ["'@SUM(A1)", ""]]
    assert not any(row[0].startswith(tuple("=+-@")) for row in rows)
    assert list(read_table(data).text("=name")) == TEXTS


def test_a_negative_number_typed_as_text_is_left_alone():
    assert to_csv(pd.DataFrame({"a": ["-2.5", "-5%"]})).split() == [b"a", b"-2.5", b"-5%"]


def test_a_workbook_stores_text_as_text():
    sheet = openpyxl.load_workbook(io.BytesIO(to_xlsx(FRAME))).active
    assert [cell.value for cell in sheet["A"]] == ["=name", *TEXTS]
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert [cell.value for cell in sheet["B"][1:3]] == [-1.5, None]


def test_a_workbook_shows_long_codes_and_dates_in_full():
    frame = pd.DataFrame({"code": [123456789012345], "day": [dt.datetime(2025, 3, 4)]})
    code, day = openpyxl.load_workbook(io.BytesIO(to_xlsx(frame))).active[2]
    assert (code.value, code.number_format) == (123456789012345, "0")
    assert day.value == dt.datetime(2025, 3, 4)


def test_a_csv_never_starts_as_a_sylk_file_does():
    data = to_csv(pd.DataFrame({"ID": ["a"], "Units": [1]}))
    assert (data[:4], read_table(data).columns) == (b'"ID"', ["ID", "Units"])
