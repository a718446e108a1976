"""Notes on how a file was read: each has a kind, a text, and the ways to overrule it."""

from enum import Enum, auto
from typing import Any, NamedTuple

from spr_core.model.hypotheses import Caution
from spr_core.support.errors import InputError


class NoteKind(Enum):
    """What a note is about. Code branches on this, and never on a note's wording."""

    ENCODING = auto()
    SOURCE = auto()  # which sheet, or which keys of a JSON object
    FORMULAS = auto()
    HIDDEN_ROWS = auto()
    HEADER = auto()
    MARGINS = auto()  # titles, further headers and footnotes that were skipped
    COLUMNS = auto()  # which columns and groups were used
    SAMPLES = auto()  # whether numbers are weights or raw answers
    SHAPE = auto()  # any other shape that the table may have
    NUMBERS = auto()  # decimal marks, per cent signs and footnote marks
    WEIGHTS = auto()
    LABELS = auto()
    BLANK_LABEL = auto()
    MISSING_CODES = auto()
    SKIPPED_ROWS = auto()
    SKIPPED_TOTAL = auto()
    POSSIBLE_TOTAL = auto()
    SEVERAL_QUESTIONS = auto()
    RESPONDENTS = auto()  # rows that may not be one real person each
    ONE_SIDED = auto()  # labels that only one of two distributions has
    NEEDS_BINS = auto()


SKIPS = frozenset((NoteKind.MARGINS, NoteKind.SKIPPED_ROWS, NoteKind.SKIPPED_TOTAL))


class Remedy(NamedTuple):
    """Another way to read a file: a few words for a button, and `read_hypotheses`' arguments."""

    title: str
    arguments: dict[str, Any]


class Note(str):
    """A sentence on what the reader did. It is a string, so that callers can print and join it."""

    kind: NoteKind
    remedies: tuple[Remedy, ...]


class Guess(Note, Caution):
    """A note that deserves a second look, and so counts among the warnings."""


class RemediableError(InputError):
    """Bad input that some other way of reading would get past."""

    def __init__(self, message: str, *remedies: Remedy) -> None:
        super().__init__(message)
        self.remedies = remedies


def remedy(title: str, **arguments: Any) -> Remedy:
    """Name another way to read the file."""
    return Remedy(title, arguments)


KEEP_TOTALS = remedy("Keep total rows", keep_totals=True)


def note(kind: NoteKind, text: str, *remedies: Remedy, doubtful: bool = False) -> Note:
    """Return a note. A doubtful one is a warning."""
    made = Guess(text) if doubtful else Note(text)
    made.kind, made.remedies = kind, remedies
    return made


def guess(kind: NoteKind, text: str, *remedies: Remedy) -> Note:
    """Return a warning."""
    return note(kind, text, *remedies, doubtful=True)


def reworded(text: str, words: str) -> str:
    """Return a note with other words, but of the same kind and with the same remedies."""
    doubtful = isinstance(text, Caution)
    if isinstance(text, Note):
        return note(text.kind, words, *text.remedies, doubtful=doubtful)
    return Caution(words) if doubtful else words


def kind_of(text: str) -> NoteKind | None:
    """Return a note's kind. A caller's own note has none, nor has one from a saved scenario."""
    return text.kind if isinstance(text, Note) else None


def remedies_of(text: str) -> tuple[Remedy, ...]:
    """Return the ways to overrule a note."""
    return text.remedies if isinstance(text, Note) else ()
