"""Today's plan, the gain and the verdict."""

import math
from dataclasses import replace

import numpy as np
import pytest

from models import MODELS, analysis
from models.product import PriceVerdict, Scenario, Verdict, appraise
from models.product.advice import advise
from models.product.comparison import compare_by_model
from models.product.plans import applied, as_today, todays_plan, with_decision
from models.product.repricing import reprice
from models.product.scenario import example_scenario
from models.product.sentences import cut_answer, headline, plan_answer
from models.product.what_ifs import nearby_changes
from models.sharing import read_scenarios, write_report, write_scenarios
from models.sharing.links import Link, read_link, write_link
from models.sharing.report import findings
from tests.notes import mentions
from tests.trials import trials

from .products import HONEY, JAM, SEASON, price_fit, product

COSTS = {"unit_cost": 3, "order_cost": 30, "holding_cost": 0.05}


def steady(price, cost, order_cost, holding, demand, lot=None):
    """The classic lot-size profit, with nothing of Shelflab's."""
    lot = lot or math.sqrt(2 * order_cost * demand / holding)
    return (price - cost - order_cost / lot) * demand - holding * lot / 2


def codes(scenario):
    return {note.code for note in appraise(scenario).notes}


def test_today_stays_put_when_a_cost_is_tried():
    today = replace(
        product("promotion", {"price": 5, "demand_rate": 400, **COSTS}), current={"order_quantity": 1500}
    )
    cheaper = today.trying({"unit_cost": 2.5})
    gain = steady(5, 2.5, 30, 0.05, 400) - steady(5, 3, 30, 0.05, 400, 1500)
    (saved,) = read_scenarios(write_scenarios([cheaper]))
    linked = read_link(MODELS["promotion"], write_link(Link(cheaper))).scenario
    assert [appraise(each).gain for each in (cheaper, saved, linked)] == pytest.approx([gain] * 3)
    assert appraise(cheaper).typed_gain == pytest.approx(200)
    assert "what you typed gives +$200" in plan_answer(appraise(cheaper)).detail
    assert "Today still has “Unit cost” at $3." in write_report([cheaper])
    assert cheaper.trying({"unit_cost": 3}) == cheaper.back_to_today() == today
    assert appraise(as_today(cheaper)).gain == pytest.approx(gain - 200)


@pytest.mark.parametrize(
    "model", [each for each in MODELS.values() if each.advises_on_price], ids=lambda x: x.id
)
def test_applying_a_change_invents_no_plan_and_leaves_today_alone(model):
    start = Scenario(model=model.id, name="A", inputs={**model.defaults, **model.examples[0].inputs})
    today = todays_plan(start)
    asked = model.solve_at_price(0.9 * today.value("price"), **start.inputs)
    moved = applied(start, asked)
    assert appraise(moved).yours.profit == pytest.approx(asked.profit, rel=1e-6)
    assert (moved.current, moved.held) == ({}, {})
    assert todays_plan(moved).profit == today.profit
    assert moved.back_to_today().inputs == start.inputs


def test_a_promotion_that_was_applied_does_not_move_the_best_price():
    honey = product("promotion")
    moved = with_decision(with_decision(honey, "price", 4.5), "promotion_spend", 80)
    assert reprice(moved, 4, 7).best.value("price") == reprice(honey, 4, 7).best.value("price")
    best = reprice(moved, 4, 7).best
    assert appraise(applied(moved, best)).yours.profit == pytest.approx(best.profit)


def test_an_applied_price_stays_on_the_shelf_when_the_cost_moves():
    jam = product("markup", JAM)
    moved = with_decision(jam, "price", 18).trying({"list_cost": 12})
    assert appraise(moved).plan.value("price") == pytest.approx(18)


def test_a_gain_within_rounding_says_to_keep_what_you_do():
    honey = product("markup", {**HONEY, "price": 5.05})
    found = appraise(honey)
    assert 0 < found.gain < 0.2
    assert found.verdict == Verdict.KEEP
    assert found.advised("price") == pytest.approx(5.05)
    sentence, _ = headline(found)
    assert sentence.startswith("Keep what you do.") and "$5.05" in sentence
    assert reprice(honey, 4, 7).answer.headline.startswith("Keep today's price")
    assert appraise(product("markup", {**HONEY, "price": 6})).verdict == Verdict.FOLLOW


def test_a_promotion_alone_is_no_plan_to_keep():
    plain = product("promotion", {"price": 5, "demand_rate": 400, **COSTS})
    found = appraise(replace(plain, current={"promotion": 1}))
    assert (found.gain, found.verdict) == (pytest.approx(0, abs=1e-6), Verdict.FOLLOW)
    assert appraise(replace(plain, current=found.best.decisions)).verdict == Verdict.KEEP


def test_a_small_gain_from_other_figures_does_not_bless_a_poor_plan():
    today = replace(
        product("promotion", {"price": 5, "demand_rate": 400, **COSTS}), current={"order_quantity": 5000}
    )
    dearer = today.trying({"unit_cost": 3 + appraise(today).gain / 400})
    assert appraise(dearer).gain == pytest.approx(0, abs=1e-6)
    assert appraise(dearer).verdict == Verdict.FOLLOW


def test_where_every_plan_loses_the_answer_is_not_to_stock():
    facts = {"price": 8.4, "unit_cost": 6.4, "order_cost": 13, "holding_cost": 0.0256, "demand_rate": 0.2}
    for model in ("markup", "promotion"):
        cake = product(model, facts | {"price_elasticity": 2.5, "decay_rate": 0.5})
        found = appraise(cake)
        assert (found.verdict, found.needs_check) == (Verdict.DO_NOT_STOCK, True)
        assert headline(found)[0].startswith("Do not stock this")
        assert "Do not stock this" in write_report([cake]).partition("Recommendation")[2][:200]


def test_a_held_decision_that_loses_is_not_every_plan():
    found = appraise(replace(product("promotion"), held={"order_quantity": 5}))
    assert found.best.profit < 0
    assert (found.verdict, found.needs_check) == (Verdict.FOLLOW, True)


def test_a_cycle_of_years_and_a_part_of_a_unit_are_noted():
    washer = {"price": 4, "unit_cost": 1, "order_cost": 60, "holding_cost": 0.002, "demand_rate": 0.1}
    piano = {"price": 2500, "unit_cost": 2000, "order_cost": 15, "holding_cost": 25, "demand_rate": 0.2}
    assert "long_cycle" in codes(product("promotion", washer))
    assert "long_cycle" not in codes(product("promotion", washer, time_unit="hour"))
    assert "under_one_unit" in codes(product("promotion", piano))
    assert not appraise(product("promotion")).needs_check


@pytest.mark.parametrize("model", ["promotion", "markup", "display"])
def test_a_doubtful_fit_gives_no_sure_verdict_anywhere(model):
    def cut(doubts):
        start = product(model, COSTS, estimate=price_fit(6, doubts=doubts))
        return start, with_decision(start, "price", 4.5)

    assert "very likely pays" in write_report([replace(x, name=str(at)) for at, x in enumerate(cut(()))])
    start, moved = cut(("Only 8 rows were used.",))
    (saved,) = read_scenarios(write_scenarios([moved]))
    linked = read_link(MODELS[model], write_link(Link(moved))).scenario
    for each in (moved, saved, linked):
        said = " ".join(note.text for note in headline(appraise(each))[1])
        assert "Only 8 rows" in said and "too doubtful" in said
    report = write_report([start, replace(moved, name="Cut")])
    assert "very likely" not in report and "too doubtful to tell" in report and "Only 8 rows" in report
    assert "too doubtful" in cut_answer(start.wording, 5, 3, 0.1, start.estimate).headline
    assert analysis.break_even(5, 3, -0.1, estimate=start.estimate).verdict == "too doubtful to tell"


def test_a_verdict_that_stock_costs_would_turn_round_is_too_close_to_call():
    start = product("promotion", {**COSTS, "decay_rate": 2}, estimate=price_fit(2.85, spread=0.03))
    found = appraise(start.trying({"price": 4.5}))
    assert analysis.break_even(5, 3, -0.1, estimate=start.estimate).verdict == "pays"
    assert found.gain < 0
    assert found.price_verdict == PriceVerdict.TOO_CLOSE


def test_each_element_of_an_array_gets_its_own_verdict_and_error():
    model = MODELS["promotion"]
    facts = {**COSTS, "demand_rate": 400, "price": np.array([5, 5, 3, 5])}
    lots = np.array([700, 5000, 700, -1])
    found = appraise(
        Scenario(model=model.id, name="", product="Four", facts=facts, current={"order_quantity": lots})
    )
    assert found.verdict[:3].tolist() == [Verdict.KEEP, Verdict.FOLLOW, Verdict.DO_NOT_STOCK]
    assert found.needs_check[:3].tolist() == [False, False, True]
    assert found.gain[1] == pytest.approx(steady(5, 3, 30, 0.05, 400) - steady(5, 3, 30, 0.05, 400, 5000))
    assert "`order_quantity` is -1" in found.today.errors[3]


def test_a_scenario_with_few_inputs_has_its_wording():
    assert Scenario(model="promotion", name="A", inputs={"price": 130}).wording.basis == "time"


def honey_today():
    return replace(product("promotion"), current={"order_quantity": 1500, "promotion": 1.2})


def test_a_price_that_was_typed_first_does_not_become_todays():
    model = MODELS["promotion"]
    yoghurt = example_scenario(model, model.examples[0])
    usual = yoghurt.solve()
    cut = replace(yoghurt.typing("price", 2.24), current=usual.decisions, held=usual.decisions)
    found = appraise(cut)
    assert found.today.value("price") == 2.49
    assert found.today.profit == pytest.approx(usual.profit)
    assert found.plan.profit == model.evaluate(**{**usual.inputs, "price": 2.24}, **usual.decisions).profit
    assert "less than today" in headline(found)[0]


def test_your_plan_changes_only_what_was_typed_and_the_order():
    found = appraise(honey_today().typing("price", 4.5))
    assert found.yours.decisions["promotion"] == 1.2
    spend, sold = 40 * 1.3, 400 * 1.3 * 1.2
    assert found.yours.profit == pytest.approx(steady(4.5, 3, 30, 0.05, sold) - spend)
    assert found.today.profit + found.typed_gain == pytest.approx(
        steady(4.5, 3, 30, 0.05, sold, 1500) - spend
    )
    assert found.best.profit > found.yours.profit


def test_a_typed_spend_stays_that_spend_when_the_price_moves():
    spending = with_decision(honey_today(), "promotion_spend", 80)
    for each in (spending, spending.typing("price", 4.5)):
        assert appraise(each).yours.outcomes["promotion_spend"] == pytest.approx(80)


def test_the_grid_of_nearby_changes_holds_your_plan():
    cut = honey_today().typing("price", 4.5)
    cut = replace(cut, held={"promotion": 1.2})
    found = appraise(cut)
    grid = nearby_changes(cut, found.today, found.yours)
    assert grid.gain[np.isclose(grid.axes[0][1], -0.1)] == pytest.approx(
        found.yours.profit - found.today.profit
    )


def test_a_held_decision_binds_the_best_plan_and_not_today():
    today = replace(product("promotion"), current={"order_quantity": 1500})
    held = replace(today, held={"promotion": 1})
    assert appraise(held).today.profit == appraise(today).today.profit
    assert appraise(held).best.decisions["promotion"] == 1


def test_a_plan_that_earns_less_than_today_is_never_advised():
    found = appraise(honey_today(), prices=(3.5, 4))
    assert found.gain < 0
    assert (found.verdict, found.advised("price")) == (Verdict.KEEP, 5)


@pytest.mark.parametrize("model", ["promotion", "markup"])
def test_todays_price_may_stay_although_it_is_not_in_whole_cents(model):
    facts = {**COSTS, "unit_cost": 1, "demand_rate": 100, "price_elasticity": 5, "price": 2.4537}
    found = appraise(product(model, facts), prices=(2.4537, 3))
    assert (found.best.value("price"), found.gain) == pytest.approx((2.4537, 0), abs=1e-6)
    assert appraise(product(model, facts), prices=(2.455, 3)).best.value("price") == pytest.approx(2.46)


def test_a_price_that_demand_ignores_is_never_advice():
    deaf = product("promotion", {"price": 5, "demand_rate": 400, **COSTS})
    found = appraise(deaf, prices=(4, 9))
    assert (found.best.value("price"), found.gain) == (5, 0)
    assert not reprice(deaf, 4, 9).trusted
    found = appraise(product("markup", {**HONEY, "cut_lift": 0, "markup:max_markup": 3}))
    assert found.needs_check and "unbounded_price" in {note.code for note in found.notes}


def test_the_price_verdict_is_the_same_in_python_and_on_the_page():
    fit = price_fit(9)
    unseen = analysis.break_even(5, 1, -0.5, estimate=fit).verdict
    cut = product("promotion", {**COSTS, "unit_cost": 1}, estimate=fit).typing("price", 2.5)
    assert unseen == appraise(cut).price_verdict == PriceVerdict.UNSEEN


def test_a_plan_that_is_to_be_kept_is_the_one_on_show():
    today = replace(
        product("promotion", {"price": 5, "demand_rate": 400, **COSTS}), current={"order_quantity": 700}
    )
    found = appraise(today)
    assert (found.verdict, found.plan.decisions["order_quantity"]) == (Verdict.KEEP, 700)


def test_an_impossible_plan_of_the_users_leaves_the_best_one_and_says_why():
    coats = product("markdown", HONEY | SEASON)
    found = advise(with_decision(coats, "markdown_price", 9))
    assert found.plan is found.best
    assert headline(found)[1][0].code == "no_plan"


def deal(discount, **facts):
    known = {**JAM, "offer:offer_length": 2, "offer:supplier_funding": 3, **facts}
    return replace(product("offer", known), name=f"{discount:.0%} off", current={"discount": discount})


def test_a_deal_is_scored_at_the_funding_on_screen():
    found = appraise(deal(0.2).typing("supplier_funding", 5))
    sold = 2 * 1000 * 0.8 ** -(math.log(1.25) / -math.log(0.9))
    assert found.today is None
    assert found.plan.outcomes["gain"] == pytest.approx((16 + 5 - 10) * sold - 2 * 1000 * 10)


def test_deals_are_ranked_by_their_own_gains():
    deals = [deal(0.6), deal(0.2)]
    loses, gains = (appraise(each).plan.outcomes["gain"] for each in deals)
    assert loses < 0 < gains
    (compared,) = compare_by_model(deals)
    assert findings(compared).headline.startswith("“20% off” has the highest")


def test_a_deal_below_the_minimum_order_is_not_approved():
    short = with_decision(deal(0.2, min_order=6000), "order_quantity", 3000)
    assert appraise(short).plan.outcomes["gain"] > 0
    assert "cannot be ordered" in headline(appraise(short))[0]


def test_sales_tax_is_no_revenue():
    facts = {**COSTS, "price": 2.4, "unit_cost": 1.2, "demand_rate": 400, "price_elasticity": 2.6}
    untaxed, taxed = (appraise(product("markup", facts | {"tax_rate": x})).best for x in (0, 0.2))
    assert untaxed.value("price") < 2.2 and taxed.value("price") > 2.4


def test_a_cut_with_tax_is_answered_by_its_units_and_with_no_note_about_cents():
    facts = {"price": 2.4, "tax_rate": 0.2, "unit_cost": 1.2, "order_cost": 20, "holding_cost": 0.02}
    tea = product("promotion", facts | {"demand_rate": 300, "cut_lift": 0.25, "pack_size": 12})
    found = appraise(with_decision(tea, "price", 2.16))
    assert found.yours.profit == pytest.approx(steady(1.8, 1.2, 20, 0.02, 375, 864))
    assert "term_cost" in codes(tea) - {note.code for note in headline(appraise(tea))[1]}
    assert {note.code for note in headline(found)[1]} == {"assumed", "demand_at_price"}
    answer = plan_answer(found)
    assert (mentions(answer.headline), mentions(answer.detail)) == (
        [25],
        [10, 33, 2.73, "Order quantity", 780],
    )


def test_a_today_that_outlasts_its_shelf_life_pays_for_it_and_no_loss_is_advised():
    cake = {"price": 34.47, "price_elasticity": 2, "demand_rate": 2, "unit_cost": 16.58, "order_cost": 5}
    cake |= {"markup:holding_rate": 0.00573, "pack_size": 1, "min_order": 5, "shelf_life": 1}
    found = appraise(product("markup", cake))
    assert found.today.value("units_expired") > 0
    assert found.gain > 0 or found.verdict != Verdict.FOLLOW
    assert any(
        note.names[:1] == ("shelf_life",) and note.code == "beyond_limit" for note in found.today.notes
    )


@pytest.mark.parametrize("demand", trials(range(150, 160), quick=2))
def test_an_advised_price_earns_what_is_claimed_when_it_is_typed_back(demand):
    meal = {"price": 4.49, "unit_cost": 2.6, "order_cost": 25, "holding_cost": 0.03, "demand_rate": demand}
    meal = product(
        "promotion", meal | {"cut_lift": 0.25, "pack_size": 12, "min_order": 60, "shelf_life": 6 / 7}
    )
    best = reprice(meal, 3.5, 6.7).best
    typed = meal.typing("price", round(best.value("price"), 2))
    assert appraise(typed).plan.profit == pytest.approx(best.profit, rel=1e-9)
