"""A measured figure beside its target, and how to time things so that the verdict holds."""

import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from models.core.wording import number

_SHORTEST_SAMPLE = 0.02
_SHORTEST_COMPARISON = 0.5
_LEAD = 3
_MOST_ROUNDS = 15


@dataclass(frozen=True)
class Measure:
    """`detail` holds the two things whose ratio is `value`. The cases of one `what` share a row of the summary."""

    what: str
    detail: str
    value: float
    at_least: float | None = None
    at_most: float | None = None
    case: str = ""

    @property
    def met(self) -> bool:
        high_enough = self.at_least is None or self.value >= self.at_least
        return high_enough and (self.at_most is None or self.value <= self.at_most)

    @property
    def target(self) -> str:
        return f"≥{self.at_least:g}" if self.at_most is None else f"≤{self.at_most:g}"

    @property
    def figure(self) -> str:
        """In bold if it misses the target."""
        text = f"{self.value:.0e}" if 0 < abs(self.value) < 1e-3 else number(self.value)
        return text if self.met else f"**{text}**"

    def __str__(self) -> str:
        name = ", ".join(filter(None, (self.what, self.case)))
        return f"{'met   ' if self.met else 'MISSED'} {name}: {self.figure} ({self.target}; {self.detail})"


def compare(what: str, first: Callable[[], float], second: Callable[[], float], **target: Any) -> Measure:
    """The median ratio of two timings that are taken in turn, so that a slow spell affects both alike.

    Rounds go on until those that meet the target outnumber the others by three, or the reverse. So a clear
    verdict takes little time, and a close one gets up to 15 rounds.
    """
    rounds: list[Measure] = []
    lead, enough = 0, time.monotonic() + _SHORTEST_COMPARISON
    while len(rounds) < _MOST_ROUNDS and (
        abs(lead) < _LEAD or len(rounds) % 2 == 0 or time.monotonic() < enough
    ):
        above, below = first(), second()
        rounds.append(Measure(what, beside(above, below), above / below, **target))
        lead += 1 if rounds[-1].met else -1
    return sorted(rounds, key=lambda each: each.value)[len(rounds) // 2]


def timer(work: Callable[..., object], /, *args: Any, **keywords: Any) -> Callable[[], float]:
    """A function that gives the processor seconds of one call. A quick call is repeated and averaged."""

    def seconds() -> float:
        start, calls = processor_seconds(), 0
        while (spent := processor_seconds() - start) < _SHORTEST_SAMPLE:
            work(*args, **keywords)
            calls += 1
        return spent / calls

    return seconds


def processor_seconds() -> float:
    """The time of this process, and of the commands that it has waited for."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def alone(work: Callable[..., object], *args: Any) -> tuple[float, int]:
    """The processor seconds and the peak bytes of one call in a new process."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_time_and_peak, work, *args).result()


def _time_and_peak(work: Callable[..., object], *args: Any) -> tuple[float, int]:
    return timer(work, *args)(), peak_bytes()


def peak_bytes() -> int:
    """The most memory that this process has held. On Linux, `getrusage` would count its parent's peak too."""
    if sys.platform == "linux":
        return 1024 * int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def duration(seconds: float) -> str:
    size, unit = (1e-6, "µs") if seconds < 1e-3 else (1e-3, "ms") if seconds < 1 else (1, "s")
    return f"{number(seconds / size)} {unit}"


def beside(ours: float, theirs: float) -> str:
    return f"{duration(ours)} beside {duration(theirs)}"
