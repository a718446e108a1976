"""The site's three pages, which are the app's pictures with the site's own parts in their slots."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace

from spr_core.paper import PAPER_URL
from spr_core.support.errors import InputError
from spr_ui.export.worker.nodes import Popover
from spr_ui.pictures.board import download_parts
from spr_ui.pictures.calculation import calculation_parts
from spr_ui.pictures.explorer_page import main_parts, sidebar_parts
from spr_ui.pictures.next_breakpoint import breakpoints_are_due, compute_ranges
from spr_ui.pictures.parts import Alert, Columns, Fold, Group, Part, Slot, Text
from spr_ui.pictures.results import Results
from spr_ui.pictures.settings import epsilon_slider
from spr_ui.state.values import Values
from spr_ui.text import markdown

PAGES = ("explorer", "learn", "exercises")
Slots = Mapping[str, Callable[[], list[Part]]]

_MASTHEAD = (
    "**SPR dashboard** Find the best mechanism for hypothesis testing under local differential "
    f"privacy. [Read the paper]({PAPER_URL})"
)


@dataclass(frozen=True)
class Page:
    """All that is on screen. One that is not complete still lacks its curve or its breakpoints."""

    main: list[Part]
    sidebar: list[Part] = field(default_factory=list)
    is_complete: bool = True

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
    docked = epsilon_slider(values, results, docked=True)
    main = main_parts(values, results, moving=True, with_curve=results.curve_is_ready(moving=True))
    return [*sidebar_parts(values, results), docked, *main]


def _explorer(values: Values, results: Results, complete: bool) -> tuple[list[Part], bool]:
    """Return the explorer's main side, and whether it is complete."""
    try:
        if complete and breakpoints_are_due(results):
            compute_ranges(results)
        with_curve = complete or results.curve_is_ready(moving=True)
        main = main_parts(values, results, with_curve=with_curve)
    except InputError as error:  # such as a typed f that is not convex as far as this ε needs
        return [Alert("error", markdown(str(error)))], True
    return main, with_curve and not breakpoints_are_due(results)


def draw_page(
    values: Values, results: Results, root: str, upload: Callable[[], list[Part]], complete: bool
) -> Page:
    """Return a page. `root` is the site's address. Slow parts wait until it must be `complete`."""
    # Each page's modules are imported when it is first opened, which shortens the start.
    if values.page == "learn":
        from spr_ui.pictures.lesson.page import lesson  # noqa: PLC0415

        return Page(lesson(values, results.cache, PAGES))
    if values.page == "exercises":
        from spr_ui.pictures.lesson.exercises import exercises  # noqa: PLC0415

        return Page(exercises(values, root, PAGES))
    main, is_complete = _explorer(values, results, complete)
    slots: Slots = {
        "masthead": lambda: [Group([Text(_MASTHEAD)], "name")],
        "calculation": lambda: [Popover("Show the calculation", calculation_parts(results))],
        "downloads": lambda: [Popover("Download", download_parts(results))],
        "upload": upload,
    }
    main = [epsilon_slider(values, results, docked=True), *_filled(main, slots)]
    return Page(main, _filled(sidebar_parts(values, results), slots), is_complete)
