"""`shelflab fit`, from an export of any shape to a plan for every product."""

import csv
import json
import subprocess
import sys
import time

import pandas as pd
import pytest

from models.cli import main, output
from models.core.progress import report_progress
from models.data import sample_history

COSTS = ["order_cost=50", "holding_cost=0.04"]


@pytest.fixture
def shelflab(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*words, file=None):
        if file is not None:
            (tmp_path / "in.csv").write_bytes(file)
        return main(words), *capsys.readouterr()

    return run


@pytest.mark.parametrize("name", ["list.csv", "list.xlsx"])
def test_from_history_to_a_plan_for_every_product(shelflab, name):
    fit = ["fit", "price", "in.csv", "--units", "units sold", "--price", "price", "--promo", "promotion"]
    status, out, said = shelflab(*fit, "--by", "product", "--json", "-o", name, file=sample_history("price"))
    fits = json.loads(out)
    assert (status, [each["rows_used"] for each in fits]) == (0, [78] * 3)
    assert [each["elasticity"] for each in fits] == pytest.approx([2.6, 3.2, 2.1], abs=0.3)
    assert "not proof of cause" in said

    status, out, said = shelflab("batch", "promotion", name, "unit_cost=1.2", *COSTS)
    rows = list(csv.DictReader(out.splitlines()))
    assert (status, [row["Product"] for row in rows]) == (0, [each["group"] for each in fits])
    assert all(float(row["min_price"]) <= float(row["best_price"]) <= float(row["max_price"]) for row in rows)
    assert "Given for all rows: unit_cost=1.2" in said
    assert "decay_rate=0" in said


def test_what_cannot_be_estimated_is_null_with_a_reason(shelflab):
    fit = ["fit", "ads", "in.csv", "--units", "u", "--ads", "a"]
    (found,) = json.loads(shelflab(*fit, "--json", file=b"u,a\n5,1\n6,2\n")[1])
    assert (found["group"], found["elasticity"], found["elasticity_se"]) == (None, None, None)
    assert f"Check: {found['notes'][0]}" in shelflab(*fit)[1]


@pytest.mark.parametrize(
    ("file", "flag", "mean"),
    [
        (b"d;u\n2025-01-06;1,234\n2025-01-13;2\n", ["--decimal", "point"], 618),
        (b"d;u\n03/02/2025;4\n10/02/2025;2\n", ["--date-order", "day-first"], 3),
    ],
)
def test_an_ambiguous_file_names_the_flag_that_settles_it(shelflab, file, flag, mean):
    fit = ["fit", "demand", "in.csv", "--units", "u", "--where", "weekday=Monday", "--json"]
    status, out, said = shelflab(*fit, file=file)
    assert (status, out) == (2, "")
    assert " ".join(flag) in said
    assert json.loads(shelflab(*fit, *flag)[1])[0]["mean"] == mean


@pytest.mark.parametrize(
    ("rows", "more", "status", "words"),
    [
        ("2,1,9\n,1,9", [], 1, "Row 3: “price” is empty"),
        (",1,9", [], 2, "1 refused"),
        ("2,1,9", ["--column", "price="], 2, "no column for `price`"),
        ("2,1,9", ["decay_rat=1"], 2, "Did you mean `decay_rate`"),
        ("2,1,9", ["price=3"], 0, "`price` has a column"),
        ("2,1,9", ["-o", "in.csv"], 2, "would replace your own file"),
        ("2,1,9", ["-o", "out.pdf"], 2, ".csv or .xlsx"),
    ],
)
def test_exit_status_and_messages(shelflab, rows, more, status, words):
    file = f"price,unit_cost,demand_rate\n{rows}\n".encode()
    found, _, said = shelflab("batch", "promotion", "in.csv", *COSTS, *more, file=file)
    assert (found, words in said) == (status, True), said


def test_pandas_waits_for_a_table_and_statsmodels_is_not_needed():
    script = (
        "import sys, models.cli; assert 'pandas' not in sys.modules;"
        "import models.data; assert 'statsmodels' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.fixture
def till(tmp_path):
    (path := tmp_path / "till.csv").write_bytes(sample_history("till"))
    return path


def test_lines_are_counted_by_the_week(till, capsys):
    assert main(["fit", "demand", str(till), "--count", "--by", "Item", "--period", "week", "--json"]) == 0
    means = {fit["group"]: fit["mean"] for fit in json.loads(capsys.readouterr().out)}
    lines = pd.read_csv(till)
    net = lines["Line total"].gt(0).map({True: 1, False: -1}).groupby(lines["Item"]).sum()
    assert means == pytest.approx((net / 26).to_dict())


def test_takings_are_fitted_borrowed_and_tested(till, capsys):
    flags = ["--units", "Qty", "--revenue", "Line total", "--by", "Item", "--borrow", "--backtest", "12"]
    assert main(["fit", "price", str(till), *flags, "--plan-for", "2024-07-15"]) == 0
    text = capsys.readouterr().out
    assert all(
        words in text for words in ("154 days used", "returns were netted", "last 12 days", "shrinkage")
    )


def test_a_list_is_not_replaced_by_one_with_nothing_in_it(tmp_path, capsys):
    (sales := tmp_path / "sales.csv").write_text("Units,Price\n-1,2\n-2,3\n")
    (out := tmp_path / "fits.csv").write_text("mine")
    assert main(["fit", "price", str(sales), "--units", "Units", "--price", "Price", "-o", str(out)]) == 2
    assert (out.read_text(), "was not written" in capsys.readouterr().err) == ("mine", True)


@pytest.mark.parametrize("is_terminal", [True, False])
def test_only_a_terminal_gets_a_progress_bar(is_terminal, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    with output.progress_bar(quiet_seconds=0):
        time.sleep(0.11)  # It is drawn at most ten times a second.
        report_progress(0.5)
    assert ("50%" in capsys.readouterr().err) == is_terminal
