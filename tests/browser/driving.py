"""Starting a dashboard and driving it in Chromium, for the tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import expect, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
LAPTOP = {"width": 1366, "height": 768}
PHONE = {"width": 390, "height": 844}
PATIENCE_MS = 60_000

expect.set_options(timeout=PATIENCE_MS)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def streamlit_command(script, port):
    return [sys.executable, "-m", "streamlit", "run", str(script), f"--server.port={port}",
            "--server.address=127.0.0.1", "--server.headless=true", "--browser.gatherUsageStats=false"]  # fmt: skip


@contextmanager
def serving(command=None, port=None, cwd=ROOT, base="", data_dir=None):
    """A server on 127.0.0.1, by default this checkout's. Yields its process, with its address as `.url`.

    Its rooms are kept in `data_dir`, or else in a folder that goes when it does.
    """
    port = port or free_port()
    command = command or streamlit_command(ROOT / "app.py", port)
    scratch = TemporaryDirectory()
    environment = {**os.environ, "SHELFLAB_DATA_DIR": str(data_dir or scratch.name)}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed Shelflab starts from compiled files.
    server = subprocess.Popen(command, cwd=cwd, env=environment, stdout=subprocess.DEVNULL)
    server.url = f"http://127.0.0.1:{port}{base}"
    try:
        _wait_until_up(server)
        yield server
    finally:
        server.terminate()
        server.wait(30)
        scratch.cleanup()


def _wait_until_up(server):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while server.poll() is None and time.monotonic() < deadline:
        try:
            direct.open(f"{server.url}/_stcore/health", timeout=5).close()
            return
        except OSError:
            time.sleep(0.02)
    raise RuntimeError("The server did not start.")


def chromium_path():
    """A Chromium on PATH, or None for Playwright's own. The shell has no toolbars to build for each page."""
    names = (
        os.environ.get("CHROMIUM", "chromium-headless-shell"),
        "chromium",
        "chromium-browser",
        "google-chrome",
    )
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium_path(), args=["--disable-quic", "--font-render-hinting=none"]
        )
        yield browser
        browser.close()


def new_page(browser, viewport=LAPTOP, **options):
    """A page in a browser profile of its own."""
    context = browser.new_context(viewport=viewport, **options)
    context.set_default_timeout(PATIENCE_MS)
    return context.new_page()


def slow_down(page, times):
    """Make the page's processor that many times slower."""
    page.context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": times})


def settle(page):
    """Wait until the script has run and every chart in view is drawn, and fail on a traceback."""
    page.wait_for_function(
        """() => {
            const app = document.querySelector('[data-testid=stApp]');
            const busy = app?.dataset.testScriptState !== 'notRunning' || !document.querySelector('h1')
                || document.querySelector('[data-stale=true], [data-testid=stSkeleton]')
                || (document.querySelector('.st-key-unseen') && (!window.shelflabStorage?.heard || shelflabStorage.timer))
                || document.querySelector('[class*=st-key-chart_]:not(:has(.shelflab-chart))')
                || [...document.querySelectorAll('.shelflab-chart')].some(
                    (chart) => chart.checkVisibility() && (chart.stale || chart.drawing || !chart.dataset.drawn));
            window.calmSince = busy ? null : (window.calmSince ?? performance.now());
            const calm = !busy && performance.now() - window.calmSince > 350;
            if (calm) window.calmSince = null;
            return calm;
        }""",
        polling=25,
    )
    assert page.get_by_test_id("stException").all_inner_texts() == []


def visit(page, url):
    page.goto(url)
    settle(page)


def number_box(page, label):
    """The first number box in view whose label holds `label`."""
    boxes = page.locator("[class*=st-key-number-]")
    return boxes.filter(has=page.get_by_text(label)).locator("input:visible").first


def fill(page, label, value):
    """Type into a number box, and wait for the answer."""
    box = number_box(page, label)
    box.fill(str(value))
    box.press("Enter")
    settle(page)


def sentence(page):
    return page.locator(".st-key-sentence")


def chart(page, key):
    return page.locator(f".shelflab-chart[data-chart='{key}']")


def step_slider(page, at=0, *, key="ArrowRight", steps=1):
    """Move a slider with the keyboard, and wait for the address to follow."""
    before = page.url
    for _ in range(steps):
        page.get_by_role("slider").nth(at).press(key)
    page.wait_for_url(lambda address: address != before)
    settle(page)


def go_to(page, title, menu=None):
    """Follow a link of the top menu, or of one of its lists."""
    if menu:
        page.get_by_test_id("stHeader").get_by_text(menu, exact=True).click()
        page.get_by_role("menuitem", name=title).click()
        page.get_by_role("heading", name=title, level=1).wait_for()
        settle(page)
        return
    page.get_by_test_id("stHeader").get_by_role("link", name=title, exact=True).click()
    settle(page)
