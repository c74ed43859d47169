"""What a list's headings and cells say, and what is done with a cell that says nothing."""

import io

import numpy as np
import openpyxl
import pytest

from models import MODELS, InputError
from models.data import join_costs, plan_products, read_table
from models.data.lists.messages import message
from models.data.lists.summary import cards
from models.product import Scenario, appraise
from tests.data.lists.planned import values_in
from tests.notes import by_code
from tests.reference.budget import grocery

COSTS = {"order_cost": 10, "holding_cost": 0.05}


def plan(text, shared=COSTS, model="promotion", **options):
    return plan_products(MODELS[model], read_table(text.encode()), shared, **options)


@pytest.mark.parametrize("model", ["markup", "display", "promotion"])
def test_a_shops_facts_give_the_plan_of_one_product_in_any_model(model):
    facts = {
        "price": 5,
        "unit_cost": 3,
        "order_cost": 30,
        "holding_cost": 0.05,
        "demand_rate": 400,
        "cut_lift": 0.3,
    }
    row = plan(f"{','.join(facts)}\n{','.join(map(str, facts.values()))}", {}, model).frame.loc[2]
    best = appraise(Scenario(model=model, name="One", product="One", facts=facts)).best
    assert [row[f"best_{name}"] for name in ("profit", *best.decisions)] == pytest.approx(
        [best.profit, *best.decisions.values()]
    )


def test_a_plain_heading_stands_for_a_technical_label():
    text = "price,unit_cost,market_mean,{},{}\n5,3,400,80,normal"
    plain = plan(text.format("Spread of demand", "Shape of demand"), {}, "newsvendor").frame
    named = plan(text.format("market_sd", "distribution"), {}, "newsvendor").frame
    assert plain["best_profit"].tolist() == named["best_profit"].tolist()


def test_a_heading_that_says_share_keeps_the_holding_cost_a_share():
    text = "price,unit_cost,demand_rate,cut_lift,order_cost,Holding cost (share of cost a week)\n5,3,400,0.3,30,0.05"
    assert values_in(plan(text, {}, "markup"), 2)["holding_rate"] == 0.05


@pytest.mark.parametrize(
    ("heading", "cell"), [("Elasticity", 3), ("Elasticity", -3), ("Elasticity of demand", 3)]
)
def test_an_elasticity_under_its_usual_name_is_used(heading, cell):
    frame = plan(f"price,Cost,demand_rate,{heading},min_price,max_price\n5,3,4000000,{cell},4,9").frame
    assert frame["best_price"][2] == pytest.approx(4.5, abs=0.011)


def test_a_price_that_demand_ignores_stays_and_a_likely_column_is_named():
    plans = plan("price,Cost,demand_rate,Price sensitivity,min_price,max_price\n5,3,400,3,4,9")
    assert (plans.frame["best_price"][2], plans.totals["time"].gain) == (5, 0)
    assert "range" not in plans.frame["plan_message"][2]
    assert by_code(plans.notes)["near_miss"] == {"columns": ["Price sensitivity"], "name": "price_elasticity"}


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Selling_price,Cost_price", "1.5,0.6"),
        ("Cost,Purchase cost,Price [Main Street],In stock [Main Street]", "0.6,,1.5,20"),
        ("Price ex VAT,Price inc VAT,Cost", "1.25,1.5,0.6"),
        ("Price,Pack size,Cost", "1.5,12,7.2"),
    ],
)
def test_a_tills_headings_give_the_price_and_the_cost(header, cells):
    values = values_in(plan(f"Item,{header}\nCola,{cells}", {**COSTS, "demand_rate": 20}), 2)
    assert (values["price"], values["unit_cost"]) == pytest.approx((1.5, 0.6))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Price (incl. VAT),VAT rate,Cost (excl. VAT)", "24,20%,21"),
        ("Price,VAT %,Cost", "24,20,21"),
        ("Price,tax_rate,Cost incl. VAT", "24,0.2,25.2"),
        ("Price excl. VAT,VAT,Cost", "20,20%,21"),
    ],
)
def test_sales_tax_is_no_revenue(header, cells):
    assert plan(f"{header},demand_rate\n{cells},100").frame["best_profit"][2] == pytest.approx(-110)


def test_a_tax_that_is_not_plainly_a_rate_is_not_guessed():
    amount = plan("Price,VAT,Cost,demand_rate\n2.4,0.4,1,100")
    assert (values_in(amount, 2)["tax_rate"], amount.notes[-1].figures["name"]) == (0, "tax_rate")
    assert plan("Price incl. VAT,Cost,demand_rate\n2.4,1,100").notes[-1].code == "no_tax_rate"
    assert plan("Price,VAT rate,Cost,demand_rate\n2.4,20,1,100").frame["plan_status"][2] == "error"


def test_an_empty_cell_takes_the_value_for_all_rows_or_says_what_it_took():
    text = "price,unit_cost,demand_rate,order_cost,decay_rate,pack_size\n3,2,100,40,0.1,6\n3,2,100,,,"
    plans = plan(text, {**COSTS, "pack_size": 12})
    names = ("order_cost", "decay_rate", "pack_size")
    assert [[values_in(plans, row)[x] for x in names] for row in (2, 3)] == [[40, 0.1, 6], [10, 0, 12]]
    assert ["“decay_rate” is empty" in text for text in plans.frame["plan_message"]] == [False, True]
    assert list(plan(text, {"holding_cost": 0.05}).frame["plan_status"]) == ["ok", "error"]


def test_a_rows_own_answer_wins_over_an_input_for_all_rows():
    plans = plan(
        "price,unit_cost,demand_rate,cut_lift\n3,2,100,25%\n3,2,100,", {**COSTS, "price_elasticity": 4}
    )
    assert [values_in(plans, row)["price_elasticity"] for row in (2, 3)] == pytest.approx(
        [-np.log(1.25) / np.log(0.9), 4]
    )


def test_after_a_cost_rise_the_totals_say_that_profit_has_fallen():
    model, text = (
        MODELS["promotion"],
        "Item,price,Cost,demand_rate,price_elasticity,min_price,max_price\nTea,3,2,100,3,2,6",
    )
    plans = plan_products(
        model, join_costs(model, read_table(text.encode()), read_table(b"Item,Cost\nTea,2.6")), COSTS
    )
    assert plans.earlier["time"] == pytest.approx(100 - 10)
    assert plans.earlier["time"] > plans.totals["time"].profit > plans.totals["time"].gain > 0
    details = " ".join(detail for *_, detail in cards(plans))
    assert "than today" not in details and "less" in details
    assert plan_products(model, read_table(plans.to_xlsx())).earlier == pytest.approx(plans.earlier)


def test_a_product_that_is_listed_twice_is_named():
    plans = plan("Item,price,unit_cost,demand_rate\nTea,3,2,100\nJam,3,2,100\nTEA,3,2,50")
    assert by_code(plans.notes)["listed_twice"] == {"products": "“TEA”"}


@pytest.mark.parametrize("budget", [33.33, 100, 257.77])
def test_a_workbook_opens_on_a_sheet_that_keeps_to_the_budget_and_warns_in_each_row(budget):
    products = grocery(12).assign(fit_doubt=["Few rows."] + [""] * 11)
    plans = plan_products(MODELS["promotion"], read_table(products), budget=budget, time_unit="week")
    header, *rows = openpyxl.load_workbook(io.BytesIO(plans.to_xlsx())).active.values
    spends = [row[header.index("Promotion spend ($ a week)")] for row in rows]
    assert budget - 0.06 <= round(sum(spends), 2) <= budget
    assert "Few rows." in rows[0][header.index("Note")]


def test_a_shelf_life_with_no_unit_is_asked_about():
    text = "price,unit_cost,demand_rate,fit_period,{}\n3,2,100,week,10"
    with pytest.raises(InputError, match="“Shelf life” does not say its unit") as raised:
        plan(text.format("Shelf life"))
    assert raised.value.names == ("shelf_life",)
    answered = plan(text.format("Shelf life"), columns={"shelf_life (days)": "Shelf life"})
    for plans in (
        answered,
        plan_products(MODELS["promotion"], read_table(answered.to_xlsx())),
        plan(text.format("Shelf life (days)")),
    ):
        assert values_in(plans, 2)["shelf_life"] == pytest.approx(10 / 7)
    assert values_in(plan(text.format("shelf_life")), 2)["shelf_life"] == 10


@pytest.mark.parametrize("heading", ["shelf_life", "Shelf life", "Shelf life (days)"])
def test_goods_age_on_closed_days(heading):
    plans = plan(
        f"price,unit_cost,demand_rate,fit_period,period_days,{heading}\n3,2,10,day,{7 / 6},7",
        {**COSTS, "order_cost": 20, "lead_time": 3.5},
    )
    assert (plans.frame["best_order_quantity"][2], plans.frame["best_reorder_point"][2]) == pytest.approx(
        (60, 30)
    )
    assert plans.to_do["Order about every (days)"][2] == 7
    assert "shelf life of 7 days" in plans.frame["plan_message"][2]
    assert plans.scenario(2).wording.duration(6) == "7 days"


def test_a_value_for_all_rows_keeps_the_unit_that_it_names():
    text, shared = (
        "price,unit_cost,demand_rate\n3,2,100",
        {"order_cost": 10, "holding_cost (a week)": 0.07, "shelf_life (days)": 6},
    )
    values = values_in(plan(text, shared, time_unit="month"), 2)
    assert (values["shelf_life"], values["holding_cost"]) == pytest.approx((6 / 30.44, 0.3044))
    with pytest.raises(InputError, match="period_days"):
        plan(text, shared, time_unit="season")
    assert values_in(plan(text, {**shared, "period_days": 60}, time_unit="season"), 2)["shelf_life"] == 0.1


def test_a_workbook_says_once_that_goods_with_no_shelf_life_are_taken_to_keep():
    text = "Item,price,unit_cost,demand_rate,shelf_life\nRice,3,2,5,{}\nMilk,3,2,5,1"
    for life, times in (("", 1), ("90", 0)):
        plans = plan(text.format(life), time_unit="week")
        notes = [row[0] for row in read_table(plans.sheet_to_xlsx()).side_sheet("Shelflab notes")]
        assert notes.count(message("nothing_spoils")) == times
        assert plans.to_do["Note"].tolist() == plans.frame["plan_message"].tolist()


def test_weekly_sales_are_the_demand_as_in_a_price_list_or_a_stock_list():
    plans = plan("Item,Price,Cost,Weekly sales\nTea,4,2,400")
    assert plans.frame["best_order_quantity"].tolist() == pytest.approx([(2 * 10 * 400 / 0.05) ** 0.5])
    assert plans.settings.wording.time_unit == "week"
