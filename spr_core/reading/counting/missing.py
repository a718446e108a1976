"""Codes for no answer: drop those that are named or declared, and warn of the likely others."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import pairwise
from numbers import Real

import numpy as np

from spr_core.reading.cells.notes import NoteKind, kind_of, note, remedy
from spr_core.reading.cells.options import Counting
from spr_core.reading.cells.selection import Selection
from spr_core.reading.cells.table import Column
from spr_core.reading.cells.texts import as_floats, matching, of_strings, replaced
from spr_core.reading.cells.thresholds import MAX_SCALE_POINTS
from spr_core.reading.formats.native_reader import cell_text
from spr_core.support.errors import InputError, listing, quote

NO_LABEL = "(blank)"
# Case matters in the short ones, since Na and Nan are names. “None” is too often an answer.
_WORDS = (
    r"^(?:[(<\[_]?(?:N\.?A\.?|n\.?a\.?|[Nn]/[Aa]|NaN|nan|NAN|NaT|(?i:null))[)>\]_]?|NA_[a-z]+_"
    r"|\\N|nil|\.{1,3}|\?+|-{1,3}|(?i:\(not stated\))"
    r"|[–—]|#(?:N/A|NULL!?|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NV)"
    r"|\.[a-z](?::.*)?|IAP|NAP|DK/NA|k\. ?A\."
    r"|\(?(?:-[0-9]{1,4}|9{1,3}[7-9])(?:[.:)]\s*|\s+(?:[-=]\s)?)"
    r"(?i:refused|don.?t know|no |not |inap|missing|skipped).*"
    r"|(?i:[(\[<]?(?:(?:system.?|sys)?missing(?: data| value)?|sysmis"
    r"|blank|undefined|no (?:answer|response|data)"
    r"|not (?:answered|asked)|unanswered|skipped|inapplicable|keine angabe)[)\]>]?))$"
)
_NUMBER = r"^[-−+]?[0-9]{1,15}(?:[.,][0-9]+)?$"
_HIGH_CODE = re.compile(r"[6-9]|(?:9{1,8}[4-9]|9{1,7}0|7{2,9}|8{2,9}|6{2,9}|5{3,9})")
_LOW_CODE = re.compile(
    r"-(?:[1-9]|1[0-9]|9{1,8}[0-9]|7{2,9}|8{2,9}|6{2,9}|100|32768|214748364[78])"
)
_LAST_DIGIT = 9  # a code of one digit is as likely a point of a scale
_GAP = 3  # steps of the scale, since a sample can miss a value or two at its end
_FAR_ABOVE = 5  # times the largest answer, for a scale with uneven steps
_FAR_BELOW = -60  # among true negative values, only codes from −66 down stand out
_MAX_LOPSIDEDNESS = 4  # −2 to 8 can be one scale, but −2 beside 0 to 90 is a code


def as_codes(missing: object) -> tuple[str, ...] | None:
    """Return the caller's codes as text."""
    if missing is None:
        return None
    single = isinstance(missing, str | bytes | Real) or not isinstance(missing, Iterable)
    codes = [missing] if single else list(missing)  # type: ignore[call-overload]
    if isinstance(missing, bool | dict) or any(isinstance(c, list | tuple | dict) for c in codes):
        raise InputError(
            f"missing must be a list of codes such as ['NA', -9], not {quote(missing)}."
        )
    texts = ("NaN" if isinstance(c, float) and math.isnan(c) else cell_text(c) for c in codes)
    return tuple(text.encode(errors="replace").decode() for text in texts)


def _key(text: str) -> str | float:
    """Make −9, -9 and -9.0 one code. “09” is another, as it is another label."""
    if re.fullmatch(r"[-−+]?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+|,0{1,2})?", text):
        return float(text.replace("−", "-").replace(",", "."))
    return "NaN" if text in ("nan", "NAN") else unicodedata.normalize("NFC", text)


def named_in(column: Column, codes: Sequence[str] | None) -> list[str]:
    """Return the column's values that are among the codes, or whose own code is."""
    if not codes:
        return []
    wanted, behind = set(map(_key, codes)), column.codebook.codes
    return [
        value
        for value in column.values
        if value and (_key(value) in wanted or (value in behind and _key(behind[value]) in wanted))
    ]


def skip_missing(rows: Selection, column: Column, counting: Counting, what: str) -> list[str]:
    """Drop the rows that hold a named or declared code. Return the values that were named."""
    named = named_in(column, counting.missing)
    if named:
        reason = f"with {listing(named)}, which you gave as no {what}"
        rows.skip(column.holds_any(named), reason, tag=f"no {what}")
    if column.codebook.missing and not counting.keep_missing:
        declared = [value for value in column.values if value in column.codebook.missing]
        rows.skip(
            column.holds_any(declared),
            f"with {listing(declared)}, which the file declares missing in {quote(column.title)}",
            remedy("Count them", keep_missing=True),
            tag="declared missing",
        )
    return named


def note_unused(rows: Selection, counting: Counting, found: list[str]) -> None:
    """Say so if the table holds none of the codes that were given."""
    if counting.missing and not found:
        text = f"You gave {listing(counting.missing)} as missing, but no row holds that."
        rows.notes.append(note(NoteKind.MISSING_CODES, text))


def likely_codes(labels: Sequence[str]) -> list[str]:
    """Return the labels that probably stand for no answer.

    >>> likely_codes(["yes", "no", "NA"]), likely_codes(["-9", "1", "2", "3", "999"])
    (['NA'], ['-9', '999'])
    >>> likely_codes(["-2", "-1", "0", "1", "2"]), likely_codes(["97", "98", "99", "100"])
    ([], [])
    """
    texts = of_strings(labels)
    found = set(texts.filter(matching(texts, _WORDS)).to_pylist())
    numeric = texts.filter(matching(texts, _NUMBER))
    values = as_floats(replaced(replaced(replaced(numeric, "−", "-"), ",", "."), "+", ""))
    scale = np.unique(values)
    if len(values) + len(found) < len(labels) and 2 * len(values) <= len(labels):
        # Among words, any such number stands out, unless the numbers are a scale of their own.
        codes = [v for v in scale.tolist() if _is_code(v) and not 0 <= v <= _LAST_DIGIT]
        codes = codes if len(codes) == len(scale) else _outliers(scale.tolist())
    else:
        codes = _outliers(scale.tolist())
    found.update(numeric.filter(np.isin(values, codes)).to_pylist())
    return [label for label in labels if label in found] if found else []


def _is_code(value: float) -> bool:
    return bool((_LOW_CODE if value < 0 else _HIGH_CODE).fullmatch(cell_text(value)))


def _outliers(scale: list[float]) -> list[float]:
    """Return the usual codes at either end of sorted values, if a gap sets them apart."""
    low = next((at for at, value in enumerate(scale) if value >= 0 or not _is_code(value)), 0)
    high = len(scale)
    while high > low + 1 and scale[high - 1] > 0 and _is_code(scale[high - 1]):
        high -= 1
    if not scale:
        return []
    cuts = range(high, len(scale))
    top = next((at for at in cuts if _stands_above(scale[low:at], scale[at])), len(scale))
    return _codes_below(scale[:low], scale[low:top]) + scale[top:]


def _codes_below(negative: list[float], rest: list[float]) -> list[float]:
    """Return the negative codes that are not the lower half of a scale such as −2 to 2."""
    if rest[0] < 0:  # true values are negative too
        return [value for value in negative if value < min(2 * rest[0], -2 * rest[-1], _FAR_BELOW)]
    mirrored = [value for value in negative if -value in rest]
    run = [value for at, value in enumerate(reversed(negative), 1) if value == -at]
    if len(mirrored) == len(rest) - (rest[0] == 0) and (rest[0] == 0 or mirrored == negative):
        return [value for value in negative if value not in mirrored]
    through_zero = rest[0] == 0 and 1 < len(run) <= rest[-1] <= _MAX_LOPSIDEDNESS * len(run)
    return [value for value in negative if not (through_zero and value in run)]


def _stands_above(rest: list[float], code: float) -> bool:
    if len(rest) < 2:
        return code > _LAST_DIGIT and code > 2 * rest[-1]
    step = max(b - a for a, b in pairwise(rest[-MAX_SCALE_POINTS:]))
    if code <= _LAST_DIGIT:  # 8 and 9 after a short scale that has no gaps
        whole = step == 1 and rest[0] in (0, 1) and all(value % 1 == 0 for value in rest)
        return whole and code - rest[-1] >= (2 if code == _LAST_DIGIT and rest[0] == 1 else _GAP)
    return code - rest[-1] > _GAP * step or code > _FAR_ABOVE * rest[-1] > 0


def warn_of_codes(
    labels: Sequence[str], counting: Counting, one_row_each: bool, notes: list[str]
) -> None:
    """Name the answers that may be codes. `missing=[]` says that there are none."""
    if counting.missing == () or counting.keep_missing or not (codes := likely_codes(labels)):
        return
    if codes == [NO_LABEL] and NoteKind.BLANK_LABEL in map(kind_of, notes):
        return
    # In a table that someone has drawn up, NA among DE and FR is Namibia.
    countries = codes == ["NA"] and all(re.fullmatch("[A-Z]{2}", label) for label in labels)
    deliberate = one_row_each and (countries or 2 * len(codes) > len(labels))
    one = len(codes) == 1
    text = (
        f"{listing(codes)} {'was counted as an answer' if one else 'were counted as answers'}, but "
        f"may mean no answer. If so, list {'it' if one else 'them'} as missing."
    )
    known = counting.missing or ()
    remedies = [remedy(f"Leave {'it' if one else 'them'} out", missing=(*known, *codes))]
    if not known:
        remedies.append(remedy("It is an answer" if one else "They are answers", missing=()))
    notes.append(note(NoteKind.MISSING_CODES, text, *remedies, doubtful=not deliberate))
