"""Write the demo site: one page, and a file of pictures for each choice that the page offers."""

import re
from collections.abc import Mapping
from html import escape
from itertools import product
from pathlib import Path

from spr_core.datasets.examples import EXAMPLES
from spr_core.objectives.catalogue import parse_objective
from spr_core.support.errors import InputError
from spr_core.support.progress import Progress, ignore, reporting
from spr_ui.export.browser_code import pack, packed_plotly
from spr_ui.export.page import write_page
from spr_ui.export.pictures import picture_set
from spr_ui.pictures.patches import to_json
from spr_ui.state.app_scenario import AppScenario, Data

_OBJECTIVES = ("kl", "hellinger", "tv", "chi2", "js", "renyi:2")
_LABELS = {"example": "Example", "f": "Divergence", "ell": "Maximum outputs ℓ"}
# For each link parameter, the title of each value. The first value is the default.
CHOICES = {
    "example": {name: example.short for name, example in EXAMPLES.items()},
    "f": {name: parse_objective(name).title for name in _OBJECTIVES},
    "ell": {"": "no limit", "2": "2", "3": "3", "4": "4"},
}


def _select(name: str, titles: Mapping[str, str]) -> str:
    options = (f'<option value="{value}">{escape(text)}</option>' for value, text in titles.items())
    return f'<label>{_LABELS[name]} <select name="{name}">{"".join(options)}</select></label>'


def _write_pack(folder: Path, name: str, text: str) -> None:
    """Write a script, since a page on a disk or in a sandboxed frame cannot fetch a file."""
    (folder / "packs" / f"{name}.js").write_text(f'document.currentScript.pack = "{text}";\n')


def write_site(folder: Path, source: str = "", progress: Progress = ignore) -> None:
    """Write the site into a folder. `source` is the address of the project's code, if any."""
    index = folder / "index.html"
    if index.exists() and b'name="generator" content="spr-export' not in index.read_bytes():
        raise InputError(f"{index} was not written by spr-export. Choose another folder.")
    (folder / "packs").mkdir(parents=True, exist_ok=True)
    _write_pack(folder, "plotly", packed_plotly())
    states, opening = list(product(*CHOICES.values())), None
    for example, objective, outputs in reporting(states, len(states), progress):
        data, budget = Data.of_example(example), int(outputs) if outputs else None
        scenario = AppScenario(data, budget=budget, objective=parse_objective(objective))
        pictures = picture_set(scenario)
        name = re.sub(r"\W", "-", f"pictures {example} {objective} {outputs}".strip())
        _write_pack(folder, name, pack(to_json(pictures)))
        opening = opening or pictures
    assert opening
    slots = {"choices": "".join(_select(*each) for each in CHOICES.items()), "neighbours": "'self'"}
    if source:
        slots["source"] = f'a clone of <a href="{escape(source)}">the SPR dashboard</a>'
    index.write_text(write_page(opening, {}, **slots), "utf-8")
