"""A visitor without a browser who drags a slider, and asks for frames as assets/live/drag.js does."""

import asyncio
import json
import time
from collections.abc import Awaitable, Callable
from contextlib import closing
from functools import partial
from typing import Any
from urllib.parse import urlsplit

from .visitors import Visitor

_GAPS = {"answer": 0.03, "charts": 0.04}
_WHEN_BUSY = 0.5


class Drag:
    """`waits` has, for each queue, the seconds from each step until a frame of that step or a later one.

    `page_wait` is the seconds from letting go to the whole page, or None if the next drag came first.
    """

    def __init__(self, visitor: Visitor, url: str, slider: Any) -> None:
        sent = [json.loads(each.json or "{}") for each in visitor.all("bidi_component")]
        page = next((data[0] for data in sent if isinstance(data, list)), None)
        self.visitor, self.url = visitor, urlsplit(url)
        self.slider, self.name = slider, slider.id.rpartition("-")[2]
        self.request = page and {name: page[name] for name in ("model", "link", "anchors", "before")}
        self.start = (page and page["inputs"][self.name]) or 0
        self.ranges = _ranges({data["part"]: json.loads(data["figure"]) for data in sent if "part" in data})
        self.waits: dict[str, list[float]] = {queue: [] for queue in _GAPS}
        self.answer: dict[str, Any] = {}
        self.page_wait: float | None = None
        self.turned_away = self.chart_frames = 0
        self._steps: list[tuple[float, float]] = []
        self._ready = dict.fromkeys(_GAPS, 0)
        self._news = {queue: asyncio.Event() for queue in _GAPS}

    async def through(self, stops: list[int], seconds: float, patience: float | None) -> None:
        """Pass these stops at an even pace and let go. Wait for the last numbers, and so long for the page."""
        # A page with no plan has nothing live.
        queues = [asyncio.create_task(self._queue(queue, len(stops))) for queue in _GAPS if self.request]
        start = time.perf_counter()
        for at, stop in enumerate(stops):
            await asyncio.sleep(start + seconds * at / len(stops) - time.perf_counter())
            value = float(self.slider.options[stop].replace(",", "").replace("−", "-"))
            self._steps.append((time.perf_counter(), value))
            self._offer("answer", at + 1)
        await asyncio.sleep(start + seconds - time.perf_counter())
        await self.visitor.ask(self.slider, stops[-1])
        await asyncio.gather(self._await_page(patience), *queues[:1])
        for charts in queues[1:]:  # The page has brought its own.
            if charts.done():
                charts.result()
            charts.cancel()

    async def _await_page(self, patience: float | None) -> None:
        asked = time.perf_counter()
        if await self.visitor.has_page(patience):
            self.page_wait = time.perf_counter() - asked

    @property
    def last_link(self) -> dict[str, str]:
        """The link that the last step's frame was asked for."""
        return {**self.request["link"], self.name: repr(self._steps[-1][1])} if self.request else {}

    def _offer(self, queue: str, steps: int) -> None:
        self._ready[queue] = steps
        self._news[queue].set()

    async def _queue(self, queue: str, count: int) -> None:
        await self._news[queue].wait()  # The server closes a connection that is idle for long.
        reader, writer = await asyncio.open_connection(self.url.hostname, self.url.port)
        with closing(writer):
            await self._ask(
                queue, count, partial(_post, reader, writer, f"{queue}?model={self.visitor.page}")
            )

    async def _ask(self, queue: str, count: int, post: Callable[[Any], Awaitable[Any]]) -> None:
        waits = self.waits[queue]
        while len(waits) < count:
            await self._news[queue].wait()
            self._news[queue].clear()
            steps, asked = self._ready[queue], time.perf_counter()
            request = {**(self.request or {}), "moved": {self.name: self._steps[steps - 1][1]}}
            last = self._steps[steps - 2][1] if steps > 1 else self.start
            request |= {"dragged": self.name, "rising": self._steps[steps - 1][1] > last}
            if queue == "charts":
                request |= {name: self.answer.get(name, {}) for name in ("plan", "own")}
            frame = await (self._charts(post, request) if queue == "charts" else post(request))
            if frame is None:
                self.turned_away += 1
                await asyncio.sleep(_WHEN_BUSY)
                self._news[queue].set()
                continue
            waits += [time.perf_counter() - moment for moment, _ in self._steps[len(waits) : steps]]
            if queue == "answer":
                self.answer = frame
                self._offer("charts", steps)
            else:
                self.chart_frames += 1
                self.ranges |= _ranges(frame)
            if len(waits) < count:
                await asyncio.sleep(asked + _GAPS[queue] - time.perf_counter())

    async def _charts(self, post: Callable[[Any], Awaitable[Any]], request: dict[str, Any]) -> Any:
        """One chart after another, or all at once when the server has been busy."""
        parts, frame = sorted(self.ranges), dict[str, Any]()
        for some in [parts] if self.turned_away else [[part] for part in parts]:
            if (more := await post(request | {"charts": {x: self.ranges[x] for x in some}})) is None:
                return None
            frame |= more
        return frame


def _ranges(figures: dict[str, Any]) -> dict[str, Any]:
    metas = {part: figure and figure["layout"].get("meta") for part, figure in figures.items()}
    return {part: meta["ranges"] for part, meta in metas.items() if meta}


async def _post(reader: asyncio.StreamReader, writer: asyncio.StreamWriter, queue: str, request: Any) -> Any:
    """The frame, or None if the server is too busy."""
    body = json.dumps(request).encode()
    head = f"POST /live-frame/{queue} HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Type: application/json\r\n"
    writer.write(f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body)
    reply = (await reader.readuntil(b"\r\n\r\n")).decode().lower()
    frame = json.loads(await reader.readexactly(int(reply.partition("content-length:")[2].split()[0])))
    status = int(reply.split()[1])
    if status not in (200, 429):
        raise RuntimeError(f"A frame was refused: {frame}")
    return frame if status == 200 else None
