"""The server as a process: its start, its limits, its names and its container's commands."""

import asyncio
import http.client
import json
import logging
import os
import re
import shlex
import signal
import socket
import subprocess
import sys
import time
from asyncio.proactor_events import BaseProactorEventLoop
from contextlib import ExitStack, closing, contextmanager
from unittest.mock import Mock

import pytest

from components import hosting
from tests.browser.driving import ROOT, free_port, serving

posix = pytest.mark.skipif(os.name != "posix", reason="needs a shell and signals")


def get(port, path="/", **headers):
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request("GET", path, headers={"Accept": "text/html", **headers})
        reply = connection.getresponse()
        return reply.status, reply.read().decode()


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@contextmanager
def started(folder, *flags):
    """The command with macOS's number of files, and a browser that notes its address in `folder`."""
    (browser := folder / "browser").write_text(f'#!/bin/sh\necho noise; echo "$1" > {folder}/opened\n')
    browser.chmod(0o755)
    port = free_port()
    line = "ulimit -Sn 256; exec " + shlex.join([sys.executable, str(ROOT), "--port", str(port), *flags])
    with subprocess.Popen(
        line,
        shell=True,
        env=os.environ | {"BROWSER": str(browser)},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as server:
        try:
            assert server.stdout.readline() == f"Shelflab is at http://127.0.0.1:{port}\n"
            yield server, port
        finally:
            server.kill()


@pytest.fixture(scope="module")
def without_browser(tmp_path_factory):
    with started(folder := tmp_path_factory.mktemp("start"), "--no-browser") as (_, port):
        yield port
    assert not (folder / "opened").exists()


@posix
def test_it_opens_the_browser_and_says_only_where_it_is_and_how_to_stop(tmp_path):
    with started(tmp_path) as (server, port):
        opened = tmp_path / "opened"
        eventually(lambda: opened.exists() and opened.read_text() == f"http://127.0.0.1:{port}\n")
        assert get(port)[0] == 200
        server.send_signal(signal.SIGINT)
        assert server.stdout.read() == "Press Ctrl-C to stop it.\nshelflab: stopped.\n"
        assert server.wait() == 130


@posix
def test_a_name_that_is_not_allowed_is_told_the_setting(without_browser):
    status, page = get(without_browser, "/promotion", Host="shop.example:8501")
    assert (status, "STREAMLIT_SERVER_ALLOWED_HOSTS=shop.example<" in page) == (403, True)
    assert "<img" not in get(without_browser, Host="<img src=x>")[1]
    assert get(without_browser, "/promotion", Host="localhost")[0] == 200
    for path, accept in (("/join", "text/html"), ("/_stcore/health", "*/*")):
        assert get(without_browser, path, Host="shop.example", Accept=accept)[0] == 200


@pytest.mark.skipif(sys.platform != "linux", reason="on macOS the test itself has 256 files")
def test_a_full_room_of_phones_can_stay_connected(without_browser):
    with ExitStack() as phones:
        for _ in range(300):
            phones.enter_context(socket.create_connection(("127.0.0.1", without_browser)))
        assert get(without_browser, "/join")[0] == 200


def test_a_fault_of_the_loop_is_logged_once_a_minute(caplog, monkeypatch):
    logger = logging.getLogger("asyncio")
    monkeypatch.setattr(logger, "filters", [])
    hosting.quieten_logs()
    for message in ["out of files\nsocket 1", "out of files\nsocket 2", "another fault"]:
        logger.error(message)
    assert caplog.messages == ["out of files\nsocket 1", "another fault"]


@pytest.mark.parametrize("mended", [False, True])
def test_windows_loop_goes_on_listening_after_a_caller_drops_off(mended):
    """asyncio's own loop, on a stand-in for Windows. When the first case fails, Python needs no mending."""

    def accept(_):
        calls.append(accepted := loop.create_future())
        if len(calls) == 1:
            accepted.set_exception(OSError(22, "The specified network name is no longer available"))
        elif len(calls) == 2:
            accepted.set_result((Mock(), "a phone"))
        return accepted

    calls, proactor, served = [], Mock(accept=accept), Mock()
    proactor.recv = lambda *_: loop.create_future()
    with closing(BaseProactorEventLoop(proactor)) as loop, socket.socket() as listener:
        loop._make_socket_transport = served
        if mended:
            hosting.keep_listening(loop)
        loop._start_serving(Mock(), listener)
        while len(calls) < 3 and listener.fileno() != -1:
            loop.run_until_complete(asyncio.sleep(0))
        assert (listener.fileno() != -1, served.call_count) == (mended, int(mended))
        loop._stop_serving(listener)
        loop.run_until_complete(asyncio.sleep(0))


def test_no_upload_passes_through_the_disk_whichever_page_is_first(monkeypatch):
    async def start():
        async with hosting.lifespan(None):
            return hosting.MultiPartParser.spool_max_size

    monkeypatch.setattr(hosting.MultiPartParser, "spool_max_size", 2**20)
    monkeypatch.setattr(hosting, "_announce", lambda: None)
    assert asyncio.run(start()) > 101 * 2**20


def test_the_containers_commands_serve_and_tell_health_from_none(monkeypatch):
    port = free_port()
    text = (ROOT / "Dockerfile").read_text().replace("8501", str(port)).replace("0.0.0.0", "127.0.0.1")
    check, command = map(json.loads, re.findall(r"CMD (\[.*\])", text))
    for setting in shlex.split(re.search(r"^ENV (.*)", text, re.MULTILINE)[1]):
        monkeypatch.setenv(*setting.split("="))

    def health():
        return subprocess.run([sys.executable, *check[1:]], capture_output=True).returncode

    assert (check[0], command[0], health()) == ("python", "shelflab", 1)
    with serving([sys.executable, str(ROOT), *command[1:]], port):
        assert (health(), get(port)[0], get(port, Host="shop.example")[0]) == (0, 200, 403)


@pytest.mark.parametrize("base", ["", "/tools", "/static"])
def test_our_routes_answer_below_any_base_path_and_streamlits_files_pass(base):
    def match(path):
        return hosting.ROUTES[0].matches({"type": "http", "method": "GET", "path": base + path})[0].name

    assert match("/thumbnails/promotion.svg") == match("/join") == "FULL"
    assert match("/static/js/index.js") == match("/_stcore/health") == "NONE"
