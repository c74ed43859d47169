import math
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from models import MODELS, InputError
from models.core.distributions import stock_level
from models.data import plan_orders, plan_products, read_table, sales_table

WEEKLY = {"lead_time": 1, "review_period": 1}


def orders_of(text, shared=WEEKLY, **options):
    return plan_orders(read_table(text.encode()), shared, **options)


def codes(orders, at=0):
    return {code for code, where in orders.warnings.items() if where[at]}


def sold(days, **columns):
    frames = [
        pd.DataFrame({"Date": days.strftime("%Y-%m-%d"), "Item": name, "Qty": x})
        for name, x in columns.items()
    ]
    return pd.concat(frames, ignore_index=True)


def table_of(frame, **options):
    return sales_table(read_table(frame), guess=True, **options)


def test_the_level_is_the_quantile_of_the_right_distribution():
    random = np.random.default_rng(0)
    mean, ratio, share = (
        random.lognormal(2, 3, 500),
        1 + random.lognormal(0, 2, 500),
        random.uniform(0.5, 0.999, 500),
    )
    assert (
        stock_level(mean, mean * ratio, share) == stats.nbinom.ppf(share, mean / (ratio - 1), 1 / ratio)
    ).all()
    assert (
        stock_level(mean, mean / ratio, share) == np.ceil(stats.norm.ppf(share, mean, np.sqrt(mean / ratio)))
    ).all()
    assert (stock_level(mean, np.nan, share) == stats.poisson.ppf(share, mean)).all()


def test_an_order_is_net_of_stock_and_meets_the_terms():
    orders = orders_of(
        "Item,Stock,Incoming,demand_rate,demand_sd,Pack size,MOQ (units)\n"
        "Juice,600,0,129,20,8,\nTea,30,5,20,0,12,\nJam,30,5,20,0,12,30\nSalt,40,,20,0,12,30\nOld,0,,0,3,,"
    )
    assert orders.frame["order_units"].tolist() == [0, 12, 36, 0, 0]
    assert orders.frame["order_cases"].tolist() == [0, 1, 3, 0, 0]


@pytest.mark.parametrize(
    ("row", "warnings", "units"),
    [
        ("-4,0,10,0,0", {"negative_stock", "no_stock"}, 20),
        ("4,0,10,0,0", {"runs_out"}, 16),
        ("4,10,10,0,0", {"open_order"}, 6),
        ("50,0,10,0,3", {"expires"}, 0),
        ("15,0,10,0,0.5", {"expires"}, 5),
        ("15,0,10,,0", {"poisson"}, 13),
        ("15,0,10,0,3", set(), 5),
    ],
)
def test_warnings(row, warnings, units):
    orders = orders_of(f"Item,on_hand,on_order,demand_rate,demand_sd,shelf_life\nTea,{row}")
    assert (codes(orders), orders.frame["order_units"][2]) == (warnings, units)
    assert bool(orders.frame["plan_message"][2]) == bool(warnings)


@pytest.mark.parametrize("bad", ["lots,10,3", ",10,3", "5,-1,3", "5,,3", "5,1e300,3", "5,10,-3"])
def test_a_bad_row_gets_its_reason_and_changes_no_other(bad):
    head, good = "Item,on_hand,demand_rate,demand_sd\n", "Tea,5,10,4\nJam,1,2,3"
    frame = orders_of(f"{head}Odd,{bad}\n{good}").frame
    assert (frame["plan_status"][2], frame["plan_message"][2][:6]) == ("error", "Row 2:")
    assert math.isnan(frame["order_units"][2])
    assert frame["order_units"][1:].tolist() == orders_of(head + good).frame["order_units"].tolist()


def test_headings_give_units_and_an_unclear_one_is_refused():
    text = "Item,On hand (cases),Case size,Weekly sales,demand_sd,Lead time{}\nTea,2,6,70,14,3"
    frame = orders_of(text.format("\uff08days\uff09"), {"review_period (days)": 4}).frame
    assert frame.loc[2, ["expected_demand", "expected_sd", "order_up_to", "order_units"]].tolist() == [
        70,
        14,
        94,
        84,
    ]
    with pytest.raises(InputError) as refusal:
        orders_of(text.format(""), {"review_period": 1})
    assert refusal.value.names == ("lead_time",)


def test_the_sheet_has_each_suppliers_total_where_its_costs_are_known():
    orders = orders_of(
        "Item,Vendor,on_hand,demand_rate,demand_sd,Cost\nTea,B,10,10,0,2\nJam,A,10,10,0,\nSalt,b,15,10,0,1\nRice,B,99,10,0,"
    )
    assert orders.sheet["Product"].tolist() == ["Jam", "Total", "Tea", "Salt", "Total"]
    assert orders.suppliers["Value"].fillna(-1).to_dict() == {"A": -1, "B": 25}
    again = plan_orders(read_table(orders.to_xlsx()), WEEKLY)
    assert again.to_csv() == orders.to_csv()


def test_the_stock_runs_down_to_both_deliveries():
    path = orders_of("Item,on_hand,demand_rate,demand_sd\nTea,14,10,0").stock_ahead(2)
    assert path.groupby("time")["stock"].agg(list)[[0, 1, 2]].tolist() == [[14], [4, 10], [0]]


def test_the_forecast_follows_weekdays_and_counts_calendar_days():
    days = pd.date_range("2024-01-01", "2024-04-25")  # It ends on a Thursday, and Sundays are closed.
    days = days[days.day_of_week < 6]
    sales = table_of(sold(days, Tea=np.where(days.day_of_week == 5, 50, 10), Jam=7))
    stock = "Item,on_hand\nTEA,0\nJam,0\nNew,0"
    frame = orders_of(stock, {"lead_time": 2, "review_period": 2}, sales=sales).frame
    assert frame["expected_demand"][:2].tolist() == pytest.approx([70, 21], rel=1e-3)
    assert frame["plan_status"][4] == "error"
    later = orders_of(stock, {"lead_time": 2, "review_period": 2}, sales=sales, plan_for="2024-04-29").frame
    assert later["expected_demand"][2] == pytest.approx(40, rel=1e-3)


def test_the_order_is_for_the_next_day_on_which_the_shop_is_open():
    days = pd.date_range("2024-01-01", "2024-02-03")  # It ends on a Saturday, and Sundays are closed.
    sales = table_of(sold(days[days.day_of_week < 6], Tea=10))
    orders = orders_of("Item,on_hand\nTea,0", {"lead_time": 2, "review_period": 7}, sales=sales)
    assert orders.frame["expected_demand"][2] == pytest.approx(80)
    assert "2024-02-05" in orders.headline()


def test_the_forecast_is_at_todays_price():
    weeks, random = pd.date_range("2023-01-02", periods=50, freq="7D"), np.random.default_rng(1)
    price = np.where(np.arange(50) % 7 == 0, 1.5, 2.0)
    sales = table_of(sold(weeks, Tea=random.poisson(200 * (price / 2) ** -3)).assign(Price=price))
    regular = orders_of("Item,on_hand\nTea,999", sales=sales)
    assert (regular.frame["expected_demand"][2], codes(regular)) == (
        pytest.approx(400, rel=0.05),
        {"on_offer"},
    )
    assert regular.frame["expected_sd"][2] < 35
    offer = orders_of("Item,on_hand,Price\nTea,999,1.5", sales=sales)
    assert offer.frame["expected_demand"][2] == pytest.approx(400 * 0.75**-3, rel=0.05)


def test_the_forecast_foresees_last_years_peak():
    weeks = pd.date_range("2022-01-03", periods=153, freq="7D")
    units = np.random.default_rng(2).poisson(np.where(np.arange(153) % 52 >= 49, 300, 100))
    orders = orders_of("Item,on_hand\nTea,0", sales=table_of(sold(weeks, Tea=units)))
    assert orders.frame["expected_demand"][2] == pytest.approx(600, rel=0.25)


def test_stores_are_added_up_unless_the_list_tells_them_apart():
    days = pd.date_range("2024-01-01", periods=40)
    sales = table_of(
        pd.concat([sold(days, Tea=x, Jam=3).assign(Store=s) for s, x in (("N", 10), ("S", 20))]),
        store="Store",
    )
    assert orders_of("Item,on_hand\nTea,0\nJam,0", sales=sales).frame["order_up_to"].tolist() == [60, 12]
    assert orders_of("Store,Item,on_hand\nS,Tea,0\nN,Tea,0", sales=sales).frame["order_up_to"].tolist() == [
        40,
        20,
    ]
    twice = orders_of("Item,on_hand\nTea,0\nTea,5\nJam,0", sales=sales).frame
    assert twice["plan_status"].tolist() == ["error", "error", "check"]


def test_the_replay_is_what_the_shorter_files_would_have_ordered():
    weeks, random = pd.date_range("2023-01-02", periods=30, freq="7D"), np.random.default_rng(3)
    units, stock = random.poisson(np.linspace(50, 90, 30)), "Item,on_hand\nTea,0"
    replay = orders_of(stock, sales=table_of(sold(weeks, Tea=units)), backtest=5).replay
    spare = np.array([
        orders_of(stock, sales=table_of(sold(weeks[:n], Tea=units[:n])), backtest=1).frame["order_up_to"][2] - units[n : n + 2].sum()
        for n in range(25, 29)
    ])  # fmt: skip
    assert (replay.orders, replay.service) == (4, (spare >= 0).mean())
    assert replay.cost == pytest.approx(np.maximum(0.05 * spare, -0.95 * spare).mean())


@pytest.mark.parametrize("periods", [1, 2, 3, 9])
def test_a_short_history_gives_a_careful_order(periods):
    sales = table_of(
        sold(pd.date_range("2024-01-01", periods=periods), Tea=[10, 12, 8] * 3 if periods == 9 else 10, Jam=1)
    )
    orders = orders_of("Item,on_hand\nTea,50", sales=sales)
    assert 22 <= orders.frame["order_up_to"][2] <= 35
    assert ("short_history" in codes(orders)) == (periods < 8)


@pytest.mark.parametrize(("weeks", "level"), [(8, 1), (60, 0)])
def test_only_a_long_time_with_no_sale_shows_that_nothing_is_needed(weeks, level):
    sales = table_of(sold(pd.date_range("2024-01-01", periods=weeks, freq="7D"), Tea=0, Jam=9))
    orders = orders_of("Item,on_hand\nTea,0", sales=sales)
    assert orders.frame["order_up_to"][2] == level == stats.nbinom.ppf(0.95, 0.5, weeks / (weeks + 2))
    assert "short_history" in codes(orders)


@pytest.mark.parametrize("model_id", ["promotion", "markup"])
def test_a_planned_list_orders_now_only_at_the_reorder_point(model_id):
    text = "Item,price,unit_cost,demand_rate,On hand,On order\nFull,30,18,1,4000,600\nDue,30,18,1,6,4\nComing,30,18,1,6,5"
    shared = {"order_cost": 5, "holding_cost": 0.025, "lead_time": 2, "demand_sd": 3, "pack_size": 1}
    shared |= {"price_elasticity": 2.5}
    plans = plan_products(MODELS[model_id], read_table(text.encode()), shared, time_unit="week")
    assert plans.frame["best_reorder_point"].tolist() == [10, 10, 10]
    assert plans.frame["plan_order_now"].tolist() == [0, 20, 0]
    assert plans.to_do["Cases to order"].tolist() == [0, 20, 0]
    assert plans.to_do["What to do"][2] == "Nothing to order"


def test_a_one_off_order_is_net_of_stock():
    text = "Item,price,unit_cost,market_mean,market_sd,Stock\nA,10,5,100,0,30\nB,10,5,100,0,300"
    frame = plan_products(MODELS["newsvendor"], read_table(text.encode()), {"pack_size": 4}).frame
    assert frame["plan_order_now"].tolist() == [72, 0]


@pytest.mark.parametrize(
    ("heading", "size", "units"),
    [
        ("MOQ (cases)", 12, 240),
        ("Min cases", 12, 240),
        ("MOQ units", 12, 24),
        ("Minimum order (pcs)", 12, 24),
        ("min_order", 12, 24),
        ("MOQ", "", 20),
        ("MOQ", 12, None),
        ("Min order", 12, 24),
        ("Min. order qty", 12, None),
        ("Mindestbestellmenge", 12, None),
        ("MOQ (ctn)", 12, None),
    ],
)
def test_a_minimum_order_must_say_whether_it_counts_cases(heading, size, units):
    text = f"Item,On hand,demand_rate,demand_sd,Case size,{heading}\nTea,30,20,0,{size},20"
    if units:
        assert orders_of(text).frame["order_units"][2] == units
    else:
        with pytest.raises(InputError, match="cases or in units"):
            orders_of(text)
        assert orders_of(text, columns={"min_order (cases)": heading}).frame["order_units"][2] == 240


@pytest.mark.parametrize(("silent", "zeros"), [(8, 0), (30, 0), (30, 20), (0, 20)])
def test_a_row_says_once_that_its_sales_have_stopped(silent, zeros):
    days, units = pd.date_range("2025-01-06", periods=120), np.random.default_rng(0).poisson(20, 120)
    jam = np.r_[units[: 120 - silent - zeros], np.zeros(zeros)]
    sales = table_of(pd.concat([sold(days, Tea=units), sold(days[: len(jam)], Jam=jam)]))
    frame = orders_of("Item,On hand\nTea,90\nJam,90", sales=sales).frame
    assert frame["plan_status"].tolist() == ["ok", "check"]
    assert len(re.findall("still sold|no longer be sold", frame["plan_message"][3])) == 1


@pytest.mark.parametrize(
    ("heading", "cases"), [("Case of", [3]), ("Outer", [3]), ("Per case", [3]), ("Aisle", None)]
)
def test_the_sheet_has_cases_only_where_the_list_gives_their_size(heading, cases):
    stock = read_table(f"Item,on_hand,demand_rate,demand_sd,{heading}\nTea,20,20,4,12".encode())
    sheet = plan_orders(stock, {"lead_time": 1, "review_period": 1}).sheet[:1]
    assert (sheet["Cases"].tolist() if "Cases" in sheet else None) == cases
    assert sheet["Units"].tolist() == [36 if cases else 30]


def test_a_supplier_without_cases_gets_an_order_in_units():
    stock = "Item,Supplier,on_hand,demand_rate,demand_sd,pack_size\nTea,A,30,20,4,12\nJam,B,30,20,4,1"
    orders = plan_orders(read_table(stock.encode()), {"lead_time": 1, "review_period": 1})
    assert orders.headline() == "Order 2 cases of 1 product from A and 20 units of 1 product from B."
