"""A paper's printed results beside the computed ones, with a verdict on each row."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, Literal

import numpy as np

from ..core.declarations import Inputs
from ..core.model import Model
from ..core.presentation import Column, PrintedTable, Row
from ..core.printing import Analysed, Printable, brief
from ..core.wording import number, percent

Verdict = Literal["reproduced", "improved on", "misprint", "not reproducible"]
VERDICTS: Mapping[Verdict, str] = {
    "reproduced": "Every printed figure agrees with the computed one, within the stated tolerance.",
    "improved on": "Another plan earns more than the printed one. The printed profit, if any, is right for the printed plan.",
    "misprint": "One figure disagrees, while at least two others in its row agree.",
    "not reproducible": "The printed figures do not follow from the model's equations.",
}


@dataclass(frozen=True, repr=False)
class CheckedRow(Printable):
    """One printed `row` of a paper, solved again at its `inputs`.

    `computed` and `agrees` follow the table's `columns`.

    `printed_plan` has the printed decisions, and the best of any that are not printed. `printed_plan_profit` is
    what that plan really earns, or NaN if it is impossible.

    Profits are in the paper's money and time.

    `best_profit` is that of the true optimum, and `workings` has further figures of the printed plan. `verdict` says how
    the row compares with the paper, and `reason` says why.

    >>> row = analysis.check_paper(MODELS["promotion"])[0].rows[0]
    >>> round(row.best_profit), row.best_profit >= row.printed_plan_profit
    (88103, True)
    """

    row: Row
    inputs: Inputs
    computed: tuple[float, ...]
    agrees: tuple[bool, ...]
    workings: Mapping[str, float]
    best_profit: float
    printed_plan_profit: float
    verdict: Verdict
    reason: str
    columns: tuple[Column, ...] = ()
    printed_plan: Mapping[str, float] = field(default_factory=dict)

    def _in_brief(self) -> str:
        return f"{self.row.label}: {self.verdict}"

    _title = _in_brief

    def _printed(self) -> Mapping[str, Any]:
        pairs = zip(self.columns, self.row.printed, self.computed, strict=True)
        return {each.heading: f"{brief(x)} (printed: {brief(printed)})" for each, printed, x in pairs} | {
            "reason": self.reason
        }


@dataclass(frozen=True, repr=False)
class CheckedTable(Printable, Analysed):
    """A table as the paper prints it, and each of its rows solved again.

    `table` is what was printed, and `rows` has a `CheckedRow` for each of its rows.

    >>> checked = analysis.check_paper(MODELS["promotion"])[0]
    >>> len(checked.rows) == len(checked.table.rows)
    True
    """

    table: PrintedTable
    rows: tuple[CheckedRow, ...]

    def _title(self) -> str:
        return self.table.title

    def _printed(self) -> Mapping[str, Any]:
        return {"rows": self.rows}


def check_paper(model: Model) -> tuple[CheckedTable, ...]:
    """Solve every printed row of the model's paper, and compare. Figures are in the paper's own units.

    Args:
        model: One of `MODELS`. Its `presentation.source` cites the paper.

    >>> [len(checked.rows) for checked in analysis.check_paper(MODELS["promotion"])]
    [3, 6]
    """
    return tuple(_check_table(model, table) for table in _tables(model))


def _tables(model: Model) -> tuple[PrintedTable, ...]:
    return model.presentation.paper.tables if model.presentation.paper else ()


def printed_row(model: Model, given: Inputs) -> CheckedRow | None:
    """The first printed row that has these inputs and held decisions, solved again."""
    given = model.completed(given)
    for at, table in enumerate(_tables(model)):
        for place, row in enumerate(table.rows):
            if _same({**model.defaults, **table.inputs, **row.inputs}, given):
                return _check_row(model, at, place)
    return None


def _same(printed: Inputs, given: Inputs) -> bool:
    return printed.keys() == given.keys() and all(
        x == given[name] or (isinstance(x, float | int) and math.isclose(x, given[name] or 0))
        for name, x in printed.items()
    )


@lru_cache(maxsize=256)
def _check_row(model: Model, at: int, place: int) -> CheckedRow:
    table = _tables(model)[at]
    return _check_table(model, replace(table, rows=(table.rows[place],))).rows[0]


def disagreement(model: Model, given: Inputs) -> str:
    """What the paper printed for these inputs, if Shelflab finds something else."""
    checked = printed_row(model, given)
    if checked is None or checked.verdict == "reproduced":
        return ""
    figures = [
        f"{model.quantities[column.name].label.lower()} "
        + (f"{x:+g}%" if column.change else number(x, 7)).replace("-", "−")
        for column, x, agrees in zip(checked.columns, checked.row.printed, checked.agrees, strict=True)
        if x is not None and not agrees
    ]
    return f"For these inputs the paper prints: {', '.join(figures[:3])}. {checked.reason}"


def beside_the_paper(model: Model, given: Inputs) -> dict[str, dict[str, float]]:
    """Columns of figures by heading: the best plan under each of the paper's policies, and what it printed."""
    assert model.presentation.paper
    names, columns = (*model.decisions, "profit", *model.presentation.paper.compared_on), {}
    for policy, inputs in (model.presentation.paper.policies or {"": {}}).items():
        best, checked = model.solve(**{**given, **inputs}), printed_row(model, {**given, **inputs})
        printed = zip(checked.columns, checked.row.printed, strict=True) if checked else ()
        figures = {column.name: x for column, x in printed if x is not None and not column.change}
        columns[f"{policy}, Shelflab".removeprefix(", ")] = {x: best.value(x) for x in (*names, *figures)}
        if figures:
            columns[f"{policy}, printed" if policy else "Printed"] = figures
    return columns


def _check_table(model: Model, table: PrintedTable) -> CheckedTable:
    shared = {**model.defaults, **table.inputs}
    given = [{**shared, **row.inputs} for row in table.rows]
    # The table's own inputs ride along as a last row: changes are measured from them.
    best = model.solve(**_stacked([*given, shared]))
    base = {column.name: float(best.value(column.name)[-1]) for column in table.columns}
    plans = [
        {name: x[at] for name, x in best.decisions.items()}
        | given[at]
        | _printed_plan(model, table, row, base)
        for at, row in enumerate(table.rows)
    ]
    as_printed = model.evaluate(**_stacked(plans))
    rows = []
    for at, row in enumerate(table.rows):
        computed = tuple(_as_printed(each, best.value(each.name)[at], base) for each in table.columns)
        agrees = tuple(map(_agrees, table.columns, row.printed, computed))
        most, earned = float(best.profit[at]), float(as_printed.profit[at])
        verdict, reason = _judge(model, table, row, computed, agrees, most, earned, base)
        if verdict == "not reproducible" and not as_printed.ok[at]:
            reason = f"The printed plan is impossible. {model.in_words(as_printed.errors[at])}"
        reason = " ".join(filter(None, (reason, row.remark, table.remark(plans[at]))))
        rows.append(
            CheckedRow(
                row, given[at], computed, agrees, table.workings(plans[at]), most, earned, verdict, reason,
                table.columns, {name: float(plans[at][name]) for name in model.decisions},
            )
        )  # fmt: skip
    return CheckedTable(table, tuple(rows))


def _stacked(rows: list[dict[str, Any]]) -> dict[str, Any]:
    """Many rows as the arguments of one call."""
    return {
        name: x if isinstance(x, str | None) else np.array([row[name] for row in rows], dtype=float)
        for name, x in rows[0].items()
    }


def _printed_plan(model: Model, table: PrintedTable, row: Row, base: Mapping[str, float]) -> dict[str, float]:
    return {
        column.name: base[column.name] * (1 + x / 100) if column.change else x
        for column, x in zip(table.columns, row.printed, strict=True)
        if column.name in model.decisions and x is not None
    }


def _as_printed(column: Column, value: float, base: Mapping[str, float]) -> float:
    return float(100 * (value / base[column.name] - 1) if column.change else value)


def _agrees(column: Column, printed: float | None, computed: float) -> bool:
    if printed is None:
        return True
    return abs(printed - computed) <= column.tolerance * (1 if column.change else abs(computed))


def _judge(
    model: Model,
    table: PrintedTable,
    row: Row,
    computed: tuple[float, ...],
    agrees: tuple[bool, ...],
    most: float,
    earned: float,
    base: Mapping[str, float],
) -> tuple[Verdict, str]:
    if all(agrees):
        return "reproduced", "Every figure agrees."
    if agrees.count(False) == 1 and sum(x is not None for x in row.printed) >= 3:
        at = agrees.index(False)
        column = table.columns[at]
        should = percent(computed[at] / 100) if column.change else number(computed[at], 4)
        label = model.quantities[column.name].label
        return "misprint", f"Only “{label}” disagrees: the equations give {should}."
    claims = [(each, x) for each, x in zip(table.columns, row.printed, strict=True) if each.name == "profit"]
    honest = all(_agrees(each, x, _as_printed(each, earned, base)) for each, x in claims)
    if honest and earned < most - 1e-9 * abs(most):
        digits = 3 + max(0, math.ceil(math.log10(max(abs(most), abs(earned)) / (most - earned))) - 1)
        its, best = number(earned, digits), number(most, digits)
        return "improved on", f"The printed plan's profit is {its}, and the best is {best}."
    if honest:
        return "not reproducible", "The printed plan is as good as the best, but the other figures differ."
    return "not reproducible", f"By the equations, the printed plan's profit is {number(earned, 5)}."
