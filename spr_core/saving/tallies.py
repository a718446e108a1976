"""The file of tallies that a poll downloads and the test page opens. See docs/formats.md."""

import json
from typing import Any

from spr_core.inference.tallies import Tallies
from spr_core.model.hypotheses import DEFAULT_NAMES
from spr_core.support.errors import InputError, quote

FORMAT, VERSION = "spr-tallies", 1


def is_tallies(content: bytes) -> bool:
    """Say whether a file claims to be one of tallies."""
    start = content[:100].removeprefix(b"\xef\xbb\xbf").lstrip()
    return start.startswith(b"{") and f'"{FORMAT}"'.encode() in content


def write_tallies(tallies: Tallies) -> str:
    """Write tallies as JSON."""
    pair = tallies.hypotheses
    fields = {
        "format": FORMAT,
        "version": VERSION,
        "title": tallies.title,
        "epsilon": tallies.epsilon,
        "labels": list(tallies.labels),
        "block_of": tallies.blocks.tolist(),
        "fingerprint": tallies.fingerprint,
        "hypotheses": pair
        and {
            "names": pair.names,
            "p0": pair.weights0.tolist(),
            "p1": pair.weights1.tolist(),
            "tolerance": tallies.tolerance,
        },
        "groups": [
            {"name": name, "counts": list(map(int, counts))}
            for name, counts in tallies.groups.items()
        ],
        "simulated": tallies.simulated,
    }
    lines = (f" {json.dumps(name)}: {json.dumps(value)}" for name, value in fields.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def read_tallies(content: bytes) -> Tallies:
    """Read a file of tallies.

    Raises:
        InputError: It is damaged, of a newer version, or its mechanism has been changed.
    """
    try:
        fields = json.loads(content)
    except (ValueError, RecursionError):
        raise InputError("This file of tallies is damaged: it is not valid JSON.") from None
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise InputError("This is not a file of tallies.")
    if (version := _field(fields, "version", int)) != VERSION:
        raise InputError(
            f"This file of tallies is of version {quote(version)}, and this release reads version "
            f"{VERSION}. Open it with a newer release."
        )
    listed = _items(fields, "groups", dict)
    groups = {_field(g, "name", str): _items(g, "counts", int | float) for g in listed}
    if len(groups) < len(listed):
        raise InputError("This file of tallies has two groups of the same name.")
    pair = _field(fields, "hypotheses", dict | None)
    tallies = Tallies(
        _field(fields, "title", str),
        _items(fields, "labels", str),
        _items(fields, "block_of", int),
        _field(fields, "epsilon", int | float),
        groups,
        None if pair is None else _items(pair, "p0", int | float),
        None if pair is None else _items(pair, "p1", int | float),
        DEFAULT_NAMES if pair is None else tuple(_items(pair, "names", str)),
        0.0 if pair is None else _field(pair, "tolerance", int | float),
        _field(fields, "simulated", bool),
    )
    if _field(fields, "fingerprint", str) != tallies.fingerprint:
        raise InputError(
            "The ε or the blocks in this file of tallies have been changed since the reports were "
            "made, so they cannot be analysed."
        )
    return tallies


def _field(fields: dict[str, Any], name: str, kind: Any) -> Any:
    if name not in fields or not isinstance(fields[name], kind):
        raise _damaged(name)
    return fields[name]


def _items(fields: dict[str, Any], name: str, kind: Any) -> list[Any]:
    items: list[Any] = _field(fields, name, list)
    if not all(isinstance(item, kind) and not isinstance(item, bool) for item in items):
        raise _damaged(name)
    return items


def _damaged(name: str) -> InputError:
    return InputError(f"This file of tallies is damaged: {quote(name)} is missing or malformed.")
