"""From a slider's step to new numbers and to both charts, in Chromium, beside the bare page."""

from collections.abc import Iterator

import numpy as np
from playwright.sync_api import Page

from models import MODELS
from tests.browser.driving import chromium, new_page, settle, visit

from .measures import Measure, beside
from .servers import both_servers

_STEPS = 30
_WARM_UP = 4
# The clock runs in the page, from the key's press to the frame after the change.
_WATCH = """() => {
    const numbers = () => [...document.querySelectorAll('[data-testid=stMetricValue]')].map((x) => x.textContent).join();
    const charts = [...document.querySelectorAll('.shelflab-chart')].slice(-2);
    const before = numbers(), drawn = charts.map((chart) => chart.dataset.drawn);
    const when = (changed) => new Promise((resolve) => {
        const observer = new MutationObserver(() => {
            if (!changed()) return;
            observer.disconnect();
            requestAnimationFrame(() => resolve((performance.now() - window.pressed) / 1000));
        });
        observer.observe(document.body, { subtree: true, childList: true, characterData: true, attributes: true });
    });
    addEventListener('keydown', (event) => (window.pressed = event.timeStamp), { once: true, capture: true });
    window.times = Promise.all([
        when(() => numbers() !== before),
        charts.length ? when(() => charts.every((chart, at) => chart.dataset.drawn !== drawn[at])) : 0,
    ]);
}"""


def measure() -> Iterator[Measure]:
    with both_servers() as (ours, bare), chromium() as browser:
        for name in MODELS:
            addresses = f"{ours.url}/{name}", f"{bare.url}/?like={name}", f"{bare.url}/?like={name}&charts=1"
            pages = [new_page(browser) for _ in addresses]
            for page, address in zip(pages, addresses, strict=True):
                visit(page, address)
            # The pages take turns, so that a busy moment slows all alike.
            times = np.array([[_step(page, at) for page in pages] for at in range(_WARM_UP + _STEPS)])[
                _WARM_UP:
            ]
            slow = name == "display"
            for what, mine, theirs, target in (
                ("numbers", times[:, 0, 0], times[:, 1, 0], 1.6 if slow else 1.3),
                ("both charts", times[:, 0, 1], times[:, 2, 1], 2.5 if slow else 1.5),
            ):
                for label, share in (("median", 50), ("95th percentile", 95)):
                    a, b = np.percentile([mine, theirs], share, axis=1)
                    yield Measure(f"`{name}`: {what}, {label}", beside(a, b), a / b, at_most=target)
            for page in pages:
                page.context.close()


def _step(page: Page, at: int) -> list[float]:
    """Eight steps down and eight back, so that no step repeats the last one's work."""
    page.get_by_role("slider").first.focus()
    page.evaluate(_WATCH)
    page.keyboard.press("ArrowRight" if at // 8 % 2 else "ArrowLeft")
    times = page.evaluate("window.times")
    settle(page)
    return times
