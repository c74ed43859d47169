"""Seeded exports with a random mix of the things that tills do, whose true sales are known."""

from types import SimpleNamespace

import numpy as np
import pandas as pd

from tests.data.fits.made_up import table

PRICES = {"Rye loaf": 3.2, "Fig jam": 5.5, "Green tea": 8.0, "Honey": 12.4}
HEADERS = (
    {"when": "Date", "item": "Item", "units": "Qty", "price": "Price", "takings": "Line total"},
    {"when": "Created at", "item": "Product name", "units": "Quantity", "price": "Unit price", "takings": "Net sales"},
    {"when": "Datum", "item": "Artikel", "units": "Menge", "price": "Einzelpreis", "takings": "Umsatz"},
    {"when": "päivä", "item": "tuote", "units": "määrä", "price": "hinta", "takings": "yhteensä"},
)  # fmt: skip


def export(seed):
    """`files` are the tables, `lines` all their rows, and `truth` the net pieces sold by product and trading day."""
    random = np.random.default_rng(seed)

    def pick(*options):
        return options[random.integers(len(options))]

    def some(share):
        return random.random(len(lines)) < share

    days = pd.date_range(pick("2023-12-04", "2024-02-14"), periods=pick(45, 80, 150))
    days = days[days.day_of_week != pick(6, 0, None)]
    orders = pd.DataFrame({"day": days.repeat(random.poisson(pick(4, 12), len(days)))})
    opens = pick(8, 8, 19)
    orders["when"] = orders["day"] + pd.to_timedelta(60 * opens + random.integers(0, 480, len(orders)), "min")
    orders = orders.sort_values("when", ignore_index=True)
    orders["Order no"] = "#" + (orders.index + 1000).astype(str)
    sold, lost = pick(
        ("paid", "voided"), ("wc-completed", "wc-failed"), ("Complete", "Cancelled by customer")
    )
    orders["Status"] = np.where(random.random(len(orders)) < pick(0, 0.1), lost, sold)
    orders["Payment"] = random.choice(["Card", "Cash"], len(orders), p=[0.8, 0.2])
    lines = orders.loc[orders.index.repeat(random.integers(1, 4, len(orders)))].reset_index(drop=True)
    lines["item"] = random.choice(list(PRICES), len(lines), p=[0.55, 0.3, 0.12, 0.03])
    lines["units"] = random.choice([1, 1, 2, 3], len(lines))
    lines["price"] = (lines["item"].map(PRICES) * np.where(lines["day"].dt.day < 6, 0.75, 1)).round(2)
    lines["Factor"] = np.where(some(pick(0, 0, 0.15)), 6, 1)
    lines["price"] = (lines["price"] * lines["Factor"]).round(2)
    is_back = some(pick(0, 0.04)) & (lines["day"] > days[20]) & (lines["item"] == "Rye loaf")
    lines["pieces"] = lines["units"] * lines["Factor"] * np.where(is_back, -1, 1) * (lines["Status"] == sold)
    refunds = pick("units", "amount", "Refund", "Credit note")
    lines["Document type"] = np.where(is_back & (refunds not in ("units", "amount")), refunds, "Invoice")
    lines.loc[is_back & (refunds == "units"), "units"] *= -1
    lines.loc[is_back & (refunds == "amount"), "price"] *= -1
    is_delivery = some(pick(0, 0.02))
    lines.loc[is_delivery, ["units", "price", "pieces"]] = 48, 0, 0
    lines["takings"] = (lines["units"] * lines["price"]).round(2)
    is_garbled = some(pick(0, 0.01))
    lines["units"] = lines["units"].astype(object).mask(is_garbled, "n/a")
    lines.loc[is_garbled, "pieces"] = 0
    if pick(True, False):
        lines["Status"] = lines["Status"].mask(lines["Order no"].duplicated(), "")
    names = pick(*HEADERS)
    money = pick(["price"], ["takings"], ["price", "takings"])
    columns = ["Order no", "when", "Status", "Document type", "item", "units", "Factor", *money, "Payment"]
    parts = [lines]
    if pick(True, False, False):
        parts = [lines[lines["day"] <= days[30]], lines[lines["day"] >= days[pick(25, 31)]]]
    form = pick("%Y-%m-%d %H:%M", "%d.%m.%Y %H:%M", "%a %d/%m/%Y %H:%M")
    written = (
        part.assign(when=part["when"].dt.strftime(form))[columns].rename(columns=names) for part in parts
    )
    options = pick({}, {"sep": ";", "decimal": ","})
    return SimpleNamespace(
        files=[table(part, **options) for part in written],
        lines=pd.concat(parts),
        truth=lines.groupby(["item", "day"])["pieces"].sum(),
        has_takings="takings" in money,
        options={"period": pick(None, None, "week", "month"), "gaps": pick(None, None, "zero", "skip")},
    )
