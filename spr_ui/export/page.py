"""Write the HTML page that holds the explorer's scripts, its styles and its pictures."""

import base64
import gzip
import json
import re
from functools import cache
from html import escape
from pathlib import Path
from string import Template

import spr_core
from spr_ui.export.pictures import PictureSet
from spr_ui.pictures.patches import to_json
from spr_ui.text import html_table, shorten
from spr_ui.widgets.live import ASSETS, plotly_script

_OWN = Path(__file__).parent / "assets"
_IMPORT = re.compile(r'from "\./([\w-]+\.js)"')


def asset(name: str) -> str:
    """Read one of the copy's own browser files, or else one of the dashboard's."""
    return (_OWN / name if (_OWN / name).exists() else ASSETS / name).read_text("utf-8")


def pack(text: str) -> str:
    """Compress text into the base64 that `unpack` in packs.js reads."""
    return base64.b64encode(gzip.compress(text.encode(errors="replace"), 6, mtime=0)).decode()


@cache
def packed_plotly() -> str:
    """Return Plotly's script as a pack."""
    return pack(plotly_script())


@cache
def _import_map() -> str:
    """Give copy.js and all that it imports as data, since a file may not import its neighbours."""
    modules, wanted = {}, ["copy.js"]
    while wanted:
        if f"spr/{(name := wanted.pop())}" not in modules:
            source = asset(name)
            wanted += _IMPORT.findall(source)
            code = base64.b64encode(_IMPORT.sub(r'from "spr/\1"', source).encode()).decode()
            modules[f"spr/{name}"] = f"data:text/javascript;charset=utf-8;base64,{code}"
    return json.dumps({"imports": modules})


def write_page(pictures: PictureSet, packs: dict[str, str], **slots: str) -> str:
    """Fill page.html in. What it says at first needs no script, so a mail's preview shows it."""
    (opening,) = pictures["pictures"][0][1]
    inline = (f'<script type="text/plain" id="{n}">{text}</script>' for n, text in packs.items())
    filled = {
        "version": spr_core.__version__,
        "title": escape(shorten(pictures["title"], 120)),
        "icon": base64.b64encode(asset("icon.svg").encode()).decode(),
        "style": "".join(map(asset, ("live.css", "explorer.css", "copy.css"))),
        "imports": _import_map(),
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
