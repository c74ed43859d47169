"""The figures of a run as the Markdown tables of docs/performance.md."""

from collections import defaultdict
from collections.abc import Iterable
from statistics import mode

from models import MODELS

from .measures import Measure


def summary(measures: Iterable[Measure]) -> str:
    """A table with a column for each model, and one of all other figures, with the range over their cases."""
    rows: dict[str, list[Measure]] = defaultdict(list)
    for measure in measures:
        rows[measure.what].append(measure)
    by_model, others = [], []
    for what, cases in rows.items():
        target = mode(each.target for each in cases)
        cells = {
            each.case: each.figure + (f" ({each.target})" if each.target != target else "") for each in cases
        }
        if cells.keys() <= MODELS.keys():
            by_model.append([what, target, *(cells.get(name, "") for name in MODELS)])
        else:
            ordered = [cells[each.case] for each in sorted(cases, key=lambda each: each.value)]
            others.append([what, target, " to ".join(dict.fromkeys((ordered[0], ordered[-1])))])
    tables = (["What", "Target", *MODELS], by_model), (["What", "Target", "Measured"], others)
    return "\n\n".join(
        "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *body))
        for head, body in tables
        if body
    )
