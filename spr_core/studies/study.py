"""A study: a question, the mechanism that suits it, its size, and the analysis that fits."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any, Generic, Literal, overload

from spr_core.design.mechanism import Mechanism
from spr_core.design.solver import design, prepare
from spr_core.inference.decision import Decision
from spr_core.inference.fit import uncertainty_sets
from spr_core.inference.power import check_report_count
from spr_core.inference.report_keys import counts_by_report, reports_of_keys
from spr_core.inference.reports import list_reports
from spr_core.inference.sequential import SequentialDecision, decide_in_sequence
from spr_core.inference.share import ShareEstimate
from spr_core.inference.study_size import NonrandomizedTest
from spr_core.inference.two_sample import Comparison
from spr_core.model.alphabet import Alphabet
from spr_core.model.cells import Hypothesis
from spr_core.objectives.catalogue import Objective, parse_objective
from spr_core.studies.dice import Device, Procedure, check_device, design_for_device
from spr_core.studies.planning import distinct
from spr_core.studies.questions import Analysis, OneSampleTest, Result, make_analysis
from spr_core.support.checks import check_epsilon, check_max_outputs, check_tolerance
from spr_core.support.errors import InputError
from spr_core.support.labels import Weights
from spr_core.support.lazy import cached_property


@dataclass(frozen=True, eq=False, repr=False)
class Study(Generic[Result]):
    """A planned study. `plan` makes one.

    Attributes:
        mechanism: What each respondent's answer goes through.
        analysis: The question, with its level and its power or margin.
        procedure: What to do with the die, coins or cards, if a device was asked for.

    >>> plan([1, 0], [0, 1], epsilon=1, question="share", margin=0.1)
    Study(question='share', size=469, epsilon=1, outputs=2)
    """

    mechanism: Mechanism
    analysis: Analysis[Result]
    procedure: Procedure | None = None

    def __repr__(self) -> str:
        return (
            f"Study(question={self.question!r}, size={self.size}, "
            f"epsilon={self.mechanism.epsilon:.4g}, outputs={self.mechanism.outputs})"
        )

    @property
    def question(self) -> str:
        """`which`, `differ` or `share`."""
        return self.analysis.name

    @cached_property
    def size(self) -> int:
        """The number of reports to collect; for `differ`, in each group."""
        return self.analysis.size(self._test)

    @cached_property
    def _test(self) -> NonrandomizedTest:
        best = self.mechanism
        if not best.tolerance:
            return NonrandomizedTest(best.m0, best.m1)
        pair = best.hypotheses.p0, best.hypotheses.p1
        near = uncertainty_sets(pair, best.block_of, best.epsilon, best.tolerance)
        return NonrandomizedTest(best.m0, best.m1, near)

    def reach(self, size: int) -> float:
        """Return the power with so many reports in each group, or for `share` the margin."""
        return self.analysis.power_or_margin(self._test)(check_report_count(size))

    def analyse(self, counts: Any, counts1: Weights | None = None) -> Result:
        """Run the analysis that this study was planned for.

        Args:
            counts: The number of reports of each output, as for `decide`. Where each block is one
                answer, a dict or a `value_counts()` may be keyed by those answers. For `differ`,
                the counts of group 0, or a pair with those of both groups.
            counts1: For `differ`, those of group 1.

        Returns:
            What `decide`, `compare_groups` or `estimate_share` returns. With a tolerance, the fit
            is the best within it.

        Raises:
            InputError: The counts are impossible, or not those of the right number of groups.
        """
        if self.analysis.groups == 1:
            if counts1 is not None:
                raise InputError(f"The question {self.question!r} takes the counts of one group.")
            groups, names = [counts], ["counts"]
        else:
            groups = [counts, counts1] if counts1 is not None else [*_two_groups(counts)]
            names = ["counts0", "counts1"]
        checked = map(self._test.check_counts, counts_by_report(self.mechanism, groups), names)
        return self.analysis.analyse(self._test, *checked)

    def analyse_in_sequence(self, reports: Iterable[Hashable]) -> SequentialDecision:
        """Run `decide_in_sequence` with this study's mechanism and rates. Only for `which`."""
        if not isinstance(self.analysis, OneSampleTest):
            raise InputError("Only the question 'which' can stop early.")
        best, reports = self.mechanism, list_reports(reports)
        if numbers := reports_of_keys(best, dict.fromkeys(reports)):
            reports = [numbers[report] for report in reports]
        return decide_in_sequence(
            best.m0, best.m1, reports, self.analysis.alpha, self.analysis.power
        )


def _two_groups(counts: Any) -> tuple[Any, Any]:
    if hasattr(counts, "columns"):
        raise InputError("Give a DataFrame's two groups one by one: analyse(counts0, counts1).")
    try:
        first, second = counts
        if not isinstance(first, str) and len(first) and len(second):
            return first, second
    except (TypeError, ValueError):
        pass
    raise InputError("The question 'differ' takes two groups: analyse(counts0, counts1).")


@overload
def plan(
    p0: Hypothesis, p1: Hypothesis, epsilon: float, question: Literal["which"] = ...,
    alpha: float = ..., power: float = ..., **options: Any,
) -> Study[Decision]: ...  # fmt: skip
@overload
def plan(
    p0: Hypothesis, p1: Hypothesis, epsilon: float, question: Literal["differ"], alpha: float = ...,
    power: float = ..., **options: Any,
) -> Study[Comparison]: ...  # fmt: skip
@overload
def plan(
    p0: Hypothesis, p1: Hypothesis, epsilon: float, question: Literal["share"], alpha: float = ...,
    power: float = ..., **options: Any,
) -> Study[ShareEstimate]: ...  # fmt: skip
@overload
def plan(
    p0: Hypothesis, p1: Hypothesis, epsilon: float, question: str, alpha: float = ...,
    power: float = ..., **options: Any,
) -> Study[Any]: ...  # fmt: skip
def plan(  # type: ignore[misc]
    p0: Hypothesis,
    p1: Hypothesis,
    epsilon: float,
    question: str = "which",
    alpha: float = 0.05,
    power: float = 0.8,
    *,
    tolerance: float = 0,
    alternative: str = "two-sided",
    share: float = 0.5,
    margin: float = 0.05,
    max_outputs: int | None = None,
    objective: str | None = None,
    device: str | None = None,
) -> Study[Any]:
    """Choose the mechanism for a question, and say how many people to ask.

    Args:
        p0: The first hypothesis: a weight for each answer, or a SciPy distribution.
        p1: The second, of the same kind.
        epsilon: The privacy level, from 0 to 50.
        question: `which` of two known distributions is it, do two groups `differ`, or what
            `share` of the population follows p1.
        alpha: The most chance of a false alarm. For `share`, one minus the confidence.
        power: The least chance of finding p1, or the difference, when it is there.
        tolerance: For `which`, how far each true distribution may lie from its hypothesis in
            total variation. The level and the power then hold for all such pairs.
        alternative: For `differ`, `two-sided` or `greater`, as in `compare_groups`.
        share: For `share`, a guess at the share.
        margin: For `share`, half the width of the interval that is wanted.
        max_outputs: The most outputs that the mechanism may have, or None for any number.
        objective: Use this objective's optimum. By default `which` takes the best of four, and
            the other two take that of the Fisher information.
        device: `die`, `coins`, `dice` or `cards`, for the best mechanism that it can run within
            epsilon. The study then has that mechanism's own ε.

    Returns:
        A `Study`, with `mechanism`, `size` and `analyse(counts)`.

    Raises:
        InputError: An argument is out of range, no number of reports can tell the hypotheses
            apart, the device cannot be that private, or a tolerance is given for another
            question than `which`.

    >>> study = plan([94, 51, 45, 14, 4], [57, 34, 35, 37, 24], epsilon=1)
    >>> study.size, study.analyse([58, 72]).verdict()
    (130, 'reject')
    """
    analysis = make_analysis(question, alpha, power, alternative, share, margin)
    epsilon, budget = check_epsilon(epsilon), check_max_outputs(max_outputs)
    if check_tolerance(tolerance) and not isinstance(analysis, OneSampleTest):
        raise InputError(
            f"A tolerance is for the question 'which' alone. The question {analysis.name!r} uses "
            "p0 and p1 as they are."
        )
    chosen = None if device is None else check_device(device)
    goals = list(map(parse_objective, analysis.objectives if objective is None else (objective,)))
    alphabet = prepare(p0, p1, goals, tolerance)
    tried = [_make_study(alphabet, epsilon, goal, budget, analysis, chosen) for goal in goals]
    different = distinct([study.mechanism for study in tried])
    studies = (study for study in tried if study.mechanism in different)
    return min(studies, key=_rank)


def _rank(study: Study[Any]) -> tuple[int, int]:
    """Rank by `study_size` itself, so that the reserve for “fit neither” changes no design."""
    analysis, size = study.analysis, study.size
    if isinstance(analysis, OneSampleTest) and analysis.reserve:
        size = study._test.study_size(analysis.alpha, analysis.power)
    return size, study.mechanism.outputs


def _make_study(
    alphabet: Alphabet,
    epsilon: float,
    objective: Objective,
    budget: int | None,
    analysis: Analysis[Result],
    device: Device | None = None,
) -> Study[Result]:
    """Return the study that uses one objective's optimum."""
    check_informative(alphabet, epsilon, budget)
    if device is None:
        return Study(design(alphabet, epsilon, objective, budget), analysis)
    best, procedure = design_for_device(alphabet, epsilon, objective, budget, device)
    return Study(best, analysis, procedure)


def check_informative(alphabet: Alphabet, epsilon: float, budget: int | None) -> None:
    """Say why no mechanism's reports could differ between the hypotheses, if that is so."""
    if alphabet.classes == 1:
        equal = not alphabet.nominal.gap.any()
        cause = (
            "P₀ and P₁ are equal"
            if equal
            else f"With an uncertainty η of {alphabet.tolerance:g}, P₀ and P₁ could be equal"
        )
    elif not math.expm1(epsilon):
        cause = "At ε = 0 a report says nothing of P₀ and P₁"
    elif budget == 1:
        cause = "With one output a report says nothing of P₀ and P₁"
    else:
        return
    raise InputError(f"{cause}, so no number of reports can tell them apart.")
