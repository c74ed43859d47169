"""From a sales file to a model's page and a plan for every product, in Chromium."""

import openpyxl
from playwright.sync_api import expect

from models.data import sample_history

from .driving import chart, fill, sentence, settle, visit

NAME = "=1+1 <b>**$5 to $6**</b>"


def test_from_a_sales_file_to_a_model_and_a_list(open_browser, url):
    history = (
        sample_history("price").decode().replace("Oat biscuits", NAME).replace(",", ";").replace(".", ",")
    )
    page = open_browser()
    visit(page, f"{url}/fit")
    file = {"name": "sales.csv", "mimeType": "text/csv", "buffer": history.encode("utf-16")}
    page.locator("input[type=file]").set_input_files(file)
    expect(chart(page, "fit")).to_contain_text("No promotion")
    fill(page, "Today's price", 2.49)
    fill(page, "Unit cost", 1.45)
    expect(page.get_by_text("too close to call")).to_be_visible()

    page.get_by_role("button", name="Confirm $2.49 and use this fit").click()
    expect(page.get_by_text("From your sales")).to_be_visible()
    settle(page)
    form = page.locator(".st-key-what_if_form")
    for label, value in (("Order cost", "40"), ("Holding cost", "0.02")):
        form.get_by_role("textbox", name=label).fill(value)
        page.keyboard.press("Enter")
        settle(page)
    page.get_by_role("button", name="Plan this product").click()
    page.wait_for_url("**unit_cost=1.45**_fit=**")
    settle(page)

    # The file is still there, and this product's cost goes on to the list.
    page.get_by_text("My shop").click()
    page.get_by_role("menuitem", name="Sales").click()
    page.get_by_role("button", name="Plan all 3").click()
    expect(page.get_by_text("Each product's own costs")).to_be_visible()
    fill(page, "Order cost", 40)
    fill(page, "Holding cost", 0.02)
    expect(chart(page, "gains_time")).to_contain_text(NAME)
    with page.expect_download() as download:
        page.get_by_role("button", name="Excel").click()
    with download.value.path().open("rb") as saved:
        header, first, *_ = openpyxl.load_workbook(saved).worksheets[0].iter_rows()
    row = {name.value: cell for name, cell in zip(header, first, strict=True)}
    assert (row["Product"].value, row["Product"].data_type) == (NAME, "s")

    page.get_by_role("button", name="Open in").click()
    expect(sentence(page)).to_contain_text(f"${row['best_profit'].value:,.0f} a week")

    stranger = open_browser()
    visit(stranger, f"{url}/fit")
    expect(stranger.get_by_text("Your sales history")).to_be_visible()
