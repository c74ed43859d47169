"""All that the server does with the models: pages, routes of our own, and upkeep. hosting.py loads it."""

import asyncio

from . import home, thumbnails
from .classroom import route as rooms
from .live import route as live
from .navigation import navigation, run_page
from .runtime.memory import give_back_memory, leaving_queue
from .runtime.render_lock import releasing_render_lock
from .runtime.streamlit_internals import forget_ended_visits
from .widgets import charts, downloads

ROUTES = [*charts.ROUTES, *downloads.ROUTES, *thumbnails.ROUTES, *live.ROUTES, *rooms.ROUTES]

_SECONDS_BETWEEN_SWEEPS = 5


def run() -> None:
    with leaving_queue(), releasing_render_lock():
        run_page(navigation())


async def keep_up() -> None:
    """The work of the server between visits, until it is cancelled."""
    try:
        await asyncio.gather(
            asyncio.to_thread(home.showcase_ranges), _free_ended_visits(), rooms.delete_old_rooms()
        )
    finally:
        for queue in live.QUEUES.values():
            await queue.close()


async def _free_ended_visits() -> None:
    """Streamlit frees an ended visit only when others come and Python collects. This does it on time."""
    while True:
        await asyncio.sleep(_SECONDS_BETWEEN_SWEEPS)
        if forget_ended_visits():
            give_back_memory()
