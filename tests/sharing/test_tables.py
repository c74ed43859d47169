"""Scenarios side by side, in words, as a table and as CSV."""

import csv
import io
from dataclasses import replace

import pandas as pd
import pytest

from models import MODELS
from models.core.estimate import Estimate
from models.data import to_csv
from models.figures.comparison import comparison_panels
from models.product.comparison import compare_by_model
from models.product.scenario import example_scenario
from models.sharing.report import findings
from models.sharing.tables import comparison_columns, comparison_rows
from tests.notes import codes, mentions

from .scenarios import HOSTILE_NAMES, TODAY, changed

FIT = Estimate(
    kind="price",
    values={"price": 2.49, "demand": 600, "elasticity": 3, "spread": 0.2},
    uncertain=("elasticity",),
    covariance=((0.01,),),
    price_range=(2.1, 3),
)


def compare(*scenarios):
    (comparison,) = compare_by_model(scenarios)
    return comparison


def csv_rows(comparison):
    text = to_csv(pd.DataFrame(comparison_columns(comparison))).decode("utf-8-sig")
    return list(csv.reader(io.StringIO(text)))


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_the_table_has_only_the_inputs_that_differ_and_the_solvers_figures(model):
    first = example_scenario(model, model.examples[0])
    name = next(iter(model.inputs))
    second = changed(first, "Other", **{name: 1.05 * first.inputs[name]})
    sections = comparison_rows(compare(first, second))
    assert [row.label for row in sections["Inputs that differ"]] == [model.inputs[name].label]
    *lines, profit = ([cell.value for cell in row.cells] for row in sections["Where the profit comes from"])
    assert profit == [first.solve().profit, second.solve().profit]
    assert [sum(column) for column in zip(*lines, strict=True)] == pytest.approx(profit)
    assert sections["Profit"][1].cells[1].value == pytest.approx(profit[1] - profit[0])


def test_the_winner_is_named_with_its_gain():
    dearer = changed(TODAY, "Dearer", price=2.7)
    headline = findings(compare(TODAY, changed(TODAY, "Cut", price=2.2), dearer)).headline
    assert "“Dearer” does best" in headline
    assert f"${dearer.solve().profit - TODAY.solve().profit:.2f} a week" in headline


@pytest.mark.parametrize(
    "other",
    [
        replace(changed(TODAY, "Other", unit_cost=1), currency="€"),
        replace(changed(TODAY, "Other", unit_cost=1), time_unit="year"),
        changed(TODAY, "Other", unit_cost=1, objective="per_cycle"),
    ],
)
def test_profits_in_different_units_are_never_ranked_together(other):
    comparison = compare(TODAY, other)
    found = findings(comparison)
    assert "Other" not in found.headline
    assert codes(found.notes) == ["other_units"]
    assert comparison_rows(comparison)["Profit"][1].cells[1].text == "other units"
    assert [len(panel.figure["data"][0]["x"]) for panel in list(comparison_panels(comparison))[::2]] == [1, 1]
    profits = [row[3:] for row in csv_rows(comparison) if row[1] == "Profit of the plan"]
    assert [[bool(cell) for cell in row] for row in profits] == [[True, False], [False, True]]


def test_a_cut_that_the_fit_cannot_decide_is_too_close_to_call():
    today = replace(TODAY, estimate=FIT)
    found = findings(compare(today, changed(today, "Cut", price=2.241)))
    assert found.headline.startswith("The 10% cut is too close to call.")
    assert codes(found.notes) == ["price_verdict"] and 39 in mentions(found.warning)


def test_the_fit_gives_no_verdict_on_a_price_that_it_has_never_seen():
    today = replace(TODAY, estimate=FIT)
    found = findings(compare(today, changed(today, "Cut", price=1.8)))
    assert "very likely" not in found.headline
    assert (codes(found.notes), mentions(found.warning)) == (["unseen_price"], ["Cut", 1.8, 2.1, 3])


def test_a_price_that_demand_ignores_is_flagged():
    deaf = changed(TODAY, "Today", price_elasticity=0)
    assert codes(findings(compare(deaf, changed(deaf, "Dearer", price=9))).notes) == ["ignores_price"]


def test_todays_plan_earns_the_same_in_a_scenario_at_another_price():
    today = replace(TODAY, current={"order_quantity": 1200, "promotion": 1.1}, current_price=2.49)
    first, second = compare(today, changed(today, "Cut", price=2.2)).solved
    assert first.advice.today.profit == second.advice.today.profit


def test_a_scenario_with_no_plan_is_left_out_with_its_reason():
    comparison = compare(replace(TODAY, name="Too much", held={"promotion": 9}), TODAY)
    assert comparison.baseline.name == "Today"
    (note,) = findings(comparison).notes
    assert (note.code, mentions(note.text)[:3]) == ("no_plan", ["Too much", "Promotion", 9])


def test_names_stay_text_in_csv():
    header, first, *_ = csv_rows(compare(*(changed(TODAY, name) for name in (*HOSTILE_NAMES, "Unit"))))
    assert header[3:] == [*(name.replace("=", "'=") for name in HOSTILE_NAMES), "Unit (2)"]
    assert float(first[3]) == TODAY.solve().profit
