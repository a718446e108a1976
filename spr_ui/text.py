"""Write numbers for people, and keep users' text from being taken for markup."""

import math
import re
from collections.abc import Iterable, Sequence
from html import escape

from spr_core.model.hypotheses import Hypotheses
from spr_core.support.arrays import Indices
from spr_core.support.errors import isolate

# Streamlit rewrites these even when they are escaped: emoji codes, addresses, arrows and dashes.
_REWRITTEN = re.compile(r":(?=[\w/+-]+:|//)|@(?=\w)|www(?=\.)|[-<>~](?=[-=>])", re.IGNORECASE)
_INVISIBLE = "\u2060"


def markdown(text: str) -> str:
    """Escape text for Streamlit's Markdown."""
    text = _REWRITTEN.sub(rf"\g<0>{_INVISIBLE}", re.sub(r"[^\S\xa0]+", " ", text).strip())
    return re.sub(r"([!#$&*+:<>\[\\\]_`|~]|^[-=]|(?<=\d)[.)](?= |$))", r"\\\1", text)


def clip(text: str, width: int) -> str:
    """Put text on one line of at most this many characters, for a name that may be saved."""
    text = " ".join(text[: 4 * width].split())
    return text if len(text) <= width else text[: width - 1] + "…"


def shorten(text: str, width: int) -> str:
    """Clip text for the screen, with its direction isolated."""
    return isolate(clip(text, width))


def chart_text(text: str, width: int = 60) -> str:
    """Shorten and escape text for Plotly, which reads a few HTML tags."""
    return escape(shorten(text, width), quote=False)


def block_words(pair: Hypotheses, symbols: Indices, width: int = 30) -> str:
    """Name a run of symbols by all of them, or by its two ends."""
    if len(symbols) <= 4:
        labels = [shorten(pair.labels[at], width) for at in symbols.tolist()]
        is_plain = len(labels) == 1 or not any("," in label for label in labels)
        return ", ".join(labels if is_plain else (f"“{label}”" for label in labels))
    first, last = (shorten(pair.labels[int(at)], width) for at in symbols[[0, -1]])
    return f"{len(symbols):,} answers, {first} to {last}"


def number(value: float, digits: int = 4) -> str:
    """Write a number to so many significant digits.

    >>> number(0.5), number(12345.6), number(2e-22), number(math.inf), number(0)
    ('0.5000', '12,346', '2.000e-22', '∞', '0')
    >>> number(9.15 - 2e-15, 2), number(9.15 + 2e-15, 2)
    ('9.2', '9.2')
    """
    if value == 0 or not math.isfinite(value):
        return "undefined" if math.isnan(value) else "∞" if value else "0"
    value = float(f"{value:.12g}")  # so that no machine's last bit decides a tie, as in 9.15
    if 10 ** (digits - 1) <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value:#.{digits}g}".removesuffix(".")


def latex(value: float) -> str:
    """Write a `number` for a typeset formula."""
    digits, _, power = number(value).replace(",", "{,}").partition("e")
    return rf"{digits} \cdot 10^{{{int(power)}}}" if power else digits


def chance(value: float) -> str:
    """Write a probability to three digits, without rounding it to certainty.

    >>> chance(0.88079), chance(1 - 1e-9), chance(1)
    ('0.881', 'over 0.999', '1.00')
    """
    return "over 0.999" if 0.9995 <= value < 1 else number(value, 3)


def exact(value: float) -> str:
    """Write the shortest text that reads back as the same float."""
    return repr(float(value)).removesuffix(".0").replace("e+", "e")


def percent(share: float) -> str:
    """Write a share, without rounding it to all or nothing.

    >>> [percent(share).replace("\\xa0", " ") for share in (0.489, 0.9979, 1 - 1e-9, 1, 0.0042)]
    ['49 %', '99.8 %', 'over 99.99 %', '100 %', '0.42 %']
    """
    if 0.9999 < share < 1 - 1e-13:
        return "over 99.99\xa0%"
    if 0 < share < 1e-5:
        return "under 0.001\xa0%"
    if share < 0.095:
        return f"{100 * share:.2g}\xa0%"
    return (
        f"{100 * share:.{0 if share < 0.99 or share > 0.9999 else 1 if share < 0.999 else 2}f}\xa0%"
    )


def join_with_and(items: Sequence[str]) -> str:
    """Write “a”, “a and b” or “a, b and c”."""
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def html_table(head: Sequence[str], rows: Iterable[Sequence[str]], kind: str = "") -> str:
    """Write a table of text whose first column names the rows. `kind` is its CSS class."""
    top = "".join(f'<th scope="col">{escape(name)}</th>' for name in head)
    body = "".join(
        f'<tr><th scope="row">{escape(first)}</th>'
        f"{''.join(f'<td>{escape(cell)}</td>' for cell in rest)}</tr>"
        for first, *rest in rows
    )
    return f'<table class="{kind}">{f"<tr>{top}</tr>" if head else ""}{body}</table>'
