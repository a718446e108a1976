"""The whole explorer in one piece, for a host that draws nothing before it has everything."""

from spr_core.support.errors import InputError
from spr_ui.pictures.board import board_part, footnotes, heading_part, sentences_part, top_parts
from spr_ui.pictures.chance import chance_warning
from spr_ui.pictures.parts import Alert, Group, Part
from spr_ui.pictures.results import Results
from spr_ui.pictures.settings import advanced_fold, formula_parts, settings_parts
from spr_ui.pictures.sources import source_parts
from spr_ui.state.values import Values
from spr_ui.text import markdown


def sidebar_parts(values: Values, results: Results) -> list[Part]:
    """Return every control of the scenario."""
    try:
        formula = formula_parts(results)
    except InputError:  # the page says why, and the controls must stay to mend it
        formula = []
    return [
        Group([*settings_parts(values, results), *formula]),
        Group(source_parts(values, with_examples=False)),
        advanced_fold(values),
    ]


def main_parts(
    values: Values, results: Results, moving: bool = False, with_curve: bool = True
) -> list[Part]:
    """Return the page beside the sidebar. While a control is `moving`, what is slow is left out.

    The breakpoints are drawn if they are known: `compute_ranges` finds them.
    """
    warning = "" if moving else chance_warning(results)
    screen = [
        *top_parts(values),
        heading_part(results),
        sentences_part(results, with_sizes=not moving),
        board_part(results, with_curve),
    ]
    top = Group([Alert("warning", markdown(warning))] if warning else [], "page-top")
    return [top, Group(screen, "screen"), *footnotes(values)]
