"""Nothing typed or uploaded is lost to a reload, a restart of the server or a slow network."""

import re

from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg

from models.data import sample_history
from models.sharing.links import address
from tests.product.products import product

from .driving import fill, free_port, number_box, sentence, serving, settle, visit
from .managing import ask, download, enter, press


def give(page, data):
    page.locator("input[type=file]").set_input_files(
        {"name": "sales.csv", "mimeType": "text/csv", "buffer": data}
    )
    expect(page.get_by_role("button", name="Change file")).to_be_visible()
    settle(page)


def connection(page, state):
    page.wait_for_selector(f"[data-testid=stApp]{state}", state="attached")


def test_open_pages_carry_on_through_a_restart(open_browser, tmp_path):
    model, fit, port = open_browser(locale="de-DE"), open_browser(), free_port()
    with serving(port=port) as server:
        visit(model, f"{server.url}/promotion?_tab=breakdown")
        fill(model, "Unit cost", "1,45")
        before = sentence(model).inner_text()
        visit(fit, f"{server.url}/products")
        press(fit, "Try a made-up list")
        plans = download(fit, re.compile("(?<!as )CSV"), tmp_path / "before.csv").read_bytes()
        # So the typed value is the first that the new server hears of this page, as from a quick typist.
        model.evaluate("() => { window.send = shelflabStorage.send; shelflabStorage.send = () => {} }")
    connection(model, ":not([data-test-connection-state=CONNECTED])")
    with serving(port=port):
        connection(model, "[data-test-connection-state=CONNECTED]")
        number_box(model, "Price").fill("3,50")
        number_box(model, "Price").press("Enter")
        expect(sentence(model)).not_to_have_text(before)
        model.evaluate("() => { shelflabStorage.send = window.send }")
        model.wait_for_url("**price=3.5&**unit_cost=1.45&**")
        settle(model)
        expect(number_box(model, "Price")).to_have_value("3,5")
        connection(fit, "[data-test-connection-state=CONNECTED]")
        settle(fit)
        assert download(fit, re.compile("(?<!as )CSV"), tmp_path / "after.csv").read_bytes() == plans


def test_a_reload_keeps_the_fit_and_its_cost_until_the_file_is_changed(page, url):
    visit(page, f"{url}/fit")
    give(page, sample_history("price"))
    fill(page, "Unit cost", "1,45")
    cards = page.locator(".st-key-cards").first.inner_text()
    page.reload()
    expect(number_box(page, "Unit cost")).to_have_value("1.45")
    assert page.locator(".st-key-cards").first.inner_text() == cards
    assert "Oat" not in page.evaluate("JSON.stringify(localStorage)")

    # As when there is no room for the file.
    settle(page)
    page.evaluate("sessionStorage.removeItem('shelflab:work:1:fit-file')")
    page.reload()
    expect(page.get_by_text("“sales.csv” was too large for this browser to keep")).to_be_visible()
    expect(page.get_by_test_id("stDataFrame")).to_contain_text("Oat biscuits")
    settle(page)
    give(page, sample_history("price"))
    expect(number_box(page, "Unit cost")).to_have_value("1.45")

    press(page, "Change file")
    assert not [key for key in page.evaluate("Object.keys(sessionStorage)") if key.endswith("fit-file")]


def test_a_press_works_while_widgets_are_still_loading_and_loses_no_input(page, url):
    late = []
    page.route(re.compile(r"/static/js/(Slider|TextInput|Selectbox).*\.js"), lambda route: late.append(route))
    page.goto(f"{url}/promotion?price=130&objective=per_cycle&_currency=kr&_tab=learn", wait_until="commit")
    expect(page.get_by_text("predictions about one product")).to_be_visible()
    before = sentence(page).inner_text()
    page.get_by_role("radio", name="Challenge").click()
    page.wait_for_url("**_learn=challenge*")
    assert len(late) >= 2
    for route in late:
        route.continue_()
    settle(page)
    page.get_by_role("tab", name="Why").click()
    page.wait_for_url("**_tab=why*")
    settle(page)
    assert sentence(page).inner_text() == before
    expect(number_box(page, "Price")).to_have_value("130")


def test_a_half_filled_form_outlasts_a_reload_and_its_product_the_tab(page, url):
    visit(page, f"{url}/promotion?_tab=what_if&_question=describe")
    enter(page, {"Price": "5", "Unit cost": "3,2"})
    page.reload()
    form = page.locator(".st-key-what_if")
    expect(form.get_by_role("textbox", name="Unit cost")).to_have_value("3.2")
    settle(page)
    enter(page, {"Order cost": 30, "Holding cost": "0,05", "Demand": 400, "Name": "Honey"})
    press(page, "Plan this product")
    plan = sentence(page).inner_text()

    other = page.context.new_page()
    page.close()
    visit(other, f"{url}/promotion?_tab=learn")
    other.get_by_role("combobox", name="Example").click()
    other.get_by_role("option", name="Recent: Honey").click()
    expect(sentence(other)).to_have_text(plan)


def test_a_risk_range_outlasts_a_reload_while_its_product_lacks_a_figure(page, url):
    visit(page, f"{url}/{address(product('promotion'), tab='what_if', question='risk')}")
    press(page, "Try 20% either way")
    enter(page, {"High: Unit cost": 4.5})
    ask(page, "My product")
    enter(page, {"Order cost": ""})
    page.reload()
    expect(page.get_by_text("Still to give")).to_be_visible()
    settle(page)
    enter(page, {"Order cost": 30})
    press(page, "Plan this product")
    ask(page, "Risk")
    assert "_risk_unit_cost=2.4%2C3%2C4.5&" in page.url
    expect(page.get_by_role("textbox", name="High: Unit cost")).to_have_value("4.5")


def test_a_first_report_that_is_lost_is_sent_again(page, url):
    lost = []

    def relay(browser):
        server = browser.connect_to_server()

        def pass_on(message):
            is_first_report = b"serial" in message and not lost
            lost.append(message) if is_first_report else server.send(message)

        browser.on_message(pass_on)

    page.route_web_socket("**/stream", relay)
    page.goto(f"{url}/markup?_room=AAAAA")
    expect(page.get_by_text("Only the browser that opened a room")).to_be_visible()
    assert lost


def test_keeping_work_adds_no_run(page, url):
    sent = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    visit(page, f"{url}/promotion?_tab=learn")
    sent.clear()
    fill(page, "Price", "2,75")
    assert "2.75" in page.evaluate("JSON.stringify(localStorage)")
    assert sum(BackMsg.FromString(frame).HasField("rerun_script") for frame in sent) == 1
