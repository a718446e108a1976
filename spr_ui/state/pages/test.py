"""The parameters of /test. Those that make the plan go with it to /poll and /tradeoff."""

from dataclasses import replace

from spr_ui.state.app_scenario import Data
from spr_ui.state.parameters import decimal, option, text

_PLAN = ("tradeoff",)

# The values of `design` that are not among the objectives of the first question.
RECOMMENDED, OWN, FISHER = "recommended", "own", "fisher"
_DESIGNS = RECOMMENDED, OWN, FISHER, "kl", "reverse-kl", "hellinger", "chernoff"
_PER_CENT = 0.0001, 99.9999


def _is_another_subject(old: Data, new: Data) -> bool:
    """Say whether the answers are new, and not the same ones in other bins or with one more."""
    if old.pair.labels is new.pair.labels:
        return False
    family = old.recipe.get("family")
    if old.title == new.title or (family and family == new.recipe.get("family")):
        return False
    return list(old.pair.labels) != list(new.pair.labels)


QUESTION = option("question", "which", ("which", "differ", "share"), _PLAN)
POWER = decimal("power", 80.0, *_PER_CENT, _PLAN)
ALPHA = decimal("alpha", 5.0, *_PER_CENT, _PLAN)
ALTERNATIVE = option("alternative", "two-sided", ("two-sided", "greater"), _PLAN)
SHARE = decimal("share", 50.0, 0, 100, _PLAN)
MARGIN = decimal("margin", 5.0, 0.01, 50, _PLAN)
DEVICE = option("device", "computer", ("computer", "die", "coins", "dice", "cards"), _PLAN)
DESIGN = option("design", RECOMMENDED, _DESIGNS, _PLAN)
WORDING = replace(text("wording", "", ()), lapses=_is_another_subject)
