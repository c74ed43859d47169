"""The server as a process: what it says and sets at its start, and whom it answers."""

import asyncio
import html
import logging
import os
import re
import socket
import subprocess
import sys
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from importlib import import_module
from types import ModuleType
from typing import Any

import streamlit as st
from starlette.formparsers import MultiPartParser
from starlette.requests import HTTPConnection, Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import BaseRoute, Match, Route
from starlette.types import Receive, Scope, Send

from .runtime.memory import share_one_heap
from .runtime.streamlit_internals import is_host_allowed, send_at_once, skip_repl_check

_OPEN_FILES = 10_240  # the most that every version of macOS grants
_SECONDS_BETWEEN_REPEATS = 60

_REFUSAL = """<!doctype html><html lang="en"><meta name="viewport" content="width=device-width">
<title>Shelflab does not answer to this name</title>
<body style="font: 1rem/1.5 system-ui; max-width: 42rem; margin: 3rem auto; padding: 0 1rem; overflow-wrap: anywhere">
<h1>Shelflab does not answer to this name</h1>
<p>You reached it as <b>{name}</b>. It answers only to names that it was given, so that another website cannot use it
through your browser.</p>
<p>If you run this server and the name is yours, start it again with this in its environment:</p>
<p><code>STREAMLIT_SERVER_ALLOWED_HOSTS={name}</code></p>
<p>To allow several names, put spaces between them. If somebody else runs this server, send them this message.</p>"""


class _RefusedName(Route):
    """Any page asked for by a name whose WebSocket Streamlit would refuse, which would leave it blank."""

    def matches(self, scope: Scope) -> tuple[Match, Scope]:
        headers = HTTPConnection(scope).headers
        if "text/html" in headers.get("accept", "") and not is_host_allowed(headers.get("host")):
            return super().matches(scope)
        return Match.NONE, {}


async def _refuse(request: Request) -> Response:
    name = html.escape(request.url.hostname or "")
    return HTMLResponse(_REFUSAL.format(name=name), 403, {"Cache-Control": "no-store"})


def dashboard() -> ModuleType:
    """dashboard.py. It is loaded while the first browser loads Streamlit's scripts, so Home opens sooner."""
    return import_module(".dashboard", __package__)


class _DashboardRoutes(BaseRoute):
    """The dashboard's routes, which the requests for Streamlit's own files do not wait for."""

    def matches(self, scope: Scope) -> tuple[Match, Scope]:
        if not re.search(r"^/$|/static/(js|css|media)/[^/]+$|/_stcore/", scope["path"]):
            for route in dashboard().ROUTES:
                match, found = route.matches(scope)
                if match is Match.FULL:
                    return match, {**found, "found": route}
        return Match.NONE, {}

    async def handle(self, scope: Scope, receive: Receive, send: Send) -> None:
        await scope["found"].handle(scope, receive, send)


ROUTES = [_DashboardRoutes(), _RefusedName("/{path:path}", _refuse)]


@asynccontextmanager
async def lifespan(app: object) -> AsyncIterator[None]:
    # Starlette would pass any upload above 1 MB through a temporary file.
    MultiPartParser.spool_max_size = 2 * st.get_option("server.maxUploadSize") * 2**20
    _allow_open_files()
    share_one_heap()
    keep_listening(asyncio.get_running_loop())
    send_at_once()
    skip_repl_check()
    upkeep = asyncio.create_task(_keep_up())
    _announce()
    yield
    upkeep.cancel()
    with suppress(asyncio.CancelledError):
        await upkeep


async def _keep_up() -> None:
    await (await asyncio.to_thread(dashboard)).keep_up()


def _announce() -> None:
    """`st.App` skips Streamlit's own opening of the browser."""
    host = st.get_option("server.address") or "0.0.0.0"
    everywhere = host in ("0.0.0.0", "::")
    host = "localhost" if everywhere else f"[{host}]" if ":" in host else host
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    path = st.get_option("server.baseUrlPath").strip("/")
    address = f"{scheme}://{host}:{st.get_option('server.port')}/{path}".rstrip("/")
    others = "\nOn other devices, put this computer's address in place of localhost." if everywhere else ""
    with suppress(OSError):  # A server that nobody can hear still serves.
        print(f"Shelflab is at {address}{others}\nPress Ctrl-C to stop it.", flush=True)
    if not st.get_option("server.headless"):
        # Apart from us, since a browser prints, and must outlive Ctrl-C. Without TERM, no text browser is tried.
        quiet: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        command = [sys.executable, "-P", "-m", "webbrowser", "-t", address]
        subprocess.Popen(command, env=os.environ | {"TERM": ""}, start_new_session=True, **quiet)


def quieten_logs() -> None:
    """Uvicorn reports each step of its start. Out of files, asyncio logs thousands of tracebacks a second."""
    if st.get_option("logger.level").lower() != "debug":
        logging.getLogger("uvicorn.error").setLevel(logging.WARNING)
    logging.getLogger("asyncio").addFilter(_without_repeats())


def _without_repeats() -> Callable[[logging.LogRecord], bool]:
    last, until = "", 0.0

    def is_news(record: logging.LogRecord) -> bool:
        nonlocal last, until
        line = str(record.msg).partition("\n")[0]
        if line == last and time.monotonic() < until:
            return False
        last, until = line, time.monotonic() + _SECONDS_BETWEEN_REPEATS
        return True

    return is_news


def _allow_open_files() -> None:
    """Each phone holds a connection, and macOS starts a program with 256 files."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = _OPEN_FILES if hard == resource.RLIM_INFINITY else min(hard, _OPEN_FILES)
        if 0 <= soft < wanted:
            with suppress(OSError, ValueError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


def keep_listening(loop: asyncio.AbstractEventLoop) -> None:
    """Windows' loop closes the listening socket when a caller drops off before it is accepted.

    See https://github.com/python/cpython/issues/93821. Its other loop takes only 512 connections.
    """
    if (proactor := getattr(loop, "_proactor", None)) is None:
        return
    accept = proactor.accept

    async def accept_next(listener: socket.socket) -> Any:
        while True:
            try:
                return await accept(listener)
            except OSError:
                if listener.fileno() == -1:
                    raise
                await asyncio.sleep(0.01)  # so that a lasting fault does not take a whole core

    proactor.accept = lambda listener: loop.create_task(accept_next(listener))
