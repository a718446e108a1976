"""One visitor's values, and the answer to each request of visit.js."""

import base64
import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from spr_core.saving.tables import to_csv
from spr_core.support.errors import InputError
from spr_core.support.lazy import cached_property
from spr_ui.export.worker.background import Background
from spr_ui.export.worker.nodes import Node, download_name, live_node, nodes, with_live
from spr_ui.export.worker.pages import Page, draw_page, moving_explorer
from spr_ui.limits import SITE_ANSWERS
from spr_ui.pictures import parts
from spr_ui.pictures.caching import Cache
from spr_ui.pictures.results import Results
from spr_ui.state.address import Address, read_values
from spr_ui.state.app_scenario import AppScenario
from spr_ui.state.pages.sidebar import SOURCE
from spr_ui.state.values import Values

if TYPE_CHECKING:
    from spr_ui.export.worker.own_data import Desk

View = dict[str, Any]

# How long a view waits for its slow parts, and how long each later turn at them takes.
_FIRST_SECONDS, _TURN_SECONDS = 0.3, 0.08
_LIVE = parts.Slider, parts.Plot, parts.Live


def _admit(values: Values) -> None:
    for scenario in filter(None, (values.scenario, values.scenario.pin)):
        if (answers := len(scenario.pair.labels)) > SITE_ANSWERS:
            raise InputError(
                f"Data with {answers:,} answers needs the full app, since this site takes "
                f"{SITE_ANSWERS:,}."
            )


class Session:
    """Turns a link or a gesture into a view.

    Each request names the link that is on screen, since the page may have gone on without the
    worker, through views that were solved ahead of time.
    """

    def __init__(self, cache: Cache, root: str = "") -> None:
        self._cache, self._root = cache, root
        self._address = Address(_admit)
        self._background = Background()
        self._page = Page([])
        self._view: View = {}
        self._faults: list[str] = []

    @cached_property
    def _desk(self) -> "Desk":
        from spr_ui.export.worker.own_data import Desk  # noqa: PLC0415 (the reader is slow to import)

        return Desk()

    @property
    def values(self) -> Values:
        """What the last view at rest shows."""
        return self._address.values

    @property
    def controls(self) -> dict[str, parts.Editable]:
        """The controls of that view."""
        return parts.controls_in(self._page.parts)

    def _locate(self, values: Values) -> Node:
        if values.page == "data":  # the explorer's sidebar takes the place of that page
            values = values.on("explorer").set(SOURCE, "upload")
        return {"page": values.page, "link": self._address.spell(values)}

    def show(self, complete: bool = False) -> View:
        """Return the view of the values in hand."""
        values = self.values
        results, background = Results(values.scenario, self._cache), self._background
        if values.page == "explorer" and (background.turn_to(results) or complete):
            background.work(math.inf if complete else _FIRST_SECONDS)
        is_complete = values.page != "explorer" or background.is_done
        page = draw_page(values, results, self._root, lambda: self._desk.parts(values))
        sides = {
            "main": nodes(page.main, self._locate),
            "sidebar": nodes(page.sidebar, self._locate),
        }
        state = {"faults": self._faults, "isComplete": is_complete}
        self._page, self._view = page, self._locate(values) | sides | state
        return self._view

    def open(self, page: str, link: Mapping[str, str], complete: bool = False) -> View:
        """Show a link, with each of its faults."""
        address = self._address
        values, self._faults = read_values(page, link, self.values, address.handles)
        try:
            _admit(values)
        except InputError as error:
            values = values.change(data=AppScenario().data, pin=None)
            self._faults.append(f"{error} This page uses the paper's example instead.")
        address.values = values
        return self.show(complete)

    def _commit(self, values: Values) -> View:
        self._address.commit(values)
        self._faults = []
        return self.show()

    def _preview(self, values: Values) -> View:
        """Show values that are still in the visitor's hand, and keep nothing."""
        _admit(values)
        results = Results(values.scenario, self._cache)
        if values.page != "explorer":
            page = draw_page(values, results, self._root, list)
            return self._view | {"main": nodes(page.main, self._locate)}
        moved = parts.flatten(moving_explorer(values, results))
        live = {part.name: live_node(part) for part in moved if isinstance(part, _LIVE)}
        return self._view | {
            side: with_live(self._view[side], live) for side in ("main", "sidebar")
        }

    def edit(self, name: str, sent: object, moving: bool = False) -> View:
        """Apply a gesture. One on a control that has left the page changes nothing."""
        if (control := self.controls.get(name)) is None:
            return self._view
        try:
            values = parts.apply(control, self.values, sent)
            return self._preview(values) if moving else self._commit(values)
        except InputError as error:
            return self._view | {"refusal": str(error)}

    def read(self, files: list[tuple[str, bytes]]) -> View:
        """Take a visitor's files."""
        return self._commit(self._desk.take(self.values, files))

    def save(self, name: str) -> tuple[str, bytes]:
        """Return the name and the content of a download, or of a chart's numbers."""
        for part in parts.flatten(self._page.parts):
            if isinstance(part, parts.Download) and download_name(part) == name:
                file, content = part.file_name, part.make()
            elif isinstance(part, parts.Plot) and part.name == name:
                file, content = f"{part.chart.name}.csv", to_csv(part.chart.numbers())
            else:
                continue
            return file, content.encode(errors="replace") if isinstance(content, str) else content
        raise InputError("That file is no longer on this page.")

    def _saved(self, name: str) -> View:
        try:
            file, content = self.save(name)
        except InputError as error:
            return {"refusal": str(error)}
        return {"file": file, "content": base64.b64encode(content).decode()}

    def answer(self, request: Mapping[str, Any]) -> View:
        """Answer one request."""
        kind, page, link = request["kind"], request["page"], request["link"]
        if kind == "open":
            return self.open(page, link)
        if (page, link) != (self._view.get("page"), self._view.get("link")):
            self.open(page, link)
        match kind:
            case "edit":
                return self.edit(request["name"], request["sent"], request["moving"])
            case "read":
                return self.read([(name, base64.b64decode(x)) for name, x in request["files"]])
            case "save":
                return self._saved(request["name"])
        return self._go_on()

    def _go_on(self) -> View:
        """Take a turn at the slow parts. Return the view if it has more, and else the progress."""
        background = self._background
        stage = background.stage
        background.work(_TURN_SECONDS)
        if background.is_done or background.stage != stage:
            return self.show()
        return {"progress": {"text": stage, "share": background.share}}
