"""The parameters of /tradeoff. It also takes those of /test that make the plan."""

import re
from collections.abc import Mapping
from dataclasses import replace

from spr_core.support.errors import InputError, listing
from spr_ui.state.app_scenario import Data
from spr_ui.state.parameters import Parameter, decimal, flag, option, whole

_PAGE = ("tradeoff",)

# Stretches of answers, each from its first position up to but not including its last.
Runs = tuple[tuple[int, int], ...]
ADDABLE, MAX_ADDED = (2, 3, 4, 5, 6, 8, 12, 16, 32, 64), 3
VIEWS = "mechanisms", "blocks", "uncertainty"


def _read_runs(text: str) -> Runs:
    matches = [re.fullmatch("([0-9]{1,9})(?:-([0-9]{1,9}))?", part) for part in text.split(",")]
    runs = tuple((int(found[1]) - 1, int(found[2] or found[1])) for found in matches if found)
    if len(runs) < len(matches) or not all(0 <= start < end for start, end in runs):
        raise InputError("must be positions of answers, counted from 1, such as 1,4-5")
    return runs


def _write_runs(runs: Runs) -> str:
    return ",".join(f"{start + 1}-{end}" if end > start + 1 else str(end) for start, end in runs)


def _has_other_answers(old: Data, new: Data) -> bool:
    labels = old.pair.labels, new.pair.labels
    return labels[0] is not labels[1] and list(labels[0]) != list(labels[1])


def _read_budgets(text: str) -> tuple[int, ...]:
    chosen = text.split(",")
    if len(chosen) > MAX_ADDED or not set(chosen) <= set(map(str, ADDABLE)):
        raise InputError(f"must be up to {MAX_ADDED} of {listing(ADDABLE)}, with commas between")
    return tuple(sorted(set(map(int, chosen))))


def _implied_view(link: Mapping[str, str]) -> str | None:
    """Open an uncertain scenario on the cost of that, unless the link sets the first tab."""
    is_uncertain = bool(link.get("tol", "").strip("0."))
    return VIEWS[2] if is_uncertain and not any(each.name in link for each in FIRST_TAB) else None


PEOPLE = whole("people", 200, 1, 10**12, _PAGE)
LIMIT = decimal("limit", 50.0, 0.0001, 99.9999, _PAGE)
ABOUT = Parameter[Runs]("about", (), _read_runs, _PAGE, _write_runs, lapses=_has_other_answers)
PRIOR = option("prior", "mixture", ("mixture", "p0", "p1", "uniform"), _PAGE)
BELIEF = replace(decimal("belief", None, 0.0001, 99.9999, _PAGE), lapses=_has_other_answers)
FIRST_SCREEN = PEOPLE, LIMIT, ABOUT, PRIOR, BELIEF

VIEW = replace(option("view", VIEWS[0], VIEWS, _PAGE), implied=_implied_view)
KEEP = whole("keep", 80, 1, 99, _PAGE)
COMPARE = Parameter[tuple[int, ...]]("compare", (), _read_budgets, _PAGE)
AS_SHARE = flag("as_share", False, _PAGE)
LOG = flag("log", False, _PAGE)
FIRST_TAB = KEEP, COMPARE, AS_SHARE, LOG
