"""From a held slider's step to new numbers, curves and surface, in Chromium, beside the bare page's step."""

from collections.abc import Iterator

import numpy as np
from playwright.sync_api import Page

from models import MODELS
from tests.browser.driving import chromium, new_page, visit

from .measures import Measure, beside
from .servers import both_servers

_STEPS = 40
_WARM_UP = 5
_REST_MS = 80
# The clock runs in the page, from the key's press to the frame after each of `places` has changed.
_WATCH = """places => {
    const when = (place) => new Promise((resolve) => {
        const observer = new MutationObserver(() => {
            observer.disconnect();
            requestAnimationFrame(() => resolve((performance.now() - window.pressed) / 1000));
        });
        const text = { subtree: true, childList: true, characterData: true };
        const watched = place.includes('data-part') ? { attributeFilter: ['data-frames'] } : text;
        observer.observe(document.querySelector(place), watched);
    });
    window.times = Promise.all(places.map(when));
}"""
_NOTE_PRESSES = (
    "addEventListener('keydown', (event) => (window.pressed = event.timeStamp), { capture: true })"
)
_SCREEN_FRAME = """async () => {
    const times = [];
    while (times.length < 31) times.push(await new Promise(requestAnimationFrame));
    return times.slice(1).map((time, at) => time - times[at]).sort((a, b) => a - b)[15] / 1000;
}"""
_PLACES = {
    "numbers": "[data-testid=stMetricValue]",
    "curves": "[data-part=curves]",
    "surface": "[data-part=surface]",
}


def measure() -> Iterator[Measure]:
    with both_servers() as (ours, bare), chromium() as browser:
        for name in MODELS:
            live, plain = pages = new_page(browser), new_page(browser)
            for page, address in zip(pages, (f"{ours.url}/{name}", f"{bare.url}/?like={name}"), strict=True):
                page.add_init_script(_NOTE_PRESSES)
                visit(page, address)
                page.get_by_role("slider").first.focus()
            frame = plain.evaluate(_SCREEN_FRAME)
            # The pages take turns, so that a busy moment slows both alike.
            steps = [_step(live, at, 3) + _step(plain, at, 1) for at in range(_WARM_UP + _STEPS)]
            numbers, curves, surface, rerun = np.median(steps[_WARM_UP:], axis=0)
            for what, taken, unit, target in (
                ("Live numbers, screen frames", numbers, frame, 3.5 if name == "display" else 2.5),
                ("Live curves / bare step", curves, rerun, 1.0),
                ("Live surface / bare step", surface, rerun, 1.5),
            ):
                yield Measure(what, beside(taken, unit), taken / unit, at_most=target, case=name)
            for page in pages:
                page.context.close()


def _step(page: Page, at: int, places: int) -> list[float]:
    """Five steps up and five back, with the key still down. The bare page answers a key as it goes down."""
    page.evaluate(_WATCH, list(_PLACES.values())[:places])
    page.keyboard.down("ArrowLeft" if at // 5 % 2 else "ArrowRight")
    times = page.evaluate("window.times")
    page.locator("[data-test-script-state=notRunning]").wait_for()
    page.wait_for_timeout(_REST_MS)
    return times
