"""A visitor that speaks Streamlit's websocket protocol, as a browser does."""

import asyncio
import json
import time
import uuid
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from typing import Any
from urllib.request import Request

from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.FileUploader_pb2 import FileUploader
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect

from benchmarks.serving import fetch, open_url

FORM = {"Content-Type": "multipart/form-data; boundary=edge"}


def form(content: bytes) -> bytes:
    """Return the body with which a browser uploads a file."""
    head = b'--edge\r\nContent-Disposition: form-data; name="f"; filename="survey.csv"\r\n\r\n'
    return head + content + b"\r\n--edge--\r\n"


def xsrf_headers(url: str) -> dict[str, str]:
    """Return the headers of a page that has Streamlit's cookie against forged requests."""
    with open_url(f"{url}/_stcore/health") as reply:
        cookie = reply.headers["Set-Cookie"].partition(";")[0]
    return {"Cookie": cookie, "X-Xsrftoken": cookie.partition("=")[2]}


@dataclass(frozen=True)
class Live:
    """A slider, a chart or another part that the dashboard's own browser code draws."""

    id: str
    data: dict[str, Any]

    def gesture(self, value: object, moving: bool = False) -> str:
        """Return the state that the browser would send."""
        sent = {"token": self.data["token"], "serial": time.time_ns(), "value": value}
        return json.dumps({"gesture": sent | {"moving": moving}})


class Visitor:
    """One session. After each run it holds that run's widgets, messages and size of figures."""

    def __init__(self, socket: ClientConnection, url: str, page: str) -> None:
        self.socket, self.url, self.page, self.query, self.page_hash = socket, url, page, "", ""
        self.widgets: dict[str, Any] = {}
        self.states: dict[str, WidgetState] = {}
        self.errors: list[str] = []
        self.messages: list[str] = []
        self.figure_bytes = 0
        self.arrivals: dict[str, float] = {}  # when each live part first came, in seconds
        self._started = 0.0
        self.theme: Any = None
        self.session = ""

    async def open(self, query: str = "") -> float:
        """Go to an address on the page, as the forward button does. Return the wait in seconds."""
        self.query = query
        return await self._run(navigating=True)

    async def change(self, label: str, value: float | str | bool) -> float:
        """Move the slider, type in the box or press the button whose label starts so."""
        widget = self._find(label)
        state = self.states[widget.id] = WidgetState(id=widget.id)
        if isinstance(value, bool):
            state.trigger_value = value
        elif isinstance(value, str):
            state.string_value = value
        elif isinstance(widget, Live):
            state.json_value = widget.gesture(value)
        else:
            state.double_array_value.data.append(value)
        wait = await self._run()
        if isinstance(value, bool):
            self.states.pop(widget.id, None)
        return wait

    async def preview(self, label: str, values: list[float]) -> list[float]:
        """Ask for the pictures of a slider's positions, as a drag does. Return each wait."""
        control, part, waits = self._find(label).data["name"], self.widgets["preview"].data, []
        while values:
            asked = {"key": part["key"], "control": control, "values": values}
            request = Request(f"{self.url}/{part['path']}", json.dumps(asked).encode())
            started = time.perf_counter()
            answer = json.loads(await asyncio.to_thread(fetch, request))
            waits.append(time.perf_counter() - started)
            values = values[len(answer["pictures"]) :]
        return waits

    async def download(self, label: str) -> str:
        """Press a download button, and return the path of the file that the server makes."""
        message = BackMsg()
        request = message.backend_operation_request
        request.session_id, request.request_id = self.session, str(time.time_ns())
        request.deferred_file.file_id = self._find(label).deferred_file_id
        reply = await self._exchange(message, "backend_operation_response")
        return str(reply.backend_operation_response.deferred_file.url)

    async def upload(self, content: bytes) -> bool:
        """Put a file into the first drop zone, and say whether the server took it in at all."""
        file, token = str(uuid.uuid4()), await asyncio.to_thread(xsrf_headers, self.url)
        place = f"{self.url}/_stcore/upload_file/{self.session}/{file}"
        request = Request(place, form(content), FORM | token, method="PUT")
        try:
            await asyncio.to_thread(fetch, request)
        except OSError:
            return False
        zone = next(each for each in self.widgets.values() if isinstance(each, FileUploader))
        state = self.states[zone.id] = WidgetState(id=zone.id)
        state.file_uploader_state_value.uploaded_file_info.add(file_id=file)
        await self._run()
        return True

    def _find(self, label: str) -> Any:
        for name, widget in self.widgets.items():
            if name.startswith(label):
                return widget
        raise LookupError(f"The page has no “{label}”, only {list(self.widgets)}.")

    async def _run(self, navigating: bool = False) -> float:
        request = BackMsg()
        script = request.rerun_script
        script.query_string, script.page_name = self.query, self.page
        script.page_script_hash, script.is_history_navigation = self.page_hash, navigating
        script.widget_states.widgets.extend(self.states.values())
        self.widgets, self.messages, self.figure_bytes = {}, [], 0
        self.arrivals, self._started = {}, time.perf_counter()
        await self._exchange(request, "script_finished")
        alive = {widget.id for widget in self.widgets.values()}
        self.states = {name: state for name, state in self.states.items() if name in alive}
        return time.perf_counter() - self._started

    async def _exchange(self, request: BackMsg, last: str) -> ForwardMsg:
        """Send a request, and take in the replies up to the one of the kind `last`."""
        await self.socket.send(request.SerializeToString())
        async with asyncio.timeout(150):
            while True:
                reply = ForwardMsg.FromString(await self.socket.recv(decode=False))
                kind = reply.WhichOneof("type")
                if kind == "delta" and reply.delta.HasField("new_element"):
                    self._see(reply.delta.new_element)
                elif kind == "page_info_changed":
                    self.query = reply.page_info_changed.query_string
                elif kind == "new_session":
                    self.theme = reply.new_session.custom_theme
                    self.session = reply.new_session.initialize.session_id
                elif kind == "navigation":
                    self.page_hash = reply.navigation.page_script_hash
                elif kind == last and reply.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                    return reply

    def _see(self, element: Any) -> None:
        kind = element.WhichOneof("type")
        part = getattr(element, kind)
        if kind == "exception" or (kind == "alert" and part.format == Alert.ERROR):
            self.errors.append(str(part))
        elif kind in ("alert", "heading"):
            self.messages.append(part.body)
        elif kind == "bidi_component":
            live = Live(part.id, json.loads(part.bytes))
            self.widgets[live.data.get("label", live.data["name"])] = live
            self.arrivals.setdefault(live.data["name"], time.perf_counter() - self._started)
            self.figure_bytes += len(part.bytes) * ("spec" in live.data)
            if live.data["name"] == "heading":
                self.messages.append(live.data["text"])
        elif hasattr(part, "id") and hasattr(part, "label"):
            self.widgets[part.label] = part


@asynccontextmanager
async def visiting(port: int, page: str = "") -> AsyncIterator[Visitor]:
    """Connect to a server on loopback."""
    address = f"ws://127.0.0.1:{port}/_stcore/stream"
    async with connect(
        address, max_size=None, proxy=None, open_timeout=60, ping_interval=None
    ) as socket:
        yield Visitor(socket, f"http://127.0.0.1:{port}", page)
