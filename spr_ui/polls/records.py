"""The records that the poll store takes and returns."""

from dataclasses import dataclass
from datetime import date
from enum import Enum, auto

from spr_core.studies.protocol import StudyProtocol
from spr_core.support.errors import InputError


class UnavailableError(InputError):
    """This server cannot serve or store polls. The message is fit for any visitor to see."""


class NoDatabaseError(UnavailableError):
    """The place holds no polls' tables, and the caller did not want them made."""


class DamagedError(UnavailableError):
    """One stored poll cannot be read. The others can, and this one can still be deleted."""

    def __init__(self) -> None:
        super().__init__("This poll is damaged in the server's database, and cannot be read.")


@dataclass(frozen=True)
class Invitation:
    """What a code opens: all that a phone may know of a poll."""

    poll: str
    study: StudyProtocol
    group: int
    closed: bool


@dataclass(frozen=True)
class Poll:
    """What the teacher's key opens.

    Attributes:
        study: The question, its mechanism and its analysis.
        codes: The code of each group.
        arrivals: The number of reports from each group.
        counts: Each group's tally of each report. None while the poll is open, for then each new
            report could be watched arriving.
        last_day: The poll is deleted after this day, by UTC.
        follows: Whether the phones of an earlier poll can join this one with a tap.
    """

    study: StudyProtocol
    codes: tuple[str, ...]
    arrivals: tuple[int, ...]
    counts: tuple[tuple[int, ...], ...] | None
    last_day: date
    follows: bool


@dataclass(frozen=True)
class PollSummary:
    """What the host's command shows of a poll. It holds no code and no tally.

    A damaged poll has no number of `reports`, and may have no `last_day`.
    """

    id: str
    question: str
    reports: int | None
    closed: bool
    last_day: date | None


@dataclass(frozen=True)
class Vote:
    """A report, numbered from 1, with the token by which a repeat of it is known."""

    code: str
    report: int
    token: str


class Outcome(Enum):
    """What became of a vote."""

    COUNTED = auto()
    REPEATED = auto()
    UNKNOWN = auto()
    OUT_OF_RANGE = auto()
    CLOSED = auto()
    FULL = auto()
    DAMAGED = auto()
