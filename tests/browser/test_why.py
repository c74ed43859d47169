"""From Home to a textbook's worked solution, as a lecturer would go."""

import re

from playwright.sync_api import expect

from .dragging import caught_up, hold
from .driving import PHONE, chart, fill, sentence, settle, visit


def curves(page, key):
    """The lines of a chart as drawn, by name."""
    return chart(page, key).evaluate(
        "node => Object.fromEntries(node._fullData.map(each => [each.name, [[...each.x], [...each.y]]]))"
    )


def from_home(page, url, example):
    visit(page, url)
    page.get_by_role("link", name=example).first.click()
    page.locator(".st-key-formulas .katex").first.wait_for()
    settle(page)


def formula(page, caption):
    return page.locator(".st-key-formulas p", has_text=caption)


def test_one_click_from_home_shows_the_textbook_newsvendors_critical_ratio(page, url):
    from_home(page, url, "Textbook newsvendor")
    expect(sentence(page)).to_contain_text("$336")
    expect(formula(page, "Critical ratio")).to_be_in_viewport()
    expect(formula(page, "Critical ratio")).to_contain_text(r"\frac{4}{4 + 4} = 0.5")
    fill(page, "Unit cost", 4)
    expect(formula(page, "Critical ratio")).to_contain_text(r"\frac{6}{6 + 2} = 0.75")
    expect(chart(page, "newsvendor-why-1")).to_contain_text("75%")


def test_one_click_from_home_shows_the_eoqs_costs_crossing_at_the_best_order(page, url):
    from_home(page, url, "Textbook EOQ")
    expect(chart(page, "promotion-why-1")).to_be_in_viewport(ratio=0.8)
    drawn = curves(page, "promotion-why-1")
    (orders, ordering), (_, holding) = drawn["Ordering"], drawn["Holding stock"]
    crossing = min(zip(orders, ordering, holding, strict=True), key=lambda at: abs(at[1] - at[2]))
    assert [round(x, 1) for x in crossing] == [309.8, 774.6, 774.6]
    expect(chart(page, "promotion-waterfall").get_by_text("−$775")).to_have_count(2)

    worked = page.locator(".st-key-worked")
    worked.get_by_role("slider").press("ArrowRight")
    expect(worked).to_contain_text("so a lower “Order quantity” earns more")
    fill(page, "Order cost", 800)
    expect(worked).to_contain_text("Marginal gain equals marginal cost")
    expect(formula(page, "square-root")).to_contain_text("= 619.7")


def test_the_picture_follows_an_inputs_slider_while_it_is_held(page, url):
    visit(page, f"{url}/newsvendor?_example=4&_tab=why")
    picture = chart(page, "newsvendor-why-1")
    expect(picture).to_contain_text("Order 100")
    hold(page, "unit_cost", -50)
    expect(picture).to_contain_text(re.compile(r"Order 1(0[1-9]|[1-9]\d)"))
    expect(formula(page, "Critical ratio").locator(".live-formula")).to_have_text(
        re.compile(r"= (\S+) / \(\1 \+ \S+\) = 0\.(5[1-9]|[6-9])")
    )
    live = page.locator(".st-key-margins")
    expect(live.get_by_test_id("stTable")).to_be_hidden()
    expect(live.locator("tr.total:visible").first).to_have_text(re.compile(r"Marginal gain\$(0|1)\.\d\d"))
    assert "unit_cost=6&" in page.url
    page.mouse.up()
    caught_up(page)
    expect(page.locator(".live-formula, .live-margins")).to_have_count(0)
    expect(live.get_by_test_id("stTable")).to_be_visible()


def test_a_phone_has_the_sliders_beside_the_formulas_and_no_legend_under_a_button(open_browser, url):
    page = open_browser(viewport=PHONE)
    visit(page, f"{url}/newsvendor?_example=4&_tab=why")
    expect(formula(page, "Critical ratio")).to_be_in_viewport()
    expect(page.locator(".st-key-inputs").get_by_test_id("stSlider").first).to_be_in_viewport()
    visit(page, f"{url}/markdown?_surface=picture")
    legend = chart(page, "markdown-picture").locator(".legend .bg").bounding_box()
    tools = page.locator(".shelflab-tools").first.bounding_box()
    assert legend["y"] >= tools["y"] + tools["height"] or legend["x"] + legend["width"] <= tools["x"]
