"""Large files are worked on one at a time, and the memory that this took goes back to the system."""

import ctypes
import gc
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Protocol
from weakref import WeakKeyDictionary

LARGE_FILE_BYTES = 500_000
"""Reading and fitting a file takes many times its size. Below this, that is too little to wait for."""

_MOST_WORKED_BYTES = 100_000_000
_SECONDS_BETWEEN_REPORTS = 0.25
_M_ARENA_MAX = -8


class Worked(Protocol):
    """A file with what was worked out from it, which takes several times its size."""

    def forget_work(self) -> None: ...


_worked: WeakKeyDictionary[Worked, int] = WeakKeyDictionary()
_queue: list[threading.Thread] = []
_moved = threading.Condition()


def wait_in_queue(report: Callable[[int], object]) -> None:
    """Wait until this thread is first, telling `report` how many are ahead. It stays first until it leaves."""
    me = threading.current_thread()
    with _moved:
        if me not in _queue:
            _queue.append(me)
    while True:
        with _moved:
            _queue[:] = [each for each in _queue if each.is_alive()]  # None may block it for good.
            if _moved.wait_for(lambda: _queue[0] is me, _SECONDS_BETWEEN_REPORTS):
                return
            ahead = _queue.index(me)
        report(ahead)


def make_room(file: Worked, size: int) -> None:
    """Keep the work on the latest files only. The others' is done again if wanted. Call when first in the queue."""
    _worked.pop(file, None)
    others = list(_worked.items())
    while others and size + sum(each for _, each in others) > _MOST_WORKED_BYTES:
        oldest, _ = others.pop(0)
        del _worked[oldest]
        oldest.forget_work()
    _worked[file] = size


def waiting_text(ahead: int) -> str:
    return f"Waiting: the server works on one large file at a time, and yours is number {ahead + 1}."


@contextmanager
def leaving_queue() -> Iterator[None]:
    """Around all work that may join the queue. A page's run keeps its place from the reading to the fit."""
    try:
        yield
    finally:
        if (me := threading.current_thread()) in _queue:
            if _queue[0] is me:
                give_back_memory()
            with _moved:
                _queue.remove(me)
                _moved.notify_all()


def share_one_heap() -> None:
    """glibc gives each thread a heap of its own, whose free end it cannot be made to give back. Call at the start."""
    _ask_glibc("mallopt", _M_ARENA_MAX, 1)


def give_back_memory() -> None:
    """Allocators keep what was freed."""
    gc.collect()
    if pool := getattr(sys.modules.get("pyarrow"), "default_memory_pool", None):
        pool().release_unused()
    _ask_glibc("malloc_trim", 0)


def _ask_glibc(function: str, *arguments: int) -> None:
    if sys.platform == "linux":
        with suppress(AttributeError):  # Other C libraries lack these.
            getattr(ctypes.CDLL(None), function)(*arguments)
