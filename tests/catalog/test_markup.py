import math

import numpy as np
import pytest

from models import MODELS, InputError
from tests.reference.markup import profit as literal_profit

MODEL = MODELS["markup"]
BERRIES = MODEL.examples[0].inputs
CERTAIN = {"yield_mean": 1, "yield_variance_fixed": 0, "yield_variance_scaled": 0}


def varied(count, seed):
    """Products up to 8 times above and below the defaults, some of which lose money."""
    rng = np.random.default_rng(seed)
    fixed = ("objective", "deepest_discount", "max_markup", "price_elasticity", *MODEL.terms.names)
    inputs = {k: x * 8 ** rng.uniform(-1, 1, count) for k, x in MODEL.defaults.items() if k not in fixed}
    return inputs | {
        "deepest_discount": rng.uniform(0, 0.9, count),
        "price_elasticity": rng.uniform(0.5, 6, count),
        "decay_rate": 10 ** rng.uniform(-2, 1, count) * (rng.random(count) > 0.2),
    }


def assert_no_better(best, rivals):
    highest = np.where(rivals.allowed, rivals.profit, -np.inf).reshape(-1, len(best.profit)).max(axis=0)
    assert (best.profit >= highest - 1e-8 * np.abs(highest)).all()


@pytest.mark.parametrize("decay", [0, 1e-12, 1e-4, 0.01, 3, 1e4])
@pytest.mark.parametrize("variance", [0, 1e-9, 0.1, 40])
@pytest.mark.parametrize("order", [0.3, 150, 9000])
def test_profit_meets_the_literal_expectation(decay, variance, order):
    plan = MODEL.evaluate(
        decay_rate=decay,
        yield_variance_scaled=variance,
        yield_variance_fixed=50 * variance,
        objective="residual_income",
        markup=2.3,
        order_quantity=order,
    )
    assert plan.profit == pytest.approx(literal_profit(**plan.inputs, **plan.decisions), rel=1e-8)


def test_no_plan_on_a_dense_grid_beats_the_best():
    inputs = varied(30, seed=1)
    best = MODEL.solve(**inputs)
    assert 3 < (best.profit < 0).sum() < 27
    orders = inputs["max_order"] * np.geomspace(1e-6, 1, 60)[:, None]
    markups = np.geomspace(1, 10, 40)[:, None, None]
    assert_no_better(best, MODEL.evaluate(**inputs, markup=markups, order_quantity=orders))
    assert_no_better(best, MODEL.solve(**inputs, order_quantity=orders))


def test_either_decision_can_be_held():
    inputs = varied(40, seed=2)
    orders = inputs["max_order"] * np.geomspace(1e-6, 1, 400)[:, None]
    assert_no_better(
        MODEL.solve(**inputs, markup=2), MODEL.evaluate(**inputs, markup=2, order_quantity=orders)
    )
    markups = np.geomspace(1, 10, 400)[:, None]
    rivals = MODEL.evaluate(**inputs, markup=markups, order_quantity=300)
    assert_no_better(MODEL.solve(**inputs, order_quantity=300), rivals)


def test_a_fixed_markup_and_sure_supply_give_the_economic_order_quantity():
    best = MODEL.solve(**CERTAIN, decay_rate=0, discount_slope=0, markup=2)
    assert best.decisions["order_quantity"] == pytest.approx(math.sqrt(2 * 250 * 243.46 / 10), rel=1e-5)


def test_free_storage_buys_the_most_at_the_classic_markup():
    best = MODEL.solve(**CERTAIN, decay_rate=0, holding_rate=0, max_order=1e9, max_markup=1e9)
    assert best.decisions == {"markup": pytest.approx(1.8 / 0.8, rel=1e-5), "order_quantity": 1e9}


def test_limits_too_high_to_bind_change_nothing():
    open_ended = MODEL.solve(**BERRIES | {"max_markup": 1e9, "max_order": 1e9})
    assert open_ended.decisions == pytest.approx(MODEL.solve(**BERRIES).decisions, rel=1e-5)


@pytest.mark.parametrize("price", [60, 100, 230, 700, 995])
def test_the_best_plan_at_a_price_sells_at_it_within_the_markup_limits(price):
    best = MODEL.solve_at_price(price, deepest_discount=0.5)
    assert best.outcomes["price"] == pytest.approx(price, rel=1e-12)
    orders = np.geomspace(1, 10_000, 3000)
    markups = price / np.maximum(100 - 0.01 * orders, 50)
    rivals = MODEL.evaluate(deepest_discount=0.5, markup=markups, order_quantity=orders)
    assert best.allowed
    assert best.profit >= rivals.profit[rivals.allowed].max() - 1e-6


def test_a_price_and_one_held_decision_fix_the_other():
    assert MODEL.solve_at_price(196, order_quantity=200).decisions["markup"] == pytest.approx(2)
    assert MODEL.solve_at_price(196, markup=2).decisions["order_quantity"] == pytest.approx(200)
    flat = {"deepest_discount": 0, "markup": 2}
    assert MODEL.solve_at_price(200, **flat).decisions == pytest.approx(MODEL.solve(**flat).decisions)


@pytest.mark.parametrize(
    ("price", "held", "message"),
    [
        (89, {}, "below the `list_cost`"),
        (1001, {}, "times the `max_markup`"),
        (1000, {}, "No best plan"),
        (170, {"markup": 2}, "`markup` held at 2"),
        (95, {"order_quantity": 10}, "`order_quantity` held at 10"),
    ],
)
def test_a_price_out_of_reach_is_refused(price, held, message):
    with pytest.raises(InputError, match=message):
        MODEL.solve_at_price(price, **held)


def test_demand_beyond_a_float_is_refused_rather_than_passed_over():
    with pytest.raises(InputError, match="vanishes or explodes"):
        MODEL.solve(price_elasticity=1500)
    with pytest.raises(InputError, match="`max_markup`"):
        MODEL.solve(price_elasticity=40, list_cost=400, max_markup=1e9)


def test_a_new_elasticity_turns_demand_about_the_given_price():
    turned = BERRIES | MODEL.pricing.with_elasticity(BERRIES, 5, 4)
    before, after = (MODEL.solve_at_price([5, 6], **x).outcomes["units_sold"] for x in (BERRIES, turned))
    assert after == pytest.approx([before[0], before[0] * 1.2**-4])


def test_the_price_fit_maps_arrays():
    fit = MODEL.mapping.fits["price"](
        {"price": 4.5, "demand": np.array([90.0, 700.0]), "elasticity": np.array([2, 3])}
    )
    assert MODEL.solve_at_price(4.5, **BERRIES | fit).outcomes["units_sold"] == pytest.approx([90, 700])
