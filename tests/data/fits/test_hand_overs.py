"""A model that is given a fit sells, at the history's own price and ads, what the history sold."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from models import MODELS, InputError, analysis
from models.core.estimate import Estimate
from models.data import as_product_list, fit_ads, fit_demand, fit_price, plan_products, read_table
from models.product import Draft, describe

from . import simulated

COSTS = {"unit_cost": 1.5, "order_cost": 50, "holding_cost": 0.05}


def true_sales(price, ads):
    return 300 * (price / 3) ** -2.5 * ads**0.25


@cache
def history():
    random = np.random.default_rng(1)
    prices, ads = np.r_[simulated.wobble(random, 155), 3], random.integers(4, 13, 156)
    units = (true_sales(prices, ads) * random.lognormal(0, 0.03, 156)).round()
    return pd.DataFrame({"Date": simulated.dates(156, 7), "Price": prices, "Ads": ads, "Units": units})


@cache
def fit_of(kind):
    table = read_table(history())
    return (fit_price(table, "Units", "Price") if kind == "price" else fit_ads(table, "Units", "Ads"))[0]


def scenario(model, estimate, **facts):
    costs = {"unit_cost": 1.5} if model == "newsvendor" else COSTS
    return describe(MODELS[model], Draft(estimate, facts={"price": 3, **costs, **facts}))


@pytest.mark.parametrize(
    ("model", "plan"),
    [("promotion", {}), ("markup", {"price": 3}), ("display", {}), ("newsvendor", {"order_quantity": 900})],
)
def test_each_model_sells_the_usual_sales_at_todays_price(model, plan):
    given = scenario(model, fit_of("price").estimate).given
    sold = MODELS[model].solve(**{**given, **plan}).outcomes["units_sold"]
    assert sold == pytest.approx(true_sales(3, history()["Ads"]).mean(), rel=0.02)


@pytest.mark.parametrize("kind", ["price", "ads"])
@pytest.mark.parametrize("order_cost", [1, 2000])
def test_ads_count_once_and_by_the_week_however_long_a_cycle_is(kind, order_cost):
    described = scenario("display", fit_of(kind).estimate, order_cost=order_cost, **{"display:ad_cost": 20})
    assert (described.todays_decisions, described.inputs["max_ads"]) == ({"ads": 8}, 12)
    for price, ads in [(3, 4), (3, 12), (3.1, 8)]:
        result = MODELS["display"].solve(**{**described.inputs, "price": price}, ads=ads)
        assert result.outcomes["units_sold"] == pytest.approx(true_sales(price, ads), rel=0.02)
        assert result.breakdown["advertising"] == pytest.approx(-20 * ads)


def test_an_ads_fit_alone_carries_the_level_of_sales_into_a_list():
    fits = fit_ads(read_table(history().drop(columns="Price")), "Units", "Ads")
    plans = plan_products(
        MODELS["display"], read_table(as_product_list(fits)), {**COSTS, "price": 3, "ad_cost": 20}
    )
    plan = plans.frame.iloc[0]
    assert plan["best_units_sold"] == pytest.approx(true_sales(3, plan["best_ads"]), rel=0.04)
    assert float(plan["current_ads"]) == 8


def test_an_ads_fit_of_the_first_release_still_opens():
    inputs = {**COSTS, "price": 3, "base_demand": 300}
    old = Estimate(kind="ads", values={"elasticity": 0.2})
    product = analysis.describe_product(MODELS["display"], inputs, estimate=old)
    assert (product.inputs["ad_elasticity"], product.inputs["ads_counted"]) == (0.2, "per_cycle")


@pytest.mark.parametrize("kind", ["price", "ads"])
def test_a_fits_doubt_moves_the_profit_a_little(kind):
    described = scenario("display", fit_of(kind).estimate, **{"display:ad_cost": 20})
    risk = analysis.risk(MODELS["display"], inputs=described.given, estimate=described.estimate, draws=200)
    assert 0.001 < np.std(risk.profit) / described.solve().profit < 0.03


def test_a_slow_seller_is_ordered_in_whole_units_or_not_at_all():
    units = np.random.default_rng(1).poisson(0.48, 365)
    fits = fit_demand(read_table(pd.DataFrame({"Date": simulated.dates(365, 1), "Units": units})), "Units")
    listed = read_table(as_product_list(fits))
    for cost, order in ((5, 0), (2, 1)):
        plan = plan_products(MODELS["newsvendor"], listed, {"price": 10, "unit_cost": cost}).frame.iloc[0]
        assert plan["best_order_quantity"] == order
        assert plan["best_profit"] == pytest.approx(
            10 * np.minimum(units, order).mean() - cost * order, abs=0.2
        )


def test_a_slow_sellers_price_fit_hands_over_counts():
    (fit,) = fit_price(simulated.products(simulated.slow_seller, 1, 1), "Units", "Price", today=3)
    inputs = scenario("newsvendor", fit.estimate).inputs
    assert inputs["distribution"] in ("poisson", "negative_binomial")
    assert (inputs["market_mean"], inputs["market_sd"]) == pytest.approx((1.1, 1.1), rel=0.12)


def test_no_fits_make_no_list():
    with pytest.raises(InputError, match="no fit"):
        as_product_list([])
