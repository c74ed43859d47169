"""Two routes to one question give the same answer, whichever features are combined on the way."""

import math
from dataclasses import replace

import numpy as np
import pytest

from models import MODELS
from models.product import Scenario, appraise
from models.product.describing import completed, in_model
from models.product.facts import key_for
from models.product.goal_seeking import seek
from models.product.plans import as_today, todays_plan, with_decision, with_elasticity
from models.product.scenario import example_scenario
from models.product.sentences import headline, plan_answer
from models.product.time_units import in_time_unit
from models.product.uncertainty import scenario_risk
from models.product.what_ifs import nearby_changes
from models.sharing import read_scenarios, write_scenarios
from models.sharing.links import Link, read_link, write_link

from .products import HONEY, SEASON, price_fit, product

PLAIN = {key: x for key, x in HONEY.items() if ":" not in key}
PROMOTED = {"markdown:promotion_spend": 100, "markdown:promotion_lift": 0.2, "markdown:max_promotion": 2}


def offer():
    return product("offer", PLAIN | {"offer:offer_length": 2, "offer:supplier_funding": 0.8})


def season(**today):
    return replace(
        product("markdown", PLAIN | SEASON | PROMOTED | {"markdown:price_response": 200}), current=today
    )


def crossing(scenario, name, low, high, target=0, keep_price=True):
    picture = seek(appraise(scenario), name, target, low, high, keep_price=keep_price).picture
    (found,) = (mark.x for mark in picture.marks if mark.label == "Meets the target")
    return found


@pytest.mark.parametrize("cost", [2.7, 3.4])
def test_a_leftover_follows_a_tried_cost_through_a_link_a_file_and_into_today(cost):
    tried = offer().trying({"unit_cost": cost})
    linked = read_link(MODELS["offer"], write_link(Link(tried))).scenario
    assert linked == tried == read_scenarios(write_scenarios([tried]))[0]
    assert linked.todays_inputs["salvage_value"] == pytest.approx(0.95 * 3)
    assert linked.inputs["salvage_value"] == pytest.approx(0.95 * cost)
    assert as_today(tried) == offer().stating({"unit_cost": cost})


def test_a_leftover_that_is_typed_back_to_todays_worth_stays_there():
    today = offer().inputs["salvage_value"]
    typed = offer().trying({"unit_cost": 3.4}).typing("salvage_value", today)
    assert typed.inputs["salvage_value"] == today
    assert read_scenarios(write_scenarios([typed])) == [typed]


def test_spoilage_in_a_week_is_not_taken_for_that_of_a_season():
    there = in_model(product("promotion", PLAIN | SEASON | {"spoilage": 0.2}), MODELS["markdown"])
    assert math.exp(-there.inputs["decay_scale"]) == pytest.approx(0.8)
    assert math.exp(-in_model(there, MODELS["promotion"]).inputs["decay_rate"]) == pytest.approx(0.8)


def test_a_typed_spend_is_spent_beside_todays_markdown_and_in_any_time_unit():
    spending = with_decision(season(markdown_price=4), "promotion_spend", 200)
    for each in (spending, in_time_unit(spending, "day")):
        assert appraise(each).yours.value("promotion_spend") == pytest.approx(200)


def test_a_typed_spend_may_go_beyond_a_limit_as_a_typed_lift_may():
    limited = product("promotion", HONEY | {"promotion:max_promotion": 1.2})
    yours = appraise(with_decision(limited, "promotion_spend", 90)).yours
    assert yours.decisions["promotion"] == pytest.approx(1.3)
    assert not yours.allowed


def test_a_tried_spoilage_shape_earns_the_same_in_another_time_unit():
    weekly = product("display", PLAIN | {"spoilage": 0.1}).trying({"decay_shape": 2})
    before, after = appraise(weekly), appraise(in_time_unit(weekly, "day"))
    assert 7 * after.yours.profit == pytest.approx(before.yours.profit)
    assert 7 * after.today.profit == pytest.approx(before.today.profit)


def test_the_price_that_breaks_even_does_so_when_it_is_typed():
    dearer = season(markdown_price=5).trying({"unit_cost": 3.2})
    price = crossing(dearer, "price", 2, 8)
    assert appraise(with_decision(dearer, "price", price)).yours.profit == pytest.approx(0, abs=1e-3)


def test_an_order_that_outlasts_its_shelf_life_has_a_break_even():
    too_many = with_decision(product("promotion", PLAIN | {"shelf_life": 1}), "order_quantity", 440)
    cost = crossing(too_many, "unit_cost", 1, 6)
    # 400 of the 440 units sell in the week, and the stock falls from 440 to 40.
    assert cost == pytest.approx((5 * 400 - 30 - 0.05 * 240) / 440, rel=1e-3)


def test_the_price_of_your_plan_follows_the_cost_only_if_it_may():
    priced = with_decision(product("markup", PLAIN), "price", 5.5)
    for keep_price, plan in ((True, priced), (False, with_decision(priced, "markup", 5.5 / 3))):
        cost = crossing(priced, "list_cost", 3, 9, 500, keep_price)
        assert appraise(plan.trying({"list_cost": cost})).yours.profit == pytest.approx(500)


def test_your_plan_lies_on_the_grid_of_nearby_changes_with_todays_markdown():
    mine = with_decision(season(markdown_price=4, promotion=1).trying({"price": 5.5}), "promotion_spend", 0)
    found = appraise(mine)
    grid = nearby_changes(mine, found.today, found.yours)
    assert grid.gain[0, np.isclose(grid.axes[0][1], 0.1)] == pytest.approx(
        found.yours.profit - found.today.profit
    )


@pytest.mark.parametrize("price", [4.5, 5.5])
def test_a_new_price_with_no_markdown_has_none_once_it_is_todays(price):
    tried = season(markdown_price=5, promotion=1.1).trying({"price": price})
    assert todays_plan(as_today(tried)).profit == pytest.approx(appraise(tried).yours.profit)
    assert as_today(tried).current == {"markdown_price": price, "promotion": 1.1}


def test_a_new_cost_that_becomes_todays_leaves_the_shelf_price():
    dearer = replace(product("markup", PLAIN), current={"markup": 1.6}).trying({"list_cost": 3.3})
    assert todays_plan(as_today(dearer)).value("price") == pytest.approx(4.8)


def test_an_elasticity_that_is_set_at_todays_price_leaves_todays_sales():
    ignoring = product("promotion", {key: x for key, x in PLAIN.items() if key != "cut_lift"})
    responding = with_elasticity(as_today(ignoring.trying({"price": 4.5})), 2)
    assert todays_plan(responding).value("units_sold") == pytest.approx(400)


def fitted(model, **facts):
    costs = {"unit_cost": 3, "order_cost": 30, "holding_cost": 0.05}
    return product(model, costs, estimate=price_fit(3, 0.2)).stating(facts)


@pytest.mark.parametrize("model", ["promotion", "markup", "display"])
def test_a_demand_in_place_of_the_fits_keeps_the_fits_elasticity(model):
    cut = appraise(with_decision(fitted(model, demand_rate=800), "price", 4.995))
    assert cut.yours.value("units_sold") == pytest.approx(800 * 1.003, rel=1e-5)


@pytest.mark.parametrize("model", ["promotion", "markup", "display"])
@pytest.mark.parametrize("facts", [{"demand_rate": 800}, {"price_elasticity": 2}])
def test_a_fits_doubt_about_the_elasticity_leaves_todays_profit_whatever_is_stated(model, facts):
    found = appraise(with_decision(fitted(model, **facts), "price", 5.5))
    risk = scenario_risk(found)
    assert risk.current_profit == pytest.approx(found.today.profit)
    assert risk.percentiles[5] < found.yours.profit < risk.percentiles[95]


@pytest.mark.parametrize("model", ["promotion", "markup", "display"])
def test_a_fit_gives_no_verdict_on_a_price_once_its_elasticity_is_replaced(model):
    def has_verdict(**facts):
        _, notes = headline(appraise(with_decision(fitted(model, **facts), "price", 5.5)))
        return "price_verdict" in {note.code for note in notes}

    assert has_verdict() and has_verdict(price_elasticity=3) and has_verdict(demand_rate=800)
    assert not has_verdict(price_elasticity=1.2) and not has_verdict(cut_lift=0.1)


def test_a_plan_with_no_later_cut_has_none_in_any_draw():
    stock = product("clearance", PLAIN | {"clearance:stock": 3000, "clearance:time_left": 8})
    risk = scenario_risk(appraise(replace(stock, risk={"time_left": (6, 8, 10)})))
    # The 5th percentile of the time left is 6 + √0.4 weeks, in which 400 a week sell at 5. Draws lie 6 apart there.
    assert (risk.refused, risk.percentiles[5]) == (0, pytest.approx(2000 * (6 + 0.4**0.5) - 9000, abs=12))


def test_a_plan_with_no_markdown_has_none_at_any_drawn_price():
    plain = replace(product("markdown", PLAIN | SEASON), risk={"price": (4.5, 5, 5.5)})
    risk = scenario_risk(appraise(plain))
    lowest = appraise(plain.trying({"price": 4.5 + 0.025**0.5})).yours.profit
    assert (risk.refused, risk.percentiles[5]) == (0, pytest.approx(lowest, rel=1e-4))


def test_todays_price_replaces_an_older_markup():
    corrected = replace(product("markup", PLAIN), current={"markup": 1.6}).stating({"price": 5.2})
    assert todays_plan(corrected).value("price") == pytest.approx(5.2)
    assert ("replaced", ("markup:current_markup",)) in [(x.code, x.names) for x in corrected.notes]


def test_a_days_order_becomes_a_weeks_with_its_demand():
    daily = product("newsvendor", PLAIN | {"newsvendor:market_sd": 0}, time_unit="day")
    daily = replace(daily, current={"order_quantity": 420})
    assert todays_plan(in_time_unit(daily, "week")).profit == pytest.approx(7 * (5 * 400 - 3 * 420))


def test_a_reference_price_that_becomes_todays_leaves_the_shelf_price():
    assert as_today(fitted("markup").trying({"reference_price": 5.5})).todays_price == pytest.approx(5)


@pytest.mark.parametrize("source", ["markup", "promotion"])
def test_an_offer_is_cut_from_todays_price_and_not_from_one_that_was_tried(source):
    tried = with_decision(product(source), "price", 4.5)
    offer = completed(in_model(tried, MODELS["offer"]).stating({"offer:offer_length": 2}))
    assert appraise(replace(offer, current={"discount": 0.1})).yours.value("offer_price") == pytest.approx(
        4.5
    )


def test_the_lift_that_a_cut_needs_is_said_of_the_cut_alone_when_more_has_changed():
    cut = with_decision(product("promotion"), "price", 4.5)
    assert "cut needs 33%" in plan_answer(appraise(cut)).detail
    assert "cut, taken alone, needs 33%" in plan_answer(appraise(cut.trying({"unit_cost": 2}))).detail


def test_an_offer_names_the_side_effects_that_it_assumes_away():
    offer = product("offer", {**HONEY, "offer:offer_length": 2})
    assert {"switch_share", "stockpile_share"} <= offer.assumed.keys() and "other_margin" not in offer.assumed
    assert "other_margin" in offer.stating({key_for(MODELS["offer"], "switch_share"): 0.3}).assumed


def test_a_days_order_becomes_a_weeks_while_the_product_is_in_another_model():
    daily = product("newsvendor", PLAIN | {"newsvendor:market_sd": 0}, time_unit="day")
    away = in_model(replace(daily, current={"order_quantity": 420}), MODELS["promotion"])
    assert in_model(in_time_unit(away, "week"), MODELS["newsvendor"]).current == {"order_quantity": 7 * 420}


@pytest.mark.parametrize(
    "marketing",
    [
        {"marketing_spend": 100, "marketing_lift": 0.2},
        {"effort_cost": 10, "response_linear": 0.04, "response_quadratic": -0.002, "max_effort": 6},
    ],
)
def test_a_week_of_marketing_costs_and_earns_as_much_as_seven_days(marketing):
    daily = product("newsvendor", PLAIN | {"market_sd": 0} | marketing, time_unit="day")
    daily = with_decision(replace(daily, current={"effort": 5}), "marketing_spend", 30)
    before, after = appraise(daily).compared, appraise(in_time_unit(daily, "week")).compared
    for label in ("Today", "Yours", "Best"):
        for name in ("profit", "marketing_spend"):
            assert after[label].value(name) == pytest.approx(7 * before[label].value(name))


def test_dates_in_steps_of_a_week_stay_so_in_another_time_unit():
    weekly = product("clearance", PLAIN | {"clearance:stock": 4000, "clearance:time_left": 6})
    best = in_time_unit(weekly, "month").solve()
    assert (best.value("gain"), 30.44 * best.value("cut_time")) == pytest.approx((4260, 7))
    unfinished = weekly.stating({"clearance:stock": None})
    assert "clearance:time_step" not in in_time_unit(unfinished, "day").facts


@pytest.mark.parametrize(("unit", "week"), [("day", 7), ("month", 7 / 30.44)])
def test_dates_in_steps_of_a_week_stay_so_when_another_model_changes_the_time_unit(unit, week):
    weekly = product("clearance", PLAIN | {"clearance:stock": 4000, "clearance:time_left": 6})
    away = in_time_unit(in_model(weekly, MODELS["promotion"]), unit)
    best = in_model(away, MODELS["clearance"]).solve()
    assert (best.inputs["time_step"], best.value("gain")) == pytest.approx((week, 4260))
    assert in_time_unit(product("promotion"), unit).facts.keys() == HONEY.keys()


@pytest.mark.parametrize("example", MODELS["markup"].examples, ids=lambda x: x.name)
def test_an_example_keeps_its_price_and_the_length_of_its_season(example):
    start = example_scenario(MODELS["markup"], example)
    seasonal = in_time_unit(start, "season", 90)
    linked = read_link(MODELS["markup"], write_link(Link(seasonal))).scenario
    assert linked.days_in_time_unit == 90
    assert (seasonal.todays_price, linked.todays_price) == pytest.approx((start.todays_price,) * 2)


@pytest.mark.parametrize(("case", "price"), [(12, 4.56), (100, 4.49)])
def test_a_markdown_that_is_assumed_for_today_is_in_cents_and_does_not_beat_the_best(case, price):
    cased = product("markdown", PLAIN | SEASON | {"markdown:price_response": 200, "pack_size": case})
    found = appraise(replace(cased, current={"promotion": 1}))
    assert (found.today.value("markdown_price"), found.gain) == (pytest.approx(price), 0)


def test_a_discount_that_a_deal_leaves_open_is_in_cents():
    found = appraise(with_decision(offer(), "order_quantity", 1500))
    price = found.yours.value("offer_price")
    assert price == pytest.approx(round(price, 2), abs=1e-9)
    assert found.yours.profit <= found.best.profit


def test_products_that_are_made_from_inputs_may_each_have_a_price_today():
    def gain(price, today):
        return appraise(
            Scenario(model="promotion", name="A", inputs={"price": price}, current_price=today)
        ).gain

    both = gain(np.array([120, 130]), np.array([125, 126]))
    assert both == pytest.approx([gain(120, 125), gain(130, 126)])
