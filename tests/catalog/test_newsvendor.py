import math

import numpy as np
import pytest

from models import MODELS, InputError
from models.core.distributions import COUNT_DISTRIBUTIONS
from models.core.problem import values_of
from models.core.wording import Wording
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
