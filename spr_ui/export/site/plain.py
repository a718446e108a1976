"""The site with no solver: a live copy with menus, and a pack of pictures for each choice."""

import re
from collections.abc import Mapping
from html import escape

from spr_core.support.progress import Progress, reporting
from spr_ui.export.browser_code import pack, packed_plotly
from spr_ui.export.page import source_words, write_page
from spr_ui.export.pictures import picture_set
from spr_ui.export.site.choices import CHOICES, chosen_links
from spr_ui.export.site.folder import Files, pack_file
from spr_ui.pictures.patches import to_json
from spr_ui.state.link import read_link

_LABELS = {"example": "Example", "f": "Divergence", "ell": "Maximum outputs ℓ"}


def _select(name: str, titles: Mapping[str, str]) -> str:
    options = (f'<option value="{value}">{escape(text)}</option>' for value, text in titles.items())
    return f'<label>{_LABELS[name]} <select name="{name}">{"".join(options)}</select></label>'


def plain_site(source: str, progress: Progress) -> Files:
    """Return the explorer's page and its packs."""
    files, links, opening = pack_file("plotly", packed_plotly()), chosen_links(), None
    for link in reporting(links, len(links), progress):
        pictures = picture_set(read_link(link)[0])
        name = re.sub(r"\W", "-", " ".join(["pictures", *link.values()]).strip())
        files |= pack_file(name, pack(to_json(pictures)))
        opening = opening or pictures
    assert opening
    choices = "".join(_select(*each) for each in CHOICES.items())
    page = write_page(
        opening, {}, choices=choices, neighbours="'self'", source=source_words(source)
    )
    return files | {"index.html": page.encode()}
