"""A report as one HTML file, which needs no network and prints well."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path

from ..core.errors import InputError
from ..figures.comparison import Panel, comparison_panels
from ..figures.encoding import plotly_script, to_json
from .comparison import Comparison, Solved, compare_by_model
from .details import details
from .files import checked
from .findings import findings
from .rows import comparison_rows, shared_input_rows
from .scenario import Scenario
from .tags import Html, table, tag

_BESIDE_THE_BASELINE = 3
"""How many more columns fit across a printed page."""

_HEAD = Html(
    '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    '<meta http-equiv="Content-Security-Policy" content="default-src \'none\'; img-src data: blob:; '
    "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">"
)


def write_report(scenarios: Iterable[Scenario]) -> str:
    """The text of an HTML report, to be stored as UTF-8. Each model's first scenario is its baseline."""
    return report_of(compare_by_model(map(checked, scenarios)))


def report_of(comparisons: Sequence[Comparison]) -> str:
    if not comparisons:
        raise InputError("There is no scenario to report on.")
    today = dt.date.today()
    title = ", ".join(each.model.title for each in comparisons)
    css = Html(asset("report.css") + asset("table.css"))
    head = tag("head", _HEAD, tag("title", f"{title} · Shelflab report"), tag("style", css))
    main = tag(
        "main",
        tag("p", f"Shelflab report · {today.day} {today:%B %Y}", class_="quiet"),
        tag(
            "noscript",
            tag("p", "Open this file in a browser to see its charts. The tables hold every figure."),
        ),
        (tag("article", _chapter(each)) for each in comparisons),
    )
    scripts = [tag("script", Html(code)) for code in (plotly_script().decode(), asset("report.js"))]
    return f"<!doctype html>\n{tag('html', head, tag('body', main, scripts), lang='en')}\n"


@cache
def asset(name: str) -> str:
    return (Path(__file__).parent / "assets" / name).read_text(encoding="utf-8")


def _chapter(comparison: Comparison) -> Iterator[Html]:
    model, found = comparison.model, findings(comparison)
    yield tag("h1", model.title)
    yield tag("p", model.question, class_="quiet")
    yield tag("h2", "Recommendation")
    yield tag("p", found.headline, class_="lead")
    if found.plan:
        yield tag("p", found.plan)
    yield from (tag("p", text, class_="caution") for text in found.cautions)
    if comparison.solved:
        yield tag("h2", "Comparison" if len(comparison.solved) > 1 else "Figures")
        yield from map(_chart, comparison_panels(comparison))
        yield from _tables(comparison)
        for each in comparison.solved:
            yield from _scenario(comparison, each)
        yield from _assumptions(comparison)


def _tables(comparison: Comparison) -> Iterator[Html]:
    names, rows = [each.name for each in comparison.solved], comparison_rows(comparison)
    for start in range(1, max(len(names), 2), _BESIDE_THE_BASELINE):
        shown = [0, *range(start, min(start + _BESIDE_THE_BASELINE, len(names)))]
        yield tag("div", table(names, rows, shown), class_="wide")


def _scenario(comparison: Comparison, solved: Solved) -> Iterator[Html]:
    yield tag("h2", "Scenario: ", tag("bdi", solved.name))
    if solved.scenario.origin:
        yield tag("p", f"Started from: {solved.scenario.origin}", class_="quiet")
    yield tag("p", comparison.model.sentence(solved.best, solved.wording))
    yield from (tag("p", note, class_="caution") for note in solved.notes)
    for part in details(comparison.model, solved):
        if part.heading:
            yield tag("h3", part.heading)
        headline, detail, caution = part.answer
        if headline:
            yield tag("p", tag("strong", headline), f" {detail}")
        if caution:
            yield tag("p", caution, class_="caution")
        if part.panel:
            yield _chart(part.panel)


def _assumptions(comparison: Comparison) -> Iterator[Html]:
    model = comparison.model
    yield tag("h2", "Assumptions")
    yield tag("p", model.guide.summary)
    yield tag("ul", (tag("li", text) for text in model.guide.assumptions))
    if model.guide.not_for:
        yield tag("h3", "What the model is not for")
        yield tag("ul", (tag("li", text) for text in model.guide.not_for))
    if rows := shared_input_rows(comparison):
        yield tag("h3", "Inputs that the scenarios share" if len(comparison.solved) > 1 else "Inputs")
        yield table(["Value"], {"": rows})
    yield tag("p", f"The model follows {model.source}.", class_="quiet")


def _chart(panel: Panel) -> Html:
    data = tag("script", Html(to_json(panel.figure)), type="application/json")
    place = tag("div", class_="chart", style=f"height: {panel.height}px")
    return tag("figure", tag("figcaption", panel.title), place, data)
