"""A comparison as the rows of one table, which the page, the report and the CSV file show, and as HTML."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..analysis.plans import gain_over
from ..catalog import MODELS
from ..core.declarations import MONEY_PER_TIME, NO_LIMIT, PERCENT, PROFIT, Input, Quantity
from ..core.presentation import Table
from ..core.problem import PRICE
from ..core.result import Result
from ..core.wording import MISSING, Wording, number, percent
from ..product.comparison import Across, Comparison, Solved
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


def comparison_rows(comparison: Comparison) -> Sections:
    """Sections by heading, with a cell for each scenario that has a plan."""
    sections = {
        "Profit": list(_profit(comparison)),
        "Inputs that differ": [row for row in input_rows(comparison) if _differs(row)],
        "Plan": list(_plan(comparison, lambda each: each.plan, mark_held=True)),
        "Where the profit comes from": list(_breakdown(comparison)),
        "Today": list(_today(comparison)),
        "Best plan, beside your own": list(_best(comparison)),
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
    return frozenset.intersection(
        *(comparison.model.idle(each.scenario.inputs) for each in comparison.solved)
    )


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


def across_rows(across: Across) -> Sections:
    """One product in several models. Only the profit in one time unit can be compared."""
    solved = across.solved
    models = [MODELS[each.scenario.model] for each in solved]
    prices = [
        each.plan.value("price") if x.has_price else None for x, each in zip(models, solved, strict=True)
    ]
    spends = [
        promotion_spend(x, each.plan) if x.promotion else None for x, each in zip(models, solved, strict=True)
    ]
    rows = [
        _texts("Model", [model.title for model in models]),
        _texts("Plan", [each.sentence for each in solved]),
        _numbers(PRICE, solved, prices),
        _numbers(_SPEND, solved, spends),
    ]
    if any(each.plan.basis != "time" for each in solved):
        rows.append(_numbers(PROFIT, solved, [each.plan.profit for each in solved]))
    return {"": [*rows, replace(_numbers(_RATE, solved, across.rates, absent="another span"), total=True)]}


def _differs(row: Row) -> bool:
    return len({cell.value for cell in row.cells}) > 1


def _profit(comparison: Comparison) -> Iterator[Row]:
    solved, baseline = comparison.solved, comparison.baseline
    row = _numbers(PROFIT, solved, [each.plan.profit for each in solved])
    yield replace(row, label="Profit of the plan", total=True)
    if len(solved) == 1:
        return
    gains = [None, *(each.lead_over(baseline) for each in solved[1:])]
    row = _numbers(_CHANGE, solved, gains, signed=True, absent="other units")
    yield replace(row, cells=(Cell("baseline"), *row.cells[1:]))
    if baseline.plan.profit > 0 and len(comparison.by_unit[baseline.unit]) > 1:
        shares = [None if gain is None else gain / baseline.plan.profit for gain in gains]
        yield _numbers(_SHARE, solved, shares, signed=True)


def _plan(
    comparison: Comparison,
    plan_of: Callable[[Solved], Result | None],
    *,
    mark_held: bool = False,
    priced: bool = False,
) -> Iterator[Row]:
    model, solved = comparison.model, comparison.solved
    plans = [plan_of(each) for each in solved]
    buying = [x for x in ("cases", "reorder_point") if x in model.outcomes and x not in _idle(comparison)]
    if all(each.scenario.inputs.get("pack_size", 0) in (0, 1) for each in solved):
        buying = [name for name in buying if name != "cases"]
    names = [*["price"] * priced, *model.decisions, *model.presentation.cards, *buying, "units_sold"]
    for name in dict.fromkeys(names):
        row = _numbers(model.quantities[name], solved, [plan and plan.value(name) for plan in plans])
        cells = (
            replace(cell, text=f"{cell.text}, held") if mark_held and name in each.scenario.holds else cell
            for each, cell in zip(solved, row.cells, strict=True)
        )
        yield replace(row, cells=tuple(cells))
    if model.promotion:
        yield _numbers(_SPEND, solved, [plan and promotion_spend(model, plan) for plan in plans])


def _breakdown(comparison: Comparison) -> Iterator[Row]:
    solved = comparison.solved
    for name, line in comparison.model.breakdown.items():
        if any(each.plan.breakdown[name] for each in solved):
            yield _numbers(line, solved, [each.plan.breakdown[name] for each in solved])
    yield replace(_numbers(PROFIT, solved, [each.plan.profit for each in solved]), total=True)


def _today(comparison: Comparison) -> Iterator[Row]:
    solved, plans = comparison.solved, [each.advice.today for each in comparison.solved]
    if any(plans):
        yield from _plan(comparison, lambda each: each.advice.today, priced=comparison.model.has_price)
        row = _numbers(PROFIT, solved, [plan and plan.profit for plan in plans])
        yield replace(row, label="Profit of today's plan", total=True)
        gains = [plan and gain_over(each.plan, plan) for each, plan in zip(solved, plans, strict=True)]
        yield _numbers(_GAIN, solved, gains, signed=True)


def _best(comparison: Comparison) -> Iterator[Row]:
    def best_of(each: Solved) -> Result | None:
        return each.advice.best if each.advice.yours else None

    if any(plans := [best_of(each) for each in comparison.solved]):
        yield from _plan(comparison, best_of, priced=comparison.model.has_price)
        row = _numbers(PROFIT, comparison.solved, [plan and plan.profit for plan in plans])
        yield replace(row, label="Profit of the best plan", total=True)


def _input(field: Input, solved: Sequence[Solved]) -> Row:
    values = [each.scenario.inputs[field.name] for each in solved]
    if field.choices:
        return _texts(field.label, [field.choices[value] for value in values])
    given = {value for value in values if value is not None}
    # Values that differ must look different.
    digits = next((n for n in range(5, 17) if len({number(x, n) for x in given}) == len(given)), 17)
    row = _numbers(field, solved, values, digits=digits, absent="not set")
    cells = (
        replace(cell, text="no limit") if cell.value == field.neutral == NO_LIMIT else cell
        for cell in row.cells
    )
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


def calculator_html(table: Table, label: str) -> str:
    """A calculator's table with its styles, for a page."""
    return template("calculator.html").render(table=table, label=label)


def table_html(names: Sequence[str], sections: Sections, label: str) -> str:
    """A table with its styles, for a page. It has a column for each of `names`."""
    return template("page_table.html").render(names=names, sections=sections, label=label)
