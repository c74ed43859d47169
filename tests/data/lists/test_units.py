"""A list's figures are all in one time unit, which its columns may name."""

import pytest

from models import MODELS
from models.data import as_product_list, fit_price, plan_products, read_table, sample_history, to_csv
from tests.data.lists.planned import values_in
from tests.notes import by_code

COSTS = {"unit_cost": 1, "order_cost": 30, "holding_cost": 0.01}


def plan(model, text, shared=None, **options):
    return plan_products(MODELS[model], read_table(text.encode()), shared, **options)


@pytest.mark.parametrize(
    ("demand", "stated"),
    [
        ("demand_rate", "week"),
        ("Demand (units a week)", None),
        ("Demand (a week)", "day"),
        ("Demand (weekly)", "day"),
    ],
)
def test_an_offer_of_14_days_lasts_two_weeks(demand, stated):
    text = f"offer_length (days),{demand},price,price_elasticity,unit_cost\n14,400,3,3.5,1.2"
    plans = plan("offer", text, time_unit=stated)
    assert plans.frame["best_usual_sales"][2] == pytest.approx(800)
    assert by_code(plans.notes)["length_converted"] == {"column": "offer_length (days)", "unit": "week"}


def test_a_length_alone_names_the_time_unit():
    plans = plan("clearance", "stock,time_left (days),price,price_elasticity,demand_rate\n100,8,120,2.5,5")
    assert (values_in(plans, 2)["time_left"], plans.settings.wording.time_unit, plans.notes) == (8, "day", ())
    header = "season_length,peak_time,Demand ceiling (a week),initial_demand,growth_rate,price_response"
    plans = plan("markdown", f"{header}\n20,10,100,20,0.6,1.2", {"price": 180, "unit_cost": 70})
    assert (values_in(plans, 2)["season_length"], plans.notes) == (20, ())


def test_demand_by_the_day_is_not_planned_as_by_the_week():
    plans = plan("promotion", "price,Demand (units a day)\n3,100", COSTS, time_unit="week")
    assert plans.to_do["Order about every (days)"][2] == pytest.approx((2 * 30 / 100 / 0.01) ** 0.5, abs=0.01)
    figures = by_code(plans.notes)["own_time_unit"]
    assert (figures["unit"], figures["stated"]) == ("day", "week")


def test_a_list_of_daily_fits_stays_daily_through_a_file():
    fits = fit_price(read_table(sample_history("till")), "Qty", revenue="Line total", by="Item")
    table = read_table(to_csv(as_product_list(fits).assign(**{"lead_time (days)": 2})))
    plans = plan_products(MODELS["promotion"], table, COSTS, time_unit="week")
    open_days = 2 * 6 / 7  # The shop is closed on Sundays.
    assert plans.frame["best_reorder_point"][2] == pytest.approx(
        open_days * plans.frame["best_units_sold"][2]
    )
