"""Write the HTML page that holds the explorer's scripts, its styles and its pictures."""

import base64
from html import escape
from string import Template

import spr_core
from spr_ui.export.browser_code import asset, bundle, pack, packed_plotly
from spr_ui.export.html_text import plain
from spr_ui.export.pictures import PictureSet
from spr_ui.pictures.patches import to_json
from spr_ui.text import html_table, shorten


def write_page(pictures: PictureSet, packs: dict[str, str], **slots: str) -> str:
    """Fill page.html in. What it says at first needs no script, so a mail's preview shows it."""
    (opening,) = pictures["pictures"][0][1]
    inline = (f'<script type="text/plain" id="pack-{n}">{x}</script>' for n, x in packs.items())
    filled = {
        "version": spr_core.__version__,
        "title": escape(plain(shorten(pictures["title"], 120))),
        "icon": base64.b64encode(asset("icon.svg").encode()).decode(),
        "style": "".join(map(asset, ("live.css", "explorer.css", "copy.css"))),
        "guard": asset("guard.js"),
        "script": bundle("copy.js"),
        "introduction": pictures["introduction"],
        "headline": escape(opening["heading"]["text"]),
        "figures": html_table((), (figure[:2] for figure in opening["figures"]["figures"])),
        "blocks": opening["blocks"]["html"],
        "facts": opening["facts"]["html"],
        "packs": "\n".join(inline),
    }
    defaults = {"choices": "", "neighbours": "", "source": "a clone of the SPR dashboard"}
    return Template(asset("page.html")).substitute(filled | defaults | slots)


def live_copy(pictures: PictureSet) -> bytes:
    """Return one file that needs no other."""
    packs = {"pictures": pack(to_json(pictures)), "plotly": packed_plotly()}
    return write_page(pictures, packs).encode(errors="replace")
