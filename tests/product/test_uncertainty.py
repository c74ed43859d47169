"""Risk and goal seek answer for the product as it stands."""

from dataclasses import replace

import numpy as np
import pytest

from models import MODELS, analysis
from models.product import appraise
from models.product.describing import in_model
from models.product.goal_seeking import goal_answer
from models.product.time_units import in_time_unit
from models.product.uncertainty import (
    demand_and_costs,
    facts_price,
    has_uncertainty,
    ranges_now,
    risk_answer,
    scenario_risk,
    usual_ends,
    with_end,
)
from models.sharing import read_scenarios, write_scenarios
from tests.notes import mentions

from .products import HONEY, JAM, product


def test_a_cost_in_doubt_does_not_move_the_shelf_price():
    jam = replace(product("markup", JAM), risk={"list_cost": (8, 10, 30)}, tried={"price": 19.13})
    best = appraise(jam).plan
    price, lot, sold = (best.value(name) for name in ("price", "order_quantity", "units_sold"))
    cost = np.random.default_rng(0).triangular(8, 10, 30, 400_000)
    losses = (price - cost - 100 / lot) * sold - 0.02 * cost * lot / 2 < 0
    found = scenario_risk(appraise(jam))
    assert found.refused == 0
    assert found.chance_of_loss == pytest.approx(losses.mean(), abs=0.005)
    assert "The shelf price is held at $19.13." in risk_answer(jam, found).detail
    assert (
        analysis.risk(MODELS["markup"], jam.risk, inputs={**jam.inputs, "price": price}).chance_of_loss
        == found.chance_of_loss
    )
    assert scenario_risk(appraise(jam), keep_price=False).chance_of_loss == 0


def test_the_cost_that_breaks_even_is_below_the_shelf_price():
    jam = product("markup", JAM)
    goal = analysis.goal_seek(MODELS["markup"], "list_cost", inputs=jam.inputs)
    (crossing,) = goal.crossings
    price, sold, cost = goal.held_price, jam.solve().value("units_sold"), crossing.value
    assert price == jam.solve().value("price") == goal.values[-1]
    assert (price - cost) * sold == pytest.approx(np.sqrt(2 * 100 * sold * 0.02 * cost))
    assert not analysis.goal_seek(
        MODELS["markup"], "list_cost", inputs=jam.inputs, keep_price=False
    ).crossings


def test_a_break_even_is_named_once_at_the_cent_that_reaches_it():
    model, honey = MODELS["promotion"], product("promotion")
    goal = analysis.goal_seek(model, "price", 800, 3, 10, inputs=honey.inputs)
    low, high = goal.crossings
    teeth = [replace(low, value=low.value - 0.002), replace(low, value=low.value - 0.001, rising=False)]
    answer = goal_answer(honey, model.inputs["price"], replace(goal, crossings=(*teeth, low, high)), {})
    target, _, *prices = mentions(answer.headline)
    profits = model.solve(
        **{**honey.inputs, "price": np.add.outer([0, 0.01], [0, 0]) * [-1, 1] + prices}
    ).profit
    assert (profits >= target).tolist() == [[True, True], [False, False]]


def test_the_usual_range_of_any_cost_reaches_the_price():
    honey = product("promotion", {**HONEY, "unit_cost": 1})
    assert (
        4.8 < analysis.goal_seek(MODELS["promotion"], "unit_cost", inputs=honey.inputs).crossings[0].value < 5
    )


def test_a_fifth_either_way_on_demand_moves_sales_by_a_fifth():
    honey = product("display")
    assert "demand_rate" in demand_and_costs(honey) and "base_demand" not in demand_and_costs(honey)
    honey = replace(honey, risk={"demand_rate": usual_ends(honey, "demand_rate")})
    assert honey.risk["demand_rate"] == pytest.approx((320, 400, 480))
    (honey,) = read_scenarios(write_scenarios([honey]))
    best = honey.solve()
    margin = 5 - 3 - 30 / best.value("order_quantity")
    moves = (scenario_risk(appraise(honey)).profit - best.profit) / margin
    assert (moves.min(), moves.max()) == pytest.approx((-80, 80), abs=3)


def test_doubt_about_the_response_to_price_leaves_todays_sales_alone():
    honey = product("display")
    honey = replace(honey, risk={"price_response": usual_ends(honey, "price_response")})
    assert np.ptp(scenario_risk(appraise(honey)).profit) < 1e-6
    cut = honey.trying({"price": 4.5})
    assert np.ptp(scenario_risk(appraise(cut)).profit) > 50


def test_a_range_follows_its_input():
    honey = replace(product("promotion"), risk={"unit_cost": (2.4, 3, 3.6), "price": (4.5, 5, 5.5)})
    assert scenario_risk(appraise(honey)).chance_of_loss == 0
    dearer = honey.trying({"unit_cost": 6, "price": 4})
    assert ranges_now(dearer) == {"unit_cost": (4.8, 6, 7.2), "price": (3.6, 4, 4.4)}
    found = scenario_risk(appraise(dearer))
    assert found.chance_of_loss == 1
    assert np.median(found.current_profit) == pytest.approx(honey.solve().profit, rel=0.03)


def test_the_likely_value_is_the_input_itself():
    honey = with_end(
        replace(product("display"), risk={"demand_rate": (320, 400, 480)}), "demand_rate", 1, 450
    )
    assert honey.solve().value("units_sold") == pytest.approx(450)
    assert ranges_now(honey)["demand_rate"] == pytest.approx((320, 450, 480))


def test_steps_and_goals_move_the_demand_that_was_given():
    model, honey = MODELS["display"], product("display")
    asked = {"inputs": honey.inputs, "todays_price": facts_price(honey)}
    table = analysis.sensitivity(model, [0.1], **asked)
    sold = dict(zip(table.names, table.results.value("units_sold")[:, 0], strict=True))
    assert "base_demand" not in sold
    assert (sold["demand_rate"], sold["price_response"]) == pytest.approx((440, 400))
    assert sold["price"] == pytest.approx(280)
    (crossing,) = analysis.goal_seek(model, "demand_rate", 1000, 100, 900, **asked).crossings
    assert 2 * crossing.value - (2 * 30 * 0.05 * crossing.value) ** 0.5 == pytest.approx(1000)


def test_no_chance_is_named_where_nothing_is_in_doubt():
    coffee = replace(product("offer", {**JAM, "offer:offer_length": 2}), current={"discount": 0.25})
    assert not has_uncertainty(coffee) and has_uncertainty(coffee.corrected({"demand_spread": 0.2}))
    fixed = replace(coffee, risk={"unit_cost": (10, 10, 10)})
    assert risk_answer(fixed, scenario_risk(appraise(fixed))).headline.startswith("Nothing that is uncertain")


def test_a_leftover_keeps_its_share_of_a_cost_that_an_analysis_moves():
    model, coffee = MODELS["offer"], product("offer", {**JAM, "offer:offer_length": 2, "demand_spread": 0.2})
    asked, cheaper = {"inputs": coffee.inputs}, coffee.trying({"unit_cost": 8}).solve().profit
    table = analysis.sensitivity(model, [-0.2], **asked)
    assert table.results.profit[table.names.index("unit_cost")] == pytest.approx(cheaper)
    assert analysis.sweep(model, "unit_cost", [8], **asked).replanned.profit == pytest.approx(cheaper)
    grid = analysis.two_way(model, "unit_cost", "price", values={"unit_cost": [8], "price": [20]}, **asked)
    assert grid.results.profit == pytest.approx(cheaper)
    assert scenario_risk(appraise(replace(coffee, risk={"unit_cost": (8, 10, 12)}))).refused == 0
    stated = coffee.stating({"salvage_value": 4}).inputs
    assert analysis.sweep(model, "unit_cost", [8], inputs=stated).replanned.inputs["salvage_value"] == 4


def test_a_typed_share_of_the_cost_holds_in_the_analyses_too():
    facts = {**JAM, "offer:offer_length": 2, "demand_spread": 0.2, "offer:leftover_share": 0.9}
    model, coffee = MODELS["offer"], product("offer", facts)
    asked, cheaper = (
        {"inputs": coffee.inputs, "answers": coffee.answers},
        coffee.trying({"unit_cost": 8}).solve(),
    )
    assert cheaper.inputs["salvage_value"] == pytest.approx(7.2)
    table = analysis.sensitivity(model, [-0.2], **asked)
    assert table.results.profit[table.names.index("unit_cost")] == pytest.approx(cheaper.profit)
    grid = analysis.two_way(model, "unit_cost", "price", values={"unit_cost": [8], "price": [20]}, **asked)
    assert grid.results.profit == pytest.approx(cheaper.profit)
    goal = analysis.goal_seek(model, "unit_cost", cheaper.value(model.answer), 7, 12, **asked)
    assert [each.value for each in goal.crossings] == pytest.approx([8])
    assert scenario_risk(appraise(replace(coffee, risk={"unit_cost": (8, 10, 12)}))).refused == 0


@pytest.mark.parametrize("name", ["decay_rate", "demand_rate", "holding_cost", "unit_cost"])
def test_another_time_unit_leaves_the_risk_as_it_is(name):
    weekly = product("promotion")
    weekly = replace(weekly, risk={name: usual_ends(weekly, name)})
    by_week, by_day = (scenario_risk(appraise(x)).percentiles for x in (weekly, in_time_unit(weekly, "day")))
    assert by_week[5] < by_week[95]
    assert {share: 7 * x for share, x in by_day.items()} == pytest.approx(by_week, rel=1e-5)


def test_the_range_of_a_shared_fact_goes_with_the_product_to_another_model():
    ranges = {"unit_cost": (2, 3, 4), "demand_rate": (300, 400, 450), "max_promotion": (1, 2, 3)}
    moved = in_model(replace(product("promotion"), risk=ranges), MODELS["markup"])
    assert ranges_now(moved) == {"list_cost": (2, 3, 4), "demand_rate": (300, 400, 450)}
    assert in_model(moved, MODELS["promotion"]).risk["unit_cost"] == (2, 3, 4)
