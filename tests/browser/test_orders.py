"""A buyer's task in five steps: two files, two figures and the order sheet."""

import openpyxl
from playwright.sync_api import expect

from models.data import plan_orders, read_table, sales_table
from models.data.shop.order_samples import sample_shop

from .driving import chart, fill, go_to, number_box, settle, visit

STOCK = b"Item,Vendor,In stock,Case size\nOrange juice,City,600,8\nTomato soup,City,95,24\nGreek yoghurt,Valley,-2,6\n"


def test_two_files_become_an_order_sheet(open_browser, url):
    page, sales = open_browser(), sample_shop()[0]
    visit(page, f"{url}/orders")
    for name, data in (("sales.csv", sales), ("stock.csv", STOCK)):
        page.locator("input[type=file]").first.set_input_files(
            {"name": name, "mimeType": "text/csv", "buffer": data}
        )
        expect(page.get_by_role("strong").filter(has_text=name)).to_be_visible()
        settle(page)
    fill(page, "Lead time", 2)
    fill(page, "Time until the next order", 7)
    with page.expect_download() as download:
        page.get_by_role("button", name="Order sheet").click()

    with download.value.path().open("rb") as saved:
        _, *rows = openpyxl.load_workbook(saved).active.values
    table = sales_table(read_table(sales), guess=True)
    _, soup, yoghurt = plan_orders(
        read_table(STOCK), {"lead_time": 2, "review_period": 7}, sales=table
    ).frame["order_cases"]
    assert [row[:3] for row in rows] == [
        ("City", "Tomato soup", soup),
        ("City", "Total", soup),
        ("Valley", "Greek yoghurt", yoghurt),
        ("Valley", "Total", yoghurt),
    ]
    assert "−2" in rows[2][-1]
    expect(chart(page, "stock_ahead")).to_contain_text("Next delivery")
    go_to(page, "Sales", menu="My shop")
    expect(page.get_by_role("strong").filter(has_text="sales.csv")).to_be_visible()

    # A week later, in a new tab, only the files are needed.
    page = page.context.new_page()
    visit(page, f"{url}/orders")
    page.locator("input[type=file]").last.set_input_files(
        {"name": "stock.csv", "mimeType": "text/csv", "buffer": STOCK}
    )
    expect(number_box(page, "Time until the next order")).to_have_value("7")
