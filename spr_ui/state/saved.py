"""Scenario files and mechanism files. docs/formats.md describes both."""

import gzip
import json
import re
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from spr_core.design.mechanism import Mechanism
from spr_core.model.hypotheses import Caution, Hypotheses, check_size, make_hypotheses
from spr_core.model.response import response_matrix
from spr_core.objectives.catalogue import parse_objective
from spr_core.reading.decoding import decode
from spr_core.reading.json_tables import parse_json
from spr_core.support.arrays import Floats
from spr_core.support.checks import as_real, check_budget, check_epsilon, check_symbols
from spr_core.support.errors import InputError, quote
from spr_core.support.limits import LIMITS, MOST_CELLS
from spr_ui.state.scenario import Data, Scenario

SCENARIO, MECHANISM, VERSION = "spr-scenario", "spr-mechanism", 1
_CLAIM = re.compile(rb'"format"\s*:\s*"(spr-\w*)')


def _fields(kind: str, scenario: Scenario) -> dict[str, Any]:
    pair = scenario.pair
    return {
        "format": kind,
        "version": VERSION,
        "title": scenario.data.title,
        "epsilon": scenario.epsilon,
        "max_outputs": scenario.budget,
        "objective": str(scenario.objective),
        "names": pair.names,
        "notes": [{"text": note, "warning": isinstance(note, Caution)} for note in pair.notes],
        "labels": list(pair.labels),
        "p0": [_compact(weight) for weight in pair.weights0.tolist()],
        "p1": [_compact(weight) for weight in pair.weights1.tolist()],
    }


def _compact(weight: float) -> float:
    return int(weight) if weight.is_integer() and weight < 2**53 else weight


def _is_large(pair: Hypotheses) -> bool:
    """Say whether plain JSON could pass the limit on uploads, and so never open again."""
    return 60 * len(pair.labels) + 6 * pair.label_characters > LIMITS.upload_mb * 2**20


def file_name(stem: str, pair: Hypotheses) -> str:
    """Name a saved file, which is compressed if it is large."""
    return f"{stem}.json.gz" if _is_large(pair) else f"{stem}.json"


def _dump(pair: Hypotheses, fields: dict[str, Any]) -> bytes:
    lines = (
        f'"{name}": {json.dumps(value, ensure_ascii=False, separators=(",", ":"))}'
        for name, value in fields.items()
    )
    data = ("{\n" + ",\n".join(lines) + "\n}\n").encode()
    return gzip.compress(data, 1, mtime=0) if _is_large(pair) else data


def _unpacked(data: bytes, most: int) -> bytes:
    """Return up to `most` bytes of a compressed file, or all of a plain one."""
    try:
        return zlib.decompressobj(31).decompress(data, most) if data[:2] == b"\x1f\x8b" else data
    except zlib.error:
        raise InputError("This compressed file is damaged.") from None


def write_scenario(scenario: Scenario) -> bytes:
    """Write a scenario so that it reads back bit for bit."""
    return _dump(scenario.pair, _fields(SCENARIO, scenario))


def write_mechanism(scenario: Scenario, best: Mechanism) -> bytes:
    """Write a mechanism, with the scenario that it was designed for."""
    mechanism = {
        "value": best.value,
        "outputs": best.outputs,
        "truth_probability": best.truth_probability,
        "lie_probability": best.lie_probability,
        "block_of": best.block_of.tolist(),
        "m0": best.m0.tolist(),
        "m1": best.m1.tolist(),
    }
    return _dump(
        scenario.pair, _fields(MECHANISM, scenario) | {"objective": best.objective} | mechanism
    )


def _claim(data: bytes) -> bytes | None:
    text = _unpacked(data, 400).replace(b"\0", b"")  # an editor may have saved it as UTF-16
    claim = _CLAIM.search(text)
    return claim[1] if claim and text.lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")[:1] == b"{" else None


def is_saved(data: bytes) -> bool:
    """Say whether a file claims to be one of these, and not a table."""
    return _claim(data) is not None


def is_mechanism(data: bytes) -> bool:
    """Say whether a file claims to hold a mechanism."""
    return _claim(data) == MECHANISM.encode()


def open_saved(data: bytes) -> dict[str, Any]:
    """Return the fields of a scenario or mechanism file of a version that can be read."""
    most = LIMITS.workbook_mb * 2**20
    data = _unpacked(data, most + 1)
    if len(data) > most:
        raise InputError(f"The file unpacks to more than the limit of {LIMITS.workbook_mb} MB.")
    fields = parse_json(decode(data, None, []))
    if not isinstance(fields, dict) or fields.get("format") not in (SCENARIO, MECHANISM):
        raise InputError(f"This is not a saved file: its “format” must be “{SCENARIO}”.")
    if fields.get("version") != VERSION:
        raise InputError(
            f"The file has format version {quote(fields.get('version'))}, and this release reads "
            f"version {VERSION}. Upgrade the dashboard to open it."
        )
    return fields


def take(fields: dict[str, Any], name: str, *kinds: type, each: bool = False) -> Any:
    """Return a field that has one of these types, or that is a list of such values."""
    if name not in fields:
        raise InputError(f"The saved file has no “{name}”.")
    values = fields[name] if each else [fields[name]]
    if not isinstance(values, list) or not set(map(type, values)) <= set(kinds):
        raise InputError(f"The saved file's “{name}” is damaged: {quote(fields[name])}.")
    if str in kinds and "".join(values).encode(errors="replace").decode() != "".join(values):
        raise InputError(f"The saved file's “{name}” holds half of a Unicode character.")
    return fields[name]


def read_saved_matrix(data: bytes, labels: Sequence[str]) -> Floats:
    """Return the matrix of a mechanism file as it was saved, with its rows in this order."""
    fields = open_saved(data)
    if fields["format"] != MECHANISM:
        raise InputError(
            "That is a scenario file, which holds no matrix. Open it on the Data page."
        )
    saved, blocks = take(fields, "labels", str, each=True), take(fields, "block_of", int, each=True)
    truth, lie = (
        as_real(take(fields, f"{name}_probability", int, float)) for name in ("truth", "lie")
    )
    outputs = take(fields, "outputs", int)
    if len(saved) != len(blocks) or sorted(saved) != sorted(labels):
        raise InputError(
            "That mechanism is for other answers. Open the file on the Data page first."
        )
    if not 0 < len(labels) * outputs <= MOST_CELLS:
        raise InputError(f"The matrix must have from 1 to {MOST_CELLS:,} entries.")
    block_of = dict(zip(saved, check_symbols(blocks, outputs).tolist(), strict=True))
    return response_matrix(np.array([block_of[label] for label in labels]), outputs, truth, lie)


def read_scenario(data: bytes) -> Scenario:
    """Return the scenario in a scenario file or a mechanism file."""
    fields = open_saved(data)
    labels, names = (take(fields, name, str, each=True) for name in ("labels", "names"))
    check_size(len(labels), LIMITS.symbols)
    if len(names) != 2:
        raise InputError("The saved file's “names” must name two hypotheses.")
    notes = [
        (Caution if take(note, "warning", bool) else str)(take(note, "text", str))
        for note in take(fields, "notes", dict, each=True)
    ]
    first, second = (take(fields, name, int, float, each=True) for name in ("p0", "p1"))
    return Scenario(
        Data(
            make_hypotheses(first, second, labels, tuple(names), notes), take(fields, "title", str)
        ),
        check_epsilon(take(fields, "epsilon", int, float)),
        check_budget(take(fields, "max_outputs", int, type(None))),
        parse_objective(take(fields, "objective", str)),
    )
