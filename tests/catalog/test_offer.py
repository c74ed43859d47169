"""The offer model against figures worked by hand, a dense search and its own definitions."""

import numpy as np
import pytest

from models import MODELS, InputError
from models.catalog.offer import deals
from models.core.problem import values_of
from models.core.wording import Wording

offer = MODELS["offer"]
YOGHURT = offer.own_product(
    price=2.99, unit_cost=1.6, demand_rate=400, price_elasticity=3.5, offer_length=2, supplier_funding=0.45
).inputs
HOPELESS = {"supplier_funding": 0, "switch_share": 0.5, "stockpile_share": 0.3, "offer_cost": 300}


def test_the_yoghurt_needs_a_lift_of_27_per_cent_and_gets_an_order_for_the_fortnight():
    deal = offer.solve(**YOGHURT, discount=0.25)
    assert deal.outcomes["break_even_lift"] == pytest.approx(1.39 / (2.2425 + 0.45 - 1.6) - 1)
    assert deal.decisions["order_quantity"] == pytest.approx(800 * 0.75**-3.5)
    assert "It needs a lift of 27%, and you can expect 174%." in offer.sentence(deal, Wording())


@pytest.mark.parametrize("elasticity", [2.5, 3.5, 5])
def test_with_certain_demand_the_price_is_a_markup_on_the_true_cost(elasticity):
    best = offer.solve(demand_spread=0, price_elasticity=elasticity, basket_margin=0.05)
    true_cost = 1.6 - 0.45 + 0.2 * 0.8 + 0.1 * 1.39 - 0.05
    assert best.outcomes["offer_price"] == pytest.approx(true_cost * elasticity / (elasticity - 1), rel=1e-6)


@pytest.mark.parametrize("step", [0.002, 0.05, 0.15])
def test_the_best_step_is_the_best_of_all_steps(step):
    rng = np.random.default_rng(3)
    inputs = {
        "price_elasticity": rng.uniform(0.3, 7, (60, 1)),
        "basket_margin": rng.uniform(0, 1.5, (60, 1)),
        "demand_spread": rng.uniform(0, 2, (60, 1)),
        "salvage_value": rng.uniform(-1, 1.5, (60, 1)),
    }
    cuts = np.arange(np.ceil(0.05 / step - 1e-9), 0.6 / step + 1e-9) * step
    best = offer.solve(**inputs, discount_step=step)
    assert best.profit[:, 0] == pytest.approx(
        offer.solve(**inputs, discount=cuts).profit.max(axis=1), rel=1e-9
    )


def test_at_the_lift_needed_and_at_the_funding_needed_nothing_is_gained():
    plan = {"discount": 0.3, "order_quantity": 3000}
    found = offer.evaluate(**plan).outcomes
    assert offer.evaluate(**plan, supplier_funding=found["break_even_funding"]).outcomes[
        "gain"
    ] == pytest.approx(0, abs=1e-8)
    scale = (1 + found["break_even_lift"]) / (1 + found["expected_lift"])
    elasticity = 3.5 - np.log(scale) / np.log(0.7)
    even = offer.evaluate(discount=0.3, order_quantity=3000 * scale, price_elasticity=elasticity)
    assert even.outcomes["gain"] == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize(
    "held", [{}, {"discount": 0.25}, {"discount": 0.55}, {"discount": 0.2, "order_quantity": 1500}]
)
def test_the_least_funding_is_where_the_replanned_offer_breaks_even(held):
    inputs = {**offer.defaults, **HOPELESS}
    least = deals.least_funding(offer, inputs, held)
    gains = offer.solve(
        **inputs | {"supplier_funding": [least, deals.funding_to_name(offer, inputs, held)]}, **held
    ).outcomes["gain"]
    assert gains[0] == pytest.approx(0, abs=1e-3)
    assert gains[1] > 0


def test_where_no_offer_pays_that_comes_first_with_the_funding_that_would():
    words = offer.sentence(offer.solve(**HOPELESS), Wording())
    assert words.startswith("No offer pays: the best, 5% off, earns $333 less than no offer. Funding of $0.")
    assert offer.sentence(offer.solve(discount=0.55), Wording()).startswith("Do not run 55% off")


def test_selling_nothing_is_no_offer_to_run_even_where_it_saves_a_loss():
    best = offer.solve(unit_cost=3.6)
    assert best.outcomes["gain"] > 0
    assert offer.sentence(best, Wording()).startswith("No offer pays")
    assert "no_margin" in [note.code for note in best.notes]


def test_the_waterfall_runs_from_the_usual_profit_to_the_offers():
    best = offer.solve(basket_margin=0.1)
    *steps, last = offer.presentation.pictures(best)[0].bars
    assert steps[0].amount == pytest.approx(1.39 * 800)
    assert sum(step.amount for step in steps) == pytest.approx(last.amount) == best.profit


def test_the_random_profit_averages_to_the_profit_and_gives_the_chance_of_paying():
    plan = offer.solve(discount=0.4)
    profits = offer.random.profit(values_of(plan), (np.arange(20_000) + 0.5) / 20_000)
    assert profits.mean() == pytest.approx(plan.profit, rel=1e-4)
    paying = np.mean(profits > plan.outcomes["usual_profit"])
    assert deals.chance_of_paying(plan) == pytest.approx(paying, abs=1e-4)


def test_a_tenfold_lift_is_noted():
    assert "huge_lift" in [note.code for note in offer.solve(basket_margin=0.8).notes]
    assert not offer.solve().notes


def test_a_products_demand_is_at_its_own_price():
    mine = offer.own_product(price=10, unit_cost=5, demand_rate=30, price_elasticity=3, offer_length=1).inputs
    assert mine["reference_price"] == 10
    assert offer.solve(**mine).outcomes["usual_sales"] == 30
    assert offer.solve(**mine | {"reference_price": None}).outcomes["usual_sales"] == 30


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({"switch_share": 0.7, "stockpile_share": 0.4}, "stockpile_share"),
        ({"salvage_value": 1.6}, "salvage_value"),
        ({"feature_lift": 0.9}, "feature_lift"),
        ({"max_discount": 1}, "max_discount"),
        ({"min_discount": 0.7}, "min_discount"),
        ({"discount_step": 0.7}, "discount_step"),
        ({"discount": 0.01}, "min_discount"),
        ({"discount": 25}, "discount"),
        ({"price_elasticity": 500}, "price_elasticity"),
    ],
)
def test_a_conflict_is_refused_by_name(given, named):
    with pytest.raises(InputError, match=f"`{named}`"):
        offer.solve(**given)
