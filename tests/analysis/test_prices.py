"""The best price, price endings, a change of price with promotion, and what a change needs in order to pay."""

import math

import numpy as np
import pytest

from models import MODELS, InputError, analysis
from models.analysis.prices import Endings
from models.core.estimate import Estimate

every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
PROMOTING = {name: model for name, model in MODELS.items() if model.promotion}
promotion = MODELS["promotion"]
YOGHURT = promotion.examples[0].inputs


def codes(result):
    return {note.code for note in result.notes}


@every_model
def test_no_price_in_the_range_beats_the_best(model):
    inputs = model.examples[0].inputs
    price = model.solve(**inputs).value("price")
    best = analysis.best_price(model, 0.7 * price, 1.5 * price, inputs=inputs)
    scan = model.solve_at_price(np.linspace(0.7, 1.5, 150) * price, **inputs)
    assert best.profit >= np.nanmax(scan.profit) * (1 - 1e-9)
    assert best.profit == pytest.approx(model.solve_at_price(best.value("price"), **inputs).profit)


def test_with_no_stock_costs_the_best_price_is_the_monopolists():
    inputs = {**YOGHURT, "order_cost": 1e-12, "decay_rate": 0, "max_promotion": 1}
    best = analysis.best_price(promotion, 2, 4, inputs=inputs)
    assert best.value("price") == pytest.approx(1.6 * 3 / (3 - 1), rel=1e-5)
    assert not codes(best) & {"price_at_end", "ignores_price"}


def test_where_price_follows_from_a_decision_the_best_price_is_the_solvers():
    model = MODELS["markup"]
    inputs = model.examples[0].inputs
    best = analysis.best_price(model, 3, 6, inputs=inputs)
    assert best.value("price") == pytest.approx(model.solve(**inputs).value("price"), rel=1e-5)


def test_an_end_of_the_range_is_no_recommendation():
    top = analysis.best_price(promotion, 110, 200)
    assert top.value("price") == 200
    assert {"price_at_end", "ignores_price"} <= codes(top)
    bottom = analysis.best_price(promotion, 3, 4, inputs=YOGHURT)
    assert bottom.value("price") == 3
    assert bottom.notes[0].code == "price_at_end"
    assert "lowest" in bottom.notes[0].text


def test_a_bad_range_spoils_only_its_own_element():
    many = analysis.best_price(promotion, [2, 5], 4, inputs=YOGHURT)
    assert many.profit[0] == pytest.approx(analysis.best_price(promotion, 2, 4, inputs=YOGHURT).profit)
    assert "must be at most the highest" in many.errors[1]
    with pytest.raises(InputError, match="must be at most the highest"):
        analysis.best_price(promotion, 5, 4)


@pytest.mark.parametrize("model", PROMOTING.values(), ids=PROMOTING)
def test_each_cell_spends_what_was_asked_and_todays_cell_is_today(model):
    inputs = model.examples[0].inputs
    today = model.solve(**inputs)
    prices = today.value("price") * np.array([0.9, 1])
    spends = today.outcomes[model.promotion.spend] * np.array([[1], [4 / 3]])
    cells = analysis.price_and_promotion(model, prices, spends, inputs=inputs)
    assert cells.outcomes[model.promotion.spend] == pytest.approx(np.broadcast_to(spends, (2, 2)))
    assert cells.profit[0, 1] == pytest.approx(today.profit)
    alone = analysis.price_and_promotion(model, prices[0], spends[1, 0], inputs=inputs)
    assert cells.profit[1, 0] == pytest.approx(alone.profit, rel=1e-9)


def test_a_cell_is_the_classic_lot_at_the_demand_that_its_spend_buys():
    inputs = {**YOGHURT, "decay_rate": 0}
    base = 600 * (2.2 / 2.49) ** -3
    demand = base * (1 + math.sqrt(140 / (1.5 * base)))
    profit = (2.2 - 1.6) * demand - math.sqrt(2 * 40 * 0.01 * demand) - 140
    assert analysis.price_and_promotion(promotion, 2.2, 140, inputs=inputs).profit == pytest.approx(profit)


def test_a_markdown_is_replanned_for_the_spend_and_not_for_the_lift():
    model = MODELS["markdown"]
    inputs, cuts = {**model.examples[0].inputs, "price": 162}, np.linspace(60, 162, 3000)
    doubling = model.evaluate(**inputs, markdown_price=cuts, promotion=2).outcomes["promotion_spend"]
    scan = model.evaluate(**inputs, markdown_price=cuts, promotion=1 + np.sqrt(18_000 / doubling))
    found = analysis.price_and_promotion(model, 162, 18_000, inputs=inputs)
    assert found.profit == pytest.approx(scan.profit.max(), rel=1e-7)


@pytest.mark.parametrize("model", PROMOTING.values(), ids=PROMOTING)
def test_a_spend_beyond_the_limit_names_it(model):
    inputs = model.examples[0].inputs
    cells = analysis.price_and_promotion(model, [inputs["price"], -1], 1e9, inputs=inputs)
    assert "above the limit `max_" in cells.errors[0]
    assert "`price` is -1" in cells.errors[1]


@pytest.mark.parametrize(
    ("model_id", "spend", "inputs", "message"),
    [
        ("markup", 10, {}, "no promotion to spend on"),
        ("promotion", -1, {}, "`spend` is -1"),
        ("promotion", 10, {"promotion_cost_scale": 0}, "no cost"),
        ("markdown", 10, {"promotion_cost_scale": 0}, "no cost"),
    ],
)
def test_a_spend_that_sets_nothing_is_refused(model_id, spend, inputs, message):
    with pytest.raises(InputError, match=message):
        analysis.price_and_promotion(MODELS[model_id], 125, spend, inputs=inputs)


@pytest.mark.parametrize("change", [-0.1, 0.15])
def test_at_the_break_even_the_margin_is_unchanged(change):
    test = analysis.break_even(10, 6, change)
    margin = 10 * (1 + change) - 6
    assert margin * (1 + test.units) == pytest.approx(4)
    assert margin * (1 + change) ** -test.elasticity == pytest.approx(4)
    assert test.verdict is None


def test_a_cut_to_the_cost_cannot_pay():
    assert analysis.break_even(10, 6, -0.5).units == math.inf
    with pytest.raises(InputError, match="no margin"):
        analysis.break_even(6, 6, -0.1)


@pytest.mark.parametrize(
    ("elasticity", "change", "verdict"),
    [
        (2.5, -0.1, "too close to call"),
        (3.2, -0.1, "pays"),
        (2.2, -0.1, "does not pay"),
        (1.5, 0.1, "pays"),
        (3.2, 0.1, "does not pay"),
    ],
)
def test_the_verdict_sets_the_break_even_beside_the_fitted_interval(elasticity, change, verdict):
    values = {"price": 10, "demand": 100, "elasticity": elasticity, "spread": 0.1}
    estimate = Estimate(kind="price", values=values, uncertain=("elasticity",), covariance=((0.04,),))
    assert analysis.break_even(10, 6, change, estimate=estimate).verdict == verdict


@pytest.mark.parametrize("terms", [{}, {"pack_size": 24, "min_order": 48}])
@pytest.mark.parametrize("name", ["promotion", "markup", "newsvendor"])
def test_no_other_price_with_these_endings_earns_more(name, terms):
    model = MODELS[name]
    inputs = {**model.examples[1].inputs, **terms}
    free = analysis.best_price(model, 1, 150, inputs=inputs)
    best = analysis.best_price(model, 1, 150, inputs=inputs, endings=(0.49, 0.99))
    prices = (np.arange(2, 300) * 50 + 49) / 100
    every = model.solve_at_price(prices, **{x: inputs[x] for x in inputs if x != "price"}).profit
    assert best.value("price") == pytest.approx(prices[np.nanargmax(every)], rel=1e-12)
    (note,) = (note for note in best.notes if note.code == "price_ending")
    assert note.amount == pytest.approx(free.profit - best.profit, abs=1e-9)


@pytest.mark.parametrize(
    ("text", "prices"),
    [
        (".49 or .99", [8.49, 8.99, 9.49]),
        ("0,49; 0,99", [8.49, 8.99, 9.49]),
        ("0.49,0.99", [8.49, 8.99, 9.49]),
        ("0,49 0.99", [8.49, 8.99, 9.49]),
        (",99", [8.99, 9.99, 10.99]),
        ("9", [9, 19, 29]),
        ("49, 99", [49, 99, 149]),
        ("5,99", [15, 25, 35]),
        (".00", [9, 10, 11]),
    ],
)
def test_endings_are_read_as_typed(text, prices):
    endings = Endings.read(text)
    assert endings.price(endings.first_from(np.array(8.49)) + np.arange(3)).tolist() == prices


def test_a_range_without_such_a_price_is_refused_by_itself():
    with pytest.raises(InputError, match=r"No price from 2.5 to 2.9 ends in \.49 or \.99"):
        analysis.best_price(promotion, 2.5, 2.9, inputs=YOGHURT, endings=(0.49, 0.99))
    many = analysis.best_price(promotion, [2.5, 2.49], 2.9, inputs=YOGHURT, endings=(0.49, 0.99))
    assert many.ok.tolist() == [False, True]
    assert many.inputs["price"][1] == 2.49


@pytest.mark.parametrize("endings", [(), (-0.01,), (float("nan"),), ".99", ("a",)])
def test_bad_endings_are_refused_by_name(endings):
    with pytest.raises(InputError, match="endings"):
        analysis.best_price(promotion, 2, 4, inputs=YOGHURT, endings=endings)
