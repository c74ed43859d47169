"""Public sales data, checked when SHELFLAB_REAL_DATA names its folder. docs/fits.md has the sources."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from models import MODELS
from models.data import as_product_list, fit_ads, fit_demand, fit_price, plan_products, read_table
from tests.notes import by_code

FOLDER = os.environ.get("SHELFLAB_REAL_DATA")
pytestmark = pytest.mark.skipif(not FOLDER, reason="SHELFLAB_REAL_DATA is not set")
COLUMNS = ("VOLUME", "PRICE", "DISP")


def real(name):
    return read_table(Path(FOLDER, f"{name}.csv"))


def slope(fit):
    return round(fit.figures["elasticity"], 4), round(fit.figures["elasticity_se"], 4)


@pytest.fixture(scope="module")
def retailers():
    return {fit.group: fit for fit in fit_price(real("cheese"), *COLUMNS, by="RETAILER", today="last")}


def test_cheese_by_retailer(retailers):
    lucky, boston = retailers["LOS ANGELES - LUCKY"], retailers["BOSTON - STOP & SHOP"]
    assert (slope(lucky), lucky.rows_used) == ((1.8754, 0.2294), 61)
    assert round(lucky.figures["promo_coefficient"], 4) == 2.0303
    assert slope(retailers["CHICAGO - JEWEL"]) == (2.2561, 0.4258)
    assert (slope(boston)[0], boston.figures["promo_multiplier"]) == (3.9442, None)
    for name, elasticity, code in [
        ("SOUTH CAROLINA - BI LO", -2.8593, "rises_with_price"),
        ("MIAMI - WINN DIXIE", 0.8169, "inelastic"),
    ]:
        assert slope(retailers[name])[0] == elasticity
        assert retailers[name].warnings[0].code == code


def test_cheese_pooled():
    shared = fit_price(real("cheese"), *COLUMNS, by="RETAILER", shared_slope=True)
    assert slope(shared[0]) == (2.3883, 0.0332)
    (pooled,) = fit_price(real("cheese"), *COLUMNS)
    assert slope(pooled)[0] == 1.2576
    assert (pooled.warnings[0].code, pooled.warnings[0].figures["column"]) == ("mixed_groups", "RETAILER")


def test_every_retailer_is_planned_within_its_own_prices(retailers):
    listed = read_table(as_product_list(list(retailers.values())))
    costs = {"unit_cost": 1.6, "order_cost": 50, "holding_cost": 0.01}
    frame = plan_products(MODELS["promotion"], listed, costs).frame
    assert frame["best_price"].between(listed.numbers("min_price"), listed.numbers("max_price")).all()
    assert list(frame["plan_status"][listed.numbers("fit_elasticity") < 1]) == ["check"] * 9
    assert (
        frame["plan_message"][frame["RETAILER"] == "CHICAGO - JEWEL"].item().startswith("Too close to call")
    )


def test_the_retailers_plans_match_a_separate_calculation(retailers):
    costs = {"unit_cost": 1.6, "order_cost": 50, "holding_cost": 0.01}
    plans = plan_products(MODELS["promotion"], read_table(as_product_list(list(retailers.values()))), costs)
    planned = plans.frame.set_index("RETAILER").query("plan_status == 'ok'")
    assert len(planned) == 77
    history = pd.read_csv(Path(FOLDER, "cheese.csv")).set_index("RETAILER")
    for name, plan in planned.iterrows():
        volume, price, display = (history.loc[name, column].to_numpy() for column in COLUMNS)
        x, y = np.c_[np.ones(len(price)), np.log(price), display], np.log(volume)
        line = np.linalg.lstsq(x, y)[0]
        prices = np.r_[price[-1], np.arange(np.ceil(100 * price.min()), 100 * price.max() + 1e-9) / 100]
        demand = np.exp(line[0]) * prices ** line[1] * np.exp(y - x @ line).mean()
        demand *= (
            np.exp(max(line[2], 0) * display.mean()) if np.ptp(display) else 1
        )  # The usual display stays.
        profit = (prices - 1.6) * demand - np.sqrt(2 * 50 * 0.01 * demand)
        # Today's price may stay, although it is not in whole cents.
        assert (plan["plan_current_profit"], plan["best_profit"]) == pytest.approx((profit[0], profit.max()))


def test_restaurant_demand():
    (steak,) = fit_demand(real("yaz"), "steak", where="is_closed=0")
    assert steak.rows_used == 760
    assert (steak.figures["mean"], steak.figures["sd"]) == pytest.approx((22.480, 9.951), abs=5e-4)
    assert by_code(steak.findings)["weekdays_differ"]["day"] == "Saturday"
    (calamari,) = fit_demand(real("yaz"), "calamari", where="is_closed=0")
    assert (calamari.rows_used, (calamari.points["units"] == 0).sum()) == (760, 32)


def test_advertising():
    assert slope(fit_ads(real("pinkham"), "sales", "advertising")[0]) == (0.7775, 0.0603)


def test_borrowing_predicts_the_retailers_last_quarter():
    def errors(**options):
        fits = fit_price(real("cheese"), *COLUMNS, by="RETAILER", backtest=13, **options)
        told = {"lost_backtest", "lost_by_chance"}
        assert all(fit.backtest.lost == any(note.code in told for note in fit.findings) for fit in fits)
        each = [(fit.backtest.error, fit.backtest.naive_error) for fit in fits]
        return np.average(each, axis=0, weights=[sum(fit.backtest.actual) for fit in fits])

    (own, naive), (borrowing, _) = errors(), errors(borrow=True)
    assert naive == pytest.approx(0.362, abs=5e-4)
    assert borrowing <= 0.215 < own <= 0.244
