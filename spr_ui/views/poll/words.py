"""What the poll page says of a study's privacy and precision."""

from spr_core.inference.study_size import NonrandomizedTest
from spr_core.model.response import response_probabilities
from spr_core.studies.polling import margin_range, size_for_points
from spr_core.studies.protocol import StudyProtocol
from spr_core.studies.questions import OneSampleTest, TwoSampleTest
from spr_core.support.errors import counted
from spr_ui.text import percent
from spr_ui.views.study.findings import hypothesis_names, rate


def privacy_sentence(study: StudyProtocol) -> str:
    """Say how often a report is truthful."""
    truth = min(response_probabilities(study.epsilon, study.outputs)[0], 1 - 1e-9)
    merged = study.outputs < len(study.labels)
    own = "the block that holds the true answer" if merged else "the true answer"
    return f"Each phone sends {own} {percent(truth)} of the time (ε = {study.epsilon:.4g})."


def forecast(study: StudyProtocol, students: int) -> tuple[str, str]:
    """Say how precise a class of this size will be, and then what would do better."""
    analysis, each = study.analysis, " in each group" if len(study.groups) == 2 else ""
    people = f"With {counted(students, 'student')}{each}"
    if study.shares_by_answer:
        return _margins(study, students, people, each)
    assert study.hypotheses
    assert isinstance(analysis, OneSampleTest | TwoSampleTest)
    test = NonrandomizedTest(*study.expected_reports(study.tolerance))
    first, second = hypothesis_names(study.hypotheses.names)
    chance = percent(analysis.power_or_margin(test)(students))
    power = f"at least {chance}" if study.tolerance else f"about {chance}"
    needed = f"For {rate(analysis.power)} you need {counted(analysis.size(test), 'student')}{each}."
    if each:
        return (
            f"{people}, the chance of finding a difference (the power) is {power}.",
            f"That holds if the groups answer like {first} and {second}. {needed} The test is "
            "valid however they answer, so the uncertainty η is not used.",
        )
    like = f"within η = {study.tolerance:g} of" if study.tolerance else "like"
    return (
        f"{people}, the chance of rejecting {first} (the power) is {power}.",
        f"That holds if they answer {like} {second}. {needed} If they answer {like} {first}, the "
        f"chance of a false alarm is at most {rate(analysis.alpha)}.",
    )


def _margins(study: StudyProtocol, students: int, people: str, each: str) -> tuple[str, str]:
    min_margin, max_margin = (100 * x for x in margin_range(study.outputs, study.epsilon, students))
    ends = dict.fromkeys(f"±{x:.0f}" if x >= 9.5 else f"±{x:.2g}" for x in (min_margin, max_margin))
    spread = f"about {' to '.join(ends)} percentage points"
    headline = f"{people}, the margin of error is {spread} (95\xa0% confidence)."
    is_swamped = min_margin >= 50
    detail = "The noise will swamp the result." if is_swamped else "It depends on the true share."
    if max_margin > 10:
        needed = size_for_points(study.outputs, study.epsilon, 0.1)
        detail += f" For ±10 percentage points you need about {needed:,} students{each}."
    return headline, detail
