"""How the cells of a file, taken together, settle its header, its decimal mark and its order of dates."""

import datetime as dt
import io

import numpy as np
import openpyxl
import pytest
from babel.dates import format_date
from babel.numbers import format_decimal

from models.data import AmbiguousError, read_table, to_csv, to_xlsx
from models.data.tables.dates import LANGUAGES
from tests.notes import by_code


def table_of(separator=";", **columns):
    rows = [columns, *zip(*(cells.split("|") for cells in columns.values()), strict=True)]
    return read_table("\n".join(separator.join(row) for row in rows).encode())


@pytest.mark.parametrize("swap", [{}, str.maketrans(".,", ",.")], ids=["comma", "point"])
@pytest.mark.parametrize(
    ("units", "right"), [("1.200|350|2.500", [1200, 350, 2500]), ("7|350|20", [7, 350, 20])]
)
def test_one_cell_with_the_other_mark_is_refused_and_changes_no_other(swap, units, right):
    table = table_of(price="2,49|3,99|1,29|2,19".translate(swap), units=f"{units}|1.20".translate(swap))
    np.testing.assert_equal(table.numbers("units").to_numpy(), [*right, np.nan])
    assert f"decimal {'point' if swap else 'comma'}" in table.number_wanted("units")
    assert table.number_wanted("price") == "a number"


@pytest.mark.parametrize(
    "columns",
    [
        {"units": "1.200|2.500|1.20"},
        {"units": "1.200|2.500|350", "price": "2|3|2.5"},
        {"units": "1.200|2.500|1.20|3.10", "price": "2,49|3,99|1,29|2,19"},
    ],
)
def test_where_a_few_cells_would_decide_for_the_rest_the_user_is_asked(columns):
    with pytest.raises(AmbiguousError):
        table_of(**columns).numbers("units")


def test_a_column_that_plainly_has_its_own_mark_keeps_it():
    table = table_of(price="2,49|3,99|1,29|2.19", rate="0.05|1.25|0.5|1.125")
    assert list(table.numbers("rate")) == [0.05, 1.25, 0.5, 1.125]
    assert table.numbers("price").iloc[-1] == 2.19


def test_a_dash_among_figures_is_zero():
    table = table_of(day="a|b|c|d|e|f", units="4| -  |$ -|– €|3|5")
    assert list(table.numbers("units")) == [4, 0, 0, 0, 3, 5]
    assert by_code(table.notes) == {"dash_is_zero": {"columns": ["units"]}}


def test_one_date_in_the_other_order_is_refused_and_changes_no_other():
    dates = table_of(day="03/02/2025|14/02/2025|21/02/2025|28/02/2025|03/17/2025").dates("day")
    assert (dates.iloc[0], list(dates.isna())) == (dt.datetime(2025, 2, 3), [False] * 4 + [True])


@pytest.mark.parametrize(
    "days",
    [
        "|".join(f"01/{month:02}/{year}" for year in (2023, 2024) for month in range(1, 13)) + "|01/13/2025",
        "06/01/2025|03/02/2025|10/02/2025|03/03/2025|03/17/2025",
    ],
)
def test_one_date_does_not_turn_the_others_round(days):
    with pytest.raises(AmbiguousError):
        table_of(day=days).dates("day")


def test_a_run_of_days_or_another_column_settles_the_order():
    run = table_of(day="|".join(f"{day:02}/03/2025" for day in range(1, 14)))
    assert set(run.dates("day").dt.month) == {3}
    beside = table_of(sold="03/04/2025|05/04/2025", paid="13/04/2025|15/04/2025")
    assert set(beside.dates("sold").dt.month) == {4}


@pytest.mark.parametrize("language", LANGUAGES.split())
@pytest.mark.parametrize("pattern", ["d MMMM y", "LLL y"])
def test_month_names(language, pattern):
    months = [dt.date(2024, month, 1) for month in range(1, 13)]
    table = table_of(month="|".join(format_date(each, pattern, language) for each in months))
    assert list(table.dates("month").dt.date) == months


def test_months_as_a_german_spreadsheet_shortens_them():
    for months in ("Feb 2023|Mär 2023|Apr 2023", "Feb 23|Mrz 23|Apr 23"):
        assert list(table_of(month=months).dates("month")) == [dt.datetime(2023, m, 1) for m in (2, 3, 4)]
    assert table_of(day="Mar 10|Mar 11|Mar 12").dates("day").isna().all()


@pytest.mark.parametrize(
    "text", ["2025-03-14 18:00", "2025-03-14T18:00:00.000+01:00", "3/14/25 6:00 PM", "45730.75"]
)
def test_the_time_of_day_is_there_when_asked_for(text):
    table = table_of(item="a", when=text)
    assert table.dates("when", with_time=True)[2] == dt.datetime(2025, 3, 14, 18)
    assert table.dates("when")[2] == dt.datetime(2025, 3, 14)


@pytest.mark.parametrize(
    ("text", "columns", "rows"),
    [
        ("1,2\n3,4", "1|2", 2),
        ("2025-03-03,08:17,Jam\n2025-03-03,09:10,Tea", "1|2|3", 2),
        ("Jam,Pantry,North,3\nTea,Drinks,North,n/a\nOil,Pantry,South,4", "1|2|3|4", 3),
        ("Till export\n2025-03-03,Jam,2\n2025-03-04,Tea,1", "1|2|3", 2),
        ("Details,Values\nDate,Loaves\n2024-01-01,51\n2024-01-02,59", "Date|Loaves", 2),
        ("What,Sales\nItem,Sold\nJam,51\nTea,59", "Item|Sold", 2),
        ("Item,Units\nJam,closed\nTea,59\nOil,3", "Item|Units", 3),
        ("Item,2025-01-06,2025-01-13\nJam,5,6\nTea,7,8", "Item|2025-01-06|2025-01-13", 2),
        ("Item,Q1 2025\nJam,5\nTea,7", "Item|Q1 2025", 2),
        ("Shop:,North\nItem,Jan-25,Feb-25,Mar-25\nJam,5,6,9", "Item|Jan-25|Feb-25|Mar-25", 1),
        ("Item,1,2,3\nJam,5,6,9\nTea,7,8,2", "Item|1|2|3", 2),
        ("Item,2023,2024\nJam,5,6\nTea,7,8", "Item|2023|2024", 2),
    ],
)
def test_headers(text, columns, rows):
    table = read_table(text.encode())
    assert (table.columns, len(table)) == (columns.split("|"), rows)


def test_a_product_called_total_is_kept_among_till_lines():
    chance = np.random.default_rng(0)
    items, units = chance.choice(["Jam", "Tea", "Total Care"], 300), chance.choice(["1", "1", "2", "3"], 300)
    assert len(table_of(item="|".join(items), units="|".join(units))) == 300


def test_cells_are_written_with_one_mark_and_as_numbers_and_codes_are_left_alone():
    table = table_of(
        sku="00123|124|125",
        price="2,49 €|1.234,50|3,10",
        units="1.200|2.500|1.20",
        kg="0,5|1,25|2",
        off="5 %|0 %|2,5 %",
    )
    cells = table.cells_to_write(["price", "units"])
    assert to_csv(cells).decode("utf-8-sig").splitlines()[1:] == [
        "00123,2.49 €,1200,0.5,5 %",
        "124,1234.50,2500,1.25,0 %",
        "125,3.10,1.20 (?),2,2.5 %",
    ]
    sheet = openpyxl.load_workbook(io.BytesIO(to_xlsx(cells))).active
    assert [cell.value for cell in sheet[2]] == ["00123", 2.49, 1200, 0.5, 0.05]


def test_a_code_that_looks_like_a_figure_is_written_as_typed():
    table = table_of(**{"Art.-Nr.": "12.345|12.346", "price": "2,49|3,10"})
    assert table.cells_to_write()["Art.-Nr."].tolist() == ["12.345", "12.346"]


@pytest.mark.parametrize("language", ["en", "de", "fr", "de_CH", "en_IN"])
def test_what_is_written_reads_back_the_same(language):
    chance = np.random.default_rng(1)
    values = [round(chance.normal() * 10.0 ** chance.integers(7), chance.integers(4)) for _ in range(200)]
    table = table_of(
        units="|".join(format_decimal(x, locale=language) for x in values), item="|".join("a" * 200)
    )
    assert [float(line.split(b",")[0]) for line in to_csv(table.cells_to_write()).splitlines()[1:]] == values
    assert list(read_table(to_xlsx(table.cells_to_write())).numbers("units")) == values
