"""The site's three pages, which are the app's pictures with the site's own parts in their slots."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace

from spr_core.paper import PAPER_URL
from spr_core.support.errors import InputError
from spr_ui.export.worker.nodes import Popover
from spr_ui.pictures.board import download_parts
from spr_ui.pictures.calculation import calculation_parts
from spr_ui.pictures.explorer_page import main_parts, sidebar_parts
from spr_ui.pictures.parts import Alert, Columns, Fold, Group, Part, Slot, Text
from spr_ui.pictures.results import Results
from spr_ui.pictures.settings import epsilon_slider
from spr_ui.state.values import Values
from spr_ui.text import markdown

PAGES = ("explorer", "learn", "exercises")
Slots = Mapping[str, Callable[[], list[Part]]]

# While P0 or P1 moves, the curve follows only if its hundred searches are this cheap.
_MAX_MOVING_COST = 8
_MASTHEAD = (
    "**SPR dashboard** Find the best mechanism for hypothesis testing under local differential "
    f"privacy. [Read the paper]({PAPER_URL})"
)


@dataclass(frozen=True)
class Page:
    """All that is on screen."""

    main: list[Part]
    sidebar: list[Part] = field(default_factory=list)

    @property
    def parts(self) -> list[Part]:
        """The parts of both sides."""
        return [*self.sidebar, *self.main]


def _filled(parts: Iterable[Part], slots: Slots) -> list[Part]:
    """Put parts in the place of each slot. A slot that is not named stays empty."""
    filled: list[Part] = []
    for part in parts:
        if isinstance(part, Slot):
            filled += slots.get(part.name, list)()
        elif isinstance(part, Group | Fold):
            filled.append(replace(part, parts=_filled(part.parts, slots)))
        elif isinstance(part, Columns):
            filled.append(replace(part, columns=[_filled(each, slots) for each in part.columns]))
        else:
            filled.append(part)
    return filled


def moving_explorer(values: Values, results: Results) -> list[Part]:
    """Return the parts that can follow the hand. The slots are left as they are."""
    with_curve = results.has_curve(values.scenario.budget) or results.cost() <= _MAX_MOVING_COST
    main = main_parts(values, results, moving=True, with_curve=with_curve)
    return [*sidebar_parts(values, results), epsilon_slider(values, results, docked=True), *main]


def draw_page(
    values: Values, results: Results, root: str, upload: Callable[[], list[Part]]
) -> Page:
    """Return a page, with the curve and the breakpoints if they are known.

    Args:
        values: What to show.
        results: The results for its scenario.
        root: The site's address.
        upload: Returns the controls for a visitor's own data.
    """
    # Each page's modules are imported when it is first opened, which shortens the start.
    if values.page == "learn":
        from spr_ui.pictures.lesson.page import lesson  # noqa: PLC0415

        return Page(lesson(values, results.cache, PAGES))
    if values.page == "exercises":
        from spr_ui.pictures.lesson.exercises import exercises  # noqa: PLC0415

        return Page(exercises(values, root, PAGES))
    try:
        main = main_parts(values, results, with_curve=results.has_curve(values.scenario.budget))
    except InputError as error:  # such as a typed f that is not convex as far as this ε needs
        main = [Alert("error", markdown(str(error)))]
    slots: Slots = {
        "masthead": lambda: [Group([Text(_MASTHEAD)], "name")],
        "calculation": lambda: [Popover("Show the calculation", calculation_parts(results))],
        "downloads": lambda: [Popover("Download", download_parts(results))],
        "upload": upload,
    }
    main = [epsilon_slider(values, results, docked=True), *_filled(main, slots)]
    return Page(main, _filled(sidebar_parts(values, results), slots))
