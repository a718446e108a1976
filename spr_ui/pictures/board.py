"""The explorer's page: the ways in, the sentences, the four charts, and the files on offer."""

from collections.abc import Callable
from dataclasses import replace

from spr_core.datasets.examples import EXAMPLES
from spr_core.saving.container import file_name
from spr_core.saving.latex import BIBTEX, latex_fragment
from spr_core.saving.tables import block_table, matrix_table, to_csv
from spr_core.support.limits import MAX_CELLS
from spr_ui.charts.partition import MAX_LABELLED
from spr_ui.pictures.explorer import four_charts
from spr_ui.pictures.next_breakpoint import next_change
from spr_ui.pictures.parts import (
    Button,
    Choice,
    Download,
    Group,
    Link,
    Live,
    Part,
    Plot,
    Slot,
    Text,
    Touch,
)
from spr_ui.pictures.pin import pin_sentence
from spr_ui.pictures.results import Results
from spr_ui.pictures.script import reproduction_script
from spr_ui.pictures.sharing import data_parts, link_parts, note_parts
from spr_ui.pictures.sources import open_example, with_data
from spr_ui.pictures.summary import headline, key_figures
from spr_ui.state.app_scenario import AppScenario
from spr_ui.state.link import PIN
from spr_ui.state.saved import write_mechanism, write_scenario
from spr_ui.state.values import Values
from spr_ui.state.weights import with_probability


def _toggle_pin(values: Values, _: bool) -> Values:
    scenario = values.scenario
    return values.change(pin=None if scenario.pin else replace(scenario, pin=None))


def _pin_parts(values: Values) -> list[Part]:
    is_pinned = values.scenario.pin is not None
    meaning = "Keep this design as a red mark on the charts, and compare it with what you try next."
    button = Button("pin", "Unpin" if is_pinned else "Pin", edit=_toggle_pin, help=meaning)
    if is_pinned and PIN not in values.link:
        return [button, Text("The pin is too large for the link.", caption=True)]
    return [button]


def top_parts(values: Values) -> list[Part]:
    """Return what stands above the result. Its slots are the product's name and two menus."""
    example = values.scenario.data.recipe.get("example")
    menus = [*_pin_parts(values), Slot("calculation"), Slot("downloads"), *link_parts(values)]
    right = Group(menus, row=True, align="center", width="content")
    titles = {name: each.short for name, each in EXAMPLES.items()}
    ways_in: list[Part] = [
        Choice("pills", "Example", example, titles, "pills", edit=open_example, hide_label=True),
        Link("Use your own data →", values.on("data")),
        Link("Take the lesson →", values.on("learn")),
    ]
    story = [Text(EXAMPLES[example].story, True)] if example else data_parts(values.scenario)
    return [
        Group([Slot("masthead"), right], "masthead", row=True, align="center"),
        Group(ways_in, "ways-in", row=True, align="center"),
        Group(story, "story", gap="xxsmall"),
    ]


def _has_handles(scenario: AppScenario) -> bool:
    return scenario.pair.axis is None and 1 < len(scenario.pair.labels) <= MAX_LABELLED


def _drag_bar(values: Values, touch: Touch) -> Values:
    """Give a bar the height that it was dragged to."""
    pair = values.scenario.pair
    match touch.point:
        case [int(side), int(at)] if side in (0, 1) and 0 <= at < len(pair.labels):
            if _has_handles(values.scenario):
                return with_data(values, with_probability(pair, side, at, min(max(touch.y, 0), 1)))
    return values


def heading_part(results: Results) -> Live:
    """Return the page's answer."""
    return Live("heading", "heading", {"text": headline(results)})


def sentences_part(results: Results, with_sizes: bool = True) -> Group:
    """Return the next breakpoint, and the comparison with the pin. Sizes can take a moment."""
    texts = {"next-change": next_change(results), "pinned": pin_sentence(results, with_sizes)}
    sentences = [Live("sentence", name, {"text": text}) for name, text in texts.items()]
    return Group(sentences, "sentences", gap=None)


def board_part(results: Results, with_curve: bool = True) -> Group:
    """Return the four charts and the figures, for the grid that explorer.css lays out."""
    partition, matrix, curve, region = four_charts(results, with_curve)
    bars = Plot(partition, zoom=False)
    if _has_handles(results.scenario):
        bars = replace(bars, touch="drag", step=0.01, hint="drag a bar", edit=_drag_bar)
    parts: list[Part] = [
        bars,
        Plot(matrix, zoom=False),
        Plot(curve, steers="epsilon", zoom=False, hint="click to set ε"),
        Live("figures", "figures", {"figures": key_figures(results)}),
        Plot(region, zoom=False),
    ]
    return Group(parts, "board")


def footnotes(values: Values) -> list[Part]:
    """Return the routine notes on how the data was read. Its warnings are at the top."""
    pair = values.scenario.pair
    return note_parts([note for note in pair.notes if note not in pair.warnings])


def download_parts(results: Results) -> list[Download]:
    """Offer every file that the result can be saved as."""
    scenario, pair, best = results.scenario, results.pair, results.best
    whole = len(pair.labels) * best.outputs <= MAX_CELLS
    files: list[tuple[str, str, Callable[[], bytes | str]]] = [
        ("Each answer's block (CSV)", "blocks.csv", lambda: to_csv(block_table(pair, best))),
        (
            "Matrix of probabilities (CSV)" if whole else "Matrix, in short form (CSV)",
            "matrix.csv",
            lambda: to_csv(matrix_table(pair, best)),
        ),
        (
            "Mechanism, for a program to load (JSON)",
            file_name("mechanism", scenario.pair),
            lambda: write_mechanism(scenario, best),
        ),
        (
            "Scenario, to open here again (JSON)",
            file_name("scenario", scenario.pair),
            lambda: write_scenario(scenario),
        ),
        (
            "Script that reproduces the result (Python)",
            "reproduce.py",
            lambda: reproduction_script(scenario),
        ),
        ("Sentence and tables (LaTeX)", "mechanism.tex", lambda: latex_fragment(pair, best)),
        ("The paper's citation (BibTeX)", "references.bib", lambda: BIBTEX),
    ]
    return [Download(*file) for file in files]
