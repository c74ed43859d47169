"""From an uploaded till file to the list of promotions in three steps, and on to a plan."""

import re

import pandas as pd
from playwright.sync_api import expect

from models.data import past_promotions, read_table, sample_history

from .driving import chart, fill, go_to, sentence, settle, visit


def test_from_a_till_file_to_the_promotions_and_a_plan(page, url):
    weekly = read_table(sample_history("category"))
    lines = weekly.cells.drop(columns=["Unit cost", "Price"])
    till = lines.assign(Takings=(weekly.numbers("Price") * weekly.numbers("Units sold")).round(2))
    data = till.to_csv(index=False).encode()
    visit(page, f"{url}/fit")
    page.locator("input[type=file]").set_input_files(
        {"name": "till.csv", "mimeType": "text/csv", "buffer": data}
    )
    expect(page.locator(".st-key-cards")).to_contain_text("Substitution")
    go_to(page, "Promotions", "My shop")
    answer = sentence(page)
    expect(answer).to_contain_text("The sales show 48 past offers")
    fill(page, "Usual margin", 45)
    expect(answer).to_contain_text("Of 48 past offers")
    expect(chart(page, "timeline")).to_contain_text("Baseline")

    with page.expect_download() as download:
        page.locator(".st-key-download-fit-csv button:visible").click()
    expected = past_promotions(read_table(data), {"margin": 0.45}, category="Category").frame
    assert list(pd.read_csv(download.value.path())["gain"].round()) == list(expected["gain"].round())

    page.get_by_role("button", name="Plan this again").click()
    expect(page).to_have_url(re.compile("/offer"))
    settle(page)
    expect(page.get_by_text(f"as on offer from {expected['start'][0]}")).to_be_visible()
