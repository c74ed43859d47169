"""One shop's made-up sales, in the layouts in which tills, web shops and people save them.

In each layout, the lines marked `ODD` are voided, refunded or ordinary. The right totals follow from that alone.
"""

import numpy as np
import pandas as pd

from tests.data.fits.made_up import till

PRICES = {"Rye loaf": 3.2, "Fig jam": 5.5, "Green tea": 8.0}
_LINES = till({"Rye loaf": 6, "Fig jam": 3, "Green tea": 2}, days=49, seed=4, start="2025-03-03")
_RANDOM = np.random.default_rng(0)
ORDER = pd.Series((_RANDOM.random(len(_LINES)) < 0.7) | ~_LINES["Day"].duplicated()).cumsum() + 1000
WHEN, ITEM, QTY = _LINES["When"].groupby(ORDER).transform("first"), _LINES["Item"], _LINES["Qty"]
PRICE, SKU = ITEM.map(PRICES), ITEM.map({"Rye loaf": "B-10", "Fig jam": "J-22", "Green tea": "T-07"})
TOTAL, FIRST, ODD = (PRICE * QTY).round(2), ~ORDER.duplicated(), (ORDER % 11 == 0) & (ORDER > 1040)
SIGN = np.where(ODD, -1, 1)
SOLD, VOIDED, REFUNDED = ((QTY * x).groupby(ITEM).sum().to_dict() for x in (1, ~ODD, SIGN))
DAYS = QTY.groupby([_LINES["Day"], ITEM]).sum().unstack(fill_value=0).stack().rename("Qty").reset_index()


def at(form):
    return WHEN.dt.strftime(form)


def either(odd, usual):
    return pd.Series(np.where(ODD, odd, usual))


def by_order(*values, p=None):
    return pd.Series(np.random.default_rng(len(values[0])).choice(values, ORDER.max() + 1, p=p)[ORDER])


def csv(columns, **options):
    return pd.DataFrame(columns).to_csv(index=False, **options).encode()


def card_reader():
    money = (SIGN * TOTAL).map(lambda x: f"{'-' * (x < 0)}${abs(x):.2f}")
    return REFUNDED, csv({
        "Date": at("%m/%d/%Y"), "Time": at("%H:%M:%S"), "Time Zone": "Eastern Time (US & Canada)", "Item": ITEM,
        "Qty": SIGN * QTY * 1.0, "Price Point Name": "Regular", "SKU": SKU, "Gross Sales": money, "Discounts": "$0.00",
        "Net Sales": money, "Transaction ID": "x" + (ORDER * 7919).map(hex), "Device Name": by_order("Front", "Back"),
        "Event Type": either("Refund", "Payment"), "Dining Option": by_order("For Here", "To Go"), "Unit": "ea",
        "Count": SIGN * QTY, "Card Brand": by_order("Visa", "Discover", ""),
    })  # fmt: skip


def web_shop():
    whole = TOTAL.groupby(ORDER).transform("sum").round(2)
    head = {
        "Financial Status": either("voided", "paid"), "Paid at": at("%Y-%m-%d %H:%M:%S +0100").mask(ODD, ""),
        "Accepts Marketing": by_order("yes", "no"), "Currency": either("EUR", "EUR"), "Subtotal": whole,
        "Total": whole + 4, "Risk Level": by_order("Low", "Medium", p=[0.9, 0.1]),
    }  # fmt: skip
    return VOIDED, csv({
        "Name": "#" + ORDER.astype(str), **{name: x.where(FIRST) for name, x in head.items()},
        "Created at": at("%Y-%m-%d %H:%M:%S +0100"), "Lineitem quantity": QTY, "Lineitem name": ITEM,
        "Lineitem compare at price": PRICE + 1, "Lineitem price": PRICE, "Lineitem sku": SKU,
    })  # fmt: skip


def marketplace():
    return VOIDED, csv({
        "order-id": "302-55" + ORDER.astype(str), "purchase-date": at("%Y-%m-%dT%H:%M:%S+00:00"),
        "last-updated-date": "2025-04-30T08:00:00+00:00", "order-status": either("Cancelled", "Shipped"),
        "fulfillment-channel": by_order("Platform", "Merchant"), "product-name": ITEM, "sku": SKU, "quantity": QTY * ~ODD,
        "currency": either("", "GBP"), "item-price": TOTAL.mask(ODD), "item-tax": (TOTAL / 6).round(2).mask(ODD),
    }, sep="\t")  # fmt: skip


def craft_market():
    return SOLD, csv({
        "Sale Date": at("%m/%d/%y"), "Item Name": ITEM, "Buyer": "b" + (ORDER % 150).astype(str), "Quantity": QTY,
        "Price": PRICE, "Delivery Discount": 0, "Item Total": TOTAL, "Transaction ID": ITEM.index + 4_100_000_000,
        "Date Posted": (WHEN + pd.Timedelta(days=2)).dt.strftime("%m/%d/%Y"), "Order ID": ORDER,
    })  # fmt: skip


def german_card_reader():
    return REFUNDED, csv({
        "Datum": at("%d.%m.%Y, %H:%M"), "Typ": either("Rückerstattung", "Verkauf"), "Zahlungsmethode": by_order("Bar", "Karte"),
        "Menge": QTY, "Beschreibung": ITEM, "Währung": "EUR", "Preis (brutto)": TOTAL, "Preis (netto)": (TOTAL / 1.07).round(2),
        "Steuersatz": "7%",
    }, sep=";", decimal=",")  # fmt: skip


def report_with_a_title():
    return SOLD, b"Sales details\nPeriod,2025-03-03 - 2025-04-20\n\n" + csv({
        "Date": at("%Y-%m-%d"), "Time": at("%H:%M"), "Receipt number": ORDER, "Staff": by_order("Till", "Office"),
        "Name": ITEM, "Variant": "", "Unit": "", "Quantity": QTY, "Price (GBP)": TOTAL, "Discount (GBP)": 0,
        "Final price (GBP)": TOTAL,
    })  # fmt: skip


def tablet_till():
    return REFUNDED, csv({
        "Date": at("%d/%m/%Y %I:%M %p"), "Receipt number": "1-" + ORDER.astype(str), "Receipt type": either("Refund", "Sale"),
        "SKU": SKU, "Item": ITEM, "Quantity": SIGN * QTY, "Net sales": SIGN * TOTAL, "Cost of goods": SIGN * TOTAL / 2,
        "Gross profit": SIGN * TOTAL / 2, "POS": by_order("POS 1", "POS 2"), "Status": "Closed",
    })  # fmt: skip


def restaurant():
    return VOIDED, csv({
        "Order #": ORDER, "Sent Date": at("%m/%d/%y %I:%M %p"), "Table": ORDER % 14 + 1, "Menu Item": ITEM, "Menu": "All day",
        "Gross Price": TOTAL, "Net Price": TOTAL, "Qty": QTY, "Void?": either("true", "false"),
    })  # fmt: skip


def french_till():
    return SOLD, csv({
        "Date de vente": at("%d/%m/%Y"), "N° ticket": ORDER, "Désignation": ITEM, "Qté": QTY, "PU TTC": PRICE,
        "Taux TVA": 5.5, "Montant TTC": TOTAL, "Règlement": by_order("CB", "Espèces", "Chèque"),
    }, sep=";", decimal=",")  # fmt: skip


def japanese_till():
    columns = {"取引日時": at("%Y/%m/%d %H:%M"), "商品名": ITEM, "単価": PRICE, "数量": QTY, "金額": TOTAL}
    return csv(columns | {"取消区分": either("取消", "通常")})


def rows_for_sales_lines_and_payments():
    lines = pd.DataFrame({
        "Date": at("%Y-%m-%d %H:%M:%S"), "Receipt Number": ORDER, "Line Type": "Sale Line", "Quantity": QTY, "Total": TOTAL,
        "Details": ITEM, "Sku": SKU,
    })  # fmt: skip
    sales = lines.groupby("Receipt Number", as_index=False).agg(
        {"Date": "first", "Quantity": "sum", "Total": "sum"}
    )
    parts = [
        sales.assign(**{"Line Type": "Sale"}),
        lines,
        sales.assign(**{"Line Type": "Payment"}, Quantity=None, Details="Cash"),
    ]
    return csv(pd.concat(parts).sort_values("Receipt Number", kind="stable")[lines.columns])


def pasted_twice():
    lines = pd.DataFrame(
        {"Date": at("%Y-%m-%d %H:%M"), "Receipt": ORDER, "Item": ITEM, "Qty": QTY, "Price": PRICE}
    )
    return csv(pd.concat([lines[WHEN < "2025-04-01"], lines[WHEN > "2025-03-20"]]))


def ditto_marks():
    lines = pd.DataFrame({"Date": at("%d/%m/%Y"), "Item": ITEM, "Qty": QTY, "Price": PRICE})
    return SOLD, csv(
        lines.assign(**{x: lines[x].mask(lines[x] == lines[x].shift(), '"') for x in ("Date", "Item")})
    )


def product_on_its_first_row():
    days = DAYS.sort_values(["Item", "Day"])
    return csv(
        {"Date": days["Day"], "Product": days["Item"].mask(days["Item"].duplicated()), "Sold": days["Qty"]}
    )


def units_with_their_word():
    return csv({"Date": at("%Y-%m-%d"), "Item": ITEM, "Qty": QTY.astype(str) + " pcs", "Total": TOTAL})


def a_column_for_each_weekday():
    week = DAYS["Day"] - pd.to_timedelta(DAYS["Day"].dt.day_of_week, "D")
    wide = (
        DAYS["Qty"]
        .groupby([week.rename("Week commencing"), DAYS["Item"], DAYS["Day"].dt.day_of_week])
        .sum()
        .unstack()
    )
    wide.columns = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat"]
    return csv(wide.reset_index())


def beside_last_year():
    return SOLD, csv(
        {
            "Date": DAYS["Day"],
            "Item": DAYS["Item"],
            "Units LY": DAYS["Qty"][::-1].to_numpy() + 2,
            "Units": DAYS["Qty"],
        }
    )


def beside_a_running_total():
    running = DAYS.groupby("Item")["Qty"].cumsum()
    return SOLD, csv(
        {
            "Date": DAYS["Day"],
            "Item": DAYS["Item"],
            "Sold to date": running,
            "Qty YTD": running,
            "Qty": DAYS["Qty"],
        }
    )


def only_a_running_total():
    return csv(
        {"Date": DAYS["Day"], "Item": DAYS["Item"], "Units sold": DAYS.groupby("Item")["Qty"].cumsum() + 900}
    )


def baked_and_left():
    made = DAYS["Qty"] + np.arange(len(DAYS)) % 5
    return csv({"Date": DAYS["Day"], "Item": DAYS["Item"], "Baked": made, "Left over": made - DAYS["Qty"]})


def ordered_and_sold():
    made = DAYS["Qty"] + np.arange(len(DAYS)) % 5
    return SOLD, csv(
        {
            "Date": DAYS["Day"],
            "Item": DAYS["Item"],
            "Qty made": made,
            "Qty wasted": made - DAYS["Qty"],
            "Sales qty": DAYS["Qty"],
        }
    )


def all_products_as_a_row():
    whole = DAYS.groupby("Day", as_index=False)["Qty"].sum().assign(Item="Day total")
    return SOLD, csv(pd.concat([DAYS, whole]).sort_values("Day", kind="stable"))


def vending_machine():
    counted = (1 * ~ODD).groupby(ITEM).sum().to_dict()
    return counted, csv(
        {
            "Timestamp": at("%Y-%m-%d %H:%M:%S"),
            "Slot": SKU.str[2:],
            "Product": ITEM,
            "Price": PRICE,
            "Result": either("Failed", "OK"),
        }
    )


CLEAR = (
    card_reader, web_shop, marketplace, craft_market, german_card_reader, report_with_a_title, tablet_till, restaurant,
    french_till, ditto_marks, beside_last_year, beside_a_running_total, ordered_and_sold, all_products_as_a_row,
    vending_machine,
)  # fmt: skip
"""These give their right totals before their file. The other layouts cannot be read without a doubt."""
