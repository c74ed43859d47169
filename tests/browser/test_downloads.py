"""A file holds what was typed just before its button was clicked, with no Enter in between."""

import csv
import struct
from xml.etree import ElementTree

import openpyxl
import pytest
from playwright.sync_api import expect

from models import MODELS
from models.data import to_csv
from models.sharing import read_scenarios
from tests.reference.budget import grocery

from .driving import chart, fill, number_box, settle, visit


def type_then_click(box, text, button, *, held_ms=0):
    """The download. A mouse button that is held for a moment lets the typed text's run start first."""
    page = box.page
    box.fill(str(text))
    with page.expect_download() as started:
        page.get_by_role("button", name=button).first.click(delay=held_ms)
    settle(page)
    return started.value


def from_chart(drawn, kind):
    tools = drawn.locator("..")
    with drawn.page.expect_download() as started:
        tools.get_by_role("button", name="Download this chart").click()
        tools.get_by_role("button", name=kind).click()
    settle(drawn.page)
    return started.value


def text_of(download):
    return download.path().read_text(encoding="utf-8-sig")


def rows_of(download):
    return list(csv.DictReader(text_of(download).splitlines()))


def test_tries_are_handed_in_under_the_name_just_typed(page, url):
    files = []
    page.on("download", lambda file: files.append(file))
    visit(page, f"{url}/newsvendor?_example=bakery&effort=0&_challenge=1")
    fill(page, "Order quantity", 200)
    for name, held_ms in (("Ana", 0), ("Bob", 40), ("Chen", 150)):
        file = type_then_click(page.get_by_label("Your name"), name, "Download your tries", held_ms=held_ms)
        assert name in rows_of(file)[0].values()
    assert [each.suggested_filename for each in files] == ["newsvendor-tries.csv"] * 3


def test_a_table_has_the_input_just_typed(page, url):
    visit(page, f"{url}/promotion?_sensitivity=table&_surface=map")
    file = type_then_click(number_box(page, "Order cost"), 100, "Download the data")
    steps = [row for row in rows_of(file) if row["Input"].startswith("Order cost")]
    assert steps and all(float(x["Value"]) == pytest.approx(100 + float(x["Step (%)"])) for x in steps)


def test_a_charts_data_has_the_step_just_typed(page, url):
    visit(page, f"{url}/promotion?_sensitivity=tornado&_surface=map")
    number_box(page, "Change").fill("37")
    file = from_chart(chart(page, "promotion-tornado"), "CSV")
    assert {abs(float(row["Step (%)"])) for row in rows_of(file)} == {37}


def test_a_report_has_the_input_just_typed(page, url):
    visit(page, f"{url}/offer?_tab=sheets")
    assert "1.37" in text_of(type_then_click(number_box(page, "Unit cost"), 1.37, "Download the report"))


def test_homework_has_the_names_just_typed(page, url):
    visit(page, f"{url}/promotion?_tab=learn&_learn=teach")
    for names in (["Red"], ["Red", "Blue"]):
        file = type_then_click(page.get_by_label("Names, one on each line"), "\n".join(names), "Links")
        assert [row["Name"] for row in rows_of(file)] == names


def test_a_scenario_file_has_the_name_just_typed(page, url):
    visit(page, f"{url}/promotion")
    page.get_by_test_id("stPopoverButton").filter(has_text="Save").click()
    file = type_then_click(page.get_by_label("Scenario name"), "Monday", "Keep it as a file")
    assert [each.name for each in read_scenarios(text_of(file))] == ["Monday"]


def test_a_workbook_has_the_budget_just_typed(page, url):
    visit(page, f"{url}/products")
    page.get_by_role("combobox", name="Model").click()
    page.get_by_role("option", name="Promoting perishables").click()
    settle(page)
    file = {"name": "range.csv", "mimeType": "text/csv", "buffer": to_csv(grocery(5))}
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_role("button", name="Order sheet")).to_be_visible()
    settle(page)
    with type_then_click(number_box(page, "Promotion budget"), 300, "Order sheet").path().open("rb") as saved:
        header, *rows = openpyxl.load_workbook(saved).worksheets[0].values
    at = header.index("Promotion spend ($ a week)")
    assert sum(row[at] for row in rows) == pytest.approx(300, abs=0.1)


@pytest.mark.parametrize("view", ["3d", "map"])
def test_a_chart_downloads_in_three_forms_with_the_input_just_typed(open_browser, url, view):
    page, name = open_browser(color_scheme="dark"), "<b>Tea/& co"
    visit(page, f"{url}/promotion?_example=yoghurt&_surface={view}&_name=%3Cb%3ETea/%26%20co")
    files = {}
    for kind, cost in (("SVG", 91), ("PNG", 92), ("CSV", 93)):
        number_box(page, "Order cost").fill(str(cost))
        files[kind] = from_chart(chart(page, "promotion-surface"), kind)
        assert files[kind].suggested_filename.startswith("b-tea-co-profit")

    words = " ".join(ElementTree.fromstring(text_of(files["SVG"])).itertext())
    assert name in words and "Order cost: $91" in words and "Best plan" in words
    assert struct.unpack(">II", files["PNG"].path().read_bytes()[16:24]) == (1920, 1080)
    rows, model = rows_of(files["CSV"]), MODELS["promotion"]
    assert {float(row["Input: Order cost ($ per order)"]) for row in rows} == {93}
    best = model.solve(**{**model.examples[0].inputs, "order_cost": 93})
    marked = next(row for row in rows if row["Series"] == "Best plan")
    assert float(marked["Order quantity (units)"]) == pytest.approx(best.decisions["order_quantity"])
    assert max(float(row["Profit ($ a week)"] or 0) for row in rows) == pytest.approx(best.profit, rel=1e-3)


def test_an_input_that_removes_the_table_downloads_nothing_and_says_so(page, url):
    files = []
    page.on("download", lambda file: files.append(file))
    visit(page, f"{url}/promotion?_example=yoghurt&objective=per_cycle&_sensitivity=table&_surface=map")
    number_box(page, "Price").fill("1")  # below the unit cost, which this objective refuses
    page.get_by_role("button", name="Download the data").click()
    expect(page.get_by_text("Nothing was downloaded")).to_be_visible()
    assert not files
