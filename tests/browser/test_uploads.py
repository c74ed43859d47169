"""An upload leaves the server when it is replaced, and when its visit ends. A large one waits its turn."""

import time
from random import Random

import pytest
from playwright.sync_api import expect

from .driving import PATIENCE_MS, ROOT, free_port, serving, settle, streamlit_command, visit

# The dashboard, on a server that is at work on somebody's large file for good.
BUSY = f"""import sys
sys.path.insert(0, {str(ROOT)!r})
import streamlit as st
import app as dashboard
from components.runtime import memory

def main():
    dashboard.main()

memory.wait_in_queue(print)
app = st.App(main)
"""


def test_the_server_holds_one_copy_of_an_upload_until_the_visit_ends(page):
    port = free_port()
    command = streamlit_command(ROOT / "tests/browser/counting_app.py", port)
    with serving([*command, "--server.disconnectedSessionTTL=1"], port) as server:

        def count():
            return page.request.get(f"{server.url}/count").json()

        visit(page, server.url)
        for name in ("first.csv", "second.csv"):
            file = {"name": name, "mimeType": "text/csv", "buffer": b"units\n1\n"}
            page.locator("input[type=file]").set_input_files(file)
            expect(page.get_by_text(f"Holding {name}")).to_be_visible()
            visit_is_idle = "[data-testid=stApp][data-test-script-state=notRunning]"
            page.wait_for_selector(visit_is_idle)
        assert count() == {"stored": 0, "held": 1}
        page.goto("about:blank")
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while count()["held"] and time.monotonic() < deadline:
            time.sleep(0.5)
        assert count() == {"stored": 0, "held": 0}


@pytest.mark.parametrize("fits_in_browser", [True, False])
def test_a_large_file_waits_its_turn_and_outlasts_a_restart(page, tmp_path, fits_in_browser):
    # The dashboard finds its pages beside the script.
    (tmp_path / "pages").symlink_to(ROOT / "pages")
    (tmp_path / "busy.py").write_text(BUSY)
    random = Random(0)
    notes = (random.randbytes(1000 if fits_in_browser else 4000).hex() for _ in range(600))
    text = "Units sold,Note\n" + "".join(f"{random.randint(5, 15)},{note}\n" for note in notes)
    file, port = {"name": "sales.csv", "mimeType": "text/csv", "buffer": text.encode()}, free_port()

    with serving(streamlit_command(tmp_path / "busy.py", port), port) as server:
        visit(page, f"{server.url}/fit")
        page.locator("input[type=file]").set_input_files(file)
        expect(page.get_by_text("yours is number 2")).to_be_visible()
        page.wait_for_function("sessionStorage.getItem('shelflab:work:1:fit-state')")
        server.kill()
    with serving(port=port):
        if not fits_in_browser:
            expect(page.get_by_text("“sales.csv” was too large for this browser to keep")).to_be_visible()
            settle(page)
            expect(page.get_by_test_id("stFileUploader")).not_to_contain_text("sales.csv")
            page.locator("input[type=file]").set_input_files(file)
        expect(page.locator(".st-key-cards").first).to_be_visible()
