"""A report as one HTML file, which needs no network and prints well."""

import datetime as dt
from collections.abc import Iterable, Sequence

from ..catalog import MODELS
from ..core.errors import InputError
from ..figures.comparison import comparison_panels
from ..figures.encoding import plotly_script, to_json
from ..product.comparison import Comparison, across_models, compare_by_model
from ..product.scenario import Scenario
from .details import details, worksheet_parts
from .files import checked
from .findings import findings
from .rows import ACROSS, across_rows, comparison_rows, shared_input_rows
from .templates import template

_BESIDE_THE_BASELINE = 3
"""How many more columns fit across a printed page."""


def write_report(scenarios: Iterable[Scenario]) -> str:
    """The text of an HTML report, to be stored as UTF-8. Each model's first scenario is its baseline.

    >>> from shelflab.models.sharing import Scenario, write_report
    >>> write_report([Scenario(model="promotion", name="Today", inputs={})])[:15]
    '<!doctype html>'
    """
    return report_of(compare_by_model(map(checked, scenarios)))


def report_of(comparisons: Sequence[Comparison]) -> str:
    if not comparisons:
        raise InputError("There is no scenario to report on.")
    today = dt.date.today()
    parts = (
        findings,
        comparison_panels,
        comparison_rows,
        shared_input_rows,
        across_rows,
        details,
        worksheet_parts,
        to_json,
        pages_of,
    )
    text = template("report.html").render(
        {each.__name__: each for each in parts},
        comparisons=comparisons,
        models=MODELS,
        across=across_models(each for comparison in comparisons for each in comparison.solved),
        across_caution=ACROSS,
        date=f"{today.day} {today:%B %Y}",
        plotly=plotly_script().decode(),
    )
    return text.strip() + "\n"


def pages_of(names: Sequence[str]) -> list[list[int]]:
    """The columns of each table: the baseline, and as many others as fit."""
    starts = range(1, max(len(names), 2), _BESIDE_THE_BASELINE)
    return [[0, *range(start, min(start + _BESIDE_THE_BASELINE, len(names)))] for start in starts]
