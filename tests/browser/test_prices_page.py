"""From a till's file to the answer on a rise in cost of 8%, in five steps at most."""

import io

import openpyxl
import pandas as pd
from playwright.sync_api import expect

from models import Wording
from models.data import as_product_list, fit_price, plan_prices, read_table, sales_table, sample_history

from .driving import chart, fill, go_to, sentence, settle, visit


def test_a_till_file_gives_the_answer_on_a_rise_in_cost(open_browser, url):
    page, sales = open_browser(), sample_history("category")
    fitted = read_table(
        as_product_list(
            fit_price(sales_table(read_table(sales), guess=True), category="Category", borrow=True)
        )
    )
    plans = plan_prices(fitted, {"cost_change": 0.08})
    assert plans.totals["best"] > plans.totals["pass_on"] > plans.totals["hold"]
    visit(page, url)
    go_to(page, "Prices", menu="My shop")
    page.locator("input[type=file]").first.set_input_files(
        {"name": "till.csv", "mimeType": "text/csv", "buffer": sales}
    )
    expect(sentence(page)).to_be_visible()
    settle(page)
    fill(page, "Change in cost", 8)
    expect(sentence(page)).to_have_text(plans.sentence(Wording()))
    with page.expect_download() as download:
        page.get_by_role("button", name="Price list").click()
    _, *rows = openpyxl.load_workbook(io.BytesIO(download.value.path().read_bytes())).active.values
    assert [row[3] for row in rows] == plans.frame["best_price"].tolist()
    expect(chart(page, "margin_by_cost")).to_contain_text("Pass on")

    fill(page, "Your price", "-10%")
    expect(page.get_by_text("and the other products lose")).to_be_visible()
    expect(sentence(page)).to_contain_text("Your prices earn")


def test_the_answer_follows_a_held_slider(open_browser, url):
    page = open_browser()
    visit(page, f"{url}/prices")
    listed = pd.DataFrame(
        {"Item": ["<b>Tea</b>", "Jam"], "Price": 4, "Cost": 2, "Units sold": 100, "Elasticity": 2}
    )
    page.locator("input[type=file]").last.set_input_files(
        {"name": "list.csv", "mimeType": "text/csv", "buffer": listed.to_csv(index=False).encode()}
    )
    expect(sentence(page)).to_contain_text("Today's prices are the best")
    settle(page)
    box = page.locator(".st-key-prices-cost_change").bounding_box()
    left, middle = box["x"], box["y"] + box["height"] / 2
    page.mouse.move(left + 0.4 * box["width"], middle)
    page.mouse.down()
    for to, words in ((-20, "−20%"), (box["width"] + 20, "+30%")):
        page.mouse.move(left + to, middle, steps=4)
        expect(sentence(page)).to_contain_text(f"Costs change by {words}")
    page.mouse.up()
    settle(page)
    expect(sentence(page)).to_contain_text("the margin falls by $120")
