"""The two questions that managers ask most, from Home to a report."""

from playwright.sync_api import expect

from .driving import chart, fill, number_box, sentence, settle, visit
from .managing import download, enter, press

PRINTED_PAGE = 934  # The height in pixels of US Letter, the shorter paper, within the report's margins.


def describe(page, url, situation, facts):
    visit(page, url)
    page.get_by_text(situation).click()
    press(page, "Describe my product")
    enter(page, facts)
    press(page, "Plan this product")


def report(page, open_browser, folder):
    file = download(page, "Download the report", folder / "report.html")
    reader = open_browser()
    reader.goto(file.as_uri())
    expect(reader.locator(".chart .main-svg").first).to_be_visible()
    return reader


def row(page, label):
    return page.get_by_role("row").filter(has=page.get_by_role("rowheader", name=label, exact=True)).first


def test_should_i_run_this_offer(page, url, open_browser, tmp_path):
    yoghurt = {
        "Price ($": 2.99, "Length of the offer": 2, "Unit cost": 1.6, "Demand (": 400,
        "A 10% cut lifts sales by": 30, "Discount in your deal": 25, "Supplier's funding": 0.45,
    }  # fmt: skip
    describe(page, url, "Whether to run a price offer", yoghurt)
    verdict = (
        "Your deal, 25% off, pays: order 1,638 units, to gain $677 over no offer. It needs a lift of 27%"
    )
    expect(sentence(page)).to_contain_text(verdict)

    reader = report(page, open_browser, tmp_path)
    expect(reader.locator(".lead")).to_contain_text(verdict)
    expect(reader.get_by_text("The least funding worth accepting is $0.04 a unit")).to_be_visible()
    expect(row(reader, "3 for 2")).to_have_count(0)  # Nobody asked about other kinds of offer.
    reader.emulate_media(media="print")
    assert reader.locator(".next-page").bounding_box()["y"] < PRINTED_PAGE, "the deal prints on one page"

    page.get_by_role("radio", name="Did it pay?").click()
    settle(page)
    enter(page, {"Yours: Order quantity": 1600})
    fill(page, "Units really sold", 1000)
    page.reload()
    # 1,000 × 2.6925 + 600 × 0.95 × 1.60 − 1,600 × 1.60 − 1,112
    expect(page.get_by_text("It did not pay: 25% off earned $67.50 less than no offer.")).to_be_visible()


def test_how_do_i_clear_this_stock(page, url, open_browser, tmp_path):
    coats = {
        "Stock on hand": 600, "Time left": 8, "Price ($": 120, "Demand (": 35,
        "A 10% cut lifts sales by": 30, "sales fall each week by": 5, "Salvage value": 20, "Standard deviation of demand": "25%",
    }  # fmt: skip
    describe(page, url, "How to clear stock", coats)
    expect(sentence(page)).to_contain_text("30% off now, 50% off from week 7")

    reader = report(page, open_browser, tmp_path)
    expect(reader.locator(".lead")).to_contain_text("30% off now, 50% off from week 7")
    expect(row(reader, "Week 7")).to_contain_text("$60")

    number_box(page, "Stock really left").fill("560")
    page.get_by_role("button", name="Plan again").dblclick()
    settle(page)
    expect(page.get_by_text("You sold 40 units in 1 week")).to_be_visible()
    expect(row(page, "Now")).to_contain_text("560")
    expect(sentence(page)).to_contain_text("40% off now")
    press(page, "Undo")
    expect(row(page, "Now")).to_contain_text("600")


def test_a_browser_with_no_webgl_gets_contours(page, url):
    page.add_init_script(
        """const get = HTMLCanvasElement.prototype.getContext;
        HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
            return kind.includes("webgl") ? null : get.call(this, kind, ...rest);
        };"""
    )
    late = []
    page.route("**/ButtonGroup.*.js", lambda request: late.append(request))
    page.goto(f"{url}/offer")
    expect(chart(page, "offer-surface")).to_contain_text("cannot draw in 3-D")
    late.pop().continue_()
    expect(chart(page, "offer-surface").locator(".contourlayer .contour")).to_be_visible()
    page.get_by_role("radio", name="3-D").click()
    expect(chart(page, "offer-surface")).to_contain_text("cannot draw in 3-D")
