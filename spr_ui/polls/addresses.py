"""Work out the address at which phones can reach this server."""

import ipaddress
import os
import re
import socket
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from urllib.parse import urlsplit

import psutil

from spr_core.support.errors import InputError, quote

# Linux and macOS name a virtual adapter by a prefix, and Windows by its product.
_VIRTUAL = re.compile(
    r"^(docker|br-|bridge|veth|virbr|vmnet|vbox|u?tun|tap|wg)"
    r"|vmware|virtual|hyper-v|tailscale|zerotier|wireguard|vpn|nordlynx|bluetooth|\*",
    re.I,
)
# On Windows these are plain "Ethernet 2" and so on: VirtualBox's network, and a shared hotspot.
_VIRTUAL_NETWORKS = "192.168.56.", "192.168.137."
_LAUNCHER = "spr_ui.runtime.launcher"
_BY_NAME = "Open this page by the address that phones will use, or set SPR_PUBLIC_URL to it."


@dataclass(frozen=True)
class Addresses:
    """Where phones find the dashboard.

    Attributes:
        roots: Addresses of the dashboard with no slash at the end, the likeliest first.
        warning: Why phones may fail to reach those, if they may.
        local_only: Whether that is because the server listens only on localhost.
    """

    roots: tuple[str, ...]
    warning: str = ""
    local_only: bool = False


def network_addresses() -> list[str]:
    """Return this machine's IPv4 addresses, with those of VPNs and virtual networks last."""
    states = psutil.net_if_stats()
    found = [
        (bool(_VIRTUAL.search(name)) or entry.address.startswith(_VIRTUAL_NETWORKS), entry.address)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if entry.family == socket.AF_INET and name in states and states[name].isup
    ]
    unusable = "127.", "169.254."
    return [address for _, address in sorted(found) if not address.startswith(unusable)]


def command_for_network(started_as: Sequence[str], by_make: bool, port: int, base: str) -> str:
    """Return the command that starts this server as before, but listening on every network.

    It keeps the port and the path, since the teacher's tab holds its keys under that address. It
    repeats no other flag, which could be a secret.

    >>> command_for_network(["python", "/opt/bin/spr-dashboard"], False, 8501, "")
    'spr-dashboard --server.address=0.0.0.0'
    """
    flags = "--server.address=0.0.0.0"
    if port != 8501:
        flags += f" --server.port={port}"
    if base:
        flags += f" --server.baseUrlPath={base.lstrip('/')}"
    if _LAUNCHER in started_as:  # in a clone, where spr-dashboard is not installed
        return f'make run FLAGS="{flags}"' if by_make else f"python -m {_LAUNCHER} {flags}"
    return f"{'streamlit run app.py' if 'run' in started_as else 'spr-dashboard'} {flags}"


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return f".{host}".endswith(".localhost")


def check_public_url(setting: str) -> str:
    """Return the value of SPR_PUBLIC_URL with no slash at the end, if it is an address."""
    if not re.fullmatch(r"https?://[^\s/?#@]+(/[^\s?#]*)?", setting):
        raise InputError(
            f"SPR_PUBLIC_URL must be an address like https://example.org/spr, not {quote(setting)}."
        )
    return setting.rstrip("/")


def find_addresses(
    root_url: str,
    listens_on: str,
    port: int,
    addresses: Callable[[], Sequence[str]] = network_addresses,
) -> Addresses:
    """Return where phones should go.

    The teacher's own address bar knows of every proxy and base path. It is of no use only when it
    says localhost.

    Args:
        root_url: The address of the dashboard in the teacher's browser.
        listens_on: The address that the server listens on, or "" for all.
        port: The port that it listens on.
        addresses: Returns the machine's addresses on its networks.

    >>> find_addresses("https://example.org/spr", "localhost", 8501).roots
    ('https://example.org/spr',)
    """
    page = urlsplit(root_url)
    path, host = page.path.rstrip("/"), page.hostname or "localhost"
    own = (f"{page.scheme}://{page.netloc.rpartition('@')[2]}{path}",)
    if not (_is_loopback(host) or host in ("0.0.0.0", "::")):
        return Addresses(own)
    if page.port != port:  # a proxy, a tunnel or a container's port lies between
        warning = f"Phones cannot reach “{host}”, which means this machine. {_BY_NAME}"
        return Addresses(own, warning)
    if _is_loopback(listens_on):
        return Addresses(
            own,
            "Phones cannot reach this server, because it listens only on localhost. Stop it, and "
            "start it with this command. A poll that is open will still be here.",
            local_only=True,
        )
    roots = tuple(f"{page.scheme}://{address}:{port}{path}" for address in addresses())
    if not roots:
        warning = f"Phones cannot reach this server at any address it knows. {_BY_NAME}"
        return Addresses(own, warning)
    if any(map(os.path.exists, ("/.dockerenv", "/run/.containerenv"))):
        warning = f"Phones may not reach this container's own address. {_BY_NAME}"
        return Addresses(roots, warning)
    return Addresses(roots)
