"""What a fit hands over when nobody says otherwise, and when it warns."""

import json
from functools import partial

import numpy as np
import pandas as pd
import pytest

from models import MODELS
from models.data import as_product_list, fit_demand, fit_price, plan_products, read_table, sales_table

from . import simulated
from .made_up import exported, panel, table, till
from .simulated import notes, products

COSTS = {"unit_cost": 1.5, "order_cost": 50, "holding_cost": 0.05}


def with_offers(random):
    """It ends in an offer."""
    return simulated.sales(random, np.tile([3, 3, 3, 3, 3, 3, 2.4], 10), 2.5, 400, noise=0.03)


def test_todays_price_is_the_regular_one_unless_another_is_asked_for():
    sales = products(with_offers, 1, 2)
    fit = partial(fit_price, sales, "Units", "Price", by="Item")
    regular, last = fit()[0], fit(today="last")[0]
    assert (regular.figures["price"], regular.figures["demand"]) == (3, pytest.approx(400, rel=0.02))
    assert (last.figures["price"], notes(last)["last_price_is_offer"]["regular"]) == (2.4, 3)
    assert [each.figures["price"] for each in fit(prices={"Item 1": 2.8})] == [3, 2.8]
    assert fit_demand(sales, "Units", by="Item")[0].estimate.values["price"] == 3


@pytest.mark.parametrize("prices", [[0.99, 1.0] * 35, [3.0] * 70])
def test_a_product_whose_price_never_changed_is_planned_at_that_price(prices):
    steady = simulated.frame(lambda random: simulated.sales(random, np.array(prices), 0, 200), 1, 1)
    frame = pd.concat([simulated.frame(with_offers, 1, 3), steady.assign(Item="Salt")]).drop(columns="Mean")
    fits = fit_price(read_table(frame), "Units", "Price", by="Item", borrow=True, backtest="auto")
    salt = fits[-1]
    assert (salt.figures["elasticity"], salt.warnings, "steady_price" in notes(salt)) == (None, [], True)
    plans = plan_products(MODELS["promotion"], read_table(as_product_list(fits)), COSTS | {"unit_cost": 0.5})
    row = plans.frame.iloc[-1]
    assert (row["plan_status"], row["best_price"], plans.totals["time"].products) == ("ok", prices[-1], 4)
    assert row["best_order_quantity"] == pytest.approx(
        np.sqrt(2 * 50 * steady["Units"].mean() / 0.05), rel=0.01
    )


def test_a_product_that_is_no_longer_sold_is_to_be_checked_first():
    days = panel({"Old": 20, "Soap": 20}, 180).assign(Price=3)
    days.loc[(days["Item"] == "Old") & (days["Date"] > "2024-04-01"), "Units"] = 0
    for rows in (days, days[days["Units"] > 0]):
        for fits in (
            fit_demand(table(rows), "Units", by="Item"),
            fit_price(table(rows), "Units", "Price", by="Item"),
        ):
            plans = plan_products(
                MODELS["newsvendor"], read_table(as_product_list(fits)), {"price": 3, "unit_cost": 1}
            )
            assert [bool(fit.warnings) for fit in fits] == [True, False]
            assert plans.frame["plan_status"].tolist() == ["check", "ok"]


def test_shrinkage_keeps_a_products_own_warnings():
    def sure(random):
        return simulated.sales(random, simulated.wobble(random, 30), 2, 4000, noise=0.02)

    odd = simulated.frame(
        lambda random: simulated.sales(random, simulated.wobble(random, 30), 0, 400, noise=0.2), 3, 1
    )
    frame = pd.concat([odd.assign(Item="Odd"), simulated.frame(sure, 1, 20)]).drop(columns="Mean")
    alone, shrunk = (
        fit_price(read_table(frame), "Units", "Price", by="Item", borrow=x)[0] for x in (False, True)
    )
    assert shrunk.intervals["elasticity"][0] > 1
    assert [note.code for note in shrunk.warnings] == [note.code for note in alone.warnings] != []
    stored = json.loads(json.dumps(shrunk.to_dict()))["warnings"]
    assert stored == [{"code": note.code, **note.figures, "own": True} for note in alone.warnings]
    assert shrunk.estimate.doubts == tuple(shrunk.doubts)


def test_a_slow_seller_at_a_till_is_fitted_as_if_every_price_had_been_seen():
    sales = products(simulated.slow_at_a_till, 3, 100)
    fits = fit_price(sales, "Units", "Price", by="Item", backtest="auto")
    assert np.mean([fit.figures["elasticity"] for fit in fits]) == pytest.approx(2.5, rel=0.06)
    # Many sound fits lose to the naive guess by chance, and few may be doubted for it.
    assert sum(fit.backtest.lost for fit in fits) >= 15
    assert sum(bool(fit.warnings) for fit in fits) <= 5


def prices_on_any_day(random):
    return random.choice([2.2, 3, 3.5], 601)[(random.random(600) < 1 / 12).cumsum()]


def offers_of_a_week(random):
    return np.where(random.random(86) < 0.25, 2.2, 3).repeat(7)[2:]


def from_a_till(prices, elasticity, rate, count):
    def make(random):
        return simulated.at_a_till(simulated.sales(random, prices(random), elasticity, rate, step=1))

    return sales_table(products(make, 5, count), units="Units", price="Price", by="Item")


@pytest.mark.parametrize(
    ("prices", "elasticity", "rate"),
    [
        (partial(simulated.spells, periods=546, length=7, prices=[2.4, 3, 3.6]), 2.5, 0.2),
        pytest.param(
            partial(simulated.spells, periods=300, length=1, prices=[2.4, 3, 3.6]),
            2.0,
            1.5,
            marks=pytest.mark.thorough,
        ),
        pytest.param(prices_on_any_day, 3.0, 0.2, marks=pytest.mark.thorough),
        pytest.param(offers_of_a_week, 3.5, 0.15, marks=pytest.mark.thorough),
    ],
)
def test_prices_that_come_and_go_without_a_sale_do_not_lower_the_elasticity(prices, elasticity, rate):
    sales = from_a_till(prices, elasticity, rate, 120)
    for method in ({}, {"borrow": True}, {"shared_slope": True}):
        fits = fit_price(sales, today=3, **method)
        mean, held = simulated.score(simulated.KINDS["steady"]._replace(truth=elasticity), fits)
        assert (mean, held >= 0.88) == (pytest.approx(elasticity, rel=0.08), True)
        assert np.median([fit.figures["demand"] for fit in fits]) == pytest.approx(rate, rel=0.08)


@pytest.mark.thorough
def test_a_season_does_not_raise_the_elasticity_of_a_slow_seller_at_a_till():
    def make(random):
        high = simulated.fourier_terms(random, 105, 7).repeat(7)
        prices = (simulated.spells(random, 735, 7, [2.4, 3, 3.6]) * np.exp(-0.12 * high)).round(2)
        return simulated.at_a_till(simulated.sales(random, prices, 3, 0.2 * np.exp(0.5 * high), step=1))

    fits = fit_price(products(make, 1, 600), "Units", "Price", by="Item")
    mean, held = simulated.score(simulated.KINDS["steady"]._replace(truth=3), fits)
    assert (mean, held >= 0.9) == (pytest.approx(3, rel=0.06), True)


def test_one_price_rise_of_a_slow_seller_is_not_taken_for_a_drift():
    fits = fit_price(from_a_till(lambda _: np.where(np.arange(800) < 450, 3, 3.9), 2.8, 0.12, 30))
    assert np.median([fit.figures["elasticity_se"] for fit in fits]) < 2.5
    assert np.mean(["drift" in fit.allowed_for for fit in fits]) < 0.3


def test_prices_that_change_faster_than_sales_come_are_a_warning():
    sales = from_a_till(partial(simulated.spells, periods=546, length=1, prices=[2.4, 3, 3.6]), 2.5, 0.2, 40)
    for method in ({}, {"borrow": True}):
        fits = fit_price(sales, **method)
        assert np.mean(["mostly_unseen_prices" in notes(fit) for fit in fits]) > 0.8
        assert simulated.score(simulated.KINDS["slow seller"], fits)[1] >= 0.9


@pytest.mark.parametrize(("rate", "code"), [(0.03, "nothing_to_test"), (1, "stopped_selling")])
def test_an_empty_backtest_is_a_warning_only_if_sales_were_expected(rate, code):
    units = np.r_[np.random.default_rng(1).poisson(rate, 700), np.zeros(28)]
    (fit,) = fit_demand(table(pd.DataFrame({"Units": units})), "Units", backtest=28)
    assert code in notes(fit)


@pytest.mark.parametrize(
    ("shut", "options", "days"),
    [
        ((), {}, 1),
        ((6,), {}, 7 / 6),
        ((0, 6), {}, 7 / 5),
        ((6,), {"period": "week"}, 7),
        ((6,), {"where": "weekday=Saturday"}, 7),
    ],
)
def test_a_period_lasts_as_many_calendar_days_as_pass_for_it(shut, options, days):
    (fit,) = fit_demand(exported(till({"Bread": 25}, shut=shut, holidays=["2024-03-29"])), "Qty", **options)
    assert fit.to_dict()["period_days"] == pytest.approx(days)
    assert fit.estimate.values.get("period_days", {"day": 1, "week": 7}[fit.period]) == pytest.approx(days)
