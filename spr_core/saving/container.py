"""The JSON around a saved scenario or mechanism: its format, version and compression."""

import gzip
import json
import re
import zlib
from typing import Any

from spr_core.model.hypotheses import Hypotheses
from spr_core.reading.formats.decoding import decode
from spr_core.reading.formats.json_tables import parse_json
from spr_core.support.errors import InputError, quote
from spr_core.support.limits import LIMITS

SCENARIO, MECHANISM = "spr-scenario", "spr-mechanism"
VERSIONS = (1, 2, 3)
_CLAIM = re.compile(rb'"format"\s*:\s*"(spr-\w*)')


def _is_large(pair: Hypotheses) -> bool:
    """Say whether plain JSON could pass the limit on uploads, and so never open again."""
    numbers = 2 if pair.axis is None else 3
    return 30 * numbers * len(pair.labels) + 6 * pair.label_characters > LIMITS.upload_mb * 2**20


def file_name(stem: str, pair: Hypotheses) -> str:
    """Name a saved file, which is compressed if it is large."""
    return f"{stem}.json.gz" if _is_large(pair) else f"{stem}.json"


def dump(pair: Hypotheses, fields: dict[str, Any]) -> bytes:
    """Write a field on each line, and compress the file if these hypotheses are large."""
    lines = (
        f'"{name}": {json.dumps(value, ensure_ascii=False, separators=(",", ":"))}'
        for name, value in fields.items()
    )
    data = ("{\n" + ",\n".join(lines) + "\n}\n").encode()
    return gzip.compress(data, 1, mtime=0) if _is_large(pair) else data


def _unpacked(data: bytes, max_bytes: int) -> bytes:
    """Return up to `max_bytes` bytes of a compressed file, or all of a plain one."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        return zlib.decompressobj(31).decompress(data, max_bytes)
    except zlib.error:
        raise InputError("This compressed file is damaged.") from None


def _claim(data: bytes) -> bytes | None:
    """Return the `format` of a JSON object. It comes first, unless a tool has sorted the keys."""
    for max_bytes in (400, LIMITS.workbook_mb * 2**20):
        # An editor may have saved it as UTF-16.
        text = _unpacked(data, max_bytes)[:max_bytes].replace(b"\0", b"")
        if text.lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")[:1] not in (b"{", b""):
            break
        if claim := _CLAIM.search(text):
            return claim[1]
    return None


def is_saved(data: bytes) -> bool:
    """Say whether a file claims to be one of these, and not a table."""
    return _claim(data) is not None


def is_mechanism(data: bytes) -> bool:
    """Say whether a file claims to hold a mechanism."""
    return _claim(data) == MECHANISM.encode()


def open_saved(data: bytes) -> dict[str, Any]:
    """Return the fields of a scenario or mechanism file of a version that can be read."""
    max_bytes = LIMITS.workbook_mb * 2**20
    data = _unpacked(data, max_bytes + 1)
    if len(data) > max_bytes:
        raise InputError(f"The file unpacks to more than the limit of {LIMITS.workbook_mb} MB.")
    fields = parse_json(decode(data, None, []))
    if isinstance(fields, dict) and fields.get("format") == "spr-tallies":
        raise InputError("That is a file of tallies. Open it under Analyse on the test page.")
    if not isinstance(fields, dict) or fields.get("format") not in (SCENARIO, MECHANISM):
        raise InputError(f"This is not a saved file: its “format” must be “{SCENARIO}”.")
    if fields.get("version") not in VERSIONS:
        raise InputError(
            f"The file has format version {quote(fields.get('version'))}, and this release reads "
            f"versions up to {VERSIONS[-1]}. Upgrade the dashboard to open it."
        )
    return fields


def read_field(fields: dict[str, Any], name: str, *kinds: type, each: bool = False) -> Any:
    """Return a field that has one of these types, or that is a list of such values."""
    if name not in fields:
        raise InputError(f"The saved file has no “{name}”.")
    values = fields[name] if each else [fields[name]]
    if not isinstance(values, list) or not set(map(type, values)) <= set(kinds):
        raise InputError(f"The saved file's “{name}” is damaged: {quote(fields[name])}.")
    if str in kinds and "".join(values).encode(errors="replace").decode() != "".join(values):
        raise InputError(f"The saved file's “{name}” holds half of a Unicode character.")
    return fields[name]
