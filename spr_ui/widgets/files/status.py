"""Say how an upload was read and what is wrong with it, and offer the ways on and back."""

from functools import partial

from spr_core.model.hypotheses import DEFAULT_NAMES, Caution
from spr_core.reading.cells.notes import remedies_of
from spr_ui.pictures.parts import Alert, Button, Group, Part, Text
from spr_ui.runtime.visit import current_visit
from spr_ui.state.values import Values
from spr_ui.text import markdown
from spr_ui.uploads.destinations import Destination
from spr_ui.uploads.outcome import Outcome
from spr_ui.uploads.read_file import ReadFile
from spr_ui.uploads.settling import held_uploads, refusal_of, remove_upload
from spr_ui.uploads.upload import Upload, ways_back
from spr_ui.uploads.uploader import UNCHANGED
from spr_ui.widgets.files.choosing import Chooser


def problem_parts(destination: Destination, outcome: Outcome | None, where: str) -> list[Part]:
    """Say what is wrong with an upload, or what it still needs. `where` names the controls."""
    refusal = refusal_of(current_visit(), destination)
    parts: list[Part] = [_error(refusal)] if refusal else []
    if outcome is None:
        return parts
    for read in outcome.files:
        check = f"Check the columns chosen {where}."
        if read.error:
            remedies = Chooser(destination, read).remedies(read.remedies, "error")
            parts += [_error(f"{read.name}: {read.error}"), *remedies]
        elif read.chosen.guess and read.chosen.holds == "one":
            doubt = f"{read.name} may hold more than one distribution."
            parts.append(Alert("warning", markdown(f"{doubt} {check}")))
        elif read.chosen.guess:
            parts.append(
                Alert("info", markdown(f"{read.name} can be read in several ways. {check}"))
            )
    if outcome.error:
        parts.append(_error(outcome.error))
    elif (side := outcome.upload.lacks) is not None and len(outcome.files) == 1:
        name = outcome.upload.name
        kept = f"{name} holds one distribution, and is kept as {DEFAULT_NAMES[1 - side]}."
        parts.append(Alert("info", markdown(f"{kept} Now add {DEFAULT_NAMES[side]}. {UNCHANGED}")))
    return parts


def _error(text: str) -> Alert:
    return Alert("error", markdown(f"{text} {UNCHANGED}"))


def reading_sentence(outcome: Outcome | None) -> str:
    """Say how the table was read, if its result is the one in use."""
    return outcome.reading if outcome and outcome.upload.is_read else ""


def warning_parts(
    destination: Destination, outcome: Outcome | None, only_shapes: bool = False
) -> list[Part]:
    """Return each guess with the buttons that overrule it, or only the other shapes that fit."""
    parts: list[Part] = []
    for at, (read, note, text) in enumerate(_notes(outcome)):
        is_shape = bool(read and read.tally and note in read.tally.reading.doubts)
        if isinstance(note, Caution) and (is_shape or not only_shapes):
            parts.append(Alert("warning", text))
            if read:
                parts += Chooser(destination, read).remedies(remedies_of(note), str(at))
    return parts


def routine_parts(destination: Destination, outcome: Outcome | None) -> Group:
    """Return the notes that are no guesses, each with the quiet buttons that overrule it."""
    rows = []
    for at, (read, note, text) in enumerate(_notes(outcome)):
        if not isinstance(note, Caution):
            chooser = read and Chooser(destination, read)
            buttons = chooser.remedies(remedies_of(note), str(at), quiet=True) if chooser else []
            line = [Text(text, caption=True), *buttons]
            rows.append(Group(line, row=True, gap="xsmall", align="center"))
    return Group(rows, "routine-notes", gap=None)


def _notes(outcome: Outcome | None) -> list[tuple[ReadFile | None, str, str]]:
    """Return each note with its file, if it has one, and its Markdown."""
    if outcome is None:
        return []
    files = outcome.files
    notes: list[tuple[ReadFile | None, str, str]] = [
        (read, note, markdown(f"{read.name}: {note}" if len(files) > 1 else note))
        for read in files
        for note in read.notes
    ]
    return notes + [(None, note, markdown(note)) for note in outcome.notes]


def open_files_row(destination: Destination, *more: Button) -> Group:
    """Offer to swap or remove the open files, and to go back to earlier data."""
    visit, name = current_visit(), destination.parameter.name
    current, buttons = visit.values[destination.parameter], []

    def swap(values: Values, _: bool) -> Values:
        return destination.edit(values, lambda upload: upload.changed(sides=upload.sides[::-1]))

    def remove(values: Values, _: bool) -> Values:
        return remove_upload(current_visit(), destination, values)

    def turn_to(upload: Upload, values: Values, _: bool) -> Values:
        return destination.turn_to(values, upload)

    if current and current.files:
        if current.files[0].holds == "one":
            buttons.append(Button(f"swap-{name}", "Swap P₀ and P₁", edit=swap))
        buttons.append(Button(f"remove-{name}", f"Remove {current.name}", edit=remove))
    for title, each in ways_back(held_uploads(visit, destination), current).items():
        buttons.append(
            Button(f"back-to-{id(each)}", f"Back to {title}", edit=partial(turn_to, each))
        )
    return Group([*buttons, *more], "open-files", row=True, gap="xsmall")
