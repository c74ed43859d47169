"""A teacher and three phones, below a base path, with a restart of the server in the middle."""

import json
import re

import openpyxl
from playwright.sync_api import expect

from .driving import PHONE, ROOT, chart, free_port, serving, settle, streamlit_command, visit

MARKUP = "<b>*x*</b> $1$"


def press(page, name):
    page.get_by_role("button", name=name).click()


def join(phone, address, name, code=None):
    phone.goto(address)
    if code:
        phone.get_by_label("Code").fill(code)
    phone.get_by_label("Your name").fill(name)
    phone.get_by_role("button", name="Join", exact=True).dblclick()


def order(phone, round_number, quantity):
    expect(phone.get_by_role("heading")).to_have_text(f"Round {round_number}")
    phone.get_by_label("Order quantity").fill(str(quantity))
    phone.get_by_role("button", name="Send the order").dblclick()


def test_a_teacher_and_three_phones(open_browser, tmp_path):
    port = free_port()
    command = [*streamlit_command(ROOT / "app.py", port), "--server.baseUrlPath=school/lab"]
    teacher, phones = open_browser(), [open_browser(viewport=PHONE) for _ in range(3)]
    red, other_red, late = phones

    with serving(command, port, base="/school/lab", data_dir=tmp_path) as server:
        visit(teacher, f"{server.url}/newsvendor?_example=bakery&effort=1.2&_tab=learn&_learn=teach&_stock=1")
        expect(teacher.get_by_text("works only on this computer")).to_be_visible()
        assert not list(tmp_path.iterdir())
        press(teacher, "Open a room")
        code = teacher.locator(".room-code").inner_text()
        address = "http://" + teacher.locator(".room-address").inner_text()
        assert address == f"{server.url}/join"
        assert teacher.get_by_alt_text("QR code").evaluate("image => image.decode().then(() => true)")

        join(red, address, "Red", "AAAAA")
        expect(red.get_by_role("alert")).to_contain_text("No room has that code")
        join(red, address, "Red", code.lower())
        expect(red.get_by_role("heading")).to_have_text("You are in")
        join(other_red, f"{address}/?room={code}", "Red")
        expect(teacher.locator(".room-names li")).to_have_text(["Red (2)", "Red"])

        late.goto(teacher.url)
        expect(late.get_by_text("Only the browser that opened a room")).to_be_visible()

        press(teacher, "Start the game")
        order(red, 1, "many")
        expect(red.get_by_role("alert")).to_contain_text("not a number")
        order(red, 1, 120)
        expect(teacher.get_by_text("1 of 2 have ordered")).to_be_visible()
        press(teacher, "Draw the demand")
        demand = int(re.search(r"was (\d+)", teacher.get_by_text("Demand in round 1").inner_text())[1])
        sold = min(demand, 120)
        expect(
            red.get_by_text(f"sold {sold}, had {120 - sold} left and missed {demand - sold}")
        ).to_be_visible()
        expect(other_red.get_by_text("You sat out round 1")).to_be_visible()
        order(other_red, 2, 150)
        expect(other_red.get_by_text("Your order is in: 150")).to_be_visible()

    order(red, 2, 110)
    expect(red.get_by_text("keeps trying")).to_be_visible()

    with serving(command, port, base="/school/lab", data_dir=tmp_path):
        expect(teacher.get_by_text("2 of 2 have ordered")).to_be_visible()
        other_red.reload()
        expect(other_red.get_by_text("Your order is in: 150")).to_be_visible()
        join(late, address, MARKUP, code)
        order(late, 2, 100)
        teacher.reload()
        expect(teacher.get_by_text("3 of 3 have ordered")).to_be_visible()
        press(teacher, "Draw the demand")
        expect(teacher.get_by_role("heading", name="Round 3")).to_be_visible()
        press(teacher, "Finish the game")
        expect(teacher.get_by_text("ordered 120 units on average. The best order is 150")).to_be_visible()
        expect(teacher.locator(".room-table td:first-child")).to_have_text(["Red (2)", "Red", MARKUP])
        expect(chart(teacher, "room-rounds")).to_contain_text("Mean demand")
        expect(other_red.get_by_text("place 1 of 3")).to_be_visible()

        press(teacher, "Vote on question 1")
        for phone, answer in zip(phones, ("It rises", "It falls", "It rises"), strict=True):
            press(phone, answer)
        expect(chart(teacher, "room-votes").locator(".bartext")).to_have_text(["1", "0", "2"])
        press(teacher, "Move the model")
        expect(red.get_by_text(re.compile(r"^(Right|Not so)\."))).to_be_visible()

        press(teacher, "Start the challenge")
        for phone, quantity in zip(phones, ("280,5", "230", "90 000"), strict=True):
            expect(phone.get_by_text("Marketing effort: 1.2")).to_be_visible()
            phone.get_by_label("Order quantity").fill(quantity)
            phone.get_by_role("button", name="Try this plan").dblclick()
        expect(chart(teacher, "room-tries").locator(".scatterlayer .point")).to_have_count(3)
        # The room's code, which is random, picks this challenge's figures, and so its winner.
        row = teacher.locator(".room-table tr").filter(has=teacher.get_by_text("Red", exact=True))
        place = int(row.locator("td").first.inner_text())
        teacher.get_by_text("Hide the names").click()
        expect(teacher.locator(".room-table td:nth-child(2)")).to_have_text(["•••"] * 3)
        press(teacher, "Reveal the best plan")
        expect(chart(teacher, "room-surface")).to_contain_text("Off the chart")
        expect(red.get_by_text(f"place {place} of 3")).to_be_visible()
        assert place < 3  # An order of 90,000 comes last.

        press(teacher, "Show an earlier activity")
        press(teacher, "Game: ")
        expect(teacher.get_by_text("The best order is 150")).to_be_visible()
        expect(red.get_by_role("heading")).to_have_text("The game is over")

        press(teacher, "Manage the room")
        with teacher.expect_download() as download:
            press(teacher, "Download the workbook")
        with download.value.path().open("rb") as file:
            book = openpyxl.load_workbook(file)
        orders = [row[1:4] for row in book["Orders"].values][1:]
        assert orders == [("Red", 1, 120), ("Red", 2, 110), ("Red (2)", 2, 150), (MARKUP, 2, 100)]
        assert [row[3] for row in book["Tries"].values][1:] == [280.5, 230, 90_000]

        teacher.get_by_role("combobox", name="Name to remove").click()
        teacher.get_by_role("option", name=MARKUP).click()
        press(teacher, "Remove, with")
        expect(late.get_by_role("alert")).to_contain_text("your name was removed")
        teacher.get_by_text("End the room").click()
        press(teacher, "Delete it")
        expect(red.get_by_role("heading")).to_have_text("Join your class")
    assert not any(b"Red (2)" in file.read_bytes() for file in tmp_path.iterdir())


# Notes each text that the page ever shows, in a list that outlasts a reload.
WATCH = """new MutationObserver(() => {
    for (const text of %s) if (document.body?.textContent.includes(text)) sessionStorage[`seen ${text}`] = 1;
}).observe(document, {childList: true, subtree: true, characterData: true})"""


def test_reload_back_and_forward_keep_the_answer_off_the_projector(page, url):
    visit(page, f"{url}/scenarios")
    visit(page, f"{url}/markup?_tab=learn&_learn=teach")
    answer = page.locator(".st-key-sentence").inner_text()
    press(page, "Open a room")
    press(page, "Start the challenge")
    heading = page.get_by_role("heading", name="Find the best plan")
    expect(heading).to_be_visible()
    page.add_init_script(WATCH % json.dumps([answer, "Only the browser"]))
    page.reload()
    expect(heading).to_be_visible()
    page.go_back()
    expect(page.get_by_role("heading", level=1)).to_have_text("Scenarios")
    settle(page)
    page.go_forward()
    expect(heading).to_be_visible()
    press(page, "Cancel the challenge")
    expect(page.get_by_role("heading", name="Join on your phone")).to_be_visible()
    assert [key for key in page.evaluate("Object.keys(sessionStorage)") if key.startswith("seen")] == []


def test_a_phone_that_joins_under_another_name_is_asked_who_it_is(open_browser, url):
    teacher, phone = open_browser(), open_browser(viewport=PHONE)
    visit(teacher, f"{url}/markup?_tab=learn&_learn=teach")
    press(teacher, "Open a room")
    join(phone, f"{url}/join", "Ana", teacher.locator(".room-code").inner_text())
    for name, choice, seat, names in (
        ("Bob", "Stay as Ana", "Ana", ["Ana"]),
        ("Bob", "Rename Ana to Bob", "Bob", ["Bob"]),
        ("Chen", "Join as Chen", "Chen", ["Chen", "Bob"]),
        ("bob", None, "Bob", ["Chen", "Bob"]),
    ):
        press(phone, "Change the name")
        phone.get_by_label("Your name").fill(name)
        phone.get_by_role("button", name="Join", exact=True).click()
        if choice:
            press(phone, choice)
        expect(phone.locator("#who bdi")).to_have_text(seat)
        expect(teacher.locator(".room-names li")).to_have_text(names)
