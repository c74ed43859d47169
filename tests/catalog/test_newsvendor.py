"""The newsvendor model, with continuous demand and with demand in whole units."""

import math

import numpy as np
import pytest
from scipy import stats

from models import MODELS, InputError, analysis
from models.core.distributions import COUNT_DISTRIBUTIONS, count_quantile
from models.core.problem import values_of
from models.core.wording import Wording
from tests.reference import newsvendor as literal
from tests.reference.newsvendor import profit as literal_profit

MODEL = MODELS["newsvendor"]
BAKERY = MODEL.examples[0].inputs
DISTRIBUTIONS = list(MODEL.inputs["distribution"].choices)


def codes(result):
    return {note.code for note in result.notes}


@pytest.mark.parametrize("law", DISTRIBUTIONS)
@pytest.mark.parametrize("sd", [0, 1e-3, 30, 400])
@pytest.mark.parametrize("order", [0, 140, 900])
def test_profit_meets_the_literal_expectation(law, sd, order):
    plan = MODEL.evaluate(distribution=law, market_sd=sd, order_quantity=order, effort=1.5)
    assert plan.profit == pytest.approx(literal_profit(**plan.inputs, **plan.decisions), rel=1e-8)


@pytest.mark.parametrize("law", DISTRIBUTIONS)
def test_random_profit_averages_to_the_profit(law):
    best = MODEL.solve(distribution=law, price_elasticity=2, reference_price=22)
    shares = (np.arange(20_000) + 0.5) / 20_000
    assert MODEL.random.profit(values_of(best), shares).mean() == pytest.approx(best.profit, rel=1e-3)


@pytest.mark.parametrize("law", [law for law in DISTRIBUTIONS if law not in COUNT_DISTRIBUTIONS])
def test_the_best_order_sells_out_as_often_as_the_critical_ratio_says(law):
    outcomes = MODEL.solve(distribution=law).outcomes
    assert (outcomes["underage_cost"], outcomes["overage_cost"]) == (14, 3)
    assert outcomes["critical_ratio"] == pytest.approx(14 / 17)
    assert outcomes["sellout_chance"] == pytest.approx(3 / 17)


@pytest.mark.parametrize("law", ["normal", "uniform"])
def test_widely_spread_demand_never_gives_a_negative_order(law):
    best = MODEL.solve(distribution=law, market_sd=500, price=11, shortage_cost=0)
    assert best.decisions["order_quantity"] == 0
    assert "negative_demand" in codes(best)
    assert "negative_demand" not in codes(MODEL.solve(distribution=law))


@pytest.mark.parametrize("law", ["gamma", "normal", "lognormal", "uniform"])
def test_a_certain_market_is_met_exactly(law):
    best = MODEL.solve(distribution=law, market_sd=0)
    assert best.decisions["effort"] == pytest.approx(6.25)
    assert best.decisions["order_quantity"] == pytest.approx(100 * (1 + 0.4 * 6.25 - 0.02 * 6.25**2))
    assert best.outcomes["sellout_chance"] == 0
    assert best.outcomes["fill_rate"] == pytest.approx(1)


@pytest.mark.parametrize("law", DISTRIBUTIONS)
def test_no_effort_on_a_dense_grid_beats_the_best_for_a_held_order(law):
    rng = np.random.default_rng(3)
    inputs = {
        "distribution": law,
        "market_sd": rng.choice([0, 0.5, 30, 150], 40),
        "response_quadratic": rng.uniform(-0.1, 0.1, 40),
        "response_linear": rng.uniform(-0.6, 0.6, 40),
        "effort_cost": 10 ** rng.uniform(0, 2.7, 40),
        "price": rng.uniform(2, 30, 40),
        "order_quantity": rng.uniform(0, 600, 40),
    }
    grid = MODEL.evaluate(**inputs, effort=np.linspace(0, 10, 1001)[:, None]).profit.max(axis=0)
    assert (MODEL.solve(**inputs).profit >= grid - 1e-9 * np.abs(grid)).all()


@pytest.mark.parametrize("held", [{}, {"order_quantity": 250}])
def test_a_limit_too_high_to_bind_changes_nothing(held):
    usual, open_ended = (MODEL.solve(**BAKERY | held | {"max_effort": most}) for most in (100, 1e9))
    assert open_ended.decisions == pytest.approx(usual.decisions, rel=1e-6)


@pytest.mark.parametrize("held", [{}, {"order_quantity": 80}])
def test_free_effort_that_does_nothing_is_not_made(held):
    assert (
        MODEL.solve(effort_cost=0, response_linear=0, response_quadratic=0, **held).decisions["effort"] == 0
    )


def test_the_paper_s_best_plan_buys_exactly_nothing():
    best = MODEL.solve(**MODEL.examples[2].inputs)
    assert best.decisions == {"order_quantity": 0, "effort": pytest.approx(2 - math.sqrt(3.5))}
    assert MODEL.sentence(best, Wording(basis=best.basis)).startswith("Order nothing")
    assert {"loss", "no_demand"} <= codes(best)


def test_salvage_at_cost_is_refused():
    with pytest.raises(InputError, match="`salvage_value` of 10 must be below"):
        MODEL.solve(salvage_value=10)


def test_fits_map_arrays():
    mean = np.array([100.0, 300.0])
    price = MODEL.mapping.fits["price"]({"price": 3, "demand": mean, "elasticity": 2, "spread": 0.2})
    demand = MODEL.mapping.fits["demand"]({"mean": mean, "sd": 0.2 * mean, "distribution": "gamma"})
    one, other = (
        MODEL.solve(**MODEL.own_product(**{"price": 3, "unit_cost": 1, **fit}).inputs)
        for fit in (price, demand)
    )
    assert one.outcomes["expected_demand"] == pytest.approx(mean)
    assert one.profit == pytest.approx(other.profit)


def slow_seller(**changes):
    given = {"price": 10, "unit_cost": 5, "market_mean": 0.5, "market_sd": 1, "distribution": "poisson"}
    return MODEL.own_product(**given | changes).inputs


def test_nothing_is_ordered_where_one_unit_loses_money():
    assert MODEL.solve(**slow_seller()).decisions["order_quantity"] == 0
    one = MODEL.evaluate(**slow_seller(), order_quantity=1, effort=0)
    assert one.profit == pytest.approx(10 * (1 - math.exp(-0.5)) - 5)
    assert MODEL.sentence(one, Wording()).startswith("Order 1 unit, ")


@pytest.mark.parametrize("mean", [0.02, 3, 800, 2e5])
def test_quantiles_meet_scipy_s(mean):
    shares = np.array([1e-9, 0.03, 0.51, 0.9, 1 - 1e-7])
    assert (count_quantile(shares, mean, 0.0) == stats.poisson.ppf(shares, mean)).all()
    assert (count_quantile(shares, mean, 0.25) == stats.nbinom.ppf(shares, 4, 4 / (4 + mean))).all()


@pytest.mark.parametrize("law", COUNT_DISTRIBUTIONS)
def test_no_whole_order_with_any_effort_beats_the_best(law):
    rng = np.random.default_rng(5)
    mean = 10 ** rng.uniform(-1, 1.1, 24)
    inputs = {
        "distribution": law,
        "market_mean": mean,
        "market_sd": np.sqrt(mean) * rng.uniform(0.9, 1.8, 24),
        "response_quadratic": rng.uniform(-0.06, 0.02, 24),
        "response_linear": rng.uniform(-0.2, 0.6, 24),
        "effort_cost": mean * rng.uniform(0.1, 3, 24),
        "price": rng.uniform(9, 30, 24),
    }
    best = MODEL.solve(**inputs)
    orders = best.decisions["order_quantity"]
    assert (orders % 1 == 0).all() and 25 < orders.max() < 90
    every = MODEL.solve(**inputs, order_quantity=np.arange(100)[:, None]).profit
    assert best.profit == pytest.approx(every.max(axis=0), rel=1e-10)


@pytest.mark.parametrize("law", [*COUNT_DISTRIBUTIONS, "lognormal"])
@pytest.mark.parametrize(("mean", "sd"), [(2e8, 6e8), (1e12, 1e11), (1e12, 1)])
def test_vast_demand_earns_what_the_literal_profit_says(law, mean, sd):
    best = MODEL.solve(**slow_seller(distribution=law, market_mean=mean, market_sd=sd, unit_cost=0.1))
    assert best.profit == pytest.approx(literal.profit(**best.inputs, **best.decisions), rel=1e-7)


# Every unit of this demand loses money, and the lift 1 − effort²/4 ends it at an effort of 2, which costs 6.
RUINOUS = {
    "market_mean": 1e13, "market_sd": 1e12, "price": 1, "unit_cost": 5, "salvage_value": 0,
    "shortage_cost": 20, "effort_cost": 3, "max_effort": 50, "price_elasticity": 0,
    "response_base": 1, "response_linear": 0, "response_quadratic": -0.25,
}  # fmt: skip


@pytest.mark.parametrize("law", COUNT_DISTRIBUTIONS)
def test_the_effort_that_ends_a_vast_and_ruinous_demand_is_found(law):
    best = MODEL.solve(**RUINOUS, distribution=law)
    assert best.decisions == pytest.approx({"order_quantity": 0, "effort": 2})
    assert best.profit == pytest.approx(-6)


def test_with_one_unit_held_just_enough_of_that_demand_is_left_to_sell_it():
    best = MODEL.solve(**RUINOUS, distribution="gamma", order_quantity=1)
    assert -6 - 5 < best.profit < -6 - 5 + 1


def test_a_spread_below_the_poisson_s_is_raised_and_noted():
    steady = MODEL.solve(**slow_seller(market_mean=4, market_sd=1, distribution="negative_binomial"))
    assert steady.profit == MODEL.solve(**slow_seller(market_mean=4)).profit
    assert "steadier_than_counts" in {note.code for note in steady.notes}


def test_risk_draws_whole_sales():
    risk = analysis.risk(MODEL, inputs=slow_seller(market_mean=2))
    assert set(risk.profit) == {-10, 0, 10}
    assert risk.chance_of_loss == pytest.approx(math.exp(-2), abs=1e-3)


@pytest.mark.parametrize("mean", [0.5, 4, 5000])
def test_the_picture_s_bars_split_at_the_order(mean):
    best = MODEL.solve(**slow_seller(market_mean=mean))
    met, short = (line.y.sum() / 2 for line in MODEL.presentation.pictures(best)[0].lines)
    assert short == pytest.approx(best.outcomes["sellout_chance"], abs=0.005)
    assert met + short == pytest.approx(1, abs=0.006)
