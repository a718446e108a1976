"""Counted reports together with their study, which says how to analyse them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from spr_core.inference.decision import Decision
from spr_core.inference.fit import uncertainty_sets
from spr_core.inference.reports import check_counts
from spr_core.inference.share import ShareEstimate, estimate_shares
from spr_core.inference.study_size import NonrandomizedTest
from spr_core.inference.two_sample import Comparison, compare_answers
from spr_core.studies.protocol import StudyProtocol
from spr_core.studies.questions import Analysis, OneSampleTest, TwoSampleTest
from spr_core.support.arrays import Indices
from spr_core.support.errors import quote


@dataclass(frozen=True, eq=False)
class Findings:
    """What tallies say. Each part is there only if the study's question asks for it.

    Attributes:
        shares: Where each report is one answer, the share of each, in each group.
        comparison: Whether two groups differ. Its first group is the study's `p0_group`, if known.
        decision: Which of the two hypotheses one group follows.
        estimate: The share of one group that follows P1.
    """

    shares: tuple[tuple[ShareEstimate, ...], ...] = ()
    comparison: Comparison | None = None
    decision: Decision | None = None
    estimate: ShareEstimate | None = None


@dataclass(frozen=True, eq=False)
class Tallies:
    """The reports of a study.

    Attributes:
        study: What was asked, the mechanism, and the analysis.
        counts: For each of the study's groups, the number of reports of each block.
        simulated: Whether any of the reports were made up.
        prespecified: Whether the analysis was recorded before the first report, as a poll does.

    Raises:
        InputError: A group is empty, or its counts are impossible.
    """

    study: StudyProtocol
    counts: Sequence[Indices]
    simulated: bool = False
    prespecified: bool = False

    def __post_init__(self) -> None:
        outputs = range(self.study.outputs)
        checked = [
            check_counts(counts, outputs, f"The group {quote(name)}" if name else "The tally")
            for name, counts in zip(self.study.groups, self.counts, strict=True)
        ]
        object.__setattr__(self, "counts", checked)

    @property
    def analysis(self) -> Analysis[Any]:
        """The study's analysis. If none was recorded, the usual one at 5 %."""
        return self.study.analysis or self.study.nearest_analysis(OneSampleTest())

    def analyse(self) -> Findings:
        """Run the study's analysis.

        Raises:
            InputError: The test is one-sided, and the study does not say which group is P0's.
        """
        study, analysis, pair = self.study, self.analysis, self.study.hypotheses
        if pair is not None and isinstance(analysis, OneSampleTest):
            sides = pair.p0, pair.p1
            near = uncertainty_sets(sides, study.block_of, study.epsilon, study.tolerance)
            test = NonrandomizedTest(*study.expected_reports(study.tolerance), near)
            return Findings(decision=analysis.analyse(test, *self.counts))
        shares = tuple(
            estimate_shares(counts, study.epsilon, 1 - analysis.alpha)
            for counts in (self.counts if study.shares_by_answer else ())
        )
        if pair is None:
            return Findings(shares, compare_answers(*self.counts) if len(shares) == 2 else None)
        test = NonrandomizedTest(*study.expected_reports())
        if not isinstance(analysis, TwoSampleTest):
            return Findings(shares, estimate=analysis.analyse(test, *self.counts))
        study.check_direction()
        first, second = self.counts
        if study.p0_group == study.groups[1]:
            first, second = second, first
        return Findings(shares, analysis.analyse(test, first, second))
