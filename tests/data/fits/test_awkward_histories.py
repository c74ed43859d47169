"""Whatever a dated history holds, its fit is finite, can be stored, and has an estimate or says why not."""

import json
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

from models.core.estimate import read_estimate
from models.data import as_product_list, fit_ads, fit_demand, fit_price, read_table
from tests.notes import all_mentions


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
