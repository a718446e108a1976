"""Run a study many times, from people through `privatize` to the analysis."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from spr_core.design.mechanism import Mechanism
from spr_core.design.tolerance import least_favourable
from spr_core.inference.binomial import is_significant
from spr_core.inference.decision import log_ratio, p_value
from spr_core.inference.outcomes import batches
from spr_core.inference.reports import ReportModel
from spr_core.inference.sequential import stopping_bounds
from spr_core.inference.share import share_interval
from spr_core.inference.two_sample import comparison, scores_of
from spr_core.model.alphabet import sort_symbols
from spr_core.model.response import report_chances
from spr_core.studies.questions import OneSampleTest, ShareEstimation, TwoSampleTest
from spr_core.support.arrays import Flags, Floats, Indices
from spr_core.support.progress import Progress, ignore

MAX_PEOPLE = 3_000_000
_EFFORT = 0.02  # of a full permutation test: 2,000 splits where they are too many to list


def populations(best: Mechanism) -> tuple[Floats, Floats]:
    """Return P0 and P1, or with a tolerance the pair within it that is hardest to tell apart."""
    pair = best.hypotheses
    if not best.tolerance:
        return pair.p0, pair.p1
    return least_favourable(sort_symbols(pair.weights0, pair.weights1), best.tolerance).masses[:2]


def by_person(size: int, trials: int) -> bool:
    """Say whether each answer is drawn and privatized, or the reports are drawn directly."""
    return size * trials <= MAX_PEOPLE


@dataclass(frozen=True, eq=False)
class Tests:
    """Studies in which the null hypothesis is true (row 0), and false (row 1).

    Attributes:
        statistics: The log-likelihood ratio of each study, or its difference in mean scores.
        rejected: Whether each study rejected the null hypothesis.
    """

    statistics: Floats
    rejected: Flags


@dataclass(frozen=True, eq=False)
class Estimates:
    """The estimate and the interval of each study, and whether that holds the true share."""

    shares: Floats
    lows: Floats
    highs: Floats
    covered: Flags


@dataclass(frozen=True, eq=False)
class Sequences:
    """Studies that stop early, under P0 (row 0) and under P1 (row 1).

    Attributes:
        stopped_at: The number of reports that each one used.
        favours: The hypothesis that it stopped for.
    """

    stopped_at: Indices
    favours: Indices


def _counts(
    best: Mechanism, answers: Floats, size: int, trials: int, rng: np.random.Generator
) -> Iterator[Indices]:
    """Yield the counts of each study, a batch at a time."""
    outputs, each = best.outputs, by_person(size, trials)
    chances = report_chances(best.block_of, best.epsilon, answers)
    for count in batches(trials, max(size, outputs) if each else outputs):
        if each:
            reports = best.privatize(rng.choice(len(answers), (count, size), p=answers), rng)
            cells = (reports + outputs * np.arange(count)[:, None]).ravel()
            yield np.bincount(cells, minlength=count * outputs).reshape(count, outputs)
        else:
            yield rng.multinomial(size, chances / chances.sum(), count)


def simulate_which(
    best: Mechanism,
    analysis: OneSampleTest,
    size: int,
    trials: int,
    seed: int,
    progress: Progress = ignore,
) -> Tests:
    """Test the reports of people from each hypothesis, with the p-value of `decide`."""
    model, rng, rows = ReportModel(best.m0, best.m1), np.random.default_rng(seed), []
    for side, answers in enumerate(populations(best)):
        parts = _counts(best, answers, size, trials, rng)
        rows.append(np.concatenate([log_ratio(model, model.by_class(part)) for part in parts]))
        progress((side + 1) / 4)

    def rejects(total: float) -> bool:
        progress(0.75)
        return bool(is_significant(p_value(model, total, size)[0], analysis.alpha))

    # The p-value falls as the sum rises, so a few of them settle every verdict.
    sums = np.array(rows)
    ordered = np.unique(sums).tolist()
    return Tests(sums, sums >= [*ordered, np.inf][bisect_left(ordered, True, key=rejects)])


def simulate_differ(
    best: Mechanism,
    analysis: TwoSampleTest,
    size: int,
    trials: int,
    seed: int,
    progress: Progress = ignore,
) -> Tests:
    """Compare a group from P0 with another from P0, and with one from P1."""
    model, sides = ReportModel(best.m0, best.m1), populations(best)
    rng = np.random.default_rng(seed)
    scores, found = scores_of(model), list[tuple[float, bool]]()
    seen: dict[bytes, tuple[float, bool]] = {}
    for answers in sides:
        groups = (_counts(best, side, size, trials, rng) for side in (sides[0], answers))
        for parts in zip(*groups, strict=True):
            for first, second in zip(*map(model.by_class, parts), strict=True):
                key = first.tobytes() + second.tobytes() if best.outputs < 10 else b""
                if not key or key not in seen:
                    test = comparison(scores, first, second, analysis.alternative, _EFFORT)
                    seen[key] = test.difference, test.differ(analysis.alpha)
                    progress(len(found) / (2 * trials))
                found.append(seen[key])
    statistics, rejected = np.array(found).T.reshape(2, 2, trials)
    return Tests(statistics, rejected > 0)


def simulate_share(
    best: Mechanism,
    analysis: ShareEstimation,
    size: int,
    trials: int,
    seed: int,
    progress: Progress = ignore,
) -> Estimates:
    """Estimate the share in a population where it is the one that was guessed."""
    model, (p0, p1) = ReportModel(best.m0, best.m1), populations(best)
    answers, found = (1 - analysis.share) * p0 + analysis.share * p1, list[tuple[float, ...]]()
    for part in _counts(best, answers, size, trials, np.random.default_rng(seed)):
        for classes in model.by_class(part):
            share, interval, _, fits = share_interval(model, classes, 1 - analysis.alpha)
            found.append((share, *interval, fits))
            progress(len(found) / trials)
    shares, lows, highs, fitting = np.array(found).T
    return Estimates(
        shares, lows, highs, (fitting > 0) & (lows <= analysis.share) & (analysis.share <= highs)
    )


def simulate_in_sequence(
    best: Mechanism, analysis: OneSampleTest, trials: int, seed: int, progress: Progress = ignore
) -> Sequences:
    """Ask people from each hypothesis one by one, until Wald's test stops."""
    model, rng = ReportModel(best.m0, best.m1), np.random.default_rng(seed)
    ratios = model.ratios[model.class_of]
    low, high = stopping_bounds(analysis.alpha, analysis.power)
    stopped_at, favours = np.zeros((2, 2, trials), dtype=np.int64)
    for side, answers in enumerate(populations(best)):
        going, sums, step = np.arange(trials), np.zeros(trials), 16
        while len(going):
            people = rng.choice(len(answers), (len(going), step), p=answers)
            paths = sums[:, None] + ratios[best.privatize(people, rng)].cumsum(axis=1)
            outside = (paths <= low) | (paths >= high)
            done, last = outside.any(axis=1), outside.argmax(axis=1)
            stopped_at[side, going] += np.where(done, last + 1, step)
            favours[side, going[done]] = paths[done, last[done]] >= high
            going, sums = going[~done], paths[~done, -1]
            step = min(2 * step, max(500_000 // (len(going) + 1), 16))
            progress((side + 1 - len(going) / trials) / 2)
    return Sequences(stopped_at, favours)
