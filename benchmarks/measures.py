"""A measured figure beside its target, and how to time things fairly."""

import resource
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from models.core.wording import number


@dataclass(frozen=True)
class Measure:
    """`detail` holds the two things whose ratio is `value`."""

    what: str
    detail: str
    value: float
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self) -> bool:
        high_enough = self.at_least is None or self.value >= self.at_least
        return high_enough and (self.at_most is None or self.value <= self.at_most)

    def __str__(self) -> str:
        target = f"≥ {self.at_least:g}" if self.at_most is None else f"≤ {self.at_most:g}"
        value = f"{self.value:.1e}" if 0 < abs(self.value) < 1e-3 else number(self.value)
        return f"| {self.what} | {self.detail} | {value} | {target} | {'met' if self.met else 'MISSED'} |"


def print_table(measures: Iterable[Measure]) -> bool:
    """Print a Markdown table as the figures come, and return whether every target was met."""
    print("| What | Measured | Figure | Target | |\n| --- | --- | --- | --- | --- |")
    met = True
    for measure in measures:
        print(measure, flush=True)
        met &= measure.met
    return met


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def median_seconds(work: Callable[[], object], times: int) -> float:
    return median(seconds(work) for _ in range(times))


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
