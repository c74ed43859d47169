"""Answers while a slider is held, and what can be done to the charts."""

import re

import pytest
from playwright.sync_api import expect

from .dragging import caught_up, headline, hold, slider, thumb_of
from .driving import PHONE, ROOT, chart, free_port, sentence, serving, settle, streamlit_command, visit

CONTOURS = "promotion?_surface=map"
AT_THREE = "Order 543 units"
HOLD_FRAMES_BACK = """() => {
    const ask = window.fetch;
    window.late = [];
    window.fetch = async (address, { signal, ...options }) => {
        const frame = await (await ask(address, options)).text();
        return new Promise((resolve) => window.late.push(() => resolve(new Response(frame))));
    };
}"""


def shows(page, words):
    expect(sentence(page)).to_contain_text(words, use_inner_text=True)


def changed(page, start):
    expect(sentence(page)).not_to_have_text(start, use_inner_text=True)


def test_a_drag_is_answered_before_release_and_the_page_then_agrees(page, url):
    visit(page, f"{url}/promotion")
    start, address = sentence(page).inner_text(), page.url
    with page.expect_response(lambda reply: '"price":3}' in (reply.request.post_data or "")):
        hold(page, "price", 0)
        x, y = thumb_of(page, "price")
        while slider(page, "price").get_attribute("aria-valuetext") != "3":
            page.mouse.move(x := x + 4, y)
    shows(page, AT_THREE)
    for name in ("surface", "sweep"):
        expect(chart(page, f"promotion-{name}")).to_have_attribute("data-frames", re.compile(r"\d"))
    # The canvas has its own label for the best plan, so Plotly's must be out of sight.
    expect(chart(page, "promotion-surface").locator(".annotation-scene").first).to_have_css("opacity", "0")
    live = headline(page)
    assert page.url == address and live[0] != start
    page.mouse.up()
    page.wait_for_url("**price=3&*")
    caught_up(page)
    assert headline(page) == live

    # A click on the sheet tries the plan that is under the pointer.
    pin = chart(page, "promotion-surface").locator(".annotation-arrow-g path").last.bounding_box()
    page.mouse.click(pin["x"] + pin["width"] / 2, pin["y"] + pin["height"] / 2)
    page.wait_for_url("**_ask_plan_promotion*")
    tried = dict(re.findall(r"_ask_plan_(\w+)=([\d.]+)", page.url))
    assert float(tried["order_quantity"]) == pytest.approx(543, abs=90)
    assert float(tried["promotion"]) == pytest.approx(1.44, abs=0.06)


def test_a_slow_models_curves_follow_a_drag(page, url):
    visit(page, f"{url}/display")
    hold(page, "price", 20)
    expect(chart(page, "display-sweep")).to_have_attribute("data-frames", re.compile(r"\d"))
    with page.expect_response(lambda x: '"charts":{"curves"' in (x.request.post_data or "")) as next_frame:
        x, y = thumb_of(page, "price")
        page.mouse.move(x + 20, y)
    assert next_frame.value.json()["curves"]["data"]
    page.mouse.up()
    caught_up(page)


def test_a_busy_server_is_asked_for_both_charts_at_once(page, url):
    asked = []

    def refuse_the_first(route):
        asked.append(list(route.request.post_data_json["charts"]))
        route.fulfill(status=429) if len(asked) == 1 else route.continue_()

    visit(page, f"{url}/promotion")
    page.route("**/live-frame/charts*", refuse_the_first)
    hold(page, "price", 20)
    expect(chart(page, "promotion-surface")).to_have_attribute("data-frames", re.compile(r"\d"))
    assert asked[:2] == [["curves"], ["curves", "surface"]]
    page.mouse.up()
    caught_up(page)


def test_a_surface_with_cases_marked_on_it_is_live_too(page, url):
    visit(page, f"{url}/promotion?_example=1&pack_size=96")
    surface = chart(page, "promotion-surface")
    expect(surface).to_contain_text("Can be ordered")
    hold(page, "price", 30)
    expect(surface).to_have_attribute("data-frames", re.compile(r"\d"))
    page.mouse.up()
    caught_up(page)


def test_a_held_key_is_live_below_a_base_path_and_a_late_frame_changes_nothing(page):
    port = free_port()
    with serving(
        [*streamlit_command(ROOT / "app.py", port), "--server.baseUrlPath=shop"], port, base="/shop"
    ) as server:
        visit(page, f"{server.url}/{CONTOURS}")
        address = page.url
        slider(page, "price").focus()
        while slider(page, "price").get_attribute("aria-valuetext") != "3":
            page.keyboard.down("ArrowRight")
        shows(page, AT_THREE)
        assert page.url == address
        page.keyboard.up("ArrowRight")
        page.wait_for_url("**price=3&*")
        caught_up(page)

        page.evaluate(HOLD_FRAMES_BACK)
        for price in ("3.05", "3.1"):
            page.keyboard.press("ArrowRight")
            page.wait_for_url(f"**price={price}&*")
            caught_up(page)
        newest = headline(page)
        page.wait_for_function("window.late.length")
        page.evaluate("window.late[0]()")
        settle(page)
        assert headline(page) == newest


def test_without_the_route_a_slider_answers_on_release(page, url):
    page.route("**/live-frame/*", lambda route: route.abort())
    visit(page, f"{url}/{CONTOURS}")
    start = sentence(page).inner_text()
    with page.expect_event("requestfailed"):
        hold(page, "unit_cost", 30)
    assert sentence(page).inner_text() == start
    page.mouse.up()
    changed(page, start)
    caught_up(page)


def test_the_curves_can_be_clicked_played_and_made_to_fill_the_screen(page, url):
    visit(page, f"{url}/{CONTOURS}&_sweep=price")
    curves = chart(page, "promotion-sweep")
    x = curves.evaluate("({_fullLayout: {xaxis}}) => xaxis._offset + xaxis.d2p(3)")
    curves.click(position={"x": x, "y": 120})
    shows(page, AT_THREE)
    settle(page)

    page.get_by_role("button", name="Fill the screen").last.click()
    page.wait_for_function("chart => chart.layout.width > 950", arg=curves.element_handle())
    assert curves.evaluate("chart => chart._fullLayout.font.size") >= 20
    hold(page, "unit_cost", 30)
    expect(page.locator(".shelflab-echo")).not_to_contain_text(AT_THREE)
    page.mouse.up()
    caught_up(page)
    moved = sentence(page).inner_text()
    page.get_by_role("button", name="Play this input").click()
    expect(page.locator(".shelflab-echo")).not_to_have_text(moved)
    page.get_by_role("button", name="Pause").click()
    page.wait_for_url(lambda address: "price=3&" not in address)
    caught_up(page)
    assert f"price={slider(page, 'price').get_attribute('aria-valuetext')}&" in page.url
    expect(page.locator(".shelflab-echo")).to_have_text(sentence(page).inner_text())
    page.keyboard.press("Escape")
    page.wait_for_function("chart => chart.layout.width < 700", arg=curves.element_handle())
    expect(page.locator("[popover]")).to_have_count(0)


@pytest.mark.parametrize("view", ["3d", "map"])
def test_a_drag_that_starts_from_inputs_with_no_plan_is_live(page, url, view):
    start = f"{url}/newsvendor?_example=1&salvage_value=1.3&_surface={view}"
    visit(page, start)
    hold(page, "salvage_value", -120)
    page.mouse.up()
    shows(page, "for a profit of")
    caught_up(page)
    released = sentence(page).inner_text()

    visit(page, start)
    address = page.url
    expect(sentence(page).get_by_role("alert")).to_be_visible()
    hold(page, "salvage_value", -120)
    shows(page, released)
    expect(page.locator(".st-key-inputs").get_by_test_id("stAlert")).to_have_css("opacity", "0")
    for name in ("surface", "sweep"):
        expect(chart(page, f"newsvendor-{name}")).to_have_attribute("data-frames", re.compile(r"\d"))
    assert page.url == address
    page.mouse.up()
    caught_up(page)
    assert sentence(page).inner_text() == released


def test_the_models_own_picture_follows_a_drag(page, url):
    visit(page, f"{url}/promotion?_surface=picture")
    picture, top = chart(page, "promotion-picture"), "chart => chart._fullLayout.yaxis.range[1]"
    before = picture.evaluate(top)
    hold(page, "demand_rate", 60)
    page.wait_for_function(f"chart => ({top})(chart) > {1.1 * before}", arg=picture.element_handle())
    page.mouse.up()
    caught_up(page)


def test_on_a_phone_a_finger_moves_the_answer_and_a_chart_that_are_both_in_view(open_browser, url):
    page = open_browser(viewport=PHONE, has_touch=True)
    visit(page, f"{url}/{CONTOURS}")
    start, surface = sentence(page).inner_text(), chart(page, "promotion-surface")
    slider(page, "demand_rate").locator("xpath=../..").scroll_into_view_if_needed()
    x, y = thumb_of(page, "demand_rate")
    touch = page.context.new_cdp_session(page)
    for kind, step in (("touchStart", 0), ("touchMove", 25), ("touchMove", 50)):
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x + step, "y": y}]})
    changed(page, start)
    expect(surface).to_have_attribute("data-frames", re.compile(r"\d"))
    words, picture = sentence(page).bounding_box(), surface.bounding_box()
    assert 0 < words["y"] < picture["y"] < picture["y"] + picture["height"] < y < PHONE["height"]
    assert "demand_rate=600&" in page.url
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.wait_for_url(lambda address: "&demand_rate=600&" not in address)
