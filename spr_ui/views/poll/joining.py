"""The QR code and the short address by which students join."""

import os
import sys
from functools import lru_cache
from html import escape

import segno
import streamlit as st

from spr_ui.pictures.parts import Choice
from spr_ui.polls.addresses import Addresses, command_for_network, find_addresses, network_addresses
from spr_ui.runtime.urls import base_path, browser_root, public_url
from spr_ui.runtime.visit import current_values
from spr_ui.state.pages.poll import NETWORK
from spr_ui.text import markdown
from spr_ui.views.poll.stage import on_stage
from spr_ui.widgets.drawing import draw


def phone_addresses() -> Addresses:
    """Return where this teacher's students can find the server."""
    if public := public_url():
        return Addresses((public,))
    return find_addresses(
        browser_root(),
        st.get_option("server.address") or "",
        st.get_option("server.port"),
        # Only a visitor at the machine itself is told of its other addresses.
        list if isinstance(st.context.ip_address, str) else network_addresses,
    )


def warn_if_unreachable(addresses: Addresses) -> None:
    """Say so if phones may not get through, with the command that mends it."""
    if addresses.warning:
        port, by_make = st.get_option("server.port"), "MAKELEVEL" in os.environ
        command = command_for_network(sys.orig_argv, by_make, port, base_path())
        warning = markdown(addresses.warning)
        st.warning(f"{warning}\n\n`{command}`" if addresses.local_only else warning)


def choose_root(addresses: Addresses) -> str:
    """Return the address for the QR code. A machine on several networks lets the teacher pick."""
    if len(addresses.roots) == 1:
        return addresses.roots[0]
    titles = {str(number): root for number, root in enumerate(addresses.roots, 1)}
    number = str(min(current_values()[NETWORK], len(titles)))
    draw(
        Choice(
            NETWORK.name,
            "Address for phones",
            number,
            titles,
            edit=lambda values, chosen: values.set(NETWORK, int(chosen)),
            help="This machine is on several networks. Take the one that the phones are on.",
            width=300,
        )
    )
    return titles[number]


@lru_cache(maxsize=64)
def _qr_picture(url: str) -> str:
    # Dark on white with a quiet zone in both themes, since some cameras read nothing else.
    return segno.make_qr(url, error="m").svg_data_uri(light="#fff", omitsize=True)


def show_qr(root: str, code: str) -> None:
    """Draw the QR code of a poll's address."""
    url = f"{root}/vote/{code}"
    st.html(f'<img class="spr-qr" src="{escape(_qr_picture(url))}" alt="QR code of {escape(url)}">')


def show_address(root: str, code: str) -> None:
    """Draw the address for those who type, as a link for those who copy."""
    short = f"{root}/vote".removeprefix("http://").removeprefix("https://")
    link = f'<a href="{escape(f"{root}/vote/{code}")}" target="_blank" rel="noreferrer">'
    on_stage(
        f"<p>Scan, or go to</p><p>{link}{escape(short)}/<wbr>",
        f'<span class="spr-code">{code}</span></a></p>',
    )
