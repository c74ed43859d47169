"""Whatever a file holds, the outcome is a result or a clear message."""

import json
from contextlib import suppress

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models import MODELS, InputError
from models.data import (
    as_product_list,
    fit_ads,
    fit_demand,
    fit_price,
    plan_products,
    read_table,
    to_csv,
    to_xlsx,
)
from models.data.sales.roles import guess_columns

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=150)
PIECES = [*"0123456789,,;;\t\n\n\r\" .-+%$€()'/:eE\x00ä²٣", "Total", "sep=", "price", "2025", "May", "1,234"]
texts = st.lists(st.sampled_from(PIECES), max_size=60).map("".join)
cells = st.one_of(
    st.sampled_from(["", "0", "1", "2", "yes", "1e15", "1e-15", "1e300", "-1"]),
    st.floats(0, 50).map(repr),
    st.integers(0, 9).map(str),
)
WORKBOOK = to_xlsx(pd.DataFrame({"name": ["a", "b"], "price": [1.5, 2]}))


def read_everything(data):
    with suppress(InputError):
        table = read_table(data)
        assert len(table) > 0
        assert len(set(table.columns)) == len(table.columns) > 0
        assert set(guess_columns(table).values()) <= {None, *table.columns}
        for column in table.columns:
            for read in (table.numbers, table.dates):
                with suppress(InputError):
                    assert len(read(column)) == len(table)


@seeded
@given(st.binary(max_size=80))
def test_any_bytes(data):
    read_everything(data)


@pytest.mark.thorough
@seeded
@given(st.sampled_from(["", "a,b\n", "a;b;c\n"]), texts, st.sampled_from(["utf-8", "utf-16", "cp1252"]))
def test_text_that_nearly_makes_a_table(header, text, encoding):
    read_everything((header + text).encode(encoding, "replace"))


@settings(seeded, max_examples=60)
@given(st.integers(0, len(WORKBOOK)), st.binary(max_size=4), st.integers(0, 40))
def test_a_damaged_workbook(place, inserted, removed):
    read_everything(WORKBOOK[:place] + inserted + WORKBOOK[place + removed :])


@pytest.mark.thorough
@settings(seeded, max_examples=40)
@given(
    st.lists(st.tuples(cells, cells, cells, st.sampled_from("AAAB")), min_size=6, max_size=20), st.booleans()
)
def test_any_history_is_fitted_or_explained(rows, shared_slope):
    table = read_table("\n".join(["units,x,promo,store", *map(",".join, rows)]).encode())
    for fitting in (
        lambda: fit_price(table, "units", "x", "promo", by="store", shared_slope=shared_slope),
        lambda: fit_demand(table, "units"),
        lambda: fit_ads(table, "units", "x"),
    ):
        with suppress(InputError):
            fits = fitting()
            json.dumps([fit.to_dict() for fit in fits], allow_nan=False)
            assert all(fit.estimate or fit.doubts for fit in fits)
            assert len(as_product_list(fits)) == len(fits)


@pytest.mark.thorough
@settings(seeded, max_examples=40)
@given(st.lists(st.tuples(*[cells | texts] * 3), min_size=1, max_size=6))
def test_any_product_gets_a_plan_or_a_reason(rows):
    frame = pd.DataFrame(rows, columns=["price", "demand_rate", "current_order_quantity"]).assign(sku=7)
    costs = {"unit_cost": 1, "order_cost": 5, "holding_cost": 0.1}
    with suppress(InputError):
        planned = plan_products(MODELS["promotion"], read_table(to_csv(frame)), costs).frame
        failed = planned["plan_status"] == "error"
        assert (planned["best_profit"].isna() == failed).all()
        assert planned["plan_message"][failed].str.startswith("Row ").all()
