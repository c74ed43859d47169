"""No command loses what was in a file."""

import csv
import errno
import os
import re
from pathlib import Path

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font, PatternFill

from models.cli import main

LIST = "Item;price;unit_cost;demand_rate;kg\nJam;2,49;1,60;1.200;0,5\nTea;3,99;2,10;350;1,25\n"
BATCH = ["batch", "promotion", "list.csv", "order_cost=20", "holding_cost=0.05"]
FIT = ["fit", "demand", "list.csv", "--units", "demand_rate"]
SCENARIOS = Path(__file__).parents[1] / "release" / "1.0.0" / "scenarios.json"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("list.csv").write_text(LIST)


def failing(error):
    def fail(*_):
        raise error

    return fail


@pytest.mark.parametrize(
    ("command", "out"), [(BATCH, "old.csv"), (FIT, "old.xlsx"), (["report", str(SCENARIOS)], "old.html")]
)
def test_a_full_disk_leaves_the_old_file(command, out, monkeypatch, capsys):
    Path(out).write_text("old")
    monkeypatch.setattr(os, "fsync", failing(OSError(errno.ENOSPC, "No space left on device")))
    assert main([*command, "-o", out]) == 2
    assert f"Cannot write {out}: No space left on device" in capsys.readouterr().err
    assert (Path(out).read_text(), sorted(each.name for each in Path().iterdir())) == (
        "old",
        ["list.csv", out],
    )


def test_ctrl_c_ends_with_one_line_and_leaves_nothing(monkeypatch, capsys):
    monkeypatch.setattr(os, "fsync", failing(KeyboardInterrupt))
    assert main([*BATCH, "-o", "new.csv"]) == 130
    assert (capsys.readouterr().err, len(list(Path().iterdir()))) == ("shelflab: stopped.\n", 1)


def test_a_run_that_plans_nothing_leaves_the_old_file():
    Path("list.csv").write_text("Item,price,unit_cost,demand_rate\nJam,-2,1,9\n")
    Path("old.csv").write_text("old")
    assert (main([*BATCH, "-o", "old.csv"]), Path("old.csv").read_text()) == (2, "old")


@pytest.mark.skipif(os.name != "posix", reason="needs links and permissions")
def test_a_link_and_private_permissions_survive():
    Path("real.csv").touch(0o600)
    Path("link.csv").symlink_to("real.csv")
    assert main([*BATCH, "-o", "link.csv"]) == 0
    assert "plan_status" in Path("real.csv").read_text()
    assert Path("real.csv").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("change", "lost"),
    [
        (lambda book: book.create_sheet("Notes").append(["Call the dairy"]), "other sheets (“Notes”)"),
        (lambda book: book.worksheets[0].cell(2, 5, "=1/2"), "formulas"),
        (lambda book: book.worksheets[0].append(["Total", None, None, 1550]), "titles and totals"),
        (lambda book: setattr(book.worksheets[0]["A2"], "comment", Comment("Ask", "me")), "comments"),
        (lambda book: setattr(book.worksheets[0]["A2"], "fill", PatternFill("solid", "FFFF00")), "colours"),
        (lambda book: setattr(book["Shelflab to do"]["A2"], "font", Font(color="FF0000")), "colours"),
    ],
)
def test_plans_are_renewed_in_place_only_if_nothing_is_lost(change, lost, capsys):
    again = [*BATCH[:2], "plans.xlsx", *BATCH[3:], "-o", "plans.xlsx"]
    assert (main([*BATCH, "-o", "plans.xlsx"]), main(again)) == (0, 0)
    book = openpyxl.load_workbook("plans.xlsx")
    change(book)
    book.save("plans.xlsx")
    before = Path("plans.xlsx").read_bytes()
    assert (main(again), Path("plans.xlsx").read_bytes()) == (2, before)
    assert f"would lose its {lost}" in capsys.readouterr().err


def test_a_fit_does_not_replace_the_plans_that_it_read(capsys):
    main([*BATCH, "-o", "plans.csv"])
    before = Path("plans.csv").read_bytes()
    assert main([*FIT[:2], "plans.csv", *FIT[3:], "-o", "plans.csv"]) == 2
    assert Path("plans.csv").read_bytes() == before
    assert "would replace the plans" in capsys.readouterr().err


def test_a_csv_has_one_decimal_mark(capsys):
    main(BATCH)
    rows = list(csv.reader(capsys.readouterr().out.splitlines()))
    assert rows[1][:5] == ["Jam", "2.49", "1.60", "1200", "0.5"]
    assert not any(re.fullmatch(r"[\d.]+,\d+", cell) for row in rows for cell in row)


def test_the_encoding_can_be_named(capsys):
    Path("list.csv").write_text(LIST.replace("Tea", "čaj"), "cp1250")
    main([*BATCH, "--encoding", "cp1250"])
    assert "čaj" in capsys.readouterr().out
