"""`shelflab fit` passes an export's shape on, and says what it made of it."""

import json
import sys
import time

import pandas as pd
import pytest

from models.cli import main, output
from models.core.progress import report_progress
from models.data import sample_history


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
