"""Pages take turns at the render lock."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from streamlit.runtime.scriptrunner import RerunData, RerunException

from components.runtime import render_lock
from components.runtime.render_lock import release_render_lock, releasing_render_lock, take_render_lock


@pytest.fixture
def pages(monkeypatch):
    """Starts a page in a thread, and returns once it has joined the queue."""
    monkeypatch.setattr(render_lock, "_turns", {})
    monkeypatch.setattr(render_lock, "_LONGEST_TURN_SECONDS", 60)
    drawn = []

    def page(name):
        with releasing_render_lock():
            take_render_lock()
            drawn.append(name)

    def start(name):
        ahead, run = len(render_lock._turns), pool.submit(page, name)
        while len(render_lock._turns) == ahead and not run.done():
            threading.Event().wait(0.001)
        return run

    with ThreadPoolExecutor(4) as pool:
        yield start, drawn
        release_render_lock()


def test_pages_are_drawn_in_the_order_of_asking_and_an_overtaken_run_keeps_its_turn(pages):
    start, drawn = pages
    with suppress(RerunException), releasing_render_lock():
        take_render_lock()
        runs = [start(name) for name in "abc"]
        raise RerunException(RerunData())
    with releasing_render_lock():
        take_render_lock()
        drawn.append("mine")
    for run in runs:
        run.result(60)
    assert drawn == ["mine", "a", "b", "c"] and not render_lock._turns


def test_a_page_that_takes_too_long_holds_nobody_up(pages, monkeypatch):
    start, drawn = pages
    monkeypatch.setattr(render_lock, "_LONGEST_TURN_SECONDS", 0.01)
    take_render_lock()
    start("next").result(60)
    assert drawn == ["next"] and not render_lock._turns
