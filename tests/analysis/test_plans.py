"""A user's own plan beside the best, and what each lever and each kind of plan is worth."""

import math

import pytest

from models import MODELS, InputError, analysis

every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
promotion = MODELS["promotion"]
YOGHURT = promotion.examples[0].inputs


@every_model
def test_the_gain_is_the_difference_and_its_lines_add_up(model):
    inputs = model.examples[0].inputs
    best = model.solve(**inputs)
    plan = {name: x if model.decisions[name].whole else 0.9 * x for name, x in best.decisions.items()}
    found = analysis.compare_plan(model, plan, inputs=inputs)
    assert found.current.within_limits
    assert found.allowed == (not any(best.inputs.get(each.step) for each in model.decisions.values()))
    assert found.gain == pytest.approx(best.profit - model.evaluate(**inputs, **plan).profit)
    assert sum(found.differences.values()) == pytest.approx(found.gain)
    assert found.gain > 0
    assert analysis.compare_plan(model, best.decisions, inputs=inputs).gain == 0


def test_an_open_decision_is_the_best_beside_those_given():
    found = analysis.compare_plan(promotion, {"order_quantity": 1500}, inputs=YOGHURT)
    assert found.current.profit == pytest.approx(promotion.solve(**YOGHURT, order_quantity=1500).profit)


@pytest.mark.parametrize(
    ("plan", "restriction"),
    [
        ({"order_quantity": 670}, {"max_order": 100}),
        ({"order_quantity": 670}, {"order_quantity": 100}),
        ({"price": 2.7}, {}),
    ],
)
def test_only_a_plan_that_is_not_allowed_beats_the_best(plan, restriction):
    found = analysis.compare_plan(promotion, plan, inputs={**YOGHURT, **restriction})
    assert not found.allowed
    assert found.gain < 0
    assert {name: found.current.value(name) for name in plan} == plan


def test_an_input_is_no_part_of_a_plan():
    with pytest.raises(InputError, match="`unit_cost` is an input"):
        analysis.compare_plan(promotion, {"unit_cost": 1})


DISPLAY = MODELS["display"]


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_the_best_plan_is_the_best_of_its_alternatives(model):
    given = model.examples[0].inputs
    best = model.solve(**given)
    levers, regions = (each(model, inputs=given) for each in (analysis.lever_worth, analysis.best_by_region))
    assert [each.label for each in levers] == [each.label for each in model.mapping.levers]
    assert list(regions) == list(model.regions.labels if model.regions else ())
    for each in (*levers, *regions.values()):
        assert each.gain >= 0
        assert each.result.profit + each.gain == pytest.approx(best.profit)


def test_promotion_is_worth_its_gain_over_the_classic_order():
    model, given = MODELS["promotion"], {"decay_rate": 0, "promotion_charged": "per_time"}
    (lever,) = analysis.lever_worth(model, inputs=given)
    classic = (125 - 100) * 1200 - math.sqrt(2 * 200 * 1200 * 5)
    assert lever.gain == pytest.approx(model.solve(**given).profit - classic)


@pytest.mark.parametrize(
    ("model_id", "label", "name", "value"),
    [
        ("newsvendor", "marketing", "effort", 0),
        ("markup", "bulk discount", "unit_cost", 100),
        ("markdown", "markdown", "markdown_share", 0),
        ("markdown", "promotion", "promotion", 1),
        ("display", "extra advertising", "ads", 1),
        ("display", "stock-out", "sales_lost", 0),
    ],
)
def test_the_plan_without_a_lever_does_not_use_it(model_id, label, name, value):
    lever = next(each for each in analysis.lever_worth(MODELS[model_id]) if each.label == label)
    assert lever.result.value(name) == value
    assert lever.gain > 0


def test_a_lever_held_too_high_costs_money():
    (lever,) = analysis.lever_worth(MODELS["promotion"], inputs={"promotion": 20, "order_quantity": 300})
    assert lever.gain < 0


def test_a_lever_that_a_held_decision_needs_says_so():
    lever = analysis.lever_worth(DISPLAY, inputs={"reorder_level": -40})[1]
    assert lever.result is None and math.isnan(lever.gain)
    assert "`max_stockout_time`" in lever.error


def test_the_papers_plan_wins_among_the_nine_patterns_and_ruled_out_ones_are_empty():
    regions = analysis.best_by_region(DISPLAY)
    assert [number for number, each in regions.items() if each.gain == 0] == [9]
    assert regions[9].result.profit == pytest.approx(1792.36, abs=0.005)
    small = analysis.best_by_region(DISPLAY, inputs={"max_stock": 200})
    assert [number for number, each in small.items() if each.result is None] == [6, 7, 8, 9]


def test_a_plan_held_whole_is_of_one_kind_only():
    regions = analysis.best_by_region(DISPLAY, inputs={"ads": 2, "start_stock": 200, "reorder_level": 100})
    assert [number for number, each in regions.items() if each.result] == [3]
