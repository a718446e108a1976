"""Work that test_site_runtime.py has done twice: by this Python, and by the site's in a browser."""

import json

import spr_core
from spr_ui.export.worker.session import Session
from spr_ui.pictures import parts
from spr_ui.pictures.caching import LocalCache
from spr_ui.pictures.patches import to_json
from tests.ui import own_data


def optima(cases):
    names = "p0", "p1", "epsilon", "objective", "max_outputs"
    return [spr_core.solve(**{name: case[name] for name in names}).value for case in cases]


def breakpoints(cases):
    names = "p0", "p1", "objective", "max_outputs"
    return [spr_core.breakpoints(*(case[name] for name in names)).tolist() for case in cases]


def views(places):
    session = Session(LocalCache())
    return [session.open(page, link, complete=True) for page, link in places]


def _gesture(control):
    if isinstance(control, parts.Slider):
        return control.ends[1]
    if isinstance(control, parts.Choice):
        return list(control.titles)[-1]
    return "3" if isinstance(control, parts.Box) else True


def gestures(places):
    """Use each control once, and make each download. A toss is left to chance, so it is dropped."""
    session, found = Session(LocalCache()), {}
    for number, (page, link) in enumerate(places):
        session.open(page, link, complete=True)
        for name, control in session.controls.items():
            if isinstance(control, parts.Control):
                session.open(page, link, complete=True)
                session.edit(name, _gesture(control))
                view = session.show(complete=True)
                found[f"{number} {name}"] = "tosses" in view["link"] or view
    return found


def downloads(link):
    session, found = Session(LocalCache()), {}
    for name in _named(session.open("explorer", link, complete=True)["main"]):
        file, content = session.save(name)
        found[file] = content.decode()
    return found


def _named(nodes):
    for node in nodes:
        if node["kind"] == "download" or node.get("module") == "chart":
            yield node["name"]
        yield from _named(node.get("parts", ()))


def readings(_):
    return own_data.outcomes()


def run(name, text):
    return to_json(globals()[name](json.loads(text)))
