"""Hold a server's messages back, so that a test can act at a chosen moment of a slow link."""

import re

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg


class Relay:
    """Stands between a page and its server. Make it before the page goes to the server."""

    def __init__(self, page):
        self._page, self._held, self._stops = page, [], lambda kind: False
        page.route_web_socket(re.compile("stream"), self._connect)

    def hold(self, first=None):
        """Pass messages on up to the first of this kind. With no kind, pass none on."""
        self._stops = lambda kind: first in (None, kind)
        self._deliver()

    def release(self):
        self._stops = lambda kind: False
        self._deliver()

    def await_end_of_run(self):
        """Wait until the server has ended a run of which the page has yet to hear."""
        for _ in range(1_200):
            if any(kind == "script_finished" for kind, _, _ in self._held):
                return
            self._page.wait_for_timeout(50)
        raise TimeoutError("The server ended no run.")

    def _connect(self, socket):
        def receive(message):
            self._held.append((ForwardMsg.FromString(message).WhichOneof("type"), socket, message))
            self._deliver()

        socket.connect_to_server().on_message(receive)

    def _deliver(self):
        while self._held and not self._stops(self._held[0][0]):
            _, socket, message = self._held.pop(0)
            socket.send(message)
