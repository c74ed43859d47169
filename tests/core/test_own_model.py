"""A model with only a profit function and bounds, and a published one with another profit function."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

from models import MODELS, InputError, analysis, define_model
from models.core.declarations import Score
from models.product import Draft, describe
from tests.product.facts import random_facts

EOQ = define_model(
    lambda v: {"ordering": -v.order_cost * v.demand / v.order, "holding": -v.holding_cost * v.order / 2},
    {"order_cost": 8, "demand": 1300, "holding_cost": 0.225},
    {"order": (1, 5000)},
)


def test_the_general_search_finds_the_square_root_formula_and_claims_no_proof():
    best = EOQ.solve(demand=[1300, 5200])
    assert best.decisions["order"] == pytest.approx(np.sqrt(2 * 8 * np.array([1300, 5200]) / 0.225), rel=1e-4)
    assert "not_proven_best" in {note.code for note in best.notes}
    assert "not_proven_best" not in {note.code for note in EOQ.evaluate(order=300).notes}


def test_it_finds_the_higher_of_two_peaks_and_a_best_point_on_a_bound():
    def two_peaks(v):
        return np.exp(-((v.x - 1) ** 2)) + v.height * np.exp(-4 * (v.x - 8) ** 2) + v.y

    model = define_model(two_peaks, {"height": 1.2}, {"x": (0, 10), "y": (0, 3)})
    assert model.solve().decisions == pytest.approx({"x": 8, "y": 3}, abs=1e-4)
    assert model.solve(height=0.8, y=1).decisions == pytest.approx({"x": 1, "y": 1}, abs=1e-4)


def test_it_has_a_surface_a_sweep_and_their_plots():
    model = define_model(
        lambda v: (v.price - v.cost) * (100 - v.price) * np.sqrt(v.ads) - 200 * v.ads,
        {"cost": 20},
        {"price": (20, 100), "ads": (1, 50)},
    )
    surface, sweep = analysis.surface(model), analysis.sweep(model, "cost", [10, 20, 30])
    assert np.nanmax(surface.profit) == pytest.approx(3200, rel=1e-3)
    assert sweep.replanned.decisions["price"] == pytest.approx([55, 60, 65], abs=1e-3)
    assert surface.plot().data[0].type == "surface" and sweep.plot().data


@pytest.mark.parametrize("name", ["newsvendor", "markup", "promotion", "markdown"])
def test_the_general_search_agrees_with_a_models_own(name):
    model = MODELS[name]
    inputs = model.examples[0].inputs
    assert replace(model, search=None).solve(**inputs).profit == pytest.approx(
        model.solve(**inputs).profit, rel=1e-6
    )


def test_another_profit_function_does_not_keep_the_old_optimum():
    model = MODELS["promotion"]

    def twice_the_order_cost(v):
        lines, outcomes = model.score(v)
        return Score({**lines, "ordering": 2 * lines["ordering"]}, outcomes)

    variant, plain = replace(model, score=twice_the_order_cost), {"decay_rate": 0, "max_promotion": 1}
    order = variant.solve(**plain).decisions["order_quantity"]
    assert order == pytest.approx(math.sqrt(2 * 400 * 1200 / 5), rel=1e-3)
    with pytest.raises(InputError, match="`fee`"):
        replace(model, score=lambda v: Score({"fee": -v.promotion}, {})).evaluate(
            order_quantity=9, promotion=1
        )
    assert replace(model, chunk_size=9).search is model.search
    with pytest.raises(InputError, match="cannot meet a supplier's terms"):
        variant.solve(pack_size=12)


def test_a_variant_counts_its_new_cost_and_takes_its_new_input():
    model = MODELS["promotion"]
    variant = model.variant(lambda v: {"disposal": -v.fee * v.units_spoiled}, fee=50)
    # A unit that spoils at the rate 0.05 with a fee of 50 costs 2.5 more to hold.
    best, same = variant.solve(), model.solve(holding_cost=5 + 0.05 * 50)
    assert best.profit == pytest.approx(same.profit, rel=1e-7)
    assert best.decisions == pytest.approx(same.decisions, rel=2e-3)
    assert best.breakdown["disposal"] == pytest.approx(-50 * best.outcomes["units_spoiled"])
    assert variant.solve(fee=0).profit == pytest.approx(model.solve().profit, rel=1e-7)
    with pytest.raises(InputError) as refused:
        model.variant(lambda v: {}, price=3)
    assert list(refused.value.names) == ["price"]


def with_fee(model_id):
    return MODELS[model_id].variant(lambda v: {"fee": -v.fee}, fee=10)


@pytest.mark.parametrize("model_id", ["newsvendor", "offer", "clearance"])
def test_the_risk_of_a_variant_does_not_leave_out_random_demand(model_id):
    model = MODELS[model_id]
    inputs = {"demand_spread": 0.3} if "demand_spread" in model.inputs else {}
    with pytest.raises(InputError, match="its risk is unknown"):
        analysis.risk(with_fee(model_id), inputs=inputs | dict(model.solve(**inputs).decisions), draws=16)


def test_a_variant_with_certain_demand_has_the_risk_of_its_ranges():
    plan = {"demand_spread": 0, **MODELS["offer"].solve(demand_spread=0).decisions}
    found = analysis.risk(with_fee("offer"), {"fee": (0, 10, 20)}, inputs=plan)
    # The 5th percentile of this triangular fee is √10.
    assert found.percentiles[95] == pytest.approx(MODELS["offer"].solve(**plan).profit - 10**0.5, abs=0.05)


def test_a_variant_holds_a_price_that_follows_from_a_decision():
    best, same = with_fee("markup").solve(price=300), MODELS["markup"].solve(price=300)
    assert best.value("price") == pytest.approx(300)
    assert best.profit == pytest.approx(same.profit - 10, rel=1e-7)


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_a_variant_finds_the_best_plan_of_a_product_with_no_limits(model):
    facts = random_facts(model, np.random.default_rng(0))
    facts = {key: x for key, x in facts.items() if not (model.terms and key in model.terms.names)}
    given = describe(model, Draft(facts=facts)).given
    assert with_fee(model.id).solve(**given).profit == pytest.approx(
        model.solve(**given).profit - 10, rel=1e-6
    )


def test_a_goal_is_not_sought_in_a_decision_that_is_called_price():
    shop = define_model(lambda v: (v.price - v.cost) * (100 - v.price), {"cost": 20}, {"price": (0, 100)})
    with pytest.raises(InputError, match="numeric input"):
        analysis.goal_seek(shop, "price")


def test_a_pickled_result_says_why_it_cannot_be_plotted():
    with pytest.raises(InputError, match="lacks its model"):
        pickle.loads(pickle.dumps(EOQ.solve())).plot()


@pytest.mark.parametrize("objective", ["per_time", "per_cycle"])
def test_every_profit_of_a_variant_bears_its_new_line(objective):
    plan = with_fee("promotion").evaluate(order_quantity=5000, promotion=3, objective=objective)
    per_time, per_cycle, cycle = map(plan.value, ("profit_per_time", "profit_per_cycle", "cycle_length"))
    assert plan.profit == pytest.approx(per_time if objective == "per_time" else per_cycle)
    assert per_cycle == pytest.approx(per_time * cycle)
    best = MODELS["offer"].solve()
    assert with_fee("offer").evaluate(**best.decisions).value("gain") == pytest.approx(
        best.value("gain") - 10
    )


def test_a_model_needs_no_input():
    best = define_model(lambda v: 5 - (v.x - 3) ** 2, {}, {"x": (0, 9)}).solve()
    assert (best.decisions["x"], best.profit) == pytest.approx((3, 5), abs=1e-4)
