"""The site that computes: its three pages, the views solved ahead of time, and the solver."""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from html import escape
from pathlib import Path
from string import Template
from typing import Any

from spr_core.support.progress import Progress, reporting
from spr_ui.export.browser_code import asset, bundle, pack, packed_plotly, styles
from spr_ui.export.page import common_slots, source_words
from spr_ui.export.site import packing, solved
from spr_ui.export.site.archives import Pin
from spr_ui.export.site.folder import PACKS, Files, pack_file
from spr_ui.export.worker.nodes import Node
from spr_ui.export.worker.pages import PAGES
from spr_ui.limits import SITE_ANSWERS, SITE_BYTES
from spr_ui.pictures.patches import to_json
from spr_ui.state import menu
from spr_ui.text import html_table

# A large pack is cut up, so that its progress shows. Each piece is whole base64.
_PIECE = 600_000
_SHEETS = "base.css", "live.css", "explorer.css", "board.css", "teaching.css", "site.css"


def _digest(*texts: str) -> str:
    return hashlib.sha256("".join(texts).encode()).hexdigest()[:10]


class _Packs:
    """Packs that are named by their content, so that no cache can mix two builds."""

    def __init__(self) -> None:
        self.files: Files = {}

    def add(self, stem: str, packed: str) -> str:
        """Add a pack, and return its name."""
        name = f"{stem}-{_digest(packed)}"
        self.files |= pack_file(name, packed)
        return name

    def add_solver(self, archives: Mapping[Pin, Path]) -> dict[str, Any]:
        """Add all that the worker starts from, and return the list that solver.js reads."""
        pieces, size = {}, 0
        for file, content in packing.runtime_files(archives).items():
            packed, stem = pack(content), f"solver/{file.replace('.', '-')}"
            starts = range(0, len(packed), _PIECE)
            pieces[file] = [self.add(stem, packed[at : at + _PIECE]) for at in starts]
            size += len(packed)
        worker = self.add("solver/worker", pack(bundle("python.js")))
        return {"worker": worker, "files": pieces, "megabytes": round(size / 1e6)}

    def add_solved(self, progress: Progress) -> dict[str, Any]:
        """Add the views that are solved ahead of time, and return the list that solved.js reads."""
        places = solved.places()
        keys = [solved.key_of(*place) for place in places]
        packed = {
            f"{number}-{at}": pack(to_json(piece), 9)
            for number, place in enumerate(reporting(places, len(places), progress))
            for at, piece in enumerate(solved.series(*place, keys))
        }
        folder = f"solved-{_digest(*packed.values())}"
        for name, text in packed.items():
            self.files |= pack_file(f"{folder}/{name}", text)
        links = {"keys": keys, "names": solved.NAMES, "defaults": solved.DEFAULTS}
        return {"folder": folder, "starts": solved.STARTS} | links


def _words(nodes: Iterable[Node]) -> Iterator[str]:
    """Yield the text of a view, for a reader whose scripts cannot start."""
    for node in nodes:
        if node["kind"] == "html" and 'class="math' not in node["html"]:
            yield node["html"]
        elif node.get("module") == "heading":
            yield f"<h2>{escape(node['data']['text'])}</h2>"
        elif node.get("module") == "figures":
            yield html_table((), (figure[:2] for figure in node["data"]["figures"]))
        elif node["kind"] == "group":
            yield from _words(node["parts"])


def _page(page: str, config: str, source: str) -> str:
    root = "./" if page == "explorer" else "../"
    links = (
        f'<a data-page="{name}" href="{root}{"" if name == "explorer" else f"{name}/"}">'
        f"{escape(menu.PAGES[name])}</a>"
        for name in PAGES
    )
    others = (
        f'<a data-page="{name}" href="{root}{name}/">{escape(title)}</a>'
        for name, title in menu.PAGES.items()
        if name not in PAGES
    )
    filled = common_slots() | {
        "page": page,
        "root": root,
        "title": escape(menu.PAGES[page]),
        "style": styles(*_SHEETS),
        "menu": "".join(links),
        "others": " · ".join(others),
        "words": "".join(_words(solved.opening_view(page)["main"])).replace("h1", "h2"),
        "source": source_words(source),
        "answers": f"{SITE_ANSWERS:,}",
        "config": config,
        "script": bundle("site.js"),
    }
    return Template(asset("site.html")).substitute(filled)


def computing_site(archives: Mapping[Pin, Path], source: str, progress: Progress) -> Files:
    """Return the site's own pages and all that they load."""
    packs = _Packs()
    script, style = packing.typesetter(archives)
    config = {
        "titles": {page: menu.PAGES[page] for page in PAGES},
        "maxBytes": SITE_BYTES,
        "plotly": packs.add("plotly", packed_plotly(9)),
        "typesetter": {
            "script": packs.add("katex", pack(script)),
            "style": packs.add("katex-style", pack(style)),
        },
        "solver": packs.add_solver(archives),
        "catalogue": packs.add_solved(progress),
    }
    text = json.dumps(config, separators=(",", ":"))
    files = {f"{PACKS}/licences/{name}": x for name, x in packing.licences(archives).items()}
    for page in PAGES:
        files["index.html" if page == "explorer" else f"{page}/index.html"] = _page(
            page, text, source
        )
    return packs.files | {name: content.encode() for name, content in files.items()}
