"""Users' text in LaTeX: escaped, able to wrap, and in letters that pdfLaTeX has where possible."""

import re
import string
import unicodedata
from collections.abc import Iterator

# Widths are upper estimates, in ems. No column of text is narrower than the longest whole word.
MAX_WORD = 12.0
_MEDIUM = string.ascii_lowercase + string.digits
_ESCAPES = {
    **{special: f"\\{special}" for special in "#$%&_{}"},
    **{ligature: f"{ligature}{{}}" for ligature in "-`'!?,"},
    **{"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"},
    **{"<": "$<$", ">": "$>$", "|": "$|$", '"': "''", "[": "{[}", "]": "{]}", "*": "{*}"},
}
# What pdfLaTeX prints as it stands, with no package, and what it has only in the T1 encoding.
PLAIN = (
    "¡¢£¤¥¦§¨©ª¬®¯°±²³´µ¶·¸¹º¼½¾¿ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖ×ØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõö÷øùúûüýÿ"
    "ĀāĂăĆćĈĉĊċČčĎďĒēĔĕĖėĚěĜĝĞğĠġĢģĤĥĨĩĪīĬĭİıĲĳĴĵĶķĹĺĻļĽľŁłŃńŅņŇňŌōŎŏŐőŒœŔŕŖŗŘřŚśŜŝŞşŠšŢţŤť"
    "ŨũŪūŬŭŮůŰűŴŵŶŷŸŹźŻżŽžȘșȚț‐‑‒–—―‘’“”†‡•…‰₦₩₫€₱℃№™←↑→↓"
)
_T1_SYMBOLS = (
    r"«\guillemotleft »\guillemotright ‹\guilsinglleft ›\guilsinglright „\quotedblbase "
    r"‚\quotesinglbase Ð\DH ð\dh Þ\TH þ\th Đ\DJ đ\dj Ŋ\NG ŋ\ng"
)
_OPERATORS = (
    r"≤\le ≥\ge ⩽\le ⩾\ge ≠\ne ≈\approx ≡\equiv ∼\sim ≃\simeq ∝\propto ≪\ll ≫\gg −- ∓\mp ∞\infty "
    r"∑\Sigma ∏\Pi ∆\Delta √\surd ∂\partial ∫\int ∈\in ∉\notin ⊂\subset ⊆\subseteq ∩\cap ∪\cup "
    r"∅\emptyset ∧\wedge ∨\vee ⋅\cdot ∗\ast ⇒\Rightarrow ⇔\Leftrightarrow ↔\leftrightarrow ℓ\ell "
    r"′{}' ″{}'' ★\star ⅓\frac13 ⅔\frac23"
)
_GREEK_NAMES = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma "
    "sigma tau upsilon varphi chi psi omega epsilon vartheta phi "
    "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P Sigma T Upsilon Phi X Psi Omega"
)
GREEK = {
    letter: name if len(name) == 1 else f"$\\{name}$"
    for letter, name in zip(
        "αβγδεζηθικλμνξοπρςστυφχψωϵϑϕΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ", _GREEK_NAMES.split(), strict=True
    )
}
COMMANDS = {
    **{entry[0]: f"${entry[1:]}$" for entry in _OPERATORS.split()},
    **{low: f"$_{plain}$" for low, plain in zip("₀₁₂₃₄₅₆₇₈₉₊₋ₙᵢₓ", "0123456789+-nix", strict=True)},
    **{high: f"$^{plain}$" for high, plain in zip("⁰⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", "0456789+-n", strict=True)},
    **{entry[0]: rf"\UseTextSymbol{{T1}}{{{entry[1:]}}}" for entry in _T1_SYMBOLS.split()},
    **{
        letter: rf"{{\fontencoding{{T1}}\selectfont\k{{{plain}}}}}"
        for letter, plain in zip("ĄąĘęĮįŲųǪǫ", "AaEeIiUuOo", strict=True)
    },
}
_LAST_RESORT = r"\penalty999{}"  # a line may end here, if it can at no space
_BACKWARD = ("Arabic", "Hebrew")
_IN_DEJAVU = {"Latin", "Greek", "Cyrillic", "Armenian", "Georgian", *_BACKWARD}


def one_line(text: str) -> str:
    """Return what of a text would be seen in print."""
    line = unicodedata.normalize("NFC", " ".join(text.split()))
    # Persian is spelt with the non-joiner. Controls of direction would turn the text around them.
    kept = re.sub(r"(?<![\u0600-\u06ff])\u200c|[\ufe00-\ufe0f]", "", line)
    return " ".join("".join(x for x in kept if x.isprintable() or x == "\u200c").split())


def _letter_width(letter: str) -> float:
    if not letter.isascii():
        return 0.8 if unicodedata.bidirectional(letter) in ("R", "AL") else 1.08
    if letter in "mwMW@%":
        return 1.03
    return 0.42 if letter in "fijlrt.,;:()[]-'" else 0.64 if letter in _MEDIUM else 0.84


def text_width(text: str) -> float:
    """Return at least the width of a text, in ems."""
    return sum(map(_letter_width, text))


def _pieces(word: str) -> Iterator[str]:
    """Cut a word that no column could hold, but never between a letter and its marks."""
    start = 0
    for at in range(len(word) if text_width(word) > MAX_WORD else 0):
        if at - start >= 6 and not unicodedata.category(word[at]).startswith("M"):
            yield word[start:at]
            start = at
    yield word[start:]


def line_count(text: str, column: float) -> int:
    """Return at least the number of lines that a text takes in a column of so many ems."""
    lines, used = 1, 0.0
    for word in text.split():
        for width in map(text_width, _pieces(word) if text_width(word) > column else [word]):
            lines, used = (lines + 1, width) if used + width > column else (lines, used + width)
        used += 0.35
    return lines


def latex_text(text: str) -> str:
    r"""Escape the result of `one_line`, so that LaTeX prints it and runs none of it.

    >>> print(latex_text("50% of $1 \\input x"))
    50\% of \$1 \textbackslash{}input x
    """
    escapes = str.maketrans(_ESCAPES)
    return " ".join(
        _LAST_RESORT.join(piece.translate(escapes) for piece in _pieces(word))
        for word in text.split()
    )


def for_an_engine(source: str) -> str:
    """Spell out the letters that pdfLaTeX lacks, and begin by saying which engine is needed."""
    missing = {x for x in source if not x.isascii()} - {*PLAIN, *COMMANDS, *GREEK}
    if not missing:
        note = "% This compiles with pdfLaTeX, and needs no package.\n"
        return note + source.translate(str.maketrans(COMMANDS | GREEK))
    # That engine's fonts have letters of their own, which match the words that they stand in.
    symbols = {key: command for key, command in COMMANDS.items() if command.startswith("$")}
    source = re.sub("\u2068(.*?)\u2069", _right_to_left, source.translate(str.maketrans(symbols)))
    return _lualatex_note(missing) + source


def _right_to_left(isolated: re.Match[str]) -> str:
    """Set an isolated label in its own direction, so that its brackets and digits stay with it."""
    script = _script(next(filter(str.isalpha, re.sub(r"\\[a-z]+", "", isolated[1])), "a"))
    if script not in _BACKWARD:
        return isolated[1]
    return rf"\foreignlanguage{{{script.lower()}}}{{{isolated[1]}}}"


def _script(letter: str) -> str:
    return unicodedata.name(letter, "other").split()[0].title() if letter.isalpha() else "symbols"


def _lualatex_note(letters: set[str]) -> str:
    scripts = {_script(x) for x in letters if unicodedata.category(x)[0] not in "MC"}
    lines = [
        "pdfLaTeX cannot print some of the labels. Use LuaLaTeX, with this in the preamble:",
        r"  \usepackage{fontspec}",
        r"  \setmainfont{DejaVu Sans}",
    ]
    if backward := [name.lower() for name in _BACKWARD if name in scripts]:
        lines.append(r"  \usepackage[english, bidi=basic]{babel}")
        for language in backward:
            lines.append(rf"  \babelprovide[import, onchar=ids fonts]{{{language}}}")
            lines.append(rf"  \babelfont[{language}]{{rm}}{{DejaVu Sans}}")
    if others := sorted(scripts - _IN_DEJAVU):
        lines.append(
            f"DejaVu Sans may lack these: {', '.join(others).replace('Cjk', 'CJK')}. If the log "
            "says Missing character, name a Noto font."
        )
    return "".join(f"% {line}\n" for line in lines)
