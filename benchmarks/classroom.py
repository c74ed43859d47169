"""A class on one server: 30 visitors at once, one visitor's long job, and memory over many moves."""

import asyncio
import subprocess
import time
from collections.abc import Iterator
from functools import partial
from itertools import cycle, islice
from typing import Any
from urllib.parse import parse_qsl

import numpy as np

from components.text import plain
from models import MODELS
from models.core.values import Array
from models.sharing.links import read_link

from .measures import Measure, beside
from .servers import both_servers
from .visitors import Visitor, visiting

_VISITORS = 30
_PAUSE = 3
_MOVES = 40
_MEMORY_MOVES = 5000
_LONG_JOB = "_tab=what_matters&_matters=pair&_points=40"


def measure() -> Iterator[Measure]:
    with both_servers() as (ours, bare):
        seen: list[tuple[str, str, str, list[str]]] = []
        mine = asyncio.run(_class(partial(_pupil, ours.url, seen)))
        plain_page = asyncio.run(_class(partial(_bare_pupil, bare.url, "")))
        with_charts = asyncio.run(_class(partial(_bare_pupil, bare.url, "&charts=1")))
        yield Measure(
            "Answers that were not the visitor's own", f"of {len(seen):,}", _strays(seen), at_most=0
        )
        yield _compared("30 visitors: numbers, 95th percentile", mine[:, 0], plain_page[:, 0])
        yield _compared("30 visitors: both charts, 95th percentile", mine[:, 1], with_charts[:, 1])
        yield from asyncio.run(_long_job(ours.url))
        yield asyncio.run(_memory(ours))


def _compared(what: str, ours: Array, theirs: Array) -> Measure:
    a, b = np.percentile(ours, 95), np.percentile(theirs, 95)
    return Measure(what, beside(a, b), a / b, at_most=3)


async def _class(pupil: Any) -> Array:
    """For every move, the seconds until the numbers and until the whole page."""
    models = islice(cycle(MODELS), _VISITORS)
    return np.concatenate(
        await asyncio.gather(*(pupil(model_id, seat) for seat, model_id in enumerate(models)))
    )


async def _moves(visitor: Visitor, seat: int, count: int = _MOVES, pause: float = _PAUSE) -> Any:
    """Move any slider a few stops from where it began, once a pause, at a moment of the seat's own."""
    rng = np.random.default_rng(seat)
    homes = [_stop_of(slider) for slider in visitor.all("slider")]
    start = time.perf_counter() + pause * (1 + rng.random())
    for move in range(count):
        await asyncio.sleep(start + pause * (move + rng.uniform(-0.1, 0.1)) - time.perf_counter())
        at = int(rng.integers(len(homes)))
        stops = len(visitor.all("slider")[at].options) or 51
        stop = int(np.clip(homes[at] + rng.choice([-3, -2, -1, 1, 2, 3]), 0, stops - 1))
        asked = time.perf_counter()
        whole = await visitor.move(stop, at)
        yield visitor.numbers_at - asked if visitor.numbers_at > asked else whole, whole


def _stop_of(slider: Any) -> int:
    return list(slider.options).index(slider.raw_value[0]) if slider.raw_value else int(slider.default[0])


async def _pupil(url: str, seen: list[Any], model_id: str, seat: int) -> list[Any]:
    times = []
    async with visiting(url, model_id, f"_name=Seat+{seat}") as visitor:
        async for each in _moves(visitor, seat):
            times.append(each)
            texts = [text.body for text in visitor.all("markdown")]
            seen.append((model_id, f"Seat {seat}", visitor.query, texts if visitor.all("metric") else []))
    return times


async def _bare_pupil(url: str, options: str, model_id: str, seat: int) -> list[Any]:
    async with visiting(url, "", f"like={model_id}{options}") as visitor:
        return [each async for each in _moves(visitor, seat)]


def _strays(seen: list[tuple[str, str, str, list[str]]]) -> int:
    """Each address must be the seat's own, and each sentence what that address solves to."""
    strays = 0
    for model_id, name, query, texts in seen:
        model = MODELS[model_id]
        scenario = read_link(model, dict(parse_qsl(query))).scenario
        wrong = texts and plain(model.sentence(scenario.solve(), scenario.wording)) not in texts
        strays += bool(wrong) or scenario.name != name
    return strays


async def _long_job(url: str) -> list[Measure]:
    async def neighbour() -> Array:
        async with visiting(url, "promotion") as visitor:
            return np.array([each async for each in _moves(visitor, 0, count=30, pause=0.1)])[:, 0]

    async def keep_busy(teacher: Visitor) -> None:
        for stop in cycle(range(10, 30)):
            await teacher.move(stop)

    alone = await neighbour()
    async with visiting(url, "display", _LONG_JOB) as teacher:
        whole = await teacher.move(18)
        await teacher.ask(teacher.all("slider")[0], 19)
        await teacher.read(until="progress")
        asked = time.perf_counter()
        await teacher.ask(teacher.all("slider")[0], 21)
        await teacher.read(until="metric")
        stopped = time.perf_counter() - asked
        await teacher.read()
        job = asyncio.create_task(keep_busy(teacher))
        disturbed = await neighbour()
        job.cancel()
    slowed, usual = np.percentile(disturbed, 95), np.percentile(alone, 95)
    return [
        Measure("A neighbour's numbers during a long job", beside(slowed, usual), slowed / usual, at_most=3),
        Measure(
            "New numbers in a long job, as a share of it",
            beside(stopped, whole),
            stopped / whole,
            at_most=0.2,
        ),
    ]


async def _memory(server: Any) -> Measure:
    async def move(count: int, first_seat: int) -> float:
        for seat, model_id in enumerate(MODELS, first_seat):
            async with visiting(server.url, model_id) as visitor:
                async for _ in _moves(visitor, seat, count // len(MODELS), pause=0):
                    pass
        return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(server.pid)])) / 1024

    before, after = await move(_MEMORY_MOVES // 10, 100), await move(_MEMORY_MOVES, 200)
    detail = f"{after:.0f} MB beside {before:.0f} MB"
    return Measure(f"Memory after {_MEMORY_MOVES:,} more moves", detail, after / before, at_most=1.1)
