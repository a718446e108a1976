"""How a real server's connections are set up."""

import signal
import socket
import sys

import pytest

from benchmarks.serving import serve
from tests.hosting.clients import until

# The dashboard, which on a signal prints TCP_NODELAY for each connection that it has accepted.
SELF_REPORTING = """
import signal, socket, psutil
from spr_ui.runtime.launcher import main

def report(*_):
    for each in psutil.Process().net_connections("tcp"):
        if each.raddr:
            with socket.fromfd(each.fd, each.family, each.type) as accepted:
                option = accepted.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
                print(f"client {each.raddr.port}: {option}", flush=True)

signal.signal(signal.SIGUSR1, report)
main()
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the delay is Linux's")
def test_a_response_does_not_wait_for_the_browser_to_acknowledge_its_headers():
    with (
        serve(command=(sys.executable, "-c", SELF_REPORTING)) as server,
        socket.create_connection(("127.0.0.1", server.port)) as client,
    ):
        name = f"client {client.getsockname()[1]}"

        def has_reported():
            server.process.send_signal(signal.SIGUSR1)
            return name in server.log.read_text()

        until(has_reported)
        assert f"{name}: 1" in server.log.read_text()
