"""`make bench`: run the benchmarks named, or all of them."""

import argparse
import os
import platform
import sys
import time
import traceback
from importlib import import_module
from importlib.metadata import version

from .measures import Measure
from .summary import summary

BENCHMARKS = (
    "solves",
    "batches",
    "terms",
    "lists",
    "budgets",
    "sliders",
    "start",
    "prices",
    "orders",
    "files",
    "exports",
    "fits",
    "promotions",
    "classroom",
    "rooms",
    "uploads",
)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    names = parser.parse_args().names or BENCHMARKS
    if unknown := set(names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {unknown.pop()}")
    libraries = ", ".join(f"{name} {version(name)}" for name in ("streamlit", "numpy", "scipy", "plotly"))
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {libraries}")
    measures: list[Measure] = []
    failed = []
    for name in names:
        start = time.monotonic()
        try:
            module = import_module(f"benchmarks.{name}")
            print(f"\n{name}: {module.__doc__}", flush=True)
            for measure in module.measure():
                print(measure, flush=True)
                measures.append(measure)
        except Exception:  # The other benchmarks still run.
            traceback.print_exc()
            failed.append(name)
        print(f"{name} took {time.monotonic() - start:.0f} s.")
    missed = sum(not each.met for each in measures)
    print(f"\n{summary(measures)}\n\n{missed} of {len(measures)} targets were missed.")
    if failed:
        print(f"These benchmarks did not finish: {', '.join(failed)}.")
    return int(bool(missed or failed))


if __name__ == "__main__":
    sys.exit(main())
