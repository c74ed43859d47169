"""Lets a caller watch, and stop, long work that it did not write."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_watcher: ContextVar[Callable[[float], object] | None] = ContextVar("watcher", default=None)


@contextmanager
def progress(watcher: Callable[[float], object]) -> Iterator[None]:
    """Report the progress of any long work within this block.

    Args:
        watcher: Called between chunks with the share done, from 0 to 1. It may raise to stop the work.

    >>> shares = []
    >>> with analysis.progress(shares.append):
    ...     many = MODELS["promotion"].solve(unit_cost=np.linspace(90, 110, 2000))
    >>> 0 < shares[0] < shares[-1] <= 1
    True
    """
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def report_progress(done: float) -> None:
    if watcher := _watcher.get():
        watcher(done)


@contextmanager
def stretch_of_progress(start: float, end: float) -> Iterator[None]:
    """Within this block, work that reports from 0 to 1 is the part of the whole from `start` to `end`.

    Should that work begin again at 0, the share waits for it to catch up.
    """
    outer, furthest = _watcher.get(), 0.0

    def watch(done: float) -> None:
        nonlocal furthest
        furthest = max(furthest, done)
        if outer:
            outer(min(start + (end - start) * furthest, end))

    with progress(watch):
        yield


@contextmanager
def progress_in_passes() -> Iterator[None]:
    """For an unknown number of passes that each report from 0 to 1: each takes half of what is left."""
    outer, left, last = _watcher.get(), 1.0, 0.0

    def watch(done: float) -> None:
        nonlocal left, last
        left, last = left / 2 if done < last else left, done
        if outer:
            outer(1 - left * (1 - done / 2))

    with progress(watch):
        yield
