"""What an upload gives, and the steps that are the same for a pair and for several groups."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

from spr_core.reading.cells.notes import NoteKind, kind_of
from spr_core.reading.cells.selection import ALL_ROWS
from spr_core.reading.cells.table import Column, is_numeric
from spr_core.reading.totals.table_parts import Part
from spr_ui.state.app_scenario import AppScenario
from spr_ui.text import clip
from spr_ui.uploads.read_file import ReadFile, Reserve, Tally, find_table
from spr_ui.uploads.upload import Upload


@dataclass(frozen=True, eq=False)
class Outcome:
    """An upload as far as it could be read.

    Attributes:
        upload: The choices, with the reader's proposals among them.
        files: What became of each of its files.
        counts: The data before bins and smoothing. It may have been let go, if it is large.
        reading: The sentence that says how the counts were read.
        result: The data after bins and smoothing, unless there is an error.
        notes: What was assumed after each file was counted.
        error: Why there is no result, if no single file is at fault.
        can_adjust: Whether there are counts to put into bins and to smooth.
        default_bins: The number of bins that suits them, or None if they are no numbers.
        saved: The whole scenario, if the file was a saved one.
    """

    upload: Upload
    files: tuple[ReadFile, ...] = ()
    counts: Any = None
    reading: str = ""
    result: Any = None
    notes: tuple[str, ...] = ()
    error: str = ""
    can_adjust: bool = False
    default_bins: int | None = None
    saved: AppScenario | None = None

    @property
    def answers(self) -> list[Column]:
        """The files' columns of labels or raw answers."""
        return [column for file in self.files for column in file.answers]

    @property
    def variable(self) -> str:
        """The header of the answers, if they all have the same one."""
        columns = self.answers
        same = len({column.name for column in columns}) == 1 and columns[0].headers
        return clip(columns[0].title, 80) if same else ""

    def are_numbers(self, labels: Sequence[Hashable]) -> bool:
        """Say whether answers are numbers, or have numbers behind them, and so can take bins."""
        coded = any(column.codebook.codes for column in self.answers)
        return coded or is_numeric(list(map(str, labels[:: len(labels) // 200 + 1])))

    def with_files(self, files: Sequence[ReadFile]) -> "Outcome":
        """Take up the files as they were read, with what the reader proposed for each."""
        chosen = {read.chosen.file: read.chosen for read in files}
        first, second = (each and chosen[each.file] for each in self.upload.sides)
        return replace(self, upload=replace(self.upload, sides=(first, second)), files=tuple(files))

    def has_counts_for(self, upload: Upload) -> bool:
        """Say whether only the bins or the smoothing differ, so that nothing is counted again."""
        own, other = ([file.count_choices for file in x.files] for x in (self.upload, upload))
        is_framed = all(file.frame is not None for file in upload.files)
        return self.counts is not None and bool(own) and own == other and is_framed

    def reused_for(self, upload: Upload) -> "Outcome":
        """Return these counts for an upload of which `has_counts_for` holds."""
        files = (replace(x, chosen=y) for x, y in zip(self.files, upload.files, strict=True))
        return Outcome(upload, tuple(files), self.counts, self.reading)


def with_tables(upload: Upload, before: Outcome | None, reserve: Reserve) -> Outcome:
    """Find the table of each file."""
    known = {read.chosen.file: read for read in before.files} if before else {}
    files = [find_table(each, known.get(each.file), reserve) for each in upload.files]
    return Outcome(upload).with_files(files)


class _Parted(Protocol):
    @property
    def parts(self) -> tuple[Part, ...]: ...
    @property
    def only_first(self) -> bool: ...


def counted(
    read: ReadFile, tally: Tally, notes: Sequence[str], parted: _Parted | None = None
) -> ReadFile:
    """Add to a file what counting it has shown."""
    chosen = read.chosen
    if parted and chosen.counting.rows is None:
        first_part = parted.parts[0].rows if parted.only_first else ALL_ROWS
        chosen = replace(chosen, parts=parted.parts, first_part=first_part)
    said = *chosen.notes, *without_advice(notes)
    return replace(read, chosen=chosen, tally=tally, notes=said)


def without_advice(notes: Sequence[str]) -> tuple[str, ...]:
    """Leave out the library's advice to make bins, which the page makes itself."""
    return tuple(note for note in notes if kind_of(note) is not NoteKind.NEEDS_BINS)
