"""An export with its takings both with and without tax gives shelf prices, and loses its tax once."""

import numpy as np
import pandas as pd
import pytest

from models.data import as_product_list, fit_price, past_promotions, plan_prices, read_table, sales_table

COSTS = read_table(b"Item,Cost\nCoffee,2\nTea,1")
PRICES, RATES = {"Coffee": 4.49, "Tea": 2.29}, {"Coffee": 0.2, "Tea": 0.05}


def export(*, is_added=False):
    """With `is_added`, the shelf prices are before tax, as in the United States."""
    rows = []
    for week, day in enumerate(pd.date_range("2025-01-06", periods=40, freq="7D")):
        for at, (item, regular) in enumerate(PRICES.items()):
            price = round(regular * (0.8 if week % 10 == 3 + 2 * at else 1), 2)
            units, factor = round((200 + week % 3) * (price / regular) ** -2), 1 + RATES[item]
            net = round(units * price / (1 if is_added else factor), 2)
            gross = round(net * factor if is_added else units * price, 2)
            rows.append((f"{day:%Y-%m-%d}", item, units, price, gross, round(gross - net, 2), net))
    return pd.DataFrame(rows, columns=["Date", "Item", "Qty", "Price", "Gross Sales", "VAT", "Net Sales"])


@pytest.mark.parametrize("typed", [{}, {"tax_rate": 0.2}])
@pytest.mark.parametrize("is_added", [False, True])
@pytest.mark.parametrize(
    "columns",
    [["Gross Sales", "Net Sales"], ["Net Sales", "Gross Sales"], ["Price", "Net Sales", "Gross Sales"]],
)
def test_prices_are_shelf_prices_and_margins_are_net_of_tax(columns, is_added, typed):
    table = read_table(export(is_added=is_added)[["Date", "Item", "Qty", "VAT", *columns]])
    listed = as_product_list(fit_price(sales_table(table))).sort_values("Item")
    rates = np.array([*RATES.values()]) * (not is_added)
    assert listed["price"].tolist() == pytest.approx([4.49, 2.29])
    assert listed["tax_rate"].tolist() == rates.tolist()
    margins = listed["demand_rate"] * (np.array([4.49, 2.29]) / (1 + rates) - [2, 1])
    assert plan_prices(read_table(listed), typed, costs=COSTS).totals["today"] == pytest.approx(margins.sum())


@pytest.mark.parametrize("takings", ["Gross Sales", "Net Sales"])
def test_past_offers_gain_the_same_whichever_takings_are_chosen(takings):
    sales = sales_table(read_table(export().drop(columns="Price")), revenue=takings)
    offers = past_promotions(sales, {"tax_rate": 0.2}, costs=COSTS).frame.query("group == 'Tea'")
    gains = offers["units"] * (1.83 / 1.05 - 1) - offers["baseline_units"] * (2.29 / 1.05 - 1)
    assert offers["own_gain"].tolist() == pytest.approx(gains.tolist(), abs=0.02)
    assert len(offers) == 4


def test_one_column_of_takings_does_not_say_whether_it_has_tax():
    sales = sales_table(read_table(export().drop(columns=["Price", "Net Sales"])))
    assert np.isnan(sales.tax_rate).all()


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("tax", "price", "rate"), [("VAT", 4.8, 0.2), ("Sales Tax", 4, 0)])
def test_the_kind_of_tax_decides_where_both_takings_are_whole_cents(tax, price, rate, order):
    units = np.arange(10, 30)
    takings = [("Gross Sales", (4.8 * units).round(2)), ("Net Sales", 4.0 * units)][::order]
    days = pd.date_range("2025-01-06", periods=20)
    lines = pd.DataFrame(
        {"Date": days, "Item": "Tea", "Qty": units, tax: (0.8 * units).round(2), **dict(takings)}
    )
    lines.loc[3, "Gross Sales" if rate else "Net Sales"] = np.nan
    sales = sales_table(read_table(lines))
    assert sales.frame()["price"].dropna().tolist() == pytest.approx([price] * 19)
    assert sales.tax_rate.tolist() == [rate]
