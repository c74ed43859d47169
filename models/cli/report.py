"""`shelflab report`: an HTML report on the scenarios in a file."""

import argparse
import sys
from pathlib import Path

from ..core.errors import InputError, quoted
from ..product.comparison import compare_by_model
from ..product.names import check_name
from ..sharing import Scenario, read_scenarios
from ..sharing.files import MOST_BYTES
from ..sharing.report import report_of
from .arguments import Commands
from .output import write_file
from .tables import tell


def add_to(commands: Commands) -> None:
    parser = commands.add_parser("report", help="write an HTML report on the scenarios in a file")
    parser.add_argument("file", type=Path, metavar="SCENARIOS.json", help="a file from the Scenarios page")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="REPORT.html",
        help="where to write it (default: standard output)",
    )
    parser.add_argument(
        "--baseline", metavar="NAME", help="the scenario to compare with (default: each model's first)"
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    out = arguments.output
    if out and out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"The name of the report, {out}, must end in .html.")
    with arguments.file.open("rb") as file:
        scenarios = read_scenarios(file.read(MOST_BYTES + 1))
    if out and out.exists() and out.samefile(arguments.file):
        raise InputError("The report would replace the scenario file. Give it another name.")
    if arguments.baseline is not None:
        scenarios = _baseline_first(scenarios, check_name(arguments.baseline))
    comparisons = compare_by_model(scenarios)
    unsolved = [each for comparison in comparisons for each in comparison.unsolved]
    tell(f"shelflab: “{each.scenario.name}” has no plan. {each.problem}" for each in unsolved)
    if unsolved and len(unsolved) == len(scenarios):
        raise InputError("No scenario has a plan, so no report was written.")
    report = report_of(comparisons)
    write_file(out, report.encode()) if out else sys.stdout.write(report)
    return 1 if unsolved else 0


def _baseline_first(scenarios: list[Scenario], name: str) -> list[Scenario]:
    names = dict.fromkeys(each.name for each in scenarios)
    if scenarios and name not in names:
        known = ", ".join(map(quoted, list(names)[:10]))
        raise InputError(f"No scenario is called {quoted(name)}. The file has {known}.")
    return sorted(scenarios, key=lambda each: each.name != name)
