"""Back, Forward and a reload show each page as it was left, on a slow device too."""

import time

import pytest
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from models.sharing import read_scenarios

from .driving import PATIENCE_MS, PHONE, fill, go_to, number_box, settle, slow_down, visit
from .managing import download, press, save


@pytest.mark.parametrize("slowness", [1, 4])
def test_back_and_forward_keep_each_pages_inputs(page, url, slowness):
    visit(page, f"{url}/promotion?_tab=learn")
    slow_down(page, slowness)
    fill(page, "Price", 3)
    yoghurt, entries = page.url, page.evaluate("history.length")
    go_to(page, "Season markdown", menu="Models")
    coats = page.url
    assert "/markdown?" in coats and "_page" not in coats + yoghurt
    assert page.evaluate("history.length") == entries + 1
    for move, address, title in ((page.go_back, yoghurt, "Promoting"), (page.go_forward, coats, "Season")):
        move()
        expect(page.get_by_role("heading", level=1)).to_contain_text(title)
        settle(page)
        assert page.url == address
    if slowness == 1:
        page.reload()
        settle(page)
        assert (page.url, page.evaluate("history.length")) == (coats, entries + 1)


def test_an_address_that_comes_early_or_late_spoils_no_entry(page, url):
    visit(page, f"{url}/papers?_paper=markup")
    page.evaluate("history.pushState({}, '', '/papers?price=99&_page=markdown')")
    assert page.url == f"{url}/papers?_paper=markup"
    page.evaluate("history.pushState({}, '', '/markdown')")
    assert page.url == f"{url}/markdown?price=99"
    page.go_back()
    page.evaluate("history.pushState({}, '', '/markdown')")
    assert page.url == f"{url}/papers?_paper=markup"


def test_ticks_outlast_a_reload_and_a_file_has_the_typed_name(page, url, tmp_path):
    visit(page, f"{url}/promotion?price=131&_tab=learn")
    expect(number_box(page, "Price")).to_have_value("131")
    save(page, "First")
    page.get_by_test_id("stPopoverButton").filter(has_text="Save").click()
    page.get_by_label("Scenario name").fill("Just typed")
    file = download(page, "Keep it as a file", tmp_path / "one.json")
    assert [each.name for each in read_scenarios(file.read_bytes())] == ["Just typed"]
    visit(page, f"{url}/scenarios")
    page.get_by_test_id("stCheckbox").get_by_text("First").click()
    expect(page.get_by_text("Tick the scenarios")).to_be_visible()
    settle(page)
    page.reload()
    expect(page.get_by_text("Tick the scenarios")).to_be_visible()


def test_a_second_move_does_not_undo_one_that_is_not_yet_shown(page, url):
    late, slow = [], []

    def relay(browser):
        server = browser.connect_to_server()
        server.on_message(lambda message: late.append((browser, message)) if slow else browser.send(message))

    def runs_ended():
        return sum(ForwardMsg.FromString(message).HasField("script_finished") for _, message in late)

    page.route_web_socket("**/stream", relay)
    visit(page, f"{url}/promotion?_tab=learn")
    slow.append(True)
    for at in range(2):
        page.get_by_role("slider").nth(at).press("ArrowRight")
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while runs_ended() <= at:
            assert time.monotonic() < deadline
            page.evaluate("new Promise(requestAnimationFrame)")
    while late:
        browser, message = late.pop(0)
        browser.send(message)
    slow.clear()
    page.wait_for_url(lambda address: address.count("_from_") == 2)

    # The same value typed again is no such echo.
    for _ in range(2):
        fill(page, "Price", 3)
        assert "?price=3&" in page.url
        press(page, "Reset")


def test_on_a_phone_the_menu_closes_and_a_tables_toolbar_covers_no_button(open_browser, url):
    page = open_browser(viewport=PHONE, has_touch=True, is_mobile=True)
    visit(page, f"{url}/papers")
    for _ in range(2):  # The second time, it is the page that is already open.
        page.get_by_test_id("stExpandSidebarButton").tap()
        (link := page.get_by_test_id("stSidebar").get_by_role("link", name="Orders")).tap()
        expect(page.get_by_role("heading", level=1)).to_have_text("Orders")
        expect(link).not_to_be_in_viewport()
        settle(page)
    press(page, "Try")
    toolbar = page.locator(".st-key-shop-results").get_by_test_id("stElementToolbar").first.bounding_box()
    excel = page.get_by_role("button", name="Excel").bounding_box()
    assert toolbar["y"] >= excel["y"] + excel["height"]
