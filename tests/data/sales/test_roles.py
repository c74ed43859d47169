"""The first guess at the columns and the shape of an export, for headers that tills and shops write."""

import numpy as np
import pandas as pd
import pytest

from models.data import sales_table
from tests.data.fits.made_up import panel, table, till

LINES = till({"Bread": 12, "Jam": 2, "Tea": 5}, days=40)
DATE, TIME = (LINES["When"].dt.strftime(form) for form in ("%Y-%m-%d", "%H:%M:%S"))
ITEM, QTY, SERIAL = LINES["Item"], LINES["Qty"], LINES.index + 1000
CODE = ITEM.map({"Bread": 71, "Jam": 72, "Tea": 73})
FIXED = ITEM.map({"Bread": 2.5, "Jam": 4.0, "Tea": 3.0})
PRICE = FIXED + LINES["Day"].dt.day // 10 / 4
SHOP = np.where(SERIAL % 2, "High Street", "Quay")


def guessed(source, *names):
    sales = sales_table(source)
    assert sales.account.questions == []
    found = {"fit": sales.likely_fit, **sales.choices}
    return {name: found.get(name) or None for name in names}


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        (
            {"InvoiceNo": SERIAL, "StockCode": CODE, "Quantity": QTY, "InvoiceDate": LINES["When"],
             "UnitPrice": PRICE, "CustomerID": SERIAL % 50, "Country": SHOP},
            {"fit": "price", "units": ["Quantity"], "by": ["StockCode"], "price": "UnitPrice"},
        ),
        (
            {"Date": DATE, "Time": TIME, "Transaction": SERIAL, "Item": ITEM},
            {"fit": "demand", "count": True, "by": ["Item"], "units": None},
        ),
        (
            {"rownames": SERIAL, "customer_id": SERIAL % 50, "date": DATE, "name": ITEM, "size": SHOP,
             "price": FIXED + SERIAL % 2},
            {"fit": "demand", "count": True, "by": ["name"], "units": None, "cost": None},
        ),
        ({"1": DATE, "2": TIME, "3": ITEM}, {"fit": "demand", "count": True, "by": ["3"]}),
        (
            {"transaction_id": SERIAL, "transaction_date": DATE, "transaction_time": TIME,
             "transaction_qty": QTY, "store_location": SHOP, "product_id": CODE, "unit_price": FIXED,
             "product_detail": ITEM},
            {"fit": "demand", "units": ["transaction_qty"], "by": ["product_detail"], "price": "unit_price"},
        ),
        (
            {"date": DATE, "datetime": LINES["When"], "cash_type": "card", "money": PRICE, "coffee_name": ITEM},
            {"fit": "price", "count": True, "by": ["coffee_name"], "revenue": "money"},
        ),
        (
            {"Date": DATE, "Item": ITEM, "Units in stock": 99 - QTY, "Units sold": QTY,
             "Total price": PRICE * QTY, "Price each": PRICE, "Cost price": 1.0},
            {"fit": "price", "units": ["Units sold"], "by": ["Item"], "price": "Price each", "revenue": "Total price", "cost": "Cost price"},
        ),
        (
            {"Date": DATE, "Item": ITEM, "Qty": QTY, "Price": PRICE * QTY},
            {"fit": "price", "units": ["Qty"], "by": ["Item"], "price": None, "revenue": "Price"},
        ),
        (
            {"Date": DATE, "Item": ITEM, "Qty": QTY, "Gross Sales": FIXED * QTY, "Net Sales": PRICE * QTY, "Tax": 0},
            {"fit": "price", "units": ["Qty"], "by": ["Item"], "revenue": "Net Sales"},
        ),
    ],
)  # fmt: skip
def test_till_lines(columns, expected):
    assert guessed(table(pd.DataFrame(columns)), *expected) == expected


def test_hours_with_a_column_for_each_product():
    hours = panel({"A": 2}, 500, "h").drop(columns="Item").rename(columns={"Date": "datum", "Units": "M01AB"})
    hours = hours.assign(N02BE=hours["M01AB"] * 1.5, Year=2024, Month=1, Hour=hours["datum"].dt.hour)
    hours["Weekday Name"] = hours["datum"].dt.day_name()
    assert guessed(table(hours), "units", "period") == {"units": ["M01AB", "N02BE"], "period": "day"}


def test_a_column_for_each_week():
    weeks = {f"{stem}{i}": [i, 2 * i] for stem in ("W", "Normalized ") for i in range(8)}
    source = table(pd.DataFrame({"Product_Code": ["P1", "P2"], **weeks, "MAX": 9}))
    assert guessed(source, "by", "across") == {"by": ["Product_Code"], "across": "W0:W7"}


@pytest.mark.parametrize("second", ["Store", "type"])
def test_a_panel_is_split_until_each_period_has_one_row(second):
    weeks = panel({"A": 30_000, "B": 40_000}, 20, "7D").rename(columns={"Units": "Weekly_Sales"})
    source = table(pd.concat([weeks.assign(**{second: name}) for name in "xy"]).iloc[:, [2, 0, 1, 3]])
    assert guessed(source, "units", "by") == {"units": ["Weekly_Sales"], "by": ["Item", second]}


@pytest.mark.parametrize(
    ("column", "cells"),
    [
        ("Display name", ITEM),
        ("DisplayName", ITEM.replace("Tea", "")),
        ("Display order", CODE),
        ("Features", ITEM.replace("Tea", "")),
        ("Offer ID", CODE + 9000),
        ("Offer title", ITEM),
        ("Transaktion", SERIAL),
        ("Dispenser", CODE),
        ("Ideal weight", CODE),
        ("Stock out policy", ITEM),
    ],
)
def test_a_heading_that_only_resembles_a_promotion_is_passed_over(column, cells):
    lines = pd.DataFrame({"Date": LINES["When"], "SKU": CODE, column: cells, "Qty": QTY, "Price": PRICE})
    assert guessed(table(lines), "units", "promo", "sold_out") == {
        "units": ["Qty"],
        "promo": None,
        "sold_out": None,
    }
    is_on = LINES["Day"].dt.day < 8
    for name, values in (("Display", 1 * is_on), ("Promotion name", np.where(is_on, "Spring", ""))):
        assert guessed(table(lines.assign(**{name: values})), "promo") == {"promo": name}


@pytest.mark.parametrize("earlier", ["Tea", "Black tea", "TEA"])
def test_a_name_is_the_product_even_after_a_code_that_is_text(earlier):
    names = ITEM.mask((ITEM == "Tea") & (DATE < "2024-01-10"), earlier)
    lines = pd.DataFrame({"Date": DATE, "SKU": "A-" + CODE.astype(str), "Product": names, "Qty": QTY})
    frame = sales_table(table(lines)).frame()
    assert {*zip(frame["product"], frame["code"], strict=True)} == {
        ("Bread", "A-71"), ("Jam", "A-72"), ("Tea", "A-73"),
    }  # fmt: skip
