"""The short cuts for long files give what the plain way gives."""

import pandas as pd
import pytest

from models import InputError
from models.data import Table, read_table
from models.data.tables import delimited


@pytest.mark.parametrize("label", ["Total", "SUBTOTAL", "Итого", "Total\u00a0"])
def test_a_total_is_found_far_down_a_file(label):
    rows = "".join(f"{number},2\n" for number in range(9000))
    table = read_table(f"Code,Units\n{rows}{label},18000\n{rows}".encode())
    assert len(table) == 18_000
    assert [note.figures["rows"] for note in table.notes] == [[9002]]


def test_times_that_all_differ_are_read_among_bare_dates_and_slips():
    times = pd.Series(pd.date_range("2025-03-01", periods=3000, freq="1001s"))
    cells = [*times.astype(str), "2025-03-02", "soon", "2025-03-01 00:00:00"]
    dates = read_table(pd.DataFrame({"When": cells, "Units": 1})).dates("When", with_time=True)
    assert dates.tolist() == [*times, pd.Timestamp("2025-03-02"), pd.NaT, times[0]]


def test_the_first_ambiguous_time_is_named_by_its_row():
    times = pd.date_range("2025-03-03", periods=3000, freq="60s").strftime("%d/%m/%Y %H:%M")
    with pytest.raises(InputError, match=r"In row 1442 of .When., .04/03/2025 00:00"):
        read_table(pd.DataFrame({"When": times, "Units": 1})).dates("When")


@pytest.mark.parametrize(
    "text",
    [
        "Sales\n\nItem,,Units\n(name),,(kg)\nTea,,1\n'=Jam,,-\nItem,,Units\n Ko\u0308ln ,,2,9\nTotal,,3\n",
        "Shop;Item;Units\nNorth;Tea;1,5\n;Jam;2\nSouth;Tea;3\n;Jam;4\n",
        "2025-03-14 09:30:00,Tea,1\n2025-03-15 10:00:00,Jam,2\n2025-03-16,Tea,3\n",
    ],
    ids=["untidy", "pivot", "no header"],
)
def test_cells_that_stay_in_arrow_read_as_python_strings_do(monkeypatch, text):
    short = read_table(text.encode())
    monkeypatch.setattr(delimited, "MAX_PRODUCTS", -1000)
    long = read_table(text.encode())
    assert isinstance(long.cells.dtypes.iloc[0], pd.ArrowDtype)
    assert (long.notes, long.overflowing) == (short.notes, short.overflowing)
    assert long.cells.to_dict() == short.cells.to_dict()
    for column in short.columns:
        for reading in (Table.text, Table.numbers, Table.dates):
            assert reading(long, column).equals(reading(short, column))
