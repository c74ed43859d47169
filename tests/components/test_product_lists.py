"""Costs, shared values and saved settings on the page for lists, without a browser."""

import pytest

from models import MODELS
from models.data import plan_products, read_table, sample_history, to_csv
from models.product import appraise
from tests.data.lists.planned import values_in
from tests.notes import is_mentioned
from tests.reference.budget import grocery

from .running import box, open_page, press, ran, type_in, words

LIST = (
    b"Item,price,demand_rate,order_cost,holding_cost\nOat milk,2.29,900,50,0.04\nEspresso,15.77,300,50,0.04\n"
)


def uploaded(data, model="promotion", name="list.csv"):
    app = open_page("products")
    ran(app.selectbox("products-model").set_value(model))
    return ran(app.file_uploader[0].upload(name, data))


def plans_of(app):
    return app.session_state["desk-products"]._kept["plans"][1]


def test_a_cost_list_is_joined_and_does_not_outlive_its_product_list():
    app = uploaded(LIST)
    assert is_mentioned(words(app), "Unit cost") and not app.metric
    ran(app.file_uploader[0].upload("costs.csv", b"Name;Cost\nespresso;10,39\nTea;1\n"))
    assert is_mentioned(words(app), "Oat milk", "Tea")
    assert list(plans_of(app).frame["plan_status"]) == ["error", "ok"]
    ran(app.button("products-change").click())
    ran(app.file_uploader[0].upload("other.csv", LIST.replace(b"900", b"800")))
    assert is_mentioned(words(app), "Unit cost") and not app.metric


def test_only_a_value_that_means_the_same_goes_on_to_another_model():
    app = uploaded(LIST, "display")
    type_in(app, "products-shared-display-price_response", 7)
    type_in(app, "products-shared-unit_cost", 1.2)
    ran(app.selectbox("products-model").set_value("markdown"))
    assert box(app, "products-shared-markdown-price_response").value == ""
    ran(app.selectbox("products-model").set_value("markup"))
    assert box(app, "products-shared-unit_cost").value == "1.2"


def test_a_cost_typed_for_one_fitted_product_stays_with_that_product():
    app = press(open_page("fit"), "Try the price sample")
    type_in(app, "fit-cost", 1.2)
    ran(app.selectbox("fit-group").set_value("Ground coffee"))
    assert box(app, "fit-cost").value == ""
    type_in(app, "fit-cost", 3.1)
    press(app, "Plan all 3")
    ran(app.switch_page("pages/products.py"))
    type_in(app, "products-shared-order_cost", 40)
    type_in(app, "products-shared-holding_cost", 0.02)
    plans = plans_of(app)
    assert [values_in(plans, row)["unit_cost"] for row in (2, 3)] == [1.2, 3.1]
    assert plans.frame["plan_status"][4] == "error"

    ran(app.selectbox("products-open").set_value("Ground coffee (row 3)"))
    scenario = press(app, "Open in").session_state["bench-promotion"].scenario
    assert scenario.current_price == scenario.estimate.values["price"] == 6.99
    assert appraise(scenario).gain == pytest.approx(plans.frame["plan_gain"][3])


def test_a_cost_is_not_kept_when_a_filter_picks_another_product():
    app = press(open_page("fit"), "Try the price sample")
    app.session_state["desk-fit"].choices.update(
        {"by": None, "filter-0": "Product", "value-0": "Oat biscuits"}
    )
    type_in(ran(app), "fit-cost", 1.2)
    assert box(app, "fit-cost").value == "1.2"
    assert box(ran(app.text_input("fit-value-0").set_value("Ground coffee")), "fit-cost").value == ""


def test_a_workbook_brings_back_its_model_units_and_values():
    table = read_table(to_csv(grocery(3).drop(columns=["order_cost", "promotion_lift"])))
    shared = {"order_cost": 33, "promotion_lift": 0.15}
    first = plan_products(MODELS["promotion"], table, shared, budget=80, currency="€", time_unit="day")
    app = uploaded(first.to_xlsx(), "newsvendor", "plans.xlsx")
    assert plans_of(app).to_do.equals(first.to_do)
    assert box(app, "products-shared-promotion-promotion_lift").value == "15"
    type_in(app, "products-budget-promotion", None)
    assert plans_of(app).spend["time"] > 80


def test_a_misspelt_name_is_paired_by_a_tick_and_the_costs_then_make_way():
    app = uploaded(LIST)
    ran(app.file_uploader[0].upload("costs.csv", "Name;Cost\nExpresso;10,39 €\nOat milk;1,26 €\n".encode()))
    assert list(plans_of(app).to_do["What to do"]) == ["Follow the plan", "Give its cost"]
    ran(app.checkbox[0].check())
    assert values_in(plans_of(app), 3)["unit_cost"] == 10.39
    assert plans_of(app).settings.wording.currency == "€"
    assert not next(each for each in app.expander if "own costs" in each.label).proto.expanded


def test_a_till_export_given_as_a_list_is_sent_on_to_be_fitted():
    assert "past sales" not in words(uploaded(LIST))
    app = press(uploaded(sample_history("till")), "Fit these sales")
    assert "lines became 154 open days" in words(app)


def to_the_list(app):
    press(app, "Plan all 3")
    return ran(app.switch_page("pages/products.py"))


def type_in_grid(app, name, cells):
    """What the grid stores for cells typed into it, which this harness cannot edit."""
    app.session_state["desk-products"].choices[f"typed-{name}"] = cells
    return ran(app)


def values(app, name):
    return [values_in(plans_of(app), row).get(name) for row in plans_of(app).frame.index]


def test_plan_all_pressed_again_keeps_the_cost_list_and_what_was_typed():
    app = to_the_list(press(open_page("fit"), "Try the price sample"))
    ran(app.file_uploader[0].upload("costs.csv", b"Name,Cost\nOat biscuits,1.2\nGround coffee,3.1"))
    type_in(app, "products-shared-order_cost", 40)
    type_in(app, "products-shared-holding_cost", 0.02)
    type_in_grid(app, "unit_cost", {4: 0.9})
    to_the_list(ran(app.switch_page("pages/fit.py")))
    assert (values(app, "unit_cost"), values(app, "order_cost")) == ([1.2, 3.1, 0.9], [40] * 3)


def test_one_products_own_order_cost_leaves_the_others_theirs():
    app = uploaded(b"Item,price,unit_cost,demand_rate,holding_cost\nTea,3,2,90,0.04\nJam,3,2,90,0.04")
    type_in(app, "products-shared-order_cost", 40)
    type_in_grid(app, "order_cost", {3: 5.0})
    assert values(app, "order_cost") == [40, 5]


def test_the_newer_of_a_typed_cost_and_a_cost_list_wins_and_says_so():
    app = type_in_grid(uploaded(LIST), "unit_cost", {2: 1.0, 3: 9.0})
    ran(app.file_uploader[0].upload("costs.csv", b"Name,Cost\nEspresso,10.39"))
    assert values(app, "unit_cost") == [1, 10.39]
    assert is_mentioned(words(app), "Unit cost", 1)
    type_in_grid(app, "unit_cost", {2: 1.0, 3: 11.0})
    assert values(app, "unit_cost") == [1, 11]
    assert "What you typed replaces" in words(app)


def test_a_shelf_life_with_no_unit_is_asked_about_and_keeps_its_days():
    app = uploaded(b"price,unit_cost,demand_rate,order_cost,Shelf life\n3,2,90,40,10")
    type_in(app, "products-shared-holding_cost", 0.07)
    type_in(app, "products-shared-lead_time", 6)
    assert not app.metric
    ran(app.selectbox("products-unit-column-Shelf life").set_value("Days"))
    assert values(app, "shelf_life") + values(app, "lead_time") == pytest.approx([10 / 7, 6 / 7])
    ran(app.selectbox("products-units-time").set_value("month"))
    found = [values(app, name)[0] for name in ("shelf_life", "lead_time", "holding_cost")]
    assert found == pytest.approx([10 / 30.44, 6 / 30.44, 0.3044])
    ran(app.selectbox("products-units-time").set_value("season"))
    assert not app.metric
    assert values(type_in(app, "products-shared-period_days", 100), "shelf_life") == [0.1]


def test_tax_and_other_shares_are_typed_as_per_cents():
    app = type_in(uploaded(LIST), "products-shared-unit_cost", 1)
    type_in(app, "products-shared-tax_rate", 20)
    type_in(app, "products-shared-service_level", 90)
    assert values(app, "tax_rate") + values(app, "service_level") == [0.2, 0.2, 0.9, 0.9]


def test_the_newer_of_two_figures_for_one_fact_wins():
    app = type_in(uploaded(LIST), "products-shared-unit_cost", 1)
    type_in(app, "products-shared-price_elasticity", 4)
    type_in(app, "products-shared-cut_lift", 100 / 9)
    assert values(app, "price_elasticity") == pytest.approx([1, 1])
    assert box(app, "products-shared-price_elasticity").value == ""


def test_plan_all_has_the_corrected_price_of_every_product():
    app = type_in(press(open_page("fit"), "Try the price sample"), "fit-typed", 2.35)
    ran(app.selectbox("fit-group").set_value("Ground coffee"))
    to_the_list(type_in(app, "fit-typed", 6.5))
    assert read_table(app.session_state["desk-products"].data).numbers("price").tolist()[:2] == [2.35, 6.5]
