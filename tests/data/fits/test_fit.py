"""The fits recover known parameters, and explain what they cannot estimate, whatever the history holds."""

import json
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

from models import InputError, analysis
from models.core.estimate import read_estimate
from models.data import as_product_list, fit_ads, fit_demand, fit_price, read_table, sample_history
from models.data.sales.roles import guess_columns
from tests.notes import all_mentions, by_code


def table(**columns):
    return read_table(pd.DataFrame(columns))


def history(elasticity=2.5, rows=300, seed=1, price=3.0, demand=500):
    random = np.random.default_rng(seed)
    prices = price * random.uniform(0.7, 1.2, rows)
    promo = random.uniform(0, 0.2, rows) * (prices < price)
    noise = random.lognormal(-0.045, 0.3, rows)
    units = demand * (prices / price) ** -elasticity * np.exp(3 * promo) * noise
    return {"units": units, "price": prices, "promo": promo}


def only(fits):
    (fit,) = fits
    json.dumps(fit.to_dict(), allow_nan=False)
    return fit


def test_the_price_fit_recovers_its_parameters():
    fit = only(fit_price(table(**history(rows=5000)), "units", "price", "promo", today=3))
    known = {"elasticity": 2.5, "demand": 500, "promo_multiplier": np.exp(0.6)}
    for name, value in known.items():
        assert fit.figures[name] == pytest.approx(value, rel=0.04)
    assert fit.estimate.values["spread"] == pytest.approx(np.sqrt(np.expm1(0.09)), rel=0.04)
    assert fit.notes == []


def test_the_joint_uncertainty_is_that_of_a_regression_about_todays_price():
    data = pd.DataFrame(history(rows=40))
    fit = only(fit_price(table(**data), "units", "price", "promo", today=3.3))
    plain = smf.ols("np.log(units) ~ I(-np.log(price / 3.3)) + I(promo / promo.max())", data).fit()
    assert fit.estimate.uncertain == ("demand", "elasticity", "promo_multiplier")
    widening = (stats.t.ppf(0.975, 37) / stats.norm.ppf(0.975)) ** 2
    np.testing.assert_allclose(fit.estimate.covariance, plain.cov_params() * widening, rtol=1e-8)
    seen_by_a_model = analysis.break_even(3.3, 1, -0.1, estimate=fit.estimate).interval
    assert seen_by_a_model == pytest.approx(fit.intervals["elasticity"])
    np.testing.assert_allclose(fit.intervals["elasticity"], plain.conf_int().iloc[1], rtol=1e-8)
    assert fit.figures["demand"] == pytest.approx(np.exp(plain.params.iloc[0]) * np.exp(plain.resid).mean())


def two_products(label="product"):
    cheap, dear = history(rows=40), history(rows=30, seed=2, price=9, demand=2000)
    return pd.concat([pd.DataFrame({label: "A", **cheap}), pd.DataFrame({label: "B", **dear})])


def test_a_shared_slope_equals_a_dummy_for_each_group():
    data = two_products()
    fits = fit_price(table(**data), "units", "price", "promo", by="product", shared_slope=True)
    plain = smf.ols("np.log(units) ~ np.log(price) + promo + C(product)", data).fit()
    assert [(fit.group, fit.rows_used) for fit in fits] == [("A", 40), ("B", 30)]
    for fit in fits:
        assert fit.figures["elasticity"] == pytest.approx(-plain.params["np.log(price)"])
        assert fit.figures["elasticity_se"] == pytest.approx(plain.bse["np.log(price)"])


@pytest.mark.parametrize("label", ["product", "Bezeichnung"])
def test_pooled_products_are_pointed_out(label):
    data = two_products(label)
    assert [label, 2] in all_mentions(only(fit_price(table(**data), "units", "price")).doubts)
    alone = only(fit_price(table(**data), "units", "price", where=f"{label}=a"))
    assert (alone.rows_used, alone.doubts) == (40, [])
    unlabelled = only(fit_price(table(**data.drop(columns=label)), "units", "price"))
    assert "price_clusters" in by_code(unlabelled.findings)


@pytest.mark.parametrize(
    ("columns", "code", "figures", "has_elasticity"),
    [
        (history(-2), "rises_with_price", {}, True),
        (history(0.3), "inelastic", {"elasticity": pytest.approx(0.3, abs=0.1)}, True),
        (history(rows=4), "too_few_rows", {"rows": 4}, False),
        (history(rows=9), "few_rows", {"rows": 9}, True),
        ({**history(), "price": [2] + [3] * 299}, "few_price_changes", {"rows": 1}, True),
        (
            {**history(), "price": [299, *history()["price"][1:]]},
            "outlier",
            {"what": "price", "rows": [2]},
            True,
        ),
        (
            {**history(), "units": [99999, *history()["units"][1:]]},
            "outlier",
            {"what": "figure for sales", "rows": [2]},
            True,
        ),
        ({**history(), "promo": [1, 2] * 150}, "always_promoted", {}, True),
        ({**history(), "units": 0}, "no_sales", {}, False),
        (
            {**history(), "units": history()["units"] * ([0, 1] * 150)},
            "many_empty_periods",
            {"periods": 150},
            True,
        ),
        ({**history(), "units": 7}, "no_clear_effect", {"regressor": "price"}, True),
        ({**history(), "price": [2, 3] * 150, "promo": [1, 0] * 150}, "price_with_promotion", {}, False),
    ],
)
def test_a_history_that_cannot_support_a_plan_says_why(columns, code, figures, has_elasticity):
    fit = only(fit_price(table(**columns), "units", "price", "promo"))
    said = by_code(fit.warnings)[code]
    assert {name: said[name] for name in figures} == figures
    assert (fit.figures["elasticity"] is not None) == has_elasticity


def test_many_unreadable_rows_are_a_warning():
    columns = {**history(), "units": ["9 cases"] * 90 + [*history()["units"][90:]]}
    fit = only(fit_price(table(**columns), "units", "price", "promo"))
    assert [90, 300] in all_mentions(fit.doubts)
    assert fit.figures["elasticity"] is not None


def test_rows_left_out_are_listed_with_the_reason():
    data = history(rows=30)
    data["units"] = [0, -4, "", "n/a", *data["units"][4:]]
    fit = only(fit_price(table(**data), "units", "price", plain=True))
    assert fit.rows_used == 26
    reasons = {rows[0]: reason.split(",")[0] for reason, rows in fit.left_out.items()}
    assert reasons == {
        2: "“units” is zero",
        3: "“units” is negative",
        4: "“units” is empty",
        5: "“units” is not a number",
    }


@pytest.mark.parametrize(
    ("yes", "no"),
    [("Yes", "no"), ("TRUE", "FALSE"), ("x", ""), (1, ""), (-1, 0), ("Flyer", ""), ("2 for 1", "None")],
)
def test_promotion_as_people_mark_it(yes, no):
    data = history(rows=50)
    on = data["promo"] > 0.1
    marked, numeric = (
        only(fit_price(table(**{**data, "promo": promo}), "units", "price", "promo"))
        for promo in ([yes if each else no for each in on], on.astype(int))
    )
    assert marked.figures == numeric.figures


def test_an_empty_cell_among_discounts_is_no_discount():
    data = history(rows=50)
    blank = [f"{-100 * x}%" if x else "" for x in data["promo"]]
    marked, numeric = (only(fit_price(table(**{**data, "promo": x}), *data)) for x in (blank, data["promo"]))
    assert marked.figures == pytest.approx(numeric.figures)


@pytest.mark.parametrize("spelling", ["%d/%m/%Y", "%G-W%V", "%V"])
def test_the_last_price_is_the_latest_in_time(spelling):
    data = history(rows=30)
    weeks = pd.date_range("2024-10-07", periods=30, freq="7D")[::-1].strftime(spelling)
    fit = only(fit_price(table(week=weeks, **data), "units", "price"))
    assert fit.figures["last_price"] == data["price"][0]


@pytest.mark.parametrize(("name", "words"), [("Revenue", "hold money"), ("log_sales", "hold logarithms")])
def test_a_column_that_is_not_in_units_is_doubted(name, words):
    data = history()
    assert words in only(fit_price(table(**{name: data["units"]}, **data), name, "price")).doubts[0]


def test_the_guess_passes_over_rivals_prices_and_takings():
    names = ["Competitor price", "Cost price", "Shelf price", "Sales ($)", "Sales", "TV"]
    guess = guess_columns(table(**dict.fromkeys(names, (1, 2))))
    assert (guess["price"], guess["units"], guess["ads"]) == ("Shelf price", "Sales", "TV")


def test_a_slip_or_a_drift_in_demand_is_pointed_out():
    steady = np.random.default_rng(1).poisson(100, 60)
    slip = only(fit_demand(table(units=[*steady, 10000]), "units")).warnings[0]
    assert (slip.code, slip.figures["rows"]) == ("outlier", [62])
    rising = steady + 5 * np.arange(60)
    halves = by_code(only(fit_demand(table(units=rising), "units")).findings)["halves_differ"]
    assert [halves["first"], halves["second"]] == pytest.approx([rising[:30].mean(), rising[30:].mean()])
    assert "halves_differ" not in by_code(only(fit_demand(table(units=steady), "units")).findings)


@pytest.mark.parametrize(
    ("name", "draw"),
    {
        "normal": lambda r: r.normal(100, 28, 2000).clip(0),
        "lognormal": lambda r: r.lognormal(4, 0.6, 2000),
        "gamma": lambda r: r.gamma(3, 8, 2000).round(),
        "uniform": lambda r: r.integers(20, 80, 2000),
        "exponential": lambda r: r.exponential(30, 2000).round(),
    }.items(),
)
def test_the_demand_fit_finds_the_distribution(name, draw):
    units = draw(np.random.default_rng(3))
    figures = only(fit_demand(table(units=units), "units")).figures
    assert figures["distribution"] == name
    assert (figures["mean"], figures["sd"]) == pytest.approx((units.mean(), units.std(ddof=1)))


def test_a_counts_largest_gap_is_that_of_its_chances_of_selling_out():
    units = np.random.default_rng(1).poisson(1.5, 200)
    figures = only(fit_demand(table(units=units), "units")).figures
    gaps = [(units <= most).mean() - stats.poisson.cdf(most, units.mean()) for most in range(units.max())]
    assert (figures["distribution"], figures["largest_gap"]) == ("poisson", pytest.approx(np.abs(gaps).max()))


def test_zeros_are_demand_unless_a_filter_says_closed():
    days = table(units=[0, 0, 0, *range(1, 18)], shut=[1, 1] + [0] * 18)
    assert "shut!=1" in [x.figures.get("condition") for x in only(fit_demand(days, "units")).remarks]
    fit = only(fit_demand(days, "units", where="shut!=1"))
    assert (fit.rows_used, fit.figures["mean"]) == (18, 8.5)


def test_weekdays_come_from_dates():
    bakery = read_table(sample_history("demand"))
    assert by_code(only(fit_demand(bakery, "loaves sold")).findings)["weekdays_differ"]["day"] == "Saturday"
    means = {fit.group: fit.figures["mean"] for fit in fit_demand(bakery, "loaves sold", by="weekday")}
    assert (means["Monday"], means["Saturday"]) == pytest.approx((52, 96), rel=0.1)
    some = ["weekday=Saturday", "weekday=Sunday", "Date>=2024-12-01"]
    assert only(fit_demand(bakery, "loaves sold", where=some)).rows_used == 9
    assert only(fit_demand(bakery, "loaves sold", where="Date=2024")).rows_used == 364


def test_a_no_break_space_makes_no_second_product():
    names = table(name=["Oat bun", "Oat\xa0bun", "Oat  bun"], units=[1, 2, 3])
    assert only(fit_demand(names, "units", by="name", where="name=oat bun")).rows_used == 3


def test_a_filter_keeps_codes_apart():
    codes = table(sku=["00123", "123", "123.0"], units=[1, 2, 3])
    assert only(fit_demand(codes, "units", where="sku=00123")).rows_used == 1
    assert only(fit_demand(codes, "units", where="sku=123")).rows_used == 2


def test_the_ads_fit_recovers_its_elasticity():
    fit = only(fit_ads(read_table(sample_history("ads")), "Units sold", "Ads"))
    low, high = fit.intervals["elasticity"]
    assert 0.2 < low < 0.25 < high < 0.3
    flat = only(fit_ads(table(units=range(1, 21), ads=5), "units", "ads"))
    assert (flat.estimate, flat.figures["elasticity"]) == (None, None)
    assert flat.warnings[0].code == "steady_ads"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"units": "unit"}, "Did you mean “units”"),
        ({"units": "product"}, "No cell of “product” is a number"),
        ({"units": "price"}, "chosen twice"),
        ({"where": "product=C"}, "It has “A”, “B”"),
        ({"where": "product"}, "COLUMN=VALUE"),
        ({"today": -1}, "Today's price"),
    ],
)
def test_bad_choices_are_named(options, words):
    with pytest.raises(InputError, match=words):
        fit_price(table(**two_products()), **{"units": "units", "price": "price", **options})


def awkward(random, pick, step):
    periods = pick(2, 5, 12, 15, 30, 60, 110)
    time = np.arange(periods)
    flat = np.ones(periods)
    prices = pick(
        3 * flat, 3 + (time > periods // 2), 3 + (time % 7 > 4), random.lognormal(1, pick(0.1, 3), periods)
    )
    shape = pick(flat, np.exp(5 * time / periods), time < periods / 2, time % 7 == 2, 1 + 100 * (time == 1))
    means = shape * pick(0.05, 1, 20, 1e6) * (prices / 3) ** -pick(0, 1)
    promo = 1.0 * pick(0 * flat, random.random(periods) < 0.2, time % 7 == 5, time == periods - 1)
    return pd.DataFrame(
        {
            "Date": pd.date_range("2015-01-05", periods=periods, freq=step).strftime("%Y-%m-%d"),
            "Price": prices,
            "Units": pick(random.poisson(means), means, 5 * flat),
            "Promo": promo,
            "Ads": pick(0 * flat, random.integers(0, 9, periods), 500 * promo, time + 1),
            "Out": 1 * (random.random(periods) < pick(0.1, 0.6, 0.95)),
        }
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(25))
@pytest.mark.thorough
def test_an_awkward_history_is_fitted_or_explained(seed):
    random = np.random.default_rng(seed)

    def pick(*options):
        return options[random.integers(len(options))]

    step = pick("D", "7D", "MS", "QS")
    table = read_table(pd.concat([awkward(random, pick, step).assign(Item=name) for name in "ABCD"]))
    options = {"by": "Item", "backtest": pick("auto", 1, 13), "sold_out": pick(None, None, "Out")}
    options["plan_for"] = pick(None, "2016-12-24")
    for fits in (
        fit_price(
            table, "Units", "Price", "Promo", borrow=True, shared_slope=pick(False, False, True), **options
        ),
        fit_ads(table, "Units", "Ads", borrow=True, **options),
        fit_demand(table, "Units", **options),
    ):
        assert len(as_product_list(fits)) == len(fits)
        for fit in fits:
            json.dumps(fit.to_dict(), allow_nan=False)
            assert fit.estimate or fit.doubts
            if fit.estimate:
                assert read_estimate(json.loads(json.dumps(asdict(fit.estimate)))) == fit.estimate


def test_rows_that_a_pivot_table_leaves_nameless_are_in_doubt():
    names = [name if week == 0 else "" for name in ("Tea", "Jam") for week in range(20)]
    table = read_table(pd.DataFrame({"Product": names, "Units": 50 + np.arange(40) % 7}))
    doubts = {fit.group: all_mentions(fit.doubts) for fit in fit_demand(table, "Units", by="Product")}
    assert [name for name, named in doubts.items() if ["Product"] in named] == [""]


def test_a_fit_of_no_rows_has_no_points():
    (fit,) = fit_price(read_table(b"Units,Price\n3,0\n4,0"), "Units", "Price")
    assert (fit.rows_used, fit.points) == (0, {})
