"""Write and read a study, and the file of its tallies. docs/formats.md lists the fields."""

import json
from dataclasses import asdict, fields
from types import NoneType
from typing import Any

from spr_core.inference.reports import MAX_REPORTS
from spr_core.model.hypotheses import Hypotheses
from spr_core.reading.formats.decoding import decode
from spr_core.reading.formats.json_tables import parse_json
from spr_core.saving.container import read_field
from spr_core.studies.protocol import COMPUTER, StudyProtocol
from spr_core.studies.questions import ANALYSES, Analysis
from spr_core.studies.tallies import Tallies
from spr_core.support.errors import InputError, quote

FORMAT, VERSION = "spr-tallies", 2
_TEXT_FIELDS = "title", "wording", "objective", "device", "link"
NOT_IN_VERSION_1: dict[str, Any] = {
    "analysis": None,
    "p0_group": None,
    "wording": "",
    "size": None,
    "objective": "",
    "device": COMPUTER,
    "link": "",
}


def plan_fields(study: StudyProtocol) -> dict[str, Any]:
    """Return all of a study but its mechanism and hypotheses, as JSON can hold it."""
    analysis = study.analysis
    return {
        "title": study.title,
        "wording": study.wording,
        "analysis": analysis and {"question": analysis.name} | asdict(analysis),
        "groups": [{"name": name} for name in study.groups],
        "p0_group": study.p0_group,
        "size": study.size,
        "objective": study.objective,
        "device": study.device,
        "link": study.link,
    }


def study_fields(study: StudyProtocol) -> dict[str, Any]:
    """Return a whole study, as JSON can hold it."""
    pair = study.hypotheses
    return plan_fields(study) | {
        "epsilon": study.epsilon,
        "labels": list(study.labels),
        "block_of": study.block_of.tolist(),
        "fingerprint": study.fingerprint,
        "hypotheses": pair
        and {
            "names": list(pair.names),
            "p0": pair.weights0.tolist(),
            "p1": pair.weights1.tolist(),
            "tolerance": study.tolerance,
        },
    }


def read_study(saved: dict[str, Any]) -> StudyProtocol:
    """Read what `study_fields` wrote.

    Raises:
        InputError: A field is damaged, or the mechanism has been changed.
    """
    labels, hypotheses, tolerance = tuple(read_field(saved, "labels", str, each=True)), None, 0.0
    if (pair := read_field(saved, "hypotheses", dict, NoneType)) is not None:
        p0, p1 = (read_field(pair, name, int, float, each=True) for name in ("p0", "p1"))
        hypotheses = Hypotheses(labels, p0, p1, read_field(pair, "names", str, each=True))
        tolerance = read_field(pair, "tolerance", int, float)
    analysis = read_field(saved, "analysis", dict, NoneType)
    groups = read_field(saved, "groups", dict, each=True)
    study = StudyProtocol(
        labels=labels,
        block_of=read_field(saved, "block_of", int, each=True),
        epsilon=read_field(saved, "epsilon", int, float),
        analysis=None if analysis is None else _read_analysis(analysis),
        groups=tuple(read_field(group, "name", str) for group in groups),
        p0_group=saved.get("p0_group"),
        hypotheses=hypotheses,
        tolerance=tolerance,
        size=read_field(saved, "size", int, NoneType),
        **{name: read_field(saved, name, str) for name in _TEXT_FIELDS},
    )
    if study.size is not None and not 0 < study.size <= MAX_REPORTS:
        raise InputError(f"The saved file's “size” is damaged: {quote(study.size)}.")
    if read_field(saved, "fingerprint", str) != study.fingerprint:
        raise InputError(
            "The ε or the blocks in this file of tallies have been changed since the reports were "
            "made, so they cannot be analysed."
        )
    return study if study.p0_group else study.with_groups(study.groups)


def _read_analysis(saved: dict[str, Any]) -> Analysis[Any]:
    if (question := read_field(saved, "question", str)) not in ANALYSES:
        raise InputError(f"The saved file's “question” is damaged: {quote(question)}.")
    kind = ANALYSES[question]
    types = {f.name: (str,) if isinstance(f.default, str) else (int, float) for f in fields(kind)}
    return kind(**{name: read_field(saved, name, *own) for name, own in types.items()})


def is_tallies(content: bytes) -> bool:
    """Say whether a file claims to be one of tallies."""
    start = content[:100].removeprefix(b"\xef\xbb\xbf").lstrip()
    return start.startswith(b"{") and f'"{FORMAT}"'.encode() in content


def write_tallies(tallies: Tallies) -> str:
    """Write tallies as JSON."""
    saved: dict[str, Any] = {"format": FORMAT, "version": VERSION} | study_fields(tallies.study)
    for group, counts in zip(saved["groups"], tallies.counts, strict=True):
        group["counts"] = counts.tolist()
    saved |= {"simulated": tallies.simulated, "prespecified": tallies.prespecified}
    lines = (f" {json.dumps(name)}: {json.dumps(value)}" for name, value in saved.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def read_tallies(content: bytes) -> Tallies:
    """Read a file of tallies of any version.

    Raises:
        InputError: It is damaged, of a newer version, or its mechanism has been changed.
    """
    saved = parse_json(decode(content, None, []))
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise InputError("This is not a file of tallies.")
    version = read_field(saved, "version", int)
    if version not in (1, VERSION):
        raise InputError(
            f"This file of tallies is of version {quote(version)}, and this release reads versions "
            f"up to {VERSION}. Upgrade the dashboard to open it."
        )
    if version == 1:
        saved |= NOT_IN_VERSION_1 | {"prespecified": False}
    study = read_study(saved)
    return Tallies(
        study,
        [read_field(group, "counts", int, float, each=True) for group in saved["groups"]],
        read_field(saved, "simulated", bool),
        read_field(saved, "prespecified", bool) and study.analysis is not None,
    )
