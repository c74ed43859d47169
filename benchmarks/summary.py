"""The figures of a run as the Markdown table of docs/performance.md."""

from collections import defaultdict
from collections.abc import Iterable
from statistics import mode

from .measures import Measure


def summary(measures: Iterable[Measure]) -> str:
    """A row for each kind of figure, with its range over the cases. It names the cases that miss their target."""
    rows: dict[str, list[Measure]] = defaultdict(list)
    for measure in measures:
        rows[measure.what].append(measure)
    lines = (f"| {what} | {_targets(cases)} | {_figures(cases)} |" for what, cases in rows.items())
    return "\n".join(["| What | Target | Measured |", "| --- | --- | --- |", *lines])


def _targets(cases: list[Measure]) -> str:
    usual, others = mode(each.target for each in cases), defaultdict(list)
    for each in cases:
        if each.target != usual:
            others[each.target].append(each.case)
    return "; ".join([usual, *(f"{', '.join(names)} {target}" for target, names in others.items())])


def _figures(cases: list[Measure]) -> str:
    met = [each.figure for each in sorted(cases, key=lambda each: each.value) if each.met]
    missed = (f"{each.case} {each.figure}".strip() for each in cases if not each.met)
    return "; ".join(filter(None, [" to ".join(dict.fromkeys(met[:1] + met[-1:])), *missed]))
