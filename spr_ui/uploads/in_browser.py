"""A visitor's own data on the static site, where there is NumPy and nothing else.

The steps are the app's own, so the result and its notes are too. What the site cannot do, because
it has no native readers and no controls for columns, is refused with `NeedsAppError`.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from spr_core.reading.cells.grid import TableTooLargeError
from spr_core.reading.cells.notes import RemediableError, Remedy, remedies_of
from spr_core.reading.counting.accounting import OneDistributionError
from spr_core.reading.entry_points import read_grid
from spr_core.reading.formats.detection import FORMAT_NAMES, file_format, refuse_other_formats
from spr_core.saving.container import is_mechanism, is_saved
from spr_core.support.errors import InputError, listing
from spr_core.support.limits import Limits, within
from spr_ui.limits import SITE_ANSWERS, SITE_BYTES
from spr_ui.state.app_scenario import AppScenario, Data
from spr_ui.state.files import File as Content
from spr_ui.state.saved import read_scenario
from spr_ui.uploads.as_pair import work_out_pair
from spr_ui.uploads.open_file import OpenFile
from spr_ui.uploads.outcome import Outcome
from spr_ui.uploads.upload import Upload, in_order

MAX_BYTES = SITE_BYTES  # of each file or pasted list
MAX_LINES, MAX_COLUMNS, MAX_CELLS = 20_000, 2_000, 250_000
MAX_ANSWERS = SITE_ANSWERS  # after bins

_ENTRY = re.compile(r"[0-9]+(?:\.[0-9]+)?")


class NeedsAppError(InputError):
    """Data that the full app may read, and the site cannot."""

    def __init__(self, name: str, reason: str) -> None:
        super().__init__(f"{name} needs the full app, since {reason}.")


class File(NamedTuple):
    """A file or a pasted table, with the other ways of reading it that were clicked, in order."""

    name: str
    content: bytes
    chosen: tuple[Remedy, ...] = ()


class Said(NamedTuple):
    """A note, the place of its file among those given, and the other ways to read that file."""

    text: str  # a `Caution` is a warning
    file: int | None = None
    remedies: tuple[Remedy, ...] = ()


@dataclass(frozen=True)
class OwnData:
    """What was read.

    Attributes:
        data: The hypotheses and their title.
        notes: All that the app says of them.
        saved: The whole scenario, if it came from a scenario file or a mechanism file.
        is_mechanism: Whether it was a mechanism file.
    """

    data: Data
    notes: tuple[Said, ...]
    saved: AppScenario | None = None
    is_mechanism: bool = False


class FileError(RemediableError):
    """The app's own error about the file at the place `file`, with the ways past it."""

    def __init__(self, message: str, file: int, remedies: Sequence[Remedy]) -> None:
        super().__init__(message, *remedies)
        self.file = file


def read_pasted_lists(first: str, second: str, chosen: Sequence[Remedy] = ()) -> OwnData:
    """Read two lists of numbers, as *Paste two lists* does, and then again after each click."""
    for text in (first, second):
        _check_size("This list", len(text))
        if len(_ENTRY.findall(text)) > MAX_LINES:
            raise NeedsAppError("This list", f"it has more than {MAX_LINES:,} entries")
    outcome = work_out_pair(Upload.of_lists(first, second))
    content = outcome.files[0].chosen.file
    return _own_data(_overruled(outcome, content, chosen), [content])


def read_files(files: Sequence[File]) -> OwnData:
    """Read a saved file, one table, or a file for each distribution.

    Raises:
        NeedsAppError: The site cannot read these files.
        OneDistributionError: The one file holds one distribution. Call again with both.
        InputError: The app refuses them too. A `FileError` can have remedies.
    """
    if len(files) not in (1, 2):
        raise InputError(f"Those were {len(files)} files. Choose one table, or two files.")
    for file in files:
        _check_content(file)
    if len(files) == 1 and is_saved(files[0].content):
        saved = read_scenario(files[0].content)
        own = _checked(saved.data)
        return OwnData(own.data, own.notes, saved, is_mechanism(files[0].content))
    contents = [Content(file.name, file.content) for file in files]
    opened = [OpenFile(each, "one" if len(files) == 2 else None) for each in contents]
    outcome = work_out_pair(Upload(in_order(*opened) if len(files) == 2 else (opened[0], None)))
    for file, content in zip(files, contents, strict=True):
        outcome = _overruled(outcome, content, file.chosen)
    return _own_data(outcome, contents)


def _overruled(outcome: Outcome, content: Content, chosen: Sequence[Remedy]) -> Outcome:
    for remedy in chosen:
        outcome = work_out_pair(outcome.upload.choose(content, remedy.arguments), outcome)
    return outcome


def _own_data(outcome: Outcome, contents: list[Content]) -> OwnData:
    """Return the result, or raise what stands in its way. `contents` are the files as given."""
    places = {read: contents.index(read.chosen.file) for read in outcome.files}
    for read in sorted(places, key=places.__getitem__):
        if read.chosen.guess and read.table:
            titles = listing([column.title for column in read.table.columns], 6)
            raise NeedsAppError(read.name, f"you must choose among its columns, {titles}")
        if read.error:
            raise FileError(f"{read.name}: {read.error}", places[read], read.remedies)
    if outcome.error:
        raise InputError(outcome.error)
    if outcome.result is None:
        raise OneDistributionError(
            f"{outcome.upload.name} holds one distribution, and a test needs two. Add the other."
        )
    data = _checked(outcome.result).data
    # The pair's notes begin with those of each file, to which two files add their names.
    origins = [(at, note) for read, at in places.items() for note in read.notes]
    origins += [(0, note) for note in outcome.notes]
    notes = zip(data.pair.notes, origins, strict=True)
    return OwnData(data, tuple(Said(text, at, remedies_of(note)) for text, (at, note) in notes))


def _check_size(name: str, size: int) -> None:
    if size > MAX_BYTES:
        raise NeedsAppError(name, f"it is larger than {MAX_BYTES // 1_000} kB")


def _check_content(file: File) -> None:
    """Refuse what is past a limit, before any work that takes time."""
    name, content, _ = file
    if content.startswith(b"\x1f\x8b"):
        raise NeedsAppError(name, "it is compressed")
    refuse_other_formats(content)
    if (kind := file_format(content)) != "text":
        raise NeedsAppError(name, f"this site reads only text, and no {FORMAT_NAMES[kind]}")
    _check_size(name, len(content))
    if max(content.count(b"\n"), content.count(b"\r")) > MAX_LINES:
        raise NeedsAppError(name, f"it has more than {MAX_LINES:,} lines")
    try:
        with within(Limits(table_columns=MAX_COLUMNS, table_cells=MAX_CELLS)):
            read_grid(content, None, None, [])
    except TableTooLargeError:
        reason = f"it has more than {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells"
        raise NeedsAppError(name, reason) from None
    except InputError:
        pass  # reading it will say so, with the ways past it


def _checked(data: Data) -> OwnData:
    if (answers := len(data.pair.labels)) > MAX_ANSWERS:
        reason = f"it has {answers:,} answers, and this site takes {MAX_ANSWERS:,}"
        raise NeedsAppError("This data", reason)
    return OwnData(data, tuple(map(Said, data.pair.notes)))
