"""`shelflab batch` on 1,000 products with a budget, beside the same command without, and a list with terms."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from models import MODELS, Model
from models.data import plan_products, read_table, to_csv
from models.data.lists.columns import can_spend

from .batches import products
from .measures import Measure, beside, median_seconds

_TERMS = {"pack_size": 12, "min_order": 60, "bulk_quantity": 1200, "bulk_discount": 0.04, "lead_time": 0.3}


def measure() -> Iterator[Measure]:
    with tempfile.TemporaryDirectory() as folder:
        for model in filter(can_spend, MODELS.values()):
            yield _budget(f"`{model.id}`", model, _list(model, 1000), Path(folder))
        model = MODELS["promotion"]
        frame = _list(model, 1000)
        frame = frame.assign(min_price=0.8 * frame["price"], max_price=1.2 * frame["price"])
        yield _budget("`promotion`, with each price to find", model, frame, Path(folder))
    few, many = (
        median_seconds(partial(plan_products, model, read_table(_list(model, size).assign(**_TERMS))), 3)
        for size in (2000, 20_000)
    )
    yield Measure("20,000 rows with terms, beside a tenth", beside(many, few), many / few, at_most=12)


def _list(model: Model, size: int) -> pd.DataFrame:
    columns = {name: x for name, x in products(model, size).items() if x is not None}
    return pd.DataFrame({"product": np.arange(size), **columns})


def _budget(name: str, model: Model, frame: pd.DataFrame, folder: Path) -> Measure:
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
        str(folder / "plans.csv"),
    ]

    def run(*more: str) -> None:
        if (
            done := subprocess.run([*command, *more], capture_output=True, text=True, check=False)
        ).returncode > 1:
            raise RuntimeError(done.stderr)

    without, within = (median_seconds(partial(run, *more), 3) for more in ((), (f"--budget={limit}",)))
    return Measure(
        f"{name}: half of what it would spend", beside(within, without), within / without, at_most=3
    )
