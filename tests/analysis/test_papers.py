"""The verdict on every printed row, and the findings beside them."""

from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

from models import MODELS, analysis
from models.analysis.papers import disagreement, printed_row
from models.core.presentation import Column, Paper, PrintedTable, Row


def with_paper(model, paper):
    return replace(model, presentation=replace(model.presentation, paper=paper))


@cache
def rows_of(model_id):
    return [row for table in analysis.check_paper(MODELS[model_id]) for row in table.rows]


def labels(model_id, verdict):
    return [each.row.label for each in rows_of(model_id) if each.verdict == verdict]


@pytest.mark.parametrize(
    ("model_id", "tally"),
    [
        ("newsvendor", {"improved on": 20}),
        ("markup", {"reproduced": 17, "misprint": 1}),
        ("promotion", {"reproduced": 9}),
        ("markdown", {"not reproducible": 20}),
        ("display", {"reproduced": 36, "improved on": 7, "misprint": 2}),
    ],
)
def test_the_verdicts(model_id, tally):
    assert Counter(each.verdict for each in rows_of(model_id)) == tally


def test_the_display_rows_that_differ():
    assert labels("display", "improved on") == [
        "Markup 1.27",
        "Holding cost +10%",
        "Holding cost +20%",
        "Cost of an ad −20%",
        "Base demand −20%",
        "Display response −10%",
        "Spoilage rate +10%",
    ]
    assert labels("display", "misprint") == ["Ad response −20%", "Backlogging parameter −20%"]


def test_display_profit_falls_at_a_high_enough_markup():
    dear, dearer = MODELS["display"].solve(price=[500, 800]).profit
    assert dearer < dear


def test_the_markup_misprint_and_the_inferred_inputs():
    (misprint,) = [each for each in rows_of("markup") if each.verdict == "misprint"]
    assert misprint.inputs["objective"] == "residual_income"
    assert (misprint.row.printed[1], misprint.computed[1]) == (81.57, pytest.approx(80.6, abs=0.05))
    model = MODELS["markup"]
    for table, change in zip(
        model.presentation.paper.tables, ({"holding_rate": 0.24}, {"capital_rate": 0}), strict=True
    ):
        otherwise = Paper(findings=(), tables=(replace(table, inputs={**table.inputs, **change}),))
        (checked,) = analysis.check_paper(with_paper(model, otherwise))
        assert "reproduced" not in [each.verdict for each in checked.rows]


def test_the_newsvendor_recipe_explains_all_but_five_rows():
    rows = rows_of("newsvendor")
    missed = [each.row.label for each in rows if "misses" in each.reason]
    assert missed == ["Price 16", "Unit cost 8", "Salvage value 3", "Salvage value 5", "Salvage value 9"]
    for each in rows:
        assert each.workings["Demand at the printed effort"] < 0
        assert each.printed_plan_profit < each.best_profit


def test_the_promotion_example_agrees_to_its_printed_digits():
    first = rows_of("promotion")[0]
    assert first.computed == pytest.approx(first.row.printed, rel=4e-6, abs=5e-4)


def test_the_markdown_findings():
    close, *rest = rows_of("markdown")
    assert close.row.printed == pytest.approx(close.computed, rel=0.025)
    for each in rest:
        _, order, profit = each.row.printed
        assert profit > order * each.inputs["price"]
    assert sum("impossible" in each.reason for each in rest) == 2


# The classic order of 309.84 lasts 0.2582 and earns 28,450.81. One of 600 lasts 0.5 and earns 28,100.
@pytest.mark.parametrize(
    ("printed", "verdict"),
    [
        ((309.84, 0.2582, 28450.81), "reproduced"),
        ((309.84, 0.2852, 28450.81), "misprint"),
        ((600, 0.5, 28100), "improved on"),
        ((600, 0.5, 30000), "not reproducible"),
        ((-600, 0.5, 28100), "not reproducible"),
    ],
)
def test_a_verdict_follows_from_the_printed_numbers(printed, verdict):
    table = PrintedTable(
        title="",
        about="",
        inputs={"decay_rate": 0, "promotion": 1},
        columns=tuple(Column(name, 1e-4) for name in ("order_quantity", "cycle_length", "profit")),
        rows=(Row("", {}, printed),),
    )
    (checked,) = analysis.check_paper(with_paper(MODELS["promotion"], Paper(findings=(), tables=(table,))))
    assert checked.rows[0].verdict == verdict


@pytest.mark.parametrize("model", [each for each in MODELS.values() if each.presentation.paper], ids=str)
def test_a_papers_example_is_a_printed_row_until_an_input_changes(model):
    example = next(each for each in model.examples if each.kind == "paper")
    given = {**example.inputs, **example.held}
    assert set(printed_row(model, given).printed_plan) == set(model.decisions)
    assert printed_row(model, {**given, model.mapping.cost_input: 9.87}) is None


def test_a_page_is_told_what_was_printed_only_where_it_is_not_reproduced():
    assert "59.88" in disagreement(MODELS["markdown"], {"promotion": 1.1})
    assert "30.6045" in disagreement(MODELS["newsvendor"], MODELS["newsvendor"].examples[2].inputs)
    assert disagreement(MODELS["promotion"], {}) == ""
    assert printed_row(MODELS["display"], {"price": 1.27 * 25}).printed_plan["ads"] == 7
