"""Saving, comparing and passing on scenarios, in Chromium."""

import csv
import json
import re
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

import pytest
from playwright.sync_api import expect

from models import MODELS, analysis
from models.sharing import read_scenarios, write_scenarios
from models.sharing.migrations import VERSION
from tests.sharing.scenarios import HOSTILE_NAMES, TODAY, changed

from .driving import chart, free_port, go_to, sentence, serving, settle, visit
from .managing import answer, download, enter, press, save

PRODUCT = {"price": 5, "unit_cost": 3, "order_cost": 30, "holding_cost": 0.05, "demand_rate": 400}
WHAT_IF = "promotion?_tab=what_if&_surface=map"


def cards(page):
    return page.locator("[class*='st-key-saved-']")


def names(page):
    return cards(page).get_by_test_id("stCheckbox")


def take_in(page, contents):
    file = {"name": "scenarios.json", "mimeType": "application/json", "buffer": contents.encode()}
    page.locator("input[type=file]").set_input_files(file)


def test_the_whole_trip(open_browser, url, tmp_path):
    page, model = open_browser(), MODELS["promotion"]
    visit(page, f"{url}/{WHAT_IF}&_question=describe")
    enter(page, {model.inputs[name].label: x for name, x in PRODUCT.items()})
    enter(page, {"A 10% cut": 50, "Spending this": 40, "lifts demand": 20, "Maximum promotion": 2})
    press(page, "Plan this product")
    save(page, "Baseline")

    answers = {"cut_lift": 0.5, "promotion_spend": 40, "promotion_lift": 0.2}
    inputs = analysis.describe_product(model, PRODUCT | {"max_promotion": 2, "pack_size": 1}, answers).inputs
    today = model.solve(**inputs)
    cut = analysis.price_and_promotion(model, 4.5, 2 * today.outcomes["promotion_spend"], inputs=inputs)
    gain = f"${cut.profit - today.profit:.2f} a week"
    enter(page, {"Yours: Price": "-10%", "Yours: Promotion spend": "+100%"})
    expect(sentence(page)).to_contain_text(f"{gain} more than today")
    expect(answer(page)).to_contain_text("A 10% cut, taken alone, needs 33% more units to pay")
    save(page, "Cut")

    go_to(page, "Scenarios", menu="My shop")
    expect(sentence(page)).to_contain_text(gain)
    page.reload()
    expect(sentence(page)).to_contain_text(gain)
    exported = download(page, "Export all", tmp_path / "scenarios.json").read_text(encoding="utf-8")
    assert [each.solve().profit for each in read_scenarios(exported)] == pytest.approx(
        [today.profit, cut.profit]
    )

    colleague = open_browser()
    visit(colleague, f"{url}/{WHAT_IF}&_question=together")
    go_to(colleague, "Scenarios", menu="My shop")
    expect(colleague.get_by_text("Nothing is saved here yet")).to_be_visible()
    take_in(colleague, exported)
    expect(sentence(colleague)).to_contain_text(gain)
    press(cards(colleague).nth(1), "Open")
    expect(sentence(colleague)).to_contain_text(f"${cut.profit:,.0f} a week")
    expect(sentence(colleague)).to_contain_text(f"{gain} more than today")


def test_two_tabs_keep_each_others_scenarios_through_a_restart(page):
    port = free_port()
    with serving(port=port) as server:
        other = page.context.new_page()
        for tab, price in ((page, 130), (other, 140)):
            visit(tab, f"{server.url}/{WHAT_IF}&_question=describe&price={price}")
        page.bring_to_front()
        save(page, "First")
        other.bring_to_front()
        save(other, "Second")
        other.close()
        page.goto("about:blank")
    with serving(port=port) as server:
        visit(page, f"{server.url}/scenarios")
        expect(names(page)).to_have_text(["First", "Second"])
        expect(page.get_by_role("row", name=re.compile("^Price"))).to_contain_text("$130$140")
        page.goto("about:blank")


def test_the_list_renames_duplicates_deletes_and_never_overwrites(page, url):
    visit(page, f"{url}/scenarios")
    take_in(page, write_scenarios([TODAY]))
    expect(names(page)).to_have_text(["Today"])
    settle(page)
    expect(page.get_by_role("checkbox")).to_be_checked()
    take_in(page, write_scenarios([changed(TODAY, "Today", price=3)]))
    expect(page.get_by_text("“Today” came in as “Today (2)”")).to_be_visible()
    settle(page)
    take_in(
        page, write_scenarios([changed(TODAY, "Later")]).replace(f'"version": {VERSION}', '"version": 99')
    )
    expect(page.get_by_text("Nothing was imported. This was saved by a newer Shelflab")).to_be_visible()
    settle(page)

    press(cards(page).nth(1), "Rename")
    page.get_by_label("New name").fill("Dearer")
    press(page, "Rename it")
    press(cards(page).nth(1), "Duplicate")
    expect(names(page)).to_have_text(["Today", "Dearer", "Dearer (2)"])
    press(cards(page).first, "Delete")
    press(page, "Keep it")
    press(cards(page).nth(1), "Delete")
    press(page, "Delete it")
    expect(names(page)).to_have_text(["Today", "Dearer (2)"])


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("Object.defineProperty(window, 'localStorage', {value: null})", "last only until you reload"),
        (
            "Storage.prototype.setItem = (key) => { if (key.startsWith('shelflab')) throw new DOMException('', 'QuotaExceededError') }",
            "Nothing was saved: this browser's storage is full",
        ),
    ],
    ids=["blocked", "full"],
)
def test_storage_that_fails_says_so(page, url, script, message):
    page.add_init_script(script)
    visit(page, f"{url}/scenarios")
    take_in(page, write_scenarios([TODAY]))
    expect(page.get_by_text(message)).to_be_visible()


@pytest.mark.parametrize(
    ("vendor", "granted", "copied"),
    [("Apple Computer, Inc.", "false", True), ("Apple Computer, Inc.", "true", False), ("Google Inc.", "false", False)],
)  # fmt: skip
def test_saving_asks_for_lasting_storage_and_downloads_a_copy_if_safari_refuses(
    page, url, vendor, granted, copied
):
    page.add_init_script(
        f"""Object.defineProperty(navigator, "vendor", {{value: "{vendor}"}});
        navigator.storage.persist = async () => {{ window.askedToPersist = true; return {granted}; }};"""
    )
    files = []
    page.on("download", lambda file: files.append(file))
    visit(page, f"{url}/{WHAT_IF}")
    with page.expect_download() if copied else nullcontext():
        save(page, "Monday")
    assert page.evaluate("window.askedToPersist")
    copies = {x.suggested_filename: read_scenarios(x.path().read_bytes())[0].name for x in files}
    assert copies == ({"shelflab-monday.json": "Monday"} if copied else {}) and len(files) == copied


def test_names_stay_text_and_the_report_opens_offline_and_prints(open_browser, url, tmp_path):
    hostile = list(HOSTILE_NAMES[1:])
    page = open_browser()
    visit(page, f"{url}/scenarios")
    take_in(
        page, write_scenarios(changed(TODAY, name, price=2.3 + at / 10) for at, name in enumerate(hostile))
    )
    expect(names(page)).to_have_text(hostile)
    settle(page)
    expect(page.get_by_role("columnheader")).to_have_text(hostile)
    expect(chart(page, "comparison-0").locator(".ytick")).to_have_text(hostile)
    expect(chart(page, "comparison-1").locator(".legendtext")).to_have_text(hostile[1:])
    with download(page, "Download as CSV", tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
        assert next(csv.reader(file))[3:] == [name.replace("=", "'=") for name in hostile]

    report = download(page, "Download the report", tmp_path / "report.html")
    reader = open_browser(offline=True)
    reader.goto(report.as_uri())
    expect(reader.locator(".chart[data-drawn]")).to_have_count(2 + len(hostile))
    expect(reader.locator("h2 bdi")).to_have_text(hostile)
    expect(reader.locator(".chart").first.locator(".ytick")).to_have_text(hostile)

    # A4, less the margins.
    reader.emulate_media(media="print")
    reader.set_viewport_size({"width": 688, "height": 1000})
    assert reader.evaluate("document.documentElement.scrollWidth") == 688
    assert 3 <= len(re.findall(rb"/Type /Page\b", reader.pdf(format="A4"))) <= 8


def test_what_the_first_release_left_in_the_browser_opens_whole(page, url, tmp_path):
    released = Path(__file__).parents[1] / "release" / "1.0.0"
    document = json.loads((released / "scenarios.json").read_text(encoding="utf-8"))
    entries = {
        f"shelflab:scenario:{at:05d}": json.dumps(document | {"scenarios": [each]})
        for at, each in enumerate(document["scenarios"])
    }
    visit(page, url)
    page.evaluate("entries => Object.assign(localStorage, entries)", entries)
    visit(page, f"{url}/scenarios?model=promotion")
    expect(cards(page)).to_have_count(4)
    exported = read_scenarios(download(page, "Export all", tmp_path / "all.json").read_bytes())
    pinned = json.loads((released / "pinned.json").read_text())["profits"]
    assert [each.solve().profit for each in exported] == pytest.approx(pinned, rel=1e-9)

    cards(page).last.get_by_role("button", name="Rename").click()
    page.get_by_label("New name").fill("Renamed")
    page.get_by_role("button", name="Rename it").click()
    expect(page.get_by_text("Saved “Renamed”")).to_be_visible()
    kept = page.evaluate("keys => keys.map((key) => localStorage[key])", list(entries))
    (changed_entry,) = set(kept) - set(entries.values())
    assert read_scenarios(changed_entry)[0] == replace(exported[kept.index(changed_entry)], name="Renamed")
