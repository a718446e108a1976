"""Write the Markdown of the pictures as HTML. What is not listed here stays text.

Paragraphs, second-level headings, hard line breaks, bold, italics, code, links to the web, escapes
with a backslash, and formulas, which typeset.js sets.
"""

import re
from html import escape

_INLINE = re.compile(
    r"\\(?P<escaped>[!-/:-@\[-`{-~])"
    r"|(?P<line> {2,}\n)"
    r"|\$(?P<formula>[^$]+)\$"
    r"|`(?P<code>[^`]+)`"
    r"|\*\*(?P<bold>(?:\\.|[^\\])+?)\*\*"
    r"|\*(?P<italic>(?:\\.|[^\\*])+)\*"
    r"|\[(?P<words>(?:\\.|[^\\\]])+)\]\((?P<address>https://[^\s)]+)\)",
    re.DOTALL,
)


def _marked(found: re.Match[str]) -> str:
    text = found[kind := found.lastgroup or ""]
    match kind:
        case "line":
            return "<br>"
        case "formula":
            return f'<span class="math">{escape(text)}</span>'
        case "code":
            return f"<code>{escape(text)}</code>"
        case "bold":
            return f"<strong>{_inline(text)}</strong>"
        case "italic":
            return f"<em>{_inline(text)}</em>"
        case "address":
            return f'<a href="{escape(text)}" target="_blank">{_inline(found["words"])}</a>'
    return escape(text)


def _inline(text: str) -> str:
    pieces, start = [], 0
    for found in _INLINE.finditer(text):
        pieces += [escape(text[start : found.start()]), _marked(found)]
        start = found.end()
    return "".join(pieces) + escape(text[start:])


def _block(text: str) -> str:
    if text.startswith("$$") and text.endswith("$$"):
        return f'<div class="math display">{escape(text[2:-2].strip())}</div>'
    if text.startswith("## "):
        return f"<h2>{_inline(text[3:])}</h2>"
    return f"<p>{_inline(text)}</p>"


def html(markdown: str) -> str:
    r"""Return the HTML of some paragraphs.

    >>> html(r"**A** $x<1$, \*b\* <i>")
    '<p><strong>A</strong> <span class="math">x&lt;1</span>, *b* &lt;i&gt;</p>'
    """
    return "".join(_block(text.strip()) for text in markdown.split("\n\n") if text.strip())
