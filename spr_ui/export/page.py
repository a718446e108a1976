"""Write the HTML page that holds the explorer's scripts, its styles and its pictures."""

import base64
from html import escape
from string import Template

import spr_core
from spr_ui.export.browser_code import asset, bundle, pack, packed_plotly, styles
from spr_ui.export.pictures import PictureSet
from spr_ui.pictures.patches import to_json
from spr_ui.text import html_table, shorten


def common_slots() -> dict[str, str]:
    """Return what every page's template is filled with."""
    icon = base64.b64encode(asset("icon.svg").encode()).decode()
    return {"version": spr_core.__version__, "icon": icon, "guard": asset("guard.js")}


def source_words(address: str) -> str:
    """Say where the app's code is, with a link if it has an address."""
    name = "the SPR dashboard"
    return f'a clone of <a href="{escape(address)}">{name}</a>' if address else f"a clone of {name}"


def write_page(pictures: PictureSet, packs: dict[str, str], **slots: str) -> str:
    """Fill page.html in. What it says at first needs no script, so a mail's preview shows it."""
    (opening,) = pictures["pictures"][0][1]
    inline = (f'<script type="text/plain" id="pack-{n}">{x}</script>' for n, x in packs.items())
    filled = common_slots() | {
        "title": escape(shorten(pictures["title"], 120)),
        "style": styles("base.css", "live.css", "explorer.css", "copy.css"),
        "script": bundle("copy.js"),
        "introduction": pictures["introduction"],
        "headline": escape(opening["heading"]["text"]),
        "figures": html_table((), (figure[:2] for figure in opening["figures"]["figures"])),
        "blocks": opening["blocks"]["html"],
        "facts": opening["facts"]["html"],
        "packs": "\n".join(inline),
    }
    defaults = {"choices": "", "neighbours": "", "source": source_words("")}
    return Template(asset("page.html")).substitute(filled | defaults | slots)


def live_copy(pictures: PictureSet) -> bytes:
    """Return one file that needs no other."""
    packs = {"pictures": pack(to_json(pictures)), "plotly": packed_plotly()}
    return write_page(pictures, packs).encode(errors="replace")
