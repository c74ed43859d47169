"""A model's calculators and pointers on its page."""

import pytest

from models.product.sentences import headline
from tests.notes import codes, is_mentioned, mentioned

from .running import box, charts, open_page, press, ran, scenario, type_in, words


def test_a_deal_is_typed_in_per_cent_and_a_bad_one_loses_nothing():
    app = type_in(open_page("offer", _tab="sheets"), "offer-plan-yours-discount", 25)
    assert scenario(app, "offer").current == {"discount": 0.25}
    app = type_in(app, "offer-plan-yours-discount", 250)
    assert mentioned(app.toast)[0][1:4] == [250, 0, 100]
    assert box(app, "offer-plan-yours-discount").value == "25"
    assert scenario(type_in(app, "offer-plan-yours-discount", None), "offer").current == {}


def test_a_calculators_entry_is_refused_in_the_per_cents_of_its_box():
    app = type_in(open_page("offer", _tab="sheets", _sheet="kinds"), "offer-entry-kinds-percent_off", 120)
    assert mentioned(app.toast)[0][:4] == ["Per cent off", 120, 0, 100] and not scenario(app, "offer").entries


def stock_left(app):
    return next(each for each in app.text_input if each.key.endswith("stock_left"))


def test_a_second_click_on_plan_again_records_no_second_week():
    app = open_page("clearance", _tab="sheets")
    counted = stock_left(app).set_value("540")
    press(app, "Plan again")
    assert (stock_left(app).key != counted.key, stock_left(app).value) == (True, "")
    inputs = scenario(press(app, "Plan again"), "clearance").inputs
    assert (inputs["stock"], inputs["time_left"]) == (540, 7)
    assert scenario(press(app, "Undo"), "clearance").inputs["stock"] == 600


def test_funding_takes_a_per_cent_once_it_says_of_what():
    app = type_in(open_page("offer"), "offer-box-supplier_funding", "15%")
    assert "15% of the cost" in mentioned(app.toast)[0]
    inputs = scenario(type_in(app, "offer-box-supplier_funding", "15% of the cost"), "offer").inputs
    assert inputs["supplier_funding"] == pytest.approx(0.15 * inputs["unit_cost"])


def test_a_share_is_typed_and_shown_as_a_per_cent():
    app = open_page("offer")
    app.session_state["offer-more"] = True
    assert box(ran(app), "offer-box-demand_spread").value == "25"
    app.session_state["offer-more"] = True
    assert scenario(type_in(app, "offer-box-demand_spread", 30), "offer").inputs["demand_spread"] == 0.3


def test_a_count_above_the_stock_is_refused_and_the_plan_stays():
    app = open_page("clearance", _tab="sheets")
    stock_left(app).set_value("700")
    app = ran(next(each for each in app.button if each.label == "Plan again").click())
    assert mentioned(app.error)[0][:3] == ["Stock really left", 700, 600]
    assert scenario(app, "clearance").inputs["stock"] == 600


@pytest.mark.parametrize(("start", "end"), [("markdown", "clearance"), ("promotion", "offer")])
def test_a_pointer_takes_the_users_product_to_the_model_that_suits(start, end):
    app = open_page(start, _product="Honey", price=130, _tab="what_if")
    app = ran(next(each for each in app.button if f"Use {end.title()}" in each.label).click())
    assert app.title[0].value == end.title()
    assert app.session_state[f"bench-{end}"].draft.facts["price"] == 130


COFFEE = {
    "price": 4.5, "reference_price": 4.5, "unit_cost": 2.7, "demand_rate": 1200, "price_elasticity": 2.8483591844,
    "offer_length": 2, "supplier_funding": 0.6, "pack_size": 12, "offer_cost": 0, "feature_lift": 1,
    "salvage_value": 0, "demand_spread": 0, "switch_share": 0, "stockpile_share": 0, "current_discount": 0.25,
}  # fmt: skip
NO_DEAL = {name: x for name, x in COFFEE.items() if name != "current_discount"}


def test_the_break_even_of_a_deal_is_about_that_deal():
    said = words(open_page("offer", **COFFEE, _tab="what_if", _question="goal", _goal="supplier_funding"))
    assert is_mentioned(said, 0, "Supplier's funding", 0.12)


def test_the_cards_show_the_deal_that_the_headline_speaks_of():
    app = open_page("offer", **COFFEE, _tab="sheets")
    assert is_mentioned(words(app), 5448, 2618)
    assert [card.value.replace("\\", "") for card in app.metric] == ["$2,618", "$6,938", "25%", "5,448"]
    advice = app.session_state["bench-offer"].advice
    assert "term_cost" in codes(advice.best.notes), "a fifth of a cent is no news"
    assert "term_cost" not in codes(headline(advice)[1])


def test_a_hint_is_in_the_per_cents_of_its_box():
    app = open_page("offer", **COFFEE, _tab="what_if")
    assert box(app, "offer-plan-yours-discount").placeholder == "25"


def test_a_line_of_nothing_has_no_bar():
    bars = charts(open_page("offer", **COFFEE, _tab="breakdown"))["offer-waterfall"]["data"][0]
    assert len(bars["y"]) == 4


@pytest.mark.parametrize("model_id", ["offer", "clearance", "markup"])
def test_the_form_asks_what_a_cut_does_and_not_for_an_elasticity(model_id):
    said = words(open_page(model_id, _tab="what_if", _question="describe")).split("Still to give")[1]
    lacking = said.splitlines()[0]
    assert "A 10% cut lifts sales by" in lacking and "elasticity" not in lacking


def test_a_wider_range_is_not_advised_where_there_is_none():
    said = words(open_page("offer", **NO_DEAL, _tab="what_if", _question="goal"))
    assert "It comes nearest at $0" in said and "wider" not in said


@pytest.mark.parametrize(("name", "label"), [("demand_rate", "Demand"), ("base_demand", "Base demand")])
def test_a_goal_is_sought_in_the_users_demand_or_the_coefficient_that_a_link_names(name, label):
    app = open_page("display", _product="Honey", _tab="what_if", _question="goal", _goal=name)
    assert f"“{label}”" in words(app) and not app.error
