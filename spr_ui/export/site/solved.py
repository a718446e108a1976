"""The views that the site shows with no solver, made by the same session as in its worker."""

from bisect import bisect
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from spr_core.support.errors import InputError
from spr_ui.export.site.choices import CHOICES, chosen_links
from spr_ui.export.worker.pages import PAGES
from spr_ui.export.worker.session import Session, View
from spr_ui.pictures import parts
from spr_ui.pictures.caching import LocalCache
from spr_ui.pictures.patches import patch
from spr_ui.state.address import names_of
from spr_ui.state.link import EPSILON, query
from spr_ui.state.pages.learn import SHEET, STEP
from spr_ui.text import exact

Place = tuple[str, dict[str, str]]

EPSILONS = [tenths / 10 for tenths in range(101)]
# A series is cut at these ε, so that a first picture waits for only a part of it.
STARTS = 0, 2.5, 5, 7.5
# The names that change each page. The scenario is no part of the exercises.
NAMES = {page: sorted(names_of(page)) for page in PAGES} | {"exercises": [SHEET.name]}
DEFAULTS = {name: next(iter(titles)) for name, titles in CHOICES.items()} | {
    EPSILON.name: exact(EPSILON.default),
    "tol": "0",
    STEP.name: str(STEP.default),
    SHEET.name: SHEET.default,
}


def places() -> list[Place]:
    """Return each page and link that is solved ahead of time, without its ε."""
    steps = range(int(STEP.ends[0]), int(STEP.ends[1]) + 1)
    lessons = [{STEP.name: str(n), "example": name} for name in CHOICES["example"] for n in steps]
    sheets = [{SHEET.name: sheet} for sheet in ("exercises", "key")]
    links = {"explorer": chosen_links(), "learn": lessons, "exercises": sheets}
    return [(page, link) for page in PAGES for link in links[page]]


def key_of(page: str, link: Mapping[str, str]) -> str:
    """Name a link's series of views, as `find` in solved.js does."""
    names = sorted(name for name in link if name in NAMES[page] and name != EPSILON.name)
    telling = {name: link[name] for name in names if link[name] != DEFAULTS.get(name)}
    return f"{page}?{query(telling)}"


def _gestures(control: parts.Editable) -> Sequence[str | bool]:
    if isinstance(control, parts.Choice):
        return list(control.titles)
    if isinstance(control, parts.Button):
        return [True]
    return list(CHOICES["ell"]) if control.name == "budget" else []


def _moves(session: Session, keys: Sequence[str]) -> Iterator[tuple[str, str, dict[str, str]]]:
    """Yield each control and gesture that leads to a solved link at the same ε, with that link."""
    values = session.values
    for name, control in session.controls.items():
        for sent in _gestures(control):
            try:
                link = parts.apply(control, values, sent).link
            except InputError:
                continue
            is_still = link.pop(EPSILON.name) == values.link[EPSILON.name]
            if is_still and key_of(values.page, link) in keys:
                own = {each: text for each, text in link.items() if each in NAMES[values.page]}
                yield name, "true" if sent is True else str(sent), own


def series(page: str, link: Mapping[str, str], keys: Sequence[str]) -> list[dict[str, Any]]:
    """Return a link's view at each ε, in pieces, and where its controls lead.

    Each view is a patch of the one before it in its piece.
    """
    session, last = Session(LocalCache()), None
    pieces: dict[int, list[tuple[float, Any]]] = {}
    for epsilon in EPSILONS if page == "explorer" else [EPSILON.default]:
        view = session.open(page, {**link, EPSILON.name: exact(epsilon)}, complete=True)
        assert not view["faults"], view["faults"]
        piece = pieces.setdefault(bisect(STARTS, epsilon), [])
        piece.append((epsilon, patch(last if piece else None, view)))
        last = view
    moves: dict[str, dict[str, dict[str, str]]] = {}
    for name, sent, target in _moves(session, keys):
        moves.setdefault(name, {})[sent] = target
    sliders = [
        name
        for name, control in session.controls.items()
        if isinstance(control, parts.Slider) and control.setting == EPSILON.field
    ]
    controls = {"moves": moves, "sliders": sliders if page == "explorer" else []}
    return [{"views": views} | controls for views in pieces.values()]


def opening_view(page: str) -> View:
    """Return what a page shows for an empty link."""
    return Session(LocalCache()).open(page, {}, complete=True)
