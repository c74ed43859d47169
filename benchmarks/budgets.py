"""`shelflab batch` on 1,000 products with a budget, beside the same command without."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from models import MODELS, Model
from models.data import plan_products, read_table, to_csv
from models.data.lists.columns import can_spend

from .lists import product_list
from .measures import Measure, compare, timer


def measure() -> Iterator[Measure]:
    with tempfile.TemporaryDirectory() as folder:
        for model in filter(can_spend, MODELS.values()):
            yield _budget(model.id, model, product_list(model, 1000), Path(folder))
        model = MODELS["promotion"]
        yield _budget(
            "promotion with price ranges", model, product_list(model, 1000, ranges=True), Path(folder)
        )


def _budget(case: str, model: Model, frame: pd.DataFrame, folder: Path) -> Measure:
    """The budget is half of what the list would spend."""
    file = folder / "list.csv"
    file.write_bytes(to_csv(frame))
    limit = sum(plan_products(model, read_table(file)).spend.values()) / 2
    command = [
        sys.executable,
        "-m",
        "models.cli",
        "batch",
        model.id,
        str(file),
        "-o",
        str(folder / "out.csv"),
    ]

    def run(*more: str) -> None:
        done = subprocess.run([*command, *more], capture_output=True, text=True, check=False)
        if done.returncode > 1:
            raise RuntimeError(done.stderr)

    return compare("Budget / none", timer(run, f"--budget={limit}"), timer(run), at_most=3, case=case)
