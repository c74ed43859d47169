"""A class on a projector: two lessons, then a challenge solved with the keyboard alone."""

import csv
import re

import pytest
from playwright.sync_api import expect

from models import MODELS, analysis

from .driving import chart, fill, sentence, settle, visit

ANSWERS = {"down": "It falls", "same": "It stays the same", "up": "It rises"}


def button(page, name):
    return page.get_by_role("button", name=name)


def tab_to(page, target, key="Tab", most=30):
    for _ in range(most + 1):
        if target.evaluate("node => node === document.activeElement"):
            return
        page.keyboard.press(key)
    pytest.fail(f"{most} presses of {key} did not reach {target}.")


def key_in(page, plan, key):
    for label, value in plan.items():
        tab_to(page, page.get_by_role("textbox", name=label), key)
        page.keyboard.press("ControlOrMeta+A")
        page.keyboard.type(str(value))
    page.keyboard.press("Enter")


@pytest.mark.parametrize(("model_id", "theme"), [("promotion", "light"), ("display", "dark")])
def test_a_lesson_fits_the_projector_and_needs_no_mouse(open_browser, url, model_id, theme):
    page, findings = open_browser(color_scheme=theme), analysis.lesson(MODELS[model_id])
    visit(page, f"{url}/{model_id}?_tab=learn&_learn=lesson")
    opening = sentence(page).inner_text()
    button(page, "Start the lesson").press("Enter")
    for found in findings:
        expect(page.get_by_role("heading", name=found.question)).to_be_in_viewport(ratio=1)
        onward = button(page, "Finish" if found is findings[-1] else "Next step")
        answer = button(page, ANSWERS[found.direction()])
        expect(onward).to_be_focused()
        expect(page.get_by_text("Right.")).to_have_count(0)
        tab_to(page, answer, "Shift+Tab", most=3)
        page.keyboard.press("Enter")
        expect(page.get_by_text("Right.")).to_be_visible()
        settle(page)
        for each in (sentence(page), page.get_by_text(found.why), chart(page, f"{model_id}-lesson"), onward):
            expect(each).to_be_in_viewport(ratio=0.99)
        tab_to(page, onward, most=3)
        page.keyboard.press("Enter")
    expect(button(page, "Start the lesson")).to_be_visible()
    expect(sentence(page)).to_have_text(opening)


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_a_challenge_is_handed_out_and_solved_with_the_keyboard(open_browser, url, theme):
    teacher, student = open_browser(color_scheme=theme), open_browser(color_scheme=theme)
    visit(teacher, f"{url}/promotion?_tab=learn&_learn=challenge")
    fill(teacher, "Order cost", 90)
    link = teacher.locator(".st-key-challenge-link code").first.inner_text()
    model = MODELS["promotion"]
    best = model.solve(**{**model.examples[0].inputs, "order_cost": 90}).decisions
    order = f"{best['order_quantity']:,.0f}"
    expect(sentence(teacher)).to_contain_text(order)

    # Contours, since a 3-D surface is slow to draw in software.
    visit(student, f"{link}&_surface=map")
    expect(student.get_by_text("$90 per order")).to_be_visible()
    key_in(student, {"Order quantity": 400, "Promotion": 1}, "Tab")
    expect(student.get_by_text("short of the best")).to_be_visible()
    settle(student)
    assert not re.search(rf"\b{order}\b", student.locator("body").text_content())
    expect(student.locator(".shelflab-chart")).to_have_count(0)

    near = {"Promotion": round(best["promotion"], 2), "Order quantity": round(best["order_quantity"], -1)}
    key_in(student, near, "Shift+Tab")
    expect(student.get_by_text("Solved")).to_be_visible()
    settle(student)
    tab_to(student, button(student, "Reveal the best plan"))
    student.keyboard.press("Enter")
    expect(sentence(student)).to_have_text(sentence(teacher).inner_text())
    settle(student)
    tries = "chart => [...chart._fullData.find(trace => trace.name === 'Your tries').x]"
    assert chart(student, "promotion-surface").evaluate(tries) == [400, near["Order quantity"]]


def test_a_long_table_can_be_stopped_and_a_short_one_downloaded(page, url):
    visit(page, f"{url}/display?_tab=what_matters&_matters=table&_grid=map&_points=61")
    page.get_by_role("combobox", name="Sensitivity").click()
    page.get_by_role("option", name="Two inputs").click()
    expect(page.get_by_text("Solving every cell")).to_be_visible()
    page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    expect(button(page, "Start again")).to_be_visible()
    fill(page, "Values of each", 3)
    page.get_by_role("button", name="Download this chart").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Data (CSV)").click()
    rows = list(csv.DictReader(download.value.path().read_text(encoding="utf-8-sig").splitlines()))
    model = MODELS["display"]
    grid = analysis.two_way(model, "price", "unit_cost", points=3, inputs=model.examples[0].inputs)
    profits = [float(row["Profit ($ a week)"]) for row in rows if row["Series"] != "Now"]
    assert profits == pytest.approx(grid.results.profit.ravel().tolist())


def test_a_row_of_a_paper_opens_in_its_models_page(page, url):
    visit(page, f"{url}/papers?_paper=promotion")
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="Spoilage 30%").click()
    expect(sentence(opened.value)).to_contain_text("40,160")
