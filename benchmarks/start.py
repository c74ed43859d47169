"""From the start of the server to its first page drawn, with its picture, beside the bare page."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from functools import partial
from typing import Any

from playwright.sync_api import Browser

from tests.browser.driving import chromium, new_page, serving

from .measures import Measure, compare
from .servers import bare_server


def measure() -> Iterator[Measure]:
    with chromium() as browser:
        ours = partial(_start, browser, serving, "Shelf and advertising")
        bare = partial(_start, browser, bare_server, "A bare page")
        ours(), bare()  # The first start compiles the source.
        yield compare("Starting Home / title-only page", ours, bare, at_most=1.75)


def _start(browser: Browser, server: Callable[[], AbstractContextManager[Any]], last_words: str) -> float:
    page = new_page(browser)
    start = time.perf_counter()
    with server() as running:
        page.goto(running.url)
        page.wait_for_function(
            "words => document.querySelector('[data-testid=stMain]')?.innerText.includes(words)",
            arg=last_words,
        )
        page.wait_for_function("!document.querySelector('[class*=st-key-chart_]:not(:has([data-drawn]))')")
        taken = time.perf_counter() - start
    page.context.close()
    return taken
