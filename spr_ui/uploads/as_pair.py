"""Work an upload out into P0 and P1. The app and the static site both do it by these steps."""

from collections.abc import Sequence
from dataclasses import replace

from spr_core.model.axis import DEFAULT_VARIABLE
from spr_core.model.hypotheses import DEFAULT_NAMES, Hypotheses, check_size
from spr_core.reading.adjust import NumberLine, smooth
from spr_core.reading.cells.notes import reworded
from spr_core.reading.counting.accounting import account_for
from spr_core.reading.counting.measurements import needs_bins, numbers_behind
from spr_core.reading.counting.one_distribution import (
    CountedDistribution,
    Side,
    count_distribution,
    count_together,
    pair_distributions,
)
from spr_core.reading.round_bins import default_bins, round_bins, without_bins
from spr_core.saving.container import is_saved
from spr_core.studies.bootstrap import sampled_counts
from spr_core.support.errors import InputError, TimeLimitError, listing
from spr_ui.limits import LIMITS
from spr_ui.state.app_scenario import Data
from spr_ui.state.saved import read_scenario
from spr_ui.text import clip
from spr_ui.uploads.outcome import Outcome, counted, with_tables, without_advice
from spr_ui.uploads.peaks import adjusting_peak, reading_peak
from spr_ui.uploads.read_file import ReadFile, Reserve, Tally
from spr_ui.uploads.upload import SIDE_IN_NAME, Upload, in_order


def work_out_pair(
    upload: Upload, before: Outcome | None = None, reserve: Reserve = lambda _: None
) -> Outcome:
    """Read an upload, and take from the outcome `before` whatever its choices leave alone."""
    if saved := next((each for each in upload.files if is_saved(each.file.content)), None):
        reserve(reading_peak(saved.file.content))
        return _opened(replace(upload, sides=(saved, None)), before, reserve)
    outcome = Outcome(upload, counts=upload.given)
    try:
        if before and before.has_counts_for(upload):
            outcome = before.reused_for(upload)
        elif upload.files:
            outcome = _with_partner(with_tables(upload, before, reserve), before, reserve)
            reserve(sum(read.counting_peak for read in outcome.files if not read.error))
            outcome, found = _count(outcome)
            outcome = _paired(outcome, *found) if len(found) == 2 else outcome
        if outcome.counts is None:
            return outcome
        labels = outcome.counts.pair.labels
        reserve(adjusting_peak(len(labels)))
        bins = 0 if outcome.are_numbers(labels) else None
        outcome = replace(outcome, can_adjust=True, default_bins=bins)
        return _adjusted(outcome)
    except TimeLimitError:
        raise
    except InputError as error:
        return replace(outcome, error=str(error))


def _opened(upload: Upload, before: Outcome | None, reserve: Reserve) -> Outcome:
    """Read a saved scenario or mechanism."""
    (saved,) = upload.files
    try:
        scenario = read_scenario(saved.file.content)
    except InputError as error:
        return Outcome(upload, (ReadFile(saved).failed(error),))
    outcome = work_out_pair(Upload.of_data(scenario.data), before, reserve)
    return replace(outcome, result=scenario.data, saved=scenario)


def _with_partner(outcome: Outcome, before: Outcome | None, reserve: Reserve) -> Outcome:
    """If a new file has turned out to hold one distribution, put the other beside it."""
    upload, (new, _) = replace(outcome.upload, partner=(None, None)), outcome.upload.sides
    if not (new and new.holds == "one" and any(outcome.upload.partner)):
        return replace(outcome, upload=upload)
    sides = in_order(*(each or new for each in outcome.upload.partner))
    known = Outcome(upload, (*(before.files if before else ()), *outcome.files))
    return with_tables(replace(upload, sides=sides), known, reserve)


def _count(outcome: Outcome) -> tuple[Outcome, Sequence[CountedDistribution]]:
    """Count each file. Return too the distributions of those that hold one each."""
    if outcome.files[0].chosen.holds == "two":
        return _count_pair(outcome), ()
    files = list(outcome.files)
    sides = [Side(x.table, x.chosen.mapping, x.chosen.counting) for x in files if x.table]
    try:
        is_whole = len(files) == 2 and not any(read.error for read in files)
        found = dict(enumerate(count_together(sides[0], sides[1], True))) if is_whole else {}
    except TimeLimitError:
        raise
    except InputError as error:  # counting each alone shows which is at fault
        found, outcome = {}, replace(outcome, error=str(error))
    for at, read in enumerate(files):
        try:
            if read.table and not read.error:
                own = read.table, read.chosen.mapping, read.chosen.counting
                one = found[at] = found.get(at) or count_distribution(*own, likeliest=True)
                tally = Tally(one.roles, one.skipped, one.reading, {"": float(one.weights.sum())})
                files[at] = counted(read, tally, one.notes)
        except InputError as error:
            files[at], outcome = read.failed(error), replace(outcome, error="")
    return outcome.with_files(files), () if outcome.error else list(found.values())


def _count_pair(outcome: Outcome) -> Outcome:
    (read,) = outcome.files
    if read.error or not read.table:
        return outcome
    try:
        account = account_for(read.table, read.chosen.mapping, read.chosen.counting, likeliest=True)
    except InputError as error:
        return outcome.with_files([read.failed(error)])
    pair = account.pair
    sides = zip(DEFAULT_NAMES, pair.names, pair.totals, strict=True)
    totals = {side if name == side else f"{side}, {name}": total for side, name, total in sides}
    read = counted(
        read, Tally(account.roles, account.skipped, account.reading, totals), pair.notes, account
    )
    return _with_counts(outcome.with_files([read]), pair, read.notes)


def _paired(outcome: Outcome, first: CountedDistribution, second: CountedDistribution) -> Outcome:
    files = outcome.files
    merge = any(read.chosen.counting.merge_similar for read in files)
    pair = pair_distributions(first, second, _names(files), merge)
    own = [reworded(note, f"{read.name}: {note}") for read in files for note in read.notes]
    return _with_counts(outcome, pair, (*own, *without_advice(pair.notes)))


def _with_counts(outcome: Outcome, pair: Hypotheses, notes: tuple[str, ...]) -> Outcome:
    by = f", by {clip(outcome.variable, 50)}" if outcome.variable else ""
    title = " and ".join(read.chosen.file.name for read in outcome.files) + by
    counts = Data(pair if notes == pair.notes else replace(pair, notes=notes), title)
    return replace(outcome, counts=counts, reading=pair.reading)


def _names(files: Sequence[ReadFile]) -> tuple[str, str]:
    """Call each distribution after its file, if the two names say more than P₀ and P₁ do."""
    first, second = (read.chosen.file.name.rpartition(".")[0] for read in files)
    plain = first == second or not (first and second) or SIDE_IN_NAME.fullmatch(first)
    return DEFAULT_NAMES if plain else (first, second)


def _sample_size(pair: Hypotheses) -> float | None:
    """Return the number of people in the smaller group, or None for weights that are exact."""
    is_sample = pair.effective_sizes or sampled_counts(pair) is not None or needs_bins(pair)
    return min(pair.sample_sizes) if is_sample else None


def _adjusted(outcome: Outcome) -> Outcome:
    """Make the bins, and smooth."""
    counts, changes, files = outcome.counts, outcome.upload.adjusting, outcome.files
    pair, has_numbers = counts.pair, outcome.default_bins is not None
    line = None
    if changes.bins or (outcome.answers and (has_numbers or pair.axis)):
        line = NumberLine.of(pair, files[0].chosen.counting.decimal if files else None)
        if has_numbers and outcome.answers and (people := _sample_size(pair)):
            outcome = replace(outcome, default_bins=default_bins(line, people))
    try:
        name = outcome.variable or (pair.axis.name if pair.axis else DEFAULT_VARIABLE)
        if line and (bins := outcome.default_bins if changes.bins is None else changes.bins):
            pair = round_bins(with_coded_answers(line, outcome), bins, changes.equal_mass, name)
        elif line:
            pair = without_bins(line, name)
        check_size(len(pair.labels), LIMITS.symbols)
        pair = smooth(pair, changes.pseudo_count)
    except TimeLimitError:
        raise
    except InputError as error:
        return replace(outcome, error=str(error))
    result = counts if pair is counts.pair else Data(pair, counts.title)
    return replace(outcome, result=result, notes=pair.notes[sum(len(x.notes) for x in files) :])


def with_coded_answers(line: NumberLine, outcome: Outcome) -> NumberLine:
    """Add the answers that a statistics package gives as words with a number behind them."""
    pair = line.pair
    if not any(column.codebook.codes for column in outcome.answers):
        return line
    labels = list(pair.labels)
    for column in outcome.answers:
        labels = numbers_behind(labels, column)
    coded = [f"{a} = {b}" for a, b in zip(pair.labels, labels, strict=True) if a != b]
    if not coded:
        return line
    note = f"Labelled answers went into the bins by their numbers: {listing(coded, 6)}."
    return NumberLine.of(replace(pair, labels=labels, notes=(*pair.notes, note)), ".")
