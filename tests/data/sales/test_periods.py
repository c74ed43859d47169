"""Exports of every shape become the periods that a careful person would make of them."""

import numpy as np
import pandas as pd
import pytest

from models import InputError
from models.data import AmbiguousError, fit_demand, fit_price, read_table, sales_table, sample_history
from tests.data.fits.made_up import daily, exported, panel, table, till
from tests.notes import by_code, mentions
from tests.trials import trials

from .reading import groups, one

RATES = {"Bread": 25, "Jam": 0.6}


@pytest.mark.parametrize("seed", trials(range(12), quick=3))
def test_till_lines_become_open_days(seed):
    lines = till({**RATES, "Cake": 4, "Hamper": 0.08}, seed=seed, holidays=["2024-03-29", "2024-04-01"])
    for item, group in groups(exported(lines.sample(frac=1, random_state=1)), "Qty", by="Item").items():
        assert group.units.tolist() == daily(lines, item).tolist()
        assert (group.dates == daily(lines, item).index).all()
        assert (group.period, group.warnings) == ("day", [])


def test_the_sentence_says_what_was_done():
    lines = till(RATES, holidays=["2024-03-29", "2024-04-01"])
    bread = groups(exported(lines), "Qty", by="Item")["Bread"]
    assert bread.summary == (
        f"{(lines['Item'] == 'Bread').sum():,} lines became 118 open days; Sundays never sell and were "
        "taken as closed; 2 days with no sale of anything were taken as closed."
    )


def test_a_filter_on_the_product_keeps_its_zeros_and_one_on_the_calendar_adds_none():
    lines = till(RATES)
    jam, source = daily(lines, "Jam"), exported(lines)
    assert one(source, "Qty", where="Item=Jam").units.tolist() == jam.tolist()
    recent = one(source, "Qty", where=["Item=Jam", "Date>=2024-04-01"])
    assert recent.units.tolist() == np.trim_zeros(jam["2024-04-01":].to_numpy(), "f").tolist()
    saturdays = groups(source, "Qty", by=["Item", "weekday"])["Jam / Saturday"]
    assert saturdays.units.tolist() == np.trim_zeros(jam[jam.index.day_of_week == 5].to_numpy(), "f").tolist()
    assert saturdays.period == "day"


def test_rows_that_a_filter_leaves_out_do_not_come_back_as_zeros():
    days = panel({"A": 1, "B": 1}).assign(Promo=lambda x: np.random.default_rng(1).integers(0, 2, len(x)))
    plain = days[(days["Item"] == "A") & (days["Promo"] == 0)]["Units"].tolist()
    assert groups(days, by="Item", where="Promo=0", gaps="zero")["A"].units.tolist() == plain
    assert groups(days, by=["Item", "Promo"])["A / 0"].units.tolist() == plain


def test_lines_are_counted_in_a_file_with_no_header():
    lines = till(RATES).assign(Qty=1)
    source = table(lines[["When", "Item"]], header=False)
    assert groups(source, None, count=True, by="2")["Jam"].units.tolist() == daily(lines, "Jam").tolist()


@pytest.mark.parametrize("seed", trials(range(5), quick=2))
def test_a_slow_seller_alone_in_its_file_keeps_its_zeros(seed):
    days = panel({"A": 0.7}, 200, seed=seed)
    assert one(days[days["Units"] > 0]).units.tolist() == np.trim_zeros(days["Units"].to_numpy()).tolist()


def test_orders_in_lots_are_zero_between_them():
    days, random = panel({"Steady": 50, "Lots": 0.4}, 200), np.random.default_rng(0)
    days.loc[days["Item"] == "Lots", "Units"] *= random.integers(10, 200, 200)
    lots = np.trim_zeros(days["Units"][200:].to_numpy(), "f")
    assert groups(days[days["Units"] > 0], by="Item")["Lots"].units.tolist() == lots.tolist()


def test_an_implausible_gap_is_left_out_unless_the_user_says_otherwise():
    weeks = panel({"A": 400, "B": 300}, 52, "7D").drop([10, 20, 21])
    judged, zero = (groups(weeks, by="Item", gaps=gaps)["A"] for gaps in (None, "zero"))
    assert (judged.size, zero.size, int((zero.units == 0).sum())) == (49, 52, 3)
    assert mentions(judged.summary) == [49, 49, 3]
    lines = till(RATES)
    assert groups(exported(lines), "Qty", by="Item", gaps="skip")["Jam"].units.min() == 1


def test_a_product_that_is_no_longer_sold_is_not_averaged_with_its_absence():
    lines = till({"Bread": 25, "Pie": 3})
    lines = lines[(lines["Item"] == "Bread") | (lines["Day"] < "2024-03-01")]
    pie = groups(exported(lines), "Qty", by="Item")["Pie"]
    assert pie.units.tolist() == np.trim_zeros(daily(lines, "Pie").to_numpy()).tolist()
    later = lines["Day"] > lines["Day"][lines["Item"] == "Pie"].max()
    assert by_code(pie.warnings)["no_recent_rows"]["periods"] == lines["Day"][later].nunique()


def test_each_store_has_its_own_closed_days():
    north, south = till(RATES, shut=()), till(RATES, seed=1, shut=(), holidays=["2024-02-05", "2024-02-06"])
    source = exported(pd.concat([north.assign(Store="N"), south.assign(Store="S")]), "Store")
    found = groups(source, "Qty", by=["Store", "Item"])
    assert found["S / Jam"].units.tolist() == daily(south, "Jam").tolist()
    assert found["N / Jam"].units.tolist() == daily(north, "Jam").tolist()
    assert by_code(groups(source, "Qty", by="Item")["Jam"].remarks)["added_up"] == {
        "column": "Store",
        "values": 2,
    }
    assert by_code(one(source, "Qty").warnings)["mixed_groups"]["column"] == "Item"


def invoices():
    rows = [
        ("1001", "2024-03-04 09:10", 10, 2.0), ("1002", "2024-03-04 11:15", 30, 1.0),
        ("C1003", "2024-03-04 15:20", -5, 2.0), ("1004", "2024-03-05 10:05", 900, 1.5),
        ("1005", "2024-03-05 10:45", 20, 1.5), ("1006", "2024-03-06 12:00", 25, 1.5),
        ("1007", "2024-03-07 09:30", 12, 1.5), ("C1008", "2024-03-07 14:30", -900, 1.5),
        ("1009", "2024-03-08 13:01", 18, 1.5), ("1010", "2024-03-08 16:40", -400, 0.0),
    ]  # fmt: skip
    return pd.DataFrame(rows, columns=["InvoiceNo", "InvoiceDate", "Quantity", "UnitPrice"])


def test_returns_are_netted_and_a_write_off_is_no_return():
    priced, unpriced = one(invoices(), "Quantity", price="UnitPrice"), one(invoices(), "Quantity")
    assert priced.units.tolist() == unpriced.units.tolist() == [35, 32, 25, 0, 18]
    assert priced.price.tolist() == [1.25, 1.5, 1.5, 1.5, 1.5]
    assert list(unpriced.left_out.values()) == [[11]]


def test_takings_give_the_price_and_a_day_without_sales_keeps_the_last():
    days = pd.DataFrame({"Date": pd.date_range("2024-01-01", periods=4), "Units": [2, 0, 3, 0]})
    assert one(days.assign(Takings=[5, 0, 6, ""]), revenue="Takings").price.tolist() == [2.5, 2.5, 2, 2]


def test_cancelled_orders_are_left_out_and_bulk_prices_are_a_doubt():
    lines = till({"Bread": 25})
    lines["Status"] = np.where(lines.index % 9 == 0, "Cancelled", "Paid")
    lines["Price"] = np.where(lines["Qty"] > 2, 1.6, 2.0)
    group = one(exported(lines, "Status", "Price"), "Qty", price="Price")
    assert group.units.tolist() == daily(lines[lines["Status"] == "Paid"], "Bread").tolist()
    assert group.warnings[0].code == "bulk_prices"


def test_rows_that_were_exported_twice_are_a_doubt():
    days = panel({"A": 50})
    assert by_code(one(pd.concat([days, days[-10:]])).warnings) == {"duplicates": {"rows": 10}}


def test_hours_stay_hours_until_days_are_asked_for_and_part_days_are_left_out():
    hours = panel({"A": 3}, 24 * 20, "h", start="2024-01-01 14:00").assign(B=2).drop(columns="Item")
    as_hours = one(hours)
    assert (as_hours.period, as_hours.size) == ("hour", 480)
    assert as_hours.warnings[0].code == "hourly"
    days = groups(hours, ["Units", "B"], period="day")
    assert days["B"].units.tolist() == [48] * 19
    assert days["Units"].units.sum() == hours["Units"][10:-14].sum()
    assert (days["B"].warnings, days["B"].remarks) == ([], [])


def test_a_till_exported_in_mid_morning_loses_that_day():
    lines = till({"Bread": 60}, days=30)
    found = one(exported(lines[lines["When"] < "2024-01-30 10:00"]), "Qty")
    assert found.units.tolist() == daily(lines, "Bread")[:-1].tolist()


@pytest.mark.parametrize(("period", "rule", "whole"), [("week", "W", 15), ("month", "MS", 2)])
def test_only_whole_weeks_and_months_count(period, rule, whole):
    days = panel({"A": 40}, 113, start="2024-01-05")
    found = one(days, period=period)
    assert found.units.tolist() == days.resample(rule, on="Date")["Units"].sum()[1:-1].tolist()
    assert mentions(found.summary) == [113, whole, 2]


def test_a_week_is_whole_without_its_closed_day_but_not_without_lost_rows():
    assert groups(exported(till(RATES)), "Qty", by="Item", period="week")["Bread"].size == 20
    found = groups(panel({"A": 40, "B": 40}).drop([15, 16]), by="Item", period="week")
    assert (found["A"].size, found["B"].size) == (11, 12)


@pytest.mark.parametrize(
    ("freq", "period"), [("7D", "week"), ("W-FRI", "week"), ("ME", "month"), ("QS", "quarter"), ("14D", None)]
)
def test_longer_periods_are_kept_as_they_are(freq, period):
    rows = panel({"A": 500}, 30, freq)
    found = one(rows[::-1])
    assert (found.period, found.is_reshaped) == (period, False)
    assert found.units.tolist() == rows["Units"].tolist()
    assert (found.dates == rows["Date"]).all()


@pytest.mark.parametrize(
    ("freq", "period", "parts"),
    [
        ("7D", "week", {"Year": "%G", "Week": "%V"}),
        ("7D", "week", {"YearWeek": "%G%V"}),
        ("7D", "week", {"Jahr": "%G", "KW": "KW %V"}),
        ("MS", "month", {"YEAR": "%Y", "MONTH": "%B"}),
        ("MS", "month", {"month_year": "%d-%m-%Y"}),
        ("D", "day", {"year": "%Y", "month": "%m", "day": "%d"}),
        ("D", "day", {"Ship date": "2025-01-%d", "Order date": "%Y%m%d"}),
    ],
)
def test_the_time_may_stand_in_several_columns(freq, period, parts):
    rows = panel({"A": 500}, 70, freq)
    written = pd.DataFrame({name: rows["Date"].dt.strftime(form) for name, form in parts.items()})
    found = one(written.assign(Units=rows["Units"]).sample(frac=1, random_state=0))
    assert (found.period, found.units.tolist()) == (period, rows["Units"].tolist())
    assert (found.dates == rows["Date"]).all()


def test_numbered_weeks_order_the_rows_and_add_them_up_only_when_named():
    weeks = pd.DataFrame({"Week": np.arange(60, 90), "Units": np.arange(30) + 100})
    assert one(weeks.sample(frac=1, random_state=0)).units.tolist() == weeks["Units"].tolist()
    twice = pd.concat([weeks, weeks.assign(Units=1)])
    assert by_code(one(twice).warnings) == {"rows_repeat": {"column": "Week"}}
    assert one(twice, date="Week").units.tolist() == (weeks["Units"] + 1).tolist()


def test_a_slip_in_a_year_is_left_out():
    days = panel({"A": 40})
    days.loc[5, "Date"] = pd.Timestamp("2042-01-06")
    assert one(days).left_out == {"“Date” is years from all the others": [7]}


def test_lines_whose_dates_can_be_read_two_ways_are_asked_about():
    lines = till({"Bread": 9}, days=11)
    with pytest.raises(AmbiguousError):
        one(
            lines.assign(Day=lines["Day"].dt.strftime("%d/%m/%Y"))[["Day", "Qty"]][lambda x: x["Day"] < "04"],
            "Qty",
        )


@pytest.mark.parametrize("names", [[f"W{i}" for i in range(12)], [f"2024-{i:02}" for i in range(1, 13)]])
def test_a_column_for_each_period_is_unpivoted_without_its_totals(names):
    cells = np.array([np.arange(100, 112), [1, 0, 2, 0, 1, 1, 0, 3, 1, 0, 1, 2]])
    wide = pd.DataFrame(cells, columns=names).replace(0, "").iloc[:, ::-1]
    wide.insert(6, "Total H2", 999)
    wide.insert(0, "Item", ["A", "B"])
    found = groups(wide, None, across=f"{names[-1]}:{names[0]}", by="Item")
    assert [group.units.tolist() for group in found.values()] == cells.tolist()


def test_ads_that_each_line_repeats_are_counted_once():
    lines = till(RATES)
    jam = groups(exported(lines.assign(Ads=lines["Day"].dt.day), "Ads"), "Qty", ads="Ads", by="Item")["Jam"]
    assert jam.ads.tolist() == daily(lines, "Jam").index.day.tolist()


def test_each_product_takes_its_latest_unit_cost():
    lines = till(RATES)
    each = np.where(lines["Item"] == "Jam", 2.5, np.where(lines["Day"] < "2024-04-01", 1.0, 1.1))
    for costs in ({"Unit cost": each}, {"Cost": (each * lines["Qty"]).round(2)}):
        source = exported(lines.assign(**costs), *costs)
        assert {x.group: x.unit_cost for x in fit_demand(source, "Qty", by="Item")} == {
            "Bread": 1.1,
            "Jam": 2.5,
        }
    assert fit_demand(source, "Qty", by="Item", cost="")[0].unit_cost is None


def test_a_plain_fit_takes_the_rows_as_they_are():
    lines = till(RATES)
    (fit,) = fit_demand(exported(lines), "Qty", plain=True)
    assert (fit.rows_used, fit.figures["mean"]) == (len(lines), pytest.approx(lines["Qty"].mean()))


def test_the_till_sample_gives_back_its_elasticities():
    fits = fit_price(read_table(sample_history("till")), "Qty", revenue="Line total", by="Item")
    known = {"Sourdough loaf": 2.4, "Croissant": 2.9, "Carrot cake": 2.2, "Plum jam": 2.6}
    for fit in fits:
        low, high = fit.intervals["elasticity"]
        assert low < known[fit.group] < high


def test_a_logged_price_and_a_total_are_pointed_out():
    prices = np.array([3.0, 3.2, 2.9, 2.4] * 10)
    weeks = panel({"A": 500 * (prices / 3) ** -2}, 40, "7D").assign(Promo=prices < 2.5, Price=prices)
    source = table(weeks.assign(LPRICE=np.log(prices)))
    assert by_code(one(source, price="LPRICE").warnings)["logarithms"] == {"column": "LPRICE"}
    lines = till(RATES).assign(Price=lambda x: 2.5 * x["Qty"])
    assert (
        groups(exported(lines, "Price"), "Qty", price="Price", by="Item")["Jam"].warnings[0].code
        == "price_is_total"
    )


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"period": "month"}, "weeks, which cannot be turned into whole months"),
        ({"period": "fortnight"}, "Use hour, day, week or month"),
        ({"count": True}, "Give one of these"),
        ({"date": "Item"}, "neither dates nor numbers"),
        ({"plain": True, "gaps": "zero"}, "takes the rows as they are"),
        ({"perod": "week"}, "period"),
        ({"units": None, "across": "Units"}, "FIRST:LAST"),
    ],
)
def test_a_shape_that_cannot_be_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        one(panel({"A": 40}, 30, "7D"), **options)


def test_a_weekday_that_opens_only_in_season_is_closed_outside_it():
    random, days = np.random.default_rng(0), panel({"A": 1}, 364)
    days["Units"] = random.lognormal(5, 0.8, len(days)).round()
    days = days[(days["Date"].dt.day_of_week < 5) | (days["Date"].dt.month == 12)]
    assert one(days).units.tolist() == days["Units"].tolist()


def test_numbered_weeks_that_a_slow_seller_skips_are_a_doubt_until_they_are_named():
    units = np.random.default_rng(2).poisson(1, 50)
    weeks = pd.DataFrame({"Week": (np.arange(50) + 30) % 52 + 1, "Units": units}).query("Units > 0")
    later = weeks.assign(Week=weeks.index + 100)
    assert by_code(one(later).warnings) == {"numbers_skipped": {"column": "Week"}}
    assert one(later, date="Week").units.tolist() == np.trim_zeros(units).tolist()
    assert one(weeks, date="Week", gaps="skip").units.tolist() == weeks["Units"].tolist()


def test_an_empty_column_neither_splits_nor_stands_for_a_product():
    days = panel({"A": 40}).assign(Other="")
    assert by_code(one(days, by="Other").warnings) == {"empty_column": {"column": "Other"}}
    with pytest.raises(InputError, match="No cell of “Other”"):
        one(days, ["Units", "Other"])


def test_two_winters_off_the_shelf_are_both_left_out():
    lines = till({"Bread": 9, "Ice": 2}, days=730)
    lines = lines[(lines["Item"] == "Bread") | lines["Day"].dt.month.between(4, 9)]
    ice = groups(exported(lines), "Qty", by="Item")["Ice"]
    assert set(pd.DatetimeIndex(ice.dates).month) == set(range(4, 10))
    assert ice.units.mean() == pytest.approx(2 * 1.75, rel=0.1)


@pytest.mark.parametrize(
    "spelling",
    [
        "%a %b %d %H:%M:%S %Y",
        "%a %b %d %H:%M:%S UTC %Y",
        "%a %d/%m/%Y %H:%M",
        "%d/%m/%Y - %H:%M",
        "%d.%m.%Y %H.%M",
        "%I:%M %p %m/%d/%Y",
        "%Y%m%d%H%M%S",
        "datetime64[s]",
        "datetime64[ms]",
    ],
)
def test_a_time_of_sale_is_read_however_the_till_spells_it(spelling):
    lines = till({"Bread": 5}, days=40)
    when = (
        lines["When"].dt.strftime(spelling) if "%" in spelling else lines["When"].astype(spelling).astype(int)
    )
    source = table(pd.DataFrame({"Time": when, "Units": lines["Qty"]}))
    assert source.dates("Time", with_time=True).tolist() == lines["When"].tolist()
    assert one(source).units.tolist() == daily(lines, "Bread").tolist()


@pytest.mark.parametrize(
    "spelling", ["{0:%Y-%m-%d}/{1:%Y-%m-%d}", "{0:%d.%m.%Y} - {1:%d.%m.%Y}", "w/c {0:%d/%m/%Y}"]
)
def test_weeks_named_by_their_days_are_put_in_order(spelling):
    weeks = [
        spelling.format(x, x + pd.Timedelta(days=6))
        for x in pd.date_range("2024-01-01", periods=20, freq="7D")
    ]
    group = one(pd.DataFrame({"Week": weeks, "Units": range(50, 70)})[::-1])
    assert (group.period, group.units.tolist()) == ("week", list(range(50, 70)))


def test_a_products_code_is_no_time():
    assert one(pd.DataFrame({"Ref": 1_111_009_477 + np.arange(20), "Units": 5})).dates is None


@pytest.mark.parametrize("spelling", ["%d-%b", "%b %d %H:%M"])
def test_lines_whose_dates_have_no_year_are_a_doubt(spelling):
    lines = till({"Bread": 5}, days=40)
    group = one(pd.DataFrame({"Sold at": lines["When"].dt.strftime(spelling), "Units": lines["Qty"]}))
    assert by_code(group.warnings)["unread_dates"]["column"] == "Sold at"


def numbered_weeks(growth=0.0, season=0.0, seed=0):
    """The elasticity is 1.5, and the price falls as the product grows or comes into season."""
    random, weeks = np.random.default_rng(seed), np.arange(1, 151)
    level = growth * weeks + season * np.sin(weeks / 52.18 * 2 * np.pi)
    price = (3 * np.exp(-0.2 * level) * random.choice([1, 0.9, 0.8], len(weeks))).round(2)
    units = random.poisson(200 * np.exp(level) * (price / 3) ** -1.5)
    return table(pd.DataFrame({"Week": weeks, "Units": units, "Price": price}))


@pytest.mark.parametrize("moving", [{"growth": 0.008}, {"season": 0.5}])
def test_numbered_weeks_do_not_pass_a_trend_or_a_season_off_as_the_price(moving):
    weeks = numbered_weeks(**moving)
    (as_rows,), (plain,) = (fit_price(weeks, "Units", "Price", plain=x) for x in (False, True))
    assert as_rows.figures["elasticity"] == plain.figures["elasticity"] > 2.5
    assert (as_rows.warnings[0].code, as_rows.warnings[0].figures["column"]) == ("omitted_calendar", "Week")
    assert not plain.doubts
    (named,) = fit_price(weeks, "Units", "Price", date="Week")
    assert (named.figures["elasticity"], named.doubts) == (pytest.approx(1.5, rel=0.1), [])
    (planned,) = fit_price(weeks, "Units", "Price", date="Week", plan_for="2025-03-04")
    assert planned.figures["demand"] == named.figures["demand"]
    assert sales_table(weeks).choices["date"] == "Week"


def test_steady_numbered_weeks_raise_no_doubt():
    weeks = pd.concat(numbered_weeks(seed=seed).cells.assign(Item=f"No {seed}") for seed in range(20))
    assert [fit.doubts for fit in fit_price(table(weeks), "Units", "Price", by="Item")] == [[]] * 20


def test_demand_that_grows_over_numbered_weeks_is_a_doubt_with_the_recent_level():
    units = np.random.default_rng(0).poisson(np.linspace(100, 300, 52))
    wide = table(pd.DataFrame([["Jam", *units]], columns=["Item", *(f"Wk {i}" for i in range(1, 53))]))
    (fit,) = fit_demand(wide, across="Wk 1:Wk 52")
    assert fit.doubts
    assert fit.figures["mean"] == units.mean()
    assert fit.figures["recent_mean"] == pytest.approx(300, rel=0.08)
    (fit,) = fit_demand(table(pd.DataFrame({"Week": range(1, 53), "Units": units})), "Units")
    assert (fit.warnings[0].code, fit.warnings[0].figures["column"]) == ("halves_differ_by_number", "Week")


@pytest.mark.parametrize("date", [None, "Week"])
@pytest.mark.parametrize(("mean", "is_missing"), [(30, True), (1.2, False)])
def test_a_week_with_no_sales_and_no_price_is_judged_like_a_gap(date, mean, is_missing):
    units = np.random.default_rng(0).poisson(mean, 100) * (np.arange(100) % 13 != 12)
    units[0] = mean
    weeks = pd.DataFrame({"Week": range(1, 101), "Units": units, "Price": np.where(units, 2.5, 0)})
    group = one(weeks, price="Price", date=date)
    assert group.units.tolist() == (units[units > 0] if is_missing else units).tolist()
    assert mentions(group.summary)[-1] == ((units == 0).sum() if is_missing else 100)
    assert one(weeks, price="Price", date="Week", gaps="zero").size == 100


def weekly_totals(seed, products=1, weeks=40):
    dates = pd.date_range("2024-01-01", periods=weeks, freq="7D").repeat(products)
    units = np.random.default_rng(seed).normal(100, 10, len(dates)).round()
    return pd.DataFrame(
        {"Week": dates, "Item": np.tile(list("ABCDEFGHIJ"[:products]), weeks), "Units": units}
    )


@pytest.mark.parametrize(("products", "days"), [(1, 1), (1, 3), (10, 5)])
@pytest.mark.parametrize("seed", range(3))
def test_weekly_totals_lose_the_weeks_that_the_export_cut_short(seed, products, days):
    whole = weekly_totals(seed, products)
    at_an_end = whole["Week"].isin(whole["Week"].iloc[[0, -1]])
    cut = whole.assign(Units=(whole["Units"] * np.where(at_an_end, days / 7, 1)).round())
    first = groups(cut, by="Item")["A"]
    assert first.units.tolist() == whole["Units"][::products].tolist()[1:-1]
    assert "2 weeks were left out as not whole" in first.summary


def test_a_poor_last_week_stays_if_a_higher_price_or_the_last_year_explains_it():
    dear, yearly = weekly_totals(0).assign(Price=2.0), weekly_totals(0, weeks=60)
    dear.loc[39, ["Units", "Price"]] = 30, 3.0
    yearly.loc[[7, 59], "Units"] = 30
    assert (one(dear, price="Price").size, one(yearly).size) == (40, 60)


def test_whole_weeks_are_kept():
    assert {one(weekly_totals(seed, weeks=20)).size for seed in range(30)} == {20}
