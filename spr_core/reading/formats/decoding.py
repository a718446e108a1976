"""From bytes to text."""

import codecs
import re

from spr_core.reading.cells.notes import NoteKind, guess, remedy
from spr_core.reading.formats.code_pages import foreign_words, rank_code_pages
from spr_core.reading.formats.detection import ADVICE, refuse_other_formats
from spr_core.support.errors import InputError, quote

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_HEAD = 4_096  # bytes or characters, in which a binary file or UTF-16 shows itself
# In UTF-16, digits and separators make some of the bytes zero, nearly all on one side.
_MIN_ZEROS, _LOPSIDED = 1 / 12, 4
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_STRAY = re.compile("[\udc80-\udcff]")
# Code pages of the Latin script, which a few accents cannot tell from Windows-1252.
_LATIN = ("cp1252", "cp1250", "mac_roman", "cp1254")


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """Return the text of a file, with a note if its encoding had to be guessed."""
    refuse_other_formats(data)
    encoding = encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"Unknown encoding {quote(encoding)}. Try utf-8 or cp1252.") from None
    except UnicodeError:
        if encoding:
            raise InputError(
                f"The file is binary, damaged or not in the encoding {encoding}. {ADVICE}"
            ) from None
        text = _decode_code_page(data, notes)
    if "\0" in text or _CONTROLS.search(text, 0, _HEAD):
        raise InputError(f"This is a binary file, not text. {ADVICE}")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if not text or text.isspace():
        raise InputError("The file is empty. It needs a row for each answer or respondent.")
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:_HEAD:2].count(0), data[1:_HEAD:2].count(0)
    if max(even, odd) > _LOPSIDED * min(even, odd) + min(len(data), _HEAD) * _MIN_ZEROS:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_code_page(data: bytes, notes: list[str]) -> str:
    data = data.removeprefix(codecs.BOM_UTF8)
    mostly = data.decode(errors="surrogateescape")
    if len(re.findall("[^\0-\x7f\udc80-\udcff]", mostly)) > 2 * len(_STRAY.findall(mostly)):
        said = "A few bytes of the file are not UTF-8, and were read as Latin-1."
        notes.append(guess(NoteKind.ENCODING, said))
        return _STRAY.sub(lambda stray: chr(ord(stray[0]) - 0xDC00), mostly)
    words = foreign_words(data)
    encoding, *others = rank_code_pages(words)
    if encoding == "cp1252" and re.search(rb"[\x81\x8d\x8f\x90\x9d]", data):
        encoding = "latin-1"
    word = max(words, key=lambda word: len(re.findall(rb"[\x80-\xff]", word)))
    shown = word.decode(encoding, errors="replace")
    rivals = _LATIN if encoding in ("cp1252", "latin-1") else others[:2]
    readings = {word.decode(rival, errors="replace"): rival for rival in reversed(rivals)}
    said = (
        f"The file is not UTF-8, so it was read as {encoding}, in which it says "
        f"{quote(shown)}. If that looks wrong, choose its encoding."
    )
    offers = (
        remedy(f"It says {quote(text, 20)}", encoding=rival)
        for text, rival in reversed(readings.items())
        if text != shown and "\ufffd" not in text
    )
    notes.append(guess(NoteKind.ENCODING, said, *offers))
    return data.decode(encoding, errors="backslashreplace")
