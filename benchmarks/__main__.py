"""`make bench`: run the benchmarks named, or all of them."""

import argparse
import os
import platform
import sys
from importlib import import_module
from importlib.metadata import version

from .measures import print_table

BENCHMARKS = (
    "solves",
    "terms",
    "batches",
    "budgets",
    "prices",
    "orders",
    "files",
    "exports",
    "fits",
    "promotions",
    "sliders",
    "start",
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
    met = True
    for name in names:
        module = import_module(f"benchmarks.{name}")
        print(f"\n{module.__doc__}\n")
        met &= print_table(module.measure())
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
