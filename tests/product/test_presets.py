from dataclasses import replace

import pytest

from models import MODELS
from models.product.presets import as_shown, keeping_parameters, preset_of
from models.sharing.links import read_link, short_address, write_link


def opened(model, example, **parameters):
    return read_link(MODELS[model], {"_example": example, **parameters}).scenario


def moved(scenario, **changes):
    return scenario.trying(keeping_parameters(scenario, changes))


@pytest.mark.parametrize(
    ("model", "example", "order", "profit"),
    [
        ("newsvendor", "4", 100, 336.17),
        ("promotion", "4", 309.839, 28450.81),
        ("promotion", "5", 219.42, 27805.78),
    ],
)
def test_the_textbook_examples_give_the_textbook_answers(model, example, order, profit):
    best = opened(model, example).solve()
    assert (best.value("order_quantity"), best.profit) == pytest.approx((order, profit), abs=0.005)


def test_gors_constant_is_held_when_the_elasticity_moves():
    scenario = moved(opened("markup", "paper"), price_elasticity=2)
    assert scenario.solve().value("order_quantity") == pytest.approx(81.57, rel=0.004)
    assert as_shown(scenario, "demand_rate")[0].symbol == "k"


@pytest.mark.parametrize(
    ("model", "name", "per", "symbol", "value"),
    [("display", "price", "unit_cost", "m", 1.3), ("markdown", "growth_rate", "demand_ceiling", "λ", 0.01)],
)
def test_a_papers_parameter_stays_when_the_input_that_it_multiplies_moves(model, name, per, symbol, value):
    start = opened(model, "paper")
    scenario = moved(start, **{per: 1.2 * start.inputs[per]})
    field, scale = as_shown(scenario, name)
    assert (field.symbol, scenario.inputs[name] / scale) == (symbol, pytest.approx(value))
    assert scenario.inputs[name] == pytest.approx(1.2 * start.inputs[name])
    assert keeping_parameters(opened(model, "1"), {per: 7}) == {per: 7}


def test_a_preset_stays_one_through_a_change_and_a_link_but_a_product_is_none():
    model, link = MODELS["display"], read_link(MODELS["display"], {"_example": "3", "ad_cost": "90"})
    assert preset_of(read_link(model, write_link(link)).scenario) is model.examples[2]
    assert preset_of(replace(link.scenario, product="Mine")) is None


def test_sharmas_example_holds_the_promotion_until_it_is_let_go():
    scenario = opened("markdown", "paper")
    assert scenario.solve().decisions == pytest.approx(
        {"markdown_price": 68.472, "promotion": 1.1}, abs=0.001
    )
    assert short_address(MODELS["markdown"], replace(scenario, held={})) is None


def test_todays_price_on_gors_example_is_that_of_its_best_plan_and_not_the_constant_1():
    assert opened("markup", "paper").todays_price == pytest.approx(226.43, abs=0.01)
    assert opened("markup", "1").todays_price == 4
