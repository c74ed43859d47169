"""Stock that outlasts its shelf life is written off, and a plan that is a fact may break the terms."""

import math

import numpy as np
import pytest

from models import MODELS
from models.catalog.offer.deals import solve_deal
from models.data import plan_products, read_table
from models.supplier_terms.search import complete_plan
from tests.sampling import shortfall
from tests.supplier import random_deal

PROMOTION, MARKUP, OFFER = (MODELS[name] for name in ("promotion", "markup", "offer"))
MEALS = PROMOTION.own_product(price=5, unit_cost=3, order_cost=30, holding_cost=0.5, demand_rate=140).inputs
CAKE = MARKUP.own_product(
    reference_price=34.47, price_elasticity=2, demand_rate=2, list_cost=16.58, order_cost=5, holding_rate=0.00573,
    pack_size=1, min_order=5, shelf_life=1,
).inputs  # fmt: skip


def broken(result):
    return {note.names[0] for note in result.notes if note.code in ("beyond_limit", "off_step")}


def shop(order, life, safety, demand=140, step=0.002, weeks=120):
    """Follow each delivery as the oldest sells first. The deliveries and the average stock of a week."""
    batches, deliveries, stock = [[life, order]], [], []
    for now in np.arange(0, weeks, step):
        batches = [batch for batch in batches if batch[0] > now + step / 2]
        while sum(units for _, units in batches) <= safety:
            batches.append([now + life, order])
            deliveries.append(now)
        wanted = demand * step
        for batch in batches:
            sold = min(batch[1], wanted)
            batch[1], wanted = batch[1] - sold, wanted - sold
        stock.append(sum(units for _, units in batches))
    return len(deliveries) / weeks, np.mean(stock)


@pytest.mark.parametrize(
    ("order", "swing"), [(300, 0), (130, 20), (160, 30), (400, 30), (70, 60), (100, 130)]
)
def test_the_write_off_is_that_of_a_simulated_shop(order, swing):
    terms = {"shelf_life": 1, "lead_time": 1, "demand_sd": swing}
    plan = PROMOTION.evaluate(**MEALS | terms, order_quantity=order, promotion=1)
    deliveries, stock = shop(order, 1, plan.outcomes["safety_stock"])
    assert plan.outcomes["cycle_length"] == pytest.approx(1 / deliveries, rel=0.02)
    assert plan.outcomes["units_expired"] == pytest.approx(
        deliveries * order - 140, abs=0.02 * order * deliveries
    )
    costs = (3 * order + 30) * deliveries + 0.5 * stock
    assert 5 * 140 - plan.profit == pytest.approx(costs, rel=0.02)
    assert broken(plan) == {"shelf_life"}


def test_spoiling_stock_is_held_until_it_expires():
    plan = PROMOTION.evaluate(
        **MEALS | {"shelf_life": 0.8, "decay_rate": 0.3}, order_quantity=300, promotion=1
    )
    held = ((300 + 140 / 0.3) * -math.expm1(-0.3 * 0.8) / 0.3 - 140 / 0.3 * 0.8) * 0.5
    assert plan.profit == pytest.approx(5 * 140 - (3 * 300 + 30 + held) / 0.8)
    assert plan.outcomes["spoiled_share"] == pytest.approx(1 - 140 * 0.8 / 300)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("model", [PROMOTION, MARKUP], ids=repr)
def test_profit_falls_from_the_edge_without_a_jump_and_every_unit_is_counted(model, seed):
    inputs = random_deal(model, np.random.default_rng(seed))[0] | model.terms.lifted
    keeps = model.solve(**inputs)
    rate = keeps.value("units_sold") / (1 if keeps.basis == "time" else keeps.value("cycle_length"))
    wait = keeps.value("cycle_length") + keeps.value("safety_stock") / rate
    plans = model.evaluate(
        **inputs | {"shelf_life": wait * np.array([1, 1 - 1e-8, 0.7, 0.2])}, **keeps.decisions
    )
    assert plans.allowed.tolist() == [True, False, False, False]
    assert plans.profit[:2] == pytest.approx(keeps.profit, abs=1e-6 * sum(map(abs, keeps.breakdown.values())))
    assert (np.diff(plans.outcomes["units_expired"]) > 0).all()
    received = keeps.outcomes.get("expected_receipt", keeps.value("order_quantity"))
    received = received / (plans.value("cycle_length") if keeps.basis == "time" else 1)
    assert sum(plans.outcomes[name] for name in model.presentation.flows) == pytest.approx(received)
    assert plans.value("price") == pytest.approx(keeps.value("price"))
    counted = {"per_time": "profit_per_time", "per_cycle": "profit_per_cycle"}.get(inputs["objective"])
    assert plans.outcomes[counted or inputs["objective"]] == pytest.approx(plans.profit)


def test_a_price_at_which_the_minimum_cannot_sell_orders_the_minimum_and_pays_for_the_waste():
    today = complete_plan(MARKUP, CAKE | {"price": 34.47})
    assert (today.value("order_quantity"), today.value("units_expired")) == pytest.approx((5, 3))
    assert today.profit == pytest.approx(2 * 34.47 - 5 * 16.58 - 5 - 0.00573 * 16.58 * 4)
    assert broken(today) == {"shelf_life"}
    (stock,) = MARKUP.presentation.pictures(today)[0].lines
    assert (stock.x.max(), stock.y.min()) == pytest.approx((6, 3))
    assert MARKUP.solve(**CAKE).profit > today.profit


def test_a_list_measures_the_gain_from_a_today_that_pays_for_its_waste():
    cake = {name: x for name, x in CAKE.items() if x != MARKUP.inputs[name].neutral} | {
        "current_price": 34.47
    }
    table = read_table(f"{','.join(cake)}\n{','.join(map(str, cake.values()))}".encode())
    row = plan_products(MARKUP, table, time_unit="week").frame.iloc[0]
    assert row["plan_current_profit"] == pytest.approx(complete_plan(MARKUP, CAKE | {"price": 34.47}).profit)
    assert row["plan_gain"] > 0


@pytest.mark.parametrize(("model", "other"), [(PROMOTION, "promotion"), (MARKUP, "markup")], ids=repr)
def test_the_other_decision_allows_for_the_waste(model, other):
    inputs = dict(model.examples[0].inputs)
    free = model.solve(**inputs)
    given = inputs | {"shelf_life": free.value("cycle_length"), "pack_size": 7}
    orders = np.append(
        7 * (free.value("order_quantity") // 14), free.value("order_quantity") * np.array([1.2, 3, 6])
    )
    plans = complete_plan(model, given | {"order_quantity": orders})
    levels = np.linspace(1, free.inputs[f"max_{other}"], 4001)[:, None]
    every = model.evaluate(**given, order_quantity=orders, **{other: levels}).profit.max(axis=0)
    assert plans.allowed.tolist() == [True, False, False, False]
    for at, order in enumerate(orders):
        one = complete_plan(model, given | {"order_quantity": order})
        assert one.profit == pytest.approx(plans.profit[at])
        assert shortfall(one, every[at]) < 1e-7


@pytest.mark.parametrize("model", [x for x in MODELS.values() if "min_order" in x.inputs], ids=repr)
def test_an_order_that_breaks_a_term_is_always_noted(model):
    given = {"pack_size": 24, "min_order": 600, "order_quantity": 500}
    assert broken(complete_plan(model, given)) == {"pack_size", "min_order"}
    assert complete_plan(model, given | {"order_quantity": [480, 610, 624]}).allowed.tolist() == [
        False,
        False,
        True,
    ]


def test_a_deal_below_the_minimum_is_noted():
    deal = solve_deal(
        OFFER, {**OFFER.defaults, "min_order": 6000}, {"discount": 0.25, "order_quantity": 5000}
    )
    assert broken(deal) == {"min_order"}
