"""An advised price can be charged, and earns what is claimed when it is typed back."""

import numpy as np
import pytest

from models import MODELS, InputError, analysis
from models.analysis.prices import Cents
from models.core.units import MONEY_PER_UNIT
from models.core.wording import Wording
from tests.sampling import shortfall
from tests.supplier import random_deal
from tests.trials import trials

PROMOTION, MARKUP, MARKDOWN, OFFER, CLEARANCE = (
    MODELS[name] for name in ("promotion", "markup", "markdown", "offer", "clearance")
)
MEALS = PROMOTION.own_product(
    price=4.49, unit_cost=2.6, order_cost=25, holding_cost=0.03, demand_rate=150, price_elasticity=2.1,
    reference_price=4.49, pack_size=12, min_order=60, shelf_life=6 / 7,
).inputs  # fmt: skip


def in_cents(price):
    return np.all(np.abs(100 * np.asarray(price) - np.round(100 * np.asarray(price))) < 1e-7)


def cents(low, high):
    return np.arange(np.ceil(100 * low), np.floor(100 * high) + 1) / 100


@pytest.mark.parametrize("demands", trials([np.arange(153.0, 157), np.arange(145.0, 165)], quick=1))
def test_a_price_on_the_edge_of_the_shelf_life_stays_inside_it(demands):
    inputs = MEALS | {"demand_rate": demands}
    exact = analysis.best_price(PROMOTION, 3, 7, inputs=inputs)
    rounded = PROMOTION.solve(**inputs | {"price": exact.value("price").round(2)})
    assert (exact.profit - rounded.profit).max() > 1
    charged = analysis.charged_price(PROMOTION, 3, 7, inputs=inputs)
    every = PROMOTION.solve(**inputs | {"price": cents(3, 7)[:, None]}).profit
    assert charged.profit == pytest.approx(np.nanmax(every, axis=0), rel=1e-4)
    assert (exact.profit >= np.nanmax(every, axis=0) - 1e-6).all()
    assert in_cents(charged.value("price"))
    typed = PROMOTION.solve(**inputs | {"price": charged.value("price").round(2)})
    assert typed.profit.tolist() == charged.profit.tolist()


@pytest.mark.parametrize("seed", trials(range(8), quick=1))
@pytest.mark.parametrize("model", [PROMOTION, MARKUP, MODELS["newsvendor"]], ids=repr)
def test_no_cent_earns_more_within_random_terms(model, seed):
    rng = np.random.default_rng(seed)
    product = dict(model.examples[0].inputs)
    price = model.solve(**product).value("price")
    inputs = random_deal(model, rng, product)[0]
    inputs.pop("price", None)
    low, high = 0.7 * price, 1.6 * price
    every = model.solve(**inputs, price=cents(low, high)).profit
    if np.isnan(every).all():
        with pytest.raises(InputError):
            analysis.charged_price(model, low, high, inputs=inputs)
        return
    ranges = [(low, high), *[(None, None)] * bool(model.price_decision)]
    for charged in (analysis.charged_price(model, *ends, inputs=inputs) for ends in ranges):
        assert in_cents(charged.value("price"))
        assert shortfall(charged, np.nanmax(every)) < 1e-4
        plan = {name: x for name, x in charged.decisions.items() if name != model.price_decision}
        typed = model.evaluate(**inputs, **plan, price=round(charged.value("price"), 2))
        assert typed.allowed
        assert typed.profit == pytest.approx(charged.profit, rel=1e-9)


@pytest.mark.parametrize("endings", [None, (0.49, 0.99)])
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("model", [MARKDOWN, OFFER], ids=repr)
def test_no_other_reduced_price_earns_more(model, seed, endings):
    inputs = random_deal(model, np.random.default_rng(seed), {**model.defaults, **model.examples[0].inputs})[
        0
    ]
    inputs |= {"discount_step": 0} if model is OFFER else {"max_promotion": 1 + seed % 2}
    charged = analysis.charged_price(model, inputs=inputs, endings=endings)
    (decision,) = (each for each in model.decisions.values() if each.shelf_price)
    regular = inputs["price"]
    prices = cents(0.3 * regular, regular)
    prices = np.append(prices[np.isin((prices % 1).round(2), endings)] if endings else prices, regular)
    every = model.solve(
        **inputs, **{decision.name: 1 - prices / regular if model is OFFER else prices}
    ).profit
    assert abs(shortfall(charged, np.nanmax(every))) < 1e-4
    assert np.isclose(charged.value(decision.shelf_price), prices, rtol=1e-12).any()
    assert model.evaluate(**inputs, **charged.decisions).allowed


@pytest.mark.parametrize("spread", [0, 0.25])
def test_both_prices_of_a_clearance_can_be_charged(spread):
    inputs = {"discount_step": 0, "demand_spread": spread, "stock": np.array([100, 400, 600, 900])}
    exact, charged = CLEARANCE.solve(**inputs), analysis.charged_price(CLEARANCE, inputs=inputs)
    assert in_cents([charged.value("first_price"), charged.value("later_price")])
    assert charged.profit == pytest.approx(exact.profit, rel=1e-3)
    assert charged.decisions["later_discount"][0] == 0
    assert CLEARANCE.evaluate(**inputs, **charged.decisions).profit.tolist() == charged.profit.tolist()


def test_what_the_user_chose_is_left_alone():
    for model, inputs in (
        (CLEARANCE, {"price": 119.99}),
        (OFFER, {"discount": 0.3}),
        (MARKUP, {"markup": 2.3456}),
        (MARKUP, {"price": 200.005}),
        (PROMOTION, {"price": 125.005}),
    ):
        assert analysis.charged_price(model, inputs=inputs, endings=[0.99]) == model.solve(**inputs)


def test_a_price_that_runs_to_a_limit_still_says_so():
    limited = analysis.charged_price(MARKUP, inputs={"max_markup": 1.23456})
    assert ("limit", ("max_markup", "markup")) in [(note.code, note.names) for note in limited.notes]
    at_end = analysis.charged_price(PROMOTION, 110, 130.005)
    assert at_end.value("price") == 130
    assert {"price_at_end", "ignores_price"} <= {note.code for note in at_end.notes}


def test_a_term_costs_what_lifting_it_gains_with_the_price_chosen_again():
    terms = {"min_order": 400, "shelf_life": 0.5}
    charged = analysis.charged_price(MARKUP, inputs=terms)
    costs = {note.names[0]: note.amount for note in charged.notes if note.code == "term_cost"}
    gains = {name: MARKUP.solve(**terms | {name: 0}).profit - charged.profit for name in terms}
    assert costs == pytest.approx(gains, abs=1e-4 * charged.profit)


def test_a_bad_row_keeps_its_error_and_a_range_with_no_cent_is_noted():
    inputs = MEALS | {"unit_cost": [2.6, -1, 2.6, 2.6]}
    many = analysis.charged_price(PROMOTION, [3, 3, 4.001, 9], [7, 7, 4.002, 7], inputs=inputs)
    assert many.ok.tolist() == [True, False, True, False]
    assert "unit_cost" in many.errors[1] and "at most" in many.errors[3]
    (note,) = (note for note in many.notes if note.code == "price_not_rounded")
    assert note.where.tolist() == [False, False, True, False]
    assert many.profit[0] == analysis.charged_price(PROMOTION, 3, 7, inputs=MEALS).profit


def test_small_prices_have_two_digits():
    prices = np.array([0.00099, 0.001, 0.047, 0.099, 0.1, 0.11, 4.57, 123456.78])
    assert Cents().price(Cents().last_up_to(prices)).tolist() == prices.tolist()
    assert Cents().first_from(prices).tolist() == Cents().last_up_to(prices).tolist()
    assert np.diff(Cents().last_up_to(prices))[[0, 3, 4]].tolist() == [1, 1, 1]


def test_a_charged_price_is_shown_in_full():
    shown = [
        Wording().bare(x, MONEY_PER_UNIT) for x in (0.57, 4.5, 45.67, 170.23, 999.99, 12345.6, 170, 170.234)
    ]
    assert shown == ["$0.57", "$4.50", "$45.67", "$170.23", "$999.99", "$12,345.60", "$170", "$170"]


def test_a_best_price_at_an_end_between_cents_is_the_last_cent_and_says_so():
    charged = analysis.charged_price(
        PROMOTION, [3.004, 6.504], [3.509, 6.999], inputs=MEALS | {"shelf_life": 0}
    )
    assert charged.value("price").tolist() == [3.5, 6.51]
    (note,) = (note for note in charged.notes if note.code == "price_at_end" and note.where[0])
    assert "highest" in note.text
