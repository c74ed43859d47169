"""Whatever a table holds, it gives an account that adds up, or a refusal."""

import json

import numpy as np
import pandas as pd
import pytest

from models import InputError
from models.data import sales_table, to_csv
from tests.data.fits.made_up import table


def odd_table(random):
    def pick(*options):
        return options[random.integers(len(options))]

    size = pick(1, 2, 5, 30, 200)

    def among(*values):
        return random.choice(np.array(values[: random.integers(1, len(values) + 1)], dtype=object), size)

    hours = np.sort(random.integers(0, pick(1, 5, 60), size)) * pick(24, 168, 5, 1)
    times = pd.Timestamp("2024-01-20") + pd.to_timedelta(hours, "h")
    columns = {
        "Date": times.strftime(pick("%Y-%m-%d", "%Y-%m-%d %H:%M", "%d/%m/%Y", "%d-%b")),
        "Week": among(1, 2, 3, 53, ""),
        "Day": times.day,
        "Month": times.month,
        "Order no": np.arange(size) // 2,
        pick("Item", "x", "Name"): among("A", "B", "", "C"),
        "Store": among("N", "S"),
        "SKU": among("a", "b"),
        pick("Qty", "y", "Sales"): pick(
            among(1, 2, 0, -1, "", "n/a", 1e300), among(0, -1), among(-2, 3, 4, 5)
        ),
        pick("Price", "z"): pick(among(2.5, 3, 0, -2.5, "", 1e-300), among("$2", "€3", "-")),
        "Total": among(5, 7.5, 0, -5, "", 1e300),
        "Status": among("Paid", "Void", "Refund", "", "Other"),
        "Promo": among(0, 1, "", "yes"),
        "Ads": among(5, 0, "", -1),
        "Cost": among(1, 0, ""),
        "Stock": random.integers(0, 9, size),
        "Factor": among(1, 6, ""),
        "Discount %": among(0, 10, 100),
    }
    chosen = {
        name: x for name, x in columns.items() if random.random() < (0.8 if name in ("Date", "Qty") else 0.45)
    }
    options = {"period": pick(None, None, None, "week", "month"), "gaps": pick(None, None, "zero", "skip")}
    options = pick(options, options, {}, {"plain": True})
    if "Qty" in chosen and pick(True, False):
        roles = {
            "units": "Qty",
            "price": "Price",
            "by": "Item",
            "ads": "Ads",
            "control": "Promo",
            "store": "Store",
        }
        options |= {role: name for role, name in roles.items() if name in chosen}
    return pd.DataFrame(chosen or columns), options


def check_odd_table(seed):
    frame, options = odd_table(np.random.default_rng(seed))
    try:
        sales = sales_table([table(frame)] * (1 + (seed % 7 == 0)), **options)
    except InputError:
        return False
    account = sales.account
    json.dumps(account.to_dict(), allow_nan=False)
    assert np.sum([account.table, *account.left_out.values()], axis=0) == pytest.approx(
        account.file, abs=1e-6
    )
    assert to_csv(sales.frame()).count(b"\n") == 1 + sales.sizes.sum()
    assert all(sales.notes(at).summary for at in range(len(sales)))
    assert sales.sentence and sales.likely_fit and len(account.balance(as_text=True))
    return True


def test_odd_tables_add_up_or_are_refused():
    assert sum(map(check_odd_table, range(150))) > 60
