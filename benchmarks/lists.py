"""Planning a list of products, beside the same list in version 1.1, and how a list with terms grows."""

import io
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import redirect_stderr
from importlib import import_module
from pathlib import Path
from shutil import unpack_archive

import numpy as np
import pandas as pd

from models import MODELS, Model
from models.cli import main
from models.data import to_csv
from models.data.lists.columns import STATUS

from .batches import products
from .measures import Measure, compare, timer

_RELEASE = "64baf98"
# The model, the rows, and whether each has a range of prices to search.
_LISTS = (("promotion", 10_000, False), ("markup", 10_000, False), ("promotion", 2000, True))
_TERMS = {"pack_size": 12, "min_order": 60, "bulk_quantity": 1200, "bulk_discount": 0.04, "lead_time": 0.3}


def measure() -> Iterator[Measure]:
    with tempfile.TemporaryDirectory() as folder:
        long, short = Path(folder, "long.csv"), Path(folder, "short.csv")
        for path, size in ((long, 20_000), (short, 2000)):
            path.write_bytes(to_csv(product_list(MODELS["promotion"], size).assign(**_TERMS)))
        timers = (timer(_plan, "models", "promotion", path) for path in (long, short))
        yield compare("Rows with terms / their tenth", *timers, at_most=12, case="as a list")

        released = _unpack_release(Path(folder))
        for name, size, ranges in _LISTS:
            frame = product_list(MODELS[name], size, ranges=ranges)
            added = MODELS[name].inputs.keys() - import_module(released).MODELS[name].inputs.keys()
            long.write_bytes(to_csv(frame.drop(columns=list(added), errors="ignore")))
            ours, theirs = (timer(_plan, package, name, long) for package in ("models", released))
            case = name + " with price ranges" * ranges
            yield compare("Planning a list / version 1.1", ours, theirs, at_most=1.1, case=case)


def _unpack_release(folder: Path) -> str:
    """Make the release's library importable, from the repository's history, and return its name."""
    archive, name = folder / "release.zip", "released_models"
    command = ["git", "archive", f"--prefix={name}/", f"--output={archive}", f"{_RELEASE}:models"]
    subprocess.run(command, cwd=Path(__file__).parents[1], check=True)
    unpack_archive(archive, folder)
    sys.path.append(str(folder))
    return name


def _plan(package: str, model_id: str, path: Path) -> None:
    data = import_module(f"{package}.data")
    plans = data.plan_products(import_module(package).MODELS[model_id], data.read_table(path))
    if (plans.frame[STATUS] == "error").mean() > 0.1:
        raise RuntimeError("Many rows have no plan.")


def product_list(model: Model, size: int, *, ranges: bool = False) -> pd.DataFrame:
    columns = {name: x for name, x in products(model, size).items() if x is not None}
    if ranges:
        columns |= {"min_price": 0.8 * columns["price"], "max_price": 1.2 * columns["price"]}
    return pd.DataFrame({"product": np.arange(size), **columns})


def run_command(path: Path, *command: str) -> None:
    """Run a command of `shelflab` on a list, in this process."""
    with redirect_stderr(io.StringIO()) as said:
        if main([*command, str(path), "-o", str(path.with_name("out.csv"))]):
            raise RuntimeError(said.getvalue())
