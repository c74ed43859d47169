"""Season, trend, zeros and selling out are allowed for, and a steady history keeps its figures."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from models import InputError
from models.data import fit_ads, fit_demand, fit_price, read_table
from tests.notes import by_code

from . import simulated
from .simulated import KINDS, dates, fitted, frame, products, score


def table(**columns):
    columns.pop("Mean", None)
    return read_table(pd.DataFrame(columns))


def price_fit(history, **options):
    (fit,) = fit_price(table(**history), "Units", "Price", **options)
    return fit


def one(make, seed=1):
    return make(np.random.default_rng(seed))


@pytest.mark.parametrize("name", KINDS)
@pytest.mark.thorough
def test_estimates_are_right_on_average_and_intervals_hold_the_truth(name):
    kind = KINDS[name]
    mean, held = score(kind, fitted(kind, products(kind.make, seed=5, count=kind.needed)))
    assert mean == pytest.approx(kind.truth, rel=0.06)
    assert held >= 0.85


@pytest.mark.parametrize("name", ["season", "growth", "slow seller", "ads in season", "demand, with runs"])
def test_the_plain_fit_is_misled_by_the_same_sales(name):
    kind = KINDS[name]
    assert score(kind, fitted(kind, products(kind.make, seed=5, count=60), plain=True))[1] < 0.8


@pytest.mark.parametrize("name", ["steady", "season", "growth", "wandering level", "slow seller in season"])
def test_demand_is_the_level_now(name):
    kind = KINDS[name]
    truth = frame(kind.make, 6, 30).groupby("Item", sort=False)["Mean"].last().to_numpy()
    fits = fitted(kind, products(kind.make, 6, 30), today="last")
    assert np.mean([fit.figures["demand"] for fit in fits] / truth) == pytest.approx(1, abs=0.05)
    low, high = np.array([fit.intervals["demand"] for fit in fits]).T
    assert ((low < truth) & (truth < high)).mean() >= 0.8


def test_a_steady_history_keeps_its_figures():
    history = one(simulated.steady)
    fit, plain = price_fit(history), price_fit(history, plain=True)
    assert (fit.allowed_for, fit.notes) == ([], plain.notes)
    for name in ("elasticity", "demand", "r_squared"):
        assert fit.figures[name] == pytest.approx(plain.figures[name], rel=1e-9)
    assert fit.figures["elasticity_se"] == pytest.approx(plain.figures["elasticity_se"], rel=0.2)


def test_what_was_allowed_for_is_said_beside_the_plain_figure():
    history = one(simulated.season)
    fit, plain = price_fit(history), price_fit(history, plain=True).figures["elasticity"]
    assert fit.to_dict()["allowed_for"] == ["season"]
    assert fit.figures["plain_elasticity"] == pytest.approx(plain)
    assert by_code(fit.findings)["allowed_for_beside_plain"] == {
        "parts": ["season"],
        "plain": pytest.approx(plain),
    }


def test_zeros_are_fitted_as_statsmodels_fits_a_poisson_mean():
    history = one(simulated.slow_seller)
    del history["Date"]
    fit = price_fit(history, today=3)
    causes = sm.add_constant(-np.log(history["Price"] / 3))
    theirs = sm.GLM(history["Units"], causes, family=sm.families.Poisson()).fit(cov_type="HC0")
    assert fit.rows_used == 546
    assert [np.log(fit.figures["demand"]), fit.figures["elasticity"]] == pytest.approx(
        theirs.params, abs=1e-3
    )
    assert fit.figures["elasticity_se"] == pytest.approx(theirs.bse[1], rel=0.05)


def test_a_shared_slope_keeps_each_products_own_season_and_zeros():
    fits = fit_price(products(simulated.slow_in_season, 1, 8), "Units", "Price", by="Item", shared_slope=True)
    assert len({fit.figures["elasticity"] for fit in fits}) == 1
    assert fits[0].figures["elasticity"] == pytest.approx(2, abs=0.15)


@pytest.mark.parametrize(
    ("step", "cause", "part"),
    [
        (7, lambda days: np.sin(2 * np.pi * days / 365.25), "the season"),
        (7, lambda days: np.sign(np.sin(2 * np.pi * (days + 1) / 365.25)), "the season"),
        (7, lambda days: days / 500, "the passing of time"),
        (1, lambda days: 1.0 * (days % 7 >= 5), "the weekday"),
    ],
    ids=["wave", "summer price", "trend", "weekend price"],
)
def test_a_price_that_only_follows_the_calendar_is_a_doubt_with_a_wide_interval(step, cause, part):
    high = cause(step * np.arange(156))
    prices = (3 * np.exp(-0.15 * high)).round(2)
    fit = price_fit(simulated.sales(np.random.default_rng(1), prices, 1.3, 400 * np.exp(0.35 * high), step))
    assert by_code(fit.warnings)["collinear"] == {"regressor": "price", "part": part}
    assert fit.estimate.doubts == tuple(fit.doubts)
    low, top = fit.intervals["elasticity"]
    assert low < 1.3 < top


def test_a_date_to_plan_for_has_its_own_season_and_weekday():
    days, random = np.arange(800), np.random.default_rng(1)
    level = 80 * np.exp(0.4 * np.sin(2 * np.pi * days / 365.25)) * (1 + (days % 7 == 5))
    history = simulated.sales(random, simulated.wobble(random, 800), 2, level, step=1)
    for date, day in (("2024-04-06", 824), ("2024-10-01", 1002)):
        truth = 80 * np.exp(0.4 * np.sin(2 * np.pi * day / 365.25)) * (2 if date == "2024-04-06" else 1)
        fit = price_fit(history, today=3, plan_for=date)
        assert fit.figures["demand"] == pytest.approx(truth, rel=0.05)
        assert by_code(fit.findings)["planned_date"]["date"] == date
        (demand,) = fit_demand(table(**history), "Units", plan_for=date)
        assert demand.estimate.values["mean"] == pytest.approx(truth, rel=0.06)
    with pytest.raises(InputError, match="Write it like 2025-03-14"):
        price_fit(history, plan_for="next spring")


def test_drift_in_demand_is_a_doubt_and_the_plan_takes_the_recent_level():
    units = np.random.default_rng(1).poisson(np.where(np.arange(300) < 200, 50, 90))
    (fit,) = fit_demand(table(Date=dates(300, 1), Units=units), "Units")
    assert fit.figures["mean"] == pytest.approx(units.mean())
    assert fit.figures["recent_mean"] == fit.estimate.values["mean"] == pytest.approx(90, rel=0.06)
    assert fit.estimate.values["sd"] < 15 < fit.figures["sd"]
    assert (fit.warnings[0].code, fit.warnings[0]) == ("moving_demand", fit.estimate.doubts[0])
    assert fit.warnings[0].figures["now"] == pytest.approx(fit.figures["recent_mean"])


def test_a_rush_in_the_last_week_is_not_the_level():
    history = one(simulated.growth)
    usual = price_fit(history).figures["demand"]
    history["Units"][-1] *= 5
    assert price_fit(history).figures["demand"] == pytest.approx(usual, rel=0.2)


def test_selling_out_hides_neither_the_spread_nor_itself():
    marked = fitted(KINDS["demand, selling out"], products(simulated.demand_selling_out, 1, 15))
    assert np.mean([fit.figures["sd"] for fit in marked]) == pytest.approx(15, rel=0.06)
    assert marked[0].doubts == []
    history = one(simulated.demand_selling_out)
    del history["Out"]
    piled = fit_demand(table(**history), "Units")[0].warnings[0]
    assert piled.code == "piled_sales"
    assert piled.figures["share"] == pytest.approx(np.isin(history["Units"], piled.figures["units"]).mean())
    (always,) = fit_demand(table(**history, Out=1), "Units", sold_out="Out")
    assert (always.warnings[0].code, always.warnings[0].figures) == (
        "always_sold_out",
        dict.fromkeys(("marked", "periods"), len(history["Units"])),
    )


@pytest.mark.parametrize("mean", [0.5, 3, 12, 60])
def test_ties_by_chance_are_not_taken_for_selling_out(mean):
    fits = fit_demand(products(lambda random: {"Units": random.poisson(mean, 90)}, 1, 50), "Units", by="Item")
    assert not any("piled_sales" in by_code(fit.findings) for fit in fits)


@pytest.mark.parametrize(
    ("draw", "law"),
    [
        (lambda random: random.poisson(0.5, 365), "poisson"),
        (lambda random: random.negative_binomial(1, 0.3, 365), "negative_binomial"),
        (lambda random: random.gamma(3, 8, 365).round(), "gamma"),
        (lambda random: random.gamma(3, 0.5, 365), "gamma"),
    ],
)
def test_only_low_counts_are_counted(draw, law):
    sales = table(Date=dates(365, 1), Units=one(draw, 2))
    assert fit_demand(sales, "Units")[0].estimate.values["distribution"] == law
    assert fit_demand(sales, "Units", plain=True)[0].figures["distribution"] in (
        "gamma",
        "exponential",
        "normal",
    )


def test_price_and_ads_are_told_apart_in_either_fit():
    random = np.random.default_rng(1)
    ads = random.integers(0, 13, 156)
    history = simulated.sales(
        random, simulated.wobble(random, 156, -0.02 * ads), 2, 3000 * ads.clip(0.5) ** 0.25, noise=0.03
    )
    by_price, (by_ads,) = (
        price_fit({**history, "Ads": ads}),
        fit_ads(table(**history, Ads=ads), "Units", "Ads"),
    )
    assert by_price.rows_used == 156
    for fit, names in (
        (by_price, ("elasticity", "ad_elasticity")),
        (by_ads, ("price_elasticity", "elasticity")),
    ):
        assert [fit.figures[name] for name in names] == pytest.approx([2, 0.25], rel=0.15)
    assert price_fit({**history, "Ads": ads}, ads="").figures["elasticity"] > 3


@pytest.mark.parametrize(("fit", "own", "other"), [(fit_price, "Price", "Ads"), (fit_ads, "Ads", "Price")])
def test_a_cause_that_is_left_out_for_one_empty_cell_is_named(fit, own, other):
    random = np.random.default_rng(1)
    causes = {"Price": random.uniform(2, 3, 40).round(2), "Ads": random.integers(1, 9, 40).astype(float)}
    units = (900 * causes["Price"] ** -2 * causes["Ads"] ** 0.2).round()
    for is_empty in (False, True):
        causes[other][0] = np.nan if is_empty else causes[other][0]
        (found,) = fit(table(Date=dates(40, 7), Units=units, **causes), "Units", own)
        assert [x.figures["column"] for x in found.findings if x.code == "unusable_column"] == [
            other
        ] * is_empty
