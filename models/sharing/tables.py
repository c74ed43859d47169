"""A comparison as the rows of one table, which the page, the report and the CSV file show, and as HTML."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..analysis.plans import gain_over
from ..catalog import MODELS
from ..core.declarations import PROFIT, Input, Quantity
from ..core.problem import PRICE
from ..core.ranges import NO_LIMIT
from ..core.result import Result
from ..core.units import MONEY_PER_TIME, PERCENT
from ..core.wording import MISSING, Wording, number, percent
from ..product.comparison import Comparison, Solved
from ..product.names import free_name
from ..product.what_ifs import promotion_spend

_CHANGE = replace(PROFIT, label="Change from the baseline")
_SHARE = Quantity("share", "Change in per cent", PERCENT)
_SPEND = replace(PROFIT, label="Promotion spend")
_RATE = replace(PROFIT, unit=MONEY_PER_TIME)
ACROSS = "Each model counts different costs, so a gap between them is not a gain to be had."
_GAIN = replace(PROFIT, label="Gain over today")


@dataclass(frozen=True)
class Cell:
    """`text` is for a reader, and `value` (a number in `unit`, text or None) for a spreadsheet."""

    text: str
    value: Any = None
    unit: str = ""


@dataclass(frozen=True)
class Row:
    """`words` is the unit that all the cells share. Where they share none, each text has its own."""

    label: str
    cells: tuple[Cell, ...]
    words: str = ""
    total: bool = False


Sections = dict[str, list[Row]]


def comparison_rows(comparison: Comparison, with_profit: bool = True) -> Sections:
    """Sections by heading, with a cell for each scenario that has a plan. A report may have shown the profit already."""
    solved = comparison.solved
    plans, todays = [each.plan for each in solved], [each.advice.today for each in solved]
    bests = [each.advice.best if each.advice.yours else None for each in solved]
    lines = (
        x for name, x in comparison.model.breakdown.items() if any(plan.breakdown[name] for plan in plans)
    )
    breakdown = [_numbers(line, solved, [plan.breakdown[line.name] for plan in plans]) for line in lines]
    gains = [today and gain_over(plan, today) for plan, today in zip(plans, todays, strict=True)]
    gain = [_numbers(_GAIN, solved, gains, signed=True)] * any(todays)
    sections = {
        "Profit": [_profit("Profit of the plan", solved, plans), *_changes(comparison)] * with_profit,
        "Inputs that differ": [row for row in input_rows(comparison) if _differs(row)],
        "Plan": list(_plan(comparison, plans)),
        "Where the profit comes from": [*breakdown, _profit(PROFIT.label, solved, plans)] * with_profit,
        "Today": [*_plan(comparison, todays, "Profit of today's plan"), *gain],
        "Best plan, beside your own": list(_plan(comparison, bests, "Profit of the best plan")),
    }
    return {heading: rows for heading, rows in sections.items() if rows}


def input_rows(comparison: Comparison) -> list[Row]:
    """Every input, and the currency and time unit. A supplier's term that is off in all is left out."""
    solved, idle = comparison.solved, _idle(comparison)
    return [
        *(_input(field, solved) for name, field in comparison.model.inputs.items() if name not in idle),
        _texts("Currency", [each.scenario.currency for each in solved]),
        _texts("Time unit", [each.scenario.time_unit for each in solved]),
    ]


def _idle(comparison: Comparison) -> frozenset[str]:
    return frozenset.intersection(*(comparison.model.idle(x.scenario.inputs) for x in comparison.solved))


def shared_input_rows(comparison: Comparison) -> list[Row]:
    """The inputs that all the scenarios agree on, with one cell each."""
    return [replace(row, cells=row.cells[:1]) for row in input_rows(comparison) if not _differs(row)]


def comparison_columns(comparison: Comparison) -> dict[str, list[Any]]:
    """The table for a spreadsheet, at full precision. Figures in different units never share a row."""
    solved = comparison.solved
    held = [
        _numbers(field, solved, [each.scenario.holds.get(name) for each in solved])
        for name, field in comparison.model.holdable.items()
    ]
    sections = comparison_rows(comparison) | {"Held decisions": held}
    columns: dict[str, list[Any]] = {"Section": [], "Figure": [], "Unit": []}
    for each in solved:
        columns[free_name(each.name, columns)] = []
    for heading, rows in sections.items():
        for row in rows:
            for unit in dict.fromkeys(cell.unit for cell in row.cells if cell.value is not None):
                values = [cell.value if cell.unit == unit else None for cell in row.cells]
                for column, value in zip(columns.values(), [heading, row.label, unit, *values], strict=True):
                    column.append(value)
    return columns


def across_rows(solved: Sequence[Solved]) -> Sections:
    """One product in several models. Only the profit in one time unit can be compared."""
    plans = [(MODELS[each.scenario.model], each.plan) for each in solved]
    rows = [
        _texts("Model", [model.title for model, _ in plans]),
        _texts("Plan", [each.sentence for each in solved]),
        _numbers(PRICE, solved, [plan.value("price") if x.has_price else None for x, plan in plans]),
        _numbers(_SPEND, solved, [promotion_spend(x, plan) if x.promotion else None for x, plan in plans]),
    ]
    if any(plan.basis != "time" for _, plan in plans):
        rows.append(_numbers(PROFIT, solved, [plan.profit for _, plan in plans]))
    rates = _numbers(_RATE, solved, [each.rate for each in solved], absent="another span")
    return {"": [*rows, replace(rates, total=True)]}


def _differs(row: Row) -> bool:
    return len({cell.value for cell in row.cells}) > 1


def _profit(label: str, solved: Sequence[Solved], plans: Sequence[Result | None]) -> Row:
    return replace(
        _numbers(PROFIT, solved, [plan and plan.profit for plan in plans]), label=label, total=True
    )


def _changes(comparison: Comparison) -> Iterator[Row]:
    solved, baseline = comparison.solved, comparison.baseline
    gains = [None, *(each.lead_over(baseline) for each in solved[1:])]
    if len(solved) > 1:
        row = _numbers(_CHANGE, solved, gains, signed=True, absent="other units")
        yield replace(row, cells=(Cell("baseline"), *row.cells[1:]))
    if baseline.plan.profit > 0 and len(comparison.by_unit[baseline.unit]) > 1:
        yield _numbers(_SHARE, solved, [gain and gain / baseline.plan.profit for gain in gains], signed=True)


def _plan(comparison: Comparison, plans: Sequence[Result | None], profit: str = "") -> Iterator[Row]:
    """The figures of a plan of each scenario. Any plan but the main one also has its price and a row of `profit`."""
    model, solved = comparison.model, comparison.solved
    if not any(plans):
        return
    has_cases = any(each.scenario.inputs.get("pack_size", 0) not in (0, 1) for each in solved)
    buying = ["cases"] * has_cases + ["reorder_point"] * (
        "reorder_point" in model.outcomes.keys() - _idle(comparison)
    )
    price = ["price"] * bool(profit and model.has_price)
    for name in dict.fromkeys([*price, *model.decisions, *model.presentation.cards, *buying, "units_sold"]):
        row = _numbers(model.quantities[name], solved, [plan and plan.value(name) for plan in plans])
        marks = (", held" * (not profit and name in each.scenario.holds) for each in solved)
        yield replace(row, cells=tuple(replace(x, text=x.text + next(marks)) for x in row.cells))
    if model.promotion:
        yield _numbers(_SPEND, solved, [plan and promotion_spend(model, plan) for plan in plans])
    if profit:
        yield _profit(profit, solved, plans)


def _input(field: Input, solved: Sequence[Solved]) -> Row:
    values = [each.scenario.inputs[field.name] for each in solved]
    if field.choices:
        return _texts(field.label, [field.choices[value] for value in values])
    given = {value for value in values if value is not None}
    # Values that differ must look different.
    digits = next((n for n in range(5, 17) if len({number(x, n) for x in given}) == len(given)), 17)
    row = _numbers(field, solved, values, digits=digits, absent="not set")
    cells = (replace(x, text="no limit") if x.value == field.neutral == NO_LIMIT else x for x in row.cells)
    return replace(row, cells=tuple(cells))


def _texts(label: str, texts: Iterable[str]) -> Row:
    return Row(label, tuple(Cell(text, text) for text in texts))


def _numbers(
    quantity: Quantity,
    solved: Sequence[Solved],
    values: Sequence[Any],
    *,
    digits: int = 3,
    signed: bool = False,
    absent: str = MISSING,
) -> Row:
    unit, wordings = quantity.unit, [each.wording for each in solved]
    words = {wording.fill(unit.words) for wording in wordings}

    def cell(value: float | None, wording: Wording) -> Cell:
        if value is None:
            return Cell(absent)
        if unit.style == "percent":
            text, value = percent(value, signed=signed, digits=digits if digits > 3 else 2), 100 * value
        else:
            text = wording.money(value, signed=True) if signed else wording.bare(value, unit, digits)
        own_words = wording.fill(unit.words) if len(words) > 1 else ""
        return Cell(f"{text} {own_words}".strip(), value, wording.unit(unit))

    return Row(quantity.label, tuple(map(cell, values, wordings)), min(words) if len(words) == 1 else "")


if TYPE_CHECKING:
    from jinja2 import Template


@cache
def template(name: str) -> "Template":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined  # not sooner, for a quick start

    loader = FileSystemLoader(Path(__file__).parent / "assets")
    options = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return options.get_template(name)


def table_html(names: Sequence[str], sections: Sections, label: str) -> str:
    """A table with its styles, for a page. It has a column for each of `names`."""
    return template("page_table.html").render(names=names, sections=sections, label=label)
