import numpy as np
import pytest

from models import MODELS, InputError

model = MODELS["promotion"]
YOGHURT = model.examples[0].inputs


def test_a_vanishing_decay_rate_gives_the_limit():
    assert model.solve(decay_rate=1e-12).profit == pytest.approx(model.solve(decay_rate=0).profit, rel=1e-9)


def test_free_storage_orders_up_to_the_limit_and_says_so():
    best = model.solve(holding_cost=0, decay_rate=0)
    assert best.decisions["order_quantity"] == 200_000
    assert [note.names[0] for note in best.notes if note.code == "limit"] == ["max_promotion", "max_order"]


def test_free_promotion_that_earns_nothing_is_not_bought():
    best = model.solve(price=100, promotion_cost_scale=0)
    assert best.decisions["promotion"] == 1


@pytest.mark.parametrize("demand", [1e-6, 1e12])
def test_the_classic_order_quantity_holds_at_any_scale(demand):
    best = model.solve(demand_rate=demand, decay_rate=0, max_promotion=1, max_order=1e12, price=100)
    assert best.decisions["order_quantity"] == pytest.approx(np.sqrt(2 * 200 * demand / 5), rel=1e-6)


def test_the_price_response_scales_demand():
    elastic = model.solve(price=150, reference_price=125, price_elasticity=2)
    assert elastic.profit == pytest.approx(model.solve(price=150, demand_rate=1200 / 1.2**2).profit)
    with pytest.raises(InputError, match="reference_price"):
        model.solve(price_elasticity=2)


def test_profit_of_one_cycle_needs_a_margin():
    with pytest.raises(InputError, match="must be above the `unit_cost`"):
        model.solve(objective="per_cycle", price=100)


def test_a_rounding_error_in_the_shelf_life_buys_no_promotion():
    costly = {"promotion_cost_exponent": 33, "promotion_charged": "per_time", "objective": "per_time"}
    lives = 10.0 ** -np.linspace(1, 12, 45)
    best = model.solve(**costly, shelf_life=lives, decay_rate=0.1, max_promotion=1000, max_order=1e7)
    assert (best.decisions["promotion"] == 1).all()
