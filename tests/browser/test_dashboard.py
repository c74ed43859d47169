"""The model pages in real Chromium."""

import pytest
from playwright.sync_api import expect

from models import MODELS

from .driving import LAPTOP, PHONE, chart, fill, go_to, sentence, serving, settle, step_slider, visit

HEIGHTS = "chart => chart._fullData[0].z.join()"
CAMERA = "chart => chart._fullLayout.scene._scene.getCamera().eye"


@pytest.mark.parametrize("model_id", MODELS)
def test_a_slider_moves_the_numbers_and_the_surface(page, url, model_id):
    visit(page, f"{url}/{model_id}")
    surface = chart(page, f"{model_id}-surface")
    for each in (surface, chart(page, f"{model_id}-sweep")):
        box = each.bounding_box()
        assert box["y"] + box["height"] <= LAPTOP["height"]
    before, heights = sentence(page).inner_text(), surface.evaluate(HEIGHTS)
    step_slider(page, steps=3)
    assert sentence(page).inner_text() != before
    assert surface.evaluate(HEIGHTS) != heights


def test_the_rotation_and_zoom_survive_a_slider_move(page, url):
    visit(page, f"{url}/promotion")
    surface = chart(page, "promotion-surface")
    start = surface.evaluate(CAMERA)
    surface.hover()
    page.mouse.down()
    page.mouse.move(700, 480, steps=2)
    page.mouse.up()
    page.mouse.wheel(0, -200)
    settle(page)
    turned = surface.evaluate(CAMERA)
    assert turned != pytest.approx(start, abs=0.1)
    step_slider(page)
    assert surface.evaluate(CAMERA) == pytest.approx(turned, abs=1e-3)


def test_inputs_survive_a_visit_elsewhere_a_reload_and_a_fresh_server(page, open_browser, url):
    visit(page, f"{url}/promotion?_surface=map")
    fill(page, "Unit cost", 1.2345)
    step_slider(page, steps=2)
    answer, address = page.locator(".st-key-answer").inner_text(), page.url
    assert "unit_cost=1.2345" in address

    go_to(page, "Home")
    page.get_by_role("link", name="Promoting perishables").click()
    settle(page)
    assert (page.locator(".st-key-answer").inner_text(), page.url) == (answer, address)

    page.go_back()
    expect(page.get_by_text("Five published models")).to_be_visible()

    with serving() as fresh:
        other = open_browser()
        visit(other, address.replace(url, fresh.url))
        assert other.locator(".st-key-answer").inner_text() == answer


@pytest.mark.parametrize("viewport", [PHONE, LAPTOP], ids=["phone", "laptop"])
def test_a_first_visit(open_browser, url, viewport):
    page = open_browser(viewport=viewport)
    visit(page, url)
    expect(page.get_by_test_id("stSlider")).to_be_in_viewport()
    expect(chart(page, "showcase")).to_be_in_viewport()
    page.get_by_role("slider").press("End")
    expect(sentence(page)).to_contain_text("for a profit of $477 a week", use_inner_text=True)
    page.get_by_test_id("stMain").get_by_role("link", name="Promoting perishables").click()
    expect(sentence(page)).to_contain_text("Order 674 units every 6 days")
    settle(page)
    expect(page.get_by_test_id("stSlider").first).to_be_in_viewport()
    step_slider(page, key="ArrowLeft", steps=4)
    profit = page.get_by_test_id("stMetric").first
    expect(profit).to_be_in_viewport()
    expect(profit).to_contain_text("from $520")
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
