"""A room of 100 phones for 20 rounds, with its server killed in the middle, and the projector in Chromium."""

import http.client
import json
import os
import random
import secrets
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from tests.browser.driving import chromium, free_port, new_page, serving

from .measures import Measure, beside, duration

STUDENTS, ROUNDS, FULL_ROOM = 100, 20, 300
_POLL_SECONDS = 1.5
_LOAD_SECONDS = 12
_WATCH = """() => {
    window.counts = [];
    new MutationObserver(() => {
        const found = document.querySelector('.room-answered')?.textContent.match(/^(\\d+) .* round (\\d+)$/);
        if (found) counts.push([+found[2], +found[1], Date.now() / 1000]);
    }).observe(document.body, { subtree: true, childList: true, characterData: true });
}"""


class _Phone(threading.Thread):
    """It polls and retries as the page does, and taps every order twice."""

    def __init__(self, port: int, code: str, name: str, stop: threading.Event) -> None:
        super().__init__(name=name, daemon=True)
        self._connection = http.client.HTTPConnection("127.0.0.1", port, timeout=15)
        self._code, self._key, self._over = code, secrets.token_hex(16), stop
        self.sent: dict[int, tuple[int, float]] = {}

    def _call(self, call: str, **body: Any) -> Any:
        while not self._over.is_set():
            try:
                text = json.dumps({"key": self._key, **body})
                self._connection.request(
                    "POST", f"/room-calls/{call}", text, {"Content-Type": "application/json"}
                )
                response = self._connection.getresponse()
                reply = response.read()
                if response.status < 500:
                    return json.loads(reply or "{}")
            except (OSError, http.client.HTTPException):
                self._connection.close()
            self._over.wait(_POLL_SECONDS)
        return {}

    def run(self) -> None:
        source = random.Random(self.name)
        shown = self._call("join", code=self._code, name=self.name)
        while not self._over.wait(_POLL_SECONDS * source.uniform(0.8, 1.2)):
            shown = self._call("look", stage=shown.get("stage")) or shown
            form = shown.get("form")
            if form and form["number"] not in self.sent and form["number"] <= ROUNDS:
                order = source.randint(60, 180)
                texts = {form["boxes"][0]["name"]: str(order)}
                self.sent[form["number"]] = order, time.time()
                for _ in range(2):
                    self._call("answer", activity=form["activity"], number=form["number"], texts=texts)


@contextmanager
def _phones(port: int, code: str, numbers: range) -> Iterator[list[_Phone]]:
    stop = threading.Event()
    phones = [_Phone(port, code, f"Phone {at}", stop) for at in numbers]
    for phone in phones:
        phone.start()
    try:
        yield phones
    finally:
        stop.set()


def _lags(phones: list[_Phone], counts: list[list[float]], number: int) -> Iterator[float]:
    """For the k-th order of a round, the time from its first tap until the projector counted k."""
    for k, tapped in enumerate(sorted(phone.sent[number][1] for phone in phones), 1):
        yield next(at for shown, count, at in counts if shown == number and count >= k) - tapped


def _processor_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def _answer_seconds(port: int) -> float:
    """How long the server takes over a request that is not a phone's."""

    def ask() -> float:
        start = time.perf_counter()
        with closing(http.client.HTTPConnection("127.0.0.1", port)) as connection:
            connection.request("GET", "/_stcore/health")
            connection.getresponse().read()
        return time.perf_counter() - start

    return median(ask() for _ in range(200))


def measure() -> Iterator[Measure]:
    port, middle = free_port(), ROUNDS // 2
    with TemporaryDirectory() as folder, chromium() as browser, ExitStack() as running:
        server = running.enter_context(serving(port=port, data_dir=folder))
        page = new_page(browser)
        page.goto(f"{server.url}/newsvendor?_tab=learn&_learn=teach&_stock=1")
        page.get_by_role("button", name="Open a room").click()
        code = page.locator(".room-code").inner_text()
        quiet = _answer_seconds(port)
        phones = running.enter_context(_phones(port, code, range(STUDENTS)))
        page.get_by_text(f"{STUDENTS} in the room").wait_for()
        page.evaluate(_WATCH)
        page.get_by_role("button", name="Start the game").click()
        for number in range(1, ROUNDS + 1):
            page.get_by_role("heading", name=f"Round {number}:").wait_for()
            if number == middle:
                while sum(number in phone.sent for phone in phones) < STUDENTS / 2:
                    time.sleep(0.005)
                server.kill()
                server.wait()
                server = running.enter_context(serving(port=port, data_dir=folder))
            page.get_by_text(f"{STUDENTS} of {STUDENTS} have ordered in round {number}").wait_for()
            page.get_by_role("button", name="Draw the demand").click()
        page.get_by_role("heading", name=f"Round {ROUNDS + 1}:").wait_for()

        with closing(sqlite3.connect(Path(folder, "rooms.sqlite"))) as database:
            rows = database.execute("SELECT name, number, answer FROM entries JOIN students ON student = id")
            stored = [(name, number, *json.loads(answer).values()) for name, number, answer in rows]
        sent = {(phone.name, number, order) for phone in phones for number, (order, _) in phone.sent.items()}
        detail = f"{len(stored):,} stored of {len(sent):,} sent"
        wrong = len(sent - set(stored)) + len(stored) - len(sent & set(stored))
        yield Measure("Room: orders lost or doubled", detail, wrong, at_most=0)
        counts = page.evaluate("counts")
        lags = [x for at in range(1, ROUNDS + 1) if at != middle for x in _lags(phones, counts, at)]
        detail = f"median {duration(median(lags))}; across the restart, {duration(max(_lags(phones, counts, middle)))}"
        yield Measure("Tap to projector, most seconds", detail, max(lags), at_most=2)

        running.enter_context(_phones(port, code, range(STUDENTS, FULL_ROOM)))
        page.get_by_role("button", name="Finish the game").click()
        page.get_by_text(f"{FULL_ROOM} in the room").wait_for()
        page.get_by_role("heading", name="Skill and luck").wait_for()
        time.sleep(2 * _POLL_SECONDS)
        busy = _answer_seconds(port)
        yield Measure(f"Request with {FULL_ROOM} phones / none", beside(busy, quiet), busy / quiet, at_most=5)
        if Path("/proc/self/stat").exists():
            before = _processor_seconds(server.pid)
            time.sleep(_LOAD_SECONDS)
            used = _processor_seconds(server.pid) - before
            yield Measure(
                f"Cores for {FULL_ROOM} phones",
                f"{duration(used)} in {_LOAD_SECONDS} s",
                used / _LOAD_SECONDS,
                at_most=0.3,
            )
