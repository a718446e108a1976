"""The keys of one teacher's polls, which their session shares with their browser's tab.

The address names a poll by a handle, which only a holder of its key can turn back into that key.
"""

from dataclasses import dataclass, field

from spr_ui.pictures.parts import Button
from spr_ui.polls.codes import digest, read_key
from spr_ui.polls.records import Poll, UnavailableError
from spr_ui.polls.service import SERVICE
from spr_ui.runtime.visit import current_visit
from spr_ui.state.pages.poll import POLL, SCREEN
from spr_ui.state.values import Values
from spr_ui.widgets.drawing import draw
from spr_ui.widgets.live import mount, new_gesture

_MAX_KEYS = 20


def handle_of(key: str) -> str:
    """Return a poll's name in the address. It is the same after a reload."""
    return digest("handle", key).hex()[:8]


@dataclass
class Teacher:
    """What /poll knows that no link may hold.

    Attributes:
        keys: The keys of this tab's polls, the one shown most recently last.
        greeted: Whether the browser has said which keys it holds.
        recovered: The key that a recovery link brought, until its poll is put on the screen.
        served: False if the browser found that requests for /vote do not reach this app.
        notice: A message above the form, until the form is left.
        opening: Whether Open the poll was pressed, and no run has acted on that yet.
    """

    keys: list[str] = field(default_factory=list, repr=False)
    greeted: bool = False
    recovered: str = field(default="", repr=False)
    served: bool = True
    notice: str = ""
    opening: bool = False

    def key_in(self, values: Values) -> str:
        """Return the key of the poll that these values show, or "" if this tab has none."""
        return next((key for key in self.keys if handle_of(key) == values[POLL]), "")

    def is_awaited(self, values: Values) -> bool:
        """Say whether they show a poll whose key the browser may yet bring, as after a reload."""
        return bool(values[POLL]) and not (self.greeted or self.key_in(values))

    def keep(self, key: str) -> None:
        """Hold the key of a poll that is being shown."""
        self.keys = [*(other for other in self.keys if other != key), key][-_MAX_KEYS:]
        self.recovered = self.notice = ""

    def show(self, key: str, values: Values) -> Values:
        """Keep a key, and return the values that put its poll on the screen."""
        self.keep(key)
        return values.reset(*SCREEN).set(POLL, handle_of(key))

    def forget(self, key: str) -> None:
        """Drop the key of a poll that is gone."""
        self.keys = [other for other in self.keys if other != key]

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
        if recovered := str(sent.get("recovered") or ""):
            teacher.recovered = read_key(recovered) or ""
            if not teacher.recovered:
                teacher.notice = "That recovery link is damaged. Copy all of it, and try again."
    return teacher


def share_keys(teacher: Teacher, key: str = "", poll: Poll | None = None) -> None:
    """Hand the keys to the tab, once in each run. With a poll, offer its recovery link too."""
    held = {"keys": teacher.keys, "greeted": teacher.greeted, "current": key}
    offer = poll and {"title": poll.study.wording, "file": f"poll-{poll.codes[0]}-recovery.html"}
    mount("poll-key", "poll-key", held | (offer or {}))


def offer_form(label: str = "New poll", meaning: str = "") -> None:
    """Draw the button that leaves a poll or a rehearsal for the form."""
    draw(Button("poll-form", label, edit=lambda values, _: values.reset(*SCREEN), help=meaning))
