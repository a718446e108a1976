"""The parameters of /test. Those that make the plan go with it to /poll and /tradeoff."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from spr_ui.state.app_scenario import Data
from spr_ui.state.parameters import Parameter, decimal, flag, handle, option, text, whole
from spr_ui.state.typed_counts import TypedCounts

_TEST, _STUDY, _PLAN = ("test",), ("test", "poll"), ("test", "poll", "tradeoff")

# The values of `design` that are not among the objectives of the first question.
RECOMMENDED, OWN, FISHER = "recommended", "own", "fisher"
_DESIGNS = RECOMMENDED, OWN, FISHER, "kl", "reverse-kl", "hellinger", "chernoff"
_PER_CENT = 0.0001, 99.9999
_MAX_PEOPLE = 10**15
_LOST = "{} is no longer here, since an address cannot hold a file. Open it again."


def _is_another_subject(old: Data, new: Data) -> bool:
    """Say whether the answers are new, and not the same ones in other bins or with one more."""
    if old.pair.labels is new.pair.labels:
        return False
    family = old.recipe.get("family")
    if old.title == new.title or (family and family == new.recipe.get("family")):
        return False
    return list(old.pair.labels) != list(new.pair.labels)


def _with_counts(value: str) -> Callable[[Mapping[str, str]], str | None]:
    """Make a link that holds counts open on their analysis."""
    return lambda link: value if "counts" in link else None


QUESTION = option("question", "which", ("which", "differ", "share"), _PLAN)
POWER = decimal("power", 80.0, *_PER_CENT, _PLAN)
ALPHA = decimal("alpha", 5.0, *_PER_CENT, _PLAN)
ALTERNATIVE = option("alternative", "two-sided", ("two-sided", "greater"), _PLAN)
SHARE = decimal("share", 50.0, 0, 100, _PLAN)
MARGIN = decimal("margin", 5.0, 0.01, 50, _PLAN)
DEVICE = option("device", "computer", ("computer", "die", "coins", "dice", "cards"), _PLAN)
DESIGN = option("design", RECOMMENDED, _DESIGNS, _PLAN)
WORDING = replace(text("wording", "", _STUDY), lapses=_is_another_subject)
P0_GROUP = replace(
    text("p0_group", "", _STUDY), lapses=lambda old, new: old.pair.digest != new.pair.digest
)

TAB = replace(
    option("tab", "plan", ("plan", "simulate", "collect", "analyse"), _TEST),
    implied=_with_counts("analyse"),
)
PEOPLE = whole("people", None, 1, _MAX_PEOPLE, _TEST)

SIZE = whole("size", None, 1, _MAX_PEOPLE, _TEST)
TRIALS = whole("trials", 2_000, 100, 10_000, _TEST)
SEED = whole("seed", 0, 0, 10**9, _TEST)

TRUE_ANSWERS = handle("true_answers", _TEST, _LOST.format("The file of true answers"))

REPORTS_FROM = replace(
    option("reports", "file", ("file", "typed", "simulated"), _TEST),
    implied=_with_counts("typed"),
)
FIRST_FILE = handle("first_file", _TEST, _LOST.format("The file of reports"))
SECOND_FILE = handle("second_file", _TEST, _LOST.format("The second file of reports"))
COUNTS = Parameter(
    "counts", TypedCounts(), TypedCounts.read, _TEST, TypedCounts.write, lapses=_is_another_subject
)
EARLY = flag("early", False, _TEST)

# Simulated people: how each group answers, and the seed of their draw.
TRUTH0, TRUTH1 = whole("truth0", 30, 0, 100, _STUDY), whole("truth1", 70, 0, 100, _STUDY)
LIKE0, LIKE1 = option("like0", "", ("p0", "p1"), _STUDY), option("like1", "", ("p0", "p1"), _STUDY)
DRAW = whole("draw", 0, 0, 10**9, _STUDY)
