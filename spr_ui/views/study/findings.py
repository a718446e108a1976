"""Put a study's analysis and its result into words."""

from dataclasses import dataclass
from typing import Any

from spr_core.inference.decision import Decision
from spr_core.inference.share import ShareEstimate
from spr_core.inference.two_sample import Comparison
from spr_core.model.hypotheses import DEFAULT_NAMES
from spr_core.reading.cells.table import fold
from spr_core.studies.protocol import StudyProtocol
from spr_core.studies.questions import Analysis, OneSampleTest, TwoSampleTest
from spr_core.studies.tallies import Findings, Tallies
from spr_core.support.errors import counted
from spr_ui.text import number, shorten


@dataclass(frozen=True)
class Conclusion:
    """A result as plain text.

    Attributes:
        headline: The verdict or the estimate, in a sentence.
        details: Further sentences on what it means.
        found: Whether something was found: a rejection, a difference or a share.
        trouble: Whether the reports do not fit the design, so that there is no result.
    """

    headline: str
    details: tuple[str, ...] = ()
    found: bool = False
    trouble: bool = False


def rate(share: float) -> str:
    """Write a rate that was asked for, with all its digits."""
    return f"{100 * share:.10g}\xa0%"


def points(share: float, margin: float = 1.0) -> str:
    """Write a share to a tenth of a point, or finer if its margin calls for that."""
    digits = next((n for n in range(1, 8) if margin >= 10 ** -(n + 1) / 2), 8)
    return f"{100 * share:.{digits}f}\xa0%"


def interval_words(found: ShareEstimate) -> str:
    """Write an interval, which is never “0 % to 0 %”."""
    low, high = found.interval
    return f"{points(low, high - low)} to {points(high, high - low)}" if found.fits else "no fit"


def hypothesis_names(names: tuple[str, str]) -> tuple[str, str]:
    """Name each hypothesis by its symbol, and by its own name if it has one."""
    first, second = (
        symbol if name == symbol else f"{symbol} ({shorten(name, 30)})"
        for symbol, name in zip(DEFAULT_NAMES, names, strict=True)
    )
    return first, second


def p_words(p_value: float, error: float = 0.0) -> str:
    """Write a p-value, and say so if it was sampled."""
    text = f"p = {number(p_value)}" if p_value > 1e-300 else "p < 1e-300"
    if error:
        text += f" (estimated by simulation, with a standard error of {number(error, 2)})"
    return text


def analysis_words(analysis: Analysis[Any]) -> str:
    """Say what an analysis is, with its level."""
    level = f"at the significance level {rate(analysis.alpha)}"
    if isinstance(analysis, OneSampleTest):
        return f"a test of P₀ against P₁, {level}"
    if isinstance(analysis, TwoSampleTest):
        sides = "one-sided" if analysis.alternative == "greater" else "two-sided"
        return f"a {sides} test of whether two groups differ, {level}"
    return f"an estimate of a share, with {rate(1 - analysis.alpha)} confidence"


def direction_words(study: StudyProtocol) -> str:
    """Say how two groups are expected to differ, if the study knows."""
    if study.p0_group is None or study.hypotheses is None:
        return ""
    (other,) = set(study.groups) - {study.p0_group}
    first, second = hypothesis_names(study.hypotheses.names)
    return (
        f"The group “{shorten(study.p0_group, 120)}” is expected to answer like {first}, and "
        f"“{shorten(other, 120)}” like {second}."
    )


def conclusion(tallies: Tallies, found: Findings) -> Conclusion:
    """Put the findings of `Tallies.analyse` into words."""
    study, alpha = tallies.study, tallies.analysis.alpha
    names = hypothesis_names(study.hypotheses.names if study.hypotheses else DEFAULT_NAMES)
    if found.decision:
        return _decided(found.decision, names, study.tolerance, alpha)
    if found.comparison:
        return _compared(study, found, found.comparison, alpha)
    if found.estimate and not found.shares:
        reports = "are of a kind that is more likely under P₁"
        return _estimated(found.estimate, f"answer like {names[1]}", reports)
    report, answer = _headline_answer(study, found.shares[0])
    return _estimated(found.shares[0][report], f"would truly answer {answer}", f"say {answer}")


def _headline_answer(study: StudyProtocol, shares: tuple[ShareEstimate, ...]) -> tuple[int, str]:
    """Return the report and the text of “yes”, or else of the answer of most interest."""
    words = [fold(label) for label in study.labels]
    if "yes" in words or "true" in words:
        at = words.index("yes" if "yes" in words else "true")
    elif study.hypotheses:
        at = int(study.hypotheses.p1.argmax())
    elif len(shares) == 2:
        at = 0
    else:
        at = max(range(len(shares)), key=lambda n: (shares[n].fits, shares[n].share))
    return int(study.block_of[at]), f"“{shorten(study.labels[at], 120)}”"


def _too_close(p_value: float, error: float, alpha: float) -> list[str]:
    if error and abs(p_value - alpha) < 2 * error:
        return [
            "The p-value is so near the level that its simulation error could change the verdict."
        ]
    return []


def _decided(found: Decision, names: tuple[str, str], tolerance: float, alpha: float) -> Conclusion:
    (first, second), verdict = names, found.verdict(alpha)
    if verdict == "neither":
        fit = p_words(found.fit_p_value) if found.fit_p_value > 1e-4 else "p < 0.0001"
        within = f", even within the uncertainty η = {tolerance:g}" if tolerance else ""
        return Conclusion(
            f"These reports fit neither {first} nor {second}{within}: the better fit has {fit}.",
            (
                "So the test cannot choose between them. Check that the reports were made with "
                "this mechanism, and use its numbering. If they were, people follow some other "
                "distribution: estimate a share, or compare two groups.",
            ),
            trouble=True,
        )
    action = (
        f"Reject {first} in favour of {second}" if verdict == "reject" else f"Do not reject {first}"
    )
    details = [
        f"The log-likelihood ratio of the {counted(found.size, 'report')} is "
        f"{number(found.log_ratio)}, where a value above 0 favours P₁. The p-value is the "
        "probability of a value at least this high if P₀ is true.",
        f"The verdict allows each hypothesis to be wrong by the uncertainty η = {tolerance:g}."
        if tolerance
        else "The verdict assumes that people follow P₀ or P₁ exactly.",
    ]
    if verdict == "reject" and found.log_ratio < 0:
        details.append(
            "The reports are too unusual for P₀, yet nearer to P₀ than to P₁: the truth may lie "
            "between the two."
        )
    return Conclusion(
        f"{action} at the level {rate(alpha)}: {p_words(found.p_value, found.p_error)}.",
        (*details, *_too_close(found.p_value, found.p_error, alpha)),
        found=verdict == "reject",
    )


def _compared(study: StudyProtocol, found: Findings, test: Comparison, alpha: float) -> Conclusion:
    differ, details = test.differ(alpha), []
    if found.shares and study.outputs == 2:
        report, answer = _headline_answer(study, found.shares[0])
        shares = (
            f"{points(own[report].share)} in “{shorten(name, 120)}”"
            for name, own in zip(study.groups, found.shares, strict=True)
            if own[report].fits
        )
        if estimates := " and ".join(shares):
            details.append(f"The estimated share of {answer} is {estimates}.")
    details.append(
        f"The p-value is {'one' if study.one_sided else 'two'}-sided, from a permutation test, "
        f"which splits the {sum(test.sizes):,} reports between the groups at random."
    )
    if study.hypotheses is None and study.outputs > 2:
        details.append(
            "Each answer was tested, and the smallest p-value was multiplied by the number of "
            "answers (Bonferroni's correction)."
        )
    elif (expected := direction_words(study)) and (differ or study.one_sided) and test.difference:
        way = "in that direction" if test.difference > 0 else "in the opposite direction"
        details.append(f"{expected} Their reports lean {way}.")
    if not differ:
        details.append("This does not show that the groups are alike: a difference can be missed.")
    verdict = "The two groups differ" if differ else "No difference between the groups was found"
    return Conclusion(
        f"{verdict} at the level {rate(alpha)}: {p_words(test.p_value, test.p_error)}.",
        (*details, *_too_close(test.p_value, test.p_error, alpha)),
        found=differ,
    )


def _estimated(found: ShareEstimate, people: str, reports: str) -> Conclusion:
    """Describe the share of people who do one thing, from that of reports which do another."""
    if not found.fits:
        return Conclusion(
            "These reports do not fit the design: no share from 0 to 100\xa0% explains them well.",
            (
                "Check that this is the mechanism that was used, and that people followed the "
                "instructions. It also happens by chance now and then, when the true share is "
                "near 0 or 100\xa0%.",
            ),
            trouble=True,
        )
    width = found.interval[1] - found.interval[0]
    method = (
        f"exact: it covers the true share at least {rate(found.confidence)} of the time"
        if found.exact
        else "approximate, because the possible outcomes are too many to list"
    )
    return Conclusion(
        f"About {points(found.share, width)} of people {people}, with a "
        f"{rate(found.confidence)} confidence interval of {interval_words(found)}.",
        (
            f"Before correcting for the noise, {points(found.raw_share, width)} of the "
            f"{counted(found.size, 'report')} {reports}. The standard error is "
            f"{number(100 * found.standard_error)} percentage points. The interval is {method}.",
        ),
        found=True,
    )
