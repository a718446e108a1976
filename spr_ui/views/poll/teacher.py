"""What one teacher's session holds, and the keys that it shares with their browser's tab."""

from dataclasses import dataclass, field
from enum import Enum, auto

from spr_core.studies.protocol import StudyProtocol
from spr_ui.polls.codes import read_key
from spr_ui.polls.records import Poll, UnavailableError
from spr_ui.polls.service import SERVICE
from spr_ui.runtime.visit import current_visit
from spr_ui.widgets.live import mount, new_gesture

_MAX_KEYS = 20


class RevealStage(Enum):
    """How much of a result is on the screen."""

    HIDDEN = auto()
    REPORTS = auto()
    FINDINGS = auto()


@dataclass
class Rehearsal:
    """A simulated class. It lives in the session alone, and never reaches the store."""

    study: StudyProtocol
    students: int
    seed: int = 0


@dataclass
class Teacher:
    """The state of /poll.

    Attributes:
        current: The key of the poll that is on the screen, if one is.
        keys: The keys of this tab's polls, the one shown most recently last.
        greeted: Whether the browser has said which keys it holds.
        served: False if the browser found that requests for /vote do not reach this app.
        rehearsal: The rehearsal that is on the screen, if one is.
        step: How much of the result has been revealed.
        notice: A message for the next run alone.
        opening: Whether Open the poll was pressed, and no run has acted on that yet.
    """

    current: str = field(default="", repr=False)
    keys: list[str] = field(default_factory=list, repr=False)
    greeted: bool = False
    served: bool = True
    rehearsal: Rehearsal | None = None
    step: RevealStage = RevealStage.HIDDEN
    notice: str = ""
    opening: bool = False

    def show(self, key: str = "", rehearsal: Rehearsal | None = None) -> None:
        """Put a poll or a rehearsal on the screen; with neither, the form for a new one."""
        self.current, self.rehearsal, self.step = key, rehearsal, RevealStage.HIDDEN
        if key:
            self.keys = [*(other for other in self.keys if other != key), key][-_MAX_KEYS:]

    def advance(self, step: RevealStage) -> None:
        """Show more of the result, or less."""
        self.step = step

    def forget(self, key: str, notice: str) -> None:
        """Drop the key of a poll that is gone."""
        self.keys = [other for other in self.keys if other != key]
        self.notice = notice
        self.show()

    def check_polls_work(self) -> None:
        """Raise `UnavailableError` unless this host can both serve and store polls."""
        SERVICE.store()
        if not self.served:
            raise UnavailableError(
                "This host does not pass the addresses under /vote on to the dashboard."
            )


def current_teacher() -> Teacher:
    """Return this session's state, with whatever the browser has just said of its keys."""
    teacher, gesture = current_visit().part(Teacher), new_gesture("poll-key")
    if gesture and not teacher.greeted and isinstance(sent := gesture.value, dict):
        held = sent["keys"] if isinstance(sent.get("keys"), list) else []
        keys = (read_key(str(key)) for key in (*held[-_MAX_KEYS:], *teacher.keys))
        teacher.keys = list(dict.fromkeys(filter(None, keys)))
        teacher.greeted, teacher.served = True, sent.get("served") is not False
        if (current := str(sent.get("current") or "")) and not teacher.current:
            if key := read_key(current):
                teacher.show(key)
            else:
                teacher.notice = "That recovery link is damaged. Copy all of it, and try again."
    return teacher


def share_keys(teacher: Teacher, poll: Poll | None = None) -> None:
    """Hand the keys to the tab, once in each run. With a poll, offer its recovery link too."""
    held = {"current": teacher.current, "keys": teacher.keys, "greeted": teacher.greeted}
    offer = poll and {"title": poll.study.wording, "file": f"poll-{poll.codes[0]}-recovery.html"}
    mount("poll-key", "poll-key", held | (offer or {}))
