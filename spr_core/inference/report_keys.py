"""Which report each key of some counts stands for: an answer, or a number from 0 or from 1."""

import re
from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import Any

from spr_core.design.mechanism import Mechanism
from spr_core.support.checks import as_real
from spr_core.support.errors import InputError, listing
from spr_core.support.labels import (
    has_default_index,
    is_pandas,
    label_key,
    labels_of,
    values_of,
    warn,
)

Reports = dict[Hashable, int]

_WHOLE = re.compile(r"\s*[0-9]{1,9}(\.0*)?\s*")
_FROM_0 = "report numbers from 0, as privatize returns them"
_FROM_1 = "report numbers from 1, as in the dashboard's files"


def _numberings(keys: Collection[Any], outputs: int) -> dict[str, Reports]:
    """Return each way to read the keys as report numbers. Only text can come from a file."""
    are_texts = all(isinstance(key, str) and _WHOLE.fullmatch(key) for key in keys)
    numbers = {key: float(key) if are_texts else as_real(key) for key in keys}
    firsts = {_FROM_0: 0, _FROM_1: 1} if are_texts else {_FROM_0: 0}
    return {
        name: {key: int(number) - first for key, number in numbers.items()}
        for name, first in firsts.items()
        if all(number.is_integer() and 0 <= number - first < outputs for number in numbers.values())
    }


def numbered_reports(keys: Collection[Any], outputs: int) -> Reports | None:
    """Return the report of each key if all of them are report numbers, which may be text.

    Raises:
        InputError: They could be numbered from 0 or from 1.
    """
    found = _numberings(keys, outputs) if keys else {}
    if len(found) > 1:
        raise InputError(
            f"The labels {listing(list(keys))} could be {_FROM_0}, or {_FROM_1}. Give whole "
            "numbers from 0 in place of the texts, as with .rename(int) or "
            ".rename(lambda text: int(text) - 1)."
        )
    if _FROM_1 in found:
        warn(f"The labels {listing(list(keys))} were taken as {_FROM_1}.")
    return next(iter(found.values()), None)


def _as_answers(best: Mechanism, keys: Collection[Any]) -> Reports | None:
    """Return the block of each key, if all of them are answers."""
    if isinstance(best.labels, range):
        return None
    # Labels that came from a file or from SciPy are text, even where they are numbers.
    places = {str(label): at for at, label in enumerate(best.labels)}
    exact = {label_key(label): at for at, label in enumerate(best.labels)}
    found = {key: exact.get(label_key(key), places.get(str(key), -1)) for key in keys}
    return None if -1 in found.values() else {k: int(best.block_of[at]) for k, at in found.items()}


def reports_of_keys(best: Mechanism, keys: Collection[Any]) -> Reports | None:
    """Return the report that each key stands for, or None if they are no reports at all.

    Keys that could be answers or report numbers get a warning, if that changes their meaning.
    """
    answers, numberings = _as_answers(best, keys), _numberings(keys, best.outputs)
    is_one_each = best.outputs == len(best.labels) and not isinstance(best.labels, range)
    if answers is not None and is_one_each:
        return _answers_or_numbers(best, answers, numberings)
    if numberings or not (answers or is_one_each):
        return numbered_reports(keys, best.outputs)
    if answers:
        raise InputError(
            "These labels are answers, but this mechanism puts several answers in one block, and "
            f"a report names only the block. Use the report numbers, 0 to {best.outputs - 1}."
        )
    raise InputError(
        f"The labels {listing(list(keys))} are neither all answers ({listing(best.labels)}) "
        f"nor all report numbers (0 to {best.outputs - 1})."
    )


def _answers_or_numbers(
    best: Mechanism, answers: Reports, numberings: dict[str, Reports]
) -> Reports:
    """Take texts that are the answers' own labels as answers, and numbers from 0 as reports."""
    readings = {"answers": answers} | numberings
    are_labels = all(isinstance(key, str) and key in best.labels for key in answers)
    taken = _FROM_0 if _FROM_0 in readings and not are_labels else "answers"
    if rivals := [name for name, reports in readings.items() if reports != readings[taken]]:
        in_order = listing([best.labels[at] for at in best.order.tolist()])
        warn(
            f"{listing(list(answers))} were taken as {taken}, but could be {' or '.join(rivals)}. "
            "To leave no doubt, give the counts as a list in the order of the reports. That is the "
            f"order of the answers {in_order}."
        )
    return readings[taken]


def is_labelled(counts: object) -> bool:
    """Say whether counts name their outputs, as a dict or the result of `value_counts` does."""
    if is_pandas(counts, "Series"):
        return not has_default_index(counts) or getattr(counts, "name", None) == "count"
    return isinstance(counts, Mapping)


def by_report(counts: Any, reports: Reports) -> dict[int, Any]:
    """Key labelled counts by their reports."""
    keys = labels_of(counts) or ()
    found = dict(zip((reports[label_key(key)] for key in keys), values_of(counts), strict=True))
    if len(found) < len(keys):
        raise InputError("The counts name one answer twice. Add up the repeats first.")
    return found


def counts_by_report(best: Mechanism, groups: Sequence[Any]) -> list[Any]:
    """Turn labelled counts into counts by report. All groups are read alike."""
    keys = (key for group in groups if is_labelled(group) for key in labels_of(group) or ())
    reports = reports_of_keys(best, dict.fromkeys(map(label_key, keys)))
    return [by_report(each, reports) if reports and is_labelled(each) else each for each in groups]
