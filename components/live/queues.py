"""Where frames are made: in a thread for a few visitors, and in processes of their own for a crowd.

Python runs one thread at a time, and a class's page runs alone fill one core.
"""

import asyncio
import json
import logging
import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress

from models import InputError

from ..runtime.render_lock import is_crowded, note_crowd

CROWD = 3
"""How many requests must wait at once for the processes to be started. A visitor sends one at a time."""

_SWITCH_SECONDS = 0.00005
_SECONDS_BETWEEN_STARTS = 5

Reply = tuple[int, bytes]
"""The HTTP status and the JSON."""


class FrameQueue:
    """The queue for one kind of frame. It keeps nothing of a request once it has answered."""

    def __init__(self, name: str, most_waiting: int) -> None:
        self.name, self.most_waiting = name, most_waiting
        self.pool: ProcessPoolExecutor | None = None
        self._pool_task: asyncio.Task[None] | None = None
        self._broken = asyncio.Event()
        self.waiting = 0
        self._thread = ThreadPoolExecutor(1, f"live-{name}")

    async def reply(self, body: bytes) -> Reply:
        if self.waiting >= self.most_waiting:
            return refusal(429, "Too many frames are waiting.")
        self.waiting += 1
        if self.waiting >= CROWD:
            note_crowd()
        if is_crowded() and (self._pool_task is None or self._pool_task.done()):
            self._pool_task = asyncio.create_task(self._keep_pool())
        loop = asyncio.get_running_loop()
        try:
            return await loop.run_in_executor(self.pool or self._thread, _frame, self.name, body)
        except BrokenExecutor:
            self._broken.set()
            return refusal(429, "A worker process has ended. Ask again.")
        finally:
            self.waiting -= 1

    async def close(self) -> None:
        if self._pool_task:
            self._pool_task.cancel()
            await asyncio.wait([self._pool_task])
            self._pool_task = None

    async def _keep_pool(self) -> None:
        """Keep a pool until it breaks or the server ends. The thread serves while there is none."""
        # At Python's default of 5 ms, a request that competes with running pages takes about twice as long.
        sys.setswitchinterval(_SWITCH_SECONDS)
        self._broken = asyncio.Event()
        with (
            suppress(OSError, NotImplementedError, BrokenExecutor),
            ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _prepare, (self.name,)) as pool,
        ):
            await asyncio.wrap_future(pool.submit(int))
            self.pool = pool
            try:
                await self._broken.wait()
            finally:
                self.pool = None
        await asyncio.sleep(_SECONDS_BETWEEN_STARTS)


def refusal(status: int, reason: str) -> Reply:
    return status, json.dumps({"error": reason}).encode()


def _frame(queue: str, body: bytes) -> Reply:
    from .frames import answer_frame, charts_frame  # not before they are needed, for a quick start

    try:
        return 200, (answer_frame if queue == "answer" else charts_frame)(body).encode()
    except InputError as error:
        return refusal(400, str(error))
    except Exception:
        logging.getLogger(__name__).exception("A live frame failed.")
        return refusal(500, "The frame could not be made.")


def _prepare(queue: str) -> None:
    """In a new worker process. Ctrl-C is the server's to answer, and a worker ends with it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_server, daemon=True).start()
    _frame(queue, b"")  # Refusing this loads all that it needs.
    if queue == "charts" and sys.platform != "win32":
        os.nice(19)  # With too few cores for a class, this halves the wait for the numbers.


def _end_with_server() -> None:
    """A pool's processes would outlive a server that is killed."""
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)
