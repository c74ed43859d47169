"""The render lock: one page at a time draws its slow part, and in a crowd it gives way to the live numbers.

Python runs one thread at a time. The server's own thread must win the interpreter back after each read and write,
so beside one busy page a request takes several times as long, and beside eight over ten times.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from .streamlit_internals import RerunException

_LONGEST_TURN_SECONDS = 1.0
_LONGEST_PAUSE_SECONDS = 0.03
_CROWD_LASTS_SECONDS = 3.0
# Time for the browser to draw the numbers alone. If the rest came with them, they would wait for it.
_HEAD_START_SECONDS = 0.03

numbers_served = threading.Event()
"""It is set while no request for live numbers waits."""
numbers_served.set()

_guard = threading.Lock()
_turns: dict[threading.Thread, threading.Event] = {}
_turn_began = _crowded_until = 0.0


def note_crowd() -> None:
    """Many sliders are being dragged just now."""
    global _crowded_until
    _crowded_until = time.monotonic() + _CROWD_LASTS_SECONDS


def is_crowded() -> bool:
    return time.monotonic() < _crowded_until


def give_way() -> None:
    """Pause a page between two widgets while a crowd waits for its numbers."""
    if is_crowded():
        numbers_served.wait(_LONGEST_PAUSE_SECONDS)


def take_render_lock(*, head_start: bool = False) -> None:
    """Wait for the pages that came first. One that takes too long goes on without the lock."""
    global _turn_began
    if threading.current_thread() in _turns:
        return
    if head_start:
        time.sleep(_HEAD_START_SECONDS)
    with _guard:
        turn = _turns[threading.current_thread()] = threading.Event()
        if len(_turns) == 1:
            _turn_began = time.monotonic()
            return
    while not turn.wait(_LONGEST_TURN_SECONDS):
        with _guard:
            if not turn.is_set() and time.monotonic() > _turn_began + _LONGEST_TURN_SECONDS:
                _end_turn(next(iter(_turns)))


def release_render_lock() -> None:
    """For work that proves long, which must not keep the others waiting."""
    with _guard:
        _end_turn(threading.current_thread())


@contextmanager
def releasing_render_lock() -> Iterator[None]:
    """Around a run. One that is overtaken keeps its turn, or a visitor who keeps dragging would never get a page."""
    overtaken = False
    try:
        yield
    except RerunException:
        overtaken = True
        raise
    finally:
        if not overtaken:
            release_render_lock()


def _end_turn(thread: threading.Thread) -> None:
    global _turn_began
    if _turns.pop(thread, None) and _turns:
        _turn_began = time.monotonic()
        next(iter(_turns.values())).set()
