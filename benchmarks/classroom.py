"""A class on one server: 30 visitors who drag, one visitor's long job, and memory over many drags."""

import asyncio
import subprocess
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import AsyncExitStack
from itertools import chain, cycle, islice
from typing import Any
from urllib.parse import parse_qsl

import numpy as np

from models import MODELS
from models.product.advice import advise
from models.product.sentences import headline
from models.sharing.links import read_link

from .draggers import Drag
from .measures import Measure, beside, duration
from .servers import both_servers
from .visitors import Visitor, visiting

_VISITORS = 30
_PAUSE = 3
_ROUNDS, _MOVES, _WARM_UP = 3, 5, 2
_MEMORY_DRAGS = 210
_LONG_JOB = "_tab=what_matters&_matters=pair&_points=40"


def measure() -> Iterator[Measure]:
    with both_servers() as (ours, bare):
        drags, reruns = asyncio.run(_class(ours.url, bare.url))
        wrong = sum(_is_anothers(*each) for each in drags)
        yield Measure("Class: wrong answers", f"of {len(drags):,} drags", wrong, at_most=0)
        numbers, charts = (
            np.percentile([wait for drag, *_ in drags for wait in drag.waits[queue]] or [np.inf], (50, 95))
            for queue in ("answer", "charts")
        )
        theirs = np.percentile(reruns, 95)
        detail = (
            f"{beside(numbers[1], theirs)}; median {duration(numbers[0])}; charts {duration(charts[0])} behind, "
            f"{np.mean([drag.chart_frames for drag, *_ in drags]):.1f} frames a drag; "
            f"{sum(drag.turned_away for drag, *_ in drags)} turned away; "
            f"{np.mean([drag.page_wait is not None for drag, *_ in drags]):.0%} of pages before the next drag"
        )
        yield Measure("Class: numbers / bare step", detail, numbers[1] / theirs, at_most=2)
        yield from asyncio.run(_long_job(ours.url))
        yield asyncio.run(_memory(ours))


async def _class(url: str, bare_url: str) -> tuple[list[tuple[Drag, str, str, str]], list[float]]:
    """Each drag with its model, its seat's name and the address after it, and the bare page's waits.

    The class turns from one server to the other, so that a slow spell affects both alike.
    """
    models = list(islice(cycle(MODELS), _VISITORS))

    async def drag(seat: int, seed: int, count: int) -> list[tuple[Drag, str, str, str]]:
        # Nobody waits for a late page, or a slow server would be given less to do.
        made = _drags(ours[seat], url, seed, count, _PAUSE, patience=0.6 * _PAUSE)
        found = [(each, models[seat], f"Seat {seat}", ours[seat].query) async for each in made]
        await ours[seat].finish_reading()
        return found

    drags: list[tuple[Drag, str, str, str]] = []
    reruns: list[float] = []
    async with AsyncExitStack() as visits:
        enter = visits.enter_async_context
        ours = [await enter(visiting(url, name, f"_name=Seat+{seat}")) for seat, name in enumerate(models)]
        bare = [await enter(visiting(bare_url, "", f"like={name}")) for name in models]
        for turn, count in enumerate([_WARM_UP, *[_MOVES] * _ROUNDS]):
            seats = list(enumerate(range(turn * _VISITORS, (turn + 1) * _VISITORS)))
            dragged = await asyncio.gather(*(drag(seat, seed, count) for seat, seed in seats))
            moved = await asyncio.gather(*(_moves(bare[seat], seed, count, _PAUSE) for seat, seed in seats))
            if turn:
                drags += chain(*dragged)
                reruns += chain(*moved)
    return drags, reruns


async def _moves(visitor: Visitor, seed: int, count: int, pause: float) -> list[float]:
    """Move any slider a few stops from where it began, once a pause. Returns each wait for the numbers."""
    waits = []
    rng = np.random.default_rng(seed)
    homes = [_stop_of(slider) for slider in visitor.all("slider")]
    start = time.perf_counter() + pause * rng.random()
    for move in range(count):
        await asyncio.sleep(start + pause * (move + rng.uniform(-0.1, 0.1)) - time.perf_counter())
        at = int(rng.integers(len(homes)))
        stops = len(visitor.all("slider")[at].options) or 51
        stop = int(np.clip(homes[at] + rng.choice([-3, -2, -1, 1, 2, 3]), 0, stops - 1))
        asked = time.perf_counter()
        whole = await visitor.move(stop, at)
        waits.append(visitor.numbers_at - asked if visitor.numbers_at > asked else whole)
    return waits


def _stop_of(slider: Any) -> int:
    return list(slider.options).index(slider.raw_value[0]) if slider.raw_value else int(slider.default[0])


async def _drags(
    visitor: Visitor, url: str, seed: int, count: int, pause: float, patience: float | None = None
) -> AsyncIterator[Drag]:
    """Drag a slider that is in view across ten stops around where it began, for a third of each pause."""
    rng = np.random.default_rng(seed)
    homes = [_stop_of(slider) for slider in visitor.all("slider")[:6]]
    start = time.perf_counter() + pause * rng.random()
    for move in range(count):
        await asyncio.sleep(start + pause * (move + rng.uniform(-0.1, 0.1)) - time.perf_counter())
        at = int(rng.integers(len(homes)))
        slider = visitor.all("slider")[at]
        way = homes[at] + rng.choice([-1, 1]) * np.arange(-6, 4)
        drag = Drag(visitor, url, slider)
        await drag.through(np.clip(way, 0, len(slider.options) - 1).tolist(), pause / 3, patience)
        yield drag


def _is_anothers(drag: Drag, model_id: str, name: str, query: str) -> bool:
    """The address after a drag must be the seat's own, and its last frame what its own inputs solve to."""
    scenario, said = read_link(MODELS[model_id], drag.last_link).scenario, drag.answer.get("sentence")
    is_wrong = bool(said and said != headline(advise(scenario))[0])
    return dict(parse_qsl(query))["_name"] != name or is_wrong


async def _long_job(url: str) -> list[Measure]:
    async def neighbour() -> list[float]:
        async with visiting(url, "promotion") as visitor:
            return await _moves(visitor, 0, count=60, pause=0.1)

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
        Measure("Numbers during a long job / otherwise", beside(slowed, usual), slowed / usual, at_most=3),
        Measure(
            "Interrupting it / finishing it",
            beside(stopped, whole),
            stopped / whole,
            at_most=0.2,
        ),
    ]


async def _memory(server: Any) -> Measure:
    async def visit(model_id: str, seed: int, count: int) -> None:
        async with visiting(server.url, model_id) as visitor:
            async for _ in _drags(visitor, server.url, seed, count, pause=0.3):
                pass

    async def drag(count: int, first_seed: int) -> float:
        each = count // len(MODELS)
        await asyncio.gather(*(visit(name, seed, each) for seed, name in enumerate(MODELS, first_seed)))
        rows = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,rss="], text=True).splitlines()
        return sum(int(row[2]) for row in map(str.split, rows) if str(server.pid) in row[:2]) / 1024

    before, after = await drag(_MEMORY_DRAGS // 10, 100), await drag(_MEMORY_DRAGS, 200)
    detail = f"{after:.0f} MB beside {before:.0f} MB"
    return Measure(f"Memory after {_MEMORY_DRAGS:,} drags / before", detail, after / before, at_most=1.1)
