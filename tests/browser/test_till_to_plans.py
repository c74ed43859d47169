"""A till export and a cost list go in untouched, and every product's plan comes out with its evidence."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from models.data import sample_history

from .driving import chart, fill, settle, visit

COSTS = {"Sourdough loaf": 2.1, "Croissant": 1.05, "Carrot cake": 1.6, "Plum jam": 3.2}


def upload(page, name, data):
    page.locator("input[type=file]").set_input_files({"name": name, "mimeType": "text/csv", "buffer": data})


def test_from_a_till_export_and_a_cost_list_to_every_plan(page, url, tmp_path):
    (till := tmp_path / "till.csv").write_bytes(sample_history("till"))
    visit(page, f"{url}/fit")
    expect(page.get_by_role("button", name="Try the till sample")).to_be_visible()
    upload(page, "till.csv", till.read_bytes())
    expect(page.locator(".st-key-periods")).to_contain_text("lines became 154 days")
    expect(chart(page, "backtest")).to_contain_text("Predicted")

    page.get_by_role("button", name="Plan all 4").click()
    expect(page.get_by_text("A cost list")).to_be_visible()
    settle(page)
    rows = [f"{name};{cost}".replace(".", ",") for name, cost in sorted(COSTS.items())]
    upload(page, "costs.csv", "\n".join(["Product;Cost", *rows]).encode())
    expect(page.get_by_text("costs.csv").first).to_be_visible()
    settle(page)
    fill(page, "Order cost", 5)
    fill(page, "Holding cost", 0.02)
    with page.expect_download() as download:
        page.locator(".st-key-download-products-csv button:visible").click()

    plans, lines = pd.read_csv(download.value.path(), index_col="Item"), pd.read_csv(till)
    assert plans["unit_cost"].to_dict() == COSTS
    assert "error" not in set(plans["plan_status"])
    assert plans["best_price"].between(plans["min_price"], plans["max_price"]).all()
    assert (plans["best_profit"] > 0).all()
    assert (plans[["fit_backtest_error", "fit_naive_error"]] > 0).all(axis=None)
    # Demand is that of an open day at today's price, and not that of a line.
    loaves = lines[
        (lines["Item"] == "Sourdough loaf") & ((lines["Line total"] / lines["Qty"]).round(2) == 4.2)
    ]
    a_day = loaves.groupby("Date")["Qty"].sum().mean()
    assert plans.loc["Sourdough loaf", "demand_rate"] == pytest.approx(a_day, rel=0.1)
