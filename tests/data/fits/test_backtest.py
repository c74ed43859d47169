"""The test on periods held out, borrowing between products, and how both travel with a fit."""

import json
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

from models import InputError
from models.core.estimate import read_estimate
from models.core.wording import Wording
from models.data import as_product_list, fit_demand, fit_price, read_table
from models.figures.fits import backtest_figure
from tests.notes import by_code

from . import simulated


def sales(make=simulated.season, count=1):
    return simulated.frame(make, 3, count).drop(columns="Mean")


def fits_of(frame, *promo, **options):
    return fit_price(read_table(frame), "Units", "Price", *promo, by="Item", **options)


def test_the_errors_are_those_of_a_fit_on_the_earlier_rows():
    frame = sales(simulated.steady).drop(columns="Date")
    (fit,) = fits_of(frame, backtest=13)
    x, y = np.log(frame["Price"].to_numpy()), frame["Units"].to_numpy()
    line = np.exp(np.polyval(np.polyfit(x[:-13], np.log(y[:-13]), 1), x))
    predicted = line[-13:] * (y / line)[:-13].mean()
    test = json.loads(json.dumps(fit.to_dict()))["backtest"]
    assert (test["predicted"], test["actual"]) == (pytest.approx(predicted), y[-13:].tolist())
    assert test["error"] == pytest.approx(abs(predicted - y[-13:]).sum() / y[-13:].sum())
    assert test["naive_error"] == pytest.approx(abs(y[-26:-13].mean() - y[-13:]).sum() / y[-13:].sum())
    assert "the rows' order" in fit.evidence
    assert fit.figures == fits_of(frame)[0].figures


@pytest.mark.parametrize("options", [{}, {"borrow": True}, {"shared_slope": True}])
def test_nothing_held_out_reaches_the_fit(options):
    frame = sales(count=4)
    changed = frame.assign(Units=np.where(frame["Date"] >= frame["Date"].iloc[-13], 7, 1) * frame["Units"])
    for one, other in zip(*(fits_of(each, backtest=13, **options) for each in (frame, changed)), strict=True):
        assert one.backtest.predicted == other.backtest.predicted
        assert one.backtest.error < 0.15 < other.backtest.error


def test_a_promotion_beyond_any_seen_is_not_extrapolated():
    frame = sales(simulated.steady).assign(Display=0.0)
    frame.loc[[5, 9, 100], "Display"] = 0.01, 0.01, 0.9
    frame.loc[[5, 9], "Units"] *= 2
    assert max(fits_of(frame, "Display", backtest=13)[0].backtest.predicted) < 2 * frame["Units"].max()


def test_a_lost_backtest_is_a_doubt_that_travels():
    frame = sales(simulated.steady)
    frame.loc[91:, ["Price", "Units"]] = 2, 400
    (fit,) = fits_of(frame, backtest="auto")
    assert (fit.backtest.periods, fit.backtest.lost) == (13, True)
    stored = read_estimate(json.loads(json.dumps(asdict(fit.estimate)))) if fit.estimate else None
    assert stored == fit.estimate
    (lost,) = (note for note in fit.warnings if note.code == "lost_backtest")
    assert lost.figures == {"error": fit.backtest.error, "naive_error": fit.backtest.naive_error}
    assert lost in stored.doubts
    row = as_product_list([fit]).iloc[0]
    assert (
        row["fit_backtest_error"] == fit.backtest.error > row["fit_naive_error"] == fit.backtest.naive_error
    )
    assert lost in row["fit_doubt"]


def test_a_long_backtest_travels_in_brief():
    (fit,) = fits_of(sales(simulated.slow_seller), backtest=200)
    test = fit.estimate.backtest
    assert (len(fit.backtest.actual), test.periods, test.error) == (200, 200, fit.backtest.error)
    assert len(json.dumps(asdict(test))) < 600
    sold, predicted, _ = backtest_figure(test, Wording(time_unit="day"))["data"]
    assert (sold["x"][-1], sold["y"][-1]) == (200, fit.backtest.actual[-1])
    assert predicted["y"] == pytest.approx(fit.backtest.predicted[-28:], abs=0.005)


@pytest.mark.parametrize(
    "damage",
    [{"actual": [1]}, {"error": -1}, {"naive": "5"}, {"periods": 2}, {"periods": 13.5}, {"dated": 1}],
)
def test_a_damaged_backtest_is_refused(damage):
    stored = asdict(fits_of(sales(), backtest=13)[0].estimate)
    assert read_estimate({name: x for name, x in stored.items() if name != "backtest"}).backtest is None
    with pytest.raises(InputError, match="damaged"):
        read_estimate({**stored, "backtest": stored["backtest"] | damage})


@pytest.mark.parametrize("periods", [154, 156, 999])
def test_too_long_a_backtest_says_so_and_keeps_the_fit(periods):
    (fit,) = fits_of(sales(), backtest=periods)
    assert (fit.backtest, fit.figures["elasticity"]) == (None, fits_of(sales())[0].figures["elasticity"])
    assert by_code(fit.findings)["too_short_to_test"] == {"periods": periods}


@pytest.mark.parametrize("periods", [-1, 2.5, "all", True])
def test_a_backtest_is_a_whole_number(periods):
    with pytest.raises(InputError, match="whole number of periods"):
        fits_of(sales(), backtest=periods)


def test_a_demand_fit_is_tested_too():
    (fit,) = fit_demand(read_table(sales()), "Units", backtest=13)
    assert fit.backtest.error < fit.backtest.naive_error


def test_borrowing_helps_the_noisy_and_leaves_the_sure():
    random = np.random.default_rng(1)
    truth = np.r_[4, random.normal(2, 0.3, 59)]
    spans = [np.tile([2, 4], 50), *(simulated.wobble(random, 26) for _ in truth[1:])]
    parts = [
        pd.DataFrame({"Item": at, **simulated.sales(random, prices, truth[at], 400, noise=0.2)})
        for at, prices in enumerate(spans)
    ]
    fits = fits_of(pd.concat(parts).drop(columns="Mean"), borrow=True)
    own, pulled = (np.array([fit.figures[name] for fit in fits]) for name in ("own_elasticity", "elasticity"))
    assert abs(pulled - truth).mean() < 0.7 * abs(own - truth).mean()
    assert pulled[0] == pytest.approx(own[0], rel=0.03)
    low, high = np.array([fit.intervals["elasticity"] for fit in fits]).T
    assert ((low < truth) & (truth < high)).mean() >= 0.85
    assert simulated.notes(fits[1])["shrunk"] == {"own": own[1], "elasticity": pulled[1]}


def test_two_products_are_too_few_to_borrow_from():
    frame = sales(count=2)
    assert [fit.figures for fit in fits_of(frame, borrow=True)] == [fit.figures for fit in fits_of(frame)]
