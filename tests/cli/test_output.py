"""A command's output is its result alone and whole, or one line and the exit status say why not."""

import csv
import os
import shlex
import subprocess
import sys

import pytest

from models import MODELS
from models.cli import main, solve
from models.data import sample_products
from tests.project.copies import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs a shell, its limits and /dev/full")

SHELFLAB = shlex.join([sys.executable, str(ROOT)])
SCENARIOS = shlex.quote(str(ROOT / "tests/release/1.0.0/scenarios.json"))
LIST = "Item,price,unit_cost,demand_rate\n" + "".join(f"Jam {n},2.49,1.6,{n + 900}\n" for n in range(300))
BATCH = "batch promotion list.csv order_cost=20 holding_cost=0.05"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "list.csv").write_text(LIST)


def shell(line):
    return subprocess.run(line, shell=True, capture_output=True, encoding="utf-8")


def after(preparation, words):
    """Run the command in an interpreter that has run `preparation` first."""
    start = f"sys.argv[1:] = {words.split()}; runpy.run_path({str(ROOT)!r}, run_name='__main__')"
    return shell(shlex.join([sys.executable, "-c", f"import os, runpy, signal, sys\n{preparation}\n{start}"]))


def test_what_a_library_prints_from_c_stays_out_of_the_result(tmp_path):
    (tmp_path / "list.csv").write_bytes(sample_products(MODELS["promotion"]))
    noisy = """import ctypes, csv
writer = csv.writer
def noisy(*given, **named):
    ctypes.CDLL(None).puts(b'noise')
    os.write(1, b'noise')
    return writer(*given, **named)
csv.writer = noisy"""
    done = after(noisy, "batch promotion list.csv")
    assert (done.returncode, "noise" in done.stdout + done.stderr) == (0, False)
    assert len(list(csv.DictReader(done.stdout.splitlines()))) == 12


@pytest.mark.parametrize(
    "line",
    [
        f"ulimit -f 20; PYTHONUNBUFFERED=1 {SHELFLAB} {BATCH} > out.csv",
        pytest.param(
            f"ulimit -f 20; PYTHONUNBUFFERED=1 {SHELFLAB} report {SCENARIOS} > out.html",
            marks=pytest.mark.thorough,
        ),
        pytest.param(
            f"{SHELFLAB} fit demand list.csv --units demand_rate > /dev/full", marks=pytest.mark.thorough
        ),
        f"{SHELFLAB} --version > /dev/full",
        f"{SHELFLAB} solve promotion >&-",
    ],
    ids=["batch", "report", "fit", "version", "closed"],
)
def test_a_failed_write_gets_one_line_and_status_2(line):
    done = shell(f"export PYTHONDONTWRITEBYTECODE=1; {line}")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    assert "standard output" in done.stderr


@pytest.mark.parametrize("errors", ["2>&-", "2>/dev/full"])
def test_a_message_with_nowhere_to_go_changes_neither_output_nor_status(errors):
    done = shell(f"{SHELFLAB} solve nothing {errors}")
    assert (done.returncode, done.stdout) == (2, "")


def test_a_reader_may_leave_early():
    done = after("reader, writer = os.pipe(); os.dup2(writer, 1); os.close(reader)", "solve promotion")
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    "words", ["report caf\udce9.json", f"{BATCH} --currency \udca3 -o out.xlsx"], ids=["file", "text"]
)
def test_bytes_that_are_not_utf_8_get_one_line(words):
    done = shell(f"{SHELFLAB} {words}")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr


def test_a_file_may_have_a_name_that_is_not_utf_8(tmp_path):
    (tmp_path / "list.csv").rename("caf\udce9.csv")
    assert main([*BATCH.replace("list", "caf\udce9").split(), "-o", "th\udce9.csv"]) == 0
    assert len((tmp_path / "th\udce9.csv").read_text().splitlines()) == 301


@pytest.mark.parametrize(
    ("error", "lines"),
    [(MemoryError(), 1), (ImportError("Advice.\n\nfailed to map segment\n"), 1), (KeyError("ours"), None)],
)
def test_no_failure_has_the_status_of_a_written_result(error, lines, monkeypatch, capsys):
    def fail(_):
        raise error

    monkeypatch.setattr(solve, "run", fail)
    assert main(["solve", "promotion"]) == 2
    said = capsys.readouterr().err
    assert said.count("\n") == lines if lines else "Traceback" in said


@pytest.mark.parametrize(
    "moment",
    [
        # NumPy's extension imports this while it loads, and reports any error there as its own.
        "sys.addaudithook(lambda event, of: event == 'import' and of[0] == 'datetime' and ctrl_c())",
        """import xlsxwriter
xlsxwriter.worksheet.Worksheet.write_string = ctrl_c
xlsxwriter.Workbook.close = lambda _: print('The workbook was finished first.', file=sys.stderr)""",
        "os.fsync = ctrl_c",
    ],
    ids=["start", "workbook", "saving"],
)
def test_ctrl_c_stops_at_once_and_leaves_nothing(moment):
    ctrl_c = """signal.signal(signal.SIGINT, signal.default_int_handler)
ctrl_c = lambda *_: signal.raise_signal(signal.SIGINT)"""
    done = after(f"{ctrl_c}\n{moment}", f"{BATCH} -o out.xlsx")
    assert (done.returncode, done.stderr, os.listdir()) == (130, "shelflab: stopped.\n", ["list.csv"])  # noqa: PTH208
