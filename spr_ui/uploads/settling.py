"""Read a visit's uploads in the server's queue, and keep what they give if there is room."""

import logging
from dataclasses import dataclass, field, replace

from spr_core.reading.formats.detection import file_format
from spr_core.support.errors import InputError
from spr_ui.limits import LIMITS
from spr_ui.pictures.results import MAX_LIGHT_COST
from spr_ui.runtime.account import MB, NoRoomError
from spr_ui.runtime.footprint import Footprint
from spr_ui.runtime.turns import reserve, taking_turns
from spr_ui.runtime.visit import Visit
from spr_ui.state.values import Values
from spr_ui.uploads.destinations import GROUPS_TABLE, PAIR, Destination
from spr_ui.uploads.open_file import OpenFile
from spr_ui.uploads.outcome import Outcome
from spr_ui.uploads.peaks import text_length
from spr_ui.uploads.upload import Upload

_LOG = logging.getLogger(__name__)
_FAULT = "Something went wrong in reading it, and the details are in the server's log."
_LIGHT_BYTES = {"text": 300_000, "xlsx": 100_000}  # any other file can hold a table of any size
_LIGHT_ROWS = 20_000
# Larger counts are made again when the bins change, so that they take no room from others.
_KEPT_COUNTS_BYTES = LIMITS.scaled(100) * MB


@dataclass
class _Read:
    """For each destination, its upload's outcome, and why the server did not read a later one.

    A refusal holds for as long as what was on screen beside it stays.
    """

    outcomes: dict[Destination, Outcome] = field(default_factory=dict)
    refusals: dict[Destination, tuple[str, tuple[object, object]]] = field(default_factory=dict)


def held_uploads(visit: Visit, destination: Destination) -> list[Upload]:
    """Return the uploads that the visit's history holds, the oldest first."""
    held = (value for _, value in visit.address.handles if isinstance(value, Upload))
    return list(filter(destination.owns, held))


def follow_uploads(visit: Visit) -> None:
    """Bring the values and their uploads into step, before the address is written."""
    state = visit.part(_Read)
    for destination in (PAIR, GROUPS_TABLE):
        if not destination.parameter.is_on(visit.values.page):
            continue
        if (upload := visit.values[destination.parameter]) and upload.in_use is None:
            outcome_of(visit, destination)
        if destination.is_left_behind(visit.values):
            visit.set(destination.parameter, None)
        if visit.values[destination.parameter] is None:
            state.outcomes.pop(destination, None)
        refusal = state.refusals.get(destination)
        if refusal and refusal[1] != _on_screen(visit, destination):
            del state.refusals[destination]


def refusal_of(visit: Visit, destination: Destination) -> str:
    """Return why the server did not read the latest upload, or "" if it did."""
    return visit.part(_Read).refusals.get(destination, ("",))[0]


def _on_screen(visit: Visit, destination: Destination) -> tuple[object, object]:
    return visit.values[destination.parameter], destination.in_use(visit.values)


def remove_upload(visit: Visit, destination: Destination, values: Values) -> Values:
    """Close the open upload, and let its files go from the history too."""
    if (upload := values[destination.parameter]) is None:
        return values

    def is_unwanted(each: object) -> bool:
        if not isinstance(each, Upload):
            return False
        return each.origin == upload.origin or (upload.is_read and each.origin <= upload.origin)

    visit.forget(is_unwanted)
    # A file that could not be read stood beside an earlier one's result, which is open again.
    held = reversed(held_uploads(visit, destination))
    owners = (each for each in held if each.is_read and each.in_use is upload.in_use)
    return values.set(destination.parameter, next(owners, None))


def outcome_of(visit: Visit, destination: Destination) -> Outcome | None:
    """Return what the open upload gives. If the server cannot read it, the one before stays."""
    state, upload = visit.part(_Read), visit.values[destination.parameter]
    before = state.outcomes.get(destination)
    if upload is None or (before and before.upload is upload):
        return before if upload else None
    try:
        with taking_turns("Reading the file…" if _is_heavy(upload, before) else ""):
            outcome = _lightened(destination.work_out(upload, before, reserve))
            if visit.values[destination.parameter] is not upload:
                return None  # a later run has moved on, and this one is about to be stopped
            if upload.in_use is None:
                values, outcome = destination.settled(visit.values, outcome)
            else:  # the history has led back to it, so its result is in use already
                values, outcome = visit.values, replace(outcome, upload=upload)
            state.outcomes.pop(destination, None)
            outcome = _admitted(visit, outcome, values)
            state.outcomes[destination] = outcome
            visit.commit(values)
    except Exception as error:  # noqa: BLE001 (an upload that stayed unread would fail every page)
        if not isinstance(error, InputError):
            _LOG.exception("Reading an upload failed.")
        if visit.values[destination.parameter] is not upload:
            return None
        reason = str(error) if isinstance(error, InputError) else _FAULT
        kept = before if upload.in_use is None else None
        state.outcomes |= {destination: kept} if kept else {}
        visit.set(destination.parameter, kept.upload if kept else None)
        state.refusals[destination] = f"{upload.name}: {reason}", _on_screen(visit, destination)
        return kept
    return outcome


def _admitted(visit: Visit, outcome: Outcome, values: Values) -> Outcome:
    try:
        visit.admit(outcome, values=values)
    except NoRoomError:
        visit.admit(outcome := replace(outcome, counts=None), values=values)
    return outcome


def _lightened(outcome: Outcome) -> Outcome:
    """Let go of what is large, and is needed only to count again or to change the bins."""
    for read in outcome.files:
        for column in read.table.columns if read.table else ():
            if len(vars(column).get("values", ())) > _LIGHT_ROWS:
                del vars(column)["values"]  # a cached property, with a Python string for each text
    light, held = replace(outcome, counts=None), Footprint()
    held.add(light)
    return light if held.add(outcome.counts) > _KEPT_COUNTS_BYTES else outcome


def _is_heavy(upload: Upload, before: Outcome | None) -> bool:
    """Say whether reading an upload should wait its turn."""
    tables = {x.chosen.table_choices: x.table for x in (before.files if before else ())}

    def is_large(chosen: OpenFile) -> bool:
        if table := tables.get(chosen.table_choices):
            return len(table.rows) > _LIGHT_ROWS
        content = chosen.file.content
        return text_length(content) > _LIGHT_BYTES.get(file_format(content), 0)

    answers = len(upload.given.pair.labels) if upload.given else 0
    return answers > MAX_LIGHT_COST or any(map(is_large, upload.files))
