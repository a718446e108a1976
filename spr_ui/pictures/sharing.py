"""Say which data is on screen, and offer its link."""

from collections.abc import Sequence

from spr_core.model.hypotheses import DEFAULT_NAMES, Caution
from spr_core.saving.container import file_name
from spr_ui.pictures.parts import Alert, CopyLink, Download, Part, Text
from spr_ui.state.app_scenario import AppScenario
from spr_ui.state.data_link import UNSAVED
from spr_ui.state.saved import write_scenario
from spr_ui.state.values import Values
from spr_ui.text import markdown, shorten


def note_parts(notes: Sequence[str]) -> list[Part]:
    """Return doubtful guesses as warnings, and routine notes as a caption."""
    parts: list[Part] = [Alert("warning", markdown(n)) for n in notes if isinstance(n, Caution)]
    if routine := [markdown(note) for note in notes if not isinstance(note, Caution)]:
        parts.append(Text("  \n".join(routine), caption=True))
    return parts


def data_parts(scenario: AppScenario) -> list[Part]:
    """Say which hypotheses are on screen, with every doubt about them."""
    pair, title, names = scenario.pair, shorten(scenario.data.title, 120), ""
    if pair.names != DEFAULT_NAMES:
        names = " P₀: {}; P₁: {}.".format(*(shorten(name, 40) for name in pair.names))
    line = f"{title}{'' if scenario.data.title.endswith('?') else '.'}{names}"
    return [Text(markdown(line), caption=True), *note_parts(pair.warnings)]


def scenario_download(scenario: AppScenario) -> Download:
    """Offer the scenario as a file, which any drop zone for data opens again."""
    name = file_name("scenario", scenario.pair)
    return Download("Save scenario", name, lambda: write_scenario(scenario), "save-scenario")


def link_parts(values: Values) -> list[Part]:
    """Offer the page's link, or say why there is none. They belong in a row."""
    link, too_long = values.written()
    if UNSAVED in link:
        why = "This data is too large for a link, and a reload would lose it. Save it as a file."
        return [scenario_download(values.scenario), Text(why, caption=True)]
    if too_long:
        why = "What you entered is too long for a link, and a reload would lose it."
        return [Text(why, caption=True)]
    if values.scenario.data.recipe:
        return [CopyLink(link)]
    return [CopyLink(link), Text("The link holds the numbers themselves.", caption=True)]
