"""Each term against a calculation by hand, and what is said about it."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from models import MODELS, InputError, analysis
from models.catalog.offer.deals import least_funding
from models.cli import main
from models.core.problem import values_of
from models.core.wording import Wording
from models.product import Scenario
from models.sharing import write_report
from tests.notes import mentions
from tests.sampling import shortfall

PROMOTION, MARKUP, NEWSVENDOR = (MODELS[name] for name in ("promotion", "markup", "newsvendor"))
MEALS = PROMOTION.own_product(price=5, unit_cost=3, order_cost=30, holding_cost=0.5, demand_rate=140).inputs
WITH_TERMS = [model for model in MODELS.values() if model.terms]


def meals_profit(order, cost=3):
    return (5 - cost) * 140 - 30 * 140 / order - 0.5 * order / 2


def said(result):
    """Each note's code, the input that it is about, and the figures that its reader sees."""
    notes = [note for note in result.notes if note.code != "switched_off"]
    return [(x.code, x.names[0], *mentions(x.worded(Wording(basis=result.basis)))) for x in notes]


@pytest.mark.parametrize("model", WITH_TERMS, ids=lambda model: model.id)
def test_the_terms_are_off_in_the_defaults_in_an_own_product_and_in_older_files(model):
    for field in model.terms.takes:
        assert field.default == field.neutral == field.added.left_out
        assert field.fact
    assert not model.terms.any_on(model.defaults)
    best = model.solve()
    assert not any({**best.outcomes, **best.breakdown}.get(name) for name in model.idle(best.inputs))


def test_a_minimum_is_met_and_its_cost_is_said():
    best = PROMOTION.solve(**MEALS | {"pack_size": 12, "min_order": 240})
    assert (best.decisions["order_quantity"], best.outcomes["cases"]) == (240, 20)
    cost = meals_profit(132) - meals_profit(240)
    assert said(best) == [("term_cost", "min_order", 20, round(cost, 2))]


def test_a_discount_is_taken_only_where_it_pays():
    taken = PROMOTION.solve(**MEALS | {"pack_size": 12, "bulk_quantity": 240, "bulk_discount": 0.08})
    assert taken.profit == pytest.approx(meals_profit(240, 2.76))
    assert ("bulk_gain", "bulk_quantity", 8, 20, round(taken.profit - meals_profit(132), 2)) in said(taken)
    declined = PROMOTION.solve(**taken.inputs | {"bulk_quantity": 1200})
    assert declined.profit == pytest.approx(meals_profit(132))
    assert declined.notes[-1].amount == pytest.approx(meals_profit(132) - meals_profit(1200, 2.76))
    perishable = PROMOTION.solve(**taken.inputs | {"shelf_life": 1})
    assert said(perishable)[-1] == ("bulk_out_of_reach", "bulk_quantity", 8, 20)


def test_half_a_discount_is_noted():
    best = PROMOTION.solve(**MEALS | {"bulk_discount": 0.08})
    assert best.outcomes["bulk_discount_earned"] == 0
    assert "bulk_incomplete" in {note.code for note in best.notes}


def test_an_order_that_just_sells_in_time_is_allowed():
    best = PROMOTION.solve(**MEALS | {"pack_size": 12, "shelf_life": 6 / 7})
    assert best.decisions["order_quantity"] == 120


def test_safety_stock_is_charged_and_shortens_the_cycle():
    terms = {"pack_size": 12, "shelf_life": 6 / 7, "lead_time": 2 / 7, "demand_sd": 20}
    best = PROMOTION.solve(**MEALS | terms)
    safety = stats.norm.ppf(0.95) * 20 * math.sqrt(2 / 7)
    assert best.outcomes["reorder_point"] == stats.nbinom.ppf(0.95, 40 * 0.35 / 0.65, 0.35) == 59
    assert best.profit == pytest.approx(meals_profit(96) - 0.5 * safety)
    assert best.outcomes["profit_per_time"] == pytest.approx(best.profit)
    assert PROMOTION.sentence(best, Wording()).startswith(
        "Order 8 cases (96 units) when stock falls to 59, about every 4.8 days,"
    )


@pytest.mark.parametrize(("model_id", "plan"), [("promotion", {"promotion": 3}), ("markup", {"markup": 1.2})])
def test_the_reorder_point_is_counted_at_the_demand_of_the_plan(model_id, plan):
    given = {"demand_rate": 1, "demand_sd": 3, "lead_time": 2, "decay_rate": 0}
    found = MODELS[model_id].evaluate(**given, **plan, order_quantity=20)
    rate = found.value("units_sold")
    assert rate > 2
    assert found.value("reorder_point") == stats.nbinom.ppf(0.95, 2 * rate / 8, 1 / 9)


@pytest.mark.parametrize("lead_time", [0.3, 2.9])
def test_the_reorder_point_is_what_sells_or_spoils_before_the_delivery(lead_time):
    plan = PROMOTION.evaluate(
        **MEALS | {"decay_rate": 0.4, "lead_time": lead_time}, order_quantity=150, promotion=1
    )
    cycle = plan.outcomes["cycle_length"]

    def leaving(before):
        return 140 + 0.4 * 140 / 0.4 * math.expm1(0.4 * (before % cycle))

    used = integrate.quad(leaving, 0, lead_time, points=np.arange(0, lead_time, cycle))[0]
    assert plan.outcomes["reorder_point"] == pytest.approx(used)
    assert ("on hand and on order" in PROMOTION.sentence(plan, Wording())) == (lead_time > cycle)


@pytest.mark.parametrize(
    ("terms", "message", "way_out"),
    [
        ({"min_order": 240, "shelf_life": 0.9}, r"`min_order` of 120 units \(10 × 12\)", {"min_order": 120}),
        ({"min_order": 240, "shelf_life": 0.9}, "`shelf_life` 1.91 times as long", {"shelf_life": 0.9 * 1.91}),
        ({"shelf_life": 0.05}, "`pack_size` of 7 or less", {"pack_size": 7}),
        ({"shelf_life": 0.2, "lead_time": 1, "demand_sd": 30}, "safety stock of 49 units", {"service_level": 0.6}),
        ({"min_order": 95, "max_order": 95}, "Raise the limit to 96", {"max_order": 96}),
        ({"order_quantity": 100}, "The next is 108", {"order_quantity": 108}),
        ({"order_quantity": 24, "min_order": 50}, "at least 60", {"order_quantity": 60}),
        ({"order_quantity": 240, "shelf_life": 1}, "At most 132 units", {"order_quantity": 132}),
        ({"order_quantity": 240, "promotion": 1, "shelf_life": 1}, "At most 132 units", {"order_quantity": 132}),
    ],
)  # fmt: skip
def test_terms_that_conflict_are_refused_with_a_way_out_that_works(terms, message, way_out):
    given = MEALS | {"pack_size": 12} | terms
    with pytest.raises(InputError, match=message):
        PROMOTION.solve(**given)
    assert PROMOTION.solve(**given | way_out).ok


def test_today_s_order_is_a_fact_even_if_it_breaks_the_terms():
    inputs = MEALS | {"pack_size": 12, "min_order": 60, "shelf_life": 0.3 * 2}
    found = analysis.compare_plan(PROMOTION, {"order_quantity": 130}, inputs=inputs)
    assert found.current.profit == pytest.approx(5 * 140 - (3 * 130 + 30) / 0.6 - 0.5 * (130 - 140 * 0.6 / 2))
    assert not found.allowed
    assert {note.names[0] for note in found.current.notes if note.names} == {"pack_size", "shelf_life"}


def test_the_work_does_not_grow_with_the_number_of_cases():
    best = PROMOTION.solve(
        **MEALS | {"pack_size": 1e-3, "bulk_quantity": 9e8, "bulk_discount": 0.5, "holding_cost": 1e-9}
    )
    assert best.decisions["order_quantity"] == 9e8


def test_a_one_off_order_below_the_minimum_is_no_order():
    given = NEWSVENDOR.own_product(price=10, unit_cost=6, market_mean=20, market_sd=5, min_order=100).inputs
    assert NEWSVENDOR.solve(**given).decisions["order_quantity"] == 0


def test_a_discount_may_not_bring_the_cost_below_the_salvage_value():
    with pytest.raises(InputError, match=r"`salvage_value` of 7 .* `bulk_discount` of 0\.3"):
        NEWSVENDOR.solve(bulk_quantity=500, bulk_discount=0.3)


@pytest.mark.parametrize("name", ["newsvendor", "offer"])
def test_chance_counts_the_discount(name):
    model = MODELS[name]
    best = model.solve(bulk_quantity=10, bulk_discount=0.1)
    shares = (np.arange(20_000) + 0.5) / 20_000
    assert model.random.profit(values_of(best), shares).mean() == pytest.approx(best.profit, rel=1e-3)


def test_an_offer_s_discount_leaves_the_usual_profit_alone():
    offer = MODELS["offer"]
    plain = offer.solve()
    cheaper = offer.evaluate(**plain.decisions, bulk_quantity=10, bulk_discount=0.1)
    saving = 0.1 * 1.6 * plain.decisions["order_quantity"]
    assert cheaper.outcomes["gain"] - plain.outcomes["gain"] == pytest.approx(saving)
    *steps, total = offer.presentation.pictures(cheaper)[0].bars
    assert sum(bar.amount for bar in steps) == pytest.approx(total.amount)


@pytest.mark.parametrize("held", [{"price": 210}, {"markup": 2.2}])
@pytest.mark.parametrize("shelf_life", [0, 0.5])
def test_a_held_price_or_markup_gets_the_best_number_of_cases(held, shelf_life):
    terms = {"pack_size": 25, "min_order": 50, "shelf_life": shelf_life, "lead_time": 0.1, "demand_sd": 30}
    every = MARKUP.evaluate(**terms, **held, order_quantity=25.0 * np.arange(1, 400))
    assert abs(shortfall(MARKUP.solve(**terms, **held), every.profit[every.allowed].max())) < 1e-9


def test_the_rest_of_a_season_s_last_case_is_charged():
    model, plan = MODELS["markdown"], {"markdown_price": 80, "promotion": 1.2}
    loose, cased = model.solve(**plan), model.solve(**plan, pack_size=500)
    order = math.ceil(loose.outcomes["order_quantity"] / 500) * 500
    assert cased.outcomes["order_quantity"] == order
    cost = loose.inputs["unit_cost"] * (order - loose.outcomes["order_quantity"])
    assert [loose.profit - cased.profit, cased.notes[-1].amount] == pytest.approx([cost, cost])
    assert sum(cased.outcomes[name] for name in model.presentation.flows) == pytest.approx(order)


@pytest.mark.parametrize("model", WITH_TERMS, ids=lambda model: model.id)
def test_the_surface_marks_whole_cases(model):
    inputs = dict(model.examples[0].inputs)
    inputs["pack_size"] = round(model.solve(**inputs).value("order_quantity") / 5)
    surface = analysis.surface(model, inputs=inputs, points=20)
    assert np.isfinite(surface.profit).mean() > 0.3
    if "surplus" in model.outcomes:  # every plan is rounded up, so every one can be ordered
        return
    shown = np.isfinite(surface.orderable.plans["profit"])
    marked = {name: surface.orderable.plans[name][shown] for name in surface.axes}
    cases = model.evaluate(**inputs, **{**surface.best.decisions, **marked}).outcomes["cases"]
    assert (cases % 1 == 0).all() and len(set(cases)) > 1


def test_the_surface_reaches_a_discount_and_a_sweep_moves_in_cases():
    inputs = MEALS | {"pack_size": 12, "bulk_quantity": 900, "bulk_discount": 0.02}
    assert analysis.surface(PROMOTION, inputs=inputs).axes["order_quantity"].max() > 900
    assert not (analysis.sweep(PROMOTION, "order_cost", inputs=inputs).replanned.outcomes["cases"] % 1).any()
    assert not (analysis.sweep(PROMOTION, "pack_size", inputs=inputs).values % 1).any()


def test_risk_says_how_often_the_order_outlasts_its_shelf_life():
    inputs = MEALS | {"pack_size": 12, "shelf_life": 6 / 7}
    found = analysis.risk(PROMOTION, {"demand_rate": (100, 140, 260)}, inputs=inputs)
    assert found.plan.decisions["order_quantity"] == 120
    assert found.outlasting == pytest.approx(40 / 160, abs=2e-3)


def test_solve_and_the_report_say_what_a_term_costs(capsys):
    inputs = MEALS | {"pack_size": 12, "min_order": 240}
    words = f"The minimum of 20 cases costs you ${meals_profit(132) - meals_profit(240):.2f} a"
    settings = [f"{name}={x}" for name, x in inputs.items() if x is not None]
    assert main(["solve", "promotion", *settings]) == 0
    assert words in capsys.readouterr().out
    report = write_report([Scenario(model="promotion", name="Meals", inputs=inputs)])
    assert words in report
    assert "Third discount" not in report


def test_the_funding_that_makes_an_offer_pay_allows_for_the_minimum():
    offer, terms = MODELS["offer"], {"pack_size": 24, "min_order": 40_000, "salvage_value": 0}
    assert offer.solve(**terms).decisions["order_quantity"] == 0
    funding = least_funding(offer, {**offer.defaults, **terms}, {})
    short, enough = offer.solve(**terms, supplier_funding=funding * np.array([0.999, 1.001])).outcomes["gain"]
    assert short < 0 < enough


@pytest.mark.parametrize("held", [{}, {"price": 210}, {"markup": 1.2}, {"price": 95}, {"max_markup": 1.3}])
@pytest.mark.parametrize("elasticity", [0.5, 1.8])
def test_a_discount_in_steps_counts_where_the_price_follows_the_cost(held, elasticity):
    terms = {"pack_size": 25, "bulk_quantity": 250, "bulk_discount": 0.1, "price_elasticity": elasticity}
    best = MARKUP.solve(**terms, **held)
    markups = (
        {} if held.keys() & {"price", "markup"} else {"markup": best.value("markup") * np.c_[[0.9, 1, 1.1]]}
    )
    every = MARKUP.evaluate(**terms, **held, **markups, order_quantity=25.0 * np.arange(1, 400))
    assert abs(shortfall(best, every.profit[every.allowed & (every.value("markup") >= 1)].max())) < 1e-9
