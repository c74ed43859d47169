"""A user's own product on the pages: a second one, another model, and coming back."""

import pytest

from models import MODELS, Estimate
from models.product import Draft
from models.product.describing import new_product
from models.sharing.links import Link, write_link
from tests.notes import is_mentioned, mentioned
from tests.product.products import HONEY, product

from .running import box, open_page, ran, type_in, words
from .test_supplier_terms import enter
from .test_what_if import go, press, scenario


def opened(start, question="describe"):
    return open_page(start.model, **write_link(Link(start, {"tab": "what_if", "question": question})))


def fill(app, model, **values):
    for name, x in values.items():
        box(app, f"{model}-form-{name}").set_value(str(x))
    return ran(app)


def test_a_second_product_inherits_nothing_from_the_first():
    app = opened(product("promotion"), "plan")
    app = type_in(app, "promotion-plan-today-order_quantity", 1500)
    app = type_in(app, "promotion-plan-yours-price", "-10%")
    app = press(go(app, "promotion", "describe"), "Start a new product")
    app = fill(app, "promotion", price=12, unit_cost=7, order_cost=50, holding_cost=0.1, demand_rate=100)
    second = scenario(press(app, "Plan this product"))
    assert second.solve().profit == pytest.approx(468, abs=0.5)
    assert (second.name, second.current, second.holds, second.changes) == ("My product", {}, {}, {})


def test_a_corrected_product_keeps_its_answers_and_plan_and_can_be_undone():
    app = type_in(opened(product("promotion"), "plan"), "promotion-plan-today-order_quantity", 1500)
    app = fill(go(app, "promotion", "describe"), "promotion", price=6)
    corrected = scenario(app)
    assert corrected.inputs == product("promotion", {**HONEY, "price": 6}).inputs
    assert (corrected.name, corrected.current) == ("Honey", {"order_quantity": 1500})
    assert scenario(press(app, "Undo")).inputs["price"] == 5


def test_an_emptied_fact_is_asked_for_and_the_page_keeps_its_product():
    app = type_in(opened(product("promotion")), "promotion-form-order_cost", None)
    assert ["Order cost"] in mentioned([*app.error, *app.warning, *app.info, *app.markdown])
    assert scenario(app) == product("promotion")


def test_terms_in_the_side_panel_are_in_the_form_and_in_the_next_model():
    app = opened(product("promotion"))
    enter(app, shelf_life=6)
    assert box(app, "promotion-form-shelf_life").value == "6"
    app.switch_page("pages/markup.py")
    app.query_params = {"_tab": "what_if", "_question": "describe"}
    moved = scenario(press(ran(app), "Plan this product"), "markup")
    assert moved.solve().value("cycle_length") <= 6 / 7 * (1 + 1e-9)


def test_typing_the_price_and_cost_of_a_second_products_fit_keeps_that_fit():
    def demand(name, mean):
        estimate = Estimate(kind="demand", values={"mean": mean, "sd": 5, "distribution": "normal"})
        return new_product(MODELS["newsvendor"], Draft(estimate, name, time_unit="day"))

    app = opened(demand("Rolls", 80).stating({"price": 1, "unit_cost": 0.4}))
    app.session_state["bench-newsvendor"].draft = demand("Cake", 20)
    app = press(fill(ran(app), "newsvendor", price=4, unit_cost=2), "Plan this product")
    cake = scenario(app, "newsvendor")
    assert (cake.name, cake.solve().decisions["order_quantity"]) == ("Cake", 20)


def test_a_shelf_life_keeps_its_days_and_a_season_is_asked_about():
    app = opened(product("promotion", {**HONEY, "shelf_life": 6 / 7}))
    app = ran(app.get_by_key("promotion-form-units-time").set_value("month"))
    assert (scenario(app).time_unit, box(app, "promotion-form-shelf_life").value) == ("month", "6")
    app = ran(app.get_by_key("promotion-form-units-time").set_value("season"))
    assert scenario(app).time_unit == "month" and "How many days does one season have?" in words(app)
    app = type_in(app, "promotion-form-units-days", 91)
    assert (scenario(app).time_unit, box(app, "promotion-form-shelf_life").value) == ("season", "6")
    assert scenario(app).inputs["demand_rate"] == pytest.approx(400 * 13)


def test_what_was_typed_is_shown_on_return():
    app = opened(product("display", {**HONEY, "demand_rate": 600}).trying({"price": 4}))
    shown = {
        name: box(app, f"display-form-{name}").value for name in ("demand_rate", "price", "answer-cut_lift")
    }
    assert shown == {"demand_rate": "600", "price": "5", "answer-cut_lift": "30"}


def test_the_next_model_knows_the_product():
    app = opened(product("promotion"))
    app.switch_page("pages/markup.py")
    app.query_params = {"_tab": "what_if", "_question": "describe"}
    app = ran(app)
    assert box(app, "markup-form-order_cost").value == "30"
    assert scenario(press(app, "Plan this product"), "markup") == product("markup")


def test_a_cost_that_is_tried_is_measured_against_today_until_it_is_made_todays():
    app = type_in(opened(product("promotion"), "plan"), "promotion-box-unit_cost", 2.5)
    assert ["Unit cost", 3] in mentioned(app.caption)
    assert "Your changes earn $" in words(app)
    app = press(app, "Make my changes today")
    assert "Your changes earn" not in words(app)
    assert box(go(app, "promotion", "describe"), "promotion-form-unit_cost").value == "2.5"


def test_giving_todays_plan_on_a_changed_example_leaves_todays_price_alone():
    app = type_in(open_page("promotion", _tab="what_if"), "promotion-box-price", 2.24)
    app = type_in(app, "promotion-plan-today-order_quantity", 700)
    assert (scenario(app).todays_price, box(app, "promotion-plan-yours-price").value) == (2.49, "2.24")


def test_the_textbooks_figures_typed_over_the_bakery_give_about_the_textbooks_order():
    app = open_page("newsvendor")
    for name, x in {"price": 10, "unit_cost": 6, "salvage_value": 2}.items():
        app = type_in(app, f"newsvendor-box-{name}", x)
    assert is_mentioned(words(app), 3.5, 10)
    app = type_in(type_in(app, "newsvendor-box-market_mean", 100), "newsvendor-box-market_sd", 20)
    assert app.session_state["bench-newsvendor"].plan.decisions["order_quantity"] > 95


def test_home_leads_to_an_empty_form_and_says_why():
    app = open_page("home")
    while not (buttons := [each for each in app.button if each.label == "Describe my product"]):
        app = ran(app.radio[-1].set_value(app.radio[-1].options[0].replace("\\", "")))
    assert "suits you" in words(app)
    app = ran(buttons[0].click())
    assert "Still to give" in words(app)
    drafts = [getattr(each, "draft", None) for each in app.session_state.to_dict().values()]
    assert [draft.facts for draft in drafts if draft] == [{"pack_size": 1}]
