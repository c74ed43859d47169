"""Figures that pass between a fit, a product, another model and today's plan."""

import pytest

from models import MODELS
from models.data import plan_products, read_table
from models.product import Verdict
from models.product.describing import in_model
from models.product.plans import todays_plan
from tests.product.products import price_fit, product

COSTS = {"unit_cost": 3, "order_cost": 30, "holding_cost": 0.05}


def sold_today(scenario, model):
    carried = in_model(scenario, MODELS[model])
    today = todays_plan(carried)
    return today.value("price"), today.value("units_sold")


def test_a_fitted_product_at_another_price_sells_as_much_in_the_next_model():
    dearer = product("promotion", COSTS, estimate=price_fit(2.5)).corrected({"price": 5.5})
    assert sold_today(dearer, "markup") == pytest.approx((5.5, 400 * 1.1**-2.5))


@pytest.mark.parametrize("model", ["promotion", "markup"])
def test_stated_demand_is_at_the_stated_price_though_there_is_a_fit(model):
    stated = product(model, {**COSTS, "price": 5.5, "demand_rate": 300}, estimate=price_fit(2.5))
    assert sold_today(stated, model) == pytest.approx((5.5, 300))


def test_a_cut_that_loses_money_is_not_kept():
    table = read_table(
        b"stock,time_left,price,price_elasticity,demand_rate,current_discount\n100,8,120,2.5,35,0.5"
    )
    plans = plan_products(MODELS["clearance"], table)
    assert (plans.frame["plan_verdict"][2], plans.frame["plan_gain"][2]) == (
        Verdict.FOLLOW,
        pytest.approx(6000),
    )
    assert plans.to_do["Discount now (%)"][2] == 0
