"""Large files take turns, and their memory goes back."""

import platform
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from queue import SimpleQueue

import pytest

from components.runtime import memory
from components.runtime.memory import leaving_queue, wait_in_queue
from components.shop.shop_state import ShopState
from tests.project.copies import ROOT, run


def test_large_files_go_one_at_a_time_in_order_and_one_may_give_up():
    done, reports, stop = [], {name: SimpleQueue() for name in "abc"}, threading.Event()

    def visitor(name):
        def report(ahead):
            reports[name].put(ahead)
            if name == "b" and stop.is_set():
                raise InterruptedError

        with leaving_queue():
            wait_in_queue(report)
            done.append(name)

    with ThreadPoolExecutor(3) as pool, leaving_queue():
        wait_in_queue(pytest.fail)
        visits = {}
        for place, name in enumerate("abc", 1):
            visits[name] = pool.submit(visitor, name)
            assert reports[name].get(timeout=60) == place
        stop.set()
        assert isinstance(visits["b"].exception(60), InterruptedError)
        wait_in_queue(pytest.fail)  # The first keeps its place for its next step.
        assert done == []
    assert done == ["a", "c"]


def test_only_the_latest_large_files_keep_their_work_and_no_choice_is_lost(monkeypatch):
    monkeypatch.setattr(memory, "_MOST_WORKED_BYTES", 5 * memory.LARGE_FILE_BYTES)
    states, worked = {name: ShopState("fit") for name in "abc"}, []
    for name, state in states.items():
        state.load(name, bytes(2 * memory.LARGE_FILE_BYTES))
        state.choices["units"] = name
    with leaving_queue():
        for name in "abacba":
            states[name].job("Reading", "table", (), partial(worked.append, name))
    assert worked == list("abca")
    assert [(state.choices["units"], state.is_large) for state in states.values()] == [
        (x, True) for x in "abc"
    ]


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="other allocators need no asking")
def test_freed_memory_goes_back_to_the_system():
    script = """from components.runtime.memory import give_back_memory
pages = lambda: int(open('/proc/self/statm').read().split()[1])
blocks = [b'x' * (50_000 + at) for at in range(2000)]
del blocks[:-1]
before = pages()
give_back_memory()
print(pages() / before)"""
    assert float(run(sys.executable, "-c", script, cwd=ROOT)) < 0.5
