"""Encodings, archives, Parquet and DataFrames, and long text files."""

import csv
import datetime as dt
import gzip
import io
import random
import zipfile
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from models import InputError
from models.data import read_table, to_xlsx
from models.data.tables import delimited, formats

TEXT = b"Item,Units\nJam,4\nTea,5\n"
FRAME = pd.DataFrame({"Item": ["Jam", "Tea"], "Units": [4, 5]})


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return out.getvalue()


def listing(names):
    return "Item;Units\n" + "".join(f"{name};1\n" for name in names)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", ["Żurek śląski"]),
        ("cp1250", ["Příbor", "Žlutý čaj", "Těstoviny"]),
        ("cp1254", ["Fındık ezmesi", "Yoğurt", "Şeker"]),
        ("mac-roman", ["Käse", "Müsli", "Café"]),
        ("cp850", ["Käse", "Müsli", "Brötchen"]),
        ("cp1252", ["Crème brûlée", "Käse", "Jalapeño", "Smørrebrød", "½ Brot à 2 €", "Kellogg’s®"]),
        ("cp1252", ["Pão", "Açúcar", "ÖL"]),
    ],
)
def test_an_old_encoding_is_told_by_its_words_and_said(encoding, names):
    table = read_table(listing(names).encode(encoding))
    assert list(table.text("Item")) == names
    assert table.notes[0].code == "encoding_guessed"


def test_a_letter_far_down_a_long_file_counts():
    table = read_table(listing(["Tea"] * 200_000 + ["Käse"]).encode())
    assert (table.text("Item").iloc[-1], table.notes) == ("Käse", ())


def test_prices_in_euros_from_windows():
    assert list(read_table("Artikel;Preis\nBrot;8,49 €\nMilch;2,49 €".encode("cp1252")).numbers("Preis")) == [
        8.49,
        2.49,
    ]


def test_an_encoding_can_be_named():
    data = listing(["čaj"]).encode("cp1250")
    table = read_table(data, encoding="Windows-1250")
    assert (list(table.text("Item")), table.notes) == (["čaj"], ())
    for name, cause in (("utf-8", "is not UTF-8"), ("klingon", "no encoding"), ("zip", "no encoding")):
        with pytest.raises(InputError, match=cause):
            read_table(data, encoding=name)


@pytest.mark.parametrize(
    "data",
    [
        gzip.compress(TEXT),
        zipped({"out/sales.csv": TEXT, "__MACOSX/._sales.csv": b"x", "README.txt": b"x"}),
        zipped({"sales.xlsx": to_xlsx(FRAME)}),
        FRAME.to_parquet(),
    ],
    ids=["gz", "zip", "zipped workbook", "parquet"],
)
def test_a_packed_table(data):
    table = read_table(data)
    assert (list(table.text("Item")), list(table.numbers("Units"))) == (["Jam", "Tea"], [4, 5])
    with pytest.raises(InputError, match="more than 1 rows"):
        read_table(data, max_rows=1)
    with pytest.raises(InputError, match="damaged"):
        read_table(data[:-12])


def test_an_archive_holds_one_table_within_the_limit(monkeypatch):
    with pytest.raises(InputError, match=r"holds “a\.csv”, “b\.csv”"):
        read_table(zipped({"a.csv": TEXT, "b.csv": TEXT}))
    monkeypatch.setattr(formats, "most_bytes", lambda max_rows: 1000)
    for data in (gzip.compress(TEXT * 100), zipped({"a.csv": TEXT * 100})):
        with pytest.raises(InputError, match="unpacks to more than"):
            read_table(data)


@pytest.mark.parametrize("as_file", [lambda frame: frame, pd.DataFrame.to_parquet])
@pytest.mark.parametrize("dates", [pd.date_range, pd.period_range])
def test_a_date_index_is_kept(as_file, dates):
    frame = pd.DataFrame({"Price": np.float32([2.49, 1.125])}, dates("2025-03-14", periods=2))
    table = read_table(as_file(frame))
    assert list(table.dates("Date")) == [dt.datetime(2025, 3, 14), dt.datetime(2025, 3, 15)]
    assert list(table.numbers("Price")) == [2.49, 1.125]


def test_only_an_index_that_means_something_becomes_a_column():
    assert read_table(FRAME.iloc[[1]]).columns == ["Item", "Units"]
    assert read_table(FRAME.set_index("Item")).columns == ["Item", "Units"]


def _rows(block):
    return list(zip(*(column.to_pylist() for column in block.columns), strict=True))


def test_the_quick_reader_agrees_with_the_careful_one_or_declines():
    pieces = ["a", "1", "", " ", "\xa0b ", "a\u0308", "'=1", '"x,y"', '"x""y"', '5" nail', '"a"b'] * 4
    pieces += [' "x,y"', '"open', '"two\nlines"', "\n"]
    chance, taken = random.Random(0), 0
    for _ in range(400):
        text = "".join(",".join(chance.choices(pieces, k=3)) + "\n" for _ in range(3))
        if quick := delimited.regular_block(text, ","):
            rows, still_open = delimited.split_records(text, ",", 0)
            careful = delimited.any_block(rows)
            assert (_rows(quick), still_open) == (_rows(careful), ""), text
            assert list(quick.is_filled) == list(careful.is_filled), text
            taken += 1
    assert taken > 100


def test_rows_are_whole_wherever_a_block_ends(monkeypatch):
    monkeypatch.setattr(delimited, "_FIRST_BLOCK", 10)
    monkeypatch.setattr(delimited, "_BLOCK", 25)
    rows = [[f"Jam {i}" + "\nin\njars" * (i % 7 == 0), str(i)] for i in range(100)]
    out = io.StringIO()
    csv.writer(out).writerows([["Item", "Units"], *rows])
    table = read_table(out.getvalue().encode())
    assert (table.cells.to_numpy().tolist(), table.cells.index[-1]) == (rows, 101)


@pytest.mark.parametrize(
    "data", [b"a,b\n" + b"1," * 3_000_000, b"a," * 1200 + b"\n1,2\n"], ids=["huge", "wide"]
)
def test_too_many_columns(data):
    with pytest.raises(InputError, match="more than 1,000 columns"):
        read_table(data)


def test_a_databases_decimals_are_numbers_with_one_reading():
    out = io.BytesIO()
    pd.DataFrame({"Kg": [Decimal("1.200"), Decimal("2.500"), Decimal("3.000")]}).to_parquet(out)
    assert read_table(out.getvalue()).numbers("Kg").tolist() == [1.2, 2.5, 3]


def test_a_date_older_than_any_workbook_is_written_back_unchanged():
    written = to_xlsx(pd.DataFrame({"Founded": [dt.date(1850, 3, 4)], "Units": [1]}))
    assert read_table(written).dates("Founded").tolist() == [dt.datetime(1850, 3, 4)]
