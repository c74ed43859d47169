import json

import pytest

from models.cli import main
from models.data import read_table, sheet_names
from models.data.shop.order_samples import sample_shop


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sales.csv").write_bytes(sample_shop()[0])
    (tmp_path / "stock.csv").write_text("Name;Stock\nOrange juice;600\nTomato soup;1,5\n")
    (tmp_path / "odd.csv").write_text("Name,Stock\nOrange juice,600\nCaviar,1\n")
    days = "".join(f"0{day}/05/2026,Caviar,10\n" for day in range(4, 10))
    (tmp_path / "week.csv").write_text(f"Date,Item,Qty\n{days}")


def test_values_may_follow_the_sales_file(tmp_path):
    words = "orders stock.csv --sales sales.csv lead_time=2 review_period=5 --backtest 9 -o out.xlsx"
    assert main(words.split()) == 0
    frame = read_table(tmp_path / "out.xlsx")
    assert frame.numbers("order_units").tolist() == [0, frame.numbers("order_up_to")[3] - 1]
    assert "Shelflab order sheet" in sheet_names(tmp_path / "out.xlsx")


def test_json_has_the_rows_the_suppliers_and_the_replay(capsys):
    words = "orders odd.csv lead_time=2 review_period=50 --sales sales.csv --backtest 60 --json"
    assert main(words.split()) == 1
    printed = json.loads(capsys.readouterr().out)
    juice, caviar = printed["rows"]
    assert printed["suppliers"][0]["units"] == juice["order_units"] == juice["order_up_to"] - 600
    assert (caviar["order_units"], printed["replay"]["asked"]) == (None, pytest.approx(0.95))


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        ("odd.csv lead_time=2 review_period=5 --sales sales.csv --backtest 9", 1, "Row 3"),
        ("stock.csv lead_time=2 --sales sales.csv", 2, "review_period"),
        ("stock.csv lead_time=2 review_period=5", 2, "demand_rate"),
        ("odd.csv lead_time=2 review_period=5 --sales week.csv", 2, "--date-order"),
        ("stock.csv lead_tim=2", 2, "lead_time"),
        ("stock.csv lead_time=2 review_period=5 --sales sales.csv -o sales.csv", 2, "replace"),
    ],
)
def test_exit_statuses(words, status, cause, capfd):
    assert main(["orders", *words.split()]) == status
    assert cause in capfd.readouterr().err
