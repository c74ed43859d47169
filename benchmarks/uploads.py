"""The server's memory while visitors fit large files at the same moment, and after they have left."""

import asyncio
import re
import time
from collections.abc import Iterator
from contextlib import AsyncExitStack, contextmanager
from pathlib import Path
from typing import Any

from tests.browser.driving import ROOT, free_port, serving, streamlit_command

from .exports import till_lines
from .measures import Measure
from .visitors import visiting

_CROWD = 6
_SECONDS_TO_FORGET = 15


def measure() -> Iterator[Measure]:
    if not Path("/proc/self/status").exists():
        return
    small, large = _till(100_000, 400), _till(1_000_000, 400)
    peaks = []
    for visitors in (1, _CROWD):
        with _server() as server:
            asyncio.run(_fit(server.url, [large] * visitors))
            peaks.append(_megabytes(server, "VmHWM"))
    what = f"Memory for {_CROWD} uploads / one"
    yield Measure(what, f"{peaks[1]:,.0f} MB beside {peaks[0]:,.0f} MB", peaks[1] / peaks[0], at_most=2)

    # How much of the freed memory can go back to the system varies from run to run.
    yield sorted((_after_visits(small) for _ in range(3)), key=lambda each: each.value)[1]


def _after_visits(file: bytes) -> Measure:
    with _server() as server:
        sizes = []
        for files in ([_till(2000, 4)], [file] * 10):  # The first loads the libraries.
            asyncio.run(_fit(server.url, files))
            time.sleep(_SECONDS_TO_FORGET)
            sizes.append(_megabytes(server, "VmRSS"))
    what = "Memory after ten visits / before"
    return Measure(what, f"{sizes[1]:,.0f} MB beside {sizes[0]:,.0f} MB", sizes[1] / sizes[0], at_most=1.3)


def _till(lines: int, products: int) -> bytes:
    return str(till_lines(lines, products).to_csv(index=False)).encode()


@contextmanager
def _server() -> Iterator[Any]:
    port = free_port()
    options = ["--server.disconnectedSessionTTL=1", "--server.enableXsrfProtection=false"]
    with serving([*streamlit_command(ROOT / "app.py", port), *options], port) as server:
        yield server


async def _fit(url: str, files: list[bytes]) -> None:
    """A visitor for each file. They all stay until the last has a fit."""
    async with AsyncExitStack() as visits:
        visitors = [await visits.enter_async_context(visiting(url, "fit")) for _ in files]
        await asyncio.gather(*(each.upload(url, file) for each, file in zip(visitors, files, strict=True)))
        if not all(each.all("metric") for each in visitors):
            raise RuntimeError("A file was not fitted.")


def _megabytes(server: Any, field: str) -> float:
    status = Path(f"/proc/{server.pid}/status").read_text()
    return int(re.findall(rf"{field}:\s*(\d+)", status)[0]) * 1024 / 1e6
