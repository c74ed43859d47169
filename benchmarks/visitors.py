"""A visitor without a browser, who sends and reads the messages that Streamlit's own page would."""

import asyncio
import json
import time
import urllib.request
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect
from websockets.typing import Subprotocol

_PATIENCE_SECONDS = 600


class Visitor:
    """`elements` holds the kind and the message of everything that the last whole run drew."""

    def __init__(self, socket: ClientConnection, page: str, query: str) -> None:
        self.socket, self.page, self.query = socket, page, query
        self.elements: list[tuple[str, Any]] = []
        self.numbers_at = 0.0
        self._session = ""
        self._coming: list[tuple[str, Any]] = []
        self._reading: asyncio.Task[None] | None = None

    def all(self, kind: str) -> list[Any]:
        return [element for each, element in self.elements if each == kind]

    def _rerun(self) -> BackMsg:
        message = BackMsg()
        message.rerun_script.page_name, message.rerun_script.query_string = self.page, self.query
        return message

    async def ask(self, slider: Any = None, stop: int = 0) -> None:
        """Ask for a run, with `slider` moved to its stop number `stop`."""
        message = self._rerun()
        if slider is not None:
            state = message.rerun_script.widget_states.widgets.add(id=slider.id)
            if slider.options:
                state.string_array_value.data.append(slider.options[stop])
            else:
                state.double_array_value.data.append(stop)
        await self.socket.send(message.SerializeToString())

    async def report_storage(self) -> None:
        """Report an empty browser storage. Until then, the server writes neither the address nor unsaved work."""
        (component,) = (each for each in self.all("bidi_component") if each.id.endswith("storage_report"))
        message = self._rerun()
        message.rerun_script.widget_states.widgets.add(
            id=f"$$STREAMLIT_INTERNAL_KEY_{component.id}__events",
            json_trigger_value=json.dumps(
                {"event": "report", "value": json.dumps({"serial": 1, "work": {}})}
            ),
        )
        await self.socket.send(message.SerializeToString())
        await self.read()

    async def upload(self, url: str, data: bytes) -> None:
        """Give the page's uploader a CSV file, and read the run. The server must not ask for an XSRF token."""
        head = b'--edge\r\nContent-Disposition: form-data; name="file"; filename="sales.csv"\r\n\r\n'
        request = urllib.request.Request(
            f"{url}/_stcore/upload_file/{self._session}/sales",
            head + data + b"\r\n--edge--\r\n",
            {"Content-Type": "multipart/form-data; boundary=edge"},
            method="PUT",
        )
        await asyncio.to_thread(urllib.request.build_opener(urllib.request.ProxyHandler({})).open, request)
        message = self._rerun()
        state = message.rerun_script.widget_states.widgets.add(id=self.all("file_uploader")[0].id)
        state.file_uploader_state_value.uploaded_file_info.add(file_id="sales", name="sales.csv")
        await self.socket.send(message.SerializeToString())
        await self.read()

    async def read(self, until: str | None = None) -> None:
        """Read until a run ends, or draws an element of the kind `until`. Raises on a traceback."""
        async with asyncio.timeout(_PATIENCE_SECONDS):
            while True:
                message = ForwardMsg.FromString(await self.socket.recv(decode=False))
                if message.HasField("new_session"):
                    self._coming, self._session = [], message.new_session.initialize.session_id
                elif message.HasField("page_info_changed"):
                    self.query = message.page_info_changed.query_string
                elif message.HasField("script_finished"):
                    if message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                        self.elements = self._coming
                        return
                elif kind := message.delta.new_element.WhichOneof("type"):
                    self._keep(kind, getattr(message.delta.new_element, kind))
                    if kind == until:
                        return

    async def has_page(self, seconds: float | None) -> bool:
        """Whether a run ends within so long. If none does, reading goes on in the background."""
        if self._reading is None or self._reading.done():
            await self.finish_reading()
            self._reading = asyncio.create_task(self.read())
        return bool((await asyncio.wait([self._reading], timeout=seconds))[0])

    async def finish_reading(self) -> None:
        if self._reading:
            await self._reading

    def _keep(self, kind: str, element: Any) -> None:
        if kind == "exception":
            raise RuntimeError(f"/{self.page} failed: {element.message}")
        if kind == "metric":
            self.numbers_at = time.perf_counter()
        self._coming.append((kind, element))

    async def move(self, stop: int, slider: int = 0) -> float:
        """Move a slider, and return the seconds until the whole page has come."""
        start = time.perf_counter()
        await self.ask(self.all("slider")[slider], stop)
        await self.read()
        return time.perf_counter() - start


@asynccontextmanager
async def visiting(url: str, page: str = "", query: str = "") -> AsyncIterator[Visitor]:
    stream = f"{url.replace('http', 'ws', 1)}/_stcore/stream"
    async with connect(
        stream, subprotocols=[Subprotocol("streamlit")], max_size=None, proxy=None, ping_interval=None
    ) as socket:
        visitor = Visitor(socket, page, query)
        await visitor.ask()
        await visitor.read()
        if visitor.all("bidi_component"):  # The bare page has none.
            await visitor.report_storage()
        yield visitor
        await visitor.finish_reading()
