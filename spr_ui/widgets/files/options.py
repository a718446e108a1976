"""The controls that overrule each guess about a file, and those for its bins and smoothing."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from spr_core.model.hypotheses import DEFAULT_NAMES
from spr_core.reading.counting.missing import likely_codes
from spr_core.reading.formats.detection import DATA_SETS, Format, file_format
from spr_ui.pictures.controls import typed_number
from spr_ui.pictures.parts import Box, Choice, Edit, Fold, Group, Part, Toggle
from spr_ui.state.values import Values
from spr_ui.text import markdown, shorten
from spr_ui.uploads.destinations import Destination
from spr_ui.uploads.outcome import Outcome
from spr_ui.widgets.drawing import draw
from spr_ui.widgets.files.choosing import Chooser, Picks, draw_picks
from spr_ui.widgets.files.column_choices import column_parts

_MAX_OFFERED = 300
_DECIMALS = {".": "point: 1,234.5", ",": "comma: 1.234,5"}
_HEADERS = {0: "none", 1: "1", 2: "2", 3: "3", 4: "4", 5: "5"}
_BINS = {"counts": "equal counts", "widths": "equal widths"}
_YES_NO = {True: "yes", False: "no"}
_ENCODINGS = {
    "utf-8": "UTF-8",
    "cp1252": "Western (Windows)",
    "mac_roman": "Western (Mac)",
    "cp850": "Western (DOS)",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "koi8_r": "Cyrillic (KOI8)",
    "cp866": "Cyrillic (DOS)",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "iso8859_6": "Arabic (ISO)",
    "cp874": "Thai",
    "gbk": "Chinese, simplified",
    "big5": "Chinese, traditional",
    "cp932": "Japanese",
    "euc_jp": "Japanese (EUC)",
    "cp949": "Korean",
}


def file_controls(destination: Destination, outcome: Outcome) -> None:
    """Let the visitor overrule each guess about the open file, or about each of two."""
    files = outcome.files
    titles = [
        f"{side}: {shorten(x.name, 24)}" for side, x in zip(DEFAULT_NAMES, files, strict=False)
    ]
    places = st.tabs(list(map(markdown, titles))) if len(files) > 1 else [st.container()]
    for read, place in zip(files, places, strict=False):
        with place:
            for part in file_parts(Chooser(destination, read), alone=len(files) == 1):
                if isinstance(part, Picks):
                    draw_picks(part)
                else:
                    draw(part)


def file_parts(chooser: Chooser, alone: bool) -> list[Part]:
    """Return the controls of one file, with the rarer ones in a fold."""
    kind = file_format(chooser.read.chosen.file.content)
    finer = [*_counting(chooser, kind), *_layout(chooser, kind)]
    fold = Fold("How the file is read", finer, bool(chooser.read.error))
    return [*column_parts(chooser, alone), *_missing_codes(chooser), fold]


def _option(
    chooser: Chooser, name: str, label: str, meaning: str, titles: Mapping[Any, str] | None = None
) -> Part:
    """Return the reader's argument of this name: a switch, or a list that starts with None."""
    chosen = chooser.read.chosen
    value = (vars(chosen.layout) | vars(chosen.counting))[name]
    if titles is None:
        edit = chooser.edit(lambda sent: {name: sent})
        return Toggle(chooser.name(name), label, value, edit=edit, help=meaning)
    cleared = {"header": None} if name == "header_rows" else {}
    if cleared and value is None and chosen.layout.header is not None:
        value = int(chosen.layout.header)  # one control stands for both arguments
    offered = {None: "automatic", **titles}
    return chooser.choice(label, value, offered, lambda sent: {name: sent, **cleared}, meaning)


def _missing_codes(chooser: Chooser) -> list[Part]:
    read, chosen = chooser.read, chooser.read.chosen
    category = chosen.groups.answer if chosen.holds == "many" else chosen.mapping.category
    named = [read.table.find(category)] if read.table and category is not None else []
    if not (columns := read.answers or named):
        return []
    answers = [x for column in columns for x in column.distinct[:_MAX_OFFERED].to_pylist() if x]
    picks = Picks(
        chooser.name(f"missing-{columns[0].position}"),
        "Codes for no answer",
        chosen.counting.missing or (),
        {code: code for code in (*likely_codes(answers), *answers)},
        is_open=True,
        placeholder="Pick or type, such as NA or -9",
        edit=chooser.edit(lambda codes: {"missing": codes or None}),
        help="Rows with these answers are left out, for this question only.",
    )
    return [picks]


def _counting(chooser: Chooser, kind: Format) -> list[Part]:
    meaning = "Such as 2-6, 9. Use the row numbers that the table “What was read” shows."
    shown = chooser.read.chosen.counting.rows or ""
    edit = chooser.edit(lambda text: {"rows": text.strip() or None})
    parts: list[Part] = [Box(chooser.name("rows"), "Rows to read", shown, edit=edit, help=meaning)]
    meaning = "Decides whether 1,234 is over a thousand or a little over one."
    parts.append(_option(chooser, "decimal", "Decimal mark", meaning, _DECIMALS))
    meaning = "Count every row as an answer, even one that looks like a total."
    parts.append(_option(chooser, "keep_totals", "Keep total rows", meaning))
    meaning = "Count “Yes”, “yes” and “yes.” as one answer."
    parts.append(_option(chooser, "merge_similar", "Merge similar spellings", meaning))
    if kind in ("sav", "dta"):
        meaning = "Count values such as “Refused”, though the file declares them missing."
        parts.append(_option(chooser, "keep_missing", "Count declared missing values", meaning))
    return parts


def _layout(chooser: Chooser, kind: Format) -> list[Part]:
    options: list[tuple[str, str, str, Mapping[Any, str] | None]] = [
        ("transposed", "Swap rows and columns", "For a table that lies on its side.", None)
    ]
    if kind not in DATA_SETS:
        short = "R writes tables in which the first column names the rows and has no header."
        once = "Pivot tables write each outer label only once."
        options += [
            ("header_rows", "Header rows", "How many rows name the columns.", _HEADERS),
            ("row_names", "The header is one cell short", short, _YES_NO),
            ("fill_down", "A blank label repeats the one above", once, _YES_NO),
        ]
    if kind == "text":
        options.append(("encoding", "Encoding", "Change it if labels look wrong.", _ENCODINGS))
    return [_option(chooser, *option) for option in options]


def adjusting_row(destination: Destination, outcome: Outcome, max_bins: int) -> list[Part]:
    """Return the bins and the smoothing, if there are counts to change."""
    if not outcome.can_adjust:
        return []
    changes, parameter = outcome.upload.adjusting, destination.parameter
    own = outcome.upload if outcome.upload.given else None  # which may not be open yet

    def setting(name: str) -> Edit:
        def adjust(values: Values, sent: Any) -> Values:
            upload = values[parameter] or own
            value = sent == "counts" if name == "equal_mass" else sent
            return values.set(parameter, upload and upload.adjusted(**{name: value}))

        return adjust

    parts: list[Part] = []
    if outcome.default_bins is not None:
        bins = outcome.default_bins if changes.bins is None else changes.bins
        meaning = (
            "Groups numbers such as scores into at most this many ranges. With too many, chance "
            "makes the groups look far apart. Type 0 to keep each value as an answer."
        )
        label, edit = "Bins (0 for none)", setting("bins")
        parts.append(
            typed_number("bins", label, bins, (0, max_bins), edit, whole=True, help=meaning)
        )
        if bins:
            kind, edit = "counts" if changes.equal_mass else "widths", setting("equal_mass")
            parts.append(Choice("bin-kind", "The bins have", kind, _BINS, edit=edit))
    meaning = (
        "A pseudo-count, which is added to every count. A count of zero says that an answer is "
        "impossible in one group, which looks like perfect evidence. Adding 0.5 or 1 says that "
        "the answer is only rare."
    )
    label, edit = "Smoothing (0 for none)", setting("pseudo_count")
    amount = typed_number("smoothing", label, changes.pseudo_count, (0, 1e6), edit, help=meaning)
    return [Group([*parts, amount], "adjusting", row=True)]
