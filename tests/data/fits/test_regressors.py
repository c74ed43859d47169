"""Causes beside the price and the ads: named controls, unused columns, pay days, and ads that carry over."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from models import InputError
from models.data import fit_ads, fit_demand, fit_price, read_table

from . import simulated
from .simulated import notes, products


def one(make, seed=1):
    return simulated.frame(make, seed, 1).drop(columns=["Item", "Mean"], errors="ignore")


def price_fit(frame, **options):
    (fit,) = fit_price(read_table(frame), "Units", "Price", **options)
    return fit


def test_a_control_is_a_column_of_the_regression():
    frame = one(simulated.holidays).drop(columns="Date")
    fit = price_fit(frame, control="Other", today=3)
    theirs = smf.ols("np.log(Units) ~ I(-np.log(Price / 3)) + Other", frame).fit()
    assert fit.intervals["elasticity"] == pytest.approx(tuple(theirs.conf_int().iloc[1]), rel=1e-6)
    assert fit.figures["demand"] == pytest.approx(np.exp(theirs.params.iloc[0]) * np.exp(theirs.resid).mean())
    assert (fit.allowed_for, fit.warnings) == (["Other"], [])


@pytest.mark.parametrize("written", [[0, 1], ["no", "yes"], ["", "Easter"]])
def test_an_unused_column_that_takes_the_prices_credit_is_named(written):
    frame = one(simulated.holidays)
    frame["Xq"] = np.array(written)[frame.pop("Other")]
    controlled = price_fit(frame, control="Xq").figures["elasticity"]
    assert price_fit(frame).figures["elasticity"] > controlled + 1
    warning = notes(price_fit(frame))["omitted_column"]
    assert (warning["column"], warning["elasticity"]) == ("Xq", pytest.approx(controlled, abs=0.1))
    for answer in ({"control": "Xq"}, {"keep": "Xq"}, {"control": ""}):
        assert "omitted_column" not in notes(price_fit(frame, **answer))


def test_an_empty_control_is_refused():
    with pytest.raises(InputError, match="“Other” is empty"):
        price_fit(one(simulated.holidays).assign(Other=""), control="Other")


def test_a_second_channel_of_ads_is_named():
    fits = fit_ads(products(simulated.two_channels, 1, 10), "Units", "Ads", by="Item")
    assert np.mean([notes(fit)["omitted_column"]["elasticity"] for fit in fits]) == pytest.approx(
        0.1, abs=0.02
    )


def test_results_of_sales_and_idle_columns_are_not_taken_for_causes():
    frame, random = simulated.frame(simulated.steady, 1, 30).drop(columns="Mean"), np.random.default_rng(1)
    units, price = frame["Units"], frame["Price"]
    columns = {
        "A": (units * (price - 2.8)).round(2),
        "B": random.binomial(units, 0.8),
        "C": random.normal(15, 5, len(frame)).round(1),
        "D": (1 - price / 3.5).round(3),
    }
    fits = fit_price(read_table(frame.assign(**columns)), "Units", "Price", by="Item")
    assert [note for fit in fits for note in fit.warnings] == []


def test_a_price_that_only_changes_with_a_control_has_no_elasticity():
    frame = one(simulated.holidays)
    fit = price_fit(frame.assign(Price=3 - 0.5 * frame["Other"]), control="Other")
    assert (fit.estimate, notes(fit)["fixed_by_controls"]["columns"]) == (None, ["Other"])


def test_controls_serve_the_backtest_and_the_demand_to_plan_on():
    frame = one(simulated.holidays)
    frame.loc[150, ["Other", "Units"]] = 1, 750 * (frame["Price"][150] / 3) ** -1.5 // 1
    assert price_fit(frame, control="Other", backtest=13).backtest.error < 0.12
    (fit,) = fit_demand(read_table(frame), "Units", control="Other")
    assert fit.figures["mean"] == pytest.approx(frame["Units"].mean())
    assert fit.estimate.values["mean"] == pytest.approx(frame["Units"][frame["Other"] == 0].mean(), rel=1e-3)


@pytest.mark.parametrize("runs", [[(1, 5)], [(28, 2)], [(1, 3), (15, 17)]])
def test_pay_days_are_found_and_planned_for(runs):
    random, day = np.random.default_rng(2), pd.to_datetime(simulated.dates(730, 1)).day.to_numpy()
    is_paid = np.any([(day - first) % 31 <= (last - first) % 31 for first, last in runs], axis=0)
    prices = np.where(random.random(730) < np.where(is_paid, 0.7, 0.1), 2.55, 3.0)
    frame = one(lambda random: simulated.sales(random, prices, 1.3, 60 * (1 + 0.5 * is_paid), step=1))
    fit = price_fit(frame, today=3)
    assert (
        sorted((x.figures["first"], x.figures["last"]) for x in fit.findings if x.code == "pay_days") == runs
    )
    assert fit.figures["elasticity"] == pytest.approx(1.3, abs=0.25)
    assert fit.figures["demand"] == pytest.approx(60 * (1 + 0.5 * is_paid.mean()), rel=0.03)
    for date, demand in (("2024-02-01", 90), ("2024-02-10", 60)):
        assert price_fit(frame, today=3, plan_for=date).figures["demand"] == pytest.approx(demand, rel=0.05)


def test_a_few_good_weeks_on_the_same_day_of_the_month_are_no_pay_day():
    frame = one(simulated.steady)
    frame.loc[frame["Date"].isin(["2022-01-31", "2022-10-31", "2023-07-31"]), "Units"] *= 2
    assert "pay day" not in price_fit(frame).allowed_for


def test_a_rush_before_christmas_is_no_pay_day():
    frame = one(lambda random: simulated.sales(random, simulated.wobble(random, 730), 2, 60, step=1))
    frame.loc[frame["Date"].str[5:].between("12-20", "12-24"), "Units"] *= 3
    assert "pay day" not in price_fit(frame).allowed_for


@pytest.mark.parametrize("kept", [0, 0.6])
def test_ads_carry_over_in_either_fit_only_if_the_sales_show_it(kept):
    random = np.random.default_rng(2)
    ads = pd.Series(random.lognormal(5, 0.5, 156).round())
    level = 500 * ads.ewm(alpha=1 - kept).mean().to_numpy() ** 0.3
    frame = one(lambda random: simulated.sales(random, simulated.wobble(random, 156), 2, level, noise=0.02))
    frame["Ads"] = ads
    by_price, (by_ads,) = (
        price_fit(frame, today=3, backtest=13),
        fit_ads(read_table(frame), "Units", "Ads", today=3, backtest=13),
    )
    for fit, name in ((by_price, "ad_elasticity"), (by_ads, "elasticity")):
        assert fit.figures[name] == pytest.approx(0.3, abs=0.03)
        assert fit.figures["demand"] == pytest.approx(500 * ads.mean() ** 0.3, rel=0.02)
        assert notes(fit).get("carry_over", {"retention": 0})["retention"] == kept
        assert fit.backtest.error < 0.035
