"""The render lock: one page at a time draws its slow part, so that nobody's numbers wait behind many.

Python runs one thread at a time. Beside eight busy threads, a request takes over ten times as long as beside one.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_WAIT_SECONDS, _LONGEST_WAIT_IN_A_CROWD = 1.0, 6.0
_CROWD_LASTS_SECONDS = 1.0
# Time for the browser to draw the numbers alone. If the rest came with them, they would wait for it.
_HEAD_START_SECONDS = 0.03

_lock = threading.Lock()
_mine = threading.local()
_crowded_until = 0.0


def note_crowd() -> None:
    """Many sliders are being dragged just now."""
    global _crowded_until
    _crowded_until = time.monotonic() + _CROWD_LASTS_SECONDS


@contextmanager
def render_lock() -> Iterator[None]:
    """Let what was drawn so far go out, then wait for the lock. After too long a wait, go ahead without it."""
    if not getattr(_mine, "held", False):
        time.sleep(_HEAD_START_SECONDS)
        _mine.held = _lock.acquire(timeout=_LONGEST_WAIT_SECONDS)
    try:
        yield
    finally:
        release_render_lock()


@contextmanager
def render_lock_in_a_crowd() -> Iterator[None]:
    """While a class drags, even a page's numbers wait for the lock, so that the live frames need not."""
    if time.monotonic() < _crowded_until:
        _mine.held = _lock.acquire(timeout=_LONGEST_WAIT_IN_A_CROWD)
    try:
        yield
    finally:
        release_render_lock()


def release_render_lock() -> None:
    """For work that proves long, which must not keep the others waiting."""
    if getattr(_mine, "held", False):
        _mine.held = False
        _lock.release()
