"""Text files: reading a long one, and refusing one that is past a limit."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from models import InputError
from models.data import read_table
from models.data.tables.cells import MAX_HISTORY_ROWS, MAX_UPLOAD_ROWS

from .measures import Measure, alone, compare, duration, timer

# A row, how often it is written, and the limit on rows: an upload's, or a command's.
_ROW = b'"Oat biscuits, 250 g",2025-03-14,2.49,17\n'
_TOO_LARGE = {
    "short rows": (b'"a",1\n', 16_000_000, MAX_UPLOAD_ROWS),
    "rows": (_ROW, 2_400_000, MAX_UPLOAD_ROWS),
    "columns": (b"1,", 49_000_000, MAX_UPLOAD_ROWS),
    "cells": (b"1," * 99 + b"1\n", 490_000, MAX_UPLOAD_ROWS),
    "rows for a command": (b"Oats,2025-03-14,2.49,17\n", 10_001_000, MAX_HISTORY_ROWS),
}


def measure() -> Iterator[Measure]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        for name, (row, count, max_rows) in _TOO_LARGE.items():
            with path.open("wb") as file:
                file.writelines(row * 1000 for _ in range(count // 1000))
            took, peak = alone(_refuse, path, max_rows)
            yield Measure("Refusing a file, seconds", duration(took), took, at_most=5, case=name)
            yield Measure("Refusing it, MB", "peak of the process", peak / 1e6, at_most=500, case=name)
        for lines in (100_000, 1_000_000):
            _till_lines(lines).to_csv(path, index=False)
            ours, theirs = timer(_read, path), timer(with_pandas, path)
            yield compare("Reading an export / pandas", ours, theirs, at_most=8, case=f"{lines:,} lines")


def _refuse(path: Path, max_rows: int) -> None:
    try:
        read_table(path, max_rows=max_rows)
    except InputError as error:
        if "the limit" in str(error):
            return
    raise RuntimeError("The file was not refused for its size.")


def _till_lines(count: int) -> pd.DataFrame:
    """A year of sales of 4,000 products, each timed to the second."""
    rng = np.random.default_rng(0)
    when = np.datetime64("2024-01-01") + np.sort(rng.integers(0, 365 * 86_400, count)).astype(
        "timedelta64[s]"
    )
    item = rng.integers(0, 4000, count)
    names = np.array([f"Item {i}" for i in range(4000)])
    return pd.DataFrame(
        {"When": when, "Item": names[item], "Qty": rng.integers(1, 4, count), "Price": (item + 99) / 100}
    )


def _read(path: Path) -> object:
    table = read_table(path)
    return (
        table.dates("When", with_time=True),
        table.text("Item"),
        table.numbers("Qty"),
        table.numbers("Price"),
    )


def with_pandas(path: Path) -> object:
    lines = pd.read_csv(path, parse_dates=["When"])
    return lines.groupby(["Item", lines["When"].dt.normalize()])["Qty"].sum()
