"""What a list says of its rows: verdicts, plain answers, terms, the sheet to act on, and the way to a page."""

import io
import math

import numpy as np
import openpyxl
import pandas as pd
import pytest

from models import MODELS, InputError, analysis
from models.core.input_mapping import missing_inputs
from models.data import (
    as_product_list,
    fit_demand,
    plan_products,
    read_table,
    sample_history,
    sample_products,
)
from models.data.lists.settings import read_endings
from models.data.lists.summary import budget_sentences
from models.product import appraise
from tests.data.lists.planned import values_in
from tests.reference.budget import grocery

PROMOTION, MARKUP = MODELS["promotion"], MODELS["markup"]
BASICS = {"price": 5, "unit_cost": 3, "demand_rate": 400, "order_cost": 50, "holding_cost": 0.04}
BERRIES = {
    "product": "Berries", "reference_price": 3.5, "price_elasticity": 2.5, "demand_rate": 900, "list_cost": 1.9,
    "order_cost": 30, "holding_rate": 0.02, "decay_rate": 0.3,
}  # fmt: skip


def plan(model, columns, shared=None, **options):
    is_one = not any(isinstance(x, list) for x in columns.values())
    return plan_products(model, read_table(pd.DataFrame([columns] if is_one else columns)), shared, **options)


def test_nonsense_is_marked_and_kept_out_of_the_totals():
    absurd = b"""Name,price,unit_cost,demand_rate,order_cost,holding_cost,decay_rate
Slow washer,4,1,0.1,60,0.002,0
Piano,2500,2000,0.2,15,25,0
Loser,3,2,0.2,50,0.01,0.2"""
    plans = plan_products(PROMOTION, read_table(absurd))
    assert set(plans.frame["plan_status"]) == {"check"}
    for message, words in zip(
        plans.frame["plan_message"], ("would last", "less than one unit", "Do not stock"), strict=True
    ):
        assert words in message
    assert plans.totals == {}
    cake = plan(
        MARKUP, {**BERRIES, "reference_price": 8.4, "demand_rate": 0.2, "list_cost": 6.4, "decay_rate": 0.5}
    )
    assert list(cake.frame.loc[2, ["plan_verdict", "plan_status"]]) == ["do not stock this", "check"]
    assert math.isnan(cake.to_do["Shelf price ($ per unit)"][2])


def test_a_gain_within_rounding_keeps_todays_plan():
    plans = plan(PROMOTION, {**BASICS, "current_order_quantity": [960, 200]})
    assert list(plans.to_do["What to do"]) == ["Keep what you do", "Follow the plan"]
    assert list(plans.to_do["Order (units)"]) == [960, 1000]


def test_the_days_of_a_week_add_up_to_a_week():
    days = as_product_list(fit_demand(read_table(sample_history("demand")), "Loaves sold", by="weekday"))
    plans = plan_products(MODELS["newsvendor"], read_table(days), {"price": 3, "unit_cost": 1.5})
    assert list(plans.totals) == ["week"]
    assert list(plan(PROMOTION, {"item": ["A", "A"], "month": ["May", "June"], **BASICS}).totals) == [
        "round of all 2 periods"
    ]
    assert list(plan(PROMOTION, {"item": ["A", "B"], "season": ["SS", "AW"], **BASICS}).totals) == ["time"]


@pytest.mark.parametrize(
    ("model", "columns", "options"),
    [
        (MARKUP, {**BERRIES, "current_order_quantity": 300, "current_price": 3.2}, {}),
        (MARKUP, {**BERRIES, "current_price": 4.6, "min_price": 4.2, "max_price": 4.8}, {}),
        (MARKUP, {**BERRIES, "current_price": 4.6}, {"endings": (0.49, 0.99)}),
        (PROMOTION, {**BASICS, "cut_lift": 0.2, "min_price": 4, "max_price": 5.5}, {}),
        (PROMOTION, {**BASICS, "cut_lift": 0.2, "current_price": 4.5, "order_quantity": 300}, {}),
        (PROMOTION, {**grocery(1).iloc[0], "current_order_quantity": 300}, {"budget": 20}),
    ],
)
def test_a_row_opens_with_the_gain_that_it_has_in_the_list(model, columns, options):
    plans = plan(model, columns, **options)
    row, found = plans.frame.loc[2], appraise(plans.scenario(2))
    assert row["plan_gain"] > 1
    assert (found.plan.profit - found.today.profit, found.plan.profit) == pytest.approx(
        (row["plan_gain"], row["best_profit"]), rel=1e-6
    )
    assert found.verdict == row["plan_verdict"]


def test_a_rows_doubt_and_interval_go_with_it_to_its_page():
    fitted = {
        "reference_price": 5,
        "price_elasticity": 3,
        "fit_elasticity_low": 1.2,
        "fit_elasticity_high": 4.8,
    }
    plans = plan(
        PROMOTION, {**BASICS, **fitted, "min_price": 4.6, "max_price": 5, "fit_doubt": ["", "Few rows."]}
    )
    sound, doubtful = (appraise(plans.scenario(row)) for row in (2, 3))
    assert (sound.price_verdict, sound.needs_check, doubtful.needs_check) == (
        "too close to call",
        False,
        True,
    )
    assert list(plans.too_close) == [True, False]


@pytest.mark.parametrize(
    "model", [each for each in MODELS.values() if each.mapping.questions], ids=lambda each: each.id
)
def test_plain_answers_give_the_inputs_that_describing_one_product_gives(model):
    example = {**model.defaults, **model.examples[0].inputs}
    answers = {
        each.name: 0.3 if each.valid.holds(0.3) else 2 for q in model.mapping.questions for each in q.answers
    }
    inputs = {name: example[name] for name in missing_inputs(model, answers)}
    inputs |= {"max_promotion": 2} if "max_promotion" in model.inputs else {}
    expected = analysis.describe_product(model, inputs, answers).inputs
    for plans in (plan(model, {**inputs, **answers}), plan(model, inputs, answers)):
        assert plans.scenario(2).inputs == pytest.approx(expected)


def test_a_row_with_no_answer_gets_no_free_promotion_and_a_bare_per_cent_is_refused():
    answers = {"promotion_spend": [40, "", 40, 40], "promotion_lift": ["15%", "", 15, ""], "max_promotion": 3}
    frame = plan(PROMOTION, {**BASICS, **answers}).frame
    assert list(frame["plan_status"]) == ["ok", "ok", "error", "ok"]
    assert frame["best_promotion"][2] > 1 == frame["best_promotion"][3] == frame["best_promotion"][5]
    assert "not complete" in frame["plan_message"][5]
    assert "such as 25% or 0.25" in frame["plan_message"][4]
    assert plan(PROMOTION, {**BASICS, "promotion_spend": 40}).notes[0].code == "not_used"


def test_terms_are_columns_in_cases_and_days_and_an_empty_one_is_off():
    terms = {"pack_size": [12, ""], "min_order (cases)": [100, ""], "lead_time (days)": [3.5, "-"]}
    plans = plan(PROMOTION, {**BASICS, **terms}, time_unit="week", currency="€")
    assert plans.to_do.loc[
        2, ["Cases to order", "Order (units)", "Reorder when stock falls to (units)"]
    ].tolist() == [100, 1200, 200]
    assert plans.to_do["Order about every (days)"].tolist() == [21, 17.5]
    assert math.isnan(plans.to_do["Cases to order"][3])
    assert "€" in plans.frame["plan_message"][2]
    with pytest.raises(InputError, match="Name the time unit"):
        plan(PROMOTION, {**BASICS, **terms})


def test_a_new_price_takes_an_ending_and_says_what_that_costs():
    columns = {**BASICS, "price_elasticity": 3, "min_price": 3.5, "max_price": 7}
    free, ended = (plan(PROMOTION, columns, endings=x).frame.loc[2] for x in ((), read_endings("0.29,0.99")))
    prices = np.array([3.99, 4.29, 4.99, 5.29])
    demand = 400 * (prices / 5) ** -3
    assert ended["best_price"] == pytest.approx(
        prices[((prices - 3) * demand - np.sqrt(4 * demand)).argmax()]
    )
    any_price = np.linspace(3.5, 7, 350_001)
    demand = 400 * (any_price / 5) ** -3
    exact = ((any_price - 3) * demand - np.sqrt(4 * demand)).max()
    assert ended["plan_ending_cost"] == pytest.approx(exact - ended["best_profit"])
    assert free["best_price"] == round(free["best_price"], 2)
    assert plan(PROMOTION, BASICS, endings=[0.99]).notes[0].code == "endings_need_range"


def test_each_item_to_clear_has_its_cut_for_this_week():
    model = MODELS["clearance"]
    plans = plan_products(model, read_table(sample_products(model)))
    best = model.solve(**{name: x for name, x in values_in(plans, 4).items() if name in model.inputs})
    assert plans.to_do[f"{model.decisions['discount'].label} (%)"][4] == pytest.approx(
        100 * best.decisions["discount"]
    )


def test_a_workbook_reproduces_its_plans_and_has_a_sheet_to_act_on():
    products = (
        grocery(3).rename(columns={"demand_rate": "Sales"}).drop(columns=["order_cost", "promotion_lift"])
    )
    shared = {
        "order_cost": 1 / 0.03,
        "promotion_lift": 0.15,
        "pack_size": 12,
        "promotion_charged": "per_time",
    }
    options = {"budget": 100, "currency": "€", "time_unit": "day", "columns": {"demand_rate": "sales"}}
    first = plan_products(PROMOTION, read_table(products), shared, **options)
    data = first.to_xlsx()
    again = plan_products(PROMOTION, read_table(data))
    pd.testing.assert_frame_equal(again.to_do, first.to_do)
    assert again.settings.wording == first.settings.wording
    assert plan_products(PROMOTION, read_table(data), budget=50).spend["time"] <= 50
    header, row, *_ = openpyxl.load_workbook(io.BytesIO(data))["Shelflab to do"].values
    told = dict(zip(header, row, strict=True))
    assert told["Cases to order"] * 12 == first.frame["best_order_quantity"][2]
    assert told["Promotion spend (€ a day)"] == round(first.frame["plan_spend"][2], 2)
    for model, options in ((PROMOTION, {"ignore_saved": True}), (MARKUP, {})):
        with pytest.raises(InputError, match="`order_cost`"):
            plan_products(model, read_table(data), **options)


def test_fitted_ads_with_no_cost_stay_as_they_were():
    fitted = {"base_demand": 300, "ad_elasticity": 0.25, "max_ads": 12, "fit_ads": 8.1, "current_ads": 8}
    basics = {name: x for name, x in BASICS.items() if name != "demand_rate"}
    plans = plan(MODELS["display"], {**basics, **fitted})
    assert (plans.frame["best_ads"][2], plans.spend["time"]) == (8, 0)
    assert plans.frame["best_units_sold"][2] == pytest.approx(300 * 8**0.25)


def test_the_sheet_says_which_way_the_price_moves_and_when_only_to_test_it():
    # The best price is cost × e / (e − 1), which is today's 5 at an elasticity of 2.5.
    fitted = {
        "reference_price": 5, "min_price": 3.5, "max_price": 7, "unit_cost": [3, 3, 3, 3, ""],
        "price_elasticity": [2, 4, 2, 1.2, 2], "fit_elasticity_low": [1.9, 3.9, 0.5, 1.1, 1],
        "fit_elasticity_high": [2.1, 4.1, 4, 1.3, 3],
    }  # fmt: skip
    sheet = plan(PROMOTION, {**BASICS, **fitted}).to_do
    assert list(sheet["What to do"]) == [
        "Raise the price",
        "Cut the price",
        *["Test a higher price"] * 2,
        "Give its cost",
    ]
    assert sheet.loc[5, ["Today's price ($ per unit)", "Shelf price ($ per unit)"]].tolist() == [5, 7]
    assert not [title for title in sheet if "Promotion" in title]


def test_a_range_of_one_price_has_no_ends_to_remark_on():
    plans = plan(PROMOTION, {**BASICS, "min_price": 5, "max_price": [5, 6]})
    assert ["stays" in message for message in plans.frame["plan_message"]] == [False, True]


def test_a_budget_is_not_said_to_be_ample_when_nothing_is_known_of_promotion():
    (said,) = budget_sentences(plan(PROMOTION, BASICS, budget=50))
    assert "nothing says what promotion costs" in said


@pytest.mark.parametrize("price", [2.49, 2.4567])
def test_a_price_that_cannot_move_gets_no_note_about_prices(price):
    row = {"price": price, "min_price": price, "max_price": price, "price_elasticity": 0, "demand_rate": 100}
    costs = {"unit_cost": 1, "order_cost": 10, "holding_cost": 0.05}
    frame = plan_products(MODELS["markup"], read_table(pd.DataFrame([row])), costs).frame
    assert frame[["best_price", "plan_status", "plan_message"]].to_numpy().tolist() == [
        [pytest.approx(price), "ok", ""]
    ]
