"""The two documents of a study: the sheet that respondents follow, and the report of its result."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from html import escape
from itertools import chain, repeat

import numpy as np

from spr_core.model.axis import DEFAULT_VARIABLE
from spr_core.studies.dice import DEVICES, Procedure, best_procedure
from spr_core.studies.protocol import StudyProtocol
from spr_core.studies.questions import OneSampleTest, ShareEstimation, TwoSampleTest
from spr_core.studies.tallies import Findings, Tallies
from spr_core.support.arrays import Indices
from spr_core.support.errors import InputError, counted, isolate
from spr_ui.pictures.disclosure import respondent_sentence
from spr_ui.pictures.study_plan import epsilon_words
from spr_ui.pictures.wording import epsilon_text
from spr_ui.text import exact, html_table, shorten
from spr_ui.views.study import findings
from spr_ui.views.study.findings import Conclusion, analysis_words, points, rate
from spr_ui.views.study.report_names import (
    members,
    ranges,
    report_title,
    report_words,
    whole_ranges,
)

_MAX_LINES, _LINE, _MAX_LISTED = 14, 75, 200
_HEADING_LINE, _HEADING_ROOM = 40, 200  # characters; a longer question takes lines from the answers
_STYLE = """
body { font: 11pt/1.35 system-ui, sans-serif; max-width: 46rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.5em } h2 { font-size: 1.1em; margin: 1em 0 0.3em } p { margin: 0.4em 0 }
table { border-collapse: collapse } a, h1 { overflow-wrap: anywhere }
footer { margin-top: 1em; font-size: 0.85em }
td, th { border: 1px solid #999; padding: 0.2em 0.4em; text-align: left; overflow-wrap: break-word }
.outcomes { font-size: 0.85em; width: 100% } .outcomes td { text-align: center }
@page { margin: 14mm }
@media print { body { margin: 0; max-width: none; font-size: 10pt } h1 { font-size: 1.3em }
  td, th { padding: 0.08em 0.3em } }
"""


def _page(title: str, body: str) -> str:
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{_STYLE}</style>{body}</html>"
    )


def consent_sentence(odds: Fraction | float, epsilon: str) -> str:
    """Say what a respondent is promised. The odds are rounded up, which promises less."""
    times = f"{math.ceil(100 * odds) / 100:,.2f}".rstrip("0").rstrip(".")
    words = (
        "Chance decides in secret whether my report matches my true answer. Any report is at most "
        f"{times} times as likely to come from one true answer as from another ({epsilon})."
    )
    if odds > math.exp(3):
        return f"{words} That is little protection: my report probably matches my answer."
    return f"{words} Nobody can be sure of my answer from my report."


def disclosure(study: StudyProtocol) -> str:
    """Say what one of a study's reports can reveal."""
    return respondent_sentence(study.labels, study.block_of, study.epsilon, study.hypotheses)


def instructions(procedure: Procedure, reports: Sequence[str]) -> list[list[str]]:
    """Return what to do on each outcome of the device, row by row."""
    forced = (repeat(f"say {report}", procedure.forced) for report in reports)
    cells = [
        *repeat("own", procedure.truthful),
        *chain(*forced),
        *repeat("again", procedure.repeats),
    ]
    width = len(procedure.device.columns)
    return [cells[start : start + width] for start in range(0, len(cells), width)]


def _listings(study: StudyProtocol) -> Iterator[tuple[str, list[list[str]]]]:
    """Yield the ways to name each block's answers, the plainest first, each with its subject."""
    labels, block_of, axis = (
        study.labels,
        study.block_of,
        study.hypotheses and study.hypotheses.axis,
    )

    def by_block(names: Sequence[str], blocks: Indices) -> list[list[str]]:
        places = (np.flatnonzero(blocks == block).tolist() for block in range(study.outputs))
        return [[names[at] for at in own] for own in places]

    # Cells such as “97.5 to 104” do not say where 104 itself belongs, and thresholds do.
    if not (axis and labels[0].startswith("below ")):
        listed = by_block(labels, block_of)
        yield "your true answer", listed
        yield "your true answer", list(map(whole_ranges, listed))
    if axis:
        named = "" if axis.name == DEFAULT_VARIABLE else f" ({shorten(axis.name, 40)})"
        yield f"your true answer{named}", by_block(*ranges(labels, block_of, axis))


def _answers_by_block(study: StudyProtocol, lines: int) -> tuple[str, list[str]]:
    """Return what the answers are, and those of each block, in so many lines."""
    for subject, listing in _listings(study):
        answers = ["; ".join(map(isolate, names)) for names in listing]
        if sum(len(text) // _LINE + 1 for text in answers) <= lines:
            return subject, answers
    raise InputError(
        "The question and its answers do not fit one page. Shorten them, merge some answers, "
        "or use phones or the programs."
    )


def sheet_body(study: StudyProtocol) -> str:
    """Write the respondent's sheet as HTML, for a study that uses a die, coins or cards.

    Raises:
        InputError: The answers would not fit one page.
    """
    labels, block_of, device = study.labels, study.block_of, DEVICES[study.device]
    procedure, blocks = best_procedure(device, study.outputs, study.epsilon), range(study.outputs)
    assert procedure
    assert study.analysis
    words = report_words(labels, block_of)
    named = bool(words) and max(map(len, words)) <= 12
    reports = (
        [f"“{isolate(word)}”" for word in words] if named else [str(block + 1) for block in blocks]
    )
    heading_lines = math.ceil(max(len(study.wording) - _HEADING_ROOM, 0) / _HEADING_LINE)
    subject, answers = _answers_by_block(study, _MAX_LINES - heading_lines)
    own = (
        f"<p>Your own report is your true answer: {escape(' or '.join(reports))}.</p>"
        if named
        else html_table(
            ("Your own report is", f"if {subject} is"), zip(reports, answers, strict=True)
        )
    )
    grid = zip(device.rows, instructions(procedure, reports), strict=True)
    again = f" <b>again</b>: {device.again}." if procedure.repeats else ""
    epsilon = epsilon_words(procedure.epsilon, procedure)
    boxes = " ".join(f"☐\xa0{shorten(name, 30)}" for name in study.groups if name)
    return (
        f"<h1>{escape(study.wording) or 'Question: ' + '_' * 36}</h1>"
        f"<h2>1. Find your own report, and keep it to yourself</h2>{own}"
        f"<h2>2. {device.action} Let nobody see</h2>"
        + html_table(("", *device.columns), ([row, *cells] for row, cells in grid), "outcomes")
        + "<p><b>own</b>: Give your own report. <b>say</b>: Give the report shown, whatever "
        f"your true answer.{again}</p>"
        "<h2>3. Give that one report, and nothing else</h2>"
        "<p>Do it once only. Never say what came up, or whether the report is your own. Follow the "
        "table even when it makes you say something untrue: that is what protects everyone.</p>"
        f"<h2>For the consent form</h2><p>{escape(consent_sentence(procedure.odds, epsilon))} "
        f"{escape(disclosure(study))}</p>"
        f"<footer>For the organiser. {boxes and escape(f'Group: {boxes}. ')}"
        f"Collect {_size_words(study)} for "
        f"{analysis_words(study.analysis)}. Head their column {study.fingerprint}, and analyse "
        f"it with {device.title} chosen.</footer>"
    )


def sheet_page(body: str) -> str:
    """Make the sheet a file to print."""
    return _page("How to answer", body)


def _size_words(study: StudyProtocol) -> str:
    each = " in each group" if len(study.groups) == 2 else ""
    return counted(study.size, "report") + each if study.size else "reports"


def study_facts(study: StudyProtocol) -> dict[str, str]:
    """Return what a reader needs to know of a study, by name."""
    analysis, pair = study.analysis, study.hypotheses
    facts = {"Question asked" if study.wording else "Subject": study.title}
    if pair:
        facts["Hypotheses"] = " and ".join(findings.hypothesis_names(pair.names))
    if study.tolerance and isinstance(analysis, OneSampleTest):
        facts["Uncertainty in P₀ and P₁"] = f"η = {exact(study.tolerance)}"
    if analysis:
        facts["Analysis"] = analysis_words(analysis)
    if direction := findings.direction_words(study):
        facts["Direction"] = direction
    if study.size:
        facts["Planned size"] = _size_words(study)
    if study.objective and isinstance(analysis, OneSampleTest | TwoSampleTest):
        facts["Planned size"] = f"{_size_words(study)}, for {rate(analysis.power)} power"
    if study.objective and isinstance(analysis, ShareEstimation):
        margin = f"±{100 * analysis.margin:.10g} percentage points"
        facts["Planned size"] = f"{_size_words(study)}, for {margin}"
    facts["Mechanism"] = f"randomized response on {study.outputs:,} blocks ({study.fingerprint})"
    if study.objective:
        facts["Optimal for"] = study.objective
    if study.device in DEVICES:
        facts["Randomized with"] = DEVICES[study.device].title
    facts["Privacy"] = f"ε = {epsilon_text(study.epsilon)}"
    return facts | {"What a report reveals": disclosure(study)}


def _counts_table(tallies: Tallies) -> str:
    study = tallies.study
    head = ["Report", "Answers", *(name or "Count" for name in study.groups)]
    expected = study.expected_reports(study.tolerance) if study.hypotheses else ()
    if expected:
        head += ["Probability under P₀", "Probability under P₁"]
    rows = (
        [
            str(block + 1),
            members(study.labels, study.block_of, block, 30),
            *(f"{counts[block]:,}" for counts in tallies.counts),
            *(f"{side[block]:.6g}" for side in expected),
        ]
        for block in range(min(study.outputs, _MAX_LISTED))
    )
    left_out = study.outputs - _MAX_LISTED
    remark = f"<p>{left_out:,} more are left out.</p>" if left_out > 0 else ""
    return html_table(head, rows) + remark


def _shares_table(study: StudyProtocol, found: Findings) -> str:
    rows = []
    for block in range(study.outputs):
        for group, shares in zip(study.groups, found.shares, strict=True):
            name, own = (
                report_title(study, block) + (f" ({isolate(group)})" if group else ""),
                shares[block],
            )
            estimate = points(own.share) if own.fits else ""
            rows.append([name, points(own.raw_share), estimate, findings.interval_words(own)])
    return html_table(("Answer", "Share of reports", "Estimated true share", "Interval"), rows)


def report_page(
    tallies: Tallies,
    result: Conclusion,
    facts: Mapping[str, str],
    assumed: Sequence[str],
    found: Findings,
    link: str,
) -> str:
    """Write the result with its design, counts and assumptions, as one HTML file."""
    parts = [f"<h1>{escape(tallies.study.title)}</h1><p><b>{escape(result.headline)}</b></p>"]
    if tallies.simulated:
        parts.append("<p><b>These reports were made up, and say nothing of real people.</b></p>")
    parts += [f"<p>{escape(detail)}</p>" for detail in result.details]
    if found.shares:
        parts.append(_shares_table(tallies.study, found))
    facts = {**facts, "Privacy": f"ε = {exact(tallies.study.epsilon)}"}  # with all its digits
    parts.append(f"<h2>Design</h2>{html_table((), facts.items())}")
    if link:
        parts.append(f'<p>Open the plan: <a href="{escape(link)}">{escape(link)}</a></p>')
    parts += [
        f"<h2>Counts</h2>{_counts_table(tallies)}<h2>What was assumed</h2>",
        f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in assumed)}</ul>",
        "<footer>The mechanism follows Ghazi, Nasser, Calmon and Issa, “Sort, Partition, "
        "Randomize”, arXiv:2606.07443. The analysis goes beyond that paper.</footer>",
    ]
    return _page("The result of a private study", "".join(parts))
