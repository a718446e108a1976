"""The parameters of /poll. Those of a planned study and of simulated people are in `test.py`."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from spr_core.support.errors import InputError
from spr_ui.limits import LIMITS
from spr_ui.state.data_link import DATA_NAMES, UNSAVED
from spr_ui.state.parameters import Parameter, decimal, flag, option, text, whole

_POLL = ("poll",)
_HYPOTHESES = DATA_NAMES | {UNSAVED}

# The ready-made questions and their answers. Links name them, so their keys never change.
QUESTIONS = {
    "cheated": ("Have you ever cheated in an exam?", ("Yes", "No")),
    "reading": ("Did you do the reading for today?", ("Yes", "No")),
    "chatbot": ("Have you ever handed in a chatbot's work as your own?", ("Yes", "No")),
    "sleep": (
        "How long did you sleep last night?",
        ("Under 5 hours", "5 to 7 hours", "7 to 9 hours", "Over 9 hours"),
    ),
}
WRITTEN, SCENARIO, STUDY = "own", "scenario", "study"
HIDDEN, REPORTS, FINDINGS = "hidden", "reports", "findings"
TWO_COINS = math.log(3)


def _implied_question(link: Mapping[str, str]) -> str | None:
    return None if _HYPOTHESES.isdisjoint(link) else SCENARIO


def _implied_epsilon(link: Mapping[str, str]) -> str | None:
    """Take `eps` for the question's own ε, in a link that has no scenario for it to belong to."""
    with suppress(KeyError, InputError):
        if _HYPOTHESES.isdisjoint(link) and ASK_EPSILON.read(link["eps"]):
            return link["eps"]
    return None


ASK = replace(
    option("ask", "cheated", (*QUESTIONS, WRITTEN, SCENARIO, STUDY), _POLL),
    implied=_implied_question,
)
ASK_EPSILON: Parameter[float] = replace(
    decimal("ask_eps", min(TWO_COINS, float(LIMITS.epsilon)), 0.001, LIMITS.epsilon, _POLL),
    implied=_implied_epsilon,
)
PROMPT, ANSWERS = text("prompt", "", _POLL), text("answers", "Yes\nNo", _POLL)
STUDENTS = whole("students", 30, 1, 100_000, _POLL)
GROUP0, GROUP1 = text("group0", "", _POLL), text("group1", "", _POLL)
DAYS = whole("days", min(30, LIMITS.poll_days), 1, LIMITS.poll_days, _POLL)
FOLLOW = flag("follow", True, _POLL)

# What is on the screen in place of the form. `poll` is a handle, and never the poll's key.
POLL = text("poll", "", _POLL)
REHEARSE = flag("rehearse", False, _POLL)
STAGE = option("stage", HIDDEN, (HIDDEN, REPORTS, FINDINGS), _POLL)
NETWORK = whole("network", 1, 1, 100, _POLL)
SCREEN = POLL, REHEARSE, STAGE
