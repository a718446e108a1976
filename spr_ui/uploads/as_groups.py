"""Work an upload out into the distributions of several groups."""

from dataclasses import replace

from spr_core.many.named_distributions import MAX_ANSWERS, Distributions, check_answer_count
from spr_core.reading.adjust import NumberLine
from spr_core.reading.adjust_groups import bin_groups, mixture_of, smooth_groups
from spr_core.reading.many_groups import account_for_groups
from spr_core.saving.container import is_saved
from spr_core.support.errors import InputError, TimeLimitError
from spr_ui.state.groups_text import read_groups, write_groups
from spr_ui.uploads.as_pair import with_coded_answers
from spr_ui.uploads.outcome import Outcome, counted, with_tables
from spr_ui.uploads.peaks import adjusting_peak
from spr_ui.uploads.read_file import ReadFile, Reserve, Tally
from spr_ui.uploads.upload import Upload

_DEFAULT_BINS = 8  # few enough for the page to follow a drag
_IS_SAVED = "That is a saved scenario, which has two groups. Open it under “Your data”."


def work_out_groups(
    upload: Upload, before: Outcome | None = None, reserve: Reserve = lambda _: None
) -> Outcome:
    """Read an upload as `work_out_pair` does. The result is the text that a link holds."""
    (chosen,) = upload.files
    if is_saved(chosen.file.content):
        return Outcome(upload, (ReadFile(chosen, error=_IS_SAVED),))
    if before and before.has_counts_for(upload):
        outcome = before.reused_for(upload)
    else:
        outcome = _count(with_tables(upload, before, reserve), reserve)
    if outcome.counts is None:
        return outcome
    labels = outcome.counts.labels
    reserve(adjusting_peak(len(labels)))
    bins = _DEFAULT_BINS if len(labels) > MAX_ANSWERS else 0
    numeric = outcome.are_numbers(labels)
    outcome = replace(outcome, can_adjust=True, default_bins=bins if numeric else None)
    try:
        groups, notes = _binned(outcome)
        check_answer_count(len(groups.labels))
        groups, more = smooth_groups(groups, outcome.upload.adjusting.pseudo_count)
        read_groups(text := write_groups(groups))
    except TimeLimitError:
        raise
    except InputError as error:
        return replace(outcome, error=str(error))
    return replace(outcome, result=text, notes=(*notes, *more))


def _count(outcome: Outcome, reserve: Reserve) -> Outcome:
    (read,) = outcome.files
    if read.error or not read.table:
        return outcome
    reserve(read.counting_peak)
    chosen = read.chosen
    try:
        account = account_for_groups(read.table, chosen.groups, chosen.counting, likeliest=True)
    except InputError as error:
        return outcome.with_files([read.failed(error)])
    groups = account.groups
    totals = dict(zip(map(str, groups.names), groups.weights.sum(axis=1).tolist(), strict=True))
    tally = Tally(account.roles, account.skipped, account.reading, totals)
    outcome = outcome.with_files([counted(read, tally, account.notes, account)])
    return replace(outcome, counts=groups, reading=account.reading.sentence)


def _binned(outcome: Outcome) -> tuple[Distributions, tuple[str, ...]]:
    groups, changes = outcome.counts, outcome.upload.adjusting
    if not (bins := outcome.default_bins if changes.bins is None else changes.bins):
        return groups, ()
    line = NumberLine.of(mixture_of(groups), outcome.files[0].chosen.counting.decimal)
    return bin_groups(groups, with_coded_answers(line, outcome), bins, changes.equal_mass)
