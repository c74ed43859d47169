import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from models import MODELS, InputError, analysis
from models.data import (
    as_product_list,
    fit_demand,
    fit_price,
    plan_products,
    product_template,
    read_table,
    sample_history,
    sample_products,
    to_csv,
    to_xlsx,
)
from tests.data.lists.planned import values_in
from tests.notes import by_code

MODEL = MODELS["promotion"]
COSTS = {"order_cost": 50, "holding_cost": 0.04}
LIST = """SKU;best_before;PRICE;Unit cost (€);demand-rate
00123;=1+1;2,49 €;1,60;1.000
123456789012345;2025-03-04;5;3;400
"""


def plan(text, shared=COSTS, **options):
    return plan_products(MODEL, read_table(text.encode()), shared, **options)


def with_columns(**columns):
    frame = pd.DataFrame({"price": 2.5, "unit_cost": 1.5, "demand_rate": 1000, **columns})
    return plan(to_csv(frame).decode("utf-8-sig"))


def economic_order(demand):
    return np.sqrt(2 * 50 * demand / 0.04)


def test_a_list_starts_from_neutral_values_and_says_so():
    plans = plan(LIST)
    assert list(plans.frame["best_order_quantity"]) == pytest.approx(economic_order(np.array([1000, 400])))
    assert plans.totals["time"].profit == pytest.approx(890 + 800 - np.sqrt(4000) - 40)
    assert plans.columns == {"price": "PRICE", "unit_cost": "Unit cost (€)", "demand_rate": "demand-rate"}
    assert (plans.shared, plans.neutral["decay_rate"]) == (COSTS, 0)


@pytest.mark.parametrize("form", ["to_csv", "to_xlsx"])
def test_an_output_keeps_the_users_cells_and_can_be_planned_again(form):
    first = plan(LIST)
    assert list(first.frame.iloc[0, :5]) == ["00123", "=1+1", "2,49 €", "1,60", "1.000"]
    again = plan_products(MODEL, read_table(getattr(first, form)()), {**COSTS, "order_cost": 200}).frame
    assert list(again.columns) == list(first.frame.columns)
    assert list(again["SKU"]) == ["00123", "123456789012345"]
    assert list(again["best_before"]) == ["=1+1", "2025-03-04"]
    assert list(again["best_order_quantity"]) == pytest.approx(2 * first.frame["best_order_quantity"])


def test_an_output_does_not_turn_a_thousand_into_one():
    table = read_table(b"price;unit_cost;demand_rate\n5;3;1.000\n", decimal="comma")
    again = plan_products(MODEL, read_table(plan_products(MODEL, table, COSTS).to_csv()), COSTS)
    assert values_in(again, 2)["demand_rate"] == 1000


def test_a_workbook_has_inputs_as_numbers_and_codes_as_text():
    sheet = openpyxl.load_workbook(io.BytesIO(plan(LIST).to_xlsx())).worksheets[0]
    assert [cell.value for cell in sheet[2][:5]] == ["00123", "=1+1", 2.49, 1.6, 1000]


def test_a_bad_row_has_its_reason_and_stops_no_other():
    rows = ["a,2,1,100", "b,,1,100", "", "c,two,1,100", "d,2,-1,100", "e,2,49,1,100", "f,3,1,100"]
    plans = plan("\n".join(["name,price,Unit Cost,demand_rate", *rows]))
    assert list(plans.frame["name"]) == list("abcdef")
    assert list(plans.frame["plan_status"]) == ["ok", "error", "error", "error", "error", "ok"]
    starts = [
        "Row 3: “price” is empty",
        "Row 5: “price” is “two”",
        "Row 6: “Unit Cost” is -1",
        "Row 7: It has more",
    ]
    for message, start in zip(plans.frame["plan_message"].iloc[1:5], starts, strict=True):
        assert message.startswith(start)
    assert plans.totals["time"].products == 2


def test_columns_that_are_missing_misspelt_or_doubled_are_named():
    with pytest.raises(InputError, match=r"no column for `unit_cost`.*“unit_cots”") as raised:
        plan("price,unit_cots,demand_rate\n2,1,100\n")
    assert raised.value.names == ("unit_cost",)
    assert with_columns(decay_rat=[0.1]).notes[0].figures == {"columns": ["decay_rat"], "name": "decay_rate"}
    assert values_in(with_columns(**{"decay_rate (%)": [5]}), 2)["decay_rate"] == 0.05
    assert "write it with %" in with_columns(**{"decay_rate (%)": [0.5]}).frame["plan_message"][2]
    assert values_in(with_columns(**{"decay_rate (%)": ["5%"]}), 2)["decay_rate"] == 0.05
    assert "promotion_cost_scale" in with_columns(max_promotion=[2]).notes[0].figures["names"]
    with pytest.raises(InputError, match="needs `max_price` too"):
        with_columns(min_price=[2])
    twice = "price,price,cost,demand_rate\n2,3,1,100\n"
    with pytest.raises(InputError, match="Both “price” and “price \\(2\\)”"):
        plan(twice)
    assert values_in(plan(twice, columns={"price": "price (2)", "unit_cost": "cost"}), 2)["price"] == 3


def test_the_gain_is_over_the_users_plan():
    plans = with_columns(current_order_quantity=[500, "", economic_order(1000), -5])
    gain = 50 * 1000 / 500 + 0.04 * 500 / 2 - np.sqrt(4000)
    np.testing.assert_allclose(plans.frame["plan_gain"], [gain, np.nan, 0, np.nan])
    assert list(plans.frame["plan_status"]) == ["ok", "ok", "ok", "error"]
    assert plans.totals["time"][2:] == (2, pytest.approx(gain))


def test_a_current_plan_beyond_a_limit_is_scored_and_noted():
    row = with_columns(current_order_quantity=[1500], max_order=100).frame.iloc[0]
    assert row["plan_status"] == "ok"
    assert row["plan_gain"] < 0
    assert "Current plan: This plan goes beyond the limit" in row["plan_message"]


def test_choices_and_held_decisions_vary_by_row_and_bases_are_not_added():
    plans = with_columns(objective=["per_time", "Per cycle", "often"], order_quantity=["", 300, ""])
    assert list(plans.frame["best_order_quantity"][:2]) == pytest.approx([economic_order(1000), 300])
    assert "one of per_time, per_cycle" in plans.frame["plan_message"][4]
    assert set(plans.totals) == {"time", "cycle"}


def test_the_best_price_stays_in_each_rows_range():
    ranges = {"min_price": [2, 2, "", 3, 2], "max_price": [4, 2.2, "", 2, ""]}
    frame = with_columns(price_elasticity=2, reference_price=2.5, **ranges).frame
    prices = np.arange(200, 401) / 100
    demand = 1000 * (prices / 2.5) ** -2
    profit = (prices - 1.5) * demand - np.sqrt(4 * demand)
    assert list(frame["best_price"][:3]) == pytest.approx([prices[profit.argmax()], 2.2, 2.5])
    assert frame["plan_gain"][2] == pytest.approx(profit.max() - (1000 - np.sqrt(4000)))
    assert "not a recommendation" in frame["plan_message"][3]
    assert list(frame["plan_status"][3:]) == ["error", "error"]


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_every_models_template_and_sample_plan_as_single_solves_do(model):
    template = plan_products(model, read_table(to_xlsx(product_template(model))))
    assert list(template.frame["plan_status"]) == ["check"]
    assert "the template's example" in template.frame["plan_message"][2]
    assert template.totals == {}
    plans = plan_products(model, read_table(sample_products(model)))
    assert set(plans.frame["plan_status"]) == {"ok"}
    inputs = {name: x for name, x in values_in(plans, 5).items() if name in model.inputs}
    charged = analysis.charged_price(model, inputs=inputs)
    assert plans.frame["best_profit"][5] == pytest.approx(charged.profit, rel=1e-9)


@pytest.fixture(scope="module")
def fits():
    days = read_table(sample_history("price")).dates("Week").drop_duplicates()[-15:]
    rising = "".join(
        f"{day:%F},Odd one,{2 + i * 7 % 15 / 10},{50 + (i * 7 % 15) ** 2},no\n" for i, day in enumerate(days)
    )
    history = read_table(sample_history("price") + rising.encode() + b"2024-01-01,Unsold,2,0,no\n")
    return fit_price(history, "Units sold", "Price", "Promotion", by="Product")


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_one_fitted_list_gives_each_model_its_own_inputs(model, fits):
    table = read_table(to_csv(as_product_list(fits)))
    fitted = model.mapping.fits["price"](fits[0].estimate.values)
    rest = product_template(model).iloc[0].drop(["product", *fitted], errors="ignore").to_dict()
    rest |= {name: 0.5 for name in ("unit_cost", "list_cost") if name in rest}
    rest |= {"max_discount": 0.3} if "max_discount" in model.inputs else {}
    plans = plan_products(model, table, rest)
    used = {name: x for name, x in fitted.items() if name not in plans.neutral}
    assert {name: values_in(plans, 2)[name] for name in used} == used
    others = [note for note in plans.notes if "promotion_cost_scale" not in note.figures.get("names", ())]
    assert ["`leftover_share`" in note for note in others] == [True] * (model.id == "offer")
    assert list(plans.frame["plan_status"] == "ok") == [True, True, True, False, False]
    assert plans.frame["plan_message"][5].startswith("Sales rise with price")
    assert next(iter(plans.totals.values())).profit == pytest.approx(plans.frame["best_profit"][:3].sum())


def test_a_fit_by_weekday_becomes_an_order_for_each():
    days = fit_demand(read_table(sample_history("demand")), "Loaves sold", by="weekday")
    table = read_table(to_csv(as_product_list(days)))
    frame = plan_products(MODELS["newsvendor"], table, {"price": 3, "unit_cost": 1.5}).frame
    assert frame["weekday"][frame["best_order_quantity"].idxmax()] == "Saturday"


def test_todays_price_may_have_its_own_column_and_a_range_needs_none():
    moved = with_columns(price_elasticity=2, reference_price=2, current_price=[2]).frame
    assert moved["plan_current_profit"][2] == pytest.approx(500 - np.sqrt(4000))
    assert moved["best_profit"][2] == pytest.approx(640 - np.sqrt(4 * 640))
    header = "unit_cost,demand_rate,price_elasticity,reference_price,min_price,max_price"
    frame = plan(f"{header}\n1.5,1000,2,2,2,2.5\n1.5,1000,2,2,,\n").frame
    assert (frame["best_price"][2], frame["best_profit"][2]) == pytest.approx((2.5, moved["best_profit"][2]))
    assert frame["plan_message"][3].startswith("Row 3: “Price” is empty")


@pytest.mark.parametrize("name", ["newsvendor", "markup", "promotion", "display"])
def test_a_new_price_that_the_fit_cannot_vouch_for_is_too_close_to_call(name):
    model = MODELS[name]
    fitted = model.mapping.fits["price"]({"price": 3, "demand": 1000, "elasticity": 3, "spread": 0.1})
    ends = {"fit_elasticity_low": [2.8, 1.2], "fit_elasticity_high": [3.2, 4.8]}
    table = read_table(pd.DataFrame({"price": 3, **fitted, "min_price": 2.8, "max_price": 3.3, **ends}))
    costs = {"unit_cost": 1.5, "list_cost": 1.5, "order_cost": 1, "holding_cost": 0.01, "holding_rate": 0.01}
    frame = plan_products(model, table, {k: x for k, x in costs.items() if k in model.inputs}).frame
    assert list(frame["best_price"]) == pytest.approx([2.8, 2.8])
    assert (frame["plan_gain"] > 0).all()
    assert ["Too close to call" in message for message in frame["plan_message"]] == [False, True]


def test_a_product_is_called_by_its_code_and_name_or_its_row():
    assert list(with_columns(sku=["007", ""], name=["Tea", ""]).names) == ["007 Tea", "Row 3"]


def test_a_per_cent_is_not_taken_for_money():
    frame = with_columns(holding_cost=["20%", "0.2"]).frame
    assert list(frame["plan_status"]) == ["error", "ok"]
    assert "“20%”, which is not an amount of money" in frame["plan_message"][2]


def test_a_workbooks_per_cents_stay_per_cents():
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Price €", "UnitCost", "demand_rate", "decay_rate (%)"])
    book.active.append([2.5, 1.5, 1000, 0.07])
    book.active["D2"].number_format = "0%"
    book.save(out)
    plans = plan_products(MODEL, read_table(out.getvalue()), COSTS)
    for data in (out.getvalue(), plans.to_csv(), plans.to_xlsx()):
        assert values_in(plan_products(MODEL, read_table(data), COSTS), 2)["decay_rate"] == 0.07


def test_columns_that_could_mislead_are_pointed_out_and_none_is_lost_in_silence():
    mixed = {"holding_cost (a year)": [2], "decay_rate (a day)": 0.01}
    with pytest.raises(InputError, match=r"holding_cost \(a year\).*decay_rate \(a day\)"):
        with_columns(**mixed)
    assert with_columns(current_order=[5]).notes[0].figures["name"] == "current_order_quantity"
    assert list(with_columns(**{"Best profit": ["mine"]}).frame["Best profit"]) == ["mine"]
    assert by_code(with_columns(decay_scale=[0.1]).notes)["other_model"] == {"columns": ["decay_scale"]}
    assert by_code(with_columns(best_profit=[1]).notes)["computed_left_out"] == {"columns": ["best_profit"]}


def test_a_long_list_reports_progress_and_can_be_stopped():
    shares = []

    def watch(share):
        shares.append(share)
        if share > 0.3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), analysis.progress(watch):
        with_columns(demand_rate=np.arange(1, 5001))
    assert shares == sorted(shares)
    assert 0.3 < shares[-1] < 0.6


@pytest.mark.parametrize("header", ["Promotion price", "promotion_price"])
def test_a_header_that_starts_with_a_models_name_is_not_for_that_model_alone(header):
    assert values_in(with_columns(**{header: [2.0]}), 2)["price"] == 2.5
    assert values_in(with_columns(**{"Promotion: price": [2.0]}), 2)["price"] == 2


def test_a_cost_of_nothing_is_not_planned_on_unread():
    assert list(with_columns(unit_cost=[1.5, 0]).frame["plan_status"]) == ["ok", "check"]


@pytest.mark.parametrize("column", ["Units per case", "Case pack", "Qty/Carton"])
def test_a_case_size_is_known_by_a_suppliers_words(column):
    assert with_columns(**{column: [12]}).frame["best_order_quantity"].item() == 1584


@pytest.mark.parametrize(
    ("column", "name"),
    [
        ("MOQ", "min_order"),
        ("Min qty", "min_order"),
        ("Order multiple", "pack_size"),
        ("Lead days", "lead_time"),
    ],
)
def test_a_term_under_another_name_is_not_dropped_in_silence(column, name):
    assert by_code(with_columns(**{column: [6]}).notes)["near_miss"] == {"columns": [column], "name": name}


def test_a_column_named_for_the_case_is_converted_without_brackets():
    text = "price,demand_rate,Case cost,pack_size,Min cases\n2.5,1000,18,12,200\n"
    plans = plan(text, columns={"unit_cost": "Case cost", "min_order": "Min cases"})
    assert plans.frame["best_profit"].item() == pytest.approx(1000 - 50 * 1000 / 2400 - 0.04 * 1200)
