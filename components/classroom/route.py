"""The students' page and its three calls. No Streamlit session stands behind a phone, so 300 cost little."""

import asyncio
import base64
import hashlib
import logging
from concurrent.futures import ThreadPoolExecutor
from functools import cache

from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.routing import Route

from models import InputError
from models.classroom.store import rooms_file

from ..runtime.assets import asset
from ..runtime.requests import json_body, refusal

JOIN = "join"
MOST_BYTES = 4096
MOST_WAITING = 1000
_SECONDS_BETWEEN_SWEEPS = 60
# Polls have a thread of their own, so that they never wait behind the model's work.
_POLLS, _WORK = ThreadPoolExecutor(1, "room-polls"), ThreadPoolExecutor(1, "room-work")
_THREADS = {"look": _POLLS, "join": _WORK, "answer": _WORK}
_waiting = dict.fromkeys(_THREADS, 0)


@cache
def _page() -> tuple[str, dict[str, str]]:
    """One file, in which nothing but our own script can run."""
    style, script = asset("join/page.css"), asset("join/screen.js") + asset("join/page.js")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; connect-src 'self'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    html = asset("join/page.html").replace("/*style*/", style).replace("/*script*/", script)
    return html, {"Content-Security-Policy": policy, "Cache-Control": "no-cache"}


async def _serve_page(request: Request) -> Response:
    if request.url.path.endswith("/"):
        return RedirectResponse(f"../{JOIN}?{request.url.query}".rstrip("?"))
    html, headers = _page()
    return HTMLResponse(html, headers=headers)


def _reply(call: str, body: bytes, address: str) -> Response:
    from .calls import reply  # not before a phone asks, for a quick start

    return reply(call, body, address)


async def _serve_call(request: Request) -> Response:
    if (call := request.path_params["call"]) not in _THREADS:
        return refusal(404, "A phone may join, look or answer.")
    if isinstance(body := await json_body(request, MOST_BYTES), tuple):
        return refusal(*body)
    if _waiting[call] >= MOST_WAITING:
        return refusal(503, "The server is busy.")
    _waiting[call] += 1
    try:
        address = request.client.host if request.client else ""
        response = await asyncio.get_running_loop().run_in_executor(
            _THREADS[call], _reply, call, body, address
        )
    finally:
        _waiting[call] -= 1
    response.headers["Cache-Control"] = "no-store"
    return response


async def delete_old_rooms() -> None:
    """For as long as the server runs, whether or not anyone comes."""
    while True:
        await asyncio.get_running_loop().run_in_executor(_WORK, _sweep)
        await asyncio.sleep(_SECONDS_BETWEEN_SWEEPS)


def _sweep() -> None:
    try:
        if rooms_file().exists():
            from models.classroom.store import the_store

            the_store().sweep()
    except (InputError, OSError) as error:
        logging.getLogger(__name__).warning("%s", error)


# Any prefix matches, for a dashboard served below a base path.
ROUTES = [
    *(Route(f"{base}/{JOIN}{end}", _serve_page) for base in ("", "/{prefix:path}") for end in ("", "/")),
    Route("/{prefix:path}room-calls/{call}", _serve_call, methods=["POST"]),
]
