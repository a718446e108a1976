import socket
from types import SimpleNamespace

import psutil
import pytest

from spr_core.support.errors import InputError
from spr_ui.polls.addresses import (
    check_public_url,
    command_for_network,
    find_addresses,
    network_addresses,
)


def reach(page, listens_on="", addresses=("192.0.2.7",)):
    return find_addresses(page, listens_on, 8501, lambda: addresses)


@pytest.mark.parametrize(
    ("page", "listens_on", "root"),
    [
        ("https://example.org/spr", "localhost", "https://example.org/spr"),
        ("https://me:secret@example.org:8443/poll/", "", "https://example.org:8443/poll"),
        ("http://[2001:db8::1]:8501", "::", "http://[2001:db8::1]:8501"),
    ],
)
def test_behind_a_proxy_the_address_is_the_public_one(page, listens_on, root):
    found = reach(page, listens_on)
    assert (found.roots, found.warning) == ((root,), "")


@pytest.mark.parametrize("host", ["localhost", "127.0.0.1", "[::1]", "0.0.0.0", "spr.localhost"])
def test_localhost_gives_way_to_the_machines_address_or_to_a_warning(host):
    page = f"http://{host}:8501/spr"
    for everywhere in ("", "0.0.0.0", "::"):
        assert reach(page, everywhere).roots == ("http://192.0.2.7:8501/spr",)
    for loopback in ("localhost", "127.0.0.1", "::1"):
        assert "listens only on localhost" in reach(page, loopback).warning
        assert reach(page, loopback).local_only
    assert "cannot reach" in reach(page, addresses=()).warning
    assert "SPR_PUBLIC_URL" in reach(f"http://{host}/spr").warning


@pytest.mark.parametrize("public", ["example.org", "javascript:alert(1)", "https://a.example/?x=1"])
def test_a_public_address_that_is_none_is_refused(public):
    with pytest.raises(InputError, match="SPR_PUBLIC_URL"):
        check_public_url(public)


LINUX = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "eth0": "192.168.9.9", "eth1": "169.254.3.3"}
WINDOWS = {
    "vEthernet (WSL (Hyper-V firewall))": "172.20.0.1",
    "VMware Network Adapter VMnet8": "192.168.0.1",
    "Ethernet 2": "192.168.56.1",
    "Local Area Connection* 10": "192.168.137.1",
    "ProtonVPN": "10.2.0.2",
    "ZeroTier One [8056c2e21c000001]": "10.147.17.5",
}


@pytest.mark.parametrize(("cards", "real", "usable"), [(LINUX, "wlan0", 2), (WINDOWS, "Wi-Fi", 7)])
def test_the_real_network_comes_before_the_virtual_ones(monkeypatch, cards, real, usable):
    cards = cards | {real: "192.168.99.20"}
    entries = {n: [SimpleNamespace(family=socket.AF_INET, address=a)] for n, a in cards.items()}
    states = {name: SimpleNamespace(isup=name != "eth0") for name in cards}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    assert (network_addresses()[0], len(network_addresses())) == ("192.168.99.20", usable)


@pytest.mark.parametrize(
    ("started_as", "by_make", "command"),
    [
        ("python /opt/bin/spr-dashboard --server.cookieSecret=x", True, "spr-dashboard {}"),
        ("python -m spr_ui.runtime.launcher", True, 'make run FLAGS="{}"'),
        ("python -m spr_ui.runtime.launcher", False, "python -m spr_ui.runtime.launcher {}"),
        ("python /opt/bin/streamlit run app.py", False, "streamlit run app.py {}"),
    ],
)
def test_the_mending_command_is_one_that_the_teacher_has(started_as, by_make, command):
    flags = "--server.address=0.0.0.0 --server.port=8600 --server.baseUrlPath=a/b"
    assert command_for_network(started_as.split(), by_make, 8600, "/a/b") == command.format(flags)
