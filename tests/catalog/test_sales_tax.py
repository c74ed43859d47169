"""A product with sales tax is the same product with no tax, once its shelf prices are restated net."""

from importlib import import_module

import numpy as np
import pytest

from models import MODELS, InputError, analysis
from models.catalog.offer import deals
from models.core.problem import values_of
from tests.sampling import rival_plan, shortfall, solvable_inputs

SHELF_PRICES = ("price", "reference_price", "markdown_price", "offer_price", "first_price", "later_price")
every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)


def with_tax(figures, rate):
    """The figures as a shop states them that adds this tax to its prices."""
    power = dict.fromkeys(SHELF_PRICES, 1) | {"price_response": -1}
    return {name: x * (1 + rate) ** power[name] if x and name in power else x for name, x in figures.items()}


def assert_alike(taxed, plain, rate):
    assert abs(shortfall(plain, taxed.profit)) < 1e-7
    assert taxed.decisions == pytest.approx(with_tax(plain.decisions, rate), rel=1e-4, abs=1e-6)
    assert [note.code for note in taxed.notes] == [note.code for note in plain.notes]


@every_model
@pytest.mark.parametrize("seed", range(8))
def test_tax_changes_nothing_but_the_shelf_prices(model, seed):
    rng = np.random.default_rng(seed)
    inputs, rate = solvable_inputs(model, rng, spread=3)[0] | {"tax_rate": 0}, rng.uniform(0.05, 0.9)
    plain, shop = model.solve(**inputs), with_tax(inputs, rate) | {"tax_rate": rate}
    assert_alike(model.solve(**shop), plain, rate)
    same = model.evaluate(**shop, **with_tax(plain.decisions, rate))
    assert same.breakdown == pytest.approx(plain.breakdown, rel=1e-8, abs=1e-8)
    assert same.outcomes == pytest.approx(with_tax(plain.outcomes, rate), rel=1e-6, abs=1e-6)
    literal = import_module(f"tests.reference.{model.id}").profit(**plain.inputs, **plain.decisions)
    assert abs(shortfall(same, literal)) < 1e-6


@every_model
def test_the_examples_agree_with_anything_held_and_with_terms(model):
    for example in model.examples:
        inputs = {**model.defaults, **example.inputs}
        shop, best = with_tax(inputs, 0.2) | {"tax_rate": 0.2}, model.solve(**inputs)
        other = rival_plan(model, best, np.random.default_rng(0), points=30, rounds=1)[0]
        holds = [{name: x} for name, x in other.items()]
        if model.price_decision:
            holds.append({"price": 1.1 * best.value("price")})
        if "shelf_life" in model.inputs:
            life = {"shelf_life": 0.6 * best.value("cycle_length")}
            holds += [life | holds[-1], life]
        for held in holds:
            try:
                plain = model.solve(**inputs | held)
            except InputError:
                with pytest.raises(InputError):
                    model.solve(**shop | with_tax(held, 0.2))
            else:
                assert_alike(model.solve(**shop | with_tax(held, 0.2)), plain, 0.2)


@pytest.mark.parametrize("model", [each for each in MODELS.values() if each.random.profit], ids=repr)
def test_random_profits_are_net(model):
    best = model.solve(**{**model.examples[0].inputs, "tax_rate": 0.2})
    profits = model.random.profit(values_of(best), (np.arange(20_000) + 0.5) / 20_000)
    assert profits.mean() == pytest.approx(best.profit, rel=2e-3)


def test_an_offers_funding_and_waterfall_are_net():
    offer = MODELS["offer"]
    shop = with_tax(offer.defaults, 0.2) | {"tax_rate": 0.2}
    held = {"discount": 0.3}
    assert deals.least_funding(offer, shop, held) == pytest.approx(
        deals.least_funding(offer, offer.defaults, held)
    )
    *steps, total = offer.presentation.pictures(offer.solve(**shop))[0].bars
    assert sum(bar.amount for bar in steps) == pytest.approx(total.amount)


def test_the_best_price_is_the_classic_one_with_tax_added():
    inputs = {
        "unit_cost": 1.2, "price_elasticity": 2.5, "reference_price": 2.4, "tax_rate": 0.2,
        "market_sd": 0, "distribution": "gamma", "salvage_value": 0, "max_effort": 0,
    }  # fmt: skip
    best = analysis.best_price(MODELS["newsvendor"], 1.5, 4, inputs=inputs)
    assert best.value("price") == pytest.approx(1.2 * 2.5 / 1.5 * 1.2, rel=1e-5)


def test_a_break_even_keeps_the_net_margin():
    assert analysis.break_even(2.4, 1.2, -0.1, tax_rate=0.2).units == pytest.approx(0.8 / 0.6 - 1)
    with pytest.raises(InputError, match="unit_cost"):
        analysis.break_even(2.4, 2.1, -0.1, tax_rate=0.2)


def test_a_price_that_only_its_tax_keeps_above_the_cost_has_no_margin():
    with pytest.raises(InputError, match="list_cost"):
        MODELS["markup"].solve(price=105, tax_rate=0.2)
    with pytest.raises(InputError, match="unit_cost"):
        MODELS["promotion"].solve(price=110, tax_rate=0.2, objective="per_cycle")
    assert "no_margin" in [note.code for note in MODELS["offer"].solve(unit_cost=2.7, tax_rate=0.2).notes]


@every_model
def test_a_rate_given_as_a_per_cent_is_refused(model):
    with pytest.raises(InputError, match="tax_rate"):
        model.solve(tax_rate=20)
